//! Numbers such as -9999, which instruments write for a missing value.

use std::cell::Cell;

use crate::error::{Error, excerpt};
use crate::table::layout::Layout;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Row, Splitter};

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

/// Refuses a `cell` that is a temperature below `floor`, which is absolute zero.
pub fn check_floor(cell: &str, floor: f64, reader: &Reader) -> Result<(), Error> {
    let Some(number) = floor.is_finite().then(|| reader.number(cell)).flatten().filter(|number| *number < floor) else {
        return Ok(());
    };
    let help =
        format!("pass `--missing {number}` if it marks a missing value; a difference has a unit such as `delta_degC`");
    Err(Error::domain(format!("`{}` is below absolute zero", excerpt(cell))).with_help(help))
}

/// The rows above a suspect that it is compared with.
pub const NEIGHBOURS: usize = 3;

/// Whether `number` is too far from values between `low` and `high` to be one of them.
fn is_far_outside(number: f64, (low, high): (f64, f64)) -> bool {
    let distance = (low - number).max(number - high);
    // A column that is never negative makes it likelier.
    let least = if number < 0.0 && low >= 0.0 { 0.25 } else { 3.0 } * (high - low);
    distance > least && distance > number.abs() / 2.0
}

/// The least or the greatest of some `sorted` values, if it repeats more than the others do and is far from them all.
fn repeated_outlier(sorted: &[f64]) -> Option<f64> {
    [*sorted.first()?, *sorted.last()?].into_iter().find(|end| {
        let others = &sorted[sorted.partition_point(|own| *own == *end && *end == sorted[0])..];
        let others = &others[..others.partition_point(|own| own != end)];
        let (count, distinct) = (sorted.len() - others.len(), others.chunk_by(f64::eq).count());
        let range = others.first().copied().zip(others.last().copied());
        let is_only_negative = |(low, _): (f64, f64)| *end <= -(LEAST_NEGATIVE as f64) && low >= 0.0;
        let is_far = range.is_some_and(|range| is_far_outside(*end, range) || is_only_negative(range));
        *end != 0.0 && is_far && distinct > 2 && count * distinct > others.len()
    })
}

/// What the sample says of a column's other values.
pub struct Sentinels {
    index: usize,
    range: Option<(f64, f64)>,
    /// Whether the sample has several sentinels, and nothing else.
    is_all_missing: bool,
    /// The last suspect that its neighbours showed to be a number.
    cleared: Cell<Option<f64>>,
}

impl Sentinels {
    pub fn new(layout: &Layout, index: usize, reader: &mut Reader) -> Self {
        let numbers =
            layout.cells(index).filter(|cell| !reader.is_missing(cell)).filter_map(|cell| reader.number(&cell));
        let (sentinels, mut others): (Vec<f64>, Vec<f64>) = numbers.partition(|number| is_sentinel(*number));
        others.sort_unstable_by(f64::total_cmp);
        if let Some(number) = repeated_outlier(&others).filter(|_| !reader.settings.missing.trusts_numbers) {
            let column = excerpt(&layout.title(index));
            reader.report.say(format!(
                "{number} repeats in `{column}`, far from all other values; if it marks a missing value, pass `--missing {number}`"
            ));
        }
        let range = others.first().copied().zip(others.last().copied());
        Self { index, range, is_all_missing: range.is_none() && sentinels.len() > 1, cleared: Cell::new(None) }
    }

    /// Whether the rows just above have a value near `number`. A run of the same number is judged by its first.
    fn has_near_neighbour(&self, number: f64, row: Row, reader: &Reader) -> bool {
        let mut splitter = Splitter::new(reader.separator);
        let is_near = row.lines_above().take(NEIGHBOURS).any(|line| {
            splitter.split(line.as_bytes(), 0);
            match reader.number(&Row { text: line, cells: &splitter.cells }.get(self.index)) {
                Some(other) if other == number => self.cleared.get() == Some(number),
                Some(other) => !is_sentinel(other) && (other - number).abs() <= number.abs() / 2.0,
                None => false,
            }
        });
        self.cleared.set(is_near.then_some(number));
        is_near
    }

    /// Whether its cell in `row` stands for a missing value. It says so, or that it might. No value is below `floor`.
    pub fn is_missing(&self, row: Row, column: &str, floor: f64, reader: &mut Reader) -> bool {
        let cell = row.get(self.index);
        let Some(number) = reader.number(&cell).filter(|number| is_sentinel(*number)) else { return false };
        if reader.settings.missing.trusts_numbers {
            return false;
        }
        let is_far_in_sample =
            self.range.map_or(self.is_all_missing && number <= -999.0, |range| is_far_outside(number, range));
        let is_far = is_far_in_sample && !self.has_near_neighbour(number, row, reader);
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
