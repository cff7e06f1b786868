//! Looks entries up in the tables that the build script wrote.

include!(concat!(env!("OUT_DIR"), "/index.rs"));

/// Names in different namespaces do not clash: `h` is the hour and `[h]` the Planck constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Unit,
    Constant,
    Dimension,
    /// Only users define functions in the language.
    Function,
}

/// One line of the catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry(u32);

fn text(start: u32, end: u32) -> &'static str {
    &TEXT[start as usize..end as usize]
}

fn search(table: &[[u32; 4]], namespace: Namespace, key: &str) -> Option<Entry> {
    let found =
        table.binary_search_by(|&[space, start, end, _]| (space, text(start, end)).cmp(&(namespace as u32, key)));
    found.ok().map(|row| Entry(table[row][3]))
}

impl Entry {
    /// The entry with exactly this name.
    pub fn named(namespace: Namespace, name: &str) -> Option<Self> {
        search(&NAMES, namespace, name)
    }

    /// The entry with a long name that has this [`word_key`](super::spelling::word_key).
    pub fn with_word(namespace: Namespace, key: &str) -> Option<Self> {
        search(&WORDS, namespace, key)
    }

    /// In the order of the data files.
    pub fn all(namespace: Namespace) -> impl Iterator<Item = Self> {
        (0..).zip(&ENTRIES).filter(move |(_, (space, _))| *space == namespace as u32).map(|(number, _)| Self(number))
    }

    fn part(self, index: usize) -> &'static str {
        let [start, end] = ENTRIES[self.0 as usize].1[index];
        text(start, end)
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.part(0).split(", ")
    }

    /// The first name.
    pub fn name(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// The whole statement.
    pub fn definition(self) -> &'static str {
        self.part(1)
    }

    pub fn description(self) -> &'static str {
        self.part(2)
    }

    pub fn source(self) -> &'static str {
        self.part(3)
    }

    /// The name of the data file.
    pub fn field(self) -> &'static str {
        self.part(4)
    }
}
