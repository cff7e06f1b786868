//! Writes a converted table as a new workbook, or as CSV that is safe to open in a spreadsheet.
//!
//! The table comes in as text. A cell that has not changed keeps the type that it had in the original sheet, and any
//! other cell becomes a number only if that loses nothing.

use std::io;

use calamine::Data;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::{Cell, Sheet};
use crate::input::{Commas, after_line_end, respell};
use crate::syntax::is_space;
use crate::table::Style;
use crate::table::text::cell::is_money_sign;
use crate::table::text::records::{Row, Splitter, write_cell};

/// A table as `table` has written it.
pub struct Written<'a> {
    pub text: &'a str,
    pub style: &'a Style,
    /// The sheet that the table was made from. Its rows match the rows of `text`.
    pub original: Option<&'a Sheet>,
}

/// Tells whether `text`, which starts with a sign, is only a value: `-1,5`, `-5.00 ± 0.20`, `-3 + 4i` or `-5 mg/L`.
/// Such text has no call, no reference to another sheet and no command, so a spreadsheet can do no harm with it.
fn is_signed_value(text: &str) -> bool {
    let unsigned = text[1..].trim_start_matches(is_money_sign);
    let after_number = unsigned.trim_start_matches(|c: char| c.is_ascii_digit() || ".,:".contains(c));
    let exponent = after_number.strip_prefix(['e', 'E']).map(|rest| rest.trim_start_matches(['+', '-']));
    let rest = exponent.unwrap_or(after_number).trim_start_matches(|c: char| c.is_ascii_digit());
    let has_call = rest.match_indices('(').any(|(at, _)| rest[..at].trim_end().ends_with(char::is_alphanumeric));
    let is_harmless = |c: char| c.is_alphanumeric() || " .,±+-*/^%°·∠()".contains(c);
    let starts_with_number = after_number.len() < unsigned.len();
    let has_usual_ending = matches!(rest, "" | "%" | "i" | "j") || rest.starts_with([' ', '°']);
    starts_with_number && has_usual_ending && rest.chars().all(is_harmless) && !has_call
}

/// Tells whether a spreadsheet would run `text` as a formula when it opens a CSV file.
fn would_run(text: &str) -> bool {
    let text = text.trim_start_matches(' ');
    if !text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        return false;
    }
    let is_mark = text.len() == 1 || text.trim_matches('-').is_empty();
    let is_value = text.starts_with(['+', '-']) && is_signed_value(text);
    !is_mark && !is_value
}

/// Reads the `text` of a cell as a number, unless that would lose something: the zeros of `007`, or more digits than a
/// spreadsheet keeps. A calculated result, for which `is_result` is set, always becomes a number.
fn as_number(text: &str, is_result: bool, commas: Commas) -> Option<f64> {
    let plain = respell(text, commas).ok()?;
    let digits = plain.trim_start_matches('-').split(['e', 'E']).next().unwrap_or_default();
    let is_padded = digits.starts_with('0') && digits[1..].starts_with(|c: char| c.is_ascii_digit());
    let most_digits = if digits.contains('.') { 17 } else { 15 };
    let is_lossless = !is_padded && digits.trim_matches(['0', '.']).replace('.', "").len() <= most_digits;
    // `2E5` may be the name of a sample.
    let is_name = !digits.contains('.') && plain.contains(['e', 'E']) && !plain.contains(['+', '-']);
    let is_number =
        digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') && (is_result || is_lossless && !is_name);
    plain.parse().ok().filter(|number: &f64| is_number && number.is_finite())
}

struct Formats {
    date: Format,
    moment: Format,
    clock: Format,
    percent: Format,
}

