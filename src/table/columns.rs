//! Turns `--convert`, `--add` and `--unit` into what to do with each column.

use super::dialect::Dialect;
use super::header::{Header, find_column};
use super::spec::{ARROWS, names_in, split_spec};
use super::{Refusal, TableSettings};
use crate::ErrorKind;
use crate::error::{Error, Note, Result};
use crate::input::{is_missing, respell};
use crate::number::Math;
use crate::quantity::{Layout, Value};
use crate::session::{Conversion, Formula, Session};

/// Rows of the sample that are tried, to learn the unit of a result.
const TRIED_ROWS: usize = 50;

pub struct Converted {
    pub index: usize,
    pub conversion: Conversion,
    /// Of every result, as it is printed.
    pub unit: String,
    pub header: String,
}

/// Where a formula gets a value.
pub enum Input {
    /// A column, and the unit of its bare numbers.
    Cell(usize, Box<Conversion>),
    /// An earlier new column.
    Added(usize),
}

pub struct Added {
    pub name: String,
    pub formula: Formula,
    pub inputs: Vec<Input>,
    pub conversion: Conversion,
    pub unit: String,
}

#[derive(Default)]
pub struct Columns {
    /// From left to right.
    pub converted: Vec<Converted>,
    pub added: Vec<Added>,
    pub notes: Vec<Note>,
}

/// What follows a converted number in its cell, given the result's unit.
pub type Tail<'a> = Box<dyn Fn(&str) -> Option<String> + 'a>;

/// The unit of a result that fits in a cell. A comparison has none.
pub fn unit_of_cell(value: &Value, _: &Math) -> Result<String> {
    match value {
        Value::Quantity(quantity) if matches!(quantity.layout, Layout::Parts(..)) => {
            Err(Error::syntax("a column has one unit, not a list of them"))
        }
        Value::Quantity(quantity) => Ok(quantity.unit.to_string()),
        _ => Ok(String::new()),
    }
}

struct Planner<'a> {
    session: &'a Session,
    dialect: &'a Dialect,
    /// From `--unit`, by column.
    units: Vec<(usize, &'a str)>,
    columns: Columns,
}

impl Columns {
    pub fn new(session: &Session, settings: &TableSettings, dialect: &Dialect) -> std::result::Result<Self, Refusal> {
        let mut planner = Planner { session, dialect, units: Vec::new(), columns: Self::default() };
        let malformed =
            |spec: &str, form: &str| (Error::syntax(format!("`{spec}` is not of the form `{form}`")), String::new());
        for spec in &settings.units {
            let (name, unit) = split_spec(spec, &["="]).ok_or_else(|| malformed(spec, "column=unit"))?;
            planner.units.push((planner.column(name)?, unit));
        }
        for spec in &settings.conversions {
            let (name, target) = split_spec(spec, &ARROWS).ok_or_else(|| malformed(spec, "column -> unit"))?;
            planner.convert(name, target)?;
        }
        // The values of the new columns in the rows that are tried.
        let mut trials = vec![Vec::new(); dialect.rows.len().min(TRIED_ROWS) + 1];
        for spec in &settings.additions {
            let (name, formula) = split_spec(spec, &["="]).ok_or_else(|| malformed(spec, "name = formula"))?;
            planner.add(name, formula, &mut trials)?;
        }
        planner.columns.converted.sort_by_key(|column| column.index);
        Ok(planner.columns)
    }

    /// For each converted column. A result in another unit than the header's is left to the evaluator, to refuse.
    pub fn tails(&self) -> Vec<Tail<'_>> {
        self.converted
            .iter()
            .map(|column| Box::new(|unit: &str| (unit == column.unit).then(String::new)) as Tail)
            .collect()
    }
}

