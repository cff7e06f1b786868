//! Finds the rows between a header and its data: a row of units, a second row of titles, a ruled line, or remarks.
//!
//! Each row under the header is judged by the cells that it has in the columns of numbers. A row of mere words counts
//! as data with bad cells, unless a row of units or a ruled line shows that the head goes on that far.

use std::borrow::Cow;

use super::dialect::{MOST_HEAD_ROWS, is_data};
use super::sample::numeric_columns;
use super::unit_column::names_units;
use super::unit_span::span_in_lower_title;
use super::unit_text::{is_customary, is_unit, unit_in};
use super::{Layout, starts_with_factor};
use crate::input::is_not_available;
use crate::session::Session;
use crate::table::text::cell::{Look, Reader, is_datum};
use crate::table::text::records::{Record, Row, Separator};

/// A row of units may have this many other words for each unit, since instruments write many units that are unknown
/// here, and words such as `ratio` where there is no unit.
const MOST_WORDS_PER_UNIT: usize = 4;

/// The rows between a header and its data.
pub struct HeadRows<'a> {
    pub records: Vec<Record<'a>>,
    /// The index of the row of units in `records`.
    pub unit_row: Option<usize>,
    /// Whether the first record is a second row of titles.
    pub has_lower_titles: bool,
}

/// What a row under the header is, judged by its cells in the columns of numbers.
#[derive(Clone, Copy, PartialEq)]
enum RowKind {
    Units,
    /// The row has words over several columns of numbers, or it has a word and an empty first cell.
    Titles,
    /// The row has one word where a number belongs.
    Word,
    /// The row draws a line, or gives the formats of the columns.
    Decoration,
    Data,
}

impl<'a> HeadRows<'a> {
    /// Finds the head rows at the start of `layout.rows`.
    pub fn find(layout: &Layout<'a>, reader: &Reader) -> Self {
        let rows = &layout.rows;
        let is_numeric = columns_of_numbers(layout, reader);
        let mut head = Self { records: Vec::new(), unit_row: None, has_lower_titles: false };
        // Rows of words join the head on trial. They stay only if a later row is surely part of the head.
        let mut sure_rows = 0;
        for (index, record) in rows.iter().take(MOST_HEAD_ROWS).enumerate() {
            let record = split_as_head(record, layout);
            let row = record.row();
            // In a table without any number, a row of dashes may be a row of missing values.
            let is_decoration = is_decoration(row) && (rows.len() == 1 || rows.iter().any(has_number));
            let kind = if is_decoration { RowKind::Decoration } else { kind_of(row, &is_numeric, reader) };

            let lacks_units = head.unit_row.is_none();
            if kind == RowKind::Data || !is_decoration && lacks_units && has_value_under_unit(row, layout, reader) {
                break;
            }
            let is_aligned = layout.dialect.separator != Separator::Spaces || record.cells.len() == layout.width;
            if kind == RowKind::Units && lacks_units && is_aligned {
                head.unit_row = Some(index);
            }
            let continues_header = index == 0 && !row.is_marked_as_comment() && !record.follows_blank;
            let is_lower_titles = kind == RowKind::Titles && continues_header;
            head.has_lower_titles |= is_lower_titles;
            if head.unit_row.is_some() || is_decoration || is_lower_titles {
                sure_rows = index + 1;
            }
            head.records.push(record);
        }
        head.records.truncate(sure_rows);
        head
    }
}

fn has_number(record: &Record) -> bool {
    record.row().all().any(|cell| Look::of(&cell) == Look::Number)
}

/// Tells for each column whether it holds numbers, judged by the rows from the first number on. The row right under
/// the header never counts, since it is the likeliest row of units.
fn columns_of_numbers(layout: &Layout, reader: &Reader) -> Vec<bool> {
    let rows = &layout.rows;
    // A table without data does not show which columns have numbers. If its one row is all units, every column counts.
    let is_blank_or_unit = |cell: Cow<str>| {
        cell.is_empty() || !reader.is_missing(&cell) && is_unit(unit_in(&cell, reader.session), reader.session)
    };
    if let [only] = &rows[..]
        && only.row().all().all(is_blank_or_unit)
    {
        return vec![true; layout.width];
    }
    let first_with_number = rows.iter().take(MOST_HEAD_ROWS).position(has_number).unwrap_or(0);
    let start = first_with_number.max(1).min(rows.len());
    numeric_columns(&rows[start..], layout.width, reader)
}

