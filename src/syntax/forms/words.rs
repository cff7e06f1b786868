//! Words that are other spellings of a unit: the `#` of `#/uL`, `lbs.` with its dot, and `tempF(45)` from GNU units.
//!
//! Each is replaced by the usual name, so that nothing after the parser needs to know these spellings.

use super::{Change, Forms};
use crate::syntax::Rule;
use crate::syntax::tokens::Token;

impl Forms<'_> {
    /// Replaces the name at `at` if it is one of these spellings.
    pub(super) fn respelled_word(&self, tokens: &[Token], at: usize) -> Option<Change> {
        let token = &tokens[at];
        let name = match self.words.word(token) {
            "#" => "count",
            // A plain `in` could be taken for a conversion.
            "in." => "inch",
            "tempC" => return self.temperature_call(&tokens[at..], "degC"),
            "tempF" => return self.temperature_call(&tokens[at..], "degF"),
            "tempR" => return self.temperature_call(&tokens[at..], "degR"),
            "tempK" => return self.temperature_call(&tokens[at..], "K"),
            word => self.without_abbreviation_dot(word)?,
        };
        Some(Change::one(Token::spelled(Rule::name, name, token.span, token.is_spaced)))
    }

    /// Returns `lbs` for `lbs.`, if the word before the dot is a unit or opens one, as in `sq. ft` and `wt. %`.
    fn without_abbreviation_dot<'w>(&self, word: &'w str) -> Option<&'w str> {
        let word = word.strip_suffix('.')?;
        let opens_unit = matches!(word, "sq" | "cu" | "wt" | "vol");
        (opens_unit || self.words.names.is_unit(word)).then_some(word)
    }

    /// Turns `tempF(45)` into `((45) degF)`, unless the user has a function of that name.
    fn temperature_call(&self, tokens: &[Token], unit: &str) -> Option<Change> {
        let [name, argument, ..] = tokens else { return None };
        let is_call = argument.is_tight(Rule::group) && !argument.children().is_empty();
        if !is_call || self.words.names.is_function(self.words.word(name)) {
            return None;
        }
        let unit = Token::implied_unit(unit, argument.span);
        let temperature = Token::bracketing(vec![argument.clone(), unit], name.span.to(argument.span), false);
        Some(Change::new(2, vec![temperature]))
    }
}
