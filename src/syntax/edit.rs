//! Applies edits to the tokens of a statement, which is how an alternative reading is made.
//!
//! An [`Edit`] names a span of the typed text and the [`Piece`]s to put there. The result is a new list of tokens,
//! which the parser groups again. The new tokens share the span of those that they replace, so an error still points at
//! what was typed.

use std::cmp::Reverse;

use pest::Parser;
use pest::iterators::Pairs;

use super::tokens::Token;
use super::{Grammar, Operator, Rule, is_space};
use crate::error::Span;

/// One thing that an edit can put in.
#[derive(Clone, Debug)]
pub enum Piece {
    Space,
    Name(String),
    /// A spelling from the catalog, which may have several tokens: `ft lbf`, `(g/mol)`.
    Units(String),
    Number(String),
    /// Text to put in quotes. It is given without them.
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
    /// If set, the tokens at the span are kept, in brackets before the pieces. Otherwise the pieces replace them.
    pub brackets: bool,
    pub pieces: Vec<Piece>,
}

fn rule_of(operator: Operator) -> Rule {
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

/// Makes the tokens of parsed unit text, each with the empty span `at`. The first one gets a space if `starts_spaced`.
fn tokens_of_pairs(pairs: Pairs<Rule>, at: Span, starts_spaced: bool) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut previous_end = None;
    for pair in pairs.filter(|pair| pair.as_rule() != Rule::EOI) {
        let is_spaced = previous_end.map_or(starts_spaced, |end| end < pair.as_span().start());
        previous_end = Some(pair.as_span().end());
        tokens.push(match pair.as_rule() {
            rule @ (Rule::group | Rule::array) => {
                Token::holding(rule, tokens_of_pairs(pair.into_inner(), at, false), at, is_spaced)
            }
            Rule::run_on => Token::spelled(Rule::name, pair.as_str(), at, is_spaced),
            rule => Token::spelled(rule, pair.as_str(), at, is_spaced),
        });
    }
    tokens
}

/// Makes the tokens of `pieces`, each with the empty span `at`. `is_spaced` says whether a space comes before the first
/// token. Afterwards it says whether the pieces ended in a space.
fn tokens_of_pieces(pieces: &[Piece], at: Span, is_spaced: &mut bool) -> Vec<Token> {
    let mut tokens = Vec::new();
    for piece in pieces {
        let spaced = std::mem::take(is_spaced);
        let leaf = |rule, spelling: &str| Token::spelled(rule, spelling, at, spaced);
        let bracket = |rule, inner| Token::holding(rule, tokens_of_pieces(inner, at, &mut false), at, spaced);
        match piece {
            Piece::Space => *is_spaced = true,
            Piece::Units(units)
                if !units.chars().all(char::is_alphabetic)
                    && let Ok(pairs) = Grammar::parse(Rule::statement, units) =>
            {
                tokens.extend(tokens_of_pairs(pairs, at, spaced));
            }
            Piece::Name(name) | Piece::Units(name) => tokens.push(leaf(Rule::name, name)),
            Piece::Number(number) => tokens.push(leaf(Rule::number, number)),
            Piece::Text(text) => tokens.push(leaf(Rule::text, &format!("\"{text}\""))),
            Piece::Date(date) => tokens.push(leaf(Rule::sure_date, &format!("@{date}"))),
            Piece::Imaginary(size) => tokens.push(leaf(Rule::imaginary, &format!("@{size}i"))),
            Piece::Operator(operator) => tokens.push(leaf(rule_of(*operator), operator.symbol())),
            Piece::Caret => tokens.push(leaf(Rule::power, "^")),
            Piece::SharedExponent(exponent) => tokens.push(leaf(Rule::shared_exponent, &format!("e{exponent}"))),
            Piece::Group(inner) => tokens.push(bracket(Rule::group, inner)),
            Piece::Array(inner) => tokens.push(bracket(Rule::array, inner)),
        }
    }
    tokens
}

/// Divides `span` among the `tokens` that replace it. Going from the end, each token gets the typed text that spells it,
/// or else an empty span. The first token gets whatever is left, so the `h`, `30` and `m` of `h30m` each get their text.
pub(super) fn distribute_span(tokens: &mut [Token], span: Span, source: &str) {
    let Some((first, others)) = tokens.split_first_mut() else { return };
    let mut rest = &source[span.range()];
    for token in others.iter_mut().rev() {
        let end = span.start() + rest.len();
        if token.children().is_empty()
            && let Some(shorter) = rest.strip_suffix(token.text(source))
            && !shorter.is_empty()
        {
            rest = shorter;
        }
        token.span = Span::new(span.start() + rest.len(), end);
    }
    first.span = Span::new(span.start(), span.start() + rest.len());
}

/// Returns the `tokens` of `source` after `edits`, or `None` if two of the edits change the same token.
pub fn edited<'e>(tokens: &[Token], source: &str, edits: impl IntoIterator<Item = &'e Edit>) -> Option<Vec<Token>> {
    let mut edits: Vec<&Edit> = edits.into_iter().collect();
    // Among edits that start together, brackets come first and the widest of those leads, so each precedes what it holds.
    edits.sort_by_key(|edit| {
        let bracket_end = edit.brackets.then_some(edit.span.end());
        (edit.span.start(), Reverse(bracket_end), edit.span.end())
    });
    apply(tokens, source, &edits)
}

