//! Monte Carlo propagation, as in JCGM 101.
//!
//! Sums and multiples stay weighted lists of sources, which is exact. A step that is not linear draws the trials of its
//! operands, and its result becomes a new source that holds its own trials.

use rand_distr::{ChiSquared, Distribution as _, OpenClosed01, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use super::spread::Spread;
use super::{Distribution, Math, MathError, MathResult, Number, Real, Shape};
use crate::limits;

/// A float would not show a smaller relative change than this, and first order is as good as exact for such a change.
const LEAST_CHANGE: f64 = 1e-11;
const COVERAGE: f64 = 0.95;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trials {
    pub count: usize,
    pub seed: u64,
}

impl Trials {
    pub fn steps_to_draw(self, sources: usize) -> u64 {
        sources as u64 * self.count as u64 / 8
    }
}

/// The statistics of the trials of one number.
pub struct Summary {
    /// This has the mean of the trials as its value, and their standard deviation as its uncertainty.
    pub number: Number,
    /// This is the 95% interval that has as many trials below it as above it.
    pub interval: [Real; 2],
}

/// Returns the mean and the standard deviation.
pub(super) fn moments(trials: &[f64]) -> (f64, f64) {
    let count = trials.len() as f64;
    let (mean, scale) =
        (trials.iter().sum::<f64>() / count, trials.iter().fold(1e-300, |most, trial| trial.abs().max(most)));
    let squares: f64 = trials.iter().map(|trial| (trial - mean) / scale).map(|miss| miss * miss).sum();
    (mean, scale * (squares / (count - 1.0)).sqrt())
}

pub(super) fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (moments(a).0, moments(b).0);
    a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>() / (a.len() - 1) as f64
}

/// Returns how many steps between the sorted trials an interval with this `probability` spans, as in JCGM 101, 7.7.
fn span_of(probability: f64, count: usize) -> usize {
    ((probability * count as f64 + 0.5) as usize).min(count - 1)
}

impl Math {
    /// Adds `weight` times each trial of the source `id` to `total`.
    fn add_draws(
        &self,
        total: &mut [f64],
        weight: f64,
        (id, distribution): (u64, Distribution),
        seed: u64,
    ) -> MathResult<()> {
        let stream = |id: u64| Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) ^ id);
        let mut random = stream(id + u64::from(distribution.shape != Shape::Normal));
        let mut add = |draw: &mut dyn FnMut(&mut Xoshiro256PlusPlus) -> f64| {
            total.iter_mut().for_each(|sum| *sum += weight * draw(&mut random));
        };
        let share = |random: &mut Xoshiro256PlusPlus| -> f64 { OpenClosed01.sample(random) };
        let normal = |random: &mut Xoshiro256PlusPlus| -> f64 { StandardNormal.sample(random) };
        match (distribution.shape, distribution.degrees) {
            (Shape::Normal, None) => add(&mut |random| normal(random)),
            (Shape::Normal, Some(degrees)) => {
                // This draws from Student's t, as in JCGM 101, 6.4.9. The sources of one group share the error of their
                // estimate.
                let (count, mut of_group) = (self.float(&degrees.count)?, stream(!degrees.group));
                let chi_squared = ChiSquared::new(count).map_err(|_| MathError::OutOfRange)?;
                add(&mut |random| normal(random) * (count / chi_squared.sample(&mut of_group)).sqrt());
            }
            (Shape::Uniform, _) => add(&mut |random| (share(random) - 0.5) * 12f64.sqrt()),
            (Shape::Triangular, _) => add(&mut |random| (share(random) - share(random)) * 6f64.sqrt()),
            (Shape::Arcsine, _) => add(&mut |random| libm::cos(share(random) * std::f64::consts::PI) * 2f64.sqrt()),
        }
        Ok(())
    }

    /// Tells whether any active trial has `truth` in `truths`. Inside `if`, only the trials that take the branch are
    /// active.
    pub fn has_trial_with(&self, truths: &[bool], truth: bool) -> bool {
        let active = self.active_trials.borrow();
        truths
            .iter()
            .enumerate()
            .any(|(at, outcome)| *outcome == truth && active.as_ref().is_none_or(|active| active[at]))
    }

    /// Runs `work` with only those trials active that have `truth` in `truths`. It is no error if the other trials have
    /// no value in it.
    pub fn in_trials_with<T>(&self, truths: &[bool], truth: bool, work: impl FnOnce() -> T) -> T {
        let outer = self.active_trials.take();
        let is_active =
            |(at, outcome): (usize, &bool)| *outcome == truth && outer.as_ref().is_none_or(|outer| outer[at]);
        self.active_trials.replace(Some(truths.iter().enumerate().map(is_active).collect()));
        let result = work();
        self.active_trials.replace(outer);
        result
    }

    /// Sets to zero the entries of `changes` that belong to trials which are not active.
    pub fn clear_idle_trials(&self, changes: &mut [f64]) {
        let active = self.active_trials.borrow();
        changes.iter_mut().zip(active.iter().flatten()).filter(|(_, is)| !**is).for_each(|(change, _)| *change = 0.0);
    }

    /// Returns how far each trial of a number with `spread` lies from its value. A source draws the same trials every
    /// time, which keeps correlations.
    pub(super) fn draw(&self, spread: &Spread, trials: Trials) -> MathResult<Vec<f64>> {
        let sources = spread.sources(self)?;
        self.charge(trials.steps_to_draw(sources.len()))?;
        let mut total = vec![0.0; trials.count];
        for source in sources {
            let weight = self.float(&source.weight)?;
            match (source.distribution(), source.trials()) {
                (Some(distribution), _) => {
                    self.add_draws(&mut total, weight, (source.id, distribution), trials.seed)?
                }
                (_, stored) => {
                    total.iter_mut().zip(stored.unwrap_or_default()).for_each(|(sum, trial)| *sum += weight * trial)
                }
            }
            if weight == 0.0 || !weight.is_finite() {
                return Err(MathError::Domain(
                    "this uncertainty is too large or too small for Monte Carlo trials, which use floating point",
                ));
            }
        }
        Ok(total)
    }
}

