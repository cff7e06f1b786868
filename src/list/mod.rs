//! Reads lists of values and scripts one line at a time, and writes their results as it goes.
//!
//! `lines` converts a list, and `script` runs a script. Both offer each line to `fast` first, which uses the kernel, and
//! give the lines that it declines to the session. Memory does not grow with the length of the input.

mod fast;
mod lines;
mod script;
#[cfg(test)]
pub(crate) mod tests;

pub use fast::FastLines;
pub use lines::{ListSettings, convert_list};
pub use script::run_script;
