//! Rules on values as they are written in circuits: `4.7k`, `4k7`, `220R` and `4/0 AWG`.

use crate::error::Span;
use crate::reading::edits::spaced;
use crate::reading::node::{Node, NumberForm};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, InputPart, NoteCondition, Treatment};
use crate::syntax::{Expr, Kind, Names, Operator, Piece};

/// A prefix that engineers write after a number, without its unit.
#[derive(Clone, Copy)]
struct LonePrefix {
    power: i32,
    in_words: &'static str,
}

impl LonePrefix {
    fn of(letter: &str) -> Option<Self> {
        let (power, in_words) = match letter {
            "p" => (-12, "pico"),
            "n" => (-9, "nano"),
            "u" | "µ" | "μ" => (-6, "micro"),
            "k" | "K" => (3, "a thousand"),
            "M" => (6, "a million"),
            "G" => (9, "a billion"),
            _ => return None,
        };
        Some(Self { power, in_words })
    }

    /// Puts `number` times this prefix in the place of what is at `span`.
    fn scaling(self, node: &Node, number: &Expr, span: Span) -> Alternative {
        let power = self.power;
        if node.decimal(number).is_some() {
            return node.replace(span, [Piece::Number(format!("{}e{power}", node.digits(number)))]);
        }
        // `1e3k` has an exponent already, so the prefix becomes a factor of its own.
        let mut product = vec![node.number_piece(number)];
        product.extend(spaced(Operator::Multiply));
        product.push(Piece::Number(format!("1e{power}")));
        node.replace(span, [Piece::Group(product)])
    }
}

/// Tells whether the input has an electrical unit.
fn is_circuit(node: &Node) -> bool {
    node.input_has_unit(&["V", "A", "F", "H", "Ω"])
}

pub const PREFIX_ALONE: Rule = Rule {
    name: "prefix-alone",
    reason: "Engineers leave the unit out after a prefix. `k` alone is the Boltzmann constant.",
    example: "10k / (10k + 470) * 5 V",
    finder: Finder::Tree(&[NodeKind::Name], prefix_alone),
};

fn prefix_alone(node: &Node, found: &mut Ambiguities) {
    let letter = node.name();
    let Some(prefix) = LonePrefix::of(letter) else { return };
    let Some((factors, _)) = node.in_phrase() else { return };
    if node.is_variable(letter) {
        return;
    }
    prefix_after_array(node, &factors[0].expr, prefix, found);
    let Some(number) = node.amount().filter(|number| number.is_number()) else { return };
    if !node.is_built_in(&factors[1].expr, &[letter]) {
        return;
    }
    let span = number.span.to(node.span());
    let touches = number.span.touches(node.span());
    let next = node.next_factor();
    if letter == "K" && touches && next.is_none() && may_be_kilohms(node) {
        let kilohms = node.replace_by_unit(node.span(), "kohm");
        let ambiguity = found.add(node, Treatment::Note, span).grouped_by("K").saying("`K` is the kelvin here");
        ambiguity.note_when(NoteCondition::IfAlternativeIsNamed).or(kilohms);
        return;
    }
    let Some(treatment) = treatment_of_prefix(node, touches, next) else { return };
    if !touches && node.decimal(number).is_none() {
        return;
    }
    let usual = if letter == "k" { "the Boltzmann constant" } else { "the dalton" };
    let scaled = prefix.scaling(node, number, span);
    let ambiguity = found.add(node, treatment, span).guess_if_replaced().also_fallback().grouped_by(letter);
    ambiguity.saying(format!("`{letter}` is {usual} here")).or(scaled.clone().meaning(prefix.in_words));
    let may_be_resistor = next.is_none() && prefix.power > 0;
    if treatment == Treatment::Fallback && may_be_resistor && is_circuit(node) {
        ambiguity.or(scaled.and(node.append(span, "ohm")));
    }
}

/// Notes the `k` of `[1, 2]k ohm`, which no edit of one number can mend.
fn prefix_after_array(node: &Node, first: &Expr, prefix: LonePrefix, found: &mut Ambiguities) {
    let letter = node.name();
    let follows_array = matches!(first.kind, Kind::Array(_)) && first.span.touches(node.span());
    if follows_array && matches!(letter, "k" | "u") {
        let power = prefix.power;
        let remark = format!(
            "after an array, `{letter}` alone is not read as a prefix; join it to its unit, or write `* 1e{power}`"
        );
        found.add(node, Treatment::Note, node.span()).grouped_by("array").saying(remark);
    }
}

