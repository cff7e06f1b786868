//! Formulas over the cells of a row, and the new columns that they give.

use std::rc::Rc;

use super::step::{Step, added_called, prepare};
use super::{split, trials_of};
use crate::ErrorKind;
use crate::error::{Error, Result};
use crate::kernel::{Output, Path, Plain, Writer};
use crate::number::{MathResult, Real, Tape};
use crate::quantity::{self, Quantity, Value};
use crate::session::{Conversion, Declined, Formula, TracedValue, Tracer};
use crate::table::Refusal;
use crate::table::layout::Layout;
use crate::table::layout::column::{self, Column, POINTER};
use crate::table::run::compiled::Operand;
use crate::table::run::input::{CellInput, Datum};
use crate::table::text::cell::{Reader, unit_of_result};
use crate::table::text::records::Row;
use crate::table::text::source::line_ends;
use crate::table::whole::part_inputs::PartInput;
use crate::table::whole::parts::Part;

enum Input {
    Cell(Box<CellInput>),
    /// An earlier new column.
    Added(usize),
    /// A part of the formula that takes whole columns, and its text.
    Whole(Rc<Part>, String),
}

pub struct Calculation {
    /// As it was parsed, for errors to point into.
    text: String,
    pub(in crate::table) formula: Formula,
    inputs: Vec<Input>,
    /// What to say of the units that were guessed from headers.
    guesses: Vec<String>,
}

impl Calculation {
    /// With `guesses`, a column without a unit takes the likeliest in its header.
    fn new(step: &Step, guesses: bool, layout: &Layout, reader: &mut Reader) -> std::result::Result<Self, Refusal> {
        let (formula, names) = prepare(step.text, &step.earlier, layout, reader)?;
        let formula = reader.session.with_whole_parts(formula);
        if let Some(name) = &formula.name_read_as_unit {
            reader.report.say(format!("after a number, `{name}` is read as a unit; for the column, write `* {name}`"));
        }
        let (mut inputs, mut guessed) = (Vec::new(), Vec::new());
        for input in &formula.inputs {
            inputs.push(match names.iter().find(|(name, _)| name == input) {
                Some((_, name)) if let Some(index) = added_called(name, &step.earlier) => Input::Added(index),
                Some((_, name)) => Input::Cell(Box::new(CellInput::new(name, guesses, &mut guessed, layout, reader)?)),
                None => {
                    let unread =
                        || Error::syntax(format!("`{input}` takes whole columns, and they have not been read"));
                    let part = reader.settings.parts.get(step.number, input, guesses).ok_or_else(unread)?;
                    part.fault().map_or(Ok(()), |error| Err(Refusal(error.clone(), input.to_string())))?;
                    guessed.extend_from_slice(&part.guesses);
                    Input::Whole(part, input.to_string())
                }
            });
        }
        Ok(Self { text: step.text.to_owned(), formula, inputs, guesses: guessed })
    }

