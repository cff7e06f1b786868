//! What follows from the way that a substance is written: whether the text is a formula at all, how many equivalents a
//! mole of it is, what it is a part of, and whether it is weighed into a solution.

use super::abbreviations::looks_like_abbreviation;
use super::formula::{PART_SEPARATORS, atoms, element_name, molar_mass};
use super::ions::{Species, plain_valence};
use super::substances::{Chemical, Role, formula_of, whole_and_part};
use crate::error::{ErrorKind, Result};
use crate::number::{Math, Real};

/// Tells whether `text` is meant as a formula or an ion, such as `(NH4)2SO4`, `Ca2+` or `NH4+-N`. That includes an ion
/// which is refused as unclear, such as `O2-`.
pub fn spells_species(text: &str) -> bool {
    if let Some((whole, part)) = whole_and_part(text) {
        return element_name(part).is_some() && whole.contains(part) && spells_whole_species(whole);
    }
    spells_whole_species(text)
}

fn spells_whole_species(text: &str) -> bool {
    match Species::read(text) {
        Ok(species) if species.is_common() => true,
        Ok(species) if species.charge != 0 && Chemical::named(species.formula).is_some() => true,
        Ok(species) => spells_formula(species.formula),
        // The last digit is a count or a charge, so the formula is judged with it and without it.
        Err(_) => {
            let unsigned = text.trim_end_matches(|c: char| !c.is_ascii_digit());
            spells_formula(unsigned) || spells_formula(unsigned.trim_end_matches(|c: char| c.is_ascii_digit()))
        }
    }
}

fn spells_formula(text: &str) -> bool {
    let starts_formula = text.starts_with(|c: char| c.is_ascii_uppercase() || matches!(c, '(' | '['));
    let is_dot = |c: char| c != '.' && PART_SEPARATORS.contains(&c);
    // `(K)` and `(Pa)2` are units in brackets, and `D` and `T` alone are units too.
    let is_one_bracket = text
        .strip_prefix('(')
        .and_then(|rest| rest.split_once(')'))
        .is_some_and(|(_, after)| !after.contains(char::is_alphabetic));
    if !starts_formula || is_one_bracket || matches!(text, "D" | "T") || text.split(is_dot).any(looks_like_abbreviation)
    {
        return false;
    }
    match molar_mass(text, &Math::default()) {
        Ok(mass) => mass.unstable.is_empty(),
        Err(error) => error.kind() == ErrorKind::Ambiguous,
    }
}

/// Tells whether the name or formula `written` is read as a substance only in quotes, as `2-propanol` is.
pub fn needs_quotes(written: &str) -> bool {
    if Chemical::named(written).is_none() {
        return !spells_species(written);
    }
    let is_plain_word = |word: &str| word.starts_with(char::is_alphabetic) && word.chars().all(char::is_alphanumeric);
    !written.split([' ', '-']).all(is_plain_word)
}

/// Returns the charge that is written in `written`, or 0 if there is none.
pub fn written_charge(written: &str) -> i64 {
    Species::read(written).map_or(0, |species| species.charge)
}

/// Returns the equivalents in a mole of the substance that is `written` and counted as `formula`, if they are beyond
/// doubt.
pub fn valence(written: &str, formula: &str, math: &Math) -> Result<Option<i64>> {
    if let Some((whole, _)) = whole_and_part(written)
        && let Ok(whole_formula) = formula_of(whole, math)
        && let Some(parts) = parts_in(written, formula, whole_formula, math)?
    {
        // A mole of the nitrogen in nitrate goes with a mole of nitrate.
        return if parts.is_one() { valence_of_whole(whole, whole_formula, math) } else { Ok(None) };
    }
    valence_of_whole(written, formula, math)
}

fn valence_of_whole(written: &str, formula: &str, math: &Math) -> Result<Option<i64>> {
    match written_charge(written) {
        0 => plain_valence(formula, math),
        charge => Ok(Some(charge.abs())),
    }
}

/// Returns the moles of `part` in a mole of `whole`, if `written` names that part of that whole, as `NO3-N` and `BUN`
/// do.
pub fn parts_in(written: &str, part: &str, whole: &str, math: &Math) -> Result<Option<Real>> {
    let other_names = Chemical::named(written).into_iter().flat_map(Chemical::names);
    let names_whole = |name: &str| {
        whole_and_part(name)
            .is_some_and(|(named_whole, _)| formula_of(named_whole, math).is_ok_and(|formula| formula == whole))
    };
    if !names_whole(written) && !other_names.into_iter().any(names_whole) {
        return Ok(None);
    }
    let in_part = atoms(part, math)?;
    let Some((element, count)) = in_part.first_key_value().filter(|_| in_part.len() == 1) else { return Ok(None) };
    match atoms(whole, math)?.get(element) {
        Some(in_whole) => Ok(Some(math.div(in_whole, count)?)),
        None => Ok(None),
    }
}

/// Tells whether `written` is a solid that is weighed into a solution, so that a percentage of it means grams in 100
/// mL.
pub fn is_solute(written: &str) -> bool {
    let dotted = written.replace(['⋅', '•', '∙', '*', '.'], "·");
    let listed = Chemical::matching(&dotted);
    !listed.is_empty() && listed.iter().all(|chemical| chemical.role == Role::Solute)
}
