//! Numbers and their arithmetic. Nothing here knows of units.
//!
//! A [`Real`] is an exact fraction, a multiple of π, or an approximation that knows its error. A [`Number`] is a real
//! with an uncertainty. Operations go through [`Math`], which holds the working precision and the budget of steps.

mod ball;
mod bounds;
mod complex;
mod context;
mod decimal;
mod elementary;
mod enclosure;
mod floats;
mod literal;
#[cfg(feature = "cli")]
mod machine;
mod portable;
mod power;
mod real;
mod small;
mod sources;
mod spread;
mod student;
mod tails;
mod trace;
mod trials;
mod uncertain;
mod wide;
mod wide_functions;

pub use bounds::Bounds;
pub use complex::ComplexNumber;
pub use context::{CloseCalls, Doubt, Judged, Math, MathError, MathResult, Precision};
pub use decimal::Decimal;
pub use elementary::Elementary;
pub use enclosure::{Course, Stretch};
pub use literal::{Literal, vulgar_fraction};
#[cfg(feature = "cli")]
pub use machine::{Leading, MACHINE_DIGITS, Machine};
pub use portable::{PortableKind, PortableNumber, PortableReal, PortableTerm, SourceName};
pub use real::{BitOperation, Comparison, Real, Rounding};
pub use sources::{Degrees, Distribution, Shape, Source, effective_degrees, own_variances};
pub use spread::transfer::{Bundles, SourceNames};
#[cfg(feature = "cli")]
pub use trace::{Recording, Slot, Step, Tape};
pub use trials::Trials;
pub use uncertain::Number;
