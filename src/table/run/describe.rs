//! Describes a table, which is what `unitcalc table FILE` does without other options.
//!
//! It prints the layout, and each column's name, unit, range and number of missing cells. It reads the table as a
//! conversion would, so the user sees what a conversion would go by.

use std::io::Read;
use std::ops::Range;

use super::sentinel::Sentinels;
use crate::error::excerpt;
use crate::input::Commas;
use crate::output::{Sink, StreamError};
use crate::render::escaped;
use crate::table::Refusal;
use crate::table::layout::blocks::Blocks;
use crate::table::layout::column::{self, Column};
use crate::table::layout::{Layout, hints};
use crate::table::plan::route::absolute_zero;
use crate::table::plan::spec::split_spec;
use crate::table::report::Report;
use crate::table::text::cell::{Look, Reader, split_bound};
use crate::table::text::records::{Row, Separator};
use crate::table::text::source::{Source, Stop, Visitor, line_ends};

/// At most this many units of a column of units are listed.
const MOST_UNITS: usize = 4;

/// What has been found out about one column.
struct Summary {
    name: String,
    units: Vec<String>,
    /// The words that say where the unit comes from, such as `the header`.
    place: String,
    unit_column: Option<usize>,
    sentinels: Sentinels,
    floor: f64,
    is_numeric: bool,
    /// The least and the greatest number, each as it is written.
    range: Option<[(f64, String); 2]>,
    missing: u64,
    /// The number of cells that are neither numbers nor missing.
    others: u64,
}

/// The description of one block, while it is being made.
pub struct Survey<'r> {
    layout: Vec<String>,
    columns: Vec<Summary>,
    blocks: Blocks<'r>,
    data_start: usize,
}

/// Counts the rows into the summaries.
struct Counter<'a, 'r> {
    columns: &'a mut [Summary],
    reader: &'a mut Reader<'r>,
    rows: u64,
}

impl Summary {
    fn new(layout: &Layout, index: usize, reader: &mut Reader) -> Self {
        let column = Column::new(layout, index, reader);
        let guess = column.likeliest_guess().filter(|_| layout.is_numeric[index]);
        let unit_column = column.unit_column().filter(|_| layout.is_numeric[index]);
        let (unit, place) = match (&column.given, column.stated_unit(layout), unit_column) {
            (Some(given), ..) => (Some(&**given), "--unit".to_owned()),
            (_, Some((unit, place)), _) => (Some(unit), place.described(layout)),
            (_, _, Some(other)) => (None, column::UnitLocation::Column(other).described(layout)),
            _ if column.has_units_in_cells(layout, reader) => (None, "the cells".to_owned()),
            _ if guess.is_none()
                && let Some(hint) = hints::on_unit_column(&column, layout, reader) =>
            {
                reader.report.say(format!("`{}` has no unit; {hint}", excerpt(&column.name)));
                (None, String::new())
            }
            _ => (guess, guess.map_or("", |_| "the name, perhaps").to_owned()),
        };
        Self {
            name: excerpt(&column.name),
            units: unit.map(str::to_owned).into_iter().collect(),
            place,
            unit_column,
            sentinels: Sentinels::new(layout, index, reader),
            floor: unit.and_then(|unit| absolute_zero(unit, reader.session)).unwrap_or(f64::NEG_INFINITY),
            is_numeric: layout.is_numeric[index],
            range: None,
            missing: 0,
            others: 0,
        }
    }

    /// Counts the cell at `index` of `row` into the summary.
    fn count(&mut self, row: Row, index: usize, reader: &mut Reader) {
        let cell = row.get(index);
        let number = Some(split_bound(&cell).1)
            .filter(|value| Look::of(value).is_value())
            .and_then(|value| reader.number(value));
        if reader.is_missing(&cell)
            || number.is_some() && self.sentinels.is_missing(row, &self.name, self.floor, reader)
        {
            self.missing += 1;
            return;
        }
        if let Some(unit) = self.unit_column.map(|other| row.get(other)).filter(|unit| !unit.is_empty())
            && self.units.len() <= MOST_UNITS
            && self.units.iter().all(|known| *known != unit)
        {
            self.units.push(unit.into_owned());
        }
        let extreme = || (number.unwrap_or_default(), cell.to_string());
        match (number, &mut self.range) {
            (None, _) => self.others += 1,
            (_, None) => self.range = Some([extreme(), extreme()]),
            (Some(number), Some([low, _])) if number < low.0 => *low = extreme(),
            (Some(number), Some([_, high])) if number > high.0 => *high = extreme(),
            _ => {}
        }
    }

