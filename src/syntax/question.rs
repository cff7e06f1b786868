//! Reads a conversion that names its target first: `how many ounces are in 2 lb`, `seconds in a day`.
//!
//! The result is the same tree as that of `2 lb -> ounces`. Without `how many`, the value must open with an article,
//! since `seconds in day` could be an ordinary conversion.

use super::precedence::{Builder, Clause, Comma};
use super::target::as_target;
use super::tokens::{Cursor, Token};
use super::{Expected, Expr, Kind, Link, Operator, Rule};
use crate::error::{Result, Span};

/// A target has no more tokens than this.
const LONGEST_TARGET: usize = 8;

impl Builder<'_> {
    /// Builds all of `tokens` as a conversion, if they are a question.
    pub(super) fn question(&mut self, tokens: &mut Cursor) -> Option<Result<Expr>> {
        let after_how_many = self.after_how_many(tokens.0);
        let (target, value) = self.split_question(after_how_many.unwrap_or(tokens.0))?;
        let value = match self.without_article(value) {
            Some(value) => value,
            None if after_how_many.is_some() => value.to_vec(),
            None => return None,
        };
        let may_be_unit = |token: &Token| token.rule == Rule::name && !self.is_variable(token);
        if after_how_many.is_none() && !target.iter().all(may_be_unit) {
            return None;
        }
        let span = tokens.0[0].span.to(value.last()?.span);
        tokens.skip(tokens.0.len());
        Some(self.conversion(&value, target, span))
    }

    fn conversion(&mut self, value: &[Token], target: &[Token], span: Span) -> Result<Expr> {
        let target = self.clause(&mut Cursor(target), Expected::Value, Clause::Target, Comma::IsOperator)?;
        let value = self.expression(&mut Cursor(value), Expected::Value)?;
        let link = Link { operator: Operator::Convert, operand: as_target(target, &self.words) };
        Ok(Expr::new(Kind::Chain(Box::new(value), vec![link]), span))
    }

    /// Returns the rest of `tokens`, if they open with `how many`.
    fn after_how_many<'t>(&self, tokens: &'t [Token]) -> Option<&'t [Token]> {
        let [how, many, rest @ ..] = tokens else { return None };
        (self.is_one_of(how, &["how", "How"]) && self.is_one_of(many, &["many"])).then_some(rest)
    }

    /// Splits `ounces are there in 2 lb` into the target and the value, and drops the words between them.
    fn split_question<'t>(&self, tokens: &'t [Token]) -> Option<(&'t [Token], &'t [Token])> {
        let (first, later) = tokens.split_first()?;
        if first.rule != Rule::name {
            return None;
        }
        let ends_target = |token: &Token| self.is_one_of(token, &["in", "are", "is"]);
        let target_length = 1 + later.iter().take(LONGEST_TARGET).position(ends_target)?;
        let (target, rest) = tokens.split_at(target_length);
        let filler = rest.iter().take_while(|token| self.is_one_of(token, &["in", "are", "is", "there"]));
        Some((target, &rest[filler.count()..]))
    }

    /// Turns `a day` into `1 day`, and `a 1/2 cup` into `1/2 cup`. It returns `None` if `value` opens with no article.
    fn without_article(&self, value: &[Token]) -> Option<Vec<Token>> {
        let [article, next, ..] = value else { return None };
        let word = self.words.word(article);
        if !matches!(word, "a" | "an" | "one") || !self.words.is_free(word) {
            return None;
        }
        let mut tokens = value[1..].to_vec();
        if next.rule == Rule::name {
            tokens.insert(0, Token::spelled(Rule::number, "1", article.span, true));
        } else if word == "one" {
            return None;
        }
        Some(tokens)
    }

    /// Tells whether `token` is one of `words`, and is no variable of the user's.
    fn is_one_of(&self, token: &Token, words: &[&str]) -> bool {
        words.contains(&self.words.word(token)) && !self.is_variable(token)
    }

    fn is_variable(&self, token: &Token) -> bool {
        self.words.is_variable(self.words.word(token))
    }
}
