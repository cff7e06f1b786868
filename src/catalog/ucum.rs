//! Looks up the atoms and prefixes of UCUM, the Unified Code for Units of Measure. An atom is a unit's code without a
//! prefix. The text of `data/ucum.tsv` is searched directly, so it costs nothing at start-up.

use super::{PREFIXES, Prefix};

const ATOMS: &str = include_str!("data/ucum.tsv");

#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub code: &'static str,
    pub is_metric: bool,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The atom is the catalog's unit with this first name.
    Named(&'static str),
    /// The atom is defined by this text, which is what follows the name in a `unit` definition.
    Defined(&'static str),
    Arbitrary,
}

impl Atom {
    fn of_row(row: &'static str) -> Option<Self> {
        let (code, rest) = row.split_once('\t')?;
        let (metric, meaning) = rest.split_once('\t')?;
        let meaning = match meaning {
            "arbitrary" => Meaning::Arbitrary,
            _ if meaning.starts_with(['=', '(']) => Meaning::Defined(meaning),
            _ => Meaning::Named(meaning),
        };
        Some(Self { code, is_metric: metric == "metric", meaning })
    }

    pub fn all() -> impl Iterator<Item = Self> {
        ATOMS.lines().filter_map(Self::of_row)
    }

    pub fn named(code: &str) -> Option<Self> {
        Self::of_row(ATOMS[ATOMS.find(&format!("\n{code}\t"))? + 1..].lines().next()?)
    }

    /// Splits `symbol` into its prefix, if it has one, and its atom.
    pub fn in_symbol(symbol: &str) -> Option<(Option<&'static Prefix>, Self)> {
        Self::named(symbol).map(|atom| (None, atom)).or_else(|| {
            prefixes().find_map(|(code, prefix)| {
                Some((Some(prefix), Self::named(symbol.strip_prefix(code)?).filter(|atom| atom.is_metric)?))
            })
        })
    }
}

/// Returns each prefix with its UCUM code. UCUM lacks the prefixes of 2022, and the binary ones above tebi.
pub fn prefixes() -> impl Iterator<Item = (&'static str, &'static Prefix)> {
    let is_known = |prefix: &&Prefix| prefix.power.abs() <= if prefix.base == 10 { 24 } else { 40 };
    PREFIXES.iter().filter(is_known).map(|prefix| (if prefix.symbol == "µ" { "u" } else { prefix.symbol }, prefix))
}
