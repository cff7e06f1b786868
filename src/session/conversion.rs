//! What `convert` does to each value. It is parsed once, and run on many.

use std::rc::Rc;

use super::Evaluator;
use super::codes::code_at;
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span};
use crate::eval::Walker;
use crate::quantity::{self, Complex, Operand, Quantity, Value};
use crate::reading::{Corrected, InputPart, InputTree};
use crate::syntax::{self, Bracketed, Edit, Expr, Goal, NamedTarget, Parsed, Source, Target, UnitText};

/// The unit of bare numbers.
pub struct OuterUnit {
    pub(super) text: Rc<str>,
    pub(super) read: Corrected<UnitText>,
}

/// The arguments of a conversion. Each is parsed alone; `text` has them side by side only for an error to point into.
#[derive(Clone)]
pub struct Request {
    pub text: Rc<str>,
    pub(super) quantity: Option<Span>,
    pub(super) to: Span,
    via: Vec<Span>,
    /// Whether the target is in our language, whatever the syntax of the session.
    pub(super) has_native_target: bool,
}

/// Where values are converted to.
pub struct Destination {
    pub(super) request: Request,
    /// At least one target, each taking the result of the one before.
    pub(super) read: Corrected<Vec<Target>>,
    /// More quantities for the last target.
    pub(super) via: Rc<[Expr]>,
    /// The text of the last goal, as it is read.
    goal_text: String,
}

#[derive(Clone, Default)]
pub struct Conversion {
    pub from: Option<Rc<OuterUnit>>,
    /// Without one, a value that has no `->` of its own goes to SI.
    pub to: Option<Rc<Destination>>,
    /// Whether, without a target, a value stays in its unit instead.
    keeps_unit: bool,
    /// Whether it is for one value, and not for the lines of a list or the cells of a column.
    pub(super) is_alone: bool,
}

impl Request {
    pub fn new(quantity: Option<&str>, to: &str, via: &[String]) -> Self {
        let mut text = quantity.map_or_else(String::new, |quantity| format!("{quantity} -> "));
        let mut place = |lead: &str, part: &str| {
            text.extend([lead, part]);
            Span::new(text.len() - part.len(), text.len())
        };
        // GNU units writes a list of units as `ft;in`.
        let to = place("", &to.replace(';', ","));
        let via =
            via.iter().enumerate().map(|(index, via)| place(if index == 0 { " via " } else { ", " }, via)).collect();
        Self { text: text.into(), quantity: quantity.map(Span::of), to, via, has_native_target: false }
    }
}

impl OuterUnit {
    pub(super) fn read(text: &str, evaluator: Evaluator) -> Result<Self> {
        let read = if evaluator.settings.mode.follows_ucum {
            Corrected::plain(Parsed::fixed(UnitText(code_at(text, Span::of(text)))))
        } else {
            // `×10^9/L`.
            let start = text.len() - text.trim_start().strip_prefix('×').unwrap_or(text).len();
            Corrected::read(
                text,
                syntax::only_statement(text, Span::new(start, text.len()))?,
                evaluator.reading_context(InputPart::From),
            )?
        };
        Ok(Self { text: text.into(), read })
    }

    pub(super) fn expr(&self) -> &Expr {
        &self.read.parsed.tree.0
    }
}

impl Destination {
    pub(super) fn read(request: &Request, evaluator: Evaluator) -> Result<Self> {
        let (text, span, reading_context) = (&*request.text, request.to, evaluator.reading_context(InputPart::To));
        let is_named = || NamedTarget::ALL.iter().any(|(name, _)| *name == text[span.range()].trim());
        let mut read = if evaluator.settings.mode.follows_ucum && !request.has_native_target && !is_named() {
            Corrected::plain(Parsed::fixed(vec![Target {
                goal: Goal::Units(vec![code_at(text, span)]),
                via: Vec::new(),
                span,
            }]))
        } else {
            Corrected::read(text, syntax::only_statement(text, span)?, reading_context)?
        };
        let mut via = Vec::new();
        for span in &request.via {
            let bridges: Corrected<Vec<Expr>> =
                Corrected::read(text, syntax::only_statement(text, *span)?, reading_context)?;
            via.extend(bridges.parsed.tree);
            read.notes.extend(bridges.notes);
        }
        Ok(Self::new(request, read, via.into()))
    }

