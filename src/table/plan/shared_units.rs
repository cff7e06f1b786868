//! Checks that a column of units is used only for the numbers that it is about.
//!
//! A cell of units may be about several numbers in its row. It is rewritten only if all of them are converted.

use super::Plan;
use crate::error::{Error, excerpt};
use crate::table::layout::Layout;
use crate::table::layout::column::Column;
use crate::table::layout::hints::{lacks_unit, quoted};
use crate::table::layout::unit_column::{is_named_after, named_after, owner_of};
use crate::table::text::cell::Reader;

/// A message lists at most this many columns.
const MOST_LISTED: usize = 10;

/// Refuses to give the column at `index` the column of `units`, if that is named after another column. It may be
/// shared with that other column, unless the column at `index` has one of its own.
pub fn check_owner(index: usize, units: usize, layout: &Layout, reader: &Reader) -> Result<(), Error> {
    let Some(owner) = owner_of(units, layout).filter(|_| !is_named_after(units, index, layout)) else { return Ok(()) };
    let own = named_after(index, layout);
    let is_shared = Column::new(layout, owner, reader).unit_column() == Some(units);
    if is_shared && own.is_none() {
        return Ok(());
    }
    let title = |index: usize| excerpt(&layout.title(index));
    let name = title(index);
    let owner = title(owner);
    let units = title(units);
    let help = match own {
        Some(own) => format!("pass `--unit-column {}`", quoted(&format!("{name}={}", title(own)))),
        None => {
            format!("if it has the units of both, pass `--unit-column {}` too", quoted(&format!("{owner}={units}")))
        }
    };
    Err(Error::ambiguous(format!("by its name, `{units}` has the units of `{owner}`, not of `{name}`")).with_help(help))
}

/// Returns the headers of the columns of numbers that have no unit and are not converted.
fn left_without_unit(plan: &Plan, units: usize, layout: &Layout, reader: &Reader) -> Vec<String> {
    let others = (1..layout.width).filter(|index| *index != units && !plan.converts(*index));
    let without_unit = others.filter(|index| lacks_unit(*index, layout, reader));
    without_unit.take(MOST_LISTED).map(|index| excerpt(&layout.title(index))).collect()
}

/// Refuses to rewrite the column of `units` if it is named after one of the columns that are `left`, as the clinical
/// `RRLTU` is after `ARRLT`, and not after the column `name` that is converted.
fn check_named_after_left(name: &str, units: &str, left: &[String]) -> Result<(), Error> {
    let Some(stem) = units.strip_suffix('U').filter(|stem| stem.len() > 3 && !name.contains(stem)) else {
        return Ok(());
    };
    let Some(owner) = left.iter().find(|title| title.contains(stem)) else { return Ok(()) };
    let message = format!("the column `{units}` would be rewritten, but by its name it gives the unit of `{owner}`");
    let argument = quoted(&format!("{owner}={units}"));
    let help = format!("pass `--unit-column {argument}` and convert that too, or make a new column with `--add`");
    Err(Error::ambiguous(message).with_help(help))
}

/// Refuses to rewrite a column of units that may be about numbers which are not converted. If a header or an option
/// says which column it is about, those numbers only get a note.
pub fn check_neighbours(plan: &Plan, layout: &Layout, reader: &mut Reader) -> Result<(), Error> {
    let columns = || plan.converted.iter().map(|converted| &converted.column);
    let with_units = || columns().filter_map(|column| Some((column, column.unit_column()?)));
    let is_unsettled = |units: usize| {
        let settles = |column: &Column| column.unit(layout).is_some() || column.is_given_unit_column(layout, reader);
        let is_settled = with_units().any(|(column, its_units)| its_units == units && settles(column));
        !is_settled && layout.unit_columns().is_for_whole_row(units, layout)
    };
    let unsettled = with_units().find(|(_, units)| is_unsettled(*units));
    let Some((column, units)) = unsettled.or_else(|| with_units().next()) else { return Ok(()) };
    let names = left_without_unit(plan, units, layout, reader);
    let Some(first) = names.first() else { return Ok(()) };
    let all = names.join("`, `");
    let units = excerpt(&layout.title(units));
    check_named_after_left(&column.name, &units, &names)?;
    if unsettled.is_none() {
        reader.report.say(format!(
            "not converted: `{all}`; if the column `{units}` gives the unit of such a \
             column too, pass `--unit-column {}`",
            quoted(&format!("{first}={units}"))
        ));
        return Ok(());
    }
    let name = excerpt(&column.name);
    let message = format!("the column `{units}` would be rewritten, but may give the unit of `{all}` too");
    let help = format!(
        "pass `--unit-column {}` for each such column; if there is none, pass `--unit-column {}`",
        quoted(&format!("{first}={units}")),
        quoted(&format!("{name}={units}"))
    );
    Err(Error::ambiguous(message).with_help(help))
}
