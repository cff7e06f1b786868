//! Changes to a parse tree. What takes the place of some tokens keeps their span.

use pest::Parser;

use super::tokens::Token;
use super::{Grammar, Operator, Rule};
use crate::error::Span;

/// What an edit can put in.
#[derive(Clone, Debug)]
pub enum Piece {
    Space,
    Name(String),
    /// A spelling from the catalog, which may have several tokens: `ft lbf`, `(g/mol)`.
    Units(String),
    Number(String),
    /// Without its quotes.
    Text(String),
    Date(String),
    /// The digits of an imaginary number.
    Imaginary(String),
    Operator(Operator),
    Caret,
    /// The `e-3` after a bracket.
    SharedExponent(i64),
    Group(Vec<Piece>),
    Array(Vec<Piece>),
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    /// Whether the tokens at the span stay, in brackets before the pieces.
    pub brackets: bool,
    pub pieces: Vec<Piece>,
}

fn symbol(operator: Operator) -> Rule {
    match operator {
        Operator::Convert => Rule::convert,
        Operator::Comma => Rule::comma,
        Operator::Add => Rule::plus,
        Operator::Subtract => Rule::minus,
        Operator::Divide => Rule::divide,
        Operator::PlusMinus => Rule::plus_minus,
        Operator::Angle => Rule::angle,
        Operator::Bits(_) => Rule::name,
        _ => Rule::times,
    }
}

/// The tokens of a spelling from the catalog.
fn tokens_of(pairs: pest::iterators::Pairs<Rule>, at: Span, is_spaced: bool) -> Vec<Token> {
    let mut end = None;
    let token = |pair: pest::iterators::Pair<Rule>| {
        let is_spaced = end.replace(pair.as_span().end()).map_or(is_spaced, |end| end < pair.as_span().start());
        match pair.as_rule() {
            rule @ (Rule::group | Rule::array) => {
                Token::holding(rule, tokens_of(pair.into_inner(), at, false), at, is_spaced)
            }
            Rule::run_on => Token::spelled(Rule::name, pair.as_str(), at, is_spaced),
            rule => Token::spelled(rule, pair.as_str(), at, is_spaced),
        }
    };
    pairs.filter(|pair| pair.as_rule() != Rule::EOI).map(token).collect()
}

/// The tokens of `pieces`, each with the empty span `at`. `is_spaced` carries a space from each to the next.
fn made(pieces: &[Piece], at: Span, is_spaced: &mut bool) -> Vec<Token> {
    let mut tokens = Vec::new();
    for piece in pieces {
        let spaced = std::mem::take(is_spaced);
        let leaf = |rule, spelling: &str| Token::spelled(rule, spelling, at, spaced);
        let bracket = |rule, inner| Token::holding(rule, made(inner, at, &mut false), at, spaced);
        match piece {
            Piece::Space => *is_spaced = true,
            Piece::Units(units)
                if !units.chars().all(char::is_alphabetic)
                    && let Ok(pairs) = Grammar::parse(Rule::statement, units) =>
            {
                tokens.extend(tokens_of(pairs, at, spaced));
            }
            Piece::Name(name) | Piece::Units(name) => tokens.push(leaf(Rule::name, name)),
            Piece::Number(number) => tokens.push(leaf(Rule::number, number)),
            Piece::Text(text) => tokens.push(leaf(Rule::text, &format!("\"{text}\""))),
            Piece::Date(date) => tokens.push(leaf(Rule::sure_date, &format!("@{date}"))),
            Piece::Imaginary(size) => tokens.push(leaf(Rule::imaginary, &format!("@{size}i"))),
            Piece::Operator(operator) => tokens.push(leaf(symbol(*operator), operator.symbol())),
            Piece::Caret => tokens.push(leaf(Rule::power, "^")),
            Piece::SharedExponent(exponent) => tokens.push(leaf(Rule::shared_exponent, &format!("e{exponent}"))),
            Piece::Group(inner) => tokens.push(bracket(Rule::group, inner)),
            Piece::Array(inner) => tokens.push(bracket(Rule::array, inner)),
        }
    }
    tokens
}

