//! An uncertainty is a weighted sum of independent sources of error. This module describes a source beyond its size, by
//! its distribution and its degrees of freedom. It also calculates what follows for a result: effective degrees of
//! freedom, and covariances.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::spread::{Spread, Term};
use super::{Math, MathResult, Number, Real};

/// How a source is distributed.
#[derive(Clone, Debug, Default)]
pub struct Distribution {
    pub shape: Shape,
    /// These are the degrees of freedom, or `None` if they are infinite.
    pub degrees: Option<Degrees>,
    /// This is true if the source is only the rest of a correlated input, beside the part that it shares with other
    /// inputs.
    pub is_remainder: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    /// With degrees of freedom, this shape is Student's t.
    #[default]
    Normal,
    Uniform,
    Triangular,
    Arcsine,
}

#[derive(Clone, Debug)]
pub struct Degrees {
    pub count: Real,
    /// Sources whose sizes rest on one estimate, as those of a fit do, have one group and count as one.
    pub group: u64,
}

impl Degrees {
    /// Makes the degrees of freedom of a new estimate. The group takes the id of the next source, so at least one
    /// source must be made next.
    pub fn new(count: Real, math: &Math) -> Self {
        Self { count, group: math.source_count() }
    }
}

impl Distribution {
    pub fn estimated(degrees: &Degrees) -> Self {
        Self { degrees: Some(degrees.clone()), ..Self::default() }
    }
}

/// A source, and how much of it a number has.
pub struct Source {
    pub id: u64,
    pub weight: Real,
    pub distribution: Distribution,
}

/// Returns the effective degrees of freedom, by the Welch–Satterthwaite formula. Returns `None` if they are infinite.
pub fn effective_degrees<'a>(sources: impl IntoIterator<Item = &'a Source>, math: &Math) -> MathResult<Option<Real>> {
    let (mut total, mut has_known, mut groups) = (Real::ZERO, false, BTreeMap::new());
    for Source { weight, distribution, .. } in sources {
        let variance = math.square(weight)?;
        total = math.add(&total, &variance)?;
        has_known |= distribution.degrees.is_none();
        if let Some(Degrees { count, group }) = &distribution.degrees {
            let (sum, _) = groups.entry(*group).or_insert((Real::ZERO, count));
            *sum = math.add(sum, &variance)?;
        }
    }
    if groups.is_empty() || groups.len() == 1 && !has_known {
        return Ok(groups.into_values().next().map(|(_, count)| count.clone()));
    }
    let add = |sum: Real, (variance, count): (Real, &Real)| math.add(&sum, &math.div(&math.square(&variance)?, count)?);
    math.div(&math.square(&total)?, &groups.into_values().try_fold(Real::ZERO, add)?).map(Some)
}

/// Counts how many of `terms` have each id.
fn count_ids<'a>(terms: impl Iterator<Item = &'a Term>) -> FxHashMap<u64, usize> {
    let mut counts = FxHashMap::default();
    for term in terms {
        *counts.entry(term.id).or_default() += 1;
    }
    counts
}

/// Returns the sources of each of `numbers`. A bundle that several numbers share is left out, since opening it for each
/// would take quadratic time.
fn sources_outside_shared_bundles(numbers: &[Number], math: &Math) -> MathResult<Vec<Vec<Term>>> {
    let spreads = numbers.iter().filter_map(|number| number.spread.as_ref());
    let holders = count_ids(spreads.flat_map(Spread::terms).filter(|term| term.is_bundle()));
    let sources_of = |number: &Number| match &number.spread {
        Some(spread) => spread.sources_of(|bundle| holders[&bundle.id] == 1, math),
        None => Ok(Vec::new()),
    };
    numbers.iter().map(sources_of).collect()
}

/// Returns, for each list of `sources`, the variance from those that `is_counted` accepts.
fn variances(sources: &[Vec<Term>], is_counted: impl Fn(&Term) -> bool, math: &Math) -> MathResult<Vec<Real>> {
    let variance = |terms: &Vec<Term>| {
        let mut counted = terms.iter().filter(|term| is_counted(term));
        counted.try_fold(Real::ZERO, |sum, term| math.add(&sum, &term.variance(math)?))
    };
    sources.iter().map(variance).collect()
}

/// Returns, for each id, the binary logarithms of the largest and the second largest weight that it has in `terms`.
fn two_largest_weights<'a>(terms: impl Iterator<Item = &'a Term>) -> FxHashMap<u64, [f64; 2]> {
    let mut largest: FxHashMap<u64, [f64; 2]> = FxHashMap::default();
    for term in terms {
        let [first, second] = largest.entry(term.id).or_insert([f64::NEG_INFINITY; 2]);
        let size = term.weight.log2_estimate();
        *second = second.max(first.min(size));
        *first = first.max(size);
    }
    largest
}

/// Returns, for each of `numbers`, the variance from the sources that none of the others has.
pub fn own_variances(numbers: &[Number], math: &Math) -> MathResult<Vec<Real>> {
    let sources = sources_outside_shared_bundles(numbers, math)?;
    let holders = count_ids(sources.iter().flatten());
    let unshared = variances(&sources, |term| holders[&term.id] == 1, math)?;
    if !unshared.iter().all(Real::is_zero) {
        return Ok(unshared);
    }
    // After `y - mean(y)` each number has a little of every source. A source then counts for the number that has by far
    // the most of it.
    let largest = two_largest_weights(sources.iter().flatten());
    let leading = variances(&sources, |term| term.weight.log2_estimate() > largest[&term.id][1] + 0.5, math)?;
    Ok(if leading.iter().any(Real::is_zero) { unshared } else { leading })
}

impl Number {
    /// Makes a number with one new source, which is independent of all others.
    pub fn distributed(value: Real, deviation: Real, distribution: Distribution, math: &Math) -> Self {
        Self { value, spread: Spread::independent(deviation, Some(distribution), math) }
    }

    /// Returns the sources in the order of their ids, or `None` if some are known only by their Monte Carlo trials.
    pub fn sources(&self, math: &Math) -> MathResult<Option<Vec<Source>>> {
        let Some(spread) = &self.spread else { return Ok(Some(Vec::new())) };
        let source = |term: Term| Some(Source { id: term.id, distribution: term.distribution()?, weight: term.weight });
        Ok(spread.sources(math)?.into_iter().map(source).collect())
    }

    /// Makes a number with these `sources`, which must be in the order of their ids.
    pub fn of_sources(value: Real, sources: Vec<Source>) -> Self {
        Self { value, spread: Spread::of_sources(sources) }
    }

    pub fn covariance(&self, other: &Self, math: &Math) -> MathResult<Real> {
        match self.spread.as_ref().zip(other.spread.as_ref()) {
            Some((spread, other)) => spread.covariance(other, math),
            None => Ok(Real::ZERO),
        }
    }
}
