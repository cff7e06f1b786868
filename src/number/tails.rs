//! The tails of Student's t and of the normal distribution, and their inverse, right to the working precision.
//!
//! The degrees of freedom need not be whole, as Welch's are not. No gamma function is needed for them: one series gives the
//! area from the centre outwards, another the area of a far tail, and where both converge they add up to the whole.
//! All work is on exact inputs with guard bits. The errors of the inputs come in at the end, by a bound on their effect.

use super::ball::Ball;
use super::{Bounds, Elementary, Math, MathError, MathResult, Number, Precision, Real};

const GUARD_BITS: usize = 48;
const MOST_ROUNDS: usize = 200;
/// A tail that is found as a difference loses this many bits for each unit of t². It is a little more than log2(e) / 2.
const LOST_BITS_PER_SQUARE: f64 = 0.73;

/// A symmetric distribution whose density is 1 at its peak.
struct Bell<'a> {
    math: &'a Math,
    /// These are the degrees of freedom, or `None` for the normal distribution.
    degrees: Option<Real>,
    /// This is the area on one side of the peak.
    half_area: Real,
    /// This many bits of each result must be right.
    bits: usize,
}

/// The probabilities inside and outside `±t`.
struct Split {
    within: Real,
    beyond: Real,
}

impl<'a> Bell<'a> {
    fn new(math: &'a Math, degrees: Option<&Real>, bits: usize) -> MathResult<Self> {
        let degrees = degrees.map(|degrees| math.nearby(degrees)).transpose()?;
        let half_area = math.sqrt(&math.div(&Real::pi(), &Real::from(2))?)?;
        let mut bell = Self { math, degrees, half_area, bits: math.bits() - GUARD_BITS / 2 };
        if bell.degrees.is_some() {
            let t = math.approximation(&math.nearby(&math.sqrt(&bell.far_square()?)?)?)?;
            bell.half_area = math.add(&math.area_up_to(&t, bell.degrees.as_ref())?, &bell.far_area(&t)?)?;
        }
        Ok(Self { bits, ..bell })
    }

    /// Returns the least t² for which the series of the far tail gives all bits.
    fn far_square(&self) -> MathResult<Real> {
        let by_bits = Real::from(self.bits as i64);
        let least = match &self.degrees {
            Some(degrees) if self.math.compare(degrees, &by_bits)?.is_lt() => degrees,
            _ => &by_bits,
        };
        self.math.mul(least, &Real::from(2))
    }

    fn density(&self, t: &Real) -> MathResult<Real> {
        let math = self.math;
        let mut exponent = math.square(t)?;
        if let Some(degrees) = &self.degrees {
            let log = math.apply(Elementary::Ln, &math.add(&Real::ONE, &math.div(&exponent, degrees)?)?)?;
            exponent = math.mul(&log, &math.add(degrees, &Real::ONE)?)?;
        }
        math.apply(Elementary::Exp, &math.mul(&exponent, &Real::ratio(-1, 2))?)
    }

    /// Returns the area beyond a far `t`. The series comes from integrating by parts, and errs by less than its first
    /// unused term.
    fn far_area(&self, t: &Real) -> MathResult<Real> {
        let math = self.math;
        let square = math.square(t)?;
        let mut sum = Real::ZERO;
        let mut term = Real::ONE;
        let mut odd = 1;
        while term.log2_estimate() > -(self.bits as f64) - 4.0 {
            sum = math.add(&sum, &term)?;
            term = math.div(&math.mul(&term, &Real::from(-odd))?, &square)?;
            if let Some(degrees) = &self.degrees {
                term = math.div(&math.mul(&term, degrees)?, &math.add(degrees, &Real::from(odd + 1))?)?;
            }
            odd += 2;
        }
        let mut width = math.div(&Real::ONE, t)?;
        if let Some(degrees) = &self.degrees {
            width = math.add(&width, &math.div(t, degrees)?)?;
        }
        math.mul(&math.mul(&self.density(t)?, &width)?, &sum)
    }

    /// Returns the probabilities inside and outside `±t`, for a `t` above zero.
    fn split(&self, t: &Real) -> MathResult<Split> {
        let math = self.math;
        let t = math.approximation(t)?;
        if math.compare(&math.square(&t)?, &self.far_square()?)?.is_ge() {
            let beyond = math.div(&self.far_area(&t)?, &self.half_area)?;
            return Ok(Split { within: math.sub(&Real::ONE, &beyond)?, beyond });
        }
        let within = math.div(&math.area_up_to(&t, self.degrees.as_ref())?, &self.half_area)?;
        Ok(Split { beyond: math.sub(&Real::ONE, &within)?, within })
    }

