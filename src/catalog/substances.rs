//! Substances by name: the formula that a name stands for, and densities.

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

/// A stretch of `TEXT`, and where its line starts in `ROWS`. The build script has sorted them.
struct Key {
    start: u16,
    end: u16,
    row: u16,
}

/// A row of `substances.tsv`, or an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Chemical {
    names: &'static str,
    /// It is empty if the name has no one formula.
    pub formula: &'static str,
    /// What the name is taken for, or without a formula what to write. It may be empty.
    pub note: &'static str,
    pub role: Role,
}

/// What a substance is in a solution.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It is hardly ever what is dissolved.
    Solvent,
    /// It is a solid that is weighed into a solution.
    Solute,
    Unsure,
}

pub struct Density {
    pub number: &'static str,
    /// What a gram is divided by.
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

    /// The one called `name`, in any letter case but that of a formula: `TiN` is no tin.
    pub fn named(name: &str) -> Option<Self> {
        let key = (name.len() <= LONGEST_NAME).then(|| substance_key(name.trim()))?;
        match key.strip_prefix("anhydrous_").or_else(|| key.strip_suffix("_anhydrous")) {
            Some(key) => Self::with_key(key).filter(|chemical| !chemical.formula.ends_with("H2O")),
            None => Self::with_key(&key).filter(|own| own.names().any(|own| own == name) || !is_formula(name)),
        }
    }

    /// The longest name that `text` starts with, as it is written there.
    pub fn name_starting(text: &str) -> Option<&str> {
        let text = &text[..text.floor_char_boundary(LONGEST_NAME)];
        let ends = text.match_indices(|c: char| !c.is_alphanumeric()).map(|(at, _)| at).chain([text.len()]);
        let mut starts = ends.map(|end| &text[..end]).filter(|start| start.ends_with(char::is_alphanumeric));
        starts.rfind(|start| Self::named(start).is_some())
    }

    /// The one that `text` names, or else all that have it as their formula.
    pub fn matching(text: &str) -> Vec<Self> {
        let formula = usual_spelling(text);
        // `N` is no nitrate, though that may be counted by it.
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

    /// Whether it is hardly ever what is dissolved.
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

/// `C2H5OH` for `C2H6O`, so that both are the substance that its name is.
fn usual_spelling(formula: &str) -> &str {
    // Only the keys of formulas have capitals.
    let chemical = formula.contains(|c: char| c.is_ascii_uppercase()).then(|| Chemical::with_key(formula));
    chemical.flatten().map_or(formula, |chemical| chemical.formula)
}

/// The formula that `written` stands for, be it a name or a formula. That of an ion has no charge.
pub fn formula_of<'t>(written: &'t str, math: &Math) -> Result<&'t str> {
    let uncharged = without_oxidation_state(Species::read(written)?.formula);
    match Chemical::named(uncharged) {
        Some(chemical) if chemical.formula.is_empty() => {
            Err(Error::ambiguous(format!("`{}` has no one formula", excerpt(written))).with_help(chemical.note))
        }
        Some(chemical) => Ok(chemical.formula),
        None => match molar_mass(uncharged, math) {
            Ok(_) => Ok(usual_spelling(uncharged)),
            Err(_) if looks_like_name(written) => Err(unknown_substance(written)),
            Err(error) => Err(error.with_suggestions(&nearest_substances(written))),
        },
    }
}

/// `NO3` and `N` for `NO3-N`, which counts only the nitrogen of the nitrate.
pub fn whole_and_part(written: &str) -> Option<(&str, &str)> {
    written.rsplit_once('-').filter(|(_, part)| part.starts_with(char::is_alphabetic))
}

/// The same as [`formula_of`] for what follows a unit, where only a part may be counted.
pub fn counted_formula_of<'t>(written: &'t str, math: &Math) -> Result<&'t str> {
    let Some((whole, part)) = whole_and_part(written).filter(|_| Chemical::named(written).is_none()) else {
        return formula_of(written, math);
    };
    // `lysine-HCl` is a salt, and not the acid in it.
    let is_part = |whole: Chemical| element_name(part).is_some() && whole.formula.contains(part);
    if Chemical::named(whole).is_none_or(is_part) && Chemical::named(part).is_none() {
        formula_of(part, math)
    } else {
        Err(unknown_substance(written))
    }
}

/// No symbol of an element has three small letters.
fn looks_like_name(text: &str) -> bool {
    text.as_bytes().windows(3).any(|letters| letters.iter().all(u8::is_ascii_lowercase))
}

pub fn nearest_substances(name: &str) -> Vec<String> {
    nearest(name, Chemical::all().flat_map(Chemical::names))
}

pub fn unknown_substance(name: &str) -> Error {
    Error::name(format!("unknown substance `{}`", excerpt(name)))
        .with_suggestions(&nearest_substances(name))
        .with_help("a formula has capitals, as in `NaCl`; `unitcalc list substances` shows the names")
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
