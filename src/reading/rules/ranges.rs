//! Two values are not one: ranges and lists that have a value as arithmetic.

use super::numbers::NEGATIVE_POWER;
use crate::error::Span;
use crate::reading::site::{Joint, Offers, Site, between, first_operand, last_operand, measure};
use crate::reading::{Place, Rival, Stance};
use crate::syntax::{Expr, Factor, Goal, Join, Kind, Link, Operator, Piece, is_space};

/// Alone it keeps its value under a note. Among the values of a list or a column it would be lost, so it is refused.
fn two_values<'o>(site: &Site, offers: &'o mut Offers, span: Span, as_read: &str) -> &'o mut Place {
    if site.is_whole_entry() && span.start() <= site.expr.span.start() + 1 && span.end() == site.expr.span.end() {
        let remark = format!("`{}` looks like a range or a list, and not like one value", site.quote(span));
        offers.add(site, Stance::Refuse, span).saying(remark)
    } else {
        offers.add(site, Stance::Note, span).saying(format!("`{}` is {as_read}", site.quote(span)))
    }
}

pub fn range(site: &Site, offers: &mut Offers) {
    if site.is_unit_text || offers.has_no_news(site) && !site.is_whole_entry() {
        return;
    }
    if let Kind::Mixed(parts) = &site.expr.kind {
        return parts_out_of_order(site, parts, offers);
    }
    one_measure_twice(site, offers);
    for joint in site.joints() {
        match &joint.right.kind {
            Kind::Target(target) if let Goal::Units(units) = &target.goal => to_a_value(site, joint, &units[0], offers),
            _ if joint.operator == Operator::Subtract => dash_between_numbers(site, joint, offers),
            _ => {}
        }
    }
}

/// `120/240 V` and `72 kg (159 lb)`.
fn one_measure_twice(site: &Site, offers: &mut Offers) {
    const PARTS_OF_A_WHOLE: [u64; 9] = [10, 12, 16, 32, 60, 64, 100, 128, 1000];
    let is_alone = site.is_whole_value();
    match site.factors() {
        [Factor { expr: Expr { kind: Kind::Fraction { whole: None, ratio }, .. }, .. }, unit, ..]
            if is_alone && unit.expr.is_unit_text() =>
        {
            let is_large =
                |number| site.whole(number).is_some_and(|size| size > 9 && !PARTS_OF_A_WHOLE.contains(&size));
            if site.digits(&ratio[0]).len() > 1 && is_large(&ratio[1]) && !site.is_built_in(&unit.expr, &["mmHg"]) {
                offers.add(site, Stance::Note, site.expr.span).saying(format!(
                    "`{}` is a quotient here, and not two values",
                    site.quote(ratio[0].span.to(ratio[1].span))
                ));
            }
        }
        [_, unit, Factor { expr: Expr { kind: Kind::Group(inner), .. }, join: Join::Space, .. }]
            if let Some((_, [other])) = measure(inner) =>
        {
            let units = site.unit(&unit.expr).zip(site.unit(&other.expr));
            if units.is_some_and(|(own, other)| own.dimension() == other.dimension() && !own.is_identical(&other)) {
                two_values(site, offers, site.expr.span, "a product here, and not one value in two units");
            }
        }
        _ => {}
    }
}

/// `4.5 kg and 6 kg`. The parts of one value get smaller.
fn parts_out_of_order(site: &Site, parts: &[Expr], offers: &mut Offers) {
    let size = |part: &Expr| match measure(part)? {
        // The `1/2"` of `5ft10 1/2"` belongs to the part before it.
        (number, [unit]) if matches!(number.kind, Kind::Number) => {
            site.unit(&unit.expr).map(|unit| unit.factor().log2_estimate())
        }
        _ => None,
    };
    if parts
        .windows(2)
        .take(8)
        .any(|pair| size(&pair[0]).zip(size(&pair[1])).is_some_and(|(first, next)| next >= first))
    {
        two_values(site, offers, site.expr.span, "added up here, and is no list or range");
    }
}

/// `38 MPa to 185 MPa` and `7 to 20%`.
fn to_a_value(site: &Site, joint: Joint, target: &Expr, offers: &mut Offers) {
    let unsigned = if let Kind::Negative(inner) = &target.kind { inner } else { target };
    let number = measure(unsigned).map_or(unsigned, |(number, _)| number);
    if site.text(joint.gap).trim() == "to"
        && joint.left.is_measurement()
        && matches!(number.kind, Kind::Number | Kind::Fraction { .. })
        && (site.whole(number) != Some(1) || matches!(joint.left.kind, Kind::Number))
    {
        two_values(site, offers, joint.left.span.to(target.span), "one value divided by the other here, and no range");
    }
}

/// The size of a number, a fraction, or the `1/2` before the dash of `1/2-1 tsp`.
fn size(site: &Site, number: &Expr) -> Option<f64> {
    match &number.kind {
        Kind::Fraction { whole, ratio } => Some(
            whole.as_deref().map_or(Some(0.0), |whole| site.size(whole))?
                + site.size(&ratio[0])? / site.size(&ratio[1])?,
        ),
        Kind::Chain(first, links) if let [Link { operator: Operator::Divide, operand }] = &links[..] => {
            let (above, below) = (site.whole(first)?, site.whole(operand)?);
            (above < below && site.is_tight(between(first, operand))).then(|| above as f64 / below as f64)
        }
        _ => site.size(number),
    }
}

