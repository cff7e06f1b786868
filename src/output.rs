//! A [`Sink`] is where the results, notes and errors of a run go. Results are buffered and written to any `Write`, and
//! notes and errors go to a [`Reporter`]. So lists and tables need not know of stdout or stderr.

use std::io::{self, Write};
use std::rc::Rc;

use crate::error::{Error, Note};
use crate::quantity::Picture;
use crate::render::columns::{Row, Table, aligned};
use crate::render::{Origin, Printed, Screen, Style, escaped, json, wrap};

/// Receives the notes and errors, which do not belong in the output.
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

/// The buffer is written out once it holds this many bytes.
const FLUSH_BYTES: usize = 1 << 18;

pub struct Sink<'a> {
    output: &'a mut dyn Write,
    reporter: &'a mut dyn Reporter,
    pub style: Style,
    /// This is set if a person reads the output in a terminal.
    pub screen: Option<Screen>,
    /// Messages use this name for the input.
    pub file: Option<&'a str>,
    pub gives_notes: bool,
    /// If this is set, any note is an error.
    pub denies_notes: bool,
    /// These lines explain how the next results were read.
    pub explanation: Vec<String>,
    pub buffer: Vec<u8>,
    /// This is the last picture among the results so far.
    pub picture: Option<Rc<Picture>>,
    pub failures: u64,
    /// This is set if a note on all of the input was denied, so that nothing more is to be written.
    pub is_stopped: bool,
    /// These are the topics of the notes on missing digits that have been given.
    given_topics: Vec<String>,
}

impl<'a> Sink<'a> {
    pub fn new(output: &'a mut dyn Write, reporter: &'a mut dyn Reporter, style: Style) -> Self {
        Self {
            output,
            reporter,
            style,
            screen: None,
            file: None,
            gives_notes: true,
            buffer: Vec::new(),
            picture: None,
            failures: 0,
            is_stopped: false,
            given_topics: Vec::new(),
            denies_notes: false,
            explanation: Vec::new(),
        }
    }

    pub fn flush(&mut self) -> Result<(), StreamError> {
        if self.is_stopped {
            self.buffer.clear();
        }
        // The kernel writes its results straight into the buffer, so only here do all numbers pass by.
        if let Some(screen) = self.screen.filter(|screen| screen.has_colour) {
            self.buffer = screen.with_dim_digits(&String::from_utf8_lossy(&self.buffer)).into_bytes();
        }
        let written = self.output.write_all(&self.buffer).and_then(|()| self.output.flush());
        self.buffer.clear();
        written.map_err(StreamError::Write)
    }

    pub fn line(&mut self, text: &str) -> Result<(), StreamError> {
        self.buffer.extend_from_slice(text.as_bytes());
        self.buffer.push(b'\n');
        if self.buffer.len() > FLUSH_BYTES { self.flush() } else { Ok(()) }
    }

    /// Writes `text` after its `label`. In a terminal it wraps, with a hanging indent.
    pub fn labelled(&mut self, label: &str, text: &str) -> Result<(), StreamError> {
        match self.screen {
            Some(screen) => self.line(&wrap::hanging(&format!("{label}: "), text, screen.width)),
            None => self.line(&format!("{label}: {text}")),
        }
    }

    fn page(&mut self, text: &str) -> Result<(), StreamError> {
        match self.screen {
            Some(screen) => self.line(&wrap::page(text, screen.width)),
            None => self.line(text),
        }
    }

    /// Writes `rows` in columns. The first row has the names of the columns.
    pub fn table(&mut self, rows: &[Row]) -> Result<(), StreamError> {
        match self.screen {
            Some(screen) => self.line(&Table::Headed(rows).within(screen.width)),
            None => self.line(&aligned(rows)),
        }
    }

    fn result_as_text(&mut self, result: &Printed) -> Result<(), StreamError> {
        match self.screen {
            Some(screen) => self.line(&screen.show(result)),
            None if result.remarks.is_empty() => self.line(&result.text),
            None => self.line(&[result.text.as_str(), &result.remarks.join(wrap::GAP)].join(wrap::GAP)),
        }
    }

    pub fn notes(&mut self, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            if self.denies_notes {
                self.failures += 1;
                self.is_stopped = true;
                self.reporter.error(&note.denied(), "", Origin { file: self.file, ..Origin::default() });
            } else if self.gives_notes {
                self.reporter.note(&note);
            }
        }
    }

    /// Returns `notes` with any notes on missing digits that `results` have and that were not given before.
    pub fn notes_with(&mut self, mut notes: Vec<Note>, results: &[Printed]) -> Vec<Note> {
        for note in results.iter().flat_map(|result| &result.notes) {
            if !self.given_topics.contains(&note.topic) && notes.iter().all(|known| known.topic != note.topic) {
                self.given_topics.extend((self.style != Style::Json).then(|| note.topic.clone()));
                notes.push(note.clone());
            }
        }
        if self.gives_notes { notes } else { Vec::new() }
    }

    /// Writes each result on a line. In JSON the last one carries the notes.
    pub fn results(&mut self, results: &[Printed], notes: Vec<Note>, line: Option<u64>) -> Result<(), StreamError> {
        self.picture = results.iter().rev().find_map(|result| result.picture.clone()).or(self.picture.take());
        let mut notes = self.notes_with(notes, results);
        if self.style != Style::Json || results.is_empty() {
            self.notes(std::mem::take(&mut notes));
        }
        let explanation = std::mem::take(&mut self.explanation);
        if self.style != Style::Json && !explanation.is_empty() {
            self.page(&Vec::from_iter(explanation.iter().map(|line| escaped(line))).join("\n"))?;
        }
        results.iter().enumerate().try_for_each(|(index, result)| match (self.style, &result.fields) {
            (Style::Json, Some(fields)) => {
                let (notes, explanation) =
                    if index + 1 == results.len() { (&notes[..], &explanation[..]) } else { (&[][..], &[][..]) };
                self.line(&json::result(fields, notes, explanation, line))
            }
            _ => self.result_as_text(result),
        })
    }

    /// Reports an error in `input`. In JSON it is an object in the output. Otherwise it goes to the reporter, after the
    /// output so far is flushed.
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
