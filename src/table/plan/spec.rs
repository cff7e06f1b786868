//! Takes the text of `--convert`, `--add`, `--where` and `--unit` apart.
//!
//! This happens before the table is read, because the names in the options help to find the header. So these functions
//! use only the lexer, and return every name that may be a column.

use crate::error::Span;
use crate::syntax::{ARROWS, Lexeme, Lexer, is_argument_name};
use crate::table::TableSettings;

/// Splits `spec` at the first of `marks` outside backquotes. The left part loses its backquotes.
pub fn split_spec<'a>(spec: &'a str, marks: &[&str]) -> Option<(&'a str, &'a str)> {
    let quoted = spec.trim_start().strip_prefix('`');
    let closing_quote = quoted.and_then(|rest| Some(spec.len() - rest.len() + rest.find('`')?));
    let from = closing_quote.unwrap_or(0);
    let (at, mark) = marks.iter().find_map(|mark| Some((from + spec[from..].find(mark)?, mark)))?;
    let left = spec[..at].trim().trim_matches('`');
    let right = spec[at + mark.len()..].trim();
    (!left.is_empty() && !right.is_empty()).then_some((left, right))
}

/// A condition that may compare a column with some text, as `site == "A"` and `site != north` do.
pub struct TextCondition<'a> {
    pub column: &'a str,
    /// This is false for `!=`.
    pub is_equal: bool,
    /// The text without its quotes.
    pub text: &'a str,
    pub is_quoted: bool,
}

/// Takes `spec` apart, if it has the form of a [`TextCondition`].
pub fn split_text_condition(spec: &str) -> Option<TextCondition<'_>> {
    let mut operators = ["!=", "==", "="].into_iter();
    let (operator, (column, right)) =
        operators.find_map(|operator| Some((operator, split_spec(spec, &[operator])?)))?;
    let inside = |quote: char| right.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote));
    let quoted = inside('"').or_else(|| inside('\''));
    if quoted.is_none() && right.contains(['"', '=', '<', '>']) {
        return None;
    }
    Some(TextCondition {
        column,
        is_equal: operator != "!=",
        text: quoted.unwrap_or(right),
        is_quoted: quoted.is_some(),
    })
}

/// Returns the span of each name in `formula`, including `$2`, but not the name of a named argument.
pub fn name_spans(formula: &str) -> impl Iterator<Item = Span> {
    Lexer::new(formula).filter_map(|(lexeme, span)| {
        let digits = formula[span.end()..].bytes().take_while(u8::is_ascii_digit).count();
        match lexeme {
            Lexeme::Name if !is_argument_name(formula, span) => Some(span),
            Lexeme::Symbol('$') if digits > 0 => Some(Span::new(span.start(), span.end() + digits)),
            _ => None,
        }
    })
}

/// Returns each name in `formula` as it is written, with the name of the column that it may stand for.
pub fn names_in(formula: &str) -> Vec<(String, String)> {
    let names = name_spans(formula).map(|span| &formula[span.range()]);
    names.map(|name| (name.to_owned(), name.trim_matches('`').to_owned())).collect()
}

/// Returns the texts that `formula` compares `name` with, as in `name == "01"`.
pub fn texts_compared_with(name: &str, formula: &str) -> Vec<String> {
    let compared = |span: Span| {
        let after = formula[span.end()..].trim_start();
        let other = after.strip_prefix("==").or(after.strip_prefix("!="))?;
        Some(other.trim_start().strip_prefix('"')?.split_once('"')?.0.to_owned())
    };
    name_spans(formula).filter(|span| formula[span.range()] == *name).filter_map(compared).collect()
}

/// Tells whether `name` can only be a column. A name without backquotes or `$` may also be a unit, a constant or a function.
pub fn must_be_column(name: &str) -> bool {
    name.starts_with(['`', '$'])
}

/// Tells whether `name` stands in a target of `formula`: after an arrow, and before the `via`, comma or bracket that ends it.
pub fn is_in_target(name: Span, formula: &str) -> bool {
    let before = &formula[..name.start()];
    // Only the signs count as arrows here, and not the word `to`.
    let signs = ARROWS.iter().filter(|arrow| !arrow.contains(char::is_alphabetic));
    let Some(arrow) = signs.filter_map(|arrow| before.rfind(arrow)).max() else { return false };
    let between = &before[arrow..];
    let mut depth = 0;
    Lexer::new(between).all(|(lexeme, span)| {
        depth += lexeme.nesting();
        depth >= 0 && !matches!(&between[span.range()], "via" | "," | ";" | "\n")
    })
}

/// Returns the names in `formula` that may be columns. The names in a target are units, and are left out.
pub fn names_outside_targets(formula: &str) -> Vec<String> {
    let names = name_spans(formula).filter(|name| !is_in_target(*name, formula));
    names.map(|name| formula[name.range()].trim_matches('`').to_owned()).collect()
}

/// Returns the names in a condition that may be columns. In `site == north`, the word `north` may be the text of a
/// cell, and is left out.
pub fn names_in_condition(spec: &str) -> Vec<String> {
    let Some(TextCondition { column, .. }) = split_text_condition(spec) else { return names_outside_targets(spec) };
    let is_one_name = spec.trim_start().starts_with('`') || column.contains(' ');
    if is_one_name { vec![column.to_owned()] } else { names_outside_targets(column) }
}

/// Returns the names in `--convert` and `--add` that may be columns.
pub fn mentioned_names(settings: &TableSettings) -> Vec<String> {
    let converted =
        settings.conversions.iter().filter_map(|spec| split_spec(spec, &ARROWS)).map(|(name, _)| name.to_owned());
    let formulas = settings.additions.iter().filter_map(|spec| split_spec(spec, &["="]));
    converted.chain(formulas.flat_map(|(_, formula)| names_outside_targets(formula))).collect()
}
