//! Refuses labels that the calculator could read as a unit, but that their writer meant otherwise.
//!
//! `sec.ms` is the format of a time, `umol/m2,sec` is one unit, and the `N` of a latitude is north. Read as they are
//! spelled, all three would give a wrong result without an error. Each refusal names `--unit`, which settles the matter.
//! A table that was split at the wrong delimiter is refused here too.

use super::Layout;
use super::column::{Column, UnitLocation};
use super::header::{bracket_groups, words};
use super::hints::quoted;
use super::unit_span::{UnitSpan, is_also_word};
use super::unit_text::{is_everyday, is_unit};
use super::vocabulary::{WordRole, dimension_of, dimensions_in_words};
use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::plan::route::fits;
use crate::table::text::cell::{Look, Reader, is_datum};
use crate::table::text::records::{Row, Separator, lines_before, records};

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
    Err(Error::ambiguous(message)
        .with_help(format!("pass the unit that is meant as `--unit {}`", quoted(&format!("{name}=UNIT")))))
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
    let help = format!(
        "write coordinates as degrees with a sign; if the letter is a unit, pass `--unit {}`",
        quoted(&format!("{name}=UNIT"))
    );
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

/// Tells whether two neighbouring cells of `row` may be the halves of a number such as `17,97`.
fn has_halves_of_number(row: Row) -> bool {
    let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
    let is_whole_part = |cell: &str| is_digits(cell.trim_start_matches([' ', '-']));
    (1..row.cells.len()).any(|index| is_whole_part(row.raw(index - 1)) && is_digits(row.raw(index)))
}

/// Refuses a table that seems to have no header only because its rows have more cells than the titles above them, if
/// decimal commas may have made those cells.
pub fn check_split_numbers(layout: &Layout, reader: &Reader) -> Result<(), Error> {
    let separator = layout.dialect.separator;
    if layout.header.is_some() || reader.settings.has_no_header || separator != Separator::Byte(b',') {
        return Ok(());
    }
    let Some(line) = lines_before(layout.text, layout.dialect.start).next() else { return Ok(()) };
    let Some(above) = records(line, 0, separator).next() else { return Ok(()) };
    let titles = above.row();
    let count = titles.cells.len();
    let is_comment = titles.is_marked_as_comment() && titles.raw(0).contains(' ');
    let is_prose = (1..count).all(|index| titles.raw(index).starts_with(' '));
    let are_titles = titles.filled() > 1 && !is_comment && !is_prose && !titles.all().any(|cell| is_datum(&cell));
    // Each number adds at most one cell.
    let is_split = |row: Row| (count + 1..=2 * count).contains(&row.cells.len()) && has_halves_of_number(row);
    let Some(first) = layout.rows.first().filter(|first| are_titles && is_split(first.row())) else { return Ok(()) };
    let message = format!("the first row has {} cells, and the titles above it {count}", first.cells.len());
    Err(Error::ambiguous(message)
        .with_help("a number with a decimal comma needs quotes; if that line is no header, pass `--no-header`"))
}

/// Tells whether `title` ends in `min`, and another column has the same name with an ending such as `max`.
pub fn is_minimum_of_series(title: &str, layout: &Layout) -> bool {
    let own = words(title);
    let Some((_, name)) = own.split_last().filter(|(last, _)| *last == "min") else { return false };
    let is_sibling = |other: Vec<String>| {
        other.split_last().is_some_and(|(last, start)| start == name && WordRole::BesideMinimum.has(last))
    };
    (0..layout.width).any(|index| is_sibling(words(&layout.title(index))))
}

/// Tells whether the `guess` at a unit in `title` takes a minimum for minutes, as in `temperature min`.
pub fn is_minimum(guess: &UnitSpan, title: &str, layout: &Layout, session: &Session) -> bool {
    let text = title[guess.range.clone()].to_lowercase();
    if !text.ends_with("min") {
        return false;
    }
    let named = dimensions_in_words(guess.name(title), session);
    let names_other_quantity = !named.is_empty() && !named.iter().any(|dimension| dimension.is("time"));
    text == "min" && names_other_quantity || is_minimum_of_series(title, layout)
}

/// Refuses to read a header such as `T (min)` as minutes, if it stands beside `T (max)`.
pub fn check_minimum(column: &Column, layout: &Layout) -> Result<(), Error> {
    let title = layout.title(column.index);
    let is_in_minutes = matches!(column.stated_unit(layout), Some(("min", UnitLocation::Header(_))));
    if !is_in_minutes || !is_minimum_of_series(&title, layout) {
        return Ok(());
    }
    let message = format!("the `min` of `{}` seems to be a minimum, by the columns beside it", excerpt(&title));
    let number = column.index + 1;
    Err(Error::ambiguous(message).with_help(format!("give the column's unit with `--unit '${number}=UNIT'`")))
}

/// Refuses to write a new unit over a name or a code in the row of units, such as `SA`, that is not the unit which
/// `--unit` gives. Such a word cannot stay either, since it may be that unit in an unknown spelling.
pub fn check_replaced_word(column: &Column, layout: &Layout, reader: &Reader) -> Result<(), Error> {
    let (Some(given), Some(units)) = (&column.given, &layout.units) else { return Ok(()) };
    let cell = units.row().get(column.index);
    let is_replaced = column.locations.iter().any(|location| matches!(location, UnitLocation::Row(_)));
    let is_name = cell.starts_with(char::is_uppercase) && cell.chars().all(char::is_alphabetic);
    if !is_replaced || !is_name || reader.is_missing(&cell) || may_mean(&cell, given, reader.session) {
        return Ok(());
    }
    let message = format!("the new unit would replace `{}`, which does not name {given}", excerpt(&cell));
    Err(Error::ambiguous(message).with_help("put the results in a new column with `--add`"))
}

/// Tells whether the text `written` may be meant as a unit of the same kind as the unit `given`.
pub fn may_mean(written: &str, given: &str, session: &Session) -> bool {
    let mut readings = [written.to_owned(), written.to_lowercase()].into_iter().chain(as_two_units(written));
    written.eq_ignore_ascii_case(given) || readings.any(|reading| fits(&reading, given, session))
}

/// Returns `m s-1` for `ms-1`, and likewise for the other units that are two units if a space was left out.
fn as_two_units(unit: &str) -> Option<String> {
    let power = ["ms", "Nm"].into_iter().find_map(|symbol| unit.strip_prefix(symbol))?;
    let is_negative = power.trim_start_matches(['^', '*', '(']).starts_with(['-', '−', '⁻']);
    is_negative.then(|| format!("{} {}", &unit[..1], &unit[1..]))
}

/// Refuses a `unit` such as `ms-1`, which may be one unit or two, where no target says which.
pub fn check_missing_space(name: &str, unit: &str) -> Result<(), Error> {
    let Some(spaced) = as_two_units(unit) else { return Ok(()) };
    let name = excerpt(name);
    let message = format!("`{}`, the unit of `{name}`, has two readings: it may mean `{spaced}`", excerpt(unit));
    let as_two = quoted(&format!("{name}={spaced}"));
    let as_one = quoted(&format!("{name}={unit}"));
    Err(Error::ambiguous(message).with_help(format!("pass `--unit {as_two}`, or `--unit {as_one}` for one unit")))
}
