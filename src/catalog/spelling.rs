//! Reduces the different spellings of a name to one key, so that `Metres` and `meter` find the same unit. The build
//! script includes this file too, so the index and the look-up always agree.

use std::borrow::Cow;

/// Returns `name` with one form for each set of look-alike characters, and with underscores between its words.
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

/// Returns the names that a definition lists, such as `ft, foot` for `unit ft, foot = 12 in`.
pub fn listed_names(statement: &str) -> &str {
    let keywords = ["unit ", "const ", "dimension "];
    let rest = keywords.iter().find_map(|keyword| statement.strip_prefix(keyword)).unwrap_or(statement);
    rest.split(['=', ':', '(']).next().unwrap_or(rest).trim_end_matches(" prefixes").trim()
}

/// Tells whether `name` is a long name, which is accepted in any letter case and in the plural. A word of three letters
/// counts as long if its plural is among the `aliases`.
pub fn is_long(name: &str, aliases: &[&str]) -> bool {
    let has_plural =
        || aliases.iter().any(|alias| alias.strip_suffix('s') == Some(name) || alias.strip_suffix("es") == Some(name));
    let is_word = name.chars().all(|c| c.is_alphabetic() && c.is_lowercase());
    let length = name.chars().count();
    (is_word && (length >= 4 || length == 3 && has_plural())) || (name.contains('_') && length >= 7)
}

/// Returns the key under which a long name is indexed, which is in lower case and in American spelling.
pub fn word_key(name: &str) -> String {
    respelled(name, &[("metre", "meter"), ("litre", "liter"), ("gramme", "gram"), ("deka", "deca")])
}

/// Returns `name` in lower case, with the first spelling of each of `variants` replaced by the second.
fn respelled(name: &str, variants: &[(&str, &str)]) -> String {
    let replace =
        |key: String, (other, usual): &(&str, &str)| if key.contains(other) { key.replace(other, usual) } else { key };
    variants.iter().fold(name.to_lowercase(), replace)
}

/// Returns the forms to look up for `key`: the key itself, and then the key with each of its words in turn made
/// singular.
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

/// Returns the key under which the name of a substance is indexed. It is in lower case and American spelling, without
/// the `L-` or `D-` of a mirror image.
pub fn substance_key(name: &str) -> String {
    let variants = [("sulph", "sulf"), ("haem", "hem"), ("oestr", "estr"), ("aluminium", "aluminum"), ("caes", "ces")];
    let name = ["L-", "D-", "DL-"].iter().find_map(|hand| name.strip_prefix(hand)).unwrap_or(name);
    respelled(&normalized(name), &variants)
}
