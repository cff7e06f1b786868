//! Conversions that are parsed once and run on many values.

use super::Session;
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span};
use crate::eval::Evaluator;
use crate::number::Real;
use crate::quantity::{Layout, Operand, Quantity, Value};
use crate::syntax::{self, Expr, Kind, Operator, Parsed, Statement};
use crate::unit::{Scale, Unit};

/// A tree with the text that its spans point into.
pub struct Code {
    pub text: String,
    pub expr: Expr,
}

/// What `convert` does to each value.
#[derive(Default)]
pub struct Conversion {
    /// The unit of bare numbers.
    pub from: Option<Code>,
    /// Without one, a value that has no `->` of its own goes to SI.
    pub to: Option<Code>,
}

/// A conversion that is `slope × x + shift` for every number.
pub struct Affine {
    pub slope: Real,
    pub shift: Real,
    /// The result for one number, which stands for all in its unit.
    pub sample: Quantity,
    pub notes: Vec<Note>,
}

/// The one statement of `text`.
fn only_statement(text: &str) -> Result<Span> {
    let mut statements = syntax::statements(text);
    match (statements.next(), statements.next()) {
        (Some(span), None) => Ok(span),
        (None, _) => Err(Error::syntax("the text is empty")),
        (_, Some(second)) => Err(Error::syntax("expected only one statement").at(second)),
    }
}

pub fn only_expression(text: &str, evaluator: &Evaluator) -> Result<Parsed<Expr>> {
    let span = only_statement(text)?;
    match syntax::parse_statement(text, span, evaluator)? {
        Parsed { tree: Statement::Expression(tree), remarks } => Ok(Parsed { tree, remarks }),
        _ => Err(Error::syntax("expected a value, not a definition").at(span)),
    }
}

/// Whether `expr` is a value as people write one down, with no arithmetic in it. A date or a range is not.
pub fn is_measurement(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Number | Kind::Mixed(_) => true,
        Kind::Negative(inner) => is_measurement(inner),
        Kind::Group(inner) | Kind::TimesPowerOfTen(inner, _) => {
            matches!(inner.kind, Kind::Chain(..)) && is_measurement(inner)
        }
        Kind::Phrase(factors) => {
            (matches!(factors[0].expr.kind, Kind::Fraction { .. }) || is_measurement(&factors[0].expr))
                && factors[1..].iter().all(|factor| factor.expr.is_unit_text())
        }
        Kind::Chain(first, links) => {
            let fits = |operator, operand: &Expr| match operator {
                Operator::PlusMinus => is_measurement(operand),
                // `5 mg / kg`, and `6.7 L/100 km`.
                Operator::Multiply | Operator::Divide => {
                    operand.is_unit_text() || matches!((&first.kind, &operand.kind), (Kind::Phrase(_), Kind::Phrase(_)))
                }
                _ => false,
            };
            is_measurement(first) && links.iter().all(|link| fits(link.operator, &link.operand))
        }
        _ => false,
    }
}

impl Evaluator<'_> {
    /// The unit that `text` spells.
    pub fn unit_in_text(&self, text: &str) -> Result<Unit> {
        let evaluator = self.over(text);
        let parsed = syntax::parse_unit(text, only_statement(text)?, &evaluator)?;
        evaluator.review(&parsed.remarks)?;
        evaluator.target_unit(&parsed.tree)
    }

    /// The value of `expr`, whose literals have a unit if `conversion` gives them one.
    pub fn amount_for(&self, expr: &Expr, conversion: &Conversion) -> Result<Value> {
        if self.implies_errors && conversion.from.is_some() {
            self.with_implied_errors(expr)
        } else {
            self.evaluate(expr)
        }
    }

    pub fn with_unit_from(&self, mut value: Operand, conversion: &Conversion) -> Result<Operand> {
        if let Some(from) = conversion.from.as_ref().filter(|_| value.is_bare()) {
            let unit = self.over(&from.text).target_unit(&from.expr).map_err(Error::unplaced)?;
            value.quantity = Quantity::measured(value.numbers.clone(), unit);
        }
        Ok(value)
    }

    pub fn converted(&self, value: Operand, expr: &Expr, conversion: &Conversion) -> Result<Quantity> {
        let value = self.with_unit_from(value, conversion)?;
        let result = match &conversion.to {
            Some(Code { text, expr: Expr { kind: Kind::Target(target), span } }) => {
                let in_target = Operand { span: *span, ..value.clone() };
                self.over(text).convert_to_target(&in_target, target, *span)
            }
            _ if expr.is_conversion() => Ok(value.quantity.clone()),
            _ => self.in_si(&value),
        };
        result.map_err(|error| {
            let help = (value.is_bare() && error.kind() == ErrorKind::Dimension)
                .then(|| "`--from UNIT` gives bare numbers a unit".to_owned());
            error.unplaced().at(expr.span).with_any_help(help)
        })
    }
}

impl Session {
    /// The unit that `text` spells. An unknown word is an error.
    pub fn unit_of(&self, text: &str) -> Result<Unit> {
        self.inspect(text, |evaluator| Evaluator { allows_words: false, ..*evaluator }.unit_in_text(text))
    }

