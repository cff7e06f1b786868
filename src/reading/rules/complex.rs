//! Where a complex value has another reading: its letter, how far its parts reach, and the magnitude and angle of a phasor.

use crate::error::Span;
use crate::number::Comparison;
use crate::reading::Stance;
use crate::reading::place::Worth;
use crate::reading::site::{Joint, Offers, SLASHES, Site, between, first_operand, last_operand, measure};
use crate::reading::survey::LONGEST_SEARCHED;
use crate::syntax::{Expr, Kind, Link, Names, Operator, Piece};

pub fn complex_value(site: &Site, offers: &mut Offers) {
    match &site.expr.kind {
        Kind::Imaginary(number) => {
            let typed = site.text(site.expr.span);
            if typed.ends_with('j') && !typed.starts_with('@') {
                joule(site, offers);
            }
            whole_operand(site, offers, number.as_deref());
            pair_in_product(site, offers);
            pair_before_unit(site, offers);
            like_a_variable(site, offers);
        }
        Kind::Chain(..) => site.joints().for_each(|joint| beside_phasor(site, joint, offers)),
        _ => match site.of(site.expr) {
            "j" if site.is_imaginary_unit(site.expr) => joule(site, offers),
            "i" | "j" => hidden_by_variable(site, offers),
            "J" => capital_letter(site, offers),
            "°" | "deg" => less_as_angle(site, offers),
            _ => {}
        },
    }
}

/// This node's number, if it has one, and then `rest`.
fn apart(site: &Site, rest: &[Piece]) -> Vec<Piece> {
    let number = if let Kind::Imaginary(Some(number)) = &site.expr.kind { Some(number) } else { None };
    let number = number.map(|number| [Piece::Number(site.digits(number).to_owned()), Piece::Space]);
    number.into_iter().flatten().chain(rest.iter().cloned()).collect()
}

/// The sum that is nearest above this node.
fn sum_above<'a>(site: &Site<'a>) -> Option<&'a Expr> {
    let is_sum = |above: &&Expr| match &above.kind {
        Kind::Chain(_, links) => matches!(links[0].operator, Operator::Add | Operator::Subtract),
        _ => false,
    };
    site.path.iter().rev().copied().find(is_sum)
}

fn joule(site: &Site, offers: &mut Offers) {
    let span = site.expr.span;
    if site.text(span) == "j" && site.before(span).ends_with('+') && site.after(span) == "-" {
        offers
            .add(site, Stance::Refuse, span)
            .saying("the sign of an imaginary part goes before the `j`, as in `50-j25`");
        return;
    }
    let has_name_among = |symbols| site.setting.any_name(|name| site.names().is_unit_among(name, symbols));
    let has_real_term = |sum: &Expr| {
        let mut found = false;
        sum.for_each_child(|term| found |= !matches!(term.kind, Kind::Imaginary(_)));
        found && site.amount().is_none()
    };
    let is_plain = (sum_above(site).is_some_and(|sum| sum.span.range().len() > LONGEST_SEARCHED || has_real_term(sum))
        || has_name_among(&["Hz", "Ω", "rad"])
        || site.outer_unit().is_some())
        && !has_name_among(&["J", "cal", "eV", "Wh"]);
    if site.setting.has_failed || !is_plain && !offers.has_no_news(site) {
        let rival = site.replace(span, apart(site, &[Piece::Name("J".to_owned())]));
        let place = offers.add(site, Stance::Note, span).alike("j");
        // In `3+4j` the real term shows that `j` is imaginary.
        if !sum_above(site).is_some_and(|sum| is_plain && has_real_term(sum)) {
            place.also_fallback();
        }
        place.saying("`j` is the imaginary unit here").worth(Worth::IfRivalIsNamed).or(rival);
    }
}

/// `3+4J`, as Python may write it.
fn capital_letter(site: &Site, offers: &mut Offers) {
    let Some(number) = site.amount().filter(|number| number.span.touches(site.expr.span)) else { return };
    if matches!(site.before(number.span).trim(), "+" | "-") && sum_above(site).is_some() {
        let span = number.span.to(site.expr.span);
        let rival = site.replace(span, [Piece::Imaginary(site.digits(number).to_owned())]);
        offers.add(site, Stance::Note, span).also_fallback().alike("J").saying("`J` is the joule here").or(rival);
    }
}

/// `3 + 4i`, where `i` is a current.
fn hidden_by_variable(site: &Site, offers: &mut Offers) {
    let letter = site.of(site.expr);
    let Some(number) = site.amount().filter(|number| number.span.touches(site.expr.span)) else { return };
    if site.names().is_variable(letter) && !site.setting.parameters.contains(&letter) {
        let imaginary = format!("`@{}{letter}`", site.quote(number.span));
        let remark = format!("`{letter}` is your variable here; the imaginary number is {imaginary}");
        offers.add(site, Stance::Note, site.expr.span).alike("variable").saying(remark);
    }
}

/// `j2`, beside a variable `j1`.
fn like_a_variable(site: &Site, offers: &mut Offers) {
    let is_indexed =
        |name: &str| name.len() > 1 && name.strip_prefix('j').is_some_and(|index| index.parse::<u8>().is_ok());
    if is_indexed(site.text(site.expr.span)) && site.setting.any_name(is_indexed) {
        let remark = format!("there is no variable `{}`, so it is an imaginary number", site.quote(site.expr.span));
        offers.add(site, Stance::Note, site.expr.span).alike("indexed").saying(remark);
    }
}

