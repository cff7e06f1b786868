//! The name in the text of a header, and its brackets.

use std::ops::Range;

use crate::syntax::is_space;

/// Longer text is a sentence, and has no unit.
pub const LONGEST_HEADER: usize = 400;
pub const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('（', '）'), ('{', '}')];

/// A name without the differences that do not count: letter case, kinds of space, and a comment mark.
pub fn folded(name: &str) -> String {
    let name = Some(name.trim_start_matches('#')).filter(|rest| !rest.is_empty()).unwrap_or(name);
    name.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").to_lowercase().replace('μ', "µ")
}

/// The words of a name in lower case: `sample` and `id` for `SampleID`.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (c, before) in name.chars().zip([' '].into_iter().chain(name.chars())) {
        spaced.extend((c.is_uppercase() && before.is_lowercase()).then_some(' '));
        spaced.extend(c.to_lowercase());
    }
    spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// The header starts with the name, and goes on with words that may be a unit.
    Start,
    /// It is the name, but for brackets or what follows a slash.
    Name,
}

/// How much `header` may be called `name`, as far as that shows without knowing any units.
pub fn likeness(header: &str, name: &str) -> Likeness {
    let initial = |text: &str| text.chars().find(|c| *c != '#' && !is_space(*c)).map(|c| c.to_ascii_lowercase());
    if initial(header).zip(initial(name)).is_none_or(|(a, b)| a != b && a.is_ascii() && b.is_ascii()) && header != name
    {
        return Likeness::None;
    }
    let (header, name) = (folded(header), folded(name));
    let without_inner = || {
        bracket_groups(&header)
            .iter()
            .any(|group| folded(&format!("{} {}", &header[..group.start], &header[group.end..])) == name)
    };
    match header.strip_prefix(&name) {
        Some(rest) if rest.is_empty() || rest.trim_start().starts_with(['(', '[', '（', '{', '/']) => Likeness::Name,
        Some(rest) if !rest.starts_with(char::is_alphanumeric) => Likeness::Start,
        _ if header.len() <= LONGEST_HEADER && without_inner() => Likeness::Name,
        _ => Likeness::None,
    }
}

/// The outermost pairs of brackets, with the brackets.
pub fn bracket_groups(text: &str) -> Vec<Range<usize>> {
    let (mut groups, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        if BRACKETS.iter().any(|(opener, _)| *opener == c) {
            start = if depth == 0 { at } else { start };
            depth += 1;
        } else if depth > 0 && BRACKETS.iter().any(|(_, closer)| *closer == c) {
            depth -= 1;
            groups.extend((depth == 0).then(|| start..at + c.len_utf8()));
        }
    }
    groups
}

pub fn without_brackets(text: &str) -> &str {
    let mut chars = text.chars();
    let is_one_group = chars.next().zip(chars.next_back()).is_some_and(|pair| BRACKETS.contains(&pair))
        && bracket_groups(text).len() == 1;
    if is_one_group { chars.as_str().trim() } else { text }
}

/// A unit such as `(10^9/L)`, to stand in other brackets.
pub fn without_round_brackets(unit: &str) -> &str {
    Some(without_brackets(unit)).filter(|inside| unit.starts_with('(') && !inside.contains('(')).unwrap_or(unit)
}
