//! The conditions of `--where`.

use super::formula::{Calculation, Trial, trace};
use super::spec::split_text_condition;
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
    /// Whether the cell in a column has some text, in any letter case.
    Text {
        index: usize,
        text: String,
        is_equal: bool,
    },
    Formula(Box<(Calculation, Compiled)>),
}

impl Condition {
    /// The first `count` of the settings, and the rows of the sample that meet them.
    pub fn all<'a>(
        count: usize,
        layout: &'a Layout,
        reader: &mut Reader,
    ) -> Result<(Vec<Self>, Vec<Row<'a>>), Refusal> {
        let (mut all, mut rows) = (Vec::new(), Vec::from_iter(layout.rows.iter().map(|record| record.row())));
        for step in Step::all(reader.settings).take(count.min(reader.settings.conditions.len())) {
            let mut condition = Self::new(&step, &trials_of(&rows), layout, reader)?;
            // Whole parts are looked up by line, which is not worth finding for each row of the sample.
            let has_whole_parts = matches!(&condition, Self::Formula(formula) if formula.0.has_whole_parts());
            rows.retain(|row| has_whole_parts || condition.holds(*row, reader));
            reader.report.take_fault();
            all.push(condition);
        }
        Ok((all, rows))
    }

    fn new(step: &Step, rows: &[Trial], layout: &Layout, reader: &mut Reader) -> Result<Self, Refusal> {
        let spec = step.text;
        if let Some((name, is_equal, text, is_quoted)) = split_text_condition(spec) {
            let index = column::find(layout, name, reader);
            if is_quoted || index.as_ref().is_ok_and(|index| !layout.is_numeric[*index]) {
                return Ok(Self::Text { index: index?, text: text.to_lowercase(), is_equal });
            }
        }
        let (calculation, results) = Calculation::settle(step, rows, layout, reader)?;
        if results.iter().any(|result| matches!(result, Datum::Value(value) if !matches!(value, Value::Truths(_)))) {
            let error = Error::syntax(format!("`{}` is no comparison", excerpt(spec)));
            return Err(error.with_help("write one such as `depth > 5 m` or `site == \"A\"`").into());
        }
        let compiled =
            Compiled::new(calculation.operands(), calculation.part_inputs(), &KeyColumns::new(layout, reader)?);
        Ok(Self::Formula(Box::new((calculation, compiled))))
    }

    /// Whether a row that stands apart from the data would be worked on if it were among them.
    pub fn picks_stray(all: &mut [Self], row: Row, reader: &mut Reader) -> bool {
        let sums_up = Summary::of(row).is_some_and(|own| own.leads(row));
        let is_picked = !sums_up && all.iter_mut().all(|condition| condition.holds(row, reader));
        // Its cells need not be what the conditions expect.
        reader.report.take_fault();
        is_picked
    }

    /// A row in which an input is missing does not meet it.
    pub fn holds(&mut self, row: Row, reader: &mut Reader) -> bool {
        match self {
            Self::Text { index, text, is_equal } => {
                row.get(*index).chars().flat_map(char::to_lowercase).eq(text.chars()) == *is_equal
            }
            Self::Formula(formula) => {
                let ((calculation, compiled), spelling) = (&mut **formula, Spelling::of(reader));
                // No row of a part starts on line zero.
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
