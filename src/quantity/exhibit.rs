//! Results that are only looked at: budgets and pictures.

use std::rc::Rc;

use super::Quantity;
use crate::number::Real;

/// Where the uncertainty of a result comes from.
#[derive(Debug)]
pub struct Budget {
    pub result: Quantity,
    /// The largest first.
    pub shares: Vec<Share>,
}

#[derive(Debug)]
pub struct Share {
    pub source: Rc<str>,
    /// Of the variance.
    pub fraction: Real,
    /// The uncertainty that the result would have from this source alone.
    pub deviation: Quantity,
}

#[derive(Debug)]
pub struct Picture {
    /// Of the two axes, with their units.
    pub titles: [String; 2],
    pub points: Vec<Point>,
    /// Whether the points are those of a curve.
    pub is_joined: bool,
    /// The ends of a fitted line.
    pub line: Option<[[f64; 2]; 2]>,
    pub bars: Vec<Bar>,
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub at: [f64; 2],
    pub errors: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub edges: [f64; 2],
    pub count: usize,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `size`, as that digit and that power.
pub fn round_step(size: f64) -> (i64, i32) {
    let power = libm::floor(libm::log10(size)) as i32;
    let is_enough = |digit: &i64| *digit as f64 * libm::pow(10.0, power.into()) >= size * (1.0 - 1e-9);
    [1, 2, 5].into_iter().find(is_enough).map_or((1, power + 1), |digit| (digit, power))
}
