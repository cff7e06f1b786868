//! Streams the text of a table, and walks over its records.
//!
//! Only the text that is not yet done is kept, so memory stays flat. A [`Visitor`] gets each record with its role.
//! Other threads may have worked ahead on the same text, and the walk takes their output where that is still valid.

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use super::records::{Row, Separator, Splitter, lines_before};
use crate::error::Error;
use crate::input::after_line_end;
use crate::kernel::{Ahead, Batch, FastPath};
use crate::limits;
use crate::output::{Sink, StreamError};
use crate::table::layout::blocks::{Blocks, Role, UsualRow};
use crate::table::report::Report;
use crate::table::run::sentinel::NEIGHBOURS;

/// The layout of a block is found in this many bytes at its start.
pub const SAMPLE_BYTES: usize = 1 << 18;

/// The work that a walk does on the records of a block.
pub trait Visitor {
    /// Takes a row of data, which covers `span` of `row.text` and starts on `line`.
    fn data(&mut self, row: Row, span: Range<usize>, line: u64, output: &mut Vec<u8>);
    /// Takes a line end, or a record that is no data.
    fn copy(&mut self, bytes: &[u8], output: &mut Vec<u8>);
    /// Takes a record that looks like data but stands outside the table. `copy` has had the record already.
    fn stray(&mut self, _row: Row, _span: Range<usize>, _line: u64) {}
    /// Takes a record that is no data and does not look like data. `copy` has had the record already.
    fn remark(&mut self, _row: Row, _line: u64) {}
    fn report(&mut self) -> &mut Report;
    /// Takes what other threads have made of the rows from `line` on. That has been appended to `output` at `start`.
    fn done_ahead(&mut self, _output: &mut Vec<u8>, _start: usize, _line: u64) {}
    /// Returns the means for other threads to do the rows that pass the test `usual`, if they can.
    fn fast_path(&self, _usual: UsualRow) -> Option<Arc<dyn FastPath>> {
        None
    }
}

/// Why a walk has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The input has ended, or the run has failed.
    End,
    /// The header of a later block is next.
    Header,
}

pub struct Source<'a, R> {
    input: Ahead<'a, R>,
    /// The last batch that was read, if threads have worked ahead in it, and the position of its text in `pending`.
    last: Option<(Batch, usize)>,
    /// The number of the current block. Work that threads have done for an earlier block is not taken.
    era: u64,
    pending: String,
    /// The number of bytes at the start of `pending` that are done.
    done: usize,
    is_ended: bool,
    /// Whether the finished text ends in a CR, so that an LF at the start of the next text belongs to that line end.
    after_return: bool,
    /// The line of the file on which the next record starts.
    pub line: u64,
    /// The row that a spreadsheet would show for the next record. A cell with line ends makes this differ from `line`.
    row: u64,
}

/// Counts the line ends in `text`. A CR with an LF counts once.
pub fn line_ends(text: &str) -> u64 {
    (text.matches(['\n', '\r']).count() - text.matches("\r\n").count()) as u64
}

impl<'a, R: Read> Source<'a, R> {
    pub fn new(input: Ahead<'a, R>) -> Self {
        Self {
            input,
            last: None,
            era: 0,
            pending: String::new(),
            done: 0,
            is_ended: false,
            after_return: false,
            line: 1,
            row: 1,
        }
    }

    /// Returns the text that has been read and is not yet done.
    pub fn text(&self) -> &str {
        &self.pending[self.done..]
    }

    /// Tells whether the input started with a byte-order mark.
    pub fn has_mark(&self) -> bool {
        self.input.decoder.has_mark
    }

    /// Reads some more lines. Returns `false` if a line was too long, which has then been reported.
    fn read_more(&mut self, sink: &mut Sink) -> Result<bool, StreamError> {
        // The last few finished rows are kept, because a possible sentinel is compared with the rows above it.
        let kept = lines_before(&self.pending, self.done).take(NEIGHBOURS).last();
        let dropped = kept.map_or(self.done, |line| line.as_ptr().addr() - self.pending.as_ptr().addr());
        self.pending.drain(..dropped);
        self.done -= dropped;
        if let Some((batch, _)) = self.last.take() {
            self.input.recycle(batch);
        }
        let Some(mut batch) = self.input.next_batch().map_err(StreamError::Read)? else {
            self.is_ended = true;
            return Ok(true);
        };
        if batch.is_too_long {
            let line = self.line + line_ends(self.text());
            return sink.failure(&Error::line_too_long(), "", Some(line), None).map(|()| false);
        }
        let offset = self.pending.len();
        self.pending.push_str(&batch.text);
        sink.notes(batch.note.take());
        if batch.runs.is_empty() {
            self.input.recycle(batch)
        } else {
            self.last = Some((batch, offset))
        }
        Ok(true)
    }