    fn new(request: &Request, read: Corrected<Vec<Target>>, via: Rc<[Expr]>) -> Self {
        let (last, source) = (&read.parsed.tree[read.parsed.tree.len() - 1], Source::new(&request.text));
        let goal_text = match &last.goal {
            Goal::Units(units) => units.iter().map(|unit| source.of(unit)).collect::<Vec<_>>().join(", "),
            _ => source.at(last.span).to_owned(),
        };
        Self { request: request.clone(), read, via, goal_text }
    }

    pub(super) fn targets(&self) -> &[Target] {
        &self.read.parsed.tree
    }

    /// All that is written in it.
    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.targets().iter().flat_map(Target::expressions).chain(&*self.via)
    }

    /// Whether its spans point into the text of the value.
    fn is_beside_value(&self) -> bool {
        self.request.quantity.is_some()
    }

    /// What the last target asks for.
    pub fn goal(&self) -> &Goal {
        &self.targets()[self.targets().len() - 1].goal
    }

    pub fn goal_text(&self) -> &str {
        &self.goal_text
    }

    /// Each target after its arrow, with every bracket.
    pub(super) fn bracketed(&self, rename: &dyn Fn(&str) -> Option<&'static str>) -> String {
        let writer = Bracketed { source: Source::new(&self.request.text), rename };
        let targets = self.targets().iter().map(|target| format!(" -> {}", writer.target(target)));
        targets.chain(self.via.iter().map(|bridge| format!(" via {}", writer.write(bridge)))).collect()
    }

    fn convert(&self, walker: &Walker, mut value: Operand) -> Result<Quantity> {
        let walker = walker.over(&self.request.text);
        walker.check_spacing(self.read.parsed.touching.filter(|_| self.is_beside_value()))?;
        for (index, target) in self.targets().iter().enumerate() {
            if !self.is_beside_value() {
                value.span = target.span;
            }
            let via = if index + 1 == self.targets().len() { &self.via[..] } else { &[] };
            let span = value.span.to(via.last().map_or(target.span, |last| last.span));
            let quantity = walker.descend(span, || {
                let via = via.iter().map(|expr| walker.operand(expr)).collect::<Result<Vec<_>>>()?;
                walker.convert(&value, target, &via)
            })?;
            value = Operand { quantity, span };
        }
        if let Some(label) = &self.read.label {
            value.quantity.unit = value.unit.relabelled(label);
        }
        Ok(if self.goal().picks_unit() { walker.in_own_syntax(value.quantity) } else { value.quantity })
    }
}

impl Conversion {
    pub(super) fn outer_unit(&self) -> Option<&str> {
        self.from.as_ref().map(|from| Source::new(&from.text).of(from.expr()))
    }

    pub fn new(from: Option<Rc<OuterUnit>>, to: Option<Rc<Destination>>) -> Self {
        Self { from, to, ..Self::default() }
    }

    pub fn alone(self) -> Self {
        Self { is_alone: true, ..self }
    }

    /// One that only gives bare numbers their unit.
    pub fn keeping_unit(from: Option<Rc<OuterUnit>>) -> Self {
        Self { from, keeps_unit: true, ..Self::default() }
    }

