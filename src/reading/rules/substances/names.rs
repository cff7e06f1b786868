//! Finds a substance in the input: a formula, or a name, which may have several words.

use crate::catalog::{Chemical, element_name, is_formula, spells_species};
use crate::error::Span;
use crate::quantity::Value;
use crate::reading::node::Node;
use crate::reading::shapes::between;
use crate::syntax::is_name_part;
use crate::syntax::{Expr, Names};
use crate::unit::Term;

const MOST_WORDS: usize = 5;
/// Words that may follow a name without being more of it.
const CONNECTIVES: [&str; 13] =
    ["to", "into", "via", "per", "mod", "and", "or", "approx", "x", "times", "over", "plus", "minus"];

fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_name_part(c)).unwrap_or(text.len())]
}

/// Whether the word after a name makes it the name of something else, as in `sodium benzoate` and `lysine HCl`.
fn goes_on(node: &Node, name: Span) -> bool {
    let (next, names) = (first_word(node.after(name).trim_start_matches([' ', '\t'])), node.names());
    let after = node.after(name).trim_start();
    if ["w/v", "w/w", "v/v", "by "].iter().any(|basis| after.starts_with(basis)) && node.before(name).contains('%') {
        return false;
    }
    let is_known = (names.is_unit(next) || names.is_constant(next)) && !is_formula(next);
    !(next.is_empty() || is_known || node.is_variable(next) || CONNECTIVES.contains(&next))
}

pub fn is_array(node: &Node, word: &str) -> bool {
    matches!(node.names().variable(word), Some(Value::Quantity(value)) if value.numbers.length().is_some())
}

/// Whether `word` is a name of the user's, and so no substance. In a target, an array or a table's column can be no
/// factor of the unit, so `glucose -> mg/dL glucose` may still name the substance.
fn is_own_name(node: &Node, word: &str) -> bool {
    let names = node.names();
    let is_column = || names.locals.iter().any(|(name, _)| *name == word);
    let gives_way = || node.is_unit_text && (is_column() || is_array(node, word));
    node.is_variable(word) && !gives_way() || !names.is_built_in(word)
}

/// The whole name that starts at `node`, if it has a formula, and its words mean nothing else.
pub fn name_at(node: &Node) -> Option<Span> {
    let (first, own) = (node.name(), node.span());
    let after = node.after(own);
    let is_handed = matches!(first, "L" | "D" | "DL") && after.starts_with('-');
    let may_start_name = is_handed || node.is_unknown(node.expr) || node.is_variable(first);
    if !may_start_name || node.text(own) != first {
        return None;
    }
    let text = &after[..after.find(|c| !is_name_part(c) && c != ' ' && c != '-').unwrap_or(after.len())];
    let ends = text.match_indices([' ', '-']).map(|(at, _)| at).chain([text.len()]);
    let ends = ends.filter(|end| !text[..*end].ends_with([' ', '-'])).take(MOST_WORDS);
    let named = |end| {
        let span = Span::new(own.start(), own.end() + end);
        Some((span, Chemical::named(node.text(span))?))
    };
    let (span, chemical) = ends.filter_map(named).last()?;
    let is_own = |word: &str| is_own_name(node, word);
    (!chemical.formula.is_empty() && !node.text(span).split([' ', '-']).any(is_own) && !goes_on(node, span))
        .then_some(span)
}

/// Whether the word at `node` is a formula that the parser has joined from several tokens: `Ca(OH)2`, `Cl-`.
pub fn is_joined_formula(node: &Node) -> bool {
    let word = node.name();
    word.starts_with(|c: char| c.is_ascii_uppercase() || matches!(c, '(' | '['))
        && !word.chars().all(is_name_part)
        && spells_species(word)
}

/// The formula that starts at `node`, with the `-N` of `NO3-N`.
pub fn formula_at(node: &Node) -> Option<Span> {
    if is_joined_formula(node) {
        return Some(node.span());
    }
    let word = node.name();
    // The `TiB` that a rival has made of `T` is no boride.
    let is_typed = node.text(node.span()) == word || !node.names().is_unit(word);
    if !is_formula(word) || !is_typed || is_own_name(node, word) || Chemical::named(word).is_some() {
        return None;
    }
    let after = node.after(node.span()).strip_prefix('-').unwrap_or_default();
    let element = &after[..after.bytes().take_while(u8::is_ascii_alphanumeric).count()];
    let is_part = element_name(element).is_some() && word.contains(element);
    let length = if is_part { 1 + element.len() } else { 0 };
    Some(Span::new(node.span().start(), node.span().end() + length))
}

/// Whether the word at `node` is the `N` of `NH4-N`, which belongs to the formula `before` it.
pub fn is_part_after_hyphen(node: &Node, before: &Expr) -> bool {
    let whole = node.name_of(before);
    node.text(between(before, node.expr)) == "-"
        && node.is_unknown(before)
        && is_formula(whole)
        && whole.contains(node.name())
}

/// Whether a variable in the input has the word at `node` as a unit, as one from a saved session may.
pub fn is_counted_in_variable(node: &Node) -> bool {
    let is_word = |term: &Term| term.unit.is_undeclared && *term.unit.symbol == *node.name();
    node.context.any_name(|name| {
        matches!(node.names().variable(name), Some(Value::Quantity(value)) if value.unit.terms().iter().any(is_word))
    })
}
