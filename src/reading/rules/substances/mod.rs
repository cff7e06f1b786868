//! Rules on what a quantity is of: `mg N/L`, `mg/L as CaCO3`, `0.9% NaCl`, `cells/uL`, `mg%`.
//!
//! The evaluator knows a substance only in quotes after its unit, as in `mg "N"/L`. People leave the quotes out, and often
//! put the substance at the end, so the main rule here rewrites their text into that form. Its steps have a file each:
//! `names` finds a formula or a name, `mention` finds the unit that it belongs to, and `symbols` judges a symbol such as
//! `N`, which is also a unit. `shares` reads percentages, and `notes` warns of likely mistakes.

mod contexts;
mod mention;
mod names;
mod notes;
mod shares;
mod symbols;

use crate::catalog::{Chemical, is_formula, readings, spells_species};
use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{is_amount, last_leaf, span_of};
use crate::reading::survey::Ambiguities;
use crate::syntax::{Expr, Factor, Join, Kind, Names, Piece};
use contexts::Role;
use mention::{Mention, is_mass_or_amount};
use names::{formula_at, is_array, is_joined_formula, name_at};
use shares::{PercentKind, percentage_of_substance};

pub const SUBSTANCE: Rule = Rule {
    name: "substance",
    reason: "A formula or a name after a mass or an amount, or after `as`, says what is measured.",
    example: "14.007 mg N/L -> mmol/L",
    finder: Finder::Tree(&[NodeKind::Name, NodeKind::List], substance),
};

fn substance(node: &Node, found: &mut Ambiguities) {
    if matches!(node.expr.kind, Kind::Call { .. } | Kind::Array(_)) {
        return notes::property_of_another(node, found);
    }
    if percentage_of_substance(node, found) {
        return;
    }
    if let Some(mention) = Mention::at(node) {
        return substance_after_unit(&mention, found);
    }
    misplaced_formula(node, found);
    formula_touching_unit(node, found);
    notes::hidden_by_variable(node, found);
    notes::abbreviation_as_power(node, found);
    substance_after_via(node, found);
}

/// Offers to put the substance of `mention` in quotes after the unit that measures it.
fn substance_after_unit(mention: &Mention, found: &mut Ambiguities) {
    let node = mention.node;
    // In `mg/L calcium as CaCO3`, the word `calcium` is only a remark, so it is dropped.
    if mention.is_reported_as_another() {
        let without_remark = node.remove(mention.span_after_unit()).keeping_label();
        found.add(node, Treatment::Replace, mention.span).or(without_remark);
        return;
    }
    let has_no_substance_yet = |unit: &&Expr| !matches!(unit.kind, Kind::Substance(_));
    let Some(unit) = mention.measuring_unit().filter(has_no_substance_yet) else {
        return misplaced_formula(node, found);
    };
    let is_also_unit = !mention.is_name && !is_joined_formula(node) && node.names().is_unit(mention.word());
    let treatment = if is_also_unit { symbols::treatment(mention, unit) } else { Some(treatment_of_word(mention)) };
    let Some(treatment) = treatment else { return };

    let ambiguity = found.add(node, treatment, unit.span.to(mention.span)).or(mention.quoted_after(unit));
    ambiguity.guess_if(is_also_unit && treatment == Treatment::Replace);
    if mention.ends_like_sum() {
        ambiguity.with_note();
    } else if mention.is_name {
        ambiguity.grouped_by(mention.word());
    } else if is_also_unit && !mention.follows_as {
        ambiguity.key = (treatment == Treatment::Replace).then(|| mention.word().to_owned());
        ambiguity.with_note();
    }
}

/// Returns the treatment of a formula or a name that is no unit. It is a substance unless the input uses it otherwise.
fn treatment_of_word(mention: &Mention) -> Treatment {
    let node = mention.node;
    // A variable with one value could be a factor of the unit, but an array cannot.
    if is_array(node, node.name()) {
        return Treatment::Replace;
    }
    if node.is_variable(node.name()) || (mention.is_name && mention.is_used_as_unit()) {
        return Treatment::Fallback;
    }
    Treatment::Replace
}

/// Refuses `5 m Ca(OH)2`, which would otherwise have an unknown word as a unit.
fn misplaced_formula(node: &Node, found: &mut Ambiguities) {
    if is_joined_formula(node) {
        let remark = format!("`{}` is a substance, so it must follow a mass, an amount or a volume", node.name());
        found.add(node, Treatment::Refuse, node.span()).saying(remark);
    }
}

/// Reads `-> mmol/L via glucose` as `-> mmol/L as glucose`.
fn substance_after_via(node: &Node, found: &mut Ambiguities) {
    let has_one_bridge = |above: &Expr| matches!(&above.kind, Kind::Target(target) if target.via.len() == 1);
    if !node.ancestors().take(2).any(has_one_bridge) {
        return;
    }
    let before = node.before(node.span());
    let up_to_via = before.trim_end();
    if !up_to_via.ends_with(" via") {
        return;
    }
    let unknown_formula = || formula_at(node).filter(|_| node.is_unknown(node.expr));
    let Some(substance) = name_at(node).or_else(unknown_formula) else { return };
    let via_end = substance.start() - (before.len() - up_to_via.len());
    let via = Span::new(via_end - "via".len(), via_end);
    found.add(node, Treatment::Replace, via.to(substance)).or(node.rename(via, "as").keeping_label());
}

