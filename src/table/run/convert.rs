//! Converts the cells of one column.

use rustc_hash::FxHashMap;

use super::fast::{FastColumn, Spelling, write_quote};
use super::sentinel::{Sentinels, check_floor};
use crate::error::{Error, Result, excerpt};
use crate::table::layout::column::Column;
use crate::table::layout::unit_text::unit_in;
use crate::table::plan::names::NameEdit;
use crate::table::plan::route::{Aim, Route, is_same_unit, names_hba1c};
use crate::table::plan::sure::{Target, doubt_on_unit};
use crate::table::text::cell::{Reader, split_bound};
use crate::table::text::records::{Row, content, write_cell};

/// The cache of a unit column starts over at this size, so memory stays flat whatever the input.
const MOST_UNITS: usize = 256;

/// Something that is prepared once for each unit that a column of units has.
pub struct ByUnit<T> {
    pub column: usize,
    /// For a row whose unit is blank. Any other must agree with it.
    pub usual: Option<String>,
    known: FxHashMap<Box<str>, usize>,
    prepared: Vec<Result<T>>,
}

impl<T> ByUnit<T> {
    pub fn new(column: usize, usual: Option<&str>) -> Self {
        Self { column, usual: usual.map(str::to_owned), known: FxHashMap::default(), prepared: Vec::new() }
    }

    /// What `prepare` makes of the unit of `row`, which may have none.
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
        let (own, usual) = (content(raw), self.usual.as_deref());
        let prepared = match usual {
            _ if reader.is_missing(&own) => prepare(usual, reader),
            Some(usual) if !is_same_unit(&own, usual, reader.session) => {
                Err(Error::ambiguous(format!("the row's unit is {}, and the column's {usual}", excerpt(&own))))
            }
            _ => prepare(Some(unit_in(&own, reader.session)), reader),
        };
        self.known.insert(raw.into(), self.prepared.len());
        self.prepared.push_mut(prepared)
    }
}

pub enum Routes {
    One(Box<Route>),
    /// A unit that is in doubt has none.
    ByUnit(ByUnit<Option<Route>>),
}

pub struct Converted {
    pub column: Column,
    pub aim: Aim,
    pub routes: Routes,
    pub sentinels: Sentinels,
    /// What the head of the table is to say, if anything.
    pub label: Option<String>,
    pub name_edit: NameEdit,
    /// Whether each result has its unit after it, because other rows keep theirs.
    pub writes_unit: bool,
    /// Whether `--to` picked it, so that a row whose own unit is in doubt is left as it is.
    pub is_unseen: bool,
}

/// What became of a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The new text was appended.
    Written,
    /// It has no value, and stays as it is.
    Kept,
    /// It was reported.
    Bad,
}

impl Converted {
    pub fn is_temperature(&self) -> bool {
        matches!(&self.routes, Routes::One(route) if route.floor.is_finite())
    }

    /// What another thread needs of it, if it has one route.
    pub fn shared(&self) -> Option<FastColumn> {
        let Routes::One(route) = &self.routes else { return None };
        let column = FastColumn { index: self.column.index, floor: route.floor, cache: route.plans.cache.clone() };
        (!self.writes_unit && !route.is_hba1c_like).then_some(column)
    }

    /// Appends the new text of its cell in `row`. If a column has its unit, it gives what that is to say.
    #[inline(always)]
    pub fn write(&mut self, row: Row, reader: &mut Reader, output: &mut Vec<u8>) -> (Outcome, Option<&str>) {
        let Self { column, aim, sentinels, writes_unit, is_unseen, .. } = self;
        let cell = Cell { row, index: column.index, name: &column.name, sentinels, writes_unit: *writes_unit };
        match &mut self.routes {
            Routes::One(route) => (cell.write(route, reader, output), None),
            Routes::ByUnit(routes) => {
                let unit_column = routes.column;
                let prepare = |unit: Option<&str>, reader: &mut Reader| {
                    let doubt =
                        |unit| doubt_on_unit(unit, Target::new(&aim.target, reader.session).ok()?, reader.session);
                    if let Some((unit, doubt)) = unit.filter(|_| *is_unseen).and_then(|unit| Some((unit, doubt(unit)?)))
                    {
                        reader.report.say(format!("rows in `{}` are left as they are ({doubt})", excerpt(unit)));
                        return Ok(None);
                    }
                    let sample = reader
                        .spelled(&row.get(cell.index), unit)
                        .map(|text| vec![text.into_owned()])
                        .unwrap_or_default();
                    let (mut route, notes) =
                        Route::new(aim, unit, &sample, reader.session).map_err(|refusal| refusal.0)?;
                    reader.report.notes(notes);
                    // Brackets and words such as `dry` stay.
                    let own = row.get(unit_column);
                    if let Some(unit) = unit.filter(|unit| own.contains(unit) && !reader.session.is_code(&own)) {
                        route.label = own.replacen(unit, &route.label, 1);
                    }
                    Ok(Some(route))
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

struct Cell<'a> {
    row: Row<'a>,
    index: usize,
    name: &'a str,
    sentinels: &'a Sentinels,
    writes_unit: bool,
}

fn flipped(sign: &str) -> String {
    let opposite =
        |c| ["<>", "><", "≤≥", "≥≤", "＜＞", "＞＜"].iter().find_map(|pair| pair.strip_prefix(c)?.chars().next());
    sign.chars().map(|c| opposite(c).unwrap_or(c)).collect()
}

impl Cell<'_> {
    #[inline(always)]
    fn write(&self, route: &mut Route, reader: &mut Reader, output: &mut Vec<u8>) -> Outcome {
        let start = output.len();
        if self.write_plain(route, reader, output).is_some() {
            return Outcome::Written;
        }
        output.truncate(start);
        self.write_any(route, reader, output)
    }

    /// The fast path, for a plain number that is neither missing nor in doubt.
    #[inline(always)]
    fn write_plain(&self, route: &mut Route, reader: &Reader, output: &mut Vec<u8>) -> Option<()> {
        (!self.writes_unit && !route.is_hba1c_like).then_some(())?;
        let spelling = Spelling::of(reader);
        let (entry, is_quoted) = spelling.convertible(self.row, self.index, route.floor)?;
        write_quote(is_quoted, output);
        route.plans.write(entry, spelling.position(spelling.delimiter), reader.session, output)?;
        write_quote(is_quoted, output);
        Some(())
    }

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
                reader.report.fault(error, &cell, self.name);
                Outcome::Bad
            }
        }
    }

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
