//! Rules on how the names of units are spelled.

use crate::catalog::readings;
use crate::error::excerpt;
use crate::reading::ambiguity::NoteCondition;
use crate::reading::node::{Ambiguities, Node, SLASHES, between, measure};
use crate::reading::{Alternative, InputPart, Treatment};
use crate::syntax::{Join, Kind, Names, Operator, Piece};
use crate::unit::Unit;

fn is_capitals(name: &str) -> bool {
    name.len() > 1 && name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}

/// The everyday units that `word` spells in other letter case.
fn recased(node: &Node, word: &str) -> Vec<String> {
    let names = node.names();
    let all = names.recased_units(word);
    let mut units: Vec<String> = all.iter().filter(|unit| names.has_customary_prefix(unit)).cloned().collect();
    units.retain(|unit| !only_enlarges_prefix(node, word, unit));
    // Whoever uses both cases has most letters right: `Mpa`, `Kg`.
    if word.contains(char::is_uppercase) && word.contains(char::is_lowercase) {
        let changes = |unit: &String| unit.chars().zip(word.chars()).filter(|(own, typed)| own != typed).count();
        let fewest = units.iter().map(changes).min();
        units.retain(|unit| Some(changes(unit)) == fewest);
        // In `Mv` and `mHZ`, the prefix may be the part that is right.
        if word.starts_with(['M', 'm']) && !units.is_empty() && units.iter().all(|unit| unit.get(..1) != word.get(..1))
        {
            units.extend(
                all.iter()
                    .filter(|unit| {
                        unit.get(..1) == word.get(..1) && units.iter().any(|own| own.get(1..) == unit.get(1..))
                    })
                    .cloned()
                    .collect::<Vec<_>>(),
            );
        }
    }
    units
}

/// Whether `unit` differs from `word` only in having mega or peta for its milli or pico, as `Mvar` does from `mvar`.
/// Nothing then shows that the writer ignores letter case. Bits and bytes have no fractions, so `mbit` is a megabit.
fn only_enlarges_prefix(node: &Node, word: &str, unit: &str) -> bool {
    let Some(stem) = word.strip_prefix(['m', 'p']) else { return false };
    if unit.strip_prefix(['M', 'P']) != Some(stem) {
        return false;
    }
    let has_fractions = |stem: Unit| stem.dimension().exponent_of("information").is_zero();
    node.names().find_unit(stem).ok().flatten().is_some_and(has_fractions)
}

/// Whether `unit` has milli or pico where `word` has mega or peta. In a longer word of capitals, the case says nothing.
fn shrinks_prefix(node: &Node, word: &str, unit: &str) -> bool {
    let has_prefix = || {
        node.names()
            .find_unit(unit)
            .ok()
            .flatten()
            .is_some_and(|unit| unit.terms().iter().any(|term| !term.unit.prefix.is_one()))
    };
    word.starts_with(['M', 'P'])
        && unit.starts_with(['m', 'p'])
        && !(is_capitals(word) && word.len() > 2)
        && (has_prefix() || node.names().is_unit(&word[1..]))
}

/// `mm[Hg]`, which is a code without saying so.
pub fn ucum_code(node: &Node, found: &mut Ambiguities) {
    if let (Kind::Code(code), Some(_)) = (&node.expr.kind, &node.expr.spelling) {
        let code = node.quote(*code);
        found
            .add(node, Treatment::Note, node.expr.span)
            .saying(format!("`{code}` is read as `ucum(\"{code}\")`: a UCUM code"));
    }
}

