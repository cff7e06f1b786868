//! The text of a table as it arrives, and the walk over its records.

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

/// The layout is found in this much of the start.
pub const SAMPLE_BYTES: usize = 1 << 18;

/// What is done with the records of a block.
pub trait Visitor {
    /// Takes a row of data, which is `span` of its text and starts on `line`.
    fn data(&mut self, row: Row, span: Range<usize>, line: u64, output: &mut Vec<u8>);
    /// Takes a line end, or a record that is no data.
    fn copy(&mut self, bytes: &[u8], output: &mut Vec<u8>);
    /// Takes a record that was copied, though it looks like data.
    fn stray(&mut self, _row: Row, _span: Range<usize>, _line: u64) {}
    fn report(&mut self) -> &mut Report;
    /// Takes what other threads have made of the rows from `line` on, which is the end of `output` from `start` on.
    fn done_ahead(&mut self, _output: &mut Vec<u8>, _start: usize, _line: u64) {}
    /// How other threads can do the `usual` rows.
    fn fast_path(&self, _usual: UsualRow) -> Option<Arc<dyn FastPath>> {
        None
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    End,
    /// At the header of a later block.
    Header,
}

pub struct Source<'a, R> {
    input: Ahead<'a, R>,
    /// What was done ahead in the last block that was read, and where that starts in `pending`.
    last: Option<(Batch, usize)>,
    /// Counts the blocks of the table.
    era: u64,
    pending: String,
    /// How much of `pending` is done with.
    done: usize,
    is_ended: bool,
    /// Whether what is done ends in a CR, whose LF may come next.
    after_return: bool,
    /// Where the next record starts, as a line of the file and as a row of a spreadsheet.
    pub line: u64,
    row: u64,
}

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

    pub fn text(&self) -> &str {
        &self.pending[self.done..]
    }

    pub fn has_mark(&self) -> bool {
        self.input.decoder.has_mark
    }

    /// Reads some more lines. Gives `false` if one was too long, which it has reported.
    fn read_more(&mut self, sink: &mut Sink) -> Result<bool, StreamError> {
        // The last rows stay, as the neighbours of the next.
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

    pub fn fill_sample(&mut self, sink: &mut Sink) -> Result<bool, StreamError> {
        while !self.is_ended && self.text().len() < SAMPLE_BYTES {
            if !self.read_more(sink)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes past the head of a block.
    pub fn skip(&mut self, length: usize) {
        let head = &self.pending[self.done..self.done + length];
        let lines = line_ends(head);
        (self.line, self.row, self.after_return) = (self.line + lines, self.row + lines, head.ends_with('\r'));
        self.done += length;
    }

    /// Shows the records of a block to `visitor`, and what follows it, up to the next header that is wanted.
    pub fn walk(
        &mut self,
        separator: Separator,
        blocks: &mut Blocks,
        visitor: &mut impl Visitor,
        sink: &mut Sink,
    ) -> Result<Stop, StreamError> {
        let (mut splitter, mut may_end_record) = (Splitter::new(separator), true);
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
                    .with_help("a quote inside a quoted cell is written twice");
                sink.failure(&error, "", Some(self.line), None)?;
                return Ok(Stop::End);
            }
            self.input.set_fast_path(self.era, || visitor.fast_path(blocks.usual()?));
            if self.is_ended || !self.read_more(sink)? {
                return Ok(Stop::End);
            }
            may_end_record = open == 0 || self.is_ended || self.text()[open..].contains('"');
        }
    }

    /// Walks the whole records that have arrived.
    fn walk_pending(
        &mut self,
        splitter: &mut Splitter,
        blocks: &mut Blocks,
        visitor: &mut impl Visitor,
        sink: &mut Sink,
    ) -> Result<Option<Stop>, StreamError> {
        let text = &self.pending[..];
        let (bytes, mut stop) = (text.as_bytes(), None);
        let mut start = self.done + usize::from(self.after_return && self.text().starts_with('\n'));
        visitor.copy(&bytes[self.done..start], &mut sink.buffer);
        while start < bytes.len() {
            if let Some((batch, offset)) = self.last.as_mut().filter(|_| blocks.usual().is_some())
                && let Some(at) = start.checked_sub(*offset)
                && let written = sink.buffer.len()
                && let Some(taken) = batch.runs.take(at, self.era, self.line - 1, &mut sink.buffer)
            {
                visitor.done_ahead(&mut sink.buffer, written, self.line);
                (self.line, self.row, start) =
                    (self.line + taken.lines, self.row + taken.lines, start + taken.end - at);
                continue;
            }
            let Some(end) = splitter.split(bytes, start) else { break };
            let (row, row_start, next) =
                (Row { text, cells: &splitter.cells }, sink.buffer.len(), after_line_end(bytes, end));
            match blocks.role(row) {
                Role::Data => visitor.data(row, start..end, self.line, &mut sink.buffer),
                Role::Header => {
                    stop = Some(Stop::Header);
                    break;
                }
                role => {
                    visitor.copy(&bytes[start..end], &mut sink.buffer);
                    if role == Role::Stray {
                        visitor.stray(row, start..end, self.line);
                    }
                    if role != Role::Aside {
                        let text =
                            format!("line {} starts a footer or another block, which is left as it is", self.line);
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
            (self.line, self.row, start) = (self.line + 1 + inner_lines, self.row + 1, next);
        }
        (self.after_return, self.done) = (text[..start].ends_with('\r'), start);
        Ok(stop)
    }
}
