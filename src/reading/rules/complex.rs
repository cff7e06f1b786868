//! Where a complex value has another reading: `4j` as joules, `4i` with a variable `i`, `1/2i`, `400/sqrt(3)∠30°`.

use crate::error::Span;
use crate::reading::Stance;
use crate::reading::place::Worth;
use crate::reading::site::{Offers, Site, between};
use crate::syntax::{Expr, Kind, Names, Operator, Piece};

pub fn complex_value(site: &Site, offers: &mut Offers) {
    match &site.expr.kind {
        Kind::Imaginary(number) => {
            let typed = site.text(number.as_ref().map_or(site.expr.span, |number| between_ends(number, site.expr)));
            if typed == "j" && !site.text(site.expr.span).starts_with('@') {
                joule(site, offers, Span::new(site.expr.span.end() - 1, site.expr.span.end()));
            }
            number.iter().for_each(|number| whole_operand(site, offers, number));
        }
        Kind::Chain(..) => magnitude_as_quotient(site, offers),
        _ if site.is_imaginary_unit(site.expr) && site.of(site.expr) == "j" => joule(site, offers, site.expr.span),
        _ => hidden_by_variable(site, offers),
    }
}

/// What `whole` has after `part`.
fn between_ends(part: &Expr, whole: &Expr) -> Span {
    Span::new(part.span.end(), whole.span.end())
}

/// This node with its number, if it has one, and then `name`.
fn apart(site: &Site, name: &str) -> Vec<Piece> {
    let number = if let Kind::Imaginary(Some(number)) = &site.expr.kind { Some(number) } else { None };
    let number = number.map(|number| [Piece::Number(site.digits(number).to_owned()), Piece::Space]);
    number.into_iter().flatten().chain([Piece::Name(name.to_owned())]).collect()
}

fn joule(site: &Site, offers: &mut Offers, letter: Span) {
    let is_sum = |above: &&Expr| matches!(&above.kind, Kind::Chain(_, links) if matches!(links[0].operator, Operator::Add | Operator::Subtract));
    let has_energy = || site.setting.any_name(|name| site.names().is_unit_among(name, &["J", "cal", "eV", "Wh"]));
    let stance = if site.path.iter().any(is_sum) && !has_energy() { Stance::Fallback } else { Stance::Note };
    if site.setting.has_failed || stance == Stance::Note && !offers.has_no_news(site) {
        let rival = site.replace(site.expr.span, apart(site, "J"));
        let place = offers.add(site, stance, site.expr.span).alike(site.text(letter));
        place.saying("`j` is the imaginary unit here").worth(Worth::IfRivalIsNamed).or(rival);
    }
}

/// `1/2i` and `2i^2`, which programs and textbooks read differently.
fn whole_operand(site: &Site, offers: &mut Offers, number: &Expr) {
    let is_in_doubt = site.parent().is_some_and(|parent| match &parent.kind {
        Kind::Power(pair) => std::ptr::eq(&pair[0], site.expr),
        Kind::Chain(first, links) => {
            matches!((&first.kind, &links[..]), (Kind::Number, [link]) if link.operator == Operator::Divide
                && site.text(between(first, site.expr)) == "/"
                && site.whole(number).is_some_and(|below| below > 1))
        }
        _ => false,
    });
    let letter = ["i", "j"].into_iter().find(|letter| !site.is_variable(letter));
    if let Some(letter) = letter.filter(|_| is_in_doubt) {
        let remark = format!("`{}` is one number here", site.quote(site.expr.span));
        let mut pieces = apart(site, letter);
        pieces.splice(2..2, [Piece::Operator(Operator::Multiply), Piece::Space]);
        offers
            .add(site, Stance::Note, site.expr.span)
            .alike("one number")
            .saying(remark)
            .or(site.replace(site.expr.span, pieces));
    }
}

/// `3 + 4i`, where `i` is a current.
fn hidden_by_variable(site: &Site, offers: &mut Offers) {
    let letter = site.of(site.expr);
    let Some(number) =
        site.amount().filter(|number| matches!(letter, "i" | "j") && number.span.touches(site.expr.span))
    else {
        return;
    };
    if site.names().is_variable(letter) && !site.setting.parameters.contains(&letter) {
        let remark =
            format!("`{letter}` is your variable here; the imaginary number is `@{}{letter}`", site.quote(number.span));
        offers.add(site, Stance::Note, site.expr.span).alike("variable").saying(remark);
    }
}

/// In `400 V/sqrt(3) ∠ 30°` the quotient is the magnitude. In `100 V / 5 ohm ∠ 30°` it is not.
fn magnitude_as_quotient(site: &Site, offers: &mut Offers) {
    let magnitude = |phasor: &'_ Expr| match &phasor.kind {
        Kind::Chain(first, links) if links[0].operator == Operator::Angle => {
            Some((first.span, between(first, &links[0].operand)))
        }
        _ => None,
    };
    for joint in site.joints().filter(|joint| joint.operator == Operator::Divide && magnitude(joint.left).is_none()) {
        let Some((below, sign)) = magnitude(joint.right) else { continue };
        let span = Span::new(site.expr.span.start(), below.end());
        let stance = if site.is_tight(joint.gap) && !site.is_tight(sign) { Stance::Replace } else { Stance::Note };
        let remark = format!("the angle is that of `{}`, which divides", site.quote(below));
        offers.add(site, stance, span).saying(remark).or(site.bracket(span));
        return;
    }
}
