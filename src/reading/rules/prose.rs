//! Rules on words and abbreviations of English that stand in a calculation.

use crate::catalog::readings;
use crate::error::{Span, excerpt};
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{factors_of, first_operand, measure};
use crate::reading::survey::Ambiguities;
use crate::syntax::has_arrow;
use crate::syntax::{Expr, Join, Kind, Operator, Piece};

pub const OPERATOR_IN_WORDS: Rule = Rule {
    name: "operator-in-words",
    reason: "Between two values, `over`, `times`, `by`, `plus` and `minus` are operators.",
    example: "1000 mL over 8 h",
    finder: Finder::Tree(&[NodeKind::Name], operator_in_words),
};

fn operator_in_words(node: &Node, found: &mut Ambiguities) {
    if !matches!(node.name(), "over" | "times" | "by" | "plus" | "minus") || !node.is_unknown(node.expr) {
        return;
    }
    let Some((factors, index @ 1..)) = node.in_phrase() else { return };
    let Some((span, operator)) = operator_named(node, &factors[index - 1].expr) else { return };
    // In `3 times/day` no value follows, so the word is a thing that is counted.
    let is_value = |next: &Expr| !next.is_unit_text() && !node.is_unknown(next);
    let is_before_value = node.is_before_number() || node.next_factor().is_some_and(is_value);
    if factors[index].join == Join::Space && is_before_value {
        found.add(node, Treatment::Replace, span).with_note().or(node.operate(span, operator));
    }
}

/// Returns the operator that this word stands for, and its span. In `divided by`, the span takes in the `previous`
/// word.
fn operator_named(node: &Node, previous: &Expr) -> Option<(Span, Operator)> {
    let operator = match (node.name_of(previous), node.name()) {
        ("divided", "by") => return Some((previous.span.to(node.span()), Operator::Divide)),
        ("multiplied", "by") => return Some((previous.span.to(node.span()), Operator::Multiply)),
        // `4 ft by 8 ft` multiplies, but `by 10%` may be a rise or a fall.
        (_, "by") if node.unit(previous).is_none() || is_before_percentage(node) => return None,
        (_, "over") => Operator::Divide,
        (_, "plus") => Operator::Add,
        (_, "minus") => Operator::Subtract,
        _ => Operator::Multiply,
    };
    Some((node.span(), operator))
}

fn is_before_percentage(node: &Node) -> bool {
    node.ancestors().take(2).any(|above| node.text(node.span().to(above.span)).contains('%'))
}

pub const PREPOSITION: Rule = Rule {
    name: "preposition",
    reason: "People write a concentration or a rate with `in` or `every`. `for` and `at` may multiply or divide.",
    example: "400 mg / 250 mg in 5 mL",
    finder: Finder::Tree(&[NodeKind::Mixed], preposition),
};

fn preposition(node: &Node, found: &mut Ambiguities) {
    // The parser takes `250 mg in 5 mL` for a value in two parts, the first of which ends in the word.
    let Kind::Mixed(parts) = &node.expr.kind else { return };
    let [first, second] = &parts[..] else { return };
    let [_, _, .., word] = factors_of(first) else { return };
    let Some((_, units)) = measure(second).filter(|_| node.context.has_failed) else { return };
    let name = node.name_of(&word.expr);
    let operators: &[Operator] = match name {
        "in" if matches!(node.name_of(&units[0].expr), "dp" | "sf") => &[Operator::Convert],
        "in" | "every" => &[Operator::Divide],
        "for" | "at" => &[Operator::Multiply, Operator::Divide],
        _ => return,
    };
    if word.join != Join::Space || !node.is_built_in(&word.expr, &[name]) {
        return;
    }
    let is_operand = node.parent().is_some_and(|parent| parent.operator().is_some() && !parent.is_conversion());
    let ambiguity = found.add(node, Treatment::Fallback, node.span());
    for operator in operators {
        let alternative = node.operate(word.expr.span, *operator);
        ambiguity.or(if is_operand { alternative.and(node.bracket(node.span())) } else { alternative });
    }
}

pub const HYPHEN_BEFORE_UNIT: Rule = Rule {
    name: "hyphen-before-unit",
    reason: "In prose, a hyphen may join a number to its unit.",
    example: "100-ml",
    finder: Finder::Tree(&[NodeKind::Sum], hyphen_before_unit),
};

fn hyphen_before_unit(node: &Node, found: &mut Ambiguities) {
    for hyphen in node.operations().filter(|operation| node.is_hyphen(*operation) && operation.left.is_number()) {
        if first_operand(hyphen.right).is_unit_text() && !node.is_unit_text {
            found.add(node, Treatment::Replace, hyphen.span()).or(node.replace(hyphen.gap, [Piece::Space]));
        }
    }
}

pub const ARROW_IN_COMMENT: Rule = Rule {
    name: "arrow-in-comment",
    reason: "`#` starts a comment, also where it was meant as a word.",
    example: "23 #SPRE -> Pa",
    finder: Finder::Tree(&[NodeKind::Name, NodeKind::Number], arrow_in_comment),
};

fn arrow_in_comment(node: &Node, found: &mut Ambiguities) {
    if let Some(comment) = node.touching_comment().filter(|comment| has_arrow(comment)) {
        let remark = format!("`#{}` is a comment, so nothing is converted", excerpt(comment));
        found.add(node, Treatment::Note, node.span()).saying(remark);
    }
}

pub const DOSING_WORD: Rule = Rule {
    name: "dosing-word",
    reason: "A prescription's word for how often a dose is given is not a unit.",
    example: "10 mg/kg BID",
    finder: Finder::Tree(&[NodeKind::Name], dosing_word),
};

fn dosing_word(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    // Most names fail this first test, which is cheaper than the look-up.
    if !word.starts_with(['q', 'Q', 'b', 'B', 't', 'T']) {
        return;
    }
    let Some(rate) = readings::rate_of_doses(word) else { return };
    if node.in_phrase().is_some() && node.is_unknown(node.expr) {
        let remark =
            format!("`{word}` says how often a dose is given; for the amount in a day, write `{rate}` in its place");
        found.add(node, Treatment::Refuse, node.span()).saying(remark);
    }
}

pub const ARBITRARY_UNITS: Rule = Rule {
    name: "arbitrary-units",
    reason: "`a.u.` stands for astronomical, atomic or arbitrary units, and is not a product of `a` and `u`.",
    example: "5 a.u.",
    finder: Finder::Tree(&[NodeKind::Name], arbitrary_units),
};

fn arbitrary_units(node: &Node, found: &mut Ambiguities) {
    let rest = match node.name() {
        "a" => ".u",
        "A" => ".U",
        _ => return,
    };
    let ends_word = |after: &str| !after.starts_with(char::is_alphanumeric);
    let is_abbreviation = node.after(node.span()).strip_prefix(rest).is_some_and(ends_word);
    if is_abbreviation && node.is_built_in_name() {
        let span = Span::new(node.span().start(), node.span().end() + rest.len());
        let ambiguity = found.add(node, Treatment::Refuse, span);
        ambiguity.saying("`a.u.` could be astronomical, atomic or arbitrary units; for arbitrary ones, leave it out");
        ambiguity.or(node.rename(span, "au").meaning("the astronomical unit"));
        ambiguity.or(node.rename(span, "bohr").meaning("the atomic unit of length"));
        ambiguity.or(node.rename(span, "hartree").meaning("the atomic unit of energy"));
    }
}
