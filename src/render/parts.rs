//! Writes a value over several units, as in `5 ft 10 in` or `1:30:00`. Each larger unit gets a whole number, and the
//! last unit gets what is left.

use crate::number::{Math, MathResult, Number, Real, Rounding};
use crate::quantity::Joints;
use crate::unit::Unit;

/// Converts the magnitude of `number` from the first of `units` to the last.
pub fn in_last_unit(number: &Number, units: &[Unit], math: &Math) -> MathResult<Number> {
    number.abs(math)?.scaled(&math.div(units[0].factor(), units[units.len() - 1].factor())?, math)
}

/// Splits `total`, which is in the last of `units`, into a whole count of each larger unit and what is left.
pub fn split(total: &Number, units: &[Unit], math: &Math) -> MathResult<(Vec<Real>, Number)> {
    let (mut rest, mut wholes) = (total.clone(), Vec::new());
    for unit in &units[..units.len() - 1] {
        let size = math.div(unit.factor(), units[units.len() - 1].factor())?;
        let whole = math.round(&math.div(&rest.value, &size)?, Rounding::Down)?;
        rest = rest.shifted(&math.mul(&whole, &size)?.negated(), math)?;
        wholes.push(whole);
    }
    Ok((wholes, rest))
}

/// Joins `numbers` into one text, each with the name of its unit. `names` may be empty, to print no units.
pub fn joined(negative: bool, numbers: &[String], names: &[String], joints: Joints) -> String {
    let two_digits = |number: &str| {
        let is_short = number.bytes().take_while(u8::is_ascii_digit).count() < 2;
        format!("{}{number}", if is_short { "0" } else { "" })
    };
    let mut text = String::with_capacity(48);
    text.extend(negative.then_some('-'));
    match (joints, numbers) {
        // An exponent or an uncertainty would not read back after a colon.
        (Joints::Colons, [hours, minutes, seconds]) if !numbers.concat().contains(['e', '(', '±']) => {
            text.extend([hours, ":", &two_digits(minutes), ":", &two_digits(seconds)]);
        }
        (Joints::Marks, [degrees, minutes, seconds]) if !seconds.contains('(') => {
            text.extend([degrees, "°", minutes, "'", seconds, "\""]);
        }
        _ => {
            for (index, number) in numbers.iter().enumerate() {
                text.extend([if index == 0 { "" } else { " " }, number]);
                text.extend(names.get(index).into_iter().flat_map(|name| [" ", name]));
            }
        }
    }
    text
}
