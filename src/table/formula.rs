//! Formulas over the cells of a row: new columns, and the conditions of `--where`.

use super::Refusal;
use super::cell::{Reader, split_bound, unit_of_result};
use super::convert::ByUnit;
use super::header::{Likeness, likeness};
use super::layout::Layout;
use super::place::{self, Column, POINTER};
use super::records::Row;
use super::route::{absolute_zero, as_difference, names_spread};
use super::sentinel::Sentinels;
use super::spec::{names_in, split_text_condition};
use crate::ErrorKind;
use crate::error::{Error, Result, excerpt};
use crate::quantity::{self, Truths, Value};
use crate::session::{Conversion, Formula};

/// What a formula has for an input, or gives.
#[derive(Clone)]
pub enum Datum {
    Value(Value),
    /// Missing, or reported as bad: what to write in its place.
    Missing(String),
}

/// How the bare numbers of a column get their unit.
struct Measure {
    unit: Option<String>,
    conversion: Conversion,
    floor: f64,
}

impl Measure {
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

struct CellInput {
    index: usize,
    name: String,
    sentinels: Sentinels,
    usual: Measure,
    by_unit: Option<ByUnit<Measure>>,
}

impl CellInput {
    fn read(&mut self, row: Row, reader: &mut Reader) -> Datum {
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
        if measure.as_ref().is_ok_and(|measure| self.sentinels.is_missing(&cell, name, measure.floor, reader)) {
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
}

enum Input {
    Cell(Box<CellInput>),
    /// An earlier new column.
    Added(usize),
}

pub struct Calculation {
    /// As it was parsed, for errors to point into.
    text: String,
    formula: Formula,
    inputs: Vec<Input>,
    /// What to say of the units that were guessed from headers.
    guesses: Vec<String>,
}

impl Calculation {
    /// With `guesses`, a column without a unit takes the likeliest in its header.
    fn new(
        text: &str,
        earlier: &[Added],
        guesses: bool,
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<Self, Refusal> {
        let (text, mut names) = names_in(text);
        let added = |column: &str| earlier.iter().rposition(|added| likeness(&added.name, column) == Likeness::Name);
        // A name in backquotes must be a column; any other may be a unit, a constant or a function.
        names.retain(|(name, column)| {
            name != column || added(column).is_some() || !place::called(layout, column, reader).is_empty()
        });
        let plain_names: Vec<&str> = names.iter().map(|(name, _)| name.as_str()).collect();
        let formula =
            reader.session.prepare_formula(&text, &plain_names).map_err(|error| Refusal(error, text.clone()))?;
        let (mut inputs, mut guessed) = (Vec::new(), Vec::new());
        for (_, name) in formula.inputs.iter().filter_map(|input| names.iter().find(|(name, _)| name == input)) {
            if let Some(index) = added(name) {
                inputs.push(Input::Added(index));
                continue;
            }
            let column = Column::new(layout, place::find(layout, name, reader)?, reader);
            column.check(layout, reader)?;
            let (index, mut unit) = (column.index, column.unit(layout));
            if unit.is_none() && column.unit_column().is_none() && !column.has_units_in_cells(layout, reader) {
                unit = column.likeliest_guess().filter(|_| guesses || *name != layout.title(index));
                guessed.extend(
                    unit.map(|unit| format!("`{}` is taken to be in {unit}, by its name", layout.title(index))),
                );
                if let Some(refusal) =
                    column.unknown_unit(layout, reader).filter(|_| unit.is_none() && layout.units.is_none())
                {
                    return Err(refusal);
                }
            }
            inputs.push(Input::Cell(Box::new(CellInput {
                index,
                sentinels: Sentinels::new(layout, index, reader),
                usual: Measure::new(unit, &column.name, reader)
                    .map_err(|error| Refusal(error, unit.unwrap_or_default().to_owned()))?,
                by_unit: column.unit_column().map(|other| ByUnit::new(other, unit)),
                name: column.name.clone(),
            })));
        }
        Ok(Self { text, formula, inputs, guesses: guessed })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().filter_map(|input| if let Input::Cell(cell) = input { Some(cell.index) } else { None })
    }

    /// The values of the inputs, or what to write since one is missing. With no row, each is 1.
    fn values(
        &mut self,
        row: Option<Row>,
        earlier: &[Datum],
        reader: &mut Reader,
    ) -> std::result::Result<Vec<Value>, String> {
        let (mut values, mut missing) = (Vec::with_capacity(self.inputs.len()), None);
        for input in &mut self.inputs {
            let datum = match (input, row) {
                (Input::Added(index), _) => earlier[*index].clone(),
                (Input::Cell(cell), Some(row)) => cell.read(row, reader),
                (Input::Cell(cell), None) => match reader.session.read_cell("1", &cell.usual.conversion) {
                    Ok((value, notes)) => {
                        reader.report.notes(notes);
                        Datum::Value(value)
                    }
                    Err(_) => Datum::Missing(String::new()),
                },
            };
            match datum {
                Datum::Value(value) => values.push(value),
                Datum::Missing(marker) => missing = Some(marker),
            }
        }
        missing.map_or(Ok(values), Err)
    }

    /// Its value in each of `rows`, as far as it has one. It is an error if it has none at all.
    fn try_on(&mut self, rows: &[Trial], reader: &mut Reader) -> std::result::Result<Vec<Datum>, Refusal> {
        let (mut results, mut fault) = (Vec::new(), None::<Error>);
        for Trial { row, added } in rows {
            let values = self.values(*row, added, reader);
            let unread = reader.report.take_fault();
            let result = values
                .map(|values| reader.session.apply(&self.formula, values, &Conversion::default(), &unit_of_result));
            results.push(match result {
                Ok(Ok(((value, _), notes))) => {
                    reader.report.notes(notes);
                    Datum::Value(value)
                }
                failed => {
                    let error =
                        failed.ok().and_then(Result::err).or(unread.filter(|_| fault.is_none()).map(Error::unplaced));
                    fault = fault
                        .take()
                        .filter(|fault| error.is_none() || fault.span().is_some() && fault.kind() != ErrorKind::Domain)
                        .or(error);
                    Datum::Missing(String::new())
                }
            });
        }
        if results.iter().any(|result| matches!(result, Datum::Value(_))) {
            return Ok(results);
        }
        let error = fault.unwrap_or_else(|| Error::domain("no row gives the formula a value"));
        let help = (error.kind() == ErrorKind::Name).then(|| POINTER.to_owned());
        Err(Refusal(error.with_any_help(help), self.text.clone()))
    }

    /// Prepares `text` and tries it. Units that headers only hint at are taken if it fails without them.
    fn settle(
        text: &str,
        earlier: &[Added],
        rows: &[Trial],
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<(Self, Vec<Datum>), Refusal> {
        let mut attempt = |guesses| {
            let mut calculation = Self::new(text, earlier, guesses, layout, reader)?;
            let results = calculation.try_on(rows, reader)?;
            std::mem::take(&mut calculation.guesses).into_iter().for_each(|text| reader.report.say(text));
            Ok((calculation, results))
        };
        attempt(false).or_else(|Refusal(error, text)| {
            let titles: Vec<_> = (0..layout.width.min(12)).map(|index| layout.title(index)).collect();
            let help = (error.kind() == ErrorKind::Name && !text.is_empty())
                .then(|| format!("the columns are: {}", titles.join(", ")));
            attempt(true).map_err(|_: Refusal| Refusal(error.with_any_help(help), text))
        })
    }
}

/// A row of the sample with the values of the new columns so far. One without cells stands in for a table without rows.
pub struct Trial<'a> {
    pub row: Option<Row<'a>>,
    pub added: Vec<Datum>,
}

pub struct Added {
    pub name: String,
    pub unit: String,
    pub calculation: Calculation,
    conversion: Conversion,
}

impl Added {
    pub fn new(
        (name, text): (&str, &str),
        earlier: &[Self],
        rows: &mut [Trial],
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<Self, Refusal> {
        let is_taken = |index: &usize| layout.title(*index) == name || Column::new(layout, *index, reader).name == name;
        if place::called(layout, name, reader).iter().any(is_taken) || earlier.iter().any(|added| added.name == name) {
            let error = Error::name(format!("there is a column called `{name}` already"));
            return Err(error.with_help("choose another name, or change it with `--convert`").into());
        }
        let (calculation, results) = Calculation::settle(text, earlier, rows, layout, reader)?;
        let first = results.iter().find_map(|result| if let Datum::Value(value) = result { Some(value) } else { None });
        let unit = first.map_or(Ok(String::new()), |value| reader.session.show(value, &unit_of_result))?;
        let is_decimal = matches!(first, Some(Value::Quantity(own)) if matches!(own.layout, quantity::Layout::Decimal));
        let to = reader.session.prepare_own_target(&unit).ok().filter(|_| is_decimal);
        rows.iter_mut().zip(results).for_each(|(trial, result)| trial.added.push(result));
        Ok(Self { name: name.to_owned(), unit, calculation, conversion: Conversion::new(None, to) })
    }

    /// Its value in `row`, and the text of that.
    pub fn calculate(&mut self, row: Row, earlier: &[Datum], reader: &mut Reader) -> (Datum, String) {
        let values = match self.calculation.values(Some(row), earlier, reader) {
            Ok(values) => values,
            Err(marker) => return (Datum::Missing(marker.clone()), marker),
        };
        let show = |value: &_, math: &_| reader.show(&self.unit, value, math);
        match reader.session.apply(&self.calculation.formula, values, &self.conversion, &show) {
            Ok(((value, printed), notes)) => {
                reader.report.notes(notes);
                (Datum::Value(value), reader.written(printed))
            }
            Err(error) => {
                reader.report.fault(error, "", &self.name);
                (Datum::Missing(String::new()), String::new())
            }
        }
    }
}

pub enum Condition {
    /// Whether the cell in a column has some text, in any letter case.
    Text {
        index: usize,
        text: String,
        is_equal: bool,
    },
    Formula(Box<Calculation>),
}

impl Condition {
    pub fn new(spec: &str, rows: &[Trial], layout: &Layout, reader: &mut Reader) -> std::result::Result<Self, Refusal> {
        if let Some((name, is_equal, text, is_quoted)) = split_text_condition(spec) {
            let index = place::find(layout, name, reader);
            if is_quoted || index.as_ref().is_ok_and(|index| !layout.is_numeric[*index]) {
                return Ok(Self::Text { index: index?, text: text.to_lowercase(), is_equal });
            }
        }
        let (calculation, results) = Calculation::settle(spec, &[], rows, layout, reader)?;
        if results.iter().any(|result| matches!(result, Datum::Value(value) if !matches!(value, Value::Truths(_)))) {
            let error = Error::syntax(format!("`{}` is no comparison", excerpt(spec)));
            return Err(error.with_help("write one such as `depth > 5 m` or `site == \"A\"`").into());
        }
        Ok(Self::Formula(Box::new(calculation)))
    }

    /// A row in which an input is missing does not meet it.
    pub fn holds(&mut self, row: Row, reader: &mut Reader) -> bool {
        match self {
            Self::Text { index, text, is_equal } => {
                row.get(*index).chars().flat_map(char::to_lowercase).eq(text.chars()) == *is_equal
            }
            Self::Formula(calculation) => calculation.values(Some(row), &[], reader).is_ok_and(|values| {
                match reader.session.apply(&calculation.formula, values, &Conversion::default(), &|_, _| Ok(())) {
                    Ok(((value, ()), notes)) => {
                        reader.report.notes(notes);
                        matches!(value, Value::Truths(Truths::One(true)))
                    }
                    Err(error) => {
                        reader.report.fault(error, "", "--where");
                        false
                    }
                }
            }),
        }
    }
}
