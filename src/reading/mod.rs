//! Rival readings: the places where people mean two things, and what becomes of each.
//!
//! A [`Rule`] looks at the tree and offers [`Ambiguity`]s. Each has its rivals: edits of the parse tree after which it has
//! one reading. [`Corrected::read`] applies those that need no calculation; [`search`] and [`remarks`] try the others through a
//! [`AlternativeEvaluator`], which the session provides.

mod correct;

mod ambiguity;
mod node;
mod remark;
mod rules;
mod search;
mod survey;
#[cfg(test)]
pub(crate) mod tests;

pub use ambiguity::{Alternative, Ambiguity, InputPart, NoteCondition, Treatment};
pub use correct::{Corrected, Policy, Surroundings};
pub use remark::{Calculated, remarks};
pub use rules::{Rule, TABLE};
pub use search::{AlternativeEvaluator, Choice, Outcome, UsualResult, pick, search};
pub use survey::{InputTree, Setting, Survey};
