//! Remarks that go with a result.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Error, Result, Span};
use crate::Options;

/// Notes beyond this many in one calculation would not be read.
const MOST_NOTES: usize = 16;
/// How many errors get advice, which is slow to find. A stream can have millions.
const ADVICE_ROUNDS: u32 = 200;

/// A remark on how the input was read. It does not stop a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    /// Notes with one topic say the same, perhaps of other values. A run prints the first only.
    pub topic: String,
    pub text: String,
}

impl Note {
    /// The topic of a note on a result that is read off a curve beyond its points. Its text has these words.
    pub const EXTRAPOLATED: &str = "extrapolated beyond the standards";

    /// The error that `--deny-notes` makes of this note.
    pub fn denied(&self) -> Error {
        Error::ambiguous(format!("--deny-notes: {}", self.text))
    }

    /// `notes`, unless there are some and `options` deny them.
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
        // Notes that differ only in their numbers say the same of other rows.
        let is_number =
            |word: &&str| word.trim_start_matches(['`', '(', '-']).starts_with(|c: char| c.is_ascii_digit());
        Self { topic: text.split(' ').filter(|word| !is_number(word)).collect::<Vec<_>>().join(" "), text }
    }
}

/// What a run has said so far.
#[derive(Default)]
pub(crate) struct Told {
    /// The topics of the notes given, if each is given once.
    topics: RefCell<Option<FxHashSet<String>>>,
    /// A topic whose notes are given each time all the same.
    repeated: Cell<Option<&'static str>>,
    advice: Cell<u32>,
    /// Whether nobody listens, as in a preview.
    pub is_muted: Cell<bool>,
}

impl Told {
    /// A run gives no notes on more topics than this.
    pub const MOST_TOPICS: usize = 1000;

    /// From now on, each note is given only once.
    pub fn remember_topics(&self) {
        self.topics.borrow_mut().get_or_insert_default();
    }

    /// From now on, a note on `topic` is given each time, for a caller that gathers where it is due.
    #[cfg(feature = "cli")]
    pub fn repeat(&self, topic: &'static str) {
        self.repeated.set(Some(topic));
    }

    pub fn is_news(&self, topic: &str) -> bool {
        let is_new = |topics: &FxHashSet<String>| topics.len() < Self::MOST_TOPICS && !topics.contains(topic);
        let is_repeated = self.repeated.get() == Some(topic);
        !self.is_muted.get() && (is_repeated || self.topics.borrow().as_ref().is_none_or(is_new))
    }

    pub fn has_told(&self, topic: &str) -> bool {
        self.topics.borrow().as_ref().is_some_and(|topics| topics.contains(topic))
    }

    /// Takes `notes` as given.
    pub fn tell(&self, notes: Vec<Note>) -> Vec<Note> {
        if let Some(topics) = &mut *self.topics.borrow_mut() {
            topics.extend(notes.iter().map(|note| note.topic.clone()));
        }
        notes
    }

    /// Whether to spend time on finding advice.
    pub fn may_advise(&self) -> bool {
        self.advice.update(|given| given.saturating_add(1));
        !self.is_muted.get() && self.advice.get() <= ADVICE_ROUNDS
    }

    pub fn renew_advice(&self) {
        self.advice.set(0);
    }
}

/// The notes of one calculation. The default takes none.
#[derive(Default)]
pub(crate) struct Notes {
    told: Option<Rc<Told>>,
    /// Each with the place of the words that it is to open with, until those are put in.
    gathered: RefCell<Vec<(Option<Span>, Note)>>,
}

impl Notes {
    pub fn new(told: &Rc<Told>) -> Self {
        Self { told: Some(told.clone()), gathered: RefCell::default() }
    }

    /// Whether a note on `topic` would be shown. Asking first saves the work of wording it.
    pub fn wants(&self, topic: &str) -> bool {
        let gathered = self.gathered.borrow();
        gathered.len() < MOST_NOTES
            && gathered.iter().all(|(_, known)| known.topic != topic)
            && self.told.as_ref().is_some_and(|told| told.is_news(topic))
    }

    pub fn may_advise(&self) -> bool {
        self.told.as_ref().is_some_and(|told| told.may_advise())
    }

    pub fn add(&self, note: Note) {
        if self.wants(&note.topic) {
            self.gathered.borrow_mut().push((None, note));
        }
    }

    /// Adds a note that is to open with the words at `subject`.
    pub fn add_about(&self, subject: Span, note: Note) {
        if self.wants(&note.topic) {
            self.gathered.borrow_mut().push((Some(subject), note));
        }
    }

    /// Puts in the words that notes are waiting for.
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
