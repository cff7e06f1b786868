//! Collects the notes and the bad cells of a table, and passes them on with the number of their row.
//!
//! A file may have a million rows with the same fault. So each note is given once, and after the first few bad cells,
//! the others are only counted by column and cause.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::extrapolated::Extrapolated;
use crate::error::{Error, Note, Span, excerpt};
use crate::output::{Sink, StreamError};

/// This many bad cells are shown in full.
const MOST_IN_FULL: u64 = 10;
const MOST_CAUSES: usize = 20;
const MOST_NOTES: usize = 200;

/// A bad cell of the current row.
struct Fault {
    error: Error,
    text: String,
    column: String,
}

/// Bad cells of one column and cause that were not shown.
struct Tally {
    first: Error,
    column: String,
    cause: String,
    first_row: u64,
    count: u64,
}

/// The topics of the notes that have been given. The passes over one table share this set, so that no note repeats.
pub type NotedTopics = Rc<RefCell<FxHashSet<String>>>;

#[derive(Default)]
pub struct Report {
    notes: Vec<Note>,
    noted_topics: NotedTopics,
    pub(super) extrapolated: Extrapolated,
    faults: Vec<Fault>,
    shown: u64,
    tallies: Vec<Tally>,
    /// The number of bad cells whose cause did not fit in `tallies`.
    others: u64,
}

/// Returns the message of `error` without its quotations and digits, which differ from cell to cell.
fn cause_of(error: &Error) -> String {
    error.to_string().split('`').step_by(2).flat_map(str::chars).filter(|c| !c.is_ascii_digit()).collect()
}

impl Report {
    /// Starts a report that does not repeat the notes of earlier passes.
    pub fn after(noted_topics: &NotedTopics) -> Self {
        Self { noted_topics: noted_topics.clone(), ..Self::default() }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.notes([text.into().into()]);
    }

    /// Adds the note `text`, unless a note on `topic` has been given.
    pub fn say_once(&mut self, topic: String, text: String) {
        self.notes([Note { topic, text }]);
    }

    pub fn notes(&mut self, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            let Some(note) = self.extrapolated.unless_gathered(note) else { continue };
            let mut noted_topics = self.noted_topics.borrow_mut();
            if noted_topics.len() < MOST_NOTES && noted_topics.insert(note.topic.clone()) {
                self.notes.push(note);
            }
        }
    }

    /// Records that `text` in `column` is bad, unless the current row has a fault in that column already.
    pub fn fault(&mut self, error: Error, text: &str, column: &str) {
        if self.faults.iter().all(|fault| fault.column != column) {
            self.faults.push(Fault { error, text: text.to_owned(), column: column.to_owned() });
        }
    }

    #[inline]
    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    #[inline]
    pub fn has_news(&self) -> bool {
        self.has_faults() || !self.notes.is_empty() || self.extrapolated.awaits_place()
    }

    /// Takes back the faults of a row that was only tried, and returns the last error.
    pub fn take_fault(&mut self) -> Option<Error> {
        std::mem::take(&mut self.faults).pop().map(|fault| fault.error)
    }

    /// Sends the notes and faults of the current record to `sink`. The record starts at `line` of the file, and a
    /// spreadsheet would show it as `row`.
    #[cold]
    pub fn pass_on(&mut self, line: u64, row: u64, sink: &mut Sink) -> Result<(), StreamError> {
        sink.notes(self.notes.drain(..));
        self.extrapolated.place_in_row(row);
        for Fault { error, text, column } in std::mem::take(&mut self.faults) {
            if self.shown == MOST_IN_FULL {
                sink.failures += 1;
                self.count(error, column, row);
                continue;
            }
            self.shown += 1;
            let place = format!("row {row}, column `{}`", excerpt(&column));
            let error = if text.is_empty() { error.unplaced() } else { error.unplaced().at(Span::of(&text)) };
            sink.failure(&error, &text, Some(line), Some(&place))?;
        }
        Ok(())
    }

    fn count(&mut self, error: Error, column: String, row: u64) {
        let cause = cause_of(&error);
        let is_full = self.tallies.len() == MOST_CAUSES;
        match self.tallies.iter_mut().find(|tally| tally.column == column && tally.cause == cause) {
            Some(tally) => tally.count += 1,
            None if is_full => self.others += 1,
            None => self.tallies.push(Tally { first: error, column, cause, first_row: row, count: 1 }),
        }
    }

    /// Sends the remaining notes to `sink`, and then the counts of the bad cells that were not shown.
    pub fn finish(&mut self, sink: &mut Sink) -> Result<(), StreamError> {
        sink.notes(self.notes.drain(..).chain(self.extrapolated.take_note()));
        let cells = |count: u64| format!("{count} more bad {}", if count == 1 { "cell" } else { "cells" });
        let tallied = self.tallies.iter().map(|Tally { first, column, first_row, count, .. }| {
            format!("{} in column `{}`, like that of row {first_row}: {first}", cells(*count), excerpt(column))
        });
        let others = (self.others > 0).then(|| format!("{}, of other causes", cells(self.others)));
        tallied.chain(others).try_for_each(|text| sink.failure(&Error::syntax(text), "", None, None))
    }
}
