//! What programmers mean by `|`, `^` and a leading zero.

use crate::number::BitOperation;
use crate::reading::Treatment;
use crate::reading::context::LONGEST_SEARCHED;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::between;
use crate::reading::survey::Ambiguities;
use crate::syntax::{Expr, Kind, Operator, Piece};
use crate::syntax::{Goal, NamedTarget, has_radix};

pub const BITS: Rule = Rule {
    name: "bits",
    reason: "Programmers write `|` and `^` for bitwise operations, and start an \
             octal number with 0. `1|2 inch` is a fraction.",
    example: "12 | 3",
    finder: Finder::Tree(&[NodeKind::Name, NodeKind::Number, NodeKind::Bits, NodeKind::Conversion], bits),
};

fn bits(node: &Node, found: &mut Ambiguities) {
    if works_on_bits(node.expr) {
        return leading_zeros(node, found);
    }
    let has_unit = node.is_unit_text || node.in_phrase().is_some();
    if has_unit {
        return;
    }
    match (&node.expr.kind, node.parent().map(|parent| &parent.kind)) {
        (Kind::Fraction { whole: None, ratio }, _) => bar_as_or(node, ratio, found),
        (Kind::Number | Kind::Name, Some(Kind::Power(pair))) => caret_as_xor(node, pair, found),
        _ => {}
    }
}

/// Tells whether `expr` has an operator on bits, or converts to another base.
fn works_on_bits(expr: &Expr) -> bool {
    use NamedTarget::{Binary, Hexadecimal, Octal};
    let Some((_, links)) = expr.as_chain() else { return false };
    links.iter().any(|link| match &link.operand.kind {
        Kind::Target(target) => matches!(target.goal, Goal::Named(Binary | Hexadecimal | Octal)),
        _ => matches!(link.operator, Operator::Bits(_)),
    })
}

fn input_works_on_bits(node: &Node) -> bool {
    node.context.any_expr(|_, expr| works_on_bits(expr))
}

/// Notes the `010` of `010 + (x & y)`, which C would read as octal. The search starts from the operator on bits, so that
/// the digits of other input need not be read.
fn leading_zeros(node: &Node, found: &mut Ambiguities) {
    let whole = node.path.first().unwrap_or(&node.expr);
    if whole.span.range().len() > LONGEST_SEARCHED || found.would_repeat_note_for("zero", node) {
        return;
    }
    whole.walk(&mut |number| {
        if !node.is_decimal(number) {
            return;
        }
        let digits = node.digits(number);
        let looks_octal = digits.len() > 1 && digits.starts_with('0') && !digits.contains('.');
        if looks_octal {
            let remark = format!("`{digits}` is a decimal number; octal starts with `0o`, and binary with `0b`");
            found.add(node, Treatment::Note, number.span).grouped_by("zero").saying(remark);
        }
    });
}

/// Reads the bar of `0xF0|0x0F` and `12 | 3` as a bitwise or. The parser has made a fraction of it, as in GNU units.
fn bar_as_or(node: &Node, [above, below]: &[Expr; 2], found: &mut Ambiguities) {
    let gap = between(above, below);
    if node.text(gap).trim() != "|" {
        return;
    }
    let joined = || {
        node.operate(gap, Operator::Bits(BitOperation::Or)).meaning("the bitwise or of the two; to divide, write `/`")
    };
    let has_other_base = has_radix(node.digits(above)) || has_radix(node.digits(below));
    if has_other_base || input_works_on_bits(node) {
        found.add(node, Treatment::Replace, node.span()).or(joined());
        return;
    }
    let Some((numerator, denominator)) = node.whole(above).zip(node.whole(below)) else { return };
    let treatment = if !node.is_tight(gap) {
        Treatment::Replace
    } else if numerator > denominator {
        Treatment::Note
    } else {
        // `1|2` is meant as a half, so it is left alone.
        return;
    };
    let remark = format!("`{}` is a fraction here", node.quote(node.span()));
    found.add(node, treatment, node.span()).saying(remark).or(joined());
}

/// Notes the caret of `0xFF ^ 0x0F` and `(crc ^ b) & 0xFF`, which is a power here and an exclusive or in C.
fn caret_as_xor(node: &Node, [base, exponent]: &[Expr; 2], found: &mut Ambiguities) {
    let gap = between(base, exponent);
    let is_caret = base.span.end() <= exponent.span.start() && node.text(gap).trim() == "^";
    if !is_caret {
        return;
    }
    let has_other_base = node.unusual_digits(node.expr).is_some_and(has_radix);
    // Even among bits, `2^8` is meant as a power.
    let has_usual_base = || matches!(node.whole(base), Some(2 | 10 | 16));
    if has_other_base || input_works_on_bits(node) && !has_usual_base() {
        let xor = node.replace(gap, [Piece::Space, Piece::Name("xor".to_owned()), Piece::Space]);
        found.add(node, Treatment::Note, gap).saying("`^` is a power").or(xor);
    }
}
