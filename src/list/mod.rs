//! Lists of values and scripts, a line at a time.

mod lines;
mod script;
#[cfg(test)]
mod tests;

pub use lines::{ListSettings, convert_list};
pub use script::run_script;
