//! Rules on amounts of money.

use crate::error::Span;
use crate::names::Lookup;
use crate::reading::place::Edit;
use crate::reading::site::Offers;
use crate::reading::{Part, Rival, Stance};
use crate::syntax::{Lexeme, Lexer, Names, is_name_part};

const CURRENCIES: [char; 3] = ['$', '€', '£'];

/// `$5k`, `£1.5m` and `5 M€`.
pub fn large_sum(text: &str, span: Span, part: Part, names: &Lookup, offers: &mut Offers) {
    if !text[span.range()].contains(CURRENCIES) {
        return;
    }
    for (_, number) in Lexer::within(text, span).filter(|(lexeme, _)| *lexeme == Lexeme::Number) {
        let after = &text[number.end()..span.end()];
        let word = after.trim_start_matches(' ');
        let (gap, length) = (after.len() - word.len(), word.find(|c| !is_name_part(c)).unwrap_or(word.len()));
        let (word, rest) = word.split_at(length);
        let (power, gloss) = match word {
            "k" | "K" => (3, "thousands"),
            "m" | "M" | "mn" => (6, "millions"),
            "B" | "bn" => (9, "billions"),
            _ => continue,
        };
        let follows_sign = text[span.start()..number.start()].ends_with(CURRENCIES) && (gap == 0 || word != "m");
        let is_decimal = text[number.range()].bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        if (follows_sign || rest.starts_with(CURRENCIES) && word != "m") && is_decimal && !names.is_variable(word) {
            let span = Span::new(number.start(), number.end() + gap + length);
            let edits = vec![Edit { part, span, text: format!("{}e{power}", &text[number.range()]) }];
            let place = offers.add_typed(part, Stance::Preferred, span, &text[span.range()]);
            place
                .saying(format!("`{word}` is a unit elsewhere"))
                .or(Rival { edits, ..Rival::default() }.meaning(gloss));
        }
    }
}
