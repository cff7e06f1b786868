//! Text to syntax trees. The grammar is `grammar/unitcalc.pest`.

mod ast;
mod bracketed;
mod expression;
mod factor;
mod failure;
mod lexer;
mod long;
mod phrase;

mod scan;
mod slice;
mod source;
mod statement;
mod tokens;
mod ucum;

pub use ast::{
    Declaration, Expr, Factor, FunctionDefinition, Goal, Join, Kind, Link, NamedTarget, Operator, Parsed, Statement,
    Target, UnitBody, UnitDefinition,
};
pub use bracketed::Bracketed;
pub(crate) use lexer::{Lexeme, Lexer, is_name_part, is_space};
pub use scan::{continues, names_in, open_brackets, statements};
pub use source::Source;
pub use statement::{
    deleted_name, only_statement, parse_bridges, parse_declaration, parse_statement, parse_targets, parse_unit,
    parse_value,
};
pub use ucum::{Component, parse_code};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/unitcalc.pest"]
struct Grammar;

/// What the names in the text stand for. Grouping depends on it: `m-2` is a power, and `x-2` a difference.
pub trait Names {
    fn is_variable(&self, name: &str) -> bool;
    fn is_constant(&self, name: &str) -> bool;
    /// Whether `[name]`, given with its brackets, is a constant that has a unit.
    fn is_dimensional_constant(&self, name: &str) -> bool;
    fn is_unit(&self, name: &str) -> bool;
    /// Whether the name is that of a unit which gives way to a variable or a constant, even after a number.
    fn is_yielding_unit(&self, name: &str) -> bool;
    fn is_function(&self, name: &str) -> bool;
    /// Whether the name is that of a function which is one only right before its brackets.
    fn is_yielding_function(&self, name: &str) -> bool;
    /// Whether the name is a unit that may be written before its number, like `pH 7`.
    fn may_lead(&self, name: &str) -> bool;
}
