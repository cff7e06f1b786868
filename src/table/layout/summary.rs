//! The labels of rows that sum up others, such as `Total`, `SD` and `n`.

use super::Layout;
use crate::table::text::records::Row;

/// A label stands in one of the first columns.
pub const LABEL_COLUMNS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// In the unit of its column.
    Level,
    /// In that unit too, but a difference.
    Spread,
    /// In no such unit.
    Statistic,
    /// `Subtotal A` may be a level, and `Total protein` is a name.
    Partial,
}

#[derive(Clone, Copy)]
pub struct Summary {
    pub kind: Kind,
    pub column: usize,
}

/// Only the letters of `text` count.
#[inline]
fn kind_of_letters(text: &[u8]) -> Option<Kind> {
    let (mut letters, mut count) = ([0; 18], 0);
    for byte in text.iter().filter(|byte| !b" .:%\"".contains(byte)) {
        *letters.get_mut(count).filter(|_| byte.is_ascii_alphabetic())? = byte.to_ascii_lowercase();
        count += 1;
    }
    match &letters[..count] {
        b"total" | b"totals" | b"subtotal" | b"grandtotal" | b"overall" | b"sum" | b"summe" | b"gesamt" => {
            Some(Kind::Level)
        }
        b"mean" | b"average" | b"avg" | b"median" | b"mittelwert" => Some(Kind::Level),
        b"min" | b"max" | b"minimum" | b"maximum" => Some(Kind::Level),
        b"sd" | b"std" | b"stdev" | b"stddev" | b"standarddeviation" | b"range" | b"iqr" => Some(Kind::Spread),
        b"se" | b"sem" | b"stderr" | b"stderror" | b"standarderror" => Some(Kind::Spread),
        b"n" | b"count" | b"cv" | b"rsd" | b"rows" | b"columns" => Some(Kind::Statistic),
        _ => None,
    }
}

#[inline]
fn kind_of(cell: &[u8]) -> Option<Kind> {
    let is_level = |word: &[u8]| word.len() > 3 && kind_of_letters(word) == Some(Kind::Level);
    // `Total (n=2)`.
    let label = cell.split(|byte| *byte == b'(').next()?;
    kind_of_letters(label)
        .or_else(|| (label.contains(&b' ') && label.split(|byte| *byte == b' ').any(is_level)).then_some(Kind::Partial))
}

impl Summary {
    #[inline(always)]
    pub fn of(row: Row) -> Option<Self> {
        row.cells.iter().take(LABEL_COLUMNS).enumerate().find_map(|(column, cell)| {
            let cell = &row.text.as_bytes()[cell.clone()];
            // A later `N` is a flag, and `Se` is selenium.
            let may_be_label = !cell.last()?.is_ascii_digit() && (column == 0 || cell != b"N") && cell != b"Se";
            let may_be_label = may_be_label || cell.len() > 6 && cell[0].is_ascii_alphabetic();
            Some(Self { kind: may_be_label.then(|| kind_of(cell))??, column })
        })
    }

    /// Whether it starts its row, perhaps after one empty cell.
    pub fn leads(self, row: Row) -> bool {
        self.column == usize::from(row.raw(0).is_empty())
    }
}

/// For each of the first columns, whether such a label stands out there, since the other `rows` have numbers or codes.
pub fn columns_of_codes<'a>(rows: impl Iterator<Item = Row<'a>> + Clone) -> [bool; LABEL_COLUMNS] {
    std::array::from_fn(|column| {
        let others = rows.clone().filter(|row| Summary::of(*row).is_none()).map(|row| row.get(column));
        let mut cells = others.filter(|cell| column == 0 || !cell.is_empty()).peekable();
        cells.peek().is_some() && cells.all(|cell| cell.is_empty() || cell.contains(char::is_numeric))
    })
}

/// Whether the block ends in two rows with such labels, which are then hardly names.
pub fn ends_in_summaries(layout: &Layout) -> bool {
    let mut last = layout.rows.iter().rev().map(|record| record.row());
    let mut label = || last.next().and_then(|row| Some(row.get(Summary::of(row).filter(|own| own.leads(row))?.column)));
    label().zip(label()).is_some_and(|(one, other)| one != other)
}
