//! Text to syntax trees. The grammar is `grammar/unitcalc.pest`.

mod ast;
mod expression;
mod factor;
mod failure;
mod long;
mod phrase;
mod scan;
mod statement;
mod tokens;

pub use ast::{
    Comparison, Declaration, Expr, Factor, FunctionDefinition, Join, Kind, Link, Operator, Parsed, Remark, Statement,
    Target, UnitBody, UnitDefinition,
};
pub use scan::{continues, is_name_part, is_space, open_brackets, statements};
pub use statement::{parse_declaration, parse_statement, parse_target, parse_unit};

/// The targets that are not units.
pub const NAMED_TARGETS: [&str; 9] = ["SI", "CGS", "base", "atomic", "natural", "best", "hex", "bin", "fraction"];

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/unitcalc.pest"]
struct Grammar;

/// What the names in the text stand for. Grouping depends on it: `m-2` is a power, and `x-2` a difference.
pub trait Names {
    fn is_variable(&self, name: &str) -> bool;
    fn is_constant(&self, name: &str) -> bool;
    fn is_unit(&self, name: &str) -> bool;
    fn is_function(&self, name: &str) -> bool;
    /// Whether the name is a unit that may be written before its number, like `pH 7`.
    fn may_lead(&self, name: &str) -> bool;
}
