//! Rules on text that spells a real unit, and in its place mostly means something else: `W/mK`, `ms^-2` and `K/uL`.

use crate::catalog::readings;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::survey::Ambiguities;
use crate::reading::{NoteCondition, Treatment};
use crate::syntax::Kind;

/// What else a name is taken for in the place where it stands.
struct LookAlike {
    treatment: Treatment,
    /// What the name is as it stands, for the note. It is empty if there is no note.
    usual: &'static str,
    spelling: String,
    in_words: &'static str,
}

impl LookAlike {
    fn noted(usual: &'static str, spelling: &str, in_words: &'static str) -> Self {
        Self { treatment: Treatment::Note, usual, spelling: spelling.to_owned(), in_words }
    }

    fn replaced(usual: &'static str, spelling: &str, in_words: &'static str) -> Self {
        Self { treatment: Treatment::Replace, ..Self::noted(usual, spelling, in_words) }
    }

    fn on_failure(spelling: &str, in_words: &'static str) -> Self {
        Self { treatment: Treatment::Fallback, ..Self::noted("", spelling, in_words) }
    }
}

pub const LOOK_ALIKE: Rule = Rule {
    name: "look-alike",
    reason: "`ms^-2`, `W/mK`, `Nm3` and `K/uL` spell real units that are seldom meant.",
    example: "9.8 ms^-2",
    finder: Finder::Tree(&[NodeKind::Name], look_alike),
};

fn look_alike(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    let span = node.span();
    if let Some(caveat) = readings::caveat(name).filter(|_| node.is_built_in_name()) {
        found.add(node, Treatment::Note, span).grouped_by(caveat).saying(format!("`{name}` {caveat}"));
    }
    let Some(look_alike) = other_unit(node).or_else(|| two_units(node)).or_else(|| count_per_volume(node)) else {
        return;
    };
    if !node.is_built_in_name() {
        return;
    }
    let LookAlike { treatment, usual, spelling, in_words } = look_alike;
    let ambiguity = found.add(node, treatment, span).guess_if_replaced().also_fallback().grouped_by(name);
    ambiguity.saying(format!("`{name}` is {usual} here")).or(node.rename(span, spelling).meaning(in_words));
    match name {
        // People are split on these, so `--strict` refuses them.
        "Calorie" | "Calories" | "rads" => ambiguity.guess(),
        "ct" | "decade" => ambiguity.note_when(NoteCondition::EvenIfAlternativeFails),
        _ => ambiguity,
    };
    // Beside a standard volume such as `scf`, it is the amount of gas that counts.
    if name == "Nm3" && node.context.has_failed {
        let amount =
            node.rename(span, "normal_cubic_metre").keeping_label().meaning("the gas in 1 m³ at 0 °C and 1 atm");
        found.add(node, Treatment::Fallback, span).grouped_by("normal").or(amount);
    }
}

/// Tells whether the word above the slash before this node ends in one of `symbols`, as `mV` ends in `V`.
fn is_below(node: &Node, symbols: &[&str]) -> bool {
    node.unit_above().is_some_and(|unit| symbols.iter().any(|symbol| unit.ends_with(symbol)))
}

/// Finds the one other unit that this name may stand for.
fn other_unit(node: &Node) -> Option<LookAlike> {
    let is_per_time = || matches!(node.unit_below(), Some("s" | "sec" | "min"));
    let is_per_length = || matches!(node.unit_below(), Some("m" | "mm" | "meter" | "metre" | "cm" | "in" | "inch"));
    let has_target = || node.context.converts();
    let is_cubed = || ["^3", "³"].iter().any(|power| node.after(node.span()).starts_with(power));
    Some(match node.name() {
        "ct" if is_per_time() => LookAlike::noted("the carat", "count", "counts"),
        "b" if is_per_time() && !has_target() => LookAlike::replaced("the barn", "bit", "bits"),
        "AT" if is_per_length() => LookAlike::replaced("the assay ton", "At", "ampere-turns"),
        "decade" if is_below(node, &["V", "dB"]) => LookAlike::noted("ten years", "count", "a factor of ten"),
        "calories" | "cals" => LookAlike::noted("the small calorie", "kcal", "food Calories"),
        "Calorie" | "Calories" => LookAlike::noted("the food Calorie, 1 kcal,", "cal", "small calories"),
        "rads" => LookAlike::noted("the unit of absorbed dose", "rad", "the angle"),
        "kb" if node.input_has_name(&["mb", "gb", "MB", "GB", "KB"]) => {
            LookAlike::noted("the kilobit", "kB", "kilobytes")
        }
        name @ ("kb" | "Mb" | "Gb") if !has_target() && node.input_has_name(&["bp", "nt"]) => {
            LookAlike::replaced("a number of bits", &format!("{name}p"), "base pairs")
        }
        "Nm3" => LookAlike::noted("the cube of the newton metre", "m3", "normal cubic metres"),
        "Nm" if is_cubed() => LookAlike::noted("the newton metre", "m", "normal cubic metres"),
        _ => return None,
    })
}

