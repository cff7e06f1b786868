//! The signs of currencies, and the codes of ISO 4217. `data/words/currencies.tsv` lists both. There are no exchange rates,
//! so each currency is a dimension of its own.
//!
//! The parser asks about every name in the input, so each function first turns most words away by their first letter.

use super::words::CURRENCIES;

fn is_listed_as(word: &str, kind: &str) -> bool {
    CURRENCIES.row(word).is_some_and(|row| row.column(2) == kind)
}

/// Tells whether `word` is a sign such as `$`.
pub fn is_currency_sign(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_ascii_alphabetic()) && is_listed_as(word, "sign")
}

/// Tells whether `word` is a code such as `USD`.
pub fn is_currency(word: &str) -> bool {
    word.len() == 3 && word.starts_with(|c: char| c.is_ascii_uppercase()) && is_listed_as(word, "code")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Session;

    fn signs() -> impl Iterator<Item = &'static str> {
        CURRENCIES.all().filter(|row| row.column(2) == "sign").flat_map(|row| row.column(1).split(' '))
    }

    #[test]
    fn each_sign_may_stand_before_a_number() {
        let mut session = Session::default();
        for sign in signs() {
            assert!(is_currency_sign(sign), "{sign}");
            assert!(session.run(&format!("{sign}5 + 2 {sign}"), &|_, _| Ok(())).is_ok(), "{sign}");
        }
    }
}