/// `10-6 M`. A round exponent is more likely the end of a range.
fn may_be_power_of_ten(site: &Site, joint: Joint, exponent: &Expr) -> bool {
    site.is_hyphen(joint)
        && site.whole(joint.left) == Some(10)
        && site.whole(exponent).is_some_and(|size| size < 40 && (size <= 10 || size % 5 != 0))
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

    fn size(&self, site: &Site) -> Option<f64> {
        size(site, self.number).map(|size| if self.is_negative { -size } else { size })
    }

    fn has_same_units(&self, other: &Self, site: &Site) -> bool {
        let spellings = |end: &Self| Vec::from_iter(end.units.iter().map(|unit| site.text(unit.expr.span)));
        spellings(self) == spellings(other)
    }

    /// Its number, as an element of an array.
    fn element(&self, site: &Site) -> Vec<Piece> {
        let sign = self.is_negative.then_some(Piece::Operator(Operator::Subtract));
        sign.into_iter().chain([Piece::Number(site.digits(self.number).to_owned())]).collect()
    }
}

/// The operand before the dash of `joint`, which may be the quotient in `1/2-1 tsp`.
fn low_end<'a>(site: &Site, joint: Joint<'a>, high: &End) -> End<'a> {
    match &joint.left.kind {
        Kind::Chain(..) if !high.units.is_empty() && size(site, joint.left).is_some() => End::of(joint.left),
        Kind::Chain(..) => End::of(last_operand(joint.left)),
        _ => End::of(joint.left),
    }
}

/// Whether the dash of `joint` is spaced as a minus is, and not as in a range.
fn is_plain_minus(site: &Site, joint: Joint) -> bool {
    let gap = site.text(joint.gap);
    if gap.is_empty() || joint.before == Some(Operator::Add) && gap.starts_with(is_space) {
        return true;
    }
    let is_spaced_hyphen = gap.ends_with(is_space) && gap.contains('-');
    is_spaced_hyphen && !is_spaced_range(site, joint)
}

/// `½ - ¾ cup`, or `2 - 5 m` as the line of a list: one unit for two numbers, which a subtraction seldom has there.
fn is_spaced_range(site: &Site, joint: Joint) -> bool {
    let (low, high) = (End::of(joint.left), End::of(joint.right));
    let is_alone = joint.before.is_none() && joint.rest.is_empty() && site.is_whole_value();
    if !is_alone || !low.units.is_empty() || high.units.is_empty() {
        return false;
    }
    let is_fraction = |end: &End| {
        let is_vulgar = |digits: &str| digits.chars().any(|c| c.is_numeric() && !c.is_ascii_digit());
        matches!(end.number.kind, Kind::Fraction { .. }) || site.unusual_digits(end.number).is_some_and(is_vulgar)
    };
    site.is_whole_entry() || is_fraction(&low) || is_fraction(&high)
}

/// `12-30-15 deg`.
fn is_last_of_three_numbers(site: &Site, joint: Joint) -> bool {
    let Kind::Chain(first, links) = &site.expr.kind else { return false };
    let is_last_of_three = links.len() == 2 && joint.rest.is_empty();
    is_last_of_three && matches!(first.kind, Kind::Number) && site.text(between(first, joint.left)) == "-"
}

/// `10-20 mg`, `179.7 -182.6°C`, `5–10`, `-20--10 °C` and `10-6 M`.
fn dash_between_numbers(site: &Site, joint: Joint, offers: &mut Offers) {
    if is_plain_minus(site, joint) {
        return;
    }
    let gap = site.text(joint.gap);
    let is_en_dash = gap.contains(['–', '—', '‒']);
    let high = End::of(first_operand(joint.right));
    let low = low_end(site, joint, &high);
    let needs_no_unit = is_en_dash || site.outer_unit().is_some() || low.is_money;
    if high.units.is_empty() && !needs_no_unit || high.is_money {
        return;
    }
    let Some((low_size, high_size)) = low.size(site).zip(high.size(site)) else { return };
    let span = low.span.to(high.span);

    // `3.3 − 4.6 AU` is pasted, and `3.3 AU − 4.6 AU` is meant.
    let is_spaced_minus = gap.ends_with(is_space) && !is_en_dash;
    let has_one_unit = low.units.is_empty() || !is_spaced_minus && low.has_same_units(&high, site);
    let is_range = has_one_unit && (low_size < high_size || is_en_dash);
    let may_be_power = !high.is_negative && may_be_power_of_ten(site, joint, high.number);
    let place = if has_one_unit && is_last_of_three_numbers(site, joint) {
        two_values(site, offers, site.expr.span, "a subtraction of three numbers")
    } else if is_range && let Some(ends) = as_array(site, &low, &high) {
        two_values(site, offers, span, "a subtraction").or(ends)
    } else if is_range {
        two_values(site, offers, span, "a subtraction, and no range")
    } else if may_be_power {
        two_values(site, offers, span, "a subtraction")
    } else {
        return;
    };
    if may_be_power {
        place.or(site.replace(joint.gap, NEGATIVE_POWER).meaning("a power of ten"));
    }
}

/// `[10, 20] mg` for `10-20 mg`, if both ends are plain numbers.
fn as_array(site: &Site, low: &End, high: &End) -> Option<Rival> {
    if low.is_money || ![low, high].iter().all(|end| matches!(end.number.kind, Kind::Number)) {
        return None;
    }
    let elements =
        [low.element(site), vec![Piece::Operator(Operator::Comma), Piece::Space], high.element(site)].concat();
    Some(site.replace(low.span.to(high.number.span), [Piece::Array(elements)]).meaning("the ends of a range"))
}
