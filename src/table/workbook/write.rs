//! Writes a sheet as CSV or as a new workbook.

use std::io;

use calamine::Data;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use super::{Sheet, is_duration, text_of};

/// Whether a spreadsheet would run `text` as a formula on opening a CSV file.
fn would_run(text: &str) -> bool {
    let is_inert =
        text.len() == 1 || text.trim_matches('-').is_empty() || text.parse::<f64>().is_ok_and(f64::is_finite);
    text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_inert
}

impl Sheet {
    /// With a note if some text had to be marked as such.
    pub fn as_csv(&self) -> (Vec<u8>, Option<&'static str>) {
        let mut note = None;
        let csv = self.written(|cell| match cell {
            Data::String(text) if would_run(text) => {
                note = Some("text that a spreadsheet would run as a formula has got a leading `'`");
                format!("'{text}")
            }
            _ => text_of(cell),
        });
        (csv, note)
    }

    pub fn as_xlsx(&self) -> io::Result<Vec<u8>> {
        self.build().map_err(io::Error::other)
    }

    fn build(&self) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        // Other formats allow names that xlsx does not, and the usual one serves for those.
        let _ = sheet.set_name(&self.name);
        let [date, moment, duration] =
            ["yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "[h]:mm:ss"].map(|code| Format::new().set_num_format(code));
        for (row, cells) in self.rows.iter().enumerate() {
            for (column, cell) in cells.iter().enumerate() {
                let (row, column) =
                    row.try_into().ok().zip(column.try_into().ok()).ok_or(XlsxError::RowColumnLimitError)?;
                match cell {
                    Data::Empty => continue,
                    Data::Float(number) => sheet.write_number(row, column, *number),
                    Data::Int(number) => sheet.write_number(row, column, *number as f64),
                    Data::Bool(truth) => sheet.write_boolean(row, column, *truth),
                    Data::DateTime(time) if is_duration(time) => {
                        sheet.write_number_with_format(row, column, time.as_f64(), &duration)
                    }
                    Data::DateTime(_) | Data::DateTimeIso(_)
                        if let Ok(time) = ExcelDateTime::parse_from_str(&text_of(cell)) =>
                    {
                        let format = if time.to_excel().fract() == 0.0 { &date } else { &moment };
                        sheet.write_datetime_with_format(row, column, time, format)
                    }
                    _ => sheet.write_string(row, column, text_of(cell)),
                }?;
            }
        }
        workbook.save_to_buffer()
    }
}
