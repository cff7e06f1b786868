//! Rules on `%`, which is a percentage, a remainder, and on a pocket calculator a share of the number before it.

use super::targets::is_share;
use crate::error::Span;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{factors_of, first_leaf, is_amount, last_leaf};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, NoteCondition, Treatment};
use crate::syntax::{Expr, Kind, Operator, Piece};

/// Puts the unit `%` and then `operator` in the place of what is at `span`, where the parser saw a remainder.
pub(super) fn percent_then(node: &Node, span: Span, operator: Operator) -> Alternative {
    node.replace(span, [Piece::Name("%".to_owned()), Piece::Space, Piece::Operator(operator), Piece::Space])
}

pub const PERCENT_OF: Rule = Rule {
    name: "percent-of",
    reason: "`%` that touches its number and has a space after it is a percentage. `7 % 2` and `7%2` are remainders.",
    example: "10% 250 mL",
    finder: Finder::Tree(&[NodeKind::Product], percent_of),
};

fn percent_of(node: &Node, found: &mut Ambiguities) {
    for remainder in node.operations_with(Operator::Modulo) {
        let number = last_leaf(remainder.left);
        if !is_amount(number) {
            continue;
        }
        let word = first_leaf(remainder.right);
        if node.is_built_in(word, &["RH", "rh"]) && !node.is_variable(node.name_of(word)) {
            let unit = remainder.gap.to(word.span);
            let percent = node.replace_by_unit(unit, "%").meaning("of relative humidity");
            found.add(node, Treatment::Replace, number.span.to(unit)).with_note().or(percent);
            continue;
        }
        // `0.5% as ppm` is left to the rule `as-target`.
        if !factors_of(remainder.right).is_empty() && node.is_built_in(word, &["as", "into"]) {
            continue;
        }
        let span = number.span.to(remainder.right.span);
        if remainder.rest.is_empty() && is_share(node, remainder.right) {
            found.add(node, Treatment::Replace, span).with_note().or(percent_then(
                node,
                remainder.gap,
                Operator::Convert,
            ));
            continue;
        }
        let gap = node.text(remainder.gap);
        let touches_only_number = gap.starts_with('%') && gap.len() > 1;
        if !touches_only_number || matches!(remainder.right.kind, Kind::Negative(_)) {
            continue;
        }
        let ambiguity =
            found.add(node, Treatment::Replace, span).or(percent_then(node, remainder.gap, Operator::Multiply));
        // Between two bare numbers, a remainder could have been meant.
        if remainder.right.is_number() {
            ambiguity.with_note();
        }
    }
}

/// Tells whether this sum is the tolerance in `10 V ± (2 mV + 0.05%)`, where a percentage is one of the value.
fn is_tolerance(node: &Node) -> bool {
    let Some(above) = node.grandparent().filter(|above| above.is_plus_minus()) else { return false };
    above.as_chain().is_some_and(|(value, _)| !value.is_number())
}

pub const PERCENT_CHANGE: Rule = Rule {
    name: "percent-change",
    reason: "Here `15%` is the number 0.15, but a pocket calculator adds 15% of the first number.",
    example: "200 + 15%",
    finder: Finder::Tree(&[NodeKind::Sum], percent_change),
};

fn percent_change(node: &Node, found: &mut Ambiguities) {
    const MOST_PERCENTAGES: usize = 5;
    if is_tolerance(node) {
        return;
    }
    let is_percentage =
        |expr: &Expr| matches!(factors_of(expr), [_, unit] if node.is_built_in(&unit.expr, &["%", "percent", "pct"]));
    for change in node.operations().filter(|operation| is_percentage(operation.right)).take(MOST_PERCENTAGES) {
        let is_first = change.before.is_none();
        // `10% + 5%` adds percentage points, as it is read, so it needs no note.
        if is_first && node.name_of(last_leaf(change.left)) == "%" {
            return;
        }
        // `a + b + 15%` becomes `(a + b) * (1 + 15%)`.
        let whole = Span::new(node.span().start(), change.left.span.end());
        let percentage = change.right.span;
        let one_plus = [Piece::Number("1".to_owned()), Piece::Space, Piece::Operator(change.operator), Piece::Space];
        let factor = node.bracket(percentage).and(node.insert(percentage.start(), one_plus));
        let base = if is_first { Alternative::default() } else { node.bracket(whole) };
        let product = base.and(node.operate(change.gap, Operator::Multiply)).and(factor);

        let remark = format!("`{}` is a plain number here, not a share of what is before it", node.quote(percentage));
        let ambiguity = found.add(node, Treatment::Note, whole.to(percentage)).also_fallback().saying(remark);
        ambiguity.note_when(NoteCondition::IfUsualIsNoPercentage).or(product);
    }
}
