//! Recognises the rows that sum up other rows, by labels such as `Total`, `SD` and `n`.
//!
//! Such rows need care: a count must not be converted, and a total must not enter a mean. The labels are listed in the
//! catalog's `summary_labels.tsv`. Every row of a large file may be asked, so the test works on bytes and allocates
//! nothing.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::Layout;
use super::vocabulary::WordRole;
use crate::catalog::words::SUMMARY_LABELS;
use crate::table::text::records::{Record, Row};

/// A label is looked for in this many columns at the start of a row.
pub const LABEL_COLUMNS: usize = 3;
/// No label has more letters than this.
const LONGEST_LABEL: usize = 18;

/// For each length, this has one bit for each letter that starts a label of that length. It rules out most words
/// without a search of the list.
static INITIALS_BY_LENGTH: LazyLock<[u32; LONGEST_LABEL + 1]> = LazyLock::new(|| {
    let mut initials = [0; LONGEST_LABEL + 1];
    for label in SUMMARY_LABELS.all().flat_map(|row| row.column(1).split(' ')) {
        initials[label.len()] |= bit_of(label.as_bytes()[0]);
    }
    initials
});

fn bit_of(letter: u8) -> u32 {
    1 << (letter % 32)
}

/// What the numbers in a summary row are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// They are in the unit of their column, as a mean is.
    Level,
    /// They are differences in the unit of their column, as a standard deviation is.
    Spread,
    /// They are not in the unit of their column, as a count is not.
    Statistic,
    /// Only one word of the label names a level. `Subtotal A` may be a summary, but `Total protein` is a name.
    Partial,
}

/// The label of a summary row.
#[derive(Clone, Copy)]
pub struct Summary {
    pub kind: Kind,
    /// The index of the column that has the label.
    pub column: usize,
}

/// Searches the list for a `label` in lower-case letters.
#[cold]
fn listed_kind(label: &[u8]) -> Option<Kind> {
    match SUMMARY_LABELS.row(str::from_utf8(label).ok()?)?.column(2) {
        "level" => Some(Kind::Level),
        "spread" => Some(Kind::Spread),
        "statistic" => Some(Kind::Statistic),
        _ => None,
    }
}

/// Looks `text` up as a label. Letter case, spaces and some marks are ignored, so `Std. Dev.` is `stddev`.
#[inline]
fn kind_of_letters(text: &[u8]) -> Option<Kind> {
    let mut letters = [0; LONGEST_LABEL];
    let mut count = 0;
    for byte in text.iter().filter(|byte| !b" .:=%\"".contains(byte)) {
        if count == LONGEST_LABEL || !byte.is_ascii_alphabetic() {
            return None;
        }
        letters[count] = byte.to_ascii_lowercase();
        count += 1;
    }
    if INITIALS_BY_LENGTH[count] & bit_of(letters[0]) == 0 {
        return None;
    }
    listed_kind(&letters[..count])
}

/// Returns the kind of label that `cell` is. A remark in brackets is ignored, as in `Total (n=2)`.
#[inline]
fn kind_of(cell: &[u8]) -> Option<Kind> {
    let label = cell.split(|byte| *byte == b'(').next()?;
    if let Some(kind) = kind_of_letters(label) {
        return Some(kind);
    }
    if !label.contains(&b' ') {
        return None;
    }
    // A short word such as `min` or `sum` is too often part of an ordinary name.
    let names_level = |word: &[u8]| word.len() > 3 && kind_of_letters(word) == Some(Kind::Level);
    label.split(|byte| *byte == b' ').any(names_level).then_some(Kind::Partial)
}

/// Tells at a glance whether `cell`, which stands in `column`, is worth looking up as a label.
#[inline(always)]
fn may_be_label(cell: &[u8], column: usize) -> bool {
    match cell {
        // Labels match in any letter case, so `Se`, which is selenium, would pass for `SE`, the standard error.
        [] | b"Se" => false,
        // `N` labels a count only in the first column. In a later column, it is more often a flag for "no".
        b"N" => column == 0,
        // A short cell that ends in a digit is a number or a code such as `A1`. `Subtotal 1` may be a label.
        [.., b'0'..=b'9'] => cell.len() > 6 && cell[0].is_ascii_alphabetic(),
        _ => true,
    }
}

