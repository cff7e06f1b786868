//! Names substances in messages, and adds the notes that say what a name or a formula was taken to mean.

use crate::catalog::{self, Chemical};
use crate::error::Result;
use crate::number::{Math, Real};
use crate::quantity::Context;
use crate::unit::{Substance, Unit};

/// Returns the substance as a message calls it: `nitrogen (N)`, `glucose (C6H12O6)`, or just a compound's formula.
pub fn spoken(substance: &Substance) -> String {
    let formula = substance.formula();
    let name = Chemical::named(&substance.written).map(Chemical::name).or_else(|| catalog::element_name(formula));
    name.map_or_else(|| typed(substance).to_owned(), |name| format!("{name} ({formula})"))
}

/// Returns the substance's name, or the formula that is counted, as the user wrote it.
pub fn typed(substance: &Substance) -> &str {
    let written = &substance.written;
    match catalog::whole_and_part(written) {
        Some((_, part)) if Chemical::named(written).is_none() => part,
        _ => written,
    }
}

/// Adds a note on what `name` is taken for, if it could mean something else. For example, `SDS` and `BUN` spell
/// formulas too.
fn note_meaning(context: &Context, name: &str) {
    let Some(chemical) = Chemical::named(name) else {
        if name.starts_with(|c: char| c.is_ascii_digit()) {
            context.note(format!("the first number of `{name}` multiplies the formula, and is not read as an isotope"));
        } else if catalog::looks_like_abbreviation(name) {
            context.note(format!("`{name}` is read as the symbols of elements, and not as an abbreviation"));
        }
        return;
    };
    let is_formula_too = || catalog::molar_mass(name, &Math::default()).is_ok();
    let is_settled = chemical.note.starts_with("anhydrous") && name.to_lowercase().contains("anhydrous");
    if !chemical.note.is_empty() && !is_settled || is_formula_too() {
        let what = if chemical.note.is_empty() { chemical.name() } else { chemical.note };
        context.note(format!("`{name}` is taken as {}: {what}", chemical.formula));
    }
}

/// Adds a note if a value goes from one name to another that has the same formula, as from glucose to fructose, or from
/// one charge to another.
pub fn note_isomers(context: &Context, from: &Unit, to: &Unit) {
    for (given, _) in from.substances() {
        for (other, _) in to.substances().filter(|(other, _)| other.formula() == given.formula()) {
            let [given_charge, other_charge] =
                [given, other].map(|substance| catalog::written_charge(&substance.written));
            if given_charge != 0 && other_charge != 0 && given_charge != other_charge {
                context.note(format!("{} and {} count as one substance", given.written, other.written));
            }
            if let [Some(a), Some(b)] = [given, other].map(|substance| Chemical::named(&substance.written))
                && a != b
            {
                context.note(format!(
                    "{} and {} are both {}, and count as one substance",
                    a.name(),
                    b.name(),
                    a.formula
                ));
            }
        }
    }
}

/// Returns the molar mass of `formula` in g/mol, and adds notes on what it rests on. `written` is what the user called
/// the substance.
pub fn noted_molar_mass(context: &Context, written: &str, formula: &str) -> Result<Real> {
    let mass = catalog::molar_mass(formula, context.math)?;
    note_meaning(context, written);
    if Chemical::named(written).is_none() {
        note_slip(context, formula)?;
    }
    for (element, number) in mass.unstable {
        context.note(format!(
            "{element} has no standard atomic weight; the mass number {number} of a long-lived isotope is used instead"
        ));
    }
    Ok(mass.value)
}

pub fn note_molar_mass(context: &Context, substance: &Substance) -> Result<()> {
    let mass = noted_molar_mass(context, &substance.written, substance.formula())?;
    let mass = context.math.significant(&mass, 6)?.brief();
    context.note(format!("mass and moles are converted with the molar mass of {}, {mass} g/mol", spoken(substance)));
    Ok(())
}

/// Adds a note if `formula` looks like a typing slip for another one, as `Fe203` does for `Fe2O3`.
fn note_slip(context: &Context, formula: &str) -> Result<()> {
    let Some(meant) = catalog::probably_meant(formula, context.math) else { return Ok(()) };
    let mass = catalog::molar_mass(&meant, context.math)?.value;
    let mass = context.math.significant(&mass, 6)?.brief();
    let has_zero_for_oxygen = meant.matches('O').count() > formula.matches('O').count();
    let letter = if has_zero_for_oxygen { "the letter O and not a zero" } else { "a small L in `Cl`" };
    context.note(format!("`{formula}` is read as it is typed; `{meant}`, with {letter}, has {mass} g/mol"));
    Ok(())
}

/// Returns the text to take the formula of `written` from. Stored input keeps the atoms that it once had for the numeral
/// of an oxidation state.
pub fn formula_text(context: &Context, written: &str) -> String {
    match catalog::with_numerals_as_atoms(written) {
        Some(old) if !context.applies_correction("an oxidation state such as `(III)` is no longer read as atoms") => {
            old
        }
        _ => written.to_owned(),
    }
}
