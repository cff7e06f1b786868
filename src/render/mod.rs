//! Values and errors as text, colour and JSON.

#[cfg(feature = "cli")]
mod diagnostic;
mod escape;
pub mod json;
mod number;
mod value;

#[cfg(feature = "cli")]
pub use diagnostic::{Origin, diagnostic};
pub use escape::escaped;
pub use number::shown_exponent;
pub use value::{Printed, Printer, Style, brief};