    /// Reads until there is enough text for a sample. Returns `false` if a line was too long.
    pub fn fill_sample(&mut self, sink: &mut Sink) -> Result<bool, StreamError> {
        while !self.is_ended && self.text().len() < SAMPLE_BYTES {
            if !self.read_more(sink)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes past the head of a block, which has `length` bytes.
    pub fn skip(&mut self, length: usize) {
        let head = &self.pending[self.done..self.done + length];
        let lines = line_ends(head);
        self.line += lines;
        self.row += lines;
        self.after_return = head.ends_with('\r');
        self.done += length;
    }

    /// Shows `visitor` the records of a block and the records after it, up to the next header that is wanted.
    pub fn walk(
        &mut self,
        separator: Separator,
        blocks: &mut Blocks,
        visitor: &mut impl Visitor,
        sink: &mut Sink,
    ) -> Result<Stop, StreamError> {
        let mut splitter = Splitter::new(separator);
        let mut may_end_record = true;
        visitor.report().pass_on(self.line, self.row, sink)?;
        self.era += 1;
        loop {
            let is_failed = |sink: &Sink| sink.is_stopped || blocks.fails_fast && sink.failures > 0;
            if is_failed(sink) {
                return Ok(Stop::End);
            }
            if may_end_record && let Some(stop) = self.walk_pending(&mut splitter, blocks, visitor, sink)? {
                return Ok(stop);
            }
            sink.flush()?;
            let open = self.text().len();
            if self.is_ended && open > 0 || open > limits::LINE_BYTES {
                let error = Error::syntax("a quoted cell that starts here is never closed")
                    .with_help("a quote inside a quoted cell must be written twice");
                sink.failure(&error, "", Some(self.line), None)?;
                return Ok(Stop::End);
            }
            self.input.set_fast_path(self.era, || visitor.fast_path(blocks.usual()?));
            if self.is_ended || !self.read_more(sink)? {
                return Ok(Stop::End);
            }
            // Only a quote can close an open cell. Splitting the cell again without one would take quadratic time.
            may_end_record = open == 0 || self.is_ended || self.text()[open..].contains('"');
        }
    }

    /// Walks over the complete records that have arrived. Returns `None` if the walk needs more text.
    fn walk_pending(
        &mut self,
        splitter: &mut Splitter,
        blocks: &mut Blocks,
        visitor: &mut impl Visitor,
        sink: &mut Sink,
    ) -> Result<Option<Stop>, StreamError> {
        let text = &self.pending[..];
        let bytes = text.as_bytes();
        let mut stop = None;
        let mut start = self.done + usize::from(self.after_return && self.text().starts_with('\n'));
        visitor.copy(&bytes[self.done..start], &mut sink.buffer);
        while start < bytes.len() {
            // The output of other threads is valid only while nothing has interrupted the data.
            if let Some((batch, offset)) = self.last.as_mut().filter(|_| blocks.usual().is_some())
                && let Some(at) = start.checked_sub(*offset)
                && let written = sink.buffer.len()
                && let Some(taken) = batch.runs.take(at, self.era, self.line - 1, &mut sink.buffer)
            {
                visitor.done_ahead(&mut sink.buffer, written, self.line);
                self.line += taken.lines;
                self.row += taken.lines;
                start += taken.end - at;
                continue;
            }
            let Some(end) = splitter.split(bytes, start) else { break };
            let row = Row { text, cells: &splitter.cells };
            let row_start = sink.buffer.len();
            let next = after_line_end(bytes, end);
            match blocks.role(row) {
                Role::Data => visitor.data(row, start..end, self.line, &mut sink.buffer),
                Role::Header => {
                    stop = Some(Stop::Header);
                    break;
                }
                Role::UnderOtherUnit => {
                    sink.failure(&blocks.error_on_other_unit(self.line), "", Some(self.line), None)?;
                    return Ok(Some(Stop::End));
                }
                role => {
                    visitor.copy(&bytes[start..end], &mut sink.buffer);
                    if role == Role::Stray {
                        visitor.stray(row, start..end, self.line);
                    } else {
                        visitor.remark(row, self.line);
                    }
                    if role != Role::Aside {
                        let text = format!(
                            "line {} is left as it is: it is a remark, or starts a footer or another block",
                            self.line
                        );
                        visitor.report().say_once("another block".to_owned(), text);
                    }
                }
            }
            if let Some(text) = blocks.note.take() {
                visitor.report().say(text);
            }
            visitor.copy(if end == next { b"\n" } else { &bytes[end..next] }, &mut sink.buffer);
            let inner_lines = if splitter.has_quotes { line_ends(&text[start..end]) } else { 0 };
            if inner_lines > 0 && blocks.hides_rows(&text[start..end]) {
                let text = format!(
                    "the quotes of line {} hold what looks like more rows, which are left as they are",
                    self.line
                );
                visitor.report().say_once("rows in quotes".to_owned(), text);
            }
            if visitor.report().has_news() {
                let is_failed = blocks.fails_fast && visitor.report().has_faults();
                if is_failed {
                    sink.buffer.truncate(row_start);
                }
                visitor.report().pass_on(self.line, self.row, sink)?;
                if is_failed || sink.is_stopped {
                    return Ok(Some(Stop::End));
                }
            }
            self.line += 1 + inner_lines;
            self.row += 1;
            start = next;
        }
        self.after_return = text[..start].ends_with('\r');
        self.done = start;
        Ok(stop)
    }
}
