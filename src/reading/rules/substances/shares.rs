//! A percentage of a substance, as labels write it: `0.9% NaCl`, `70% (v/v) ethanol`, `5 wt% NaOH`.
//!
//! The grammar takes the `%` before a word for a remainder. If the word is a substance, the two become one unit. Its basis
//! is the one that the text states. Without one, a solute is in grams for each 100 mL, and anything else is a plain share.

use super::names::{formula_at, is_joined_formula, name_at};
use crate::catalog::is_solute;
use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::shapes::{between, factors_of, last_leaf};
use crate::reading::survey::Ambiguities;
use crate::syntax::{Expr, Kind, Names, Operator, Piece};

/// The same as `%w/v`, in units that a volume cancels, so that `0.9% NaCl * 500 mL` is in grams.
const MASS_BY_VOLUME: &str = "(g/dL)";
/// The ways to state a basis before or after the substance, each with its unit.
const BASES: [(&str, &str); 9] = [
    ("(w/v)", MASS_BY_VOLUME),
    ("(w/w)", "%w/w"),
    ("(v/v)", "%v/v"),
    ("w/v", MASS_BY_VOLUME),
    ("w/w", "%w/w"),
    ("v/v", "%v/v"),
    ("by mass", "%w/w"),
    ("by weight", "%w/w"),
    ("by volume", "%v/v"),
];

/// The unit that `word` and a `%` after it stand for, and what a note says of that.
pub fn unit_of_percent(word: &str) -> Option<(String, &'static str)> {
    Some(match word {
        "g" | "gm" | "mg" | "ug" | "µg" | "μg" | "mcg" | "ng" => (format!("({word}/dL)"), "in 100 mL"),
        "vol" => ("%v/v".to_owned(), ""),
        "wt" | "mass" => ("%w/w".to_owned(), ""),
        "mol" | "mole" | "at" | "atom" => ("%".to_owned(), ""),
        _ => return None,
    })
}

/// A `%` before a substance.
struct Percent {
    /// Where the value starts that it is the unit of.
    value_start: usize,
    /// Where the unit starts, with any space and any word such as `wt` before the sign.
    start: usize,
    /// The unit, if the text before the substance states its basis.
    stated: Option<String>,
}

/// The basis that `text` starts with: its length and its unit. A variable `w` or `v` makes it a quotient.
fn basis_starting(node: &Node, text: &str) -> Option<(usize, &'static str)> {
    let (spelling, unit) = BASES.iter().find(|(spelling, _)| text.starts_with(spelling))?;
    let is_whole_word = !text[spelling.len()..].starts_with(char::is_alphanumeric);
    let has_own_name = spelling.split(|c: char| !c.is_alphabetic()).any(|word| node.is_variable(word));
    (is_whole_word && !has_own_name).then_some((spelling.len(), unit))
}

/// The operand that is left of the `%` which the grammar took for a remainder, if `right` is the one right of it.
fn before_remainder<'a>(node: &Node<'a>, right: &Expr) -> Option<&'a Expr> {
    node.path.iter().rev().take(2).find_map(|above| {
        let Kind::Chain(first, links) = &above.kind else { return None };
        let index = links.iter().position(|link| link.operand.span.start() == right.span.start())?;
        let left = if index == 0 { &**first } else { &links[index - 1].operand };
        let is_percent = links[index].operator == Operator::Modulo && node.text(between(left, right)).trim() == "%";
        is_percent.then_some(left)
    })
}

/// The `%` that the word at `node` follows, perhaps with a basis in brackets between them.
fn percent_before(node: &Node) -> Option<Percent> {
    let factors = node.parent().map_or(&[][..], factors_of);
    let mut first = node.expr;
    let mut stated = None;
    if let [before, own, ..] = factors
        && own.expr.span == node.span()
    {
        // In a target, the `%` is a unit already.
        if node.is_built_in(&before.expr, &["%"]) {
            let start = before.expr.span.start();
            return Some(Percent { value_start: start, start, stated });
        }
        let is_group = matches!(before.expr.kind, Kind::Group(_));
        let (_, unit) = basis_starting(node, node.text(before.expr.span)).filter(|_| is_group)?;
        first = &before.expr;
        stated = Some(unit.to_owned());
    }
    let last = last_leaf(before_remainder(node, first)?);
    let value_start = last.span.start();
    if !last.is_unit_text() {
        return Some(Percent { value_start, start: last.span.end(), stated });
    }
    let word = node.name_of(last);
    let is_own_name = node.is_variable(word) || !node.names().is_built_in(word);
    // A plain `%` would lose that `mol%` is by amount.
    let (unit, _) = unit_of_percent(word).filter(|(unit, _)| unit != "%" && !is_own_name)?;
    Some(Percent { value_start, start: value_start, stated: Some(unit) })
}

/// Offers the reading of a percentage of the substance at `node`, and says whether there is one.
pub fn percentage_of_substance(node: &Node, found: &mut Ambiguities) -> bool {
    if !node.before(node.span()).contains('%') {
        return false;
    }
    let Some(percent) = percent_before(node) else { return false };
    // `5% N` stays a force.
    let is_no_unit = |_: &Span| node.is_unknown(node.expr) || is_joined_formula(node);
    let Some(name) = name_at(node).or_else(|| formula_at(node).filter(is_no_unit)) else { return false };
    let written = if name == node.span() { node.name() } else { node.text(name) };

    let after = node.after(name);
    let trailing = basis_starting(node, after.trim_start()).filter(|_| percent.stated.is_none());
    let gap = after.len() - after.trim_start().len();
    let end = trailing.map_or(name.end(), |(length, _)| name.end() + gap + length);
    let stated = percent.stated.or(trailing.map(|(_, unit)| unit.to_owned()));
    let is_by_custom = stated.is_none() && is_solute(written);
    let mut unit = stated.unwrap_or_else(|| if is_by_custom { MASS_BY_VOLUME } else { "%" }.to_owned());
    // A help may quote a target, and only this spelling of it reads back.
    if node.is_unit_text && unit == MASS_BY_VOLUME {
        unit = "%w/v".to_owned();
    }

    let span = Span::new(percent.start, end);
    let unit = if unit.starts_with('%') { Piece::Name(unit) } else { Piece::Units(unit) };
    let alternative = node.replace(span, [Piece::Space, unit, Piece::Space, Piece::Text(written.to_owned())]);
    let alternative = alternative.meaning("mass by volume (w/v); write `%w/w` for a share by mass").keeping_label();
    let ambiguity =
        found.add(node, Treatment::Replace, Span::new(percent.value_start, end)).guess_if(is_by_custom).or(alternative);
    if is_by_custom {
        ambiguity.with_note();
    }
    true
}
