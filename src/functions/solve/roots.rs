//! Narrows down one root of a curve, which is the residual of an equation as a function of the unknown. The root is
//! returned as lying between two exact numbers at which the signs are sure to differ, so every printed digit is right.

use crate::error::{Error, ErrorKind, Result};
use crate::number::{Math, Real};

pub struct Curve<'a> {
    pub math: &'a Math,
    pub residual: &'a dyn Fn(&Real) -> Result<Real>,
    /// This is true if the equation has a part that is too close to call for every value of the unknown. Such a doubt
    /// then says nothing about the height at one place.
    pub has_doubt: bool,
}

/// What a curve is at one place.
#[derive(Clone)]
pub enum Height {
    /// The curve has no value there.
    Hole,
    /// The height, or some part of its calculation, cannot be told from zero.
    Unsure,
    Zero,
    Sure(Real),
}

/// A place, and the height there, which is not zero.
#[derive(Clone)]
pub struct Sample {
    pub x: Real,
    pub y: Real,
}

impl Sample {
    pub fn is_across_from(&self, other: &Self) -> bool {
        self.y.is_negative() != other.y.is_negative()
    }
}

impl Curve<'_> {
    pub fn at(&self, x: &Real) -> Result<Height> {
        let mut outcome = self.math.apart(1, || (self.residual)(x));
        // Large numbers that cancel need more digits to come out as zero.
        if matches!(&outcome, (Err(error), true) if error.kind() == ErrorKind::Limit) && !self.math.is_stopped() {
            outcome = self.math.apart(4, || (self.residual)(x));
        }
        match outcome {
            (Ok(y), false) if y.is_zero() => Ok(Height::Zero),
            (Ok(y), true) if y.is_zero() || !self.has_doubt => Ok(Height::Unsure),
            (Ok(y), _) => Ok(Height::Sure(y)),
            (Err(error), _) if self.is_hole(&error) => Ok(Height::Hole),
            (Err(error), _) => Err(error),
        }
    }

    /// Tells whether `error` only says that the curve has no value at a place.
    pub fn is_hole(&self, error: &Error) -> bool {
        matches!(error.kind(), ErrorKind::Domain | ErrorKind::Limit) && !self.math.is_stopped()
    }

    fn sample(&self, x: Real) -> Result<Option<Sample>> {
        Ok(if let Height::Sure(y) = self.at(&x)? { Some(Sample { x, y }) } else { None })
    }

    /// Returns two places just below and just above `x`, with their heights. Returns `None` if `x` is zero, since the
    /// distance is relative to `x`.
    pub fn beside(&self, x: &Real) -> Result<Option<[(Real, Height); 2]>> {
        if x.is_zero() {
            return Ok(None);
        }
        let (math, x) = (self.math, self.math.nearby(x)?);
        let reach = math.div(&x.abs(), &Real::from(1 << 40))?;
        let place = |x: Real| self.at(&x).map(|height| (x, height));
        Ok(Some([place(math.sub(&x, &reach)?)?, place(math.add(&x, &reach)?)?]))
    }

    pub fn is_flat_at(&self, root: &Real) -> Result<bool> {
        if root.is_zero() {
            return Ok(matches!(self.at(&self.math.powi(&Real::from(2), -1000)?)?, Height::Zero));
        }
        Ok(self.beside(root)?.iter().flatten().any(|(_, height)| matches!(height, Height::Zero)))
    }

    fn middle(&self, a: &Real, b: &Real) -> Result<Real> {
        Ok(self.math.div(&self.math.add(a, b)?, &Real::from(2))?)
    }

    /// Tells whether `a` and `b` agree to `bits` bits.
    fn is_narrow(&self, a: &Real, b: &Real, bits: usize) -> Result<bool> {
        Ok(self.math.sub(b, a)?.log2_estimate() < a.log2_estimate().max(b.log2_estimate()) - bits as f64)
    }

    /// Returns the root between two samples of opposite signs. Returns `None` if the curve jumps across zero there,
    /// which cannot happen if it `is_continuous`.
    pub fn root_between(&self, low: &Sample, high: &Sample, is_continuous: bool) -> Result<Option<Real>> {
        let math = self.math;
        let narrowed = math.apart(1, || self.narrowed([low.clone(), high.clone()], math.bits() - 8, is_continuous)).0?;
        let Some([low, high]) = narrowed else { return Ok(None) };
        let root = math.between(&low, &high)?;
        let short = math.apart(1, || math.significant(&root, 15)).0?;
        let short = math.scientific(short.digits.parse().unwrap_or_default(), short.place)?;
        let short = if root.is_negative() { short.negated() } else { short };
        for exact in math.simplest_between(&low, &high).into_iter().chain([short]) {
            let is_inside = math.compare(&low, &exact)?.is_le() && math.compare(&exact, &high)?.is_le();
            if is_inside && matches!(self.at(&exact)?, Height::Zero) {
                return Ok(Some(exact));
            }
        }
        Ok(Some(root))
    }

    /// Narrows the interval between `ends` until they agree to `bits` bits. It uses the Illinois form of false
    /// position, with a bisection at every third step. Returns `None` at a pole or a jump.
    fn narrowed(&self, mut ends: [Sample; 2], bits: usize, is_continuous: bool) -> Result<Option<[Real; 2]>> {
        let math = self.math;
        let size = |ends: &[Sample; 2]| ends[0].y.log2_estimate().max(ends[1].y.log2_estimate());
        let (mut pulls, mut last_moved) = (ends.clone().map(|end| end.y.abs()), None);
        let mut largest = size(&ends);
        for step in 0..3 * bits + 200 {
            let [low, high] = &ends;
            if self.is_narrow(&low.x, &high.x, bits)? {
                break;
            }
            let secant = || {
                let share = math.div(&pulls[0], &math.add(&pulls[0], &pulls[1])?)?;
                math.nearby(&math.add(&low.x, &math.mul(&share, &math.sub(&high.x, &low.x)?)?)?)
            };
            let x = math.apart(2, secant).0.unwrap_or_else(|_| low.x.clone());
            let is_inside = math.compare(&low.x, &x)?.is_lt() && math.compare(&x, &high.x)?.is_lt();
            let x = if is_inside && step % 3 < 2 { x } else { self.middle(&low.x, &high.x)? };
            let sample = match self.at(&x)? {
                Height::Hole => return Ok(is_continuous.then(|| ends.map(|end| end.x))),
                Height::Zero => return Ok(Some([x.clone(), x])),
                Height::Unsure => {
                    ends = self.around(&x, ends, bits)?;
                    break;
                }
                Height::Sure(y) => Sample { x, y },
            };
            let moved = usize::from(sample.is_across_from(low));
            if last_moved.replace(moved) == Some(moved) {
                pulls[1 - moved] = math.div(&pulls[1 - moved], &Real::from(2))?;
            }
            (pulls[moved], ends[moved]) = (sample.y.abs(), sample);
            largest = largest.max(size(&ends));
        }
        // Near a root the heights shrink. Near a pole they grow, and across a jump they stay the same.
        Ok((is_continuous || size(&ends) < largest - bits as f64 / 16.0).then(|| ends.map(|end| end.x)))
    }

    /// Returns samples on both sides of `x` that are about as near to it as the signs can still be told for sure.
    fn around(&self, x: &Real, mut ends: [Sample; 2], bits: usize) -> Result<[Sample; 2]> {
        let math = self.math;
        // `far` is the binary logarithm of a distance at which the signs are sure, and `near` that of a distance at
        // which they are not.
        let mut far = math.sub(&ends[1].x, &ends[0].x)?.log2_estimate() as i64;
        let mut near = if x.is_zero() { far } else { x.log2_estimate() as i64 } - bits as i64 - 2;
        while far - near > 2 {
            let middle = near.midpoint(far);
            let reach = math.powi(&Real::from(2), middle)?;
            match self.sample(math.sub(x, &reach)?)?.zip(self.sample(math.add(x, &reach)?)?) {
                Some((low, high)) if low.is_across_from(&high) => (far, ends) = (middle, [low, high]),
                _ => near = middle,
            }
        }
        Ok(ends)
    }

    /// Looks for a root between `inside`, where the curve has a value, and `hole`, where it has none.
    pub fn root_near_edge(&self, inside: &Sample, hole: &Real) -> Result<Option<Real>> {
        let (mut inside, mut hole) = (inside.clone(), hole.clone());
        for _ in 0..self.math.bits().min(256) {
            let x = self.middle(&inside.x, &hole)?;
            match self.at(&x)? {
                Height::Zero => return Ok(Some(x)),
                Height::Hole | Height::Unsure => hole = x,
                Height::Sure(y) if y.is_negative() == inside.y.is_negative() => inside = Sample { x, y },
                Height::Sure(y) if self.math.compare(&x, &inside.x)?.is_lt() => {
                    return self.root_between(&Sample { x, y }, &inside, false);
                }
                Height::Sure(y) => return self.root_between(&inside, &Sample { x, y }, false),
            }
        }
        let Some(edge) = self.math.simplest_between(&inside.x, &hole) else { return Ok(None) };
        Ok(matches!(self.at(&edge)?, Height::Zero).then_some(edge))
    }

    /// Returns the slope at `x` as the central difference over `x ± reach`.
    fn steepness(&self, x: &Real, reach: &Real) -> Result<Real> {
        let math = self.math;
        let rise = math.sub(&(self.residual)(&math.add(x, reach)?)?, &(self.residual)(&math.sub(x, reach)?)?)?;
        Ok(math.div(&rise, &math.add(reach, reach)?)?)
    }

    /// Returns a distance so small, relative to `size`, that a difference over it gives the slope to the working
    /// precision.
    fn short_way(&self, size: &Real) -> Result<Real> {
        let order = if size.is_zero() { 0 } else { size.log2_estimate() as i64 };
        // A root that rests on stored numbers has no more digits than they have.
        let bits = self.math.right_digits(size).saturating_mul(4).max(64).min(self.math.bits());
        Ok(self.math.powi(&Real::from(2), order - bits as i64 / 2)?)
    }

    /// Returns the slope at `x`, or `None` if the slope is zero.
    pub fn slope(&self, x: &Real) -> Result<Option<Real>> {
        let (x, reach) = (self.math.nearby(x)?, self.short_way(x)?);
        let far = self.math.mul(&reach, &Real::from(1 << 10))?;
        let (near, far) = self
            .math
            .apart(3, || self.steepness(&x, &reach).and_then(|near| Ok((near, self.steepness(&x, &far)?))))
            .0?;
        // At a flat place the difference depends on the distance, so two distances give different slopes.
        Ok((!near.is_zero() && (near.log2_estimate() - far.log2_estimate()).abs() < 0.01).then_some(near))
    }

    /// Returns the roots between two samples of the same sign, for a curve that comes nearer to zero between them.
    pub fn roots_in_dip(&self, low: &Sample, high: &Sample) -> Result<Vec<Real>> {
        let math = self.math;
        let reach = self.short_way(&math.sub(&high.x, &low.x)?)?;
        let slope = |x: &Real| math.apart(2, || self.steepness(x, &reach)).0;
        let slopes = Curve { math, residual: &slope, has_doubt: true };
        let ends = slopes
            .sample(low.x.clone())?
            .zip(slopes.sample(high.x.clone())?)
            .filter(|(low, high)| low.is_across_from(high));
        let Some((first, last)) = ends else { return Ok(Vec::new()) };
        let bits = math.bits();
        let Some([from, to]) = math.apart(2, || slopes.narrowed([first, last], bits, false)).0? else {
            return Ok(Vec::new());
        };
        // The slopes are not exact, so their true zero may lie just outside the interval.
        let margin = math.mul(&math.sub(&high.x, &low.x)?, &math.powi(&Real::from(2), -(bits as i64))?)?;
        let (from, to) = (math.sub(&from, &margin)?, math.add(&to, &margin)?);
        let half_turns = |end: &Real| math.apart(2, || math.nearby(&math.div(end, &Real::pi())?)).0;
        // A sine touches its top at a simple multiple of π.
        if let Some(share) = math.simplest_between(&half_turns(&from)?, &half_turns(&to)?)
            && let angle = math.mul(&share, &Real::pi())?
            && matches!(self.at(&angle)?, Height::Zero)
        {
            return Ok(vec![angle]);
        }
        let Some(x) = math.simplest_between(&from, &to) else { return Ok(Vec::new()) };
        Ok(match self.at(&x)? {
            Height::Zero => vec![x],
            Height::Sure(y) if y.is_negative() != low.y.is_negative() => {
                let bottom = Sample { x, y };
                self.root_between(low, &bottom, false)?
                    .into_iter()
                    .chain(self.root_between(&bottom, high, false)?)
                    .collect()
            }
            _ => {
                Vec::from_iter(math.between(&from, &to).ok().filter(|x| (self.residual)(x).is_ok_and(|y| y.is_zero())))
            }
        })
    }
}
