//! Names that people use for more than one thing. The rules in `reading` say when each meaning is tried.

use super::words::{CAVEATS, COUNTED_THINGS, NAMESAKES, Row, UNKNOWN_WORDS};

/// A symbol with a second meaning, such as `C` for degrees Celsius. If that meaning is taken, it applies everywhere,
/// even in the bodies of functions, and still prints as the symbol.
pub struct SecondReading {
    pub symbol: &'static str,
    /// This is an unambiguous name for the second meaning.
    pub name: &'static str,
    pub second: &'static str,
    pub first: &'static str,
    /// This is the kind of mix-up, as in `namesakes.tsv`.
    pub kind: &'static str,
}

const fn reading(
    symbol: &'static str,
    name: &'static str,
    second: &'static str,
    first: &'static str,
    kind: &'static str,
) -> SecondReading {
    SecondReading { symbol, name, second, first, kind }
}

const fn gaussian(symbol: &'static str, name: &'static str) -> SecondReading {
    reading(symbol, name, "the unit in Gaussian dimensions", "its SI equivalent", "gaussian")
}

static SECOND_READINGS: [SecondReading; 21] = [
    reading("e", "[e]", "the elementary charge", "Euler's number", "constant"),
    reading("C", "degC", "degrees Celsius", "coulombs", "temperature"),
    reading("F", "degF", "degrees Fahrenheit", "farads", "temperature"),
    reading("B", "bel", "bels", "bytes", "gain"),
    reading("pt", "point", "typographic points", "pints", "length"),
    reading("b", "bit", "bits", "barns", "data"),
    reading("kb", "kbp", "kilobases", "kilobits", "bases"),
    reading("Mb", "Mbp", "megabases", "megabits", "bases"),
    reading("R", "roentgen", "roentgens", "the gas constant", "dose"),
    gaussian("statC", "gaussian_charge"),
    gaussian("Fr", "gaussian_charge"),
    gaussian("esu", "gaussian_charge"),
    gaussian("Mx", "gaussian_charge"),
    gaussian("statA", "gaussian_current"),
    gaussian("statV", "gaussian_potential"),
    gaussian("G", "gaussian_field"),
    gaussian("Oe", "gaussian_field"),
    gaussian("D", "gaussian_dipole"),
    gaussian("statohm", "gaussian_resistance"),
    gaussian("statF", "gaussian_capacitance"),
    gaussian("statH", "gaussian_inductance"),
];

/// A set of the symbols that have a second reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Symbols(u32);

impl Symbols {
    pub const CHARGE: Self = Self(1);

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn each(self) -> impl Iterator<Item = (Self, &'static SecondReading)> {
        let all = SECOND_READINGS.iter().enumerate().map(|(bit, reading)| (Self(1 << bit), reading));
        all.filter(move |(symbol, _)| self.has(*symbol))
    }
}

pub fn second(name: &str) -> Option<(Symbols, &'static SecondReading)> {
    let name = match name {
        "gauss" | "statG" => "G",
        "oersted" | "statOe" => "Oe",
        "statcoulomb" | "esu_of_charge" => "statC",
        "franklin" => "Fr",
        "maxwell" => "Mx",
        "statampere" | "esu_of_current" => "statA",
        "statvolt" | "esu_of_electric_potential" => "statV",
        "debye" => "D",
        "statfarad" | "esu_of_capacitance" => "statF",
        "stathenry" | "esu_of_inductance" => "statH",
        "statOhm" | "statΩ" | "esu_of_resistance" => "statohm",
        symbol => symbol,
    };
    // Every unit is looked up here, and comparing the first byte quickly rules out most of them.
    let is_it =
        |reading: &SecondReading| reading.symbol.bytes().next() == name.bytes().next() && reading.symbol == name;
    SECOND_READINGS.iter().position(is_it).map(|bit| (Symbols(1 << bit), &SECOND_READINGS[bit]))
}

/// Returns why `name` is refused and what to write instead, if it is a name that is always refused.
pub fn refusal(name: &str) -> Option<(&'static str, &'static str)> {
    match name {
        "dBA" => Some((
            "`dBA` could be an A-weighted sound level or a level above one ampere",
            "write `dBSPL` for sound pressure, or `dBuA` for current (1 A is 120 dBuA)",
        )),
        _ => None,
    }
}

/// One thing that people mean by a word.
#[derive(Clone, Copy)]
pub struct Sense {
    /// This is a spelling that has only this meaning.
    pub spelling: &'static str,
    /// This is the meaning in words. It is empty if the spelling says enough.
    pub in_words: &'static str,
}

impl Sense {
    fn of(row: Row) -> Self {
        Self { spelling: row.column(2), in_words: row.column(3) }
    }
}

/// Another unit that people mean by the name of a unit or a constant. `namesakes.tsv` explains the fields.
#[derive(Clone, Copy)]
pub struct Namesake {
    pub sense: Sense,
    pub kind: &'static str,
    pub taken: Taken,
}

/// What the input must show for a namesake to be tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taken {
    IfNameIsRare,
    Always,
    WithTarget,
    TouchingNumber,
    PerLength,
}

/// Returns all that people mean by `word`, which is not a unit in the catalog.
pub fn senses_of_unknown(word: &str) -> impl Iterator<Item = Sense> + use<> {
    UNKNOWN_WORDS.rows(word).map(Sense::of)
}

/// Tells whether people are known to write `word` for a unit, though the catalog does not have it.
pub fn stands_for_unit(word: &str) -> bool {
    UNKNOWN_WORDS.has(word)
}

/// Returns the other units that people mean by the `name` of a unit or a constant.
pub fn namesakes(name: &str) -> impl Iterator<Item = Namesake> + use<> {
    NAMESAKES.rows(name).map(|row| {
        let taken = match row.column(5) {
            "always" => Taken::Always,
            "target" => Taken::WithTarget,
            "touching" => Taken::TouchingNumber,
            "per-length" => Taken::PerLength,
            _ => Taken::IfNameIsRare,
        };
        Namesake { sense: Sense::of(row), kind: row.column(4), taken }
    })
}

/// Tells whether `word` is something that is counted, as `cells` is in `cells/mL`.
pub fn is_counted_thing(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    COUNTED_THINGS.has(&word) || word.strip_suffix('s').is_some_and(|singular| COUNTED_THINGS.has(singular))
}

/// Returns what a note must say of the unit `name`, if the name alone leaves something open.
pub fn caveat(name: &str) -> Option<&'static str> {
    CAVEATS.row(name).map(|row| row.column(2))
}

/// Returns the rate to write for a word of prescriptions, such as `* 2/day` for `BID`.
pub fn rate_of_doses(word: &str) -> Option<String> {
    let hours = word.strip_prefix(['q', 'Q']).and_then(|rest| rest.strip_suffix(['h', 'H'])?.parse::<u8>().ok());
    let daily = match &*word.to_ascii_uppercase() {
        "QD" => 1,
        "BID" | "BD" => 2,
        "TID" => 3,
        "QID" | "QDS" => 4,
        _ => return hours.map(|hours| format!("/ ({hours} h)")),
    };
    Some(format!("* {daily}/day"))
}
