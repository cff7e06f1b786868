//! Scores one row, split at one separator, as the first row of a table.
//!
//! The row and the few rows under it come in, and a [`Candidate`] goes out. A score is a list of facts that are compared
//! in order, and not a sum of weights, so that many weak signs never outweigh a strong sign.

use super::{Dialect, FirstRow, MOST_HEAD_ROWS, count_names, count_numbers, is_data};
use crate::table::layout::header::{Likeness, likeness};
use crate::table::text::cell::{Look, is_datum};
use crate::table::text::records::{Record, Row, Separator};

/// This many rows of data are compared with the row that is scored.
const COMPARED_ROWS: usize = 3;
/// This many rows of data tell a table from a title. More rows do not raise the score.
const FULL_DEPTH: usize = 2;

/// How a row fits the rows under it, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    /// The row and the rows under it do not form a table.
    NoTable,
    /// The row is as wide as the data under it, but does not name their columns.
    Data,
    Header,
}

/// How much a row looks like the start of the table. Scores are compared field by field, from the top.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// How many of the wanted names the row has.
    pub matched_names: usize,
    shape: Shape,
    /// How many rows of data follow, up to [`FULL_DEPTH`].
    depth: usize,
    /// How many cells are filled. All rows that evidently start a table get the maximum, so that the first one wins.
    filled: usize,
    /// Whether the row is neither a comment nor a setting such as `Operator:`.
    is_plain: bool,
}

/// One way in which the table may start.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub dialect: Dialect,
    pub score: Score,
    /// How many numbers the first rows of data have, counting only the rows that fit in width.
    numbers: usize,
}

impl Candidate {
    /// Scores `rows[0]` as the first row of the table.
    pub fn of(rows: &[Record], separator: Separator, wanted: &[String], first_row: FirstRow) -> Self {
        let has_header = first_row == FirstRow::Header;
        let nearby = &rows[usize::from(has_header)..rows.len().min(1 + MOST_HEAD_ROWS + COMPARED_ROWS)];
        let gap_length = nearby.iter().take_while(|record| !is_data(record.row(), separator)).count();
        let (gap, body) = nearby.split_at(gap_length);
        let data_width = body.first().unwrap_or(&rows[0]).cells.len();
        let record = if has_header { rows[0].as_head(separator, data_width) } else { rows[0].clone() };
        let start = Start {
            row: record.row(),
            separator,
            has_header,
            is_comment: rows[0].row().is_marked_as_comment(),
            gap,
            body,
            data_width,
            wanted,
            matched_names: count_names(record.row(), wanted, Likeness::Start),
        };
        let score = start.score();
        Self {
            dialect: Dialect { separator, start: record.span.start, has_header, is_first_block: true },
            score,
            numbers: if score.shape == Shape::NoTable { 0 } else { start.count_numbers_below() },
        }
    }

    /// Tells whether the row and the rows under it form a table.
    pub fn is_table(&self) -> bool {
        self.score.shape != Shape::NoTable
    }

    /// Returns the key by which the best candidates of different separators are compared, most weighty part first.
    pub fn separator_rank(&self) -> impl Ord + use<> {
        let Score { matched_names, shape, depth, filled, .. } = self.score;
        // Any prose splits at its spaces, so a table with a real delimiter is preferred at several steps.
        let is_delimited = self.is_table() && self.dialect.separator != Separator::Spaces;
        let is_table_of_numbers = is_delimited && depth == FULL_DEPTH && self.numbers > 2;
        let delimits_names = is_delimited && matched_names > 0;
        let delimits_numbers = is_delimited && self.numbers > 0;
        (
            matched_names,
            is_table_of_numbers,
            delimits_names,
            shape,
            depth,
            delimits_numbers,
            self.numbers,
            is_delimited,
            filled,
        )
    }
}

