//! Values in several parts: `1h30`, `5 ft 11 in`, `5'-10"`, `12°30'15"` and `1:30:00`.
//!
//! All that the program knows about how such a value is written is in this module:
//!
//! - `units` says which units go together, such as feet and inches.
//! - `unspaced` works on tokens. It cuts `1h30m` into `1 h 30 m`, and names the unit that a mark such as `"` stands for.
//! - `tree` groups the parts into one [`Kind::Mixed`](super::Kind::Mixed), and supplies a unit that was left out.
//! - `clock` does the same for parts with colons between them.
//!
//! Only spellings that leave no doubt are decided here. For the others, such as `1h5` and a lone `6'`, the rules in
//! `reading/rules/parts.rs` offer alternatives, and ask `units` for the facts.

mod clock;
mod tree;
mod units;
mod unspaced;

pub use units::{
    MOST_PARTS, RunOnName, is_degree, is_foot, is_inch, is_typed_as_mark, length_of_mark, may_be_inches_of_foot,
};
