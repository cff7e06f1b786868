//! Where the results, notes and errors of a run go.

use std::io::{self, Write};

use crate::error::{Error, Note};
use crate::render::{Origin, Printed, Style, json};

/// Takes what does not belong in the output.
pub trait Reporter {
    fn note(&mut self, note: &Note);
    fn error(&mut self, error: &Error, input: &str, origin: Origin);
}

/// Why a run stopped early.
#[derive(Debug)]
pub enum StreamError {
    Read(io::Error),
    Write(io::Error),
}

/// Output is handed on once this much has gathered.
const FLUSH_BYTES: usize = 1 << 18;

pub struct Sink<'a> {
    output: &'a mut dyn Write,
    reporter: &'a mut dyn Reporter,
    pub style: Style,
    /// The name of the input in messages.
    pub file: Option<&'a str>,
    pub gives_notes: bool,
    pub buffer: Vec<u8>,
    pub failures: u64,
    has_told_short: bool,
}

impl<'a> Sink<'a> {
    pub fn new(output: &'a mut dyn Write, reporter: &'a mut dyn Reporter, style: Style) -> Self {
        Self {
            output,
            reporter,
            style,
            file: None,
            gives_notes: true,
            buffer: Vec::new(),
            failures: 0,
            has_told_short: false,
        }
    }

    pub fn flush(&mut self) -> Result<(), StreamError> {
        let written = self.output.write_all(&self.buffer).and_then(|()| self.output.flush());
        self.buffer.clear();
        written.map_err(StreamError::Write)
    }

    pub fn line(&mut self, text: &str) -> Result<(), StreamError> {
        self.buffer.extend_from_slice(text.as_bytes());
        self.buffer.push(b'\n');
        if self.buffer.len() > FLUSH_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn notes(&mut self, notes: impl IntoIterator<Item = Note>) {
        for note in notes.into_iter().filter(|_| self.gives_notes) {
            self.reporter.note(&note);
        }
    }

    /// The notes of a result, with the one about missing digits if it is due.
    pub fn notes_with(&mut self, mut notes: Vec<Note>, results: &[Printed]) -> Vec<Note> {
        if let Some(note) = results.iter().find_map(Printed::note).filter(|_| !self.has_told_short) {
            self.has_told_short = self.style != Style::Json;
            notes.push(note);
        }
        if self.gives_notes { notes } else { Vec::new() }
    }

    /// Writes each result on a line. In JSON the last one carries the notes.
    pub fn results(&mut self, results: &[Printed], notes: Vec<Note>, line: Option<u64>) -> Result<(), StreamError> {
        let mut notes = self.notes_with(notes, results);
        if self.style != Style::Json || results.is_empty() {
            self.notes(std::mem::take(&mut notes));
        }
        results.iter().enumerate().try_for_each(|(index, result)| match (self.style, &result.fields) {
            (Style::Json, Some(fields)) => {
                self.line(&json::result(fields, if index + 1 == results.len() { &notes } else { &[] }, line))
            }
            _ => self.line(&result.text),
        })
    }

    /// Reports a fault in `input`: as an object in JSON, else after the output so far.
    pub fn failure(
        &mut self,
        error: &Error,
        input: &str,
        line: Option<u64>,
        detail: Option<&str>,
    ) -> Result<(), StreamError> {
        self.failures += 1;
        if self.style == Style::Json {
            return self.line(&json::failure(json::Fault::of(error), None, line));
        }
        self.flush()?;
        self.reporter.error(error, input, Origin { file: self.file, line, detail });
        Ok(())
    }
}
