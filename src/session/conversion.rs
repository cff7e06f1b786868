//! What `convert` does to each value. It is parsed once, and run on many.

use std::rc::Rc;

use super::codes::code_at;
use super::{Session, Syntax};
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span};
use crate::eval::Walker;
use crate::quantity::{self, Operand, Quantity, Value};
use crate::reading::{self, Corrected, Part, Policy, Root, Surroundings, Tree};
use crate::syntax::{self, Bracketed, Expr, Goal, NamedTarget, Parsed, Source, Target};
use std::cell::Cell;

/// The unit of bare numbers.
pub struct OuterUnit {
    pub(super) text: String,
    pub(super) expr: Expr,
    notes: Vec<Note>,
}

/// The arguments of a conversion. Each is parsed alone; `text` has them side by side only for an error to point into.
#[derive(Clone)]
pub struct Request {
    pub text: Rc<str>,
    pub(super) quantity: Option<Span>,
    pub(super) to: Span,
    via: Vec<Span>,
    /// Whether the target is in our language, whatever the syntax of the session.
    pub(super) is_own: bool,
}

/// Where values are converted to.
pub struct Destination {
    pub(super) request: Request,
    /// At least one, each taking the result of the one before.
    pub(super) targets: Vec<Target>,
    /// More quantities for the last target.
    pub(super) via: Vec<Expr>,
    touching: Option<[Span; 2]>,
    /// What the unit of a result prints as, if that is not what the tree says.
    label: Option<String>,
    notes: Vec<Note>,
}

#[derive(Clone, Default)]
pub struct Conversion {
    pub from: Option<Rc<OuterUnit>>,
    /// Without one, a value that has no `->` of its own goes to SI.
    pub to: Option<Rc<Destination>>,
    /// Whether, without a target, a value stays in its unit instead.
    keeps_unit: bool,
    /// Whether it was found to have no doubtful place for a bare number.
    pub(super) is_quiet: Cell<bool>,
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
        Self { text: text.into(), quantity: quantity.map(Span::of), to, via, is_own: false }
    }

    fn bridges(&self) -> Vec<String> {
        self.via.iter().map(|span| self.text[span.range()].to_owned()).collect()
    }
}

impl OuterUnit {
    pub(super) fn parse(text: &str, session: &Session, policy: Policy) -> Result<Self> {
        if session.syntax == Syntax::Ucum {
            return Ok(Self { text: text.to_owned(), expr: code_at(text, Span::of(text)), notes: Vec::new() });
        }
        let names = session.names();
        // `×10^9/L`.
        let text = text.trim_start().strip_prefix('×').unwrap_or(text);
        let parse = |text: &str, span| syntax::parse_unit(text, span, &names);
        let read = reading::correct(text, Span::of(text), parse, Surroundings::new(names, Part::From, policy))?;
        Ok(Self { text: read.respelled.unwrap_or_else(|| text.to_owned()), expr: read.parsed.tree, notes: read.notes })
    }
}

impl Destination {
    pub(super) fn parse(request: &Request, session: &Session, policy: Policy) -> Result<Self> {
        let (text, names) = (&request.text, session.names());
        let surroundings = Surroundings { has_outer_target: true, ..Surroundings::new(names, Part::To, policy) };
        let is_named = || NamedTarget::ALL.iter().any(|(name, _)| *name == text[request.to.range()].trim());
        let is_code = session.syntax == Syntax::Ucum && !request.is_own && !is_named();
        let parse = |text: &str, span| match is_code {
            true => {
                let target = Target { goal: Goal::Units(vec![code_at(text, span)]), via: Vec::new(), span };
                Ok(Parsed { tree: vec![target], touching: None })
            }
            false => syntax::parse_targets(text, span, &names),
        };
        let read = match is_code {
            true => Corrected::plain(parse(text, request.to)?),
            false => reading::correct(text, request.to, parse, surroundings)?,
        };
        let (mut via, mut notes, mut bridges) = (Vec::new(), read.notes, request.bridges());
        for (span, typed) in request.via.iter().zip(&mut bridges) {
            let bridge =
                reading::correct(text, *span, |text, span| syntax::parse_bridges(text, span, &names), surroundings)?;
            *typed = bridge.respelled.unwrap_or_else(|| typed.clone());
            via.extend(bridge.parsed.tree);
            notes.extend(bridge.notes);
        }
        if read.respelled.is_none() && bridges == request.bridges() {
            let (targets, touching) = (read.parsed.tree, read.parsed.touching);
            return Ok(Self { request: request.clone(), targets, via, touching, label: None, notes });
        }
        // The trees point into several texts now, and are to point into one.
        let request = Request::new(None, read.respelled.as_deref().unwrap_or(&text[request.to.range()]), &bridges);
        let targets = parse(&request.text, request.to)?.tree;
        let via = request.via.iter().map(|span| Ok(syntax::parse_bridges(&request.text, *span, &names)?.tree));
        let via = via.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        Ok(Self { request, targets, via, touching: None, label: read.label, notes })
    }

    /// Whether its spans point into the text of the value.
    fn is_beside_value(&self) -> bool {
        self.request.quantity.is_some()
    }

    /// What the last target asks for.
    pub fn goal(&self) -> &Goal {
        &self.targets[self.targets.len() - 1].goal
    }

    /// The text of that.
    pub fn goal_text(&self) -> &str {
        let last = &self.targets[self.targets.len() - 1];
        let span = match &last.goal {
            Goal::Units(units) => units[0].span.to(units[units.len() - 1].span),
            _ => last.span,
        };
        &self.request.text[span.range()]
    }

