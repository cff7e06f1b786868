//! Budgets and pictures, which are results that can be shown but not calculated with. They are plain data here.
//! `functions` makes them, and `render` prints or draws them.

use std::rc::Rc;

use super::Quantity;
use crate::number::Real;

/// Where the uncertainty of a result comes from.
#[derive(Debug)]
pub struct Budget {
    pub result: Quantity,
    /// The largest share comes first.
    pub shares: Vec<Share>,
    /// These are the effective degrees of freedom, or `None` if they are infinite.
    pub degrees: Option<Real>,
    /// This is the factor k for a coverage of 95%.
    pub coverage_factor: Real,
    pub expanded: Quantity,
}

#[derive(Debug)]
pub struct Share {
    pub source: Rc<str>,
    /// This is the share of the variance.
    pub fraction: Real,
    /// This is the uncertainty that the result would have from this source alone.
    pub deviation: Quantity,
    pub degrees: Option<Real>,
}

/// A plot or a histogram. All its coordinates are already on the scales of its axes.
#[derive(Debug)]
pub struct Picture {
    pub axes: [Axis; 2],
    pub series: Vec<Series>,
    pub bars: Vec<Bar>,
}

/// Points that belong together, and are drawn in one colour.
#[derive(Debug, Default)]
pub struct Series {
    /// The legend shows this name.
    pub name: String,
    pub points: Vec<Point>,
    /// This is true if the points are joined by a line.
    pub is_joined: bool,
    /// If each point is the mean of a group, these are the single readings.
    pub readings: Vec<[f64; 2]>,
    /// These points lie along a fitted curve. The error bar of each is the 95% confidence band there.
    pub curve: Vec<Point>,
}

#[derive(Debug)]
pub struct Axis {
    /// The title includes the unit.
    pub title: String,
    pub ticks: Ticks,
}

#[derive(Clone, Debug)]
pub enum Ticks {
    Linear,
    Whole,
    /// A coordinate is a decimal logarithm. The coordinate `zero` stands for the number 0.
    Logarithmic {
        zero: Option<f64>,
    },
    /// A coordinate is the seconds since this moment.
    Dates(jiff::civil::DateTime),
    /// A coordinate is the index of one of these groups.
    Names(Vec<Rc<str>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub at: [f64; 2],
    /// These are the two ends of the error bar along each axis.
    pub error_bars: [[f64; 2]; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub edges: [f64; 2],
    pub count: usize,
}

/// Rounds a step up to 1, 2 or 5 times a power of ten, and returns that digit and that power. `log_size` is the decimal
/// logarithm of the step.
pub fn round_step(log_size: f64) -> (i64, i32) {
    let power = libm::floor(log_size) as i32;
    let is_enough = |digit: &i64| libm::log10(*digit as f64) + f64::from(power) >= log_size - 1e-9;
    [1, 2, 5].into_iter().find(is_enough).map_or((1, power + 1), |digit| (digit, power))
}
