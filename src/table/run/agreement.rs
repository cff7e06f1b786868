//! A label and the cells under it agree, or the run fails. Whatever went wrong in finding the layout shows here: as an
//! old unit that is not rewritten, or as a row of data that is only copied.

use super::convert::Converted;
use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::StrayRows;
use crate::table::layout::Layout;
use crate::table::layout::column::Column;
use crate::table::layout::header::without_brackets;
use crate::table::layout::unit_column::names_units;
use crate::table::layout::unit_span::span_in_unit_row;
use crate::table::plan::Plan;
use crate::table::plan::route::is_same_unit;
use crate::table::text::cell::Reader;
use crate::table::text::source::line_ends;

/// Whether `cell` says `unit`, perhaps with more words after it.
fn says(cell: &str, unit: &str, session: &Session) -> bool {
    let first_word = without_brackets(cell).split(' ').next().unwrap_or_default();
    [cell, first_word]
        .into_iter()
        .filter_map(|text| span_in_unit_row(text, session).unit)
        .any(|own| is_same_unit(&own, unit, session))
}

/// Where the output would still have `old` for `column`, and how to mend that.
fn stale_place(column: &Column, old: &str, layout: &Layout, reader: &Reader) -> Option<(String, String)> {
    let (index, name, session) = (column.index, excerpt(&column.name), reader.session);
    let in_head = layout.remarks.iter().find(|record| match record.cells.len() == layout.width {
        true => says(&record.row().get(index), old, session),
        false => record.row().all().any(|cell| says(&cell, old, session)),
    });
    if let Some(record) = in_head {
        let line = 1 + line_ends(&layout.text[..record.span.start]);
        return Some((format!("line {line} of the block"), "put the results in a new column with `--add`".to_owned()));
    }
    let is_taken = |other: usize| {
        let mut numeric = (0..layout.width).filter(|own| layout.is_numeric[*own]);
        column.unit_column() == Some(other)
            || numeric.any(|own| Column::new(layout, own, reader).unit_column() == Some(other))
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
        format!("pass `--unit-column '{name}={title}'`, or put the results in a new column with `--add`"),
    ))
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
    }
    Ok(())
}

/// The fault of a row that looks like data and is not worked on. `fate` says what becomes of it.
pub fn stray_row(fate: &str) -> Error {
    Error::ambiguous(format!("the row may be data, and would {fate}")).with_help(
        "it may also sum up others, or belong to a footer; `--stray-rows read` takes such rows for data, and `--stray-rows skip` passes over them",
    )
}

/// The same for a row that is copied, with the column that it concerns.
pub fn fault_of_stray_row(plan: &Plan) -> Option<(Error, &str)> {
    if let Some((converted, label)) = plan.converted.iter().find_map(|own| Some((own, own.label.as_deref()?))) {
        return Some((stray_row(&format!("stay unconverted under the new unit {label}")), &converted.column.name));
    }
    if let Some(converted) = plan.converted.first() {
        return Some((stray_row("stay unconverted"), &converted.column.name));
    }
    Some((stray_row("get no result"), &plan.added.first()?.name))
}

/// Whether the rows of the later block `layout` are pooled with those of a first block of `first_width`. One of another
/// width is likelier another table that happens to have a column of the same name.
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