    /// Parses and checks the unit of bare numbers.
    pub fn prepare_unit(&self, text: &str) -> Result<Code> {
        self.inspect(text, |evaluator| {
            let expr = syntax::parse_unit(text, only_statement(text)?, evaluator)?.tree;
            evaluator.target_unit(&expr)?;
            Ok(Code { text: text.to_owned(), expr })
        })
    }

    /// Parses and checks what would follow `->`.
    pub fn prepare_target(&self, text: &str) -> Result<Code> {
        self.inspect(text, |evaluator| {
            let expr = syntax::parse_target(text, only_statement(text)?, evaluator)?.tree;
            let Kind::Target(target) = &expr.kind else { return Err(Error::syntax("expected a unit")) };
            for unit in target.units.iter().filter(|unit| !evaluator.is_named_target(unit)) {
                // Unknown words may match those in the values, but one alone could convert nothing.
                Evaluator {
                    allows_words: evaluator.allows_words && !matches!(unit.kind, Kind::UnitName),
                    ..*evaluator
                }
                .target_unit(unit)?;
            }
            target.via.iter().try_for_each(|bridge| evaluator.operand(bridge).map(drop))?;
            Ok(Code { text: text.to_owned(), expr })
        })
    }

    /// Whether `text` is a target, as opposed to a quantity.
    pub fn is_target(&self, text: &str) -> bool {
        let starts_with_number = text.starts_with(|c: char| c.is_ascii_digit() || "+-−.([".contains(c))
            && !text.strip_prefix("1/").is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '('));
        !starts_with_number
            && self.inspect(text, |evaluator| {
                let parsed = only_statement(text).and_then(|span| syntax::parse_target(text, span, evaluator));
                let Ok(Parsed { tree: Expr { kind: Kind::Target(target), .. }, .. }) = parsed else { return false };
                target.units.iter().all(|unit| {
                    let (mut has_unit, mut has_value) = (false, false);
                    unit.walk(&mut |inner| {
                        has_unit |= matches!(inner.kind, Kind::UnitName);
                        has_value |= matches!(inner.kind, Kind::Call { .. } | Kind::Array(_) | Kind::Target(_));
                    });
                    evaluator.is_named_target(unit) || (has_unit && !has_value)
                })
            })
    }

    /// Whether `text` is one of the targets that are not units.
    pub fn is_named_target(&self, text: &str) -> bool {
        self.prepare_target(text).is_ok_and(|code| {
            matches!(&code.expr.kind, Kind::Target(target) if self.inspect(text, |evaluator| evaluator.is_named_target(&target.units[0])))
        })
    }

    /// The line through the results for a number followed by `suffix`, if that is a unit and they lie on one.
    pub fn affine(&self, suffix: &str, conversion: &Conversion) -> Option<Affine> {
        let text = format!("1{suffix}");
        let parsed = self.inspect(&text, |evaluator| only_expression(&text, evaluator)).ok()?;
        let amount = match &parsed.tree.kind {
            Kind::Phrase(factors) if is_measurement(&parsed.tree) => &factors[0].expr,
            _ => &parsed.tree,
        };
        let depends_on_value = conversion
            .to
            .as_ref()
            .is_some_and(|to| ["best", "ans"].iter().any(|word| to.text.to_lowercase().contains(word)));
        if !matches!(amount.kind, Kind::Number) || amount.span != Span::new(0, 1) || depends_on_value {
            return None;
        }
        let line = |evaluator: &Evaluator| {
            evaluator.review(&parsed.remarks)?;
            let one = evaluator.with_unit_from(
                Operand::new(evaluator.amount_for(&parsed.tree, conversion)?, parsed.tree.span)?,
                conversion,
            )?;
            let math = evaluator.math;
            math.at_precision(self.precision().ladder()[1], || {
                let at = |x: i64| evaluator.converted(one.holding(one.with(Real::from(x))), &parsed.tree, conversion);
                let results = [at(1)?, at(2)?, at(3)?];
                let is_plain = |quantity: &Quantity| {
                    matches!(quantity.layout, Layout::Decimal) && !matches!(quantity.unit.scale(), Scale::Function(_))
                };
                let (Some(_), [Some(a), Some(b), Some(c)]) =
                    (one.certain_scalar(), results.each_ref().map(Quantity::certain_scalar))
                else {
                    return Ok(None);
                };
                let slope = math.sub(b, a)?;
                if !is_plain(&one)
                    || !is_plain(&results[0])
                    || slope.is_zero()
                    || math.compare(&math.sub(c, b)?, &slope)?.is_ne()
                {
                    return Ok(None);
                }
                let shift = if math.compare(a, &slope)?.is_eq() { Real::ZERO } else { math.sub(a, &slope)? };
                Ok(Some((slope, shift, results[0].clone())))
            })
        };
        let (line, attempt) = self.calculate(&text, &parsed.tree, true, false, line).ok()?;
        line.map(|(slope, shift, sample)| Affine { slope, shift, sample, notes: self.tell(&attempt) })
    }
}
