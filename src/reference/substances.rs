//! Gathers what `list` and `info` say about substances and elements: the formula, the molar mass and any density.

use super::Facts;
use crate::catalog::{self, Chemical};
use crate::error::Result;
use crate::number::Math;

fn facts(name: &str, formula: &'static str) -> Result<Facts> {
    let mut facts = Facts { name: name.to_owned(), kind: "substance", formula, ..Facts::default() };
    if !formula.is_empty() {
        let math = Math::default();
        let mass = catalog::molar_mass(formula, &math)?;
        facts.value = format!("{} g/mol", math.significant(&mass.value, 6)?.brief());
        facts.source = "IUPAC standard atomic weights";
        if !mass.unstable.is_empty() {
            facts.accuracy = "the mass number of a long-lived isotope";
        }
    }
    if catalog::element_name(formula) == Some(name) {
        facts.kind = "element";
    }
    Ok(facts)
}

fn of_chemical(chemical: Chemical) -> Result<Facts> {
    let density =
        chemical.density().map(|known| format!("{} g/{} as {}", known.number, known.volume, known.conditions));
    Ok(Facts {
        aliases: chemical.names().skip(1).map(str::to_owned).collect(),
        description: chemical.note,
        density: density.unwrap_or_default(),
        ..facts(chemical.name(), chemical.formula)?
    })
}

/// Returns the elements whose name stands for their molecule, as "oxygen" stands for `O2`. Their atoms need rows of
/// their own.
fn atoms() -> impl Iterator<Item = (&'static str, &'static str)> {
    catalog::elements().filter(|(symbol, name)| Chemical::named(name).is_none_or(|named| named.formula != *symbol))
}

/// Returns the facts of the substances that have `text` as their name or formula.
pub fn substance_info(text: &str) -> Result<Vec<Facts>> {
    let atom = atoms().filter(|(symbol, name)| *symbol == text || name.eq_ignore_ascii_case(text));
    Chemical::matching(text)
        .into_iter()
        .map(of_chemical)
        .chain(atom.map(|(symbol, name)| facts(name, symbol)))
        .collect()
}

/// Lists the substances that have `query` in a name or as their formula. The query `elements` lists all elements, and
/// `density` all substances that have one.
pub fn substance_listing(query: &str) -> Result<Vec<Facts>> {
    let all = Chemical::all().map(of_chemical).chain(atoms().map(|(symbol, name)| facts(name, symbol)));
    let (mut found, key) = (all.collect::<Result<Vec<_>>>()?, catalog::spelling::substance_key(query));
    found.retain(|facts| match query {
        "elements" => facts.kind == "element",
        "density" => !facts.density.is_empty(),
        _ => {
            let mut names = facts.aliases.iter().chain([&facts.name]);
            facts.formula == query || names.any(|name| catalog::spelling::substance_key(name).contains(&key))
        }
    });
    Ok(found)
}
