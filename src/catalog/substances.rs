//! Looks up substances by name or by formula, and gives their formulas and densities. The build script has sorted the
//! names from `data/substances.tsv`, so start-up does no work.

use super::formula::{element_name, is_formula, molar_mass, without_oxidation_state};
use super::ions::Species;
use super::nearest;
use super::spelling::substance_key;
use crate::error::{Error, Result, excerpt};
use crate::number::Math;

include!(concat!(env!("OUT_DIR"), "/substances.rs"));

const DENSITIES: &str = include_str!("data/densities.tsv");
const LIQUID: &str = "a pure liquid at 20 °C";
const GAS: &str = "a gas at 20 °C and 101.325 kPa";
const LONGEST_NAME: usize = 64;

/// One name as a stretch of `TEXT`, with the start of its line in `ROWS`. The build script has sorted the keys by name.
struct Key {
    start: u16,
    end: u16,
    row: u16,
}

/// A row of `substances.tsv`, or an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Chemical {
    names: &'static str,
    /// The formula is empty if the name stands for no single formula.
    pub formula: &'static str,
    /// This says what the name is taken for or, if there is no formula, what to write instead. It may be empty.
    pub note: &'static str,
    pub role: Role,
}

/// What a substance is in a solution.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The substance is hardly ever the one that is dissolved.
    Solvent,
    /// The substance is a solid that is weighed into a solution.
    Solute,
    Unsure,
}

pub struct Density {
    pub number: &'static str,
    /// The density is in grams per this unit of volume.
    pub volume: &'static str,
    pub conditions: &'static str,
}

impl Chemical {
    fn of_row(row: &'static str) -> Self {
        let mut cells = row.split('\t');
        let [names, formulas, role, note] = [(); 4].map(|()| cells.next().unwrap_or_default());
        let role = match role {
            "solvent" => Role::Solvent,
            "solute" => Role::Solute,
            _ => Role::Unsure,
        };
        Self { names, formula: formulas.split(' ').next().unwrap_or_default(), note, role }
    }

    fn with_key(key: &str) -> Option<Self> {
        let index = KEYS.binary_search_by_key(&key, |known| &TEXT[known.start.into()..known.end.into()]).ok()?;
        ROWS[KEYS[index].row.into()..].lines().next().map(Self::of_row)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        ROWS.lines().map(Self::of_row)
    }

    /// Returns the substance called `name`. Letter case is ignored unless the name spells a formula, so `TiN` is not
    /// tin.
    pub fn named(name: &str) -> Option<Self> {
        let key = (name.len() <= LONGEST_NAME).then(|| substance_key(name.trim()))?;
        match key.strip_prefix("anhydrous_").or_else(|| key.strip_suffix("_anhydrous")) {
            Some(key) => Self::with_key(key).filter(|chemical| !chemical.formula.ends_with("H2O")),
            None => {
                Self::with_key(&key).filter(|chemical| chemical.names().any(|known| known == name) || !is_formula(name))
            }
        }
    }

    /// Returns the longest name of a substance that `text` starts with, as it is written there.
    pub fn name_starting(text: &str) -> Option<&str> {
        let text = &text[..text.floor_char_boundary(LONGEST_NAME)];
        let ends = text.match_indices(|c: char| !c.is_alphanumeric()).map(|(at, _)| at).chain([text.len()]);
        let mut starts = ends.map(|end| &text[..end]).filter(|start| start.ends_with(char::is_alphanumeric));
        starts.rfind(|start| Self::named(start).is_some())
    }

    /// Returns the substance that `text` names, or else all substances that have `text` as their formula.
    pub fn matching(text: &str) -> Vec<Self> {
        let formula = usual_spelling(text);
        // The symbol of an element matches only that element. `N` is not nitrate, though nitrate may be counted as N.
        let has_formula = |chemical: &Self| {
            !formula.is_empty()
                && chemical.formula == formula
                && element_name(text).is_none_or(|name| name == chemical.name())
        };
        Self::named(text).map_or_else(|| Self::all().filter(has_formula).collect(), |chemical| vec![chemical])
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.names.split("; ")
    }

