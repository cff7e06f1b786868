//! The rule on names that stand for two units, such as `lb` for a mass and a force.
//!
//! The catalog lists each name's namesakes, and says which names are everyday ones. A rare name gives way to its
//! namesake if only that has a result, and gets a note if both have one. An everyday name means what it says, unless a
//! trade is known to write it for the other unit.

use std::ops::RangeInclusive;

use crate::catalog::readings::{self, Namesake, Taken};
use crate::functions;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, NoteCondition, ReadingContext, Treatment};
use crate::syntax::{Expr, Kind, Names};

pub const OTHER_MEANING: Rule = Rule {
    name: "other-meaning",
    reason: "Trades write `lb`, `kg`, `oz`, `ton`, `g`, `kt` and `Da` for other units, and people who \
             type a rare name such as `gr` or `Gi` often mean an everyday unit.",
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

/// Tells whether this node is a rare unit, or a constant in the place of one, as `c` is in `½ c`.
fn is_rare_name(node: &Node) -> bool {
    match node.expr.kind {
        Kind::UnitName => !node.names().is_everyday(node.name()),
        _ => node.is_unit_text || node.in_phrase().is_some(),
    }
}

/// Tells whether the text gives a reason to read this node as `namesake`.
fn has_reason(node: &Node, namesake: &Namesake) -> bool {
    if namesake.kind == "weight" && may_have_gravity(node.context) {
        return false;
    }
    match namesake.taken {
        Taken::IfNameIsRare => is_rare_name(node),
        Taken::Always => true,
        Taken::WithTarget => node.context.converts(),
        Taken::TouchingNumber => node.touching_amount().is_some() && node.context.converts(),
        Taken::PerLength => matches!(node.unit_below(), Some("cm" | "m")) && !node.is_in_target(),
    }
}

/// The acceleration of gravity as people type it, in m/s², ft/s², in/s² and cm/s².
const GRAVITY_FIGURES: [RangeInclusive<f64>; 5] = [9.7..=9.9, 10.0..=10.0, 32.0..=32.3, 384.0..=387.0, 978.0..=984.0];

/// Tells whether the input may have an acceleration whose unit was left out, as `70 kg * 9.81` has.
/// To read the mass as a weight would then count gravity twice.
fn may_have_gravity(context: &ReadingContext) -> bool {
    context.any_expr(|root, expr| {
        let is_gravity = |factor: &Expr| {
            let has_its_figure = |size: f64| GRAVITY_FIGURES.iter().any(|figures| figures.contains(&size));
            let is_variable_g = root.name_of(factor) == "g" && root.is_variable("g");
            is_variable_g || root.size(factor).is_some_and(has_its_figure)
        };
        match &expr.kind {
            Kind::Chain(first, links) if expr.is_product() => {
                is_gravity(first) || links.iter().any(|link| is_gravity(&link.operand))
            }
            // The input does not show what a function of the user's does with a plain number.
            Kind::Call { name, arguments } => {
                functions::find(root.text(*name)).is_none() && arguments.iter().any(Expr::is_number)
            }
            _ => false,
        }
    })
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

/// Notes a rare name that has a result, if an everyday unit has the same name.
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
