//! `--explain`: how input was read.

use std::cell::RefCell;

use super::answer::Question;
use super::reading::Reading;
use super::{Conversion, Evaluator};
use crate::Options;
use crate::catalog::readings;
use crate::error::{Result, excerpt};
use crate::eval::{Attempt, Walker};
use crate::names::Home;
use crate::number::Real;
use crate::quantity::{self, Quantity, Value};
use crate::reading::InputTree;
use crate::render::{Printer, Style};
use crate::syntax::{Bracketed, Expr, Kind, Source};
use crate::unit::{Scale, Unit};

/// A stream is explained by its first few different lines.
const MOST_EXPLANATIONS: usize = 8;
const MOST_NAMES: usize = 40;
/// A longer statement is not written out again.
const LONGEST_BRACKETED: usize = 2000;

impl Reading<'_> {
    /// The statement with every bracket, and with the targets of `conversion`.
    pub fn bracketed(&self, conversion: Option<&Conversion>) -> String {
        let rename = |name: &str| {
            readings::second(name).filter(|(symbol, _)| self.symbols.has(*symbol)).map(|(_, reading)| reading.name)
        };
        if self.span.range().len() > LONGEST_BRACKETED {
            return excerpt(&self.text());
        }
        let value = Bracketed { source: Source::new(&self.source), rename: &rename }.write(self.expr());
        let to = conversion.and_then(|conversion| conversion.to.as_ref());
        value + &to.map_or(String::new(), |to| to.bracketed(&rename))
    }
}

/// Those that are not taken yet, if explanations are wanted.
#[derive(Default)]
pub(super) struct Explanations(RefCell<Option<Vec<Vec<String>>>>);

impl Explanations {
    pub fn start(&self) {
        self.0.replace(Some(Vec::new()));
    }

    pub fn are_kept(&self) -> bool {
        self.0.borrow().is_some()
    }

    pub fn wants_more(&self) -> bool {
        self.0.borrow().as_ref().is_some_and(|kept| kept.len() < MOST_EXPLANATIONS)
    }

    pub fn take(&self) -> Vec<String> {
        self.0.borrow_mut().as_mut().map_or_else(Vec::new, |kept| std::mem::take(kept).concat())
    }

    pub fn add(&self, evaluator: Evaluator, options: &Options, question: Question, result: &Value, usual: &Attempt) {
        if evaluator.is_previewing() || !self.wants_more() {
            return;
        }
        let Question { reading, conversion, locals, .. } = question;
        let attempt = Attempt { second_readings: reading.symbols, ..Attempt::default() };
        let (walker, explainer) =
            (reading.walker(evaluator, &attempt, locals), Explainer(Printer::new(options, Style::Full)));
        let mut rows = vec![("read as".to_owned(), reading.bracketed(conversion))];
        evaluator.inspect("", |_| {
            for tree in reading.trees(conversion, usual.took_outer_unit.get()) {
                explainer.explain_names(&walker.over(tree.source), tree, &mut rows);
            }
            let factors = explainer.factors(&walker, question, result, usual.findings.is_inverted.get());
            rows.extend(factors.ok().flatten().map(|factors| ("factor".to_owned(), factors)));
        });
        let width = rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        let lines: Vec<String> = rows.iter().map(|(name, meaning)| format!("{name:<width$}  {meaning}")).collect();
        if let Some(kept) = self.0.borrow_mut().as_mut().filter(|kept| !kept.contains(&lines)) {
            kept.push(lines);
        }
    }
}

struct Explainer<'a>(Printer<'a>);

