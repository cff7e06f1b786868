//! Rules on words that are no unit as they are typed, or that are one only by an accident of letter case.

use crate::catalog::readings;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::measure;
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Treatment};
use crate::syntax::{Join, Kind, Names, Operator, Piece};
use crate::unit::Unit;

/// Tells whether `word` is longer than one byte, and has capitals as its only letters.
fn is_in_capitals(word: &str) -> bool {
    word.len() > 1 && word.contains(char::is_uppercase) && !word.contains(char::is_lowercase)
}

/// Returns the units with a customary prefix that `word` spells in other letter case.
fn recased(node: &Node, word: &str) -> Vec<String> {
    let names = node.names();
    let all = names.recased_units(word);
    let is_likely = |unit: &&String| names.has_customary_prefix(unit) && !only_enlarges_prefix(node, word, unit);
    let mut units: Vec<String> = all.iter().filter(is_likely).cloned().collect();
    let has_both_cases = word.contains(char::is_uppercase) && word.contains(char::is_lowercase);
    if !has_both_cases {
        return units;
    }
    // Whoever uses both cases has most letters right, as in `Mpa` and `Kg`.
    let changes = |unit: &String| unit.chars().zip(word.chars()).filter(|(meant, typed)| meant != typed).count();
    let fewest = units.iter().map(changes).min();
    units.retain(|unit| Some(changes(unit)) == fewest);

    // In `Mv` and `mHZ` the prefix may be the part that is right, so `MV` and `mHz` are offered too.
    let keeps_prefix = |unit: &String| unit.get(..1) == word.get(..1);
    if word.starts_with(['M', 'm']) && !units.iter().any(keeps_prefix) {
        let has_known_stem = |unit: &String| units.iter().any(|known| known.get(1..) == unit.get(1..));
        let more: Vec<String> = all.iter().filter(|unit| keeps_prefix(unit) && has_known_stem(unit)).cloned().collect();
        units.extend(more);
    }
    units
}

/// Tells whether `unit` differs from `word` only in having mega or peta for its milli or pico, as `Mvar` does from
/// `mvar`. Nothing then shows that the writer ignores letter case. Bits and bytes have no fractions, so `mbit` is a
/// megabit.
fn only_enlarges_prefix(node: &Node, word: &str, unit: &str) -> bool {
    let Some(stem) = word.strip_prefix(['m', 'p']) else { return false };
    let has_fractions = |stem: Unit| stem.dimension().exponent_of("information").is_zero();
    unit.strip_prefix(['M', 'P']) == Some(stem) && node.unit_named(stem).is_some_and(has_fractions)
}

/// Tells whether `unit` has milli or pico where `word` has mega or peta.
fn shrinks_prefix(node: &Node, word: &str, unit: &str) -> bool {
    if !word.starts_with(['M', 'P']) || !unit.starts_with(['m', 'p']) {
        return false;
    }
    // In a longer word of capitals, such as `MMOL`, the case says nothing.
    if is_in_capitals(word) && word.len() > 2 {
        return false;
    }
    let has_prefix =
        node.unit_named(unit).is_some_and(|unit| unit.terms().iter().any(|term| !term.unit.prefix.is_one()));
    has_prefix || node.names().is_unit(&word[1..])
}

pub const UNKNOWN_WORD: Rule = Rule {
    name: "unknown-word",
    reason: "People ignore letter case, add a plural, and run units together.",
    example: "120 mmhg to kpa",
    finder: Finder::Tree(&[NodeKind::Name], unknown_word),
};

fn unknown_word(node: &Node, found: &mut Ambiguities) {
    if !node.is_unknown(node.expr) {
        return;
    }
    let word = node.name();
    let guesses = if readings::stands_for_unit(word) { listed_senses(node) } else { guesses_at(node) };
    if guesses.alternatives.is_empty() {
        return;
    }
    let treatment = if guesses.looks_like_slip { Treatment::TryFirst } else { Treatment::Fallback };
    let ambiguity =
        found.add(node, treatment, node.span()).guess_if(guesses.may_be_two_units && guesses.looks_like_slip);
    ambiguity.grouped_by(word).alternatives = guesses.alternatives;
}

