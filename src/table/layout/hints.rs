//! Suggests the option that may help when a table seems to have been read in the wrong way.
//!
//! Each function returns a line of help for an error or a note. Nothing here changes a result, so a guess is harmless.

use super::Layout;
use super::column::Column;
use super::dialect::is_data;
use super::header::{Likeness, likeness};
use super::unit_column::{named_after, owner_of};
use super::unit_span::unit_spans;
use super::unit_text::{has_index, is_everyday, unit_in};
use super::vocabulary::WordRole;
use crate::ErrorKind;
use crate::error::{Error, excerpt};
use crate::table::Wells;
use crate::table::text::cell::{Look, Reader, is_datum};
use crate::table::text::records::{Record, Row, Separator, records};
use crate::table::text::source::line_ends;

/// Another header, or the grid of a plate, is looked for in this many lines.
const SEARCHED_LINES: usize = 300;
/// This many cells are enough to show whether a column holds units.
const SAMPLED_CELLS: usize = 30;

/// Quotes the `argument` of a suggested option so that a shell takes it, even if it has a quote as `V'O2` does.
pub fn quoted(argument: &str) -> String {
    format!("'{}'", argument.replace('\'', r"'\''"))
}

/// Suggests `--wells` or `--skip` for a file on which the work was refused.
pub fn on_layout(layout: &Layout, reader: &Reader) -> Vec<String> {
    on_wells(layout, reader).or_else(|| on_skip(layout, reader)).into_iter().collect()
}

/// Suggests `--wells` if the file has the grid of a microplate.
pub fn on_wells(layout: &Layout, reader: &Reader) -> Option<String> {
    let length = layout.text.split_inclusive('\n').take(SEARCHED_LINES).map(str::len).sum();
    let has_grid = !reader.settings.copies_rows && Wells::new(&layout.text[..length], reader.settings).is_ok();
    has_grid.then(|| "the file has the grid of a plate; `--wells` reads it with a row for each well".to_owned())
}

/// Suggests `--skip` if another line looks like the header: it stands over numbers, and has a unit or a name that
/// the options mention.
pub fn on_skip(layout: &Layout, reader: &Reader) -> Option<String> {
    let separator = layout.dialect.separator;
    let wanted = reader.settings.names_in_header();
    let is_wanted = |cell: &str| wanted.iter().any(|name| likeness(cell, name) > Likeness::None);
    let is_name_and_unit =
        |cell: &str| unit_spans(cell, reader.session).first().is_some_and(|span| span.is_sure && span.range.start > 0);
    let present_head = layout.dialect.start..layout.data_start;

    let lines: Vec<Record> = records(layout.text, 0, separator).take(SEARCHED_LINES).collect();
    for (line, next) in lines.iter().zip(lines.iter().skip(1)) {
        if present_head.contains(&line.span.start) || !is_words_over_data(line.row(), next.row(), separator) {
            continue;
        }
        if line.row().all().any(|cell| is_wanted(&cell) || is_name_and_unit(&cell)) {
            let above = line_ends(&layout.text[..line.span.start]);
            return Some(format!("if the header is on line {}, pass `--skip {above}`", above + 1));
        }
    }
    None
}

/// Tells whether `row` has several cells and no values, and the `next` row has data of the same width.
fn is_words_over_data(row: Row, next: Row, separator: Separator) -> bool {
    if !is_data(next, separator) || !next.is_as_wide(row.filled()) {
        return false;
    }
    row.filled() > 1 && !row.all().any(|cell| is_datum(&cell))
}

/// Suggests `--missing` for a `cell` that has one word where a number belongs, as an instrument's `#-1` or `ERR`.
pub fn on_fault_code(cell: &str) -> Option<String> {
    // `--missing` splits its value at commas, and a quote would end the suggested argument.
    let is_one_word = Look::of(cell) == Look::Word && !cell.contains([' ', ',', '\'']);
    let is_shown_whole = excerpt(cell) == cell;
    (is_one_word && is_shown_whole).then(|| format!("if `{cell}` marks a missing value, pass `--missing '{cell}'`"))
}

/// Suggests `--unit-column` for a `column` without a unit, if a column has nothing but units. That column is named
/// after this one, or stands beside it and is named after no other.
pub fn on_unit_column(column: &Column, layout: &Layout, reader: &Reader) -> Option<String> {
    if !layout.is_numeric[column.index] {
        return None;
    }
    let neighbours = [Some(column.index + 1), column.index.checked_sub(1)].into_iter().flatten();
    let text_columns = neighbours.filter(|index| *index < layout.width && !layout.is_numeric[*index]);
    let unowned = text_columns.filter(|index| owner_of(*index, layout).is_none());
    let mut candidates = named_after(column.index, layout).into_iter().chain(unowned);
    let unit_column = candidates.find(|index| has_only_units(*index, layout, reader))?;
    let title = excerpt(&layout.title(unit_column));
    let argument = quoted(&format!("{}={title}", excerpt(&column.name)));
    let hint = format!("if `{title}` has its units, pass `--unit-column {argument}`");
    let may_share = |index: &usize| *index != column.index && lacks_unit(*index, layout, reader);
    let Some(other) = (1..layout.width).find(may_share) else { return Some(hint) };
    let other = excerpt(&layout.title(other));
    Some(format!("{hint}, and the same for each column that shares them, as `{other}` may"))
}

/// Tells whether the column at `index` has numbers that may need a unit, and nothing gives them one.
pub fn lacks_unit(index: usize, layout: &Layout, reader: &Reader) -> bool {
    if !layout.is_numeric[index] {
        return false;
    }
    let column = Column::new(layout, index, reader);
    let has_unit = column.unit(layout).is_some() || column.unit_column().is_some();
    !has_unit && !column.has_units_in_cells(layout, reader) && !WordRole::Unrelated.is_in(&column.name)
}

/// Tells whether the first cells of the column at `index` are all everyday units.
pub(super) fn has_only_units(index: usize, layout: &Layout, reader: &Reader) -> bool {
    let session = reader.session;
    let cells: Vec<_> = layout.cells(index).filter(|cell| !reader.is_missing(cell)).take(SAMPLED_CELLS).collect();
    // A column of single letters more often holds codes.
    if cells.iter().all(|cell| cell.len() <= 1) {
        return false;
    }
    let is_plain_unit = |cell: &str| Look::of(cell) != Look::Number && !has_index(cell);
    cells.iter().all(|cell| is_plain_unit(cell) && is_everyday(unit_in(cell, session), session))
}

/// Suggests `--unit` for an `error` that says that the unit of `column` is unknown or has the wrong dimension.
pub fn on_stated_unit(error: &Error, column: &Column) -> Option<String> {
    let is_about_unit = matches!(error.kind(), ErrorKind::Name | ErrorKind::Dimension) && column.given.is_none();
    let argument = quoted(&format!("{}=UNIT", excerpt(&column.name)));
    is_about_unit.then(|| format!("if the file means another unit, pass it as `--unit {argument}`"))
}
