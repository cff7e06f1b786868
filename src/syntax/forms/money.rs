//! Amounts whose currency sign stands before the number: `$5` and `$-5`.
//!
//! The same text can mean something else. In a table's formula `$2` is the second column, and in unit text `$-1` is a power.

use super::{Change, Forms, ordinary_tokens};
use crate::syntax::Rule;
use crate::syntax::tokens::Token;

/// Tells whether a new value starts after the token `previous`.
fn is_before_value(previous: &Token) -> bool {
    matches!(previous.rule, Rule::plus | Rule::minus | Rule::comma | Rule::assignment_head | Rule::argument_name)
}

impl Forms<'_> {
    /// Turns `$-5` into `(-5 $)`, if it stands where a value starts.
    pub(super) fn negative_money(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let [currency, minus, amount, ..] = &tokens[at..] else { return None };
        if !minus.is_tight(Rule::minus) || !amount.is_tight(Rule::number) {
            return None;
        }
        let starts_value = tokens[..at].last().is_none_or(is_before_value);
        if !starts_value || self.is_unit_text {
            return None;
        }
        let span = currency.span.to(amount.span);
        let number = Token::spelled(Rule::number, self.words.digits(amount), amount.span, false);
        let unit = Token::implied_unit(currency.text(self.words.source), span);
        let meaning = vec![Token::bracketing(vec![minus.clone(), number, unit], span, false)];
        self.allows_new_meaning(span, &meaning).then(|| Change::new(3, meaning))
    }

    /// Turns `$2` into a name if a table has such a column. Otherwise it decides any form in the number of the amount.
    pub(super) fn money(&mut self, money: &Token, next: Option<&Token>) -> Option<Change> {
        let has_multiplier = next.is_some_and(|next| self.is_multiplier(next));
        if !has_multiplier && self.words.is_variable(money.text(self.words.source)) {
            return Some(Change::one(money.as_typed(Rule::name)));
        }
        let [currency, amount] = money.children() else { return None };
        if amount.rule != Rule::late_uncertainty {
            return None;
        }
        let meaning = self.late_uncertainty(amount)?;
        let mut tokens = if self.allows_new_meaning(amount.span, &meaning) { meaning } else { ordinary_tokens(amount) };
        let span = money.span.to(tokens[0].span);
        tokens[0] = Token::holding(Rule::money, vec![currency.clone(), tokens[0].clone()], span, false);
        Some(Change::new(1, tokens))
    }

    /// Tells whether `token` is like the `k` of `$5k`, which shows that an amount is meant and not a column.
    fn is_multiplier(&self, token: &Token) -> bool {
        !token.is_spaced && matches!(self.words.word(token), "k" | "K" | "M" | "B" | "bn")
    }
}
