//! Finds the spots in some input that people mean in two ways, and decides how each is read.
//!
//! In goes the text of a statement or a unit, with a [`ReadingContext`]. Each [`Rule`] looks at the nodes of its tree and
//! may report an [`Ambiguity`], with its alternatives. An [`Alternative`] is an edit of the tokens after which the spot
//! has only one reading, such as a pair of brackets.
//!
//! Some alternatives need no calculation, since nobody means the usual reading: [`Corrected::read`] applies those. The
//! others can be judged only by their results. [`search`] looks for one to take when the usual reading fails, and
//! [`remarks`] words the notes when it does not. This module cannot calculate, so both ask an [`AlternativeEvaluator`],
//! which the session provides.

mod ambiguity;
mod context;
mod correct;
mod edits;
mod node;
mod remark;
mod rules;
mod search;
mod shapes;
mod survey;
#[cfg(test)]
pub(crate) mod tests;

pub use ambiguity::{Alternative, Ambiguity, NoteCondition, Treatment};
pub use context::{InputPart, InputTree, Policy, ReadingContext};
pub use correct::Corrected;
pub use remark::{Calculated, remarks};
pub use rules::Rule;
pub use rules::TABLE;
pub use search::{AlternativeEvaluator, Choice, Outcome, UsualResult, pick, search};
pub use survey::Survey;
