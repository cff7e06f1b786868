//! Values in several parts, such as `1h30` or `5 ft 11 in`.

mod tree;
mod unspaced;

pub use unspaced::{FEET, runs, smaller_part};
