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
    /// The part has one value for the whole table.
    Constant,
    /// The part has one value in each group, but that is no plain number. It may have an uncertainty, for instance.
    /// Each group then needs a separate trace.
    ConstantInGroup,
    /// The part has a plain number in each row or in each group.
    Numbers(Arc<PartNumbers>),
}

enum Numbering {
    ByRow,
    ByGroup,
}

pub struct PartNumbers {
    index: Arc<RowIndex>,
    numbering: Numbering,
    /// A row whose number is `None` is left to the evaluator.
    numbers: Vec<Option<Machine>>,
}

impl PartNumbers {
    /// Returns the part's number for the row on `line` of the file.
    #[inline]
    pub fn on_line(&self, line: u64) -> Option<Machine> {
        let place = match self.numbering {
            Numbering::ByRow => self.index.lines.row_on(line)?,
            Numbering::ByGroup => self.index.group_on(line)?,
        };
        *self.numbers.get(place)?
    }
}

/// Tells whether two quantities differ in nothing but their numbers, so that one trace serves for both.
fn has_same_form(left: &Quantity, right: &Quantity) -> bool {
    let has_same_layout = match (&left.layout, &right.layout) {
        (Layout::Decimal, Layout::Decimal) => true,
        (Layout::Places(left), Layout::Places(right)) | (Layout::Figures(left), Layout::Figures(right)) => {
            left == right
        }
        _ => false,
    };
    has_same_layout && left.origin == right.origin && left.role == right.role && is_in_unit_of(left, right)
}

/// Returns `number` in machine words, if it fits and has no uncertainty.
#[inline]
fn in_words(number: &Number, math: &Math) -> Option<Machine> {
    if !number.is_certain() {
        return None;
    }
    Machine::of_fraction(&number.value).or_else(|| Machine::of_real(&number.value, math))
}

fn quantity_of(outcome: &Outcome) -> Option<&Quantity> {
    match outcome {
        Outcome::Shared(Value::Quantity(quantity)) | Outcome::Each(Value::Quantity(quantity), _) => Some(quantity),
        _ => None,
    }
}

impl PartInput {
    /// Chooses the input for a part with these `outcomes`, one for each group. The table has `rows` rows in all.
    pub(super) fn new(outcomes: &[Outcome], rows: usize, index: &Arc<RowIndex>, math: &Math) -> Self {
        let first = outcomes.iter().find_map(quantity_of);
        let usual =
            |outcome| quantity_of(outcome).filter(|quantity| first.is_some_and(|first| has_same_form(quantity, first)));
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
        // A quantity fails the comparison with itself if it has a layout that no trace can repeat.
        if first.is_none_or(|first| first.certain_scalar().is_none() || !has_same_form(first, first)) {
            return Self::ConstantInGroup;
        }
        let numbers = outcomes.iter().map(|outcome| in_words(usual(outcome)?.numbers.at(0), math));
        with(Numbering::ByGroup, numbers.collect())
    }
}
