//! The ways into the parser, and the trees of assignments and definitions.
//!
//! [`Parsed::new`] runs both stages of parsing, and keeps the tokens beside the tree. [`Parsed::of_tokens`] runs only
//! the second stage, on tokens that an alternative has edited. The [`Tree`] type says what the text is: a statement,
//! unit text, or targets.

use super::forms::{Dialect, Forms, Unread};
use super::precedence::{Builder, Clause, Comma};
use super::target::{into_target, split};
use super::tokens::{Cursor, Token, are_typed};
use super::{
    Declaration, Expected, Expr, FunctionDefinition, Kind, Lexeme, Lexer, Names, Operator, Rule, Statement, Target,
    UnitBody, UnitDefinition, Vocabulary, parse, scan,
};
use crate::error::{Error, Result, Span};
use crate::limits;

/// A kind of tree that a whole text can be grouped as.
pub trait Tree: Sized {
    const IS_UNIT_TEXT: bool = false;

    fn build(builder: &mut Builder, tokens: &mut Cursor) -> Result<Self>;
}

impl Tree for Statement {
    fn build(builder: &mut Builder, tokens: &mut Cursor) -> Result<Self> {
        builder.statement(tokens)
    }
}

/// An expression in which each name is first looked up as a unit.
#[derive(Debug)]
pub struct UnitText(pub Expr);

impl Tree for UnitText {
    const IS_UNIT_TEXT: bool = true;

    fn build(builder: &mut Builder, tokens: &mut Cursor) -> Result<Self> {
        let all = tokens.0;
        let mut unit = builder.expression(tokens, Expected::Unit)?;
        builder.spell(&mut unit, all);
        Ok(Self(unit))
    }
}

/// This is the text that would follow `->`: one target, or several with `->` between them.
impl Tree for Vec<Target> {
    const IS_UNIT_TEXT: bool = true;

    fn build(builder: &mut Builder, tokens: &mut Cursor) -> Result<Self> {
        let steps =
            split(builder.clause(tokens, Expected::Value, Clause::Target, Comma::IsOperator)?, Operator::Convert);
        Ok(steps.into_iter().map(|step| into_target(step, &builder.words)).collect())
    }
}

/// This is the text that would follow `via`.
impl Tree for Vec<Expr> {
    fn build(builder: &mut Builder, tokens: &mut Cursor) -> Result<Self> {
        Ok(split(builder.clause(tokens, Expected::Value, Clause::Via, Comma::IsOperator)?, Operator::Comma))
    }
}

/// A tree, with the tokens that it was built from.
#[derive(Debug)]
pub struct Parsed<T> {
    pub tokens: Vec<Token>,
    pub tree: T,
    /// These are the spans of the first number that touches its unit, as in `1µm`, and of that unit. `--strict` refuses
    /// it.
    pub touching: Option<[Span; 2]>,
    pub unread: Vec<Unread>,
}

impl<T: Tree> Parsed<T> {
    /// Parses the statement at `span` of `text`. With `has_outer_unit`, a number alone gets a unit from elsewhere.
    pub fn new(text: &str, span: Span, names: &dyn Names, dialect: Dialect, has_outer_unit: bool) -> Result<Self> {
        let words = Vocabulary::new(text, names);
        let mut forms = Forms { words, dialect, has_outer_unit, is_unit_text: T::IS_UNIT_TEXT, unread: Vec::new() };
        let tokens = parse::tokens(text, span, Some(&mut forms))?;
        match Self::of_tokens(tokens, text, names) {
            // Text that the first dialect cannot group had no value then, so its forms may be read.
            Err(_) if !forms.unread.is_empty() => Self::new(text, span, names, Dialect::Current, has_outer_unit),
            parsed => Ok(Self { unread: forms.unread, ..parsed? }),
        }
    }

