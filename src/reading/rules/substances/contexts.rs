//! Words near a formula or a name that show whether a substance is meant.
//!
//! The words are listed in `substance_contexts.tsv`, in the catalog's `data/words/`, which also explains each role.

use crate::catalog::words::SUBSTANCE_CONTEXTS;

#[derive(Clone, Copy)]
pub enum Role {
    /// This symbol of an element is also a unit that often stands in products, as the `K` of `J/(kg K)` does.
    CommonFactor,
    /// Laboratories report small contents in this unit, such as `mg`.
    TraceUnit,
    /// People give weights in this unit, such as `lb`.
    WeightUnit,
    /// The unit follows the newton in a torque or an impulse, as the `m` of `N m` does.
    AfterNewton,
    /// The word may follow a name without being more of it, as `per` does.
    Connective,
}

impl Role {
    /// Tells whether `word` is listed with this role.
    pub fn has(self, word: &str) -> bool {
        let name = match self {
            Self::CommonFactor => "common-factor",
            Self::TraceUnit => "trace-unit",
            Self::WeightUnit => "weight-unit",
            Self::AfterNewton => "after-newton",
            Self::Connective => "connective",
        };
        SUBSTANCE_CONTEXTS.rows(word).any(|row| row.column(2) == name)
    }
}