    pub fn has_whole_parts(&self) -> bool {
        !self.formula.parts.is_empty()
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().filter_map(|input| if let Input::Cell(cell) = input { Some(cell.index) } else { None })
    }

    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.inputs.iter().filter_map(|input| match input {
            Input::Cell(cell) => Some(cell.operand()),
            Input::Added(_) | Input::Whole(..) => None,
        })
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.inputs.iter().filter_map(|input| if let Input::Whole(part, _) = input { Some(&**part) } else { None })
    }

    pub fn part_inputs(&self) -> impl Iterator<Item = &PartInput> {
        self.parts().map(|part| &part.input)
    }

    /// The value in the row at hand of each part whose number is an input of `tape`.
    fn traced_parts(&self, tape: &Rc<Tape>, reader: &Reader) -> std::result::Result<Vec<TracedValue>, Declined> {
        let traced_value = |part: &Part| match part.at(reader.line) {
            Ok(Datum::Value(Value::Quantity(sample))) => TracedValue::of_inputs(sample, tape),
            _ => Err(Declined::ForNow),
        };
        self.parts().filter(|part| matches!(part.input, PartInput::Numbers(_))).map(traced_value).collect()
    }

    /// Its inputs in `row`, for a trace. `numbers` has the number of each cell on the tape, and what it is to be.
    /// `parts` are its [`Self::traced_parts`].
    fn twins(
        &mut self,
        row: Row,
        numbers: &mut impl Iterator<Item = (Real, Real)>,
        parts: Vec<TracedValue>,
        earlier: &[TracedValue],
        reader: &mut Reader,
    ) -> std::result::Result<Vec<TracedValue>, Declined> {
        let mut parts = parts.into_iter();
        let traced_value = |input: &mut Input| match input {
            Input::Added(index) => Ok(earlier[*index].clone()),
            Input::Whole(part, _) if matches!(part.input, PartInput::Numbers(_)) => {
                parts.next().ok_or(Declined::ForNow)
            }
            Input::Whole(part, _) => match part.at(reader.line) {
                Ok(Datum::Value(value)) => Ok(TracedValue { traced: value.clone(), sample: value }),
                _ => Err(Declined::ForNow),
            },
            Input::Cell(cell) => match (cell.read(row, reader), numbers.next()) {
                (Datum::Value(Value::Quantity(own)), Some((traced, number)))
                    if own.certain_scalar().is_some_and(|own| own.is_same(&number)) =>
                {
                    Ok(TracedValue {
                        traced: Quantity { numbers: traced.into(), ..own.clone() }.into(),
                        sample: own.into(),
                    })
                }
                _ => Err(Declined::ForNow),
            },
        };
        self.inputs.iter_mut().map(traced_value).collect()
    }

    /// The values of the inputs, or what to write since one is missing. With no row, each is 1.
    pub(in crate::table) fn values(
        &mut self,
        row: Option<Row>,
        earlier: &[Datum],
        reader: &mut Reader,
    ) -> std::result::Result<Vec<Value>, String> {
        let (mut values, mut missing) = (Vec::with_capacity(self.inputs.len()), None);
        for input in &mut self.inputs {
            let datum = match (input, row) {
                (Input::Added(index), _) => earlier[*index].clone(),
                (Input::Whole(part, text), _) => part.at(reader.line).unwrap_or_else(|error| {
                    reader.report.fault(error, "", text);
                    Datum::Missing(String::new())
                }),
                (Input::Cell(cell), Some(row)) => cell.read(row, reader),
                (Input::Cell(cell), None) => cell.one(reader),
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
            // The made-up row would bring notes that are true of no real one.
            if let Some(found) = results.iter().find(|result| row.is_none() && matches!(result, Datum::Value(_))) {
                results.push(Datum::clone(found));
                continue;
            }
            reader.line = row
                .filter(|_| self.has_whole_parts())
                .map(|row| reader.first_line + line_ends(&row.text[..row.cells[0].start]));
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
    pub(in crate::table) fn settle(
        step: &Step,
        rows: &[Trial],
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<(Self, Vec<Datum>), Refusal> {
        let mut attempt = |guesses| {
            let mut calculation = Self::new(step, guesses, layout, reader)?;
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

/// Traces each of `formulas` in `row`, with the conversion and the unit of its result. Their cells have `numbers`.
pub(in crate::table) fn trace<'f>(
    formulas: impl Iterator<Item = (&'f mut Calculation, &'f Conversion, &'f str)>,
    (row, numbers): (Row, &[Plain]),
    reader: &mut Reader,
) -> std::result::Result<Path, Declined> {
    let (tracer, options) = (Tracer::new(reader.session), &reader.session.options);
    let input = |number: &Plain| {
        reader.session.with_math(|math| number.value(math)).map(|own| (tracer.tape.input(own.clone()), own))
    };
    let mut numbers =
        numbers.iter().map(input).collect::<MathResult<Vec<_>>>().map_err(|_| Declined::ForNow)?.into_iter();
    let (mut results, mut writers) = (Vec::new(), Vec::new());
    // All inputs of a tape are made before its first step.
    let mut with_parts = Vec::new();
    for (calculation, conversion, unit) in formulas {
        with_parts.push((calculation.traced_parts(&tracer.tape, reader)?, calculation, conversion, unit));
    }
    for (parts, calculation, conversion, unit) in with_parts {
        let inputs = calculation.twins(row, &mut numbers, parts, &results, reader)?;
        let output = Output::Cells(unit.to_owned());
        let show = |value: &_, math: &_| Writer::new(value, &output, options, &tracer.tape, math);
        let (result, writer) = tracer.formula(&calculation.formula, &inputs, conversion, &show)?;
        results.push(result);
        writers.push(writer);
    }
    Ok(Path { recording: tracer.finish()?, writers })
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
    /// The first `count` new columns. A later block need not have every column that they name.
    pub fn all(
        count: usize,
        rows: &[Row],
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<Vec<Self>, Refusal> {
        let (settings, mut trials, mut all) = (reader.settings, trials_of(rows), Vec::<Self>::new());
        for (number, spec) in (settings.conditions.len()..).zip(settings.additions.iter().take(count)) {
            let (name, text) = split(spec, &["="], "name = formula")?;
            let step = Step { number, text, earlier: all.iter().map(|added| &*added.name).collect() };
            match Self::new(name, &step, &mut trials, layout, reader) {
                Err(Refusal(error, _)) if !layout.dialect.is_first_block && error.kind() == ErrorKind::Name => {}
                added => all.push(added?),
            }
        }
        Ok(all)
    }

    fn new(
        name: &str,
        step: &Step,
        rows: &mut [Trial],
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<Self, Refusal> {
        let is_taken = |index: &usize| layout.title(*index) == name || Column::new(layout, *index, reader).name == name;
        if column::called(layout, name, reader).iter().any(is_taken) || step.earlier.contains(&name) {
            let error = Error::name(format!("there is a column called `{name}` already"));
            return Err(error.with_help("choose another name, or change it with `--convert`").into());
        }
        let (calculation, results) = Calculation::settle(step, rows, layout, reader)?;
        let first = results.iter().find_map(|result| if let Datum::Value(value) = result { Some(value) } else { None });
        let unit = first.map_or(Ok(String::new()), |value| reader.session.show(value, &unit_of_result))?;
        let is_decimal = matches!(first, Some(Value::Quantity(own)) if matches!(own.layout, quantity::Layout::Decimal));
        let to = reader.session.prepare_native_target(&unit).ok().filter(|_| is_decimal);
        rows.iter_mut().zip(results).for_each(|(trial, result)| trial.added.push(result));
        Ok(Self { name: name.to_owned(), unit, calculation, conversion: Conversion::new(None, to) })
    }

    /// The path that `row` takes through `all` new columns.
    pub fn trace(
        all: &mut [Self],
        row: Row,
        numbers: &[Plain],
        reader: &mut Reader,
    ) -> std::result::Result<Path, Declined> {
        let formulas = all.iter_mut().map(|added| (&mut added.calculation, &added.conversion, &*added.unit));
        trace(formulas, (row, numbers), reader)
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
