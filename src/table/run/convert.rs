//! Converts the cells of one column, row by row.
//!
//! A plain number takes the kernel's fast path. Any other cell, such as `<0.5`, `NA` or `5 mg`, goes to the evaluator.
//! If another column has each row's unit, a route is prepared once for each unit that occurs.

use rustc_hash::FxHashMap;

use super::fast::{FastColumn, Spelling, write_quote};
use super::sentinel::{Sentinels, check_floor};
use crate::error::{Error, Result, excerpt};
use crate::table::layout::column::Column;
use crate::table::layout::hints::on_fault_code;
use crate::table::layout::unit_text::unit_in;
use crate::table::plan::names::NameEdit;
use crate::table::plan::route::{Aim, Route, is_same_unit, names_hba1c};
use crate::table::plan::sure::{Target, doubt_on_unit};
use crate::table::text::cell::{Reader, split_bound};
use crate::table::text::records::{Row, content, write_cell};

/// The cache of a unit column starts over at this size, so memory stays flat whatever the input.
const MOST_UNITS: usize = 256;

/// A cache of something that is prepared once for each unit in a column of units.
pub struct ByUnit<T> {
    pub column: usize,
    /// The unit that is stated for all rows. A row with a blank unit takes it, and any other row must agree with it.
    pub usual: Option<String>,
    known: FxHashMap<Box<str>, usize>,
    prepared: Vec<Result<T>>,
}

impl<T> ByUnit<T> {
    pub fn new(column: usize, usual: Option<&str>) -> Self {
        Self { column, usual: usual.map(str::to_owned), known: FxHashMap::default(), prepared: Vec::new() }
    }

    /// Returns what `prepare` makes of the unit of `row`. `prepare` is called only for a new unit, and gets `None` if
    /// the row has no unit.
    #[inline]
    pub fn get(
        &mut self,
        row: Row,
        reader: &mut Reader,
        prepare: impl FnOnce(Option<&str>, &mut Reader) -> Result<T>,
    ) -> &mut Result<T> {
        let raw = row.raw(self.column);
        if let Some(index) = self.known.get(raw) {
            return &mut self.prepared[*index];
        }
        if self.known.len() == MOST_UNITS {
            self.known.clear();
            self.prepared.clear();
        }
        let cell = content(raw);
        let usual = self.usual.as_deref();
        let prepared = match usual {
            _ if reader.is_missing(&cell) => prepare(usual, reader),
            Some(usual) if !is_same_unit(&cell, usual, reader.session) => {
                Err(Error::ambiguous(format!("the row's unit is {}, and the column's {usual}", excerpt(&cell))))
            }
            _ => prepare(Some(unit_in(&cell, reader.session)), reader),
        };
        self.known.insert(raw.into(), self.prepared.len());
        self.prepared.push_mut(prepared)
    }
}

pub enum Routes {
    One(Box<Route>),
    /// Each unit in a column of units has a route. A unit that is in doubt has `None`, and its rows stay as they are.
    ByUnit(ByUnit<Option<Route>>),
}

/// The plan for one column that is converted.
pub struct Converted {
    pub column: Column,
    pub aim: Aim,
    pub routes: Routes,
    pub sentinels: Sentinels,
    /// The new unit for the header or the row of units, if one unit is true of all rows.
    pub label: Option<String>,
    pub name_edit: NameEdit,
    /// Whether each result is written with its unit, because the rows that `--where` rejects keep the old unit.
    pub writes_unit: bool,
    /// Whether `--to` picked the column without the user naming it. A row whose unit is in doubt is then left as it is.
    pub is_unseen: bool,
}

/// What became of a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The new text was appended.
    Written,
    /// The cell is missing or in doubt, and stays as it is.
    Kept,
    /// The cell could not be converted, and the error has been reported.
    Bad,
}

impl Converted {
    pub fn is_temperature(&self) -> bool {
        matches!(&self.routes, Routes::One(route) if route.floor.is_finite())
    }

    /// Returns what another thread needs to convert this column, if the fast path can take all of the column.
    pub fn shared(&self) -> Option<FastColumn> {
        let Routes::One(route) = &self.routes else { return None };
        let column = FastColumn { index: self.column.index, floor: route.floor, cache: route.plans.cache.clone() };
        (!self.writes_unit && !route.is_hba1c_like).then_some(column)
    }

    /// Appends the new text of the column's cell in `row`. If a column of units has the row's unit, the new text for
    /// that column is returned too.
    #[inline(always)]
    pub fn write(&mut self, row: Row, reader: &mut Reader, output: &mut Vec<u8>) -> (Outcome, Option<&str>) {
        let Self { column, aim, sentinels, writes_unit, is_unseen, .. } = self;
        let cell = Cell { row, index: column.index, name: &column.name, sentinels, writes_unit: *writes_unit };
        match &mut self.routes {
            Routes::One(route) => (cell.write(route, reader, output), None),
            Routes::ByUnit(routes) => {
                let unit_column = routes.column;
                let prepare = |unit: Option<&str>, reader: &mut Reader| {
                    if *is_unseen && is_left_for_doubt(unit, aim, reader) {
                        return Ok(None);
                    }
                    cell.route_from(unit, unit_column, aim, reader).map(Some)
                };
                match routes.get(row, reader, prepare) {
                    Ok(None) => (Outcome::Kept, None),
                    Ok(Some(route)) => match cell.write(route, reader, output) {
                        Outcome::Kept if route.from.is_none() => (Outcome::Kept, None),
                        outcome => (outcome, Some(&route.label)),
                    },
                    Err(_) if reader.is_missing(&row.get(cell.index)) => (Outcome::Kept, None),
                    Err(error) => {
                        let text = format!("{} {}", row.get(cell.index), row.get(unit_column));
                        reader.report.fault(error.clone(), &text, cell.name);
                        (Outcome::Bad, None)
                    }
                }
            }
        }
    }
}

