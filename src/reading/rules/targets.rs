//! Rules on conversions that are asked for without an arrow, and on lists of units without commas.

use crate::reading::site::{Offers, Site, base_of, between, is_amount};
use crate::reading::{Part, Rival, Stance};
use crate::syntax::{Expr, Factor, Join, Kind, NamedTarget};
use crate::unit::{Dimension, Exponent};

/// `5 ft as m`.
pub fn as_target(site: &Site, offers: &mut Offers) {
    let factors = site.factors();
    for index in 1..factors.len().saturating_sub(1) {
        let (word, next) = (&factors[index], &factors[index + 1]);
        if !site.is_built_in(&word.expr, &["as", "into"]) || site.is_unit_text || site.is_variable(site.of(&word.expr))
        {
            continue;
        }
        let follows_value =
            index > 1 || !is_amount(&factors[0].expr) || NamedTarget::named(site.of(&next.expr)).is_some();
        if follows_value
            && word.join == Join::Space
            && next.join == Join::Space
            && !site.is_tight(between(&word.expr, &next.expr))
        {
            offers.add(site, Stance::Correction, word.expr.span).or(site.replace(word.expr.span, "->"));
            return;
        }
    }
}

/// The dimension of unit text, in which `C` and `F` alone are temperatures.
fn dimension_of(site: &Site, factors: &[Factor]) -> Option<Dimension> {
    let (mut dimension, mut sign) = (Dimension::NONE, Exponent::ONE);
    for (index, factor) in factors.iter().enumerate() {
        sign = match factor.join {
            Join::Over if index > 0 => Exponent::MINUS_ONE,
            Join::Times => Exponent::ONE,
            _ => sign,
        };
        let power = match &factor.expr.kind {
            Kind::Power(pair) => exponent_of(site, &pair[1])?,
            _ => Exponent::ONE,
        };
        let name = site.of(base_of(&factor.expr));
        let is_temperature = factors.len() == 1 && matches!(name, "C" | "F") && site.factors().len() == 3;
        let find = |name: &str| site.names().find_unit(name).ok().flatten();
        let recased = || site.names().recased_units(name).iter().find_map(|other| find(other));
        let unit = find(if is_temperature { "K" } else { name }).or_else(recased)?;
        dimension = dimension.times(unit.dimension(), power.times(sign).ok()?).ok()?;
    }
    Some(dimension)
}

fn exponent_of(site: &Site, expr: &Expr) -> Option<Exponent> {
    match &expr.kind {
        Kind::Exponent { numerator, denominator: 1 } => i16::try_from(*numerator).ok().map(Exponent::whole),
        Kind::Negative(inner) => exponent_of(site, inner).map(Exponent::negated),
        _ => i16::try_from(site.whole(expr)?).ok().map(Exponent::whole),
    }
}

/// `unitcalc 5 km mi`.
pub fn arrow_left_out(site: &Site, offers: &mut Offers) {
    let factors = site.factors();
    let is_all = site.path.iter().all(|above| matches!(above.kind, Kind::Negative(_)))
        && site.setting.is_shown
        && !site.setting.has_outer_target;
    if !is_all || !(3..=8).contains(&factors.len()) || !is_amount(&factors[0].expr) {
        return;
    }
    let span_of = |factors: &[Factor]| factors[0].expr.span.to(factors[factors.len() - 1].expr.span);
    for cut in (2..factors.len()).filter(|cut| factors[*cut].join == Join::Space) {
        let (from, to) = (&factors[1..cut], &factors[cut..]);
        let gap = between(&factors[cut - 1].expr, &to[0].expr);
        let is_variable = |factor: &Factor| site.is_variable(site.of(base_of(&factor.expr)));
        if site.is_tight(gap)
            || site.text(span_of(from)) == site.text(span_of(to))
            || factors[1..].iter().any(is_variable)
        {
            continue;
        }
        if dimension_of(site, from).is_some_and(|own| !own.is_none() && dimension_of(site, to) == Some(own)) {
            offers.add(site, Stance::Preferred, site.expr.span).aloud().or(site.replace(gap, " -> "));
            return;
        }
    }
}

/// `-> lb oz`.
pub fn commas_left_out(site: &Site, offers: &mut Offers) {
    let factors = site.factors();
    let is_whole_target =
        site.is_unit_text && site.parent().is_none_or(|parent| matches!(parent.kind, Kind::Target(_)));
    if !is_whole_target || site.part == Part::From {
        return;
    }
    if factors.iter().all(|factor| factor.join == Join::Space && matches!(factor.expr.kind, Kind::UnitName)) {
        let gaps = factors.windows(2).map(|pair| between(&pair[0].expr, &pair[1].expr));
        let rival = gaps.fold(Rival::default(), |rival, gap| rival.and(site.replace(gap, ", ")));
        offers.add(site, Stance::Fallback, site.expr.span).or(rival);
    }
}
