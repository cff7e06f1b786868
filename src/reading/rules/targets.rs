//! Rules on conversions that are asked for without an arrow, and on lists of units without commas.

use std::rc::Rc;

use crate::catalog::is_currency;
use crate::error::Span;
use crate::reading::site::{Offers, SLASHES, Site, base_of, between, is_amount};
use crate::reading::{Part, Rival, Stance};
use crate::syntax::{Expr, Factor, Join, Kind, NamedTarget, Operator, Piece, is_space};
use crate::unit::{Base, Dimension, Exponent};

use super::grouping::after_percent;

const CONVERTING_WORDS: [&str; 3] = ["in", "as", "into"];
pub(super) const SHARES: [&str; 6] = ["%", "percent", "‰", "permille", "ppm", "ppb"];
const LONGEST_QUOTED: usize = 30;
const LONGEST_COMMAND: usize = 1000;

/// `5 ft as m` and `0.1% in ppm`.
pub fn as_target(site: &Site, offers: &mut Offers) {
    for (index, pair) in site.factors().windows(2).enumerate().filter(|_| !site.is_unit_text) {
        let (word, next) = (&pair[0], &pair[1]);
        if !site.is_built_in(&word.expr, &CONVERTING_WORDS) || site.is_variable(site.of(&word.expr)) {
            continue;
        }
        let follows_percent = || site.before(word.expr.span).trim_end().ends_with('%');
        // The parser converts with `in` only before a name.
        let is_before_one = || {
            next.join == Join::Over
                && site.text(between(&word.expr, &next.expr)).trim_start().strip_suffix(SLASHES) == Some("1")
        };
        let is_before_bracket = || {
            matches!(next.expr.kind, Kind::Group(_))
                && next.expr.is_unit_text()
                && next.expr.span.end() == site.expr.span.end()
        };
        let is_earlier_unit =
            |expr: &Expr| matches!(expr.kind, Kind::UnitName) && expr.span.end() <= word.expr.span.start();
        let follows_unit = || site.setting.any_node(|_, expr| is_earlier_unit(expr));
        let converts = || follows_percent() || (is_before_one() || is_before_bracket()) && follows_unit();
        if site.of(&word.expr) == "in" && !converts() {
            continue;
        }
        let follows_value = match index {
            0 => follows_percent(),
            1 => {
                !matches!(site.factors()[0].expr.kind, Kind::Number | Kind::Fraction { .. })
                    || NamedTarget::named(site.of(&next.expr)).is_some()
                    || converts()
            }
            _ => true,
        };
        if follows_value
            && word.join == Join::Space
            && (next.join == Join::Space || is_before_one())
            && !site.is_tight(between(&word.expr, &next.expr))
        {
            // Before a name, the grammar has taken the `%` for a remainder.
            let percent = word.expr.span.start() - site.before(word.expr.span).rsplit('%').next().map_or(0, str::len);
            let rival = match index {
                0 => site.replace(Span::new(percent - 1, word.expr.span.end()), after_percent(Operator::Convert)),
                _ => site.operate(word.expr.span, Operator::Convert),
            };
            offers.add(site, Stance::Replace, word.expr.span).or(rival);
            return;
        }
    }
}

