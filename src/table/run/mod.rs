//! Goes through the rows of a block, and writes them as planned or describes them.
//!
//! `head` writes the lines above the data, and `rows` the data, with `convert` for converted cells and `compiled` for
//! new cells. `fast` is the part of that work which other threads can do.

pub mod agreement;
pub mod compiled;
pub mod convert;
pub mod date_scan;
pub mod describe;
pub mod fast;
pub mod head;
pub mod input;
pub mod rows;
pub mod sentinel;
