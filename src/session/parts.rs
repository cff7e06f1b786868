//! Finds the parts of a table's formula that need whole columns.
//!
//! A formula is calculated row by row, but in `od / mean(od)` the part `mean(od)` needs all rows. Each such part becomes
//! an input of the formula, named by its text. The table calculates it in a pass of its own, before the rows.

use super::{Formula, Session};
use crate::functions;
use crate::names::{Lookup, split_arguments};
use crate::syntax::{Expr, Kind, Source};

/// Calls among the user's functions are followed only to this depth, since they may branch at each level.
const MOST_NESTED: usize = 6;

/// What a formula needs from the table. Each list has the texts in the order of their first use.
#[derive(Default)]
struct Needs {
    /// These are the outermost parts that take whole columns.
    whole_parts: Vec<String>,
    /// These columns are used outside those parts, one row at a time.
    row_columns: Vec<String>,
}

fn add_once(list: &mut Vec<String>, text: &str) {
    if !list.iter().any(|known| known == text) {
        list.push(text.to_owned());
    }
}

/// Searches a tree in which some names are columns.
#[derive(Clone, Copy)]
struct Finder<'a> {
    source: Source<'a>,
    columns: &'a [&'a str],
    names: Lookup<'a>,
    /// The search has entered the bodies of these functions of the user, from the outermost on.
    entered_functions: &'a [&'a str],
}

impl Finder<'_> {
    fn needs_of(&self, expr: &Expr) -> Needs {
        let mut needs = Needs::default();
        self.add_needs(expr, &mut needs);
        needs
    }

    fn add_needs(&self, expr: &Expr, needs: &mut Needs) {
        if self.takes_whole_column(expr) {
            add_once(&mut needs.whole_parts, self.source.at(expr.span));
        } else if self.is_column(expr) {
            add_once(&mut needs.row_columns, self.source.of(expr));
        } else {
            expr.for_each_child(|child| self.add_needs(child, needs));
        }
    }

    /// Tells whether `expr` treats a column as an array, as `mean(od)`, `od[0]` and `od[:3]` do.
    fn takes_whole_column(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Call { name, arguments } => {
                if !arguments.iter().any(|argument| self.is_array_only_as_column(argument)) {
                    return false;
                }
                // In `interp([1, 2], [3, 4], x)`, the function has its array already, and `x` is one value.
                if self.is_array_in_row(&arguments[0]) {
                    return false;
                }
                self.takes_arrays(self.source.at(*name), arguments)
            }
            Kind::Index(pair) => self.is_array_only_as_column(&pair[0]),
            Kind::Slice(slice) => self.is_array_only_as_column(&slice.0),
            _ => false,
        }
    }

    /// Tells whether `expr` is an array over all rows, but a single value in one row.
    fn is_array_only_as_column(&self, expr: &Expr) -> bool {
        self.has_column(expr) && !self.is_array_in_row(expr)
    }

    fn is_column(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Name) && self.columns.contains(&self.source.of(expr))
    }

    fn has_column(&self, expr: &Expr) -> bool {
        let mut is_found = false;
        expr.walk(&mut |inner| is_found |= self.is_column(inner));
        is_found
    }

    /// Tells whether `expr` is an array even within one row, as `[a, b]` and `linspace(0, a, 9)` are.
    fn is_array_in_row(&self, expr: &Expr) -> bool {
        match &expr.kind {
            // One item in brackets is a constant such as `[h]`, unless it uses a column.
            Kind::Array(items) => items.len() != 1 || self.has_column(expr),
            Kind::Name if !self.is_column(expr) => self.names_array(self.source.of(expr)),
            Kind::Call { name, .. } if matches!(self.source.at(*name), "linspace" | "logspace") => true,
            Kind::Index(pair) => self.has_column(&pair[0]) && self.is_array_in_row(&pair[0]),
            _ => {
                let mut is_found = false;
                expr.for_each_child(|child| is_found |= self.is_array_in_row(child));
                is_found
            }
        }
    }

    /// Tells whether `name` is a variable or a constant whose value is an array.
    fn names_array(&self, name: &str) -> bool {
        if let Some(value) = self.names.variable(name) {
            return value.length().is_some();
        }
        let Some(home) = self.names.bare_constant_home(name) else { return false };
        self.names.constant(&home).is_ok_and(|value| value.length().is_some())
    }

    /// Tells whether the function `name` needs one of `arguments` as a whole array.
    /// A user's function does so if its body takes a whole column from one of its parameters.
    fn takes_arrays(&self, name: &str, arguments: &[Expr]) -> bool {
        let Ok(Some(function)) = self.names.function(name) else {
            return functions::find(name).is_some_and(|built_in| built_in.takes_arrays(arguments.len()));
        };
        let is_recursive = self.entered_functions.contains(&name);
        if is_recursive || self.entered_functions.len() >= MOST_NESTED {
            return false;
        }
        // Inside the body, the columns are the parameters whose arguments use a column.
        let source = function.source();
        let arguments = function.in_order(split_arguments(arguments, self.source)).unwrap_or_default();
        let mut columns = Vec::new();
        for (parameter, argument) in function.definition.parameters.iter().zip(arguments) {
            if self.has_column(argument) {
                columns.push(source.at(*parameter));
            }
        }
        let entered_functions = [self.entered_functions, &[name]].concat();
        let in_body = Finder { source, columns: &columns, names: self.names, entered_functions: &entered_functions };
        !in_body.needs_of(&function.definition.body).whole_parts.is_empty()
    }
}

impl Session {
    /// Tells whether a call of the function `name` could take a whole column, whatever its arguments are.
    pub fn may_take_arrays(&self, name: &str) -> bool {
        let is_built_in_for_arrays =
            functions::find(name).is_some_and(|function| function.takes_arrays(1) || function.takes_arrays(2));
        is_built_in_for_arrays || self.is_user_function(name)
    }

    pub fn is_user_function(&self, name: &str) -> bool {
        self.inspect("", |walker| matches!(walker.names.function(name), Ok(Some(_))))
    }

    /// Prepares `formula` for one row at a time. Each part that takes whole columns becomes an input, named by its text.
    pub fn with_whole_parts(&self, formula: Formula) -> Formula {
        let columns = Vec::from_iter(formula.inputs.iter().map(String::as_str));
        let source = Source::new(&formula.reading.source);
        let Needs { whole_parts, row_columns } = self.inspect("", |walker| {
            let finder = Finder { source, columns: &columns, names: walker.names, entered_functions: &[] };
            finder.needs_of(formula.reading.expr())
        });
        let mut inputs = row_columns;
        inputs.extend_from_slice(&whole_parts);
        Formula { inputs, parts: whole_parts, ..formula }
    }
}
