//! Values, and the rules of arithmetic and conversion.

mod bridge;
mod compare;
mod convert;
mod mismatch;
pub mod product;
mod simplify;
mod sum;
mod systems;
mod uncertainty;
mod value;

pub use value::{Array, Layout, Memory, Numbers, Operand, Origin, Quantity, Role, Truths, Value};
