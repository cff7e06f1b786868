//! Reads the cells of a column as values, for a formula.

use super::compiled::Operand;
use super::convert::ByUnit;
use super::sentinel::{Sentinels, check_floor};
use crate::error::{Error, Result, excerpt};
use crate::number::Real;
use crate::quantity::{Quantity, Value};
use crate::session::Conversion;
use crate::table::Refusal;
use crate::table::layout::Layout;
use crate::table::layout::column::{self, Column};
use crate::table::plan::route::{absolute_zero, as_difference, names_spread};
use crate::table::text::cell::{Reader, split_bound};
use crate::table::text::records::Row;

/// Absolute zero in degrees Celsius. A row that has its own unit may be in those.
const HIGHEST_FLOOR: f64 = -273.15;

/// What a formula has for an input, or gives.
#[derive(Clone)]
pub enum Datum {
    Value(Value),
    /// Missing, or reported as bad: what to write in its place.
    Missing(String),
}

impl Datum {
    pub fn into_value(self) -> Option<Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

/// How the bare numbers of a column get their unit.
struct Measure {
    unit: Option<String>,
    conversion: Conversion,
    floor: f64,
}

impl Measure {
    /// What no reading is below. Kelvins below zero are a difference, which a formula may use.
    fn least(&self) -> f64 {
        if self.floor < 0.0 { self.floor } else { f64::NEG_INFINITY }
    }

    fn new(unit: Option<&str>, name: &str, reader: &mut Reader) -> Result<Self> {
        let session = reader.session;
        let difference = unit.filter(|_| names_spread(name)).and_then(|unit| as_difference(unit, session));
        if difference.is_some() {
            reader.report.say(format!("`{name}` names a spread, so it is read as a difference of temperatures"));
        }
        let unit = difference.or(unit);
        Ok(Self {
            unit: unit.map(str::to_owned),
            conversion: Conversion::keeping_unit(unit.map(|unit| session.prepare_unit(unit)).transpose()?),
            floor: unit.and_then(|unit| absolute_zero(unit, session)).unwrap_or(f64::NEG_INFINITY),
        })
    }
}

pub struct CellInput {
    pub index: usize,
    pub name: String,
    sentinels: Sentinels,
    usual: Measure,
    by_unit: Option<ByUnit<Measure>>,
}

impl CellInput {
    /// For the column called `name`. With `guesses`, it takes the likeliest unit in its header, and says so in `guessed`.
    pub fn new(
        name: &str,
        guesses: bool,
        guessed: &mut Vec<String>,
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<Self, Refusal> {
        let column = Column::new(layout, column::find(layout, name, reader)?, reader);
        column.check(layout, reader)?;
        let (index, mut unit) = (column.index, column.unit(layout));
        if unit.is_none() && column.unit_column().is_none() && !column.has_units_in_cells(layout, reader) {
            unit = column.likeliest_guess().filter(|_| guesses || name != layout.title(index));
            guessed.extend(unit.map(|unit| format!("`{}` is taken to be in {unit}, by its name", layout.title(index))));
            if let Some(refusal) =
                column.unknown_unit(layout, reader).filter(|_| unit.is_none() && layout.units.is_none())
            {
                return Err(refusal);
            }
        }
        Ok(Self {
            index,
            sentinels: Sentinels::new(layout, index, reader),
            usual: Measure::new(unit, &layout.title(index), reader)
                .map_err(|error| Refusal(error, unit.unwrap_or_default().to_owned()))?,
            by_unit: column.unit_column().map(|other| ByUnit::new(other, unit)),
            name: column.name.clone(),
        })
    }

    pub fn read(&mut self, row: Row, reader: &mut Reader) -> Datum {
        let (cell, name) = (row.get(self.index), &self.name);
        if reader.is_missing(&cell) {
            return Datum::Missing(cell.into_owned());
        }
        let measure = match &mut self.by_unit {
            Some(units) => {
                units.get(row, reader, |unit, reader| Measure::new(unit, name, reader)).as_ref().map_err(Error::clone)
            }
            None => Ok(&self.usual),
        };
        if measure.as_ref().is_ok_and(|measure| self.sentinels.is_missing(row, name, measure.floor, reader)) {
            return Datum::Missing(cell.into_owned());
        }
        if !split_bound(&cell).0.is_empty() {
            let text = format!(
                "`{}` in `{}` is only a bound, so a formula over it has no result",
                excerpt(&cell),
                excerpt(name)
            );
            reader.report.say_once(format!("bound {name}"), text);
            return Datum::Missing(String::new());
        }
        let read = |measure: &Measure| {
            check_floor(&cell, measure.least(), reader)?;
            reader.session.read_cell(&reader.spelled(&cell, measure.unit.as_deref())?, &measure.conversion)
        };
        match measure.and_then(read) {
            Ok((value, notes)) => {
                reader.report.notes(notes);
                Datum::Value(value)
            }
            Err(error) => {
                reader.report.fault(error, &cell, name);
                Datum::Missing(String::new())
            }
        }
    }

    /// One of the unit that all its plain numbers have as they stand, if there is such a unit.
    pub fn plain_unit(&self, reader: &mut Reader) -> Option<Quantity> {
        let Datum::Value(Value::Quantity(one)) = self.one(reader) else { return None };
        Some(one).filter(|one| self.by_unit.is_none() && one.certain_scalar().is_some_and(Real::is_one))
    }

    pub fn operand(&self) -> Operand {
        let unit_column = self.by_unit.as_ref().map(|units| units.column);
        Operand {
            index: self.index,
            unit_column,
            floor: if unit_column.is_some() { HIGHEST_FLOOR } else { self.usual.least() },
        }
    }

    /// One of its unit, to stand in for a table without rows.
    pub fn one(&self, reader: &mut Reader) -> Datum {
        let Ok((value, notes)) = reader.session.read_cell("1", &self.usual.conversion) else {
            return Datum::Missing(String::new());
        };
        reader.report.notes(notes);
        Datum::Value(value)
    }
}