/// Tells whether the `unit` of a row is too doubtful to convert without the user's review, and notes the doubt.
fn is_left_for_doubt(unit: Option<&str>, aim: &Aim, reader: &mut Reader) -> bool {
    let Some(unit) = unit else { return false };
    let Ok(target) = Target::new(&aim.target, reader.session) else { return false };
    let Some(doubt) = doubt_on_unit(unit, target, reader.session) else { return false };
    reader.report.say(format!("rows in `{}` are left as they are ({doubt})", excerpt(unit)));
    true
}

/// One cell that is to be converted.
struct Cell<'a> {
    row: Row<'a>,
    index: usize,
    name: &'a str,
    sentinels: &'a Sentinels,
    writes_unit: bool,
}

/// Turns the sign of a bound around, so that `<` becomes `>`.
fn flipped(sign: &str) -> String {
    let opposite =
        |c| ["<>", "><", "≤≥", "≥≤", "＜＞", "＞＜"].iter().find_map(|pair| pair.strip_prefix(c)?.chars().next());
    sign.chars().map(|c| opposite(c).unwrap_or(c)).collect()
}

impl Cell<'_> {
    /// Prepares the route for the rows that have `unit` in `unit_column`, with this cell as the sample.
    #[cold]
    fn route_from(&self, unit: Option<&str>, unit_column: usize, aim: &Aim, reader: &mut Reader) -> Result<Route> {
        let cell = self.row.get(self.index);
        let sample = reader.spelled(&cell, unit).map(|text| vec![text.into_owned()]).unwrap_or_default();
        let (mut route, notes) = Route::new(aim, unit, &sample, reader.session).map_err(|refusal| refusal.0)?;
        reader.report.notes(notes);
        // Only the unit in the cell of units is replaced, so that brackets and words such as `dry` stay.
        let unit_cell = self.row.get(unit_column);
        if let Some(unit) = unit
            && unit_cell.contains(unit)
            && !reader.session.is_code(&unit_cell)
        {
            route.label = unit_cell.replacen(unit, &route.label, 1);
        }
        Ok(route)
    }

    #[inline(always)]
    fn write(&self, route: &mut Route, reader: &mut Reader, output: &mut Vec<u8>) -> Outcome {
        let start = output.len();
        if self.write_plain(route, reader, output).is_some() {
            return Outcome::Written;
        }
        output.truncate(start);
        self.write_any(route, reader, output)
    }

    /// Converts a plain number on the fast path. Returns `None` for any other cell, perhaps after appending some bytes.
    #[inline(always)]
    fn write_plain(&self, route: &mut Route, reader: &Reader, output: &mut Vec<u8>) -> Option<()> {
        if self.writes_unit || route.is_hba1c_like {
            return None;
        }
        let spelling = Spelling::of(reader);
        let (entry, is_quoted) = spelling.convertible(self.row, self.index, route.floor)?;
        write_quote(is_quoted, output);
        route.plans.write(entry, spelling.position(spelling.delimiter), reader.session, output)?;
        write_quote(is_quoted, output);
        Some(())
    }

    /// Converts any cell with the evaluator, which is the slow path.
    #[cold]
    fn write_any(&self, route: &Route, reader: &mut Reader, output: &mut Vec<u8>) -> Outcome {
        let cell = self.row.get(self.index);
        if reader.is_missing(&cell) || self.sentinels.is_missing(self.row, self.name, route.floor, reader) {
            return Outcome::Kept;
        }
        match self.converted(&cell, route, reader) {
            Ok(text) => {
                let text = if self.writes_unit { format!("{text} {}", route.unit) } else { text };
                write_cell(text.trim_end(), self.row.raw(self.index).starts_with('"'), reader.separator.byte(), output);
                Outcome::Written
            }
            Err(error) => {
                reader.report.fault(error.with_any_help(on_fault_code(&cell)), &cell, self.name);
                Outcome::Bad
            }
        }
    }

    /// Returns the converted text of `cell`, with the sign of a bound such as `<0.5` kept or turned around.
    fn converted(&self, cell: &str, route: &Route, reader: &mut Reader) -> Result<String> {
        if route.is_hba1c_like && self.row.all().any(|other| names_hba1c(&other)) {
            return Err(route.hba1c_refusal(""));
        }
        let (sign, value) = split_bound(cell);
        check_floor(value, route.floor, reader)?;
        let text = reader.spelled(value, route.from.as_deref())?;
        let (printed, notes) = reader
            .session
            .convert_cell(&text, &route.conversion, &|value, math| reader.show(&route.unit, value, math))?;
        reader.report.notes(notes);
        let sign = if !sign.is_empty() && route.falls(&text, reader.session) { flipped(sign) } else { sign.to_owned() };
        Ok(sign + &reader.written(printed))
    }
}
