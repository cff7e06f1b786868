//! Recognises sentinels, which are numbers such as -9999 that instruments write for a missing value.
//!
//! Such a number may also be a real value. It counts as missing only if it is impossible, or far from both the sample
//! and the rows just above it. The user gets a note whenever that is a close call.

use std::cell::Cell;

use crate::error::{Error, excerpt};
use crate::table::layout::Layout;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Row, Splitter};

/// No negative sentinel is closer to zero than this.
pub const LEAST_NEGATIVE: u64 = 99;
/// No positive sentinel is smaller than this.
pub const LEAST_POSITIVE: u64 = 999;

/// Tells whether some instruments or formats write this number for a missing value.
#[inline(always)]
pub fn is_sentinel(number: f64) -> bool {
    (-number >= LEAST_NEGATIVE as f64 || number >= LEAST_POSITIVE as f64) && is_known_sentinel(number)
}

fn is_known_sentinel(number: f64) -> bool {
    let whole = number.abs() as u64;
    let fraction = number.abs() - whole as f64;
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-6 * b.max(1.0);
    match whole {
        99 | 999 | 9_999 | 99_999 | 999_999 | 9_999_999 => {
            [0.0, 0.9, 0.99, 0.999, 0.9999].iter().any(|end| is_near(fraction, *end)) || number == -999.25
        }
        6999 | 7999 | 8888 | 9900 | 32_767 | 32_768 => number < 0.0 && fraction == 0.0,
        // The cast has saturated. These huge numbers are the fill values of formats such as NetCDF.
        u64::MAX => [1e20, 1e30, 1e34, 9.969_21e36, 3.402_823e38].iter().any(|fill| is_near(number.abs(), *fill)),
        _ => false,
    }
}

/// Refuses a `cell` that is a temperature below `floor`, which is absolute zero.
pub fn check_floor(cell: &str, floor: f64, reader: &Reader) -> Result<(), Error> {
    let Some(number) = floor.is_finite().then(|| reader.number(cell)).flatten().filter(|number| *number < floor) else {
        return Ok(());
    };
    let help = format!(
        "pass `--missing {number}` if it marks a missing value; if the column \
         holds differences, give it a unit such as `delta_degC`"
    );
    Err(Error::domain(format!("`{}` is below absolute zero", excerpt(cell))).with_help(help))
}

/// A possible sentinel is compared with this many rows above it.
pub const NEIGHBOURS: usize = 3;

/// Tells whether `number` is too far from values between `low` and `high` to be one of them.
fn is_far_outside(number: f64, (low, high): (f64, f64)) -> bool {
    let distance = (low - number).max(number - high);
    // In a column that is never negative, a negative number is suspect at a much smaller distance.
    let allowed_ranges = if number < 0.0 && low >= 0.0 { 0.25 } else { 3.0 };
    distance > allowed_ranges * (high - low) && distance > number.abs() / 2.0
}

/// Returns the least or the greatest of the `sorted` values, if it looks like a sentinel that is not a known one.
fn repeated_outlier(sorted: &[f64]) -> Option<f64> {
    let least = *sorted.first()?;
    let greatest = *sorted.last()?;
    let above_least = &sorted[sorted.partition_point(|value| *value == least)..];
    if is_repeated_outlier(least, sorted.len() - above_least.len(), above_least) {
        return Some(least);
    }
    let below_greatest = &sorted[..sorted.partition_point(|value| *value != greatest)];
    is_repeated_outlier(greatest, sorted.len() - below_greatest.len(), below_greatest).then_some(greatest)
}

/// Tells whether `number`, which occurs `count` times, is far from the sorted `others` and repeats more than they do.
fn is_repeated_outlier(number: f64, count: usize, others: &[f64]) -> bool {
    let &[low, .., high] = others else { return false };
    let distinct = others.chunk_by(f64::eq).count();
    let repeats_more = distinct > 2 && count * distinct > others.len();
    let is_only_negative = number <= -(LEAST_NEGATIVE as f64) && low >= 0.0;
    number != 0.0 && repeats_more && (is_only_negative || is_far_outside(number, (low, high)))
}

/// What the sample shows of one column, by which a possible sentinel in that column is judged.
pub struct Sentinels {
    index: usize,
    /// The least and the greatest value in the sample, without sentinels.
    range: Option<(f64, f64)>,
    /// Whether the sample has several sentinels, and nothing else.
    is_all_missing: bool,
    /// The positive sentinel that the sample has in several rows, if it has no other number.
    fill: Option<f64>,
    /// The last possible sentinel that the rows above it showed to be a real value.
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
        let is_all_missing = range.is_none() && sentinels.len() > 1;
        let is_fill = |first: &f64| is_all_missing && *first > 0.0 && sentinels.iter().all(|other| other == first);
        let fill = sentinels.first().copied().filter(is_fill);
        Self { index, range, is_all_missing, fill, cleared: Cell::new(None) }
    }

    /// Refuses a column that has nothing but a number such as 999.9. No other value shows whether that is data.
    pub fn check_fill(&self, title: &str, reader: &Reader) -> Result<(), Error> {
        let Some(fill) = self.fill.filter(|_| !reader.settings.missing.trusts_numbers) else { return Ok(()) };
        let message = format!("`{}` has nothing but {fill}, which may mark a missing value", excerpt(title));
        Err(Error::ambiguous(message).with_help(format!("pass `--missing {fill}`, or `--missing none` if it is data")))
    }

    /// Tells whether the rows just above `row` have a value near `number`. If they repeat `number` itself, the verdict
    /// on its first occurrence holds.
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

    /// Tells whether the column's cell in `row` is a sentinel, and notes that it is or may be. A number below `floor`
    /// cannot be a real value.
    pub fn is_missing(&self, row: Row, column: &str, floor: f64, reader: &mut Reader) -> bool {
        let cell = row.get(self.index);
        let Some(number) = reader.number(&cell).filter(|number| is_sentinel(*number)) else { return false };
        if reader.settings.missing.trusts_numbers {
            return false;
        }
        let is_far_in_sample =
            self.range.map_or(self.is_all_missing && number <= -999.0, |range| is_far_outside(number, range));
        let is_far = is_far_in_sample && !self.has_near_neighbour(number, row, reader);
        // The numbers -99 and 999 are real values as often as they are sentinels.
        let is_weak = number == -99.0 || number == 999.0 && !cell.contains(['.', ',']);
        let is_missing = number < floor || is_far && !is_weak;
        if is_missing || is_far || number <= -999.0 {
            let topic = format!("sentinel {column} {number}");
            let column = excerpt(column);
            let text = if is_missing {
                format!(
                    "`{cell}` in `{column}` is read as a missing value, and left as it \
                     is; if it is data, pass `--missing none`"
                )
            } else {
                format!(
                    "`{cell}` in `{column}` is read as a number; if it marks a missing value, pass `--missing {number}`"
                )
            };
            reader.report.say_once(topic, text);
        }
        is_missing
    }
}
