//! Finds the units that an unknown word spells if its letter case is ignored, as `KPA` does, or if it is cut into
//! pieces, as `kgK` does.
//!
//! The rules of reading offer these as alternatives, and errors suggest them. The file also gives the long name of a
//! unit, for their notes.

use std::rc::Rc;

use super::{Home, Lookup};
use crate::catalog::words::WORD_FRAGMENTS;
use crate::catalog::{CatalogEntry, Namespace, PREFIXES, is_formula, spelling};
use crate::syntax::Names;

/// A longer word is no symbol, nor a few of them run together.
const LONGEST_SYMBOL: usize = 16;
const MOST_REMEMBERED: usize = 1024;

impl Lookup<'_> {
    /// Returns the other spellings of units that differ from `word` only in letter case.
    pub fn recased_units(&self, word: &str) -> Rc<[String]> {
        if word.len() > LONGEST_SYMBOL {
            return Rc::default();
        }
        if let Some(known) = self.store.recased.borrow().get(word) {
            return known.clone();
        }
        let normalized = spelling::normalized(word);
        let stem = normalized.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut found = self.recased(&normalized);
        if found.is_empty() && stem != normalized {
            found = self.recased(stem).into_iter().map(|unit| unit + &normalized[stem.len()..]).collect();
        }
        found.retain(|other| other != word);
        let mut cache = self.store.recased.borrow_mut();
        if cache.len() == MOST_REMEMBERED {
            cache.clear();
        }
        cache.entry(word.into()).or_insert(found.into()).clone()
    }

    /// Returns one spelling for each unit that `word` spells in some letter case, with or without a prefix.
    fn recased(&self, word: &str) -> Vec<String> {
        let defined = self.store.scope.definitions(Namespace::Unit).map(|(name, _)| name);
        let all = CatalogEntry::all(Namespace::Unit)
            .flat_map(CatalogEntry::names)
            .map(|name| -> &str { name })
            .chain(defined);
        let ends_word = |unit: &&str| {
            let start = word.len().checked_sub(unit.len());
            start.and_then(|start| word.get(start..)).is_some_and(|end| end.eq_ignore_ascii_case(unit))
        };
        let mut spellings = Vec::new();
        for unit in all.filter(ends_word) {
            let start = &word[..word.len() - unit.len()];
            let symbols = PREFIXES.iter().map(|prefix| prefix.symbol).chain(["u", ""]);
            spellings.extend(
                symbols.filter(|symbol| symbol.eq_ignore_ascii_case(start)).map(|symbol| format!("{symbol}{unit}")),
            );
        }
        // `mL` and `ml` are one unit, and the first spelling stands for both.
        let mut found: Vec<(String, _)> = Vec::new();
        for spelling in spellings {
            let unit = self.find_named(&spelling).ok().flatten().map(|(_, unit)| unit);
            if let Some(unit) = unit.filter(|unit| found.iter().all(|(_, known)| !unit.is_same(known))) {
                found.push((spelling, unit));
            }
        }
        found.into_iter().map(|(spelling, _)| spelling).collect()
    }

    /// Returns the name of a unit in full: "kilogram" for `kg`. A trailing exponent is ignored.
    pub fn long_name(&self, spelling: &str) -> Option<String> {
        let (home, unit) = match self.find_named(spelling) {
            Ok(Some(found)) => found,
            _ => self.find_named(without_exponent(spelling)).ok()??,
        };
        let Home::Catalog(entry) = home else { return Some(format!("your `{}`", unit.symbol)) };
        let prefix = self.prefix_of(&unit).map_or("", |prefix| prefix.name);
        Some(format!("{prefix}{}", name_in_words(entry)))
    }

    /// Returns the ways to cut `word` into two everyday units, or else into three, with spaces between them: `kg K`.
    pub fn run_together(&self, word: &str) -> Vec<String> {
        // `mAU` and `kTd` are prefixes on units that take none.
        let is_prefixed = word.strip_prefix(['m', 'k']).is_some_and(|rest| rest.len() > 1 && self.is_unit(rest));
        if word.len() > LONGEST_SYMBOL || is_prefixed {
            return Vec::new();
        }
        let pairs = self.cut_in_two(word);
        // `HCl` is no product of three units.
        if !pairs.is_empty() || is_formula(word) {
            return pairs;
        }
        let mut triples = Vec::new();
        for (first, rest) in cuts(word).filter(|(first, _)| self.may_be_piece(first)) {
            triples.extend(self.cut_in_two(rest).iter().map(|pair| format!("{first} {pair}")));
        }
        triples
    }

    fn cut_in_two(&self, word: &str) -> Vec<String> {
        let pairs = cuts(word).filter(|(first, second)| self.may_be_piece(first) && self.may_be_piece(second));
        pairs.map(|(first, second)| format!("{first} {second}")).collect()
    }

    /// Tells whether people write the unit `piece` in a product without a space.
    fn may_be_piece(&self, piece: &str) -> bool {
        self.is_unit(piece) && self.has_customary_prefix(piece) && !WORD_FRAGMENTS.has(without_exponent(piece))
    }
}

fn without_exponent(spelling: &str) -> &str {
    spelling.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Returns each way to cut `word` into two parts that are not empty.
fn cuts(word: &str) -> impl Iterator<Item = (&str, &str)> {
    word.char_indices().skip(1).map(|(at, _)| word.split_at(at))
}

/// Returns a long name of `entry` in the singular, preferring one of four letters or more. An entry that has only symbols
/// gives the start of its description.
fn name_in_words(entry: CatalogEntry) -> String {
    let aliases: Vec<&str> = entry.names().collect();
    let is_plural = |name: &str| name.strip_suffix('s').is_some_and(|one| one.len() > 2 && aliases.contains(&one));
    let words = aliases.iter().filter(|name| spelling::is_long(name, &aliases) && !is_plural(name));
    match words.min_by_key(|name| name.len() < 4) {
        Some(word) => word.replace('_', " "),
        None => entry.description().split([',', ';']).next().unwrap_or_default().to_lowercase(),
    }
}