/// What an unknown word may stand for.
#[derive(Default)]
struct Guesses {
    alternatives: Vec<Alternative>,
    /// This is true if the word is more likely a slip than a thing that is counted, so that the alternatives are tried
    /// first.
    looks_like_slip: bool,
    /// This is true if it is as likely two units as one in other letter case, as `Ns` is. Only a target can then
    /// decide.
    may_be_two_units: bool,
}

fn stands_as_unit(node: &Node) -> bool {
    matches!(node.expr.kind, Kind::UnitName)
}

/// Returns the meanings that the catalog lists for this word.
fn listed_senses(node: &Node) -> Guesses {
    let senses = readings::senses_of_unknown(node.name());
    let alternatives = senses.map(|sense| node.rename(node.span(), sense.spelling).meaning(sense.in_words)).collect();
    Guesses { alternatives, looks_like_slip: stands_as_unit(node), may_be_two_units: false }
}

/// Guesses what this word stands for: a unit in other letter case, one without a plural `s`, or several units.
fn guesses_at(node: &Node) -> Guesses {
    let word = node.name();
    let mut spellings = recased(node, word);
    // Mega becomes milli only if a target has to be reached.
    let must_reach_target = node.context.has_failed && node.context.converts();
    let count_before = spellings.len();
    spellings.retain(|unit| must_reach_target || !shrinks_prefix(node, word, unit));
    let has_large_prefix = spellings.len() < count_before;

    let is_recased = !spellings.is_empty();
    // A `K`, an `M` or an `H` at the start is mostly a prefix.
    let starts_with_unit = word.starts_with(|c: char| c.is_uppercase() && !"KMH".contains(c));
    let may_be_two_units = is_recased && word.chars().count() == 2 && starts_with_unit;
    if !is_recased {
        spellings = singulars(node);
    }
    let mut looks_like_slip = stands_as_unit(node) && (is_recased || is_plural_of(node, &spellings));

    let looks_joined = looks_joined(node);
    let is_worth_cutting = node.context.has_failed || may_be_two_units || looks_joined && spellings.is_empty();
    if is_worth_cutting && !has_large_prefix && may_be_product(node) {
        spellings.extend(node.names().run_together(word));
        looks_like_slip |= looks_joined;
    }
    let alternatives = spellings.into_iter().map(|spelling| node.rename(node.span(), spelling)).collect();
    Guesses { alternatives, looks_like_slip, may_be_two_units }
}

/// Returns the units that this word is with an `s` added: `kg` for `kgs`.
fn singulars(node: &Node) -> Vec<String> {
    let is_symbol_sized = |singular: &&str| (2..=4).contains(&singular.len());
    let Some(singular) = node.name().strip_suffix(['s', 'S']).filter(is_symbol_sized) else { return Vec::new() };
    if !node.names().is_unit(singular) {
        return recased(node, singular);
    }
    if node.names().has_customary_prefix(singular) { vec![singular.to_owned()] } else { Vec::new() }
}

/// Tells whether this word is surely a plural of the `singulars`. `kgs` is one, while `Pas` is a product.
fn is_plural_of(node: &Node, singulars: &[String]) -> bool {
    // After another unit, `PBS` is a buffer, and not a plural of petabytes.
    let follows_unit = node.in_phrase().is_some_and(|(factors, index)| index > 1 && factors[index].join == Join::Space);
    let is_acronym = is_in_capitals(node.name()) && follows_unit;
    let takes_plural = |unit: &String| unit.ends_with(['g', 'm', 'l', 'L', 'c', 'z', 'B', 'U']);
    !singulars.is_empty() && !is_acronym && singulars.iter().all(takes_plural)
}

/// Tells whether a capital, a digit or a power shows that this word is several units, as in `kgK` and `m2K`.
fn looks_joined(node: &Node) -> bool {
    let has_seam = node.name().chars().skip(1).any(|c| c.is_uppercase() || c.is_ascii_digit() || c == '°');
    has_seam || node.parent().is_some_and(|parent| matches!(parent.kind, Kind::Power(_)))
}

/// Tells whether this word may be cut into units at all. An acronym may not, and nor may `sin30`.
fn may_be_product(node: &Node) -> bool {
    let word = node.name();
    !is_in_capitals(word) && !node.names().is_function(word.trim_end_matches(|c: char| c.is_ascii_digit()))
}

