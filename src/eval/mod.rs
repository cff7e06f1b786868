//! The walk over a syntax tree.

mod array;
mod call;
mod define;
mod evaluator;
mod expression;
mod forecast;
mod target;
mod unit_text;

pub use call::{Function, UnitFunctions, check_arity, too_deep};
pub use evaluator::{Attempt, Evaluator, View, common_length};
pub use expression::E_AS_CHARGE;
pub use forecast::Forecast;
