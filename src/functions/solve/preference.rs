//! Decides which of several roots `solve` returns. With a guess, it is the root nearest to the guess. Without one, it
//! is the least root that is not negative, or else the greatest root. [`Aim`] orders exact numbers in this way, and
//! [`Preference`] orders floats.

use std::cmp::Ordering;

use crate::number::{Bounds, Math, MathResult, Real};

/// A stretch is only sampled if it is this many times larger or smaller than both the root and the guess.
const REMOTE: f64 = 1e9;

#[derive(Clone, Copy)]
pub struct Aim<'a> {
    /// This is the guess. Without a guess, it is the value below which the unknown counts as negative.
    pub pivot: &'a Real,
    pub is_guess: bool,
}

impl Aim<'_> {
    /// Orders two roots so that the preferred one comes first. Of two that are equally near to a guess, the greater is
    /// preferred.
    pub fn order(self, a: &Real, b: &Real, math: &Math) -> Ordering {
        let order = || -> MathResult<Ordering> {
            let (rising, is_below) = (math.compare(a, b)?, |x| math.compare(x, self.pivot).map(Ordering::is_lt));
            Ok(match (is_below(a)?, is_below(b)?) {
                (false, false) => rising,
                (true, true) => rising.reverse(),
                _ if self.is_guess => math
                    .compare(&math.sub(a, self.pivot)?.abs(), &math.sub(b, self.pivot)?.abs())?
                    .then(rising.reverse()),
                _ => rising.reverse(),
            })
        };
        math.apart(1, order).0.unwrap_or(Ordering::Equal)
    }
}

/// The order of [`Aim`] on floats, which is used to rank stretches of the number line.
#[derive(Clone, Copy)]
pub struct Preference {
    pub pivot: f64,
    pub is_guess: bool,
}

/// A lower rank is preferred.
type Rank = (bool, f64);

impl Preference {
    pub fn rank(self, x: f64) -> Rank {
        (!self.is_guess && x < self.pivot, (x - self.pivot).abs())
    }

    /// Returns the rank of the best place between `low` and `high`.
    pub fn best_rank(self, [low, high]: [f64; 2]) -> Rank {
        (!self.is_guess && low < self.pivot && high <= self.pivot, (self.pivot.clamp(low, high) - self.pivot).abs())
    }

    /// Tells whether every number from `low` to `high` is far larger or far smaller than `root` and the guess.
    pub fn is_remote(self, [low, high]: [f64; 2], root: f64) -> bool {
        let other = if self.pivot == 0.0 { root } else { self.pivot }.abs();
        let near = Bounds { low: other.min(root.abs()) / REMOTE, high: other.max(root.abs()) * REMOTE };
        Bounds { low, high }.abs().within(near).is_none()
    }
}
