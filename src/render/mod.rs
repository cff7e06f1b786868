//! Values and errors as text, colour and JSON.

mod complex;
#[cfg(feature = "cli")]
mod diagnostic;
mod escape;
mod exhibit;
pub mod json;
mod number;
pub mod parts;
#[cfg(feature = "cli")]
pub mod picture;
mod value;

#[cfg(feature = "cli")]
pub use diagnostic::{Origin, diagnostic};
pub use escape::escaped;
pub use number::{Measured, Written, decimal_text, shown_exponent};
pub use value::{Printed, Printer, Style, brief, uncertainty_style};
