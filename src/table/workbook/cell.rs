//! Turns a cell of a workbook into text, which the rest of `table` reads as it reads CSV.
//!
//! A workbook stores percentages, dates and durations as floats. The text shows each as a person sees it, with all digits.

use calamine::{Data, ExcelDateTime};

use crate::input::Commas;

const MICROSECONDS_A_DAY: f64 = 86_400e6;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Stored(Data),
    /// A fraction that is shown in percent.
    Percent(f64),
    /// A duration, or a time of day without a date, counted in days.
    Clock(f64),
}

/// Returns the shortest decimal that reads back as `number`.
fn shortest(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

/// Writes `fraction` in percent. The decimal point is moved, since multiplying 0.07 by 100 gives 7.000000000000001.
fn in_percent(fraction: f64) -> String {
    let scientific = format!("{fraction:e}");
    let moved = scientific
        .split_once('e')
        .and_then(|(digits, exponent)| format!("{digits}e{}", exponent.parse::<i32>().ok()? + 2).parse().ok());
    moved.map_or(scientific, shortest) + "%"
}

fn clock(microseconds: u64) -> String {
    let seconds = microseconds / 1_000_000;
    let fraction = match microseconds % 1_000_000 {
        0 => String::new(),
        part if part.is_multiple_of(1000) => format!(".{:03}", part / 1000),
        part => format!(".{part:06}"),
    };
    format!("{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn date(time: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let seconds = (u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second);
    match (seconds * 1000 + u64::from(milli)) * 1000 {
        0 => format!("{year:04}-{month:02}-{day:02}"),
        microseconds => format!("{year:04}-{month:02}-{day:02} {}", clock(microseconds)),
    }
}

/// Returns the number of days in an ISO 8601 duration such as `P1DT02H30M`. Weeks, months and years give `None`.
fn days_of(iso: &str) -> Option<f64> {
    let span: jiff::Span = iso.parse().ok()?;
    let hours = i64::from(span.get_days()) * 24 + i64::from(span.get_hours());
    let seconds = (hours * 60 + span.get_minutes()) * 60 + span.get_seconds();
    let microseconds = seconds as f64 * 1e6 + (span.get_milliseconds() * 1000 + span.get_microseconds()) as f64;
    let has_calendar_part = span.get_years() != 0 || span.get_months() != 0 || span.get_weeks() != 0;
    (!has_calendar_part).then_some(microseconds / MICROSECONDS_A_DAY)
}

impl From<Data> for Cell {
    fn from(data: Data) -> Self {
        match data {
            Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => Self::Clock(time.as_f64()),
            // Past the year 9999 there are no dates.
            Data::DateTime(time) if !(..2_958_466.0).contains(&time.as_f64()) => {
                Self::Stored(Data::Float(time.as_f64()))
            }
            Data::DurationIso(text) => days_of(&text).map_or(Self::Stored(Data::String(text)), Self::Clock),
            other => Self::Stored(other),
        }
    }
}

impl Cell {
    pub const EMPTY: Self = Self::Stored(Data::Empty);

    /// Returns the cell's text for a table with the decimal mark that `commas` says. Text and dates are not changed.
    pub fn text(&self, commas: Commas) -> String {
        let text = self.text_with_point();
        if commas == Commas::Decimal && self.has_decimals() { text.replace('.', ",") } else { text }
    }

    /// Tells whether the cell is stored as a number, so that a point in its text is a decimal point.
    pub fn has_decimals(&self) -> bool {
        matches!(self, Self::Percent(_) | Self::Clock(_) | Self::Stored(Data::Float(_)))
    }

    pub fn text_with_point(&self) -> String {
        match self {
            Self::Percent(fraction) => in_percent(*fraction),
            Self::Clock(days) => {
                let sign = if *days < 0.0 { "-" } else { "" };
                sign.to_owned() + &clock((days.abs() * MICROSECONDS_A_DAY).round() as u64)
            }
            Self::Stored(Data::Float(number)) => shortest(*number),
            Self::Stored(Data::Bool(truth)) => truth.to_string().to_uppercase(),
            Self::Stored(Data::DateTime(time)) => date(time),
            Self::Stored(other) => other.to_string(),
        }
    }

    pub fn as_string(&self) -> Option<&str> {
        if let Self::Stored(Data::String(text)) = self { Some(text) } else { None }
    }
}
