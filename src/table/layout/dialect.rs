//! Finds the separator and the header row of a table.
//!
//! A sample of the text and the names of the wanted columns come in, and a [`Dialect`] goes out. Files often start with
//! titles and settings, so each early row is tried as the header, with each separator. The `candidate` module scores
//! one such try, and this module picks the best.

mod candidate;

use std::cmp::Reverse;

use super::header::{Likeness, folded, likeness};
use crate::input::{Missing, line_end};
use crate::table::TableSettings;
use crate::table::text::cell::{Look, is_datum};
use crate::table::text::records::{Record, Row, Separator, records};
use candidate::{Candidate, is_grid_head};

/// The earlier separator wins a tie. A table of one column therefore gets the tab, which leaves commas in its cells.
pub const SEPARATORS: [Separator; 5] =
    [Separator::Byte(b'\t'), Separator::Byte(b','), Separator::Byte(b';'), Separator::Byte(b'|'), Separator::Spaces];
/// The header is looked for in this many records first. The rest of the sample is searched only if that fails.
const FIRST_RECORDS: usize = 200;
/// At most this many rows of units, remarks and ruled lines may stand between the header and the data.
pub const MOST_HEAD_ROWS: usize = 8;

/// How a block of a table is split into cells, and where it starts.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: Separator,
    /// The position of the header, or of the data if there is no header.
    pub start: usize,
    pub has_header: bool,
    pub is_first_block: bool,
}

impl Dialect {
    /// Returns the dialect of a later block of the same file, whose text starts with its header.
    pub fn for_later_block(self) -> Self {
        Self { start: 0, has_header: true, is_first_block: false, ..self }
    }
}

/// What the first row of a table is taken to be.
#[derive(Clone, Copy, PartialEq)]
enum FirstRow {
    Header,
    Data,
}

/// Tells whether `row` has a value and is no comment. A first cell such as `#1` is a label, and starts no comment.
pub fn is_data(row: Row, separator: Separator) -> bool {
    let is_comment = row.is_marked_as_comment() && (separator == Separator::Spaces || row.raw(0).contains(' '));
    !is_comment && row.all().any(|cell| Look::of(&cell).is_value())
}

pub fn count_numbers(row: Row) -> usize {
    row.all().filter(|cell| Look::of(cell) == Look::Number).count()
}

/// Counts the `wanted` names that some cell of `row` matches at least as well as `least`.
fn count_names(row: Row, wanted: &[String], least: Likeness) -> usize {
    wanted.iter().filter(|name| row.all().any(|cell| likeness(&cell, name) >= least)).count()
}

/// Returns the candidate with the greatest `key`. Unlike `max_by_key`, this prefers the earlier of two equals.
fn first_best<K: Ord>(candidates: impl Iterator<Item = Candidate>, key: impl Fn(&Candidate) -> K) -> Option<Candidate> {
    candidates.min_by_key(|candidate| Reverse(key(candidate)))
}

/// One search for the first row of a table.
#[derive(Clone, Copy)]
struct Search<'a> {
    sample: &'a str,
    settings: &'a TableSettings,
    /// The names of the columns that the options mention. A row that has them is likely to be the header.
    names: &'a [String],
    first_row: FirstRow,
}

impl<'a> Search<'a> {
    /// Searches the first records, and the whole sample if they have nothing convincing.
    fn run(self) -> Option<Candidate> {
        let is_convincing =
            |found: &Candidate| found.is_table() && (found.score.matched_names > 0 || self.names.is_empty());
        self.best_within(FIRST_RECORDS).filter(is_convincing).or_else(|| self.best_within(usize::MAX))
    }

    /// Returns the best start among the first `limit` records, with any separator that the options allow.
    fn best_within(self, limit: usize) -> Option<Candidate> {
        let separators = self.settings.separator.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
        let candidates = separators.iter().filter_map(|separator| self.best_with(*separator, limit));
        first_best(candidates, Candidate::separator_rank)
    }

    /// Returns the best start among the first `limit` records, when they are split at `separator`.
    fn best_with(self, separator: Separator, limit: usize) -> Option<Candidate> {
        let records = records(self.sample, self.after_skipped_lines(), separator);
        let rows: Vec<Record> = records.take(limit.saturating_add(MOST_HEAD_ROWS)).collect();
        // `--skip` says exactly where the table starts.
        let tried = rows.len().min(if self.settings.title_lines.is_some() { 1 } else { limit });
        let may_have_preamble = self.first_row == FirstRow::Data && tried > 1;
        let first = if may_have_preamble { count_marked_settings(&rows, separator) } else { 0 };
        let starts = (first..tried).filter(|index| tried == 1 || self.may_start(rows[*index].row(), *index, separator));
        let candidates = starts.map(|index| Candidate::of(&rows[index..], separator, self.names, self.first_row));

        // Any prose splits at its spaces, so spaces count only if they give a table or the user asks for them.
        let needs_table = separator == Separator::Spaces && self.settings.separator.is_none();
        first_best(candidates.filter(|found| !needs_table || found.is_table()), |found| found.score)
    }

