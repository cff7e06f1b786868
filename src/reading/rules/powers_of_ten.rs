//! Rules on powers of ten that were written in an unusual way, or that lost their superscript when they were pasted.

use crate::catalog::readings;
use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::edits::NEGATIVE_POWER;
use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{
    base_of, between, first_leaf, first_operand, last_leaf, last_operand, link_from, measure,
};
use crate::reading::survey::Ambiguities;
use crate::syntax::{Expr, Kind, Names, Operator, Piece, is_decimal, is_space};

/// The signs for times that people put between a number and its power of ten, and nowhere else.
const CROSSES: [char; 3] = ['x', 'X', '×'];

fn is_cross(node: &Node, gap: Span) -> bool {
    matches!(node.text(gap).trim(), "x" | "X" | "×")
}

/// Returns the exponent of `10^-3` or `10³`, if `expr` is such a power with a whole one.
pub(super) fn exponent_of_ten(node: &Node, expr: &Expr) -> Option<String> {
    let Kind::Power(pair) = &expr.kind else { return None };
    let [base, exponent] = &**pair;
    if node.whole(base) != Some(10) {
        return None;
    }
    match &exponent.kind {
        Kind::Exponent { numerator, denominator: 1 } => Some(numerator.to_string()),
        Kind::Negative(inner) => node.whole(inner).map(|size| format!("-{size}")),
        _ => node.whole(exponent).map(|size| size.to_string()),
    }
}

pub const TIMES_TEN: Rule = Rule {
    name: "times-ten",
    reason: "With `*`, a number and its power of ten are separate factors, so a \
             `/` before them divides only by the number.",
    example: "6 m / 3 * 10^8",
    finder: Finder::Tree(&[NodeKind::Product], times_ten),
};

fn times_ten(node: &Node, found: &mut Ambiguities) {
    for product in node.operations_with(Operator::Multiply) {
        // After a slash the grouping matters, as in `6 m / 3 * 10^8`. A cross always joins the two.
        let has_cross = is_cross(node, product.gap);
        if !has_cross && product.before != Some(Operator::Divide) {
            continue;
        }
        let number = last_operand(product.left);
        let power = first_leaf(product.right);
        let Some(exponent) = exponent_of_ten(node, power) else { continue };
        if product.left.operator().is_some() || node.decimal(number).is_none() {
            continue;
        }
        let span = number.span.to(power.span);
        let one_number = node.replace(span, [Piece::Number(format!("{}e{exponent}", node.digits(number)))]);
        if has_cross {
            found.add(node, Treatment::Replace, span).or(one_number);
        } else {
            let remark =
                format!("only `{}` divides, and `{}` then multiplies", node.quote(number.span), node.quote(power.span));
            found.add(node, Treatment::Note, span).saying(remark).or(one_number);
        }
    }
}

pub const LOST_CARET: Rule = Rule {
    name: "lost-caret",
    reason: "Pasted text often loses the `^` of a power of ten.",
    example: "1.6 x 10-19 C",
    finder: Finder::Tree(&[NodeKind::Sum], lost_caret),
};

fn lost_caret(node: &Node, found: &mut Ambiguities) {
    for minus in node.operations_with(Operator::Subtract) {
        let ten = last_leaf(minus.left);
        let exponent = first_leaf(minus.right);
        let before = node.before(ten.span).trim_end();
        let follows_cross = before.ends_with(CROSSES);
        let follows_times = follows_cross || before.ends_with(['*', '·']);
        if !follows_times || node.text(minus.gap).ends_with(is_space) {
            continue;
        }
        if node.whole(ten) != Some(10) || node.whole(exponent).is_none_or(|size| size > 99) {
            continue;
        }
        let span = ten.span.to(exponent.span);
        let power = node.replace(minus.gap, NEGATIVE_POWER).meaning("a power of ten");
        if follows_cross {
            found.add(node, Treatment::Replace, span).guess().with_note().or(power);
        } else if measure(first_operand(minus.right)).is_some() {
            // A script may well mean `2*10-3`, but hardly with a unit after it.
            found.add(node, Treatment::Note, span).saying(format!("`{}` is a subtraction", node.quote(span))).or(power);
        }
    }
}

pub const LOST_SUPERSCRIPT: Rule = Rule {
    name: "lost-superscript",
    reason: "Pasted text loses its superscripts.",
    example: "6 × 106 kg",
    finder: Finder::Tree(&[NodeKind::Product], lost_superscript),
};

fn lost_superscript(node: &Node, found: &mut Ambiguities) {
    for product in node.operations().filter(|operation| is_cross(node, operation.gap)) {
        let power = first_leaf(product.right);
        let Some(whole) = node.whole(power) else { continue };
        // 1024 is left out, since it is mostly meant as it stands.
        let exponent = match whole {
            102..=109 => whole - 100,
            1010..=1023 | 1025..=1040 => whole - 1000,
            _ => continue,
        };
        let follows_mantissa = node.decimal(last_operand(product.left)).is_some_and(|size| size < 10.0);
        if follows_mantissa {
            let remark = format!("`{whole}` is a plain number here, not 10^{exponent}");
            found
                .add(node, Treatment::Note, power.span)
                .saying(remark)
                .or(node.rename(power.span, format!("10^{exponent}")));
        }
    }
}

pub const DETACHED_EXPONENT: Rule = Rule {
    name: "detached-exponent",
    reason: "After a space, `e` is Euler's number, and not the start of an exponent.",
    example: "1.5 e-3 M",
    finder: Finder::Tree(&[NodeKind::Name], detached_exponent),
};