    /// Each target after its arrow, with every bracket.
    pub(super) fn bracketed(&self, rename: &dyn Fn(&str) -> Option<&'static str>) -> String {
        let writer = Bracketed { source: Source::new(&self.request.text), rename };
        let targets = self.targets.iter().map(|target| format!(" -> {}", writer.target(target)));
        targets.chain(self.via.iter().map(|bridge| format!(" via {}", writer.write(bridge)))).collect()
    }

    fn uses_last_result(&self) -> bool {
        let mut has_ans = false;
        for expr in self.targets.iter().flat_map(Target::expressions).chain(&self.via) {
            expr.walk(&mut |inner| has_ans |= &self.request.text[inner.span.range()] == "ans");
        }
        has_ans
    }

    /// Whether the unit of a result may differ from one number to the next.
    pub(super) fn depends_on_value(&self) -> bool {
        self.uses_last_result()
            || self.targets.iter().any(|target| matches!(target.goal, Goal::Named(NamedTarget::Best)))
    }

    fn convert(&self, walker: &Walker, mut value: Operand) -> Result<Quantity> {
        let walker = walker.over(&self.request.text);
        walker.check_spacing(self.touching.filter(|_| self.is_beside_value()))?;
        for (index, target) in self.targets.iter().enumerate() {
            if !self.is_beside_value() {
                value.span = target.span;
            }
            let via = if index + 1 == self.targets.len() { &self.via[..] } else { &[] };
            let span = value.span.to(via.last().map_or(target.span, |last| last.span));
            let quantity = walker.descend(span, || {
                let via = via.iter().map(|expr| walker.operand(expr)).collect::<Result<Vec<_>>>()?;
                walker.convert(&value, target, &via)
            })?;
            value = Operand { quantity, span };
        }
        if let Some(label) = &self.label {
            value.quantity.unit = value.unit.relabelled(label);
        }
        Ok(if self.goal().picks_unit() { walker.in_own_syntax(value.quantity) } else { value.quantity })
    }
}

impl Conversion {
    pub(super) fn outer_unit(&self) -> Option<&str> {
        self.from.as_ref().map(|from| from.text.trim())
    }

    pub fn new(from: Option<Rc<OuterUnit>>, to: Option<Rc<Destination>>) -> Self {
        Self { from, to, ..Self::default() }
    }

    /// One that only gives bare numbers their unit.
    pub fn keeping_unit(from: Option<Rc<OuterUnit>>) -> Self {
        Self { from, keeps_unit: true, ..Self::default() }
    }

    pub(super) fn uses_last_result(&self) -> bool {
        self.to.as_ref().is_some_and(|to| to.uses_last_result())
            || self.from.as_ref().is_some_and(|from| from.text.contains("ans"))
    }

    /// The trees that rules look at. The unit of bare numbers counts only if it `is_used`.
    pub(super) fn roots(&self, is_used: bool) -> impl Iterator<Item = Root<'_>> {
        let from = self.from.iter().filter(move |_| is_used).flat_map(|from| from.expr.roots(Part::From, &from.text));
        from.chain(self.to.iter().flat_map(|to| to.targets.roots(Part::To, &to.request.text)))
    }

    /// On how its texts were read.
    pub(super) fn notes(&self, is_unit_used: bool) -> impl Iterator<Item = &Note> {
        let from = self.from.iter().filter(move |_| is_unit_used).flat_map(|from| &from.notes);
        from.chain(self.to.iter().flat_map(|to| &to.notes))
    }

    /// The same after the `edits` of each part.
    pub(super) fn respelled<'e>(
        &self,
        edits: impl Fn(Part) -> Vec<(Span, &'e str)>,
        session: &Session,
    ) -> Result<Self> {
        let edited = |text: &str, span, part| match edits(part) {
            edits if edits.is_empty() => Ok(None),
            edits => {
                reading::respelled(text, span, edits).map(Some).ok_or_else(|| Error::syntax("two readings overlap"))
            }
        };
        let mut new = Self { is_quiet: Cell::new(false), ..self.clone() };
        if let Some(from) = &self.from
            && let Some(text) = edited(&from.text, Span::of(&from.text), Part::From)?
        {
            new.from = Some(Rc::new(OuterUnit {
                notes: from.notes.clone(),
                ..OuterUnit::parse(&text, session, Policy::Everything)?
            }));
        }
        if let Some(to) = &self.to
            && let Some(text) = edited(&to.request.text, to.request.to, Part::To)?
        {
            let parsed =
                Destination::parse(&Request::new(None, &text, &to.request.bridges()), session, Policy::Everything)?;
            new.to = Some(Rc::new(Destination { notes: to.notes.clone(), ..parsed }));
        }
        Ok(new)
    }

    /// `span` of the value, with that of a target which stands in the same text.
    pub(super) fn span_with(&self, span: Span) -> Span {
        self.to.as_ref().filter(|to| to.is_beside_value()).map_or(span, |to| span.to(Span::of(&to.request.text)))
    }

    /// The value of `expr`, converted.
    pub(super) fn value(&self, walker: &Walker, expr: &Expr) -> Result<Value> {
        match (self.evaluate(walker, expr)?, &self.to) {
            (value, Some(to)) if matches!(value, Value::Date(_)) || to.goal_text() == "date" => {
                let walker = walker.over(&to.request.text);
                let converted =
                    to.targets.iter().try_fold(value, |value, target| walker.convert_value((value, expr.span), target));
                converted.map_err(|error| if to.is_beside_value() { error } else { error.unplaced() })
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
            let unit = walker.over(&from.text).target_unit(&from.expr).map_err(Error::unplaced)?;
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
