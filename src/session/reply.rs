//! Describes what running some text has given: its results, its notes, and what each statement did.

use crate::error::{Note, NoteLog, Span};

/// The outcome of a text whose statements have all succeeded.
pub struct Reply<T> {
    /// There is one result for each statement that is an expression.
    pub results: Vec<T>,
    pub notes: Vec<Note>,
    pub statements: Vec<Ran>,
}

/// The record of one statement that ran.
pub struct Ran {
    pub span: Span,
    pub effect: Effect,
    /// The statement set or deleted this variable. Only an interactive session fills this in.
    pub assigned: Option<String>,
    /// This is set if the value was converted to a target.
    pub has_target: bool,
    /// These are the sizes that were taken for words such as `gal`, if the session names them.
    pub sizes: Vec<&'static str>,
    /// The statement must be saved as this text. With `None`, it is saved as it was typed.
    pub saved: Option<String>,
    /// In a preview of ambiguous input, this is the statement with brackets that show how it was read.
    pub bracketed: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    GivesResult,
    /// The statement sets a variable, or defines a constant or a unit. Its value is calculated at once.
    NamesValue,
    DeletesVariable,
    /// The statement defines a function, whose body looks up its names each time that it is called.
    NamesFunction,
}

impl Ran {
    /// Returns the remark that names the sizes that were taken, as in `(US liquid gallon)`.
    pub fn remark_on_sizes(&self) -> Option<String> {
        (!self.sizes.is_empty()).then(|| format!("({})", self.sizes.join(", ")))
    }

    pub(super) fn new(span: Span, effect: Effect) -> Self {
        Self { span, effect, assigned: None, has_target: false, sizes: Vec::new(), saved: None, bracketed: None }
    }
}

impl<T> Reply<T> {
    pub(super) fn new() -> Self {
        Self { results: Vec::new(), notes: Vec::new(), statements: Vec::new() }
    }

    /// Adds those of `notes` whose topic is new to this reply, up to a limit.
    pub(super) fn add_notes(&mut self, notes: Vec<Note>) {
        for note in notes {
            let has_room = self.notes.len() < NoteLog::MOST_TOPICS;
            if has_room && self.notes.iter().all(|known| known.topic != note.topic) {
                self.notes.push(note);
            }
        }
    }
}
