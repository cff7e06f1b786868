//! Rival readings: the places where people mean two things, and what becomes of each.
//!
//! A [`Rule`] looks at the tree and offers [`Place`]s. Each has its rivals: the same input, respelled so that it has
//! one reading. [`correct`] applies those that need no calculation; [`search`] and [`remarks`] try the others through a
//! [`Trial`], which the session provides.

mod correct;
mod place;
mod rules;
mod search;
mod site;
mod survey;

pub use correct::{Corrected, Policy, Surroundings, Tree, correct};
pub use place::{Part, Place, Rival, Stance, respelled};
pub use rules::{Rule, TABLE, date_length};
pub use search::{Choice, Outcome, Trial, pick, remarks, search};
pub use survey::{Root, Setting, Survey};
