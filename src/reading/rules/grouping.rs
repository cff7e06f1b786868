//! Rules on what belongs together: denominators, divisors, fractions and percentages.

use super::numbers::pair_of;
use super::spacing::tight_first;
use super::targets::is_share;
use crate::error::Span;
use crate::reading::place::Worth;
use crate::reading::site::{
    Joint, Offers, SLASHES, Site, base_of, between, factors_of, first_leaf, is_amount, last_leaf, measure,
};
use crate::reading::{Rival, Stance};
use crate::syntax::{Expr, Factor, Join, Kind, Link, Names, Operator, Piece};
use crate::unit::NamedUnit;

/// Brackets are tried around no more operands than this.
const MOST_OPERANDS: usize = 5;

/// The first of `factors`, with those that spaces tie to it.
fn run_of(factors: &[Factor]) -> &[Factor] {
    &factors[..1 + factors[1..].iter().take_while(|factor| factor.join == Join::Space).count()]
}

/// Each stretch of unit text that a slash stands before, with the gaps of the products in it: `lb*degF`.
fn products_after_slash(site: &Site) -> Vec<(Span, Vec<Span>)> {
    let is_tight_times = |left: &Expr, right: &Expr| right.is_unit_text() && site.is_tight(between(left, right));
    let mut found = Vec::new();
    let factors = site.factors();
    for start in (1..factors.len()).filter(|index| factors[*index].join == Join::Over) {
        let length = factors[start + 1..].iter().take_while(|factor| factor.join != Join::Over).count();
        let below = &factors[start..=start + length];
        if below.iter().any(|factor| site.setting.parameters.contains(&site.of(base_of(&factor.expr)))) {
            continue;
        }
        let times = below.windows(2).filter(|pair| pair[1].join == Join::Times);
        let gaps: Vec<Span> = times.map(|pair| between(&pair[0].expr, &pair[1].expr)).collect();
        found.extend((!gaps.is_empty()).then(|| (below[0].expr.span.to(below[length].expr.span), gaps)));
    }
    for joint in site.joints().filter(|joint| joint.operator == Operator::Divide && joint.right.is_unit_text()) {
        let (mut last, mut gaps) = (joint.right, Vec::new());
        for link in joint.rest.iter().take_while(|link| link.operator == Operator::Multiply) {
            if !(is_tight_times(last, &link.operand) || site.is_unit_text && link.operand.is_unit_text()) {
                break;
            }
            gaps.push(between(last, &link.operand));
            last = &link.operand;
        }
        found.extend((!gaps.is_empty()).then(|| (joint.right.span.to(last.span), gaps)));
    }
    found
}

/// `kJ/kg·K`, `Btu/lb*degF` and `J/mol.K`.
pub fn product_after_slash(site: &Site, offers: &mut Offers) {
    for (span, gaps) in products_after_slash(site) {
        let is_dotted = gaps.iter().all(|gap| matches!(site.text(*gap).trim(), "·" | "⋅" | "∙" | "•"));
        if is_dotted {
            offers
                .add(site, Stance::Replace, span)
                .alike(site.text(span))
                .aloud()
                .or(site.bracket(span).keeping_label());
        } else {
            let remark = format!("in `{}`, only the first unit is below the line", site.quote(span));
            let place = offers.add(site, Stance::Note, span).also_fallback().saying(remark).or(site.bracket(span));
            if !site.setting.has_failed {
                place.alike("");
            }
        }
    }
}

/// Brackets from `divisor` to `end`. A unit that `next` divides by joins the unit before it.
fn bracketed_divisor(site: &Site, divisor: &Expr, next: &Link, end: Span) -> Rival {
    let rival = site.bracket(divisor.span.to(end));
    let is_per_unit = next.operator == Operator::Divide && measure(divisor).is_some() && next.operand.is_unit_text();
    if is_per_unit {
        rival.and(site.replace(between(divisor, &next.operand), [Piece::Operator(Operator::Divide)]))
    } else {
        rival
    }
}

/// `10 V / 1 kohm || 1 kohm` and `gm*Rc||Rl`.
fn divisor_in_parallel(site: &Site, offers: &mut Offers) {
    if let Some(joint) = site.joints().next().filter(|joint| joint.operator == Operator::Parallel)
        && let Kind::Chain(above, links) = &joint.left.kind
        && let Some(Link { operator: Operator::Divide | Operator::Multiply, operand }) = links.last()
        && !(links.len() == 1 && site.whole(above) == Some(1))
    {
        let (span, remark) = (
            Span::new(operand.span.start(), site.expr.span.end()),
            format!("all of `{}` is one side of `||`", site.quote(joint.left.span)),
        );
        offers.add(site, Stance::Note, span).also_fallback().saying(remark).or(site.bracket(span));
    }
}

