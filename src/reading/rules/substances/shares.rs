//! A percentage of a substance, as labels write it: `0.9% NaCl`, `70% (v/v) ethanol`, `5 wt% NaOH`.
//!
//! The grammar takes a `%` before a word for a remainder. If the word is a substance, the two become one unit here. The
//! basis of the percentage, such as mass by volume, is the one that the text states. If it states none, a solute is in
//! grams for each 100 mL, and anything else is a plain share.

use super::names::{formula_at, is_joined_formula, name_at};
use crate::catalog::is_solute;
use crate::catalog::words::PERCENT_KINDS;
use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::shapes::{factors_of, last_leaf, operations_of};
use crate::reading::survey::Ambiguities;
use crate::syntax::{Expr, Kind, Names, Operator, Piece};

/// This is `%w/v` in units that a volume cancels, so that `0.9% NaCl * 500 mL` is in grams.
const MASS_BY_VOLUME: &str = "(g/dL)";
const BY_MASS: &str = "%w/w";
const BY_VOLUME: &str = "%v/v";

/// A way to state the basis of a percentage, before or after the substance.
#[derive(Clone, Copy)]
struct Basis {
    spelling: &'static str,
    unit: &'static str,
}

const BASES: [Basis; 9] = [
    Basis { spelling: "(w/v)", unit: MASS_BY_VOLUME },
    Basis { spelling: "(w/w)", unit: BY_MASS },
    Basis { spelling: "(v/v)", unit: BY_VOLUME },
    Basis { spelling: "w/v", unit: MASS_BY_VOLUME },
    Basis { spelling: "w/w", unit: BY_MASS },
    Basis { spelling: "v/v", unit: BY_VOLUME },
    Basis { spelling: "by mass", unit: BY_MASS },
    Basis { spelling: "by weight", unit: BY_MASS },
    Basis { spelling: "by volume", unit: BY_VOLUME },
];

impl Basis {
    /// Returns the basis that `text` starts with. If the user has a variable `w` or `v`, then `w/v` is a quotient.
    fn at_start_of(node: &Node, text: &str) -> Option<Self> {
        let basis = *BASES.iter().find(|basis| text.starts_with(basis.spelling))?;
        let is_whole_word = !text[basis.spelling.len()..].starts_with(char::is_alphanumeric);
        let has_variable = basis.spelling.split(|c: char| !c.is_alphabetic()).any(|word| node.is_variable(word));
        (is_whole_word && !has_variable).then_some(basis)
    }
}

/// What a word before `%` says about the percentage. The catalog's `percent_kinds.tsv` lists the words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PercentKind {
    MassIn100Ml,
    ByVolume,
    ByMass,
    ByAmount,
}

impl PercentKind {
    /// Returns the kind that `word` names, unless the user has given the word another meaning.
    pub fn named_by(node: &Node, word: &str) -> Option<Self> {
        let kind = match PERCENT_KINDS.row(word)?.column(2) {
            "mass-in-100-mL" => Self::MassIn100Ml,
            "by-volume" => Self::ByVolume,
            "by-mass" => Self::ByMass,
            "by-amount" => Self::ByAmount,
            _ => return None,
        };
        (!node.is_variable(word) && node.names().is_built_in(word)).then_some(kind)
    }

    /// Returns the unit that `word`, which names this kind, and the `%` stand for together.
    pub fn unit(self, word: &str) -> String {
        match self {
            Self::MassIn100Ml => format!("({word}/dL)"),
            Self::ByVolume => BY_VOLUME.to_owned(),
            Self::ByMass => BY_MASS.to_owned(),
            Self::ByAmount => "%".to_owned(),
        }
    }
}

/// A `%` before a substance.
struct Percent {
    /// A note quotes the text from this offset on, which includes the number of `0.9% NaCl`.
    quote_start: usize,
    /// The text to replace starts at this offset. It includes any space, or word such as `wt`, before the sign.
    unit_start: usize,
    /// This is the unit, if the text before the substance states the basis.
    stated_unit: Option<String>,
}

/// Returns the operand before the `%` that `right` follows, if the grammar took that `%` for a remainder.
fn left_of_remainder<'a>(node: &Node<'a>, right: &Expr) -> Option<&'a Expr> {
    node.ancestors().take(2).find_map(|above| {
        let operation = operations_of(above).find(|operation| operation.right.span.start() == right.span.start())?;
        let is_percent = operation.operator == Operator::Modulo && node.text(operation.gap).trim() == "%";
        is_percent.then_some(operation.left)
    })
}

