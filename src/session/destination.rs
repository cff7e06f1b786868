//! Reads the target of a conversion from the command line, and converts values to it.
//!
//! A [`Request`] holds the arguments as text. A [`Destination`] is its target after parsing: one unit, a chain such as
//! `g -> best`, and the quantities of `--via`. It is parsed once, however many values are converted.

use std::rc::Rc;

use super::Evaluator;
use super::codes::code_at;
use crate::error::{Result, Span};
use crate::eval::Walker;
use crate::quantity::{Operand, Quantity};
use crate::reading::{Corrected, InputPart};
use crate::syntax::{self, Bracketed, Edit, Expr, Goal, NamedTarget, Parsed, Source, Target};

/// The arguments of a conversion.
#[derive(Clone)]
pub struct Request {
    /// This joins the arguments as `QUANTITY -> TARGET via BRIDGE`, so that an error has one text to point into.
    /// Each argument is still parsed by itself, from its span.
    pub text: Rc<str>,
    /// There is no quantity if the values come from a list or a table.
    pub(super) quantity: Option<Span>,
    pub(super) to: Span,
    via: Vec<Span>,
    /// If set, the target is in unitcalc's own language even under `--syntax ucum`.
    pub(super) has_native_target: bool,
}

/// Appends `part` to `text`, and returns the span that it has there.
fn append(text: &mut String, part: &str) -> Span {
    let start = text.len();
    text.push_str(part);
    Span::new(start, text.len())
}

impl Request {
    pub fn new(quantity: Option<&str>, to: &str, via: &[String]) -> Self {
        let mut text = quantity.map_or_else(String::new, |quantity| format!("{quantity} -> "));
        // GNU units writes a list of units as `ft;in`.
        let to = append(&mut text, &to.replace(';', ","));
        let mut via_spans = Vec::new();
        for bridge in via {
            text.push_str(if via_spans.is_empty() { " via " } else { ", " });
            via_spans.push(append(&mut text, bridge));
        }
        Self { text: text.into(), quantity: quantity.map(Span::of), to, via: via_spans, has_native_target: false }
    }

    /// Tells whether the target must be read as a UCUM code.
    fn has_coded_target(&self, evaluator: Evaluator) -> bool {
        if !evaluator.settings.mode.follows_ucum || self.has_native_target {
            return false;
        }
        // Words such as `SI` and `best` keep their meaning.
        let target = self.text[self.to.range()].trim();
        !NamedTarget::ALL.iter().any(|(name, _)| *name == target)
    }
}

/// The parsed target of a request.
pub struct Destination {
    pub(super) request: Request,
    /// There is at least one target. Each converts the result of the target before it.
    pub(super) corrected: Corrected<Vec<Target>>,
    /// The last target may use these quantities to get from one dimension to another, as a density does.
    pub(super) via: Rc<[Expr]>,
    goal_text: String,
}

impl Destination {
    /// Parses the target and the bridges of `request`. It does not check that their units exist.
    pub(super) fn read(request: &Request, evaluator: Evaluator) -> Result<Self> {
        let text = &*request.text;
        let context = evaluator.reading_context(InputPart::To);
        let mut targets = if request.has_coded_target(evaluator) {
            let goal = Goal::Units(vec![code_at(text, request.to)]);
            Corrected::plain(Parsed::fixed(vec![Target { goal, via: Vec::new(), span: request.to }]))
        } else {
            Corrected::read(text, syntax::only_statement(text, request.to)?, context)?
        };
        let mut via = Vec::new();
        for span in &request.via {
            let bridges: Corrected<Vec<Expr>> = Corrected::read(text, syntax::only_statement(text, *span)?, context)?;
            via.extend(bridges.parsed.tree);
            targets.notes.extend(bridges.notes);
        }
        Ok(Self::new(request, targets, via.into()))
    }

    fn new(request: &Request, corrected: Corrected<Vec<Target>>, via: Rc<[Expr]>) -> Self {
        let source = Source::new(&request.text);
        let targets = &corrected.parsed.tree;
        let last = &targets[targets.len() - 1];
        let goal_text = match &last.goal {
            Goal::Units(units) => units.iter().map(|unit| source.of(unit)).collect::<Vec<_>>().join(", "),
            _ => source.at(last.span).to_owned(),
        };
        Self { request: request.clone(), corrected, via, goal_text }
    }

    /// Returns the destination as it reads after `edits`. It keeps the notes of the first reading.
    pub(super) fn edited(&self, evaluator: Evaluator, edits: &[&Edit]) -> Result<Self> {
        let context = evaluator.reading_context(InputPart::To);
        let mut corrected = self.corrected.with(edits.iter().copied(), &self.request.text, context)?;
        corrected.notes = self.corrected.notes.clone();
        Ok(Self::new(&self.request, corrected, self.via.clone()))
    }

    pub(super) fn targets(&self) -> &[Target] {
        &self.corrected.parsed.tree
    }

    /// Returns every expression of the targets and the bridges.
    #[cfg(feature = "cli")]
    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.targets().iter().flat_map(Target::expressions).chain(&*self.via)
    }

    /// Tells whether the value stands in the same text as the target, so that one error can point at both.
    pub(super) fn shares_text_with_value(&self) -> bool {
        self.request.quantity.is_some()
    }

    /// Returns what the last target asks for.
    pub fn goal(&self) -> &Goal {
        &self.targets()[self.targets().len() - 1].goal
    }

    /// Returns the text of [`Self::goal`], with the corrections that the rules have made.
    pub fn goal_text(&self) -> &str {
        &self.goal_text
    }

    /// Writes each target after an arrow, with brackets that show its grouping. `rename` may give a name another spelling.
    pub(super) fn bracketed(&self, rename: &dyn Fn(&str) -> Option<&'static str>) -> String {
        let writer = Bracketed { source: Source::new(&self.request.text), rename };
        let targets = self.targets().iter().map(|target| format!(" -> {}", writer.target(target)));
        let bridges = self.via.iter().map(|bridge| format!(" via {}", writer.write(bridge)));
        targets.chain(bridges).collect()
    }

    /// Converts `value` to each target in turn.
    pub(super) fn convert(&self, walker: &Walker, mut value: Operand) -> Result<Quantity> {
        let walker = walker.over(&self.request.text);
        if self.shares_text_with_value() {
            walker.check_spacing(self.corrected.parsed.touching)?;
        }
        for (index, target) in self.targets().iter().enumerate() {
            // The span of a value from another text would point at the wrong words here.
            if !self.shares_text_with_value() {
                value.span = target.span;
            }
            let is_last = index + 1 == self.targets().len();
            let bridges = if is_last { &self.via[..] } else { &[] };
            let span = value.span.to(bridges.last().map_or(target.span, |last| last.span));
            let quantity = walker.descend(span, || {
                let bridges = bridges.iter().map(|expr| walker.operand(expr)).collect::<Result<Vec<_>>>()?;
                walker.convert(&value, target, &bridges)
            })?;
            value = Operand { quantity, span };
        }
        if let Some(label) = &self.corrected.label {
            value.quantity.unit = value.unit.relabelled(label);
        }
        // A unit that unitcalc has picked, as for `best`, is spelled as a code if the user writes codes.
        Ok(if self.goal().picks_unit() { walker.in_own_syntax(value.quantity) } else { value.quantity })
    }
}
