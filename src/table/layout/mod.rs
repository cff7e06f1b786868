//! Works out how one block of a table is laid out: its header, its row of units, and which columns hold numbers.
//!
//! The text of a sample from the start of the block comes in, and a [`Layout`] goes out, from which the work on all rows
//! is planned. Instruments write titles, remarks and footers around their data in no fixed way, so these modules judge
//! by evidence. They are used in this order:
//!
//! 1. [`dialect`] finds the separator and the header row.
//! 2. [`sample`] collects the rows of the block, and [`head_rows`] tells units and remarks from data among them.
//! 3. [`commas`] and [`dates`] settle how numbers and dates are written.
//! 4. [`mod@column`] finds the unit of each column, and [`misread`] refuses text that only looks like that unit.
//! 5. [`blocks`] watches the rows as they stream past, to see where the block ends.

pub mod argument;
pub mod blocks;
pub mod column;
pub mod commas;
pub mod dates;
pub mod declaration;
pub mod dialect;
pub mod ecsv;
mod head_rows;
pub mod header;
pub mod hints;
pub mod meaning;
pub mod misread;
mod sample;
pub mod summary;
pub mod unit_column;
pub mod unit_span;
pub mod unit_text;
pub mod vocabulary;

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::error::Error;
use crate::input::{Commas, after_line_end};
use crate::table::text::cell::{Look, Reader, is_date};
use crate::table::text::records::{Record, Separator, lines_before, records};
use crate::table::text::source::line_ends;
use dialect::{Dialect, count_numbers, is_data};
use head_rows::HeadRows;
use sample::{SAMPLED_ROWS, numeric_columns, rows_of_block};
use unit_column::UnitColumns;
use unit_span::unit_spans;
use vocabulary::WordRole;

/// The parts of one block of a table. A block is a header with the rows under it, and a file may have several.
pub struct Layout<'a> {
    /// The text of the sample. All positions count from its start.
    pub text: &'a str,
    pub dialect: Dialect,
    pub header: Option<Record<'a>>,
    /// The row right above the header, if it has as many cells as the header.
    above: Option<Record<'a>>,
    /// The row of units. It usually stands under the header, and sometimes above it.
    pub units: Option<Record<'a>>,
    /// The other rows between the header and the data.
    pub remarks: Vec<Record<'a>>,
    /// Whether the first remark is a second row of titles. Only its position tells such a row from data.
    pub has_lower_titles: bool,
    /// The position of the first row of data.
    pub data_start: usize,
    /// The number of columns.
    pub width: usize,
    /// The rows of data in the sample, up to the first line that may end the block.
    pub rows: Vec<Record<'a>>,
    /// For each column, whether at least half of its filled cells are values.
    pub is_numeric: Vec<bool>,
    /// What the columns of numbers show of their decimal mark.
    decimal_marks: OnceCell<commas::Evidence>,
    unit_columns: OnceCell<UnitColumns>,
    metadata: OnceCell<Vec<ecsv::ColumnMetadata>>,
}

/// Tells whether `text` starts as the units `10^9/L` and `1/s` do. Such text starts with a digit, but is no value.
pub fn starts_with_factor(text: &str) -> bool {
    let is_exponent = |rest: &str| rest.starts_with(['^', '*', 'E', 'e', '⁻', '³', '⁶', '⁹', '¹']);
    let is_power_of_ten = text.strip_prefix("10").is_some_and(is_exponent);
    is_power_of_ten || ["1/", "1000/", "1e-"].iter().any(|start| text.starts_with(start))
}

/// Returns the row right above `header`, if it has as many cells as the header.
fn row_above<'a>(text: &'a str, header: &Record, separator: Separator) -> Option<Record<'a>> {
    let line = lines_before(text, header.span.start).next()?;
    let line_start = line.as_ptr().addr() - text.as_ptr().addr();
    let record = records(text, line_start, separator).next()?;
    let is_right_above = after_line_end(text.as_bytes(), record.span.end) == header.span.start;
    (is_right_above && record.cells.len() == header.cells.len()).then_some(record)
}

