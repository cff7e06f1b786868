//! The rule on text that names two values, and has one value if it is taken as arithmetic.
//!
//! `10-20 mg` is a range to its writer and a subtraction to the parser. The same goes for `38 MPa to 185 MPa`,
//! `120/240 V`, `72 kg (159 lb)` and `4.5 kg and 6 kg`. The arithmetic keeps its result under a note, since it may be
//! meant. As the line of a list or the cell of a table it is refused, because one note is easily missed among many values.

use crate::error::Span;
use crate::reading::edits::{COMMA, NEGATIVE_POWER};
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, between, first_operand, last_operand, measure};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Ambiguity, Treatment};
use crate::syntax::multipart::MOST_PARTS;
use crate::syntax::{Expr, Factor, Goal, Join, Kind, Link, Operator, Piece, is_space};

pub const RANGE: Rule = Rule {
    name: "range",
    reason: "People write a range or a pair with a dash, `to` or `and`, which here \
             subtract, convert and add. In a list or a cell that is refused.",
    example: "10-20 mg",
    finder: Finder::Tree(&[NodeKind::Sum, NodeKind::Conversion, NodeKind::Mixed, NodeKind::Phrase], range),
};

fn range(node: &Node, found: &mut Ambiguities) {
    if node.is_unit_text {
        return;
    }
    // A note is given only once in a run, but every entry of a list must be checked for a refusal.
    if found.would_repeat_note(node) && !node.is_whole_entry() {
        return;
    }
    if let Kind::Mixed(parts) = &node.expr.kind {
        return parts_out_of_order(node, parts, found);
    }
    slash_between_values(node, found);
    value_in_two_units(node, found);
    for operation in node.operations() {
        if let Kind::Target(target) = &operation.right.kind
            && let Goal::Units(units) = &target.goal
        {
            to_between_values(node, operation, &units[0], found);
        } else if operation.operator == Operator::Subtract {
            dash_between_numbers(node, operation, found);
        }
    }
}

/// Reports that the text at `span` looks like two values. `usual_reading` completes the note "`10-20 mg` is …".
fn report<'f>(node: &Node, found: &'f mut Ambiguities, span: Span, usual_reading: &str) -> &'f mut Ambiguity {
    // The span may lack a sign at the start of the node.
    let covers_node = span.start() <= node.span().start() + 1 && span.end() == node.span().end();
    if node.is_whole_entry() && covers_node {
        let remark = format!("`{}` looks like a range or a list, and not like one value", node.quote(span));
        return found.add(node, Treatment::Refuse, span).saying(remark);
    }
    found.add(node, Treatment::Note, span).saying(format!("`{}` is {usual_reading}", node.quote(span)))
}

/// Notes `120/240 V`, whose numbers are too large for a fraction that anyone writes.
fn slash_between_values(node: &Node, found: &mut Ambiguities) {
    const USUAL_DENOMINATORS: [u64; 9] = [10, 12, 16, 32, 60, 64, 100, 128, 1000];
    let [amount, unit, ..] = node.factors() else { return };
    let Kind::Fraction { whole: None, ratio } = &amount.expr.kind else { return };
    if !node.is_whole_value() || !unit.expr.is_unit_text() {
        return;
    }
    let [numerator, denominator] = &**ratio;
    let is_unusual = |denominator: u64| denominator > 9 && !USUAL_DENOMINATORS.contains(&denominator);
    if node.digits(numerator).len() <= 1 || !node.whole(denominator).is_some_and(is_unusual) {
        return;
    }
    // A blood pressure, such as `120/80 mmHg`, is left to the rules on fractions.
    if node.is_built_in(&unit.expr, &["mmHg"]) {
        return;
    }
    let quotient = node.quote(numerator.span.to(denominator.span));
    found
        .add(node, Treatment::Note, node.span())
        .saying(format!("`{quotient}` is a quotient here, and not two values"));
}

/// Reports `72 kg (159 lb)`, where the bracket repeats the value in another unit.
fn value_in_two_units(node: &Node, found: &mut Ambiguities) {
    let [amount, unit, bracket] = node.factors() else { return };
    let Kind::Group(inner) = &bracket.expr.kind else { return };
    let Some((_, [other_unit])) = measure(inner) else { return };
    // A lone value that starts with a fraction is left to `slash_between_values`.
    let starts_with_fraction = matches!(amount.expr.kind, Kind::Fraction { whole: None, .. });
    if bracket.join != Join::Space || (starts_with_fraction && node.is_whole_value()) {
        return;
    }
    let Some(first) = node.unit(&unit.expr) else { return };
    let Some(second) = node.unit(&other_unit.expr) else { return };
    if first.dimension() == second.dimension() && !first.is_identical(&second) {
        report(node, found, node.span(), "a product here, and not one value in two units");
    }
}

