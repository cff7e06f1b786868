//! Rules on words of English that stand for operators.

use crate::reading::Stance;
use crate::reading::site::{Offers, Site, between, factors_of, measure};
use crate::syntax::{Expr, Join, Kind, Names, Operator, Piece};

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
                || site.path.iter().rev().take(2).any(|above| site.quote(own.to(above.span)).contains('%')) =>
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

/// `seconds in a day`.
pub fn how_many(site: &Site, offers: &mut Offers) {
    let [article, _, ..] = site.factors() else { return };
    let (true, [Expr { kind: Kind::Chain(counted, _), .. }, _]) = (site.is_unit_text, site.path) else { return };
    let is_article = matches!(site.of(&article.expr), "a" | "an") && site.is_unknown(&article.expr);
    let is_unit = |expr: &Expr| !site.is_variable(site.of(expr)) && site.names().is_unit(site.of(expr));
    if is_article && is_unit(counted) && site.text(between(counted, site.expr)).trim() == "in" {
        let one = site.replace(counted.span.to(article.expr.span), [Piece::Number("1".to_owned())]);
        let target =
            [Piece::Space, Piece::Operator(Operator::Convert), Piece::Space, Piece::Name(site.of(counted).to_owned())];
        offers
            .add(site, Stance::Replace, counted.span.to(site.expr.span))
            .aloud()
            .or(one.and(site.insert(site.expr.span.end(), target)));
    }
}
