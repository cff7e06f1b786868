//! Finds the powers to which some dimensions must be raised for their product to be another dimension. This is a small
//! linear system in the exponents. `via` and the systems of units both rely on it.

use super::{Dimension, Exponent};
use crate::error::Result;

#[derive(Debug, PartialEq, Eq)]
pub enum Fit {
    None,
    /// There is exactly one solution, which has a power for each of the given dimensions.
    One(Vec<Exponent>),
    Several,
}

/// Solves `given[0]^a × given[1]^b × … = wanted` by Gaussian elimination.
pub fn fit_powers(given: &[Dimension], wanted: &Dimension) -> Result<Fit> {
    let columns = || given.iter().chain([wanted]);
    let mut bases: Vec<_> = columns().flat_map(Dimension::powers).map(|(base, _)| base).collect();
    bases.sort();
    bases.dedup();
    let mut rows: Vec<Vec<Exponent>> =
        bases.iter().map(|base| columns().map(|dimension| dimension.exponent_of(&base.name)).collect()).collect();

    let mut rank = 0;
    for column in 0..given.len() {
        let Some(found) = (rank..rows.len()).find(|&row| !rows[row][column].is_zero()) else { continue };
        rows.swap(rank, found);
        let pivot = rows[rank].iter().map(|entry| entry.over(rows[rank][column])).collect::<Result<Vec<_>>>()?;
        for row in &mut rows {
            let multiple = row[column].negated();
            for (entry, step) in row.iter_mut().zip(&pivot) {
                *entry = entry.plus(step.times(multiple)?)?;
            }
        }
        rows[rank] = pivot;
        rank += 1;
    }
    Ok(if rows[rank..].iter().any(|row| !row[given.len()].is_zero()) {
        Fit::None
    } else if rank < given.len() {
        Fit::Several
    } else {
        Fit::One(rows[..rank].iter().map(|row| row[given.len()]).collect())
    })
}
