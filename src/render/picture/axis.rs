//! Chooses the ends of an axis, and its ticks with their labels. The range of the data comes in. Ticks fall on round
//! numbers, powers of ten or round dates, depending on the kind of axis.

use std::rc::Rc;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use crate::Notation;
use crate::number::Decimal;
use crate::quantity::{self, Ticks, round_step};
use crate::render::{decimal_text, escaped};

/// A long name keeps this many characters at each end.
const KEPT_OF_NAME: usize = 12;
/// Values may reach this share of a step beyond the outermost tick.
const MOST_OVERHANG: f64 = 0.4;
const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;
const MONTH: f64 = 30.44 * DAY;
#[rustfmt::skip]
const CLOCK_STEPS: [f64; 21] = [
    1.0, 2.0, 5.0, 10.0, 15.0, 30.0, MINUTE, 2.0 * MINUTE, 5.0 * MINUTE, 10.0 * MINUTE, 15.0 * MINUTE, 30.0 * MINUTE,
    HOUR, 2.0 * HOUR, 3.0 * HOUR, 6.0 * HOUR, 12.0 * HOUR, DAY, 2.0 * DAY, 7.0 * DAY, 14.0 * DAY,
];

pub struct Axis {
    pub title: String,
    low: f64,
    high: f64,
    /// Each tick has its position from 0 to 1, and its label.
    pub ticks: Vec<(f64, String)>,
}

/// Shortens a user's `name` for a label or a legend. A long name loses its middle, since names often differ only at the
/// end.
pub fn short_name(name: &str) -> String {
    let characters: Vec<char> = escaped(name).to_string().chars().collect();
    if characters.len() <= 2 * KEPT_OF_NAME {
        return String::from_iter(characters);
    }
    let ending = &characters[characters.len() - KEPT_OF_NAME + 1..];
    characters[..KEPT_OF_NAME].iter().chain(&['…']).chain(ending).collect()
}

/// Returns the multiples of `step` that get a tick, from one at or below `low` to one at or above `high`.
fn counts(low: f64, high: f64, step: f64) -> std::ops::RangeInclusive<i64> {
    let first = libm::floor(low / step + 1e-6) as i64;
    first..=(libm::ceil(high / step - 1e-6) as i64).max(first + 1)
}

fn label(count: i64, power: i64, notation: Notation) -> String {
    let decimal = Decimal { negative: count < 0, digits: count.abs().to_string(), place: power };
    decimal_text(&decimal.without_trailing_zeros(), notation)
}

fn linear(mut low: f64, mut high: f64, least_step: f64) -> Vec<(f64, String)> {
    let size = low.abs().max(high.abs());
    if high - low <= size * 1e-12 {
        let margin = if size == 0.0 { 1.0 } else { size / 10.0 };
        (low, high) = (low - margin, high + margin);
    }
    let (digit, power) = round_step(libm::log10(((high - low) / 5.0).max(least_step)));
    let step = digit as f64 * libm::pow(10.0, power.into());
    let tick = |count: i64| (count as f64 * step, label(count * digit, power.into(), Notation::Plain));
    counts(low, high, step).map(tick).collect()
}

/// Returns the ticks of a logarithmic axis, whose coordinates are decimal logarithms.
fn logarithmic(low: f64, high: f64, zero: Option<f64>) -> Vec<(f64, String)> {
    let (first, step) = (zero.unwrap_or(libm::floor(low + 1e-6)), libm::ceil((high - low) / 7.0).max(1.0));
    let notation = if low > -4.0 && high < 5.0 { Notation::Plain } else { Notation::Scientific };
    let tick = |count: i64| {
        let power = first + count as f64 * step;
        (power, if zero == Some(power) { "0".to_owned() } else { label(1, power as i64, notation) })
    };
    counts(0.0, high - first, step).map(tick).collect()
}

