//! Spacing is meaning: where one operator has spaces and its neighbour has none, the tight one binds first.

use super::numbers::NEGATIVE_POWER;
use crate::error::Span;
use crate::reading::place::Worth;
use crate::reading::site::{
    Joint, Offers, SLASHES, Site, base_of, between, factors_of, first_leaf, first_operand, last_leaf, measure,
};
use crate::reading::{Policy, Stance};
use crate::syntax::{Expr, Kind, Operator, Piece, is_space};

/// Brackets go around no more operands than this.
const MOST_OPERANDS: usize = 5;

/// For brackets that the spacing asks for. They are tried first, but a function's body has no result to try them on.
pub(super) fn tight_first(site: &Site) -> Stance {
    let is_stored = matches!(site.setting.surroundings.policy, Policy::Definitions | Policy::Saved);
    if site.setting.parameters.is_empty() {
        Stance::Suspect
    } else if is_stored {
        Stance::Note
    } else {
        Stance::Replace
    }
}

fn is_product(operator: Operator) -> bool {
    matches!(operator, Operator::Multiply | Operator::Divide)
}

/// The value and the deviation of `a ± b`.
fn sides(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        Kind::Chain(value, links) if links[0].operator == Operator::PlusMinus => {
            Some((value, &links[links.len() - 1].operand))
        }
        _ => None,
    }
}

/// `100 mL ± 0.1 mL/sqrt(6)` and `12 V/4 ± 0.1 V`.
pub fn uncertainty_in_product(site: &Site, offers: &mut Offers) {
    let mut run_start = site.expr.span.start();
    for joint in site.joints().filter(|joint| is_product(joint.operator)) {
        let is_tight = site.is_tight(joint.gap);
        let is_spaced = |(value, deviation): &(&Expr, &Expr)| !site.is_tight(between(value, deviation));
        let is_power_of_ten =
            || matches!(&first_leaf(joint.right).kind, Kind::Power(pair) if site.whole(&pair[0]) == Some(10));
        // What has a unit of its own is no factor of the deviation.
        if let Some(both @ (value, deviation)) =
            sides(joint.left).filter(|both| is_spaced(both) || is_tight && !is_power_of_ten())
            && (measure(joint.right).is_none() || is_tight && matches!(deviation.kind, Kind::Number))
            && !joint.right.is_unit_text()
            && sides(joint.right).is_none()
            && (is_tight || !is_power_of_ten())
        {
            // In `100 ± 0.1/sqrt(3) mL`, the unit is that of both.
            let end = match (end_of_run(site, joint), &deviation.kind) {
                (end, Kind::Number)
                    if let [factor, unit, ..] = factors_of(end)
                        && unit.expr.is_unit_text() =>
                {
                    &factor.expr
                }
                (end, _) => end,
            };
            let span = deviation.span.to(end.span);
            let remark = format!(
                "`{}` applies to all of `{}`",
                joint.operator.symbol(),
                site.quote(value.span.to(deviation.span))
            );
            offer_brackets(site, offers, span, is_tight && is_spaced(&both), remark);
        }
        if let Some((value, _)) = sides(joint.right).filter(is_spaced).filter(|_| sides(joint.left).is_none()) {
            let span = Span::new(if is_tight { run_start } else { site.expr.span.start() }, value.span.end());
            offer_brackets(
                site,
                offers,
                span,
                is_tight,
                format!("the uncertainty is that of `{}` alone", site.quote(value.span)),
            );
        }
        if !is_tight {
            run_start = joint.right.span.start();
        }
    }
}

fn offer_brackets(site: &Site, offers: &mut Offers, span: Span, is_tight: bool, remark: String) {
    match if is_tight { tight_first(site) } else { Stance::Note } {
        Stance::Suspect => offers.add(site, Stance::Suspect, span),
        stance => offers.add(site, stance, span).also_fallback().saying(remark).worth(Worth::IfSameDimension),
    }
    .or(site.bracket(span));
}

/// The last operand that is tied to the right one of `joint` with no space.
fn end_of_run<'a>(site: &Site, joint: Joint<'a>) -> &'a Expr {
    let mut last = joint.right;
    for link in joint.rest.iter().take(MOST_OPERANDS).take_while(|link| is_product(link.operator)) {
        if !site.is_tight(between(last, &link.operand)) {
            break;
        }
        last = &link.operand;
    }
    last
}

/// `56 km s −1`, `M-1cm-1` and `10 −7 m`: an exponent that has lost its caret, as pasted text does.
pub fn sign_as_exponent(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Subtract) {
        let gap = site.text(joint.gap);
        let (is_spaced_before, is_spaced_after) = (gap.starts_with(is_space), gap.ends_with(is_space));
        let is_typeset = !gap.contains('-');
        if is_spaced_after && (is_spaced_before || !is_typeset) {
            continue;
        }
        let (base, right) = (last_leaf(joint.left), first_operand(joint.right));
        let (exponent, next_unit) = (first_leaf(right), factors_of(right).get(1).map(|unit| &unit.expr));
        let rival = || {
            let power = site.replace(joint.gap, NEGATIVE_POWER);
            if next_unit.is_some() { power.and(site.insert(exponent.span.end(), [Piece::Space])) } else { power }
        };
        let span = base.span.to(exponent.span);
        let is_unit =
            matches!(base.kind, Kind::UnitName | Kind::Group(_)) && base.is_unit_text() && site.of(base) != "%";
        let stance = if is_unit {
            let has_several_units = factors_of(joint.left).len() > 2 || matches!(joint.left.kind, Kind::Chain(..));
            let is_sure =
                is_typeset || site.is_unit_text || has_several_units && is_written_with_spaces(site, joint.left);
            match next_unit {
                _ if site.whole(exponent).is_none_or(|size| !(1..5).contains(&size)) => continue,
                // `5 m −2 cm` subtracts, if it can.
                Some(_) if !site.is_unit_text => Stance::Fallback,
                _ if is_sure => Stance::Replace,
                _ => Stance::Note,
            }
        } else if is_typeset
            && !is_spaced_before
            && site.whole(exponent) == Some(1)
            && !factors_of(joint.left).is_empty()
            && matches!(&base.kind, Kind::Group(inner) if measure(inner).is_some())
        {
            // `mg (100 g)−1`.
            Stance::Replace
        } else if is_spaced_before && std::ptr::eq(base_of(base), joint.left) && site.whole(base) == Some(10) {
            match site.whole(exponent) {
                Some(1..40) if is_typeset => Stance::Replace,
                Some(1..40) if next_unit.is_some() => Stance::Note,
                _ => continue,
            }
        } else {
            continue;
        };
        let place = offers.add(site, stance, span).guess_if(stance == Stance::Replace).also_fallback().alike("");
        place.saying(format!("`{}` is a subtraction", site.quote(span))).or(rival());
    }
}

/// Whether the units of `expr` stand side by side or with dots, as they do where exponents are used, and not with a slash.
fn is_written_with_spaces(site: &Site, expr: &Expr) -> bool {
    let units = factors_of(expr).get(1).map_or(expr.span, |unit| unit.expr.span.to(expr.span));
    let text = site.text(units);
    !text.contains(SLASHES) && !text.contains('*')
}
