//! Rules on calls whose arguments mean something else in other calculators, and on products that look like calls.

use crate::error::Span;
use crate::quantity::Value;
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::survey::Ambiguities;
use crate::syntax::{Expr, Kind, Names, Piece};

/// Returns the arguments, if this node is a call of one of the built-in `functions`.
fn arguments_of<'a>(node: &Node<'a>, functions: &[&str]) -> Option<&'a [Expr]> {
    let Kind::Call { name, arguments } = &node.expr.kind else { return None };
    let name = node.text(*name);
    let is_built_in = || node.names().function(name).is_ok_and(|users_function| users_function.is_none());
    (functions.contains(&name) && is_built_in()).then_some(arguments)
}

pub const ROUND_TO_DECIMALS: Rule = Rule {
    name: "round-to-decimals",
    reason: "`round(x, 2)` rounds to a multiple of 2, while other programs round to 2 decimals.",
    example: "round(3.14159, 2)",
    finder: Finder::Tree(&[NodeKind::List], round_to_decimals),
};

fn round_to_decimals(node: &Node, found: &mut Ambiguities) {
    let Some([value, step]) = arguments_of(node, &["round"]) else { return };
    let Some(count @ 0..10) = node.whole(step.unsigned()) else { return };
    let zeros = "0".repeat(count as usize);
    let with_step = |size: String| node.replace(step.span, [Piece::Number(size)]).meaning("a number of decimals");
    // No step is zero or negative, so such a number can only count decimals.
    if count == 0 {
        found.add(node, Treatment::Replace, node.span()).or(node.remove(Span::new(value.span.end(), step.span.end())));
    } else if matches!(step.kind, Kind::Negative(_)) {
        found.add(node, Treatment::Replace, node.span()).or(with_step(format!("1{zeros}")));
    } else {
        let remark = format!("`round` rounds to a multiple of {count}");
        found.add(node, Treatment::Note, node.span()).saying(remark).or(with_step(format!("0.{}1", &zeros[1..])));
    }
}

pub const DEGREES_LEFT_OUT: Rule = Rule {
    name: "degrees-left-out",
    reason: "An angle without a unit is in radians, but a large one is usually meant in degrees.",
    example: "sin(30)",
    finder: Finder::Tree(&[NodeKind::List], degrees_left_out),
};

fn degrees_left_out(node: &Node, found: &mut Ambiguities) {
    let Some([angle]) = arguments_of(node, &["sin", "cos", "tan"]) else { return };
    if found.would_repeat_note(node) {
        return;
    }
    let Some(size) = node.decimal(angle.unsigned()) else { return };
    let is_over_a_turn = size > std::f64::consts::TAU;
    let looks_like_degrees = size.fract() == 0.0 || size < 360.0;
    if is_over_a_turn && looks_like_degrees {
        let remark = format!("`{}` is in radians", node.quote(angle.span));
        found.add(node, Treatment::Note, node.span()).grouped().saying(remark).or(node.append(angle.span, "deg"));
    }
}

pub const FACTOR_BEFORE_BRACKET: Rule = Rule {
    name: "factor-before-bracket",
    reason: "A value before a bracket multiplies it.",
    example: "π(2 + 3)",
    finder: Finder::Tree(&[NodeKind::List], factor_before_bracket),
};

fn factor_before_bracket(node: &Node, found: &mut Ambiguities) {
    let Kind::Call { name: span, arguments } = &node.expr.kind else { return };
    if !node.context.has_failed || arguments.len() != 1 {
        return;
    }
    let name = node.text(*span);
    let names = node.names();
    // A function that came after the first release gives way to a variable of its name.
    let is_function = names.is_function(name) && !names.is_yielding_function(name);
    let is_scalar = matches!(names.variable(name), Some(Value::Quantity(value)) if value.numbers.length().is_none());
    if !is_function && (is_scalar || matches!(name, "pi" | "π")) {
        let product = node.insert(span.end(), [Piece::Space]).meaning("a product");
        found.add(node, Treatment::Fallback, node.span()).grouped_by(name).or(product);
    }
}
