//! Where a complex value has another reading: its letter, how far its parts reach, and the magnitude and angle of a phasor.

use crate::error::Span;
use crate::number::Comparison;
use crate::reading::Treatment;
use crate::reading::ambiguity::NoteCondition;
use crate::reading::node::{Ambiguities, Node, Operation, SLASHES, between, first_operand, last_operand, measure};
use crate::reading::survey::LONGEST_SEARCHED;
use crate::syntax::{Expr, Kind, Link, Names, Operator, Piece};

pub fn complex_value(node: &Node, found: &mut Ambiguities) {
    match &node.expr.kind {
        Kind::Imaginary(number) => {
            let typed = node.text(node.expr.span);
            if typed.ends_with('j') && !typed.starts_with('@') {
                joule(node, found);
            }
            whole_operand(node, found, number.as_deref());
            pair_in_product(node, found);
            pair_before_unit(node, found);
            like_a_variable(node, found);
        }
        Kind::Chain(..) => node.operations().for_each(|operation| beside_phasor(node, operation, found)),
        _ => match node.of(node.expr) {
            "j" if node.is_imaginary_unit(node.expr) => joule(node, found),
            "i" | "j" => hidden_by_variable(node, found),
            "J" => capital_letter(node, found),
            "°" | "deg" => less_as_angle(node, found),
            _ => {}
        },
    }
}

/// This node's number, if it has one, and then `rest`.
fn apart(node: &Node, rest: &[Piece]) -> Vec<Piece> {
    let number = if let Kind::Imaginary(Some(number)) = &node.expr.kind { Some(number) } else { None };
    let number = number.map(|number| [Piece::Number(node.digits(number).to_owned()), Piece::Space]);
    number.into_iter().flatten().chain(rest.iter().cloned()).collect()
}

/// The sum that is nearest above this node.
fn sum_above<'a>(node: &Node<'a>) -> Option<&'a Expr> {
    let is_sum = |above: &&Expr| match &above.kind {
        Kind::Chain(_, links) => matches!(links[0].operator, Operator::Add | Operator::Subtract),
        _ => false,
    };
    node.path.iter().rev().copied().find(is_sum)
}

fn joule(node: &Node, found: &mut Ambiguities) {
    let span = node.expr.span;
    if node.text(span) == "j" && node.before(span).ends_with('+') && node.after(span) == "-" {
        found
            .add(node, Treatment::Refuse, span)
            .saying("the sign of an imaginary part goes before the `j`, as in `50-j25`");
        return;
    }
    let has_name_among = |symbols| node.setting.any_name(|name| node.names().is_unit_among(name, symbols));
    let has_real_term = |sum: &Expr| {
        let mut found = false;
        sum.for_each_child(|term| found |= !matches!(term.kind, Kind::Imaginary(_)));
        found && node.amount().is_none()
    };
    let is_plain = (sum_above(node).is_some_and(|sum| sum.span.range().len() > LONGEST_SEARCHED || has_real_term(sum))
        || has_name_among(&["Hz", "Ω", "rad"])
        || node.outer_unit().is_some())
        && !has_name_among(&["J", "cal", "eV", "Wh"]);
    if node.setting.has_failed || !is_plain && !found.has_no_news(node) {
        let alternative = node.replace(span, apart(node, &[Piece::Name("J".to_owned())]));
        let ambiguity = found.add(node, Treatment::Note, span).grouped_by("j");
        // In `3+4j` the real term shows that `j` is imaginary.
        if !sum_above(node).is_some_and(|sum| is_plain && has_real_term(sum)) {
            ambiguity.also_fallback();
        }
        ambiguity
            .saying("`j` is the imaginary unit here")
            .note_condition(NoteCondition::IfAlternativeIsNamed)
            .or(alternative);
    }
}

/// `3+4J`, as Python may write it.
fn capital_letter(node: &Node, found: &mut Ambiguities) {
    let Some(number) = node.amount().filter(|number| number.span.touches(node.expr.span)) else { return };
    if matches!(node.before(number.span).trim(), "+" | "-") && sum_above(node).is_some() {
        let span = number.span.to(node.expr.span);
        let alternative = node.replace(span, [Piece::Imaginary(node.digits(number).to_owned())]);
        found
            .add(node, Treatment::Note, span)
            .also_fallback()
            .grouped_by("J")
            .saying("`J` is the joule here")
            .or(alternative);
    }
}

/// `3 + 4i`, where `i` is a current.
fn hidden_by_variable(node: &Node, found: &mut Ambiguities) {
    let letter = node.of(node.expr);
    let Some(number) = node.amount().filter(|number| number.span.touches(node.expr.span)) else { return };
    if node.names().is_variable(letter) && !node.setting.parameters.contains(&letter) {
        let imaginary = format!("`@{}{letter}`", node.quote(number.span));
        let remark = format!("`{letter}` is your variable here; the imaginary number is {imaginary}");
        found.add(node, Treatment::Note, node.expr.span).grouped_by("variable").saying(remark);
    }
}

/// `j2`, beside a variable `j1`.
fn like_a_variable(node: &Node, found: &mut Ambiguities) {
    let is_indexed =
        |name: &str| name.len() > 1 && name.strip_prefix('j').is_some_and(|index| index.parse::<u8>().is_ok());
    if is_indexed(node.text(node.expr.span)) && node.setting.any_name(is_indexed) {
        let remark = format!("there is no variable `{}`, so it is an imaginary number", node.quote(node.expr.span));
        found.add(node, Treatment::Note, node.expr.span).grouped_by("indexed").saying(remark);
    }
}

