//! Applies the rivals that replace the usual reading, and the refusals. Neither needs a calculation.

use super::rules::places_in_text;
use super::{Part, Place, Root, Setting, Stance, Survey, TABLE, respelled};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::names::Lookup;
use crate::syntax::{Expr, Goal, Parsed, Statement, Target, UnitBody};

/// Each round applies one rule everywhere, so that no two rules edit the same text.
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

/// What can be parsed and surveyed.
pub trait Tree {
    /// Each expression, and whether it is unit text.
    fn expressions(&self, part: Part) -> impl Iterator<Item = (&Expr, bool)>;

    fn parameters(&self) -> Vec<Span> {
        Vec::new()
    }

    fn is_shown(&self) -> bool {
        false
    }

    /// Where the units that a result is printed in stand, if the text has them.
    fn label(&self) -> Option<Span> {
        None
    }

    fn roots<'a>(&'a self, part: Part, source: &'a str) -> impl Iterator<Item = Root<'a>> {
        self.expressions(part).map(move |(expr, is_unit_text)| Root { expr, part, is_unit_text, source })
    }
}

fn label_of(target: &Target) -> Option<Span> {
    if let Goal::Units(units) = &target.goal {
        <&[Expr; 1]>::try_from(&units[..]).ok().map(|[unit]| unit.span)
    } else {
        None
    }
}

impl Tree for Expr {
    fn expressions(&self, part: Part) -> impl Iterator<Item = (&Expr, bool)> {
        std::iter::once((self, part == Part::From))
    }

    fn label(&self) -> Option<Span> {
        self.last_target().and_then(label_of)
    }
}

impl Tree for Vec<Expr> {
    fn expressions(&self, _: Part) -> impl Iterator<Item = (&Expr, bool)> {
        self.iter().map(|expr| (expr, false))
    }
}

impl Tree for Vec<Target> {
    fn expressions(&self, _: Part) -> impl Iterator<Item = (&Expr, bool)> {
        self.iter().flat_map(|target| {
            target.units().iter().map(|unit| (unit, true)).chain(target.via.iter().map(|bridge| (bridge, false)))
        })
    }

    fn label(&self) -> Option<Span> {
        self.last().and_then(label_of)
    }
}

