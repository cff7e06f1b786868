//! The rule on complex values, which have three kinds of other reading.
//!
//! The letter may be something else: `j` is also a joule, and `i` a current. It may be unclear how far a value reaches, as
//! in `3+4i * 2`. And an operator beside `∠` may belong to the magnitude or to the angle.

use crate::error::Span;
use crate::number::Comparison;
use crate::reading::context::LONGEST_SEARCHED;
use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, between, first_operand, last_operand, measure};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, NoteCondition, Treatment};
use crate::syntax::{Expr, Kind, Link, Names, Operator, Piece};
use crate::unit::Unit;

pub const COMPLEX_VALUE: Rule = Rule {
    name: "complex-value",
    reason: "`j` is also written for the joule, `i` for a current, and `1/2i` for half of `i`.",
    example: "5j -> cal",
    finder: Finder::Tree(&[NodeKind::Imaginary, NodeKind::Name, NodeKind::Product], complex_value),
};

fn complex_value(node: &Node, found: &mut Ambiguities) {
    match &node.expr.kind {
        Kind::Imaginary(number) => {
            // After `@`, a number is imaginary beyond doubt.
            let typed = node.text(node.span());
            if typed.ends_with('j') && !typed.starts_with('@') {
                joule(node, found);
            }
            whole_operand(node, number.as_deref(), found);
            parts_beside_product(node, found);
            parts_before_unit(node, found);
            like_a_variable(node, found);
        }
        Kind::Chain(..) => node.operations().for_each(|operation| beside_phasor(node, operation, found)),
        _ => match node.name() {
            "j" if node.is_imaginary_unit(node.expr) => joule(node, found),
            "i" | "j" => hidden_by_variable(node, found),
            "J" => capital_letter(node, found),
            "°" | "deg" => less_as_angle(node, found),
            _ => {}
        },
    }
}

/// Puts `rest` in the place of this imaginary value's letter, and keeps its number.
fn with_letter_replaced(node: &Node, rest: &[Piece]) -> Alternative {
    let mut pieces = Vec::new();
    if let Kind::Imaginary(Some(number)) = &node.expr.kind {
        pieces.extend([node.number_piece(number), Piece::Space]);
    }
    pieces.extend_from_slice(rest);
    node.replace(node.span(), pieces)
}

fn nearest_sum<'a>(node: &Node<'a>) -> Option<&'a Expr> {
    node.ancestors().find(|above| above.is_sum())
}

/// Tells whether this node is in a sum that has a real term too, as the `4j` of `3 + 4j` is.
fn is_beside_real_term(node: &Node) -> bool {
    let Some(sum) = nearest_sum(node) else { return false };
    // Each term would look at all the others, which takes too long in a huge sum.
    if sum.span.range().len() > LONGEST_SEARCHED {
        return true;
    }
    let mut has_real_term = false;
    sum.for_each_child(|term| has_real_term |= !matches!(term.kind, Kind::Imaginary(_)));
    has_real_term && node.amount().is_none()
}

/// Offers the joule for the `j` of `5j`.
fn joule(node: &Node, found: &mut Ambiguities) {
    let span = node.span();
    let is_letter_alone = !matches!(node.expr.kind, Kind::Imaginary(Some(_))) && node.text(span) == "j";
    if is_letter_alone && node.before(span).ends_with('+') && node.after(span) == "-" {
        let remark = "the sign of an imaginary part goes before the `j`, as in `50-j25`";
        found.add(node, Treatment::Refuse, span).saying(remark);
        return;
    }
    let has_real_term = is_beside_real_term(node);
    let looks_complex = has_real_term || node.input_has_unit(&["Hz", "Ω", "rad"]) || node.context.outer_unit.is_some();
    let is_surely_imaginary = looks_complex && !node.input_has_unit(&["J", "cal", "eV", "Wh"]);
    if !node.context.has_failed && (is_surely_imaginary || found.would_repeat_note(node)) {
        return;
    }
    let ambiguity = found.add(node, Treatment::Note, span).grouped_by("j").saying("`j` is the imaginary unit here");
    ambiguity.note_when(NoteCondition::IfAlternativeIsNamed);
    ambiguity.or(with_letter_replaced(node, &[Piece::Name("J".to_owned())]));
    if !(is_surely_imaginary && has_real_term) {
        ambiguity.also_fallback();
    }
}

