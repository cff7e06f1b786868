//! Joins operands into a tree, by the precedence of their operators.
//!
//! The grammar gives the tokens of a bracket as a flat list. The [`Builder`] here groups them by precedence climbing:
//! it builds an operand, and then takes each following operator that binds tightly enough. [`infix`] is the table of
//! all operators. `phrase` builds the operands.

use super::arguments::misplaced_name;
use super::scan::too_deep;
use super::target::as_target;
use super::tokens::{Cursor, Token, are_typed, written};
use super::{Expected, Expr, Kind, Link, Operator, Rule, Vocabulary};
use crate::error::{Error, Result, Span, excerpt};
use crate::number::BitOperation;
use crate::number::Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use crate::{limits, stack};

/// An angle without brackets may have this many bytes. Each of its operators deepens the tree, so there must be a
/// limit.
const LONGEST_OPEN_ANGLE: usize = 100;

/// How tightly an operator binds, loosest first. Operators of one level go from left to right, and share a chain.
/// Tighter than all of them are factors side by side, then signs, then `^`, then `!`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Conversion,
    Via,
    List,
    Or,
    And,
    Not,
    Comparison,
    BitOr,
    Xor,
    BitAnd,
    Shift,
    Sum,
    Parallel,
    Product,
    Angle,
    Uncertainty,
}

/// Returns the operator for a token, given its `rule` or, for a name, its `word`. A word gets here only if it has ended
/// a phrase, so it is no name of the user's.
fn infix(rule: Rule, word: &str, clause: Clause) -> Option<(Operator, Level)> {
    Some(match (rule, word) {
        (Rule::convert, _) | (_, "in") => (Operator::Convert, Level::Conversion),
        (Rule::via, _) => (Operator::Via, Level::Via),
        (Rule::comma, _) => (Operator::Comma, Level::List),
        // In `-> feet and inches`, the word stands for a comma.
        (_, "and") if clause == Clause::Target => (Operator::Comma, Level::List),
        (_, "or") => (Operator::Or, Level::Or),
        (_, "and") => (Operator::And, Level::And),
        (Rule::equal, _) => (Operator::Compare(Equal), Level::Comparison),
        (Rule::not_equal, _) => (Operator::Compare(NotEqual), Level::Comparison),
        (Rule::less, _) => (Operator::Compare(Less), Level::Comparison),
        (Rule::at_most, _) => (Operator::Compare(AtMost), Level::Comparison),
        (Rule::greater, _) => (Operator::Compare(Greater), Level::Comparison),
        (Rule::at_least, _) => (Operator::Compare(AtLeast), Level::Comparison),
        (Rule::near, _) | (_, "approx") => (Operator::Near, Level::Comparison),
        (Rule::bar, _) | (_, "bitor") => (Operator::Bits(BitOperation::Or), Level::BitOr),
        (_, "xor") => (Operator::Bits(BitOperation::Xor), Level::Xor),
        (Rule::ampersand, _) => (Operator::Bits(BitOperation::And), Level::BitAnd),
        (Rule::shift_left, _) => (Operator::Bits(BitOperation::Left), Level::Shift),
        (Rule::shift_right, _) => (Operator::Bits(BitOperation::Right), Level::Shift),
        (Rule::parallel, _) => (Operator::Parallel, Level::Parallel),
        (Rule::plus, _) => (Operator::Add, Level::Sum),
        (Rule::minus, _) => (Operator::Subtract, Level::Sum),
        (Rule::times | Rule::dot, _) | (_, "x" | "X" | "of") => (Operator::Multiply, Level::Product),
        (Rule::divide | Rule::per, _) => (Operator::Divide, Level::Product),
        (Rule::floor_divide, _) => (Operator::FloorDivide, Level::Product),
        (Rule::modulo | Rule::mod_word, _) => (Operator::Modulo, Level::Product),
        (Rule::angle, _) => (Operator::Angle, Level::Angle),
        (Rule::plus_minus, _) => (Operator::PlusMinus, Level::Uncertainty),
        _ => return None,
    })
}

/// Which part of `value -> target via bridge` an operand is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clause {
    Value,
    Target,
    Via,
}

/// What a comma does in an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comma {
    /// It ends an argument or an element of an array.
    EndsItem,
    /// It separates the units of a target, or the values after `via`. Anywhere else it is an error.
    IsOperator,
}

