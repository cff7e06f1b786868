//! Rules on words of English that stand for operators.

use crate::catalog::readings;
use crate::error::{Span, excerpt};
use crate::reading::Stance;
use crate::reading::site::{Offers, Site, factors_of, first_operand, measure};
use crate::syntax::{Join, Kind, Operator, Piece};

/// `1000 mL over 8 h`.
pub fn operator_in_words(site: &Site, offers: &mut Offers) {
    let word = site.of(site.expr);
    if !matches!(word, "over" | "times" | "by" | "plus" | "minus") || !site.is_unknown(site.expr) {
        return;
    }
    let Some((factors, index)) = site.in_phrase().filter(|(_, index)| *index > 0) else { return };
    let (before, own) = (&factors[index - 1].expr, site.expr.span);
    let (span, operator) = match (site.of(before), word) {
        ("divided", "by") => (before.span.to(own), Operator::Divide),
        ("multiplied", "by") => (before.span.to(own), Operator::Multiply),
        // `by 10%` may be a rise or a fall.
        (_, "by")
            if site.unit(before).is_none()
                || site.path.iter().rev().take(2).any(|above| site.text(own.to(above.span)).contains('%')) =>
        {
            return;
        }
        (_, "over") => (own, Operator::Divide),
        (_, "plus") => (own, Operator::Add),
        (_, "minus") => (own, Operator::Subtract),
        _ => (own, Operator::Multiply),
    };
    let is_before_value = site.is_before_number()
        || factors
            .get(index + 1)
            .is_some_and(|next| next.join == Join::Space && !next.expr.is_unit_text() && !site.is_unknown(&next.expr));
    if factors[index].join == Join::Space && is_before_value {
        offers.add(site, Stance::Replace, span).aloud().or(site.operate(span, operator));
    }
}

/// `250 mg in 5 mL` and `60 W for 3 h`.
pub fn preposition(site: &Site, offers: &mut Offers) {
    let (true, Kind::Mixed(parts)) = (site.setting.has_failed, &site.expr.kind) else { return };
    let [first, second] = &parts[..] else { return };
    let ([_, _, .., word], Some((_, units))) = (factors_of(first), measure(second)) else { return };
    let operators: &[Operator] = match site.of(&word.expr) {
        "in" if matches!(site.of(&units[0].expr), "dp" | "sf") => &[Operator::Convert],
        "in" | "every" => &[Operator::Divide],
        "for" | "at" => &[Operator::Multiply, Operator::Divide],
        _ => return,
    };
    if word.join == Join::Space && site.is_built_in(&word.expr, &[site.of(&word.expr)]) {
        let rival = |operator: &Operator| {
            let rival = site.operate(word.expr.span, *operator);
            let is_operand = matches!(site.parent().map(|parent| &parent.kind), Some(Kind::Chain(_, links)) if links[0].operator != Operator::Convert);
            if is_operand { rival.and(site.bracket(site.expr.span)) } else { rival }
        };
        offers.add(site, Stance::Fallback, site.expr.span).rivals = operators.iter().map(rival).collect();
    }
}

/// `100-ml`.
pub fn hyphen_before_unit(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.is_hyphen(*joint) && matches!(joint.left.kind, Kind::Number)) {
        if first_operand(joint.right).is_unit_text() && !site.is_unit_text {
            offers
                .add(site, Stance::Replace, joint.left.span.to(joint.right.span))
                .or(site.replace(joint.gap, [Piece::Space]));
        }
    }
}

/// `23 #SPRE -> Pa`.
pub fn arrow_in_comment(site: &Site, offers: &mut Offers) {
    if let Some(comment) =
        site.touching_comment().filter(|comment| ["->", "→", " to "].iter().any(|arrow| comment.contains(arrow)))
    {
        offers
            .add(site, Stance::Note, site.expr.span)
            .saying(format!("`#{}` is a comment, so nothing is converted", excerpt(comment)));
    }
}

/// `10 mg/kg BID`.
pub fn dosing_word(site: &Site, offers: &mut Offers) {
    let word = site.of(site.expr);
    if word.starts_with(['q', 'Q', 'b', 'B', 't', 'T'])
        && let Some(rate) =
            readings::rate_of_doses(word).filter(|_| site.in_phrase().is_some() && site.is_unknown(site.expr))
    {
        let remark =
            format!("`{word}` says how often a dose is given; for the amount in a day, write `{rate}` in its place");
        offers.add(site, Stance::Refuse, site.expr.span).saying(remark);
    }
}

/// `5 a.u.`.
pub fn arbitrary_units(site: &Site, offers: &mut Offers) {
    let rest = match site.of(site.expr) {
        "a" => ".u",
        "A" => ".U",
        _ => return,
    };
    let ends_word = |after: &str| !after.starts_with(char::is_alphanumeric);
    let is_abbreviation = site.after(site.expr.span).strip_prefix(rest).is_some_and(ends_word);
    if is_abbreviation && site.is_built_in(site.expr, &["a", "A"]) {
        let span = Span::new(site.expr.span.start(), site.expr.span.end() + rest.len());
        let place = offers.add(site, Stance::Refuse, span);
        place.saying("`a.u.` could be astronomical, atomic or arbitrary units; for arbitrary ones, leave it out");
        place.or(site.rename(span, "au").meaning("the astronomical unit"));
        place.or(site.rename(span, "bohr").meaning("the atomic unit of length"));
        place.or(site.rename(span, "hartree").meaning("the atomic unit of energy"));
    }
}
