//! Numbers the formulas of a run in the order of their calculation: first the conditions, then the new columns.
//!
//! Several passes over a table plan the same formulas, and refer to a formula by this number.

use std::collections::BTreeSet;

use super::exact_names::{added_called, is_evaluated_result};
use super::spec::{must_be_column, name_spans, names_in, split_spec};
use crate::error::Span;
use crate::session::{Formula, Session};
use crate::table::layout::{Layout, column};
use crate::table::text::cell::Reader;
use crate::table::{Refusal, TableSettings};

/// One formula of `--where` or `--add`.
pub struct Step<'a> {
    pub number: usize,
    pub text: &'a str,
    /// The names of the new columns that are calculated before this formula.
    pub earlier: Vec<&'a str>,
}

impl<'a> Step<'a> {
    /// Returns the steps up to the first malformed `--add`. That option is reported when it is planned.
    pub fn all(settings: &'a TableSettings) -> impl Iterator<Item = Self> {
        let additions: Vec<_> = settings.additions.iter().map_while(|spec| split_spec(spec, &["="])).collect();
        let conditions = settings.conditions.iter().map(|text| (&**text, Vec::new()));
        let added = (0..additions.len())
            .map(move |index| (additions[index].1, additions[..index].iter().map(|(name, _)| *name).collect()));
        conditions.chain(added).enumerate().map(|(number, (text, earlier))| Self { number, text, earlier })
    }

    /// Tells whether the formula has an index, or calls a function that may take a whole column. This needs only the
    /// text, so the table is not read.
    pub fn may_have_parts(&self, session: &Session) -> bool {
        let may_take_column = |name: Span| {
            let is_indexed = self.text[name.end()..].trim_start().starts_with('[');
            is_indexed || session.may_take_arrays(&self.text[name.range()])
        };
        name_spans(self.text).any(may_take_column) || self.text.contains(")[")
    }
}

/// Parses the formula `text`, in which columns act as variables. It also returns each such variable as it is written,
/// with the name of its column.
pub fn prepare(
    text: &str,
    earlier: &[&str],
    layout: &Layout,
    reader: &Reader,
) -> Result<(Formula, Vec<(String, String)>), Refusal> {
    let mut names = names_in(text);
    // `mv` may be the product of the columns `m` and `v`, so each letter is looked up too.
    let letters: BTreeSet<char> =
        names.iter().flat_map(|(name, _)| name.chars()).filter(|c| c.is_alphabetic()).collect();
    names.extend(letters.into_iter().map(|letter| (letter.to_string(), letter.to_string())));
    names.retain(|(name, column)| {
        must_be_column(name)
            || added_called(column, earlier, layout, reader).is_some()
            || !column::called(layout, column, reader).is_empty() && !is_evaluated_result(column, layout, reader)
    });
    let plain_names: Vec<&str> = names.iter().map(|(name, _)| name.as_str()).collect();
    let formula =
        reader.session.prepare_formula(text, &plain_names).map_err(|error| Refusal(error, text.to_owned()))?;
    Ok((formula, names))
}