/// What has come before the next operand.
#[derive(Clone, Copy)]
pub(super) struct Preceding<'t> {
    pub expected: Expected,
    pub clause: Clause,
    /// This is the operator before the operand. The first operand has none.
    pub operator: Option<&'t Token>,
    /// This is set if the operand multiplies or divides a number with a unit, as the 2 does in `10 m / 2`.
    pub has_measure: bool,
    /// This is set after a comparison, where `and` before a number is an operator. In `5 feet and 7 inches` it is none.
    pub has_comparison: bool,
    pub comma: Comma,
}

/// Groups tokens into a syntax tree.
pub struct Builder<'a> {
    pub(super) words: Vocabulary<'a>,
    /// These are the spans of the first number that touches its unit, and of that unit.
    pub(super) touching: Option<[Span; 2]>,
    /// This is set if there is a date, a clock or a unit that was left out. `--strict` does not judge the spacing of
    /// those.
    pub(super) has_form: bool,
    depth: usize,
}

/// Tells whether `expr` is like the `1 & y` in `x > 1 & y > 2`, where the user has taken `&` for `and`.
fn is_like_logic(expr: &Expr) -> bool {
    use BitOperation::{And, Or, Xor};
    matches!(expr.operator(), Some(Operator::Parallel | Operator::Bits(And | Or | Xor)))
}

/// Tells whether `number` is hexadecimal, octal or binary.
pub fn has_radix(number: &str) -> bool {
    ["0x", "0o", "0b"].iter().any(|radix| number.starts_with(radix))
}

/// Tells whether a token of `rule` starts the next clause of a definition.
fn ends_expression(rule: Rule) -> bool {
    matches!(rule, Rule::body | Rule::offset | Rule::inverse | Rule::prefixes)
}

impl<'a> Builder<'a> {
    pub(super) fn new(words: Vocabulary<'a>) -> Self {
        Self { words, touching: None, has_form: false, depth: 0 }
    }

