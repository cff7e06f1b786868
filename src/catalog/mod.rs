//! The built-in names. The definitions are in `data/`, in the language that users write; the build script indexes
//! them, and the evaluator parses each on first use.

mod currencies;
pub mod everyday;
mod formula;
mod index;
mod prefix;
pub mod readings;
pub mod spelling;
mod substances;
mod suggest;
pub mod ucum;
pub mod words;

pub use currencies::{is_currency, is_currency_sign};
pub use formula::{element_name, elements, is_formula, looks_like_abbreviation, molar_mass};
pub use index::{Entry, Measure, Namespace, Outline};
pub use prefix::{PREFIXES, Prefix, later_prefixes};
pub use substances::{Chemical, counted_formula_of, formula_of, nearest_substances, unknown_substance};
pub use suggest::nearest;
