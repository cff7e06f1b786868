//! Tells whether a unit, as it is spelled, is an everyday one, which most people who type it mean in one way.
//!
//! The catalog has that fact for each of its names, so a spelling is first traced back to the name and the prefix that
//! it is made of.

use super::{Home, Lookup};
use crate::catalog::words::SEVERAL_SIZES;
use crate::catalog::{CatalogEntry, PREFIXES, Prefix, everyday, is_currency, readings, spelling};
use crate::unit::{NamedUnit, Unit};

/// Returns the name of `entry` that `written` is a spelling of: `meter` for `Kilometres`.
fn listed_name(entry: CatalogEntry, written: &str, prefix: Option<&Prefix>) -> Option<&'static str> {
    let written = spelling::normalized(written);
    let stem = prefix.and_then(|prefix| prefix.strip_symbol(&written)).unwrap_or(&written);
    let stem = stem.strip_prefix("delta_").unwrap_or(stem);
    if let Some(name) = entry.names().find(|name| *name == stem || *name == written) {
        return Some(name);
    }
    let singulars = spelling::singulars(&spelling::word_key(&written));
    let ends_singular = |name: &&str| singulars.iter().any(|singular| singular.ends_with(&spelling::word_key(name)));
    entry.names().filter(ends_singular).max_by_key(|name| name.len())
}

impl Lookup<'_> {
    /// Returns the prefix in the spelling of `unit`, if it has one.
    pub(super) fn prefix_of(&self, unit: &NamedUnit) -> Option<&'static Prefix> {
        if unit.prefix.is_one() {
            return None;
        }
        PREFIXES.iter().find(|prefix| prefix.factor(self.math).is_ok_and(|factor| factor.is_same(&unit.prefix)))
    }

    /// Tells whether `spelling` is a unit without a prefix, or with one that people do put on it.
    pub fn has_customary_prefix(&self, spelling: &str) -> bool {
        let Ok(Some(unit)) = self.find_unit(spelling) else { return false };
        let Some(term) = unit.terms().first() else { return false };
        self.prefix_of(&term.unit).is_none_or(|prefix| everyday::is_customary_prefix(&term.unit.symbol, prefix))
    }

    /// If people use `spelling` for units of several sizes, returns the one that it has here: "US liquid gallon".
    pub fn size_taken_for(&self, spelling: &str) -> Option<&'static str> {
        let (Home::Catalog(entry), unit) = self.find_named(spelling).ok()?? else { return None };
        let name = listed_name(entry, spelling, self.prefix_of(&unit))?;
        SEVERAL_SIZES.row(name).map(|row| row.column(2))
    }

    /// Tells whether `spelling` is an everyday unit, with any plural or trailing exponent.
    pub fn is_everyday(&self, spelling: &str) -> bool {
        matches!(self.find_unit(spelling), Ok(Some(unit)) if self.is_everyday_unit(&unit))
    }

    /// Tells whether each factor of `unit` is an everyday one. The user's own units, money and counted things are.
    pub fn is_everyday_unit(&self, unit: &Unit) -> bool {
        unit.terms().iter().all(|term| self.is_everyday_factor(&term.unit))
    }

    fn is_everyday_factor(&self, unit: &NamedUnit) -> bool {
        // The spelling of `mg N` has the substance after the unit.
        let written = match unit.substance {
            Some(_) => unit.spelling.split(' ').next().unwrap_or_default(),
            None => &unit.spelling,
        };
        match self.find_named(written) {
            Ok(Some((Home::User(_), _))) => true,
            Ok(Some((Home::Catalog(entry), found))) => {
                let prefix = self.prefix_of(&found);
                listed_name(entry, written, prefix).is_some_and(|name| everyday::is_everyday(name, prefix))
            }
            _ => is_currency(written) || readings::is_counted_thing(written),
        }
    }
}
