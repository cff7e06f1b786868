//! Checks that the units in the output agree with the numbers under them.
//!
//! This is the safety net under the guesses of `layout`. A wrong guess shows here as an old unit that would not be
//! rewritten, or as a row of data that would only be copied, and the run then fails.

use rustc_hash::FxHashSet;

use super::convert::Converted;
use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::StrayRows;
use crate::table::layout::Layout;
use crate::table::layout::column::Column;
use crate::table::layout::header::without_brackets;
use crate::table::layout::hints::quoted;
use crate::table::layout::unit_column::names_units;
use crate::table::layout::unit_span::{UnitSpan, span_in_unit_row, unit_spans};
use crate::table::plan::Plan;
use crate::table::plan::route::is_same_unit;
use crate::table::text::cell::{Look, Reader};
use crate::table::text::records::Row;
use crate::table::text::source::line_ends;

/// Tells whether `cell` has `unit`, perhaps with more words after it.
fn says(cell: &str, unit: &str, session: &Session) -> bool {
    let first_word = without_brackets(cell).split(' ').next().unwrap_or_default();
    [cell, first_word]
        .into_iter()
        .filter_map(|text| span_in_unit_row(text, session).unit)
        .any(|found| is_same_unit(&found, unit, session))
}

/// Tells whether the text `cell` is `unit`, or is a header with that unit.
fn is_label_with(cell: &str, unit: &str, session: &Session) -> bool {
    let is_that_unit = |span: &UnitSpan| span.unit.as_ref().is_some_and(|found| is_same_unit(found, unit, session));
    let is_in_header = || unit_spans(cell, session).iter().any(|span| span.is_sure && is_that_unit(span));
    cell == unit || Look::of(cell) == Look::Word && (says(cell, unit, session) || is_in_header())
}

/// A column that gets a new unit, with the unit that no label over its values may keep.
pub struct Relabelled {
    index: usize,
    pub name: String,
    old: String,
    new: String,
}

impl Relabelled {
    pub fn all(plan: &Plan, layout: &Layout, session: &Session) -> Vec<Self> {
        let relabelled = |Converted { column, label, .. }: &Converted| {
            let old = column.unit(layout)?.to_owned();
            let new = label.clone().filter(|new| !is_same_unit(&old, new, session))?;
            Some(Self { index: column.index, name: column.name.clone(), old, new })
        };
        plan.converted.iter().filter_map(relabelled).collect()
    }

    /// Refuses a `row` that is copied, if it has the old unit in this column. `place` names the row.
    pub fn check(&self, row: Row, place: impl FnOnce() -> String, session: &Session) -> Result<(), Error> {
        let Self { index, name, old, new } = self;
        if !is_label_with(&row.get(*index), old, session) {
            return Ok(());
        }
        let message = format!("`{}` would be in {new}, and {} would still say {old}", excerpt(name), place());
        Err(Error::ambiguous(message).with_help("put the results in a new column with `--add`, or take that line out"))
    }
}

/// Refuses a plan that would copy a row of units, because `--missing` lists its cells.
fn check_missing_cells(plan: &Plan, layout: &Layout, reader: &Reader) -> Result<(), Error> {
    for column in Relabelled::all(plan, layout, reader.session) {
        let mut seen = FxHashSet::default();
        for record in &layout.rows {
            let row = record.row();
            let cell = row.get(column.index);
            if reader.is_missing(&cell) && seen.insert(cell) {
                let place = || format!("line {} of the block", 1 + line_ends(&layout.text[..record.span.start]));
                column.check(row, place, reader.session)?;
            }
        }
    }
    Ok(())
}

/// Finds a row or a column in which the output would still have the unit `old` for `column`. Returns the words that
/// name that location, and the help on what to do.
fn stale_place(column: &Column, old: &str, layout: &Layout, reader: &Reader) -> Option<(String, String)> {
    let index = column.index;
    let name = excerpt(&column.name);
    let session = reader.session;
    let in_head = layout.remarks.iter().find(|record| match record.cells.len() == layout.width {
        true => says(&record.row().get(index), old, session),
        false => record.row().all().any(|cell| says(&cell, old, session)),
    });
    if let Some(record) = in_head {
        let line = 1 + line_ends(&layout.text[..record.span.start]);
        return Some((format!("line {line} of the block"), "put the results in a new column with `--add`".to_owned()));
    }
    let is_taken = |other: usize| {
        let mut numeric = (0..layout.width).filter(|index| layout.is_numeric[*index]);
        column.unit_column() == Some(other)
            || numeric.any(|index| Column::new(layout, index, reader).unit_column() == Some(other))
    };
    let may_have_units = |other: &usize| {
        let is_only_place = column.stated_unit(layout).is_none() && names_units(&layout.title(*other));
        !layout.is_numeric[*other] && (*other == index + 1 || is_only_place)
    };
    let has_old = |other: &usize| {
        let mut cells = layout.cells(*other).filter(|cell| !reader.is_missing(cell)).take(30).peekable();
        cells.peek().is_some() && cells.all(|cell| says(&cell, old, session))
    };
    let other = (0..layout.width).filter(may_have_units).filter(has_old).find(|other| !is_taken(*other))?;
    let title = excerpt(&layout.title(other));
    Some((
        format!("the column `{title}`"),
        format!(
            "pass `--unit-column {}`, or put the results in a new column with `--add`",
            quoted(&format!("{name}={title}"))
        ),
    ))
}