/// `Kg`, `mmhg`, `kgs`, `kgK`, `mt`: a word that is no unit as it stands.
pub fn unknown_word(node: &Node, found: &mut Ambiguities) {
    if !node.is_unknown(node.expr) {
        return;
    }
    let (word, span, names) = (node.of(node.expr), node.expr.span, node.names());
    let listed: Vec<_> = readings::senses_of_unknown(word).collect();
    let mut alternatives: Vec<Alternative> =
        listed.iter().map(|sense| node.rename(span, sense.spelling).meaning(sense.in_words)).collect();
    let mut has_large_prefix = false;
    if alternatives.is_empty() {
        let must_reach_target = node.setting.has_failed && node.setting.converts();
        let keeps_size = |unit: &String| must_reach_target || !shrinks_prefix(node, word, unit);
        let (kept, shrunk): (Vec<_>, Vec<_>) = recased(node, word).into_iter().partition(keeps_size);
        has_large_prefix = !shrunk.is_empty();
        alternatives.extend(kept.into_iter().map(|unit| node.rename(span, unit)));
    }
    // `Ns` and `Fm` are as likely two units as one in other letter case. `K` and `M` are mostly prefixes.
    let may_be_two = !alternatives.is_empty()
        && listed.is_empty()
        && word.chars().count() == 2
        && word.starts_with(|c: char| c.is_uppercase() && !"KMH".contains(c));
    // `kgs` is a plural, where `Pas` and `Ns` are products.
    let singular =
        word.strip_suffix(['s', 'S']).filter(|singular| alternatives.is_empty() && (2..=4).contains(&singular.len()));
    let singulars = singular.map_or(Vec::new(), |singular| match names.is_unit(singular) {
        true => Vec::from_iter(names.has_customary_prefix(singular).then(|| singular.to_owned())),
        false => recased(node, singular),
    });
    // After another unit, `PBS` is a buffer.
    let is_acronym = is_capitals(word)
        && node.in_phrase().is_some_and(|(factors, index)| index > 1 && factors[index].join == Join::Space);
    let is_plural = !singulars.is_empty()
        && !is_acronym
        && singulars.iter().all(|unit| unit.ends_with(['g', 'm', 'l', 'L', 'c', 'z', 'B', 'U']));
    alternatives.extend(singulars.into_iter().map(|unit| node.rename(span, unit)));
    let mut is_suspect =
        !alternatives.is_empty() && (is_plural || singular.is_none()) && matches!(node.expr.kind, Kind::UnitName);
    let looks_joined = word.chars().skip(1).any(|c| c.is_uppercase() || c.is_ascii_digit() || c == '°')
        || node.parent().is_some_and(|parent| matches!(parent.kind, Kind::Power(_)));
    // `sin30`.
    let is_call = names.is_function(word.trim_end_matches(|c: char| c.is_ascii_digit()));
    if listed.is_empty()
        && (node.setting.has_failed || may_be_two || looks_joined && alternatives.is_empty())
        && !is_capitals(word)
        && !is_call
        && !has_large_prefix
    {
        alternatives.extend(names.run_together(word).into_iter().map(|product| node.rename(span, product)));
        is_suspect |= looks_joined && !alternatives.is_empty();
    }
    if !alternatives.is_empty() {
        found
            .add(node, if is_suspect { Treatment::TryFirst } else { Treatment::Fallback }, span)
            .guess_if(may_be_two && is_suspect)
            .grouped_by(word)
            .alternatives = alternatives;
    }
}

/// `5 ML` and `MG/DL`, whose capitals spell units that few people use.
pub fn capitals(node: &Node, found: &mut Ambiguities) {
    let (name, span, names) = (node.of(node.expr), node.expr.span, node.names());
    let is_rare = |name: &str| {
        name.starts_with(['M', 'P', 'N', 'G', 'T', 'E', 'Z', 'Y', 'R', 'Q'])
            && names.is_unit(name)
            && !names.has_customary_prefix(name)
    };
    let is_shouted = |other: &str| other != name && is_capitals(other) && (!names.is_unit(other) || is_rare(other));
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if !matches!(node.expr.kind, Kind::UnitName)
        || name.len() > 3
        || !name.starts_with(|c: char| c.is_ascii_uppercase())
    {
        return;
    }
    let is_whole_target = node.is_unit_text
        && node.part != InputPart::From
        && node.parent().is_none_or(|parent| matches!(parent.kind, Kind::Target(_)));
    if matches!(stem, "M" | "S" | "G" | "T")
        && !is_whole_target
        && node.setting.has_failed
        && node.setting.any_name(is_shouted)
    {
        found
            .add(node, Treatment::Fallback, span)
            .in_capitals()
            .grouped_by(name)
            .or(node.rename(span, name.to_lowercase()));
    }
    if !(is_capitals(stem) || matches!(name, "Mg" | "Ml")) || !is_rare(name) || !names.is_built_in(name) {
        return;
    }
    let alternatives: Vec<Alternative> = recased(node, name).into_iter().map(|unit| node.rename(span, unit)).collect();
    // Beside another word in capitals, the letter case says nothing.
    let treatment = if alternatives.len() == 1 && is_capitals(name) && node.setting.any_name(is_shouted) {
        Treatment::Replace
    } else {
        Treatment::Note
    };
    if !alternatives.is_empty() || is_capitals(name) && !node.is_unit_text && !name.ends_with(['J', 'W']) {
        let remark = format!("`{name}` is the {} here", names.long_name(name).unwrap_or_default());
        let ambiguity =
            found.add(node, treatment, span).guess_if(treatment == Treatment::Replace).also_fallback().in_capitals();
        ambiguity.grouped_by(name).saying(remark).alternatives = alternatives;
    }
}

