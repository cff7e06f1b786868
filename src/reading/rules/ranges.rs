//! Two values are not one: ranges and lists that have a value as arithmetic.

use crate::error::Span;
use crate::reading::edits::NEGATIVE_POWER;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, between, first_operand, last_operand, measure};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Ambiguity, Treatment};
use crate::syntax::{Expr, Factor, Goal, Join, Kind, Link, Operator, Piece, is_space};

/// Alone it keeps its value under a note. Among the values of a list or a column it would be lost, so it is refused.
fn two_values<'o>(node: &Node, found: &'o mut Ambiguities, span: Span, as_read: &str) -> &'o mut Ambiguity {
    if node.is_whole_entry() && span.start() <= node.span().start() + 1 && span.end() == node.span().end() {
        let remark = format!("`{}` looks like a range or a list, and not like one value", node.quote(span));
        found.add(node, Treatment::Refuse, span).saying(remark)
    } else {
        found.add(node, Treatment::Note, span).saying(format!("`{}` is {as_read}", node.quote(span)))
    }
}

pub const RANGE: Rule = Rule {
    name: "range",
    reason: "A dash, `to` and `and` also stand between two values. In a list or a cell that is refused.",
    example: "10-20 mg",
    finder: Finder::Tree(&[NodeKind::Sum, NodeKind::Conversion, NodeKind::Mixed, NodeKind::Phrase], range),
};

fn range(node: &Node, found: &mut Ambiguities) {
    if node.is_unit_text || found.would_repeat_note(node) && !node.is_whole_entry() {
        return;
    }
    if let Kind::Mixed(parts) = &node.expr.kind {
        return parts_out_of_order(node, parts, found);
    }
    one_measure_twice(node, found);
    for operation in node.operations() {
        match &operation.right.kind {
            Kind::Target(target) if let Goal::Units(units) = &target.goal => {
                to_a_value(node, operation, &units[0], found)
            }
            _ if operation.operator == Operator::Subtract => dash_between_numbers(node, operation, found),
            _ => {}
        }
    }
}

/// `120/240 V` and `72 kg (159 lb)`.
fn one_measure_twice(node: &Node, found: &mut Ambiguities) {
    const PARTS_OF_A_WHOLE: [u64; 9] = [10, 12, 16, 32, 60, 64, 100, 128, 1000];
    let is_alone = node.is_whole_value();
    match node.factors() {
        [Factor { expr: Expr { kind: Kind::Fraction { whole: None, ratio }, .. }, .. }, unit, ..]
            if is_alone && unit.expr.is_unit_text() =>
        {
            let is_large =
                |number| node.whole(number).is_some_and(|size| size > 9 && !PARTS_OF_A_WHOLE.contains(&size));
            if node.digits(&ratio[0]).len() > 1 && is_large(&ratio[1]) && !node.is_built_in(&unit.expr, &["mmHg"]) {
                found.add(node, Treatment::Note, node.span()).saying(format!(
                    "`{}` is a quotient here, and not two values",
                    node.quote(ratio[0].span.to(ratio[1].span))
                ));
            }
        }
        [_, unit, Factor { expr: Expr { kind: Kind::Group(inner), .. }, join: Join::Space, .. }]
            if let Some((_, [other])) = measure(inner) =>
        {
            let units = node.unit(&unit.expr).zip(node.unit(&other.expr));
            if units.is_some_and(|(own, other)| own.dimension() == other.dimension() && !own.is_identical(&other)) {
                two_values(node, found, node.span(), "a product here, and not one value in two units");
            }
        }
        _ => {}
    }
}

/// `4.5 kg and 6 kg`. The parts of one value get smaller.
fn parts_out_of_order(node: &Node, parts: &[Expr], found: &mut Ambiguities) {
    let size = |part: &Expr| match measure(part)? {
        // The `1/2"` of `5ft10 1/2"` belongs to the part before it.
        (number, [unit]) if matches!(number.kind, Kind::Number) => {
            node.unit(&unit.expr).map(|unit| unit.factor().log2_estimate())
        }
        _ => None,
    };
    if parts
        .windows(2)
        .take(8)
        .any(|pair| size(&pair[0]).zip(size(&pair[1])).is_some_and(|(first, next)| next >= first))
    {
        two_values(node, found, node.span(), "added up here, and is no list or range");
    }
}

