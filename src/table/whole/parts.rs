//! Calculates the parts of a formula of `--add` or `--where` that take whole columns.
//!
//! In `od / mean(od)`, the part `mean(od)` is calculated in an earlier pass over the table, once for each group. In the
//! pass that writes the rows, the part is then one more input of each row.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::columns::{Gathered, WholeColumn};
use super::lines::RowIndex;
use super::part_inputs::PartInput;
use super::store::Rows;
use super::stretches;
use crate::error::{Error, Result, excerpt};
use crate::quantity::{self, Value};
use crate::session::{Conversion, Formula};
use crate::table::layout::Layout;
use crate::table::plan::exact_names::added_called;
use crate::table::plan::spec::name_spans;
use crate::table::plan::step::{Step, prepare};
use crate::table::run::input::Datum;
use crate::table::text::cell::Reader;

/// The result of a part in one group.
pub(super) enum Outcome {
    /// No row of the group has all inputs of the part.
    Empty,
    Failed(Error),
    /// All rows of the group share one value, as with `mean(x)`.
    Shared(Value),
    /// Each row has a value, as with `cumsum(x)`. This holds the array, and the row of each of its elements.
    Each(Value, Vec<u32>),
}

pub struct Part {
    /// The result in each group.
    outcomes: Vec<Outcome>,
    index: Arc<RowIndex>,
    pub input: PartInput,
    /// The notes on the units that were guessed from the names of columns.
    pub guesses: Vec<String>,
}

impl Outcome {
    /// Calculates `formula`, which is written as `text`, on `inputs` that come from the rows `input_rows`.
    fn new(
        formula: &Formula,
        text: &str,
        inputs: Vec<Value>,
        mut input_rows: Vec<u32>,
        reader: &mut Reader,
    ) -> Result<Self> {
        let rows = input_rows.len();
        let ((value, ()), notes) = reader.session.apply(formula, inputs, &Conversion::default(), &|_, _| Ok(()))?;
        reader.report.notes(notes);
        // Each `diff` makes the array one shorter. A difference belongs to the later of its two rows.
        let differences = || name_spans(text).filter(|name| &text[name.range()] == "diff").count();
        match value.length() {
            None => Ok(Self::Shared(value)),
            Some(length) if length == rows || length < rows && rows - length <= differences() => {
                input_rows.drain(..rows - length);
                Ok(Self::Each(value, input_rows))
            }
            Some(length) => {
                let error = Error::dimension(format!("`{}` has {length} values for {rows} rows", excerpt(text)));
                Err(error.with_help("in a formula for the rows, it must give one value, or one for each row"))
            }
        }
    }
}

impl Part {
    /// Calculates a part in each group, from the rows that have all its inputs.
    fn new(
        (text, formula): &(String, Formula),
        takes_hints: bool,
        gathered: &Gathered,
        index: Arc<RowIndex>,
        reader: &mut Reader,
    ) -> Self {
        let named = |name: &String| gathered.columns.iter().find(|column| column.name == *name);
        let columns: Vec<&WholeColumn> = formula.inputs.iter().filter_map(named).collect();
        let mut left_out = 0;
        let mut outcome = |all: Rows| {
            let is_complete = |row: &usize| columns.iter().all(|column| !column.store.is_missing(*row));
            let complete: Vec<u32> = all.iter().filter(is_complete).map(|row| row as u32).collect();
            left_out += all.len() - complete.len();
            if complete.is_empty() {
                return Ok(Outcome::Empty);
            }
            let arrays =
                columns.iter().map(|column| column.array(Rows::Listed(&complete), takes_hints, reader.session));
            Outcome::new(formula, text, arrays.collect::<Result<_>>()?, complete, reader)
        };
        let outcomes: Vec<Outcome> =
            gathered.groups().iter().map(|rows| outcome(rows).unwrap_or_else(Outcome::Failed)).collect();
        if left_out > 0 {
            let rows = if left_out == 1 { "1 row is".to_owned() } else { format!("{left_out} rows are") };
            reader.report.say(format!("{rows} left out of `{}`, because of a missing value", excerpt(text)));
        }
        let stepwise_function = stretches::stepwise_function(text, reader.session);
        if let Some(note) = stepwise_function.and_then(|function| stretches::note(function, gathered)) {
            reader.report.say(note);
        }
        let hints = columns.iter().filter_map(|column| column.note_on_hint(takes_hints));
        let input = reader.session.with_math(|math| PartInput::new(&outcomes, gathered.rows, &index, math));
        Self { outcomes, index, input, guesses: hints.collect() }
    }