impl Formats {
    fn new() -> Self {
        let [date, moment, clock, percent] = ["yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "[h]:mm:ss", "0.0###%"]
            .map(|code| Format::new().set_num_format(code));
        Self { date, moment, clock, percent }
    }

    fn write(&self, cell: &Cell, row: u32, column: u16, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        match cell {
            Cell::Stored(Data::Empty) => return Ok(()),
            Cell::Percent(fraction) => sheet.write_number_with_format(row, column, *fraction, &self.percent),
            Cell::Clock(days) => sheet.write_number_with_format(row, column, *days, &self.clock),
            Cell::Stored(Data::Float(number)) => sheet.write_number(row, column, *number),
            Cell::Stored(Data::Int(number)) => sheet.write_number(row, column, *number as f64),
            Cell::Stored(Data::Bool(truth)) => sheet.write_boolean(row, column, *truth),
            Cell::Stored(Data::DateTime(_) | Data::DateTimeIso(_))
                if let Ok(time) = ExcelDateTime::parse_from_str(&cell.text_with_point()) =>
            {
                let format = if time.to_excel().fract() == 0.0 { &self.date } else { &self.moment };
                sheet.write_datetime_with_format(row, column, time, format)
            }
            Cell::Stored(_) => sheet.write_string(row, column, cell.text_with_point()),
        }
        .map(drop)
    }
}

impl Written<'_> {
    /// Calls `visit` with each row and its index.
    fn each_row<E>(&self, mut visit: impl FnMut(usize, Row) -> Result<(), E>) -> Result<(), E> {
        let text = self.text.trim_start_matches('\u{FEFF}');
        let mut splitter = Splitter::new(self.style.separator);
        let mut start = 0;
        let mut number = 0;
        while let Some(end) = splitter.split(text.as_bytes(), start).filter(|_| start < text.len()) {
            visit(number, Row { text, cells: &splitter.cells })?;
            start = after_line_end(text.as_bytes(), end);
            number += 1;
        }
        Ok(())
    }

    /// Returns the original cell at `index` of the row `number`, if that cell has not changed.
    fn unchanged(&self, number: usize, row: Row, index: usize) -> Option<&Cell> {
        let old = self.original?.rows.get(number)?.get(index)?;
        (old.text(self.style.commas).trim_matches(is_space) == row.get(index)).then_some(old)
    }

    /// Returns the table as CSV, and a note if text that looks like a formula had to be marked with a leading `'`.
    /// Numbers are copied as text, so they lose no digits.
    pub fn as_csv(&self) -> (Vec<u8>, Option<&'static str>) {
        let mut csv = Vec::with_capacity(self.text.len());
        let mut note = None;
        let delimiter = self.style.separator.byte();
        let Ok(()) = self.each_row::<std::convert::Infallible>(|number, row| {
            for index in 0..row.cells.len() {
                let new = row.get(index);
                let text = self.unchanged(number, row, index).map_or(Some(&*new), Cell::as_string);
                csv.extend((index > 0).then_some(delimiter));
                match text.filter(|text| would_run(text)) {
                    Some(text) => {
                        note = Some("text that a spreadsheet would run as a formula is written with a leading `'`");
                        write_cell(&format!("'{text}"), false, delimiter, &mut csv);
                    }
                    None => csv.extend_from_slice(row.raw(index).as_bytes()),
                }
            }
            csv.push(b'\n');
            Ok(())
        });
        (csv, note)
    }

    pub fn as_xlsx(&self) -> io::Result<Vec<u8>> {
        self.build().map_err(io::Error::other)
    }

    /// Chooses the type for a new or changed cell with `text`, in the column at `index`.
    fn typed(&self, text: &str, index: usize) -> Cell {
        let is_identifier = self.original.is_none() && self.style.identifiers.contains(&index);
        Cell::Stored(match as_number(text, self.original.is_some(), self.style.commas) {
            _ if text.is_empty() => Data::Empty,
            Some(number) if !is_identifier => Data::Float(number),
            _ => Data::String(text.to_owned()),
        })
    }

    fn build(&self) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let formats = Formats::new();
        // The rows wait in a temporary file if that is possible, since in memory each cell takes a hundred bytes.
        let has_folder = workbook.set_tempdir(std::env::temp_dir()).is_ok();
        let sheet = if has_folder { workbook.add_worksheet_with_constant_memory()? } else { workbook.add_worksheet() };
        // Other formats allow names that xlsx does not. Such a sheet keeps the default name.
        let _ = sheet.set_name(self.original.map_or("Sheet1", |sheet| &sheet.name));
        self.each_row(|number, row| {
            (0..row.cells.len()).try_for_each(|index| {
                let place = number.try_into().ok().zip(index.try_into().ok());
                let (down, across) = place.ok_or(XlsxError::RowColumnLimitError)?;
                match self.unchanged(number, row, index) {
                    Some(old) => formats.write(old, down, across, sheet),
                    None => formats.write(&self.typed(&row.get(index), index), down, across, sheet),
                }
            })
        })?;
        workbook.save_to_buffer()
    }
}
