//! Words the errors for operands whose dimensions do not fit. A dimension is named as the user would name it, as in
//! "cannot add a length and a time".

use super::{Context, Operand};
use crate::catalog::{is_currency, is_currency_sign};
use crate::error::{Cause, Error, Span, excerpt};
use crate::unit::{Dimension, Term};

/// Names a dimension for a message: "a length", "an energy", or else a product of base dimensions.
pub fn in_words(context: &Context, dimension: &Dimension) -> String {
    if let Some((named, _)) = dimension.powers().iter().find(|(base, _)| base.is_substance()) {
        let plain = dimension.without_substances();
        let what = if plain.is_none() { "a share".to_owned() } else { in_words(context, &plain) };
        return format!("{what} of {}", named.symbol);
    }
    if dimension.is("chemical_equivalents") {
        return "equivalents".to_owned();
    }
    match context.units.dimension_name(dimension) {
        _ if dimension.is_none() => "a plain number".to_owned(),
        Some(name) if name.starts_with(['a', 'e', 'i', 'o']) => format!("an {name}"),
        Some(name) => format!("a {name}"),
        None => format!("a quantity of {}", excerpt(&dimension.to_string())),
    }
}

/// Returns the error for operands whose dimensions do not fit. `describe` words it from the names of both dimensions.
pub fn mismatch(
    context: &Context,
    describe: impl FnOnce(&str, &str) -> String,
    left: &Operand,
    right: &Operand,
) -> Error {
    context.findings.clash.set(Some([left.unit.clone(), right.unit.clone()]));
    undeclared_in(&[left, right]).unwrap_or_else(|| {
        let (a, b) = (in_words(context, left.dimension()), in_words(context, right.dimension()));
        Error::dimension(describe(&a, &b))
            .at(left.span.to(right.span))
            .with_label(left.span, a)
            .with_label(right.span, b)
            .with_any_help(rate_between(left, right))
    })
}

/// Returns advice on giving an exchange rate, if each side has a currency that the other lacks.
fn rate_between(left: &Operand, right: &Operand) -> Option<String> {
    let only_in = |side: &Operand, other: &Operand| {
        let is_money = |symbol: &str| is_currency(symbol) || is_currency_sign(symbol);
        let lacks = |term: &&Term| {
            is_money(&term.unit.symbol) && other.unit.terms().iter().all(|it| it.unit.symbol != term.unit.symbol)
        };
        side.unit.terms().iter().find(lacks).map(|term| term.unit.symbol.clone())
    };
    let (from, to) = (only_in(left, right)?, only_in(right, left)?);
    Some(format!(
        "unitcalc knows no exchange rate; give one with `unit {to} = <rate> {from}`, or `via <rate> {from}/{to}`"
    ))
}

/// Returns an "unknown unit" error if an unknown word in `operands` is why their dimensions do not fit. Such a word may
/// serve as a unit, as in `3 pigs`, but once it makes an operation fail it is more likely a mistake.
pub fn undeclared_in(operands: &[&Operand]) -> Option<Error> {
    let mut words: Vec<(String, Span)> = Vec::new();
    for operand in operands {
        for term in operand.unit.terms().iter().filter(|term| term.unit.is_undeclared) {
            let word = &*term.unit.spelling;
            let exponents = || operands.iter().map(|other| other.dimension().exponent_of(word));
            let is_at_fault = operands.len() == 1 || exponents().min() != exponents().max();
            if is_at_fault && words.iter().all(|(known, _)| known != word) {
                words.push((word.to_owned(), operand.span));
            }
        }
    }
    (!words.is_empty()).then(|| Error::name("unknown unit").because(Cause::UnknownWords(words)))
}
