//! The water at the end of a hydrate's formula, which labels write in many ways: `CaSO4.0.5H2O`, `CaSO4·1/2H2O`,
//! `MgCl2 x 6H2O` and `MgSO4-7H2O`. Each is split here into its salt and its count of water.

use super::formula::PART_SEPARATORS;
use crate::error::{Error, Result, excerpt};

/// These signs join two parts of a formula only if a count of water follows.
const WATER_SEPARATORS: [char; 4] = ['x', '×', '-', '–'];

pub struct Hydrate<'t> {
    pub salt: &'t str,
    /// The count of water is a number such as `6` or `0.5`, or a fraction such as `1/2`.
    pub count: &'t str,
    /// This is set if a hyphen stands before the water. It could also be a minus, for water that is lost.
    pub has_hyphen: bool,
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// Splits `formula` if it ends in a count of water. It returns `None` for the plain `CuSO4.5H2O`, and for any other
/// formula that the reader of formulas takes as it stands.
pub fn split_hydrate(formula: &str) -> Result<Option<Hydrate<'_>>> {
    let Some(counted) = formula.strip_suffix("H2O").map(str::trim_end) else { return Ok(None) };
    let before_digits = counted.trim_end_matches(|c: char| is_digit(c) || matches!(c, '.' | '/' | '½'));
    let digits = &counted[before_digits.len()..];
    if !digits.ends_with(|c: char| is_digit(c) || c == '½') {
        return Ok(None);
    }
    let is_separator = |c: char| PART_SEPARATORS.contains(&c) || WATER_SEPARATORS.contains(&c);
    if let Some(salt) = before_digits.trim_end().strip_suffix(is_separator) {
        let has_hyphen = before_digits.trim_end().ends_with(['-', '–']);
        return Ok(Some(Hydrate { salt: salt.trim_end(), count: digits, has_hyphen }));
    }
    let Some((subscript, count)) = digits.split_once('.') else { return Ok(None) };
    // In `Na0.5.2H2O` the first dot is a decimal point, since nobody writes a count of 0 or 1. In `NaCl.2.5H2O`
    // it cannot be one.
    if !count.contains(['.', '/']) || matches!(subscript, "" | "0" | "1") {
        return Ok(None);
    }
    let salt = &counted[..before_digits.len() + subscript.len()];
    let is_sure = count.contains('/') || count.starts_with("0.") || count.ends_with(".5");
    if is_sure && !salt.contains('.') {
        return Ok(Some(Hydrate { salt, count, has_hyphen: false }));
    }
    Err(Error::ambiguous(format!("either dot in `{}` could start the water", excerpt(digits)))
        .with_help("write `·` or `*` before the count of water, as in `CdSO4·2.67H2O`"))
}
