//! Looks up the built-in units, constants and dimensions by name. The build script has written them into sorted tables,
//! so a look-up is a binary search and start-up does no work.

use crate::error::Span;

include!(concat!(env!("OUT_DIR"), "/index.rs"));

/// The kinds of name. Names in different namespaces do not clash: `h` is the hour and `[h]` the Planck constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Namespace {
    Unit,
    Constant,
    Dimension,
    /// The catalog has no entries of this kind, since only users define functions in the language.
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
    /// This is true if the line defines a unit that an [`Outline`] describes completely.
    is_plain: bool,
    definition: Text,
    /// This field and the next three are parts of the definition. Each is empty if the definition lacks that part.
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
    /// This is the first of the unit's names.
    pub name: Span,
    pub measure: Measure,
    pub prefixes: Vec<Span>,
}

pub enum Measure {
    /// The unit is a base unit, and this is the name of its dimension.
    Base(Span),
    /// This is the expression that gives the unit's size.
    Size(Span),
}

/// A row of a table that is sorted by namespace and name.
struct Key {
    namespace: Namespace,
    name: Text,
    entry: CatalogEntry,
}

/// One line of the catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CatalogEntry(u32);

impl Text {
    fn get(self) -> &'static str {
        &TEXT[self.0 as usize..self.1 as usize]
    }

    /// Returns the place of this text within `whole`, or `None` if it is empty.
    fn within(self, whole: Self) -> Option<Span> {
        (self.0 < self.1).then(|| Span::new((self.0 - whole.0) as usize, (self.1 - whole.0) as usize))
    }

    /// Splits this text at its commas, and returns the place of each name within `whole`.
    fn listed_within(self, whole: Self) -> impl Iterator<Item = Span> {
        self.get().split(", ").scan(self.0, move |start, name| {
            let item = Self(*start, *start + name.len() as u32);
            *start = item.1 + ", ".len() as u32;
            item.within(whole)
        })
    }
}

fn search(table: &[Key], namespace: Namespace, name: &str) -> Option<CatalogEntry> {
    let found = table.binary_search_by(|key| key.namespace.cmp(&namespace).then_with(|| key.name.get().cmp(name)));
    found.ok().map(|row| table[row].entry)
}

impl CatalogEntry {
    /// Returns the entry with exactly this name.
    pub fn named(namespace: Namespace, name: &str) -> Option<Self> {
        search(&NAMES, namespace, name)
    }

    /// Returns the entry with a long name that has this [`word_key`](super::spelling::word_key).
    pub fn with_word(namespace: Namespace, key: &str) -> Option<Self> {
        search(&WORDS, namespace, key)
    }

    /// Returns all entries of `namespace`, in the order of the data files.
    pub fn all(namespace: Namespace) -> impl Iterator<Item = Self> {
        (0..LINES.len() as u32).map(Self).filter(move |entry| entry.namespace() == namespace)
    }

    fn line(self) -> &'static Line {
        &LINES[self.0 as usize]
    }

    pub fn namespace(self) -> Namespace {
        self.line().namespace
    }

    /// Tells whether the figure in the definition is a rounded one.
    pub fn is_rounded(self) -> bool {
        self.line().is_rounded
    }

    /// Tells whether a user's name wins over this entry, even after a number. Every unit that the first release lacked
    /// must yield, or an older script that uses the same name would change its result.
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

    /// Returns what follows the `=` in the definition, without the prefixes.
    pub fn body(self) -> &'static str {
        self.line().body.get()
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.line().names.get().split(", ")
    }

    /// Returns the first name.
    pub fn name(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// Returns the whole statement that defines the entry.
    pub fn definition(self) -> &'static str {
        self.line().definition.get()
    }

    pub fn description(self) -> &'static str {
        self.line().description.get()
    }

    pub fn source(self) -> &'static str {
        self.line().source.get()
    }

    /// Returns the name of the data file, which is the field that the entry belongs to.
    pub fn field(self) -> &'static str {
        self.line().field.get()
    }
}
