//! Takes the text of `--convert`, `--add`, `--where` and `--unit` apart.

use crate::error::Span;
use crate::syntax::{Lexeme, Lexer, is_argument_name};
use crate::table::TableSettings;

/// Splits `spec` at the first of `marks` outside backquotes. The left part loses its backquotes.
pub fn split_spec<'a>(spec: &'a str, marks: &[&str]) -> Option<(&'a str, &'a str)> {
    let from = spec
        .trim_start()
        .strip_prefix('`')
        .and_then(|rest| Some(spec.len() - rest.len() + rest.find('`')?))
        .unwrap_or(0);
    let (at, mark) = marks.iter().find_map(|mark| Some((from + spec[from..].find(mark)?, mark)))?;
    Some((spec[..at].trim().trim_matches('`'), spec[at + mark.len()..].trim()))
        .filter(|(left, right)| !left.is_empty() && !right.is_empty())
}

pub const ARROWS: [&str; 3] = ["->", "→", " to "];

/// `site == "A"` as the column, whether it is to be equal, the text, and whether that is in quotes.
pub fn split_text_condition(spec: &str) -> Option<(&str, bool, &str, bool)> {
    let (is_equal, (name, text)) = [("!=", false), ("==", true), ("=", true)]
        .into_iter()
        .find_map(|(mark, is_equal)| Some((is_equal, split_spec(spec, &[mark])?)))?;
    let inside = ['"', '\'']
        .into_iter()
        .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote)));
    (inside.is_some() || !text.contains(['"', '=', '<', '>']))
        .then(|| (name, is_equal, inside.unwrap_or(text), inside.is_some()))
}

/// Where `formula` has a name, other than that of an argument.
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

/// Each name in `formula`, and the column that it may stand for.
pub fn names_in(formula: &str) -> Vec<(String, String)> {
    let names = name_spans(formula).map(|span| &formula[span.range()]);
    names.map(|name| (name.to_owned(), name.trim_matches('`').to_owned())).collect()
}

/// The texts that `formula` compares `name` with, as in `name == "01"`.
pub fn texts_compared_with(name: &str, formula: &str) -> Vec<String> {
    let compared = |span: Span| {
        let after = formula[span.end()..].trim_start();
        let other = after.strip_prefix("==").or(after.strip_prefix("!="))?;
        Some(other.trim_start().strip_prefix('"')?.split_once('"')?.0.to_owned())
    };
    name_spans(formula).filter(|span| formula[span.range()] == *name).filter_map(compared).collect()
}

/// Whether `name` can only be that of a column. Any other may be a unit, a constant or a function.
pub fn must_be_column(name: &str) -> bool {
    name.starts_with(['`', '$'])
}

/// Whether `name` stands in a target of `formula`: after an arrow, and before the `via`, comma or bracket that ends it.
pub fn is_in_target(name: Span, formula: &str) -> bool {
    let before = &formula[..name.start()];
    let Some(arrow) = ["->", "→"].iter().filter_map(|arrow| before.rfind(arrow)).max() else { return false };
    let between = &before[arrow..];
    let mut depth = 0;
    Lexer::new(between).all(|(lexeme, span)| {
        depth += lexeme.nesting();
        depth >= 0 && !matches!(&between[span.range()], "via" | "," | ";" | "\n")
    })
}

/// The names in `formula` that may be those of columns. Those in a target are units.
pub fn names_outside_targets(formula: &str) -> Vec<String> {
    let names = name_spans(formula).filter(|name| !is_in_target(*name, formula));
    names.map(|name| formula[name.range()].trim_matches('`').to_owned()).collect()
}

/// The same for a condition. In `site == north`, the second word may as well be what a cell says.
pub fn names_in_condition(spec: &str) -> Vec<String> {
    match split_text_condition(spec) {
        Some((left, ..)) if spec.trim_start().starts_with('`') || left.contains(' ') => vec![left.to_owned()],
        Some((left, ..)) => names_outside_targets(left),
        None => names_outside_targets(spec),
    }
}

/// The names in the settings that may be those of columns.
pub fn mentioned_names(settings: &TableSettings) -> Vec<String> {
    let converted =
        settings.conversions.iter().filter_map(|spec| split_spec(spec, &ARROWS)).map(|(name, _)| name.to_owned());
    let formulas = settings.additions.iter().filter_map(|spec| split_spec(spec, &["="]));
    converted.chain(formulas.flat_map(|(_, formula)| names_outside_targets(formula))).collect()
}
