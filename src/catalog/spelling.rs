//! The spellings that count as one name. The build script shares this file.

use std::borrow::Cow;

/// `name` with one form of each look-alike, and underscores between its words.
pub fn normalized(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'-') {
        return name.into();
    }
    let words: Vec<&str> = name
        .split(|c: char| c.is_whitespace() || matches!(c, '-' | '‐' | '‑'))
        .filter(|word| !word.is_empty())
        .collect();
    let mut text = String::new();
    for c in words.join("_").chars() {
        match c {
            '\u{3BC}' => text.push('µ'),
            '\u{2126}' => text.push('Ω'),
            '\u{212B}' => text.push('Å'),
            '\u{212A}' => text.push('K'),
            'º' | '˚' => text.push('°'),
            '℃' => text.push_str("°C"),
            '℉' => text.push_str("°F"),
            'Δ' | '∆' => text.push_str("delta_"),
            '₀'..='₉' => text.extend(char::from_digit(u32::from(c) - u32::from('₀'), 10)),
            _ => text.push(c),
        }
    }
    text.replace("A\u{30A}", "Å").replace("°_", "°").replace("%_", "%").into()
}

/// The names that a definition gives, as they are listed in it: `ft, foot` of `unit ft, foot = 12 in`.
pub fn listed_names(statement: &str) -> &str {
    let keywords = ["unit ", "const ", "dimension "];
    let rest = keywords.iter().find_map(|keyword| statement.strip_prefix(keyword)).unwrap_or(statement);
    rest.split(['=', ':', '(']).next().unwrap_or(rest).trim_end_matches(" prefixes").trim()
}

/// Whether `name` is a long name, which takes any letter case and a plural. A short word is one if its plural is
/// among the `aliases`.
pub fn is_long(name: &str, aliases: &[&str]) -> bool {
    let has_plural =
        || aliases.iter().any(|alias| alias.strip_suffix('s') == Some(name) || alias.strip_suffix("es") == Some(name));
    let is_word = name.chars().all(|c| c.is_alphabetic() && c.is_lowercase());
    let length = name.chars().count();
    (is_word && (length >= 4 || length == 3 && has_plural())) || (name.contains('_') && length >= 7)
}

/// The form under which a long name is indexed: lower case, in American spelling.
pub fn word_key(name: &str) -> String {
    respelled(name, &[("metre", "meter"), ("litre", "liter"), ("gramme", "gram"), ("deka", "deca")])
}

/// `name` in lower case, with the second spelling of each of `variants` for the first.
fn respelled(name: &str, variants: &[(&str, &str)]) -> String {
    let replace =
        |key: String, (other, own): &(&str, &str)| if key.contains(other) { key.replace(other, own) } else { key };
    variants.iter().fold(name.to_lowercase(), replace)
}

/// A key as it is, then with each of its words in turn taken for a plural.
pub fn singulars(key: &str) -> Vec<String> {
    let endings =
        [("s", ""), ("ches", "ch"), ("shes", "sh"), ("xes", "x"), ("sses", "ss"), ("ies", "y"), ("feet", "foot")];
    let mut forms = vec![key.to_owned()];
    for end in key.match_indices('_').map(|(at, _)| at).take(8).chain([key.len()]) {
        let (head, tail) = key.split_at(end);
        let singular =
            |(plural, singular): &(&str, &str)| Some(format!("{}{singular}{tail}", head.strip_suffix(plural)?));
        forms.extend(endings.iter().filter_map(singular));
    }
    forms
}

/// The form under which the name of a substance is indexed: as a word, and without the `L-` or `D-` of a mirror image.
pub fn substance_key(name: &str) -> String {
    let variants = [("sulph", "sulf"), ("haem", "hem"), ("oestr", "estr"), ("aluminium", "aluminum"), ("caes", "ces")];
    let name = ["L-", "D-", "DL-"].iter().find_map(|hand| name.strip_prefix(hand)).unwrap_or(name);
    respelled(&normalized(name), &variants)
}