/// A row that may start the table, with the rows under it.
struct Start<'a> {
    row: Row<'a>,
    separator: Separator,
    /// Whether `row` is tried as a header. Otherwise it is tried as the first row of data.
    has_header: bool,
    /// Whether the line starts with a comment mark. The mark may have been cut from `row`.
    is_comment: bool,
    /// The rows between `row` and the first row of data.
    gap: &'a [Record<'a>],
    /// The next few rows, from the first row of data on.
    body: &'a [Record<'a>],
    /// The number of cells in the first row of data.
    data_width: usize,
    wanted: &'a [String],
    /// How many of the `wanted` names `row` has.
    matched_names: usize,
}

impl Start<'_> {
    fn first_data(&self) -> Option<Row<'_>> {
        self.body.first().map(Record::row)
    }

    fn compared_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.body.iter().take(COMPARED_ROWS).map(Record::row)
    }

    /// Tells whether `other` is as wide as the row, apart from empty cells at the end of either.
    fn fits(&self, other: Row) -> bool {
        other.is_as_wide(self.row.cells.len()) || self.row.is_as_wide(other.cells.len())
    }

    fn count_numbers_below(&self) -> usize {
        let fitting = self.body.iter().map(Record::row).filter(|row| self.fits(*row));
        fitting.take(MOST_HEAD_ROWS).map(count_numbers).sum()
    }

    fn score(&self) -> Score {
        let row = self.row;
        let shape = self.shape();
        let is_certain = !self.has_header || self.matched_names > 0 && shape == Shape::Header;
        let is_wide_and_full = row.filled() + 1 >= self.data_width.max(4);
        let is_evident = is_wide_and_full && self.first_data().is_some_and(|first| count_numbers(first) > 1);
        Score {
            matched_names: self.matched_names,
            shape,
            depth: self.depth(),
            filled: if is_certain || is_evident { usize::MAX } else { row.filled() },
            is_plain: is_certain || !row.is_marked_as_comment() && !row.get(0).ends_with(':'),
        }
    }

    fn shape(&self) -> Shape {
        if !self.starts_table() {
            return Shape::NoTable;
        }
        if !self.has_header {
            return Shape::Data;
        }
        let has_only_words = !self.row.all().any(|cell| is_datum(&cell));
        if has_only_words && (self.matched_names > 0 || self.covers_numbers()) {
            return Shape::Header;
        }
        let heads_grid = self.first_data().is_some_and(|first| is_grid_head(self.row, first));
        if heads_grid { Shape::Header } else { Shape::Data }
    }

    /// Tells whether the row has several cells, and forms a table with the rows under it.
    fn starts_table(&self) -> bool {
        if self.row.cells.len() <= 1 {
            return false;
        }
        // Only a header may be followed by rows without data.
        if !self.has_header && !self.gap.is_empty() {
            return false;
        }
        let is_aligned = self.separator == Separator::Spaces;
        let is_empty_table = self.body.is_empty() && !is_aligned && self.gap.len() < MOST_HEAD_ROWS;
        if !is_empty_table && !self.compared_rows().any(|row| self.fits(row)) {
            return false;
        }
        if is_aligned && self.has_spaces_within_cells() {
            return false;
        }
        !self.is_comment_above_header() && !self.is_assignment()
    }

    /// Tells whether splitting at spaces has cut cells apart, so that spaces are the wrong separator.
    fn has_spaces_within_cells(&self) -> bool {
        let has_delimiters = self.row.raw(0).matches([',', ';']).count() > 2;
        if has_delimiters || self.data_width != self.row.cells.len() {
            return true;
        }
        if self.first_data().is_some_and(has_split_complex_number) {
            return true;
        }
        // `len (km)` over `7 m` is one column, and not two.
        let is_value_and_unit = |row: Row| row.cells.len() == 2 && Look::of(&row.get(1)) == Look::Word;
        let may_be_one_title = self.matched_names == 0 || self.row.raw(1).starts_with(['(', '[']);
        may_be_one_title && self.first_data().is_none_or(is_value_and_unit)
    }

    /// Tells whether the row is a comment, and a row under it that is no comment has a wanted name.
    fn is_comment_above_header(&self) -> bool {
        let is_header = |row: Row| !row.is_marked_as_comment() && count_names(row, self.wanted, Likeness::Name) > 0;
        self.row.is_marked_as_comment() && self.gap.iter().map(Record::row).any(is_header)
    }

    /// Tells whether the row is a comment that sets something, as `#VAR = 13` does.
    fn is_assignment(&self) -> bool {
        let is_unwanted_comment = self.has_header && self.is_comment && self.matched_names == 0;
        is_unwanted_comment && self.row.all().any(|cell| cell == "=")
    }

    /// Tells whether the row has a filled cell over at least half of the numbers in the first row of data.
    fn covers_numbers(&self) -> bool {
        let Some(first) = self.first_data() else { return true };
        let numeric = (0..first.cells.len()).filter(|index| Look::of(&first.get(*index)) == Look::Number);
        let covered = numeric.clone().filter(|index| !self.row.get(*index).is_empty()).count();
        2 * covered >= numeric.count()
    }

    /// Counts the rows of data that follow, up to [`FULL_DEPTH`].
    fn depth(&self) -> usize {
        // A blank line may follow the row itself. A later blank line shows that the data belong to another header.
        let down_to_data = self.gap.iter().chain(self.body.first());
        if down_to_data.skip(1).any(|record| record.follows_blank) || self.is_followed_by_header() {
            return 0;
        }
        let depth = self.compared_rows().take_while(|row| self.fits(*row) && is_data(*row, self.separator)).count();
        // Under a cell such as `Mass (g)`, one row of data is proof enough.
        if depth > 0 && self.has_wanted_name_with_unit() { FULL_DEPTH } else { depth.min(FULL_DEPTH) }
    }

    /// Tells whether a blank line and another header follow the row, so that its own table is empty. A row of units
    /// may follow a blank line too, but does not repeat the first title.
    fn is_followed_by_header(&self) -> bool {
        let Some(next) = self.gap.first() else { return false };
        let first_title = self.row.get(0);
        next.follows_blank && !first_title.is_empty() && next.row().get(0) == first_title
    }

    fn has_wanted_name_with_unit(&self) -> bool {
        let is_name_and_unit =
            |cell: &str, name: &str| cell.len() > name.len() && likeness(cell, name) == Likeness::Name;
        self.row.all().any(|cell| self.wanted.iter().any(|name| is_name_and_unit(&cell, name)))
    }
}

