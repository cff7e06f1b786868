//! The prefixes of units: those of the SI Brochure, including the four of 2022, and the binary ones of IEC 80000-13.
//! Each unit's definition says which of them it takes.

use crate::number::{Math, MathResult, Real};
use crate::unit::Prefixes;

#[derive(Debug)]
pub struct Prefix {
    pub symbol: &'static str,
    pub name: &'static str,
    pub base: i64,
    pub power: i64,
}

const fn si(symbol: &'static str, name: &'static str, power: i64) -> Prefix {
    Prefix { symbol, name, base: 10, power }
}

const fn binary(symbol: &'static str, name: &'static str, power: i64) -> Prefix {
    Prefix { symbol, name, base: 2, power }
}

/// A unit's [`Prefixes`] has one bit for each, in this order.
#[rustfmt::skip]
pub static PREFIXES: [Prefix; 32] = [
    si("q", "quecto", -30), si("r", "ronto", -27), si("y", "yocto", -24), si("z", "zepto", -21),
    si("a", "atto", -18), si("f", "femto", -15), si("p", "pico", -12), si("n", "nano", -9),
    si("µ", "micro", -6), si("m", "milli", -3), si("c", "centi", -2), si("d", "deci", -1),
    si("da", "deca", 1), si("h", "hecto", 2), si("k", "kilo", 3), si("M", "mega", 6),
    si("G", "giga", 9), si("T", "tera", 12), si("P", "peta", 15), si("E", "exa", 18),
    si("Z", "zetta", 21), si("Y", "yotta", 24), si("R", "ronna", 27), si("Q", "quetta", 30),
    binary("Ki", "kibi", 10), binary("Mi", "mebi", 20), binary("Gi", "gibi", 30), binary("Ti", "tebi", 40),
    binary("Pi", "pebi", 50), binary("Ei", "exbi", 60), binary("Zi", "zebi", 70), binary("Yi", "yobi", 80),
];

/// Returns the prefixes that the unit with this first name lacked in the first release. Such a prefixed form yields to
/// a user's name, and `best` does not pick it. Forms that are more likely words or other units, such as `car` and `TG`,
/// are left to the rules of reading.
pub fn later_prefixes(name: &str) -> &'static str {
    match name {
        "D" => "y z a f p n µ m c d da h",
        "G" => "y z a f p c d da h",
        "dyn" => "y z a f p n c d da h G T P E Z Y",
        "E_h" => "k M",
        "pc" => "T",
        "are" => "d da h",
        "tropical_year" | "gregorian_year" => "m k G",
        _ => "",
    }
}

impl Prefix {
    pub fn is_later_on(&self, name: &str) -> bool {
        later_prefixes(name).split(' ').any(|symbol| symbol == self.symbol)
    }

    pub fn factor(&self, math: &Math) -> MathResult<Real> {
        math.powi(&Real::from(self.base), self.power)
    }

    /// Returns what follows this prefix's symbol in `name`. The letter `u` is accepted for `µ`.
    pub fn strip_symbol<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix(self.symbol).or_else(|| name.strip_prefix('u').filter(|_| self.symbol == "µ"))
    }

    /// Returns the prefixes in `set`. The decimal ones come first, and each kind goes from small to large.
    pub fn among(set: Prefixes) -> impl Iterator<Item = &'static Self> {
        PREFIXES.iter().enumerate().filter(move |(bit, _)| set.0 & (1 << bit) != 0).map(|(_, prefix)| prefix)
    }

    pub fn is_in(&self, set: Prefixes) -> bool {
        Self::among(set).any(|prefix| std::ptr::eq(prefix, self))
    }

    /// Returns the prefixes that a word in `prefixes(…)` stands for.
    pub fn set_named(word: &str) -> Option<Prefixes> {
        let is_meant = |prefix: &Self| match word {
            "si" | "SI" => prefix.base == 10,
            "binary" => prefix.base == 2,
            _ => prefix.name == word || prefix.strip_symbol(word) == Some(""),
        };
        let bits = PREFIXES
            .iter()
            .enumerate()
            .filter(|(_, prefix)| is_meant(prefix))
            .fold(0, |bits, (bit, _)| bits | 1 << bit);
        (bits != 0).then_some(Prefixes(bits))
    }
}
