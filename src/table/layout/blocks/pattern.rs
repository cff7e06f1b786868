//! What the rows of data in a block look like, and how another row compares with them.
//!
//! The pattern is learnt once from the sample: the width, the columns of numbers, and the kind of label in the first
//! cell. Its tests have no state. One bad cell must never end a table, so most tests ask for two signs.

use std::borrow::Cow;

use crate::input::Missing;
use crate::table::layout::Layout;
use crate::table::layout::sample::SAMPLED_ROWS;
use crate::table::layout::summary::{Kind, Summary};
use crate::table::layout::vocabulary::WordRole;
use crate::table::text::cell::{Look, is_date};
use crate::table::text::records::Row;

/// What the first cell of a row is like. The variants are ordered from the most to the least like prose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Word,
    /// The cell is a code such as `A1`.
    WithDigit,
    Value,
}

impl Label {
    fn of(cell: &str) -> Self {
        match Look::of(cell) {
            Look::Word if cell.contains(|c: char| c.is_ascii_digit()) => Self::WithDigit,
            Look::Word | Look::Empty => Self::Word,
            _ => Self::Value,
        }
    }
}

/// Returns the rows of the sample up to the first blank line.
pub fn leading_rows<'a>(layout: &'a Layout) -> impl Iterator<Item = Row<'a>> + Clone {
    let numbered = layout.rows.iter().enumerate();
    numbered.take_while(|(index, record)| *index == 0 || !record.follows_blank).map(|(_, record)| record.row())
}

/// Tells whether the row under the header starts with a word, though two or more rows follow and all of them start
/// with a date or a number. A word such as `blank` names a sample, and does not count.
pub fn has_odd_first_row(layout: &Layout, missing: &Missing) -> bool {
    let [first, _, _, ..] = &layout.rows[..] else { return false };
    let label = first.row().get(0);
    let is_word = label.starts_with(char::is_alphabetic) && Label::of(&label) == Label::Word && !missing.covers(&label);
    if layout.header.is_none() || !is_word || WordRole::Reference.is_in(&label) {
        return false;
    }
    let mut later_labels = layout.rows[1..].iter().map(|record| record.row().get(0));
    later_labels.all(|cell| Look::of(&cell) == Look::Number || is_date(&cell))
}

pub fn has_values(row: Row) -> bool {
    row.all().any(|cell| Look::of(&cell).is_value())
}

/// Tells whether `row` starts with a label such as `Mean` or `SD`, whose numbers are in the units of their columns.
pub fn is_summary(row: Row) -> bool {
    Summary::of(row).is_some_and(|summary| summary.leads(row) && matches!(summary.kind, Kind::Level | Kind::Spread))
}

/// Tells whether `row` starts with a label such as `n` or `Rows`, whose numbers are not in the units of their columns.
fn is_count(row: Row) -> bool {
    matches!(Summary::of(row), Some(Summary { kind: Kind::Statistic, column: 0 }))
}

/// Returns the look of each cell of `row`. Numbers and missing values both count as values.
fn shape_of(row: Row, missing: &Missing) -> Vec<Look> {
    let look = |cell: Cow<str>| match Look::of(&cell) {
        Look::Number => Look::Value,
        _ if missing.covers(&cell) => Look::Value,
        look => look,
    };
    row.all().map(look).collect()
}

/// Returns the distinct shapes of the first rows, up to a blank line or a row of another width.
fn usual_shapes(layout: &Layout, missing: &Missing) -> Vec<Vec<Look>> {
    let mut shapes = Vec::new();
    for row in leading_rows(layout).take(SAMPLED_ROWS).take_while(|row| row.is_as_wide(layout.width)) {
        let shape = shape_of(row, missing);
        if !shapes.contains(&shape) {
            shapes.push(shape);
        }
    }
    shapes
}

/// Returns the kind of label that is most like prose among the first rows of data.
fn usual_label(layout: &Layout, missing: &Missing) -> Label {
    // One row shows no pattern.
    if leading_rows(layout).nth(1).is_none() {
        return Label::Word;
    }
    let ordinary_rows = leading_rows(layout).filter(|row| !is_summary(*row) && has_values(*row));
    let labels = ordinary_rows.map(|row| row.get(0)).filter(|cell| !cell.is_empty() && !missing.covers(cell));
    labels.take(SAMPLED_ROWS).map(|cell| Label::of(&cell)).min().unwrap_or(Label::Word)
}

/// Returns how many cells the first row of data has, but at most the width of the table.
fn first_row_width(layout: &Layout) -> usize {
    let first = leading_rows(layout).find(|row| has_values(*row));
    first.map_or(layout.width, |row| row.cells.len().min(layout.width))
}

