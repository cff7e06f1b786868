//! What `convert` does to each value. It is parsed once, and run on many.

use std::rc::Rc;

use super::Session;
use crate::ErrorKind;
use crate::error::{Error, Result, Span};
use crate::eval::Walker;
use crate::quantity::{self, Operand, Quantity, Value};
use crate::syntax::{self, Expr, Goal, Kind, NamedTarget, Remark, Target};
use crate::unit::Unit;

/// A tree with the text that its spans point into.
pub struct Code {
    pub(super) text: String,
    pub(super) expr: Expr,
}

/// The arguments of a conversion. Each is parsed alone; `text` has them side by side only for an error to point into.
pub struct Request {
    pub text: Rc<str>,
    pub(super) quantity: Option<Span>,
    to: Span,
    via: Vec<Span>,
}

/// Where values are converted to.
pub struct Destination {
    request: Request,
    /// At least one, each taking the result of the one before.
    targets: Vec<Target>,
    /// More quantities for the last target.
    via: Vec<Expr>,
    remarks: Vec<Remark>,
}

#[derive(Default)]
pub struct Conversion {
    /// The unit of bare numbers.
    pub from: Option<Code>,
    /// Without one, a value that has no `->` of its own goes to SI.
    pub to: Option<Destination>,
}

impl Request {
    pub fn new(quantity: Option<&str>, to: &str, via: &[String]) -> Self {
        let mut text = quantity.map_or_else(String::new, |quantity| format!("{quantity} -> "));
        let mut place = |lead: &str, part: &str| {
            text.extend([lead, part]);
            Span::new(text.len() - part.len(), text.len())
        };
        let to = place("", to);
        let via =
            via.iter().enumerate().map(|(index, via)| place(if index == 0 { " via " } else { ", " }, via)).collect();
        Self { text: text.into(), quantity: quantity.map(Span::of), to, via }
    }
}

impl Destination {
    pub(super) fn parse(request: &Request, session: &Session) -> Result<Self> {
        let (text, names) = (&request.text, session.names());
        let parsed = syntax::parse_targets(text, request.to, &names)?;
        let (mut via, mut remarks) = (Vec::new(), parsed.remarks);
        for span in &request.via {
            let bridges = syntax::parse_bridges(text, *span, &names)?;
            via.extend(bridges.tree);
            remarks.extend(bridges.remarks);
        }
        let request = Request { text: text.clone(), via: request.via.clone(), ..*request };
        Ok(Self { request, targets: parsed.tree, via, remarks })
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

    /// Whether the unit of a result may differ from one number to the next.
    pub(super) fn depends_on_value(&self) -> bool {
        let mut has_ans = false;
        for expr in self.targets.iter().flat_map(Target::expressions).chain(&self.via) {
            expr.walk(&mut |inner| has_ans |= &self.request.text[inner.span.range()] == "ans");
        }
        has_ans || self.targets.iter().any(|target| matches!(target.goal, Goal::Named(NamedTarget::Best)))
    }

    fn convert(&self, walker: &Walker, mut value: Operand) -> Result<Quantity> {
        let walker = walker.over(&self.request.text);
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
        Ok(value.quantity)
    }
}

impl Conversion {
    /// The value of `expr`, whose literals have a unit if this gives them one.
    pub(super) fn amount(&self, walker: &Walker, expr: &Expr) -> Result<Operand> {
        let implies_errors = walker.mode.implies_errors && self.from.is_some();
        let value = if implies_errors { walker.with_implied_errors(expr) } else { walker.evaluate(expr) };
        let mut value = Operand::new(value?, expr.span)?;
        if let Some(from) = self.from.as_ref().filter(|_| value.is_bare()) {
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
            None if expr.is_conversion() => Ok(value.quantity),
            None => quantity::in_si(&walker.context(), &value),
        };
        result.map_err(|error| {
            let help = (is_bare && error.kind() == ErrorKind::Dimension)
                .then(|| "`--from UNIT` gives bare numbers a unit".to_owned());
            error.unplaced().at(expr.span).with_any_help(help)
        })
    }
}

/// The span of `expr`, with that of a target which stands in the same text.
pub(super) fn whole_span(expr: &Expr, conversion: Option<&Conversion>) -> Span {
    let beside = conversion.and_then(|conversion| conversion.to.as_ref()).filter(|to| to.is_beside_value());
    beside.map_or(expr.span, |to| expr.span.to(Span::of(&to.request.text)))
}

/// The value of a whole statement, after any conversion that the command line asks for.
pub(super) fn result_of(walker: &Walker, expr: &Expr, conversion: Option<&Conversion>) -> Result<Value> {
    if let Some(to) = conversion.and_then(|conversion| conversion.to.as_ref()).filter(|to| to.is_beside_value()) {
        walker.review(&to.remarks)?;
    }
    let value = match conversion {
        Some(conversion) => conversion.apply(walker, conversion.amount(walker, expr)?, expr)?.into(),
        None => walker.evaluate(expr)?,
    };
    if let Value::Quantity(quantity) = &value {
        let span = whole_span(expr, conversion);
        quantity.unit.check_scales().map_err(|error| error.at(span))?;
        if walker.attempt.met_doubtful_e.get() && !quantity.dimension().is_none() {
            walker.context().pick("`e` is read as Euler's number; the elementary charge is `[e]`".to_owned(), span)?;
        }
    }
    Ok(value)
}

/// The unit that the text of `walker` spells.
pub fn unit_in_text(walker: &Walker, text: &str) -> Result<Unit> {
    let parsed = syntax::parse_unit(text, &walker.names)?;
    walker.review(&parsed.remarks)?;
    walker.target_unit(&parsed.tree)
}

impl Session {
    /// The unit that `text` spells. An unknown word is an error.
    pub fn unit_of(&self, text: &str) -> Result<Unit> {
        self.inspect(text, |walker| unit_in_text(&walker.without_words(), text))
    }

