//! Rules on how an uncertainty or a tolerance is written.

use super::numbers::exponent_of_ten;
use super::targets::SHARES;
use crate::error::Span;
use crate::number::Literal;
use crate::reading::site::{
    Joint, Notation, Offers, SLASHES, Site, base_of, between, factors_of, first_leaf, first_operand, last_operand,
};
use crate::reading::{Part, Stance};
use crate::syntax::{Factor, Join, Kind, Operator, Piece};

/// `1.2 ± 0.1 × 10^-3 M`, where the power is part of the uncertainty's number.
pub fn power_on_uncertainty(site: &Site, offers: &mut Offers) {
    let Some(joint) = site.joints().next() else { return };
    let (value, deviation) = (last_operand(joint.left), base_of(first_leaf(joint.right)));
    let span = site.expr.span;
    let unusual = site.unusual_digits(deviation).unwrap_or_default();
    let is_typeset = unusual.contains('×');
    let has_exponent = site.notation(deviation) == Some(Notation::Scientific) || unusual.contains(['e', 'E', '×']);
    if !site.is_decimal(value) || offers.has_no_news(site) && !is_typeset {
        return;
    }
    if has_exponent && let Some(size) = site.decimal(value) {
        let text = site.digits(deviation);
        let digits = text.split(['e', 'E', '×']).next().unwrap_or(text).trim_end();
        let is_spelled_out = deviation.spelling.is_some() || text.contains('×');
        let is_alike = is_spelled_out || are_rounded_alike(site.digits(value), digits);
        if is_alike && digits.parse::<f64>().is_ok_and(|own| own < size || is_typeset && site.is_tight(joint.gap)) {
            let mut both = site.bracket(span.to(deviation.span));
            both.edits[0].1.pieces.push(Piece::SharedExponent(Literal::new(text).exponent()));
            let rival =
                both.and(site.replace(deviation.span, [Piece::Number(digits.to_owned())])).meaning("the power on both");
            // In `24±3 × 10^3`, the tight operator binds first.
            let stance = if site.is_tight(joint.gap) && text.contains(" ×") { Stance::Replace } else { Stance::Note };
            offers.add(site, stance, span).saying("the power of ten is on the uncertainty alone").or(rival);
        }
    } else if let Some(Kind::Chain(_, links)) = site.parent().map(|parent| &parent.kind)
        && let Some(link) = links.iter().take(8).find(|link| link.operand.span.start() >= span.end())
        && let Some(exponent) =
            exponent_of_ten(site, first_leaf(&link.operand)).filter(|_| link.operator == Operator::Multiply)
        && site.decimal(joint.right).is_some()
        && site.is_tight(joint.gap) == site.is_tight(between(joint.right, &link.operand))
    {
        // Both operators have spaces or neither has, so the spacing does not settle it.
        let power = joint.right.span.to(first_leaf(&link.operand).span);
        let number = Piece::Number(format!("{}e{exponent}", site.digits(joint.right)));
        let rival = site.replace(power, [number]).meaning("the power on the uncertainty alone");
        offers
            .add(site, Stance::Note, span.to(power))
            .saying("the power of ten is on the value and its uncertainty")
            .or(rival);
    }
}

/// `9.81 +- 0.02`.
pub fn plus_minus_in_ascii(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Add && site.text(joint.gap).ends_with('+')) {
        let Kind::Negative(deviation) = &first_operand(joint.right).kind else { continue };
        let sign = Span::new(joint.gap.start(), deviation.span.start());
        let (span, rival) = (
            last_operand(joint.left).span.to(deviation.span),
            site.operate(sign, Operator::PlusMinus).meaning("an uncertainty"),
        );
        let stance = if site.text(sign).ends_with(' ') { Stance::Replace } else { Stance::Note };
        offers.add(site, stance, span).also_fallback().saying("`+-` adds a negative number").or(rival);
    }
}

pub fn tolerance(site: &Site, offers: &mut Offers) {
    bracketed_deviation(site, offers);
    for joint in site.joints() {
        match joint.operator {
            Operator::Add if site.text(joint.gap).ends_with(" +") => two_sided_tolerance(site, joint, offers),
            Operator::PlusMinus if site.outer_unit().is_none() => percent_on_both(site, joint, offers),
            _ => {}
        }
    }
}

