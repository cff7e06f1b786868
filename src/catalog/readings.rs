//! Names that people use for more than one thing.

/// A symbol whose other meaning is tried when the usual one makes a conversion impossible.
pub struct SecondReading {
    pub symbol: &'static str,
    /// The unambiguous name of the other meaning.
    pub name: &'static str,
    /// The other meaning and the usual one, in words.
    pub meanings: (&'static str, &'static str),
}

pub static SECOND_READINGS: [SecondReading; 8] = [
    SecondReading { symbol: "C", name: "degC", meanings: ("degrees Celsius", "coulombs") },
    SecondReading { symbol: "F", name: "degF", meanings: ("degrees Fahrenheit", "farads") },
    SecondReading { symbol: "B", name: "bel", meanings: ("bels", "bytes") },
    SecondReading { symbol: "pt", name: "point", meanings: ("typographic points", "pints") },
    SecondReading { symbol: "b", name: "bit", meanings: ("bits", "barns") },
    SecondReading { symbol: "kb", name: "kbp", meanings: ("kilobases", "kilobits") },
    SecondReading { symbol: "Mb", name: "Mbp", meanings: ("megabases", "megabits") },
    SecondReading { symbol: "R", name: "roentgen", meanings: ("roentgens", "the gas constant") },
];

/// Why a name is refused, and what to write.
pub fn refusal(name: &str) -> Option<(&'static str, &'static str)> {
    match name {
        "dBA" => Some((
            "`dBA` could be an A-weighted sound level or a level above one ampere",
            "write `dBSPL` for sound pressure, or `dBuA` for current (1 A is 120 dBuA)",
        )),
        _ => None,
    }
}

/// The note for a name whose usual meaning is taken, though it has another.
pub fn caution(name: &str) -> Option<&'static str> {
    match name {
        "Calorie" | "Calories" => Some("`Calorie` is read as the food Calorie, 1 kcal; the small one is `cal`"),
        "rads" => Some("`rads` is read as the unit of absorbed dose; the angle is `rad`"),
        _ => None,
    }
}

/// Names, and what to try in their place when a calculation has the wrong dimension.
pub static LIKELY_SLIPS: [(&str, &str); 9] = [
    ("h", "[h]"),
    ("g", "[g]"),
    ("G", "[G]"),
    ("F", "[F]"),
    ("C", "degC"),
    ("F", "degF"),
    ("k", "K"),
    ("oz", "floz"),
    ("lb", "lbf"),
];