impl<'a> Layout<'a> {
    /// Lays out the block that starts in `text` where `dialect` says.
    pub fn new(text: &'a str, dialect: Dialect, reader: &Reader) -> Self {
        let separator = dialect.separator;
        let mut records = records(text, dialect.start, separator);
        let header = if dialect.has_header { records.next() } else { None };
        let rows = rows_of_block(records, header.as_ref(), dialect, reader);

        let first_data = rows.iter().find(|record| is_data(record.row(), separator));
        let data_width = first_data.map(|record| record.cells.len());
        let header = header.map(|header| header.as_head(separator, data_width.unwrap_or(header.cells.len())));
        let mut layout = Self {
            text,
            dialect,
            above: header.as_ref().and_then(|header| row_above(text, header, separator)),
            data_start: header
                .as_ref()
                .map_or(dialect.start, |header| after_line_end(text.as_bytes(), header.span.end)),
            width: header.as_ref().map_or(data_width.unwrap_or(0), |header| header.cells.len()),
            header,
            units: None,
            remarks: Vec::new(),
            has_lower_titles: false,
            rows,
            is_numeric: Vec::new(),
            decimal_marks: OnceCell::new(),
            unit_columns: OnceCell::new(),
            metadata: OnceCell::new(),
        };
        if dialect.has_header {
            layout.take_head_rows(reader);
        }
        layout.rows.retain(|record| !record.row().is_marked_as_comment() || is_data(record.row(), separator));
        layout.is_numeric = numeric_columns(&layout.rows, layout.width, reader);
        if layout.units.is_none() {
            layout.units =
                layout.above.clone().filter(|above| head_rows::has_missing_units(above.row(), &layout, reader));
        }
        layout
    }

    /// Moves the rows that stand between the header and the data from `rows` to `units` and `remarks`.
    fn take_head_rows(&mut self, reader: &Reader) {
        let HeadRows { mut records, unit_row, has_lower_titles } = HeadRows::find(self, reader);
        self.rows.drain(..records.len());
        if let Some(last) = records.last() {
            self.data_start = after_line_end(self.text.as_bytes(), last.span.end);
        }
        self.units = unit_row.map(|index| records.remove(index));
        self.has_lower_titles = has_lower_titles && self.units.is_none();
        self.remarks = records;
    }

    /// Refuses a header that has no data under it, if a line above it has more numbers than the header has titles.
    /// The real table is then probably above, under a header that was not recognised.
    pub fn check_header(&self, reader: &Reader) -> Result<(), Error> {
        misread::check_separator(self, reader)?;
        misread::check_split_numbers(self, reader)?;
        self.check_skipped_lines(reader)?;
        let Some(header) = &self.header else { return Ok(()) };
        let separator = self.dialect.separator;
        let has_data = self.rows.iter().any(|record| is_data(record.row(), separator));
        if has_data || reader.settings.title_lines.is_some() {
            return Ok(());
        }
        let titles = header.row().filled();
        let mut above = records(self.preamble(), 0, separator);
        let Some(data) = above.find(|record| count_numbers(record.row()) > titles) else { return Ok(()) };
        let header_line = 1 + line_ends(self.preamble());
        let data_line = 1 + line_ends(&self.text[..data.span.start]);
        let message =
            format!("line {header_line} looks like the header, but the numbers are above it, from line {data_line}");
        Err(Error::ambiguous(message).with_help("pass `--skip N`, where N is the number of lines above the header"))
    }

    /// Refuses a header that `--skip` has picked, if it looks like the row under it and a full row stands above it.
    /// An option that calls a column by a name in that header confirms the header.
    fn check_skipped_lines(&self, reader: &Reader) -> Result<(), Error> {
        let Some(skipped) = reader.settings.title_lines else { return Ok(()) };
        let (Some(header), Some(above), Some(below)) = (&self.header, &self.above, self.rows.first()) else {
            return Ok(());
        };
        let header = header.row();
        let is_like_data = header.all().zip(below.row().all()).all(|(title, cell)| {
            reader.is_missing(&title) || reader.is_missing(&cell) || Look::of(&title) == Look::of(&cell)
        });
        let is_named = |name: &String| header.all().any(|title| title == name.as_str());
        let is_confirmed = reader.settings.names_in_header().iter().any(is_named);
        if count_numbers(header) == 0 || !is_like_data || above.row().filled() < header.filled() || is_confirmed {
            return Ok(());
        }
        let message = format!("`--skip {skipped}` makes line {} the header, but it looks like data", skipped + 1);
        let help = "`--skip` counts the lines above the header; add `--no-header` if the data start on that line";
        Err(Error::ambiguous(message).with_help(help))
    }

