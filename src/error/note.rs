//! Notes are remarks that go with a result, such as how an unclear input was read. [`Notes`] gathers those of one
//! calculation. [`NoteLog`] remembers what the whole run has said, so that a stream of a million lines gives each note
//! only once.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Error, Result, Span};
use crate::Options;

/// Notes beyond this many in one calculation would not be read.
const MOST_NOTES: usize = 16;
/// Only this many errors get advice, since advice is slow to find and a stream can have millions of errors.
const ADVICE_ROUNDS: u32 = 200;

/// A remark on how the input was read. It does not stop a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    /// Notes with the same topic say the same thing, perhaps about other values. A run prints only the first of them.
    pub topic: String,
    pub text: String,
}

impl Note {
    /// This is the topic of the note on a result that is read off a curve beyond its points. The note's text has these
    /// words too.
    pub const EXTRAPOLATED: &str = "extrapolated beyond the standards";

    /// Returns the error that `--deny-notes` makes of this note.
    pub fn denied(&self) -> Error {
        Error::ambiguous(format!("--deny-notes: {}", self.text))
    }

    /// Returns `notes`, or an error if there are any and `options` deny them.
    pub fn allowed(notes: Vec<Self>, options: &Options) -> Result<Vec<Self>> {
        match &notes[..] {
            [first, rest @ ..] if options.denies_notes => {
                Err(first.denied().with_any_help(rest.iter().map(|note| note.text.clone())))
            }
            _ => Ok(notes),
        }
    }
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        // The topic is the text without its numbers, so that the same note on another row has the same topic.
        let is_number =
            |word: &&str| word.trim_start_matches(['`', '(', '-']).starts_with(|c: char| c.is_ascii_digit());
        Self { topic: text.split(' ').filter(|word| !is_number(word)).collect::<Vec<_>>().join(" "), text }
    }
}

/// Remembers which notes a run has given so far, and how much advice.
#[derive(Default)]
pub(crate) struct NoteLog {
    /// These are the topics of the notes given so far. It is `None` if notes may be repeated.
    topics: RefCell<Option<FxHashSet<String>>>,
    /// Notes on this topic are given every time, even when others are given once.
    repeated: Cell<Option<&'static str>>,
    advice: Cell<u32>,
    /// If this is set, no notes or advice are given, as in a preview.
    pub is_muted: Cell<bool>,
}

impl NoteLog {
    /// A run gives notes on no more than this many topics.
    pub const MOST_TOPICS: usize = 1000;

    /// Makes the run give each note only once from now on.
    #[cfg(feature = "cli")]
    pub fn remember_topics(&self) {
        self.topics.borrow_mut().get_or_insert_default();
    }

    /// Makes the run give a note on `topic` every time, for a caller that collects the rows to which it applies.
    #[cfg(feature = "cli")]
    pub fn repeat(&self, topic: &'static str) {
        self.repeated.set(Some(topic));
    }

    pub fn is_news(&self, topic: &str) -> bool {
        let is_new = |topics: &FxHashSet<String>| topics.len() < Self::MOST_TOPICS && !topics.contains(topic);
        let is_repeated = self.repeated.get() == Some(topic);
        !self.is_muted.get() && (is_repeated || self.topics.borrow().as_ref().is_none_or(is_new))
    }

    pub fn has_given(&self, topic: &str) -> bool {
        self.topics.borrow().as_ref().is_some_and(|topics| topics.contains(topic))
    }

    /// Records that `notes` have been given, and returns them.
    pub fn tell(&self, notes: Vec<Note>) -> Vec<Note> {
        if let Some(topics) = &mut *self.topics.borrow_mut() {
            topics.extend(notes.iter().map(|note| note.topic.clone()));
        }
        notes
    }

    /// Tells whether to spend time on finding advice for one more error, and counts that error.
    pub fn may_advise(&self) -> bool {
        self.advice.update(|given| given.saturating_add(1));
        !self.is_muted.get() && self.advice.get() <= ADVICE_ROUNDS
    }

    pub fn renew_advice(&self) {
        self.advice.set(0);
    }
}

/// The notes of one calculation. The default value discards every note.
#[derive(Default)]
pub(crate) struct Notes {
    note_log: Option<Rc<NoteLog>>,
    /// A note that is to open with words of the input has their span here, until the words are put in.
    gathered: RefCell<Vec<(Option<Span>, Note)>>,
}

impl Notes {
    pub fn new(note_log: &Rc<NoteLog>) -> Self {
        Self { note_log: Some(note_log.clone()), gathered: RefCell::default() }
    }

    /// Tells whether a note on `topic` would be shown. Asking first saves the work of wording it.
    pub fn wants(&self, topic: &str) -> bool {
        let gathered = self.gathered.borrow();
        gathered.len() < MOST_NOTES
            && gathered.iter().all(|(_, known)| known.topic != topic)
            && self.note_log.as_ref().is_some_and(|note_log| note_log.is_news(topic))
    }

    pub fn may_advise(&self) -> bool {
        self.note_log.as_ref().is_some_and(|note_log| note_log.may_advise())
    }

    pub fn add(&self, note: Note) {
        if self.wants(&note.topic) {
            self.gathered.borrow_mut().push((None, note));
        }
    }

    /// Adds a note that is to open with the words of the input at `subject`. [`Self::quote_subjects`] puts them in
    /// later.
    pub fn add_about(&self, subject: Span, note: Note) {
        if self.wants(&note.topic) {
            self.gathered.borrow_mut().push((Some(subject), note));
        }
    }

    /// Puts the quoted input at the start of each note that is waiting for it. `quote` gives the text of a span.
    #[inline]
    pub fn quote_subjects(&self, quote: impl Fn(Span) -> String) {
        for (subject, note) in self.gathered.borrow_mut().iter_mut() {
            if let Some(span) = subject.take() {
                note.text = format!("`{}` {}", quote(span), note.text);
            }
        }
    }

    pub fn take(&self) -> Vec<Note> {
        self.gathered.take().into_iter().map(|(_, note)| note).collect()
    }
}
