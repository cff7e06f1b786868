//! Decides whether a piece of text from a table is a unit.
//!
//! The calculator can read almost any short word as a unit, by changing its letter case or by cutting it up. A header
//! is mostly ordinary words, so the tests here are stricter. From the most to the least lenient, they are [`is_unit`],
//! [`is_evident_unit`], [`is_customary`] and [`is_everyday`].

use super::header::without_brackets;
use super::vocabulary::PhraseRole;
use crate::catalog::{Chemical, is_formula, readings};
use crate::session::{Session, Syntax};
use crate::table::text::cell::Look;
use crate::unit::counted_formula;

/// Text with more bytes than this is never taken for a unit.
const LONGEST_UNIT: usize = 60;

/// Returns the part of `text` that would be the unit: `V` for `(V vs. SCE)`.
/// A UCUM code such as `[lb_av]` keeps its brackets, since they belong to the code.
pub fn unit_in<'t>(text: &'t str, session: &Session) -> &'t str {
    let inside = without_brackets(text);
    if !text.starts_with(['[', '{']) || !session.is_code(text) {
        return unqualified(inside);
    }
    let needs_brackets = text.starts_with('[') && !session.is_unit_text(inside);
    if session.syntax == Syntax::Ucum || needs_brackets { text } else { unqualified(inside) }
}

/// Tells whether `text` is a unit exactly as it is spelled, and has only prefixes that people put on that unit.
pub fn is_customary(text: &str, session: &Session) -> bool {
    let Ok(unit) = session.unit_of(text) else { return false };
    let has_customary_prefix =
        |spelling: &str| session.inspect("", |walker| walker.names.has_customary_prefix(spelling));
    unit.terms().iter().all(|term| term.unit.prefix.is_one() || has_customary_prefix(&term.unit.spelling))
}

/// Tells whether `text` is a unit exactly as it is spelled, and is made of units that most people know.
pub fn is_everyday(text: &str, session: &Session) -> bool {
    let Ok(unit) = session.unit_of(text) else { return false };
    session.inspect("", |walker| walker.names.is_everyday_unit(&unit))
}

fn without_final_digits(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Tells whether a word of `unit` ends in digits that are more often an index than a power, as in `A260` and `N2`.
pub fn has_index(unit: &str) -> bool {
    unit.split([' ', '/', '*']).any(|word| {
        let stem = without_final_digits(word);
        stem.len() < word.len() && stem.ends_with(char::is_uppercase)
    })
}

/// Tells whether a word of `text` ends in two or more digits, as `A260` does. The powers `x10^3` and `10E12` do not count.
fn has_long_index(text: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric()).any(|word| {
        let stem = without_final_digits(word);
        let digits = word.len() - stem.len();
        digits > 1 && stem.starts_with(char::is_alphabetic) && !stem.ends_with(['x', 'X'])
    })
}

/// Tells whether `text` is a unit, perhaps of a counted thing as `cells/mL` is. A number is no unit.
pub fn is_unit(text: &str, session: &Session) -> bool {
    let is_ucum = session.syntax == Syntax::Ucum || text.contains(['[', '{']) && session.is_code(text);
    if is_ucum {
        return Look::of(text) != Look::Number && session.is_code(text);
    }
    if !has_shape_of_unit(text) {
        return false;
    }
    if session.is_unit_text(text) && !has_ordinary_word(text, session) {
        return true;
    }
    is_count_per_unit(text, session)
}

/// Tells whether the length and the characters of `text` allow it to be a unit. No name is looked up.
fn has_shape_of_unit(text: &str) -> bool {
    if text.is_empty() || text.len() > LONGEST_UNIT {
        return false;
    }
    if has_long_index(text) || text.contains([',', ';', '=', '<', '>']) {
        return false;
    }
    let has_symbol = text.contains(|c: char| c.is_alphabetic() || "%‰°℃℉#^\"'".contains(c));
    has_symbol && Look::of(text.trim_start_matches(['x', 'X'])) != Look::Number
}

/// Tells whether `word` is one unit, perhaps in other letter case.
fn is_single_unit(word: &str, session: &Session) -> bool {
    session.unit_of(word).is_ok() || session.may_stand_for_unit(word)
}

/// Tells whether `text` has an ordinary word that reads as a unit only when it is cut up, as `Freq` is into `Fr eq`.
fn has_ordinary_word(text: &str, session: &Session) -> bool {
    text.split(|c: char| !c.is_alphabetic()).any(|word| {
        // `mass` would pass as the plural of `mas`, the milliarcsecond.
        if word == "mass" {
            return true;
        }
        let looks_like_word = word.len() > 3 && word.chars().skip(1).all(char::is_lowercase);
        if !looks_like_word || is_single_unit(word, session) || PhraseRole::Joining.has(&word.to_lowercase()) {
            return false;
        }
        session.unit_of(text).is_err()
    })
}

/// Tells whether `text` divides a counted thing by a unit, as `cells/mL` does.
fn is_count_per_unit(text: &str, session: &Session) -> bool {
    let Some((numerator, _)) = text.split_once('/') else { return false };
    let last_word = numerator.split_whitespace().next_back();
    last_word.is_some_and(readings::is_counted_thing) && session.prepare_unit(text).is_ok()
}

