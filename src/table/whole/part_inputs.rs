//! How a compiled formula gets the value of a part that takes whole columns, such as `cumsum(I)` or a group's `sum(I)`.
//!
//! A value that differs from row to row is an input like a cell. Its numbers are kept as machine words, which threads can
//! share, so one trace serves all rows and all groups.

use std::sync::Arc;

use super::lines::RowIndex;
use super::parts::Outcome;
use super::store::is_in_unit_of;
use crate::number::{Machine, Math, Number};
use crate::quantity::{Layout, Quantity, Value};

pub enum PartInput {
    /// It is one value for the whole table.
    Constant,
    /// It is no plain number, but has an uncertainty for instance. Each group then needs a trace of its own.
    ConstantInGroup,
    Numbers(Arc<PartNumbers>),
}

enum Numbering {
    ByRow,
    ByGroup,
}

pub struct PartNumbers {
    index: Arc<RowIndex>,
    numbering: Numbering,
    /// `None` leaves a row to the evaluator.
    numbers: Vec<Option<Machine>>,
}

impl PartNumbers {
    #[inline]
    pub fn on_line(&self, line: u64) -> Option<Machine> {
        let place = match self.numbering {
            Numbering::ByRow => self.index.lines.row_on(line)?,
            Numbering::ByGroup => self.index.group_on(line)?,
        };
        *self.numbers.get(place)?
    }
}

/// Whether the two differ in nothing but their numbers, so that a trace of one serves for the other.
fn is_alike(own: &Quantity, other: &Quantity) -> bool {
    let has_same_layout = match (&own.layout, &other.layout) {
        (Layout::Decimal, Layout::Decimal) => true,
        (Layout::Places(own), Layout::Places(other)) | (Layout::Figures(own), Layout::Figures(other)) => own == other,
        _ => false,
    };
    has_same_layout && own.origin == other.origin && own.role == other.role && is_in_unit_of(own, other)
}

#[inline]
fn in_words(number: &Number, math: &Math) -> Option<Machine> {
    if !number.is_certain() {
        return None;
    }
    Machine::of_fraction(&number.value).or_else(|| Machine::of_real(&number.value, math))
}

fn quantity_of(outcome: &Outcome) -> Option<&Quantity> {
    match outcome {
        Outcome::Shared(Value::Quantity(own)) | Outcome::Each(Value::Quantity(own), _) => Some(own),
        _ => None,
    }
}

impl PartInput {
    /// For a part that has these `outcomes`, one for each group of a table with so many `rows`.
    pub(super) fn new(outcomes: &[Outcome], rows: usize, index: &Arc<RowIndex>, math: &Math) -> Self {
        let first = outcomes.iter().find_map(quantity_of);
        let usual = |outcome| quantity_of(outcome).filter(|own| first.is_some_and(|first| is_alike(own, first)));
        let with =
            |numbering, numbers| Self::Numbers(Arc::new(PartNumbers { index: index.clone(), numbering, numbers }));

        if outcomes.iter().any(|outcome| matches!(outcome, Outcome::Each(..))) {
            let mut numbers = vec![None; rows];
            for outcome in outcomes {
                let (Outcome::Each(_, rows), Some(array)) = (outcome, usual(outcome)) else { continue };
                for (row, number) in rows.iter().zip(array.numbers.as_slice()) {
                    numbers[*row as usize] = in_words(number, math);
                }
            }
            return with(Numbering::ByRow, numbers);
        }
        if !index.has_groups() {
            return Self::Constant;
        }
        if first.is_none_or(|first| first.certain_scalar().is_none() || !is_alike(first, first)) {
            return Self::ConstantInGroup;
        }
        let numbers = outcomes.iter().map(|outcome| in_words(usual(outcome)?.numbers.at(0), math));
        with(Numbering::ByGroup, numbers.collect())
    }
}