/// Applies sorted `edits` to the `tokens` of one bracket.
fn apply(tokens: &[Token], source: &str, edits: &[&Edit]) -> Option<Vec<Token>> {
    let result = Vec::with_capacity(tokens.len() + 2);
    let mut editor = Editor { source, tokens, edits, result, last_edit: None };
    while let Some(edit) = editor.edits.first() {
        editor.apply_next(edit)?;
    }
    editor.keep_while(|_| true);
    Some(editor.result)
}

/// The end of the latest edit. It decides whether the token after the edit has a space before it.
#[derive(Clone, Copy)]
struct EditEnd {
    offset: usize,
    leaves_space: bool,
}

/// One pass over the tokens of a bracket and the edits to them, both in the order of the text.
struct Editor<'a> {
    source: &'a str,
    /// These tokens are still to be copied or replaced.
    tokens: &'a [Token],
    /// These edits are still to be applied.
    edits: &'a [&'a Edit],
    result: Vec<Token>,
    /// This is set until a token follows the edit.
    last_edit: Option<EditEnd>,
}

impl<'a> Editor<'a> {
    /// Applies `edit`, which is the first of those that are left. It fails if the edit overlaps another.
    fn apply_next(&mut self, edit: &Edit) -> Option<()> {
        let span = edit.span;
        if self.last_edit.is_some_and(|last| last.offset > span.start()) {
            return None;
        }
        self.keep_while(|token| token.span.end() <= span.start());
        let reaches_outside = |token: &Token| {
            let starts_earlier = token.span.start() < span.start();
            let ends_later = token.span.start() < span.end() && span.end() < token.span.end();
            starts_earlier || ends_later
        };
        match self.take_token_if(reaches_outside) {
            Some(outer) => self.edit_inside(outer),
            None => self.replace_tokens(edit),
        }
    }

    /// Applies all the edits within the token `outer` to its children. It fails if they would cut the token apart.
    fn edit_inside(&mut self, outer: &Token) -> Option<()> {
        let inner_edits = self.take_edits_while(|edit| edit.span.start() < outer.span.end());
        if outer.children().is_empty() || inner_edits.iter().any(|edit| edit.span.end() > outer.span.end()) {
            return None;
        }
        let children = apply(outer.children(), self.source, inner_edits)?;
        let token = self.respaced(Token::holding(outer.rule, children, outer.span, outer.is_spaced));
        self.result.push(token);
        Some(())
    }

    /// Replaces the whole tokens that `edit` covers, or puts them in brackets.
    fn replace_tokens(&mut self, edit: &Edit) -> Option<()> {
        self.edits = &self.edits[1..];
        let span = edit.span;
        let end = Span::new(span.end(), span.end());
        // A token that an earlier edit has put at the end of the span goes into the brackets, but is never replaced.
        let is_covered =
            |token: &Token| token.span.end() <= span.end() && (edit.brackets || token.span.start() < span.end());
        let mut covered = Vec::new();
        while let Some(token) = self.take_token_if(is_covered) {
            covered.push(self.respaced(token.clone()));
        }
        let mut is_spaced = match covered.first() {
            Some(first) if first.span.start() == span.start() => first.is_spaced,
            _ => self.last_edit.is_some_and(|last| last.leaves_space) || self.has_space_before(span.start()),
        };
        if edit.brackets {
            let inner_edits = self.take_edits_while(|inner| inner.span.end() <= span.end());
            let children = apply(&covered, self.source, inner_edits)?;
            self.result.push(Token::bracketing(children, span, is_spaced));
            is_spaced = false;
        }
        let mut added = tokens_of_pieces(&edit.pieces, end, &mut is_spaced);
        distribute_span(&mut added, if edit.brackets { end } else { span }, self.source);
        self.result.extend(added);
        self.last_edit = Some(EditEnd { offset: span.end(), leaves_space: is_spaced });
        Some(())
    }

    /// Copies tokens to the result for as long as they pass `test`.
    fn keep_while(&mut self, test: impl Fn(&Token) -> bool) {
        while let Some(token) = self.take_token_if(&test) {
            let token = self.respaced(token.clone());
            self.result.push(token);
        }
    }

    /// Corrects the space before `token`, if it follows an edit. A space that the edit has replaced is gone.
    fn respaced(&mut self, mut token: Token) -> Token {
        if let Some(last) = self.last_edit.take() {
            let has_gap = last.offset < token.span.start();
            let has_untyped_space = token.is_spaced && !self.has_space_before(last.offset);
            token.is_spaced = last.leaves_space || has_gap || has_untyped_space;
        }
        token
    }

    fn has_space_before(&self, offset: usize) -> bool {
        self.source[..offset].ends_with(is_space)
    }

    fn take_token_if(&mut self, test: impl Fn(&Token) -> bool) -> Option<&'a Token> {
        let (first, rest) = self.tokens.split_first().filter(|(first, _)| test(first))?;
        self.tokens = rest;
        Some(first)
    }

    fn take_edits_while(&mut self, test: impl Fn(&Edit) -> bool) -> &'a [&'a Edit] {
        let count = self.edits.iter().take_while(|edit| test(edit)).count();
        let (taken, rest) = self.edits.split_at(count);
        self.edits = rest;
        taken
    }
}