/// Offers the imaginary unit for the `J` of `3+4J`, which Python accepts.
fn capital_letter(node: &Node, found: &mut Ambiguities) {
    let Some(number) = node.touching_amount() else { return };
    let follows_bare_number = matches!(node.before(number.span).trim(), "+" | "-");
    if follows_bare_number && nearest_sum(node).is_some() {
        let span = number.span.to(node.span());
        let imaginary = node.replace(span, [Piece::Imaginary(node.digits(number).to_owned())]);
        found
            .add(node, Treatment::Note, span)
            .also_fallback()
            .grouped_by("J")
            .saying("`J` is the joule here")
            .or(imaginary);
    }
}

/// Notes the `4i` of `3 + 4i` if the user has a variable `i`, which wins.
fn hidden_by_variable(node: &Node, found: &mut Ambiguities) {
    let letter = node.name();
    let Some(number) = node.touching_amount() else { return };
    if node.names().is_variable(letter) && !node.is_parameter(letter) {
        let number = node.quote(number.span);
        let remark = format!("`{letter}` is your variable here; the imaginary number is `@{number}{letter}`");
        found.add(node, Treatment::Note, node.span()).grouped_by("variable").saying(remark);
    }
}

/// Notes `j2` beside a variable `j1`. It is an imaginary number, and was probably meant as another variable.
fn like_a_variable(node: &Node, found: &mut Ambiguities) {
    let is_indexed = |name: &str| name.strip_prefix('j').is_some_and(|index| index.parse::<u8>().is_ok());
    if node.context.any_name(is_indexed) && is_indexed(node.text(node.span())) {
        let remark = format!("there is no variable `{}`, so it is an imaginary number", node.quote(node.span()));
        found.add(node, Treatment::Note, node.span()).grouped_by("indexed").saying(remark);
    }
}

/// Notes `sqrt(3)/2i`, `1/sqrt(2)i` and `2i^2`. Programs take the `i` with its `number`, and textbooks apart from it.
fn whole_operand(node: &Node, number: Option<&Expr>, found: &mut Ambiguities) {
    let operand = match (number, node.in_phrase()) {
        (Some(number), _) if node.whole(number) != Some(1) && node.text(node.span()).ends_with(['i', 'j']) => {
            node.span()
        }
        (None, Some((factors, 1))) if factors[0].expr.span.touches(node.span()) => factors[0].expr.span.to(node.span()),
        _ => return,
    };
    let is_base =
        node.parent().is_some_and(|parent| matches!(&parent.kind, Kind::Power(pair) if pair[0].span == operand));
    let is_divisor = node.before(operand).ends_with(SLASHES);
    if !is_base && !is_divisor {
        return;
    }
    let Some(letter) = ["i", "j"].into_iter().find(|letter| !node.is_variable(letter)) else { return };
    let times_letter = [Piece::Operator(Operator::Multiply), Piece::Space, Piece::Name(letter.to_owned())];
    let remark = format!("`{}` is one number here", node.quote(operand));
    let ambiguity = found.add(node, Treatment::Note, node.span()).grouped_by("one number");
    ambiguity.saying(remark).or(with_letter_replaced(node, &times_letter));
}

/// Notes `100 - 20+j5 ohm`. The parser has put brackets around `20+j5`, so the minus applies to both parts.
fn parts_before_unit(node: &Node, found: &mut Ambiguities) {
    const MOST_LINKS: usize = 8;
    let [.., chain, value, brackets, _sum] = node.path else { return };
    let Some((_, links)) = chain.as_chain() else { return };
    let is_value_in_brackets = matches!((&value.kind, &brackets.kind), (Kind::Phrase(_), Kind::Group(_)));
    if !is_value_in_brackets || node.text(brackets.span).starts_with('(') {
        return;
    }
    let makes_difference = |link: &Link| match link.operator {
        Operator::Subtract => link.operand.span == value.span,
        operator => matches!(operator, Operator::Multiply | Operator::Divide),
    };
    if links.iter().take(MOST_LINKS).any(makes_difference) {
        let remark = format!("`{}` is one value here, with both its parts", node.quote(value.span));
        found.add(node, Treatment::Note, value.span).grouped_by("one value").saying(remark);
    }
}

