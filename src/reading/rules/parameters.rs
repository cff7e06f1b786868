//! The rule on a function's parameter that has the name of a unit: the `t` of `f(t) = 5 m/s*t`.
//!
//! For a variable, the result shows which reading fits. A function has no result until it is called, so its text alone
//! must decide.

use super::variables::{hidden_variable, stands_as_variable, written_out};
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{base_of, factors_of};
use crate::reading::survey::Ambiguities;
use crate::syntax::{Factor, Join};

/// Units that hardly ever end a product of units, as `m` does in `N*m`.
pub(super) const SELDOM_LAST: [&str; 5] = ["t", "d", "T", "u", "b"];

/// Returns the parameter that `factor` is made of, if it is read as a unit.
fn parameter_in<'a>(node: &Node<'a>, factor: &'a Factor) -> Option<&'a str> {
    hidden_variable(node, &factor.expr).filter(|name| node.context.parameters.contains(name))
}

/// Tells whether the unit `name` stands after a `*` anywhere in the function.
fn stands_after_times(node: &Node, name: &str) -> bool {
    node.context.any_expr(|root, expr| {
        factors_of(expr).iter().any(|factor| factor.join == Join::Times && root.name_of(base_of(&factor.expr)) == name)
    })
}

/// Tells whether the factor at `index` of this phrase is surely the parameter.
fn is_parameter(node: &Node, index: usize) -> bool {
    let factors = node.factors();
    let Some(name) = parameter_in(node, &factors[index]) else { return false };
    let is_used_elsewhere = stands_as_variable(node, name);
    if factors[index].join == Join::Times {
        return !is_used_elsewhere || SELDOM_LAST.contains(&name);
    }
    // In `9.81 m/s^2` more units follow, so this is one too.
    let is_before_units = factors[index + 1..]
        .iter()
        .any(|later| later.expr.is_unit_text() && parameter_in(node, later).is_none_or(|other| other == name));
    let is_time_after_number = name == "t" && index == 1;
    let is_only_use = !is_used_elsewhere && !stands_after_times(node, name);
    !is_before_units && (is_time_after_number || is_only_use)
}

pub const PARAMETER_AS_UNIT: Rule = Rule {
    name: "parameter-as-unit",
    reason: "A function's parameter may have the name of a unit.",
    example: "f(t) = 5 m/s*t; f(2 s)",
    finder: Finder::Tree(&[NodeKind::Phrase], parameter_as_unit),
};

fn parameter_as_unit(node: &Node, found: &mut Ambiguities) {
    // Each factor is compared with the later ones, which must not take quadratic time.
    const MOST_FACTORS: usize = 32;
    let factors = node.factors();
    if node.context.parameters.is_empty() || node.is_unit_text || factors.len() > MOST_FACTORS {
        return;
    }
    let meant: Vec<&Factor> =
        (1..factors.len()).filter(|index| is_parameter(node, *index)).map(|index| &factors[index]).collect();
    if meant.is_empty() {
        return;
    }
    let is_value = |factor: &Factor| {
        let is_name_of_value = !factor.expr.is_unit_text() && node.is_variable(node.name_of(base_of(&factor.expr)));
        is_name_of_value || meant.iter().any(|parameter| std::ptr::eq(*parameter, factor))
    };
    let alternative = written_out(node, &is_value).meaning("with your parameter, not the unit");
    found.add(node, Treatment::Replace, node.span()).guess().with_note().or(alternative);
}
