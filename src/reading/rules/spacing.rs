//! Spacing is meaning: where one operator has spaces and its neighbour has none, the tight one binds first.

use super::numbers::NEGATIVE_POWER;
use crate::error::Span;
use crate::reading::ambiguity::NoteCondition;
use crate::reading::node::{
    Ambiguities, Node, Operation, SLASHES, base_of, between, factors_of, first_leaf, first_operand, last_leaf, measure,
};
use crate::reading::{Policy, Treatment};
use crate::syntax::{Expr, Kind, Operator, Piece, is_space};

/// Brackets go around no more operands than this.
const MOST_OPERANDS: usize = 5;

/// For brackets that the spacing asks for. They are tried first, but a function's body has no result to try them on.
pub(super) fn tight_first(node: &Node) -> Treatment {
    let is_stored = matches!(node.setting.surroundings.policy, Policy::Definitions | Policy::Saved);
    if node.setting.parameters.is_empty() {
        Treatment::TryFirst
    } else if is_stored {
        Treatment::Note
    } else {
        Treatment::Replace
    }
}

fn is_product(operator: Operator) -> bool {
    matches!(operator, Operator::Multiply | Operator::Divide)
}

/// The value and the deviation of `a ± b`.
fn sides(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        Kind::Chain(value, links) if links[0].operator == Operator::PlusMinus => {
            Some((value, &links[links.len() - 1].operand))
        }
        _ => None,
    }
}

/// `100 mL ± 0.1 mL/sqrt(6)` and `12 V/4 ± 0.1 V`.
pub fn uncertainty_in_product(node: &Node, found: &mut Ambiguities) {
    let mut run_start = node.expr.span.start();
    for operation in node.operations().filter(|operation| is_product(operation.operator)) {
        let is_tight = node.is_tight(operation.gap);
        let is_spaced = |(value, deviation): &(&Expr, &Expr)| !node.is_tight(between(value, deviation));
        let is_power_of_ten =
            || matches!(&first_leaf(operation.right).kind, Kind::Power(pair) if node.whole(&pair[0]) == Some(10));
        // What has a unit of its own is no factor of the deviation.
        if let Some(both @ (value, deviation)) =
            sides(operation.left).filter(|both| is_spaced(both) || is_tight && !is_power_of_ten())
            && (measure(operation.right).is_none() || is_tight && matches!(deviation.kind, Kind::Number))
            && !operation.right.is_unit_text()
            && sides(operation.right).is_none()
            && (is_tight || !is_power_of_ten())
        {
            // In `100 ± 0.1/sqrt(3) mL`, the unit is that of both.
            let end = match (end_of_run(node, operation), &deviation.kind) {
                (end, Kind::Number)
                    if let [factor, unit, ..] = factors_of(end)
                        && unit.expr.is_unit_text() =>
                {
                    &factor.expr
                }
                (end, _) => end,
            };
            let span = deviation.span.to(end.span);
            let remark = format!(
                "`{}` applies to all of `{}`",
                operation.operator.symbol(),
                node.quote(value.span.to(deviation.span))
            );
            offer_brackets(node, found, span, is_tight && is_spaced(&both), remark);
        }
        if let Some((value, _)) = sides(operation.right).filter(is_spaced).filter(|_| sides(operation.left).is_none()) {
            let span = Span::new(if is_tight { run_start } else { node.expr.span.start() }, value.span.end());
            offer_brackets(
                node,
                found,
                span,
                is_tight,
                format!("the uncertainty is that of `{}` alone", node.quote(value.span)),
            );
        }
        if !is_tight {
            run_start = operation.right.span.start();
        }
    }
}

fn offer_brackets(node: &Node, found: &mut Ambiguities, span: Span, is_tight: bool, remark: String) {
    match if is_tight { tight_first(node) } else { Treatment::Note } {
        Treatment::TryFirst => found.add(node, Treatment::TryFirst, span),
        treatment => found
            .add(node, treatment, span)
            .also_fallback()
            .saying(remark)
            .note_condition(NoteCondition::IfSameDimension),
    }
    .or(node.bracket(span));
}

/// The last operand that is tied to the right one of `operation` with no space.
fn end_of_run<'a>(node: &Node, operation: Operation<'a>) -> &'a Expr {
    let mut last = operation.right;
    for link in operation.rest.iter().take(MOST_OPERANDS).take_while(|link| is_product(link.operator)) {
        if !node.is_tight(between(last, &link.operand)) {
            break;
        }
        last = &link.operand;
    }
    last
}

/// `56 km s −1`, `M-1cm-1` and `10 −7 m`: an exponent that has lost its caret, as pasted text does.
pub fn sign_as_exponent(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| operation.operator == Operator::Subtract) {
        let gap = node.text(operation.gap);
        let (is_spaced_before, is_spaced_after) = (gap.starts_with(is_space), gap.ends_with(is_space));
        let is_typeset = !gap.contains('-');
        if is_spaced_after && (is_spaced_before || !is_typeset) {
            continue;
        }
        let (base, right) = (last_leaf(operation.left), first_operand(operation.right));
        let (exponent, next_unit) = (first_leaf(right), factors_of(right).get(1).map(|unit| &unit.expr));
        let alternative = || {
            let power = node.replace(operation.gap, NEGATIVE_POWER);
            if next_unit.is_some() { power.and(node.insert(exponent.span.end(), [Piece::Space])) } else { power }
        };
        let span = base.span.to(exponent.span);
        let is_unit =
            matches!(base.kind, Kind::UnitName | Kind::Group(_)) && base.is_unit_text() && node.of(base) != "%";
        let treatment = if is_unit {
            let has_several_units =
                factors_of(operation.left).len() > 2 || matches!(operation.left.kind, Kind::Chain(..));
            let is_sure =
                is_typeset || node.is_unit_text || has_several_units && is_written_with_spaces(node, operation.left);
            match next_unit {
                _ if node.whole(exponent).is_none_or(|size| !(1..5).contains(&size)) => continue,
                // `5 m −2 cm` subtracts, if it can.
                Some(_) if !node.is_unit_text => Treatment::Fallback,
                _ if is_sure => Treatment::Replace,
                _ => Treatment::Note,
            }
        } else if is_typeset
            && !is_spaced_before
            && node.whole(exponent) == Some(1)
            && !factors_of(operation.left).is_empty()
            && matches!(&base.kind, Kind::Group(inner) if measure(inner).is_some())
        {
            // `mg (100 g)−1`.
            Treatment::Replace
        } else if is_spaced_before && std::ptr::eq(base_of(base), operation.left) && node.whole(base) == Some(10) {
            match node.whole(exponent) {
                Some(1..40) if is_typeset => Treatment::Replace,
                Some(1..40) if next_unit.is_some() => Treatment::Note,
                _ => continue,
            }
        } else {
            continue;
        };
        let ambiguity =
            found.add(node, treatment, span).guess_if(treatment == Treatment::Replace).also_fallback().grouped_by("");
        ambiguity.saying(format!("`{}` is a subtraction", node.quote(span))).or(alternative());
    }
}

/// Whether the units of `expr` stand side by side or with dots, as they do where exponents are used, and not with a slash.
fn is_written_with_spaces(node: &Node, expr: &Expr) -> bool {
    let units = factors_of(expr).get(1).map_or(expr.span, |unit| unit.expr.span.to(expr.span));
    let text = node.text(units);
    !text.contains(SLASHES) && !text.contains('*')
}