/// Tells whether `10K` may be 10 kΩ in a circuit that has no target. No error would then show the mix-up, so it needs a
/// note.
fn may_be_kilohms(node: &Node) -> bool {
    let is_settled_otherwise = is_in_parallel(node) || node.context.converts() || node.context.has_failed;
    !is_settled_otherwise && is_circuit(node)
}

fn is_in_parallel(node: &Node) -> bool {
    node.ancestors().any(|above| above.operator() == Some(Operator::Parallel))
}

/// Tells whether this `k` is multiplied by a temperature or a variable, as the Boltzmann constant is in `4 k * T`.
fn is_thermal(node: &Node) -> bool {
    let is_temperature = |name: &str| node.names().is_unit_among(name, &["K", "degC", "°C", "degF", "°F"]);
    node.following().starts_with(['*', '×'])
        && node.context.any_name(|name| node.is_variable(name) || is_temperature(name))
}

/// Decides how sure it is that this letter is a prefix. It `touches` its number or not, and `next` is the factor after
/// it.
fn treatment_of_prefix(node: &Node, touches: bool, next: Option<&Expr>) -> Option<Treatment> {
    let letter = node.name();
    let is_before_ohm = next.is_some_and(|next| node.is_unit_where(next, |unit| &*unit.symbol == "Ω"));
    if is_before_ohm && (touches || letter != "k") {
        return Some(Treatment::Replace);
    }
    match letter {
        "µ" | "μ" => return Some(Treatment::Replace),
        "k" | "p" | "n" if touches => return Some(Treatment::Replace),
        "K" | "M" if touches && next.is_none() && is_in_parallel(node) => return Some(Treatment::Replace),
        "k" if next.is_none_or(Expr::is_unit_text) && !is_thermal(node) => return Some(Treatment::Note),
        "u" if touches => return Some(Treatment::Note),
        _ => {}
    }
    if !node.context.has_failed {
        return None;
    }
    if letter == "k" || next.is_some() {
        return Some(Treatment::Fallback);
    }
    if !touches {
        return None;
    }
    // The kelvin and the molar are everyday units. Only a circuit, or a unit from elsewhere, makes them prefixes.
    let is_everyday_unit = matches!(letter, "K" | "M");
    if is_everyday_unit && !is_circuit(node) && node.context.outer_unit.is_none() {
        return Some(Treatment::Hint);
    }
    (letter == "K" || node.context.converts()).then_some(Treatment::Fallback)
}

pub const OHM_LEFT_OUT: Rule = Rule {
    name: "ohm-left-out",
    reason: "In a circuit, a number with only a prefix is a resistance.",
    example: "5 V / 4.7k -> mA",
    finder: Finder::Tree(&[NodeKind::Number], ohm_left_out),
};

fn ohm_left_out(node: &Node, found: &mut Ambiguities) {
    if node.is_unit_text || node.in_phrase().is_some() {
        return;
    }
    // The rule `prefix-alone` has respelled `4.7k` as `4.7e3`.
    let had_prefix = node.expr.spelling.is_some();
    let treatment = if node.context.has_failed {
        Treatment::Fallback
    } else if had_prefix && !node.context.converts() {
        Treatment::Note
    } else {
        return;
    };
    let digits = node.digits(node.expr);
    let is_kilo_or_mega = digits.ends_with("e3") || digits.ends_with("e6");
    if is_kilo_or_mega && is_circuit(node) {
        let remark = format!("`{}` has no unit", node.quote(node.span()));
        let ambiguity = found.add(node, treatment, node.span()).grouped().saying(remark);
        ambiguity.note_when(NoteCondition::IfAlternativeIsNamed).or(node.append(node.span(), "ohm"));
    }
}

pub const PREFIX_AS_POINT: Rule = Rule {
    name: "prefix-as-point",
    reason: "Electronic parts are marked with the prefix or the unit in place of the decimal point.",
    example: "4k7 ohm * 2 mA -> V",
    finder: Finder::Tree(&[NodeKind::Name], prefix_as_point),
};