/// `250 mg / 125 mg/5 ml`, `5 g / 58.44 g / mol` and `1 / 2*pi*f`.
pub fn whole_divisor(site: &Site, offers: &mut Offers) {
    divisor_in_parallel(site, offers);
    for joint in site.joints().filter(|joint| joint.operator == Operator::Divide && !joint.right.is_unit_text()) {
        let Some(next) = joint.rest.first().filter(|next| next.operator != Operator::Modulo) else { continue };
        let is_bound = |left: &Expr, right: &Expr| {
            site.is_tight(between(left, right)) || site.text(between(left, right)).trim() == "per"
        };
        let mut last = joint.right;
        for link in joint.rest.iter().take(MOST_OPERANDS).take_while(|link| link.operator != Operator::Modulo) {
            if !is_bound(last, &link.operand) {
                break;
            }
            last = &link.operand;
        }
        let is_rate = next.operator == Operator::Divide && measure(joint.right).is_some();
        // The spacing shows what was meant to go together.
        let is_spaced_so =
            !site.is_tight(joint.gap) && !std::ptr::eq(last, joint.right) && site.text(joint.gap).trim() != "per";
        let is_power_of_ten = || {
            matches!(&first_leaf(&next.operand).kind, Kind::Power(pair) if site.whole(&pair[0]) == Some(10))
                && site.decimal(joint.right).is_some()
        };
        let is_tight_quotient = next.operator == Operator::Divide && site.is_tight(between(joint.right, &next.operand));
        let (stance, worth, end) = match () {
            () if is_spaced_so && is_tight_quotient && !site.is_unit_text => (tight_first(site), Worth::Always, last),
            () if is_spaced_so && !is_power_of_ten() => (Stance::Note, Worth::Always, last),
            () if is_rate => (Stance::Note, Worth::IfUsualIsReciprocal, &next.operand),
            () => (Stance::Fallback, Worth::Always, &next.operand),
        };
        if !site.setting.has_failed {
            let (span, remark) =
                (joint.right.span.to(end.span), format!("the divisor is only `{}`", site.quote(joint.right.span)));
            let rival = || bracketed_divisor(site, joint.right, next, end.span);
            match stance {
                Stance::Fallback => {}
                // `840 mL / 70 kg/24 h` goes on dividing: the brackets would give a dimension without a name.
                Stance::Suspect => {
                    offers.add(site, stance, span).worth(Worth::IfRivalIsNamed).or(rival());
                    offers.add(site, Stance::Note, span).saying(remark).or(rival());
                }
                _ => {
                    offers.add(site, stance, span).worth(worth).saying(remark).or(rival());
                }
            }
            continue;
        }
        let links = joint.rest.iter().take(MOST_OPERANDS).take_while(|link| link.operator != Operator::Modulo);
        let ends: Vec<Span> =
            if is_spaced_so { vec![last.span] } else { links.map(|link| link.operand.span).collect() };
        // Numbers leave the dimension as it is, so only the whole product tells where `1/2*pi*R*C` ends.
        let place = offers.add(site, Stance::Fallback, joint.right.span.to(ends[ends.len() - 1]));
        for end in ends {
            // A unit without a number, as in `125 ml / hr`, belongs to the value before it.
            let ends_in_lone_unit = is_rate && next.operand.is_unit_text() && end == next.operand.span;
            let new_divisor = (!is_spaced_so && !ends_in_lone_unit).then(|| joint.right.span.to(end));
            place.or(Rival { new_divisor, ..bracketed_divisor(site, joint.right, next, end) });
        }
    }
}

/// `mL/100g/min` and `5 mg/24 h/kg`. With a space after the slash, all that follows is meant as the divisor.
pub fn divisor_runs_on(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Divide && measure(joint.right).is_some()) {
        let factors = factors_of(joint.right);
        let run = run_of(factors);
        if run.len() == factors.len() || run.len() == 1 {
            continue;
        }
        let touches_slash = site.text(joint.gap).ends_with(SLASHES);
        let stance = if touches_slash { Stance::Note } else { Stance::Hint };
        let in_brackets = || site.bracket(joint.right.span.to(run[run.len() - 1].expr.span));
        let rival = with_numbers_divided_first(site, joint).unwrap_or_else(in_brackets);
        let remark = format!("the divisor is all of `{}`", site.quote(joint.right.span));
        let worth = if site.is_unit_text { Worth::Always } else { Worth::IfRivalIsNoReciprocal };
        offers.add(site, stance, joint.right.span).also_fallback().saying(remark).worth(worth).or(rival);
    }
}

