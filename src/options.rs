//! [`Options`] are the settings that change how input is read and how results are written. A user of the library sets
//! them directly, and the command line fills them from its flags and `config.toml`.

use crate::limits;

/// Settings of a [`Calculator`](crate::Calculator). Start from the default and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Results have this many significant digits, from 1 to 1000. Other values count as the nearest of these. The
    /// default is 15.
    pub digits: usize,
    /// This says when numbers get an exponent.
    pub notation: Notation,
    /// This says how uncertainties are written.
    pub uncertainty: UncertaintyStyle,
    /// If this is set, input is refused wherever a reading would have to be picked.
    pub strict: bool,
    /// If this is set, each literal that has a unit gets an uncertainty of half its last written digit.
    pub implied_errors: bool,
    /// An uncertainty has this many significant digits.
    pub(crate) uncertainty_digits: usize,
    /// If this is set, any note is an error.
    pub(crate) denies_notes: bool,
    /// If this is set, notes are not shown.
    pub(crate) hides_notes: bool,
    /// If this is set, each result comes with how its input was read.
    pub(crate) explains: bool,
    /// For a Monte Carlo run, this is the number of trials.
    pub(crate) monte_carlo: Option<usize>,
    /// This is the seed of those trials.
    pub(crate) seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            digits: 15,
            notation: Notation::Auto,
            uncertainty: UncertaintyStyle::PlusMinus,
            strict: false,
            implied_errors: false,
            uncertainty_digits: 2,
            denies_notes: false,
            hides_notes: false,
            explains: false,
            monte_carlo: None,
            seed: 0,
        }
    }
}

impl Options {
    pub(crate) fn printed_digits(&self) -> usize {
        self.digits.clamp(1, limits::DIGITS)
    }
}

/// When numbers get an exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Numbers from 0.0001 to below 1e15 are plain, and all others are scientific.
    Auto,
    /// One digit stands before the point, as in `4.7e-5`.
    Scientific,
    /// The exponent is a multiple of three, as in `47e-6`.
    Engineering,
    /// There is no exponent, as in `0.000047`.
    Plain,
}

/// How uncertainties are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UncertaintyStyle {
    /// The uncertainty follows `±`, as in `(23.00 ± 0.34) cm`.
    PlusMinus,
    /// The uncertainty of the last digits is in brackets, as in `23.00(34) cm`.
    Concise,
    /// The uncertainty is a percentage, as in `23.00 cm ± 1.5%`.
    Relative,
}
