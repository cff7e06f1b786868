//! The ways into the parser, and the trees of definitions.

use pest::Parser;

use super::expression::{Builder, Reading};
use super::tokens::{Pieces, Token, Tokens};
use super::{
    Declaration, Expr, FunctionDefinition, Grammar, Lexeme, Lexer, Names, Parsed, Rule, Statement, Target, UnitBody,
    UnitDefinition, failure, long, scan,
};
use crate::error::{Error, Result, Span};
use crate::{limits, stack};

/// Parses the statement at `span` of `text`.
pub fn parse_statement(text: &str, span: Span, names: &dyn Names) -> Result<Parsed<Statement>> {
    parse(text, span, names, |builder, tokens| builder.statement(tokens))
}

/// Parses what would follow `->`: one target, or several with `->` between them.
pub fn parse_targets(text: &str, span: Span, names: &dyn Names) -> Result<Parsed<Vec<Target>>> {
    parse(text, only_statement(text, span)?, names, |builder, tokens| builder.targets(tokens))
}

/// Parses what would follow `via`.
pub fn parse_bridges(text: &str, span: Span, names: &dyn Names) -> Result<Parsed<Vec<Expr>>> {
    parse(text, only_statement(text, span)?, names, |builder, tokens| builder.bridges(tokens))
}

/// Parses what would follow `=`.
pub fn parse_value(text: &str, span: Span, names: &dyn Names) -> Result<Parsed<Expr>> {
    parse(text, span, names, |builder, tokens| builder.expression(tokens, Reading::Value))
}

/// Parses an expression in which each name is a unit first.
pub fn parse_unit(text: &str, span: Span, names: &dyn Names) -> Result<Parsed<Expr>> {
    parse(text, only_statement(text, span)?, names, |builder, tokens| builder.expression(tokens, Reading::Unit))
}

/// The one statement of `text` within `span`.
pub fn only_statement(text: &str, span: Span) -> Result<Span> {
    // At the start of unit text, `#/uL` is a count and no comment.
    let start = span.start() + usize::from(text[span.range()].starts_with("#/"));
    let mut statements = scan::statements(&text[start..span.end()]).map(|inner| inner.shifted(start));
    match (statements.next(), statements.next()) {
        (Some(found), None) => Ok(if start == span.start() { found } else { span.to(found) }),
        (None, _) => Err(Error::syntax("the text is empty")),
        (_, Some(second)) => Err(Error::syntax("expected only one statement").at(second)),
    }
}

/// The name in `del x`, if the statement at `span` is that and `del` is no name of the user's.
pub fn deleted_name(text: &str, span: Span, names: &dyn Names) -> Option<Span> {
    text[span.range()]
        .strip_prefix("del ")
        .filter(|_| !names.is_variable("del") && !names.is_constant("del") && !names.is_unit("del"))?;
    let mut words = Lexer::within(text, span).code().skip(1);
    words.next().filter(|(lexeme, _)| *lexeme == Lexeme::Name && words.next().is_none()).map(|(_, name)| name)
}

/// What the statement at `span` defines, which the grammar alone can tell. `None` for any other statement.
pub fn parse_declaration(text: &str, span: Span, names: &dyn Names) -> Result<Option<Declaration>> {
    let declaration = |_: &mut Builder, tokens: &mut Tokens| {
        Ok(tokens.take().and_then(|head| match head.rule {
            Rule::function_head => Some(Declaration::Function(child(&head, Rule::name)?.span)),
            Rule::constant_definition => Some(Declaration::Constant(names_in(&head, Rule::names))),
            Rule::unit_definition => {
                let dimension = child(&head, Rule::dimension).filter(|_| child(&head, Rule::body).is_none());
                Some(Declaration::Unit {
                    names: names_in(&head, Rule::names),
                    dimension: dimension.map(|name| name.span),
                    takes_prefixes: child(&head, Rule::prefixes).is_some(),
                })
            }
            _ => None,
        }))
    };
    parse(text, span, names, declaration).map(|parsed| parsed.tree)
}

fn parse<T>(
    text: &str,
    span: Span,
    names: &dyn Names,
    build: impl for<'i> FnOnce(&mut Builder<'i>, &mut Tokens<'i>) -> Result<T>,
) -> Result<Parsed<T>> {
    if span.range().len() > limits::LINE_BYTES {
        return Err(Error::line_too_long());
    }
    let depth = scan::check_brackets(text, span)?;
    let outline = long::outline(text, span)?;
    stack::with_room_for_levels(depth, || {
        Grammar::parse(Rule::statement, &outline.skeleton)
            .map(|pairs| {
                let source = Pieces { text, pieces: &outline.pieces };
                let mut builder = Builder::new(source, names);
                let tree = build(&mut builder, &mut Tokens::new(source, pairs, span.start()))?;
                Ok(Parsed { tree, touching: builder.touching })
            })
            .map_err(|error| failure::explain(&error, text, span))?
    })
}

