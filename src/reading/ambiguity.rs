//! A doubtful place in the input, and its rivals.

use crate::catalog::readings::Symbols;
use crate::error::{Span, excerpt};
use crate::syntax::Edit;

/// Which of the texts of a conversion something is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputPart {
    Value,
    From,
    To,
}

/// How a rival stands to the usual reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// Nobody means the usual reading, so the rival replaces it.
    Replace,
    /// Nobody means it, and no rival is sure enough.
    Refuse,
    /// It looks like a slip, so rivals are tried even if it has a result. If none fits, any remark is a note.
    TryFirst,
    /// Both are meant by some. A result gets a note if the rival's differs; without a rival, it always does.
    Note,
    /// The text gives a reason for the rival, which is taken if the usual reading fails and this one does not.
    Fallback,
    /// The text gives no reason for the rival. If the usual reading fails, the help of the error offers it.
    Hint,
}

/// One other reading of a place.
#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub edits: Vec<(InputPart, Edit)>,
    /// The text of its place after them, for messages.
    pub spelled: String,
    /// The symbols that take their second reading.
    pub symbols: Symbols,
    /// What it is, in words, if its spelling does not show that.
    pub in_words: &'static str,
    /// Whether a target still prints as it was typed.
    pub keeps_label: bool,
    /// If it gives a known unit another dimension, the kind of that mix-up, such as "weight". Kinds do not combine.
    pub kind: Option<&'static str>,
    /// The divisor that it puts in brackets, if that is a reason to take it only when it is a known quantity.
    pub new_divisor: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub rule: &'static str,
    pub treatment: Treatment,
    /// Whether the stance is only likely. Strict mode refuses it, and a value is not inverted on top of it.
    pub is_guess: bool,
    pub part: InputPart,
    /// What a message quotes.
    pub span: Span,
    pub typed: String,
    /// How the usual reading takes it, or why it is refused. A replacement is silent if this is empty.
    pub remark: String,
    pub alternatives: Vec<Alternative>,
    /// Places of one rule with one key are read alike, and get one note a run.
    pub key: Option<String>,
    /// The topic of another note that this one's takes the place of.
    pub topic: Option<String>,
    /// Whether it is about what one name stands for. Then a dimension that has a name may decide for its rival.
    pub is_of_name: bool,
    /// Whether a place that gets a note is also a [`Treatment::Fallback`]. Otherwise it is a [`Treatment::Hint`] on failure.
    pub is_also_fallback: bool,
    /// Whether it is a word of a text that has only capitals. If one such word is repaired, all are.
    pub is_in_capitals: bool,
    /// Whether a note is worth giving, judged by the two results.
    pub note_condition: NoteCondition,
}

/// When a rival's other result is worth a note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NoteCondition {
    #[default]
    Always,
    /// Even if the rival has no result.
    EvenIfAlternativeFails,
    /// If the rival gives a dimension that has a name.
    IfAlternativeIsNamed,
    /// Unless the usual result has a dimension with a name, and the rival's has not.
    UnlessOnlyUsualIsNamed,
    /// If the rival keeps the dimension.
    IfSameDimension,
    /// If the usual result is per something, with nothing above the line.
    IfUsualIsReciprocal,
    /// Unless the rival's result is per something, and the usual one has a dimension with a name.
    IfAlternativeIsNoReciprocal,
    /// If the usual result is not itself a percentage.
    IfUsualIsNoPercentage,
}

impl Alternative {
    pub fn edits_in(&self, part: InputPart) -> impl Iterator<Item = &Edit> {
        self.edits.iter().filter(move |(own, _)| *own == part).map(|(_, edit)| edit)
    }

    /// Lets a target print as it was typed.
    pub fn keeping_label(self) -> Self {
        Self { keeps_label: true, ..self }
    }

    pub fn meaning(self, in_words: &'static str) -> Self {
        Self { in_words, ..self }
    }

    pub fn of_kind(self, kind: &'static str) -> Self {
        Self { kind: Some(kind), ..self }
    }

    pub fn and(mut self, other: Self) -> Self {
        self.edits.extend(other.edits);
        self
    }
}

impl Ambiguity {
    pub fn or(&mut self, alternative: Alternative) -> &mut Self {
        self.alternatives.push(alternative);
        self
    }

    pub fn saying(&mut self, remark: impl Into<String>) -> &mut Self {
        self.remark = remark.into();
        self
    }

    /// Makes a replacement give a note.
    pub fn with_note(&mut self) -> &mut Self {
        self.saying("replaced")
    }

    pub fn guess_if(&mut self, is_guess: bool) -> &mut Self {
        self.is_guess = is_guess;
        self
    }

    pub fn guess(&mut self) -> &mut Self {
        self.guess_if(true)
    }

    /// Says that the text gives a reason for the rival, so that it is taken if the usual reading fails.
    pub fn also_fallback(&mut self) -> &mut Self {
        self.is_also_fallback = true;
        self
    }

    /// Whether the text gives a reason for its rivals.
    pub fn may_be_taken(&self) -> bool {
        match self.treatment {
            Treatment::Replace | Treatment::TryFirst | Treatment::Fallback => true,
            Treatment::Note => self.is_also_fallback,
            Treatment::Refuse | Treatment::Hint => false,
        }
    }

    /// Whether its rival is the second reading of a symbol.
    pub fn is_second_reading(&self) -> bool {
        self.alternatives.iter().any(|alternative| !alternative.symbols.is_empty())
    }

    /// Whether taking a rival of this place leaves nothing to say of `other`.
    pub fn settles(&self, other: &Self) -> bool {
        let overlaps = self.span.start() <= other.span.end() && other.span.start() <= self.span.end();
        let has_same_key = self.key.is_some() && self.key == other.key;
        self.rule == other.rule && (has_same_key || self.part == other.part && overlaps)
    }

    pub fn in_capitals(&mut self) -> &mut Self {
        self.is_in_capitals = true;
        self
    }

    pub fn of_name(&mut self) -> &mut Self {
        self.is_of_name = true;
        self
    }

    pub fn grouped_by(&mut self, key: &str) -> &mut Self {
        self.key = Some(key.to_owned());
        self
    }

    pub fn note_condition(&mut self, note_condition: NoteCondition) -> &mut Self {
        self.note_condition = note_condition;
        self
    }

    pub fn topic(&self) -> String {
        self.topic.clone().unwrap_or_else(|| format!("{} {}", self.rule, self.key.as_deref().unwrap_or_default()))
    }

    /// The note for having taken `alternative`.
    pub fn taken(&self, alternative: &Alternative) -> String {
        let typed = excerpt(&self.typed);
        match (alternative.symbols.each().next(), alternative.in_words) {
            (Some((_, reading)), _) => {
                format!("`{typed}` is read as {} (`{}`), not {}", reading.second, reading.name, reading.first)
            }
            (None, "") => format!("`{typed}` is read as `{}`", alternative.spelled),
            (None, in_words) => format!("`{typed}` is read as `{}`: {in_words}", alternative.spelled),
        }
    }
}
