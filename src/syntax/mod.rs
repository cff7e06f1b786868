//! Turns text into syntax trees. The grammar is `grammar/unitcalc.pest`.
//!
//! The work has two stages, because grouping depends on names: `m-2` is a power, and `x-2` a difference. First, `parse`
//! runs the grammar and gives a tree of `tokens`, in which `forms` decides spellings such as `2026-12-25`. Then
//! `precedence`, `phrase` and `factor` group the tokens into the nodes of `ast`. An alternative reading is an `edit` of
//! the tokens, after which only the second stage runs again. `statement` has the ways in.

mod arguments;
mod ast;
mod bracketed;
mod edit;
mod exponent;
mod factor;
mod failure;
mod forms;
mod lexer;
mod long;
pub mod multipart;
mod parse;
mod phrase;
mod precedence;
mod queries;
mod question;
mod scan;
mod source;
mod statement;
mod target;
#[cfg(test)]
mod tests;
mod tokens;
mod ucum;
mod vocabulary;

#[cfg(feature = "cli")]
pub use arguments::is_argument_name;
pub use ast::{
    Clock, Declaration, Expr, Factor, FunctionDefinition, Goal, Join, Kind, Link, NamedTarget, Operator, Statement,
    Target, UnitBody, UnitDefinition,
};
pub use bracketed::Bracketed;
pub use edit::{Edit, Piece, edited};
pub use factor::is_decimal;
pub use forms::Dialect;
pub(crate) use lexer::{Lexeme, Lexer, is_name_part, is_space};
#[cfg(feature = "cli")]
pub use parse::is_date;
pub use precedence::has_radix;
#[cfg(feature = "cli")]
pub use scan::continues;
pub use scan::{ARROWS, open_brackets};
pub use scan::{has_arrow, names_in, statements};
pub use source::Source;
pub use statement::{Parsed, Tree, UnitText, deleted_name, only_statement, parse_declaration, parse_plainly};
pub use tokens::{Token, are_typed, tokens_at, written};
pub use ucum::{Component, parse_code};
pub use vocabulary::{DigitLog, Names};
use vocabulary::{Expected, Vocabulary};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/unitcalc.pest"]
struct Grammar;
