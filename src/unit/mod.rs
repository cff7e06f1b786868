//! Dimensions, named units and their products. Nothing here knows of syntax.

mod compound;
mod dimension;
mod exponent;
mod named;
mod solve;
mod substance;

pub use compound::{Term, Unit};
pub use dimension::{Base, Dimension};
pub use exponent::{Exponent, write_product};
pub use named::{Counts, Curve, History, Level, NamedUnit, Prefixes, Scale};
pub use solve::{Fit, fit_powers};
pub use substance::{Measure, Substance, counted_formula};
