//! Takes the text of `--convert`, `--add`, `--where` and `--unit` apart.

use crate::syntax;
use crate::table::TableSettings;

/// Splits `spec` at the first of `marks` outside backquotes. The left part loses its backquotes.
pub fn split_spec<'a>(spec: &'a str, marks: &[&str]) -> Option<(&'a str, &'a str)> {
    let from = spec
        .trim_start()
        .strip_prefix('`')
        .and_then(|rest| Some(spec.len() - rest.len() + rest.find('`')?))
        .unwrap_or(0);
    let (at, mark) = marks.iter().find_map(|mark| Some((from + spec[from..].find(mark)?, mark)))?;
    Some((spec[..at].trim().trim_matches('`'), spec[at + mark.len()..].trim()))
        .filter(|(left, right)| !left.is_empty() && !right.is_empty())
}

pub const ARROWS: [&str; 3] = ["->", "→", " to "];

/// `$2` in backquotes, as any other name of a column that is no word.
fn with_numbers_quoted(formula: &str) -> String {
    let (mut text, mut is_quoted, mut is_in_number) = (String::new(), false, false);
    for (at, c) in formula.char_indices() {
        if is_in_number && !c.is_ascii_digit() {
            text.push('`');
            is_in_number = false;
        }
        if c == '$' && !is_quoted && formula[at + 1..].starts_with(|c: char| c.is_ascii_digit()) {
            text.push('`');
            is_in_number = true;
        }
        is_quoted ^= c == '`';
        text.push(c);
    }
    text
}

/// `site == "A"` as the column, whether it is to be equal, the text, and whether that is in quotes.
pub fn split_text_condition(spec: &str) -> Option<(&str, bool, &str, bool)> {
    let (is_equal, (name, text)) = [("!=", false), ("==", true), ("=", true)]
        .into_iter()
        .find_map(|(mark, is_equal)| Some((is_equal, split_spec(spec, &[mark])?)))?;
    let inside = ['"', '\'']
        .into_iter()
        .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote)));
    (inside.is_some() || !text.contains(['"', '=', '<', '>']))
        .then(|| (name, is_equal, inside.unwrap_or(text), inside.is_some()))
}

/// `formula` with a plain name for each one in backquotes, and the column that each name in it may stand for.
pub fn names_in(formula: &str) -> (String, Vec<(String, String)>) {
    let (mut text, mut names) = (String::new(), Vec::<(String, String)>::new());
    for (index, part) in with_numbers_quoted(formula).split('`').enumerate() {
        if index % 2 == 0 {
            names.extend(syntax::names_in(part).map(|word| (word.to_owned(), word.to_owned())));
            text.push_str(part);
            continue;
        }
        let mut plain: String =
            format!("`{part}`").chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        while names.iter().any(|(name, column)| *name == plain && column != part) {
            plain.push('_');
        }
        text.push_str(&plain);
        names.push((plain, part.to_owned()));
    }
    (text, names)
}

/// The names in the settings that may be those of columns.
pub fn mentioned_names(settings: &TableSettings) -> Vec<String> {
    let converted =
        settings.conversions.iter().filter_map(|spec| split_spec(spec, &ARROWS)).map(|(name, _)| name.to_owned());
    let formulas = settings.additions.iter().filter_map(|spec| split_spec(spec, &["="]));
    let before_target = |formula: &str| names_in(formula.split("->").next().unwrap_or(formula)).1;
    converted.chain(formulas.flat_map(|(_, formula)| before_target(formula)).map(|(_, column)| column)).collect()
}