/// `38 MPa to 185 MPa` and `7 to 20%`.
fn to_a_value(node: &Node, operation: Operation, target: &Expr, found: &mut Ambiguities) {
    let unsigned = if let Kind::Negative(inner) = &target.kind { inner } else { target };
    let number = measure(unsigned).map_or(unsigned, |(number, _)| number);
    if node.text(operation.gap).trim() == "to"
        && operation.left.is_measurement()
        && matches!(number.kind, Kind::Number | Kind::Fraction { .. })
        && (node.whole(number) != Some(1) || matches!(operation.left.kind, Kind::Number))
    {
        two_values(
            node,
            found,
            operation.left.span.to(target.span),
            "one value divided by the other here, and no range",
        );
    }
}

/// The size of a number, a fraction, or the `1/2` before the dash of `1/2-1 tsp`.
fn size(node: &Node, number: &Expr) -> Option<f64> {
    match &number.kind {
        Kind::Fraction { whole, ratio } => Some(
            whole.as_deref().map_or(Some(0.0), |whole| node.size(whole))?
                + node.size(&ratio[0])? / node.size(&ratio[1])?,
        ),
        Kind::Chain(first, links) if let [Link { operator: Operator::Divide, operand }] = &links[..] => {
            let (above, below) = (node.whole(first)?, node.whole(operand)?);
            (above < below && node.is_tight(between(first, operand))).then(|| above as f64 / below as f64)
        }
        _ => node.size(number),
    }
}

/// `10-6 M`. A round exponent is more likely the end of a range.
fn may_be_power_of_ten(node: &Node, operation: Operation, exponent: &Expr) -> bool {
    node.is_hyphen(operation)
        && node.whole(operation.left) == Some(10)
        && node.whole(exponent).is_some_and(|size| size < 40 && (size <= 10 || size % 5 != 0))
}

/// One end of what may be a range.
struct End<'a> {
    /// With its sign and its units.
    span: Span,
    is_negative: bool,
    number: &'a Expr,
    units: &'a [Factor],
    is_money: bool,
}

impl<'a> End<'a> {
    fn of(operand: &'a Expr) -> Self {
        let (is_negative, unsigned) = match &operand.kind {
            Kind::Negative(inner) => (true, &**inner),
            _ => (false, operand),
        };
        let (number, units) = match &unsigned.kind {
            Kind::Leading(pair) => (&pair[1], &[][..]),
            _ => measure(unsigned).unwrap_or((unsigned, &[])),
        };
        Self { span: operand.span, is_negative, number, units, is_money: matches!(unsigned.kind, Kind::Leading(_)) }
    }

    fn size(&self, node: &Node) -> Option<f64> {
        size(node, self.number).map(|size| if self.is_negative { -size } else { size })
    }

    fn has_same_units(&self, other: &Self, node: &Node) -> bool {
        let spellings = |end: &Self| Vec::from_iter(end.units.iter().map(|unit| node.text(unit.expr.span)));
        spellings(self) == spellings(other)
    }

    /// Its number, as an element of an array.
    fn element(&self, node: &Node) -> Vec<Piece> {
        let sign = self.is_negative.then_some(Piece::Operator(Operator::Subtract));
        sign.into_iter().chain([Piece::Number(node.digits(self.number).to_owned())]).collect()
    }
}

/// The operand before the dash of `operation`, which may be the quotient in `1/2-1 tsp`.
fn low_end<'a>(node: &Node, operation: Operation<'a>, high: &End) -> End<'a> {
    match &operation.left.kind {
        Kind::Chain(..) if !high.units.is_empty() && size(node, operation.left).is_some() => End::of(operation.left),
        Kind::Chain(..) => End::of(last_operand(operation.left)),
        _ => End::of(operation.left),
    }
}

