//! Which root comes first: the nearest to a guess. Without one, the least that is not negative, or else the greatest.

use std::cmp::Ordering;

use crate::number::{Bounds, Math, MathResult, Real};

/// Sizes this many times those of the root and the guess, or as many times less, are only sampled.
const REMOTE: f64 = 1e9;

#[derive(Clone, Copy)]
pub struct Aim<'a> {
    /// The guess, or else the place below which the unknown is negative.
    pub pivot: &'a Real,
    pub is_guess: bool,
}

impl Aim<'_> {
    /// The better root is the less. Of two that are as near to a guess, that is the greater.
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

/// The same on floats, for stretches.
#[derive(Clone, Copy)]
pub struct Preference {
    pub pivot: f64,
    pub is_guess: bool,
}

/// A lower one comes first.
type Rank = (bool, f64);

impl Preference {
    pub fn rank(self, x: f64) -> Rank {
        (!self.is_guess && x < self.pivot, (x - self.pivot).abs())
    }

    /// Of the best place from `low` to `high`.
    pub fn best_rank(self, [low, high]: [f64; 2]) -> Rank {
        (!self.is_guess && low < self.pivot && high <= self.pivot, (self.pivot.clamp(low, high) - self.pivot).abs())
    }

    /// Whether all from `low` to `high` is of quite another size than `root` and the guess.
    pub fn is_remote(self, [low, high]: [f64; 2], root: f64) -> bool {
        let other = if self.pivot == 0.0 { root } else { self.pivot }.abs();
        let near = Bounds { low: other.min(root.abs()) / REMOTE, high: other.max(root.abs()) * REMOTE };
        Bounds { low, high }.abs().within(near).is_none()
    }
}
