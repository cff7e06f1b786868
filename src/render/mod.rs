//! Values and errors as text, colour and JSON.

mod diagnostic;
pub mod json;
mod number;
mod value;

pub use diagnostic::{Origin, diagnostic, escaped};
pub use number::shown_exponent;
pub use value::{Printed, Printer, Style};
