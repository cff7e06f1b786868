//! The parts of one block of a table: its header, its row of units, and a sample of its data.

pub mod blocks;
pub mod column;
pub mod commas;
pub mod dates;
pub mod dialect;
pub mod ecsv;
pub mod header;
pub mod hints;
pub mod meaning;
pub mod summary;
pub mod unit_column;
pub mod unit_span;
pub mod unit_text;
pub mod vocabulary;

use std::borrow::Cow;

use crate::input::{Commas, after_line_end, is_not_available};
use crate::table::text::cell::{Look, Reader, is_date, is_datum};
use crate::table::text::records::{Record, Row, Separator, lines_before, records};
use dialect::{Dialect, MOST_HEAD_ROWS, is_data};
use std::cell::OnceCell;
use unit_column::UnitColumns;
use unit_span::{span_in_lower_title, unit_spans};
use unit_text::{is_unit, unit_in};
use vocabulary::WordRole;

/// A file may have thousands of blocks, so the later ones get a small sample.
const LATER_SAMPLE_ROWS: usize = 100;
/// The rows that say whether a column has numbers.
const TELLING_ROWS: usize = 200;

pub struct Layout<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    pub header: Option<Record<'a>>,
    /// The row right above the header, if it has as many cells.
    above: Option<Record<'a>>,
    pub units: Option<Record<'a>>,
    /// The other rows between the header and the data.
    pub remarks: Vec<Record<'a>>,
    /// Whether the first of those is words that only their place tells from data.
    pub has_lower_titles: bool,
    pub data_start: usize,
    pub width: usize,
    /// Up to the first line that may end the block.
    pub rows: Vec<Record<'a>>,
    /// For each column, whether most of what it holds are values.
    pub is_numeric: Vec<bool>,
    unit_columns: OnceCell<UnitColumns>,
    metadata: OnceCell<Vec<ecsv::ColumnMetadata>>,
}

/// A row that only draws a line, or gives the widths and types of the columns as `5s 8n` does.
fn is_decoration(row: Row) -> bool {
    let is_format =
        |cell: Cow<str>| cell.strip_suffix(['s', 'n', 'd']).is_some_and(|width| width.parse::<u8>().is_ok());
    let is_rule = |cell: Cow<str>| cell.len() > 2 && cell.chars().all(|c| "-=_+:*".contains(c));
    row.all().filter(|cell| !cell.is_empty()).all(is_rule) || row.cells.len() > 1 && row.all().all(is_format)
}

fn row_above<'a>(text: &'a str, header: &Record, separator: Separator) -> Option<Record<'a>> {
    let line = lines_before(text, header.span.start).next()?;
    let record = records(text, line.as_ptr().addr() - text.as_ptr().addr(), separator).next()?;
    let is_right_above = after_line_end(text.as_bytes(), record.span.end) == header.span.start;
    (is_right_above && record.cells.len() == header.cells.len()).then_some(record)
}

fn numeric_columns(rows: &[Record], width: usize, reader: &Reader) -> Vec<bool> {
    let is_numeric = |index: usize| {
        let cells = rows.iter().take(TELLING_ROWS).map(|record| record.row().get(index));
        let looks: Vec<Look> = cells.filter(|cell| !reader.is_missing(cell)).map(|cell| Look::of(&cell)).collect();
        let values = looks.iter().filter(|look| look.is_value()).count();
        values > 0 && 2 * values >= looks.len()
    };
    (0..width).map(is_numeric).collect()
}

/// What a row above the data is, by its cells in the columns of numbers.
#[derive(PartialEq)]
enum HeadRow {
    Units,
    /// The second row of a header: words over several columns of numbers, or under no label.
    Titles,
    Words,
    Data,
}

/// Whether `text` starts as a unit such as `10^9/L` does, and not as a value.
pub fn starts_with_factor(text: &str) -> bool {
    let is_raised = |rest: &str| rest.starts_with(['^', '*', 'E', 'e', '⁻', '³', '⁶', '⁹', '¹']);
    text.strip_prefix("10").is_some_and(is_raised) || ["1/", "1000/", "1e-"].iter().any(|start| text.starts_with(start))
}

