//! Takes the substance of a column from its name, as in `NO3 (mg/L)`, where a conversion depends on it.

use super::route::fits;
use crate::catalog::{Chemical, counted_formula_of, element_name, is_formula, spells_species, whole_and_part};
use crate::session::Session;
use crate::table::layout::hints::quoted;

/// These symbols name their element when they head a column. Others may not: `C` and `Cs` are concentrations too, `K` is
/// a constant, and `Cr` is creatinine.
const SURE_ELEMENTS: [&str; 13] = ["Li", "Na", "Mg", "Al", "Si", "Cl", "Ca", "Mn", "Fe", "Cu", "Zn", "Hg", "Pb"];

/// Tells whether a column called `name` can only hold that substance.
fn is_sure_substance(name: &str) -> bool {
    if element_name(name).is_some() {
        return SURE_ELEMENTS.contains(&name);
    }
    let is_listed = Chemical::matching(name).iter().any(|chemical| !chemical.formula.is_empty());
    let has_part_or_charge = whole_and_part(name).is_some() || name.ends_with(['+', '-']);
    is_listed || has_part_or_charge && spells_species(name)
}

/// Returns `unit` with the substance `name` in it, as in `mg "NO3"/L`, if the unit has a place for one.
fn naming(unit: &str, name: &str, session: &Session) -> Option<String> {
    let named = match unit.split_once('/') {
        Some((above, below)) => format!("{} \"{name}\"/{below}", above.trim_end()),
        None => format!("{unit} \"{name}\""),
    };
    let is_plain = !session.unit_of(unit).ok()?.has_substance();
    (is_plain && session.unit_of(&named).ok()?.has_substance()).then_some(named)
}

/// Returns `unit` with the substance that the name of its `column` stands for, if the way to `target` depends on that.
/// It does if the target names another substance, or can only be reached by a molar mass or a charge.
pub fn unit_with_substance(column: &str, unit: &str, target: &str, session: &Session) -> Option<String> {
    let name = column.replace('_', "-");
    if !is_sure_substance(&name) {
        return None;
    }
    let named = naming(unit, &name, session)?;
    let formula = session.with_math(|math| counted_formula_of(&name, math).ok())?;
    let target_unit = session.unit_of(target).ok()?;
    let is_needed = match target_unit.substances().find(|(_, power)| !power.is_negative()) {
        Some((wanted, _)) => wanted.formula() != formula,
        None => !fits(unit, target, session) && fits(&named, target, session),
    };
    is_needed.then_some(named)
}

/// Returns advice for a `column` that does not convert to `target`, but would if its name were taken as an element.
pub fn advice_on_substance(column: &str, unit: &str, target: &str, session: &Session) -> Option<String> {
    let named = naming(unit, column, session).filter(|_| is_formula(column))?;
    let substance = element_name(column).unwrap_or(column);
    fits(&named, target, session)
        .then(|| format!("if the column holds {substance}, pass `--unit {}`", quoted(&format!("{column}={named}"))))
}