/// `sqrt(3)/2i`, `1/sqrt(2)i` and `2i^2`, which programs and textbooks read differently.
fn whole_operand(node: &Node, found: &mut Ambiguities, number: Option<&Expr>) {
    let operand = match (number, node.in_phrase()) {
        (Some(number), _) if node.whole(number) != Some(1) && node.text(node.expr.span).ends_with(['i', 'j']) => {
            node.expr.span
        }
        (None, Some((factors, 1))) if factors[0].expr.span.touches(node.expr.span) => {
            factors[0].expr.span.to(node.expr.span)
        }
        _ => return,
    };
    let is_base =
        node.parent().is_some_and(|parent| matches!(&parent.kind, Kind::Power(pair) if pair[0].span == operand));
    let is_in_doubt = is_base || node.before(operand).ends_with(SLASHES);
    if let Some(letter) = ["i", "j"].into_iter().find(|letter| is_in_doubt && !node.is_variable(letter)) {
        let factor = [Piece::Operator(Operator::Multiply), Piece::Space, Piece::Name(letter.to_owned())];
        let remark = format!("`{}` is one number here", node.quote(operand));
        let alternative = node.replace(node.expr.span, apart(node, &factor));
        found.add(node, Treatment::Note, node.expr.span).grouped_by("one number").saying(remark).or(alternative);
    }
}

/// `100 - 20+j5 ohm`, in which the brackets that the parser has put around both parts make a difference.
fn pair_before_unit(node: &Node, found: &mut Ambiguities) {
    let [.., Expr { kind: Kind::Chain(_, links), .. }, measure, pair, _] = node.path else { return };
    let is_added = matches!((&measure.kind, &pair.kind), (Kind::Phrase(_), Kind::Group(_)))
        && !node.text(pair.span).starts_with('(');
    let matters = |link: &Link| match link.operator {
        Operator::Subtract => link.operand.span == measure.span,
        operator => matches!(operator, Operator::Multiply | Operator::Divide),
    };
    if is_added && links.iter().take(8).any(matters) {
        let remark = format!("`{}` is one value here, with both its parts", node.quote(measure.span));
        found.add(node, Treatment::Note, measure.span).grouped_by("one value").saying(remark);
    }
}

/// `3+4i * 2`, whose spaces say that both parts are multiplied.
fn pair_in_product(node: &Node, found: &mut Ambiguities) {
    let Some(Kind::Chain(first, links)) = sum_above(node).map(|sum| &sum.kind) else { return };
    let at = links.partition_point(|link| link.operand.span.end() <= node.expr.span.start());
    let (left, Some(right)) = (at.checked_sub(1).map_or(&**first, |at| &links[at].operand), links.get(at)) else {
        return;
    };
    let (real, span) = (last_operand(left), last_operand(left).span.to(node.expr.span));
    let is_spaced_product =
        |text: &str| text.starts_with(' ') && text.trim_start().starts_with(|c| c == '*' || SLASHES.contains(&c));
    let before = String::from_iter(node.before(span).chars().rev());
    if std::ptr::eq(first_operand(&right.operand), node.expr)
        && matches!(real.kind, Kind::Number)
        && node.is_tight(between(real, node.expr))
        && (is_spaced_product(&before) || is_spaced_product(node.after(span)))
    {
        let remark = format!("the parts of `{}` are two terms here", node.quote(span));
        found
            .add(node, Treatment::Note, span)
            .also_fallback()
            .grouped_by("terms")
            .saying(remark)
            .or(node.bracket(span));
    }
}

/// `230<60°`, on a keyboard without `∠`.
fn less_as_angle(node: &Node, found: &mut Ambiguities) {
    for above in node.path {
        if let Kind::Chain(left, links) = &above.kind
            && let [link] = &links[..]
            && link.operator == Operator::Compare(Comparison::Less)
            && left.is_measurement()
            && measure(left)
                .is_none_or(|(_, unit)| node.unit(&unit[0].expr).is_some_and(|own| !own.dimension().is("angle")))
        {
            let gap = between(left, &link.operand);
            found
                .add(node, Treatment::Note, gap)
                .also_fallback()
                .saying("`<` compares")
                .or(node.operate(gap, Operator::Angle));
        }
    }
}

fn magnitude_and_angle(phasor: &Expr) -> Option<[&Expr; 2]> {
    let Kind::Chain(first, links) = &phasor.kind else { return None };
    phasor.is_phasor().then(|| [&**first, &links[0].operand])
}

/// In `400 V/sqrt(3) ∠ 30°` the quotient is the magnitude, and in `1∠360°/3` it may be the angle.
fn beside_phasor(node: &Node, operation: Operation, found: &mut Ambiguities) {
    match (magnitude_and_angle(operation.left), magnitude_and_angle(operation.right)) {
        (None, Some([below, angle])) if operation.operator == Operator::Divide => {
            let span = Span::new(node.expr.span.start(), below.span.end());
            let is_root = ["sqrt", "√"].iter().any(|root| node.text(below.span).starts_with(root));
            let is_spaced_so = node.is_tight(operation.gap) && !node.is_tight(between(below, angle));
            let treatment = if is_root || is_spaced_so { Treatment::Replace } else { Treatment::Note };
            let remark = format!("the angle is that of `{}`, which divides", node.quote(below.span));
            found.add(node, treatment, span).saying(remark).or(node.bracket(span));
        }
        (Some([_, angle]), None) if node.is_tight(operation.gap) && matches!(operation.right.kind, Kind::Number) => {
            let (span, remark) =
                (angle.span.to(operation.right.span), format!("the angle is only `{}`", node.quote(angle.span)));
            found.add(node, Treatment::Note, span).saying(remark).or(node.bracket(span));
        }
        _ => {}
    }
}
