//! Rules on words of English that stand for operators.

use crate::catalog::readings;
use crate::error::{Span, excerpt};
use crate::reading::Treatment;
use crate::reading::node::{Ambiguities, Node, factors_of, first_operand, measure};
use crate::syntax::{Join, Kind, Operator, Piece};

/// `1000 mL over 8 h`.
pub fn operator_in_words(node: &Node, found: &mut Ambiguities) {
    let word = node.of(node.expr);
    if !matches!(word, "over" | "times" | "by" | "plus" | "minus") || !node.is_unknown(node.expr) {
        return;
    }
    let Some((factors, index)) = node.in_phrase().filter(|(_, index)| *index > 0) else { return };
    let (before, own) = (&factors[index - 1].expr, node.expr.span);
    let (span, operator) = match (node.of(before), word) {
        ("divided", "by") => (before.span.to(own), Operator::Divide),
        ("multiplied", "by") => (before.span.to(own), Operator::Multiply),
        // `by 10%` may be a rise or a fall.
        (_, "by")
            if node.unit(before).is_none()
                || node.path.iter().rev().take(2).any(|above| node.text(own.to(above.span)).contains('%')) =>
        {
            return;
        }
        (_, "over") => (own, Operator::Divide),
        (_, "plus") => (own, Operator::Add),
        (_, "minus") => (own, Operator::Subtract),
        _ => (own, Operator::Multiply),
    };
    let is_before_value = node.is_before_number()
        || factors
            .get(index + 1)
            .is_some_and(|next| next.join == Join::Space && !next.expr.is_unit_text() && !node.is_unknown(&next.expr));
    if factors[index].join == Join::Space && is_before_value {
        found.add(node, Treatment::Replace, span).with_note().or(node.operate(span, operator));
    }
}

/// `250 mg in 5 mL` and `60 W for 3 h`.
pub fn preposition(node: &Node, found: &mut Ambiguities) {
    let (true, Kind::Mixed(parts)) = (node.setting.has_failed, &node.expr.kind) else { return };
    let [first, second] = &parts[..] else { return };
    let ([_, _, .., word], Some((_, units))) = (factors_of(first), measure(second)) else { return };
    let operators: &[Operator] = match node.of(&word.expr) {
        "in" if matches!(node.of(&units[0].expr), "dp" | "sf") => &[Operator::Convert],
        "in" | "every" => &[Operator::Divide],
        "for" | "at" => &[Operator::Multiply, Operator::Divide],
        _ => return,
    };
    if word.join == Join::Space && node.is_built_in(&word.expr, &[node.of(&word.expr)]) {
        let alternative = |operator: &Operator| {
            let alternative = node.operate(word.expr.span, *operator);
            let is_operand = matches!(node.parent().map(|parent| &parent.kind), Some(Kind::Chain(_, links)) if links[0].operator != Operator::Convert);
            if is_operand { alternative.and(node.bracket(node.expr.span)) } else { alternative }
        };
        found.add(node, Treatment::Fallback, node.expr.span).alternatives = operators.iter().map(alternative).collect();
    }
}

/// `100-ml`.
pub fn hyphen_before_unit(node: &Node, found: &mut Ambiguities) {
    for operation in
        node.operations().filter(|operation| node.is_hyphen(*operation) && matches!(operation.left.kind, Kind::Number))
    {
        if first_operand(operation.right).is_unit_text() && !node.is_unit_text {
            found
                .add(node, Treatment::Replace, operation.left.span.to(operation.right.span))
                .or(node.replace(operation.gap, [Piece::Space]));
        }
    }
}

/// `23 #SPRE -> Pa`.
pub fn arrow_in_comment(node: &Node, found: &mut Ambiguities) {
    if let Some(comment) =
        node.touching_comment().filter(|comment| ["->", "→", " to "].iter().any(|arrow| comment.contains(arrow)))
    {
        found
            .add(node, Treatment::Note, node.expr.span)
            .saying(format!("`#{}` is a comment, so nothing is converted", excerpt(comment)));
    }
}

/// `10 mg/kg BID`.
pub fn dosing_word(node: &Node, found: &mut Ambiguities) {
    let word = node.of(node.expr);
    if word.starts_with(['q', 'Q', 'b', 'B', 't', 'T'])
        && let Some(rate) =
            readings::rate_of_doses(word).filter(|_| node.in_phrase().is_some() && node.is_unknown(node.expr))
    {
        let remark =
            format!("`{word}` says how often a dose is given; for the amount in a day, write `{rate}` in its place");
        found.add(node, Treatment::Refuse, node.expr.span).saying(remark);
    }
}

/// `5 a.u.`.
pub fn arbitrary_units(node: &Node, found: &mut Ambiguities) {
    let rest = match node.of(node.expr) {
        "a" => ".u",
        "A" => ".U",
        _ => return,
    };
    let ends_word = |after: &str| !after.starts_with(char::is_alphanumeric);
    let is_abbreviation = node.after(node.expr.span).strip_prefix(rest).is_some_and(ends_word);
    if is_abbreviation && node.is_built_in(node.expr, &["a", "A"]) {
        let span = Span::new(node.expr.span.start(), node.expr.span.end() + rest.len());
        let ambiguity = found.add(node, Treatment::Refuse, span);
        ambiguity.saying("`a.u.` could be astronomical, atomic or arbitrary units; for arbitrary ones, leave it out");
        ambiguity.or(node.rename(span, "au").meaning("the astronomical unit"));
        ambiguity.or(node.rename(span, "bohr").meaning("the atomic unit of length"));
        ambiguity.or(node.rename(span, "hartree").meaning("the atomic unit of energy"));
    }
}
