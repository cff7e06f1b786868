//! Rules on input that is spelled clearly, but whose result rests on an assumption that the user may not share.

use crate::catalog::readings::Symbols;
use crate::error::Span;
use crate::quantity::{Finding, Findings, TurnIn, UNLIKE};
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{factors_of, last_leaf};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, InputPart, ReadingContext, Treatment};
use crate::syntax::{Expr, Kind, Names};
use crate::unit::Counts;

pub const GAUGE: Rule = Rule {
    name: "gauge",
    reason: "The target may be meant as a gauge pressure too.",
    example: "30 psig -> kPa",
    finder: Finder::Tree(&[NodeKind::Name], gauge),
};

fn gauge(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    let Some(absolute) = name.strip_suffix('g') else { return };
    if !node.is_built_in(node.expr, &["psig", "barg", "mbarg", "kPag", "MPag"]) {
        return;
    }
    let says_absolute = node.input_has_name(&["psia", "bara", "atm"]);
    if node.context.converts() && !says_absolute {
        let remark = format!(
            "`{name}` is a gauge pressure, which counts from one atmosphere, and the other side is taken as absolute"
        );
        let alternative = node.rename(node.span(), absolute).meaning("gauge on both sides");
        found.add(node, Treatment::Note, node.span()).grouped().saying(remark).or(alternative);
    }
}

pub const FACTOR_LEFT_OUT: Rule = Rule {
    name: "factor-left-out",
    reason: "Some units share a dimension, and still differ by a factor.",
    example: "10 kVA -> kW",
    finder: Finder::Tree(&[NodeKind::Name], factor_left_out),
};

fn factor_left_out(node: &Node, found: &mut Ambiguities) {
    if !node.is_in_target() {
        return;
    }
    let Some(target) = node.unit(node.expr) else { return };
    let Some(symbol) = target.single().map(|unit| &*unit.symbol) else { return };
    let names = node.names();
    for unlike in &UNLIKE {
        let Some(others) = unlike.opposite_of(symbol) else { continue };
        if !gives_a_factor(node) && node.context.any_name(|name| names.is_unit_among(name, others)) {
            let remark = format!("converting to `{}` assumes {}", node.name(), unlike.assumption);
            found.add(node, Treatment::Note, node.span()).grouped_by(unlike.assumption).saying(remark);
        }
    }
}

/// Tells whether the value has a product, a quotient or a complex number in it. Whoever writes one has thought of the
/// factor.
fn gives_a_factor(node: &Node) -> bool {
    node.context.any_expr(|root, expr| {
        let multiplies_values = (expr.is_product() || expr.is_phasor()) && !expr.is_unit_text();
        !root.is_unit_text && (multiplies_values || matches!(expr.kind, Kind::Imaginary(_)))
    })
}

pub const READING_OR_DIFFERENCE: Rule = Rule {
    name: "reading-or-difference",
    reason: "A formula for heat needs a difference of temperatures.",
    example: "4.18 kJ/kg/K * 2 kg * 30 degC -> kJ",
    finder: Finder::Calculation(reading_or_difference),
};

fn reading_or_difference(context: &ReadingContext, findings: &Findings, _: Symbols, found: &mut Ambiguities) {
    let Some(root) = context.root_of_value() else { return };
    for finding in findings.placed.borrow().iter() {
        let Finding::ReadingTimesPerDegree { reading, unit } = finding else { continue };
        // The constants of gases, of Boltzmann and of radiation go with absolute temperatures.
        if root.input_has_name(&["R", "k", "k_B", "kB", "sigma"]) {
            return;
        }
        let Some([_number, scale]) = root.expr.find_at(*reading).map(factors_of) else { continue };
        let Some(named) = unit.single() else { continue };
        let difference = format!("delta_{}", named.symbol);
        let alternative = root.replace_by_unit(last_leaf(&scale.expr).span, &difference).meaning("a difference");
        let remark = format!("`{}` counts from absolute zero here", root.quote(*reading));
        let ambiguity = found.add(&root, Treatment::Note, *reading).saying(remark).or(alternative);
        // The evaluator's own note on this product says less, so this note takes its topic and replaces it.
        ambiguity.topic = Some(format!("{unit} in a product"));
    }
}

/// Returns the unit that `expr` would be if a turn counted as 1, if it is one that counts turns.
fn without_turn(root: &Node, expr: &Expr) -> Option<&'static str> {
    let unit = root.unit(expr)?;
    let unit = unit.single().filter(|unit| unit.counts == Counts::Turns && unit.prefix.is_one())?;
    Some(match &*unit.symbol {
        "rpm" => "min^-1",
        "rps" => "s^-1",
        _ => "count",
    })
}

pub const TURN_AS_ONE: Rule = Rule {
    name: "turn-as-one",
    reason: "A turn counts as 2π, but many workshop formulas have the π in them \
             already. Torque times speed gets no note.",
    example: "pi * 100 mm * 1000 rpm -> m/min",
    finder: Finder::Calculation(turn_as_one),
};

fn turn_as_one(context: &ReadingContext, findings: &Findings, _: Symbols, found: &mut Ambiguities) {
    const REMARK: &str = "a turn counts as 2π here";
    let Some(turn) = findings.turn.get() else { return };
    // Torque times speed needs the 2π, unless the user has written one too.
    if turn == TurnIn::PowerOrTorque && !context.any_name(|name| matches!(name, "pi" | "π")) {
        return;
    }
    let mut alternative = Alternative::default().meaning("a turn counted as 1");
    let mut first = None;
    for root in context.roots() {
        root.expr.walk(&mut |expr| {
            if let Some(plain) = without_turn(&root, expr) {
                first.get_or_insert((root.part, expr.span, root.name_of(expr)));
                alternative.edits.extend(root.rename(expr.span, plain).edits);
            }
        });
    }
    match first {
        Some((part, span, typed)) => found.add_typed(part, Treatment::Note, span, typed).saying(REMARK).or(alternative),
        // The turns came from a variable, whose unit no edit can change, so the note has no other result to offer.
        None => found.add_typed(InputPart::Value, Treatment::Note, Span::default(), "").saying(REMARK),
    };
}
