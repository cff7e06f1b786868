//! Finds a substance in the input: a formula such as `NO3-N`, or a name such as `sodium chloride`.
//!
//! The parser has cut these into words, so the functions here start at one word's node and look at the text after it. They
//! return the span of the whole substance. A word that the user has defined is never a substance.

use super::contexts::Role;
use crate::catalog::{Chemical, element_name, is_formula, spells_species};
use crate::error::Span;
use crate::quantity::Value;
use crate::reading::node::Node;
use crate::reading::shapes::between;
use crate::syntax::{Expr, Names, is_name_part};
use crate::unit::Term;

/// No name of a substance has more words than this.
const MOST_WORDS: usize = 5;
const WORD_SEPARATORS: [char; 2] = [' ', '-'];

/// Returns the longest start of `text` whose characters all pass `test`.
fn start_where(text: &str, test: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !test(c)).unwrap_or(text.len())]
}

/// Tells whether the word after `name` makes it the name of something else, as in `sodium benzoate` and `lysine HCl`.
fn is_start_of_longer_name(node: &Node, name: Span) -> bool {
    let after = node.after(name);
    // In `5% glucose w/v`, the words after the name say what kind of percentage it is.
    let is_before_basis = ["w/v", "w/w", "v/v", "by "].iter().any(|basis| after.trim_start().starts_with(basis));
    if is_before_basis && node.before(name).contains('%') {
        return false;
    }
    let next = start_where(after.trim_start_matches([' ', '\t']), is_name_part);
    if next.is_empty() || node.is_variable(next) || Role::Connective.has(next) {
        return false;
    }
    let is_known = node.names().is_unit(next) || node.names().is_constant(next);
    !is_known || is_formula(next)
}

/// Tells whether `word` is a variable that holds an array.
pub fn is_array(node: &Node, word: &str) -> bool {
    matches!(node.names().variable(word), Some(Value::Quantity(value)) if value.numbers.length().is_some())
}

/// Tells whether the user has given `word` a meaning that applies here, so that it is no substance.
fn is_taken_by_user(node: &Node, word: &str) -> bool {
    let names = node.names();
    if !names.is_built_in(word) {
        return true;
    }
    if !node.is_variable(word) {
        return false;
    }
    // An array or a table's column cannot be a factor of a target, so `glucose -> mg/dL glucose` names the substance.
    let is_column = names.locals.iter().any(|(name, _)| *name == word);
    let gives_way = node.is_unit_text && (is_column || is_array(node, word));
    !gives_way
}

/// Returns the span of the name that starts at `node`, if the catalog has a formula for it and it can mean nothing else.
pub fn name_at(node: &Node) -> Option<Span> {
    let first_word = node.name();
    // The `L` of `L-alanine` is also the litre.
    let is_stereo_prefix = matches!(first_word, "L" | "D" | "DL") && node.after(node.span()).starts_with('-');
    let may_start_name = is_stereo_prefix || node.is_unknown(node.expr) || node.is_variable(first_word);
    if !may_start_name || !is_as_typed(node) {
        return None;
    }
    let (span, chemical) = longest_listed_name(node)?;
    if chemical.formula.is_empty() || is_start_of_longer_name(node, span) {
        return None;
    }
    let mut words = node.text(span).split(WORD_SEPARATORS);
    (!words.any(|word| is_taken_by_user(node, word))).then_some(span)
}

/// Tells whether the name at `node` was typed so, and was not put there by another rule.
fn is_as_typed(node: &Node) -> bool {
    node.text(node.span()) == node.name()
}

/// Returns the longest run of words from `node` on that the catalog lists, and the substance that it names.
fn longest_listed_name(node: &Node) -> Option<(Span, Chemical)> {
    let first_word = node.span();
    let later_words = start_where(node.after(first_word), |c| is_name_part(c) || WORD_SEPARATORS.contains(&c));
    let cuts = later_words.match_indices(WORD_SEPARATORS).map(|(at, _)| at).chain([later_words.len()]);
    let word_ends = cuts.filter(|end| !later_words[..*end].ends_with(WORD_SEPARATORS));
    let mut longest = None;
    for end in word_ends.take(MOST_WORDS) {
        let span = Span::new(first_word.start(), first_word.end() + end);
        if let Some(chemical) = Chemical::named(node.text(span)) {
            longest = Some((span, chemical));
        }
    }
    longest
}

/// Tells whether the word at `node` is a formula that the parser has joined from several tokens: `Ca(OH)2`, `Cl-`.
pub fn is_joined_formula(node: &Node) -> bool {
    let word = node.name();
    let starts_like_formula = word.starts_with(|c: char| c.is_ascii_uppercase() || matches!(c, '(' | '['));
    starts_like_formula && !word.chars().all(is_name_part) && spells_species(word)
}

/// Returns the span of the formula that starts at `node`. It includes the `-N` of `NO3-N`.
pub fn formula_at(node: &Node) -> Option<Span> {
    if is_joined_formula(node) {
        return Some(node.span());
    }
    let word = node.name();
    // Another rule may have made `TiB` of a typed `T`. That is the tebibyte, and no boride.
    let is_unit_from_rule = !is_as_typed(node) && node.names().is_unit(word);
    if !is_formula(word) || is_unit_from_rule || is_taken_by_user(node, word) || Chemical::named(word).is_some() {
        return None;
    }
    let after_hyphen = node.after(node.span()).strip_prefix('-').unwrap_or_default();
    let element = start_where(after_hyphen, |c| c.is_ascii_alphanumeric());
    let is_element_of_formula = element_name(element).is_some() && word.contains(element);
    if !is_element_of_formula {
        return Some(node.span());
    }
    Some(Span::new(node.span().start(), node.span().end() + "-".len() + element.len()))
}

/// Tells whether the word at `node` is the `N` of `NH4-N`, which belongs to the formula `before` it.
pub fn is_part_after_hyphen(node: &Node, before: &Expr) -> bool {
    if node.text(between(before, node.expr)) != "-" || !node.is_unknown(before) {
        return false;
    }
    let formula = node.name_of(before);
    is_formula(formula) && formula.contains(node.name())
}

/// Tells whether a variable in the input has the word at `node` as a unit, as one from a saved session may.
pub fn is_unit_of_variable(node: &Node) -> bool {
    let is_word = |term: &Term| term.unit.is_undeclared && *term.unit.symbol == *node.name();
    node.context.any_name(|name| match node.names().variable(name) {
        Some(Value::Quantity(value)) => value.unit.terms().iter().any(is_word),
        _ => false,
    })
}
