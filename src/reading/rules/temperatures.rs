//! Rules on how a scale of temperature is written.

use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{between, measure, operations_of, span_of};
use crate::reading::survey::Ambiguities;
use crate::reading::{NoteCondition, Treatment};
use crate::syntax::{Join, Operator};

pub const DEGREES_OF_SCALE: Rule = Rule {
    name: "degrees-of-scale",
    reason: "`deg` before the letter of a temperature scale is not an angle.",
    example: "300 deg K -> degC",
    finder: Finder::Tree(&[NodeKind::Phrase], degrees_of_scale),
};

fn degrees_of_scale(node: &Node, found: &mut Ambiguities) {
    for pair in node.factors().windows(2).filter(|pair| pair[1].join == Join::Space) {
        let letter = node.name_of(&pair[1].expr);
        let unit = match letter {
            "K" | "k" => "K",
            "C" | "c" => "degC",
            "F" | "f" => "degF",
            _ => continue,
        };
        let word = node.name_of(&pair[0].expr);
        let is_degrees = ["deg", "degs", "degree", "degrees", "°"].iter().any(|known| known.eq_ignore_ascii_case(word));
        if is_degrees && !node.is_variable(letter) && !node.is_variable(word) {
            found.add(node, Treatment::Replace, span_of(pair)).or(node.rename(span_of(pair), unit));
        }
    }
}

pub const PREFIX_ON_READING: Rule = Rule {
    name: "prefix-on-reading",
    reason: "A temperature scale such as `℃` takes no prefix, and `k` would be the Boltzmann constant.",
    example: "1 k℃",
    finder: Finder::Tree(&[NodeKind::Phrase], prefix_on_reading),
};

/// Refuses a prefix on `℃` or `℉`. A temperature on a scale with an offset cannot be scaled as `km` scales `m`.
fn prefix_on_reading(node: &Node, found: &mut Ambiguities) {
    for pair in node.factors().windows(2).filter(|pair| between(&pair[0].expr, &pair[1].expr).range().is_empty()) {
        let prefix = node.name_of(&pair[0].expr);
        let sign = node.name_of(&pair[1].expr);
        let is_prefixed_sign = matches!(sign, "℃" | "℉") && matches!(prefix, "k" | "m" | "c" | "d" | "h" | "u" | "M");
        if !is_prefixed_sign || node.is_variable(prefix) {
            continue;
        }
        // In `W/m℃`, the `m` is the metre.
        let follows_slash = node.is_after_slash() || node.before(pair[0].expr.span).ends_with(SLASHES);
        if pair[0].join != Join::Over && !follows_slash {
            let remark = format!("`{sign}` takes no prefix; write the number in full, or use kelvins");
            found.add(node, Treatment::Refuse, span_of(pair)).saying(remark);
        }
    }
}

pub const RATIO_OF_TEMPERATURES: Rule = Rule {
    name: "ratio-of-temperatures",
    reason: "In a ratio the coulombs or farads cancel, so no error shows that temperatures were meant.",
    example: "1 - 20 C / 300 C",
    finder: Finder::Tree(&[NodeKind::Name], ratio_of_temperatures),
};

fn ratio_of_temperatures(node: &Node, found: &mut Ambiguities) {
    let letter = node.name();
    let (scale, usual) = match letter {
        "C" => ("degC", "coulombs"),
        "F" => ("degF", "farads"),
        _ => return,
    };
    // After a failure, another rule tries the temperatures, so this one is needed only where there is a result.
    if node.context.has_failed || node.amount().is_none() || !node.is_built_in_name() {
        return;
    }
    let divides_by_letter = node.context.any_expr(|root, expr| {
        let mut divisions = operations_of(expr).filter(|operation| operation.operator == Operator::Divide);
        divisions
            .any(|division| matches!(measure(division.right), Some((_, [unit])) if root.name_of(&unit.expr) == letter))
    });
    if divides_by_letter {
        let ambiguity = found.add(node, Treatment::Note, node.span()).grouped_by(letter);
        ambiguity.saying(format!("`{letter}` is {usual} here")).note_when(NoteCondition::IfSameDimension);
        ambiguity.or(node.rename(node.span(), scale).meaning("temperatures, from absolute zero"));
    }
}