/// `x / 2 in cm` and `0.25 as %`, where the word looks like part of a unit.
pub fn target_after_number(site: &Site, offers: &mut Offers) {
    target_after_slash(site, offers);
    let is_word = |three: &&[Factor]| site.is_built_in(&three[1].expr, &CONVERTING_WORDS);
    let Some([amount, word, next]) = site.factors().windows(3).find(is_word).filter(|_| !site.is_unit_text) else {
        return;
    };
    let gaps = [between(&amount.expr, &word.expr), between(&word.expr, &next.expr)];
    let is_spaced = word.join == Join::Space && gaps.iter().all(|gap| site.text(*gap).starts_with(is_space));
    let rest = site.following();
    let is_last = site.path.iter().all(|above| above.span.end() == site.expr.span.end())
        || rest.starts_with([')', ',', ']'])
        || rest.strip_prefix(SLASHES).is_some_and(|below| below.trim_start().starts_with(char::is_alphabetic));
    // A number alone converts only to a ratio or an angle, so `25 in lb` has no rival.
    let may_fit = || {
        !is_amount(&amount.expr)
            || site.path.iter().any(|above| !matches!(above.kind, Kind::Negative(_)))
            || site
                .unit(&next.expr)
                .is_some_and(|unit| unit.dimension().without_angle().is_none() || unit.dimension().is("gain"))
    };
    // A target from outside does not count: a table gives a formula one, once it knows the unit.
    if is_spaced && is_last && !site.is_variable(site.of(&word.expr)) && may_fit() && !site.setting.has_arrow() {
        let whole = site.path.iter().map(|above| above.span).find(|span| span.range().len() <= LONGEST_QUOTED);
        let place = offers
            .add(site, Stance::Suspect, whole.unwrap_or(site.expr.span))
            .or(site.operate(word.expr.span, Operator::Convert));
        // An inch times a force is a torque.
        if !site.is_built_in(&next.expr, &["lb", "lbs", "lbf", "oz", "ozf", "kip", "kips"]) {
            let (word, unit) = (site.of(&word.expr), site.quote(next.expr.span));
            place.saying(format!("`{word}` is read as a unit, since nothing here converts to `{unit}`"));
        }
        // In `torque / 25 in lbf` this rival would fit too.
        if site.of(&word.expr) == "in" && next.join == Join::Space && !site.is_after_slash() {
            place.or(site.operate(gaps[1], Operator::Convert));
        }
    }
}

/// `5 Hz in /min`, where the phrase ends at the slash.
fn target_after_slash(site: &Site, offers: &mut Offers) {
    if let [_, _, .., word] = site.factors()
        && site.is_built_in(&word.expr, &CONVERTING_WORDS)
        && let Some(below) = site.after(word.expr.span).strip_prefix(' ').and_then(|rest| rest.strip_prefix(SLASHES))
        && below.starts_with(char::is_alphabetic)
        && !site.is_unit_text
    {
        offers.add(site, Stance::Suspect, word.expr.span).or(site.operate(word.expr.span, Operator::Convert));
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
        let own = match find(if is_temperature { "K" } else { name }) {
            Some(unit) => unit.dimension().clone(),
            None if is_currency(name) => Dimension::of_base(Rc::new(Base::new(name, name))),
            None => recased()?.dimension().clone(),
        };
        dimension = dimension.times(&own, power.times(sign).ok()?).ok()?;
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

pub(super) fn is_share(site: &Site, expr: &Expr) -> bool {
    site.is_built_in(expr, &SHARES)
}

/// `unitcalc 5 km mi`.
pub fn arrow_left_out(site: &Site, offers: &mut Offers) {
    let factors = site.factors();
    if !(3..=8).contains(&factors.len()) || !site.setting.is_shown || site.setting.surroundings.has_outer_target {
        return;
    }
    // Before the units there are only numbers, as in `2 * 5 km mi` and `[1, 2] km mi`.
    let is_end =
        |above: &&Expr| above.span.end() == site.expr.span.end() && above.span.range().len() <= LONGEST_COMMAND;
    let is_last = site.path.iter().all(is_end);
    let is_earlier_name = |expr: &Expr| {
        matches!(expr.kind, Kind::Name | Kind::UnitName) && expr.span.start() < factors[1].expr.span.start()
    };
    if !is_last || site.is_unit_text || site.is_after_slash() || site.setting.any_node(|_, expr| is_earlier_name(expr))
    {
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
        let are_shares = || factors.len() == 3 && factors[1..].iter().all(|factor| is_share(site, &factor.expr));
        if dimension_of(site, from)
            .is_some_and(|own| (!own.is_none() || are_shares()) && dimension_of(site, to) == Some(own))
        {
            offers.add(site, Stance::Replace, site.expr.span).guess().aloud().or(site.operate(gap, Operator::Convert));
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
        let rival = gaps.fold(Rival::default(), |rival, gap| {
            rival.and(site.replace(gap, [Piece::Operator(Operator::Comma), Piece::Space]))
        });
        offers.add(site, Stance::Fallback, site.expr.span).or(rival);
    }
}
