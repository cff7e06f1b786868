//! Compares the text of a header with the name of a column, and finds the brackets in a header.
//!
//! Nothing here looks a unit up. These functions are therefore cheap enough to try on every line of a file while the
//! header row is still unknown.

use std::ops::Range;

use crate::syntax::is_space;

/// A header with more bytes than this is a sentence, and has no unit.
pub const LONGEST_HEADER: usize = 400;
pub const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('（', '）'), ('{', '}')];

/// Returns `name` without the differences that do not count: letter case, kinds of space, and a leading comment mark.
pub fn folded(name: &str) -> String {
    let unmarked = name.trim_start_matches('#');
    let name = if unmarked.is_empty() { name } else { unmarked };
    let words: Vec<&str> = name.split(is_space).filter(|word| !word.is_empty()).collect();
    // The Greek letter mu and the micro sign look the same.
    words.join(" ").to_lowercase().replace('μ', "µ")
}

/// Returns the words of a name in lower case: `sample` and `id` for `SampleID`.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in name.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        previous = letter;
    }
    spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// How well a header matches a name, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// The header starts with the name and goes on with words that may be a unit, as `Speed km/h` does.
    Start,
    /// The header is the name, apart from brackets or what follows a slash, as `Speed (km/h)` is.
    Name,
}

/// Tells how well `header` matches `name`, as far as that shows without knowing any units.
pub fn likeness(header: &str, name: &str) -> Likeness {
    if !may_start_alike(header, name) && header != name {
        return Likeness::None;
    }
    let header = folded(header);
    let name = folded(name);
    if let Some(rest) = header.strip_prefix(&name) {
        if rest.is_empty() || rest.trim_start().starts_with(['(', '[', '（', '{', '/']) {
            return Likeness::Name;
        }
        if !rest.starts_with(char::is_alphanumeric) {
            return Likeness::Start;
        }
    }
    if is_name_around_brackets(&header, &name) { Likeness::Name } else { Likeness::None }
}

/// Compares only the first letters, which rules out most headers without allocating.
fn may_start_alike(header: &str, name: &str) -> bool {
    let initial = |text: &str| text.chars().find(|c| *c != '#' && !is_space(*c));
    match (initial(header), initial(name)) {
        (Some(left), Some(right)) => left.eq_ignore_ascii_case(&right) || !left.is_ascii() || !right.is_ascii(),
        _ => false,
    }
}

/// Tells whether `header` is `name` once a pair of brackets is taken out, as `mass (g) dry` is `mass dry`.
fn is_name_around_brackets(header: &str, name: &str) -> bool {
    if header.len() > LONGEST_HEADER {
        return false;
    }
    bracket_groups(header).iter().any(|group| {
        let rest = format!("{} {}", &header[..group.start], &header[group.end..]);
        folded(&rest) == name
    })
}

/// Returns the ranges of the outermost pairs of brackets in `text`. Each range includes its brackets.
pub fn bracket_groups(text: &str) -> Vec<Range<usize>> {
    let mut groups = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        if BRACKETS.iter().any(|(opener, _)| *opener == c) {
            if depth == 0 {
                start = at;
            }
            depth += 1;
        } else if depth > 0 && BRACKETS.iter().any(|(_, closer)| *closer == c) {
            depth -= 1;
            if depth == 0 {
                groups.push(start..at + c.len_utf8());
            }
        }
    }
    groups
}

/// Returns the range of the pair of brackets that ends `text`, if `text` ends so.
pub fn final_bracket_group(text: &str) -> Option<Range<usize>> {
    bracket_groups(text).pop().filter(|group| group.end == text.len())
}

/// Removes one pair of brackets that encloses all of `text`. `(m)` becomes `m`, and `(m)/(s)` stays.
pub fn without_brackets(text: &str) -> &str {
    let mut inside = text.chars();
    let (Some(first), Some(last)) = (inside.next(), inside.next_back()) else { return text };
    let is_one_group = BRACKETS.contains(&(first, last)) && bracket_groups(text).len() == 1;
    if is_one_group { inside.as_str().trim() } else { text }
}

/// Removes the round brackets of a unit such as `(10^9/L)`, so that they are not doubled in a header.
pub fn without_round_brackets(unit: &str) -> &str {
    let inside = without_brackets(unit);
    if unit.starts_with('(') && !inside.contains('(') { inside } else { unit }
}