    /// Returns the header of a column as it is written, or a number such as `$2` if the column has no header.
    pub fn title(&self, index: usize) -> Cow<'_, str> {
        match self.header.as_ref().map(|header| header.row().get(index)) {
            Some(title) if !title.is_empty() => title,
            _ => format!("${}", index + 1).into(),
        }
    }

    /// Tells whether the header of a column surely has a unit.
    fn has_unit_in_title(&self, index: usize, reader: &Reader) -> bool {
        unit_spans(&self.title(index), reader.session).iter().any(|span| span.is_sure)
    }

    /// Returns the cell above the header of a column. A cell also covers the empty cells on its right, since that is
    /// how a spreadsheet exports merged cells.
    pub fn title_above(&self, index: usize) -> Option<Cow<'_, str>> {
        let above = self.above.as_ref()?.row();
        (0..=index).rev().map(|column| above.get(column)).find(|cell| !cell.is_empty())
    }

    /// Yields the two-part names of a column, each of which joins its header with one other cell. The first has the
    /// cell above the header, as in `Inlet Temp`. Then comes one name for each row between the header and the data.
    pub fn stacked_titles(&self, index: usize) -> impl Iterator<Item = String> {
        let with_above = self.title_above(index).map(|above| format!("{above} {}", self.title(index)));
        let rows_below = self.units.iter().chain(&self.remarks);
        let with_below = rows_below.map(move |below| format!("{} {}", self.title(index), below.row().get(index)));
        with_above.into_iter().chain(with_below)
    }

    /// Returns the cells of a column in the sample, without the empty ones.
    pub fn cells(&self, index: usize) -> impl Iterator<Item = Cow<'_, str>> {
        self.rows.iter().map(move |record| record.row().get(index)).filter(|cell| !cell.is_empty())
    }

    /// Tells whether a column has words, and few values or none. A date such as `Feb 14, 2020` is no word.
    pub fn has_text(&self, index: usize, reader: &Reader) -> bool {
        let is_text = |cell: Cow<str>| !reader.is_missing(&cell) && !is_date(&cell);
        !self.is_numeric[index] && self.cells(index).take(SAMPLED_ROWS).any(is_text)
    }

    /// Tells whether a column has identifiers that would lose a zero if they were read as numbers: the sample `1.10`
    /// is not the sample `1.1`.
    pub fn has_identifiers(&self, index: usize, reader: &Reader) -> bool {
        let mark = char::from(reader.decimal_mark());
        let decimals = |cell: &str| cell.split_once(mark).map(|(_, decimals)| decimals.len());
        let Some(padded) = self.cells(index).find(|cell| cell.ends_with('0') && decimals(cell) > Some(1)) else {
            return false;
        };
        // Measurements that are padded with zeros have the same number of decimals in each row.
        let is_uneven =
            self.cells(index).filter_map(|cell| decimals(&cell)).any(|count| Some(count) != decimals(&padded));
        let last_word = header::words(&self.title(index)).pop();
        let is_named_as_identifier = last_word.is_some_and(|word| WordRole::Identifier.has(&word));
        if !is_uneven && !is_named_as_identifier {
            return false;
        }
        column::Column::new(self, index, reader).unit(self).is_none()
    }

    /// Tells whether a column seems to use another decimal mark than the table. If it has `2.5` in a table with decimal
    /// commas, its `1.200` may not mean twelve hundred either.
    pub fn has_other_mark(&self, index: usize, reader: &Reader) -> bool {
        let group_mark = if reader.commas == Commas::Decimal { '.' } else { ',' };
        let numbers = || self.cells(index).filter(|cell| Look::of(cell) == Look::Number && cell.contains(group_mark));
        let has_unreadable = numbers().any(|cell| reader.number(&cell).is_none());
        has_unreadable && numbers().any(|cell| reader.number(&cell).is_some())
    }

    /// Returns the columns whose headers say that they hold units.
    pub fn unit_columns(&self) -> &UnitColumns {
        self.unit_columns.get_or_init(|| UnitColumns::new(self))
    }

    /// Returns what an ECSV file says about its columns. The list is empty for any other file.
    pub fn metadata(&self) -> &[ecsv::ColumnMetadata] {
        self.metadata.get_or_init(|| ecsv::entries(self.preamble()))
    }

    /// Tells whether the table is one series of numbers without a header, as the data of a plot are.
    pub fn is_bare_series(&self) -> bool {
        self.header.is_none() && self.width <= 2
    }

    /// Returns the lines above the header.
    pub fn preamble(&self) -> &'a str {
        &self.text[..self.dialect.start]
    }

    /// Returns the delimiter to write before a new column. A table of one column shows no delimiter, so it gets the
    /// one that usually goes with its decimal mark.
    pub fn added_delimiter(&self, reader: &Reader) -> u8 {
        let is_known = self.width != 1 || reader.settings.separator.is_some();
        if is_known {
            return self.dialect.separator.byte();
        }
        if reader.commas == Commas::Decimal { b';' } else { b',' }
    }
}
