//! Joins operands by the precedence of their operators.

use std::cell::RefCell;
use std::collections::VecDeque;

use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, ConstPrattParser, Op};

use super::phrase::starts_operand;
use super::scan::too_deep;
use super::tokens::{Pieces, Token, Tokens};
use super::{Expr, Factor, Goal, Kind, Link, NamedTarget, Names, Operator, Rule, Target};
use crate::error::{Error, Result, Span};
use crate::number::Comparison;
use crate::{limits, stack};

const fn infix(rule: Rule, binds_tighter: bool) -> (Op<Rule>, bool) {
    (Op::infix(rule, Assoc::Left), binds_tighter)
}

/// Loosest first. Signs, powers and operands side by side bind tighter still, and are taken as one operand.
static PRECEDENCE: ConstPrattParser<Rule, 27> = ConstPrattParser::new_const([
    infix(Rule::convert, true),
    infix(Rule::in_word, false),
    infix(Rule::via, true),
    infix(Rule::comma, true),
    infix(Rule::or_word, true),
    infix(Rule::and_word, true),
    (Op::prefix(Rule::not_word), true),
    infix(Rule::equal, true),
    infix(Rule::near, false),
    infix(Rule::near_word, false),
    infix(Rule::not_equal, false),
    infix(Rule::less, false),
    infix(Rule::at_most, false),
    infix(Rule::greater, false),
    infix(Rule::at_least, false),
    infix(Rule::plus, true),
    infix(Rule::minus, false),
    infix(Rule::times, true),
    infix(Rule::dot, false),
    infix(Rule::times_word, false),
    infix(Rule::divide, false),
    infix(Rule::floor_divide, false),
    infix(Rule::per, false),
    infix(Rule::modulo, false),
    infix(Rule::signed_modulo, false),
    infix(Rule::mod_word, false),
    infix(Rule::plus_minus, true),
]);

fn operator(rule: Rule) -> Option<Operator> {
    Some(match rule {
        Rule::convert | Rule::in_word => Operator::Convert,
        Rule::via => Operator::Via,
        Rule::comma => Operator::Comma,
        Rule::or_word => Operator::Or,
        Rule::and_word => Operator::And,
        Rule::near | Rule::near_word => Operator::Near,
        Rule::floor_divide => Operator::FloorDivide,
        Rule::equal => Operator::Compare(Comparison::Equal),
        Rule::not_equal => Operator::Compare(Comparison::NotEqual),
        Rule::less => Operator::Compare(Comparison::Less),
        Rule::at_most => Operator::Compare(Comparison::AtMost),
        Rule::greater => Operator::Compare(Comparison::Greater),
        Rule::at_least => Operator::Compare(Comparison::AtLeast),
        Rule::plus => Operator::Add,
        Rule::minus => Operator::Subtract,
        Rule::times | Rule::dot | Rule::times_word => Operator::Multiply,
        Rule::divide | Rule::per => Operator::Divide,
        Rule::modulo | Rule::signed_modulo | Rule::mod_word => Operator::Modulo,
        Rule::plus_minus => Operator::PlusMinus,
        _ => return None,
    })
}

/// What a name is taken for first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    Value,
    Unit,
}

/// What surrounds the operand that is being built.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub reading: Reading,
    /// The operator before it, unless it is the first.
    pub after: Option<(Rule, Span)>,
    /// Whether it scales a number with a unit, as the 2 does in `10 m / 2`.
    pub follows_unit: bool,
    /// Whether `and` before a number is an operator here. In `5 feet and 7 inches` it is none.
    pub follows_comparison: bool,
    pub is_in_target: bool,
}

/// Where in an expression the builder is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Value,
    Target,
    Via,
}

pub(super) struct Builder<'i> {
    pub source: Pieces<'i>,
    pub names: &'i dyn Names,
    /// Of the function that is being defined.
    pub parameters: Vec<&'i str>,
    pub touching: Option<[Span; 2]>,
    depth: usize,
}

impl<'i> Builder<'i> {
    pub fn new(source: Pieces<'i>, names: &'i dyn Names) -> Self {
        Self { source, names, parameters: Vec::new(), touching: None, depth: 0 }
    }

