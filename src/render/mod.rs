//! Turns values and errors into text, JSON and pictures. [`Printer`] is the way in for a value, and [`diagnostic()`]
//! for an error. Everything here returns strings, and `output` decides where they go.

mod complex;
mod diagnostic;
mod escape;
mod exhibit;
pub mod json;
mod number;
pub mod parts;
pub mod picture;
mod value;

pub use diagnostic::{Origin, diagnostic};
pub use escape::escaped;
pub use number::decimal_text;
#[cfg(feature = "cli")]
pub use number::{Measured, Written, shown_exponent};
#[cfg(feature = "cli")]
pub use value::{Printed, uncertainty_style};
pub use value::{Printer, Style, brief};