/// Tells whether `row` has a complex number such as `3 + 4i` that was cut apart at its spaces.
fn has_split_complex_number(row: Row) -> bool {
    (1..row.cells.len()).any(|index| matches!(&*row.get(index - 1), "+" | "-") && row.get(index).ends_with(['i', 'j']))
}

/// Returns the integers after the first cell of `row`, if they rise in even steps and fill the row, or all of it but
/// one cell. Returns an empty list otherwise.
fn column_numbers(row: Row) -> Vec<i32> {
    let filled_cells = row.all().skip(1).filter(|cell| !cell.is_empty());
    let numbers: Vec<i32> = filled_cells.map_while(|cell| cell.parse().ok()).collect();
    let first_step = |numbers: &[i32]| i64::from(numbers[1]) - i64::from(numbers[0]);
    let rises_evenly = numbers.windows(2).all(|pair| first_step(pair) > 0 && first_step(pair) == first_step(&numbers));
    let fills_row = numbers.len() + 2 >= row.filled();
    if rises_evenly && fills_row { numbers } else { Vec::new() }
}

/// Tells whether the numbers in `row` are the headers of a grid, such as the columns of a plate or the wavelengths of
/// a spectrum. `next` is the row under it.
pub fn is_grid_head(row: Row, next: Row) -> bool {
    if Look::of(&row.get(0)).is_value() {
        return false;
    }
    let numbers = column_numbers(row);
    let is_plate = numbers.starts_with(&[1, 2]) && next.get(0) == "A";
    if is_plate {
        return true;
    }
    let next_has_decimals = || next.all().any(|cell| cell.contains(['.', ',']));
    numbers.len() > 2 && column_numbers(next).len() < numbers.len() && next_has_decimals()
}
