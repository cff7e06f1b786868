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

/// Returns, for each of `numbers`, the variance from the sources that none of the others has.
pub fn own_variances(numbers: &[Number], math: &Math) -> MathResult<Vec<Real>> {
    fn count<'a>(terms: impl Iterator<Item = &'a Term>, holders: &mut FxHashMap<u64, usize>) {
        terms.for_each(|term| *holders.entry(term.id).or_default() += 1);
    }
    let (mut bundles, mut holders) = (FxHashMap::default(), FxHashMap::default());
    let spreads = || numbers.iter().filter_map(|number| number.spread.as_ref());
    count(spreads().flat_map(Spread::terms).filter(|term| term.is_bundle()), &mut bundles);
    // A bundle that several numbers share is left closed, since opening it for each would take quadratic time.
    let opened = |number: &Number| {
        number.spread.as_ref().map_or(Ok(Vec::new()), |own| own.sources_of(|bundle| bundles[&bundle.id] == 1, math))
    };
    let all = numbers.iter().map(opened).collect::<MathResult<Vec<_>>>()?;
    count(all.iter().flatten(), &mut holders);
    let variance = |terms: &Vec<Term>, is_own: &dyn Fn(&Term) -> bool| {
        let mut own = terms.iter().filter(|term| is_own(term));
        own.try_fold(Real::ZERO, |sum, term| math.add(&sum, &term.variance(math)?))
    };
    let alone =
        all.iter().map(|terms| variance(terms, &|term| holders[&term.id] == 1)).collect::<MathResult<Vec<_>>>()?;
    if !alone.iter().all(Real::is_zero) {
        return Ok(alone);
    }
    // After `y - mean(y)` each number has a little of every source. A source then counts for the number that has by far
    // the most of it.
    let mut largest: FxHashMap<u64, [f64; 2]> = FxHashMap::default();
    for term in all.iter().flatten() {
        let [first, second] = largest.entry(term.id).or_insert([f64::NEG_INFINITY; 2]);
        let size = term.weight.log2_estimate();
        (*first, *second) = (first.max(size), second.max(first.min(size)));
    }
    let leads = |term: &Term| term.weight.log2_estimate() > largest[&term.id][1] + 0.5;
    let leading = all.iter().map(|terms| variance(terms, &leads)).collect::<MathResult<Vec<_>>>()?;
    Ok(if leading.iter().any(Real::is_zero) { alone } else { leading })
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
            Some((own, other)) => own.covariance(other, math),
            None => Ok(Real::ZERO),
        }
    }
}
