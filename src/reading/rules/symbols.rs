//! Rules on short symbols that are a unit and also a constant, or that are two units.

use crate::catalog::readings::{self, Sense, Symbols};
use crate::error::Span;
use crate::quantity::Findings;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::base_of;
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, InputPart, NoteCondition, ReadingContext, Treatment};
use crate::syntax::{Expr, Kind, Names};

/// Returns the constant that formulas write with the `name` of a unit.
fn constant_named(name: &str) -> Option<Sense> {
    let (spelling, in_words) = match name {
        "g" => ("[g]", "standard gravity"),
        "h" => ("[h]", "the Planck constant"),
        "G" => ("[G]", "the gravitational constant"),
        "F" => ("[F]", "the Faraday constant"),
        "kB" | "kb" => ("k_B", "the Boltzmann constant"),
        "NA" | "Na" => ("N_A", "the Avogadro constant"),
        "me" => ("m_e", "the electron's mass"),
        "mp" => ("m_p", "the proton's mass"),
        _ => return None,
    };
    Some(Sense { spelling, in_words })
}

/// Tells whether `product` multiplies values, as `70 kg * g` and `m g` with a variable `m` do, and not only units.
fn is_formula(product: &Expr) -> bool {
    match &product.kind {
        Kind::Chain(..) => !product.is_sum() && !product.is_unit_text(),
        Kind::Phrase(factors) => factors.iter().any(|factor| matches!(base_of(&factor.expr).kind, Kind::Name)),
        _ => false,
    }
}

/// Tells whether this name could be a constant outside a formula. It could not where it is the unit of a number, as in
/// `5 g` and `3 km/h`. The exception is a constant before another factor, as in `2 G Msun`.
fn may_be_constant(node: &Node) -> bool {
    let is_unit_of_number = node.in_phrase().is_some() && (node.amount().is_some() || node.is_after_slash());
    !is_unit_of_number || node.name() != "g" && node.next_factor().is_some()
}

pub const UNIT_OR_CONSTANT: Rule = Rule {
    name: "unit-or-constant",
    reason: "`g`, `h`, `G`, `F` and `kB` are usually units, but in a formula they may be constants.",
    example: "70 kg * g",
    finder: Finder::Tree(&[NodeKind::Name], unit_or_constant),
};

fn unit_or_constant(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    let Some(constant) = constant_named(name) else { return };
    if node.is_unit_text || !node.is_built_in_name() || node.is_variable(name) {
        return;
    }
    let product = node.ancestors().find(|above| !matches!(above.kind, Kind::Power(_)));
    let is_in_formula = product.is_some_and(is_formula);
    let treatment = if is_in_formula && matches!(node.expr.kind, Kind::UnitName) {
        Treatment::Note
    } else if is_in_formula || may_be_constant(node) {
        Treatment::Fallback
    } else {
        return;
    };
    // Nobody starts a formula with a unit that has no number, so that always gets a note.
    let starts_formula = is_in_formula && product.is_some_and(|product| product.span.start() == node.span().start());
    let condition =
        if starts_formula { NoteCondition::EvenIfAlternativeFails } else { NoteCondition::IfAlternativeIsNamed };
    let ambiguity = found.add(node, treatment, node.span()).about_name().also_fallback().grouped_by(name);
    ambiguity.saying(format!("`{name}` is read as a unit")).note_when(condition);
    ambiguity.or(node.rename(node.span(), constant.spelling).meaning(constant.in_words));
}

pub const SECOND_READING: Rule = Rule {
    name: "second-reading",
    reason: "`C`, `F`, `B`, `b`, `kb`, `Mb`, `pt`, `R` and `e` each stand for two things, and `statC`, `G` and their kin have Gaussian dimensions too.",
    example: "3 B -> dB",
    finder: Finder::Calculation(second_reading),
};

fn second_reading(context: &ReadingContext, _: &Findings, mut met: Symbols, found: &mut Ambiguities) {
    if !context.has_failed {
        return;
    }
    // The calculation has stopped at its first error, so it may not have met every symbol of the input.
    for root in context.roots() {
        root.expr.walk(&mut |expr| {
            let name = root.name_of(expr);
            if let Some((symbol, _)) = readings::second(name).filter(|_| context.names.is_built_in(name)) {
                met = met.with(symbol);
            }
        });
    }
    for (symbols, reading) in met.each() {
        let alternative =
            Alternative { symbols, ..Alternative::default() }.meaning(reading.second).of_kind(reading.kind);
        let ambiguity = found.add_typed(InputPart::Value, Treatment::Fallback, Span::default(), reading.symbol);
        ambiguity.about_name().grouped_by(reading.symbol).or(alternative);
    }
}
