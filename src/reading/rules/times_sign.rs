//! Rules on the letter `x` and the sign `×` between two values.

use super::powers_of_ten::{StarredExponent, exponent_in_ten_e};
use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::edits::spaced;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::survey::Ambiguities;
use crate::syntax::{Kind, Operator, Piece};

pub const X_AS_TIMES: Rule = Rule {
    name: "x-as-times",
    reason: "`x` is the times sign of a keyboard, unless it is your variable.",
    example: "2x3 m",
    finder: Finder::Tree(&[NodeKind::Name], x_as_times),
};

fn x_as_times(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    let Some(rest) = name.strip_prefix(['x', 'X']) else { return };
    if !node.is_unknown(node.expr) || node.is_variable(&name[..1]) {
        return;
    }
    if let Some(span) = multiple_of_gravity(node, rest) {
        found.add(node, Treatment::Replace, span).or(node.replace_by_unit(span, "gn"));
        return;
    }
    let follows_value = node.in_phrase().is_some_and(|(_, index)| index > 0);
    if rest.is_empty() && follows_value && node.next_factor().is_some() {
        found.add(node, Treatment::Replace, node.span()).or(node.operate(node.span(), Operator::Multiply));
    } else if rest.starts_with(|c: char| c.is_ascii_digit()) && (follows_value || node.is_unit_text) {
        times_number(node, rest, follows_value, found);
    }
}

/// Reads the `x g` of `12000 x g`, or the `xg` of `12000 xg`, as times gravity. This node is the word, and `rest` is
/// what follows its `x`.
fn multiple_of_gravity(node: &Node, rest: &str) -> Option<Span> {
    node.amount()?;
    match rest {
        "g" | "G" => Some(node.span()),
        "" => {
            node.next_factor().filter(|next| node.is_built_in(next, &["g", "G"])).map(|next| node.span().to(next.span))
        }
        _ => None,
    }
}

/// Takes apart a word such as the `x3` of `2x3`, or the `x10` of `x10^9/L`. `number` is what follows its `x`.
fn times_number(node: &Node, number: &str, follows_value: bool, found: &mut Ambiguities) {
    let mut pieces = Vec::new();
    if follows_value {
        pieces.extend(spaced(Operator::Multiply));
    }
    pieces.push(Piece::Units(match exponent_in_ten_e(number) {
        Some(exponent) => format!("10^{exponent}"),
        None => number.replace(['x', 'X'], " × "),
    }));
    let mut alternative = node.replace(node.span(), pieces);
    let mut span = node.span();
    // In `x10*9/L`, the star starts an exponent.
    if let Some(starred) =
        StarredExponent::after(node).filter(|starred| number == "10" && starred.is_before_slash(node))
    {
        alternative = alternative.and(node.replace(starred.star, [Piece::Caret]));
        span = span.to(starred.star);
    }
    found.add(node, Treatment::Replace, span).or(alternative);
}

pub const TIMES_GRAVITY: Rule = Rule {
    name: "times-gravity",
    reason: "A centrifuge is set in multiples of standard gravity.",
    example: "12000 × g -> m/s^2",
    finder: Finder::Tree(&[NodeKind::Product], times_gravity),
};

fn times_gravity(node: &Node, found: &mut Ambiguities) {
    for product in node.operations().filter(|operation| node.text(operation.gap).trim() == "×") {
        let is_gram = matches!(product.right.kind, Kind::UnitName) && node.is_built_in(product.right, &["g"]);
        if product.left.is_number() && is_gram {
            let gravity = node.replace_by_unit(product.gap.to(product.right.span), "gn");
            found.add(node, Treatment::Replace, product.span()).or(gravity);
        }
    }
}