impl Number {
    /// Applies `operation` to each trial of two numbers, and returns `value` with those results as its trials.
    ///
    /// Returns `None` if first-order propagation is to be used instead: outside a Monte Carlo run, for numbers without
    /// uncertainty, or if floats could not show the changes.
    pub fn by_trials(
        &self,
        other: &Self,
        value: &Real,
        math: &Math,
        operation: impl Fn(f64, f64) -> f64,
    ) -> MathResult<Option<Self>> {
        let Some(trials) = math.trials().filter(|_| !self.is_certain() || !other.is_certain()) else { return Ok(None) };
        let draw = |number: &Self| number.spread.as_ref().map(|spread| math.draw(spread, trials)).transpose();
        let (x, y, middle) = (math.float(&self.value)?, math.float(&other.value)?, math.float(value)?);
        let (drawn_x, drawn_y) = (draw(self)?, draw(other)?);
        let at = |drawn: &Option<Vec<f64>>, index: usize| drawn.as_ref().map_or(0.0, |drawn| drawn[index]);
        let is_seen = |drawn: &Option<Vec<f64>>, size: f64| {
            (0..trials.count).any(|index| at(drawn, index).abs() > LEAST_CHANGE * size.abs())
        };
        if !is_seen(&drawn_x, x) && !is_seen(&drawn_y, y) || !middle.is_finite() || middle == 0.0 && !value.is_zero() {
            return Ok(None);
        }
        math.charge(trials.count as u64 / 4)?;
        let mut changes: Vec<f64> = (0..trials.count)
            .map(|index| operation(x + at(&drawn_x, index), y + at(&drawn_y, index)) - middle)
            .collect();
        math.clear_idle_trials(&mut changes);
        if changes.iter().any(|change| !change.is_finite()) {
            return Err(MathError::Domain(
                "some Monte Carlo trials have no value here, since the uncertainty \
                 includes values for which this is not defined",
            ));
        }
        let varies = changes.iter().any(|change| change.abs() > LEAST_CHANGE / 1e3 * middle.abs());
        Ok(Some(Self { value: value.clone(), spread: varies.then(|| Spread::drawn(changes, math)) }))
    }

    /// Returns the same number with its trials stored as one source, so that they are drawn only once.
    pub fn drawn(&self, math: &Math) -> MathResult<Self> {
        let Some((spread, trials)) = self.spread.as_ref().zip(math.trials()) else { return Ok(self.clone()) };
        Ok(Self { value: self.value.clone(), spread: Some(Spread::drawn(math.draw(spread, trials)?, math)) })
    }

