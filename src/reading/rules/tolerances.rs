//! Rules on how an uncertainty or a tolerance is written.

use super::powers_of_ten::exponent_of_ten;
use super::targets::SHARES;
use crate::error::Span;
use crate::number::Literal;
use crate::reading::node::{Node, NumberForm, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{
    Operation, base_of, between, factors_of, first_leaf, first_operand, last_operand, link_from,
};
use crate::reading::survey::Ambiguities;
use crate::reading::{InputPart, Treatment};
use crate::syntax::{Expr, Factor, Join, Kind, Operator, Piece};

/// The characters at which the exponent of a number starts.
const EXPONENT_MARKS: [char; 3] = ['e', 'E', '×'];

/// Tells whether two numbers have decimals, and equally many, as a value and its uncertainty do.
fn are_rounded_alike(value: &str, deviation: &str) -> bool {
    let decimals = |number: &str| number.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    decimals(value) == decimals(deviation) && decimals(value) > 0
}

pub const POWER_ON_UNCERTAINTY: Rule = Rule {
    name: "power-on-uncertainty",
    reason: "Papers leave out the brackets around a value and its uncertainty.",
    example: "1.2 ± 0.1 × 10^-3 M",
    finder: Finder::Tree(&[NodeKind::PlusMinus], power_on_uncertainty),
};

fn power_on_uncertainty(node: &Node, found: &mut Ambiguities) {
    let Some(plus_minus) = node.operations().next() else { return };
    let value = last_operand(plus_minus.left);
    let deviation = base_of(first_leaf(plus_minus.right));
    let unusual_digits = node.unusual_digits(deviation).unwrap_or_default();
    // With `×` the rule may replace the reading, so it must run even if its note has been given.
    let only_repeats_note = found.would_repeat_note(node) && !unusual_digits.contains('×');
    if !node.is_decimal(value) || only_repeats_note {
        return;
    }
    if node.number_form(deviation) == Some(NumberForm::Scientific) || unusual_digits.contains(EXPONENT_MARKS) {
        power_in_deviation(node, plus_minus, value, deviation, found);
    } else {
        power_after_both(node, plus_minus, found);
    }
}

/// Offers `(1.2 ± 0.1)e-3` for `1.2 ± 0.1 × 10^-3`, where the parser has made the power part of the `deviation`.
fn power_in_deviation(node: &Node, plus_minus: Operation, value: &Expr, deviation: &Expr, found: &mut Ambiguities) {
    let Some(size) = node.decimal(value) else { return };
    let text = node.digits(deviation);
    let mantissa = text.split(EXPONENT_MARKS).next().unwrap_or(text).trim_end();
    let has_cross = text.contains('×');
    let is_tight = node.is_tight(plus_minus.gap);
    // A script writes `5.25 ± 1e-3` and means it, while a paper gives both numbers the same decimals.
    let looks_printed = deviation.spelling.is_some() || has_cross || are_rounded_alike(node.digits(value), mantissa);
    let could_be_deviation = mantissa.parse::<f64>().is_ok_and(|mantissa| mantissa < size || has_cross && is_tight);
    if !looks_printed || !could_be_deviation {
        return;
    }
    let brackets =
        node.bracket_then(node.span().to(deviation.span), [Piece::SharedExponent(Literal::new(text).exponent())]);
    let alternative = brackets.and(node.replace(deviation.span, [Piece::Number(mantissa.to_owned())]));
    // In `24±3 × 10^3`, the operator without spaces binds first.
    let treatment = if is_tight && text.contains(" ×") { Treatment::Replace } else { Treatment::Note };
    let ambiguity = found.add(node, treatment, node.span()).saying("the power of ten is on the uncertainty alone");
    ambiguity.or(alternative.meaning("the power of ten on both"));
}

/// Offers `1.2 ± 0.1e-3` for `1.2 ± 0.1 * 10^-3`, where the power multiplies both numbers.
fn power_after_both(node: &Node, plus_minus: Operation, found: &mut Ambiguities) {
    const MOST_LINKS: usize = 8;
    let Some((_, links)) = node.parent().and_then(Expr::as_chain) else { return };
    let next = link_from(&links[..links.len().min(MOST_LINKS)], node.span().end());
    let Some(next) = next.filter(|next| next.operator == Operator::Multiply) else { return };
    let power = first_leaf(&next.operand);
    let Some(exponent) = exponent_of_ten(node, power) else { return };
    let deviation = plus_minus.right;
    let is_settled_by_spacing = node.is_tight(plus_minus.gap) != node.is_tight(between(deviation, &next.operand));
    if node.decimal(deviation).is_none() || is_settled_by_spacing {
        return;
    }
    let span = deviation.span.to(power.span);
    let one_number = node.replace(span, [Piece::Number(format!("{}e{exponent}", node.digits(deviation)))]);
    let ambiguity = found.add(node, Treatment::Note, node.span().to(span));
    ambiguity.saying("the power of ten is on the value and its uncertainty");
    ambiguity.or(one_number.meaning("the power of ten on the uncertainty alone"));
}

pub const PLUS_MINUS_IN_ASCII: Rule = Rule {
    name: "plus-minus-in-ascii",
    reason: "A keyboard has no `±`. Without a space after it, `+-` stays a sum, with a note.",
    example: "9.81 +- 0.02 m/s^2",
    finder: Finder::Tree(&[NodeKind::Sum], plus_minus_in_ascii),
};

fn plus_minus_in_ascii(node: &Node, found: &mut Ambiguities) {
    for plus in node.operations_with(Operator::Add).filter(|plus| node.text(plus.gap).ends_with('+')) {
        let Kind::Negative(deviation) = &first_operand(plus.right).kind else { continue };
        let signs = Span::new(plus.gap.start(), deviation.span.start());
        // A script that adds a negative number writes `2+-1`, and never a space after the minus.
        let treatment = if node.text(signs).ends_with(' ') { Treatment::Replace } else { Treatment::Note };
        let ambiguity = found.add(node, treatment, last_operand(plus.left).span.to(deviation.span)).also_fallback();
        ambiguity
            .saying("`+-` adds a negative number")
            .or(node.operate(signs, Operator::PlusMinus).meaning("an uncertainty"));
    }
}

pub const TOLERANCE: Rule = Rule {
    name: "tolerance",
    reason: "`%` may be the unit of both numbers. `10 +0.1/-0.2 mm` is not meant \
             as a quotient, nor `1.23 (4)` as a product.",
    example: "50 ± 2 %",
    finder: Finder::Tree(&[NodeKind::Sum, NodeKind::PlusMinus, NodeKind::Phrase], tolerance),
};

fn tolerance(node: &Node, found: &mut Ambiguities) {
    bracketed_deviation(node, found);
    for operation in node.operations() {
        match operation.operator {
            Operator::Add if node.text(operation.gap).ends_with(" +") => two_sided_tolerance(node, operation, found),
            Operator::PlusMinus if node.context.outer_unit.is_none() => percent_on_both(node, operation, found),
            _ => {}
        }
    }
}

/// Reports `10 +0.1/-0.2 mm` and `10 +0.1 -0.2 mm`, which a drawing means as an upper and a lower limit.
fn two_sided_tolerance(node: &Node, plus: Operation, found: &mut Ambiguities) {
    let upper = first_leaf(plus.right);
    // This is the text between the upper limit and the next number.
    let after = node.after(upper.span);
    let has_slash =
        after.trim_start().strip_prefix(SLASHES).is_some_and(|lower| lower.trim_start().starts_with(['-', '−']));
    let are_both_below_one = || {
        let [lower] = plus.rest else { return false };
        node.digits(upper).starts_with('0') && node.digits(first_leaf(&lower.operand)).starts_with('0')
    };
    // Without a slash, only two small numbers tell a tolerance from an ordinary sum.
    let is_pair_of_signs = plus.before.is_none() && after == " -" && are_both_below_one();
    if !has_slash && !is_pair_of_signs || node.decimal(upper).is_none() {
        return;
    }
    // Among bare numbers, a script may have meant the quotient or the sum.
    let has_names = node.context.any_name(|_| true);
    let treatment = match (has_slash, has_names) {
        (true, true) => Treatment::Refuse,
        (false, false) => return,
        _ => Treatment::Note,
    };
    let remark = "a tolerance with two sides has no single value; give the middle and `±`, or both ends as an array";
    found.add(node, treatment, last_operand(plus.left).span.to(plus.right.span)).saying(remark);
}

/// Notes `0.496345 (1) Å` and `72 (12) kg`, which the space makes products.
fn bracketed_deviation(node: &Node, found: &mut Ambiguities) {
    let [Factor { expr: value, .. }, Factor { join: Join::Space, expr: group, .. }, units @ ..] = node.factors() else {
        return;
    };
    let Kind::Group(deviation) = &group.kind else { return };
    if !node.is_decimal(value) || !node.is_decimal(deviation) {
        return;
    }
    let value_digits = node.digits(value);
    let deviation_digits = node.digits(deviation);
    let is_of_last_digits = value_digits.contains('.') && !deviation_digits.contains('.') && deviation_digits.len() < 3;
    let has_unit = units.first().is_some_and(|unit| unit.expr.is_unit_text());
    if is_of_last_digits || has_unit {
        let span = value.span.to(group.span);
        let concise = node.replace(span, [Piece::Number(format!("{value_digits}({deviation_digits})"))]);
        let remark = format!("`{}` is a product", node.quote(span));
        found.add(node, Treatment::Note, span).saying(remark).or(concise.meaning("an uncertainty"));
    }
}

/// Reports `50 ± 2 %`, `12.5 ± 3.7%` and `9 ± 6% -> %`, where the percent sign may be the unit of both numbers.
fn percent_on_both(node: &Node, plus_minus: Operation, found: &mut Ambiguities) {
    let value = last_operand(plus_minus.left);
    let [Factor { expr: deviation, .. }, Factor { expr: percent, .. }] = factors_of(plus_minus.right) else { return };
    if node.name_of(percent) != "%" || !node.is_decimal(value) {
        return;
    }
    let treatment = if node.is_whole_value() && converts_to_share(node) {
        // Whoever asks for percent has a percentage, unless the value is a fraction that is smaller than its uncertainty.
        let sizes = node.decimal(value).zip(node.decimal(deviation));
        let is_fraction = sizes.is_some_and(|(value, deviation)| value <= 1.0 && value < deviation);
        if is_fraction { Treatment::Note } else { Treatment::TryFirst }
    } else if !deviation.span.touches(percent.span) || are_rounded_alike(node.digits(value), node.digits(deviation)) {
        Treatment::Note
    } else {
        return;
    };
    let remark = format!("`{}` is relative to the value", node.quote(plus_minus.right.span));
    let points = node.bracket(value.span.to(deviation.span)).meaning("percentage points");
    found.add(node, treatment, value.span.to(percent.span)).saying(remark).or(points);
}

/// Tells whether the input is converted to `%`, `ppm` or another share.
fn converts_to_share(node: &Node) -> bool {
    node.context.any_expr(|root, expr| {
        let is_outer_target = root.part == InputPart::To && std::ptr::eq(root.expr, expr);
        match &expr.kind {
            Kind::Target(target) => matches!(target.units(), [unit] if SHARES.contains(&root.name_of(unit))),
            _ => is_outer_target && SHARES.contains(&root.name_of(expr)),
        }
    })
}
