//! How a number depends on independent sources of error, to first order.
//!
//! A long dependence, such as that of a sum, is packed into a shared *bundle*. A number then refers to the bundle
//! with one term, so `x - mean(x)` costs the same for each element however long `x` is.

pub mod transfer;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::sources::{Distribution, Source};
use super::trials;
use super::{Math, MathResult, Real};

/// If a number has more sources than this, they are packed into a bundle.
const MOST_LOOSE_SOURCES: usize = 12;
/// With more bundles than this, all are merged into one.
const MOST_BUNDLES: usize = 32;

/// The uncertainty of a number, as a sum of terms. The terms are sorted by id, and there is at least one.
#[derive(Clone, Debug)]
pub struct Spread(Rc<[Term]>);

/// One term of a spread: `weight` times a source with a standard deviation of one, or times a bundle.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub id: u64,
    pub weight: Real,
    /// This is `None` for a normally distributed source of which nothing more is known.
    kind: Option<Rc<Kind>>,
}

#[derive(Debug)]
pub(super) enum Kind {
    Stated(Distribution),
    /// The source is the result of a nonlinear operation in a Monte Carlo run, and these are its trials.
    Trials(Vec<f64>),
    Bundle(Bundle),
}

#[derive(Debug)]
pub(super) struct Bundle {
    /// These are sorted by id, and none of them is a bundle.
    sources: Vec<Term>,
    /// This caches the bundle's covariances with itself and with older bundles, by their ids.
    covariances: RefCell<FxHashMap<u64, Real>>,
}

impl Term {
    fn bundle(&self) -> Option<&Bundle> {
        if let Some(Kind::Bundle(bundle)) = self.kind.as_deref() { Some(bundle) } else { None }
    }

    pub fn is_bundle(&self) -> bool {
        self.bundle().is_some()
    }

    pub fn trials(&self) -> Option<&[f64]> {
        if let Some(Kind::Trials(trials)) = self.kind.as_deref() { Some(trials) } else { None }
    }

    /// Returns the distribution of the source, or `None` for trials or a bundle.
    pub fn distribution(&self) -> Option<Distribution> {
        match self.kind.as_deref() {
            None => Some(Distribution::default()),
            Some(Kind::Stated(distribution)) => Some(distribution.clone()),
            Some(_) => None,
        }
    }

    fn has_degrees(&self) -> bool {
        matches!(self.kind.as_deref(), Some(Kind::Stated(Distribution { degrees: Some(_), .. })))
    }

    /// Returns the variance of this term, which must not be a bundle.
    pub fn variance(&self, math: &Math) -> MathResult<Real> {
        let size = self.trials().map_or(Ok(Real::ONE), |trials| Real::of_float(trials::moments(trials).1))?;
        math.square(&math.mul(&self.weight, &size)?)
    }

    fn sources(&self) -> &[Term] {
        self.bundle().map_or(&[], |bundle| &bundle.sources)
    }

    fn scaled(&self, factor: &Real, math: &Math) -> MathResult<Self> {
        Ok(Self { id: self.id, weight: math.mul(&self.weight, factor)?, kind: self.kind.clone() })
    }

    /// Returns the covariance of what two terms refer to, without their weights. If only one of them is a bundle, it
    /// must be `self`.
    fn covariance(&self, other: &Self, math: &Math) -> MathResult<Real> {
        let weight_in = |sources: &[Term], id| {
            sources.binary_search_by_key(&id, |source| source.id).map_or(Real::ZERO, |at| sources[at].weight.clone())
        };
        if !other.is_bundle() {
            return Ok(weight_in(self.sources(), other.id));
        }
        let (older, newer) = if self.id < other.id { (self, other) } else { (other, self) };
        let Some(bundle) = newer.bundle() else { return Ok(Real::ZERO) };
        if let Some(known) = bundle.covariances.borrow().get(&older.id) {
            return Ok(known.clone());
        }
        let mut pair = [older.sources(), newer.sources()];
        pair.sort_by_key(|sources| sources.len());
        math.charge(pair[0].len() as u64)?;
        let mut total = Real::ZERO;
        for source in pair[0] {
            total = math.add(&total, &math.mul(&source.weight, &weight_in(pair[1], source.id))?)?;
        }
        bundle.covariances.borrow_mut().insert(older.id, total.clone());
        Ok(total)
    }
}

