//! Two values are not one: ranges and lists that have a value as arithmetic.

use super::numbers::{NEGATIVE_POWER, pair_of};
use crate::error::Span;
use crate::reading::site::{
    Joint, Offers, Site, between, factors_of, first_leaf, first_operand, last_operand, measure,
};
use crate::reading::{Place, Stance};
use crate::syntax::{Expr, Factor, Goal, Join, Kind, Link, Operator, is_space};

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
    let is_alone = site.path.iter().all(|above| above.last_target().is_some());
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
    let number = measure(target).map_or(target, |(number, _)| number);
    if site.text(joint.gap).trim() == "to"
        && joint.left.is_measurement()
        && matches!(number.kind, Kind::Number)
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

/// `10-20 mg`, `179.7 -182.6°C`, `5–10` and `10-6 M`.
fn dash_between_numbers(site: &Site, joint: Joint, offers: &mut Offers) {
    let gap = site.text(joint.gap);
    let is_en_dash = gap.contains(['–', '—', '‒']);
    let is_tolerance = joint.before == Some(Operator::Add) && gap.starts_with(is_space);
    if gap.is_empty() || is_tolerance || gap.ends_with(is_space) && gap.contains('-') {
        return;
    }
    let high = first_operand(joint.right);
    let is_fraction =
        measure(high).is_some() && matches!(joint.left.kind, Kind::Chain(..)) && size(site, joint.left).is_some();
    let low = if is_fraction { joint.left } else { last_operand(joint.left) };
    let (low_number, low_units) = match &low.kind {
        Kind::Leading(pair) => (&pair[1], &[][..]),
        _ => measure(low).unwrap_or((low, &[])),
    };
    let is_money = matches!(low.kind, Kind::Leading(_));
    let needs_no_unit = is_en_dash || site.outer_unit().is_some() || is_money;
    let high_number = measure(high).map(|(number, _)| number).or(needs_no_unit.then_some(high));
    let Some(rises) = high_number.and_then(|high| Some(size(site, low_number)? < size(site, high)?)) else { return };
    let (span, high_number) = (low.span.to(high.span), first_leaf(high));
    let spellings = |units: &[Factor]| Vec::from_iter(units.iter().map(|unit| site.quote(unit.expr.span)));
    // `3.3 − 4.6 AU` is pasted, and `3.3 AU − 4.6 AU` is meant.
    let is_spaced_minus = gap.ends_with(is_space) && !is_en_dash;
    let has_one_unit = low_units.is_empty()
        || !is_spaced_minus && factors_of(high).get(1..).is_some_and(|units| spellings(units) == spellings(low_units));
    // `12-30-15 deg`.
    let is_third = joint.rest.is_empty()
        && matches!(&site.expr.kind, Kind::Chain(first, links) if links.len() == 2 && matches!(first.kind, Kind::Number) && site.text(between(first, low)) == "-");
    let place = if has_one_unit && is_third {
        two_values(site, offers, site.expr.span, "a subtraction of three numbers")
    } else if has_one_unit && (rises || is_en_dash) {
        if [low_number, high_number].iter().all(|end| matches!(end.kind, Kind::Number)) && !is_money {
            let ends = site.replace(low.span.to(high_number.span), [pair_of(site, [low_number, high_number])]);
            two_values(site, offers, span, "a subtraction").or(ends.meaning("the ends of a range"))
        } else {
            two_values(site, offers, span, "a subtraction, and no range")
        }
    } else if may_be_power_of_ten(site, joint, high_number) {
        two_values(site, offers, span, "a subtraction")
    } else {
        return;
    };
    if may_be_power_of_ten(site, joint, high_number) {
        place.or(site.replace(joint.gap, NEGATIVE_POWER).meaning("a power of ten"));
    }
}
