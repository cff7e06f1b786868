//! What programmers mean by `|`, `^` and a leading zero.

use crate::number::BitOperation;
use crate::reading::Stance;
use crate::reading::site::{Offers, Site, between};
use crate::reading::survey::LONGEST_SEARCHED;
use crate::syntax::{Expr, Goal, Kind, NamedTarget, Operator, Piece, has_radix};

pub fn bits(site: &Site, offers: &mut Offers) {
    match &site.expr.kind {
        Kind::UnitName => {}
        Kind::Chain(..) if works_on_bits(site.expr) => leading_zeros(site, offers),
        _ if site.is_unit_text || site.in_phrase().is_some() => {}
        Kind::Fraction { whole: None, ratio } => bar_as_or(site, ratio, offers),
        Kind::Number | Kind::Name if let Some(Kind::Power(pair)) = site.parent().map(|parent| &parent.kind) => {
            caret_as_xor(site, pair, offers)
        }
        _ => {}
    }
}

/// `010 + (x & y)`. It starts from the operator, so that input without bits needs no look at its digits.
fn leading_zeros(site: &Site, offers: &mut Offers) {
    let whole = site.path.first().unwrap_or(&site.expr);
    if whole.span.range().len() > LONGEST_SEARCHED || site.names().told.has_told("bits zero") {
        return;
    }
    whole.walk(&mut |number| {
        if !site.is_decimal(number) {
            return;
        }
        let digits = site.digits(number);
        if digits.len() > 1 && digits.starts_with('0') && !digits.contains('.') {
            let remark = format!("`{digits}` is a decimal number; octal starts with `0o`, and binary with `0b`");
            offers.add(site, Stance::Note, number.span).alike("zero").saying(remark);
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

fn is_about_bits(site: &Site) -> bool {
    site.setting.any_node(|_, expr| works_on_bits(expr))
}

/// `0xF0|0x0F`, `12 | 3` and `1<<3|1<<5`. Before a unit it stays the fraction of GNU units.
fn bar_as_or(site: &Site, ratio: &[Expr; 2], offers: &mut Offers) {
    let gap = between(&ratio[0], &ratio[1]);
    let (above, below) = (|| site.whole(&ratio[0]), || site.whole(&ratio[1]));
    let stance = match () {
        () if site.text(gap).trim() != "|" => return,
        () if ratio.iter().any(|number| has_radix(site.digits(number))) || is_about_bits(site) => Stance::Replace,
        () if above().is_none() || below().is_none() => return,
        () if site.is_tight(gap) && above() > below() => Stance::Note,
        () if site.is_tight(gap) => return,
        () => Stance::Replace,
    };
    let rival = site.operate(gap, Operator::Bits(BitOperation::Or)).meaning("their bits joined; `/` divides");
    let place = offers.add(site, stance, site.expr.span).or(rival);
    if !ratio.iter().any(|number| has_radix(site.digits(number))) && !is_about_bits(site) {
        place.saying(format!("`{}` is a fraction here", site.quote(site.expr.span)));
    }
}

/// `0xFF ^ 0x0F` and `(crc ^ b) & 0xFF`.
fn caret_as_xor(site: &Site, pair: &[Expr; 2], offers: &mut Offers) {
    let gap = between(&pair[0], &pair[1]);
    let is_on_bits = || {
        site.unusual_digits(site.expr).is_some_and(has_radix)
            || is_about_bits(site) && !matches!(site.whole(&pair[0]), Some(2 | 10 | 16))
    };
    if pair[0].span.end() <= pair[1].span.start() && site.text(gap).trim() == "^" && is_on_bits() {
        let rival = site.replace(gap, [Piece::Space, Piece::Name("xor".to_owned()), Piece::Space]);
        offers.add(site, Stance::Note, gap).saying("`^` is a power").or(rival);
    }
}
