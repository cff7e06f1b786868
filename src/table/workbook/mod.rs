//! Workbooks. A sheet goes through the rest of `table` as CSV, and each cell that did not change gets its type back.

mod cell;
mod marks;
mod read;
mod write;

use crate::table::text::records::{Separator, write_cell};
use cell::Cell;
pub use read::{Unread, is_one_plain_sheet, is_workbook};
pub use write::Written;

/// The separator of [`Sheet::as_text`].
pub const SEPARATOR: Separator = Separator::Byte(b',');

/// Cells from A1 on.
pub struct Sheet {
    name: String,
    rows: Vec<Vec<Cell>>,
}

impl Sheet {
    pub fn as_text(&self) -> Vec<u8> {
        let (mut text, width) = (Vec::new(), self.rows.iter().map(Vec::len).max().unwrap_or(0));
        for row in &self.rows {
            for index in 0..if row.is_empty() { 0 } else { width } {
                text.extend((index > 0).then_some(SEPARATOR.byte()));
                write_cell(&row.get(index).map(Cell::text).unwrap_or_default(), false, SEPARATOR.byte(), &mut text);
            }
            text.push(b'\n');
        }
        text
    }
}
