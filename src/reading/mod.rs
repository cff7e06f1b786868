//! Rival readings: the places where people mean two things, and what becomes of each.
//!
//! A [`Rule`] looks at the tree and offers [`Place`]s. Each has its rivals: edits of the parse tree after which it has
//! one reading. [`Corrected::read`] applies those that need no calculation; [`search`] and [`remarks`] try the others through a
//! [`Trial`], which the session provides.

mod correct;

mod place;
mod remark;
mod rules;
mod search;
mod site;
mod survey;
#[cfg(test)]
pub(crate) mod tests;

pub use correct::{Corrected, Policy, Surroundings};
pub use place::{Part, Place, Rival, Stance, Worth};
pub use remark::{Calculated, remarks};
pub use rules::{Rule, TABLE};
pub use search::{Choice, Outcome, Trial, Usual, pick, search};
pub use survey::{Root, Setting, Survey};
