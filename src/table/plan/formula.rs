//! Plans the formulas over the cells of a row, and the new columns that `--add` makes of them.
//!
//! A [`Calculation`] binds each name in a formula to its input. It is tried on the sample, which shows the unit of the
//! result and finds errors early. For speed, [`trace`] records the arithmetic of one row, so that the kernel can
//! repeat that arithmetic for other rows.

use std::rc::Rc;

use super::exact_names::added_called;
use super::step::{Step, prepare};
use super::{split, trials_of};
use crate::ErrorKind;
use crate::error::Error;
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

/// Where a formula gets the value of one name.
enum Input {
    Cell(Box<CellInput>),
    /// The input is the earlier new column with this index.
    Added(usize),
    /// The input is a part of the formula that takes whole columns, such as `mean(x)`. The string is its text.
    Whole(Rc<Part>, String),
}

pub struct Calculation {
    /// The text of the formula, for errors to point into.
    text: String,
    pub(in crate::table) formula: Formula,
    inputs: Vec<Input>,
    /// The notes on the units that were guessed from headers.
    guesses: Vec<String>,
}

impl Calculation {
    /// Parses the formula of `step`, and finds its inputs. If `guesses` is set, a column without a unit takes the
    /// likeliest guess in its header.
    fn new(step: &Step, guesses: bool, layout: &Layout, reader: &mut Reader) -> Result<Self, Refusal> {
        let (formula, names) = prepare(step.text, &step.earlier, layout, reader)?;
        let formula = reader.session.with_whole_parts(formula);
        if let Some(name) = &formula.name_read_as_unit {
            reader.report.say(format!("after a number, `{name}` is read as a unit; for the column, write `* {name}`"));
        }
        let mut inputs = Vec::new();
        let mut guessed = Vec::new();
        for input in &formula.inputs {
            inputs.push(match names.iter().find(|(name, _)| name == input) {
                Some((_, name)) if let Some(index) = added_called(name, &step.earlier, layout, reader) => {
                    Input::Added(index)
                }
                Some((_, name)) => Input::Cell(Box::new(CellInput::new(name, guesses, &mut guessed, layout, reader)?)),
                None => {
                    let unread =
                        || Error::syntax(format!("`{input}` takes whole columns, and they have not been read"));
                    let part = reader.settings.parts.get(step.number, input, guesses).ok_or_else(unread)?;
                    if let Some(error) = part.fault() {
                        return Err(Refusal(error.clone(), input.to_string()));
                    }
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

    /// Returns the indices of the columns whose cells the formula reads.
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

    /// Returns the current row's value of each whole-column part that is a number, as a new input of `tape`.
    fn traced_parts(&self, tape: &Rc<Tape>, reader: &Reader) -> Result<Vec<TracedValue>, Declined> {
        let traced_value = |part: &Part| match part.at(reader.line) {
            Ok(Datum::Value(Value::Quantity(sample))) => TracedValue::of_inputs(sample, tape),
            _ => Err(Declined::ForNow),
        };
        self.parts().filter(|part| matches!(part.input, PartInput::Numbers(_))).map(traced_value).collect()
    }

    /// Returns the formula's inputs in `row`, each both as a traced value and as its plain value.
    ///
    /// `numbers` yields, for each cell, its input on the tape and the number that the fast path has read there.
    /// `parts` come from [`Self::traced_parts`], and `earlier` has the results of the earlier new columns.
    fn traced_inputs(
        &mut self,
        row: Row,
        numbers: &mut impl Iterator<Item = (Real, Real)>,
        parts: Vec<TracedValue>,
        earlier: &[TracedValue],
        reader: &mut Reader,
    ) -> Result<Vec<TracedValue>, Declined> {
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
                // The trace is true of other rows only if the evaluator reads the cell as the fast path does.
                (Datum::Value(Value::Quantity(sample)), Some((traced, number)))
                    if sample.certain_scalar().is_some_and(|scalar| scalar.is_same(&number)) =>
                {
                    let traced = Quantity { numbers: traced.into(), ..sample.clone() };
                    Ok(TracedValue { traced: traced.into(), sample: sample.into() })
                }
                _ => Err(Declined::ForNow),
            },
        };
        self.inputs.iter_mut().map(traced_value).collect()
    }

    /// Returns the values of the inputs in `row`. If an input is missing, the error has the marker to write in place
    /// of the result. Without a row, each cell counts as 1.
    pub(in crate::table) fn values(
        &mut self,
        row: Option<Row>,
        earlier: &[Datum],
        reader: &mut Reader,
    ) -> Result<Vec<Value>, String> {
        let mut values = Vec::with_capacity(self.inputs.len());
        let mut missing = None;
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

    /// Returns the formula's result in each of `rows`. It is an error if no row has a result.
    fn try_on(&mut self, rows: &[Trial], reader: &mut Reader) -> Result<Vec<Datum>, Refusal> {
        let mut results = Vec::new();
        let mut fault: Option<Error> = None;
        for Trial { row, added } in rows {
            // The made-up row is not calculated if a real row has a result, since its notes may be true of no real row.
            if row.is_none()
                && let Some(found) = results.iter().find(|result| matches!(result, Datum::Value(_)))
            {
                results.push(Datum::clone(found));
                continue;
            }
            let line_of = |row: Row| reader.first_line + line_ends(&row.text[..row.cells[0].start]);
            reader.line = row.filter(|_| self.has_whole_parts()).map(line_of);
            let values = self.values(*row, added, reader);
            let bad_cell = reader.report.take_fault();
            let Ok(values) = values else {
                fault = fault.or(bad_cell.map(Error::unplaced));
                results.push(Datum::Missing(String::new()));
                continue;
            };
            match reader.session.apply(&self.formula, values, &Conversion::default(), &unit_of_result) {
                Ok(((value, _), notes)) => {
                    reader.report.notes(notes);
                    results.push(Datum::Value(value));
                }
                Err(error) => {
                    // An error that points into the formula, and does not depend on the row's numbers, helps most.
                    let is_about_formula = |kept: &Error| kept.span().is_some() && kept.kind() != ErrorKind::Domain;
                    fault = fault.filter(is_about_formula).or(Some(error));
                    results.push(Datum::Missing(String::new()));
                }
            }
        }
        if results.iter().any(|result| matches!(result, Datum::Value(_))) {
            return Ok(results);
        }
        let error = fault.unwrap_or_else(|| Error::domain("no row gives the formula a value"));
        let help = match error.kind() {
            ErrorKind::Name => Some(POINTER.to_owned()),
            ErrorKind::Dimension if self.columns().next().is_some() => {
                Some("if a column has another unit than it is read in, pass `--unit 'COLUMN=UNIT'`".to_owned())
            }
            _ => None,
        };
        Err(Refusal(error.with_any_help(help), self.text.clone()))
    }

    /// Prepares the formula of `step` and tries it on `rows`. If it fails, it is tried again with the units that the
    /// headers only hint at. If it fails again, the first error is returned.
    pub(in crate::table) fn settle(
        step: &Step,
        rows: &[Trial],
        layout: &Layout,
        reader: &mut Reader,
    ) -> Result<(Self, Vec<Datum>), Refusal> {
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

/// Records the arithmetic of `formulas` in `row`, so that the kernel can repeat it. Each formula comes with the
/// conversion and the unit of its result. `numbers` are the numbers in the cells that the formulas read.
pub(in crate::table) fn trace<'f>(
    formulas: impl Iterator<Item = (&'f mut Calculation, &'f Conversion, &'f str)>,
    (row, numbers): (Row, &[Plain]),
    reader: &mut Reader,
) -> Result<Path, Declined> {
    let tracer = Tracer::new(reader.session);
    let options = &reader.session.options;
    let input = |number: &Plain| {
        reader.session.with_math(|math| number.value(math)).map(|value| (tracer.tape.input(value.clone()), value))
    };
    let mut numbers =
        numbers.iter().map(input).collect::<MathResult<Vec<_>>>().map_err(|_| Declined::ForNow)?.into_iter();
    let mut results = Vec::new();
    let mut writers = Vec::new();
    // A tape needs all its inputs before its first step, so the parts of all formulas are traced first.
    let mut with_parts = Vec::new();
    for (calculation, conversion, unit) in formulas {
        with_parts.push((calculation.traced_parts(&tracer.tape, reader)?, calculation, conversion, unit));
    }
    for (parts, calculation, conversion, unit) in with_parts {
        let inputs = calculation.traced_inputs(row, &mut numbers, parts, &results, reader)?;
        let output = Output::Cells(unit.to_owned());
        let show = |value: &_, math: &_| Writer::new(value, &output, options, &tracer.tape, math);
        let (result, writer) = tracer.formula(&calculation.formula, &inputs, conversion, &show)?;
        results.push(result);
        writers.push(writer);
    }
    Ok(Path { recording: tracer.finish()?, writers })
}

/// A row of the sample, with the values of the new columns so far. A trial without a row is made up, so that a
/// formula gets a unit even in a table without data.
pub struct Trial<'a> {
    pub row: Option<Row<'a>>,
    pub added: Vec<Datum>,
}

/// A new column that `--add` asks for.
pub struct Added {
    pub name: String,
    pub unit: String,
    pub calculation: Calculation,
    conversion: Conversion,
}

impl Added {
    /// Plans the first `count` new columns. In a later block, a formula that names an absent column is skipped.
    pub fn all(count: usize, rows: &[Row], layout: &Layout, reader: &mut Reader) -> Result<Vec<Self>, Refusal> {
        let settings = reader.settings;
        let mut trials = trials_of(rows);
        let mut all: Vec<Self> = Vec::new();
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

    fn new(name: &str, step: &Step, rows: &mut [Trial], layout: &Layout, reader: &mut Reader) -> Result<Self, Refusal> {
        let is_taken = |index: &usize| layout.title(*index) == name || Column::new(layout, *index, reader).name == name;
        if column::called(layout, name, reader).iter().any(is_taken) || step.earlier.contains(&name) {
            let error = Error::name(format!("there is a column called `{name}` already"));
            return Err(error.with_help("choose another name, or change it with `--convert`").into());
        }
        let (calculation, results) = Calculation::settle(step, rows, layout, reader)?;
        let first = results.iter().find_map(|result| if let Datum::Value(value) = result { Some(value) } else { None });
        let unit = first.map_or(Ok(String::new()), |value| reader.session.show(value, &unit_of_result))?;
        // The first result picks the unit for all rows.
        let is_decimal =
            matches!(first, Some(Value::Quantity(result)) if matches!(result.layout, quantity::Layout::Decimal));
        let to = reader.session.prepare_native_target(&unit).ok().filter(|_| is_decimal);
        rows.iter_mut().zip(results).for_each(|(trial, result)| trial.added.push(result));
        Ok(Self { name: name.to_owned(), unit, calculation, conversion: Conversion::new(None, to) })
    }

    /// Records the arithmetic of `all` new columns in `row`, so that the kernel can repeat it.
    pub fn trace(all: &mut [Self], row: Row, numbers: &[Plain], reader: &mut Reader) -> Result<Path, Declined> {
        let formulas = all.iter_mut().map(|added| (&mut added.calculation, &added.conversion, &*added.unit));
        trace(formulas, (row, numbers), reader)
    }

    /// Calculates the column's value in `row` with the evaluator, and returns it with the text of its cell.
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