/// `ms^-2`, `W/mK`, `Nm3`, `K/uL`: units that are real, and often not meant.
pub fn look_alike(node: &Node, found: &mut Ambiguities) {
    let (name, span) = (node.of(node.expr), node.expr.span);
    let after = node.after(span);
    let has_negative_power = || {
        after.trim_start_matches(['^', '*', '(']).starts_with(['-', '−', '⁻'])
            && node.parent().is_some_and(|parent| matches!(parent.kind, Kind::Power(_)))
    };
    let is_per_volume = || {
        let volumes = ["uL", "ul", "UL", "µL", "μL", "mcL", "mcl", "mm3", "mm^3", "cumm", "L", "l"];
        node.unit_below().is_some_and(|unit| volumes.contains(&unit))
    };
    if let Some(caveat) = readings::caveat(name).filter(|_| node.is_built_in(node.expr, &[name])) {
        found.add(node, Treatment::Note, span).grouped_by(caveat).saying(format!("`{name}` {caveat}"));
    }
    let is_per_time = || matches!(node.unit_below(), Some("s" | "sec" | "min"));
    let is_below = |ends: &[&str]| node.unit_above().is_some_and(|unit| ends.iter().any(|end| unit.ends_with(end)));
    let (treatment, usual, spelling, in_words) = match name {
        "ct" if is_per_time() => (Treatment::Note, "the carat", "count", "counts"),
        "b" if is_per_time() && !node.setting.converts() => (Treatment::Replace, "the barn", "bit", "bits"),
        "AT" if matches!(node.unit_below(), Some("m" | "mm" | "meter" | "metre" | "cm" | "in" | "inch")) => {
            (Treatment::Replace, "the assay ton", "At", "ampere-turns")
        }
        "decade" if is_below(&["V", "dB"]) => (Treatment::Note, "ten years", "count", "a factor of ten"),
        "calories" | "cals" => (Treatment::Note, "the small calorie", "kcal", "food Calories"),
        "Calorie" | "Calories" => (Treatment::Note, "the food Calorie, 1 kcal,", "cal", "small calories"),
        "rads" => (Treatment::Note, "the unit of absorbed dose", "rad", "the angle"),
        "ms" if has_negative_power() && node.in_phrase().is_none_or(|(_, index)| index <= 1) => {
            (Treatment::Note, "the millisecond", "m s", "two units")
        }
        "kb" if node.setting.any_name(|other| ["mb", "gb", "MB", "GB", "KB"].contains(&other)) => {
            (Treatment::Note, "the kilobit", "kB", "kilobytes")
        }
        "kb" | "Mb" | "Gb"
            if !node.setting.converts() && node.setting.any_name(|other| matches!(other, "bp" | "nt")) =>
        {
            (Treatment::Replace, "a number of bits", &*format!("{name}p"), "base pairs")
        }
        "mK" if is_below(&["W"]) => (Treatment::Note, "the millikelvin", "m K", "two units"),
        "mK" if node.is_after_slash() || node.unit_below() == Some("W") => {
            (Treatment::Fallback, "", "m K", "two units")
        }
        "ms" if is_below(&["g", "lb"]) && node.setting.converts() => (Treatment::Fallback, "", "m s", "two units"),
        "ms2" if node.is_after_slash() => (Treatment::Fallback, "", "m s2", "two units"),
        "Nm" if has_negative_power() => (Treatment::Note, "one unit, under the whole power,", "N m", "two units"),
        "Nm2" => (Treatment::Note, "the square of the newton metre", "N m2", "two units"),
        "Nm" if after.starts_with("^2") || after.starts_with('²') => {
            (Treatment::Note, "one unit, under the whole power,", "N m", "two units")
        }
        "Nm3" => (Treatment::Note, "the cube of the newton metre", "m3", "normal cubic metres"),
        "Nm" if after.starts_with("^3") || after.starts_with('³') => {
            (Treatment::Note, "the newton metre", "m", "normal cubic metres")
        }
        "K" | "k" | "thou" if is_per_volume() => (Treatment::Note, "no count", "thousand", "a count of a thousand"),
        "M" | "mil" if is_per_volume() && !matches!(node.unit_below(), Some("L" | "l")) => {
            (Treatment::Note, "no count", "million", "a count of a million")
        }
        "G" if is_per_volume() => (Treatment::Fallback, "", "billion", "a count"),
        "T" if is_per_volume() => (Treatment::Fallback, "", "trillion", "a count"),
        _ => return,
    };
    if node.is_built_in(node.expr, &[name]) {
        found
            .add(node, treatment, span)
            .guess_if(treatment == Treatment::Replace || matches!(name, "Calorie" | "Calories" | "rads"))
            .grouped_by(name)
            .also_fallback()
            .saying(format!("`{name}` is {usual} here"))
            .note_condition(if matches!(name, "ct" | "decade") {
                NoteCondition::EvenIfAlternativeFails
            } else {
                NoteCondition::Always
            })
            .or(node.rename(span, spelling).meaning(in_words));
    }
    // Beside a standard volume, its own conditions count.
    if name == "Nm3" && node.setting.has_failed && node.is_built_in(node.expr, &[name]) {
        let alternative =
            node.rename(span, "normal_cubic_metre").keeping_label().meaning("the gas in 1 m³ at 0 °C and 1 atm");
        found.add(node, Treatment::Fallback, span).grouped_by("normal").or(alternative);
    }
}