impl Planner<'_> {
    fn column(&self, name: &str) -> std::result::Result<usize, Refusal> {
        find_column(&self.dialect.headers, name).map_err(|error| (error, String::new()))
    }

    /// The header of a column, and the conversion that gives its bare numbers their unit.
    fn source(&mut self, index: usize) -> std::result::Result<(Header, Conversion), Refusal> {
        let mut header = self.dialect.headers[index].clone();
        let given = self.units.iter().rev().find(|(column, _)| *column == index).map(|(_, unit)| *unit);
        if let Some(unit) = header.unit()
            && let Err(error) = self.session.unit_of(unit)
            && !self.session.is_unit_text(unit)
        {
            // `cells/mL` is a unit with a word in it, but `mean` is no unit.
            let is_compound = unit.contains('/') && self.session.prepare_unit(unit).is_ok();
            let has_own_units = self.cells(index).any(|cell| cell.ends_with(char::is_alphabetic));
            if given.is_none() && !is_compound && !has_own_units {
                let help = format!(
                    "it stands in the header `{}`; `--unit '{}=…'` gives the column's unit",
                    header.text,
                    header.name()
                );
                return Err((error.with_help(help), unit.to_owned()));
            }
            header = if is_compound { header } else { header.without_unit() };
        }
        if let (Some(given), Some(own)) = (given, header.unit())
            && given != own
        {
            self.columns
                .notes
                .push(format!("`--unit` makes `{}` {given}, though its header says {own}", header.name()).into());
        }
        let from = given
            .or(header.unit())
            .map(|unit| self.session.prepare_unit(unit).map_err(|error| (error, unit.to_owned())))
            .transpose()?;
        Ok((header, Conversion::keeping_unit(from)))
    }

    /// The cell of `row` in the language's own spelling, if it has a value.
    fn cell(&self, row: usize, index: usize) -> Option<String> {
        let cell = self.dialect.rows.get(row)?.get(index).filter(|cell| !cell.is_empty() && !is_missing(cell))?;
        respell(cell, self.dialect.commas).ok().map(Into::into)
    }

    fn cells(&self, index: usize) -> impl Iterator<Item = String> {
        (0..self.dialect.rows.len()).filter_map(move |row| self.cell(row, index)).take(TRIED_ROWS)
    }

    fn convert(&mut self, name: &str, target: &str) -> std::result::Result<(), Refusal> {
        let (session, index) = (self.session, self.column(name)?);
        if self.columns.converted.iter().any(|column| column.index == index) {
            return Err((Error::syntax(format!("the column `{name}` is converted twice")), String::new()));
        }
        let (header, mut conversion) = self.source(index)?;
        let prepare = |target: &str| session.prepare_target(target).map_err(|error| (error, target.to_owned()));
        let destination = prepare(target)?;
        let (written_unit, picks_unit) = (destination.goal_text().to_owned(), destination.goal().picks_unit());
        conversion.to = Some(destination);
        let mut tried: Vec<Result<(String, Vec<Note>)>> = Vec::new();
        for cell in self.cells(index).chain(conversion.from.is_some().then(|| "1".to_owned())) {
            tried.push(session.convert_cell(&cell, &conversion, &unit_of_cell));
            if tried.last().is_some_and(Result::is_ok) {
                break;
            }
        }
        let has_bare = self.cells(index).any(|cell| cell.parse::<f64>().is_ok());
        let unit = match tried.pop() {
            Some(Ok((unit, notes))) => {
                self.columns.notes.extend(notes);
                unit
            }
            Some(Err(error)) if conversion.from.is_some() && error.kind() != ErrorKind::Domain => {
                return Err((error.inside(&header.text), String::new()));
            }
            _ if has_bare && conversion.from.is_none() => {
                let help = format!("write it in the header, as `{0} (m)`, or pass `--unit '{0}=m'`", header.name());
                return Err((
                    Error::dimension(format!("the column `{}` has no unit", header.text)).with_help(help),
                    String::new(),
                ));
            }
            _ => written_unit,
        };
        // The first row picks the unit for all.
        if picks_unit && !unit.is_empty() {
            conversion.to = Some(prepare(&unit)?);
        }
        self.columns.converted.push(Converted { index, conversion, header: header.with_unit(&unit), unit });
        Ok(())
    }

    fn add(
        &mut self,
        name: &str,
        formula: &str,
        trials: &mut [Vec<Option<Value>>],
    ) -> std::result::Result<(), Refusal> {
        let session = self.session;
        let is_taken = |header: &Header| header.name() == name || header.text == name;
        if self.dialect.headers.iter().any(is_taken) || self.columns.added.iter().any(|added| added.name == name) {
            let error = Error::name(format!("there is a column called `{name}` already"));
            return Err((error.with_help("choose another name, or change it with `--convert`"), String::new()));
        }
        let (text, mut names) = names_in(formula);
        let earlier = |columns: &Columns, column: &str| {
            columns.added.iter().rposition(|added| Header::new(&added.name).matches(column))
        };
        // A name in backquotes must be a column; any other may be a unit, a constant or a function.
        names.retain(|(name, column)| {
            name != column
                || earlier(&self.columns, column).is_some()
                || self.dialect.headers.iter().any(|header| header.matches(column))
        });
        let plain_names: Vec<&str> = names.iter().map(|(name, _)| name.as_str()).collect();
        let formula = session.prepare_formula(&text, &plain_names).map_err(|error| (error, text.clone()))?;
        let mut inputs = Vec::new();
        for (_, column) in formula.inputs.iter().filter_map(|input| names.iter().find(|(name, _)| name == input)) {
            inputs.push(match earlier(&self.columns, column) {
                Some(index) => Input::Added(index),
                None => {
                    self.column(column).and_then(|index| Ok(Input::Cell(index, Box::new(self.source(index)?.1))))?
                }
            });
        }
        let mut added =
            Added { name: name.to_owned(), formula, inputs, conversion: Conversion::default(), unit: String::new() };
        let (mut unit, mut fault) = (None, None);
        let stand_in = trials.len() - 1;
        for (row, values) in trials.iter_mut().enumerate() {
            // After the rows comes one of ones, for a table without a whole row.
            let input = |input: &Input| match input {
                Input::Cell(index, from) => session
                    .read_cell(&if row == stand_in { "1".to_owned() } else { self.cell(row, *index)? }, from)
                    .ok(),
                Input::Added(index) => values[*index].clone().map(|value| (value, Vec::new())),
            };
            let Some((inputs, notes)) = added.inputs.iter().map(input).collect::<Option<(Vec<_>, Vec<_>)>>() else {
                values.push(None);
                continue;
            };
            self.columns.notes.extend(notes.concat());
            match session.apply(&added.formula, inputs, &added.conversion, &unit_of_cell) {
                Ok(((value, own_unit), notes)) => {
                    self.columns.notes.extend(notes);
                    unit.get_or_insert((
                        own_unit,
                        matches!(&value, Value::Quantity(quantity) if matches!(quantity.layout, Layout::Decimal)),
                    ));
                    values.push(Some(value));
                }
                Err(error) => {
                    fault = fault.filter(|fault: &Error| fault.kind() != ErrorKind::Domain).or(Some(error));
                    values.push(None);
                }
            }
        }
        let Some((unit, is_decimal)) = unit else {
            let error = fault.unwrap_or_else(|| Error::domain(format!("no row gives `{name}` a value")));
            let columns: Vec<&str> = self.dialect.headers.iter().map(Header::name).take(12).collect();
            let help = (error.kind() == ErrorKind::Name).then(|| format!("the columns are: {}", columns.join(", ")));
            return Err((error.with_any_help(help), text));
        };
        if is_decimal && !unit.is_empty() {
            added.conversion.to = session.prepare_target(&unit).ok();
        }
        self.columns.added.push(Added { unit, ..added });
        Ok(())
    }
}
