//! Reads a setting from its name and its value, for `set` and for `config.toml`. The names are those of the options of
//! the command line, so that an option which a note recommends can be set as it stands.

use crate::catalog::nearest;
use crate::input::Commas;
use crate::{Notation, Options, UncertaintyStyle, limits};

pub const SETTING_NAMES: [&str; 13] = [
    "digits",
    "notation",
    "uncertainty",
    "uncertainty-digits",
    "strict",
    "implied-errors",
    "monte-carlo",
    "seed",
    "notes",
    "deny-notes",
    "explain",
    "thousands-comma",
    "decimal-comma",
];

const NOTATIONS: [(&str, Notation); 4] = [
    ("auto", Notation::Auto),
    ("sci", Notation::Scientific),
    ("eng", Notation::Engineering),
    ("plain", Notation::Plain),
];

const UNCERTAINTY_STYLES: [(&str, UncertaintyStyle); 4] = [
    ("plus-minus", UncertaintyStyle::PlusMinus),
    ("pm", UncertaintyStyle::PlusMinus),
    ("concise", UncertaintyStyle::Concise),
    ("relative", UncertaintyStyle::Relative),
];

#[derive(Clone, Copy, Debug)]
pub enum Setting {
    Digits(usize),
    Notation(Notation),
    Uncertainty(UncertaintyStyle),
    UncertaintyDigits(usize),
    Strict(bool),
    ImpliedErrors(bool),
    /// This is the number of trials. With `None`, uncertainty is propagated to first order.
    MonteCarlo(Option<usize>),
    Seed(u64),
    HideNotes(bool),
    DenyNotes(bool),
    Explain(bool),
    /// The meaning of a comma is turned on or off.
    Commas(Commas, bool),
}

pub enum SettingError {
    UnknownName,
    /// This says what was expected.
    BadValue(String),
}

impl SettingError {
    /// Says what is wrong with the setting `name`. The program has the settings `names`.
    pub fn message(self, name: &str, names: &[&str]) -> String {
        let cause = match (self, nearest(name, names).first()) {
            (Self::BadValue(expected), _) => expected,
            (Self::UnknownName, Some(near)) => format!("no such setting; did you mean `{near}`?"),
            (Self::UnknownName, None) => format!("no such setting; the settings are {}", names.join(", ")),
        };
        format!("`{name}`: {cause}")
    }
}

pub fn is_setting(name: &str) -> bool {
    !matches!(Setting::read(name, ""), Err(SettingError::UnknownName))
}

/// Splits what follows `set` into a name and a value. The name may have the dashes of an option. Without a value, a
/// switch is turned on.
pub fn name_and_value(text: &str) -> Result<(&str, &str), String> {
    let words: Vec<&str> = text.trim_start_matches("--").split([' ', '=']).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [name] => Ok((name, "on")),
        [name, value] => Ok((name, value)),
        _ => Err(format!("write `set NAME VALUE`; the names are {}", SETTING_NAMES.join(", "))),
    }
}

pub fn switch(text: &str) -> Result<bool, String> {
    match text {
        "true" | "on" => Ok(true),
        "false" | "off" => Ok(false),
        _ => Err("expected true or false".to_owned()),
    }
}

pub fn digits(text: &str) -> Result<usize, String> {
    let digits = text.trim().parse().ok().filter(|digits| (1..=limits::DIGITS).contains(digits));
    digits.ok_or_else(|| format!("expected a whole number from 1 to the limit of {}", limits::DIGITS))
}

fn uncertainty_digits(text: &str) -> Result<usize, String> {
    let digits = text.parse().ok().filter(|digits| (1..=15).contains(digits));
    digits.ok_or_else(|| "expected a whole number from 1 to 15".to_owned())
}

/// Reads the count of Monte Carlo trials, which may be written as `1000000` or `1e6`.
pub fn trials(text: &str) -> Result<usize, String> {
    let count = text.replace('_', "").parse::<f64>().ok().filter(|count| (2.0..=limits::TRIALS.into()).contains(count));
    count
        .filter(|count| *count == *count as usize as f64)
        .map(|count| count as usize)
        .ok_or_else(|| format!("expected a whole number from 2 to the limit of {}", limits::TRIALS))
}

fn trials_or_off(text: &str) -> Result<Option<usize>, String> {
    match switch(text) {
        Ok(false) => Ok(None),
        _ => trials(text).map(Some).map_err(|expected| expected + ", or off"),
    }
}

fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    chosen.map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        format!("expected one of {}", names.join(", "))
    })
}

impl Setting {
    pub fn read(name: &str, value: &str) -> Result<Self, SettingError> {
        let setting = match &*name.replace('_', "-") {
            "digits" => digits(value).map(Self::Digits),
            "notation" => choice(value, &NOTATIONS).map(Self::Notation),
            "uncertainty" => choice(value, &UNCERTAINTY_STYLES).map(Self::Uncertainty),
            "uncertainty-digits" => uncertainty_digits(value).map(Self::UncertaintyDigits),
            "strict" => switch(value).map(Self::Strict),
            "implied-errors" => switch(value).map(Self::ImpliedErrors),
            "monte-carlo" => trials_or_off(value).map(Self::MonteCarlo),
            "seed" => value.parse().map(Self::Seed).map_err(|_| "expected a whole number".to_owned()),
            "notes" => switch(value).map(|is_on| Self::HideNotes(!is_on)),
            "no-notes" => switch(value).map(Self::HideNotes),
            "deny-notes" => switch(value).map(Self::DenyNotes),
            "explain" => switch(value).map(Self::Explain),
            "thousands-comma" => switch(value).map(|is_on| Self::Commas(Commas::Thousands, is_on)),
            "decimal-comma" => switch(value).map(|is_on| Self::Commas(Commas::Decimal, is_on)),
            _ => return Err(SettingError::UnknownName),
        };
        setting.map_err(SettingError::BadValue)
    }

    pub fn apply(self, options: &mut Options, commas: &mut Commas) {
        match self {
            Self::Digits(digits) => options.digits = digits,
            Self::Notation(notation) => options.notation = notation,
            Self::Uncertainty(style) => options.uncertainty = style,
            Self::UncertaintyDigits(digits) => options.uncertainty_digits = digits,
            Self::Strict(is_on) => options.strict = is_on,
            Self::ImpliedErrors(is_on) => options.implied_errors = is_on,
            Self::MonteCarlo(trials) => options.monte_carlo = trials,
            Self::Seed(seed) => options.seed = seed,
            Self::HideNotes(is_on) => options.hides_notes = is_on,
            Self::DenyNotes(is_on) => options.denies_notes = is_on,
            Self::Explain(is_on) => options.explains = is_on,
            Self::Commas(meaning, true) => *commas = meaning,
            Self::Commas(meaning, false) if *commas == meaning => *commas = Commas::Unknown,
            Self::Commas(_, false) => {}
        }
    }
}
