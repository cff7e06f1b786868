//! An exact unit converter and calculator, with arrays, uncertainties, temperatures and logarithmic units.
//!
//! ```
//! let mut calculator = unitcalc::Calculator::new();
//!
//! let answer = calculator.convert("5 uM", "M")?;
//! assert_eq!(answer.to_string(), "5e-6 M");
//! assert_eq!((answer.values(), answer.unit()), (&[5e-6][..], "M"));
//!
//! let answers = calculator.eval("side = 2.0 ± 0.1 m; side^2")?;
//! assert_eq!(answers[0].to_string(), "(4.00 ± 0.40) m^2");
//!
//! let error = calculator.eval("1 m + 1 s").unwrap_err();
//! assert_eq!(error.to_string(), "cannot add a length and a time");
//! # Ok::<(), unitcalc::Error>(())
//! ```
//!
//! A [`Calculator`] reads no files and prints nothing. `docs/language.md` describes the language that it takes.

// The parser that pest generates names it.
extern crate alloc;

mod calculator;
mod catalog;
mod cli;
mod error;
mod eval;
mod functions;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod input;
mod kernel;
mod limits;
mod list;
mod names;
mod number;
mod options;
mod output;
mod quantity;
mod reference;
mod render;
mod session;
mod stack;
mod syntax;
mod table;
mod unit;

pub use calculator::{Answer, Calculator};
pub use error::{Error, ErrorKind};
pub use options::{Notation, Options, UncertaintyStyle};

/// The way in for the `unitcalc` binary. It is not part of the library's API.
#[doc(hidden)]
pub use cli::run as run_command_line;
