//! A substance that is named after a unit, and the search for the unit that measures it.
//!
//! That is not always the unit next to the substance. In `5 mg/L N` the milligrams are of nitrogen, while in
//! `2 mol/kg water` the kilograms are of water. So a [`Mention`] keeps both candidates, and chooses between them.

use super::names::{formula_at, is_part_after_hyphen, is_unit_of_variable, name_at};
use crate::catalog::{Chemical, element_name, is_formula, readings, spells_species};
use crate::error::Span;
use crate::reading::Alternative;
use crate::reading::node::{Node, SLASHES};
use crate::reading::shapes::{base_of, between, factors_of, first_operand};
use crate::syntax::{Expr, Factor, Join, Kind, Names, Piece};
use crate::unit::{Dimension, Exponent, Unit};

/// A formula or a name that follows a unit, such as the `N` of `5 mg/L as N`.
pub struct Mention<'a> {
    /// This is the first word of the substance.
    pub node: &'a Node<'a>,
    /// The span covers all the words of a name, and the `-N` of `NO3-N`.
    pub span: Span,
    /// This unit stands right before the substance, or before its `as` or `of`: the `L` of the example.
    pub nearest_unit: &'a Expr,
    /// This unit opens the unit text: the `mg` of the example.
    pub first_unit: &'a Expr,
    pub follows_as: bool,
    /// This is set for a name such as `glucose`, and not for a formula.
    pub is_name: bool,
}

/// Returns the unit that `expr` stands for, if it is one name or the cube of one. No other power can measure matter.
pub fn simple_unit(node: &Node, expr: &Expr) -> Option<Unit> {
    let unit = node.unit(base_of(expr))?;
    let Kind::Power(pair) = &expr.kind else { return Some(unit) };
    if !matches!(node.digits(&pair[1]), "3" | "³") {
        return None;
    }
    unit.pow(Exponent::whole(3), node.names().math).ok()
}

pub fn is_mass_or_amount(dimension: &Dimension) -> bool {
    dimension.is("mass") || dimension.is("amount")
}

/// Tells whether `name` is a unit for the share of a substance, such as `ppm`, `ppbv` or `%w/w`.
pub fn is_share_unit(name: &str) -> bool {
    let is_parts_per = ["ppm", "ppb", "ppt"].iter().any(|start| name.starts_with(start));
    is_parts_per || name.ends_with("w/w") || name.ends_with("v/v")
}

/// Returns `text` up to its first space or slash.
pub fn up_to_space_or_slash(text: &str) -> &str {
    text.split(|c| c == ' ' || SLASHES.contains(&c)).next().unwrap_or_default()
}

fn first_unit_among(factors: &[Factor]) -> Option<&Expr> {
    factors.iter().map(|factor| &factor.expr).find(|expr| expr.is_unit_text())
}

/// Returns the unit that opens the unit text around `node`, whose phrase has these `factors`. If that phrase is a divisor,
/// as in `mg / L N` or `mg/100 mL N`, the unit is above the line.
fn first_unit_of_text<'a>(node: &Node<'a>, factors: &'a [Factor]) -> Option<&'a Expr> {
    let may_be_divisor = factors[0].expr.is_unit_text() || node.whole(&factors[0].expr) == Some(100);
    let Some(quotient) = node.grandparent().filter(|above| may_be_divisor && above.is_quotient()) else {
        return first_unit_among(factors);
    };
    let dividend = first_operand(quotient);
    first_unit_among(factors_of(dividend)).or(dividend.is_unit_text().then_some(dividend))
}

/// Tells whether `previous` is the first word of a longer name, as in `ferric nitrate` and `5 mg K nitrate`. `index` is
/// the position of the later word in its phrase.
fn opens_longer_name(node: &Node, previous: &Expr, index: usize) -> bool {
    let word = node.name_of(previous);
    let is_unknown_word = node.is_unknown(previous) && !readings::is_counted_thing(word);
    // A formula right after the number is the unit, as the `K` of `5 K` is.
    let is_formula_after_unit = index > 2 && is_formula(word);
    is_unknown_word || is_formula_after_unit
}

