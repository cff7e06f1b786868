//! Parses some input, and applies the replacements and the refusals that the rules find in it.
//!
//! Neither needs a calculation. A replacement edits the tokens, which are then grouped and surveyed again, since one
//! replacement can reveal the next. What comes out is a [`Corrected`] tree, with the ambiguities that are left.

use super::{Ambiguity, InputPart, InputTree, Policy, ReadingContext, Survey, TABLE};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::syntax::{self, Dialect, Edit, Expr, Goal, Parsed, Source, Statement, Target, Tree, UnitBody, UnitText};

/// Replacing stops after this many rounds. Each round applies one rule, so that no two rules edit the same tokens.
const MOST_ROUNDS: usize = 12;
/// One round gives notes for no more replacements than this.
const MOST_ANNOUNCED: usize = 8;

/// This is an expression of a parsed text, with the role that it has there.
pub enum Inner<'a> {
    Value(&'a Expr),
    UnitText(&'a Expr),
}

/// A parsed text that the rules can look at: a statement, a unit, a list of values, or a list of targets.
pub trait Readable: Tree {
    fn expressions(&self) -> impl Iterator<Item = Inner<'_>>;

    /// Returns the parameters, if the text defines a function.
    fn parameters(&self) -> &[Span] {
        &[]
    }

    /// Tells whether the result of the text is printed, as that of an assignment is not.
    fn is_shown(&self) -> bool {
        false
    }

    /// Returns the last target, if there is one.
    fn target(&self) -> Option<&Target> {
        None
    }
}

impl Readable for UnitText {
    fn expressions(&self) -> impl Iterator<Item = Inner<'_>> {
        std::iter::once(Inner::UnitText(&self.0))
    }
}

impl Readable for Vec<Expr> {
    fn expressions(&self) -> impl Iterator<Item = Inner<'_>> {
        self.iter().map(Inner::Value)
    }
}

impl Readable for Vec<Target> {
    fn expressions(&self) -> impl Iterator<Item = Inner<'_>> {
        self.iter().flat_map(|target| {
            let units = target.units().iter().map(Inner::UnitText);
            units.chain(target.via.iter().map(Inner::Value))
        })
    }

    fn target(&self) -> Option<&Target> {
        self.last()
    }
}

impl Readable for Statement {
    fn expressions(&self) -> impl Iterator<Item = Inner<'_>> {
        let expressions = match self {
            Self::Expression(expr) | Self::Assignment { value: expr, .. } | Self::Constant(expr) => [Some(expr), None],
            Self::Function { definition, .. } => [Some(&definition.body), None],
            Self::Unit(definition) => match &definition.body {
                UnitBody::NewDimension => [None, None],
                UnitBody::Size { size, offset } => [Some(size), offset.as_ref()],
                UnitBody::Function { forward, inverse } => {
                    [Some(&forward.body), inverse.as_ref().map(|inverse| &inverse.body)]
                }
            },
        };
        expressions.into_iter().flatten().map(Inner::Value)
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

/// Some input after its replacements.
pub struct Corrected<T> {
    pub parsed: Parsed<T>,
    /// This is true if a rule has changed it.
    pub is_respelled: bool,
    /// The notes on those changes.
    pub notes: Vec<Note>,
    /// The target as it was typed, if a rule has changed it and it is still to be printed the old way.
    pub label: Option<String>,
    /// The ambiguities that are left.
    pub survey: Survey,
}

impl<T: Readable> Corrected<T> {
    /// Wraps `parsed` without showing it to any rule.
    pub fn plain(parsed: Parsed<T>) -> Self {
        Self { parsed, is_respelled: false, notes: Vec::new(), label: None, survey: Survey::default() }
    }

    /// Parses `span` of `text`, and applies the rules that replace the usual reading.
    pub fn read(text: &str, span: Span, context: ReadingContext) -> Result<Self> {
        Self::of(Self::parse(text, span, context)?, text, context)
    }

    /// Parses `span` of `text`, and applies no rule.
    pub fn parse(text: &str, span: Span, context: ReadingContext) -> Result<Parsed<T>> {
        let dialect = if context.policy == Policy::Saved { Dialect::First } else { Dialect::Current };
        Parsed::new(text, span, &context.names, dialect, context.outer_unit.is_some())
    }

    /// Applies the rules that replace the usual reading to `parsed`, which came from `text`.
    pub fn of(parsed: Parsed<T>, text: &str, context: ReadingContext) -> Result<Self> {
        let mut input = Self::plain(parsed);
        if let Some(form) = input.parsed.unread.first() {
            input.notes.push(note_on_kept_value("form", &text[form.span.range()], &form.meaning));
        }
        input.correct(text, context)?;
        Ok(input)
    }

    /// Does the same input after `edits`, and after any replacements that those lead to.
    pub fn with<'e>(
        &self,
        edits: impl IntoIterator<Item = &'e Edit>,
        text: &str,
        context: ReadingContext,
    ) -> Result<Self> {
        let edits: Vec<&Edit> = edits.into_iter().collect();
        let tokens = syntax::edited(&self.parsed.tokens, text, edits.iter().copied());
        let tokens = tokens.ok_or_else(|| Error::syntax("two readings overlap"))?;
        let mut edited = Self::plain(Parsed { touching: None, ..Parsed::of_tokens(tokens, text, &context.names)? });
        if edits.is_empty() {
            edited.is_respelled = self.is_respelled;
            edited.label = self.label.clone();
        } else {
            edited.is_respelled = true;
        }
        edited.correct(text, context)?;
        Ok(edited)
    }

