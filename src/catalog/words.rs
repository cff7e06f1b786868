//! Facts about words, from the files in `data/words/`.
//!
//! Each file becomes a [`WordTable`] with the file's name in capitals. Its first column has the words that a row is
//! about, with spaces between them, and its header explains the other columns. The build script sorts the words, so a
//! look-up is a binary search and start-up does no work.

include!(concat!(env!("OUT_DIR"), "/words.rs"));

/// The rows of one file.
pub struct WordTable {
    text: &'static str,
    /// The keys are sorted by word. The rows of one word are in the order of the file.
    keys: &'static [Key],
}

/// Where one word and its row stand in the text. Offsets need no relocation at start-up, which references would.
struct Key {
    word: (u32, u32),
    row: (u32, u32),
}

/// One line of a file.
#[derive(Clone, Copy)]
pub struct Row(&'static str);

impl WordTable {
    fn slice(&self, (start, end): (u32, u32)) -> &'static str {
        &self.text[start as usize..end as usize]
    }

    /// Returns the rows that list `word`, in the order of the file.
    pub fn rows(&self, word: &str) -> impl Iterator<Item = Row> + use<'_> {
        let first = self.keys.partition_point(|key| self.slice(key.word) < word);
        let count = self.keys[first..].iter().take_while(|key| self.slice(key.word) == word).count();
        self.keys[first..first + count].iter().map(|key| Row(self.slice(key.row)))
    }

    /// Returns the first row that lists `word`.
    pub fn row(&self, word: &str) -> Option<Row> {
        self.rows(word).next()
    }

    pub fn has(&self, word: &str) -> bool {
        self.row(word).is_some()
    }

    /// Returns every row, in the order of the file.
    #[cfg(feature = "cli")]
    pub fn all(&self) -> impl Iterator<Item = Row> + use<> {
        self.text.lines().map(Row)
    }
}

impl Row {
    /// Returns the cell in the column with this `number`, counted from 1 as the headers do. A missing cell is empty.
    pub fn column(self, number: usize) -> &'static str {
        self.0.split('\t').nth(number - 1).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{CatalogEntry, Namespace};
    use crate::session::Session;

    #[test]
    fn each_everyday_name_is_in_the_catalog_and_has_one_row() {
        for name in EVERYDAY.all().flat_map(|row| row.column(1).split(' ')) {
            assert!(CatalogEntry::named(Namespace::Unit, name).is_some(), "{name}");
            assert_eq!(EVERYDAY.rows(name).count(), 1, "{name}");
        }
    }

    #[test]
    fn each_word_with_several_sizes_is_a_unit_that_finds_its_row() {
        let session = Session::default();
        let size_of = |spelling: &str| session.inspect("", |walker| walker.names.size_taken_for(spelling));
        for row in SEVERAL_SIZES.all() {
            row.column(1).split(' ').for_each(|name| assert_eq!(size_of(name), Some(row.column(2)), "{name}"));
        }
        assert_eq!(size_of("Gallons"), Some("US liquid gallon"));
        assert_eq!(size_of("kilocalories"), Some("thermochemical calorie"));
        for spelling in ["US_gallons", "UK_gal", "short_ton", "cal_th", "tonne", "Gal", "ft"] {
            assert_eq!(size_of(spelling), None, "{spelling}");
        }
    }

    #[test]
    fn each_other_meaning_has_a_value() {
        let mut session = Session::default();
        for row in NAMESAKES.all().chain(UNKNOWN_WORDS.all()) {
            let text = format!("1 {}", row.column(2));
            let reply = session.run(&text, &|_, _| Ok(())).expect(&text);
            assert!(reply.notes.iter().all(|note| !note.text.contains("not a known unit")), "{text}");
        }
        for row in NAMESAKES.all() {
            assert!(!row.column(4).is_empty(), "{}", row.column(1));
            assert!(["", "always", "target", "touching", "per-length"].contains(&row.column(5)), "{}", row.column(1));
        }
    }

    #[test]
    fn a_spelling_is_as_common_as_the_name_that_it_stands_for() {
        let session = Session::default();
        let is_everyday = |spelling: &str| session.inspect("", |walker| walker.names.is_everyday(spelling));
        for spelling in ["m", "Kilometres", "uL", "μM", "mm3", "feet", "delta_degC", "℃", "mH", "cP", "KiB", "kcal"]
        {
            assert!(is_everyday(spelling), "{spelling}");
        }
        for spelling in ["lambda", "Gi", "u", "H", "P", "ML", "slpm", "furlongs", "gr", "mb", "beetles"] {
            assert!(!is_everyday(spelling), "{spelling}");
        }
    }
}
