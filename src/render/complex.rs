//! Writes a complex number in Cartesian or polar form. Brackets and spaces are added wherever the text would otherwise
//! be read back as another value.

use super::number::Written;
use crate::error::Result;
use crate::number::{Math, Number};

type Write<'a> = &'a dyn Fn(&Number) -> Result<Written>;

/// Returns the text of `written`, in brackets if it has a `±`.
fn closed(written: Written) -> String {
    if written.is_open { format!("({})", written.text) } else { written.text }
}

/// Writes a number such as `3 - 4i`. A part that is zero is left out.
pub fn cartesian([re, im]: [&Number; 2], write: Write, math: &Math) -> Result<Written> {
    if im.is_nothing() {
        return write(re);
    }
    let size = closed(write(&if im.value.is_negative() { im.negated(math)? } else { im.clone() })?);
    // A space goes before the `i` where `3/4i` would be read as 3 over `4i`, or the exponent of `(4.0 ± 0.1)e-6` would
    // run into the letter.
    let gap = if size.contains('/') || size.starts_with('(') && !size.ends_with(')') { " " } else { "" };
    Ok(match (re.is_nothing(), im.value.is_negative()) {
        (true, is_negative) => format!("{}{size}{gap}i", if is_negative { "-" } else { "" }).into(),
        (false, is_negative) => {
            let text = format!("{} {} {size}{gap}i", closed(write(re)?), if is_negative { '-' } else { '+' });
            Written { is_open: true, ..text.into() }
        }
    })
}

/// Writes a number such as `230 V ∠ 60 deg`.
pub fn polar([magnitude, angle]: [&Number; 2], unit: &str, write: Write) -> Result<String> {
    // A fraction gets brackets, since `1/2 ∠ 30 deg` would be read as 1 over `2 ∠ 30 deg`.
    let magnitude = write(magnitude)?;
    let magnitude = closed(Written { is_open: magnitude.is_open || magnitude.text.contains('/'), ..magnitude });
    Ok(format!("{} ∠ {}", Written::from(magnitude).with_unit(unit), write(angle)?.with_unit("deg")))
}
