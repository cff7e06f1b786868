//! Looks entries up in the tables that the build script wrote.

use crate::error::Span;

include!(concat!(env!("OUT_DIR"), "/index.rs"));

/// Names in different namespaces do not clash: `h` is the hour and `[h]` the Planck constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Namespace {
    Unit,
    Constant,
    Dimension,
    /// Only users define functions in the language.
    Function,
}

/// A stretch of `TEXT`. Offsets need no relocation when the program starts, which references would.
#[derive(Clone, Copy)]
struct Text(u32, u32);

/// What the build script found on a line.
struct Line {
    namespace: Namespace,
    is_rounded: bool,
    is_yielding: bool,
    /// Whether it is a unit with no more than an [`Outline`] holds.
    is_plain: bool,
    definition: Text,
    /// This and the next three lie within the definition, and are empty if it has none.
    names: Text,
    base: Text,
    body: Text,
    prefixes: Text,
    description: Text,
    source: Text,
    field: Text,
}

/// Where the parts of a plain unit stand in its definition. Parsing all of it would be most of a short run's work.
pub struct Outline {
    /// The first one.
    pub name: Span,
    pub measure: Measure,
    pub prefixes: Vec<Span>,
}

pub enum Measure {
    /// The name of a base unit's dimension.
    Base(Span),
    /// An expression.
    Size(Span),
}

/// A row of a table that is sorted by namespace and name.
struct Key {
    namespace: Namespace,
    name: Text,
    entry: Entry,
}

/// One line of the catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry(u32);

impl Text {
    fn get(self) -> &'static str {
        &TEXT[self.0 as usize..self.1 as usize]
    }

    /// Its place in `whole`, unless it is empty.
    fn within(self, whole: Self) -> Option<Span> {
        (self.0 < self.1).then(|| Span::new((self.0 - whole.0) as usize, (self.1 - whole.0) as usize))
    }

    /// The places in `whole` of the names that it lists.
    fn listed_within(self, whole: Self) -> impl Iterator<Item = Span> {
        self.get().split(", ").scan(self.0, move |start, name| {
            let item = Self(*start, *start + name.len() as u32);
            *start = item.1 + ", ".len() as u32;
            item.within(whole)
        })
    }
}

fn search(table: &[Key], namespace: Namespace, name: &str) -> Option<Entry> {
    let found = table.binary_search_by(|key| key.namespace.cmp(&namespace).then_with(|| key.name.get().cmp(name)));
    found.ok().map(|row| table[row].entry)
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
        (0..LINES.len() as u32).map(Self).filter(move |entry| entry.namespace() == namespace)
    }

    fn line(self) -> &'static Line {
        &LINES[self.0 as usize]
    }

    pub fn namespace(self) -> Namespace {
        self.line().namespace
    }

    /// Whether its figure is a rounded one.
    pub fn is_rounded(self) -> bool {
        self.line().is_rounded
    }

    /// Whether any name of the user's wins over it, even after a number. Every unit that the first release lacked
    /// must yield, or it would change what a script with such a name gives.
    pub fn is_yielding(self) -> bool {
        self.line().is_yielding
    }

    pub fn takes_prefixes(self) -> bool {
        !self.line().prefixes.get().is_empty()
    }

    pub fn outline(self) -> Option<Outline> {
        let &Line { definition, names, base, body, prefixes, .. } = Some(self.line()).filter(|line| line.is_plain)?;
        Some(Outline {
            name: names.listed_within(definition).next()?,
            measure: body.within(definition).map(Measure::Size).or(base.within(definition).map(Measure::Base))?,
            prefixes: prefixes.listed_within(definition).collect(),
        })
    }

    /// What follows the `=`, without the prefixes.
    pub fn body(self) -> &'static str {
        self.line().body.get()
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.line().names.get().split(", ")
    }

    /// The first name.
    pub fn name(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// The whole statement.
    pub fn definition(self) -> &'static str {
        self.line().definition.get()
    }

    pub fn description(self) -> &'static str {
        self.line().description.get()
    }

    pub fn source(self) -> &'static str {
        self.line().source.get()
    }

    /// The name of the data file.
    pub fn field(self) -> &'static str {
        self.line().field.get()
    }
}