    /// Returns the position after the lines that `--skip` passes over.
    fn after_skipped_lines(self) -> usize {
        let lines = self.settings.title_lines.unwrap_or(0).min(self.sample.len());
        (0..lines).fold(0, |start, _| line_end(self.sample.as_bytes(), start).1)
    }

    /// Tells whether `row`, which is the record at `index`, is worth scoring as the first row of the table.
    fn may_start(self, row: Row, index: usize, separator: Separator) -> bool {
        if self.first_row == FirstRow::Data {
            return is_data(row, separator);
        }
        // A directive such as `@TYPE xy`, or a row far down the file, is a header only if it has a wanted name.
        let is_directive = row.raw(0).starts_with('@');
        let is_far_down = index >= FIRST_RECORDS && !self.names.is_empty();
        if is_directive || is_far_down {
            return count_names(row, self.names, Likeness::Start) > 0;
        }
        true
    }

    fn records_of(self, found: &Candidate) -> impl Iterator<Item = Record<'a>> + use<'a> {
        records(self.sample, found.dialect.start, found.dialect.separator)
    }

    /// Finds the header. A setting such as `Mode,ABS` above the table mentions the column `ABS`, and may win by that.
    /// The search is then repeated without names, and its result is taken if that row has the names too.
    fn header(self) -> Option<Candidate> {
        let found = self.run()?;
        let is_setting = self.records_of(&found).next().is_some_and(|record| is_setting(record.row(), self.names));
        if !is_setting {
            return Some(found);
        }
        let has_names = |other: &Candidate| {
            let Some(header) = self.records_of(other).next() else { return false };
            let matched_names = count_names(header.row(), self.names, Likeness::Start);
            header.row().filled() > 2 && matched_names >= found.score.matched_names
        };
        Self { names: &[], ..self }.run().filter(has_names).or(Some(found))
    }

    /// Tells whether the row that was `found` as a header is really the first row of data.
    fn starts_with_data(self, found: &Candidate) -> bool {
        let mut records = self.records_of(found);
        let Some(first) = records.next() else { return false };
        let row = first.row();
        if count_numbers(row) == 0 {
            return false;
        }
        let Some(next) = records.next() else {
            let data_cells = row.all().filter(|cell| is_datum(cell)).count();
            return 2 * data_cells >= row.filled();
        };
        let is_title = |cell: &str| Look::of(cell) == Look::Word && !Missing::default().covers(cell);
        let has_title = row.all().zip(next.row().all()).any(|(cell, below)| is_title(&cell) && is_datum(&below));
        !has_title && !is_grid_head(row, next.row())
    }
}

/// Counts the marked lines such as `#5` that stand above unmarked data, if they are settings. Rows of data may have
/// such labels too, but would all have the same width.
fn count_marked_settings(rows: &[Record], separator: Separator) -> usize {
    let count = rows.iter().take_while(|record| record.row().is_marked_as_comment()).count();
    let (marked, below) = rows.split_at(count);
    let with_values = marked.iter().filter(|record| is_data(record.row(), separator));
    let widths: Vec<usize> = with_values.map(|record| record.cells.len()).collect();
    let is_uneven = widths.windows(2).any(|pair| pair[0] != pair[1]);
    let has_data_below = below.first().is_some_and(|record| Look::of(&record.row().get(0)).is_value());
    if is_uneven && has_data_below { count } else { 0 }
}

/// Tells whether `row` may be a key and its value, of which only the value is one of the `wanted` names.
fn is_setting(row: Row, wanted: &[String]) -> bool {
    let is_name = |index: usize| wanted.iter().any(|name| folded(&row.get(index)) == folded(name));
    row.filled() == 2 && is_name(1) && !is_name(0)
}

/// Finds how the table in `sample` is written. `wanted` has the columns that the options mention, by name or as `$2`.
pub fn detect(sample: &str, settings: &TableSettings, wanted: &[String]) -> Dialect {
    let names: Vec<String> = wanted.iter().filter(|name| !name.starts_with('$')).cloned().collect();
    let search = Search { sample, settings, names: &names, first_row: FirstRow::Header };
    if !settings.has_no_header
        && let Some(found) = search.header()
    {
        // Options that go only by names show that there is a header. Beside a `$2`, a name may be a unit instead.
        let goes_by_names = !names.is_empty() && names.len() == wanted.len();
        let expects_header = goes_by_names || settings.title_lines.is_some();
        if expects_header || !search.starts_with_data(&found) {
            return found.dialect;
        }
    }
    let without_header = Search { names: &[], first_row: FirstRow::Data, ..search };
    if let Some(found) = without_header.run() {
        return found.dialect;
    }
    let separator = settings.separator.unwrap_or(SEPARATORS[0]);
    Dialect { separator, start: sample.len(), has_header: false, is_first_block: true }
}