/// `10 +0.1/-0.2 mm` and `10 +0.1 -0.2 mm`.
fn two_sided_tolerance(site: &Site, joint: Joint, offers: &mut Offers) {
    let upper = first_leaf(joint.right);
    let after = site.after(upper.span);
    let has_slash =
        after.trim_start().strip_prefix(SLASHES).is_some_and(|lower| lower.trim_start().starts_with(['-', '−']));
    let is_small_pair = joint.before.is_none()
        && after == " -"
        && matches!(joint.rest, [lower] if [upper, first_leaf(&lower.operand)].iter().all(|size| site.digits(size).starts_with('0')));
    if !(has_slash || is_small_pair) || site.decimal(upper).is_none() {
        return;
    }
    // Among bare numbers, a script may have meant the quotient or the sum.
    let stance = match (has_slash, site.setting.any_name(|_| true)) {
        (true, true) => Stance::Refuse,
        (false, false) => return,
        _ => Stance::Note,
    };
    let remark = "a tolerance with two sides has no single value; give the middle and `±`, or both ends as an array";
    offers.add(site, stance, last_operand(joint.left).span.to(joint.right.span)).saying(remark);
}

/// Whether two numbers have decimals, and as many, as a value and its uncertainty do.
fn are_rounded_alike(value: &str, deviation: &str) -> bool {
    let decimals = |number: &str| number.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    decimals(value) == decimals(deviation) && decimals(value) > 0
}

/// `0.496345 (1) Å` and `72 (12) kg`.
fn bracketed_deviation(site: &Site, offers: &mut Offers) {
    let [value, Factor { join: Join::Space, expr: group, .. }, units @ ..] = site.factors() else { return };
    let (Kind::Group(deviation), value) = (&group.kind, &value.expr) else { return };
    if !site.is_decimal(value) || !site.is_decimal(deviation) {
        return;
    }
    let has_point = |number| site.digits(number).contains('.');
    let is_last_digits = has_point(value) && !has_point(deviation) && site.digits(deviation).len() < 3;
    if is_last_digits || units.first().is_some_and(|unit| unit.expr.is_unit_text()) {
        let span = value.span.to(group.span);
        let concise = Piece::Number(format!("{}({})", site.digits(value), site.digits(deviation)));
        let rival = site.replace(span, [concise]).meaning("an uncertainty");
        offers.add(site, Stance::Note, span).saying(format!("`{}` is a product", site.quote(span))).or(rival);
    }
}

/// `50 ± 2 %`, `12.5 ± 3.7%` and `9 ± 6% -> %`, where the percent sign may be the unit of both numbers.
fn percent_on_both(site: &Site, joint: Joint, offers: &mut Offers) {
    let (value, [deviation, percent]) = (last_operand(joint.left), factors_of(joint.right)) else { return };
    if site.of(&percent.expr) != "%" || !site.is_decimal(value) {
        return;
    }
    let span = value.span.to(joint.right.span);
    let rival = site.bracket(value.span.to(deviation.expr.span)).meaning("percentage points");
    let remark = format!("`{}` is relative to the value", site.quote(joint.right.span));
    // Whoever asks for percent has a percentage, unless the value is a fraction that is smaller than its uncertainty.
    if site.is_whole_value() && converts_to_share(site) {
        let sizes = site.decimal(value).zip(site.decimal(&deviation.expr));
        let is_fraction = sizes.is_some_and(|(value, deviation)| value <= 1.0 && value < deviation);
        offers.add(site, if is_fraction { Stance::Note } else { Stance::Suspect }, span).saying(remark).or(rival);
        return;
    }
    let is_spaced = !deviation.expr.span.touches(percent.expr.span);
    if is_spaced || are_rounded_alike(site.digits(value), site.digits(&deviation.expr)) {
        offers.add(site, Stance::Note, span).saying(remark).or(rival);
    }
}

/// Whether the input is converted to `%`, `ppm` or another share.
fn converts_to_share(site: &Site) -> bool {
    site.setting.any_node(|root, expr| match &expr.kind {
        Kind::Target(target) => matches!(target.units(), [unit] if SHARES.contains(&root.name_of(unit))),
        _ => root.part == Part::To && std::ptr::eq(root.expr, expr) && SHARES.contains(&root.name_of(expr)),
    })
}
