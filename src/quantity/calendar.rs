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

/// Counts the whole steps of `step_months` from `start` towards `end`. Returns that count, which is negative if `end`
/// is earlier, with the moment that it leads to and the moment one step further.
fn whole_steps(start: &ZonedDateTime, end: &ZonedDateTime, step_months: i64) -> Option<(i64, [ZonedDateTime; 2])> {
    let after = |steps: i64| {
        let months = Span::new().try_months(steps * step_months).ok()?;
        start.checked_add(months).ok()
    };
    let direction = if end < start { -1 } else { 1 };
    let is_reached = |moment: ZonedDateTime| if direction > 0 { moment <= *end } else { moment >= *end };
    let years = i64::from(end.year()) - i64::from(start.year());
    let months = years * 12 + i64::from(end.month() - start.month());

    // This count ignores the day of the month, so it may be one too many.
    let mut steps = months / step_months;
    if !after(steps).is_some_and(is_reached) {
        steps -= direction;
    }
    Some((steps, [after(steps)?, after(steps + direction)?]))
}

/// Adds a note if the calendar's `count` differs from the elapsed time `value` in months or years of average length.
fn note_elapsed_time(context: &Context, value: &Operand, count: &Quantity) -> Result<()> {
    let Some(elapsed) = express(context, value, &count.unit)? else { return Ok(()) };
    let Some((elapsed, counted)) = elapsed.certain_scalar().zip(count.certain_scalar()) else { return Ok(()) };
    if context.math.compare(elapsed, counted)?.is_ne() {
        let elapsed = context.math.float(elapsed)?;
        context.note(format!(
            "this is counted by the calendar; the elapsed time is {elapsed:.4} {} of average length",
            count.unit
        ));
    }
    Ok(())
}

/// Returns the calendar's count of months or years, if `value` is a difference of two dates and `units` include a month
/// or a year. That is the count which leads from the one date to the other when it is added. Returns `None` in any
/// other case.
pub fn by_calendar(context: &Context, value: &Operand, units: &[Operand]) -> Result<Option<Quantity>> {
    let math = context.math;
    let Some(History::Since(start)) = value.unit.single().and_then(|named| named.history.as_deref()) else {
        return Ok(None);
    };
    let smallest = units.iter().enumerate().rev().find_map(|(index, unit)| Some((index, months_in(unit)?)));
    let Some((index, step_months)) = smallest else { return Ok(None) };
    let end = value.certain_scalar().and_then(|_| start.checked_add(duration(context, value).ok()?).ok());
    let Some(end) = end else { return Ok(None) };
    let Some((whole, [last, next])) = whole_steps(start, &end, step_months) else { return Ok(None) };

    // If smaller units follow, they turn the rest back into a time by the average length, so it is divided by that.
    let unit = &units[index].unit;
    let rest = seconds(context, end.duration_since(&last))?;
    let is_last_unit = index + 1 == units.len();
    let step_length =
        if is_last_unit { seconds(context, next.duration_since(&last))?.abs() } else { unit.factor().clone() };
    let share = math.div(&rest, &step_length)?;
    if math.compare(&share.abs(), &Real::ONE)?.is_ge() {
        let error = Error::ambiguous(
            "the time left after whole calendar months or years is longer than an \
             average one, so this list of units would mislead",
        );
        return Err(error.with_help("convert to one unit"));
    }
    let count = Quantity::measured(math.add(&Real::from(whole), &share)?, unit.clone());
    note_elapsed_time(context, value, &count)?;
    Ok(Some(count))
}
