//! Work whose units are settled once, and which then runs on machine words over many numbers.
//!
//! It prints the bytes that the evaluator would, or it declines. What has been learned is immutable, so threads share it.

mod ahead;
mod bare;
mod cache;
mod digits;
mod linear;
mod paths;
mod plain;
mod plans;
mod shape;
mod writer;

pub use ahead::{Ahead, Batch, FastPath, Taken};
pub use cache::{InputValue, PlanCache};
pub use paths::{Miss, Path, Paths};
pub use plain::{Plain, read_plain};
pub use plans::Plans;
pub use shape::Scratch;
pub use writer::{Output, Position, Writer};
