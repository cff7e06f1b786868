//! Rules on exponents of units that are written without a caret: `km s −1`, `[c]-2` and `mol0`.

use crate::reading::edits::NEGATIVE_POWER;
use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, base_of, factors_of, first_leaf, first_operand, last_leaf, measure};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Treatment};
use crate::syntax::{Expr, Kind, Names, Operator, Piece, is_space};

pub const SIGN_AS_EXPONENT: Rule = Rule {
    name: "sign-as-exponent",
    reason: "Pasted units lose their superscripts. After one unit, an ASCII hyphen stays a subtraction.",
    example: "56 km s −1",
    finder: Finder::Tree(&[NodeKind::Sum], sign_as_exponent),
};

fn sign_as_exponent(node: &Node, found: &mut Ambiguities) {
    for minus in node.operations_with(Operator::Subtract) {
        let Some(dash) = Dash::of(node, minus) else { continue };
        let treatment = if dash.follows_unit() {
            dash.treatment_after_unit()
        } else if dash.inverts_measurement() {
            Some(Treatment::Replace)
        } else {
            dash.treatment_after_ten()
        };
        let Some(treatment) = treatment else { continue };
        let span = dash.base.span.to(dash.exponent.span);
        let ambiguity = found.add(node, treatment, span).guess_if_replaced().also_fallback().grouped();
        ambiguity.saying(format!("`{}` is a subtraction", node.quote(span))).or(dash.as_power());
    }
}

/// A minus that may be the sign of an exponent whose superscript was lost in pasting.
struct Dash<'a> {
    node: &'a Node<'a>,
    minus: Operation<'a>,
    base: &'a Expr,
    exponent: &'a Expr,
    /// This is true if a unit follows the exponent, as `cm` does in `M-1cm-1`.
    is_before_unit: bool,
    /// This is true if it is the minus of a typesetter, `−`, which people do not type.
    is_typeset: bool,
    has_space_before: bool,
}

impl<'a> Dash<'a> {
    fn of(node: &'a Node<'a>, minus: Operation<'a>) -> Option<Self> {
        let gap = node.text(minus.gap);
        let is_typeset = !gap.contains('-');
        let has_space_before = gap.starts_with(is_space);
        // Only pasting gives `s− 1`. Any other minus with a space after it subtracts.
        if gap.ends_with(is_space) && (has_space_before || !is_typeset) {
            return None;
        }
        let right = first_operand(minus.right);
        let is_before_unit = factors_of(right).len() > 1;
        Some(Self {
            node,
            minus,
            base: last_leaf(minus.left),
            exponent: first_leaf(right),
            is_before_unit,
            is_typeset,
            has_space_before,
        })
    }

    fn follows_unit(&self) -> bool {
        let is_unit = matches!(self.base.kind, Kind::UnitName | Kind::Group(_)) && self.base.is_unit_text();
        is_unit && self.node.name_of(self.base) != "%"
    }

    fn treatment_after_unit(&self) -> Option<Treatment> {
        let node = self.node;
        if !matches!(node.whole(self.exponent), Some(1..5)) {
            return None;
        }
        // A unit follows the number in `5 m −2 cm`, so that is a subtraction unless it fails.
        if self.is_before_unit && !node.is_unit_text {
            return Some(Treatment::Fallback);
        }
        let is_sure = self.is_typeset || node.is_unit_text || self.follows_units_side_by_side();
        Some(if is_sure { Treatment::Replace } else { Treatment::Note })
    }

    /// Tells whether several units stand before it with no slash or star, as they do in text that uses exponents:
    /// `km s -1`.
    fn follows_units_side_by_side(&self) -> bool {
        let left = self.minus.left;
        let has_several_units = factors_of(left).len() > 2 || left.operator().is_some();
        let units = factors_of(left).get(1).map_or(left.span, |unit| unit.expr.span.to(left.span));
        has_several_units && !self.node.text(units).contains(|c| c == '*' || SLASHES.contains(&c))
    }

    /// Tells whether the exponent inverts a measurement in brackets, as in `mg (100 g)−1`.
    fn inverts_measurement(&self) -> bool {
        let is_pasted = self.is_typeset && !self.has_space_before;
        let is_bracketed_measurement = matches!(&self.base.kind, Kind::Group(inner) if measure(inner).is_some());
        let is_later_factor = !factors_of(self.minus.left).is_empty();
        is_pasted && is_bracketed_measurement && is_later_factor && self.node.whole(self.exponent) == Some(1)
    }

    /// Decides what to do if the minus follows the number 10, as in `10 −7 m`, where it may start an exponent.
    fn treatment_after_ten(&self) -> Option<Treatment> {
        let is_whole_operand = std::ptr::eq(base_of(self.base), self.minus.left);
        if !self.has_space_before || !is_whole_operand || self.node.whole(self.base) != Some(10) {
            return None;
        }
        match self.node.whole(self.exponent) {
            Some(1..40) if self.is_typeset => Some(Treatment::Replace),
            Some(1..40) if self.is_before_unit => Some(Treatment::Note),
            _ => None,
        }
    }

    fn as_power(&self) -> Alternative {
        let power = self.node.replace(self.minus.gap, NEGATIVE_POWER);
        if self.is_before_unit { power.and(self.node.insert(self.exponent.span.end(), [Piece::Space])) } else { power }
    }
}

pub const POWER_OF_CONSTANT: Rule = Rule {
    name: "power-of-constant",
    reason: "A constant with a unit takes an exponent as a unit does.",
    example: "1 eV*[c]-2 -> kg",
    finder: Finder::Tree(&[NodeKind::Sum], power_of_constant),
};

fn power_of_constant(node: &Node, found: &mut Ambiguities) {
    for hyphen in node.operations().filter(|operation| node.is_hyphen(*operation)) {
        let constant = last_leaf(hyphen.left);
        let exponent = first_operand(hyphen.right);
        // The parser takes `[c]` for an array.
        if !matches!(constant.kind, Kind::Array(_)) || node.whole(exponent).is_none() {
            continue;
        }
        if node.names().is_dimensional_constant(node.digits(constant)) {
            found
                .add(node, Treatment::Replace, constant.span.to(exponent.span))
                .or(node.replace(hyphen.gap, NEGATIVE_POWER));
        }
    }
}

pub const ZERO_EXPONENT: Rule = Rule {
    name: "zero-exponent",
    reason: "Some programs write `mol0` for `mol^0` in a product with dots. Elsewhere, a word such as `t0` is a name.",
    example: "1 m.s.mol0",
    finder: Finder::Tree(&[NodeKind::Name], zero_exponent),
};

fn zero_exponent(node: &Node, found: &mut Ambiguities) {
    let Some(stem) = node.name().strip_suffix('0') else { return };
    let span = node.span();
    let is_in_dotted_product = node.before(span).ends_with('.') || node.after(span).starts_with('.');
    let treatment = if is_in_dotted_product {
        Treatment::Replace
    } else if node.is_unit_text {
        Treatment::Fallback
    } else {
        return;
    };
    if node.is_unknown(node.expr) && stem.ends_with(char::is_alphabetic) && node.names().is_unit(stem) {
        found.add(node, treatment, span).or(node.rename(span, format!("{stem}^0")).keeping_label());
    }
}