fn child<'i>(token: &Token<'i>, rule: Rule) -> Option<Token<'i>> {
    token.children().find(|child| child.rule == rule)
}

/// The spans of the names in the child `rule` of `token`.
fn names_in(token: &Token, rule: Rule) -> Vec<Span> {
    child(token, rule).map_or_else(Vec::new, |list| list.children().map(|name| name.span).collect())
}

impl<'i> Builder<'i> {
    fn statement(&mut self, tokens: &mut Tokens<'i>) -> Result<Statement> {
        let name_of = |head: &Token| child(head, Rule::name).map(|name| name.span).unwrap_or_default();
        if let Some(head) = tokens.take_if(Rule::assignment_head) {
            Ok(Statement::Assignment { name: name_of(&head), value: self.expression(tokens, Reading::Value)? })
        } else if let Some(head) = tokens.take_if(Rule::function_head) {
            Ok(Statement::Function {
                name: name_of(&head),
                definition: self.function(names_in(&head, Rule::names), tokens)?,
            })
        } else if let Some(definition) = tokens.take_if(Rule::constant_definition) {
            Ok(Statement::Constant(self.body(&definition)?))
        } else if let Some(definition) = tokens.take_if(Rule::unit_definition) {
            self.unit_definition(&definition).map(|definition| Statement::Unit(Box::new(definition)))
        } else {
            self.expression(tokens, Reading::Value).map(Statement::Expression)
        }
    }

    fn body_tokens(&self, token: &Token<'i>) -> Result<Tokens<'i>> {
        let body = child(token, Rule::body).ok_or_else(|| Error::syntax("expected `=` and a value").at(token.span))?;
        Ok(Tokens::inside(self.source, &body))
    }

    fn body(&mut self, token: &Token<'i>) -> Result<Expr> {
        self.expression(&mut self.body_tokens(token)?, Reading::Value)
    }

    fn function(&mut self, parameters: Vec<Span>, body: &mut Tokens<'i>) -> Result<FunctionDefinition> {
        if parameters.len() > limits::PARAMETERS {
            return Err(Error::limit("the function has too many parameters", format_args!("{}", limits::PARAMETERS))
                .at(parameters[0]));
        }
        self.parameters.clear();
        for &span in &parameters {
            let name = self.text(span);
            if self.parameters.contains(&name) {
                return Err(Error::syntax(format!("the parameter `{name}` is named twice")).at(span));
            }
            self.parameters.push(name);
        }
        Ok(FunctionDefinition { parameters, body: self.expression(body, Reading::Value)? })
    }

    /// The function in `token`, which has a parameter and a body.
    fn function_of_unit(&mut self, token: &Token<'i>) -> Result<FunctionDefinition> {
        self.function(names_in(token, Rule::parameter), &mut self.body_tokens(token)?)
    }

    fn unit_definition(&mut self, token: &Token<'i>) -> Result<UnitDefinition> {
        let dimension = child(token, Rule::dimension).map(|check| self.inside(&check, Reading::Unit)).transpose()?;
        let (offset, inverse) = (child(token, Rule::offset), child(token, Rule::inverse));
        let body = match (child(token, Rule::parameter), offset, inverse) {
            (Some(_), Some(offset), _) => {
                return Err(Error::syntax("a function unit cannot have an offset").at(offset.span));
            }
            (None, _, Some(inverse)) => {
                let help = "give the unit a parameter: `unit name(n) = … inverse(x) = …`";
                return Err(Error::syntax("only a function unit has an inverse").at(inverse.span).with_help(help));
            }
            (Some(_), None, inverse) => UnitBody::Function {
                forward: self.function_of_unit(token)?,
                inverse: inverse.map(|inverse| self.function_of_unit(&inverse)).transpose()?,
            },
            (None, ..) if child(token, Rule::body).is_none() => UnitBody::NewDimension,
            (None, offset, None) => {
                UnitBody::Size { size: self.body(token)?, offset: offset.map(|offset| self.body(&offset)).transpose()? }
            }
        };
        let prefixes = child(token, Rule::prefixes).map_or_else(Vec::new, |list| names_in(&list, Rule::names));
        Ok(UnitDefinition { names: names_in(token, Rule::names), dimension, body, prefixes })
    }
}