/// Tells whether `name` is a unit with a large prefix that people do not put on it, as `ML` is.
fn has_unlikely_prefix(node: &Node, name: &str) -> bool {
    let starts_with_large_prefix = name.starts_with(['M', 'P', 'N', 'G', 'T', 'E', 'Z', 'Y', 'R', 'Q']);
    starts_with_large_prefix && node.names().is_unit(name) && !node.names().has_customary_prefix(name)
}

/// Tells whether another word shows that the input was typed in capitals only.
fn has_other_word_in_capitals(node: &Node) -> bool {
    node.context.any_name(|other| {
        other != node.name()
            && is_in_capitals(other)
            && (!node.names().is_unit(other) || has_unlikely_prefix(node, other))
    })
}

pub const CAPITALS: Rule = Rule {
    name: "capitals",
    reason: "Some systems and labels have only capitals.",
    example: "5 ML -> uL",
    finder: Finder::Tree(&[NodeKind::Name], capitals),
};

fn capitals(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    if !stands_as_unit(node) || name.len() > 3 || !name.starts_with(|c: char| c.is_ascii_uppercase()) {
        return;
    }
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if matches!(stem, "M" | "S" | "G" | "T") {
        capital_letter(node, found);
    } else if is_in_capitals(stem) || matches!(name, "Mg" | "Ml") {
        capitals_with_prefix(node, found);
    }
}

/// Offers `g` for the `G` of `1G/10ML`. A lone capital is a unit of its own, so it takes another word to raise a doubt.
fn capital_letter(node: &Node, found: &mut Ambiguities) {
    if node.context.has_failed && !node.is_whole_target() && has_other_word_in_capitals(node) {
        let lower = node.rename(node.span(), node.name().to_lowercase());
        found.add(node, Treatment::Fallback, node.span()).in_capitals().grouped_by(node.name()).or(lower);
    }
}

/// Offers `mL` for `ML`, which is the megalitre as it stands.
fn capitals_with_prefix(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    if !has_unlikely_prefix(node, name) || !node.names().is_built_in(name) {
        return;
    }
    let alternatives: Vec<Alternative> =
        recased(node, name).into_iter().map(|unit| node.rename(node.span(), unit)).collect();
    // `RT` is more likely an abbreviation than a ronnatesla, while people do write `EJ` and `PW` for energy and power.
    let may_be_abbreviation = is_in_capitals(name) && !node.is_unit_text && !name.ends_with(['J', 'W']);
    if alternatives.is_empty() && !may_be_abbreviation {
        return;
    }
    let is_sure = alternatives.len() == 1 && is_in_capitals(name) && has_other_word_in_capitals(node);
    let treatment = if is_sure { Treatment::Replace } else { Treatment::Note };
    let remark = format!("`{name}` is the {} here", node.names().long_name(name).unwrap_or_default());
    let ambiguity = found.add(node, treatment, node.span()).guess_if_replaced().also_fallback().in_capitals();
    ambiguity.grouped_by(name).saying(remark).alternatives = alternatives;
}

pub const WORD_AFTER_SLASH: Rule = Rule {
    name: "word-after-slash",
    reason: "After a unit and a slash with spaces, an unknown word names what is \
             counted, unless it looks like a misspelled name of yours.",
    example: "5 kg / pig",
    finder: Finder::Tree(&[NodeKind::Product], word_after_slash),
};

fn word_after_slash(node: &Node, found: &mut Ambiguities) {
    if !node.context.has_failed {
        return;
    }
    for division in node.operations_with(Operator::Divide) {
        let word = node.name_of(division.right);
        let is_plain_word = word.len() > 2 && word.chars().all(char::is_lowercase);
        if !is_plain_word || !node.is_unknown(division.right) || measure(division.left).is_none() {
            continue;
        }
        let stands_for_unit = !recased(node, word).is_empty() || readings::stands_for_unit(word);
        // Nearly every word of three letters is close to some unit, so for those only a variable counts.
        let is_slip = node.names().suggestions(word).iter().any(|near| word.len() > 3 || node.is_variable(near));
        if !stands_for_unit && !is_slip {
            let joined = node.replace(division.gap, [Piece::Operator(Operator::Divide)]);
            found.add(node, Treatment::Fallback, division.span()).or(joined);
        }
    }
}
