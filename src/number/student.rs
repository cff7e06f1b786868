//! Calculates coverage factors from Student's t, for whole degrees of freedom. The result is right to the working
//! precision, which is why no statistics crate is used: those stop at floats.

use super::{Elementary, Math, MathError, MathResult, Precision, Real};

/// These extra bits make up for what cancels when the probability is near one.
const GUARD_BITS: usize = 128;
const MOST_ROUNDS: usize = 400;

impl Math {
    /// Returns the k for which `±k` holds `probability` of Student's t with whole `degrees` of freedom. Without
    /// `degrees`, it uses the normal distribution.
    pub fn coverage_factor(&self, probability: &Real, degrees: Option<&Real>) -> MathResult<Real> {
        self.begin_search()?;
        let extra = GUARD_BITS + degrees.map_or(0, |degrees| degrees.log2_estimate() as usize);
        let mut pair = [Real::ZERO, self.div(probability, &Real::from(2))?];
        // Most rounds go into the first few bits, and those are cheaper at a low precision.
        for bits in [48, self.bits()] {
            pair = self.at_precision(Precision(bits + extra), || self.quantile(probability, degrees, pair, bits))?;
        }
        let margin = self.mul(&pair[1], &self.powi(&Real::from(2), -(self.bits() as i64))?)?;
        self.between(&self.sub(&pair[1], &margin)?, &self.add(&pair[1], &margin)?)
    }

    /// Finds the quantile by the secant method, and returns the last two estimates, which agree to `bits`. The curve is
    /// concave, so the estimates close in from below.
    fn quantile(&self, wanted: &Real, degrees: Option<&Real>, start: [Real; 2], bits: usize) -> MathResult<[Real; 2]> {
        let few = degrees.and_then(|degrees| usize::try_from(degrees.as_integer()?).ok());
        let few = few.filter(|count| *count <= 4 * self.bits());
        // This gives the area of a whole side, since the tail beyond this t is below the precision.
        let far = || self.area_up_to(&self.sqrt(&Real::from(2 * self.bits() as i64 + 1))?, degrees);
        let wanted = if few.is_some() { wanted.clone() } else { self.mul(wanted, &far()?)? };
        let miss = |t: &Real| {
            let t = self.between(t, t)?;
            let area = few.map_or_else(|| self.area_up_to(&t, degrees), |count| self.probability_within(&t, count))?;
            self.nearby(&self.sub(&area, &wanted)?)
        };
        let [mut before, mut t] = start;
        let mut last_miss = miss(&before)?;
        for _ in 0..MOST_ROUNDS {
            let (now, gap) = (miss(&t)?, self.sub(&t, &before)?);
            if now.is_zero() || gap.log2_estimate() < t.log2_estimate() - bits as f64 {
                return Ok([before, t]);
            }
            let step = self.div(&self.mul(&now, &gap)?, &self.sub(&now, &last_miss)?)?;
            (before, last_miss) = (t.clone(), now);
            t = self.nearby(&self.sub(&t, &step)?)?;
        }
        Err(MathError::PrecisionLost)
    }

    /// Returns the probability between `-t` and `t`, by the finite sum that exists for whole degrees of freedom.
    fn probability_within(&self, t: &Real, degrees: usize) -> MathResult<Real> {
        let (count, is_odd) = (Real::from(degrees as i64), degrees % 2 == 1);
        let norm = self.add(&count, &self.square(t)?)?;
        let (sine, squared_cosine) = (self.div(t, &self.sqrt(&norm)?)?, self.div(&count, &norm)?);
        let mut term = if is_odd { self.mul(&sine, &self.sqrt(&squared_cosine)?)? } else { sine };
        let mut sum = Real::ZERO;
        for above in (1 + degrees % 2..degrees).step_by(2) {
            sum = self.add(&sum, &term)?;
            term = self.mul(&self.mul(&term, &squared_cosine)?, &Real::ratio(above as i64, above as u64 + 1))?;
        }
        if !is_odd {
            return Ok(sum);
        }
        let angle = self.apply(Elementary::Atan, &self.div(t, &self.sqrt(&count)?)?)?;
        self.div(&self.add(&angle, &sum)?, &self.div(&Real::pi(), &Real::from(2))?)
    }

    /// Returns the area from 0 to `t` under the density, scaled to be 1 at its peak. The series suits many degrees of
    /// freedom.
    pub(super) fn area_up_to(&self, t: &Real, degrees: Option<&Real>) -> MathResult<Real> {
        let (square, half) = (self.square(t)?, Real::ratio(-1, 2));
        let (log_density, mut rise, growth) = match degrees {
            None => (self.mul(&square, &half)?, square, Real::ZERO),
            Some(count) => {
                let (norm, more) = (self.add(count, &square)?, self.add(count, &Real::ONE)?);
                let (share, log) = (self.div(&square, &norm)?, self.apply(Elementary::Ln, &self.div(&norm, count)?)?);
                (self.mul(&log, &self.mul(&more, &half)?)?, self.mul(&share, &more)?, self.add(&share, &share)?)
            }
        };
        let (mut term, mut sum, mut below) = (t.clone(), Real::ZERO, 1);
        while term.log2_estimate() > sum.log2_estimate() - self.bits() as f64 {
            (sum, below) = (self.add(&sum, &term)?, below + 2);
            term = self.div(&self.mul(&term, &rise)?, &Real::from(below))?;
            rise = self.add(&rise, &growth)?;
        }
        self.mul(&sum, &self.apply(Elementary::Exp, &log_density)?)
    }
}
