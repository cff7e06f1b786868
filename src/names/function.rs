//! A function that a user, or the catalog, has defined.

use super::View;
use crate::error::Span;
use crate::syntax::{FunctionDefinition, Kind, Operator, Source};

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub definition: FunctionDefinition,
    /// The statement that the spans point into, from offset `base` on.
    text: String,
    base: usize,
    pub view: View,
    /// How many expressions the body has.
    pub size: u64,
    /// Whether some of the body may be left out.
    pub has_conditions: bool,
    callees: Vec<Span>,
}

/// The two directions of a unit such as `awg`.
pub struct UnitFunctions {
    pub forward: Function,
    pub inverse: Option<Function>,
}

impl Function {
    pub fn new(name: &str, definition: FunctionDefinition, text: &str, base: usize, view: View) -> Self {
        let (mut size, mut callees, mut has_conditions) = (0, Vec::new(), false);
        definition.body.walk(&mut |expr| {
            size += 1;
            match &expr.kind {
                Kind::Call { name, .. } => callees.push(*name),
                Kind::Chain(_, links) => has_conditions |= matches!(links[0].operator, Operator::And | Operator::Or),
                _ => {}
            }
        });
        has_conditions |= callees.iter().any(|name| Source::from_offset(text, base).at(*name) == "if");
        Self { has_conditions, name: name.to_owned(), definition, text: text.to_owned(), base, view, size, callees }
    }

    /// The name in each call that the body makes.
    pub fn callees(&self) -> impl Iterator<Item = &str> {
        self.callees.iter().map(|name| self.source().at(*name))
    }

    pub fn source(&self) -> Source<'_> {
        Source::from_offset(&self.text, self.base)
    }
}