/// `300 deg K` and `20 degrees c`.
pub fn degrees_of_scale(node: &Node, found: &mut Ambiguities) {
    for pair in node.factors().windows(2).filter(|pair| pair[1].join == Join::Space) {
        let (degrees, scale) = (&pair[0].expr, &pair[1].expr);
        let unit = match node.of(scale) {
            "K" | "k" => "K",
            "C" | "c" => "degC",
            "F" | "f" => "degF",
            _ => continue,
        };
        let is_degrees =
            ["deg", "degs", "degree", "degrees", "°"].iter().any(|word| word.eq_ignore_ascii_case(node.of(degrees)));
        if is_degrees && !node.is_variable(node.of(scale)) && !node.is_variable(node.of(degrees)) {
            let span = degrees.span.to(scale.span);
            found.add(node, Treatment::Replace, span).or(node.rename(span, unit));
        }
    }
}

/// `1 k℃`.
pub fn prefix_on_reading(node: &Node, found: &mut Ambiguities) {
    for pair in node.factors().windows(2).filter(|pair| between(&pair[0].expr, &pair[1].expr).range().is_empty()) {
        let (prefix, sign) = (node.of(&pair[0].expr), node.of(&pair[1].expr));
        let is_below_line =
            pair[0].join == Join::Over || node.is_after_slash() || node.before(pair[0].expr.span).ends_with(SLASHES);
        if matches!(sign, "℃" | "℉")
            && matches!(prefix, "k" | "m" | "c" | "d" | "h" | "u" | "M")
            && !is_below_line
            && !node.is_variable(prefix)
        {
            let remark = format!("`{}` takes no prefix; write the number in full, or use kelvins", excerpt(sign));
            found.add(node, Treatment::Refuse, pair[0].expr.span.to(pair[1].expr.span)).saying(remark);
        }
    }
}

/// `m.s.mol0`.
pub fn zero_exponent(node: &Node, found: &mut Ambiguities) {
    let (span, Some(stem)) = (node.expr.span, node.of(node.expr).strip_suffix('0')) else { return };
    let is_dotted = node.before(span).ends_with('.') || node.after(span).starts_with('.');
    if (is_dotted || node.is_unit_text)
        && node.is_unknown(node.expr)
        && stem.ends_with(char::is_alphabetic)
        && node.names().is_unit(stem)
    {
        let treatment = if is_dotted { Treatment::Replace } else { Treatment::Fallback };
        found.add(node, treatment, span).or(node.rename(span, format!("{stem}^0")).keeping_label());
    }
}

/// `5 carrot / pig`.
pub fn word_after_slash(node: &Node, found: &mut Ambiguities) {
    for operation in
        node.operations().filter(|operation| node.setting.has_failed && operation.operator == Operator::Divide)
    {
        let (word, names) = (node.of(operation.right), node.names());
        let is_word = word.len() > 2 && word.chars().all(char::is_lowercase);
        if is_word && node.is_unknown(operation.right) && measure(operation.left).is_some() {
            let has_other_meaning = !recased(node, word).is_empty() || readings::stands_for_unit(word);
            let is_slip = names.suggestions(word).iter().any(|near| word.len() > 3 || node.is_variable(near));
            if !has_other_meaning && !is_slip {
                found
                    .add(node, Treatment::Fallback, operation.left.span.to(operation.right.span))
                    .or(node.replace(operation.gap, [Piece::Operator(Operator::Divide)]));
            }
        }
    }
}
