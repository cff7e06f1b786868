//! The name and the unit in a column's header.

use crate::catalog::nearest;
use crate::error::{Error, Result, excerpt};
use crate::syntax::is_space;

/// `conc (uM)`, `conc [uM]` or `conc / uM`, cut around what may be a unit.
#[derive(Clone, Debug)]
pub struct Header {
    pub text: String,
    name_end: usize,
    unit: Option<std::ops::Range<usize>>,
}

/// A name without the differences that do not count: letter case, and kinds of space.
fn folded(name: &str) -> String {
    name.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Header {
    pub fn new(text: &str) -> Self {
        let bracketed = [('(', ')'), ('[', ']'), ('（', '）')]
            .into_iter()
            .find(|(_, closer)| text.ends_with(*closer))
            .and_then(|(opener, closer)| {
                let mut depth = 0;
                let closes_last = |(_, c): &(usize, char)| {
                    depth += i32::from(*c == closer) - i32::from(*c == opener);
                    depth == 0
                };
                text.char_indices()
                    .rev()
                    .find(closes_last)
                    .map(|(at, _)| (at, at + opener.len_utf8()..text.len() - closer.len_utf8()))
            });
        let slashed = text
            .find(" / ")
            .map(|at| (at, at + 3..text.len()))
            .or_else(|| text.find('/').map(|at| (at, at + 1..text.len())));
        // In `c / J/(g*K)` the slash comes first, and the brackets belong to the unit.
        let parts = match (bracketed, slashed) {
            (Some(bracketed), Some(slashed))
                if slashed.0 < bracketed.0 && text[..bracketed.0].trim_end().ends_with(['/', '*']) =>
            {
                Some(slashed)
            }
            (bracketed, slashed) => bracketed.or(slashed),
        };
        let parts = parts.filter(|(name_end, _)| *name_end > 0);
        Self {
            text: text.to_owned(),
            name_end: parts.as_ref().map_or(text.len(), |parts| parts.0),
            unit: parts.map(|parts| parts.1),
        }
    }

    pub fn name(&self) -> &str {
        self.text[..self.name_end].trim_end_matches(is_space)
    }

    pub fn unit(&self) -> Option<&str> {
        self.unit.clone().map(|unit| self.text[unit].trim()).filter(|unit| !unit.is_empty())
    }

    /// The same header, if what looked like a unit is part of the name.
    pub fn without_unit(&self) -> Self {
        Self { text: self.text.clone(), name_end: self.text.len(), unit: None }
    }

    pub fn matches(&self, name: &str) -> bool {
        let name = folded(name);
        folded(self.name()) == name || folded(&self.text) == name
    }

    /// The header in its own style, with another unit.
    pub fn with_unit(&self, unit: &str) -> String {
        let unit = unit
            .strip_prefix('(')
            .and_then(|inside| inside.strip_suffix(')'))
            .filter(|inside| !inside.contains('('))
            .unwrap_or(unit);
        match &self.unit {
            _ if unit.is_empty() => self.name().to_owned(),
            Some(own) => format!("{}{unit}{}", &self.text[..own.start], &self.text[own.end..]),
            None => format!("{} ({unit})", self.text),
        }
    }
}

/// The one column called `name`. Letter case decides only between several.
pub fn find_column(headers: &[Header], name: &str) -> Result<usize> {
    let mut found: Vec<usize> = (0..headers.len()).filter(|index| headers[*index].matches(name)).collect();
    let is_exact = |index: &usize| headers[*index].name() == name || headers[*index].text == name;
    if found.iter().any(is_exact) {
        found.retain(is_exact);
    }
    let list = |headers: &mut dyn Iterator<Item = &Header>| {
        headers.take(12).map(|header| format!("`{}`", excerpt(&header.text))).collect::<Vec<_>>().join(", ")
    };
    match found[..] {
        [index] => Ok(index),
        [] => Err(Error::name(format!("no column is called `{}`", excerpt(name)))
            .with_suggestions(&nearest(name, headers.iter().map(Header::name)))
            .with_help(format!(
                "the header row has {}; `--delimiter` and `--skip` say where it is",
                list(&mut headers.iter())
            ))),
        _ => Err(Error::ambiguous(format!("several columns are called `{}`", excerpt(name))).with_help(format!(
            "write the whole header in backquotes: {}",
            list(&mut found.iter().map(|index| &headers[*index]))
        ))),
    }
}
