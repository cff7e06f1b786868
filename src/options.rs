//! Settings that change how input is read and results are written.

use crate::limits;

/// Settings of a [`Calculator`](crate::Calculator). Start from the default and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Significant digits in results, from 1 to 1000; other values count as the nearest of these. The default is 15.
    pub digits: usize,
    /// When numbers get an exponent.
    pub notation: Notation,
    /// How uncertainties are written.
    pub uncertainty: UncertaintyStyle,
    /// Refuse input wherever a reading would have to be picked.
    pub strict: bool,
    /// Give each literal that has a unit an uncertainty of half its last written digit.
    pub implied_errors: bool,
    /// Significant digits of an uncertainty.
    pub(crate) uncertainty_digits: usize,
    /// Whether a note is an error.
    pub(crate) denies_notes: bool,
    /// How many trials a Monte Carlo run has, and its seed.
    pub(crate) monte_carlo: Option<(usize, u64)>,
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
            monte_carlo: None,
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
    /// Plain from 0.0001 to below 1e15, otherwise scientific.
    Auto,
    /// One digit before the point: `4.7e-5`.
    Scientific,
    /// An exponent that is a multiple of three: `47e-6`.
    Engineering,
    /// No exponent: `0.000047`.
    Plain,
}

/// How uncertainties are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UncertaintyStyle {
    /// `(23.00 ± 0.34) cm`
    PlusMinus,
    /// `23.00(34) cm`
    Concise,
    /// `23.00 cm ± 1.5%`
    Relative,
}