/// Tells whether the letters at `span` only complete the name `previous`, as in `nitrate as N` and `vitamin C`.
fn completes_name(node: &Node, previous: &Expr, span: Span) -> bool {
    let is_name = |words: Span| Chemical::named(node.text(words)).is_some();
    node.is_unknown(previous) && (is_name(previous.span) || is_name(previous.span.to(span)))
}

impl<'a> Mention<'a> {
    /// Returns the mention that starts at `node`, if that is a formula or a name after a unit.
    pub fn at(node: &'a Node<'a>) -> Option<Self> {
        let (factors, index) = node.in_phrase()?;
        let has_exponent = factors[index].expr.span != node.span();
        if index == 0 || factors[index].join != Join::Space || has_exponent {
            return None;
        }
        let previous = &factors[index - 1].expr;
        if is_part_after_hyphen(node, previous) {
            return None;
        }
        let has_preposition = index > 1 && matches!(node.name_of(previous), "as" | "of");
        let nearest_unit = if has_preposition { &factors[index - 2].expr } else { previous };
        if !nearest_unit.is_unit_text() {
            return None;
        }
        let name = name_at(node);
        let span = name.or_else(|| formula_at(node))?;
        let is_name = name.is_some();
        if (is_name && opens_longer_name(node, nearest_unit, index)) || completes_name(node, nearest_unit, span) {
            return None;
        }
        let first_unit = first_unit_of_text(node, factors)?;
        let follows_as = has_preposition && node.name_of(previous) == "as";
        Some(Self { node, span, nearest_unit, first_unit, follows_as, is_name })
    }