/// `sqrt(3)/2i`, `1/sqrt(2)i` and `2i^2`, which programs and textbooks read differently.
fn whole_operand(site: &Site, offers: &mut Offers, number: Option<&Expr>) {
    let operand = match (number, site.in_phrase()) {
        (Some(number), _) if site.whole(number) != Some(1) && site.text(site.expr.span).ends_with(['i', 'j']) => {
            site.expr.span
        }
        (None, Some((factors, 1))) if factors[0].expr.span.touches(site.expr.span) => {
            factors[0].expr.span.to(site.expr.span)
        }
        _ => return,
    };
    let is_base =
        site.parent().is_some_and(|parent| matches!(&parent.kind, Kind::Power(pair) if pair[0].span == operand));
    let is_in_doubt = is_base || site.before(operand).ends_with(SLASHES);
    if let Some(letter) = ["i", "j"].into_iter().find(|letter| is_in_doubt && !site.is_variable(letter)) {
        let factor = [Piece::Operator(Operator::Multiply), Piece::Space, Piece::Name(letter.to_owned())];
        let remark = format!("`{}` is one number here", site.quote(operand));
        let rival = site.replace(site.expr.span, apart(site, &factor));
        offers.add(site, Stance::Note, site.expr.span).alike("one number").saying(remark).or(rival);
    }
}

/// `100 - 20+j5 ohm`, in which the brackets that the parser has put around both parts make a difference.
fn pair_before_unit(site: &Site, offers: &mut Offers) {
    let [.., Expr { kind: Kind::Chain(_, links), .. }, measure, pair, _] = site.path else { return };
    let is_added = matches!((&measure.kind, &pair.kind), (Kind::Phrase(_), Kind::Group(_)))
        && !site.text(pair.span).starts_with('(');
    let matters = |link: &Link| match link.operator {
        Operator::Subtract => link.operand.span == measure.span,
        operator => matches!(operator, Operator::Multiply | Operator::Divide),
    };
    if is_added && links.iter().take(8).any(matters) {
        let remark = format!("`{}` is one value here, with both its parts", site.quote(measure.span));
        offers.add(site, Stance::Note, measure.span).alike("one value").saying(remark);
    }
}

/// `3+4i * 2`, whose spaces say that both parts are multiplied.
fn pair_in_product(site: &Site, offers: &mut Offers) {
    let Some(Kind::Chain(first, links)) = sum_above(site).map(|sum| &sum.kind) else { return };
    let at = links.partition_point(|link| link.operand.span.end() <= site.expr.span.start());
    let (left, Some(right)) = (at.checked_sub(1).map_or(&**first, |at| &links[at].operand), links.get(at)) else {
        return;
    };
    let (real, span) = (last_operand(left), last_operand(left).span.to(site.expr.span));
    let is_spaced_product =
        |text: &str| text.starts_with(' ') && text.trim_start().starts_with(|c| c == '*' || SLASHES.contains(&c));
    let before = String::from_iter(site.before(span).chars().rev());
    if std::ptr::eq(first_operand(&right.operand), site.expr)
        && matches!(real.kind, Kind::Number)
        && site.is_tight(between(real, site.expr))
        && (is_spaced_product(&before) || is_spaced_product(site.after(span)))
    {
        let remark = format!("the parts of `{}` are two terms here", site.quote(span));
        offers.add(site, Stance::Note, span).also_fallback().alike("terms").saying(remark).or(site.bracket(span));
    }
}

/// `230<60°`, on a keyboard without `∠`.
fn less_as_angle(site: &Site, offers: &mut Offers) {
    for above in site.path {
        if let Kind::Chain(left, links) = &above.kind
            && let [link] = &links[..]
            && link.operator == Operator::Compare(Comparison::Less)
            && left.is_measurement()
            && measure(left)
                .is_none_or(|(_, unit)| site.unit(&unit[0].expr).is_some_and(|own| !own.dimension().is("angle")))
        {
            let gap = between(left, &link.operand);
            offers
                .add(site, Stance::Note, gap)
                .also_fallback()
                .saying("`<` compares")
                .or(site.operate(gap, Operator::Angle));
        }
    }
}

fn magnitude_and_angle(phasor: &Expr) -> Option<[&Expr; 2]> {
    let Kind::Chain(first, links) = &phasor.kind else { return None };
    phasor.is_phasor().then(|| [&**first, &links[0].operand])
}

/// In `400 V/sqrt(3) ∠ 30°` the quotient is the magnitude, and in `1∠360°/3` it may be the angle.
fn beside_phasor(site: &Site, joint: Joint, offers: &mut Offers) {
    match (magnitude_and_angle(joint.left), magnitude_and_angle(joint.right)) {
        (None, Some([below, angle])) if joint.operator == Operator::Divide => {
            let span = Span::new(site.expr.span.start(), below.span.end());
            let is_root = ["sqrt", "√"].iter().any(|root| site.text(below.span).starts_with(root));
            let is_spaced_so = site.is_tight(joint.gap) && !site.is_tight(between(below, angle));
            let stance = if is_root || is_spaced_so { Stance::Replace } else { Stance::Note };
            let remark = format!("the angle is that of `{}`, which divides", site.quote(below.span));
            offers.add(site, stance, span).saying(remark).or(site.bracket(span));
        }
        (Some([_, angle]), None) if site.is_tight(joint.gap) && matches!(joint.right.kind, Kind::Number) => {
            let (span, remark) =
                (angle.span.to(joint.right.span), format!("the angle is only `{}`", site.quote(angle.span)));
            offers.add(site, Stance::Note, span).saying(remark).or(site.bracket(span));
        }
        _ => {}
    }
}
