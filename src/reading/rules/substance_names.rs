//! Finds the name of a substance, which may have several words.

use crate::catalog::{Chemical, is_formula};
use crate::error::Span;
use crate::quantity::Value;
use crate::reading::site::Site;
use crate::syntax::{Names, is_name_part};
use crate::unit::Term;

const MOST_WORDS: usize = 5;
/// Words that may follow a name without being more of it.
const CONNECTIVES: [&str; 13] =
    ["to", "into", "via", "per", "mod", "and", "or", "approx", "x", "times", "over", "plus", "minus"];

fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_name_part(c)).unwrap_or(text.len())]
}

/// Whether the word after a name makes it the name of something else, as in `sodium benzoate` and `lysine HCl`.
fn goes_on(site: &Site, name: Span) -> bool {
    let (next, names) = (first_word(site.after(name).trim_start_matches([' ', '\t'])), site.names());
    let is_known = (names.is_unit(next) || names.is_constant(next)) && !is_formula(next);
    !(next.is_empty() || is_known || site.is_variable(next) || CONNECTIVES.contains(&next))
}

/// The whole name that starts at `site`, if it has a formula, and its words mean nothing else.
pub fn name_at(site: &Site) -> Option<Span> {
    let (first, own) = (site.of(site.expr), site.expr.span);
    let after = site.after(own);
    let is_handed = matches!(first, "L" | "D" | "DL") && after.starts_with('-');
    if !is_handed && !site.is_unknown(site.expr) || site.text(own) != first {
        return None;
    }
    let text = &after[..after.find(|c| !is_name_part(c) && c != ' ' && c != '-').unwrap_or(after.len())];
    let ends = text.match_indices([' ', '-']).map(|(at, _)| at).chain([text.len()]);
    let ends = ends.filter(|end| !text[..*end].ends_with([' ', '-'])).take(MOST_WORDS);
    let named = |end| {
        let span = Span::new(own.start(), own.end() + end);
        Some((span, Chemical::named(site.text(span))?))
    };
    let (span, chemical) = ends.filter_map(named).last()?;
    let is_own = |word: &str| site.is_variable(word) || !site.names().is_built_in(word);
    (!chemical.formula.is_empty() && !site.text(span).split([' ', '-']).any(is_own) && !goes_on(site, span))
        .then_some(span)
}

/// Whether a variable in the input has the word at `site` as a unit, as one from a saved session may.
pub fn is_counted_in_variable(site: &Site) -> bool {
    let is_word = |term: &Term| term.unit.is_undeclared && *term.unit.symbol == *site.of(site.expr);
    site.setting.any_name(|name| {
        matches!(site.names().variable(name), Some(Value::Quantity(value)) if value.unit.terms().iter().any(is_word))
    })
}