    pub fn text(&self, span: Span) -> &'i str {
        &self.source.text[span.range()]
    }

    /// Builds something one level further in.
    pub fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::NESTING {
            return Err(too_deep().at(span));
        }
        self.depth += 1;
        let built = stack::with_room(self.depth, || build(self));
        self.depth -= 1;
        built
    }

    /// The one expression that `token` holds.
    pub fn inside(&mut self, token: &Token<'i>, reading: Reading) -> Result<Expr> {
        self.expression(&mut Tokens::inside(self.source, token), reading)
    }

    /// The expressions between the commas of `token`.
    pub fn list_inside(&mut self, token: &Token<'i>, reading: Reading) -> Result<Box<[Expr]>> {
        let mut tokens = Tokens::inside(self.source, token);
        let mut items = Vec::new();
        while tokens.peek(0).is_some() {
            items.push(self.join(&mut tokens, reading, Part::Value, true)?);
            tokens.take_if(Rule::comma);
        }
        tokens.finish().map(|()| items.into())
    }

    pub fn expression(&mut self, tokens: &mut Tokens<'i>, reading: Reading) -> Result<Expr> {
        self.join(tokens, reading, Part::Value, false)
    }

    /// What would follow `->`, and any conversions after that.
    pub fn targets(&mut self, tokens: &mut Tokens<'i>) -> Result<Vec<Target>> {
        let steps = split(self.join(tokens, Reading::Value, Part::Target, false)?, Operator::Convert);
        Ok(steps.into_iter().map(|step| into_target(step, self.source.text, self.names)).collect())
    }

    /// What would follow `via`.
    pub fn bridges(&mut self, tokens: &mut Tokens<'i>) -> Result<Vec<Expr>> {
        Ok(split(self.join(tokens, Reading::Value, Part::Via, false)?, Operator::Comma))
    }

    /// Feeds the Pratt parser. An operand spans several pairs, so it is built here, and its first pair stands for it.
    fn join(&mut self, tokens: &mut Tokens<'i>, reading: Reading, mut part: Part, in_list: bool) -> Result<Expr> {
        let operands = RefCell::new(VecDeque::with_capacity(2));
        let (mut after, mut wants_operand, mut failure) = (None, true, None);
        let (mut has_measure, mut follows_comparison) = (false, false);
        let negations = RefCell::new(Vec::new());
        let (text, names, mut last_word) = (self.source.text, self.names, None);
        let feed = std::iter::from_fn(|| {
            if failure.is_some() {
                return None;
            }
            wants_operand = !wants_operand;
            if wants_operand {
                tokens.peek(0).filter(|(rule, _)| !(in_list && *rule == Rule::comma))?;
                let token = tokens.take()?;
                if token.rule == Rule::name {
                    last_word = Some(token.pair.clone());
                }
                let pair = self.operator(token, tokens, &mut part, &mut after);
                return pair.map_err(|error| failure = Some(error)).ok();
            }
            if let Some(word) = self.negation(tokens).filter(|_| part == Part::Value) {
                // A long run of them would be a deep recursion.
                if negations.borrow().len() == limits::NESTING {
                    failure = Some(too_deep().at(word.span));
                } else {
                    last_word = tokens.take().map(|name| name.pair);
                    negations.borrow_mut().push(word.span);
                    wants_operand = true;
                    return Some(word.pair);
                }
            }
            // To the grammar `or -1` is a subtraction, and the pair of its minus would be one to the Pratt parser too.
            let word_before_sign = last_word.take().filter(|_| tokens.read_as_sign());
            let first = word_before_sign.or_else(|| Some(tokens.peek_token(0)?.pair.clone()))?;
            follows_comparison |=
                after.is_some_and(|(rule, _)| operator(rule).map(level) == Some(Operator::Compare(Comparison::Equal)));
            has_measure &= matches!(after, Some((Rule::times | Rule::times_word | Rule::divide, _)));
            let follows_unit = has_measure;
            let is_unit_text = part == Part::Target || matches!(after, Some((Rule::dot, _)));
            let operand = self.operand(
                tokens,
                Place {
                    reading: if is_unit_text { Reading::Unit } else { reading },
                    after,
                    follows_unit,
                    follows_comparison,
                    is_in_target: part != Part::Value,
                },
            );
            let operand = operand.unwrap_or_else(|error| {
                failure = Some(error);
                Expr::new(Kind::Number, Span::default())
            });
            has_measure |= matches!(&operand.kind, Kind::Phrase(factors) if factors[1].expr.is_unit_text());
            operands.borrow_mut().push_back(operand);
            Some(first)
        });
        let joined = PRECEDENCE
            .map_primary(|_| operands.borrow_mut().pop_front().ok_or_else(|| Error::syntax("expected a value")))
            .map_prefix(|_, inner| {
                let (word, inner) = (negations.borrow_mut().pop().unwrap_or_default(), inner?);
                Ok(Expr { span: word.to(inner.span), kind: Kind::Not(Box::new(inner)) })
            })
            .map_infix(|left, pair, right| {
                let operator = operator(pair.as_rule()).unwrap_or(Operator::Multiply);
                let (left, right) = (left?, right?);
                Ok(link(
                    left,
                    operator,
                    if operator == Operator::Convert { as_target(right, text, names) } else { right },
                ))
            })
            .parse(feed);
        tokens.finish()?;
        failure.map_or(joined, Err)
    }

    /// Whether `word` stands for nothing of the user's, so that it can be an operator.
    pub fn is_free(&self, word: &str) -> bool {
        !(self.is_variable(word)
            || self.names.is_unit(word)
            || self.names.is_constant(word)
            || self.names.is_function(word))
    }

    /// The word `not`, if it comes next and has an operand after it.
    fn negation(&self, tokens: &mut Tokens<'i>) -> Option<Token<'i>> {
        let word = tokens
            .peek_token(0)
            .filter(|token| token.rule == Rule::name && self.text(token.span) == "not")?
            .children()
            .next()?;
        (self.is_free("not") && tokens.peek(1).is_some_and(|(next, _)| starts_operand(next))).then_some(word)
    }

    /// Checks that an operator may stand here, and notes where it leads.
    fn operator(
        &self,
        token: Token<'i>,
        tokens: &mut Tokens<'i>,
        part: &mut Part,
        after: &mut Option<(Rule, Span)>,
    ) -> Result<Pair<'i, Rule>> {
        // An operand stops at a name only if that is `in`, as a conversion, or a word for an operator.
        let token = token.children().next().filter(|_| token.rule == Rule::name).unwrap_or(token);
        let refuse = |message: &str| Error::syntax(message).at(token.span);
        let Some(operator) = operator(token.rule).filter(|_| tokens.peek(0).is_some()) else {
            return Err(refuse(&format!("unexpected `{}`", self.text(token.span))));
        };
        match operator {
            Operator::Convert => *part = Part::Target,
            Operator::Via if *part == Part::Target => *part = Part::Via,
            Operator::Via => {
                return Err(refuse("`via` must follow a target").with_help("write `1 L -> kg via 0.8 g/mL`"));
            }
            Operator::Comma if *part == Part::Value => {
                return Err(refuse("unexpected `,`")
                    .with_help("a decimal has a point (`1.5`), digits group as `1_000`, and an array is `[1, 5]`"));
            }
            _ => {}
        }
        *after = Some((token.rule, token.span));
        Ok(token.pair)
    }
}

