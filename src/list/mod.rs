//! Lists of values and scripts, a line at a time.

mod fast;
mod lines;
mod script;
#[cfg(test)]
pub(crate) mod tests;

pub use fast::FastLines;
pub use lines::{ListSettings, convert_list};
pub use script::run_script;
