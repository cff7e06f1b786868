//! The formulas of a run in their order: the conditions, and then the new columns.

use std::collections::BTreeSet;

use super::spec::{must_be_column, name_spans, names_in, split_spec};
use crate::session::{Formula, Session};
use crate::table::layout::header::{Likeness, likeness};
use crate::table::layout::{Layout, column};
use crate::table::text::cell::Reader;
use crate::table::{Refusal, TableSettings};

pub struct Step<'a> {
    pub number: usize,
    pub text: &'a str,
    /// The names of the new columns before it.
    pub earlier: Vec<&'a str>,
}

impl<'a> Step<'a> {
    /// Up to the first that is malformed, which says so when it is planned.
    pub fn all(settings: &'a TableSettings) -> impl Iterator<Item = Self> {
        let additions: Vec<_> = settings.additions.iter().map_while(|spec| split_spec(spec, &["="])).collect();
        let conditions = settings.conditions.iter().map(|text| (&**text, Vec::new()));
        let added = (0..additions.len())
            .map(move |index| (additions[index].1, additions[..index].iter().map(|(name, _)| *name).collect()));
        conditions.chain(added).enumerate().map(|(number, (text, earlier))| Self { number, text, earlier })
    }

    /// Whether it has an index, or calls what may take a whole column. That shows without reading the table.
    pub fn may_have_parts(&self, session: &Session) -> bool {
        name_spans(self.text).any(|name| {
            let after = self.text[name.end()..].trim_start();
            after.starts_with('[') || session.may_take_arrays(&self.text[name.range()])
        }) || self.text.contains(")[")
    }
}

/// The last of the `earlier` new columns that is called `name`.
pub fn added_called(name: &str, earlier: &[&str]) -> Option<usize> {
    earlier.iter().rposition(|own| likeness(own, name) == Likeness::Name)
}

/// Parses `text`, in which the columns are names. With it come those names, and the column that each stands for.
pub fn prepare(
    text: &str,
    earlier: &[&str],
    layout: &Layout,
    reader: &Reader,
) -> Result<(Formula, Vec<(String, String)>), Refusal> {
    let mut names = names_in(text);
    // `mv` may be two columns.
    let letters: BTreeSet<char> =
        names.iter().flat_map(|(name, _)| name.chars()).filter(|c| c.is_alphabetic()).collect();
    names.extend(letters.into_iter().map(|letter| (letter.to_string(), letter.to_string())));
    names.retain(|(name, column)| {
        must_be_column(name)
            || added_called(column, earlier).is_some()
            || !column::called(layout, column, reader).is_empty()
    });
    let plain_names: Vec<&str> = names.iter().map(|(name, _)| name.as_str()).collect();
    let formula =
        reader.session.prepare_formula(text, &plain_names).map_err(|error| Refusal(error, text.to_owned()))?;
    Ok((formula, names))
}