    /// Parses and checks the unit of bare numbers.
    pub fn prepare_unit(&self, text: &str) -> Result<Code> {
        self.inspect(text, |walker| {
            let expr = syntax::parse_unit(text, &walker.names)?.tree;
            walker.target_unit(&expr)?;
            Ok(Code { text: text.to_owned(), expr })
        })
    }

    /// Parses and checks what would follow `->`.
    pub fn prepare_target(&self, text: &str) -> Result<Destination> {
        self.prepare_destination(&Request::new(None, text, &[]))
    }

    pub fn prepare_destination(&self, request: &Request) -> Result<Destination> {
        self.inspect(&request.text, |walker| {
            let destination = Destination::parse(request, self)?;
            for target in &destination.targets {
                let units = if let Goal::Units(units) = &target.goal { &units[..] } else { &[] };
                for unit in units {
                    // Unknown words may match those in the values, but one alone could convert nothing.
                    let is_alone = matches!(unit.kind, Kind::UnitName);
                    if is_alone { walker.without_words() } else { *walker }.target_unit(unit)?;
                }
            }
            let mut bridges = destination.targets.iter().flat_map(|target| &target.via).chain(&destination.via);
            bridges.try_for_each(|bridge| walker.operand(bridge).map(drop))?;
            Ok(destination)
        })
    }

    /// Whether `text` is a target, as opposed to a quantity.
    pub fn is_target(&self, text: &str) -> bool {
        let starts_with_number = text.starts_with(|c: char| c.is_ascii_digit() || "+-−.([".contains(c))
            && !text.strip_prefix("1/").is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '('));
        let is_unit = |unit: &Expr| {
            let (mut has_unit, mut has_value) = (false, false);
            unit.walk(&mut |inner| {
                has_unit |= matches!(inner.kind, Kind::UnitName);
                has_value |= matches!(inner.kind, Kind::Call { .. } | Kind::Array(_) | Kind::Target(_));
            });
            has_unit && !has_value
        };
        let is_one_target = |targets: &[Target]| match targets {
            [Target { goal: Goal::Units(units), .. }] => units.iter().all(is_unit),
            _ => targets.len() == 1,
        };
        let parse = |walker: &Walker| syntax::parse_targets(text, Span::of(text), &walker.names);
        !starts_with_number && self.inspect(text, parse).is_ok_and(|parsed| is_one_target(&parsed.tree))
    }
}
