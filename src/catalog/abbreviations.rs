//! Tells a formula from an abbreviation whose letters happen to be the symbols of elements.
//!
//! The shape of a word decides, unless `data/abbreviations.tsv` lists it.

const WORDS: &str = include_str!("data/abbreviations.tsv");
/// A compound in capitals ends in a few atoms of one of these.
const LAST_ELEMENTS: [char; 6] = ['O', 'H', 'F', 'I', 'S', 'N'];

/// The words of the data file that have `reading` in their second column.
fn words_read_as(reading: &str) -> impl Iterator<Item = &'static str> {
    WORDS.lines().filter_map(move |row| {
        let (word, rest) = row.split_once('\t')?;
        rest.starts_with(reading).then_some(word)
    })
}

/// Whether `word` is likelier an abbreviation than the formula that it spells: `PBS`, `B12`, `FK506`, `AcOH`.
pub fn looks_like_abbreviation(word: &str) -> bool {
    if has_shape_of_abbreviation(word) {
        return !words_read_as("formula").any(|formula| formula == word);
    }
    let has_group = || words_read_as("group").any(|group| word.len() > group.len() && word.contains(group));
    words_read_as("abbreviation").any(|abbreviation| abbreviation == word) || has_group()
}

fn has_shape_of_abbreviation(word: &str) -> bool {
    let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_in_capitals = !letters.is_empty() && letters.bytes().all(|byte| byte.is_ascii_uppercase());
    if !is_in_capitals {
        return false;
    }
    match &word[letters.len()..] {
        "" => letters.len() > 1,
        "2" | "3" | "4" | "5" | "6" => letters.len() == 1 || !letters.ends_with(LAST_ELEMENTS),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_word_is_read_against_its_shape() {
        for row in WORDS.lines().filter(|row| !row.starts_with('#')) {
            let cells: Vec<&str> = row.split('\t').collect();
            let word = if cells[1] == "group" { format!("{}Cl", cells[0]) } else { cells[0].to_owned() };
            assert_eq!(looks_like_abbreviation(&word), cells[1] != "formula", "{row}");
            assert_ne!(looks_like_abbreviation(&word), has_shape_of_abbreviation(&word), "{row}");
        }
    }
}
