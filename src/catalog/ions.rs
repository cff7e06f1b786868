//! Charges: how an ion is written, and how many equivalents a mole of an ion or a salt is.
//!
//! Plain text does not show whether the digit before a sign is a count, as in `NH4+`, or a charge, as in `Ca2+`. The
//! table `data/ions.tsv` settles that for common ions. What it does not settle is refused.

use super::formula::{Atoms, PART_SEPARATORS, add_atoms, atoms, element_name, with_plain_digits};
use super::hydrates::split_hydrate;
use crate::error::{Error, Result, excerpt};
use crate::number::{Math, Real};

const IONS: &str = include_str!("data/ions.tsv");
const PLUS_SIGNS: [char; 2] = ['+', '⁺'];
const MINUS_SIGNS: [char; 4] = ['-', '−', '–', '⁻'];
const RAISED_DIGITS: [char; 9] = ['¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
/// For these elements the digit is unclear: `O2+` may be an ion of the molecule or of the atom.
const DIATOMIC_ELEMENTS: [&str; 8] = ["H", "D", "N", "O", "F", "Cl", "Br", "I"];

/// A formula with its charge, which is 0 if none is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Species<'t> {
    pub formula: &'t str,
    pub charge: i64,
}

/// A row of the table.
struct Ion {
    species: Species<'static>,
    /// This is true if the formula alone, without a charge, says how many equivalents are meant.
    is_plain: bool,
}

fn ions() -> impl Iterator<Item = Ion> {
    IONS.lines().filter_map(|row| {
        let mut cells = row.split('\t');
        let species = Species { formula: cells.next()?, charge: cells.next()?.parse().ok()? };
        Some(Ion { species, is_plain: cells.next()? == "plain" })
    })
}

fn sign_of(symbol: char) -> Option<i64> {
    if PLUS_SIGNS.contains(&symbol) { Some(1) } else { MINUS_SIGNS.contains(&symbol).then_some(-1) }
}

/// Returns `text` without its last character, and that character.
fn split_last(text: &str) -> Option<(&str, char)> {
    let last = text.chars().next_back()?;
    Some((&text[..text.len() - last.len_utf8()], last))
}

/// Returns `text` without the digit from 1 to 9 at its end, and that digit.
fn split_digit(text: &str) -> Option<(&str, i64)> {
    let (rest, last) = split_last(text)?;
    last.to_digit(10).filter(|digit| *digit > 0).map(|digit| (rest, digit.into()))
}

impl<'t> Species<'t> {
    /// Reads `Na+`, `Ca2+`, `Ca++`, `Ca+2`, `Ca²⁺`, `SO4^2-` and `SO4 2-`, or a formula without a charge.
    pub fn read(written: &'t str) -> Result<Self> {
        if let Some((signed, size)) = split_digit(written)
            && let Some((formula, last)) = split_last(signed)
            && let Some(sign) = sign_of(last)
        {
            return Ok(Self { formula: formula.trim_end_matches('^'), charge: sign * size });
        }
        let Some((rest, last, sign)) = split_last(written).and_then(|(rest, last)| Some((rest, last, sign_of(last)?)))
        else {
            return Ok(Self { formula: written, charge: 0 });
        };
        if rest.ends_with(last) {
            let formula = rest.trim_end_matches(last);
            let count = written[formula.len()..].chars().count() as i64;
            return Ok(Self { formula, charge: sign * count });
        }
        if let Some((formula, raised)) = split_last(rest)
            && let Some(index) = RAISED_DIGITS.iter().position(|digit| *digit == raised)
        {
            return Ok(Self { formula, charge: sign * (index as i64 + 1) });
        }
        let single = Self { formula: rest.trim_end_matches('^'), charge: sign };
        // Someone who writes the sign as a superscript would write the digit of a charge as one too.
        let is_raised = matches!(last, '⁺' | '⁻');
        let Some((before, size)) = split_digit(rest).filter(|_| !is_raised) else { return Ok(single) };
        let multiple = Self { formula: before.trim_end_matches(['^', ' ']), charge: sign * size };
        if before.ends_with(['^', ' ', ']']) || multiple.is_common() || multiple.is_metal_cation() {
            return Ok(multiple);
        }
        if single.is_common() {
            return Ok(single);
        }
        let [written, rest, before] = [written, rest, before].map(excerpt);
        Err(Error::ambiguous(format!("the {size} in `{written}` could be a count of atoms, or the charge"))
            .with_help(format!("write `{rest}^{last}` for a count, or `{before}^{size}{last}` for the charge")))
    }

