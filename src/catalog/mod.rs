//! The built-in names. The definitions are in `data/`, in the language that users write; the build script indexes
//! them, and the evaluator parses each on first use.

mod abbreviations;
mod currencies;
pub mod everyday;
mod formula;
mod hydrates;
mod index;
mod ions;
mod prefix;
pub mod readings;
mod slips;
mod species;
pub mod spelling;
mod substances;
mod suggest;
pub mod ucum;
pub mod words;

pub use abbreviations::looks_like_abbreviation;
pub use currencies::{is_currency, is_currency_sign};
pub use formula::{element_name, elements, is_formula, molar_mass, with_numerals_as_atoms};
pub use index::{CatalogEntry, Measure, Namespace, Outline};
pub use ions::Species;
pub use prefix::{PREFIXES, Prefix, later_prefixes};
pub use slips::probably_meant;
pub use species::{is_solute, needs_quotes, parts_in, spells_species, valence, written_charge};
pub use substances::{Chemical, counted_formula_of, formula_of, nearest_substances, unknown_substance, whole_and_part};
pub use suggest::nearest;
