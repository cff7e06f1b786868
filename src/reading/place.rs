//! A doubtful place in the input, and its rivals.

use crate::catalog::readings::Symbols;
use crate::error::{Span, excerpt};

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
    /// The usual reading has never had a result, so the rival is simply what the text means.
    Spelling,
    /// Nobody means the usual reading, so the rival replaces it.
    Correction,
    /// Hardly anyone does. The rival replaces it, and strict mode refuses to pick.
    Preferred,
    /// Nobody means the usual reading, and no rival is sure enough.
    Refusal,
    /// The usual reading looks like a slip, so rivals are tried even if it has a result.
    Suspect,
    /// Both are meant by some. A result gets a note if the rival's differs; without a rival, it always does.
    Noted,
    /// The same, and strict mode refuses to pick.
    Picked,
    /// The rival is tried only if the usual reading fails.
    Fallback,
    /// The same, and the value must not be inverted to reach its target.
    BarsInversion,
}

impl Stance {
    pub fn replaces(self) -> bool {
        matches!(self, Self::Spelling | Self::Correction | Self::Preferred)
    }

    pub fn is_noted(self) -> bool {
        matches!(self, Self::Noted | Self::Picked)
    }
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub part: Part,
    pub span: Span,
    pub text: String,
}

/// One other reading of a place.
#[derive(Clone, Debug, Default)]
pub struct Rival {
    pub edits: Vec<Edit>,
    /// The symbols that take their second reading.
    pub symbols: Symbols,
    /// What it is, in words, if its spelling does not show that.
    pub gloss: &'static str,
    /// Whether a target still prints as it was typed.
    pub keeps_label: bool,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub rule: &'static str,
    pub stance: Stance,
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
    /// If the usual result is per something, with nothing above the line.
    IfUsualIsReciprocal,
    /// Unless the rival's result is.
    IfRivalIsNoReciprocal,
    /// If the usual result is not itself a percentage.
    IfUsualIsNoPercentage,
}

impl Rival {
    pub fn meaning(self, gloss: &'static str) -> Self {
        Self { gloss, ..self }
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

    /// The text of the place as `rival` spells it.
    pub fn spelled(&self, rival: &Rival) -> String {
        if let Some((_, reading)) = rival.symbols.each().next() {
            return reading.name.to_owned();
        }
        let (start, end) = (self.span.start(), self.span.end());
        let is_inside = |edit: &&Edit| edit.part == self.part && edit.span.start() >= start && edit.span.end() <= end;
        let edits = rival
            .edits
            .iter()
            .filter(is_inside)
            .map(|edit| (Span::new(edit.span.start() - start, edit.span.end() - start), edit.text.as_str()));
        excerpt(respelled(&self.typed, Span::of(&self.typed), edits).unwrap_or_default().trim())
    }

    /// The note for having taken `rival`.
    pub fn taken(&self, rival: &Rival) -> String {
        let typed = excerpt(&self.typed);
        match (rival.symbols.each().next(), rival.gloss) {
            (Some((_, reading)), _) => {
                format!("`{typed}` is read as {} (`{}`), not {}", reading.second, reading.name, reading.first)
            }
            (None, "") => format!("`{typed}` is read as `{}`", self.spelled(rival)),
            (None, gloss) => format!("`{typed}` is read as `{}`: {gloss}", self.spelled(rival)),
        }
    }
}

/// `within` of `text` after the `edits`, or `None` if two of them overlap.
pub fn respelled<'a>(text: &str, within: Span, edits: impl IntoIterator<Item = (Span, &'a str)>) -> Option<String> {
    let mut edits: Vec<(Span, &str)> = edits.into_iter().collect();
    edits.sort_by_key(|(span, _)| (span.start(), span.end()));
    let (mut result, mut copied) = (String::new(), within.start());
    for (span, replacement) in edits {
        result.push_str(text.get(copied..span.start())?);
        let has_space = result.ends_with(' ') || result.is_empty();
        result.push_str(if has_space { replacement.trim_start() } else { replacement });
        copied = span.end();
        // A new name must not run into what follows it.
        if replacement.ends_with(char::is_alphabetic)
            && text.get(copied..within.end())?.starts_with(|c: char| c.is_alphabetic() || c.is_ascii_digit())
        {
            result.push(' ');
        }
    }
    Some(result + text.get(copied..within.end())?)
}
