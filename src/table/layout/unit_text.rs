//! Whether some text in a table is a unit.

use super::header::without_brackets;
use crate::catalog::{Chemical, is_formula, readings};
use crate::session::{Session, Syntax};
use crate::table::text::cell::Look;
use crate::unit::counted_formula;

const LONGEST_UNIT: usize = 60;
const JOINING_WORDS: [&str; 7] = ["per", "sq", "cu", "square", "cubic", "squared", "water"];

/// The unit in a cell or in a header's brackets. Those of a code such as `[lb_av]` belong to it.
pub fn unit_in<'t>(text: &'t str, session: &Session) -> &'t str {
    let inside = without_brackets(text);
    let is_code = text.starts_with(['[', '{'])
        && session.is_code(text)
        && (session.syntax == Syntax::Ucum || text.starts_with('[') && !session.is_unit_text(inside));
    if is_code { text } else { unqualified(inside) }
}

/// Whether `text` is a unit as it is spelled, with only such prefixes as people put on it.
pub fn is_customary(text: &str, session: &Session) -> bool {
    let is_everyday = |spelling: &str| session.inspect("", |walker| walker.names.has_customary_prefix(spelling));
    session
        .unit_of(text)
        .is_ok_and(|unit| unit.terms().iter().all(|term| term.unit.prefix.is_one() || is_everyday(&term.unit.spelling)))
}

/// Whether `text` is a unit as it is spelled, and made of everyday ones.
pub fn is_everyday(text: &str, session: &Session) -> bool {
    session.unit_of(text).is_ok_and(|unit| session.inspect("", |walker| walker.names.is_everyday_unit(&unit)))
}

/// Whether a word of `unit` ends in what is more often an index than a power, as `A260`, `D2` and `N2` do.
pub fn has_index(unit: &str) -> bool {
    let ends_in_index = |word: &str| {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.len() < word.len() && stem.ends_with(char::is_uppercase)
    };
    unit.split([' ', '/', '*']).any(ends_in_index)
}

/// Whether `text` is a unit, perhaps of something counted. A number is none.
pub fn is_unit(text: &str, session: &Session) -> bool {
    if session.syntax == Syntax::Ucum || text.contains(['[', '{']) && session.is_code(text) {
        return Look::of(text) != Look::Number && session.is_code(text);
    }
    let is_counted = || {
        let counted = text.split_once('/').and_then(|(above, _)| above.split_whitespace().next_back());
        counted.is_some_and(readings::is_counted_thing) && session.prepare_unit(text).is_ok()
    };
    // Many a word can be cut up into units: `Freq` is `Fr eq`.
    let is_plain_word = |word: &str| {
        let is_unit = || {
            session.unit_of(word).is_ok()
                || session.has_one_word_rival(word)
                || JOINING_WORDS.contains(&&*word.to_lowercase())
        };
        word == "mass"
            || word.len() > 3
                && word.chars().skip(1).all(char::is_lowercase)
                && !is_unit()
                && session.unit_of(text).is_err()
    };
    // `A260` is no power, though `x10^3` and `10E12` are.
    let is_indexed = |word: &str| {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        word.len() > stem.len() + 1 && stem.starts_with(char::is_alphabetic) && !stem.ends_with(['x', 'X'])
    };
    let has_long_index = text.split(|c: char| !c.is_alphanumeric()).any(is_indexed);
    (1..=LONGEST_UNIT).contains(&text.len())
        && !has_long_index
        && !text.contains([',', ';', '=', '<', '>'])
        && text.contains(|c: char| c.is_alphabetic() || "%‰°℃℉#^\"'".contains(c))
        && Look::of(text.trim_start_matches(['x', 'X'])) != Look::Number
        && (session.is_unit_text(text) && !text.split(|c: char| !c.is_alphabetic()).any(is_plain_word) || is_counted())
}