/// Whether the dash of `operation` is spaced as a minus is, and not as in a range.
fn is_plain_minus(node: &Node, operation: Operation) -> bool {
    let gap = node.text(operation.gap);
    if gap.is_empty() || operation.before == Some(Operator::Add) && gap.starts_with(is_space) {
        return true;
    }
    let is_spaced_hyphen = gap.ends_with(is_space) && gap.contains('-');
    is_spaced_hyphen && !is_spaced_range(node, operation)
}

/// `½ - ¾ cup`, or `2 - 5 m` as the line of a list: one unit for two numbers, which a subtraction seldom has there.
fn is_spaced_range(node: &Node, operation: Operation) -> bool {
    let (low, high) = (End::of(operation.left), End::of(operation.right));
    let is_alone = operation.before.is_none() && operation.rest.is_empty() && node.is_whole_value();
    if !is_alone || !low.units.is_empty() || high.units.is_empty() {
        return false;
    }
    let is_fraction = |end: &End| {
        let is_vulgar = |digits: &str| digits.chars().any(|c| c.is_numeric() && !c.is_ascii_digit());
        matches!(end.number.kind, Kind::Fraction { .. }) || node.unusual_digits(end.number).is_some_and(is_vulgar)
    };
    node.is_whole_entry() || is_fraction(&low) || is_fraction(&high)
}

/// `12-30-15 deg`.
fn is_last_of_three_numbers(node: &Node, operation: Operation) -> bool {
    let Kind::Chain(first, links) = &node.expr.kind else { return false };
    let is_last_of_three = links.len() == 2 && operation.rest.is_empty();
    is_last_of_three && matches!(first.kind, Kind::Number) && node.text(between(first, operation.left)) == "-"
}

/// `10-20 mg`, `179.7 -182.6°C`, `5–10`, `-20--10 °C` and `10-6 M`.
fn dash_between_numbers(node: &Node, operation: Operation, found: &mut Ambiguities) {
    if is_plain_minus(node, operation) {
        return;
    }
    let gap = node.text(operation.gap);
    let is_en_dash = gap.contains(['–', '—', '‒']);
    let high = End::of(first_operand(operation.right));
    let low = low_end(node, operation, &high);
    let needs_no_unit = is_en_dash || node.context.outer_unit.is_some() || low.is_money;
    if high.units.is_empty() && !needs_no_unit || high.is_money {
        return;
    }
    let Some((low_size, high_size)) = low.size(node).zip(high.size(node)) else { return };
    let span = low.span.to(high.span);

    // `3.3 − 4.6 AU` is pasted, and `3.3 AU − 4.6 AU` is meant.
    let is_spaced_minus = gap.ends_with(is_space) && !is_en_dash;
    let has_one_unit = low.units.is_empty() || !is_spaced_minus && low.has_same_units(&high, node);
    let is_range = has_one_unit && (low_size < high_size || is_en_dash);
    let may_be_power = !high.is_negative && may_be_power_of_ten(node, operation, high.number);
    let ambiguity = if has_one_unit && is_last_of_three_numbers(node, operation) {
        two_values(node, found, node.span(), "a subtraction of three numbers")
    } else if is_range && let Some(ends) = as_array(node, &low, &high) {
        two_values(node, found, span, "a subtraction").or(ends)
    } else if is_range {
        two_values(node, found, span, "a subtraction, and no range")
    } else if may_be_power {
        two_values(node, found, span, "a subtraction")
    } else {
        return;
    };
    if may_be_power {
        ambiguity.or(node.replace(operation.gap, NEGATIVE_POWER).meaning("a power of ten"));
    }
}

/// `[10, 20] mg` for `10-20 mg`, if both ends are plain numbers.
fn as_array(node: &Node, low: &End, high: &End) -> Option<Alternative> {
    if low.is_money || ![low, high].iter().all(|end| matches!(end.number.kind, Kind::Number)) {
        return None;
    }
    let elements =
        [low.element(node), vec![Piece::Operator(Operator::Comma), Piece::Space], high.element(node)].concat();
    Some(node.replace(low.span.to(high.number.span), [Piece::Array(elements)]).meaning("the ends of a range"))
}
