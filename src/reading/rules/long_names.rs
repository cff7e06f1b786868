//! Rules on one unit that is written in several words, or with a word in brackets after it.

use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::span_of;
use crate::reading::survey::Ambiguities;
use crate::syntax::{Join, Kind, Names, Piece};

/// No unit has a name of more words than this.
const MOST_WORDS: usize = 5;
const PREFIX_NAMES: [&str; 10] = ["femto", "pico", "nano", "micro", "milli", "centi", "deci", "kilo", "mega", "giga"];

pub const UNIT_IN_WORDS: Rule = Rule {
    name: "unit-in-words",
    reason: "People write some units in several words, as with a separate prefix, or the liquid of a pressure.",
    example: "50 ft of water -> psi",
    finder: Finder::Tree(&[NodeKind::Name], unit_in_words),
};

fn unit_in_words(node: &Node, found: &mut Ambiguities) {
    long_name(node, found);
    let joined = match node.name() {
        "w" | "v" => percentage_with_basis(node),
        "wc" | "WC" | "wg" | "water" | "H2O" => column_of_liquid(node, "H2O"),
        "Hg" | "mercury" => column_of_liquid(node, "Hg"),
        word if PREFIX_NAMES.contains(&word) => prefix_and_unit(node),
        _ => None,
    };
    let Some(Joined { span, name }) = joined else { return };
    // Only words that mean nothing alone are joined. `kilo` is the exception, since it is also a name of the kilogram.
    let means_nothing_else = node.is_unknown(node.expr) || node.is_built_in(node.expr, &["kilo"]);
    if means_nothing_else && node.names().is_unit(&name) {
        found.add(node, Treatment::Replace, span).or(node.rename(span, name));
    }
}

/// Several words of the input, and the one name that they would be.
struct Joined {
    span: Span,
    name: String,
}

/// Joins `millimetres of mercury`, `US fl oz` and `lb-mol`, from this node on. The parser joins only two words.
fn long_name(node: &Node, found: &mut Ambiguities) {
    let after = node.after(node.span());
    let has_next_word = after.strip_prefix([' ', '-']).is_some_and(|next| next.starts_with(char::is_alphabetic));
    if !has_next_word || node.is_variable(node.name()) {
        return;
    }
    let Some(Joined { span, name }) = longest_name(node, after) else { return };
    let alternative = node.replace(span, [Piece::Name(name.clone())]).keeping_label();
    if !name.contains("_per_") {
        found.add(node, Treatment::Replace, span).or(alternative);
    } else if name.starts_with("pound") {
        // Words with `per` have the unit's value already, unless their pound is meant as a force.
        found.add(node, Treatment::Note, span).also_fallback().saying("`pounds` are a mass here").or(alternative);
    }
}

/// Returns the longest unit that this node and the words `after` it spell.
fn longest_name(node: &Node, after: &str) -> Option<Joined> {
    let first = node.name();
    let is_in_words = |c: char| c.is_alphabetic() || c == ' ' || c == '-';
    let words = &after[..after.find(|c| !is_in_words(c)).unwrap_or(after.len())];
    let gaps = words.match_indices([' ', '-']).map(|(offset, _)| offset).skip(1);
    let ends: Vec<usize> = gaps.chain([words.len()]).take(MOST_WORDS).collect();
    for rest in ends.into_iter().rev().map(|end| &words[..end]).filter(|rest| rest.ends_with(char::is_alphabetic)) {
        // `column_of_liquid` edits these words, and two edits of the same words would both be dropped.
        if column_length(first).is_some() && matches!(rest, " of water" | " of mercury") {
            continue;
        }
        let joined = format!("{first}{rest}").replace([' ', '-'], "_");
        let name = if joined == "lb_mol" { "lbmol".to_owned() } else { joined };
        let is_left_to_parser = name.matches('_').count() == 1;
        if !is_left_to_parser && node.names().is_unit(&name) {
            return Some(Joined { span: Span::new(node.span().start(), node.span().end() + rest.len()), name });
        }
    }
    None
}

/// Returns the symbol of a length in which people give a column of liquid.
fn column_length(word: &str) -> Option<&str> {
    match word {
        "\"" | "”" | "in" | "inch" | "inches" => Some("in"),
        "ft" | "foot" | "feet" => Some("ft"),
        "mm" | "cm" | "m" => Some(word),
        _ => None,
    }
}