/// `(5/24) mg/h/kg` for `5 mg/24 h/kg`. Without a target only this spelling keeps the units, where `mg/kg` would cancel.
fn with_numbers_divided_first(site: &Site, joint: Joint) -> Option<Rival> {
    if site.setting.has_failed || site.setting.converts() || joint.before.is_some() {
        return None;
    }
    let (dividend, _) = measure(joint.left)?;
    let (divisor, units) = measure(joint.right)?;
    let are_plain = matches!((&dividend.kind, &divisor.kind), (Kind::Number, Kind::Number));
    are_plain.then(|| {
        let by_divisor = [Piece::Operator(Operator::Divide), Piece::Number(site.digits(divisor).to_owned())];
        let quotient = [&[Piece::Number(site.digits(dividend).to_owned())][..], &by_divisor].concat();
        let without_divisor = site.replace(Span::new(divisor.span.start(), units[0].expr.span.start()), []);
        site.replace(dividend.span, [Piece::Group(quotient)]).and(without_divisor)
    })
}

/// Whether `site` is in a bracket that follows `1/`, as the terms of `1/(1/10 cm + 1/15 cm)` are.
fn is_under_one(site: &Site) -> bool {
    let is_below_one =
        |link: &Link, above: &Expr| link.operator == Operator::Divide && site.whole(last_leaf(above)) == Some(1);
    let is_factor = site.parent().is_some_and(|parent| matches!(&parent.kind, Kind::Chain(_, links) if !matches!(links[0].operator, Operator::Add | Operator::Subtract)));
    !is_factor
        && site.path.windows(2).any(|pair| match (&pair[0].kind, &pair[1].kind) {
            (Kind::Chain(first, links), Kind::Group(_)) => {
                let at = links.partition_point(|link| link.operand.span.end() <= pair[1].span.start());
                let above = at.checked_sub(1).map_or(&**first, |before| &links[before].operand);
                links.get(at).is_some_and(|link| link.operand.span == pair[1].span && is_below_one(link, above))
            }
            _ => false,
        })
}

/// `1/50 Hz` and `1/2pi`.
pub fn fraction_or_divisor(site: &Site, offers: &mut Offers) {
    let [first, next, ..] = site.factors() else { return };
    let Kind::Fraction { whole: None, ratio } = &first.expr.kind else { return };
    let ([numerator, denominator], fraction, span) = (&**ratio, site.digits(&first.expr), site.expr.span);
    if fraction.contains('|') || site.is_unit_text {
        return;
    }
    let rival = site.bracket(denominator.span.to(span));
    let is_tight_value = first.expr.span.touches(next.expr.span) && !next.expr.is_unit_text();
    let is_inverse_like = |unit: &NamedUnit| {
        matches!(&*unit.symbol, "Hz" | "Ω" | "F" | "H" | "S")
            || ["nm", "ms", "us", "µs", "ns"].contains(&&*unit.spelling)
    };
    let is_pressure = site.is_built_in(&next.expr, &["mmHg"]) && site.digits(numerator).len() > 1;
    let rest = site.quote(next.expr.span.to(span));
    let is_reciprocal = site.digits(numerator) == "1";
    let (stance, remark) = match () {
        // `1/2k T` may be a physicist's.
        () if is_tight_value
            && is_reciprocal
            && site.is_built_in(&next.expr, &["k"])
            && site.digits(denominator) != "2" =>
        {
            (Stance::Replace, String::new())
        }
        () if is_reciprocal && next.expr.is_unit_text() && is_under_one(site) => {
            (Stance::Replace, "replaced".to_owned())
        }
        () if site.setting.has_failed => (Stance::Fallback, format!("write `({fraction}) {rest}` for the fraction")),
        () if is_tight_value => {
            (Stance::Note, format!("`{fraction}{rest}` is `({fraction}) * {rest}`, as there are no brackets"))
        }
        () if is_pressure => {
            let both = site.replace(first.expr.span, [pair_of(site, [numerator, denominator])]).meaning("two readings");
            offers.add(site, Stance::Note, span).saying(format!("`{fraction}` is a quotient")).or(both);
            return;
        }
        () if is_reciprocal && site.is_unit_where(&next.expr, is_inverse_like) => {
            (Stance::Note, format!("`{fraction} {rest}` is a fraction of the unit"))
        }
        () => return,
    };
    offers
        .add(site, stance, span)
        .guess_if(is_tight_value || site.setting.has_failed || stance == Stance::Replace)
        .alike("")
        .saying(remark)
        .or(rival);
}

