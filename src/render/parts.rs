//! A value over several units: `5 ft 10 in`, `1:30:00`.

use crate::number::{Math, MathResult, Number, Real, Rounding};
use crate::quantity::Joints;
use crate::unit::Unit;

/// The size of `number`, which is in the first of `units`, in the last.
pub fn in_last_unit(number: &Number, units: &[Unit], math: &Math) -> MathResult<Number> {
    number.abs(math)?.scaled(&math.div(units[0].factor(), units[units.len() - 1].factor())?, math)
}

/// How many of each larger unit are in `total` of the last, and what is left.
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

/// `numbers` with the `names` of their units, of which there may be none.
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
