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
    /// Of freedom. `None` if they are infinite.
    pub degrees: Option<Real>,
    /// For 95%.
    pub coverage_factor: Real,
    pub expanded: Quantity,
}

#[derive(Debug)]
pub struct Share {
    pub source: Rc<str>,
    /// Of the variance.
    pub fraction: Real,
    /// The uncertainty that the result would have from this source alone.
    pub deviation: Quantity,
    pub degrees: Option<Real>,
}

/// All its places are already on the scales of its axes.
#[derive(Debug)]
pub struct Picture {
    pub axes: [Axis; 2],
    pub series: Vec<Series>,
    pub bars: Vec<Bar>,
}

/// Points that belong together, and are drawn in one colour.
#[derive(Debug, Default)]
pub struct Series {
    /// For the legend.
    pub name: String,
    pub points: Vec<Point>,
    /// Whether the points are those of a curve.
    pub is_joined: bool,
    /// The single readings, where each point is the mean of a group.
    pub readings: Vec<[f64; 2]>,
    /// Places along a fitted curve. The error bar of each is the 95% confidence band there.
    pub curve: Vec<Point>,
}

#[derive(Debug)]
pub struct Axis {
    /// With the unit.
    pub title: String,
    pub ticks: Ticks,
}

#[derive(Clone, Debug)]
pub enum Ticks {
    Linear,
    Whole,
    /// A place is a power of ten. The place `zero` stands for 0.
    Logarithmic {
        zero: Option<f64>,
    },
    /// A place is the seconds since this.
    Dates(jiff::civil::DateTime),
    /// A place is the index of one of these groups.
    Names(Vec<Rc<str>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub at: [f64; 2],
    /// Their ends along each axis.
    pub error_bars: [[f64; 2]; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub edges: [f64; 2],
    pub count: usize,
}

/// The least of 1, 2 and 5 times a power of ten whose logarithm is at least `log_size`, as that digit and that power.
pub fn round_step(log_size: f64) -> (i64, i32) {
    let power = libm::floor(log_size) as i32;
    let is_enough = |digit: &i64| libm::log10(*digit as f64) + f64::from(power) >= log_size - 1e-9;
    [1, 2, 5].into_iter().find(is_enough).map_or((1, power + 1), |digit| (digit, power))
}
