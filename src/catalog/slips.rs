//! Typing slips that leave a formula valid: a zero for the letter O, as in `Fe203`, and a 1 or an I for the letter l, as
//! in `NaC1` and `NaCI`.

use super::formula::atoms;
use super::ions::plain_valence;
use super::substances::Chemical;
use crate::number::Math;

/// Each pair is what was typed, and what may have been meant.
const SLIPS: [(&str, &str); 3] = [("0", "O"), ("C1", "Cl"), ("CI", "Cl")];
/// Only this many places are tried, since each one doubles the formulas to look at.
const MOST_PLACES: usize = 4;
/// No count below this is doubted for its size alone.
const LEAST_DOUBTED_COUNT: f64 = 12.0;

/// Returns `formula` with each combination of its possible slips mended.
fn mended_formulas(formula: &str) -> Vec<String> {
    let places = SLIPS.iter().flat_map(|(typed, meant)| formula.match_indices(typed).map(move |(at, _)| (at, *meant)));
    let mut formulas = vec![formula.to_owned()];
    for (at, meant) in places.take(MOST_PLACES) {
        for mut mended in formulas.clone() {
            mended.replace_range(at..at + meant.len(), meant);
            formulas.push(mended);
        }
    }
    formulas.split_off(1)
}

/// Tells whether `formula` is that of a listed substance, or of a salt of two common ions.
fn is_known(formula: &str, math: &Math) -> bool {
    !Chemical::matching(formula).is_empty() || matches!(plain_valence(formula, math), Ok(Some(_)))
}

/// Tells whether `formula` is valid, and has no more atoms of one element than the other atoms could hold.
fn is_plausible(formula: &str, math: &Math) -> bool {
    let Ok(atoms) = atoms(formula, math) else { return false };
    let counts: Vec<f64> = atoms.values().filter_map(|count| math.float(count).ok()).collect();
    let most = counts.iter().copied().fold(0.0, f64::max);
    let others = counts.iter().sum::<f64>() - most;
    let is_fullerene = atoms.get("C").is_some_and(|count| matches!(math.float(count), Ok(60.0 | 70.0)));
    most < LEAST_DOUBTED_COUNT || most <= 4.0 * others + 4.0 || is_fullerene
}

/// Returns the formula that was probably meant, if `formula` looks like a slip for it.
pub fn probably_meant(formula: &str, math: &Math) -> Option<String> {
    let mut candidates = mended_formulas(formula);
    // Nobody means `C50H1O2` by `C50H102`.
    candidates.retain(|mended| !has_count_of_one(mended) && is_plausible(mended, math));
    if candidates.is_empty() || is_known(formula, math) {
        return None;
    }
    if let Some(known) = candidates.iter().find(|mended| is_known(mended, math)) {
        return Some(known.clone());
    }
    let is_doubtful = !is_plausible(formula, math) || formula.ends_with("C1");
    candidates.into_iter().next().filter(|_| is_doubtful)
}

/// Tells whether some count in `formula` is written as 1, which chemists leave out.
fn has_count_of_one(formula: &str) -> bool {
    formula.split(|c: char| !c.is_ascii_digit() && c != '.').any(|count| count == "1")
}
