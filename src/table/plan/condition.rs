//! Decides which rows meet the conditions of `--where`.
//!
//! A condition compares either the text of a cell, as `site == "A"` does, or quantities, as `depth > 5 m` does. The
//! second kind is a formula, and is compiled for speed as the formula of a new column is.

use super::exact_names::refuse_early_names;
use super::formula::{Calculation, Trial, trace};
use super::spec::{TextCondition, split_text_condition};
use super::step::Step;
use super::trials_of;
use crate::error::{Error, excerpt};
use crate::kernel::Miss;
use crate::quantity::{Truths, Value};
use crate::session::Conversion;
use crate::table::Refusal;
use crate::table::layout::Layout;
use crate::table::layout::column;
use crate::table::layout::summary::Summary;
use crate::table::run::compiled::Compiled;
use crate::table::run::fast::Spelling;
use crate::table::run::input::Datum;
use crate::table::text::cell::Reader;
use crate::table::text::records::Row;
use crate::table::whole::columns::KeyColumns;

pub enum Condition {
    /// The condition compares the cell at `index` with `text`, in any letter case.
    Text {
        index: usize,
        text: String,
        is_equal: bool,
    },
    Formula(Box<(Calculation, Compiled)>),
}

impl Condition {
    /// Plans the first `count` conditions, and also returns the rows of the sample that meet them.
    pub fn all<'a>(
        count: usize,
        layout: &'a Layout,
        reader: &mut Reader,
    ) -> Result<(Vec<Self>, Vec<Row<'a>>), Refusal> {
        // Every pass over the table starts with its conditions, so this check comes before any result.
        refuse_early_names(layout, reader)?;
        let mut all = Vec::new();
        let mut rows: Vec<Row> = layout.rows.iter().map(|record| record.row()).collect();
        for step in Step::all(reader.settings).take(count.min(reader.settings.conditions.len())) {
            let mut condition = Self::new(&step, &trials_of(&rows), layout, reader)?;
            // A part such as `mean(x)` is looked up by the row's line, which is too costly to find for the sample.
            // Such a condition therefore lets all rows of the sample pass.
            let has_whole_parts = matches!(&condition, Self::Formula(formula) if formula.0.has_whole_parts());
            rows.retain(|row| has_whole_parts || condition.holds(*row, reader));
            reader.report.take_fault();
            all.push(condition);
        }
        Ok((all, rows))
    }

    fn new(step: &Step, rows: &[Trial], layout: &Layout, reader: &mut Reader) -> Result<Self, Refusal> {
        let spec = step.text;
        if let Some(TextCondition { column: name, is_equal, text, is_quoted }) = split_text_condition(spec) {
            let index = column::find(layout, name, reader);
            if is_quoted || index.as_ref().is_ok_and(|index| !layout.is_numeric[*index]) {
                return Ok(Self::Text { index: index?, text: text.to_lowercase(), is_equal });
            }
        }
        let (calculation, results) = Calculation::settle(step, rows, layout, reader)?;
        if results.iter().any(|result| matches!(result, Datum::Value(value) if !matches!(value, Value::Truths(_)))) {
            let error = Error::syntax(format!("`{}` is not a comparison", excerpt(spec)));
            return Err(error.with_help("write one such as `depth > 5 m` or `site == \"A\"`").into());
        }
        let compiled =
            Compiled::new(calculation.operands(), calculation.part_inputs(), &KeyColumns::new(layout, reader)?);
        Ok(Self::Formula(Box::new((calculation, compiled))))
    }

    /// Tells whether a row that stands apart from the data would be worked on if it stood among the data.
    pub fn picks_stray(all: &mut [Self], row: Row, reader: &mut Reader) -> bool {
        let sums_up = Summary::of(row).is_some_and(|summary| summary.leads(row));
        let is_picked = !sums_up && all.iter_mut().all(|condition| condition.holds(row, reader));
        // A stray row need not have the cells that the conditions expect, so a bad cell is no fault.
        reader.report.take_fault();
        is_picked
    }

    /// Tells whether `row` meets the condition. A row with a missing input never does.
    pub fn holds(&mut self, row: Row, reader: &mut Reader) -> bool {
        match self {
            Self::Text { index, text, is_equal } => {
                row.get(*index).chars().flat_map(char::to_lowercase).eq(text.chars()) == *is_equal
            }
            Self::Formula(formula) => {
                let (calculation, compiled) = &mut **formula;
                let spelling = Spelling::of(reader);
                // Lines count from one, so an unknown line finds no value of a whole-column part.
                let line = reader.line.unwrap_or(0);
                let miss = match compiled.formulas.run(row, line, spelling, &mut compiled.scratch) {
                    Ok(path) => return path.writers[0].is_true(),
                    Err(miss) => miss,
                };
                let holds = evaluate(calculation, row, reader);
                if miss == Miss::Unknown && !reader.report.has_faults() && !reader.settings.never_compiles {
                    compiled.learn(row, spelling, |numbers| {
                        trace([(calculation, &Conversion::default(), "")].into_iter(), (row, numbers), reader)
                    });
                }
                holds
            }
        }
    }
}

/// Tests `row` with the evaluator, which is the slow path. An error is reported, and counts as false.
fn evaluate(calculation: &mut Calculation, row: Row, reader: &mut Reader) -> bool {
    let Ok(values) = calculation.values(Some(row), &[], reader) else { return false };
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
}
