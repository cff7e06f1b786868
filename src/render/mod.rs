//! Values and errors as text, colour and JSON.

mod diagnostic;
pub mod json;
mod number;
mod reference;
mod value;

pub use diagnostic::{Origin, diagnostic, escaped};
pub use number::shown_exponent;
pub use reference::{Facts, columns, info, listing, prefix_listing};
pub use value::{Printed, Printer, Style};