    /// Returns the line of the description for this column, which has the given `index`.
    fn cells(&self, index: usize) -> [String; 6] {
        let mut units: Vec<_> = self.units.iter().take(MOST_UNITS).map(|unit| excerpt(unit)).collect();
        units.extend((self.units.len() > MOST_UNITS).then(|| "…".into()));
        let range = self.range.as_ref().map(|[low, high]| format!("{} to {}", excerpt(&low.1), excerpt(&high.1)));
        let values = match (range, self.others) {
            (None, 0) => String::new(),
            (None, _) if self.is_numeric => "not plain numbers".to_owned(),
            (None, _) => "text".to_owned(),
            (Some(range), 0) => range,
            (Some(range), others) => format!("{range}, and {others} not plain numbers"),
        };
        [
            format!("${}", index + 1),
            self.name.clone(),
            units.join(", "),
            self.place.clone(),
            values,
            self.missing.to_string(),
        ]
    }
}

impl Visitor for Counter<'_, '_> {
    fn data(&mut self, row: Row, _: Range<usize>, _: u64, _: &mut Vec<u8>) {
        self.rows += 1;
        self.columns.iter_mut().enumerate().for_each(|(index, column)| column.count(row, index, self.reader));
    }

    fn copy(&mut self, _: &[u8], _: &mut Vec<u8>) {}

    fn report(&mut self) -> &mut Report {
        &mut self.reader.report
    }
}

impl<'r> Survey<'r> {
    pub fn new(layout: &Layout, reader: &mut Reader<'r>) -> Result<Self, Refusal> {
        let settings = reader.settings;
        for (name, _) in settings.units.iter().chain(&settings.unit_columns).filter_map(|spec| split_spec(spec, &["="]))
        {
            column::find(layout, name, reader)?;
        }
        let line_of = |start: usize| 1 + line_ends(&layout.text[..start]);
        let separator = match layout.dialect.separator {
            _ if layout.width == 1 => "one column".to_owned(),
            Separator::Spaces => "columns aligned by spaces".to_owned(),
            Separator::Byte(b'\t') => "tabs between cells".to_owned(),
            Separator::Byte(byte) => format!("`{}` between cells", char::from(byte)),
        };
        let mut facts = Vec::from_iter(settings.separator.is_none().then_some(separator));
        facts.extend((reader.commas == Commas::Decimal).then(|| "decimal commas".to_owned()));
        facts.push(
            layout
                .header
                .as_ref()
                .map_or("no header".to_owned(), |header| format!("the header on line {}", line_of(header.span.start))),
        );
        facts.extend(layout.units.as_ref().map(|units| format!("units on line {}", line_of(units.span.start))));
        if let Some(hint) = hints::on_wells(layout, reader) {
            reader.report.say(hint);
        }
        let numeric = (0..layout.width).filter(|index| layout.is_numeric[*index]).collect();
        Ok(Self {
            layout: facts,
            columns: (0..layout.width).map(|index| Summary::new(layout, index, reader)).collect(),
            blocks: Blocks::new(layout, Some(numeric), &[], settings),
            data_start: layout.data_start,
        })
    }

    /// Reads the rest of the block, and writes what it found.
    pub fn finish(
        mut self,
        source: &mut Source<impl Read>,
        reader: &mut Reader,
        sink: &mut Sink,
    ) -> Result<(), StreamError> {
        source.skip(self.data_start);
        let first_line = source.line;
        let separator = reader.separator;
        let mut counter = Counter { columns: &mut self.columns, reader, rows: 0 };
        let stop = source.walk(separator, &mut self.blocks, &mut counter, sink)?;
        let rows = counter.rows;
        self.layout.push(format!("{rows} {} from line {first_line}", if rows == 1 { "row" } else { "rows" }));
        self.layout.extend(
            (stop == Stop::Header)
                .then(|| format!("another block from line {0} (`--skip {1}`)", source.line, source.line - 1)),
        );
        sink.labelled("layout", &self.layout.join(", "))?;
        let heading = ["column", "name", "unit", "unit from", "values", "missing"].map(str::to_owned);
        let columns = self.columns.iter().enumerate().map(|(index, column)| column.cells(index));
        let printable = |cell: String| escaped(&cell.replace(['\n', '\r'], " ")).to_string();
        sink.table(&Vec::from_iter([heading].into_iter().chain(columns).map(|row| row.map(printable).into())))?;
        reader.report.finish(sink)
    }
}
