//! The parts of a formula that take whole columns, where the rest goes row by row: `mean(od)` in `od / mean(od)`.

use super::{Formula, Session};
use crate::functions;
use crate::names::{Lookup, split_arguments};
use crate::syntax::{Expr, Kind, Source};

/// Looks at a tree in which some names are columns.
#[derive(Clone, Copy)]
struct Finder<'a> {
    source: Source<'a>,
    columns: &'a [&'a str],
    names: Lookup<'a>,
    /// The user's functions whose bodies are being looked at.
    inside: &'a [&'a str],
}

impl<'a> Finder<'a> {
    fn is_column(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Name) && self.columns.contains(&self.source.of(expr))
    }

    fn has_column(&self, expr: &Expr) -> bool {
        let mut is_found = false;
        expr.walk(&mut |inner| is_found |= self.is_column(inner));
        is_found
    }

    /// Whether `expr` is an array even in one row, as `[a, b]` and `linspace(0, a, 9)` are.
    fn is_array_in_row(&self, expr: &Expr) -> bool {
        match &expr.kind {
            // `[h]` is a constant.
            Kind::Array(items) => items.len() != 1 || self.has_column(expr),
            Kind::Name if !self.is_column(expr) => {
                let name = self.source.of(expr);
                let constant = || self.names.constant(&self.names.bare_constant_home(name)?).ok();
                self.names.variable(name).cloned().or_else(constant).is_some_and(|value| value.length().is_some())
            }
            Kind::Call { name, .. } if matches!(self.source.at(*name), "linspace" | "logspace") => true,
            Kind::Index(pair) => self.has_column(&pair[0]) && self.is_array_in_row(&pair[0]),
            _ => {
                let mut is_found = false;
                expr.for_each_child(|child| is_found |= self.is_array_in_row(child));
                is_found
            }
        }
    }

    /// Whether the function `name` takes one of `arguments` whole. One of the user's does if its body does.
    fn takes_arrays(&self, name: &str, arguments: &[Expr]) -> bool {
        let Ok(Some(function)) = self.names.function(name) else {
            return functions::find(name).is_some_and(|function| function.takes_arrays(arguments.len()));
        };
        let (source, inside) = (function.source(), [self.inside, &[name]].concat());
        let arguments = function.in_order(split_arguments(arguments, self.source)).unwrap_or_default();
        let given = function.definition.parameters.iter().zip(arguments).filter(|(_, own)| self.has_column(own));
        let (columns, mut parts) = (Vec::from_iter(given.map(|(parameter, _)| source.at(*parameter))), Vec::new());
        if !self.inside.contains(&name) && inside.len() <= MOST_NESTED {
            Finder { source, columns: &columns, inside: &inside, ..*self }.find(
                &function.definition.body,
                &mut parts,
                &mut Vec::new(),
            );
        }
        !parts.is_empty()
    }

    fn is_whole(&self, expr: &Expr) -> bool {
        let is_column_as_array = |operand: &Expr| self.has_column(operand) && !self.is_array_in_row(operand);
        match &expr.kind {
            Kind::Call { name, arguments } => {
                arguments.iter().any(is_column_as_array)
                    && !self.is_array_in_row(&arguments[0])
                    && self.takes_arrays(self.source.at(*name), arguments)
            }
            Kind::Index(pair) => is_column_as_array(&pair[0]),
            Kind::Slice(slice) => is_column_as_array(&slice.0),
            _ => false,
        }
    }

    /// Adds the outermost `parts` of `expr`, and the `columns` that it has outside them.
    fn find(&self, expr: &Expr, parts: &mut Vec<String>, columns: &mut Vec<String>) {
        let (list, text) = match () {
            () if self.is_whole(expr) => (parts, self.source.at(expr.span)),
            () if self.is_column(expr) => (columns, self.source.of(expr)),
            () => return expr.for_each_child(|child| self.find(child, parts, columns)),
        };
        if list.iter().all(|known| known != text) {
            list.push(text.to_owned());
        }
    }
}

/// Functions that call one another are followed so far, since the calls may branch at each level.
const MOST_NESTED: usize = 6;

impl Session {
    /// Whether a call of `name` may take a whole column.
    pub fn may_take_arrays(&self, name: &str) -> bool {
        functions::find(name).is_some_and(|function| (1..=2).any(|count| function.takes_arrays(count)))
            || self.is_user_function(name)
    }

    pub fn is_user_function(&self, name: &str) -> bool {
        self.inspect("", |walker| matches!(walker.names.function(name), Ok(Some(_))))
    }

    /// `formula` for one row at a time. Each part that takes whole columns becomes an input, named by its text.
    pub fn with_whole_parts(&self, formula: Formula) -> Formula {
        let (mut parts, mut inputs) = (Vec::new(), Vec::new());
        let columns = Vec::from_iter(formula.inputs.iter().map(String::as_str));
        self.inspect("", |walker| {
            let finder = Finder {
                source: Source::new(&formula.reading.source),
                columns: &columns,
                names: walker.names,
                inside: &[],
            };
            finder.find(formula.reading.expr(), &mut parts, &mut inputs);
        });
        inputs.extend_from_slice(&parts);
        Formula { inputs, parts, ..formula }
    }
}
