//! Numbers such as -9999, which instruments write for a missing value.

use crate::error::excerpt;
use crate::table::layout::Layout;
use crate::table::text::cell::Reader;

/// No sentinel is smaller in size.
pub const LEAST_NEGATIVE: u64 = 99;
pub const LEAST_POSITIVE: u64 = 999;

/// Whether some instruments or formats write this number for a missing value.
#[inline(always)]
pub fn is_sentinel(number: f64) -> bool {
    (-number >= LEAST_NEGATIVE as f64 || number >= LEAST_POSITIVE as f64) && is_known_sentinel(number)
}

fn is_known_sentinel(number: f64) -> bool {
    let (whole, fraction) = (number.abs() as u64, number.abs() - (number.abs() as u64) as f64);
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-6 * b.max(1.0);
    match whole {
        99 | 999 | 9_999 | 99_999 | 999_999 | 9_999_999 => {
            [0.0, 0.9, 0.99, 0.999, 0.9999].iter().any(|end| is_near(fraction, *end)) || number == -999.25
        }
        6999 | 7999 | 8888 | 9900 | 32_767 | 32_768 => number < 0.0 && fraction == 0.0,
        u64::MAX => [1e20, 1e30, 1e34, 9.969_21e36, 3.402_823e38].iter().any(|fill| is_near(number.abs(), *fill)),
        _ => false,
    }
}

/// What the sample says of a column's other values.
pub struct Sentinels {
    range: Option<(f64, f64)>,
    /// Whether the sample has several sentinels, and nothing else.
    is_all_missing: bool,
}

impl Sentinels {
    pub fn new(layout: &Layout, index: usize, reader: &Reader) -> Self {
        let numbers =
            layout.cells(index).filter(|cell| !reader.is_missing(cell)).filter_map(|cell| reader.number(&cell));
        let (mut range, mut sentinels) = (None, 0);
        for number in numbers {
            match range {
                _ if is_sentinel(number) => sentinels += 1,
                None => range = Some((number, number)),
                Some((low, high)) => range = Some((number.min(low), number.max(high))),
            }
        }
        Self { range, is_all_missing: range.is_none() && sentinels > 1 }
    }

    fn is_far_outside(&self, number: f64) -> bool {
        self.range.map_or(self.is_all_missing && number <= -999.0, |(low, high)| {
            let distance = (low - number).max(number - high);
            // A column that is never negative makes it likelier.
            let least = if number < 0.0 && low >= 0.0 { 0.25 } else { 3.0 } * (high - low);
            distance > least && distance > number.abs() / 2.0
        })
    }

    /// Whether `cell` of `column` stands for a missing value. It says so, or that it might. No value is below `floor`.
    pub fn is_missing(&self, cell: &str, column: &str, floor: f64, reader: &mut Reader) -> bool {
        let Some(number) = reader.number(cell).filter(|number| is_sentinel(*number)) else { return false };
        if reader.settings.missing.trusts_numbers {
            return false;
        }
        let is_far = self.is_far_outside(number);
        // These are as often real.
        let is_weak = number == -99.0 || number == 999.0 && !cell.contains(['.', ',']);
        let is_missing = number < floor || is_far && !is_weak;
        if is_missing || is_far || number <= -999.0 {
            let (topic, column) = (format!("sentinel {column} {number}"), excerpt(column));
            reader.report.say_once(topic, match is_missing {
                true => format!("`{cell}` in `{column}` is taken for a missing value, and left as it is; `--missing none` converts it"),
                false => format!("`{cell}` in `{column}` is taken for a number; if it marks a missing value, pass `--missing {number}`"),
            });
        }
        is_missing
    }
}
