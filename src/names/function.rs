//! A function that a user or the catalog has defined, such as `f(x) = 2 x`.
//!
//! It keeps its tree together with the text that the tree points into, since it outlives the input that defined it.

use super::View;
use crate::error::{Result, Span};
use crate::functions::{Arguments, Named, Parameter, Signature, check_arity};
use crate::syntax::{Expr, FunctionDefinition, Kind, Source};

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub definition: FunctionDefinition,
    /// This is the defining statement. It started at the offset `base` of the text that the spans count in.
    text: String,
    base: usize,
    pub view: View,
    /// This is the number of expressions in the body.
    pub size: u64,
    /// This is set if `if`, `and` or `or` may skip a part of the body.
    pub has_conditions: bool,
    callees: Vec<Span>,
}

/// The two directions of a unit such as `awg`.
pub struct UnitFunctions {
    pub forward: Function,
    pub inverse: Option<Function>,
}

/// Splits the `written` arguments of a call into those with and without a name.
pub fn split_arguments<'a>(written: &'a [Expr], source: Source<'a>) -> Arguments<'a, &'a Expr> {
    let mut arguments = Arguments { in_order: Vec::with_capacity(written.len()), named: Vec::new() };
    for argument in written {
        match &argument.kind {
            Kind::NamedArgument { name, value } => {
                arguments.named.push(Named { name: source.at(*name), name_span: *name, value: &**value });
            }
            _ => arguments.in_order.push(argument),
        }
    }
    arguments
}

impl Function {
    pub fn new(name: &str, definition: FunctionDefinition, text: &str, base: usize, view: View) -> Self {
        let mut size = 0;
        let mut callees = Vec::new();
        let mut has_conditions = false;
        definition.body.walk(&mut |expr| {
            size += 1;
            match &expr.kind {
                Kind::Call { name, .. } => callees.push(*name),
                _ => has_conditions |= expr.is_junction(),
            }
        });
        has_conditions |= callees.iter().any(|name| Source::from_offset(text, base).at(*name) == "if");
        Self { has_conditions, name: name.to_owned(), definition, text: text.to_owned(), base, view, size, callees }
    }

    /// Returns the name in each call that the body makes.
    pub fn callees(&self) -> impl Iterator<Item = &str> {
        self.callees.iter().map(|name| self.source().at(*name))
    }

    /// Returns the `arguments` of a call in the order of the parameters, with one for each.
    pub fn in_order<T>(&self, mut arguments: Arguments<T>) -> Result<Vec<T>> {
        let names = &self.definition.parameters;
        if !arguments.named.is_empty() {
            let parameters: Vec<_> = names.iter().map(|name| Parameter::Needs(self.source().at(*name))).collect();
            arguments = Signature { name: &self.name, parameters: &parameters }.bind(arguments)?;
        }
        check_arity(&self.name, arguments.in_order.len(), names.len(), names.len())?;
        Ok(arguments.in_order)
    }

    pub fn source(&self) -> Source<'_> {
        Source::from_offset(&self.text, self.base)
    }
}
