//! Rules on one unit that is written in several words.

use crate::error::Span;
use crate::reading::Stance;
use crate::reading::site::{Offers, Site};
use crate::syntax::{Expr, Join, Kind, Names, Piece};

const MOST_WORDS: usize = 5;

pub fn unit_in_words(site: &Site, offers: &mut Offers) {
    long_name(site, offers);
    with_medium_or_prefix(site, offers);
}

/// `millimetres of mercury`, `US fl oz` and `lb-mol`. The parser joins only two words.
fn long_name(site: &Site, offers: &mut Offers) {
    let (first, own) = (site.of(site.expr), site.expr.span);
    let after = site.after(own);
    if !after.starts_with([' ', '-']) || !after[1..].starts_with(char::is_alphabetic) || site.is_variable(first) {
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
        if is_column || name.matches('_').count() == 1 || !site.names().is_unit(&name) {
            continue;
        }
        let rival = site.replace(span, [Piece::Name(name.clone())]).keeping_label();
        match name.contains("_per_") {
            // The words have a value of their own, which is the unit's but for a pound that is a force.
            true if name.starts_with("pound") => {
                offers.add(site, Stance::Note, span).also_fallback().saying("`pounds` are a mass here").or(rival)
            }
            true => return,
            false => offers.add(site, Stance::Replace, span).or(rival),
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
fn with_medium_or_prefix(site: &Site, offers: &mut Offers) {
    const PREFIXES: [&str; 10] = ["femto", "pico", "nano", "micro", "milli", "centi", "deci", "kilo", "mega", "giga"];
    let (word, span) = (site.of(site.expr), site.expr.span);
    const MEDIA: [&str; 9] = ["w", "v", "wc", "WC", "wg", "water", "H2O", "Hg", "mercury"];
    if !MEDIA.contains(&word) && !PREFIXES.contains(&word) {
        return;
    }
    let (before, after) = (site.before(span), site.after(span));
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
    if (site.is_unknown(site.expr) || site.is_built_in(site.expr, &["kilo"])) && site.names().is_unit(&joined) {
        offers.add(site, Stance::Replace, span).or(site.rename(span, joined));
    }
}

/// `gal (UK)` and `bar (g)`.
pub fn qualifier(site: &Site, offers: &mut Offers) {
    let inside = |bracket: &'_ [Expr]| if let [word] = bracket { site.of(word).to_owned() } else { String::new() };
    if let Kind::Call { name, arguments } = &site.expr.kind
        && !site.names().is_function(site.text(*name))
    {
        offer_qualified(site, site.text(*name), &inside(arguments), site.expr.span, offers);
    }
    for pair in site.factors().windows(2).filter(|pair| pair[1].join == Join::Space) {
        if let Kind::Group(word) = &pair[1].expr.kind {
            let span = pair[0].expr.span.to(pair[1].expr.span);
            offer_qualified(site, site.of(&pair[0].expr), &inside(std::slice::from_ref(word)), span, offers);
        }
    }
}

fn offer_qualified(site: &Site, unit: &str, word: &str, span: Span, offers: &mut Offers) {
    let names = site.names();
    let spellings: &[&str] = match word.to_lowercase().trim_end_matches('.') {
        "uk" | "imp" | "imperial" => &["UK", "imperial"],
        "us" => &["US"],
        "troy" | "metric" | "short" | "long" | "dry" | "liquid" | "nautical" | "survey" | "it" | "th" | "abs" => {
            &[word]
        }
        "a" | "g" if ["bar", "psi", "mbar", "kPa", "MPa"].contains(&unit) => &[word],
        _ => return,
    };
    if site.is_variable(word) || site.is_variable(unit) || !names.is_unit(unit) || !names.is_built_in(word) {
        return;
    }
    let long = names.long_name(unit).unwrap_or_default().replace(' ', "_");
    let joined = |word: &&str| {
        [format!("{word}_{unit}"), format!("{word}_{long}"), format!("{unit}_{word}"), format!("{unit}{word}")]
    };
    match spellings.iter().flat_map(joined).find(|name| names.is_unit(name)) {
        Some(name) => offers.add(site, Stance::Replace, span).aloud().or(site.replace(span, [Piece::Name(name)])),
        None => offers.add(site, Stance::Refuse, span).saying(format!(
            "there is no `{unit}` of the kind `{word}`; `unitcalc list units` shows those that there are"
        )),
    };
}