impl Summary {
    /// Finds the first label in `row`.
    #[inline(always)]
    pub fn of(row: Row) -> Option<Self> {
        row.cells.iter().take(LABEL_COLUMNS).enumerate().find_map(|(column, range)| {
            let cell = &row.text.as_bytes()[range.clone()];
            if !may_be_label(cell, column) {
                return None;
            }
            Some(Self { kind: kind_of(cell)?, column })
        })
    }

    /// Finds the label that says most about how `row` converts. In `sum,n,2`, that is the count and not the sum.
    /// `label_column` is a column in which other rows have labels. It is searched wherever it stands.
    #[inline(always)]
    pub fn strictest(row: Row, label_column: Option<usize>) -> Option<Self> {
        let first = Self::of(row);
        if first.is_none() && label_column.is_none() {
            return None;
        }
        let labels = (0..LABEL_COLUMNS).chain(label_column).filter_map(|column| {
            let cell = &row.text.as_bytes()[row.cells.get(column)?.clone()];
            // Among other labels, an `N` is no flag.
            let may_count = may_be_label(cell, column) || cell == b"N";
            Some(Self { kind: may_count.then(|| kind_of(cell))??, column })
        });
        let is_of_kind = |kind: Kind| labels.clone().find(|label| label.kind == kind);
        is_of_kind(Kind::Statistic).or_else(|| is_of_kind(Kind::Spread)).or(first)
    }

    /// Tells whether the label starts its `row`, perhaps after one empty cell.
    pub fn leads(self, row: Row) -> bool {
        self.column == usize::from(row.raw(0).is_empty())
    }
}

/// Tells for each of the first columns whether its ordinary `rows` have only numbers or codes such as `A1`.
/// In such a column, `SD` stands out as a label and cannot be a name.
pub fn columns_of_codes<'a>(rows: impl Iterator<Item = Row<'a>> + Clone) -> [bool; LABEL_COLUMNS] {
    std::array::from_fn(|column| {
        let ordinary_rows = rows.clone().filter(|row| Summary::of(*row).is_none());
        let cells = ordinary_rows.map(|row| row.get(column));
        let mut cells = cells.filter(|cell| column == 0 || !cell.is_empty()).peekable();
        cells.peek().is_some() && cells.all(|cell| cell.is_empty() || cell.contains(char::is_numeric))
    })
}

/// Returns the column of a label such as `Mean` after the first cell of `row`. A `min` in that position is the unit.
pub fn column_of_later_level(row: Row, layout: &Layout) -> Option<usize> {
    let after_first = 1 + usize::from(row.raw(0).is_empty());
    let may_have_labels = |column: &usize| *column < LABEL_COLUMNS || !layout.is_numeric[*column];
    (after_first..row.cells.len().min(layout.width)).filter(may_have_labels).find(|&column| {
        let cell = row.raw(column).as_bytes();
        may_be_label(cell, column) && kind_of(cell) == Some(Kind::Level) && row.get(column) != "min"
    })
}

/// Returns the summary label that starts `record`, if it has one.
fn leading_label<'a>(record: &'a Record) -> Option<Cow<'a, str>> {
    let row = record.row();
    let summary = Summary::of(row)?;
    summary.leads(row).then(|| row.get(summary.column))
}

/// Tells whether the last two rows of the sample have different labels, such as `Mean` and `SD`. Two such labels
/// together are hardly the names of samples.
pub fn ends_in_summaries(layout: &Layout) -> bool {
    let [.., second_last, last] = &layout.rows[..] else { return false };
    match (leading_label(second_last), leading_label(last)) {
        (Some(upper), Some(lower)) => upper != lower,
        _ => false,
    }
}

/// Returns a note if one of the last rows of the sample has a label such as `R2` or `p`, which may name a statistic
/// or a sample. Beside an `R1`, the label `R2` names a sample.
pub fn note_on_statistic(layout: &Layout) -> Option<String> {
    const LAST_ROWS: usize = 12;
    let labels = || layout.rows.iter().rev().map(|record| record.row().get(0));
    let label = labels().take(LAST_ROWS).find(|label| WordRole::MaybeStatistic.has(label))?;
    let sibling = label.strip_suffix('2').map(|stem| format!("{stem}1"));
    if sibling.is_some_and(|sibling| labels().any(|other| other == sibling)) {
        return None;
    }
    Some(format!("the row `{label}` is converted like any other row, which is wrong if it is a statistic"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_listed_label_is_recognised() {
        for label in SUMMARY_LABELS.all().flat_map(|row| row.column(1).split(' ')) {
            assert!(kind_of_letters(label.to_uppercase().as_bytes()).is_some(), "{label}");
        }
    }
}
