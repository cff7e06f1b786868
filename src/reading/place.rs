//! A doubtful place in the input, and its rivals.

use crate::catalog::readings::Symbols;
use crate::error::{Span, excerpt};
use crate::syntax::Edit;

/// Which of the texts of a conversion something is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Value,
    From,
    To,
}

/// How a rival stands to the usual reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    /// Nobody means the usual reading, so the rival replaces it.
    Replace,
    /// Nobody means it, and no rival is sure enough.
    Refuse,
    /// It looks like a slip, so rivals are tried even if it has a result. If none fits, any remark is a note.
    Suspect,
    /// Both are meant by some. A result gets a note if the rival's differs; without a rival, it always does.
    Note,
    /// The text gives a reason for the rival, which is taken if the usual reading fails and this one does not.
    Fallback,
    /// The text gives no reason for the rival. If the usual reading fails, the help of the error offers it.
    Hint,
}

/// One other reading of a place.
#[derive(Clone, Debug, Default)]
pub struct Rival {
    pub edits: Vec<(Part, Edit)>,
    /// The text of its place after them, for messages.
    pub spelled: String,
    /// The symbols that take their second reading.
    pub symbols: Symbols,
    /// What it is, in words, if its spelling does not show that.
    pub gloss: &'static str,
    /// Whether a target still prints as it was typed.
    pub keeps_label: bool,
    /// If it gives a known unit another dimension, the kind of that mix-up, such as "weight". Kinds do not combine.
    pub kind: Option<&'static str>,
    /// The divisor that it puts in brackets, if that is a reason to take it only when it is a known quantity.
    pub new_divisor: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub rule: &'static str,
    pub stance: Stance,
    /// Whether the stance is only likely. Strict mode refuses it, and a value is not inverted on top of it.
    pub is_guess: bool,
    pub part: Part,
    /// What a message quotes.
    pub span: Span,
    pub typed: String,
    /// How the usual reading takes it, or why it is refused. A replacement is silent if this is empty.
    pub remark: String,
    pub rivals: Vec<Rival>,
    /// Places of one rule with one key are read alike, and get one note a run.
    pub key: Option<String>,
    /// The topic of another note that this one's takes the place of.
    pub topic: Option<String>,
    /// Whether it is about what one name stands for. Then a dimension that has a name may decide for its rival.
    pub is_of_name: bool,
    /// Whether a place that gets a note is also a [`Stance::Fallback`]. Otherwise it is a [`Stance::Hint`] on failure.
    pub is_also_fallback: bool,
    /// Whether it is a word of a text that has only capitals. If one such word is repaired, all are.
    pub is_in_capitals: bool,
    /// Whether a note is worth giving, judged by the two results.
    pub worth: Worth,
}

/// When a rival's other result is worth a note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Worth {
    #[default]
    Always,
    /// Even if the rival has no result.
    EvenIfRivalFails,
    /// If the rival gives a dimension that has a name.
    IfRivalIsNamed,
    /// Unless the usual result has a dimension with a name, and the rival's has not.
    UnlessOnlyUsualIsNamed,
    /// If the rival keeps the dimension.
    IfSameDimension,
    /// If the usual result is per something, with nothing above the line.
    IfUsualIsReciprocal,
    /// Unless the rival's result is per something, and the usual one has a dimension with a name.
    IfRivalIsNoReciprocal,
    /// If the usual result is not itself a percentage.
    IfUsualIsNoPercentage,
}

impl Rival {
    pub fn edits_in(&self, part: Part) -> impl Iterator<Item = &Edit> {
        self.edits.iter().filter(move |(own, _)| *own == part).map(|(_, edit)| edit)
    }

    /// Lets a target print as it was typed.
    pub fn keeping_label(self) -> Self {
        Self { keeps_label: true, ..self }
    }

    pub fn meaning(self, gloss: &'static str) -> Self {
        Self { gloss, ..self }
    }

    pub fn of_kind(self, kind: &'static str) -> Self {
        Self { kind: Some(kind), ..self }
    }

    pub fn and(mut self, other: Self) -> Self {
        self.edits.extend(other.edits);
        self
    }
}

impl Place {
    pub fn or(&mut self, rival: Rival) -> &mut Self {
        self.rivals.push(rival);
        self
    }

    pub fn saying(&mut self, remark: impl Into<String>) -> &mut Self {
        self.remark = remark.into();
        self
    }

    /// Makes a replacement give a note.
    pub fn aloud(&mut self) -> &mut Self {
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
        match self.stance {
            Stance::Replace | Stance::Suspect | Stance::Fallback => true,
            Stance::Note => self.is_also_fallback,
            Stance::Refuse | Stance::Hint => false,
        }
    }

    /// Whether its rival is the second reading of a symbol.
    pub fn is_second_reading(&self) -> bool {
        self.rivals.iter().any(|rival| !rival.symbols.is_empty())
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

    pub fn alike(&mut self, key: &str) -> &mut Self {
        self.key = Some(key.to_owned());
        self
    }

    pub fn worth(&mut self, worth: Worth) -> &mut Self {
        self.worth = worth;
        self
    }

    pub fn topic(&self) -> String {
        self.topic.clone().unwrap_or_else(|| format!("{} {}", self.rule, self.key.as_deref().unwrap_or_default()))
    }

    /// The note for having taken `rival`.
    pub fn taken(&self, rival: &Rival) -> String {
        let typed = excerpt(&self.typed);
        match (rival.symbols.each().next(), rival.gloss) {
            (Some((_, reading)), _) => {
                format!("`{typed}` is read as {} (`{}`), not {}", reading.second, reading.name, reading.first)
            }
            (None, "") => format!("`{typed}` is read as `{}`", rival.spelled),
            (None, gloss) => format!("`{typed}` is read as `{}`: {gloss}", rival.spelled),
        }
    }
}