/// Cuts off a remark on what was measured, so that `V vs. SCE` becomes `V`.
/// A substance is part of the unit, so `mg/L as N` stays whole.
pub fn unqualified(text: &str) -> &str {
    let mut spaces = text.match_indices(' ').map(|(at, _)| at);
    let end = spaces.find(|at| starts_with_qualifier(&text[at + 1..])).unwrap_or(text.len());
    text[..end].trim_end()
}

fn first_word(text: &str) -> &str {
    text.split(' ').next().unwrap_or(text)
}

/// Tells whether `text` starts a remark such as `vs. SCE` or `above ground`.
fn starts_with_qualifier(text: &str) -> bool {
    if let Some(substance) = text.strip_prefix("as ") {
        let is_named_substance = || Chemical::named(substance).is_some_and(|chemical| !chemical.formula.is_empty());
        if is_formula(counted_formula(first_word(substance))) || is_named_substance() {
            return false;
        }
    }
    let word = first_word(text);
    // Short words count only in their listed letter case, since `As` and `Vs` are units.
    PhraseRole::Qualifier.has(word) || word.len() > 2 && PhraseRole::Qualifier.has(&word.to_ascii_lowercase())
}

/// Tells whether `text` is a unit as people write one. This is the test for text that no brackets mark as a unit, and
/// it rejects names such as `T2m`, `PM10` and `mass`.
pub fn is_evident_unit(text: &str, session: &Session) -> bool {
    if !is_unit(text, session) {
        return false;
    }
    let is_tight_quotient = text.contains('/') && !text.contains(' ');
    is_tight_quotient || text.split([' ', '/', '*', '.', '·']).all(|word| is_evident_factor(word, session))
}

/// Tells whether `word` is one unit with at most a small power, as `m2` and `s^-1` are, or a joining word such as `per`.
fn is_evident_factor(word: &str, session: &Session) -> bool {
    let stem = word.trim_end_matches(['1', '2', '3', '4']).trim_end_matches(['^', '-']);
    let power_length = word.len() - stem.len();
    if power_length > 3 || stem.contains(|c: char| c.is_ascii_digit()) {
        return false;
    }
    stem.is_empty() || PhraseRole::Joining.has(stem) || is_single_unit(stem, session)
}

/// The format of a time that a header gives in place of a unit.
#[derive(Clone, Copy)]
pub enum ClockFormat {
    HoursMinutesSeconds,
    HoursMinutes,
    MinutesSeconds,
}

impl ClockFormat {
    /// Recognises a format such as `mm:ss`, in any letter case.
    pub fn of(text: &str) -> Option<Self> {
        match &*text.to_lowercase() {
            "hh:mm:ss" | "h:mm:ss" | "h:m:s" | "h:min:s" | "hh:mm:ss.sss" => Some(Self::HoursMinutesSeconds),
            "hh:mm" | "h:mm" | "h:min" | "hr:min" => Some(Self::HoursMinutes),
            "mm:ss" | "m:ss" | "min:s" | "min:sec" => Some(Self::MinutesSeconds),
            _ => None,
        }
    }

    /// Returns the unit of the first part of a cell such as `12:30`. A cell with three parts is clear without a unit.
    pub fn unit(self) -> Option<&'static str> {
        match self {
            Self::HoursMinutesSeconds => None,
            Self::HoursMinutes => Some("h"),
            Self::MinutesSeconds => Some("min"),
        }
    }
}

/// Tells whether the last word of `name` is a number, as in `Viscosity at 25` and `T=25`.
pub fn ends_in_number(name: &str) -> bool {
    let last_word = name.trim_end().rsplit([' ', '@', '=']).next();
    last_word.is_some_and(|word| Look::of(word) == Look::Number)
}

/// Returns the plain number that `unit` starts with, as `450 nm`, `0.1 mm` and `10s deg` do.
/// The units `10^6/mL` and `1/s` have no such number.
pub fn leading_number(unit: &str) -> Option<&str> {
    let rest = unit.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let number = &unit[..unit.len() - rest.len()];
    let after_e = rest.strip_prefix(['e', 'E']).unwrap_or_default();
    let has_exponent = after_e.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c));
    if number.is_empty() || has_exponent {
        return None;
    }
    let symbol = rest.trim_start_matches([' ', '\'']);
    symbol.starts_with(|c: char| c.is_alphabetic() || "°%".contains(c)).then_some(number)
}

/// Returns the number in a factor that scales a column: `10^6` for `(x10^6)`, and `1000` for `×1000`.
pub fn scale_factor(text: &str) -> Option<&str> {
    let inside = without_brackets(text);
    let number = inside.trim_start_matches(['x', 'X', '×', '*', ' ']);
    let has_times_sign = number.len() < inside.len();
    let is_factor = is_power_of_ten(number) || has_times_sign && Look::of(number) == Look::Number;
    is_factor.then_some(number)
}

/// Tells whether `text` is written as `10^6` or `10⁻³` is.
fn is_power_of_ten(text: &str) -> bool {
    let Some(exponent) = text.strip_prefix("10") else { return false };
    let is_superscript = |c: char| c == '⁻' || c.is_numeric() && !c.is_ascii();
    let is_raised = exponent.starts_with('^') || exponent.starts_with(is_superscript);
    is_raised && exponent.chars().skip(1).all(|c| c.is_numeric() || c == '-')
}
