//! The functions `molar_mass` and `density`. Each takes a formula or the name of a substance as text, looks it up in
//! the catalog, and returns a quantity.

use crate::catalog::{self, Chemical};
use crate::error::{Error, Result, excerpt};
use crate::number::{Literal, Real};
use crate::quantity::{self, Context, Quantity};
use crate::unit::Exponent;

fn grams_per(context: &Context, number: Real, unit: &str) -> Result<Quantity> {
    let unit = context.built_in_unit("g")?.times(&context.built_in_unit(unit)?, Exponent::MINUS_ONE, context.math)?;
    Ok(Quantity::measured(number, unit))
}

pub fn molar_mass(context: &Context, substance: &str) -> Result<Quantity> {
    let text = quantity::formula_text(context, substance);
    let formula = catalog::formula_of(&text, context.math)?;
    grams_per(context, quantity::noted_molar_mass(context, substance, formula)?, "mol")
}

pub fn density(context: &Context, substance: &str) -> Result<Quantity> {
    let (found, shown) = (Chemical::matching(substance), excerpt(substance));
    if let [_, _, ..] = found[..] {
        let names: Vec<&str> = found.iter().map(|chemical| chemical.name()).collect();
        return Err(Error::ambiguous(format!("`{shown}` is the formula of several substances"))
            .with_help(format!("write one of: {}", names.join(", "))));
    }
    if found.is_empty() && !catalog::is_formula(substance) {
        return Err(catalog::unknown_substance(substance));
    }
    let known = found.first().and_then(|chemical| Some((chemical.name(), chemical.density()?)));
    let (name, density) = known.ok_or_else(|| {
        Error::name(format!("there is no density for `{shown}`")).with_help(
            "write the density as a number with its unit; `unitcalc list substances density` shows the known ones",
        )
    })?;
    context.note(format!("the density of {name} is a rounded value for {}", density.conditions));
    grams_per(context, Literal::new(density.number).value(context.math)?, density.volume)
}
