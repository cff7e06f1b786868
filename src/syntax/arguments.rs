//! Builds the arguments of a call. Each may have a name, as in `fit(x, y, weights = "1/x")`, and those with names come
//! last.

use std::collections::HashSet;

#[cfg(feature = "cli")]
use super::is_space;
use super::precedence::{Builder, Clause, Comma};
use super::tokens::{Cursor, Token};
use super::{Expected, Expr, Kind, Rule};
use crate::error::{Error, Result, Span, excerpt};

/// Returns the span of the `=` in the token `name =`.
fn equals_sign(label: &Token) -> Span {
    Span::new(label.span.end() - 1, label.span.end())
}

/// Returns the error for a `name =` outside the brackets of a call.
pub(super) fn misplaced_name(label: &Token) -> Error {
    Error::syntax("unexpected `=`")
        .at(equals_sign(label))
        .with_help("write `==` to compare, or `;` between two assignments; only a function call has named arguments")
}

/// Tells whether the name at `span` of `text` names an argument, and so stands for no variable or column.
#[cfg(feature = "cli")]
pub fn is_argument_name(text: &str, span: Span) -> bool {
    let starts_argument = text[..span.start()].trim_end_matches(is_space).ends_with(['(', ',']);
    let after = text[span.end()..].trim_start_matches(is_space);
    starts_argument && after.starts_with('=') && !after.starts_with("==")
}

impl Builder<'_> {
    /// Builds the arguments inside the `brackets` of a call.
    pub(super) fn arguments(&mut self, brackets: &Token, expected: Expected) -> Result<Box<[Expr]>> {
        let source = self.words.source;
        let mut tokens = Cursor(brackets.children());
        let mut arguments = Vec::new();
        let mut names = HashSet::new();
        let mut last_label: Option<&Token> = None;
        while tokens.peek(0).is_some() {
            let label = tokens.take_if(Rule::argument_name);
            let value = self.clause(&mut tokens, expected, Clause::Value, Comma::EndsItem)?;
            tokens.take_if(Rule::comma);
            let Some(label) = label else {
                if let Some(earlier) = last_label {
                    return Err(Error::syntax("an argument without a name cannot follow one with a name")
                        .at(equals_sign(earlier))
                        .with_help("put named arguments last; to compare, write `==`"));
                }
                arguments.push(value);
                continue;
            };
            let name = label.children()[0].span;
            if !names.insert(&source[name.range()]) {
                return Err(Error::syntax(format!("`{}` is given twice", excerpt(&source[name.range()]))).at(name));
            }
            let span = name.to(value.span);
            arguments.push(Expr::new(Kind::NamedArgument { name, value: Box::new(value) }, span));
            last_label = Some(label);
        }
        Ok(arguments.into())
    }
}
