//! Refuses labels that the calculator could read as a unit, but that their writer meant otherwise.
//!
//! `sec.ms` is the format of a time, `umol/m2,sec` is one unit, and the `N` of a latitude is north. Read as they are
//! spelled, all three would give a wrong result without an error. Each refusal names `--unit`, which settles the matter.
//! A table that was split at the wrong delimiter is refused here too.

use super::Layout;
use super::column::Column;
use super::header::bracket_groups;
use super::unit_span::{UnitSpan, is_also_word};
use super::unit_text::{is_everyday, is_unit};
use super::vocabulary::{WordRole, dimension_of, dimensions_in_words};
use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::text::cell::{Look, Reader};
use crate::table::text::records::Row;

/// This many cells are enough to show whether a column holds coordinates.
const SAMPLED_CELLS: usize = 30;

/// Tells whether `item`, which follows `unit` and a comma, is a unit too and not a remark such as `abs` or `min`.
fn continues_unit(item: &str, unit: &str, session: &Session) -> bool {
    // A lone letter may name a channel, as in `(mV, A)`. After a quotient, as in `W/m2,K`, it is another divisor.
    let may_be_channel = item.len() == 1 && !unit.contains('/');
    if may_be_channel || is_also_word(item) || !item.starts_with(char::is_alphabetic) {
        return false;
    }
    is_unit(item, session) && is_everyday(item, session)
}

/// Widens the `span` of a unit in the brackets of `title` over the units that follow it after commas. No part of
/// `[umol/m2,sec]` is then dropped when it is read, or left behind when it is rewritten.
pub fn with_unit_after_comma(mut span: UnitSpan, title: &str, session: &Session) -> UnitSpan {
    let is_in_brackets = bracket_groups(title).iter().any(|group| group.contains(&span.range.end));
    if !is_in_brackets {
        return span;
    }
    while let Some(unit) = &span.unit
        && let Some(rest) = title[span.range.end..].trim_start().strip_prefix(',')
    {
        let rest = rest.trim_start();
        let item = rest.split([',', ';', ')', ']', '）', '}']).next().unwrap_or_default().trim_end();
        if !continues_unit(item, unit, session) {
            break;
        }
        span.unit = Some(format!("{unit},{item}"));
        span.range.end = title.len() - rest.len() + item.len();
    }
    span
}

/// Tells whether `unit` multiplies two different units of one dimension, as `sec.ms` and `ft in` do.
fn is_product_of_like_units(unit: &str, session: &Session) -> bool {
    let Ok(unit) = session.unit_of(unit) else { return false };
    let [first, second] = unit.terms() else { return false };
    let is_product = !first.exponent.is_negative() && first.exponent == second.exponent;
    is_product && first.unit.dimension == second.unit.dimension && !first.unit.dimension.is_none()
}

/// Refuses the `unit` that a file states for the column `name`, if it is several units whose relation is unclear.
pub fn check_stated_unit(name: &str, unit: &str, session: &Session) -> Result<(), Error> {
    let fault = if unit.contains(',') && !session.is_code(unit) {
        "has a comma between two units"
    } else if is_product_of_like_units(unit, session) {
        "would be a product of two units of one dimension"
    } else {
        return Ok(());
    };
    let name = excerpt(name);
    let message = format!("`{}`, the unit of `{name}`, {fault}", excerpt(unit));
    Err(Error::ambiguous(message).with_help(format!("pass the unit that is meant as `--unit '{name}=UNIT'`")))
}

/// Tells whether `cell` is a number and a point of the compass, as `52.5 N` is.
fn has_compass_point(cell: &str) -> bool {
    cell.strip_suffix(['N', 'S', 'E', 'W']).is_some_and(|number| Look::of(number.trim_end()) == Look::Number)
}

/// Refuses a column of latitudes or longitudes, whose `N`, `S` and `W` would be read as newtons, siemens and watts.
pub fn check_compass_points(column: &Column, layout: &Layout, reader: &Reader) -> Result<(), Error> {
    if column.given.is_some() || !WordRole::Coordinate.is_in(&column.name) {
        return Ok(());
    }
    // The `Lat` of `Lat force` is short for lateral.
    let quantities = dimensions_in_words(&column.name, reader.session);
    let is_named = |unit: &str| dimension_of(unit, reader.session).is_some_and(|found| quantities.contains(&found));
    if ["N", "S", "W"].into_iter().any(is_named) {
        return Ok(());
    }
    let Some(cell) = layout.cells(column.index).take(SAMPLED_CELLS).find(|cell| has_compass_point(cell)) else {
        return Ok(());
    };
    let name = excerpt(&column.name);
    let message = format!("the letter of `{}` in `{name}` seems to be a point of the compass", excerpt(&cell));
    let help =
        format!("write coordinates as degrees with a sign; if the letter is a unit, pass `--unit '{name}=UNIT'`");
    Err(Error::ambiguous(message).with_help(help))
}

/// Tells whether `delimiter` stands between two numbers within a cell of `row` that has no quotes.
fn has_numbers_around(delimiter: char, row: Row) -> bool {
    let mut bare_cells = (0..row.cells.len()).map(|index| row.raw(index)).filter(|cell| !cell.contains('"'));
    bare_cells.any(|cell| {
        let is_between_numbers = |at: usize| {
            let follows_number = cell[..at].trim_end().ends_with(|c: char| c.is_ascii_digit());
            follows_number && Look::of(cell[at + 1..].trim_start()).is_value()
        };
        cell.match_indices(delimiter).any(|(at, _)| is_between_numbers(at))
    })
}

/// Refuses a guessed delimiter that leaves tabs or semicolons between the numbers of most rows. The rows have then
/// probably been split at their decimal commas.
pub fn check_separator(layout: &Layout, reader: &Reader) -> Result<(), Error> {
    if reader.settings.separator.is_some() || layout.width <= 1 {
        return Ok(());
    }
    let rows = &layout.rows[..layout.rows.len().min(SAMPLED_CELLS)];
    for (delimiter, plural, argument) in [('\t', "tabs", "tab"), (';', "semicolons", "';'")] {
        // A header that has no such delimiter shows that the cells hold lists.
        let has_clean_header = layout.header.as_ref().is_some_and(|header| {
            let line = &layout.text[header.span.clone()];
            !line.contains(delimiter) && !line.starts_with('#')
        });
        let suspects = rows.iter().filter(|record| has_numbers_around(delimiter, record.row())).count();
        if has_clean_header || 2 * suspects <= rows.len() {
            continue;
        }
        let guessed = char::from(layout.dialect.separator.byte());
        let message = format!("the rows seem to be split at `{guessed}`, but most have {plural} between numbers");
        let help = format!("pass `--delimiter {argument}` if {plural} separate the cells, or else name the delimiter");
        return Err(Error::ambiguous(message).with_help(help));
    }
    Ok(())
}
