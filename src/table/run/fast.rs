//! The fast path of a table, which writes rows of plain numbers without the evaluator.
//!
//! Nothing here needs the session or reports anything, so other threads can run it. At the first cell that might need
//! a note, it gives up on the row, and the main thread does that row.

use std::sync::Arc;

use super::compiled::{Formulas, Operand};
use super::sentinel::{LEAST_NEGATIVE, LEAST_POSITIVE, is_sentinel};
use crate::input::{Missing, after_line_end};
use crate::kernel::{FastPath, InputValue, Plain, PlanCache, Position, Scratch, Taken, read_plain};
use crate::table::layout::blocks::UsualRow;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Row, Separator, Splitter};

/// How the plain numbers of one table are written.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    pub mark: u8,
    pub delimiter: u8,
    pub missing: &'a Missing,
}

impl<'a> Spelling<'a> {
    #[inline(always)]
    pub fn of(reader: &Reader<'a>) -> Self {
        Self { mark: reader.decimal_mark(), delimiter: reader.separator.byte(), missing: &reader.settings.missing }
    }

    /// Describes a cell for the kernel's writer. Text such as `1.0 ± 0.1` is allowed only if `delimiter` cannot occur in it.
    #[inline(always)]
    pub fn position(self, delimiter: u8) -> Position {
        Position {
            mark: self.mark,
            takes_text: self.mark == b'.' && matches!(delimiter, b',' | b';' | b'\t' | b'|'),
            line: 0,
        }
    }

    /// Reads the cell at `index`, if it starts with a number that is not missing, no sentinel, and not below `floor`.
    /// Also returns whether the cell is quoted.
    #[inline(always)]
    pub fn entry<'r>(self, row: Row<'r>, index: usize, floor: f64) -> Option<(InputValue<'r>, bool)> {
        let bytes = row.text.as_bytes();
        let cell = row.cells.get(index)?;
        let is_quoted = cell.len() > 2 && bytes[cell.start] == b'"' && bytes[cell.end - 1] == b'"';
        let start = cell.start + usize::from(is_quoted);
        let inside = &bytes[..cell.end - usize::from(is_quoted)];
        // It is quicker to let the reader see past the cell. That is safe unless the delimiter is the decimal mark.
        let (number, end) = read_plain(if self.mark == self.delimiter { inside } else { bytes }, start, self.mark)?;
        // A small number cannot be a sentinel or lie below the floor, so it skips these slower tests.
        let least_negative = if floor == 0.0 { 0 } else { LEAST_NEGATIVE };
        if self.missing.has_own()
            || !number.is_smaller_than(if number.negative { least_negative } else { LEAST_POSITIVE })
        {
            let size = number.approximately();
            if size < floor || is_sentinel(size) || self.missing.may_cover(size, end == inside.len()) {
                return None;
            }
        }
        Some((
            InputValue {
                text: &inside[start..],
                leading_number: Some((number, inside.get(end..)?)),
                may_have_shape: self.mark == b'.',
            },
            is_quoted,
        ))
    }

    /// Returns the number in the cell of `operand`, if [`Self::entry`] takes the cell and nothing follows the number.
    #[inline(always)]
    pub fn plain(self, row: Row, operand: Operand) -> Option<Plain> {
        let (number, suffix) = self.entry(row, operand.index, operand.floor)?.0.leading_number?;
        suffix.trim_ascii().is_empty().then_some(number)
    }

    /// Reads a cell as [`Self::entry`] does, but only if its result can be written without adding quotes.
    #[inline(always)]
    pub fn convertible<'r>(self, row: Row<'r>, index: usize, floor: f64) -> Option<(InputValue<'r>, bool)> {
        self.entry(row, index, floor).filter(|(_, is_quoted)| *is_quoted || self.mark != self.delimiter)
    }
}

#[inline(always)]
pub fn write_quote(is_quoted: bool, output: &mut Vec<u8>) {
    if is_quoted {
        output.push(b'"');
    }
}

pub struct FastColumn {
    pub index: usize,
    pub floor: f64,
    pub cache: Arc<PlanCache>,
}

/// All that a thread needs to write the usual rows of a block.
pub struct FastRows {
    pub usual: UsualRow,
    pub mark: u8,
    pub delimiter: u8,
    pub added_delimiter: u8,
    pub missing: Missing,
    pub columns: Vec<FastColumn>,
    pub added: Option<Arc<Formulas>>,
}

impl FastRows {
    /// Appends `row`, which runs from `copied` to `end` of its text. Returns `None` if the fast path cannot do the row.
    #[inline(always)]
    fn write(
        &self,
        row: Row,
        (mut copied, end): (usize, usize),
        line: u64,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        let bytes = row.text.as_bytes();
        let spelling = Spelling { mark: self.mark, delimiter: self.delimiter, missing: &self.missing };
        for FastColumn { index, floor, cache } in &self.columns {
            let cell = row.cells.get(*index)?;
            output.extend_from_slice(&bytes[copied..cell.start + row.indent(*index)]);
            let (entry, is_quoted) = spelling.convertible(row, *index, *floor)?;
            write_quote(is_quoted, output);
            cache.write(entry, spelling.position(self.delimiter), scratch, output).ok()?;
            write_quote(is_quoted, output);
            copied = cell.end;
        }
        output.extend_from_slice(&bytes[copied..end]);
        self.added
            .as_ref()
            .map_or(Some(()), |added| added.write(row, line, spelling, self.added_delimiter, scratch, output).ok())
    }
}

/// Calls `write` for each row from `start` on, with the row's start and end. It stops at the first row that fails the
/// test `usual`, spans lines, or is declined by `write`, and returns how far it got.
#[inline(always)]
pub fn take_usual_rows(
    text: &str,
    start: usize,
    usual: UsualRow,
    delimiter: u8,
    output: &mut Vec<u8>,
    mut write: impl FnMut(Row, (usize, usize), &mut Vec<u8>) -> Option<()>,
) -> Taken {
    let bytes = text.as_bytes();
    let mut taken = Taken { last: start, end: start, lines: 0 };
    let mut splitter = Splitter::new(Separator::Byte(delimiter));
    while let Some(end) = splitter.split(bytes, taken.end).filter(|end| *end < bytes.len()) {
        let row = Row { text, cells: &splitter.cells };
        let written = output.len();
        let is_one_line = !splitter.has_quotes || memchr::memchr2(b'\n', b'\r', &bytes[taken.end..end]).is_none();
        if !is_one_line || !usual.matches(row) || write(row, (taken.end, end), output).is_none() {
            output.truncate(written);
            break;
        }
        taken = Taken { last: taken.end, end: after_line_end(bytes, end), lines: taken.lines + 1 };
    }
    taken
}

impl FastPath for FastRows {
    fn take(&self, text: &str, start: usize, mut line: u64, output: &mut Vec<u8>) -> Taken {
        let bytes = text.as_bytes();
        let mut scratch = Scratch::default();
        take_usual_rows(text, start, self.usual, self.delimiter, output, |row, (start, end), output| {
            line += 1;
            self.write(row, (start, end), line, &mut scratch, output)?;
            output.push(bytes[end]);
            output.extend((after_line_end(bytes, end) > end + 1).then_some(b'\n'));
            Some(())
        })
    }
}