/// Gives `tokens` the `span` of what they stand for. The last ones get their own letters, as far as those were typed, and
/// the first gets the rest.
pub(super) fn distribute_span(tokens: &mut [Token], span: Span, source: &str) {
    let Some((first, others)) = tokens.split_first_mut() else { return };
    let mut rest = &source[span.range()];
    for token in others.iter_mut().rev() {
        let end = span.start() + rest.len();
        let is_leaf = token.children().is_empty();
        rest = rest.strip_suffix(token.text(source)).filter(|rest| is_leaf && !rest.is_empty()).unwrap_or(rest);
        token.span = Span::new(span.start() + rest.len(), end);
    }
    first.span = Span::new(span.start(), span.start() + rest.len());
}

/// `tokens` of `source` after `edits`. It is `None` if two of them change the same token.
pub fn edited<'e>(tokens: &[Token], source: &str, edits: impl IntoIterator<Item = &'e Edit>) -> Option<Vec<Token>> {
    let mut edits: Vec<&Edit> = edits.into_iter().collect();
    // Brackets come before the edits inside them.
    edits.sort_by_key(|edit| {
        (edit.span.start(), !edit.brackets, if edit.brackets { !edit.span.end() } else { edit.span.end() })
    });
    apply(tokens, source, &edits)
}

fn apply(tokens: &[Token], source: &str, mut edits: &[&Edit]) -> Option<Vec<Token>> {
    let (mut result, mut rest) = (Vec::with_capacity(tokens.len() + 2), tokens.iter().cloned().peekable());
    // Where the last edit ended, and whether it leaves a space before a token that starts there.
    let mut seam: Option<(usize, bool)> = None;
    let keep = |result: &mut Vec<Token>, mut token: Token, seam: &mut Option<(usize, bool)>| {
        if let Some((end, is_spaced)) = seam.take() {
            let has_own_space =
                end < token.span.start() || token.is_spaced && !source[..end].ends_with(super::is_space);
            token.is_spaced = is_spaced || has_own_space;
        }
        result.push(token);
    };
    while let Some(edit) = edits.first() {
        let span = edit.span;
        if seam.is_some_and(|(end, _)| end > span.start()) {
            return None;
        }
        while let Some(token) = rest.next_if(|token| token.span.end() <= span.start()) {
            keep(&mut result, token, &mut seam);
        }
        let is_around = |token: &Token| {
            token.span.start() < span.start() || token.span.start() < span.end() && span.end() < token.span.end()
        };
        if let Some(around) = rest.next_if(is_around) {
            let inner =
                edits.split_off(..edits.iter().take_while(|edit| edit.span.start() < around.span.end()).count())?;
            if around.children().is_empty() || inner.iter().any(|edit| edit.span.end() > around.span.end()) {
                return None;
            }
            let children = apply(around.children(), source, inner)?;
            keep(&mut result, Token::holding(around.rule, children, around.span, around.is_spaced), &mut seam);
            continue;
        }
        edits = &edits[1..];
        let mut covered = Vec::new();
        // What an earlier edit has put after the span goes into brackets with it, and is not replaced with it.
        let is_covered =
            |token: &Token| token.span.end() <= span.end() && (edit.brackets || token.span.start() < span.end());
        while let Some(token) = rest.next_if(is_covered) {
            keep(&mut covered, token, &mut seam);
        }
        let mut is_spaced = match covered.first() {
            Some(first) if first.span.start() == span.start() => first.is_spaced,
            _ => seam.is_some_and(|(_, is_spaced)| is_spaced) || source[..span.start()].ends_with(super::is_space),
        };
        let mut own_span = span;
        if edit.brackets {
            let inner = edits.split_off(..edits.iter().take_while(|edit| edit.span.end() <= span.end()).count())?;
            result.push(Token::bracketing(apply(&covered, source, inner)?, span, std::mem::take(&mut is_spaced)));
            own_span = Span::new(span.end(), span.end());
        }
        let mut new = made(&edit.pieces, Span::new(span.end(), span.end()), &mut is_spaced);
        distribute_span(&mut new, own_span, source);
        result.extend(new);
        seam = Some((span.end(), is_spaced));
    }
    rest.for_each(|token| keep(&mut result, token, &mut seam));
    Some(result)
}