    /// The trees that rules look at. The unit of bare numbers counts only if it `is_used`.
    pub(super) fn trees(&self, is_used: bool) -> impl Iterator<Item = InputTree<'_>> {
        let from =
            self.from.iter().filter(move |_| is_used).flat_map(|from| from.read.trees(InputPart::From, &from.text));
        from.chain(self.to.iter().flat_map(|to| to.read.trees(InputPart::To, &to.request.text)))
    }

    /// On how its texts were read.
    pub(super) fn notes(&self, is_unit_used: bool) -> impl Iterator<Item = &Note> {
        let from = self.from.iter().filter(move |_| is_unit_used).flat_map(|from| &from.read.notes);
        from.chain(self.to.iter().flat_map(|to| &to.read.notes))
    }

    /// The same after the edits of each part.
    pub(super) fn edited(&self, evaluator: Evaluator, from_edits: &[&Edit], to_edits: &[&Edit]) -> Result<Self> {
        let mut new = self.clone();
        if let Some(from) = self.from.as_ref().filter(|_| !from_edits.is_empty()) {
            let read =
                from.read.with(from_edits.iter().copied(), &from.text, evaluator.reading_context(InputPart::From))?;
            new.from = Some(Rc::new(OuterUnit {
                text: from.text.clone(),
                read: Corrected { notes: from.read.notes.clone(), ..read },
            }));
        }
        if let Some(to) = self.to.as_ref().filter(|_| !to_edits.is_empty()) {
            let read =
                to.read.with(to_edits.iter().copied(), &to.request.text, evaluator.reading_context(InputPart::To))?;
            new.to = Some(Rc::new(Destination::new(
                &to.request,
                Corrected { notes: to.read.notes.clone(), ..read },
                to.via.clone(),
            )));
        }
        Ok(new)
    }

    /// `span` of the value, with that of a target which stands in the same text.
    pub(super) fn span_with(&self, span: Span) -> Span {
        self.to.as_ref().filter(|to| to.is_beside_value()).map_or(span, |to| span.to(Span::of(&to.request.text)))
    }

    /// The value of `expr`, converted.
    pub(super) fn value(&self, walker: &Walker, expr: &Expr) -> Result<Value> {
        let target = self.to.as_ref().filter(|to| to.is_beside_value()).map(|to| to.request.to);
        let value = self.evaluate(walker, expr)?;
        walker.convert_unless_upside_down(expr, value, target, |value| self.converted(walker, value, expr))
    }

    fn converted(&self, walker: &Walker, value: Value, expr: &Expr) -> Result<Value> {
        match (value, &self.to) {
            (value, Some(to)) if matches!(value, Value::Date(_)) || to.goal_text() == "date" => {
                let walker = walker.over(&to.request.text);
                let converted = to
                    .targets()
                    .iter()
                    .try_fold(value, |value, target| walker.convert_value((value, expr.span), target));
                converted.map_err(|error| if to.is_beside_value() { error } else { error.unplaced() })
            }
            (value, to)
                if let is_polar = to.iter().any(|to| to.targets().iter().any(Target::is_polar))
                    && (is_polar || value.is_complex()) =>
            {
                let context = &walker.context();
                let typed = Complex::of(context, (value, expr.span))?;
                let mut value =
                    typed.part_by_part(context, |part| Ok(self.with_unit(walker, part.clone())?.quantity))?;
                value.polar = typed.polar;
                value.converted(context, is_polar, |size| self.apply(walker, size, expr)).map(Value::from)
            }
            (value, _) => {
                self.apply(walker, self.with_unit(walker, Operand::new(value, expr.span)?)?, expr).map(Value::from)
            }
        }
    }

    fn evaluate(&self, walker: &Walker, expr: &Expr) -> Result<Value> {
        if walker.mode.implies_errors && self.from.is_some() {
            walker.with_implied_errors(expr)
        } else {
            walker.evaluate(expr)
        }
    }

    /// The value of `expr`, whose literals have a unit if this gives them one.
    pub(super) fn amount(&self, walker: &Walker, expr: &Expr) -> Result<Operand> {
        self.with_unit(walker, Operand::new(self.evaluate(walker, expr)?, expr.span)?)
    }

    fn with_unit(&self, walker: &Walker, mut value: Operand) -> Result<Operand> {
        if let Some(from) = self.from.as_ref().filter(|_| value.is_bare()) {
            walker.attempt.took_outer_unit.set(true);
            let unit = walker.over(&from.text).target_unit(from.expr()).map_err(Error::unplaced)?;
            value.quantity = Quantity::measured(value.numbers.clone(), unit);
        }
        Ok(value)
    }

    /// Converts `value`, which is that of `expr`.
    pub(super) fn apply(&self, walker: &Walker, value: Operand, expr: &Expr) -> Result<Quantity> {
        let is_bare = value.is_bare();
        let result = match &self.to {
            Some(to) if to.is_beside_value() => return to.convert(walker, value),
            Some(to) => to.convert(walker, value),
            None if self.keeps_unit || expr.last_target().is_some() => Ok(value.quantity),
            None => quantity::in_si(&walker.context(), &value).map(|result| walker.in_own_syntax(result)),
        };
        result.map_err(|error| {
            let help = (is_bare && error.kind() == ErrorKind::Dimension)
                .then(|| "`--from UNIT` gives bare numbers a unit".to_owned());
            error.unplaced().at(expr.span).with_any_help(help)
        })
    }
}
