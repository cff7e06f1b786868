//! Symbols that are both an element and a unit: `N`, `K`, `C`, `Mg` and others.
//!
//! `5 mg K/L` has potassium in it, and `5 kg K/W` has kelvins. The units around the symbol decide which is meant. The
//! result is a treatment, which says how sure it is that the element is meant.

use super::contexts::Role;
use super::mention::{Mention, is_mass_or_amount, is_share_unit, simple_unit, up_to_space_or_slash};
use crate::reading::Treatment;
use crate::reading::node::SLASHES;
use crate::syntax::Expr;
use crate::unit::{Dimension, Unit};

/// Returns the treatment for reading the symbol of `mention` as an element that `unit` measures. `None` leaves it a unit.
pub fn treatment(mention: &Mention, unit: &Expr) -> Option<Treatment> {
    let dimension = simple_unit(mention.node, unit).map(|unit| unit.dimension().clone()).unwrap_or_default();
    let symbol = Symbol { mention, unit, dimension };
    if symbol.is_surely_unit() {
        return None;
    }
    if mention.follows_as || symbol.is_after_molar_unit() {
        return Some(Treatment::Replace);
    }
    let is_below_line = unit.span != mention.first_unit.span;
    if is_below_line {
        // The `C` of `g N/g C` is carbon. That of `J/g C` is not, since the unit needs a temperature there.
        let is_element = mention.is_second_substance() && !Role::CommonFactor.has(mention.word());
        return is_element.then_some(Treatment::Replace);
    }
    if !is_mass_or_amount(&symbol.dimension) && !symbol.is_trace() {
        return None;
    }
    Some(if symbol.is_surely_element() { Treatment::Replace } else { Treatment::Fallback })
}

/// A symbol that may be an element, with the unit that would measure that element.
struct Symbol<'a> {
    mention: &'a Mention<'a>,
    unit: &'a Expr,
    /// This is the dimension of `unit`.
    dimension: Dimension,
}

impl Symbol<'_> {
    fn unit_name(&self) -> &str {
        self.mention.node.name_of(self.unit)
    }

    fn is_surely_unit(&self) -> bool {
        let word = self.mention.word();
        // Nobody weighs protactinium.
        if word == "Pa" || self.is_target_after_as() {
            return true;
        }
        // A divisor such as a watt or a joule belongs to physics, as in `kg K/W`.
        if self.divisor().is_some_and(|unit| unit.dimension().exponent_of("time").is_negative()) {
            return true;
        }
        word == "N" && Role::AfterNewton.has(up_to_space_or_slash(self.mention.node.following()))
    }

    /// Tells whether `as` converts here: `70 kg as N` asks for a weight, and `5 g as Mg` for megagrams.
    fn is_target_after_as(&self) -> bool {
        let mention = self.mention;
        let node = mention.node;
        let ends_value = !node.is_unit_text && node.is_last();
        if !mention.follows_as || !mention.is_nearest(self.unit) || !ends_value {
            return false;
        }
        let has_same_dimension = node.unit(node.expr).is_some_and(|target| *target.dimension() == self.dimension);
        has_same_dimension || (mention.word() == "N" && Role::WeightUnit.has(self.unit_name()))
    }

    /// Tells whether the unit has moles in it and is no plain amount, as `mM` has.
    fn is_after_molar_unit(&self) -> bool {
        !is_mass_or_amount(&self.dimension) && !self.dimension.exponent_of("amount").is_zero()
    }

    /// Tells whether the unit is one in which laboratories report small contents, such as `mg` or `ppm`.
    fn is_trace(&self) -> bool {
        is_share_unit(self.unit_name()) || Role::TraceUnit.has(self.unit_name())
    }

    /// Tells whether a symbol after a mass, an amount or a share is an element, even if it has a result as a unit.
    fn is_surely_element(&self) -> bool {
        let word = self.mention.word();
        let is_next_to_unit = self.mention.is_nearest(self.unit);
        // Fertiliser is given for each hectare, as in `kg/ha K`.
        let is_per_hectare = self.mention.node.name_of(self.mention.nearest_unit) == "ha";
        // `kg/m3 C` may have degrees Celsius in it.
        if word == "C" && !is_next_to_unit {
            return self.is_trace() || is_per_hectare;
        }
        let may_be_power = word.ends_with(|c: char| c.is_ascii_digit()) && word != "N2";
        if !Role::CommonFactor.has(word) && !may_be_power {
            return true;
        }
        if is_next_to_unit {
            // These are `mg K/L` and `ppm K`.
            return self.is_per_matter_or_land() || (self.is_trace() && !is_mass_or_amount(&self.dimension));
        }
        // `mg/L K` is potassium, but a coefficient in `ppm/m K` has kelvins.
        is_per_hectare || (self.is_trace() && !self.unit_name().starts_with("pp"))
    }

    /// Tells whether the symbol is divided by a mass, an amount or a volume, or by hectares or acres.
    fn is_per_matter_or_land(&self) -> bool {
        if self.divisor().is_some_and(|unit| unit.dimension().measures_matter()) {
            return true;
        }
        let below = self.mention.node.following().strip_prefix(SLASHES);
        below.is_some_and(|below| below.starts_with("ha") || below.starts_with("ac"))
    }

    /// Returns the unit after the slash that follows the symbol: the `L` of `mg K/L`.
    fn divisor(&self) -> Option<Unit> {
        let node = self.mention.node;
        let below = node.after(self.mention.span).trim_start().strip_prefix(SLASHES)?.trim_start();
        node.unit_named(below.split(|c: char| !c.is_alphanumeric()).next()?)
    }
}
