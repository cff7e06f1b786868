//! The fast path for long inputs: it calculates and prints results on machine words, without the evaluator.
//!
//! The kernel knows no units and no syntax. When a kind of line comes a second time, `plans` has the evaluator trace
//! it, which records each arithmetic step, and stores the recording in a [`PlanCache`]. Later lines of that kind only
//! replay the steps with their own numbers. The kernel either prints exactly the bytes that the evaluator would print,
//! or it prints nothing and leaves the line to the evaluator.
//!
//! A line passes through these modules:
//! 1. `plain` reads a number, and `shape` separates the numbers of a longer line from the text around them.
//! 2. `cache` finds the plan for that text.
//! 3. `linear` applies a factor and an offset, or `paths` replays a recording.
//! 4. `writer` and `digits` print the result.
//!
//! `bare` does all four steps for runs of lines that hold only a number. `ahead` runs the kernel in other threads, which
//! share a cache that no longer changes.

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
