//! Declares the options that every subcommand takes. Their doc comments are the text of `--help`. `config` merges them
//! with the settings of `config.toml`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::shield::path;
use crate::input::Commas;
use crate::repl::{digits, trials};
use crate::{Notation, UncertaintyStyle};

#[derive(Args, Debug, Default)]
#[group(skip)]
#[command(next_help_heading = "More options, which every command takes")]
pub struct Settings {
    /// Significant digits, from 1 to 1000 [default: 15]
    #[arg(short, long, value_name = "N", value_parser = digits)]
    pub digits: Option<usize>,
    /// How to write numbers
    #[arg(long, value_name = "HOW")]
    pub notation: Option<NotationName>,
    /// How to write uncertainties [default: plus-minus]
    #[arg(long, value_name = "HOW")]
    pub uncertainty: Option<UncertaintyName>,
    /// Significant digits of an uncertainty, from 1 to 15 [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=15))]
    pub uncertainty_digits: Option<u8>,
    /// Print numbers without their unit
    #[arg(short, long)]
    pub value_only: bool,
    /// Print results and errors as JSON, one on each line
    #[arg(long)]
    pub json: bool,
    /// Read a comma in a number as the decimal mark, so 1,5 is 1.5
    #[arg(long, conflicts_with = "thousands_comma")]
    pub decimal_comma: bool,
    /// Read a comma in a number as a thousands separator, so 1,500 is 1500
    #[arg(long)]
    pub thousands_comma: bool,
    /// Refuse input whose meaning unitcalc would have to guess
    #[arg(long)]
    pub strict: bool,
    /// Give each number that you type with a unit an uncertainty of half its last digit
    #[arg(long)]
    pub implied_errors: bool,
    /// Calculate uncertainties from N random trials, instead of by the usual linear approximation
    #[arg(long, value_name = "N", value_parser = trials)]
    pub monte_carlo: Option<usize>,
    /// The seed for the random numbers of `--monte-carlo` [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Save the last plot or histogram as an SVG file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = path())]
    pub plot: Option<PathBuf>,
    /// Print no notes
    #[arg(long)]
    pub no_notes: bool,
    /// Make any note an error. Later releases may add notes
    #[arg(long)]
    pub deny_notes: bool,
    /// Show how the input was read
    #[arg(long)]
    pub explain: bool,
    /// Read your own units from a file; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = path())]
    pub defs: Vec<PathBuf>,
    /// Read neither init.units nor config.toml
    #[arg(long)]
    pub no_config: bool,
    /// When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]
    #[arg(long, value_name = "WHEN")]
    pub color: Option<Colour>,
    /// Print units, even if config.toml sets `value-only`
    #[arg(long, overrides_with = "value_only")]
    pub no_value_only: bool,
    /// Print text, even if config.toml sets `json`
    #[arg(long, overrides_with = "json")]
    pub no_json: bool,
    /// Allow guesses, even if config.toml sets `strict`
    #[arg(long, overrides_with = "strict")]
    pub no_strict: bool,
    /// Take numbers as exact, even if config.toml sets `implied-errors`
    #[arg(long, overrides_with = "implied_errors")]
    pub no_implied_errors: bool,
    /// Print notes, even if config.toml turns them off
    #[arg(long, overrides_with = "no_notes")]
    pub notes: bool,
}

impl Settings {
    pub fn commas(&self) -> Commas {
        match (self.decimal_comma, self.thousands_comma) {
            (true, _) => Commas::Decimal,
            (_, true) => Commas::Thousands,
            _ => Commas::Unknown,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum NotationName {
    Auto,
    Sci,
    Eng,
    Plain,
}

impl From<NotationName> for Notation {
    fn from(name: NotationName) -> Self {
        match name {
            NotationName::Auto => Self::Auto,
            NotationName::Sci => Self::Scientific,
            NotationName::Eng => Self::Engineering,
            NotationName::Plain => Self::Plain,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum UncertaintyName {
    #[value(alias = "pm")]
    PlusMinus,
    Concise,
    Relative,
}

impl From<UncertaintyName> for UncertaintyStyle {
    fn from(name: UncertaintyName) -> Self {
        match name {
            UncertaintyName::PlusMinus => Self::PlusMinus,
            UncertaintyName::Concise => Self::Concise,
            UncertaintyName::Relative => Self::Relative,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}
