//! Applies the rivals that replace the usual reading, and the refusals. Neither needs a calculation.

use super::{Ambiguity, InputPart, InputTree, Setting, Survey, TABLE};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::names::Lookup;
use crate::syntax::{self, Dialect, Edit, Expr, Goal, Manner, Parsed, Statement, Target, Tree, UnitBody, UnitText};

/// Each round applies one rule everywhere, so that no two rules edit the same tokens.
const MOST_ROUNDS: usize = 12;

/// How far the rules may go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Policy {
    #[default]
    Everything,
    /// `check`: no rival but the second reading of a symbol.
    Checking,
    /// `--strict`: no rival at all.
    Strict,
    /// A file of definitions, which must go on opening: a refusal is only a note.
    Definitions,
    /// A saved session, which must keep its values: what had a result is read as it was.
    Saved,
}

/// A tree that rules can look at.
pub trait Surveyed: Tree {
    /// Each expression, and whether it is unit text.
    fn expressions(&self) -> impl Iterator<Item = (&Expr, bool)>;

    fn parameters(&self) -> &[Span] {
        &[]
    }

    fn is_shown(&self) -> bool {
        false
    }

    /// The last target, if there is one.
    fn target(&self) -> Option<&Target> {
        None
    }
}

impl Surveyed for UnitText {
    fn expressions(&self) -> impl Iterator<Item = (&Expr, bool)> {
        std::iter::once((&self.0, true))
    }
}

impl Surveyed for Vec<Expr> {
    fn expressions(&self) -> impl Iterator<Item = (&Expr, bool)> {
        self.iter().map(|expr| (expr, false))
    }
}

impl Surveyed for Vec<Target> {
    fn expressions(&self) -> impl Iterator<Item = (&Expr, bool)> {
        self.iter().flat_map(|target| {
            target.units().iter().map(|unit| (unit, true)).chain(target.via.iter().map(|bridge| (bridge, false)))
        })
    }

    fn target(&self) -> Option<&Target> {
        self.last()
    }
}

impl Surveyed for Statement {
    fn expressions(&self) -> impl Iterator<Item = (&Expr, bool)> {
        let (first, second) = match self {
            Self::Expression(expr) | Self::Assignment { value: expr, .. } | Self::Constant(expr) => (Some(expr), None),
            Self::Function { definition, .. } => (Some(&definition.body), None),
            Self::Unit(definition) => match &definition.body {
                UnitBody::NewDimension => (None, None),
                UnitBody::Size { size, offset } => (Some(size), offset.as_ref()),
                UnitBody::Function { forward, inverse } => {
                    (Some(&forward.body), inverse.as_ref().map(|inverse| &inverse.body))
                }
            },
        };
        first.into_iter().chain(second).map(|expr| (expr, false))
    }

    fn parameters(&self) -> &[Span] {
        match self {
            Self::Function { definition, .. } => &definition.parameters,
            Self::Unit(definition) if let UnitBody::Function { forward, .. } = &definition.body => &forward.parameters,
            _ => &[],
        }
    }

    fn is_shown(&self) -> bool {
        matches!(self, Self::Expression(_))
    }

    fn target(&self) -> Option<&Target> {
        self.value()?.last_target()
    }
}

/// What the rules are to know of the surroundings of some input.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub names: Lookup<'a>,
    pub part: InputPart,
    pub policy: Policy,
    /// Whether the result is converted by something that is not in its own text.
    pub has_outer_target: bool,
    /// The unit that bare numbers get from elsewhere.
    pub outer_unit: Option<&'a str>,
    /// Whether the value is a line of a list, or a cell.
    pub is_list_entry: bool,
}

impl<'a> Surroundings<'a> {
    pub fn new(names: Lookup<'a>, part: InputPart, policy: Policy) -> Self {
        Self { names, part, policy, has_outer_target: false, outer_unit: None, is_list_entry: false }
    }
}

/// Input after its replacements.
pub struct Corrected<T> {
    pub parsed: Parsed<T>,
    /// Whether a rule has changed it.
    pub is_respelled: bool,
    pub notes: Vec<Note>,
    /// The target as it was typed, if it is to print so though it was changed.
    pub label: Option<String>,
    /// The places that are left.
    pub survey: Survey,
}

impl<T: Surveyed> Corrected<T> {
    /// `parsed`, which no rule has seen.
    pub fn plain(parsed: Parsed<T>) -> Self {
        Self { parsed, is_respelled: false, notes: Vec::new(), label: None, survey: Survey::default() }
    }

    /// Parses `span` of `text`, and applies the rules that replace the usual reading.
    pub fn read(text: &str, span: Span, surroundings: Surroundings) -> Result<Self> {
        Self::of(Self::parse(text, span, surroundings)?, text, surroundings)
    }

    /// Only the first half of that.
    pub fn parse(text: &str, span: Span, surroundings: Surroundings) -> Result<Parsed<T>> {
        let dialect = if surroundings.policy == Policy::Saved { Dialect::First } else { Dialect::Current };
        Parsed::new(
            text,
            span,
            &surroundings.names,
            Manner { dialect, has_outer_unit: surroundings.outer_unit.is_some() },
        )
    }