/// Notes `3+4i * 2`. Only the `4i` is multiplied, though the spaces say that both parts are.
fn parts_beside_product(node: &Node, found: &mut Ambiguities) {
    let Some((first, links)) = nearest_sum(node).and_then(Expr::as_chain) else { return };
    let index = links.partition_point(|link| link.operand.span.end() <= node.span().start());
    let Some(term) = links.get(index) else { return };
    let real = last_operand(index.checked_sub(1).map_or(first, |previous| &links[previous].operand));
    let starts_term = std::ptr::eq(first_operand(&term.operand), node.expr);
    if !starts_term || !real.is_number() || !node.is_tight(between(real, node.expr)) {
        return;
    }
    let span = real.span.to(node.span());
    let is_product_sign = |c: char| c == '*' || SLASHES.contains(&c);
    let follows_product =
        node.before(span).strip_suffix(' ').is_some_and(|text| text.trim_end().ends_with(is_product_sign));
    let leads_product =
        node.after(span).strip_prefix(' ').is_some_and(|text| text.trim_start().starts_with(is_product_sign));
    if follows_product || leads_product {
        let remark = format!("the parts of `{}` are two terms here", node.quote(span));
        found
            .add(node, Treatment::Note, span)
            .also_fallback()
            .grouped_by("terms")
            .saying(remark)
            .or(node.bracket(span));
    }
}

/// Offers `∠` for the `<` of `230<60°`, since keyboards lack that sign.
fn less_as_angle(node: &Node, found: &mut Ambiguities) {
    for above in node.path {
        let Some((left, [link])) = above.as_chain() else { continue };
        if link.operator != Operator::Compare(Comparison::Less) || !left.is_measurement() {
            continue;
        }
        // `30° < 60°` compares two angles, so the left side must be something else.
        let is_no_angle = |unit: Unit| !unit.dimension().is("angle");
        if measure(left).is_none_or(|(_, units)| node.unit(&units[0].expr).is_some_and(is_no_angle)) {
            let gap = between(left, &link.operand);
            let phasor = node.operate(gap, Operator::Angle);
            found.add(node, Treatment::Note, gap).also_fallback().saying("`<` compares").or(phasor);
        }
    }
}

fn magnitude_and_angle(phasor: &Expr) -> Option<[&Expr; 2]> {
    let (magnitude, links) = phasor.as_chain().filter(|_| phasor.is_phasor())?;
    Some([magnitude, &links[0].operand])
}

/// `∠` binds tighter than `/`. But in `400 V/sqrt(3) ∠ 30°` the quotient is the magnitude, and in `1∠360°/3` it may be
/// the angle.
fn beside_phasor(node: &Node, operation: Operation, found: &mut Ambiguities) {
    match (magnitude_and_angle(operation.left), magnitude_and_angle(operation.right)) {
        (None, Some([divisor, angle])) if operation.operator == Operator::Divide => {
            let span = Span::new(node.span().start(), divisor.span.end());
            let is_root = ["sqrt", "√"].iter().any(|root| node.text(divisor.span).starts_with(root));
            let is_shown_by_spacing = node.is_tight(operation.gap) && !node.is_tight(between(divisor, angle));
            let treatment = if is_root || is_shown_by_spacing { Treatment::Replace } else { Treatment::Note };
            let remark = format!("the angle belongs to the divisor `{}`", node.quote(divisor.span));
            found.add(node, treatment, span).saying(remark).or(node.bracket(span));
        }
        (Some([_, angle]), None) if node.is_tight(operation.gap) && operation.right.is_number() => {
            let span = angle.span.to(operation.right.span);
            let remark = format!("the angle is only `{}`", node.quote(angle.span));
            found.add(node, Treatment::Note, span).saying(remark).or(node.bracket(span));
        }
        _ => {}
    }
}
