//! Turns values and errors into text, JSON and pictures. [`Printer`] is the way in for a value, and [`diagnostic()`]
//! for an error. Everything here returns strings, and `output` decides where they go. For a terminal,
//! `screen`, `wrap` and `columns` fit the text to its width.

#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command knows the width of a terminal"))]
pub mod columns;
mod complex;
mod diagnostic;
mod escape;
mod exhibit;
pub mod json;
mod number;
pub mod parts;
pub mod picture;
#[cfg(feature = "cli")]
mod screen;
mod value;
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command knows the width of a terminal"))]
pub mod wrap;

#[cfg(feature = "cli")]
pub use diagnostic::diagnostic_on;
pub use diagnostic::{Origin, diagnostic};
pub use escape::escaped;
pub use number::decimal_text;
#[cfg(feature = "cli")]
pub use number::{Measured, Written, shown_exponent};
#[cfg(feature = "cli")]
pub use screen::Screen;
#[cfg(feature = "cli")]
pub use value::uncertainty_style;
pub use value::{Printed, Printer, Style, brief};