    /// Returns the first error, if the part has a value in no group.
    pub fn fault(&self) -> Option<&Error> {
        let has_value = self.outcomes.iter().any(|outcome| matches!(outcome, Outcome::Shared(_) | Outcome::Each(..)));
        if has_value {
            return None;
        }
        self.outcomes.iter().find_map(|outcome| if let Outcome::Failed(error) = outcome { Some(error) } else { None })
    }

    /// Returns the part's value for the row on `line`. A made-up row has no line, and gets any of the values.
    pub fn at(&self, line: Option<u64>) -> Result<Datum> {
        let datum = |value: Option<Value>| Ok(value.map_or(Datum::Missing(String::new()), Datum::Value));
        let Some(line) = line else {
            return datum(self.outcomes.iter().find_map(|outcome| match outcome {
                Outcome::Shared(value) => Some(value.clone()),
                Outcome::Each(array, rows) => rows.len().checked_sub(1).map(|last| quantity::element(array, last)),
                _ => None,
            }));
        };
        match self.index.group_on(line).and_then(|group| self.outcomes.get(group)) {
            None | Some(Outcome::Empty) => datum(None),
            Some(Outcome::Failed(error)) => Err(error.clone().unplaced()),
            Some(Outcome::Shared(value)) => datum(Some(value.clone())),
            Some(Outcome::Each(array, rows)) => {
                let place = self.index.lines.row_on(line).and_then(|row| rows.binary_search(&(row as u32)).ok());
                datum(place.map(|place| quantity::element(array, place)))
            }
        }
    }
}

/// The parts of all formulas that have been calculated so far.
#[derive(Default)]
pub struct Parts {
    /// The key is the number of the formula, the text of the part, and whether units were guessed from names.
    calculated: FxHashMap<(usize, String, bool), Rc<Part>>,
    /// All parts of the formulas before this step have been calculated.
    pub next_step: usize,
}

impl Parts {
    pub fn get(&self, step: usize, text: &str, takes_hints: bool) -> Option<Rc<Part>> {
        [takes_hints, false].into_iter().find_map(|hints| self.calculated.get(&(step, text.to_owned(), hints))).cloned()
    }

    pub fn is_empty(&self) -> bool {
        self.calculated.is_empty()
    }

    pub fn extend(&mut self, other: Self) {
        self.calculated.extend(other.calculated);
        self.next_step = other.next_step;
    }
}

/// The parts of one formula, before they are calculated.
pub struct Pending {
    pub step: usize,
    formulas: Vec<(String, Formula)>,
}

impl Pending {
    /// Returns the parts of the first of `steps` that has any. A faulty formula is skipped, and reported when it is planned.
    pub fn first(steps: &[Step], layout: &Layout, reader: &Reader) -> Option<Self> {
        steps.iter().find_map(|step| {
            let (formula, _) = prepare(step.text, &step.earlier, layout, reader).ok()?;
            let part = |text: String| {
                let (prepared, _) = prepare(&text, &step.earlier, layout, reader).ok()?;
                Some((text, prepared))
            };
            let formulas: Vec<_> =
                reader.session.with_whole_parts(formula).parts.into_iter().filter_map(part).collect();
            (!formulas.is_empty()).then_some(Self { step: step.number, formulas })
        })
    }

    /// Returns the columns that must be read to calculate the parts.
    pub fn columns(&self, step: &Step, layout: &Layout, reader: &Reader) -> Vec<WholeColumn> {
        let mut names: Vec<&String> = self.formulas.iter().flat_map(|(_, formula)| &formula.inputs).collect();
        names.sort();
        names.dedup();
        let column = |name: &String| match added_called(name.trim_matches('`'), &step.earlier, layout, reader) {
            Some(index) => Some(WholeColumn::added(name, index)),
            None => WholeColumn::named(name, step.text, layout, reader),
        };
        names.into_iter().filter_map(column).collect()
    }

    /// Calculates the parts. If a name hints at a unit, each part is calculated both with and without that unit.
    pub fn calculate(self, gathered: &Gathered, reader: &mut Reader) -> Parts {
        let lines = gathered.lines.clone().unwrap_or_default();
        let index = Arc::new(RowIndex { lines, group_of_row: gathered.group_of_row.clone() });
        let has_hints = gathered.columns.iter().any(|column| column.hint.is_some());
        let mut parts = Parts { next_step: self.step + 1, ..Parts::default() };
        for formula in &self.formulas {
            for takes_hints in [false].into_iter().chain(has_hints.then_some(true)) {
                let part = Part::new(formula, takes_hints, gathered, index.clone(), reader);
                parts.calculated.insert((self.step, formula.0.clone(), takes_hints), Rc::new(part));
            }
        }
        gathered.notes().for_each(|text| reader.report.say(text));
        parts
    }
}