    /// Returns how far each trial of this number lies from `origin`.
    pub fn trials_from(&self, origin: &Real, trials: Trials, math: &Math) -> MathResult<Vec<f64>> {
        math.charge(trials.steps_to_draw(1))?;
        let offset = math.apart(1, || math.float(&math.sub(&self.value, origin)?)).0?;
        let changes =
            self.spread.as_ref().map_or_else(|| Ok(vec![0.0; trials.count]), |spread| math.draw(spread, trials))?;
        Ok(changes.into_iter().map(|change| offset + change).collect())
    }

    /// Makes the number whose trials lie at the distances `changes` from `value`.
    pub fn of_trials(value: Real, changes: Vec<f64>, math: &Math) -> Self {
        Self { value, spread: changes.iter().any(|change| *change != 0.0).then(|| Spread::drawn(changes, math)) }
    }

    /// Sorts each trial separately, for numbers that are already `sorted` by their values.
    pub fn sorted_by_trial(sorted: &[&Self], trials: Trials, math: &Math) -> MathResult<Vec<Self>> {
        if sorted.len() * trials.count * size_of::<f64>() > limits::ARRAY_BYTES {
            return Err(MathError::Domain(
                "there is not enough memory to sort so many trials of so many values; use fewer trials",
            ));
        }
        math.charge(trials.steps_to_draw(sorted.len()) * u64::from(sorted.len().ilog2() + 1))?;
        let origin = &sorted[sorted.len() / 2].value;
        let mut all =
            sorted.iter().map(|number| number.trials_from(origin, trials, math)).collect::<MathResult<Vec<_>>>()?;
        let mut column = vec![0.0; all.len()];
        for trial in 0..trials.count {
            column.iter_mut().zip(&all).for_each(|(place, row)| *place = row[trial]);
            column.sort_unstable_by(f64::total_cmp);
            all.iter_mut().zip(&column).for_each(|(row, place)| row[trial] = *place);
        }
        let placed = |(number, row): (&&Self, Vec<f64>)| {
            let offset = math.apart(1, || math.float(&math.sub(&number.value, origin)?)).0?;
            Ok(Self::of_trials(number.value.clone(), row.into_iter().map(|trial| trial - offset).collect(), math))
        };
        sorted.iter().zip(all).map(placed).collect()
    }

    /// Returns the ends of the shortest interval that holds `probability` of the trials, as distances from the value.
    /// Returns `None` if there are no trials.
    pub fn shortest_interval(&self, probability: f64, math: &Math) -> MathResult<Option<[Real; 2]>> {
        let Some((spread, trials)) = self.spread.as_ref().zip(math.trials()) else { return Ok(None) };
        if (1.0 - probability) * (trials.count as f64) < 1.0 {
            return Err(MathError::Domain(
                "there are too few trials for an interval with this probability; give `--monte-carlo` a larger number",
            ));
        }
        math.charge(trials.count as u64)?;
        let (mut changes, span) = (math.draw(spread, trials)?, span_of(probability, trials.count));
        changes.sort_unstable_by(f64::total_cmp);
        let ends = changes.iter().zip(&changes[span..]).min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
        ends.map(|(low, high)| Ok([Real::of_float(*low)?, Real::of_float(*high)?])).transpose()
    }

    /// Returns the statistics of this number's trials, or `None` if there are no trials.
    pub fn summary(&self, math: &Math) -> MathResult<Option<Summary>> {
        let Some((spread, trials)) = self.spread.as_ref().zip(math.trials()) else { return Ok(None) };
        let mut changes = math.draw(spread, trials)?;
        let (mean, deviation) = moments(&changes);
        let shifted = |change: f64| math.add(&self.value, &Real::of_float(change)?);
        let span = span_of(COVERAGE, trials.count);
        let first = (trials.count - span).div_ceil(2) - 1;
        let (_, low, rest) = changes.select_nth_unstable_by(first, f64::total_cmp);
        let interval = [shifted(*low)?, shifted(*rest.select_nth_unstable_by(span - 1, f64::total_cmp).1)?];
        Ok(Some(Summary {
            number: Self::from(shifted(mean)?).plus_or_minus(Real::of_float(deviation)?, math)?,
            interval,
        }))
    }
}
