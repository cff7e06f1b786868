//! Lists the names that complete a word, and says what kind of name a word is, for the line editor's completion and
//! colours.

use super::Lookup;
use crate::catalog::{CatalogEntry, Namespace, PREFIXES};
use crate::functions;
use crate::syntax::{NamedTarget, Names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    Variable,
    Constant,
    Function,
    Unit,
    Unknown,
}

impl Lookup<'_> {
    fn names_in(&self, namespace: Namespace) -> impl Iterator<Item = &str> {
        let defined = self.store.scope.definitions(namespace).map(|(name, _)| name);
        CatalogEntry::all(namespace).flat_map(CatalogEntry::names).map(|name| -> &str { name }).chain(defined)
    }

    /// Returns the names that begin with `start`, sorted. The name of a function ends in `(`.
    pub fn completions(&self, start: &str) -> Vec<String> {
        let constants = self.names_in(Namespace::Constant).filter(|name| self.is_constant(name));
        let plain = self
            .names_in(Namespace::Unit)
            .chain(constants)
            .chain(self.store.scope.variables().map(|(name, _)| name))
            .chain(NamedTarget::ALL.map(|(name, _)| name));
        let functions =
            functions::TABLE.iter().map(|function| -> &str { function.name }).chain(self.names_in(Namespace::Function));
        let mut names: Vec<String> = plain.map(str::to_owned).chain(functions.map(|name| format!("{name}("))).collect();
        names.retain(|name| name.starts_with(start));
        for prefix in &PREFIXES {
            // Symbols go with symbols, and long prefixes with long names.
            for (rest, is_long) in [(prefix.strip_symbol(start), false), (start.strip_prefix(prefix.name), true)] {
                let Some(rest) = rest else { continue };
                let fits = |stem: &&str| stem.starts_with(rest) && (stem.len() > 3) == is_long && !stem.contains('_');
                let prefixed =
                    self.names_in(Namespace::Unit).filter(fits).map(|stem| format!("{start}{}", &stem[rest.len()..]));
                names.extend(prefixed.filter(|name| self.find_named(name).is_ok_and(|found| found.is_some())));
            }
        }
        names.sort();
        names.dedup();
        names
    }

    /// Returns what `word` stands for. A unit wins `after_number`, and a function wins if the word `is_called`.
    pub fn word_kind(&self, word: &str, after_number: bool, is_called: bool) -> WordKind {
        match () {
            () if is_called && self.is_function(word) => WordKind::Function,
            () if after_number && self.is_unit(word) => WordKind::Unit,
            () if self.is_variable(word) => WordKind::Variable,
            () if self.is_constant(word) => WordKind::Constant,
            () if self.is_unit(word) => WordKind::Unit,
            () if self.is_function(word) => WordKind::Function,
            () => WordKind::Unknown,
        }
    }
}
