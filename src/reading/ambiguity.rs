//! A spot in the input that people mean in two ways, and its other readings.
//!
//! A rule makes an [`Ambiguity`] and describes it with the methods here, which can be chained. Its [`Treatment`] says what
//! becomes of its alternatives.

use super::InputPart;
use crate::catalog::readings::Symbols;
use crate::error::{Span, excerpt};
use crate::syntax::Edit;

/// What is done with the alternatives of an ambiguity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// Nobody means the usual reading, so the first alternative replaces it.
    Replace,
    /// Nobody means the usual reading, and no alternative is sure enough, so the input is an error.
    Refuse,
    /// The input looks like a slip, so the alternatives are tried even if it has a result. If none of them has one, the
    /// usual reading stays, and any remark becomes a note.
    TryFirst,
    /// People mean both. The usual result stays, with a note if an alternative gives another or if there is none.
    Note,
    /// The text gives a reason for the alternative, which is taken if the usual reading fails and this one does not.
    Fallback,
    /// The text gives no reason for the alternative. If the usual reading fails, the help of the error offers it.
    Hint,
}

/// One other reading of an ambiguity.
#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// The changes to the tokens, each with the text that it applies to.
    pub edits: Vec<(InputPart, Edit)>,
    /// The ambiguous text after those edits, for messages. The survey fills it in.
    pub spelled: String,
    /// The symbols that take their second reading. That needs no edit, and applies in the bodies of functions too.
    pub symbols: Symbols,
    /// What it means, if its spelling does not show that: "the US fluid ounce".
    pub in_words: &'static str,
    /// This is true if a target that it edits is still printed as it was typed.
    pub keeps_label: bool,
    /// The kind of guess that it makes about a dimension, such as "weight". Guesses of two kinds are never combined.
    pub kind: Option<&'static str>,
    /// If set, it puts this divisor in brackets, and is taken only if that is a known quantity such as a rate.
    pub new_divisor: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// The name of the rule that found it.
    pub rule: &'static str,
    pub treatment: Treatment,
    pub part: InputPart,
    pub span: Span,
    /// The text at the span, for messages.
    pub typed: String,
    /// A sentence on how the usual reading takes it, or on why it is refused.
    pub remark: String,
    pub alternatives: Vec<Alternative>,
    /// This is true if the treatment is only likely to be right. `--strict` then refuses the input.
    pub is_guess: bool,
    /// This is true if the user gets a note when an alternative replaces the usual reading.
    pub is_announced: bool,
    /// Ambiguities of one rule with the same key take their alternatives together, and get one note in a run.
    pub key: Option<String>,
    /// If set, the note for this ambiguity replaces any note with this topic.
    pub topic: Option<String>,
    /// This is true if it is about the meaning of one name. Its alternative is then also taken if only that gives the
    /// result a dimension with a name, as gravity for the `g` does in `70 kg * g * 2 m`.
    pub is_about_name: bool,
    /// This is true if a [`Treatment::Note`] acts as a [`Treatment::Fallback`] when the usual reading fails. If not, it
    /// acts as a [`Treatment::Hint`].
    pub is_also_fallback: bool,
    /// This is true if it is a word of a text that has only capitals. If one such word is repaired, all are.
    pub is_in_capitals: bool,
    pub note_condition: NoteCondition,
}

/// When it is worth a note that an alternative has another result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NoteCondition {
    #[default]
    Always,
    /// The note is due even if the alternative has no result.
    EvenIfAlternativeFails,
    /// The alternative's result has a dimension with a name, such as a force.
    IfAlternativeIsNamed,
    /// There is no note if the usual result has a dimension with a name and the alternative's has not.
    UnlessOnlyUsualIsNamed,
    /// Both results have the same dimension.
    IfSameDimension,
    /// The usual result has units only in its denominator, as `1/s` has.
    IfUsualIsReciprocal,
    /// There is no note if the alternative's result is such a reciprocal and the usual one has a dimension with a name.
    IfAlternativeIsNoReciprocal,
    /// The usual result is not itself a percentage.
    IfUsualIsNoPercentage,
}

impl Alternative {
    pub fn edits_in(&self, part: InputPart) -> impl Iterator<Item = &Edit> {
        self.edits.iter().filter(move |(edited_part, _)| *edited_part == part).map(|(_, edit)| edit)
    }

    /// Lets a target print as it was typed.
    pub fn keeping_label(self) -> Self {
        Self { keeps_label: true, ..self }
    }

    /// Says in words what the alternative means, for its note.
    pub fn meaning(self, in_words: &'static str) -> Self {
        Self { in_words, ..self }
    }