/// Joins `ft of water` to `ftH2O`, and `in Hg` to `inHg`. This node is the `liquid`.
fn column_of_liquid(node: &Node, liquid: &str) -> Option<Joined> {
    let before = node.before(node.span());
    // In `5 ft of water`, the text through the unit is ` ft`, and the text before the unit is one space.
    let through_unit = before.trim_end();
    let through_unit = through_unit.strip_suffix(" of").unwrap_or(through_unit);
    let before_unit =
        through_unit.strip_suffix(['"', '”']).unwrap_or_else(|| through_unit.trim_end_matches(char::is_alphabetic));
    let unit = column_length(&through_unit[before_unit.len()..])?;
    let start = node.span().start() - before.len() + before_unit.len();
    Some(Joined { span: Span::new(start, node.span().end()), name: format!("{unit}{liquid}") })
}

/// Joins `% (w/v)` to `%w/v`. This node is the first letter in the brackets.
fn percentage_with_basis(node: &Node) -> Option<Joined> {
    let after = node.after(node.span());
    let below = ["/v)", "/w)"].into_iter().find(|end| after.starts_with(end))?;
    let before = node.before(node.span());
    let before_percent = before.strip_suffix('(')?.trim_end().strip_suffix('%')?;
    let start = node.span().start() - before.len() + before_percent.len();
    let name = format!("%{}{}", node.name(), below.trim_end_matches(')'));
    Some(Joined { span: Span::new(start, node.span().end() + below.len()), name })
}

/// Joins `micro liters` to `microliters`. This node is the prefix.
fn prefix_and_unit(node: &Node) -> Option<Joined> {
    let rest = node.after(node.span()).strip_prefix([' ', '-'])?;
    let unit = rest.split(|c: char| !c.is_alphabetic()).next()?;
    let span = Span::new(node.span().start(), node.span().end() + 1 + unit.len());
    Some(Joined { span, name: format!("{}{unit}", node.name()) })
}

pub const QUALIFIER: Rule = Rule {
    name: "qualifier",
    reason: "A bracket after a unit may say which one it is.",
    example: "1 gal (UK) -> L",
    finder: Finder::Tree(&[NodeKind::Phrase, NodeKind::List], qualifier),
};

fn qualifier(node: &Node, found: &mut Ambiguities) {
    // Without a space, `gal(UK)` is parsed as a call.
    if let Kind::Call { name, arguments } = &node.expr.kind
        && let [word] = &arguments[..]
        && !node.names().is_function(node.text(*name))
    {
        qualify(node, node.text(*name), node.name_of(word), node.span(), found);
    }
    for pair in node.factors().windows(2).filter(|pair| pair[1].join == Join::Space) {
        if let Kind::Group(word) = &pair[1].expr.kind {
            qualify(node, node.name_of(&pair[0].expr), node.name_of(word), span_of(pair), found);
        }
    }
}

/// Replaces the `unit` and the `word` in brackets at `span` by the catalog's name for both, or refuses them.
fn qualify(node: &Node, unit: &str, word: &str, span: Span, found: &mut Ambiguities) {
    let spellings: &[&str] = match word.to_lowercase().trim_end_matches('.') {
        "uk" | "imp" | "imperial" => &["UK", "imperial"],
        "us" => &["US"],
        "troy" | "metric" | "short" | "long" | "dry" | "liquid" | "nautical" | "survey" | "it" | "th" | "abs" => {
            &[word]
        }
        "a" | "g" if matches!(unit, "bar" | "psi" | "mbar" | "kPa" | "MPa") => &[word],
        _ => return,
    };
    let names = node.names();
    let has_users_name = node.is_variable(word) || node.is_variable(unit) || !names.is_built_in(word);
    if has_users_name || !names.is_unit(unit) {
        return;
    }
    let long = names.long_name(unit).unwrap_or_default().replace(' ', "_");
    let candidates = |word: &&str| {
        [format!("{word}_{unit}"), format!("{word}_{long}"), format!("{unit}_{word}"), format!("{unit}{word}")]
    };
    match spellings.iter().flat_map(candidates).find(|name| names.is_unit(name)) {
        Some(name) => found.add(node, Treatment::Replace, span).with_note().or(node.replace(span, [Piece::Name(name)])),
        None => found
            .add(node, Treatment::Refuse, span)
            .saying(format!("there is no `{unit}` of the kind `{word}`; `unitcalc list units` shows the known ones")),
    };
}
