//! Numbers: exact rationals, approximations that know their error, and uncertainties. Nothing here knows of units.

mod ball;
mod bounds;
mod complex;
mod context;
mod decimal;
mod elementary;
mod enclosure;
mod floats;
mod literal;
mod machine;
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
pub use context::{Blur, Doubt, Judged, Math, MathError, MathResult, Precision};
pub use decimal::Decimal;
pub use elementary::Elementary;
pub use enclosure::{Course, Stretch};
pub use literal::{Literal, vulgar_fraction};
pub use machine::{Leading, MACHINE_DIGITS, Machine};
pub use real::{BitOperation, Comparison, Real, Rounding};
pub use sources::{Degrees, Distribution, Shape, Source, effective_degrees, own_variances};
pub use trace::{Recording, Slot, Step, Tape};
pub use trials::Trials;
pub use uncertain::Number;
