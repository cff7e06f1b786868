//! Decides between names that differ only in letter case, such as a column `C` and a new column `c`.
//!
//! A column may be named in any letter case, but only if nothing has exactly the name that is written.

use super::spec::{names_in_condition, split_spec};
use crate::error::{Error, excerpt};
use crate::syntax::ARROWS;
use crate::table::layout::header::{Likeness, likeness};
use crate::table::layout::{Layout, column};
use crate::table::text::cell::Reader;

/// Tells whether a column of the input is called `name` in exactly that letter case.
fn is_exact_column(name: &str, layout: &Layout, reader: &Reader) -> bool {
    let is_exact = |index: &usize| {
        layout.title(*index).starts_with(name) || column::Column::new(layout, *index, reader).name == name
    };
    column::called(layout, name, reader).iter().any(is_exact)
}

/// Tells whether `name` is exactly that of a result of `--eval`, and of no column of the input.
pub fn is_evaluated_result(name: &str, layout: &Layout, reader: &Reader) -> bool {
    reader.settings.assigned_names.iter().any(|assigned| assigned == name) && !is_exact_column(name, layout, reader)
}

/// Returns the index of the `earlier` new column that `name` stands for, if it stands for one.
pub fn added_called(name: &str, earlier: &[&str], layout: &Layout, reader: &Reader) -> Option<usize> {
    let is_alike = |added: &&str| likeness(added, name) == Likeness::Name;
    if let Some(exact) = earlier.iter().rposition(|added| is_alike(added) && added.starts_with(name)) {
        return Some(exact);
    }
    let alike = earlier.iter().rposition(is_alike)?;
    let has_exact_meaning = is_exact_column(name, layout, reader) || is_evaluated_result(name, layout, reader);
    (!has_exact_meaning).then_some(alike)
}

/// Refuses an option that names a new column or a result before it exists, and would get a column of the input instead.
pub fn refuse_early_names(layout: &Layout, reader: &Reader) -> Result<(), Error> {
    let settings = reader.settings;
    let name_before = |spec: &String, marks: &[&str]| split_spec(spec, marks).map(|(name, _)| name.to_owned());
    let added: Vec<String> = settings.additions.iter().filter_map(|spec| name_before(spec, &["="])).collect();
    let compared: Vec<String> = settings.conditions.iter().flat_map(|spec| names_in_condition(spec)).collect();
    let converted: Vec<String> = settings.conversions.iter().filter_map(|spec| name_before(spec, &ARROWS)).collect();
    // Each row is an option with the names that it reads, and a later option with the names that it makes.
    let orders = [
        ("--where", &compared, "--add", &added),
        ("--where", &compared, "--eval", &settings.assigned_names),
        ("--convert", &converted, "--add", &added),
        ("--by", &settings.groups, "--add", &added),
        ("--eval", &settings.evaluated_names, "--add", &added),
    ];
    for (option, read, later_option, made) in orders {
        for name in read.iter().filter(|name| made.contains(name) && !is_exact_column(name, layout, reader)) {
            let Some(&index) = column::called(layout, name, reader).first() else { continue };
            let other = excerpt(&column::Column::new(layout, index, reader).name);
            let error = Error::ambiguous(format!("`{name}` comes from `{later_option}`, so `{option}` cannot use it"));
            return Err(error.with_help(format!(
                "for the column of the input, write `{other}`; otherwise pipe the table into another `unitcalc table`"
            )));
        }
    }
    Ok(())
}
