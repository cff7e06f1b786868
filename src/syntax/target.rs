//! Turns the expression after `->` into a [`Target`].
//!
//! That text is first grouped as any expression is, with `via` and commas as operators. Here it is taken apart again,
//! and the goals that are no units are recognised: `SI`, `system(µm, s)`, `2 dp`.

use super::{Expr, Factor, Goal, Kind, NamedTarget, Operator, Source, Target, Vocabulary};

/// Returns the operands of a chain of `operator`, or else the expression alone.
pub(super) fn split(expr: Expr, operator: Operator) -> Vec<Expr> {
    let has_operator = expr.operator() == Some(operator);
    match expr.kind {
        Kind::Chain(first, links) if has_operator => {
            std::iter::once(*first).chain(links.into_iter().map(|link| link.operand)).collect()
        }
        _ => vec![expr],
    }
}

/// Returns `expr` as a node of the kind [`Kind::Target`].
pub(super) fn as_target(expr: Expr, words: &Vocabulary) -> Expr {
    let target = into_target(expr, words);
    let span = target.span;
    Expr::new(Kind::Target(Box::new(target)), span)
}

pub(super) fn into_target(expr: Expr, words: &Vocabulary) -> Target {
    if let Kind::Target(target) = expr.kind {
        return *target;
    }
    let span = expr.span;
    let mut parts = split(expr, Operator::Via).into_iter().map(|part| split(part, Operator::Comma));
    Target { goal: goal(parts.next().unwrap_or_default(), words), via: parts.flatten().collect(), span }
}

/// Returns what `units`, the expressions between the commas of a target, ask for.
fn goal(mut units: Vec<Expr>, words: &Vocabulary) -> Goal {
    let source = Source::new(words.source);
    let names = words.names;
    match &mut units[..] {
        [Expr { kind: Kind::Call { name, arguments }, .. }] if source.at(*name) == "system" => {
            Goal::System(std::mem::take(arguments))
        }
        [only @ Expr { kind: Kind::UnitName | Kind::Name, .. }] => {
            let name = source.of(only);
            let is_hidden = || {
                let is_value = names.is_variable(name) || names.is_constant(name);
                names.is_unit(name) || (is_value && NamedTarget::is_yielding(name))
            };
            NamedTarget::named(name).filter(|_| !is_hidden()).map_or(Goal::Units(units), Goal::Named)
        }
        [Expr { kind: Kind::Phrase(factors), .. }] => rounding(factors, words).unwrap_or(Goal::Units(units)),
        _ => Goal::Units(units),
    }
}

/// Reads `2 dp` or `3 sf`, unless the user has a unit of that name.
fn rounding(factors: &[Factor], words: &Vocabulary) -> Option<Goal> {
    let [count, Factor { expr: word @ Expr { kind: Kind::UnitName, .. }, .. }] = factors else { return None };
    let source = Source::new(words.source);
    let goal = match source.of(word) {
        word @ ("dp" | "sf") if words.names.is_unit(word) => return None,
        "dp" => Goal::Places,
        "sf" => Goal::Figures,
        _ => return None,
    };
    source.of(&count.expr).parse().ok().map(goal)
}
