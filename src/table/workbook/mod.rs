//! Workbooks. A sheet goes through the rest of `table` as CSV, and each cell that did not change gets its type back.

mod read;
mod write;

use calamine::Data;

use super::Format;
use crate::input::{Commas, after_line_end};
use crate::table::text::records::{Row, Separator, Splitter, write_cell};
pub use read::is_workbook;

/// The separator of [`Sheet::as_text`].
pub const SEPARATOR: Separator = Separator::Byte(b',');

/// Cells from A1 on.
pub struct Sheet {
    name: String,
    rows: Vec<Vec<Data>>,
}

/// The shortest decimal that gives `number`.
fn shortest(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

fn clock(hours: u64, minutes: u64, seconds: u64, milliseconds: u64) -> String {
    let fraction = if milliseconds == 0 { String::new() } else { format!(".{milliseconds:03}") };
    format!("{hours:02}:{minutes:02}:{seconds:02}{fraction}")
}

/// Whether a number that is shown as a time is a duration, or a time of no day.
fn is_duration(time: &calamine::ExcelDateTime) -> bool {
    time.is_duration() || time.as_f64() < 1.0
}

fn text_of(cell: &Data) -> String {
    match cell {
        Data::Float(number) => shortest(*number),
        Data::Bool(truth) => truth.to_string().to_uppercase(),
        Data::DateTime(time) if is_duration(time) => {
            let (sign, all) =
                (if time.as_f64() < 0.0 { "-" } else { "" }, (time.as_f64().abs() * 86_400_000.0).round() as u64);
            sign.to_owned() + &clock(all / 3_600_000, all / 60_000 % 60, all / 1000 % 60, all % 1000)
        }
        // Past the year 9999 there are no dates.
        Data::DateTime(time) if !(..2_958_466.0).contains(&time.as_f64()) => shortest(time.as_f64()),
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, milli) => {
                format!(
                    "{year:04}-{month:02}-{day:02} {}",
                    clock(hour.into(), minute.into(), second.into(), milli.into())
                )
            }
        },
        // `PT00H02M30S`.
        Data::DurationIso(text) if text.starts_with("PT") && text.contains('H') && text.contains('M') => {
            text.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":")
        }
        other => other.to_string(),
    }
}

/// A cell of text as a number, unless that would lose something: `007`, or more digits than a spreadsheet keeps.
fn typed(text: &str, is_result: bool, commas: Commas) -> Data {
    let plain = if commas == Commas::Decimal && !text.contains('.') { text.replace(',', ".") } else { text.to_owned() };
    let digits = plain.trim_start_matches('-').split(['e', 'E']).next().unwrap_or_default();
    let is_padded = digits.starts_with('0') && digits[1..].starts_with(|c: char| c.is_ascii_digit());
    let is_whole = !is_padded
        && digits.trim_matches(['0', '.']).replace('.', "").len() <= if digits.contains('.') { 17 } else { 15 };
    let is_name = !digits.contains('.') && plain.contains(['e', 'E']) && !plain.contains(['+', '-']);
    match plain.parse::<f64>() {
        _ if text.is_empty() => Data::Empty,
        Ok(number)
            if number.is_finite()
                && digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                && (is_result || is_whole && !is_name) =>
        {
            Data::Float(number)
        }
        _ => Data::String(text.to_owned()),
    }
}

impl Sheet {
    pub fn as_text(&self) -> Vec<u8> {
        self.written(text_of)
    }

    fn written(&self, mut text_of: impl FnMut(&Data) -> String) -> Vec<u8> {
        let (mut text, width) = (Vec::new(), self.rows.iter().map(Vec::len).max().unwrap_or(0));
        for row in &self.rows {
            for index in 0..if row.is_empty() { 0 } else { width } {
                text.extend((index > 0).then_some(SEPARATOR.byte()));
                write_cell(&row.get(index).map(&mut text_of).unwrap_or_default(), false, SEPARATOR.byte(), &mut text);
            }
            text.push(b'\n');
        }
        text
    }

    /// The sheet that `text` is. It was made from `original`, if there is one, row for row.
    pub fn of_text(text: &str, format: Format, original: Option<&Self>) -> Self {
        let text = text.trim_start_matches('\u{FEFF}');
        let (mut splitter, mut start, mut rows) = (Splitter::new(format.separator), 0, Vec::new());
        while let Some(end) = splitter.split(text.as_bytes(), start).filter(|_| start < text.len()) {
            let (row, old_row) =
                (Row { text, cells: &splitter.cells }, original.and_then(|sheet| sheet.rows.get(rows.len())));
            let cell = |index: usize| {
                let new = row.get(index);
                match old_row.and_then(|row| row.get(index)) {
                    Some(old) if text_of(old).trim_matches(crate::syntax::is_space) == new => old.clone(),
                    _ => typed(&new, original.is_some(), format.commas),
                }
            };
            rows.push(if start == end { Vec::new() } else { (0..row.cells.len()).map(cell).collect() });
            start = after_line_end(text.as_bytes(), end);
        }
        Self { name: original.map_or("Sheet1", |sheet| &sheet.name).to_owned(), rows }
    }
}
