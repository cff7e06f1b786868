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
//! A program that calculates with values of its own uses a [`Quantity`], which keeps its exact digits, its unit and its
//! correlations. A [`Converter`] takes many floats from one unit to another.
//!
//! ```
//! use unitcalc::{Calculator, Operator, Quantity};
//!
//! let mut calculator = Calculator::new();
//! let volumes = calculator.unit("mL")?.value.with_numbers(&Quantity::from_floats(&[0.1, 0.2])?)?;
//! let concentration = calculator.quantity("5 uM")?.value;
//! let amounts = calculator.apply(&concentration, Operator::Multiply, &volumes)?.value;
//! assert_eq!(calculator.express(&amounts, "pmol", &[])?.value.values()?, [500.0, 1000.0]);
//! # Ok::<(), unitcalc::Error>(())
//! ```
//!
//! A [`Calculator`] reads no files and prints nothing. `docs/language.md` describes the language that it takes.
//! With `default-features = false`, the crate is this library alone, without the command line and its dependencies.

// The parser that pest generates names it.
extern crate alloc;

mod api;
mod calculator;
mod catalog;
#[cfg(feature = "cli")]
mod cli;
mod error;
mod eval;
mod functions;
mod input;
#[cfg(feature = "cli")]
mod kernel;
mod limits;
#[cfg(feature = "cli")]
mod list;
mod names;
mod number;
mod options;
#[cfg(feature = "cli")]
mod output;
mod quantity;
mod reading;
mod reference;
mod render;
mod repl;
mod session;
mod stack;
mod syntax;
#[cfg(feature = "cli")]
mod table;
#[cfg(all(any(test, fuzzing), feature = "cli"))]
mod testing;
mod unit;

pub use api::{Comparison, Converter, Noted, Operator, Quantity, Value};
pub use calculator::{Answer, Calculator};
pub use error::{Error, ErrorKind};
pub use options::{Notation, Options, UncertaintyStyle};
pub use reference::Listed;
pub use repl::{Assigned, Repl, Response, Shown};

/// The way in for the `unitcalc` binary. It is not part of the library's API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;

/// The way in for the fuzzer in `.ci/fuzz`. It is not part of the library's API.
#[cfg(all(any(test, fuzzing), feature = "cli"))]
#[doc(hidden)]
pub use testing::fuzz_targets as fuzzing;