impl Tree for Statement {
    fn expressions(&self, _: Part) -> impl Iterator<Item = (&Expr, bool)> {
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

    fn parameters(&self) -> Vec<Span> {
        match self {
            Self::Function { definition, .. } => definition.parameters.clone(),
            Self::Unit(definition) => match &definition.body {
                UnitBody::Function { forward, .. } => forward.parameters.clone(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    fn is_shown(&self) -> bool {
        matches!(self, Self::Expression(_))
    }

    fn label(&self) -> Option<Span> {
        self.value().and_then(Tree::label)
    }
}

/// Input after its replacements.
pub struct Corrected<T> {
    /// All of the new text, if it is not what was typed. The tree then points into this.
    pub respelled: Option<String>,
    pub parsed: Parsed<T>,
    pub notes: Vec<Note>,
    /// The target as it was typed, if it is to print so though it was respelled.
    pub label: Option<String>,
    /// The places that are left.
    pub survey: Survey,
}

impl<T> Corrected<T> {
    pub fn plain(parsed: Parsed<T>) -> Self {
        Self { respelled: None, parsed, notes: Vec::new(), label: None, survey: Survey::default() }
    }

    /// Whether no rule had anything to say.
    pub fn is_plain(&self) -> bool {
        self.respelled.is_none()
            && self.parsed.touching.is_none()
            && self.notes.is_empty()
            && self.survey.others.is_empty()
    }
}

/// What [`correct`] is to know of the input's surroundings.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub names: Lookup<'a>,
    pub part: Part,
    pub policy: Policy,
    pub has_outer_target: bool,
    pub outer_unit: Option<&'a str>,
}

impl<'a> Surroundings<'a> {
    pub fn new(names: Lookup<'a>, part: Part, policy: Policy) -> Self {
        Self { names, part, policy, has_outer_target: false, outer_unit: None }
    }

    fn survey<T: Tree>(&self, tree: &T, source: &str) -> Survey {
        let roots: Vec<Root> = tree.roots(self.part, source).collect();
        let parameters: Vec<String> = tree.parameters().iter().map(|name| source[name.range()].to_owned()).collect();
        let Self { names, has_outer_target, outer_unit, .. } = *self;
        let is_shown = tree.is_shown();
        Survey::of(&Setting {
            names,
            roots: &roots,
            parameters: &parameters,
            has_outer_target,
            outer_unit,
            is_shown,
            has_failed: false,
        })
    }
}

/// Parses `span` of `text`, respells it wherever a rule replaces the usual reading, and parses it again.
pub fn correct<T: Tree>(
    text: &str,
    span: Span,
    parse: impl Fn(&str, Span) -> Result<Parsed<T>>,
    surroundings: Surroundings,
) -> Result<Corrected<T>> {
    let places = places_in_text(text, span, surroundings.part, &surroundings.names);
    let edits = places.iter().flat_map(|place| &place.rivals[0].edits).map(|edit| (edit.span, &*edit.text));
    let keeps_value = || surroundings.policy == Policy::Saved && parse(text, span).is_ok();
    let Some(new) = (!places.is_empty() && !keeps_value()).then(|| respelled(text, span, edits)).flatten() else {
        return correct_tree(text, span, parse, surroundings);
    };
    let mut input =
        correct_tree(&new, Span::of(&new), parse, surroundings).map_err(|error| error.read_as(&new, span))?;
    let spoken = places.iter().find(|place| !place.remark.is_empty());
    input.notes.splice(0..0, spoken.map(|place| Note { topic: place.topic(), text: place.taken(&place.rivals[0]) }));
    input.parsed.touching = None;
    input.respelled.get_or_insert(new);
    Ok(input)
}

fn correct_tree<T: Tree>(
    text: &str,
    span: Span,
    parse: impl Fn(&str, Span) -> Result<Parsed<T>>,
    surroundings: Surroundings,
) -> Result<Corrected<T>> {
    let parsed = parse(text, span)?;
    let touching = parsed.touching;
    let survey = surroundings.survey(&parsed.tree, text);
    let mut input = Corrected { survey, ..Corrected::plain(parsed) };
    for _ in 0..MOST_ROUNDS {
        let (source, within) = input.respelled.as_deref().map_or((text, span), |new| (new, Span::of(new)));
        let places = next_replacements(&mut input.survey, surroundings.policy, &mut input.notes);
        let Some(first) = places.first() else { break };
        let place_error = |error: Error| if input.respelled.is_some() { error.at(span) } else { error.at(first.span) };
        if first.stance == Stance::Preferred && surroundings.policy == Policy::Strict {
            return Err(place_error(Error::not_strict(&first.taken(&first.rivals[0]))));
        }
        let edits = places.iter().flat_map(|place| &place.rivals[0].edits).map(|edit| (edit.span, &*edit.text));
        let Some(new) = respelled(source, within, edits) else { break };
        let spoken = places.iter().filter(|place| !place.remark.is_empty());
        for place in spoken.take(8) {
            add_note(&mut input.notes, place.topic(), place.taken(&place.rivals[0]));
        }
        if places.iter().all(|place| place.rivals[0].keeps_label) && input.label.is_none() {
            input.label = input.parsed.tree.label().map(|label| source[label.range()].to_owned());
        }
        input.parsed = parse(&new, Span::of(&new)).map_err(|error| error.read_as(&new, span))?;
        input.survey = surroundings.survey(&input.parsed.tree, &new);
        input.respelled = Some(new);
    }
    // Strict mode judges the spacing of what was typed.
    input.parsed.touching = touching;
    let refusal = input.survey.refusal(surroundings.policy);
    input
        .notes
        .extend(refusal.map_err(|error| if input.respelled.is_some() { error.unplaced().at(span) } else { error })?);
    Ok(input)
}

fn add_note(notes: &mut Vec<Note>, topic: String, text: String) {
    if notes.iter().all(|note| note.topic != topic) {
        notes.push(Note { topic, text });
    }
}

/// Takes the places of the first rule that has some and may replace them.
fn next_replacements(survey: &mut Survey, policy: Policy, notes: &mut Vec<Note>) -> Vec<Place> {
    let mut places = std::mem::take(&mut survey.replacements);
    if policy == Policy::Saved {
        for place in places.extract_if(.., |place| place.stance != Stance::Spelling) {
            let (typed, new) = (excerpt(&place.typed), place.spelled(&place.rivals[0]));
            let text = format!("in a saved session `{typed}` keeps its old value; elsewhere it is read as `{new}`");
            add_note(notes, place.rule.to_owned(), text);
        }
    }
    if !places.is_empty() {
        let first = TABLE.iter().find(|rule| places.iter().any(|place| place.rule == rule.name));
        places.retain(|place| first.is_some_and(|rule| rule.name == place.rule));
    }
    places
}