fn detached_exponent(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    let is_all_digits = |digits: &&str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let Some(digits) = name.strip_prefix(['e', 'E']).filter(is_all_digits) else { return };
    let Some(number) = node.amount().filter(|number| node.decimal(number).is_some()) else { return };
    if node.is_variable(name) || node.names().is_unit(name) || !node.names().is_built_in(name) {
        return;
    }
    // `e3` is one name, while `e-3` is parsed as a subtraction.
    let end = if digits.is_empty() { signed_exponent(node, number) } else { Some(node.expr) };
    let Some(end) = end else { return };
    let span = number.span.to(end.span);
    let joined = node.replace(span, [Piece::Number(node.text(span).replace(' ', ""))]).meaning("one number");
    let remark = format!("a space cuts `{}` off from its exponent", node.quote(number.span));
    found.add(node, Treatment::Refuse, span).saying(remark).or(joined);
}

/// Returns the `3` of `1.5 e-3` or of `1.5e -3`, given the `e` and the `number` before it.
fn signed_exponent<'a>(node: &Node<'a>, number: &Expr) -> Option<&'a Expr> {
    let phrase_end = node.parent()?.span.end();
    let chains = node.ancestors().take(4).filter_map(Expr::as_chain);
    let next = chains.filter_map(|(_, links)| link_from(links, phrase_end)).next()?;
    if !matches!(next.operator, Operator::Add | Operator::Subtract) {
        return None;
    }
    let exponent = base_of(first_leaf(&next.operand));
    let gap = node.text(between(node.expr, exponent));
    let sign = if number.span.touches(node.span()) { gap.trim_start() } else { gap };
    (sign.chars().count() == 1 && node.whole(exponent).is_some()).then_some(exponent)
}

/// The `*9` of `10*9/L`, with which laboratories write a power.
#[derive(Clone, Copy)]
pub(super) struct StarredExponent<'a> {
    pub star: Span,
    exponent: &'a Expr,
}

impl<'a> StarredExponent<'a> {
    /// Finds the starred exponent that follows `node` with no space.
    pub(super) fn after(node: &Node<'a>) -> Option<Self> {
        if node.after(node.span()) != "*" {
            return None;
        }
        let (_, links) = node.ancestors().take(2).find_map(Expr::as_chain)?;
        let exponent = first_leaf(&link_from(links, node.span().end())?.operand);
        exponent.is_number().then(|| Self { star: between(node.expr, exponent), exponent })
    }

    fn following(self, node: &Node<'a>) -> &'a str {
        node.after(self.exponent.span).trim_start()
    }

    /// Tells whether it is a whole number with a slash after it, as in a count for each litre.
    pub(super) fn is_before_slash(self, node: &Node<'a>) -> bool {
        self.following(node).starts_with(SLASHES) && node.whole(self.exponent).is_some()
    }

    /// Decides how sure it is that this is an exponent, if `node` is the number 10.
    fn treatment(self, node: &Node<'a>) -> Option<Treatment> {
        // Nobody means a product in `-> 10*9/L` or in `7.5 10*9/L`.
        if (node.is_unit_text || node.amount().is_some()) && self.is_before_slash(node) {
            return Some(Treatment::Replace);
        }
        // In `nmol/min/10*6 cells`, the slash before it and the counted thing after it show that it is a power.
        let following = self.following(node);
        let next_word = following.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let is_below_unit = node.unit_above().is_some_and(|unit| !unit.is_empty() && !node.is_variable(unit));
        if is_below_unit && !next_word.is_empty() {
            return Some(if readings::is_counted_thing(next_word) { Treatment::Replace } else { Treatment::Note });
        }
        let is_per_unit = following.strip_prefix(SLASHES).is_some_and(|below| below.starts_with(char::is_alphabetic));
        (is_per_unit && matches!(node.whole(self.exponent), Some(3 | 6 | 9 | 12))).then_some(Treatment::Note)
    }
}

pub const COUNTED_POWER: Rule = Rule {
    name: "counted-power",
    reason: "In a unit, laboratories write a power of ten as `10*9` or `10E9`.",
    example: "7500 /uL -> 10*9/L",
    finder: Finder::Tree(&[NodeKind::Number], counted_power),
};

fn counted_power(node: &Node, found: &mut Ambiguities) {
    exponent_after_e(node, found);
    let Some(starred) = StarredExponent::after(node) else { return };
    let Some(treatment) = starred.treatment(node) else { return };
    if node.digits(node.expr) == "10" && node.whole(starred.exponent).is_some() {
        let span = node.span().to(starred.exponent.span);
        let remark = format!("`{}` is a product here", node.quote(span));
        let ambiguity = found.add(node, treatment, span).grouped_by(node.digits(starred.exponent));
        ambiguity.saying(remark).or(node.replace(starred.star, [Piece::Caret]));
    }
}

/// Reads the unit `10E9/L` as 10⁹ for each litre. As a number, `10E9` would be ten times that.
fn exponent_after_e(node: &Node, found: &mut Ambiguities) {
    if !node.is_unit_text {
        return;
    }
    let Some(exponent) = exponent_in_ten_e(node.digits(node.expr)) else { return };
    if is_decimal(exponent) && node.following().starts_with(SLASHES) {
        let power = node.rename(node.span(), format!("10^{exponent}"));
        found.add(node, Treatment::Replace, node.span()).grouped_by(exponent).with_note().or(power);
    }
}

/// Returns the `9` of `10E9`.
pub(super) fn exponent_in_ten_e(text: &str) -> Option<&str> {
    text.strip_prefix("10")?.strip_prefix(['e', 'E'])
}