/// Returns how many cells a complete row has. That is less than the width if only the header ends in delimiters.
fn complete_width(layout: &Layout) -> usize {
    let Some(header) = &layout.header else { return layout.width };
    let row_width = first_row_width(layout);
    if header.row().is_as_wide(row_width) { row_width } else { layout.width }
}

/// What the rows of data in one block have in common.
pub struct RowPattern<'a> {
    pub width: usize,
    /// A row with fewer cells than this is short.
    complete_width: usize,
    first_row_width: usize,
    /// The columns whose values are worked on.
    pub used: Vec<usize>,
    pub missing: &'a Missing,
    /// The columns that hold numbers.
    numeric: Vec<usize>,
    shapes: Vec<Vec<Look>>,
    label: Label,
    /// Whether the labels of the data end in a colon. A colon then does not mark a setting.
    has_colons: bool,
    /// Whether some rows of data have fewer cells than the header.
    is_ragged: bool,
}

impl<'a> RowPattern<'a> {
    pub fn new(layout: &Layout, used: Vec<usize>, missing: &'a Missing) -> Self {
        let complete_width = complete_width(layout);
        Self {
            width: layout.width,
            complete_width,
            first_row_width: first_row_width(layout),
            used,
            missing,
            numeric: (0..layout.width).filter(|index| layout.is_numeric[*index]).collect(),
            shapes: usual_shapes(layout, missing),
            label: usual_label(layout, missing),
            has_colons: leading_rows(layout).next().is_some_and(|row| row.get(0).ends_with(':')),
            is_ragged: leading_rows(layout).any(|row| row.cells.len() < complete_width),
        }
    }

    /// Returns a column in which a number shows that a row is data. That is the first used column. A formula such as
    /// `cumsum(x)` uses no cell of the row at hand, and then the first column of numbers serves.
    #[inline(always)]
    pub fn number_column(&self) -> Option<usize> {
        self.used.first().or(self.numeric.first()).copied()
    }

    /// Returns the look of a cell. A missing value such as `NA` counts as empty.
    fn look(&self, row: Row, index: usize) -> Look {
        let cell = row.get(index);
        if self.missing.covers(&cell) { Look::Empty } else { Look::of(&cell) }
    }

    /// Counts the values that `row` has in the columns of numbers.
    fn count_values(&self, row: Row) -> usize {
        self.numeric.iter().filter(|index| self.look(row, **index).is_value()).count()
    }

    /// Counts the words that `row` has in the columns of numbers.
    fn count_misplaced_words(&self, row: Row) -> usize {
        self.numeric.iter().filter(|index| self.look(row, **index) == Look::Word).count()
    }

    /// Tells whether `row` has words in the columns of numbers. If the labels are numbers, one word is let pass,
    /// because a label such as `blank` may stand among them.
    fn has_words_for_numbers(&self, row: Row) -> bool {
        self.count_misplaced_words(row) > usize::from(self.label == Label::Value)
    }

    /// Tells whether `row` is as wide as the table.
    pub fn is_full(&self, row: Row) -> bool {
        row.is_as_wide(self.width) || (self.complete_width..self.width).contains(&row.cells.len())
    }

    fn is_short(&self, row: Row) -> bool {
        row.cells.len() < self.complete_width
    }

    /// Tells whether `row` has a value in a column that is worked on.
    pub fn has_used_value(&self, row: Row) -> bool {
        self.used.iter().any(|index| self.look(row, *index).is_value())
    }

    /// Tells whether `row` has a word in a column that is worked on.
    pub fn has_bad_cell(&self, row: Row) -> bool {
        self.used.iter().any(|index| self.look(row, *index) == Look::Word)
    }

    /// Tells whether `row` starts with a plain word, where the data start with codes or numbers.
    fn starts_with_odd_word(&self, row: Row) -> bool {
        self.label > Label::Word && self.look(row, 0) == Look::Word && Label::of(&row.get(0)) == Label::Word
    }

    /// Tells whether the label of `row` is more like prose than the labels of the data.
    fn has_odd_label(&self, row: Row) -> bool {
        let label = row.get(0);
        !label.is_empty() && Label::of(&label) < self.label
    }

    /// Tells whether `row` has words in its first cell and nothing else.
    pub fn is_title(&self, row: Row) -> bool {
        self.width > 1 && row.filled() == 1 && self.look(row, 0) == Look::Word
    }

    /// Tells whether `row` is a title amid the data. Among ragged rows, a lone label may be a row without its values.
    pub fn is_interrupting_title(&self, row: Row) -> bool {
        if !self.is_title(row) || self.is_full(row) {
            return false;
        }
        !self.is_ragged || self.has_bad_cell(row)
    }

    /// Tells whether `row` is a key with a colon and its value, such as `Operator:,7`.
    pub fn is_setting(&self, row: Row) -> bool {
        let has_key = !self.has_colons && row.get(0).ends_with(':');
        has_key && !is_summary(row) && !row.is_marked_as_comment()
    }

