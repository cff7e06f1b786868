//! The rule on names that stand for two units, such as `lb` for a mass and a force.
//!
//! The catalog lists each name's namesakes, and says which names are everyday ones. A rare name gives way to its
//! namesake if only that has a result, and gets a note if both have one. An everyday name means what it says, unless a
//! trade is known to write it for the other unit.

use crate::catalog::readings::{self, Namesake, Taken};
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, NoteCondition, Treatment};
use crate::syntax::{Kind, Names};

pub const OTHER_MEANING: Rule = Rule {
    name: "other-meaning",
    reason: "Trades write `lb`, `kg`, `oz`, `ton`, `g`, `kt` and `Da` for other units, and rare names such as `gr` and `Gi` have everyday namesakes.",
    example: "8 oz -> mL",
    finder: Finder::Tree(&[NodeKind::Name], other_meaning),
};

fn other_meaning(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    let mut namesakes = readings::namesakes(name).peekable();
    if namesakes.peek().is_none() || !node.is_built_in(node.expr, &[name]) {
        return;
    }
    if node.context.has_failed {
        let (with_reason, without): (Vec<_>, Vec<_>) = namesakes.partition(|namesake| has_reason(node, namesake));
        offer(node, found, Treatment::Fallback, &with_reason);
        offer(node, found, Treatment::Hint, &without);
    } else {
        note_rare_name(node, found, namesakes);
    }
}

/// Whether this node is a rare unit, or a constant in the place of one, as `c` is in `½ c`.
fn is_rare_name(node: &Node) -> bool {
    match node.expr.kind {
        Kind::UnitName => !node.names().is_everyday(node.name()),
        _ => node.is_unit_text || node.in_phrase().is_some(),
    }
}

/// Whether the text gives a reason to read this node as `namesake`.
fn has_reason(node: &Node, namesake: &Namesake) -> bool {
    match namesake.taken {
        Taken::IfNameIsRare => is_rare_name(node),
        Taken::Always => true,
        Taken::WithTarget => node.context.converts(),
        Taken::TouchingNumber => node.touching_amount().is_some() && node.context.converts(),
        Taken::PerLength => matches!(node.unit_below(), Some("cm" | "m")) && !node.is_in_target(),
    }
}

fn alternative(node: &Node, namesake: &Namesake) -> Alternative {
    let Namesake { sense, kind, .. } = namesake;
    node.rename(node.span(), sense.spelling).meaning(sense.in_words).of_kind(kind)
}

fn offer(node: &Node, found: &mut Ambiguities, treatment: Treatment, namesakes: &[Namesake]) {
    if namesakes.is_empty() {
        return;
    }
    let name = node.name();
    let ambiguity = found.add(node, treatment, node.span());
    ambiguity.alternatives = namesakes.iter().map(|namesake| alternative(node, namesake)).collect();
    if namesakes.iter().all(|namesake| namesake.taken == Taken::IfNameIsRare) {
        ambiguity.about_name();
    }
    // One `g` may be the gram, and the next gravity.
    if name != "g" {
        ambiguity.grouped_by(name);
    }
}

fn note_rare_name(node: &Node, found: &mut Ambiguities, namesakes: impl Iterator<Item = Namesake>) {
    let (name, names) = (node.name(), node.names());
    let mut candidates = namesakes.filter(|namesake| namesake.taken == Taken::IfNameIsRare).peekable();
    if candidates.peek().is_none() || !is_rare_name(node) {
        return;
    }
    let usual = match node.expr.kind {
        Kind::UnitName if names.is_unit(name) => names.long_name(name).unwrap_or_default(),
        Kind::Name if node.amount().is_some() => "constant".to_owned(),
        _ => return,
    };
    let everyday = candidates.filter(|namesake| names.is_everyday(namesake.sense.spelling));
    let alternatives: Vec<Alternative> = everyday.map(|namesake| alternative(node, &namesake)).collect();
    if !alternatives.is_empty() {
        let ambiguity = found.add(node, Treatment::Note, node.span()).about_name().grouped_by(name);
        ambiguity.saying(format!("`{name}` is the {usual} here")).note_when(NoteCondition::UnlessOnlyUsualIsNamed);
        ambiguity.alternatives = alternatives;
    }
}
