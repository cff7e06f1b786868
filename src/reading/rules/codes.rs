//! The rule on text that can only be a UCUM code. It looks at words, since most such text has no tree.

use crate::catalog::ucum::Atom;
use crate::error::Span;
use crate::names::Lookup;
use crate::reading::place::Edit;
use crate::reading::site::Offers;
use crate::reading::{Part, Rival, Stance};
use crate::syntax::{Component, Lexeme, Lexer, Names, parse_code};

/// In brackets, these are as likely the siemens and the astronomical unit.
const ALSO_OURS: [&str; 2] = ["S", "AU"];

/// Whether `text` has a bracket, a brace, or a dot between a number and a unit.
fn may_have_code(text: &str) -> bool {
    let is_sign = |bytes: &[u8]| match bytes {
        [b'{', ..] | [_, b'{', ..] => true,
        [b'[', next, _] | [_, b'[', next] => next.is_ascii_alphabetic() || *next == b'1',
        [digit, b'.', next] => digit.is_ascii_digit() && (next.is_ascii_alphabetic() || *next == b'['),
        _ => false,
    };
    text.as_bytes().windows(3).any(is_sign)
}

/// The runs of `span` between spaces, commas and arrows.
fn words(text: &str, span: Span) -> Vec<Span> {
    let mut words: Vec<Span> = Vec::new();
    for (lexeme, place) in Lexer::within(text, span).code() {
        let is_arrow = text[place.start()..].starts_with("->");
        if is_arrow || matches!(lexeme, Lexeme::Symbol(',' | '>' | '<' | '=' | '→' | '±')) {
            continue;
        }
        match words.last_mut() {
            Some(last) if last.touches(place) => *last = last.to(place),
            _ => words.push(place),
        }
    }
    words
}

/// `word` without the brackets of the expression around it, and without a number that is the amount.
fn candidate(text: &str, word: Span, part: Part) -> Span {
    let before = text[..word.start()].trim_end();
    let awaits_unit = before.ends_with(|c: char| c.is_ascii_digit() || ")]→".contains(c))
        || [" to", "->"].iter().any(|arrow| before.ends_with(arrow));
    let unsigned = text[word.range()].trim_start_matches(['(', '-']);
    let start = match Lexer::new(unsigned).next() {
        Some((Lexeme::Number, number)) if part == Part::Value && !awaits_unit => {
            word.end() - unsigned.len() + number.end()
        }
        _ => word.start(),
    };
    let typed = &text[start..word.end()];
    let excess = typed.matches([')', ']']).count().saturating_sub(typed.matches(['(', '[']).count());
    Span::new(start, word.end() - excess.min(typed.len() - typed.trim_end_matches([')', ']']).len()))
}

fn is_only_code(word: &str, names: &Lookup) -> bool {
    let Some(components) = parse_code(word).ok().filter(|_| !word.contains('"')) else { return false };
    let symbols = || components.iter().filter(|own| !own.is_number).map(|own| &word[own.span.range()]);
    let is_foreign = |symbol: &str| {
        let inside = symbol.split_once('[').and_then(|(_, rest)| rest.strip_suffix(']'));
        inside.is_some_and(|inside| {
            !ALSO_OURS.contains(&inside) && !names.is_variable(inside) && names.constant_home(inside).is_none()
        })
    };
    let is_factor =
        |own: &Component| own.is_number && word[own.span.range()] != *"1" && word[own.span.end()..].starts_with('.');
    let has_decimals = word.replace(".10*", "").as_bytes().windows(2).any(|pair| matches!(pair, [b'.', b'0'..=b'9']));
    let has_factor = components.iter().any(is_factor) && symbols().next().is_some() && !has_decimals;
    (word.contains('{') || has_factor || symbols().any(is_foreign))
        && symbols().all(|symbol| Atom::in_symbol(symbol).is_some())
}

/// `mm[Hg]`, `{cells}/uL` and `mg/(24.h)`.
pub fn ucum_code(text: &str, span: Span, part: Part, names: &Lookup, offers: &mut Offers) {
    if !may_have_code(&text[span.range()]) {
        return;
    }
    for word in words(text, span).into_iter().filter(|word| may_have_code(&text[word.range()])) {
        let span = candidate(text, word, part);
        let code = &text[span.range()];
        if is_only_code(code, names) {
            let edits = vec![Edit { part, span, text: format!(" ucum(\"{code}\")") }];
            let rival = Rival { edits, gloss: "a UCUM code", ..Rival::default() };
            offers.add_typed(part, Stance::Correction, span, code).aloud().or(rival);
        }
    }
}
