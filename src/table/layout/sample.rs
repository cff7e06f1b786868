//! Collects the rows from which the work on a block is planned, and finds which of their columns hold numbers.
//!
//! The sample stops at the first row that may start a footer or another table, because such rows would mislead the
//! plan. Stopping too early does little harm: the `blocks` module decides later where the data really end.

use super::dialect::{Dialect, is_data};
use crate::table::text::cell::{Look, Reader, is_datum};
use crate::table::text::records::{Record, Row, Separator};

/// A file may have thousands of blocks, so each block after the first gets a sample of only this many rows.
const LATER_SAMPLE_ROWS: usize = 100;
/// This many rows are enough to show what a column holds.
pub const SAMPLED_ROWS: usize = 200;

/// The first row of data, with which the later rows are compared.
struct ModelRow {
    words: usize,
    width: usize,
}

impl ModelRow {
    /// Returns `None` if `row` has no data.
    fn of(row: Row, separator: Separator, reader: &Reader) -> Option<Self> {
        let has_data = is_data(row, separator) && row.all().any(|cell| is_datum(&cell));
        has_data.then(|| Self { words: count_words(row, reader), width: row.cells.len() })
    }

    /// Tells whether `record` differs so much from this row that it may start a footer or another table.
    fn is_ended_by(&self, record: &Record, header: Option<&Record>, separator: Separator, reader: &Reader) -> bool {
        let row = record.row();
        if row.is_marked_as_comment() {
            return false;
        }
        let has_more_words = || count_words(row, reader) >= self.words + 2;
        if is_data(row, separator) {
            return row.cells.len() != self.width && has_more_words();
        }
        let is_title = row.filled() == 1 && header.is_some_and(|header| row.cells.len() < header.cells.len());
        record.follows_blank || is_title || has_more_words()
    }
}

fn count_words(row: Row, reader: &Reader) -> usize {
    row.all().filter(|cell| Look::of(cell) == Look::Word && !reader.is_missing(cell)).count()
}

/// Collects the `records` under `header`, up to the first record that may end the block.
pub fn rows_of_block<'a>(
    records: impl Iterator<Item = Record<'a>>,
    header: Option<&Record>,
    dialect: Dialect,
    reader: &Reader,
) -> Vec<Record<'a>> {
    let limit = if dialect.is_first_block { usize::MAX } else { LATER_SAMPLE_ROWS };
    let mut model: Option<ModelRow> = None;
    let mut rows = Vec::new();
    for record in records.take(limit) {
        match &model {
            None => model = ModelRow::of(record.row(), dialect.separator, reader),
            Some(model) if model.is_ended_by(&record, header, dialect.separator, reader) => break,
            Some(_) => {}
        }
        rows.push(record);
    }
    rows
}

/// Tells for each of `width` columns whether at least half of its cells in `rows` are values. Missing values do not count.
pub fn numeric_columns(rows: &[Record], width: usize, reader: &Reader) -> Vec<bool> {
    let is_numeric = |index: usize| {
        let cells = rows.iter().take(SAMPLED_ROWS).map(|record| record.row().get(index));
        let looks: Vec<Look> = cells.filter(|cell| !reader.is_missing(cell)).map(|cell| Look::of(&cell)).collect();
        let values = looks.iter().filter(|look| look.is_value()).count();
        values > 0 && 2 * values >= looks.len()
    };
    (0..width).map(is_numeric).collect()
}