/// Splits `record` into cells as a head row. Where spaces align the columns, a row of units has gaps, so each of its
/// words is placed under the header that it lines up with.
fn split_as_head<'a>(record: &Record<'a>, layout: &Layout<'a>) -> Record<'a> {
    let record = record.as_head(layout.dialect.separator, layout.width);
    let has_gaps = layout.dialect.separator == Separator::Spaces && record.cells.len() < layout.width;
    if has_gaps
        && let Some(header) = &layout.header
        && let Some(placed) = record.placed_under(header)
        && !is_data(placed.row(), Separator::Spaces)
    {
        return placed;
    }
    record
}

/// Tells whether `row` only draws a line, or gives the widths and types of the columns as `5s 8n` does.
fn is_decoration(row: Row) -> bool {
    let is_line = |cell: Cow<str>| cell.len() > 2 && cell.chars().all(|c| "-=_+:*".contains(c));
    if row.all().filter(|cell| !cell.is_empty()).all(is_line) {
        return true;
    }
    let is_format =
        |cell: Cow<str>| cell.strip_suffix(['s', 'n', 'd']).is_some_and(|width| width.parse::<u8>().is_ok());
    row.cells.len() > 1 && row.all().all(is_format)
}

/// Tells whether `row` has `NA` or a number under a header that has a unit already. That cell is a value, though `NA`
/// and `1` could be read as units.
fn has_value_under_unit(row: Row, layout: &Layout, reader: &Reader) -> bool {
    (0..layout.width).any(|index| {
        let cell = row.get(index);
        let is_value = is_not_available(&cell) || Look::of(&cell) == Look::Number;
        is_value && layout.has_unit_in_title(index, reader)
    })
}

/// Judges `row` by counting the units and the other words that it has in the columns of numbers.
fn kind_of(row: Row, is_numeric: &[bool], reader: &Reader) -> RowKind {
    let mut units = 0;
    let mut factors = 0;
    let mut words = 0;
    for (cell, &is_numeric) in row.all().zip(is_numeric) {
        let inside = unit_in(&cell, reader.session);
        match Look::of(&cell) {
            // A row of units may have such a factor for a column of plain numbers.
            Look::Number if matches!(inside, "1" | "1e-3" | "1e-6" | "0.001") => factors += 1,
            // Any other plain number, such as `2.5`, shows that the data have begun.
            Look::Number => return RowKind::Data,
            // A `Value` only starts as a number does: `5 mg`, `<3` or `12:30`. It shows data in a column of numbers,
            // unless it is a unit such as `1/s`. In other columns only a datum does, which is a date, a time or a price.
            Look::Value if !starts_with_factor(inside) && (is_numeric || is_datum(&cell)) => return RowKind::Data,
            _ if !is_numeric || reader.is_missing(&cell) => {}
            _ if is_convincing_unit(inside, reader.session) => units += 1,
            _ if span_in_lower_title(&cell, reader.session).is_some() => units += 1,
            _ => words += 1,
        }
    }
    // A row with more cells such as `1` than units is more likely data that happen to be 1.
    let has_enough_units = units > 0 && units >= factors && words <= MOST_WORDS_PER_UNIT * units;
    if has_enough_units {
        return RowKind::Units;
    }
    // Outside a row of units, what looked like a factor is an ordinary number.
    let has_numbers = factors > 0;
    if words == 0 || has_numbers {
        return RowKind::Data;
    }
    if words > 1 || row.get(0).is_empty() { RowKind::Titles } else { RowKind::Word }
}

/// Tells whether `text` is a unit, and is not so by chance. Almost any letter is a unit in one letter case or the
/// other, so a lone letter must be spelled exactly, and two lone letters do not count.
fn is_convincing_unit(text: &str, session: &Session) -> bool {
    let is_distinctive = match text.len() {
        0 => false,
        1 => session.unit_of(text).is_ok(),
        2 | 3 => !text.contains(' '),
        _ => true,
    };
    is_distinctive && is_unit(text, session)
}

/// Tells whether `row`, which stands above the header, has nothing but the units that the header lacks.
pub fn has_missing_units(row: Row, layout: &Layout, reader: &Reader) -> bool {
    if layout.width <= 1 || row.all().any(|cell| Look::of(&cell) == Look::Number) {
        return false;
    }
    // The row may start with a caption such as `Units`.
    let first = usize::from(names_units(&row.get(0)));
    let mut filled = (first..layout.width).filter(|index| !reader.is_missing(&row.get(*index))).peekable();
    let is_missing_unit = |index: usize| {
        let needs_unit = layout.is_numeric[index] && !layout.has_unit_in_title(index, reader);
        needs_unit && is_customary(unit_in(&row.get(index), reader.session), reader.session)
    };
    filled.peek().is_some() && filled.all(is_missing_unit)
}
