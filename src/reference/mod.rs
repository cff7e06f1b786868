//! What `list`, `info` and `check` say about names and dimensions.

mod describe;
mod facts;

pub use describe::Description;
pub use facts::{Facts, columns, info, listing, prefix_listing};
