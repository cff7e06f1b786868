//! Spares the parser and the rules a line that differs from an earlier one only in its numbers.
//!
//! This holds for sums of plain measures, `5 km + 3 m -> mi`: their grouping, their value and their doubtful places do
//! not depend on a number's size.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use crate::error::Span;
use crate::reading::Surroundings;
use crate::syntax::{Expr, Factor, Goal, Kind, Link, Names, Operator, Target};

const LONGEST_LINE: usize = 128;
/// The cache starts over at this size, so memory stays flat whatever the input.
const MOST_SHAPES: usize = 512;

/// A line without its numbers.
pub(super) struct Shape {
    key: Vec<u8>,
    start: usize,
    /// The plain decimals that have a space on both sides.
    numbers: Vec<Span>,
}

struct Template {
    expr: Expr,
    start: usize,
    numbers: Vec<Span>,
}

#[derive(Default)]
pub(super) struct Shapes {
    known: RefCell<FxHashMap<Vec<u8>, Template>>,
    /// Of the definitions that they were read with.
    generation: Cell<u64>,
}

impl Shape {
    pub fn of(text: &str, span: Span, surroundings: &Surroundings) -> Option<Self> {
        let line = text.as_bytes().get(span.range()).filter(|line| line.len() <= LONGEST_LINE)?;
        let Surroundings { policy, has_outer_target, outer_unit, .. } = *surroundings;
        let (mut key, mut numbers) = (Vec::with_capacity(line.len() + 4), Vec::new());
        key.extend([policy as u8, has_outer_target.into(), outer_unit.is_some().into()]);
        let sign = usize::from(line.starts_with(b"-"));
        key.extend(&line[..sign]);
        let mut start = span.start() + sign;
        for word in line[sign..].split(|byte| *byte == b' ') {
            let is_digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
            // In a wire gauge, the zeros are counted.
            if matches!(word, b"00" | b"000" | b"0000") {
                return None;
            }
            if word.splitn(2, |byte| *byte == b'.').all(is_digits) {
                numbers.push(Span::new(start, start + word.len()));
                // No text has this byte.
                key.push(0xFF);
            } else {
                key.extend(word);
            }
            key.push(b' ');
            start += word.len() + 1;
        }
        surroundings.names.locals.is_empty().then_some(Self { key, start: span.start(), numbers })
    }
}

/// Adds the numbers of a sum of measures to `found`. Gives whether `expr` is one.
pub(super) fn is_plain_sum(expr: &Expr, found: &mut Vec<Span>) -> bool {
    match &expr.kind {
        Kind::Number => {
            found.push(expr.span);
            true
        }
        Kind::Negative(inner) | Kind::Group(inner) => is_plain_sum(inner, found),
        Kind::Mixed(parts) => parts.iter().all(|part| is_plain_sum(part, found)),
        Kind::Phrase(factors) => {
            is_plain_sum(&factors[0].expr, found) && factors[1..].iter().all(|factor| factor.expr.is_unit_text())
        }
        Kind::Chain(first, links) => {
            is_plain_sum(first, found)
                && links.iter().all(|link| match link.operator {
                    Operator::Add | Operator::Subtract | Operator::PlusMinus => is_plain_sum(&link.operand, found),
                    operator => operator == Operator::Convert,
                })
        }
        _ => false,
    }
}

/// `expr` with each span `moved`. It fails on a name that `is_hidden`, and on what no plain sum has.
fn copied(expr: &Expr, moved: &impl Fn(Span) -> Span, is_hidden: &impl Fn(Span) -> bool) -> Option<Expr> {
    let copy = |inner: &Expr| copied(inner, moved, is_hidden);
    let span = moved(expr.span);
    let kind = match &expr.kind {
        Kind::Number => Kind::Number,
        Kind::UnitName if !is_hidden(span) => Kind::UnitName,
        &Kind::Exponent { numerator, denominator } => Kind::Exponent { numerator, denominator },
        Kind::Negative(inner) => Kind::Negative(Box::new(copy(inner)?)),
        Kind::Power(pair) => Kind::Power(Box::new([copy(&pair[0])?, copy(&pair[1])?])),
        Kind::Phrase(factors) => Kind::Phrase(
            factors
                .iter()
                .map(|factor| Some(Factor { expr: copy(&factor.expr)?, ..*factor }))
                .collect::<Option<_>>()?,
        ),
        Kind::Chain(first, links) => Kind::Chain(
            Box::new(copy(first)?),
            links.iter().map(|link| Some(Link { operand: copy(&link.operand)?, ..*link })).collect::<Option<_>>()?,
        ),
        Kind::Target(target) if target.via.is_empty() => {
            let Goal::Units(units) = &target.goal else { return None };
            let goal = Goal::Units(units.iter().map(copy).collect::<Option<_>>()?);
            Kind::Target(Box::new(Target { goal, via: Vec::new(), span: moved(target.span) }))
        }
        _ => return None,
    };
    Some(Expr { kind, span })
}

impl Shapes {
    /// The tree of `text`, if a line of its shape had no doubtful place.
    pub fn tree(&self, text: &str, shape: &Shape, names: &dyn Names, generation: u64) -> Option<Expr> {
        if self.generation.replace(generation) != generation {
            self.known.borrow_mut().clear();
        }
        let known = self.known.borrow();
        let template = known.get(&shape.key)?;
        let moved = |at: usize| match template.numbers.iter().rposition(|number| number.end() <= at) {
            Some(index) => at - template.numbers[index].end() + shape.numbers[index].end(),
            None => at - template.start + shape.start,
        };
        let is_hidden = |name: Span| names.is_variable(&text[name.range()]);
        copied(&template.expr, &|span| Span::new(moved(span.start()), moved(span.end())), &is_hidden)
    }

    /// Keeps `expr`, which has no doubtful place, if it is a plain sum.
    pub fn remember(&self, text: &str, shape: Shape, expr: &Expr, names: &dyn Names) {
        let mut found = Vec::new();
        if is_plain_sum(expr, &mut found)
            && found == shape.numbers
            && let Some(expr) = copied(expr, &|span| span, &|name| names.is_variable(&text[name.range()]))
        {
            let mut known = self.known.borrow_mut();
            if known.len() == MOST_SHAPES {
                known.clear();
            }
            known.insert(shape.key, Template { expr, start: shape.start, numbers: shape.numbers });
        }
    }
}
