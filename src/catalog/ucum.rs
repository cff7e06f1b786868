//! The atoms and prefixes of UCUM. The table is searched where it lies, so it costs nothing at start-up.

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
    /// The unit of the catalog with this first name.
    Named(&'static str),
    /// What follows the name in a `unit` definition.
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

    /// The atom that `symbol` is, or has after a prefix.
    pub fn in_symbol(symbol: &str) -> Option<(Option<&'static Prefix>, Self)> {
        Self::named(symbol).map(|atom| (None, atom)).or_else(|| {
            prefixes().find_map(|(code, prefix)| {
                Some((Some(prefix), Self::named(symbol.strip_prefix(code)?).filter(|atom| atom.is_metric)?))
            })
        })
    }
}

/// Each prefix with its code. UCUM lacks those of 2022, and the binary ones above tebi.
pub fn prefixes() -> impl Iterator<Item = (&'static str, &'static Prefix)> {
    let is_known = |prefix: &&Prefix| prefix.power.abs() <= if prefix.base == 10 { 24 } else { 40 };
    PREFIXES.iter().filter(is_known).map(|prefix| (if prefix.symbol == "µ" { "u" } else { prefix.symbol }, prefix))
}
