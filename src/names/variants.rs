//! The units that a word spells if its letter case is ignored, or if it is cut into pieces.

use std::rc::Rc;

use super::{Home, Lookup};
use crate::catalog::{Entry, Namespace, PREFIXES, spelling};
use crate::syntax::Names;

/// A longer word is no symbol, nor a few of them run together.
const LONGEST_SYMBOL: usize = 16;
const MOST_REMEMBERED: usize = 1024;

impl Lookup<'_> {
    /// The other spellings of units that differ from `word` only in letter case.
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

    fn recased(&self, word: &str) -> Vec<String> {
        let own = self.store.scope.definitions(Namespace::Unit).map(|(name, _)| name);
        let all = Entry::all(Namespace::Unit).flat_map(Entry::names).map(|name| -> &str { name }).chain(own);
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

    /// A unit's name in full: "kilogram" for `kg`.
    pub fn long_name(&self, spelling: &str) -> Option<String> {
        let stem = Some(spelling).filter(|whole| self.find_named(whole).is_ok_and(|found| found.is_some()));
        let (home, unit) =
            self.find_named(stem.unwrap_or(spelling.trim_end_matches(|c: char| c.is_ascii_digit()))).ok()??;
        let Home::Catalog(entry) = home else { return Some(format!("your `{}`", unit.symbol)) };
        let prefix = self.prefix_of(&unit);
        let description = entry.description().split([',', ';']).next().unwrap_or_default().to_lowercase();
        let aliases: Vec<&str> = entry.names().collect();
        let is_plural = |name: &str| name.strip_suffix('s').is_some_and(|one| one.len() > 2 && aliases.contains(&one));
        let words = aliases.iter().filter(|name| spelling::is_long(name, &aliases) && !is_plural(name));
        let word = words.min_by_key(|name| name.len() < 4);
        let name = word.map_or(description, |word| word.replace('_', " "));
        Some(format!("{}{name}", prefix.map_or("", |prefix| prefix.name)))
    }

    /// The ways to cut `word` into two everyday units, or else into three, with spaces between them: `kg K`.
    pub fn run_together(&self, word: &str) -> Vec<String> {
        let is_piece = |piece: &str| self.is_unit(piece) && self.has_customary_prefix(piece) && is_si_like(piece);
        let cuts = |text: &str| text.char_indices().skip(1).map(|(at, _)| at).collect::<Vec<_>>();
        let pairs = |text: &str| {
            let halves = cuts(text).into_iter().map(|at| text.split_at(at));
            halves.filter(|(a, b)| is_piece(a) && is_piece(b)).map(|(a, b)| format!("{a} {b}")).collect::<Vec<_>>()
        };
        // `mAU` and `kTd` are prefixes on units that take none.
        let is_prefixed = word.strip_prefix(['m', 'k']).is_some_and(|rest| rest.len() > 1 && self.is_unit(rest));
        if word.len() > LONGEST_SYMBOL || is_prefixed {
            return Vec::new();
        }
        let found = pairs(word);
        // `HCl` is no product of three units.
        if !found.is_empty() || crate::catalog::is_formula(word) {
            return found;
        }
        let starts = cuts(word).into_iter().map(|at| word.split_at(at)).filter(|(first, _)| is_piece(first));
        starts.flat_map(|(first, rest)| pairs(rest).into_iter().map(move |pair| format!("{first} {pair}"))).collect()
    }
}

/// Whether people write `piece` in products without a space. Short symbols such as `at` would cut up plain words.
fn is_si_like(piece: &str) -> bool {
    let stem = piece.trim_end_matches(|c: char| c.is_ascii_digit());
    ![
        "at", "ar", "ac", "b", "u", "t", "li", "le", "ch", "rd", "dr", "gi", "st", "ct", "pt", "pk", "gr", "ua", "mo",
        "nt", "gm", "U",
    ]
    .contains(&stem)
}
