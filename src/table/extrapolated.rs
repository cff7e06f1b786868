//! Lists the rows whose results were read off a calibration curve beyond its standards.
//!
//! Any other note is given for its first row only. But the user must check each extrapolated result, so these notes
//! are gathered, and one note at the end lists their rows.

use std::ops::RangeInclusive;

use crate::error::Note;
use crate::session::Session;

/// The note lists no more runs of rows than this, which is enough for every other well of a plate.
const MOST_RUNS: usize = 48;

#[derive(Default)]
pub struct Extrapolated {
    is_gathering: bool,
    /// What the note on the current row says about the standards. It waits here until the row's number is known.
    unplaced: Option<String>,
    /// What the notes on all rows so far have in common about the standards.
    remark: Option<String>,
    runs: Vec<RangeInclusive<u64>>,
    /// The number of rows that did not fit in `runs`.
    unlisted: u64,
}

impl Extrapolated {
    pub fn start_gathering(&mut self, session: &Session) {
        self.is_gathering = true;
        session.inspect("", |walker| walker.names.note_log.repeat(Note::EXTRAPOLATED));
    }

    /// Keeps `note` if it is about an extrapolation, and returns any other note.
    pub fn unless_gathered(&mut self, note: Note) -> Option<Note> {
        let is_wanted = self.is_gathering && note.topic == Note::EXTRAPOLATED;
        let Some(start) = note.text.find(Note::EXTRAPOLATED).filter(|_| is_wanted) else { return Some(note) };
        self.unplaced = Some(note.text[start..].to_owned());
        None
    }

    /// Forgets the notes from trying a formula on the sample. Those rows will be calculated again.
    pub fn forget_trials(&mut self) {
        self.unplaced = None;
    }

    /// Tells whether a note waits for the number of its row.
    #[inline]
    pub fn awaits_place(&self) -> bool {
        self.unplaced.is_some()
    }

    /// Adds `row` to the list, if a note has come since the last call.
    pub fn place_in_row(&mut self, row: u64) {
        let Some(remark) = self.unplaced.take() else { return };
        let has_same_standards = self.remark.as_ref().is_none_or(|earlier| *earlier == remark);
        self.remark = Some(if has_same_standards { remark } else { Note::EXTRAPOLATED.to_owned() });
        let has_room = self.runs.len() < MOST_RUNS;
        match self.runs.last_mut() {
            Some(last) if *last.end() + 1 == row => *last = *last.start()..=row,
            _ if has_room => self.runs.push(row..=row),
            _ => self.unlisted += 1,
        }
    }

    /// Returns the final note for a summary, whose rows are groups. `name` gives the name of a group by its number.
    pub fn take_note_on_groups(&mut self, name: impl Fn(usize) -> String) -> Option<Note> {
        let Self { remark, runs, unlisted, .. } = std::mem::take(self);
        let groups: Vec<u64> = runs.into_iter().flatten().collect();
        let listed: Vec<String> = groups.iter().take(MOST_RUNS).map(|group| name(*group as usize)).collect();
        let names = listed.join("`, `");
        let subject = match unlisted + (groups.len() - listed.len()) as u64 {
            0 if listed.len() == 1 => format!("a result of the group `{names}` is"),
            0 => format!("results of the groups `{names}` are"),
            more => format!("results of the groups `{names}` and {more} more are"),
        };
        Some(Note { topic: Note::EXTRAPOLATED.to_owned(), text: format!("{subject} {}", remark?) })
    }

    /// Returns the final note that lists the rows, if there are any.
    pub fn take_note(&mut self) -> Option<Note> {
        let Self { remark, runs, unlisted, .. } = std::mem::take(self);
        let written = |run: &RangeInclusive<u64>| match run.end() - run.start() {
            0 => run.start().to_string(),
            1 => format!("{}, {}", run.start(), run.end()),
            _ => format!("{} to {}", run.start(), run.end()),
        };
        let rows = runs.iter().map(written).collect::<Vec<_>>().join(", ");
        let subject = match &runs[..] {
            [only] if only.start() == only.end() => format!("the result in row {rows} is"),
            _ if unlisted > 0 => format!("the results in rows {rows} and {unlisted} more are"),
            _ => format!("the results in rows {rows} are"),
        };
        Some(Note { topic: Note::EXTRAPOLATED.to_owned(), text: format!("{subject} {}", remark?) })
    }
}
