//! The rule that lets spacing group a product beside `±`: an operator without spaces binds before one with them.

use crate::error::Span;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, between, factors_of, first_leaf, measure};
use crate::reading::survey::Ambiguities;
use crate::reading::{NoteCondition, Policy, Treatment};
use crate::syntax::{Expr, Operator};

/// Brackets go around no more operands than this.
const MOST_OPERANDS: usize = 5;

/// Decides what to do with brackets that the spacing asks for. They are tried first, and taken if the result makes
/// sense. The body of a function has no result yet, so there they are simply put in, unless an earlier version stored
/// it.
pub(super) fn treatment_by_spacing(node: &Node) -> Treatment {
    if node.context.parameters.is_empty() {
        return Treatment::TryFirst;
    }
    match node.context.policy {
        Policy::Definitions | Policy::Saved => Treatment::Note,
        _ => Treatment::Replace,
    }
}

fn multiplies_or_divides(operator: Operator) -> bool {
    matches!(operator, Operator::Multiply | Operator::Divide)
}

/// The two sides of `value ± deviation`.
#[derive(Clone, Copy)]
struct Uncertain<'a> {
    value: &'a Expr,
    deviation: &'a Expr,
    /// This is true if the `±` has a space beside it.
    is_spaced: bool,
}

impl<'a> Uncertain<'a> {
    fn of(node: &Node, expr: &'a Expr) -> Option<Self> {
        let (value, links) = expr.as_chain().filter(|_| expr.is_plus_minus())?;
        let deviation = &links[links.len() - 1].operand;
        Some(Self { value, deviation, is_spaced: !node.is_tight(between(value, deviation)) })
    }
}

pub const UNCERTAINTY_IN_PRODUCT: Rule = Rule {
    name: "uncertainty-in-product",
    reason: "An operator without spaces around it is calculated before a `±` that has spaces.",
    example: "100 mL ± 0.1 mL/sqrt(6)",
    finder: Finder::Tree(&[NodeKind::Product], uncertainty_in_product),
};

fn uncertainty_in_product(node: &Node, found: &mut Ambiguities) {
    // This is where the operands start that are joined to the current one without spaces.
    let mut tight_start = node.span().start();
    for operation in node.operations().filter(|operation| multiplies_or_divides(operation.operator)) {
        let is_tight = node.is_tight(operation.gap);
        match (Uncertain::of(node, operation.left), Uncertain::of(node, operation.right)) {
            (Some(left), None) => factor_after_deviation(node, left, operation, found),
            // In `12 V/4 ± 0.1 V`, the uncertainty is meant for the quotient.
            (None, Some(right)) if right.is_spaced => {
                let start = if is_tight { tight_start } else { node.span().start() };
                let remark = format!("the uncertainty is that of `{}` alone", node.quote(right.value.span));
                offer_brackets(node, Span::new(start, right.value.span.end()), is_tight, remark, found);
            }
            _ => {}
        }
        if !is_tight {
            tight_start = operation.right.span.start();
        }
    }
}

/// Offers `100 mL ± (0.1 mL/sqrt(6))` for input without the brackets, where the `operation` applies to all of `left`.
fn factor_after_deviation(node: &Node, left: Uncertain, operation: Operation, found: &mut Ambiguities) {
    let is_tight = node.is_tight(operation.gap);
    let is_shown_by_spacing = is_tight && left.is_spaced;
    if !is_tight && !left.is_spaced || operation.right.is_unit_text() {
        return;
    }
    // Another rule reports the power of ten in `24±3 * 10^3`.
    if !is_shown_by_spacing && node.is_power_of_ten(first_leaf(operation.right)) {
        return;
    }
    // A value with a unit of its own is no factor of the deviation, except in `100 ± 2*0.1 mL`.
    let takes_unit_of_both = is_tight && left.deviation.is_number();
    if measure(operation.right).is_some() && !takes_unit_of_both {
        return;
    }
    let mut end = last_tight_operand(node, operation);
    // In `100 ± 0.1/sqrt(3) mL` the unit is that of both sides, so it stays outside the brackets.
    if let [factor, unit, ..] = factors_of(end)
        && left.deviation.is_number()
        && unit.expr.is_unit_text()
    {
        end = &factor.expr;
    }
    let whole = node.quote(left.value.span.to(left.deviation.span));
    let remark = format!("`{}` applies to all of `{whole}`", operation.operator.symbol());
    offer_brackets(node, left.deviation.span.to(end.span), is_shown_by_spacing, remark, found);
}

/// Returns the last operand that is joined to the right one of `operation` without spaces.
fn last_tight_operand<'a>(node: &Node, operation: Operation<'a>) -> &'a Expr {
    let mut last = operation.right;
    for link in operation.rest.iter().take(MOST_OPERANDS).take_while(|link| multiplies_or_divides(link.operator)) {
        if !node.is_tight(between(last, &link.operand)) {
            break;
        }
        last = &link.operand;
    }
    last
}

fn offer_brackets(node: &Node, span: Span, is_shown_by_spacing: bool, remark: String, found: &mut Ambiguities) {
    let treatment = if is_shown_by_spacing { treatment_by_spacing(node) } else { Treatment::Note };
    let ambiguity = found.add(node, treatment, span).or(node.bracket(span));
    if treatment != Treatment::TryFirst {
        ambiguity.also_fallback().saying(remark).note_when(NoteCondition::IfSameDimension);
    }
}
