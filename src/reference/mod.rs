//! Answers the questions of `list`, `info` and `check` about names and dimensions. `describe` looks a name up in a
//! session, `substances` looks one up among the substances, and `facts` turns what they find into text.

mod describe;
mod facts;
mod list;
mod substances;

#[cfg(feature = "cli")]
pub use describe::{check_same, dimension_in_words, named_dimension};
pub use facts::{Facts, info};
#[cfg(feature = "cli")]
pub use facts::{columns, columns_within};
pub use list::{LIST_KINDS, Listed, Listing, list};
