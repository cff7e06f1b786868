//! CSV and TSV: converts columns and adds new ones, and leaves every other byte as it is.

mod columns;
mod dialect;
mod header;
mod records;
mod rows;
mod spec;

use std::io::Read;

use crate::error::Error;
use crate::input::{Block, Commas, Decoder};
use crate::limits;
use crate::output::{Sink, StreamError};
use crate::session::Session;
use columns::Columns;
use rows::Rows;

/// The dialect is detected from this much of the start.
const SAMPLE_BYTES: usize = 1 << 18;

/// What to do, as the user wrote it.
#[derive(Default)]
pub struct TableSettings {
    /// `conc -> nM`.
    pub conversions: Vec<String>,
    /// `amount = conc * vol -> pmol`.
    pub additions: Vec<String>,
    /// `conc=uM`.
    pub units: Vec<String>,
    pub delimiter: Option<u8>,
    /// Lines above the header.
    pub title_lines: Option<usize>,
    pub commas: Commas,
    pub fail_fast: bool,
    /// Whether a byte-order mark in the input gives one in the output.
    pub keeps_mark: bool,
}

/// A fault that stops the run before any output, and the text that it is in.
type Refusal = (Error, String);

pub fn convert_table(
    session: &Session,
    settings: &TableSettings,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<(), StreamError> {
    let mut pending = String::new();
    let mut is_ended = false;
    while !is_ended && pending.len() < SAMPLE_BYTES {
        match input.next_block().map_err(StreamError::Read)? {
            Some(Block::Lines(lines)) => pending.push_str(lines),
            Some(Block::TooLong) => return sink.failure(&Error::line_too_long(), "", None, None),
            None => is_ended = true,
        }
    }
    if pending.trim().is_empty() {
        return sink.failure(&Error::syntax("the table is empty, so it has no header"), "", None, None);
    }
    let dialect = dialect::detect(&pending, settings);
    let columns = match Columns::new(session, settings, &dialect) {
        Ok(columns) => columns,
        Err((error, text)) => return sink.failure(&error, &text, None, None),
    };
    sink.notes(dialect.notes.iter().chain(&columns.notes).cloned());
    if settings.keeps_mark && input.has_mark {
        sink.buffer.extend_from_slice("\u{FEFF}".as_bytes());
    }
    let tails = columns.tails();
    let mut rows = Rows::new(session, &columns, &tails, &dialect, settings.fail_fast);
    let mut done = rows.write_head(&pending, sink);
    let mut may_end_record = true;
    loop {
        if may_end_record {
            done += rows.convert(&pending[done..], sink)?;
            pending.drain(..std::mem::take(&mut done));
        }
        sink.notes(input.take_note());
        sink.flush()?;
        if sink.is_stopped || settings.fail_fast && sink.failures > 0 {
            return Ok(());
        }
        if (is_ended && !pending.is_empty()) || pending.len() > limits::LINE_BYTES {
            let error = Error::syntax("a quoted cell that starts here is never closed")
                .with_help("a quote inside a quoted cell is written twice");
            return sink.failure(&error, "", Some(rows.line), None);
        }
        if is_ended {
            return Ok(());
        }
        match input.next_block().map_err(StreamError::Read)? {
            Some(Block::Lines(lines)) => {
                may_end_record = pending.is_empty() || lines.contains('"');
                pending.push_str(lines);
            }
            Some(Block::TooLong) => return sink.failure(&Error::line_too_long(), "", Some(rows.line), None),
            None => (is_ended, may_end_record) = (true, true),
        }
    }
}
