//! A conversion that names its target first: `how many ounces are in 2 lb`, `seconds in a day`.

use super::precedence::{Builder, Clause};
use super::target::as_target;
use super::tokens::{Cursor, Token};
use super::{Expected, Expr, Kind, Link, Operator, Rule};
use crate::error::Result;

/// A target has no more tokens than this.
const LONGEST_TARGET: usize = 8;

impl Builder<'_> {
    /// All of `tokens` as a conversion, if they are a question.
    pub(super) fn question(&mut self, tokens: &mut Cursor) -> Option<Result<Expr>> {
        let is_any = |token: &Token, words: &[&str]| {
            words.contains(&self.words.word(token)) && !self.words.is_variable(self.words.word(token))
        };
        let (is_asked, rest) = match tokens.0 {
            [how, many, rest @ ..] if is_any(how, &["how", "How"]) && is_any(many, &["many"]) => (true, rest),
            all => (false, all),
        };
        rest.first().filter(|first| first.rule == Rule::name)?;
        let link = 1 + rest[1..].iter().take(LONGEST_TARGET).position(|token| is_any(token, &["in", "are", "is"]))?;
        let value = &rest
            [link + rest[link..].iter().take_while(|token| is_any(token, &["in", "are", "is", "there"])).count()..];
        let mut value = value.to_vec();
        let is_article =
            |token: &Token| is_any(token, &["a", "an", "one"]) && self.words.is_free(self.words.word(token));
        match &mut value[..] {
            [article, next, ..] if is_article(article) && next.rule == Rule::name => {
                *article = Token::spelled(Rule::number, "1", article.span, true)
            }
            // `a 1/2 cup`.
            [article, _, ..] if is_article(article) && self.words.word(article) != "one" => drop(value.remove(0)),
            [_, ..] if is_asked => {}
            _ => return None,
        }
        if !is_asked
            && rest[..link].iter().any(|token| token.rule != Rule::name || !is_any(token, &[self.words.word(token)]))
        {
            return None;
        }
        let span = tokens.0[0].span.to(value[value.len() - 1].span);
        tokens.skip(tokens.0.len());
        Some(self.clause(&mut Cursor(&rest[..link]), Expected::Value, Clause::Target, false).and_then(|target| {
            let value = self.expression(&mut Cursor(&value), Expected::Value)?;
            let link = Link { operator: Operator::Convert, operand: as_target(target, &self.words) };
            Ok(Expr::new(Kind::Chain(Box::new(value), vec![link]), span))
        }))
    }
}
