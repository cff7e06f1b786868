//! Dimensions, named units and their products. A [`NamedUnit`] such as `km` has a size, a [`Dimension`] and a scale,
//! and a [`Unit`] is a product of powers of those. These types only describe units: `syntax` parses them, and
//! `quantity` converts between them.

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
#[cfg(feature = "cli")]
pub use substance::counted_formula;
pub use substance::{Measure, Substance};
