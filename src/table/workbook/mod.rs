//! Reads and writes workbooks.
//!
//! A sheet is turned into CSV and goes through the rest of `table` as any text does. When the result is written as a
//! workbook, each cell whose text did not change gets its original type back.

mod cell;
mod marks;
mod read;
mod write;

use crate::input::Commas;
use crate::session::Session;
use crate::table::TableSettings;
use crate::table::layout::commas;
use crate::table::text::records::{Separator, write_cell};
use crate::table::text::source::SAMPLE_BYTES;
use cell::Cell;
pub use read::{Unread, is_one_plain_sheet, is_workbook};
pub use write::Written;

/// The separator of [`Sheet::as_text`].
pub const SEPARATOR: Separator = Separator::Byte(b',');

/// The cells of one sheet, from A1 on.
pub struct Sheet {
    name: String,
    rows: Vec<Vec<Cell>>,
    /// What a comma means in the numbers that are stored as text. The other numbers are written with the same mark.
    commas: Commas,
}

impl Sheet {
    pub fn as_text(&self) -> Vec<u8> {
        self.written(usize::MAX, |cell| cell.text(self.commas))
    }

    /// Writes the rows as CSV, and stops once the text is longer than `most_bytes`.
    fn written(&self, most_bytes: usize, text_of: impl Fn(&Cell) -> String) -> Vec<u8> {
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let mut text = Vec::new();
        for row in &self.rows {
            if text.len() > most_bytes {
                break;
            }
            for index in 0..if row.is_empty() { 0 } else { width } {
                text.extend((index > 0).then_some(SEPARATOR.byte()));
                write_cell(&row.get(index).map(&text_of).unwrap_or_default(), false, SEPARATOR.byte(), &mut text);
            }
            text.push(b'\n');
        }
        text
    }

    /// Adjusts `settings` to read the text of this sheet, and returns the note on its decimal mark. A stored number has
    /// no mark, so only cells of text can show which mark is used. After this call, no later stage guesses the mark.
    pub fn settle(&mut self, settings: &mut TableSettings, session: &Session) -> Option<&'static str> {
        settings.separator = Some(SEPARATOR);
        let has_comma = self.rows.iter().flatten().filter_map(Cell::as_string).any(|text| text.contains(','));
        let mut note = None;
        if settings.commas == Commas::Unknown && has_comma {
            let without_mark = |cell: &Cell| {
                if cell.has_decimals() { cell.text_with_point().replace('.', "") } else { cell.text_with_point() }
            };
            let sample = self.written(SAMPLE_BYTES, without_mark);
            (settings.commas, note) = commas::of_text(&String::from_utf8_lossy(&sample), settings, session);
        }
        settings.has_settled_commas = true;
        self.commas = settings.commas;
        note
    }
}
