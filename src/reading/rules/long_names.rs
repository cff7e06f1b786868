//! Rules on one unit that is written in several words.

use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::node::{Ambiguities, Node};
use crate::syntax::{Expr, Join, Kind, Names, Piece};

const MOST_WORDS: usize = 5;

pub fn unit_in_words(node: &Node, found: &mut Ambiguities) {
    long_name(node, found);
    with_medium_or_prefix(node, found);
}

/// `millimetres of mercury`, `US fl oz` and `lb-mol`. The parser joins only two words.
fn long_name(node: &Node, found: &mut Ambiguities) {
    let (first, own) = (node.of(node.expr), node.expr.span);
    let after = node.after(own);
    if !after.starts_with([' ', '-']) || !after[1..].starts_with(char::is_alphabetic) || node.is_variable(first) {
        return;
    }
    let text = &after[..after.find(|c: char| !c.is_alphabetic() && c != ' ' && c != '-').unwrap_or(after.len())];
    let ends: Vec<usize> =
        text.match_indices([' ', '-']).map(|(at, _)| at).skip(1).chain([text.len()]).take(MOST_WORDS).collect();
    for end in ends.into_iter().rev().filter(|end| text[..*end].ends_with(char::is_alphabetic)) {
        let (span, words) =
            (Span::new(own.start(), own.end() + end), format!("{first}{}", &text[..end]).replace([' ', '-'], "_"));
        let name = if words == "lb_mol" { "lbmol".to_owned() } else { words };
        // The liquid has a rule of its own, and two edits of the same words would both be dropped.
        let is_column = column_length(first).is_some() && matches!(&text[..end], " of water" | " of mercury");
        if is_column || name.matches('_').count() == 1 || !node.names().is_unit(&name) {
            continue;
        }
        let alternative = node.replace(span, [Piece::Name(name.clone())]).keeping_label();
        match name.contains("_per_") {
            // The words have a value of their own, which is the unit's but for a pound that is a force.
            true if name.starts_with("pound") => found
                .add(node, Treatment::Note, span)
                .also_fallback()
                .saying("`pounds` are a mass here")
                .or(alternative),
            true => return,
            false => found.add(node, Treatment::Replace, span).or(alternative),
        };
        return;
    }
}

/// The symbol of a length in which a column of liquid is given.
fn column_length(word: &str) -> Option<&str> {
    match word {
        "\"" | "”" | "in" | "inch" | "inches" => Some("in"),
        "ft" | "foot" | "feet" => Some("ft"),
        "mm" | "cm" | "m" => Some(word),
        _ => None,
    }
}

/// `micro liters`, `ft of water`, `in Hg` and `% (w/v)`.
fn with_medium_or_prefix(node: &Node, found: &mut Ambiguities) {
    const PREFIXES: [&str; 10] = ["femto", "pico", "nano", "micro", "milli", "centi", "deci", "kilo", "mega", "giga"];
    let (word, span) = (node.of(node.expr), node.expr.span);
    const MEDIA: [&str; 9] = ["w", "v", "wc", "WC", "wg", "water", "H2O", "Hg", "mercury"];
    if !MEDIA.contains(&word) && !PREFIXES.contains(&word) {
        return;
    }
    let (before, after) = (node.before(span), node.after(span));
    let offset = span.start() - before.len();
    let last_word = |text: &'_ str| text.len() - text.trim_end_matches(char::is_alphabetic).len();
    let (span, joined) = match word {
        "w" | "v" if ["/v)", "/w)"].iter().any(|end| after.starts_with(end)) => {
            let Some(percent) = before.strip_suffix('(').map(str::trim_end).filter(|before| before.ends_with('%'))
            else {
                return;
            };
            (Span::new(offset + percent.len() - 1, span.end() + 3), format!("%{word}{}", &after[..2]))
        }
        "wc" | "WC" | "wg" | "water" | "H2O" | "Hg" | "mercury" => {
            let before = before.trim_end();
            let before = before.strip_suffix(" of").unwrap_or(before);
            let start = before.strip_suffix(['"', '”']).map_or(before.len() - last_word(before), str::len);
            let Some(length) = column_length(&before[start..]) else { return };
            (
                Span::new(offset + start, span.end()),
                length.to_owned() + if matches!(word, "Hg" | "mercury") { "Hg" } else { "H2O" },
            )
        }
        _ if PREFIXES.contains(&word) => {
            let Some(rest) = after.strip_prefix([' ', '-']) else { return };
            let unit = &rest[..rest.len() - rest.trim_start_matches(char::is_alphabetic).len()];
            (Span::new(span.start(), span.end() + 1 + unit.len()), format!("{word}{unit}"))
        }
        _ => return,
    };
    if (node.is_unknown(node.expr) || node.is_built_in(node.expr, &["kilo"])) && node.names().is_unit(&joined) {
        found.add(node, Treatment::Replace, span).or(node.rename(span, joined));
    }
}

/// `gal (UK)` and `bar (g)`.
pub fn qualifier(node: &Node, found: &mut Ambiguities) {
    let inside = |bracket: &'_ [Expr]| if let [word] = bracket { node.of(word).to_owned() } else { String::new() };
    if let Kind::Call { name, arguments } = &node.expr.kind
        && !node.names().is_function(node.text(*name))
    {
        offer_qualified(node, node.text(*name), &inside(arguments), node.expr.span, found);
    }
    for pair in node.factors().windows(2).filter(|pair| pair[1].join == Join::Space) {
        if let Kind::Group(word) = &pair[1].expr.kind {
            let span = pair[0].expr.span.to(pair[1].expr.span);
            offer_qualified(node, node.of(&pair[0].expr), &inside(std::slice::from_ref(word)), span, found);
        }
    }
}

fn offer_qualified(node: &Node, unit: &str, word: &str, span: Span, found: &mut Ambiguities) {
    let names = node.names();
    let spellings: &[&str] = match word.to_lowercase().trim_end_matches('.') {
        "uk" | "imp" | "imperial" => &["UK", "imperial"],
        "us" => &["US"],
        "troy" | "metric" | "short" | "long" | "dry" | "liquid" | "nautical" | "survey" | "it" | "th" | "abs" => {
            &[word]
        }
        "a" | "g" if ["bar", "psi", "mbar", "kPa", "MPa"].contains(&unit) => &[word],
        _ => return,
    };
    if node.is_variable(word) || node.is_variable(unit) || !names.is_unit(unit) || !names.is_built_in(word) {
        return;
    }
    let long = names.long_name(unit).unwrap_or_default().replace(' ', "_");
    let joined = |word: &&str| {
        [format!("{word}_{unit}"), format!("{word}_{long}"), format!("{unit}_{word}"), format!("{unit}{word}")]
    };
    match spellings.iter().flat_map(joined).find(|name| names.is_unit(name)) {
        Some(name) => found.add(node, Treatment::Replace, span).with_note().or(node.replace(span, [Piece::Name(name)])),
        None => found.add(node, Treatment::Refuse, span).saying(format!(
            "there is no `{unit}` of the kind `{word}`; `unitcalc list units` shows those that there are"
        )),
    };
}
