//! Rules on conversions that are asked for without an arrow, and on lists of units without commas.

use std::rc::Rc;

use crate::catalog::is_currency;
use crate::error::Span;
use crate::reading::node::{Ambiguities, Node, SLASHES, base_of, between, is_amount};
use crate::reading::{Alternative, InputPart, Treatment};
use crate::syntax::{Expr, Factor, Join, Kind, NamedTarget, Operator, Piece, is_space};
use crate::unit::{Base, Dimension, Exponent};

use super::grouping::after_percent;

const CONVERTING_WORDS: [&str; 3] = ["in", "as", "into"];
pub(super) const SHARES: [&str; 6] = ["%", "percent", "‰", "permille", "ppm", "ppb"];
const LONGEST_QUOTED: usize = 30;
const LONGEST_COMMAND: usize = 1000;

/// `5 ft as m` and `0.1% in ppm`.
pub fn as_target(node: &Node, found: &mut Ambiguities) {
    for (index, pair) in node.factors().windows(2).enumerate().filter(|_| !node.is_unit_text) {
        let (word, next) = (&pair[0], &pair[1]);
        if !node.is_built_in(&word.expr, &CONVERTING_WORDS) || node.is_variable(node.of(&word.expr)) {
            continue;
        }
        let follows_percent = || node.before(word.expr.span).trim_end().ends_with('%');
        // The parser converts with `in` only before a name.
        let is_before_one = || {
            next.join == Join::Over
                && node.text(between(&word.expr, &next.expr)).trim_start().strip_suffix(SLASHES) == Some("1")
        };
        let is_before_bracket = || {
            matches!(next.expr.kind, Kind::Group(_))
                && next.expr.is_unit_text()
                && next.expr.span.end() == node.expr.span.end()
        };
        let is_earlier_unit =
            |expr: &Expr| matches!(expr.kind, Kind::UnitName) && expr.span.end() <= word.expr.span.start();
        let follows_unit = || node.setting.any_node(|_, expr| is_earlier_unit(expr));
        let converts = || follows_percent() || (is_before_one() || is_before_bracket()) && follows_unit();
        if node.of(&word.expr) == "in" && !converts() {
            continue;
        }
        let follows_value = match index {
            0 => follows_percent(),
            1 => {
                !matches!(node.factors()[0].expr.kind, Kind::Number | Kind::Fraction { .. })
                    || NamedTarget::named(node.of(&next.expr)).is_some()
                    || converts()
            }
            _ => true,
        };
        if follows_value
            && word.join == Join::Space
            && (next.join == Join::Space || is_before_one())
            && !node.is_tight(between(&word.expr, &next.expr))
        {
            // Before a name, the grammar has taken the `%` for a remainder.
            let percent = word.expr.span.start() - node.before(word.expr.span).rsplit('%').next().map_or(0, str::len);
            let alternative = match index {
                0 => node.replace(Span::new(percent - 1, word.expr.span.end()), after_percent(Operator::Convert)),
                _ => node.operate(word.expr.span, Operator::Convert),
            };
            found.add(node, Treatment::Replace, word.expr.span).or(alternative);
            return;
        }
    }
}

/// `x / 2 in cm` and `0.25 as %`, where the word looks like part of a unit.
pub fn target_after_number(node: &Node, found: &mut Ambiguities) {
    target_after_slash(node, found);
    let is_word = |three: &&[Factor]| node.is_built_in(&three[1].expr, &CONVERTING_WORDS);
    let Some([amount, word, next]) = node.factors().windows(3).find(is_word).filter(|_| !node.is_unit_text) else {
        return;
    };
    let gaps = [between(&amount.expr, &word.expr), between(&word.expr, &next.expr)];
    let is_spaced = word.join == Join::Space && gaps.iter().all(|gap| node.text(*gap).starts_with(is_space));
    let rest = node.following();
    let is_last = node.path.iter().all(|above| above.span.end() == node.expr.span.end())
        || rest.starts_with([')', ',', ']'])
        || rest.strip_prefix(SLASHES).is_some_and(|below| below.trim_start().starts_with(char::is_alphabetic));
    // A number alone converts only to a ratio or an angle, so `25 in lb` has no rival.
    let may_fit = || {
        !is_amount(&amount.expr)
            || node.path.iter().any(|above| !matches!(above.kind, Kind::Negative(_)))
            || node
                .unit(&next.expr)
                .is_some_and(|unit| unit.dimension().without_angle().is_none() || unit.dimension().is("gain"))
    };
    // A target from outside does not count: a table gives a formula one, once it knows the unit.
    if is_spaced && is_last && !node.is_variable(node.of(&word.expr)) && may_fit() && !node.setting.has_arrow() {
        let whole = node.path.iter().map(|above| above.span).find(|span| span.range().len() <= LONGEST_QUOTED);
        let ambiguity = found
            .add(node, Treatment::TryFirst, whole.unwrap_or(node.expr.span))
            .or(node.operate(word.expr.span, Operator::Convert));
        // An inch times a force is a torque.
        if !node.is_built_in(&next.expr, &["lb", "lbs", "lbf", "oz", "ozf", "kip", "kips"]) {
            let (word, unit) = (node.of(&word.expr), node.quote(next.expr.span));
            ambiguity.saying(format!("`{word}` is read as a unit, since nothing here converts to `{unit}`"));
        }
        // In `torque / 25 in lbf` this rival would fit too.
        if node.of(&word.expr) == "in" && next.join == Join::Space && !node.is_after_slash() {
            ambiguity.or(node.operate(gaps[1], Operator::Convert));
        }
    }
}

