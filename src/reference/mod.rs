//! What `list`, `info` and `check` say about names and dimensions.

mod describe;
mod facts;
mod substances;

pub use describe::{check_same, dimension_in_words, named_dimension};
pub use facts::{Facts, columns, info, listing, prefix_listing};
pub use substances::substance_listing;