    /// Applies replacements until there are none, and then refuses what the rules refuse.
    fn correct(&mut self, text: &str, context: ReadingContext) -> Result<()> {
        self.survey = self.surveyed(text, context);
        for _ in 0..MOST_ROUNDS {
            let replacements = of_first_rule(std::mem::take(&mut self.survey.replacements));
            if !self.replace(&replacements, text, context)? {
                break;
            }
            self.survey = self.surveyed(text, context);
        }
        self.notes.extend(self.survey.refusal(context.policy)?);
        Ok(())
    }

    /// Applies the `replacements` of one rule. It returns false if there are none, or if their edits overlap.
    fn replace(&mut self, replacements: &[Ambiguity], text: &str, context: ReadingContext) -> Result<bool> {
        let Some(first) = replacements.first() else { return Ok(false) };
        if first.is_guess && context.policy == Policy::Strict {
            return Err(Error::not_strict(&first.note_on_taking(&first.alternatives[0])).at(first.span));
        }
        let edits = replacements.iter().flat_map(|replacement| replacement.alternatives[0].edits_in(context.part));
        let Some(tokens) = syntax::edited(&self.parsed.tokens, text, edits) else { return Ok(false) };
        self.announce(replacements);
        if self.label.is_none() && replacements.iter().all(|replacement| replacement.alternatives[0].keeps_label) {
            self.label = self.only_unit_of_target(text).map(str::to_owned);
        }
        let regrouped = Parsed::of_tokens(tokens.clone(), text, &context.names);
        self.parsed = regrouped.map_err(|error| error.read_as(&syntax::written(&tokens, text)))?;
        self.is_respelled = true;
        Ok(true)
    }

    /// Adds a note for each topic among the `replacements` that are not silent.
    fn announce(&mut self, replacements: &[Ambiguity]) {
        for replacement in replacements.iter().filter(|replacement| replacement.is_announced).take(MOST_ANNOUNCED) {
            let topic = replacement.topic();
            if self.notes.iter().all(|note| note.topic != topic) {
                self.notes.push(Note { topic, text: replacement.note_on_taking(&replacement.alternatives[0]) });
            }
        }
    }

    /// Returns the spelling of the last target, if that is one unit and not a list of them.
    fn only_unit_of_target<'a>(&'a self, text: &'a str) -> Option<&'a str> {
        let Goal::Units(units) = &self.parsed.tree.target()?.goal else { return None };
        let [unit] = &units[..] else { return None };
        Some(Source::new(text).of(unit))
    }

    fn surveyed(&self, text: &str, context: ReadingContext) -> Survey {
        let tree = &self.parsed.tree;
        let trees: Vec<InputTree> = self.trees(context.part, text).collect();
        let parameters: Vec<&str> = tree.parameters().iter().map(|name| &text[name.range()]).collect();
        Survey::of(&ReadingContext { trees: &trees, parameters: &parameters, is_shown: tree.is_shown(), ..context })
    }

    /// Returns the expressions of the input for the rules to look at. The input is the `part` whose text is `source`.
    pub fn trees<'a>(&'a self, part: InputPart, source: &'a str) -> impl Iterator<Item = InputTree<'a>> {
        let tokens = &self.parsed.tokens;
        self.parsed.tree.expressions().map(move |inner| match inner {
            Inner::Value(expr) => InputTree { expr, part, is_unit_text: false, source, tokens },
            Inner::UnitText(expr) => InputTree { expr, part, is_unit_text: true, source, tokens },
        })
    }

    /// Returns the text of the input, as it is read.
    pub fn spelled(&self, source: &str) -> String {
        syntax::written(&self.parsed.tokens, source)
    }

    /// Adds to `error` how the input was read, if that is not as it was typed.
    pub fn explained(&self, error: Error, source: &str) -> Error {
        if self.is_respelled { error.read_as(&self.spelled(source)) } else { error }
    }
}

/// Returns the note which says that `typed` keeps its old value in a saved session, where new input is read as
/// `meaning`.
pub(super) fn note_on_kept_value(topic: &str, typed: &str, meaning: &str) -> Note {
    let typed = excerpt(typed);
    let meaning = excerpt(meaning);
    let text = format!("in a saved session `{typed}` keeps its old value; elsewhere it is read as `{meaning}`");
    Note { topic: format!("saved {topic}"), text }
}

/// Keeps only the `replacements` of the rule that comes first in the table, so that two rules never edit the same
/// tokens.
fn of_first_rule(mut replacements: Vec<Ambiguity>) -> Vec<Ambiguity> {
    if replacements.len() > 1 {
        let first = TABLE.iter().find(|rule| replacements.iter().any(|replacement| replacement.rule == rule.name));
        replacements.retain(|replacement| first.is_some_and(|rule| rule.name == replacement.rule));
    }
    replacements
}
