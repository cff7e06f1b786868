//! The operations on the bits of whole numbers: and, or, xor and the shifts. The numbers have no fixed width, so a
//! negative number has infinitely many leading ones, as in two's complement.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

use super::{Context, Layout, Operand, Quantity, plain, whole_number};
use crate::error::{Error, Result};
use crate::limits;
use crate::number::{BitOperation, Number, Real};

const USER: &str = "each side of an operation on bits";

pub fn on_bits(context: &Context, left: &Operand, operation: BitOperation, right: &Operand) -> Result<Quantity> {
    let bare = |side: &Operand| Ok::<_, Error>(side.holding(Quantity::bare(plain(context, side, USER)?)));
    let whole = |number: &Number, side: &Operand| match number.value.as_rational() {
        Some(_) => whole_number(context, number, USER).map_err(|error| error.at(side.span)),
        // The low bits of an approximate number are unknown.
        None => Err(Error::domain(format!("{USER} must be an exact whole number")).at(side.span)),
    };
    let numbers = context.zip(&bare(left)?, &bare(right)?, |a, b| {
        let (a, b) = (whole(a, left)?, whole(b, right)?);
        let places = |most: usize| {
            let error = || Error::domain(format!("this shift must be by 0 to {most} places")).at(right.span);
            usize::try_from(&b).ok().filter(|places| *places <= most).ok_or_else(error)
        };
        let result: IBig = match operation {
            BitOperation::And => a & b,
            BitOperation::Or => a | b,
            BitOperation::Xor => a ^ b,
            BitOperation::Left => &a << places(limits::EXACT_BITS.saturating_sub(a.bit_len() + 1))?,
            BitOperation::Right => a >> places(limits::EXACT_BITS)?,
        };
        Ok(Real::from(RBig::from(result)).into())
    })?;
    Ok(Quantity { layout: Layout::Whole, ..Quantity::bare(numbers) })
}