    /// Groups the `tokens` of `text`.
    pub fn of_tokens(tokens: Vec<Token>, text: &str, names: &dyn Names) -> Result<Self> {
        let mut builder = Builder::new(Vocabulary::new(text, names));
        let mut rest = Cursor(&tokens);
        if let [.., last, stop] = rest.0
            && stop.rule == Rule::full_stop
        {
            // A full stop may end a sentence, as in `298 K.`, but after a number or a bracket it is more likely a slip.
            if last.rule != Rule::name {
                return Err(builder.unexpected(stop));
            }
            rest.0 = &tokens[..tokens.len() - 1];
        }
        let tree = T::build(&mut builder, &mut rest)?;
        if let Some(token) = rest.peek(0) {
            return Err(builder.unexpected(token));
        }
        let touching = builder.touching.filter(|_| !builder.has_form && are_typed(&tokens));
        Ok(Self { tokens, tree, touching, unread: Vec::new() })
    }

    /// Wraps a `tree` that no rule of reading is to change.
    pub fn fixed(tree: T) -> Self {
        Self { tokens: Vec::new(), tree, touching: None, unread: Vec::new() }
    }
}

/// Returns the tree of the statement at `span`, read with no form that the first release lacked. The catalog is written
/// in that dialect.
pub fn parse_plainly<T: Tree>(text: &str, span: Span, names: &dyn Names) -> Result<T> {
    Parsed::new(text, span, names, Dialect::First, false).map(|parsed| parsed.tree)
}

/// Returns the one statement of `text` within `span`. None, or more than one, is an error.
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

/// Returns the name in `del x`, if the statement at `span` is that and `del` is no name of the user's.
pub fn deleted_name(text: &str, span: Span, names: &dyn Names) -> Option<Span> {
    if !text[span.range()].starts_with("del ") {
        return None;
    }
    if names.is_variable("del") || names.is_constant("del") || names.is_unit("del") {
        return None;
    }
    let mut words = Lexer::within(text, span).code().skip(1);
    let (lexeme, name) = words.next()?;
    (lexeme == Lexeme::Name && words.next().is_none()).then_some(name)
}

/// Returns the names that the statement at `span` defines, or `None` if it is no definition. The grammar alone can
/// tell, so no names need to be known yet.
pub fn parse_declaration(text: &str, span: Span) -> Result<Option<Declaration>> {
    let tokens = parse::tokens(text, span, None)?;
    let head = &tokens[0];
    let has = |rule| tokens.iter().any(|token| token.rule == rule);
    Ok(match head.rule {
        Rule::function_head => Some(Declaration::Function(head.children()[0].span)),
        Rule::constant_head => Some(Declaration::Constant(names_in(head, Rule::names))),
        Rule::unit_head => Some(Declaration::Unit {
            names: names_in(head, Rule::names),
            dimension: tokens.get(2).filter(|_| has(Rule::dimension) && !has(Rule::body)).map(|name| name.span),
            takes_prefixes: has(Rule::prefixes),
        }),
        _ => None,
    })
}

/// Returns the spans of the names in the child of `token` that has this `rule`.
fn names_in(token: &Token, rule: Rule) -> Vec<Span> {
    token.children().iter().filter(|child| child.rule == rule).flat_map(Token::children).map(|name| name.span).collect()
}