/// Refuses to relabel a `column` whose unit only `--unit` gives, if the next column is headed `Unit` and spells the
/// `old` unit in a way that cannot be rewritten, as a meter's `ACV` does.
fn check_unread_units(column: &Column, old: &str, new: &str, layout: &Layout, reader: &Reader) -> Result<(), Error> {
    let next = column.index + 1;
    let has_unit_in_file = column.stated_unit(layout).is_some() || column.unit_column().is_some();
    if has_unit_in_file || next >= layout.width || !names_units(&layout.title(next)) {
        return Ok(());
    }
    let mentions_old = |cell: &str| cell.to_lowercase().contains(&old.to_lowercase());
    let Some(cell) = layout.cells(next).take(30).find(|cell| mentions_old(cell)) else { return Ok(()) };
    if is_same_unit(old, new, reader.session) {
        return Ok(());
    }
    let name = excerpt(&column.name);
    let title = excerpt(&layout.title(next));
    let message = format!("`{name}` would be in {new}, and the column `{title}` would still say {}", excerpt(&cell));
    Err(Error::ambiguous(message).with_help("put the results in a new column with `--add`"))
}

/// Refuses a plan that would leave an old unit in a row or a column of units.
pub fn check_labels(plan: &Plan, layout: &Layout, reader: &Reader) -> Result<(), Error> {
    for Converted { column, label, .. } in &plan.converted {
        let Some((old, new)) = column.unit(layout).zip(label.as_deref()) else { continue };
        if let Some((place, help)) = stale_place(column, old, layout, reader)
            && !is_same_unit(old, new, reader.session)
        {
            let name = excerpt(&column.name);
            return Err(Error::ambiguous(format!("`{name}` would be in {new}, and {place} would still say {old}"))
                .with_help(help));
        }
        check_unread_units(column, old, new, layout, reader)?;
    }
    check_missing_cells(plan, layout, reader)
}

/// Returns the error for a row that looks like data and is not worked on. `fate` says what would become of the row.
pub fn stray_row(fate: &str) -> Error {
    Error::ambiguous(format!("the row may be data, and would {fate}")).with_help(
        "it may also be a summary, or belong to a footer; pass `--stray-rows read` to read \
         such rows as data, or `--stray-rows skip` to pass over them",
    )
}

/// Returns the error for a stray row that is copied unchanged, and the name of a column that the error concerns.
pub fn fault_of_stray_row(plan: &Plan) -> Option<(Error, &str)> {
    if let Some((converted, label)) =
        plan.converted.iter().find_map(|converted| Some((converted, converted.label.as_deref()?)))
    {
        return Some((stray_row(&format!("stay unconverted under the new unit {label}")), &converted.column.name));
    }
    if let Some(converted) = plan.converted.first() {
        return Some((stray_row("stay unconverted"), &converted.column.name));
    }
    Some((stray_row("get no result"), &plan.added.first()?.name))
}

/// Tells whether the rows of the later block `layout` are pooled with the rows of the first block. A block of another
/// width than `first_width` is more likely another table that happens to have a column of the same name.
pub fn is_pooled(layout: &Layout, first_width: usize, reader: &mut Reader) -> Result<bool, Error> {
    let above = reader.first_line - 1;
    match reader.settings.stray_rows {
        _ if layout.width == first_width => Ok(true),
        StrayRows::Read => Ok(true),
        StrayRows::Skipped => {
            reader
                .report
                .say(format!("line {} starts a block of another width; it and the rest are left out", above + 1));
            Ok(false)
        }
        StrayRows::Refused => {
            let message = format!(
                "a later block has {} columns and the first {first_width}, so they may be two tables",
                layout.width
            );
            Err(Error::ambiguous(message).with_help(format!(
                "`--stray-rows skip` reads only the first, `--skip {above}` starts at this one, and `--stray-rows read` pools them"
            )))
        }
    }
}
