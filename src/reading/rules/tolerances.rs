//! Rules on how an uncertainty or a tolerance is written.

use super::numbers::exponent_of_ten;
use super::targets::SHARES;
use crate::error::Span;
use crate::number::Literal;
use crate::reading::node::{
    Ambiguities, Node, Notation, Operation, SLASHES, base_of, between, factors_of, first_leaf, first_operand,
    last_operand,
};
use crate::reading::{InputPart, Treatment};
use crate::syntax::{Factor, Join, Kind, Operator, Piece};

/// `1.2 ± 0.1 × 10^-3 M`, where the power is part of the uncertainty's number.
pub fn power_on_uncertainty(node: &Node, found: &mut Ambiguities) {
    let Some(operation) = node.operations().next() else { return };
    let (value, deviation) = (last_operand(operation.left), base_of(first_leaf(operation.right)));
    let span = node.expr.span;
    let unusual = node.unusual_digits(deviation).unwrap_or_default();
    let is_typeset = unusual.contains('×');
    let has_exponent = node.notation(deviation) == Some(Notation::Scientific) || unusual.contains(['e', 'E', '×']);
    if !node.is_decimal(value) || found.has_no_news(node) && !is_typeset {
        return;
    }
    if has_exponent && let Some(size) = node.decimal(value) {
        let text = node.digits(deviation);
        let digits = text.split(['e', 'E', '×']).next().unwrap_or(text).trim_end();
        let is_spelled_out = deviation.spelling.is_some() || text.contains('×');
        let is_alike = is_spelled_out || are_rounded_alike(node.digits(value), digits);
        if is_alike && digits.parse::<f64>().is_ok_and(|own| own < size || is_typeset && node.is_tight(operation.gap)) {
            let mut both = node.bracket(span.to(deviation.span));
            both.edits[0].1.pieces.push(Piece::SharedExponent(Literal::new(text).exponent()));
            let alternative =
                both.and(node.replace(deviation.span, [Piece::Number(digits.to_owned())])).meaning("the power on both");
            // In `24±3 × 10^3`, the tight operator binds first.
            let treatment =
                if node.is_tight(operation.gap) && text.contains(" ×") { Treatment::Replace } else { Treatment::Note };
            found.add(node, treatment, span).saying("the power of ten is on the uncertainty alone").or(alternative);
        }
    } else if let Some(Kind::Chain(_, links)) = node.parent().map(|parent| &parent.kind)
        && let Some(link) = links.iter().take(8).find(|link| link.operand.span.start() >= span.end())
        && let Some(exponent) =
            exponent_of_ten(node, first_leaf(&link.operand)).filter(|_| link.operator == Operator::Multiply)
        && node.decimal(operation.right).is_some()
        && node.is_tight(operation.gap) == node.is_tight(between(operation.right, &link.operand))
    {
        // Both operators have spaces or neither has, so the spacing does not settle it.
        let power = operation.right.span.to(first_leaf(&link.operand).span);
        let number = Piece::Number(format!("{}e{exponent}", node.digits(operation.right)));
        let alternative = node.replace(power, [number]).meaning("the power on the uncertainty alone");
        found
            .add(node, Treatment::Note, span.to(power))
            .saying("the power of ten is on the value and its uncertainty")
            .or(alternative);
    }
}

/// `9.81 +- 0.02`.
pub fn plus_minus_in_ascii(node: &Node, found: &mut Ambiguities) {
    for operation in node
        .operations()
        .filter(|operation| operation.operator == Operator::Add && node.text(operation.gap).ends_with('+'))
    {
        let Kind::Negative(deviation) = &first_operand(operation.right).kind else { continue };
        let sign = Span::new(operation.gap.start(), deviation.span.start());
        let (span, alternative) = (
            last_operand(operation.left).span.to(deviation.span),
            node.operate(sign, Operator::PlusMinus).meaning("an uncertainty"),
        );
        let treatment = if node.text(sign).ends_with(' ') { Treatment::Replace } else { Treatment::Note };
        found.add(node, treatment, span).also_fallback().saying("`+-` adds a negative number").or(alternative);
    }
}

pub fn tolerance(node: &Node, found: &mut Ambiguities) {
    bracketed_deviation(node, found);
    for operation in node.operations() {
        match operation.operator {
            Operator::Add if node.text(operation.gap).ends_with(" +") => two_sided_tolerance(node, operation, found),
            Operator::PlusMinus if node.outer_unit().is_none() => percent_on_both(node, operation, found),
            _ => {}
        }
    }
}