/// Sorts the terms, adds those with one id, and drops those that cancel.
fn merged(mut terms: Vec<Term>, math: &Math) -> MathResult<Vec<Term>> {
    math.charge(terms.len() as u64)?;
    terms.sort_by_key(|term| term.id);
    let mut failure = None;
    terms.dedup_by(|next, kept| {
        if next.id == kept.id {
            if next.has_degrees() {
                kept.kind = next.kind.clone();
            }
            // A source that cancels to the working precision is dropped, without a retry at a higher precision.
            match math.tolerating(|| math.add(&kept.weight, &next.weight)) {
                Ok(sum) => kept.weight = sum,
                Err(error) => failure = Some(error),
            }
        }
        next.id == kept.id
    });
    terms.retain(|term| !term.weight.is_zero());
    failure.map_or(Ok(terms), Err)
}

/// Packs the loose sources into a new bundle. That bundle absorbs the bundles that are no larger than it, so that a
/// running sum keeps only a logarithmic number of them.
fn packed(terms: Vec<Term>, math: &Math) -> MathResult<Vec<Term>> {
    let mut sources = terms;
    let mut bundles: Vec<Term> = sources.extract_if(.., |term| term.is_bundle()).collect();
    let take_all = bundles.len() > MOST_BUNDLES;
    bundles.sort_by_key(|term| std::cmp::Reverse(term.sources().len()));
    while let Some(smallest) = bundles.pop_if(|term| take_all || term.sources().len() <= sources.len()) {
        for source in smallest.sources() {
            sources.push(source.scaled(&smallest.weight, math)?);
        }
    }
    bundles.sort_by_key(|term| term.id);
    let mut sources = merged(sources, math)?;
    sources.shrink_to_fit();
    if !sources.is_empty() {
        let bundle = Kind::Bundle(Bundle { sources, covariances: RefCell::default() });
        bundles.push(Term { id: math.next_derived_id(), weight: Real::ONE, kind: Some(Rc::new(bundle)) });
    }
    Ok(bundles)
}

impl Spread {
    /// Makes a new source, which is independent of all others. Returns `None` if `deviation` is zero.
    pub fn independent(deviation: Real, distribution: Option<Distribution>, math: &Math) -> Option<Self> {
        let kind = distribution.map(|distribution| Rc::new(Kind::Stated(distribution)));
        let term = Term { id: math.next_source_id(), weight: deviation, kind };
        (!term.weight.is_zero()).then(|| Self(Rc::new([term])))
    }

    pub(super) fn of_sources(sources: Vec<Source>) -> Option<Self> {
        let term =
            |Source { id, weight, distribution }| Term { id, weight, kind: Some(Rc::new(Kind::Stated(distribution))) };
        (!sources.is_empty()).then(|| Self(sources.into_iter().map(term).collect()))
    }

    /// Makes a new source that has these `trials`.
    pub fn drawn(trials: Vec<f64>, math: &Math) -> Self {
        let kind = Some(Rc::new(Kind::Trials(trials)));
        Self(Rc::new([Term { id: math.next_derived_id(), weight: Real::ONE, kind }]))
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.0
    }

    /// Returns each source with its total weight, sorted by id. All bundles are opened.
    pub(super) fn sources(&self, math: &Math) -> MathResult<Vec<Term>> {
        self.sources_of(|_| true, math)
    }