    /// Says that the alternative changes a dimension, by a guess of this `kind`.
    pub fn of_kind(self, kind: &'static str) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Adds the edits of `other`.
    pub fn and(mut self, other: Self) -> Self {
        self.edits.extend(other.edits);
        self
    }
}

impl Ambiguity {
    pub(super) fn new(rule: &'static str, treatment: Treatment, part: InputPart, span: Span, typed: &str) -> Self {
        Self {
            rule,
            treatment,
            part,
            span,
            typed: typed.to_owned(),
            remark: String::new(),
            alternatives: Vec::new(),
            is_guess: false,
            is_announced: false,
            key: None,
            topic: None,
            is_about_name: false,
            is_also_fallback: false,
            is_in_capitals: false,
            note_condition: NoteCondition::Always,
        }
    }

    /// Adds an alternative.
    pub fn or(&mut self, alternative: Alternative) -> &mut Self {
        self.alternatives.push(alternative);
        self
    }

    /// Sets the remark, which is the first sentence of the note. A replacement that has a remark is never silent.
    pub fn saying(&mut self, remark: impl Into<String>) -> &mut Self {
        self.remark = remark.into();
        self.with_note()
    }

    /// Makes a replacement give a note. Without this or a remark, it is silent.
    pub fn with_note(&mut self) -> &mut Self {
        self.is_announced = true;
        self
    }

    pub fn guess_if(&mut self, is_guess: bool) -> &mut Self {
        self.is_guess = is_guess;
        self
    }

    pub fn guess(&mut self) -> &mut Self {
        self.guess_if(true)
    }

    /// Counts the ambiguity as a guess, which `--strict` refuses, if its alternative replaces the usual reading.
    pub fn guess_if_replaced(&mut self) -> &mut Self {
        self.guess_if(self.treatment == Treatment::Replace)
    }

    /// Lets an ambiguity that only gets a note also take its alternative if the usual reading fails. Use it where the
    /// text itself points to the alternative, as the missing spaces do in `Btu/lb*degF`.
    pub fn also_fallback(&mut self) -> &mut Self {
        self.is_also_fallback = true;
        self
    }

    pub fn in_capitals(&mut self) -> &mut Self {
        self.is_in_capitals = true;
        self
    }

    pub fn about_name(&mut self) -> &mut Self {
        self.is_about_name = true;
        self
    }

    /// Groups this ambiguity with the others that its rule finds with this `key`. They take their alternatives
    /// together.
    pub fn grouped_by(&mut self, key: &str) -> &mut Self {
        self.key = Some(key.to_owned());
        self
    }

    /// Groups this ambiguity with all the others of its rule that call this method.
    pub fn grouped(&mut self) -> &mut Self {
        self.grouped_by("")
    }

    pub fn note_when(&mut self, condition: NoteCondition) -> &mut Self {
        self.note_condition = condition;
        self
    }

    /// Tells whether the text gives a reason for its alternatives.
    pub fn may_be_taken(&self) -> bool {
        match self.treatment {
            Treatment::Replace | Treatment::TryFirst | Treatment::Fallback => true,
            Treatment::Note => self.is_also_fallback,
            Treatment::Refuse | Treatment::Hint => false,
        }
    }

    /// Tells whether its alternative is the second reading of a symbol.
    pub fn is_second_reading(&self) -> bool {
        self.alternatives.iter().any(|alternative| !alternative.symbols.is_empty())
    }

    /// Tells whether `other` is about the same thing, so that it needs no note once this ambiguity has taken an
    /// alternative.
    pub fn settles(&self, other: &Self) -> bool {
        let overlaps = self.span.start() <= other.span.end() && other.span.start() <= self.span.end();
        let is_same_spot = self.part == other.part && overlaps;
        let has_same_key = self.key.is_some() && self.key == other.key;
        self.rule == other.rule && (has_same_key || is_same_spot)
    }

    /// Returns the topic of its note. A run gives one note for each topic.
    pub fn topic(&self) -> String {
        self.topic.clone().unwrap_or_else(|| topic_of(self.rule, self.key.as_deref().unwrap_or_default()))
    }

    /// Returns the note which says that `alternative` was taken.
    pub fn note_on_taking(&self, alternative: &Alternative) -> String {
        let typed = excerpt(&self.typed);
        if let Some((_, reading)) = alternative.symbols.each().next() {
            return format!("`{typed}` is read as {} (`{}`), not {}", reading.second, reading.name, reading.first);
        }
        match alternative.in_words {
            "" => format!("`{typed}` is read as `{}`", alternative.spelled),
            in_words => format!("`{typed}` is read as `{}`: {in_words}", alternative.spelled),
        }
    }
}

/// Returns the topic of the notes that `rule` gives for ambiguities with this `key`.
pub(super) fn topic_of(rule: &str, key: &str) -> String {
    format!("{rule} {key}")
}
