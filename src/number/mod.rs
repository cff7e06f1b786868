//! Numbers: exact rationals, approximations that know their error, and uncertainties. Nothing here knows of units.

mod ball;
mod context;
mod decimal;
mod elementary;
mod literal;
mod power;
mod quick;
mod real;
mod small;
mod spread;
mod uncertain;

pub use context::{Doubt, Judged, Math, MathError, MathResult, Precision};
pub use decimal::Decimal;
pub use elementary::Elementary;
pub use literal::{Literal, vulgar_fraction};
pub use real::{Comparison, Real, Rounding};
pub use uncertain::Number;