/// The unit `%` and `operator`, in the place of the sign of a remainder.
pub(super) fn after_percent(operator: Operator) -> [Piece; 4] {
    [Piece::Name("%".to_owned()), Piece::Space, Piece::Operator(operator), Piece::Space]
}

/// `5% 200 g`.
pub fn percent_of(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Modulo) {
        let (number, gap) = (last_leaf(joint.left), site.text(joint.gap));
        let converts =
            !factors_of(joint.right).is_empty() && site.is_built_in(first_leaf(joint.right), &["as", "into"]);
        if is_amount(number)
            && site.is_built_in(first_leaf(joint.right), &["RH", "rh"])
            && !site.is_variable(site.of(first_leaf(joint.right)))
        {
            let percent = joint.gap.to(first_leaf(joint.right).span);
            let rival =
                site.replace(percent, [Piece::Space, Piece::Name("%".to_owned())]).meaning("of relative humidity");
            offers.add(site, Stance::Replace, number.span.to(percent)).aloud().or(rival);
            continue;
        }
        let is_target = joint.rest.is_empty() && is_share(site, joint.right);
        let is_percentage = gap.starts_with('%') && gap.len() > 1 && !matches!(joint.right.kind, Kind::Negative(_));
        if is_amount(number) && (is_percentage || is_target) && !converts {
            let place =
                offers.add(site, Stance::Replace, number.span.to(joint.right.span)).or(site
                    .replace(joint.gap, after_percent(if is_target { Operator::Convert } else { Operator::Multiply })));
            // Between two bare numbers, a remainder is thinkable.
            if is_target || matches!(joint.right.kind, Kind::Number) {
                place.aloud();
            }
        }
    }
}

/// `200 + 15%`.
pub fn percent_change(site: &Site, offers: &mut Offers) {
    let is_percentage =
        |expr: &Expr| matches!(factors_of(expr), [_, unit] if site.is_built_in(&unit.expr, &["%", "percent", "pct"]));
    // In `10 V ± (2 mV + 0.05%)` it is a share of the value.
    let is_tolerance = matches!(site.path, [.., Expr { kind: Kind::Chain(value, links), .. }, _]
        if links[0].operator == Operator::PlusMinus && !matches!(value.kind, Kind::Number));
    if is_tolerance {
        return;
    }
    for joint in site.joints().filter(|joint| is_percentage(joint.right)).take(MOST_OPERANDS) {
        let whole = Span::new(site.expr.span.start(), joint.left.span.end());
        if site.of(last_leaf(joint.left)) == "%" && joint.before.is_none() {
            return;
        }
        let one = [Piece::Number("1".to_owned()), Piece::Space, Piece::Operator(joint.operator), Piece::Space];
        let base = if joint.before.is_some() { site.bracket(whole) } else { Rival::default() };
        let factor = site.bracket(joint.right.span).and(site.insert(joint.right.span.start(), one));
        let rival = base.and(site.operate(joint.gap, Operator::Multiply)).and(factor);
        let remark =
            format!("`{}` is a plain number here, not a share of what is before it", site.quote(joint.right.span));
        offers
            .add(site, Stance::Note, whole.to(joint.right.span))
            .also_fallback()
            .saying(remark)
            .worth(Worth::IfUsualIsNoPercentage)
            .or(rival);
    }
}

