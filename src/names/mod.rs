//! What names stand for.

mod complete;
mod lookup;
mod resolve;
mod scope;

pub use complete::WordKind;
pub use lookup::Home;
pub use scope::{Checkpoint, Definition, Meaning, Scope};