/// Reports `4.5 kg and 6 kg`. In one value, such as `5 ft and 7 in`, each unit is smaller than the one before it.
fn parts_out_of_order(node: &Node, parts: &[Expr], found: &mut Ambiguities) {
    let is_out_of_order = |pair: &[Expr]| {
        let sizes = log_size_of_unit(node, &pair[0]).zip(log_size_of_unit(node, &pair[1]));
        sizes.is_some_and(|(earlier, later)| later >= earlier)
    };
    if parts.windows(2).take(MOST_PARTS).any(is_out_of_order) {
        report(node, found, node.span(), "added up here, and is not a list or a range");
    }
}

/// Returns roughly the logarithm of the size of the unit of `part`, if that is a plain number with one unit.
fn log_size_of_unit(node: &Node, part: &Expr) -> Option<f64> {
    let (number, [unit]) = measure(part)? else { return None };
    // A fraction is skipped, because the `1/2"` of `5ft10 1/2"` belongs to the part before it.
    if !number.is_number() {
        return None;
    }
    Some(node.unit(&unit.expr)?.factor().log2_estimate())
}

/// Reports `38 MPa to 185 MPa` and `7 to 20%`, which the parser takes for conversions.
fn to_between_values(node: &Node, conversion: Operation, target: &Expr, found: &mut Ambiguities) {
    if node.text(conversion.gap).trim() != "to" || !conversion.left.is_measurement() {
        return;
    }
    let unsigned = target.unsigned();
    let number = measure(unsigned).map_or(unsigned, |(number, _)| number);
    if !matches!(number.kind, Kind::Number | Kind::Fraction { .. }) {
        return;
    }
    // `5 km to 1 m` is a usual way to ask for metres.
    if node.whole(number) == Some(1) && !conversion.left.is_number() {
        return;
    }
    report(node, found, conversion.left.span.to(target.span), "one value divided by the other here, not a range");
}

/// Returns the value of a number, of a fraction, or of the quotient `1/2` before the dash of `1/2-1 tsp`.
fn size_of_number(node: &Node, number: &Expr) -> Option<f64> {
    match &number.kind {
        Kind::Fraction { whole, ratio } => {
            let whole = match whole {
                Some(whole) => node.size(whole)?,
                None => 0.0,
            };
            Some(whole + node.size(&ratio[0])? / node.size(&ratio[1])?)
        }
        Kind::Chain(first, links) if let [Link { operator: Operator::Divide, operand }] = &links[..] => {
            let numerator = node.whole(first)?;
            let denominator = node.whole(operand)?;
            let looks_like_fraction = numerator < denominator && node.is_tight(between(first, operand));
            looks_like_fraction.then(|| numerator as f64 / denominator as f64)
        }
        _ => node.size(number),
    }
}

/// Tells whether `dash` may be a power of ten that has lost its superscript, as in `10-6 M`. In `10-20 M` it is not,
/// since a round number is more likely the end of a range.
fn may_be_power_of_ten(node: &Node, dash: Operation, exponent: &Expr) -> bool {
    let is_likely_exponent = |size: u64| size <= 10 || (size < 40 && !size.is_multiple_of(5));
    node.is_hyphen(dash) && node.whole(dash.left) == Some(10) && node.whole(exponent).is_some_and(is_likely_exponent)
}

/// One end of what may be a range.
struct End<'a> {
    /// The span includes the sign and the units.
    span: Span,
    is_negative: bool,
    number: &'a Expr,
    /// These are the units after the number.
    units: &'a [Factor],
    /// This is set if a unit stands before the number, as in `$5`.
    has_leading_unit: bool,
}

impl<'a> End<'a> {
    fn of(operand: &'a Expr) -> Self {
        let unsigned = operand.unsigned();
        let (number, units) = match &unsigned.kind {
            Kind::Leading(pair) => (&pair[1], &[][..]),
            _ => measure(unsigned).unwrap_or((unsigned, &[])),
        };
        Self {
            span: operand.span,
            is_negative: matches!(operand.kind, Kind::Negative(_)),
            number,
            units,
            has_leading_unit: matches!(unsigned.kind, Kind::Leading(_)),
        }
    }

    /// Returns the end before `dash`. Of a product that is the last factor, but the quotient in `1/2-1 tsp` counts whole.
    fn before(node: &Node, dash: Operation<'a>, high: &Self) -> Self {
        let is_chain = dash.left.as_chain().is_some();
        let is_fraction = || high.has_units() && size_of_number(node, dash.left).is_some();
        if is_chain && !is_fraction() { Self::of(last_operand(dash.left)) } else { Self::of(dash.left) }
    }

    fn size(&self, node: &Node) -> Option<f64> {
        let size = size_of_number(node, self.number)?;
        Some(if self.is_negative { -size } else { size })
    }

    fn has_units(&self) -> bool {
        !self.units.is_empty()
    }

    fn has_same_units(&self, other: &Self, node: &Node) -> bool {
        let spellings = |end: &Self| Vec::from_iter(end.units.iter().map(|unit| node.text(unit.expr.span)));
        spellings(self) == spellings(other)
    }