    /// Returns the spelling of the substance.
    pub fn word(&self) -> &'a str {
        if self.span == self.node.span() { self.node.name() } else { self.node.text(self.span) }
    }

    /// Returns the span of the substance, together with the space and any `as` or `of` before it.
    pub fn span_after_unit(&self) -> Span {
        Span::new(self.nearest_unit.span.end(), self.span.end())
    }

    pub fn is_nearest(&self, unit: &Expr) -> bool {
        unit.span == self.nearest_unit.span
    }

    /// Tells whether the substance is an ion whose charge is written as in `Ca+2` or `SO4-2`.
    pub fn ends_like_sum(&self) -> bool {
        self.word().strip_suffix(|c: char| c.is_ascii_digit()).is_some_and(|rest| rest.ends_with(['+', '-']))
    }

    /// Tells whether `unit` can measure a substance, as a mass, an amount, a volume or a share can.
    fn can_measure(&self, unit: &Expr) -> bool {
        let measures_matter = simple_unit(self.node, unit).is_some_and(|unit| unit.dimension().measures_matter());
        measures_matter || is_share_unit(self.node.name_of(unit))
    }

    /// Tells whether the first unit has a substance already, as it has for the `C` of `g N/g C`.
    pub fn is_second_substance(&self) -> bool {
        let after_first_unit = self.node.text(between(self.first_unit, self.node.expr));
        let above_line = after_first_unit.split(SLASHES).next().unwrap_or_default();
        let word = above_line.trim_matches([' ', '-']);
        matches!(self.first_unit.kind, Kind::Substance(_)) || spells_species(word) || Chemical::named(word).is_some()
    }

    /// Tells whether `as` and another substance follow, as they follow `calcium` in `mg/L calcium as CaCO3`.
    pub fn is_reported_as_another(&self) -> bool {
        let Some(rest) = self.node.after(self.span).strip_prefix(" as ") else { return false };
        let other = up_to_space_or_slash(rest);
        // The `Mg` of `mg/L Mg as CaCO3` is no megagram, since `CaCO3` is no unit that it could be converted to.
        let is_element_before_compound = element_name(self.word()).is_some() && !self.node.names().is_unit(other);
        if !self.is_name && !self.node.is_unknown(self.node.expr) && !is_element_before_compound {
            return false;
        }
        is_formula(other) || Chemical::named(other).is_some_and(|chemical| !chemical.formula.is_empty())
    }

    /// Returns the unit that measures the substance. That is usually the first one, as in `mg/L N`.
    pub fn measuring_unit(&self) -> Option<&'a Expr> {
        let first_unit_fits =
            !self.is_nearest(self.first_unit) && !self.is_second_substance() && self.can_measure(self.first_unit);
        // `mg/g creatinine` is for each gram of creatinine. `mg/g Cr` may be that or chromium, so it gets no substance.
        if first_unit_fits && self.may_be_creatinine_below_line() {
            return self.is_name.then_some(self.nearest_unit);
        }
        // A solvent is below the line too, as in `mg/mL DMSO` and `mol/kg water`.
        let is_solvent = !self.follows_as && Chemical::named(self.word()).is_some_and(Chemical::is_only_solvent);
        if is_solvent && self.can_measure(self.nearest_unit) {
            return Some(self.nearest_unit);
        }
        // `as` names a substance so clearly that any unit without an offset may have one.
        let is_named_by_as =
            self.follows_as && self.node.unit(base_of(self.first_unit)).is_some_and(|unit| unit.is_proportional());
        if first_unit_fits || is_named_by_as {
            return Some(self.first_unit);
        }
        self.can_measure(self.nearest_unit).then_some(self.nearest_unit)
    }

    fn may_be_creatinine_below_line(&self) -> bool {
        let is_creatinine = self.word() == "Cr" || self.word().eq_ignore_ascii_case("creatinine");
        is_creatinine && self.nearest_dimension().is_some_and(|dimension| is_mass_or_amount(&dimension))
    }

    fn nearest_dimension(&self) -> Option<Dimension> {
        simple_unit(self.node, self.nearest_unit).map(|unit| unit.dimension().clone())
    }

    /// Tells whether the input also uses this name like a unit, so that it must stay one in order to cancel. Examples are
    /// `6 g water / 2 water` and `5 mg/mL DMSO * 2 mL DMSO`.
    pub fn is_used_as_unit(&self) -> bool {
        let word = self.node.name();
        let has_several_words = self.word() != word;
        if has_several_words {
            return false;
        }
        is_unit_of_variable(self.node) || self.node.context.any_use_of(word, |other| self.is_unit_at(other))
    }

    /// Tells whether the same name acts as a unit at `other`. It does if nothing measures it there. It also does if the
    /// two uses follow units of one dimension, and only one of them is measured by that unit.
    fn is_unit_at(&self, other: &Node) -> bool {
        let Some(other) = Mention::at(other) else { return true };
        let Some(other_unit) = other.measuring_unit() else { return true };
        let is_measured_by_nearest = self.measuring_unit().map(|unit| self.is_nearest(unit));
        let is_measured_alike = is_measured_by_nearest == Some(other.is_nearest(other_unit));
        !is_measured_alike && other.nearest_dimension() == self.nearest_dimension()
    }

    /// Returns the alternative that has the substance in quotes right after `unit`: `mg "N"/L` for `mg/L as N`.
    pub fn quoted_after(&self, unit: &Expr) -> Alternative {
        let node = self.node;
        // What is reported `as nitrogen` is counted by the atom, and not as N2.
        let is_atomic_nitrogen = self.follows_as && self.word().eq_ignore_ascii_case("nitrogen");
        let word = if is_atomic_nitrogen { "N" } else { self.word() };
        let quoted = [Piece::Space, Piece::Text(word.to_owned())];
        let alternative = if self.is_nearest(unit) {
            node.replace(self.span_after_unit(), quoted)
        } else {
            node.insert(unit.span.end(), quoted).and(node.remove(self.span_after_unit()))
        };
        let in_words = match element_name(self.word()) {
            Some(element) => element,
            None if self.ends_like_sum() => "an ion; a sum needs spaces around its sign",
            None => "a substance",
        };
        alternative.meaning(in_words).keeping_label()
    }
}