/// Returns the ticks of an axis whose coordinates are seconds since `start`. If the labels leave out the date, it also
/// returns a remark for the title.
fn dates(low: f64, high: f64, start: DateTime) -> (Vec<(f64, String)>, Option<String>) {
    let at = |seconds: f64| start.saturating_add(SignedDuration::from_secs_f64(seconds));
    let tick =
        |moment: DateTime, form: &str| (moment.duration_since(start).as_secs_f64(), moment.strftime(form).to_string());
    let (least_step, first) = ((high - low) / 4.0, at(low));
    if let Some(step) = CLOCK_STEPS.into_iter().find(|step| *step >= least_step) {
        let midnight = first.date().to_datetime(Time::midnight()).duration_since(start).as_secs_f64();
        let form = match step {
            DAY.. => "%Y-%m-%d",
            _ if high - midnight > DAY && step >= HOUR => "%m-%d %H:%M",
            MINUTE.. => "%H:%M",
            _ => "%H:%M:%S",
        };
        let ticks =
            counts(low - midnight, high - midnight, step).map(|count| tick(at(midnight + count as f64 * step), form));
        return (ticks.collect(), (step < DAY).then(|| format!("from {}", first.date())));
    }
    let (digit, power) = round_step(libm::log10(least_step / MONTH / 12.0).max(0.0));
    let years = digit as f64 * libm::pow(10.0, power.into());
    let step = [1.0, 2.0, 3.0, 6.0].into_iter().find(|months| months * MONTH >= least_step).unwrap_or(12.0 * years);
    let months = |moment: DateTime| {
        f64::from(moment.year()) * 12.0
            + f64::from(moment.month() - 1)
            + f64::from(moment.day() - 1) / 31.0
            + f64::from(moment.hour()) / 744.0
    };
    let tick = |count: i64| {
        let month = count * step as i64;
        let date = Date::new(month.div_euclid(12).clamp(-9999, 9999) as i16, month.rem_euclid(12) as i8 + 1, 1);
        tick(date.unwrap_or_default().to_datetime(Time::midnight()), if step < 12.0 { "%Y-%m" } else { "%Y" })
    };
    (counts(months(first), months(at(high)), step).map(tick).collect(), None)
}

impl Axis {
    /// Makes an axis that reaches from a tick at or below all `values` to a tick at or above them.
    pub fn new(axis: &quantity::Axis, values: impl Iterator<Item = f64>) -> Self {
        let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
        let [low, high] = values.filter(|value| value.is_finite()).fold([f64::INFINITY, f64::NEG_INFINITY], widen);
        let title = escaped(&axis.title).to_string();
        let (ticks, remark) = match &axis.ticks {
            Ticks::Names(names) => return Self::of_names(title, names),
            Ticks::Linear => (linear(low, high, 0.0), None),
            Ticks::Whole => (linear(low, high, 1.0), None),
            Ticks::Logarithmic { zero } => (logarithmic(low, high, *zero), None),
            Ticks::Dates(start) => dates(low, high, *start),
        };
        let title = remark.map_or(title.clone(), |remark| format!("{title} {remark}").trim_start().to_owned());
        let axis = Self { title, low: ticks[0].0, high: ticks[ticks.len() - 1].0.max(high), ticks: Vec::new() };
        Self { ticks: ticks.into_iter().map(|(at, label)| (axis.place(at), label)).collect(), ..axis }
    }

    /// Drops an outermost tick that the values from `low` to `high` come nowhere near. The axis then ends a little
    /// beyond the values, so that a value of 101 does not leave the frame empty up to 150.
    pub fn trimmed(self, [low, high]: [f64; 2]) -> Self {
        let Some(step) = self.ticks.get(1).map(|(place, _)| *place).filter(|_| self.ticks.len() > 4) else {
            return self;
        };
        let overhang = step * MOST_OVERHANG;
        let margin = overhang / 3.0;
        let [least, most] = [low, high].map(|value| self.place(value));
        let start = if least > step - overhang { least - margin } else { 0.0 };
        let end = if most < 1.0 - step + overhang { most + margin } else { 1.0 };
        let kept = self.ticks.into_iter().filter(|(place, _)| (start - 1e-9..=end + 1e-9).contains(place));
        let length = self.high - self.low;
        Self {
            title: self.title,
            low: self.low + start * length,
            high: self.low + end * length,
            ticks: kept.map(|(place, label)| ((place - start) / (end - start), label)).collect(),
        }
    }

    /// Makes an axis of groups, on which each name is in the middle of an equal share.
    fn of_names(title: String, names: &[Rc<str>]) -> Self {
        let count = names.len() as f64;
        let tick = |(index, name): (usize, &Rc<str>)| ((index as f64 + 0.5) / count, short_name(name));
        Self { title, low: -0.5, high: count - 0.5, ticks: names.iter().enumerate().map(tick).collect() }
    }

    pub fn place(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Returns the length of the longest label, in characters.
    pub fn label_width(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0)
    }
}
