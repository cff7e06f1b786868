//! Names the option that would help, where a table is not laid out as it was read. Nothing here changes a result.

use super::Layout;
use super::column::Column;
use super::dialect::is_data;
use super::header::{Likeness, likeness};
use super::unit_span::unit_spans;
use super::unit_text::{has_index, is_everyday, unit_in};
use crate::error::excerpt;
use crate::table::Wells;
use crate::table::text::cell::{Reader, is_datum};
use crate::table::text::records::{Record, records};
use crate::table::text::source::line_ends;

/// The lines in which another header or the grid of a plate is looked for.
const SEARCHED_LINES: usize = 300;
/// The cells that show whether a column holds units.
const TELLING_CELLS: usize = 30;

/// The options that may make a table of a file for which the work was refused.
pub fn on_layout(layout: &Layout, reader: &Reader) -> Vec<String> {
    on_wells(layout, reader).or_else(|| on_skip(layout, reader)).into_iter().collect()
}

pub fn on_wells(layout: &Layout, reader: &Reader) -> Option<String> {
    let length = layout.text.split_inclusive('\n').take(SEARCHED_LINES).map(str::len).sum();
    let has_grid = !reader.settings.copies_rows && Wells::new(&layout.text[..length], reader.settings).is_ok();
    has_grid.then(|| "the file has the grid of a plate; `--wells` reads it with a row for each well".to_owned())
}

/// Points to another line that stands over numbers, and has a unit or a name that the work mentions.
pub fn on_skip(layout: &Layout, reader: &Reader) -> Option<String> {
    let separator = layout.dialect.separator;
    let wanted = reader.settings.names_in_header();
    let is_title = |cell: &str| {
        wanted.iter().any(|name| likeness(cell, name) > Likeness::None)
            || unit_spans(cell, reader.session)
                .first()
                .is_some_and(|unit_span| unit_span.is_sure && unit_span.range.start > 0)
    };
    let is_taken = |record: &Record| (layout.dialect.start..layout.data_start).contains(&record.span.start);
    let is_header = |record: &Record, next: &Record| {
        let row = record.row();
        is_data(next.row(), separator)
            && next.row().is_as_wide(row.filled())
            && row.filled() > 1
            && !row.all().any(|cell| is_datum(&cell))
            && row.all().any(|cell| is_title(&cell))
    };
    let lines: Vec<Record> = records(layout.text, 0, separator).take(SEARCHED_LINES).collect();
    let pair = lines.windows(2).find(|pair| !is_taken(&pair[0]) && is_header(&pair[0], &pair[1]))?;
    let above = line_ends(&layout.text[..pair[0].span.start]);
    Some(format!("if the header is on line {}, pass `--skip {above}`", above + 1))
}

/// Points to a column that has nothing but units, for a `column` that has no unit.
pub fn on_unit_column(column: &Column, layout: &Layout, reader: &Reader) -> Option<String> {
    let session = reader.session;
    let holds_units = |other: &usize| {
        let cells: Vec<_> = layout.cells(*other).filter(|cell| !reader.is_missing(cell)).take(TELLING_CELLS).collect();
        let is_unit = |cell: &str| !has_index(cell) && is_everyday(unit_in(cell, session), session);
        // Single letters are more often codes.
        cells.iter().any(|cell| cell.len() > 1) && cells.iter().all(|cell| is_unit(cell))
    };
    let neighbours = [Some(column.index + 1), column.index.checked_sub(1)].into_iter().flatten();
    let mut candidates = neighbours.filter(|other| *other < layout.width && !layout.is_numeric[*other]);
    let other = candidates.find(holds_units).filter(|_| layout.is_numeric[column.index])?;
    let title = excerpt(&layout.title(other));
    Some(format!("if `{title}` has its units, pass `--unit-column '{}={title}'`", excerpt(&column.name)))
}