impl Builder<'_> {
    fn statement(&mut self, tokens: &mut Cursor) -> Result<Statement> {
        if let Some(head) = tokens.take_if(Rule::assignment_head) {
            let value = self.expression(tokens, Expected::Value)?;
            return Ok(Statement::Assignment { name: head.children()[0].span, value });
        }
        if let Some(head) = tokens.take_if(Rule::function_head) {
            let definition = self.function(names_in(head, Rule::names), tokens)?;
            return Ok(Statement::Function { name: head.children()[0].span, definition });
        }
        if tokens.take_if(Rule::constant_head).is_some() {
            return self.expression(tokens, Expected::Value).map(Statement::Constant);
        }
        if let Some(head) = tokens.take_if(Rule::unit_head) {
            return Ok(Statement::Unit(Box::new(self.unit_definition(head, tokens)?)));
        }
        if let [name, _index, equals, ..] = tokens.0
            && equals.rule == Rule::body
        {
            return self.assignment_to_elements(name, tokens);
        }
        if let Some(question) = self.question(tokens) {
            return question.map(Statement::Expression);
        }
        self.expression(tokens, Expected::Value).map(Statement::Expression)
    }

    /// Builds `x[1] = 50 cm` as an assignment of a changed copy to all of the variable `name`.
    fn assignment_to_elements(&mut self, name: &Token, tokens: &mut Cursor) -> Result<Statement> {
        let elements = self.expression(tokens, Expected::Value)?;
        if elements.indexed().is_none() {
            return Err(Error::syntax("expected an index, as in `x[0] = …`").at(elements.span));
        }
        tokens.skip(1);
        let replacement = self.expression(tokens, Expected::Value)?;
        let span = elements.span.to(replacement.span);
        let value = Expr::new(Kind::Replaced(Box::new([elements, replacement])), span);
        Ok(Statement::Assignment { name: name.span, value })
    }

    fn function(&mut self, parameters: Vec<Span>, body: &mut Cursor) -> Result<FunctionDefinition> {
        if parameters.len() > limits::PARAMETERS {
            return Err(Error::limit("the function has too many parameters", format_args!("{}", limits::PARAMETERS))
                .at(parameters[0]));
        }
        let name = |span: &Span| &self.words.source[span.range()];
        for (index, span) in parameters.iter().enumerate() {
            if parameters[..index].iter().any(|earlier| name(earlier) == name(span)) {
                return Err(Error::syntax(format!("the parameter `{}` is named twice", name(span))).at(*span));
            }
        }
        self.words.parameters.clone_from(&parameters);
        Ok(FunctionDefinition { parameters, body: self.expression(body, Expected::Value)? })
    }

    /// Builds the expression after a token of the rule `opener`, if such a token comes next.
    fn after(&mut self, opener: Rule, tokens: &mut Cursor, expected: Expected) -> Result<Option<Expr>> {
        tokens.take_if(opener).map(|_| self.expression(tokens, expected)).transpose()
    }

    fn unit_definition(&mut self, head: &Token, tokens: &mut Cursor) -> Result<UnitDefinition> {
        let dimension = self.after(Rule::dimension, tokens, Expected::Unit)?;
        let parameter = names_in(head, Rule::parameter);
        let body = if parameter.is_empty() {
            let size = self.after(Rule::body, tokens, Expected::Value)?;
            let offset = self.after(Rule::offset, tokens, Expected::Value)?;
            size.map_or(UnitBody::NewDimension, |size| UnitBody::Size { size, offset })
        } else {
            tokens.take_if(Rule::body).ok_or_else(|| Error::syntax("expected `=` and a value").at(head.span))?;
            let forward = self.function(parameter, tokens)?;
            let inverse =
                tokens.take_if(Rule::inverse).map(|head| self.function(names_in(head, Rule::parameter), tokens));
            UnitBody::Function { forward, inverse: inverse.transpose()? }
        };
        if let Some(offset) = tokens.take_if(Rule::offset) {
            return Err(Error::syntax("a unit that is defined by a function cannot have an offset").at(offset.span));
        }
        if let Some(inverse) = tokens.take_if(Rule::inverse) {
            let help = "give the unit a parameter: `unit name(n) = … inverse(x) = …`";
            return Err(Error::syntax("only a unit that is defined by a function has an inverse")
                .at(inverse.span)
                .with_help(help));
        }
        let prefixes = tokens.take_if(Rule::prefixes).map_or_else(Vec::new, |list| names_in(list, Rule::names));
        Ok(UnitDefinition { names: names_in(head, Rule::names), dimension, body, prefixes })
    }
}