/// Returns the `%` that the word at `node` follows, perhaps with a basis in brackets between them.
fn percent_before(node: &Node) -> Option<Percent> {
    let previous = match node.parent().map_or(&[][..], factors_of) {
        [first, second, ..] if second.expr.span == node.span() => &first.expr,
        _ => return percent_taken_for_remainder(node, node.expr, None),
    };
    // In a target, the `%` is a unit already.
    if node.is_built_in(previous, &["%"]) {
        let start = previous.span.start();
        return Some(Percent { quote_start: start, unit_start: start, stated_unit: None });
    }
    let basis = Basis::at_start_of(node, node.text(previous.span))?;
    if !matches!(previous.kind, Kind::Group(_)) {
        return None;
    }
    percent_taken_for_remainder(node, previous, Some(basis))
}

/// Returns the `%` right before the expression `right`. `basis` is the one in brackets after the sign, if there is one.
fn percent_taken_for_remainder(node: &Node, right: &Expr, basis: Option<Basis>) -> Option<Percent> {
    let before_sign = last_leaf(left_of_remainder(node, right)?);
    let quote_start = before_sign.span.start();
    if !before_sign.is_unit_text() {
        let stated_unit = basis.map(|basis| basis.unit.to_owned());
        return Some(Percent { quote_start, unit_start: before_sign.span.end(), stated_unit });
    }
    let word = node.name_of(before_sign);
    // The unit for `mol%` is a plain `%`, which would lose that the share is by amount.
    let kind = PercentKind::named_by(node, word).filter(|kind| *kind != PercentKind::ByAmount)?;
    Some(Percent { quote_start, unit_start: quote_start, stated_unit: Some(kind.unit(word)) })
}

/// Returns the span of the substance that starts at `node`. A symbol that is also a unit is none, so `5% N` stays a force.
fn substance_at(node: &Node) -> Option<Span> {
    let is_no_unit = || node.is_unknown(node.expr) || is_joined_formula(node);
    name_at(node).or_else(|| formula_at(node).filter(|_| is_no_unit()))
}

/// Returns the basis that follows `substance`, as in `5% glucose w/v`, and the offset at which that basis ends.
fn basis_after(node: &Node, substance: Span) -> Option<(Basis, usize)> {
    let after = node.after(substance);
    let basis = Basis::at_start_of(node, after.trim_start())?;
    let space = after.len() - after.trim_start().len();
    Some((basis, substance.end() + space + basis.spelling.len()))
}

/// Returns the piece that spells `unit` in an edit at `node`.
fn unit_piece(node: &Node, unit: String) -> Piece {
    // The help of an error may quote a target, and only `%w/v` reads back there.
    if node.is_unit_text && unit == MASS_BY_VOLUME {
        return Piece::Name("%w/v".to_owned());
    }
    if unit.starts_with('%') { Piece::Name(unit) } else { Piece::Units(unit) }
}

/// Offers to read the substance at `node`, and a `%` before it, as one unit. It returns whether it found those two.
pub fn percentage_of_substance(node: &Node, found: &mut Ambiguities) -> bool {
    if !node.before(node.span()).contains('%') {
        return false;
    }
    let Some(percent) = percent_before(node) else { return false };
    let Some(substance) = substance_at(node) else { return false };
    let spelling = if substance == node.span() { node.name() } else { node.text(substance) };

    let mut stated_unit = percent.stated_unit;
    let mut end = substance.end();
    if stated_unit.is_none()
        && let Some((basis, basis_end)) = basis_after(node, substance)
    {
        stated_unit = Some(basis.unit.to_owned());
        end = basis_end;
    }
    let is_basis_assumed = stated_unit.is_none() && is_solute(spelling);
    let default_unit = if is_basis_assumed { MASS_BY_VOLUME } else { "%" };
    let unit = stated_unit.unwrap_or_else(|| default_unit.to_owned());

    let pieces = [Piece::Space, unit_piece(node, unit), Piece::Space, Piece::Text(spelling.to_owned())];
    let alternative = node.replace(Span::new(percent.unit_start, end), pieces);
    let alternative = alternative.meaning("mass by volume (w/v); write `%w/w` for a share by mass").keeping_label();
    let ambiguity = found.add(node, Treatment::Replace, Span::new(percent.quote_start, end)).or(alternative);
    if is_basis_assumed {
        ambiguity.guess().with_note();
    }
    true
}