    /// Returns each source with its total weight, sorted by id. A bundle is left out unless `is_opened` accepts it.
    pub(super) fn sources_of(&self, is_opened: impl Fn(&Term) -> bool, math: &Math) -> MathResult<Vec<Term>> {
        let mut sources: Vec<Term> = self.0.iter().filter(|term| !term.is_bundle()).cloned().collect();
        for term in self.0.iter().filter(|term| term.is_bundle() && is_opened(term)) {
            for source in term.sources() {
                sources.push(source.scaled(&term.weight, math)?);
            }
        }
        merged(sources, math)
    }

    /// Tells whether only Monte Carlo trials can show how wide the spread is. That includes Student's t, which is wider
    /// than its weight.
    fn needs_trials(&self) -> bool {
        let needs = |term: &Term| term.trials().is_some() || term.has_degrees();
        self.0.iter().any(|term| needs(term) || term.sources().iter().any(needs))
    }

    pub fn covariance(&self, other: &Self, math: &Math) -> MathResult<Real> {
        if let Some(trials) = math.trials().filter(|_| self.needs_trials() || other.needs_trials()) {
            return Real::of_float(trials::covariance(&math.draw(self, trials)?, &math.draw(other, trials)?));
        }
        let (others, mut total) = (other.sources(math)?, Real::ZERO);
        for source in self.sources(math)? {
            if let Ok(at) = others.binary_search_by_key(&source.id, |other| other.id) {
                total = math.add(&total, &math.mul(&source.weight, &others[at].weight)?)?;
            }
        }
        Ok(total)
    }

    /// Returns the sum of spreads, each multiplied by its slope, or `None` if everything cancels.
    pub fn combine<'a>(parts: impl IntoIterator<Item = (&'a Self, &'a Real)>, math: &Math) -> MathResult<Option<Self>> {
        let mut terms = Vec::new();
        for (spread, slope) in parts {
            for term in spread.0.iter() {
                terms.push(term.scaled(slope, math)?);
            }
        }
        let mut terms = merged(terms, math)?;
        let bundles = terms.iter().filter(|term| term.is_bundle()).count();
        if terms.len() - bundles > MOST_LOOSE_SOURCES || bundles > MOST_BUNDLES {
            terms = packed(terms, math)?;
        }
        Ok((!terms.is_empty()).then(|| Self(terms.into())))
    }

    pub fn variance(&self, math: &Math) -> MathResult<Real> {
        if let Some(trials) = math.trials().filter(|_| self.needs_trials()) {
            return math.square(&Real::of_float(trials::moments(&math.draw(self, trials)?).1)?);
        }
        let mut total = Real::ZERO;
        for term in self.0.iter() {
            if !term.is_bundle() {
                total = math.add(&total, &math.square(&term.weight)?)?;
                continue;
            }
            for other in self.0.iter().filter(|other| !other.is_bundle() || other.id <= term.id) {
                let times = Real::from(if other.id == term.id { 1 } else { 2 });
                let shared = math.mul(&term.covariance(other, math)?, &times)?;
                total = math.add(&total, &math.mul(&math.mul(&shared, &term.weight)?, &other.weight)?)?;
            }
        }
        Ok(total)
    }

    pub fn deviation(&self, math: &Math) -> MathResult<Real> {
        match &*self.0 {
            [only] if !only.is_bundle() && (math.trials().is_none() || !self.needs_trials()) => Ok(only.weight.abs()),
            _ => math.sqrt(&self.variance(math)?),
        }
    }

    /// Estimates how much memory the spread holds. A shared bundle counts only for the first number that has it.
    pub fn heap_bytes(&self) -> usize {
        let of_term = |term: &Term| {
            let is_first = term.kind.as_ref().is_some_and(|kind| Rc::strong_count(kind) == 1);
            let trials = term.trials().filter(|_| is_first).map_or(0, size_of_val);
            trials
                + size_of::<Term>() * (1 + if is_first { term.sources().len() } else { 0 })
                + term.weight.heap_bytes()
        };
        24 + self.0.iter().map(of_term).sum::<usize>()
    }
}