/// `70 kg / 1.75 m^2` and `10 mA^2 * 470 ohm`, where the power may be meant for the number too.
pub fn power_of_measure(site: &Site, offers: &mut Offers) {
    let Some((number, units)) = measure(site.expr).filter(|_| !site.is_unit_text) else {
        return;
    };
    let Kind::Power(pair) = &units[units.len() - 1].expr.kind else { return };
    let is_in_product = matches!(site.parent().map(|parent| &parent.kind), Some(Kind::Chain(_, links)) if matches!(links[0].operator, Operator::Multiply | Operator::Divide));
    let is_written_after = pair[1].span.start() >= pair[0].span.end();
    if !is_in_product
        || !is_written_after
        || !matches!(site.digits(&pair[1]), "2" | "²" | "3" | "³" | "4" | "⁴")
        || offers.has_no_news(site)
    {
        return;
    }
    let is_length = site.unit(&pair[0]).is_some_and(|unit| unit.dimension().is("length"));
    let is_body_mass_index = || {
        let before = site.before(site.expr.span).trim_end().strip_suffix(SLASHES);
        let is_height = |size: f64| match site.of(&pair[0]) {
            "m" => (1.2..2.3).contains(&size),
            unit => unit == "cm" && (120.0..230.0).contains(&size),
        };
        before.is_some_and(|before| before.trim_end().ends_with("kg")) && site.decimal(number).is_some_and(is_height)
    };
    let is_radius = || site.setting.any_name(|name| matches!(name, "pi" | "π" | "G" | "k_e" | "eps0" | "eps_0"));
    // `b * h^3 / 12` and `b * h^2 / 6`.
    let is_section = || {
        let Some(Kind::Chain(_, links)) = site.parent().map(|parent| &parent.kind) else { return false };
        let next = links.get(links.partition_point(|link| link.operand.span.start() < site.expr.span.end()));
        next.is_some_and(|next| next.operator == Operator::Divide && matches!(site.whole(&next.operand), Some(6 | 12)))
    };
    // An area is an everyday thing, and a square milliampere is not.
    let is_likely = units.len() == 1 && (!is_length || is_body_mass_index() || is_radius() || is_section());
    let rival = site.bracket(Span::new(site.expr.span.start(), pair[0].span.end()));
    let remark = format!("in `{}`, the power is on the unit alone", site.quote(site.expr.span));
    offers.add(site, if is_likely { Stance::Note } else { Stance::Hint }, site.expr.span).saying(remark).or(rival);
}

/// Where the base of `power` ends, its exponent, and whether the base is a unit. `m1` counts as a power.
fn parts_of_power<'a>(site: &Site<'a>, power: &'a Expr) -> Option<(usize, &'a str, bool)> {
    match &power.kind {
        Kind::Power(pair) if pair[1].span.start() >= pair[0].span.end() => {
            let is_negative =
                site.text(between(&pair[0], &pair[1])).contains(['-', '−']) && site.digits(&pair[1]) == "1";
            Some((pair[0].span.end(), if is_negative { "-1" } else { site.digits(&pair[1]) }, pair[0].is_unit_text()))
        }
        Kind::UnitName => {
            site.of(power)
                .strip_suffix('1')
                .filter(|stem| stem.ends_with(char::is_alphabetic) && site.names().is_unit(stem))?;
            Some((power.span.end() - 1, "1", true))
        }
        _ => None,
    }
}

/// `nV/Hz^1/2` and `8^1/3`.
pub fn fraction_as_exponent(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Divide && site.is_tight(joint.gap)) {
        let (power, below) = (last_leaf(joint.left), first_leaf(joint.right));
        let Some((base_end, above, is_of_unit)) = parts_of_power(site, power) else { continue };
        let Some(denominator @ 2..=4) = site.whole(below) else { continue };
        let stance = match (above.replace('−', "-").as_str(), is_of_unit) {
            (above, _) if above.ends_with(site.digits(below)) => continue,
            ("1", true) => Stance::Replace,
            ("-1" | "-3", true) if site.is_unit_text || site.text(power.span).contains(" −") => Stance::Replace,
            // A script may have put the exponent there.
            ("1", false) | ("-1", _) | ("-3", true) => Stance::Note,
            ("2" | "3", _) => Stance::Fallback,
            _ => continue,
        };
        let span = power.span.to(below.span);
        let exponent = [Piece::Caret, Piece::Units(format!("({above}/{denominator})"))];
        let rival = match &power.kind {
            Kind::UnitName => {
                let base = Piece::Name(site.text(Span::new(span.start(), base_end)).to_owned());
                site.replace(span, [&[base][..], &exponent].concat())
            }
            _ => site.replace(Span::new(base_end, span.end()), exponent),
        };
        let remark = format!("in `{}`, the exponent is only {above}", site.quote(span));
        let place = offers.add(site, stance, span).guess_if(stance == Stance::Replace).also_fallback();
        place.saying(remark).or(rival.keeping_label());
    }
}
