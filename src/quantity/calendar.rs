//! Counts the months and years between two dates by the calendar. Months differ in length, so dividing the elapsed time
//! by an average month would give a count that people do not expect.

use jiff::{Span, ZonedDateTime};

use super::date::{duration, seconds};
use super::{Context, Operand, Quantity, express};
use crate::error::{Error, Result};
use crate::number::Real;
use crate::unit::History;

fn months_in(unit: &Operand) -> Option<i64> {
    let named = unit.unit.single().filter(|named| named.prefix.is_one())?;
    [("month", 1), ("yr", 12), ("decade", 120), ("century", 1200)]
        .into_iter()
        .find(|(symbol, _)| **symbol == *named.symbol)
        .map(|(_, months)| months)
}

/// Returns the calendar's count of months or years, if `value` is a difference of two dates and `units` include a month
/// or a year. That is the count which leads from the one date to the other when it is added. Returns `None` in any
/// other case.
pub fn by_calendar(context: &Context, value: &Operand, units: &[Operand]) -> Result<Option<Quantity>> {
    let Some(History::Since(start)) = value.unit.single().and_then(|named| named.history.as_deref()) else {
        return Ok(None);
    };
    let Some((index, step)) = units.iter().enumerate().rev().find_map(|(index, unit)| Some((index, months_in(unit)?)))
    else {
        return Ok(None);
    };
    let end = value.certain_scalar().and_then(|_| start.checked_add(duration(context, value).ok()?).ok());
    let Some((end, math)) = end.map(|end| (end, context.math)) else { return Ok(None) };

    let after = |steps: i64| Span::new().try_months(steps * step).and_then(|months| start.checked_add(months)).ok();
    let sign = if end < *start { -1 } else { 1 };
    let is_reached = |moment: ZonedDateTime| if sign > 0 { moment <= end } else { moment >= end };
    let months = (i64::from(end.year()) - i64::from(start.year())) * 12 + i64::from(end.month() - start.month());
    let whole = if after(months / step).is_some_and(is_reached) { months / step } else { months / step - sign };
    let Some((last, next)) = after(whole).zip(after(whole + sign)) else { return Ok(None) };
    let (rest, size) = (seconds(context, end.duration_since(&last))?, units[index].unit.factor());
    let share = match index + 1 == units.len() {
        true => math.div(&rest, &seconds(context, next.duration_since(&last))?.abs())?,
        false => math.div(&rest, size)?,
    };
    if math.compare(&share.abs(), &Real::ONE)?.is_ge() {
        let error =
            Error::ambiguous("the rest is longer than an average month or year, so it cannot be written beside them");
        return Err(error.with_help("convert to one unit"));
    }
    let count = Quantity::measured(math.add(&Real::from(whole), &share)?, units[index].unit.clone());
    let elapsed = express(context, value, &count.unit)?.and_then(|elapsed| elapsed.certain_scalar().cloned());
    if let Some((elapsed, own)) = elapsed.zip(count.certain_scalar())
        && math.compare(&elapsed, own)?.is_ne()
    {
        context.note(format!(
            "this goes by the calendar; the elapsed time is {:.4} {} of average length",
            math.float(&elapsed)?,
            count.unit
        ));
    }
    Ok(Some(count))
}
