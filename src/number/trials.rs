//! Monte Carlo propagation, as in JCGM 101.
//!
//! Sums and multiples stay weighted lists of sources, which is exact. A step that is not linear draws the trials of its
//! operands, and its result becomes a new source that holds its own trials.

use rand_distr::{Distribution, OpenClosed01, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use super::spread::{Shape, Spread};
use super::{Math, MathError, MathResult, Number, Real};

/// A float would not show a smaller relative change, and first order is as good as exact for one.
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

/// What the trials of a number come to.
pub struct Summary {
    /// Their mean and standard deviation.
    pub number: Number,
    /// As many trials lie below it as above.
    pub interval: [Real; 2],
}

/// The mean and the standard deviation.
pub(super) fn moments(trials: &[f64]) -> (f64, f64) {
    let count = trials.len() as f64;
    let (mean, scale) = (trials.iter().sum::<f64>() / count, trials[0].abs().max(trials[1].abs()).max(1e-300));
    let squares: f64 = trials.iter().map(|trial| (trial - mean) / scale).map(|miss| miss * miss).sum();
    (mean, scale * (squares / (count - 1.0)).sqrt())
}

impl Math {
    /// How far each trial of a number with `spread` lies from its value. A source draws the same every time.
    pub(super) fn draw(&self, spread: &Spread, trials: Trials) -> MathResult<Vec<f64>> {
        let sources = spread.sources(self)?;
        self.charge(trials.steps_to_draw(sources.len()))?;
        let mut total = vec![0.0; trials.count];
        for source in sources {
            let weight = self.float(&source.weight)?;
            let mut random = Xoshiro256PlusPlus::seed_from_u64(trials.seed.rotate_left(32) ^ source.id);
            let mut add = |draw: &mut dyn FnMut(usize) -> f64| {
                total.iter_mut().enumerate().for_each(|(at, sum)| *sum += weight * draw(at))
            };
            match source.shape() {
                Shape::Normal => add(&mut |_| StandardNormal.sample(&mut random)),
                Shape::Uniform => {
                    add(&mut |_| (Distribution::<f64>::sample(&OpenClosed01, &mut random) - 0.5) * 12f64.sqrt())
                }
                Shape::Drawn(trials) => add(&mut |at| trials[at]),
            }
            if weight == 0.0 || !weight.is_finite() {
                return Err(MathError::Domain("trials are floats, and this uncertainty is beyond their range"));
            }
        }
        Ok(total)
    }
}

impl Number {
    /// In a Monte Carlo run, the result `value` of `operation` on two numbers of which one is uncertain. `None` leaves
    /// it to first order.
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
        let (own, others) = (draw(self)?, draw(other)?);
        let at = |drawn: &Option<Vec<f64>>, index: usize| drawn.as_ref().map_or(0.0, |drawn| drawn[index]);
        let is_seen = |drawn: &Option<Vec<f64>>, size: f64| {
            (0..trials.count).any(|index| at(drawn, index).abs() > LEAST_CHANGE * size.abs())
        };
        if !is_seen(&own, x) && !is_seen(&others, y) || !middle.is_finite() || middle == 0.0 && !value.is_zero() {
            return Ok(None);
        }
        math.charge(trials.count as u64 / 4)?;
        let changes: Vec<f64> =
            (0..trials.count).map(|index| operation(x + at(&own, index), y + at(&others, index)) - middle).collect();
        if changes.iter().any(|change| !change.is_finite()) {
            return Err(MathError::Domain(
                "some trials have no value here, since the uncertainty reaches past where this is defined",
            ));
        }
        let varies = changes.iter().any(|change| change.abs() > LEAST_CHANGE / 1e3 * middle.abs());
        Ok(Some(Self { value: value.clone(), spread: varies.then(|| Spread::drawn(changes, math)) }))
    }

    /// The same number as one source, so that it is drawn only once.
    pub fn drawn(&self, math: &Math) -> MathResult<Self> {
        let Some((spread, trials)) = self.spread.as_ref().zip(math.trials()) else { return Ok(self.clone()) };
        Ok(Self { value: self.value.clone(), spread: Some(Spread::drawn(math.draw(spread, trials)?, math)) })
    }

    /// The value in each trial. `None` if it is certain, or this is no Monte Carlo run.
    pub fn trial_values(&self, math: &Math) -> MathResult<Option<Vec<f64>>> {
        let Some((spread, trials)) = self.spread.as_ref().zip(math.trials()) else { return Ok(None) };
        let value = math.float(&self.value)?;
        Ok(Some(math.draw(spread, trials)?.into_iter().map(|change| value + change).collect()))
    }

    /// `None` where there are no trials.
    pub fn summary(&self, math: &Math) -> MathResult<Option<Summary>> {
        let Some((spread, trials)) = self.spread.as_ref().zip(math.trials()) else { return Ok(None) };
        let mut changes = math.draw(spread, trials)?;
        let (mean, deviation) = moments(&changes);
        let shifted = |change: f64| math.add(&self.value, &Real::of_float(change)?);
        // JCGM 101, 7.7: the interval spans this many steps between the sorted trials.
        let span = ((COVERAGE * trials.count as f64 + 0.5) as usize).min(trials.count - 1);
        let first = (trials.count - span).div_ceil(2) - 1;
        let (_, low, rest) = changes.select_nth_unstable_by(first, f64::total_cmp);
        let interval = [shifted(*low)?, shifted(*rest.select_nth_unstable_by(span - 1, f64::total_cmp).1)?];
        Ok(Some(Summary {
            number: Self::from(shifted(mean)?).plus_or_minus(Real::of_float(deviation)?, math)?,
            interval,
        }))
    }
}
