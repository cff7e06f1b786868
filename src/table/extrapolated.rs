//! The rows whose results were read off a curve beyond its standards. Any other note is given for its first row only,
//! but each of these results must be checked, so one note at the end lists them.

use std::ops::RangeInclusive;

use crate::error::Note;
use crate::session::Session;

/// The note lists no more runs of rows than this, which is enough for every other well of a plate.
const MOST_RUNS: usize = 48;

#[derive(Default)]
pub struct Extrapolated {
    is_gathering: bool,
    /// What the note on the row at hand says of the standards, until the number of that row is known.
    unplaced: Option<String>,
    /// The same, as far as it is true of all rows so far.
    remark: Option<String>,
    runs: Vec<RangeInclusive<u64>>,
    /// The rows that there was no room for.
    unlisted: u64,
}

impl Extrapolated {
    pub fn start_gathering(&mut self, session: &Session) {
        self.is_gathering = true;
        session.inspect("", |walker| walker.names.told.repeat(Note::EXTRAPOLATED));
    }

    /// Keeps a `note` on an extrapolation, and gives any other back.
    pub fn unless_gathered(&mut self, note: Note) -> Option<Note> {
        let is_wanted = self.is_gathering && note.topic == Note::EXTRAPOLATED;
        let Some(start) = note.text.find(Note::EXTRAPOLATED).filter(|_| is_wanted) else { return Some(note) };
        self.unplaced = Some(note.text[start..].to_owned());
        None
    }

    /// Forgets the rows that a formula was only tried on. They are calculated again.
    pub fn forget_trials(&mut self) {
        self.unplaced = None;
    }

    #[inline]
    pub fn awaits_place(&self) -> bool {
        self.unplaced.is_some()
    }

    /// Lists `row`, if it has had a note.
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

    /// The note for a summary, whose rows are groups and go by their `name`.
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