/// Operators that share a chain.
fn level(operator: Operator) -> Operator {
    match operator {
        Operator::Compare(_) | Operator::Near => Operator::Compare(Comparison::Equal),
        Operator::Subtract => Operator::Add,
        Operator::Divide | Operator::FloorDivide | Operator::Modulo => Operator::Multiply,
        _ => operator,
    }
}

fn link(mut left: Expr, operator: Operator, right: Expr) -> Expr {
    let span = left.span.to(right.span);
    let link = Link { operator, operand: right };
    match &mut left.kind {
        Kind::Chain(_, links) if level(links[0].operator) == level(operator) => {
            links.push(link);
            Expr { span, ..left }
        }
        _ => Expr::new(Kind::Chain(Box::new(left), vec![link]), span),
    }
}

/// The operands of a chain of `operator`, or else the expression alone.
fn split(expr: Expr, operator: Operator) -> Vec<Expr> {
    match expr.kind {
        Kind::Chain(first, links) if links[0].operator == operator => {
            std::iter::once(*first).chain(links.into_iter().map(|link| link.operand)).collect()
        }
        _ => vec![expr],
    }
}

fn as_target(expr: Expr, text: &str, names: &dyn Names) -> Expr {
    let target = into_target(expr, text, names);
    Expr { span: target.span, kind: Kind::Target(Box::new(target)) }
}

fn into_target(expr: Expr, text: &str, names: &dyn Names) -> Target {
    if let Kind::Target(target) = expr.kind {
        return *target;
    }
    let span = expr.span;
    let mut parts = split(expr, Operator::Via).into_iter().map(|part| split(part, Operator::Comma));
    Target { goal: goal(parts.next().unwrap_or_default(), text, names), via: parts.flatten().collect(), span }
}

fn goal(mut units: Vec<Expr>, text: &str, names: &dyn Names) -> Goal {
    match &mut units[..] {
        [Expr { kind: Kind::Call { name, arguments }, .. }] if &text[name.range()] == "system" => {
            Goal::System(std::mem::take(arguments))
        }
        [Expr { kind: Kind::UnitName | Kind::Name, span }] => {
            let name = &text[span.range()];
            let is_hidden = |target: &NamedTarget| {
                names.is_unit(name) || target.is_yielding() && (names.is_variable(name) || names.is_constant(name))
            };
            NamedTarget::named(name).filter(|target| !is_hidden(target)).map_or(Goal::Units(units), Goal::Named)
        }
        [Expr { kind: Kind::Phrase(factors), .. }] => rounding(factors, text, names).unwrap_or(Goal::Units(units)),
        _ => Goal::Units(units),
    }
}

/// `2 dp` or `3 sf`.
fn rounding(factors: &[Factor], text: &str, names: &dyn Names) -> Option<Goal> {
    let [count, Factor { expr: Expr { kind: Kind::UnitName, span }, .. }] = factors else { return None };
    let goal = match &text[span.range()] {
        word @ ("dp" | "sf") if names.is_unit(word) => return None,
        "dp" => Goal::Places,
        "sf" => Goal::Figures,
        _ => return None,
    };
    text[count.expr.span.range()].parse().ok().map(goal)
}