    /// Returns the t that has the `wanted` split. Newton's method runs on the logarithms of t and of the odds, which
    /// lie nearly on a line.
    fn quantile(&self, wanted: &Split) -> MathResult<Real> {
        let math = self.math;
        let ln = |real: &Real| math.apply(Elementary::Ln, real);
        let log_odds = |split: &Split| ln(&math.div(&split.beyond, &split.within)?);
        let wanted_log_odds = log_odds(wanted)?;
        let is_central = wanted.beyond.log2_estimate() > -1.0;
        let start = if is_central {
            wanted.within.clone()
        } else {
            math.sqrt(&math.mul(&ln(&wanted.beyond)?, &Real::from(-2))?)?
        };
        let mut t = math.nearby(&start)?;
        for _ in 0..MOST_ROUNDS {
            let split = self.split(&t)?;
            let rate = math.div(&math.mul(&t, &self.density(&math.approximation(&t)?)?)?, &self.half_area)?;
            let slope = math.div(&rate, &math.mul(&split.within, &split.beyond)?)?;
            let step = math.div(&math.sub(&log_odds(&split)?, &wanted_log_odds)?, &slope)?;
            if step.log2_estimate() < -(self.bits as f64) {
                return Ok(t);
            }
            t = math.nearby(&math.mul(&t, &math.apply(Elementary::Exp, &math.nearby(&step)?)?)?)?;
        }
        Err(MathError::PrecisionLost)
    }
}

impl Math {
    /// Returns `real` as an approximation, on which a long series is quicker than on fractions.
    fn approximation(&self, real: &Real) -> MathResult<Real> {
        self.settle(self.ball(real)?)
    }