/// `5 Hz in /min`, where the phrase ends at the slash.
fn target_after_slash(node: &Node, found: &mut Ambiguities) {
    if let [_, _, .., word] = node.factors()
        && node.is_built_in(&word.expr, &CONVERTING_WORDS)
        && let Some(below) = node.after(word.expr.span).strip_prefix(' ').and_then(|rest| rest.strip_prefix(SLASHES))
        && below.starts_with(char::is_alphabetic)
        && !node.is_unit_text
    {
        found.add(node, Treatment::TryFirst, word.expr.span).or(node.operate(word.expr.span, Operator::Convert));
    }
}

/// The dimension of unit text, in which `C` and `F` alone are temperatures.
fn dimension_of(node: &Node, factors: &[Factor]) -> Option<Dimension> {
    let (mut dimension, mut sign) = (Dimension::NONE, Exponent::ONE);
    for (index, factor) in factors.iter().enumerate() {
        sign = match factor.join {
            Join::Over if index > 0 => Exponent::MINUS_ONE,
            Join::Times => Exponent::ONE,
            _ => sign,
        };
        let power = match &factor.expr.kind {
            Kind::Power(pair) => exponent_of(node, &pair[1])?,
            _ => Exponent::ONE,
        };
        let name = node.of(base_of(&factor.expr));
        let is_temperature = factors.len() == 1 && matches!(name, "C" | "F") && node.factors().len() == 3;
        let find = |name: &str| node.names().find_unit(name).ok().flatten();
        let recased = || node.names().recased_units(name).iter().find_map(|other| find(other));
        let own = match find(if is_temperature { "K" } else { name }) {
            Some(unit) => unit.dimension().clone(),
            None if is_currency(name) => Dimension::of_base(Rc::new(Base::new(name, name))),
            None => recased()?.dimension().clone(),
        };
        dimension = dimension.times(&own, power.times(sign).ok()?).ok()?;
    }
    Some(dimension)
}

fn exponent_of(node: &Node, expr: &Expr) -> Option<Exponent> {
    match &expr.kind {
        Kind::Exponent { numerator, denominator: 1 } => i16::try_from(*numerator).ok().map(Exponent::whole),
        Kind::Negative(inner) => exponent_of(node, inner).map(Exponent::negated),
        _ => i16::try_from(node.whole(expr)?).ok().map(Exponent::whole),
    }
}

pub(super) fn is_share(node: &Node, expr: &Expr) -> bool {
    node.is_built_in(expr, &SHARES)
}

/// `unitcalc 5 km mi`.
pub fn arrow_left_out(node: &Node, found: &mut Ambiguities) {
    let factors = node.factors();
    if !(3..=8).contains(&factors.len()) || !node.setting.is_shown || node.setting.surroundings.has_outer_target {
        return;
    }
    // Before the units there are only numbers, as in `2 * 5 km mi` and `[1, 2] km mi`.
    let is_end =
        |above: &&Expr| above.span.end() == node.expr.span.end() && above.span.range().len() <= LONGEST_COMMAND;
    let is_last = node.path.iter().all(is_end);
    let is_earlier_name = |expr: &Expr| {
        matches!(expr.kind, Kind::Name | Kind::UnitName) && expr.span.start() < factors[1].expr.span.start()
    };
    if !is_last || node.is_unit_text || node.is_after_slash() || node.setting.any_node(|_, expr| is_earlier_name(expr))
    {
        return;
    }
    let span_of = |factors: &[Factor]| factors[0].expr.span.to(factors[factors.len() - 1].expr.span);
    for cut in (2..factors.len()).filter(|cut| factors[*cut].join == Join::Space) {
        let (from, to) = (&factors[1..cut], &factors[cut..]);
        let gap = between(&factors[cut - 1].expr, &to[0].expr);
        let is_variable = |factor: &Factor| node.is_variable(node.of(base_of(&factor.expr)));
        if node.is_tight(gap)
            || node.text(span_of(from)) == node.text(span_of(to))
            || factors[1..].iter().any(is_variable)
        {
            continue;
        }
        let are_shares = || factors.len() == 3 && factors[1..].iter().all(|factor| is_share(node, &factor.expr));
        if dimension_of(node, from)
            .is_some_and(|own| (!own.is_none() || are_shares()) && dimension_of(node, to) == Some(own))
        {
            found
                .add(node, Treatment::Replace, node.expr.span)
                .guess()
                .with_note()
                .or(node.operate(gap, Operator::Convert));
            return;
        }
    }
}

/// `-> lb oz`.
pub fn commas_left_out(node: &Node, found: &mut Ambiguities) {
    let factors = node.factors();
    let is_whole_target =
        node.is_unit_text && node.parent().is_none_or(|parent| matches!(parent.kind, Kind::Target(_)));
    if !is_whole_target || node.part == InputPart::From {
        return;
    }
    if factors.iter().all(|factor| factor.join == Join::Space && matches!(factor.expr.kind, Kind::UnitName)) {
        let gaps = factors.windows(2).map(|pair| between(&pair[0].expr, &pair[1].expr));
        let alternative = gaps.fold(Alternative::default(), |alternative, gap| {
            alternative.and(node.replace(gap, [Piece::Operator(Operator::Comma), Piece::Space]))
        });
        found.add(node, Treatment::Fallback, node.expr.span).or(alternative);
    }
}