    /// Only the second half.
    pub fn of(parsed: Parsed<T>, text: &str, surroundings: Surroundings) -> Result<Self> {
        let mut input = Self::plain(parsed);
        input.notes.extend(
            input.parsed.unread.first().map(|form| kept_value("form", &text[form.span.range()], &form.meaning)),
        );
        input.correct(text, surroundings).map(|()| input)
    }

    /// The same input after `edits`, and any replacements that those lead to.
    pub fn with<'e>(
        &self,
        edits: impl IntoIterator<Item = &'e Edit>,
        text: &str,
        surroundings: Surroundings,
    ) -> Result<Self> {
        let edits: Vec<&Edit> = edits.into_iter().collect();
        let tokens = syntax::edited(&self.parsed.tokens, text, edits.iter().copied());
        let tokens = tokens.ok_or_else(|| Error::syntax("two readings overlap"))?;
        let mut alternative =
            Self::plain(Parsed { touching: None, ..Parsed::of_tokens(tokens, text, &surroundings.names)? });
        (alternative.is_respelled, alternative.label) =
            (self.is_respelled || !edits.is_empty(), self.label.clone().filter(|_| edits.is_empty()));
        alternative.correct(text, surroundings).map(|()| alternative)
    }

    fn correct(&mut self, text: &str, surroundings: Surroundings) -> Result<()> {
        self.survey = self.surveyed(text, surroundings);
        for _ in 0..MOST_ROUNDS {
            let ambiguities = first_rule_only(std::mem::take(&mut self.survey.replacements));
            let Some(first) = ambiguities.first() else { break };
            if first.is_guess && surroundings.policy == Policy::Strict {
                return Err(Error::not_strict(&first.taken(&first.alternatives[0])).at(first.span));
            }
            let edits = ambiguities.iter().flat_map(|ambiguity| ambiguity.alternatives[0].edits_in(surroundings.part));
            let Some(tokens) = syntax::edited(&self.parsed.tokens, text, edits) else { break };
            for ambiguity in ambiguities.iter().filter(|ambiguity| !ambiguity.remark.is_empty()).take(8) {
                if self.notes.iter().all(|note| note.topic != ambiguity.topic()) {
                    self.notes
                        .push(Note { topic: ambiguity.topic(), text: ambiguity.taken(&ambiguity.alternatives[0]) });
                }
            }
            if self.label.is_none()
                && ambiguities.iter().all(|ambiguity| ambiguity.alternatives[0].keeps_label)
                && let Some(Target { goal: Goal::Units(units), .. }) = self.parsed.tree.target()
                && let [unit] = &units[..]
            {
                self.label = Some(syntax::Source::new(text).of(unit).to_owned());
            }
            let regrouped = Parsed::of_tokens(tokens.clone(), text, &surroundings.names);
            self.parsed = regrouped.map_err(|error| error.read_as(&syntax::written(&tokens, text)))?;
            (self.is_respelled, self.survey) = (true, self.surveyed(text, surroundings));
        }
        self.notes.extend(self.survey.refusal(surroundings.policy)?);
        Ok(())
    }

    fn surveyed(&self, text: &str, surroundings: Surroundings) -> Survey {
        let (tree, roots) = (&self.parsed.tree, Vec::from_iter(self.roots(surroundings.part, text)));
        let parameters: Vec<&str> = tree.parameters().iter().map(|name| &text[name.range()]).collect();
        Survey::of(&Setting {
            surroundings,
            roots: &roots,
            parameters: &parameters,
            is_shown: tree.is_shown(),
            has_failed: false,
        })
    }

    /// Its trees, if it is the `part` that stands in `source`.
    pub fn roots<'a>(&'a self, part: InputPart, source: &'a str) -> impl Iterator<Item = InputTree<'a>> {
        let tokens = &self.parsed.tokens;
        self.parsed.tree.expressions().map(move |(expr, is_unit_text)| InputTree {
            expr,
            part,
            is_unit_text,
            source,
            tokens,
        })
    }

    /// The text of the input, as it is read.
    pub fn spelled(&self, source: &str) -> String {
        syntax::written(&self.parsed.tokens, source)
    }

    /// Adds to `error` how the input was read, if that is not as it was typed.
    pub fn explained(&self, error: Error, source: &str) -> Error {
        if self.is_respelled { error.read_as(&self.spelled(source)) } else { error }
    }
}

/// The note on `typed` in a saved session, where it is not read as `meaning`.
pub(super) fn kept_value(topic: &str, typed: &str, meaning: &str) -> Note {
    let text = format!(
        "in a saved session `{}` keeps its old value; elsewhere it is read as `{}`",
        excerpt(typed),
        excerpt(meaning)
    );
    Note { topic: format!("saved {topic}"), text }
}

fn first_rule_only(mut ambiguities: Vec<Ambiguity>) -> Vec<Ambiguity> {
    if ambiguities.len() > 1 {
        let first = TABLE.iter().find(|rule| ambiguities.iter().any(|ambiguity| ambiguity.rule == rule.name));
        ambiguities.retain(|ambiguity| first.is_some_and(|rule| rule.name == ambiguity.rule));
    }
    ambiguities
}