/// `10 +0.1/-0.2 mm` and `10 +0.1 -0.2 mm`.
fn two_sided_tolerance(node: &Node, operation: Operation, found: &mut Ambiguities) {
    let upper = first_leaf(operation.right);
    let after = node.after(upper.span);
    let has_slash =
        after.trim_start().strip_prefix(SLASHES).is_some_and(|lower| lower.trim_start().starts_with(['-', '−']));
    let is_small_pair = operation.before.is_none()
        && after == " -"
        && matches!(operation.rest, [lower] if [upper, first_leaf(&lower.operand)].iter().all(|size| node.digits(size).starts_with('0')));
    if !(has_slash || is_small_pair) || node.decimal(upper).is_none() {
        return;
    }
    // Among bare numbers, a script may have meant the quotient or the sum.
    let treatment = match (has_slash, node.setting.any_name(|_| true)) {
        (true, true) => Treatment::Refuse,
        (false, false) => return,
        _ => Treatment::Note,
    };
    let remark = "a tolerance with two sides has no single value; give the middle and `±`, or both ends as an array";
    found.add(node, treatment, last_operand(operation.left).span.to(operation.right.span)).saying(remark);
}

/// Whether two numbers have decimals, and as many, as a value and its uncertainty do.
fn are_rounded_alike(value: &str, deviation: &str) -> bool {
    let decimals = |number: &str| number.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    decimals(value) == decimals(deviation) && decimals(value) > 0
}

/// `0.496345 (1) Å` and `72 (12) kg`.
fn bracketed_deviation(node: &Node, found: &mut Ambiguities) {
    let [value, Factor { join: Join::Space, expr: group, .. }, units @ ..] = node.factors() else { return };
    let (Kind::Group(deviation), value) = (&group.kind, &value.expr) else { return };
    if !node.is_decimal(value) || !node.is_decimal(deviation) {
        return;
    }
    let has_point = |number| node.digits(number).contains('.');
    let is_last_digits = has_point(value) && !has_point(deviation) && node.digits(deviation).len() < 3;
    if is_last_digits || units.first().is_some_and(|unit| unit.expr.is_unit_text()) {
        let span = value.span.to(group.span);
        let concise = Piece::Number(format!("{}({})", node.digits(value), node.digits(deviation)));
        let alternative = node.replace(span, [concise]).meaning("an uncertainty");
        found.add(node, Treatment::Note, span).saying(format!("`{}` is a product", node.quote(span))).or(alternative);
    }
}

/// `50 ± 2 %`, `12.5 ± 3.7%` and `9 ± 6% -> %`, where the percent sign may be the unit of both numbers.
fn percent_on_both(node: &Node, operation: Operation, found: &mut Ambiguities) {
    let (value, [deviation, percent]) = (last_operand(operation.left), factors_of(operation.right)) else { return };
    if node.of(&percent.expr) != "%" || !node.is_decimal(value) {
        return;
    }
    let span = value.span.to(operation.right.span);
    let alternative = node.bracket(value.span.to(deviation.expr.span)).meaning("percentage points");
    let remark = format!("`{}` is relative to the value", node.quote(operation.right.span));
    // Whoever asks for percent has a percentage, unless the value is a fraction that is smaller than its uncertainty.
    if node.is_whole_value() && converts_to_share(node) {
        let sizes = node.decimal(value).zip(node.decimal(&deviation.expr));
        let is_fraction = sizes.is_some_and(|(value, deviation)| value <= 1.0 && value < deviation);
        found
            .add(node, if is_fraction { Treatment::Note } else { Treatment::TryFirst }, span)
            .saying(remark)
            .or(alternative);
        return;
    }
    let is_spaced = !deviation.expr.span.touches(percent.expr.span);
    if is_spaced || are_rounded_alike(node.digits(value), node.digits(&deviation.expr)) {
        found.add(node, Treatment::Note, span).saying(remark).or(alternative);
    }
}

/// Whether the input is converted to `%`, `ppm` or another share.
fn converts_to_share(node: &Node) -> bool {
    node.setting.any_node(|root, expr| match &expr.kind {
        Kind::Target(target) => matches!(target.units(), [unit] if SHARES.contains(&root.name_of(unit))),
        _ => root.part == InputPart::To && std::ptr::eq(root.expr, expr) && SHARES.contains(&root.name_of(expr)),
    })
}