fn head_row(row: Row, is_numeric: &[bool], reader: &Reader) -> HeadRow {
    let (mut units, mut factors, mut words) = (0, 0, 0);
    for (cell, is_numeric) in row.all().zip(is_numeric) {
        let inside = unit_in(&cell, reader.session);
        // Any letter is some unit in other letter case.
        let is_evident = || {
            inside.len() > 1 && !inside.contains(' ')
                || inside.len() > 3
                || reader.session.unit_of(inside).is_ok() && inside.len() == 1
        };
        match Look::of(&cell) {
            // A plain number has the unit `1`.
            Look::Number if matches!(inside, "1" | "1e-3" | "1e-6" | "0.001") => factors += 1,
            Look::Number => return HeadRow::Data,
            Look::Value if !starts_with_factor(inside) && (*is_numeric || is_datum(&cell)) => return HeadRow::Data,
            _ if !is_numeric || reader.is_missing(&cell) => {}
            _ if is_evident() && is_unit(inside, reader.session) => units += 1,
            _ if span_in_lower_title(&cell, reader.session).is_some() => units += 1,
            _ => words += 1,
        }
    }
    match () {
        () if units > 0 && units >= factors && 4 * units >= words => HeadRow::Units,
        () if words > 0 && factors == 0 && (words > 1 || row.get(0).is_empty()) => HeadRow::Titles,
        () if words > 0 && factors == 0 => HeadRow::Words,
        () => HeadRow::Data,
    }
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str, dialect: Dialect, reader: &Reader) -> Self {
        let separator = dialect.separator;
        let mut records = records(text, dialect.start, separator);
        let first = if dialect.has_header { records.next() } else { None };
        let words =
            |row: Row| row.all().filter(|cell| Look::of(cell) == Look::Word && !reader.is_missing(cell)).count();
        let (header_width, mut usual_words) = (first.as_ref().map(|first| first.cells.len()), None);
        let is_in_block = |record: &Record| {
            let (row, is_data) = (record.row(), is_data(record.row(), separator));
            let Some((usual, width)) = usual_words else {
                usual_words =
                    row.all().any(|cell| is_datum(&cell)).then(|| (words(row), row.cells.len())).filter(|_| is_data);
                return true;
            };
            let is_title = row.filled() == 1 && header_width.is_some_and(|width| row.cells.len() < width);
            let is_other = (!is_data || row.cells.len() != width) && words(row) >= usual + 2;
            row.is_marked_as_comment() || !(is_other || !is_data && (record.follows_blank || is_title))
        };
        let most = if dialect.is_first_block { usize::MAX } else { LATER_SAMPLE_ROWS };
        let mut rows: Vec<Record> = records.take(most).take_while(is_in_block).collect();

        let data_width = rows.iter().find(|record| is_data(record.row(), separator)).map(|record| record.cells.len());
        let header = first.map(|first| first.as_head(separator, data_width.unwrap_or(first.cells.len())));
        let width = header.as_ref().map_or(data_width.unwrap_or(0), |header| header.cells.len());
        let data_start =
            header.as_ref().map_or(dialect.start, |header| after_line_end(text.as_bytes(), header.span.end));
        let mut layout = Self {
            text,
            dialect,
            above: header.as_ref().and_then(|header| row_above(text, header, separator)),
            header,
            units: None,
            remarks: Vec::new(),
            has_lower_titles: false,
            data_start,
            width,
            rows: Vec::new(),
            is_numeric: Vec::new(),
            unit_columns: OnceCell::new(),
            metadata: OnceCell::new(),
        };
        if dialect.has_header {
            let taken = layout.take_head_rows(&rows, reader);
            rows.drain(..taken);
        }
        rows.retain(|record| !record.row().is_marked_as_comment() || is_data(record.row(), separator));
        layout.is_numeric = numeric_columns(&rows, width, reader);
        let above =
            layout.above.clone().filter(|above| layout.units.is_none() && layout.has_only_units(above.row(), reader));
        Self { rows, units: layout.units.or(above), ..layout }
    }

    /// Whether `row`, which stands above the header, has the units that the header lacks.
    fn has_only_units(&self, row: Row, reader: &Reader) -> bool {
        let is_unit_of = |index: usize| {
            let is_labelled = unit_spans(&self.title(index), reader.session).iter().any(|unit_span| unit_span.is_sure);
            self.is_numeric[index]
                && !is_labelled
                && unit_text::is_customary(unit_in(&row.get(index), reader.session), reader.session)
        };
        let is_caption = |index: usize| index == 0 && unit_column::names_units(&row.get(0));
        let mut filled =
            (0..self.width).filter(|index| !reader.is_missing(&row.get(*index)) && !is_caption(*index)).peekable();
        let is_words = row.all().all(|cell| Look::of(&cell) != Look::Number);
        self.width > 1 && is_words && filled.peek().is_some() && filled.all(is_unit_of)
    }

    /// The cell above the header of a column. It may span several columns.
    pub fn title_above(&self, index: usize) -> Option<Cow<'_, str>> {
        let above = self.above.as_ref()?.row();
        (0..=index).rev().map(|own| above.get(own)).find(|cell| !cell.is_empty())
    }

    /// The header of a column, joined with the cell above or below it.
    pub fn stacked_titles(&self, index: usize) -> impl Iterator<Item = String> {
        let above = self.title_above(index).map(|above| format!("{above} {}", self.title(index)));
        let below = self
            .units
            .iter()
            .chain(&self.remarks)
            .map(move |below| format!("{} {}", self.title(index), below.row().get(index)));
        above.into_iter().chain(below)
    }

    /// Takes the first of `rows` that hold no data, and gives how many. Words are data unless there are units too.
    fn take_head_rows(&mut self, rows: &[Record<'a>], reader: &Reader) -> usize {
        let has_number = |record: &Record| record.row().all().any(|cell| Look::of(&cell) == Look::Number);
        let first_number = rows.iter().take(MOST_HEAD_ROWS).position(has_number).unwrap_or(0).max(1).min(rows.len());
        let is_numeric = numeric_columns(&rows[first_number..], self.width, reader);
        // With no data, nothing shows which columns have numbers.
        let is_unit_cell = |cell: Cow<str>| {
            cell.is_empty() || !reader.is_missing(&cell) && is_unit(unit_in(&cell, reader.session), reader.session)
        };
        let is_only_units = rows.len() == 1 && rows[0].row().all().all(is_unit_cell);
        let is_numeric: Vec<bool> = is_numeric.into_iter().map(|is_numeric| is_numeric || is_only_units).collect();
        let (mut head, mut taken, mut units) = (Vec::new(), 0, None);
        for record in rows.iter().take(MOST_HEAD_ROWS) {
            let record = record.as_head(self.dialect.separator, self.width);
            let has_blanks = self.dialect.separator == Separator::Spaces && record.cells.len() < self.width;
            let placed = self.header.as_ref().filter(|_| has_blanks).and_then(|header| record.placed_under(header));
            let record = placed.filter(|placed| !is_data(placed.row(), Separator::Spaces)).unwrap_or(record);
            let is_aligned = self.dialect.separator != Separator::Spaces || record.cells.len() == self.width;
            let is_decoration = is_decoration(record.row()) && (rows.iter().any(has_number) || rows.len() == 1);
            // `NA` or `1` under a header that has its unit is a value.
            let is_value = |index: usize| {
                let cell = record.row().get(index);
                (is_not_available(&cell) || Look::of(&cell) == Look::Number)
                    && unit_spans(&self.title(index), reader.session).iter().any(|unit_span| unit_span.is_sure)
            };
            let kind = head_row(record.row(), &is_numeric, reader);
            let is_titles = kind == HeadRow::Titles
                && head.is_empty()
                && !record.row().is_marked_as_comment()
                && !record.follows_blank;
            match kind {
                _ if is_decoration => {}
                HeadRow::Data => break,
                _ if units.is_none() && (0..self.width).any(is_value) => break,
                HeadRow::Units if units.is_none() && is_aligned => units = Some(head.len()),
                _ => {}
            }
            self.has_lower_titles |= is_titles && !is_decoration;
            head.push(record);
            if units.is_some() || is_decoration || is_titles {
                taken = head.len();
            }
        }
        head.truncate(taken);
        if let Some(last) = head.last() {
            self.data_start = after_line_end(self.text.as_bytes(), last.span.end);
        }
        self.units = units.map(|index| head.remove(index));
        self.has_lower_titles &= self.units.is_none();
        self.remarks = head;
        taken
    }

    /// The header of a column as it stands, or `$2` if it has none.
    pub fn title(&self, index: usize) -> Cow<'_, str> {
        let own = self.header.as_ref().map(|header| header.row().get(index)).filter(|title| !title.is_empty());
        own.unwrap_or_else(|| format!("${}", index + 1).into())
    }

    pub fn cells(&self, index: usize) -> impl Iterator<Item = Cow<'_, str>> {
        self.rows.iter().map(move |record| record.row().get(index)).filter(|cell| !cell.is_empty())
    }

    /// Whether a column has words, and few values or none. A date such as `Feb 14, 2020` is no word.
    pub fn has_text(&self, index: usize, reader: &Reader) -> bool {
        let is_text = |cell: Cow<str>| !reader.is_missing(&cell) && !is_date(&cell);
        !self.is_numeric[index] && self.cells(index).take(TELLING_ROWS).any(is_text)
    }

    /// Whether a column has names that look like numbers and would lose a zero as such: `1.10` is not `1.1`.
    pub fn has_identifiers(&self, index: usize, reader: &Reader) -> bool {
        let mark = char::from(reader.decimal_mark());
        let decimals = |cell: &str| cell.split_once(mark).map(|(_, decimals)| decimals.len());
        let Some(padded) = self.cells(index).find(|cell| cell.ends_with('0') && decimals(cell) > Some(1)) else {
            return false;
        };
        // A measurement that is padded with zeros has as many decimals in each row.
        let is_uneven = self.cells(index).filter_map(|cell| decimals(&cell)).any(|own| Some(own) != decimals(&padded));
        let is_named_so = header::words(&self.title(index)).last().is_some_and(|word| WordRole::Identifier.has(word));
        (is_uneven || is_named_so) && column::Column::new(self, index, reader).unit(self).is_none()
    }

    /// Whether a column has numbers that the table's decimal mark does not fit, such as `2.5` among decimal commas. Its
    /// `1.200` may then be no thousand two hundred either.
    pub fn has_other_mark(&self, index: usize, reader: &Reader) -> bool {
        let has_mark = |cell: &str| Look::of(cell) == Look::Number && cell.contains(['.', ',']);
        let has_groups = |cell: &str| cell.contains(if reader.commas == Commas::Decimal { '.' } else { ',' });
        let numbers = || self.cells(index).filter(|cell| has_mark(cell) && has_groups(cell));
        numbers().any(|cell| reader.number(&cell).is_none()) && numbers().any(|cell| reader.number(&cell).is_some())
    }

    pub fn unit_columns(&self) -> &UnitColumns {
        self.unit_columns.get_or_init(|| UnitColumns::new(self))
    }

    pub fn metadata(&self) -> &[ecsv::ColumnMetadata] {
        self.metadata.get_or_init(|| ecsv::entries(self.preamble()))
    }

    /// The lines above the header.
    pub fn preamble(&self) -> &'a str {
        &self.text[..self.dialect.start]
    }

    /// The delimiter before a new column. A table of one column shows none, so it gets the usual one.
    pub fn added_delimiter(&self, reader: &Reader) -> u8 {
        match (self.width == 1 && reader.settings.separator.is_none(), reader.commas) {
            (false, _) => self.dialect.separator.byte(),
            (true, Commas::Decimal) => b';',
            (true, _) => b',',
        }
    }
}