impl Explainer<'_> {
    fn printed(&self, walker: &Walker, value: &Value) -> Result<String> {
        Ok(excerpt(&self.0.print(value, walker.names.math)?.text))
    }

    fn explain_names(&self, walker: &Walker, tree: InputTree, rows: &mut Vec<(String, String)>) {
        let mut constant_end = 0;
        tree.expr.walk(&mut |expr| {
            let is_constant =
                matches!(&expr.kind, Kind::Array(items) if matches!(walker.bracket_constant(items), Ok(Some(_))));
            let is_name = matches!(expr.kind, Kind::Name | Kind::UnitName) && expr.span.start() >= constant_end;
            constant_end = if is_constant { expr.span.end() } else { constant_end };
            if (is_constant || is_name) && rows.len() < MOST_NAMES {
                let row = self.meaning_of(walker, expr).map(|meaning| (excerpt(walker.spelling(expr)), meaning));
                rows.extend(row.ok().filter(|row| !rows.contains(row)));
            }
        });
    }

    fn meaning_of(&self, walker: &Walker, expr: &Expr) -> Result<String> {
        let (name, value) = (walker.spelling(expr), walker.evaluate(expr)?);
        let second = readings::second(name).filter(|(symbol, _)| walker.attempt.second_readings.has(*symbol));
        let unit = match &value {
            Value::Quantity(quantity) if quantity.is_lone_unit() => &quantity.unit,
            _ if matches!(expr.kind, Kind::Name) && walker.names.variable(name).is_some() => {
                return Ok(format!("your variable: {}", self.printed(walker, &value)?));
            }
            _ => {
                let constant = if name == "e" && second.is_none() { "euler" } else { name.trim_matches(['[', ']']) };
                let what = match walker.names.constant_home(constant) {
                    Some(Home::Catalog(entry)) => entry.description().split(';').next().unwrap_or_default(),
                    _ if matches!(value, Value::Truths(_)) => "a truth",
                    None if value.is_complex() => "the imaginary unit",
                    _ => "your constant",
                };
                return Ok(format!("{what}: {}", self.printed(walker, &value)?));
            }
        };
        let Some(long_name) = walker.names.long_name(second.map_or(name, |(_, reading)| reading.name)) else {
            return Ok("an unknown word, which is a dimension of its own".to_owned());
        };
        let in_si = |number: Real| {
            self.printed(walker, &quantity::in_si(&walker.context(), &Quantity::measured(number, unit.clone()))?.into())
        };
        Ok(match unit.scale() {
            Scale::Offset(_) | Scale::Level(_) => {
                format!("{long_name}: 0 is {}, and 1 is {}", in_si(Real::ZERO)?, in_si(Real::ONE)?)
            }
            Scale::Function(_) => long_name,
            _ => format!("{long_name}: {}", in_si(Real::ONE)?),
        })
    }

    /// What leads from the unit of the value to that of `result`.
    fn factors(
        &self,
        walker: &Walker,
        question: Question,
        result: &Value,
        is_inverted: bool,
    ) -> Result<Option<String>> {
        let Value::Quantity(after) = result else { return Ok(None) };
        let before = match (question.conversion, &question.reading.expr().kind) {
            (Some(conversion), _) => conversion.amount(walker, question.reading.expr())?,
            (None, Kind::Chain(first, _)) if question.reading.expr().last_target().is_some() => {
                walker.operand(first)?
            }
            _ => return Ok(None),
        };
        let converted = |number: Real, to: &Unit| {
            let converted = quantity::express(&walker.context(), &before.with(number), to)?;
            converted.map(|converted| self.printed(walker, &converted.into())).transpose()
        };
        let (from, to) = (self.printed(walker, &before.quantity.clone().into())?, &after.unit);
        Ok(Some(match converted(Real::ONE, to)? {
            None if is_inverted => format!("{from} is inverted"),
            None => format!("{from} is bridged to {to} by what follows `via`"),
            Some(one) if before.unit.is_proportional() && to.is_proportional() => {
                format!("{from}, and 1 {} is {one}", before.unit)
            }
            Some(one) => format!(
                "{from}, and 1 {0} is {one}, and 2 {0} is {1}",
                before.unit,
                converted(Real::from(2), to)?.unwrap_or_default()
            ),
        }))
    }
}