/// Finds the two units that this name may be, if a space between them was left out.
fn two_units(node: &Node) -> Option<LookAlike> {
    const TWO_UNITS: &str = "two units";
    let after = || node.after(node.span());
    let has_negative_power = || {
        let is_base = node.parent().is_some_and(|parent| matches!(parent.kind, Kind::Power(_)));
        is_base && after().trim_start_matches(['^', '*', '(']).starts_with(['-', '−', '⁻'])
    };
    let is_squared = || after().starts_with("^2") || after().starts_with('²');
    let is_first_unit = || node.in_phrase().is_none_or(|(_, index)| index <= 1);
    Some(match node.name() {
        "ms" if has_negative_power() && is_first_unit() => LookAlike::noted("the millisecond", "m s", TWO_UNITS),
        // `kg/ms` is written for a viscosity.
        "ms" if is_below(node, &["g", "lb"]) && node.context.converts() => LookAlike::on_failure("m s", TWO_UNITS),
        "ms2" if node.is_after_slash() => LookAlike::on_failure("m s2", TWO_UNITS),
        "mK" if is_below(node, &["W"]) => LookAlike::noted("the millikelvin", "m K", TWO_UNITS),
        "mK" if node.is_after_slash() || node.unit_below() == Some("W") => LookAlike::on_failure("m K", TWO_UNITS),
        "Nm" if has_negative_power() || is_squared() => {
            LookAlike::noted("one unit, under the whole power,", "N m", TWO_UNITS)
        }
        "Nm2" => LookAlike::noted("the square of the newton metre", "N m2", TWO_UNITS),
        _ => return None,
    })
}

/// Finds the number that this letter stands for in a blood count, as `K` is a thousand in `7.5 K/uL`.
fn count_per_volume(node: &Node) -> Option<LookAlike> {
    let is_per_litre = || matches!(node.unit_below(), Some("L" | "l"));
    let is_per_microlitre = || {
        matches!(node.unit_below(), Some("uL" | "ul" | "UL" | "µL" | "μL" | "mcL" | "mcl" | "mm3" | "mm^3" | "cumm"))
    };
    let is_per_volume = || is_per_litre() || is_per_microlitre();
    Some(match node.name() {
        "K" | "k" | "thou" if is_per_volume() => LookAlike::noted("not a count", "thousand", "a count of a thousand"),
        // `M/L` is a common slip for `mol/L`, and no count.
        "M" | "mil" if is_per_microlitre() => LookAlike::noted("not a count", "million", "a count of a million"),
        "G" if is_per_volume() => LookAlike::on_failure("billion", "a count"),
        "T" if is_per_volume() => LookAlike::on_failure("trillion", "a count"),
        _ => return None,
    })
}

pub const UCUM_CODE: Rule = Rule {
    name: "ucum-code",
    reason: "Health records write units as UCUM codes.",
    example: "120 mm[Hg] -> kPa",
    finder: Finder::Tree(&[NodeKind::Code], ucum_code),
};

fn ucum_code(node: &Node, found: &mut Ambiguities) {
    let Kind::Code(code) = &node.expr.kind else { return };
    // The parser respells a code that it has recognised by itself. One that was typed as `ucum("…")` needs no note.
    if node.expr.spelling.is_some() {
        let code = node.quote(*code);
        found
            .add(node, Treatment::Note, node.span())
            .saying(format!("`{code}` is read as `ucum(\"{code}\")`: a UCUM code"));
    }
}