    /// Returns the fewest bits that are right in any of `inputs`.
    fn least_accuracy<'a>(&self, inputs: impl IntoIterator<Item = &'a Real>) -> MathResult<f64> {
        inputs.into_iter().try_fold(self.bits() as f64, |least, input| Ok(least.min(self.ball(input)?.accuracy())))
    }

    /// Returns `real` at the working precision, as an approximation of which only `accuracy` bits are right.
    fn with_accuracy(&self, real: &Real, accuracy: f64) -> MathResult<Real> {
        let ball = self.ball(real)?;
        self.settle(Ball { log_radius: ball.log_radius.max(ball.log_size() - accuracy) + 1.0, ..ball })
    }

    /// Runs `work` on a distribution, with enough bits for tails that lose up to `lost_bits` as a difference.
    fn on_bell<T>(
        &self,
        degrees: Option<&Real>,
        lost_bits: f64,
        work: impl FnOnce(&Bell) -> MathResult<T>,
    ) -> MathResult<T> {
        self.begin_search()?;
        let bits = self.bits() + 8;
        // Further out, the series of the far tail takes over, and loses nothing.
        let lost_bits = lost_bits.min(2.0 * LOST_BITS_PER_SQUARE * bits as f64);
        let for_degrees = degrees.map_or(0.0, |degrees| degrees.log2_estimate().abs());
        let precision = Precision(bits + GUARD_BITS + (lost_bits + for_degrees) as usize);
        self.at_precision(precision, || work(&Bell::new(self, degrees, bits)?))
    }

    fn split_at(&self, t: &Real, degrees: Option<&Real>) -> MathResult<Split> {
        if t.is_zero() {
            return Ok(Split { within: Real::ZERO, beyond: Real::ONE });
        }
        let accuracy = self.least_accuracy([t].into_iter().chain(degrees))?;
        let size = self.nearby(&t.abs())?;
        let lost_bits = LOST_BITS_PER_SQUARE * libm::exp2(2.0 * size.log2_estimate());
        let Split { within, beyond } = self.on_bell(degrees, lost_bits, |bell| bell.split(&size))?;
        // A relative error of t or of the degrees grows by no more than this factor.
        let growth = 4.0 * (1.0 + beyond.log2_estimate().abs());
        Ok(Split {
            within: self.with_accuracy(&within, accuracy - 2.0)?,
            beyond: self.with_accuracy(&beyond, accuracy - libm::log2(growth))?,
        })
    }

    /// Returns the probability that Student's t lies beyond `±t`. Without `degrees` of freedom, it uses the normal
    /// distribution.
    pub fn two_tails(&self, t: &Real, degrees: Option<&Real>) -> MathResult<Real> {
        self.split_at(t, degrees).map(|split| split.beyond)
    }

    /// Returns the t below which Student's distribution has `probability`, which must lie strictly between 0 and 1.
    pub fn t_quantile(&self, probability: &Real, degrees: &Real) -> MathResult<Real> {
        let twice = self.mul(probability, &Real::from(2))?;
        let signed = self.sub(&twice, &Real::ONE)?;
        if signed.is_zero() {
            return Ok(Real::ZERO);
        }
        let beyond = if signed.is_negative() { twice } else { self.sub(&Real::from(2), &twice)? };
        let accuracy = self.least_accuracy([&signed, &beyond, degrees])?;
        let wanted = Split { within: self.nearby(&signed.abs())?, beyond: self.nearby(&beyond)? };
        let t = self.on_bell(Some(degrees), 8.0 - 1.5 * beyond.log2_estimate(), |bell| bell.quantile(&wanted))?;
        let log_growth = libm::log2(8.0 * (1.0 + t.log2_estimate().max(0.0))) - degrees.log2_estimate().min(0.0);
        let t = self.with_accuracy(&t, accuracy - log_growth)?;
        Ok(if signed.is_negative() { t.negated() } else { t })
    }

    /// Tells whether the normal distribution has so little beyond `±z` that it does not show beside 1.
    fn is_far_out(&self, z: &Real) -> bool {
        libm::exp2(2.0 * z.log2_estimate()) > 2.0 * self.bits() as f64
    }

    /// Returns the probability of the normal distribution between `-z` and `z`, with the sign of z.
    fn signed_normal_area(&self, z: &Real) -> MathResult<Real> {
        let area = match self.is_far_out(z) {
            true => self.with_accuracy(&Real::ONE, self.bits() as f64)?,
            false => self.split_at(z, None)?.within,
        };
        Ok(if z.is_negative() { area.negated() } else { area })
    }

    fn normal_cdf(&self, z: &Real) -> MathResult<Real> {
        if let Real::Enclosed(enclosure) = z {
            return self.enclosed_rising(enclosure, |z| Bounds::roughly(normal_cdf_of_float(z)), normal_densities);
        }
        let twice = if z.is_negative() {
            self.two_tails(z, None)?
        } else {
            self.add(&Real::ONE, &self.signed_normal_area(z)?)?
        };
        self.div(&twice, &Real::from(2))
    }

    fn erf(&self, x: &Real) -> MathResult<Real> {
        let z = self.mul(x, &self.sqrt(&Real::from(2))?)?;
        if let Real::Enclosed(enclosure) = &z {
            let value = |z: f64| Bounds::roughly(libm::erf(z / std::f64::consts::SQRT_2));
            return self.enclosed_rising(enclosure, value, |z| normal_densities(z).mul(Bounds::exactly(2.0)));
        }
        self.signed_normal_area(&z)
    }

    /// Returns `exp(-square) / sqrt(norm)`, or zero if that is too small to represent.
    fn bell_height(&self, square: &Real, norm: &Real) -> MathResult<Real> {
        match self.apply(Elementary::Exp, &square.negated()) {
            Err(MathError::OutOfRange) => Ok(Real::ZERO),
            height => self.div(&height?, &self.sqrt(norm)?),
        }
    }
}

fn normal_cdf_of_float(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

fn normal_densities(z: Bounds) -> Bounds {
    let peak = Bounds::roughly(1.0 / std::f64::consts::TAU.sqrt());
    z.square().mul(Bounds::exactly(-0.5)).apply(Elementary::Exp).mul(peak)
}

impl Number {
    /// Returns the probability that a standard normal value is below this number.
    pub fn normal_cdf(&self, math: &Math) -> MathResult<Self> {
        let two = Real::from(2);
        let slope = || math.bell_height(&math.div(&math.square(&self.value)?, &two)?, &math.mul(&Real::pi(), &two)?);
        self.through(math.normal_cdf(&self.value)?, normal_cdf_of_float, slope, math)
    }

    pub fn erf(&self, math: &Math) -> MathResult<Self> {
        let slope = || math.bell_height(&math.square(&self.value)?, &math.div(&Real::pi(), &Real::from(4))?);
        self.through(math.erf(&self.value)?, libm::erf, slope, math)
    }
}
