//! Tells a formula from an abbreviation whose letters happen to be the symbols of elements.
//!
//! The shape of a word decides, unless `data/words/abbreviations.tsv` lists it.

use super::words::ABBREVIATIONS;

/// A compound in capitals ends in a few atoms of one of these.
const LAST_ELEMENTS: [char; 6] = ['O', 'H', 'F', 'I', 'S', 'N'];

/// Tells whether `word` is more likely an abbreviation than the formula that it spells, as `PBS`, `B12`, `FK506` and
/// `AcOH` are.
pub fn looks_like_abbreviation(word: &str) -> bool {
    let listed_as = |letters: &str| ABBREVIATIONS.row(letters).map(|row| row.column(2));
    // A group such as `Ac` has two letters, just as the symbol of an element may.
    let is_group_at = |at: usize| word.get(at..at + 2).and_then(listed_as) == Some("group");
    match listed_as(word) {
        Some(reading) => reading == "abbreviation",
        None => has_shape_of_abbreviation(word) || (0..word.len()).any(is_group_at),
    }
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
        for row in ABBREVIATIONS.all() {
            let word = if row.column(2) == "group" { format!("{}Cl", row.column(1)) } else { row.column(1).to_owned() };
            assert_eq!(looks_like_abbreviation(&word), row.column(2) != "formula", "{word}");
            assert_ne!(looks_like_abbreviation(&word), has_shape_of_abbreviation(&word), "{word}");
        }
    }
}