fn prefix_as_point(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    let (letter, rest) = name.split_at(name.ceil_char_boundary(1));
    if !"RVkKMpnuµμ".contains(letter) {
        return;
    }
    let Some(number) = node.touching_amount() else { return };
    let is_users_name = node.is_variable(name) || !node.names().is_built_in(name) || !node.names().is_built_in(letter);
    if is_users_name {
        return;
    }
    let span = number.span.to(node.span());
    let is_only_unit = node.in_phrase().is_some_and(|(factors, _)| factors.len() == 2);
    if name == "R" && is_only_unit {
        let ambiguity = found.add(node, Treatment::Note, span).also_fallback().grouped_by(name);
        ambiguity.saying("`R` is the gas constant here").or(node.replace_by_unit(node.span(), "ohm"));
    }

    let (decimals, written_unit) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    if decimals.is_empty() || node.whole(number).is_none() || !matches!(written_unit, "" | "F" | "H" | "Ω" | "ohm") {
        return;
    }
    let has_unit = !written_unit.is_empty() || node.following().starts_with(['o', 'O', 'Ω']);
    let unit = match letter {
        "R" if !has_unit => "ohm",
        "V" => "V",
        _ => written_unit,
    };
    let exponent = LonePrefix::of(letter).map_or(String::new(), |prefix| format!("e{}", prefix.power));
    let mut alternative = node.replace(span, [Piece::Number(format!("{}.{decimals}{exponent}", node.digits(number)))]);
    if !unit.is_empty() {
        alternative = alternative.and(node.append(span, unit));
    }
    // `2M2` without a unit may also be 2 M², so it is less sure than `4k7`.
    let treatment = if letter == "M" && !has_unit { Treatment::Note } else { Treatment::Replace };
    let ambiguity = found.add(node, treatment, span).guess_if_replaced().also_fallback();
    ambiguity.saying(format!("`{name}` is a power of the unit `M` (molar) here")).or(alternative);
}

pub const AUGHT_GAUGE: Rule = Rule {
    name: "aught-gauge",
    reason: "The wire gauges above 0 in size are 00, 000 and 0000, or 2/0 to 4/0.",
    example: "4/0 AWG -> mm",
    finder: Finder::Tree(&[NodeKind::Number, NodeKind::Phrase, NodeKind::Product, NodeKind::List], aught_gauge),
};

fn aught_gauge(node: &Node, found: &mut Ambiguities) {
    let is_bare_value = node.path.is_empty() && node.part == InputPart::Value;
    let (size, unit) = match (node.factors(), node.context.outer_unit) {
        ([size, unit, ..], _) => (&size.expr, node.name_of(&unit.expr)),
        ([], Some(outer_unit)) if is_bare_value => (node.expr, outer_unit),
        _ => return,
    };
    if !node.names().is_unit_among(unit, &["AWG", "AWG_area"]) || !node.names().is_built_in(unit) {
        return;
    }
    match &size.kind {
        Kind::Array(sizes) => sizes.iter().for_each(|size| gauge_below_zero(node, size, found)),
        _ => gauge_below_zero(node, size, found),
    }
}

/// Reads the wire gauges `00` and `2/0` as -1, and so on, since the formula for the diameter goes on below 0.
fn gauge_below_zero(node: &Node, size: &Expr, found: &mut Ambiguities) {
    let is_ordinary_number = node.number_form(size).is_some_and(|form| form != NumberForm::Zeros);
    if is_ordinary_number {
        return;
    }
    let steps_below_zero = match node.digits(size) {
        "1/0" => "0",
        "2/0" | "00" => "1",
        "3/0" | "000" => "2",
        "4/0" | "0000" => "3",
        cable if matches!(size.kind, Kind::Fraction { .. }) => {
            let remark = format!("`{cable}` gives both a gauge and a number of wires; write the gauge alone");
            found.add(node, Treatment::Refuse, size.span).saying(remark);
            return;
        }
        _ => return,
    };
    let gauge = Piece::Group(vec![Piece::Operator(Operator::Subtract), Piece::Number(steps_below_zero.to_owned())]);
    found.add(node, Treatment::Replace, size.span).or(node.replace(size.span, [gauge]));
}
