//! A complex number as text that reads back.

use super::number::Written;
use crate::error::Result;
use crate::number::{Math, Number};

type Write<'a> = &'a dyn Fn(&Number) -> Result<Written>;

/// In brackets, if it has a `±`.
fn closed(written: Written) -> String {
    if written.is_open { format!("({})", written.text) } else { written.text }
}

/// `3 - 4i`, without a part that is zero.
pub fn cartesian([re, im]: [&Number; 2], write: Write, math: &Math) -> Result<Written> {
    if im.is_nothing() {
        return write(re);
    }
    let size = closed(write(&if im.value.is_negative() { im.negated(math)? } else { im.clone() })?);
    // `3/4i` would be 3 over `4i`, and the exponent of `(4.0 ± 0.1)e-6` would run into the letter.
    let gap = if size.contains('/') || size.starts_with('(') && !size.ends_with(')') { " " } else { "" };
    Ok(match (re.is_nothing(), im.value.is_negative()) {
        (true, is_negative) => format!("{}{size}{gap}i", if is_negative { "-" } else { "" }).into(),
        (false, is_negative) => {
            let text = format!("{} {} {size}{gap}i", closed(write(re)?), if is_negative { '-' } else { '+' });
            Written { is_open: true, ..text.into() }
        }
    })
}

/// `230 V ∠ 60 deg`.
pub fn polar([magnitude, angle]: [&Number; 2], unit: &str, write: Write) -> Result<String> {
    // `1/2 ∠ 30 deg` would be 1 over a phasor.
    let magnitude = write(magnitude)?;
    let magnitude = closed(Written { is_open: magnitude.is_open || magnitude.text.contains('/'), ..magnitude });
    Ok(format!("{} ∠ {}", Written::from(magnitude).with_unit(unit), write(angle)?.with_unit("deg")))
}
