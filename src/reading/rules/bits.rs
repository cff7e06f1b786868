//! What programmers mean by `|`, `^` and a leading zero.

use crate::number::BitOperation;
use crate::reading::Treatment;
use crate::reading::node::{Ambiguities, Node, between};
use crate::reading::survey::LONGEST_SEARCHED;
use crate::syntax::{Expr, Goal, Kind, NamedTarget, Operator, Piece, has_radix};

pub fn bits(node: &Node, found: &mut Ambiguities) {
    match &node.expr.kind {
        Kind::UnitName => {}
        Kind::Chain(..) if works_on_bits(node.expr) => leading_zeros(node, found),
        _ if node.is_unit_text || node.in_phrase().is_some() => {}
        Kind::Fraction { whole: None, ratio } => bar_as_or(node, ratio, found),
        Kind::Number | Kind::Name if let Some(Kind::Power(pair)) = node.parent().map(|parent| &parent.kind) => {
            caret_as_xor(node, pair, found)
        }
        _ => {}
    }
}

/// `010 + (x & y)`. It starts from the operator, so that input without bits needs no look at its digits.
fn leading_zeros(node: &Node, found: &mut Ambiguities) {
    let whole = node.path.first().unwrap_or(&node.expr);
    if whole.span.range().len() > LONGEST_SEARCHED || node.names().told.has_told("bits zero") {
        return;
    }
    whole.walk(&mut |number| {
        if !node.is_decimal(number) {
            return;
        }
        let digits = node.digits(number);
        if digits.len() > 1 && digits.starts_with('0') && !digits.contains('.') {
            let remark = format!("`{digits}` is a decimal number; octal starts with `0o`, and binary with `0b`");
            found.add(node, Treatment::Note, number.span).grouped_by("zero").saying(remark);
        }
    });
}

/// Whether `expr` has an operator on bits, or converts to another base.
fn works_on_bits(expr: &Expr) -> bool {
    use NamedTarget::{Binary, Hexadecimal, Octal};
    let Kind::Chain(_, links) = &expr.kind else { return false };
    links.iter().any(|link| match &link.operand.kind {
        Kind::Target(target) => matches!(target.goal, Goal::Named(Binary | Hexadecimal | Octal)),
        _ => matches!(link.operator, Operator::Bits(_)),
    })
}

fn is_about_bits(node: &Node) -> bool {
    node.setting.any_node(|_, expr| works_on_bits(expr))
}

/// `0xF0|0x0F`, `12 | 3` and `1<<3|1<<5`. Before a unit it stays the fraction of GNU units.
fn bar_as_or(node: &Node, ratio: &[Expr; 2], found: &mut Ambiguities) {
    let gap = between(&ratio[0], &ratio[1]);
    let (above, below) = (|| node.whole(&ratio[0]), || node.whole(&ratio[1]));
    let treatment = match () {
        () if node.text(gap).trim() != "|" => return,
        () if ratio.iter().any(|number| has_radix(node.digits(number))) || is_about_bits(node) => Treatment::Replace,
        () if above().is_none() || below().is_none() => return,
        () if node.is_tight(gap) && above() > below() => Treatment::Note,
        () if node.is_tight(gap) => return,
        () => Treatment::Replace,
    };
    let alternative = node.operate(gap, Operator::Bits(BitOperation::Or)).meaning("their bits joined; `/` divides");
    let ambiguity = found.add(node, treatment, node.expr.span).or(alternative);
    if !ratio.iter().any(|number| has_radix(node.digits(number))) && !is_about_bits(node) {
        ambiguity.saying(format!("`{}` is a fraction here", node.quote(node.expr.span)));
    }
}

/// `0xFF ^ 0x0F` and `(crc ^ b) & 0xFF`.
fn caret_as_xor(node: &Node, pair: &[Expr; 2], found: &mut Ambiguities) {
    let gap = between(&pair[0], &pair[1]);
    let is_on_bits = || {
        node.unusual_digits(node.expr).is_some_and(has_radix)
            || is_about_bits(node) && !matches!(node.whole(&pair[0]), Some(2 | 10 | 16))
    };
    if pair[0].span.end() <= pair[1].span.start() && node.text(gap).trim() == "^" && is_on_bits() {
        let alternative = node.replace(gap, [Piece::Space, Piece::Name("xor".to_owned()), Piece::Space]);
        found.add(node, Treatment::Note, gap).saying("`^` is a power").or(alternative);
    }
}