    /// Calls `build` one level of nesting further in. Input that nests too deeply is refused at `span`.
    pub(super) fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::NESTING {
            return Err(too_deep().at(span));
        }
        self.depth += 1;
        let built = stack::with_room(self.depth, || build(self));
        self.depth -= 1;
        built
    }

    /// Gives `expr` the spelling of its `tokens`, if that is not what was typed. Only names, numbers and targets need one.
    pub(super) fn spell(&self, expr: &mut Expr, tokens: &[Token]) {
        if !are_typed(tokens) {
            expr.spelling = Some(written(tokens, self.words.source).into());
        }
    }

    /// Returns a node for all of `tokens`, with nothing inside it.
    pub(super) fn leaf(&self, kind: Kind, tokens: &[Token]) -> Expr {
        let mut leaf = Expr::new(kind, tokens[0].span.to(tokens[tokens.len() - 1].span));
        self.spell(&mut leaf, tokens);
        leaf
    }

    pub(super) fn unexpected(&self, token: &Token) -> Error {
        match token.rule {
            Rule::annotation => Error::syntax("unexpected `{`").with_help("an array is written `[1, 2, 3]`"),
            Rule::argument_name => misplaced_name(token),
            Rule::ion => {
                let written = token.text(self.words.source);
                Error::syntax(format!("expected a value after `{}`", excerpt(written)))
                    .with_help("an ion follows a mass or an amount, as in `5 mmol Ca2+`")
            }
            _ => Error::syntax(format!("unexpected `{}`", token.text(self.words.source))),
        }
        .at(token.span)
    }

    pub(super) fn expression(&mut self, tokens: &mut Cursor, expected: Expected) -> Result<Expr> {
        self.clause(tokens, expected, Clause::Value, Comma::IsOperator)
    }

    /// Builds the expressions between the commas of `bracket`.
    pub(super) fn list_inside(&mut self, bracket: &Token, expected: Expected) -> Result<Box<[Expr]>> {
        self.nested(bracket.span, |builder| {
            let mut tokens = Cursor(bracket.children());
            let mut items = Vec::new();
            while tokens.peek(0).is_some() {
                items.push(builder.clause(&mut tokens, expected, Clause::Value, Comma::EndsItem)?);
                tokens.take_if(Rule::comma);
            }
            Ok(items.into())
        })
    }

    /// Builds an expression that starts in `clause`.
    pub(super) fn clause(
        &mut self,
        tokens: &mut Cursor,
        expected: Expected,
        clause: Clause,
        comma: Comma,
    ) -> Result<Expr> {
        let mut preceding =
            Preceding { expected, clause, operator: None, has_measure: false, has_comparison: false, comma };
        self.tighter_than(None, tokens, &mut preceding)
    }

    /// Builds an operand, with all the operators after it that bind tighter than `floor`.
    fn tighter_than<'t>(
        &mut self,
        floor: Option<Level>,
        tokens: &mut Cursor<'t>,
        preceding: &mut Preceding<'t>,
    ) -> Result<Expr> {
        let start = *tokens;
        let may_be_unit_of_target = preceding.clause == Clause::Target && floor <= Some(Level::List);
        let mut left = self.negated_operand(tokens, preceding)?;
        // Once `left` is a chain that this call has built, this is the level of its operators.
        let mut chain_level = None;
        loop {
            let next = self.next_operator(tokens, preceding)?;
            // The result is labelled with the text of a target's unit, so each complete unit needs its spelling.
            let is_one_unit = chain_level.is_none_or(|level| level > Level::List);
            let is_complete = next.is_none_or(|(_, level)| level <= Level::List);
            if may_be_unit_of_target && is_one_unit && is_complete {
                self.spell(&mut left, tokens.since(start));
            }
            let Some((operator, level)) = next.filter(|(_, level)| Some(*level) > floor) else { return Ok(left) };
            preceding.pass(tokens.take(), operator, level);
            let mut operand = self.tighter_than(Some(level), tokens, preceding)?;
            match operator {
                Operator::Convert => operand = as_target(operand, &self.words),
                Operator::Angle => operand = self.rest_of_angle(operand, tokens, preceding)?,
                _ => {}
            }
            let span = left.span.to(operand.span);
            let link = Link { operator, operand };
            match &mut left.kind {
                Kind::Chain(_, links) if chain_level == Some(level) => {
                    if level == Level::Comparison && is_like_logic(&links[links.len() - 1].operand) {
                        let error = Error::syntax("`&`, `|` and `||` do not join two comparisons").at(span);
                        return Err(error.with_help("write `and` or `or`"));
                    }
                    links.push(link);
                    left.span = span;
                }
                _ => left = Expr::new(Kind::Chain(Box::new(left), vec![link]), span),
            }
            chain_level = Some(level);
        }
    }

    /// Extends an `angle` that has no unit over the operators that touch it, as in `1∠2*pi/3`.
    fn rest_of_angle<'t>(
        &mut self,
        mut angle: Expr,
        tokens: &mut Cursor<'t>,
        preceding: &mut Preceding<'t>,
    ) -> Result<Expr> {
        while let Some((operator, level @ Level::Product)) = self.next_operator(tokens, preceding)?
            && !self.is_whole_angle(&angle)
        {
            let token = tokens.take();
            if let Some(spaced) = token.filter(|token| token.is_spaced) {
                let error = Error::ambiguous("the angle could end before this operator, or go on").at(spaced.span);
                return Err(error.with_help("write its unit, as in `∠ 30 deg`, or put it in brackets"));
            }
            preceding.pass(token, operator, level);
            let operand = self.tighter_than(Some(Level::Angle), tokens, preceding)?;
            let span = angle.span.to(operand.span);
            angle = Expr::new(Kind::Chain(Box::new(angle), vec![Link { operator, operand }]), span);
            if span.range().len() > LONGEST_OPEN_ANGLE {
                return Err(Error::syntax("an angle this long needs brackets").at(span));
            }
        }
        Ok(angle)
    }

    /// Tells whether `angle` is surely complete, because it has a unit or brackets, or is zero.
    fn is_whole_angle(&self, angle: &Expr) -> bool {
        match &angle.kind {
            Kind::Negative(inner) => self.is_whole_angle(inner),
            Kind::Number => {
                self.words.names.digit_log().add(angle.span);
                &self.words.source[angle.span.range()] == "0"
            }
            Kind::Phrase(factors) => factors[factors.len() - 1].expr.is_unit_text(),
            Kind::Chain(_, links) => self.is_whole_angle(&links[links.len() - 1].operand),
            kind => {
                matches!(kind, Kind::Group(_) | Kind::Call { .. } | Kind::Mixed(_) | Kind::Array(_) | Kind::Index(_))
            }
        }
    }

    /// Builds an operand, which may be `not` and all that it negates.
    fn negated_operand<'t>(&mut self, tokens: &mut Cursor<'t>, preceding: &mut Preceding<'t>) -> Result<Expr> {
        if let Some(word) = tokens.peek(0).filter(|word| self.words.word(word) == "not")
            && preceding.clause == Clause::Value
            && self.words.is_free("not")
            && tokens.peek(1).is_some_and(super::phrase::starts_operand)
        {
            tokens.skip(1);
            let inner = self.nested(word.span, |builder| builder.tighter_than(Some(Level::Not), tokens, preceding))?;
            let span = word.span.to(inner.span);
            return Ok(Expr::new(Kind::Not(Box::new(inner)), span));
        }
        let is_unit_text = preceding.clause == Clause::Target || preceding.follows(Rule::dot);
        let expected = if is_unit_text { Expected::Unit } else { preceding.expected };
        let operand = self.operand(tokens, Preceding { expected, ..*preceding })?;
        preceding.has_measure |= matches!(&operand.kind, Kind::Phrase(factors) if factors[1].expr.is_unit_text());
        Ok(operand)
    }

    /// Returns the operator that comes next, or `None` at the end of the expression. A misplaced operator is an error.
    fn next_operator(&self, tokens: &Cursor, preceding: &Preceding) -> Result<Option<(Operator, Level)>> {
        let Some(token) = tokens.peek(0) else { return Ok(None) };
        let ends_item = token.rule == Rule::comma && preceding.comma == Comma::EndsItem;
        if ends_item || ends_expression(token.rule) {
            return Ok(None);
        }
        let found = infix(token.rule, self.words.word(token), preceding.clause);
        let Some(((operator, level), next)) = found.zip(tokens.peek(1)) else { return Err(self.unexpected(token)) };
        let refuse = |message: &str, help: &str| Err(Error::syntax(message).at(token.span).with_help(help));
        match operator {
            Operator::Via if preceding.clause != Clause::Target => {
                refuse("`via` must follow a target", "write `1 L -> kg via 0.8 g/mL`")
            }
            Operator::Comma if next.rule == Rule::argument_name => Err(misplaced_name(next)),
            Operator::Comma if preceding.clause == Clause::Value => refuse(
                "unexpected `,`",
                "write a decimal with a point (`1.5`), a thousand as `1000` or `1_000`, and an array as `[1, 5]`",
            ),
            Operator::Parallel if self.is_number_with_radix(next) => {
                refuse("`||` puts impedances in parallel", "write `|` for a bitwise or, and `or` between conditions")
            }
            // To users of GNU units, `x|2` is a quotient.
            _ if token.is_tight(Rule::bar) && !self.shows_bitwise_or(next) => {
                refuse("unexpected `|`", "write `/` to divide, or `|` with spaces around it for a bitwise or")
            }
            _ => Ok(Some((operator, level))),
        }
    }

    fn is_number_with_radix(&self, token: &Token) -> bool {
        token.rule == Rule::number && has_radix(self.words.digits(token))
    }

    /// Tells whether the `operand` after a `|` shows that bits are meant, as in `x| 2`, `x|(1<<3)` and `x|0xF`.
    fn shows_bitwise_or(&self, operand: &Token) -> bool {
        let has_shift = operand.children().iter().any(|inner| inner.rule == Rule::shift_left);
        operand.is_spaced || has_shift || self.is_number_with_radix(operand)
    }
}

impl<'t> Preceding<'t> {
    pub fn follows(&self, rule: Rule) -> bool {
        self.operator.is_some_and(|operator| operator.rule == rule)
    }

    /// Records that the `operator` in `token` was taken.
    fn pass(&mut self, token: Option<&'t Token>, operator: Operator, level: Level) {
        self.operator = token;
        self.clause = match operator {
            Operator::Convert => Clause::Target,
            Operator::Via => Clause::Via,
            _ => self.clause,
        };
        self.has_comparison |= level == Level::Comparison;
        self.has_measure &= matches!(operator, Operator::Multiply | Operator::Divide)
            && !self.follows(Rule::dot)
            && !self.follows(Rule::per);
    }
}
