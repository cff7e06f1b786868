//! Watches the text between two runs of rows for a unit other than the one above the data.
//!
//! An instrument may print one block under `Irradiance [µW/cm2]` and the next under `Irradiance [µE/m2/s]`. If neither
//! line is a header, nothing else would keep the rows of the two blocks apart.

use crate::error::{Error, excerpt};
use crate::input::is_not_available;
use crate::session::Session;
use crate::table::StrayRows;
use crate::table::layout::Layout;
use crate::table::layout::declaration::mentions;
use crate::table::layout::header::{LONGEST_HEADER, bracket_groups, without_brackets};
use crate::table::layout::unit_text::{is_everyday, is_unit, leading_number};
use crate::table::text::records::Row;

/// The text above the data of a block, with which later text is compared.
pub struct Captions<'a> {
    head: String,
    session: &'a Session,
    /// Whether text is passed over unread, so that any unit in it counts, whatever it is the unit of.
    minds_any_unit: bool,
}

impl<'a> Captions<'a> {
    pub fn new(layout: &Layout, stray_rows: StrayRows, session: &'a Session) -> Self {
        let head = layout.text[..layout.data_start].to_owned();
        Self { head, session, minds_any_unit: matches!(stray_rows, StrayRows::Skipped) }
    }

    /// Returns a unit in `row` that the text above the data does not have. `used` has the columns that are worked on.
    pub fn other_unit(&self, row: Row, used: &[usize]) -> Option<String> {
        let in_brackets = row.all().find_map(|cell| self.other_unit_in_brackets(&cell));
        if in_brackets.is_some() || !self.minds_any_unit {
            return in_brackets;
        }
        let mut cells = used.iter().map(|index| row.get(*index));
        cells.find(|cell| cell.len() > 1 && self.is_other_unit(cell) && is_everyday(cell, self.session)).map(Into::into)
    }

    fn other_unit_in_brackets(&self, cell: &str) -> Option<String> {
        if cell.len() > LONGEST_HEADER {
            return None;
        }
        bracket_groups(cell).into_iter().find_map(|group| {
            let caption = &cell[..group.start];
            let unit = without_brackets(&cell[group]);
            let counts = self.minds_any_unit || self.has_unit_after(caption);
            (counts && self.is_other_unit(unit)).then(|| unit.to_owned())
        })
    }

    /// Tells whether the text above the data has `caption` too, with a unit in brackets after it.
    fn has_unit_after(&self, caption: &str) -> bool {
        let is_followed_by_unit = |(at, _): (usize, &str)| {
            let inside = self.head[at + caption.len()..].strip_prefix(['(', '[']).unwrap_or_default();
            inside.split([')', ']']).next().is_some_and(|unit| is_everyday(unit, self.session))
        };
        caption.contains(char::is_alphabetic) && self.head.match_indices(caption).any(is_followed_by_unit)
    }

    fn is_other_unit(&self, text: &str) -> bool {
        let is_value = text.starts_with(char::is_numeric) && leading_number(text).is_some();
        // The first word may be unknown, as in `µE/m2/s`.
        let is_per_unit = || text.split_once('/').is_some_and(|(_, divisor)| is_unit(divisor, self.session));
        let is_like_unit = !is_value && !is_not_available(text) && (is_unit(text, self.session) || is_per_unit());
        is_like_unit && mentions(&self.head, text).is_empty()
    }
}

/// Returns the error for the data from `line` on, which stand under text with another `unit`.
pub fn under_other_unit(unit: &str, line: u64) -> Error {
    let message = format!("the rows from here on stand under text that says {}, and those above do not", excerpt(unit));
    let skipped = line - 1;
    Error::ambiguous(message)
        .with_help(format!("split the file, or pass `--skip {skipped} --no-header` to read from here on"))
        .with_help("if all rows have one unit, pass `--stray-rows read`")
}