    /// Tells whether `row` is a setting, or a count such as `Rows,96`.
    fn is_about_the_table(&self, row: Row) -> bool {
        self.is_setting(row) || is_count(row)
    }

    /// Tells whether `row` has another width than the table and starts a footer, though no blank line sets it off.
    pub fn is_footer(&self, row: Row) -> bool {
        if self.is_full(row) {
            return false;
        }
        let words = self.count_misplaced_words(row);
        if !self.is_short(row) {
            return words > 1;
        }
        // One bad cell does not make a footer.
        if words > usize::from(self.has_bad_cell(row)) {
            return true;
        }
        self.starts_with_odd_word(row) && !is_summary(row) || self.is_about_the_table(row)
    }

    /// Tells whether `row` is a remark as wide as the table, such as `NOTE,run was stopped early`.
    /// The row `blank,oops` is no remark, but data with a bad cell.
    pub fn is_remark(&self, row: Row) -> bool {
        if !self.is_full(row) || has_values(row) {
            return false;
        }
        if !self.has_bad_cell(row) || !self.starts_with_odd_word(row) {
            return false;
        }
        let is_prose = row.all().any(|cell| cell.contains(' '));
        is_prose || self.count_misplaced_words(row) > 1
    }

    /// Tells whether a row of words differs from the data by more than one bad cell.
    pub fn is_too_wordy(&self, row: Row) -> bool {
        if !self.is_full(row) {
            return true;
        }
        match self.count_misplaced_words(row) {
            0 => false,
            1 => Label::of(&row.get(0)) == Label::Word,
            _ => true,
        }
    }

    /// Returns the first word that `row` has in a column of numbers, other than its label. It may be a fault code.
    pub fn misplaced_word<'r>(&self, row: Row<'r>) -> Option<Cow<'r, str>> {
        let index = self.numeric.iter().find(|index| **index > 0 && self.look(row, **index) == Look::Word)?;
        Some(row.get(*index))
    }

    /// Tells whether `row` has the shape of the data and a number in a column that is worked on. Whoever reads the
    /// output takes that number to be in the column's unit, whatever the other cells are.
    fn has_number_under_header(&self, row: Row) -> bool {
        let has_width_of_data = self.is_full(row) || row.cells.len() == self.first_row_width;
        // A footer starts with words, so a short row that starts with a value has merely lost its last cells.
        let is_cut_off = self.is_short(row) && self.look(row, 0).is_value();
        (has_width_of_data || is_cut_off) && self.used.iter().any(|index| self.look(row, *index) == Look::Number)
    }

    /// Tells whether a row outside the data looks enough like data that leaving it unconverted would be a risk.
    pub fn looks_like_data(&self, row: Row) -> bool {
        if !self.has_used_value(row) || is_count(row) {
            return false;
        }
        // This holds for a setting too, since a report may print its settings beside the rows of a table.
        if self.has_number_under_header(row) || self.is_much_like_data(row) {
            return true;
        }
        if self.is_setting(row) || self.has_words_for_numbers(row) {
            return false;
        }
        let values = self.count_values(row);
        let has_usual_label = !self.has_odd_label(row);
        let is_mostly_filled = self.is_full(row) && 2 * values > self.numeric.len();
        if values <= 1 {
            return is_mostly_filled && has_usual_label;
        }
        let has_all_values = values == self.numeric.len() && has_usual_label;
        is_mostly_filled || has_all_values || self.shapes.contains(&shape_of(row, self.missing))
    }

    /// Tells whether `row` is so much like the data that they go on, even after a footer has begun.
    pub fn is_much_like_data(&self, row: Row) -> bool {
        if !self.has_used_value(row) || self.is_about_the_table(row) {
            return false;
        }
        let has_coded_labels = self.label > Label::Word;
        let fits_in_width = self.is_full(row) || self.is_short(row) && has_coded_labels;
        let has_all_values = self.numeric.len() > 1 && self.count_values(row) == self.numeric.len();
        let has_same_label = has_coded_labels && Label::of(&row.get(0)) == self.label;
        fits_in_width && (has_all_values || has_same_label || is_summary(row))
    }

    /// Tells whether `row`, which follows a break, is so unlike the data that it starts a footer.
    pub fn is_unlike_data(&self, row: Row) -> bool {
        let fits_in_width = self.is_full(row) || self.is_ragged && self.is_short(row);
        if !fits_in_width || self.is_about_the_table(row) {
            return true;
        }
        // The rows of a footer are usually a label and one value, or words.
        let is_like_footer = row.filled() <= 2 || self.has_words_for_numbers(row);
        self.width > 1 && self.has_odd_label(row) && is_like_footer
    }
}
