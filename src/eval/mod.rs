//! Runs syntax trees. A [`Session`] holds what lasts between statements; an `Evaluator` walks one tree.

mod bridge;
mod call;
mod compare;
mod complete;
mod convert;
mod define;
mod describe;
mod evaluator;
mod expression;
mod fixes;
mod forecast;
pub mod functions;
mod load;
mod lookup;
mod measure;
mod mismatch;
mod prepared;
mod product;
mod retry;
mod scope;
mod session;
mod simplify;
mod sum;
mod systems;
mod target;
mod unit_text;
mod value;

pub use complete::WordKind;
pub use describe::Description;
pub use prepared::{Affine, Conversion, Formula};
pub use scope::Checkpoint;
pub use session::{Ran, Reply, Session, Show};
pub use value::{Layout, Numbers, Quantity, Truths, Value};