/// `V vs. SCE` without what it says of the thing measured. A substance, as in `mg/L as N`, is part of the unit.
pub fn unqualified(text: &str) -> &str {
    const QUALIFIERS: [&str; 25] = [
        "DC", "AC", "dc", "ac", "vs", "vs.", "as", "at", "@", "above", "below", "from", "asl", "a.s.l.", "agl", "bgl",
        "bgs", "amsl", "msl", "dry", "wet", "dw", "rms", "abs", "sat",
    ];
    let is_substance = |name: &str| Chemical::named(name).is_some_and(|own| !own.formula.is_empty());
    let is_qualified = |at: &usize| {
        let mut words = text[at + 1..].split(' ');
        words.next().is_some_and(|word| {
            QUALIFIERS.iter().any(|own| *own == word || own.len() > 2 && own.eq_ignore_ascii_case(word))
                && !(word == "as"
                    && words
                        .next()
                        .is_some_and(|next| is_formula(counted_formula(next)) || is_substance(&text[at + 4..])))
        })
    };
    text[..text.match_indices(' ').map(|(at, _)| at).find(is_qualified).unwrap_or(text.len())].trim_end()
}

/// Whether `text`, which may be any word of a name, is a unit as people write one: not `T2m`, `PM10` or `mass`.
pub fn is_evident_unit(text: &str, session: &Session) -> bool {
    let is_word = |word: &str| {
        let stem = word.trim_end_matches(['1', '2', '3', '4']).trim_end_matches(['^', '-']);
        let is_one_unit = || session.unit_of(stem).is_ok() || session.has_one_word_rival(stem);
        word.len() <= stem.len() + 3
            && !stem.contains(|c: char| c.is_ascii_digit())
            && (stem.is_empty() || JOINING_WORDS.contains(&stem) || is_one_unit())
    };
    is_unit(text, session)
        && (text.contains('/') && !text.contains(' ') || text.split([' ', '/', '*', '.', '·']).all(is_word))
}

/// The unit that counts the first part of a clock such as `mm:ss`. Three parts need none.
pub fn clock_unit(text: &str) -> Option<Option<String>> {
    match &*text.to_lowercase() {
        "hh:mm:ss" | "h:mm:ss" | "h:m:s" | "h:min:s" | "hh:mm:ss.sss" => Some(None),
        "hh:mm" | "h:mm" | "h:min" | "hr:min" => Some(Some("h".to_owned())),
        "mm:ss" | "m:ss" | "min:s" | "min:sec" => Some(Some("min".to_owned())),
        _ => None,
    }
}

pub fn ends_in_number(name: &str) -> bool {
    name.trim_end().rsplit([' ', '@', '=']).next().is_some_and(|word| Look::of(word) == Look::Number)
}

/// The plain number that `unit` starts with, as `450 nm`, `0.1 mm` and `10s deg` do. `10^6/mL` and `1/s` have none.
pub fn leading_number(unit: &str) -> Option<&str> {
    let rest = unit.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_exponent =
        rest.starts_with(['e', 'E']) && rest[1..].starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c));
    let is_before_unit =
        rest.trim_start_matches([' ', '\'']).starts_with(|c: char| c.is_alphabetic() || "°%".contains(c));
    Some(&unit[..unit.len() - rest.len()]).filter(|number| !number.is_empty() && is_before_unit && !is_exponent)
}

/// `x10^6` as `10^6`, if `text` is such a factor.
pub fn scale_factor(text: &str) -> Option<&str> {
    let number = without_brackets(text).trim_start_matches(['x', 'X', '×', '*', ' ']);
    let is_marked = number.len() < without_brackets(text).len();
    let is_power = number.strip_prefix("10").is_some_and(|rest| {
        rest.starts_with(|c: char| c == '^' || c == '⁻' || c.is_numeric() && !c.is_ascii())
            && rest.chars().skip(1).all(|c| c.is_numeric() || c == '-')
    });
    (is_power || is_marked && Look::of(number) == Look::Number).then_some(number)
}