/// Cuts an unknown word into a unit and a formula, as in `gC/m2`, `kgN/ha` and `tCO2`.
fn formula_touching_unit(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    let Some(cut) = (1..word.len()).find(|&at| word.as_bytes()[at].is_ascii_uppercase()) else { return };
    if !node.is_unknown(node.expr) {
        return;
    }
    let (unit, formula) = word.split_at(cut);
    // `J/kgK` and `J/gC` are heat capacities.
    let is_second_unit =
        Role::CommonFactor.has(formula) || formula == "Pa" || (formula == "C" && node.is_after_slash());
    if is_second_unit || !is_formula(formula) {
        return;
    }
    let is_gram_tonne_or_mole = unit.ends_with(['g', 't', 'l'])
        && node.unit_named(unit).is_some_and(|unit| is_mass_or_amount(unit.dimension()));
    if is_gram_tonne_or_mole {
        let pieces = [Piece::Name(unit.to_owned()), Piece::Space, Piece::Text(formula.to_owned())];
        found.add(node, Treatment::Replace, node.span()).or(node.replace(node.span(), pieces).keeping_label());
    }
}

pub const PERCENT_OF_KIND: Rule = Rule {
    name: "percent-of-kind",
    reason: "`mg%` is milligrams in 100 mL. `wt%`, `vol%` and `mol%` are plain percentages.",
    example: "15 mg% -> g/L",
    finder: Finder::Tree(&[NodeKind::Phrase], percent_of_kind),
};

fn percent_of_kind(node: &Node, found: &mut Ambiguities) {
    for pair in node.factors().windows(2) {
        relative_humidity(node, pair, found);
    }
    for pair in node.factors().windows(2) {
        word_before_percent(node, pair, found);
    }
}

/// Reads the `pair` of factors `%RH` as a plain percentage.
fn relative_humidity(node: &Node, pair: &[Factor], found: &mut Ambiguities) {
    if node.name_of(&pair[0].expr) == "%" && node.is_built_in(&pair[1].expr, &["RH"]) {
        let span = span_of(pair);
        found.add(node, Treatment::Replace, span).or(node.rename(span, "%").keeping_label());
    }
}

/// Reads a `pair` of factors such as `mg%` or `wt%` as one unit.
fn word_before_percent(node: &Node, pair: &[Factor], found: &mut Ambiguities) {
    if node.name_of(&pair[1].expr) != "%" || pair[1].join != Join::Space {
        return;
    }
    let word = node.name_of(&pair[0].expr);
    let Some(kind) = PercentKind::named_by(node, word) else { return };
    let span = span_of(pair);
    let alternative = node.rename(span, kind.unit(word)).keeping_label();
    let ambiguity = found.add(node, Treatment::Replace, span);
    if kind == PercentKind::MassIn100Ml {
        ambiguity.with_note().or(alternative.meaning("in 100 mL"));
    } else {
        ambiguity.or(alternative);
    }
}

pub const COUNTED_THING: Rule = Rule {
    name: "counted-thing",
    reason: "Cells, copies and beats are counted, and a target often leaves the word out.",
    example: "500 cells/uL -> 10^9/L",
    finder: Finder::Tree(&[NodeKind::Name], counted_thing),
};

fn counted_thing(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    if !node.context.has_failed || !readings::is_counted_thing(word) || !node.context.converts() {
        return;
    }
    // Nobody converts `5 cells` alone, while a density such as `5 cells/uL` is often converted.
    if is_only_unit_of_number(node) && !is_multiplied_by_data_size(node) {
        return;
    }
    if node.is_variable(word) || !node.names().is_built_in(word) {
        return;
    }
    let count = node.rename(node.span(), "count").meaning("a plain count");
    found.add(node, Treatment::Fallback, node.span()).grouped_by(word).or(count);
}

fn is_only_unit_of_number(node: &Node) -> bool {
    node.amount().is_some() && node.parent().is_some_and(|phrase| last_leaf(phrase).span == node.span())
}

/// Tells whether the node is in a product like `1e9 rows * 200 bytes`, where the size is that of one row.
fn is_multiplied_by_data_size(node: &Node) -> bool {
    let is_data_size = |name: &str| node.unit_named(name).is_some_and(|unit| unit.dimension().is("information"));
    node.ancestors().any(Expr::is_multiplication) && node.context.any_name(is_data_size)
}

pub const NORMALITY: Rule = Rule {
    name: "normality",
    reason: "Before a reagent, `N` is a normality, not the newton.",
    example: "0.1 N NaOH * 25 mL -> mEq",
    finder: Finder::Tree(&[NodeKind::Phrase], normality),
};

fn normality(node: &Node, found: &mut Ambiguities) {
    let [amount, symbol, reagent @ ..] = node.factors() else { return };
    if !node.is_built_in(&symbol.expr, &["N", "mN"]) || !is_amount(&amount.expr) || !is_reagent(node, reagent) {
        return;
    }
    let span = symbol.expr.span.to(span_of(reagent));
    let unit = node.name_of(&symbol.expr).replace('N', "Eq/L");
    found.add(node, Treatment::Replace, span).guess().with_note().or(node.rename(span, unit).meaning("a normality"));
}

/// Tells whether `words` are a formula, or the name of an acid, a base or a salt.
fn is_reagent(node: &Node, words: &[Factor]) -> bool {
    let Some(first) = words.first() else { return false };
    if first.join != Join::Space || !words.iter().all(|word| node.is_unknown(&word.expr)) {
        return false;
    }
    if words.len() == 1 && spells_species(node.name_of(&first.expr)) {
        return true;
    }
    // Acids, bases and salts have names of several words. `5 N water` is a weight.
    Chemical::named(node.text(span_of(words))).is_some_and(|chemical| chemical.name().contains(' '))
}