    pub fn name(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// Tells whether this substance is hardly ever the one that is dissolved.
    pub fn is_only_solvent(self) -> bool {
        self.role == Role::Solvent
    }

    pub fn is_gas(self) -> bool {
        self.density().is_some_and(|density| density.conditions == GAS)
    }

    pub fn is_liquid(self) -> bool {
        self.density().is_some_and(|density| density.conditions == LIQUID)
    }

    pub fn density(self) -> Option<Density> {
        let cells = DENSITIES.lines().find_map(|row| row.strip_prefix(self.name())?.strip_prefix('\t'))?;
        let (number, state) = cells.split_once('\t')?;
        let (volume, conditions) = match state {
            "gas" => ("L", GAS),
            "liquid" => ("mL", LIQUID),
            _ => ("mL", "a pure solid at room temperature"),
        };
        Some(Density { number, volume, conditions })
    }
}

/// Returns the catalog's spelling of `formula`, such as `C2H5OH` for `C2H6O`, so that both spellings and the name count
/// as one substance.
fn usual_spelling(formula: &str) -> &str {
    // Only the keys of formulas have capitals.
    let chemical = formula.contains(|c: char| c.is_ascii_uppercase()).then(|| Chemical::with_key(formula));
    chemical.flatten().map_or(formula, |chemical| chemical.formula)
}

/// Returns the formula that `written` stands for, which may be a name or a formula. The formula of an ion is returned
/// without its charge.
pub fn formula_of<'t>(written: &'t str, math: &Math) -> Result<&'t str> {
    let uncharged = without_oxidation_state(Species::read(written)?.formula);
    match Chemical::named(uncharged) {
        Some(chemical) if chemical.formula.is_empty() => {
            Err(Error::ambiguous(format!("`{}` has no single formula", excerpt(written))).with_help(chemical.note))
        }
        Some(chemical) => Ok(chemical.formula),
        None => match molar_mass(uncharged, math) {
            Ok(_) => Ok(usual_spelling(uncharged)),
            Err(_) if looks_like_name(written) => Err(unknown_substance(written)),
            Err(error) => Err(error.with_suggestions(&nearest_substances(written))),
        },
    }
}

/// Splits `NO3-N`, which counts only the nitrogen of the nitrate, into `NO3` and `N`.
pub fn whole_and_part(written: &str) -> Option<(&str, &str)> {
    written.rsplit_once('-').filter(|(_, part)| part.starts_with(char::is_alphabetic))
}

/// Returns the formula of a substance that follows a unit. Unlike [`formula_of`], it accepts `NO3-N` and returns the
/// counted part, `N`.
pub fn counted_formula_of<'t>(written: &'t str, math: &Math) -> Result<&'t str> {
    let Some((whole, part)) = whole_and_part(written).filter(|_| Chemical::named(written).is_none()) else {
        return formula_of(written, math);
    };
    // The part must be an element of the whole. `lysine-HCl` is a salt, and does not mean the acid in it.
    let is_part = |whole: Chemical| element_name(part).is_some() && whole.formula.contains(part);
    if Chemical::named(whole).is_none_or(is_part) && Chemical::named(part).is_none() {
        formula_of(part, math)
    } else {
        Err(unknown_substance(written))
    }
}

/// Tells whether `text` has three small letters in a row, which no formula has.
fn looks_like_name(text: &str) -> bool {
    text.as_bytes().windows(3).any(|letters| letters.iter().all(u8::is_ascii_lowercase))
}

pub fn nearest_substances(name: &str) -> Vec<String> {
    nearest(name, Chemical::all().flat_map(Chemical::names))
}

pub fn unknown_substance(name: &str) -> Error {
    Error::name(format!("unknown substance `{}`", excerpt(name)))
        .with_suggestions(&nearest_substances(name))
        .with_help("write a formula with its capitals, as in `NaCl`, or a name from `unitcalc list substances`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_finds_its_row_and_every_formula_has_a_mass() {
        for chemical in Chemical::all() {
            assert!(chemical.names().all(|name| Chemical::named(name) == Some(chemical)), "{}", chemical.names);
            let has_mass = molar_mass(chemical.formula, &Math::default()).is_ok();
            assert!(has_mass || chemical.formula.is_empty() && !chemical.note.is_empty(), "{}", chemical.names);
        }
    }

    #[test]
    fn every_role_is_known() {
        for row in ROWS.lines() {
            assert!(matches!(row.split('\t').nth(2), None | Some("" | "solvent" | "solute")), "{row}");
        }
    }

    #[test]
    fn every_density_is_of_a_substance() {
        let rows = DENSITIES.lines().filter(|row| !row.starts_with('#'));
        assert_eq!(Chemical::all().filter_map(Chemical::density).count(), rows.count());
    }
}