    /// Tells whether the number is like `1/2` or `½`.
    fn is_fraction(&self, node: &Node) -> bool {
        let has_fraction_sign = |digits: &str| digits.chars().any(|c| c.is_numeric() && !c.is_ascii_digit());
        matches!(self.number.kind, Kind::Fraction { .. })
            || node.unusual_digits(self.number).is_some_and(has_fraction_sign)
    }

    /// Returns the signed number, as pieces for an element of an array.
    fn as_element(&self, node: &Node) -> Vec<Piece> {
        let number = node.number_piece(self.number);
        if self.is_negative { vec![Piece::Operator(Operator::Subtract), number] } else { vec![number] }
    }
}

/// Tells whether `dash` is written as a minus is, and not as the dash of a range.
fn is_plain_minus(node: &Node, dash: Operation) -> bool {
    let gap = node.text(dash.gap);
    // Another rule has put in a minus for which nothing was typed.
    if gap.is_empty() {
        return true;
    }
    // In `1 + 2 -3 m`, the dash goes on with a sum.
    if dash.before == Some(Operator::Add) && gap.starts_with(is_space) {
        return true;
    }
    let is_spaced_hyphen = gap.ends_with(is_space) && gap.contains('-');
    is_spaced_hyphen && !is_spaced_range(node, dash)
}

/// Tells whether `dash` is in a range despite its spaces: `½ - ¾ cup`, or `2 - 5 m` as the line of a list. Both have one
/// unit for two numbers, which a subtraction seldom has there.
fn is_spaced_range(node: &Node, dash: Operation) -> bool {
    let low = End::of(dash.left);
    let high = End::of(dash.right);
    let is_alone = dash.before.is_none() && dash.rest.is_empty() && node.is_whole_value();
    if !is_alone || low.has_units() || !high.has_units() {
        return false;
    }
    node.is_whole_entry() || low.is_fraction(node) || high.is_fraction(node)
}

/// Tells whether `dash` is the second one in text like `12-30-15 deg`.
fn is_last_of_three_numbers(node: &Node, dash: Operation) -> bool {
    let Some((first, links)) = node.expr.as_chain() else { return false };
    let is_second_of_two = links.len() == 2 && dash.rest.is_empty();
    is_second_of_two && first.is_number() && node.text(between(first, dash.left)) == "-"
}

/// Reports `10-20 mg`, `179.7 -182.6°C`, `5–10`, `-20--10 °C` and `10-6 M`.
fn dash_between_numbers(node: &Node, dash: Operation, found: &mut Ambiguities) {
    if is_plain_minus(node, dash) {
        return;
    }
    let gap = node.text(dash.gap);
    let is_long_dash = gap.contains(['–', '—', '‒']);
    let high = End::of(first_operand(dash.right));
    let low = End::before(node, dash, &high);
    // A plain `10-20` is a subtraction. A range shows itself by a unit or by its dash.
    let has_unit = high.has_units() || low.has_leading_unit || node.context.outer_unit.is_some();
    if high.has_leading_unit || !(has_unit || is_long_dash) {
        return;
    }
    let Some((low_size, high_size)) = low.size(node).zip(high.size(node)) else { return };
    let span = low.span.to(high.span);

    // `3.3 − 4.6 AU` is a range pasted from a paper, but `3.3 AU − 4.6 AU` is a subtraction.
    let is_spaced_minus = gap.ends_with(is_space) && !is_long_dash;
    let shares_unit = !low.has_units() || (!is_spaced_minus && low.has_same_units(&high, node));
    let is_range = shares_unit && (low_size < high_size || is_long_dash);
    let may_be_power = !high.is_negative && may_be_power_of_ten(node, dash, high.number);
    let ambiguity = if shares_unit && is_last_of_three_numbers(node, dash) {
        report(node, found, node.span(), "a subtraction of three numbers")
    } else if is_range && let Some(array) = array_of_ends(node, &low, &high) {
        report(node, found, span, "a subtraction").or(array)
    } else if is_range {
        report(node, found, span, "a subtraction, not a range")
    } else if may_be_power {
        report(node, found, span, "a subtraction")
    } else {
        return;
    };
    if may_be_power {
        ambiguity.or(node.replace(dash.gap, NEGATIVE_POWER).meaning("a power of ten"));
    }
}

/// Returns the alternative `[10, 20] mg` for `10-20 mg`, if both ends are plain numbers.
fn array_of_ends(node: &Node, low: &End, high: &End) -> Option<Alternative> {
    if low.has_leading_unit || !low.number.is_number() || !high.number.is_number() {
        return None;
    }
    let elements = [low.as_element(node), COMMA.to_vec(), high.as_element(node)].concat();
    Some(node.replace(low.span.to(high.number.span), [Piece::Array(elements)]).meaning("the ends of a range"))
}