    /// Tells whether the table has this formula with this charge.
    pub fn is_common(self) -> bool {
        let formula = with_plain_digits(self.formula);
        ions().any(|ion| ion.species.formula == formula && ion.species.charge == self.charge)
    }

    fn is_metal_cation(self) -> bool {
        self.charge > 0 && element_name(self.formula).is_some() && !DIATOMIC_ELEMENTS.contains(&self.formula)
    }
}

/// Returns the equivalents in a mole of `formula`, if it is a plain ion or a salt of two plain ions. Water of
/// crystallisation adds none.
pub fn plain_valence(formula: &str, math: &Math) -> Result<Option<i64>> {
    let formula = with_plain_digits(formula);
    match ions().find(|ion| ion.is_plain && ion.species.formula == formula) {
        Some(ion) => Ok(Some(ion.species.charge.abs())),
        None => valence_of_salt(without_water(&formula), math),
    }
}

fn without_water(formula: &str) -> &str {
    if let Ok(Some(hydrate)) = split_hydrate(formula) {
        return hydrate.salt;
    }
    let Some(counted) = formula.strip_suffix("H2O") else { return formula };
    let is_count = |c: char| c.is_ascii_digit() || matches!(c, '.' | '½' | ' ');
    // In `CuSO4.5H2O` the digits before the dot belong to the salt.
    let parts = counted.rsplit_once(|c| c != '.' && PART_SEPARATORS.contains(&c)).or_else(|| counted.split_once('.'));
    parts.filter(|(_, count)| count.chars().all(is_count)).map_or(formula, |(salt, _)| salt.trim_end())
}

/// Returns the charge of the cations in `formula`, if exactly one pair of plain ions adds up to that formula. Acids and
/// bases count too.
fn valence_of_salt(formula: &str, math: &Math) -> Result<Option<i64>> {
    let wanted = atoms(formula, math)?;
    let mut candidates: Vec<(Atoms, i64)> = Vec::new();
    for ion in ions().filter(|ion| ion.is_plain) {
        let ion_atoms = atoms(ion.species.formula, math)?;
        if ion_atoms.keys().all(|symbol| wanted.contains_key(symbol)) {
            candidates.push((ion_atoms, ion.species.charge));
        }
    }
    let mut valences = Vec::new();
    for (cation, positive) in candidates.iter().filter(|(_, charge)| *charge > 0) {
        for (anion, negative) in candidates.iter().filter(|(_, charge)| *charge < 0) {
            let valence = if *positive == -negative { *positive } else { positive * -negative };
            let mut salt = Atoms::new();
            add_atoms(&mut salt, cation, &Real::from(valence / positive), math)?;
            add_atoms(&mut salt, anion, &Real::from(valence / -negative), math)?;
            if are_same(&salt, &wanted) {
                valences.push(valence);
            }
        }
    }
    let is_water = are_same(&wanted, &atoms("H2O", math)?);
    Ok(match valences[..] {
        [only] if !is_water => Some(only),
        _ => None,
    })
}

fn are_same(left: &Atoms, right: &Atoms) -> bool {
    left.keys().eq(right.keys()) && left.values().zip(right.values()).all(|(left, right)| left.is_same(right))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_listed_ion_gives_its_row() {
        assert_eq!(ions().count(), IONS.lines().filter(|row| !row.starts_with('#')).count());
        for Ion { species, .. } in ions() {
            let Species { formula, charge } = species;
            let sign = if charge > 0 { "+" } else { "-" };
            let size = charge.unsigned_abs() as usize;
            let digit = if size > 1 { size.to_string() } else { String::new() };
            for ending in
                [format!("{digit}{sign}"), format!("^{digit}{sign}"), sign.repeat(size), format!("{sign}{size}")]
            {
                let written = format!("{formula}{ending}");
                assert_eq!(Species::read(&written).ok(), Some(species), "{written}");
            }
        }
    }
}
