//! Picks the columns that `--to` converts.
//!
//! The user has named no column, so a column is converted only if its unit is beyond doubt. One note lists the columns
//! that were left for a doubt, each with its reason.

use super::route::{fits, is_same_unit};
use super::sure::{self, Target};
use super::{convert, names, samples};
use crate::error::{Error, excerpt};
use crate::table::Refusal;
use crate::table::layout::blocks::{Blocks, Role};
use crate::table::layout::column::{Column, POINTER};
use crate::table::layout::unit_span::Style;
use crate::table::layout::{Layout, hints};
use crate::table::run::convert::Converted;
use crate::table::text::cell::{Reader, is_money_sign};
use crate::table::text::records::Row;

/// The note lists at most this many columns.
const MOST_LISTED: usize = 30;

/// What `--to` does with a column.
enum Verdict {
    /// The column has no unit, or a unit of another dimension, and is passed over silently.
    Passed,
    /// The column is in the target unit already.
    Arrived,
    /// The column is left as it is for this reason, which a note gives.
    Left(String),
    Converted(Box<Converted>),
}

/// Returns the unit of the first value, if the cells of `column` have units, as `5 mg` does.
fn unit_in_cells(column: &Column, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<String> {
    let first = samples(column, rows, reader).into_iter().next()?;
    let unit = first.trim_start_matches(|c: char| "0123456789.-+± ".contains(c));
    column.has_units_in_cells(layout, reader).then(|| unit.to_owned())
}

/// Returns the verdict on a column that has no unit which fits `target`. Returns `None` if the column has such a unit.
fn rule_out(column: &Column, target: Target, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<Verdict> {
    if column.unit_column().is_some() {
        return None;
    }
    let session = reader.session;
    let is_fit = |unit: &str| target.picks_unit || target.may_take(unit, session) && fits(unit, target.text, session);
    let unit = column.unit(layout).map(str::to_owned).or_else(|| unit_in_cells(column, rows, layout, reader));
    if let Some(unit) = unit {
        // No system of units has a unit for money.
        let is_money = target.picks_unit && unit.contains(is_money_sign);
        let converts = !is_money && unit != "1" && is_fit(&unit);
        return (!converts).then_some(Verdict::Passed);
    }
    if column.guesses.iter().filter_map(|guess| guess.unit.as_deref()).any(is_fit) {
        return Some(Verdict::Left("only its name hints at a unit".to_owned()));
    }
    if target.picks_unit && column.unknown_unit(layout, reader).is_some() {
        return Some(Verdict::Left("not a known unit as it is spelled".to_owned()));
    }
    Some(Verdict::Passed)
}

/// Decides what `--to` does with `column`.
fn judge(mut column: Column, target: Target, rows: &[Row], layout: &Layout, reader: &mut Reader) -> Verdict {
    let session = reader.session;
    // A lone letter after a space is part of the name, as in `Channel A`.
    column.guesses.retain(|guess| guess.style == Style::Underscored || guess.range.len() > 1);
    if let Some(verdict) = rule_out(&column, target, rows, layout, reader) {
        return verdict;
    }
    let stated = column.stated_unit(layout).filter(|_| column.given.is_none()).map(|(unit, _)| unit.to_owned());
    if let Some(doubt) = sure::doubt(&column, target, rows, layout, reader) {
        // A doubt needs no note if the conversion would change nothing.
        let is_target = |unit: &str| {
            !matches!(unit, "C" | "F") && session.unit_of(unit).is_ok() && is_same_unit(unit, target.text, session)
        };
        if stated.as_deref().is_some_and(is_target) {
            return Verdict::Passed;
        }
        return Verdict::Left(doubt.to_owned());
    }
    column.guesses.retain(|unit_span| unit_span.style == Style::Underscored);
    let is_only_respelled = |label: &str| {
        let label = if label.is_empty() { "1" } else { label };
        stated.as_deref().is_some_and(|unit| unit == label || target.picks_unit && is_same_unit(unit, label, session))
    };
    match convert(column, target.text, rows, layout, reader) {
        Ok(converted) if converted.label.as_deref().is_some_and(is_only_respelled) => Verdict::Arrived,
        Ok(mut converted) => match names::relabel(&mut converted, layout, reader) {
            Ok(()) => Verdict::Converted(Box::new(Converted { is_unseen: true, ..converted })),
            Err(_) => Verdict::Left("its name says the old unit, so use `--add`".to_owned()),
        },
        Err(Refusal(error, _)) => Verdict::Left(error.to_string()),
    }
}

/// Plans the conversions to `target` of all columns but the `named` columns, which `--convert` has planned already.
pub fn convert_all(
    target: &str,
    named: &[Converted],
    rows: &[Row],
    layout: &Layout,
    reader: &mut Reader,
) -> Result<Vec<Converted>, Refusal> {
    let target = Target::new(target, reader.session).map_err(|error| Refusal(error, target.to_owned()))?;
    let numeric = (0..layout.width).filter(|index| layout.is_numeric[*index]).collect();
    let mut blocks = Blocks::new(layout, Some(numeric), &[], reader.settings);
    let roles = rows.iter().map(|row| (*row, blocks.role(*row))).take_while(|(_, role)| *role != Role::Header);
    let rows: Vec<Row> = roles.filter(|(_, role)| *role == Role::Data).map(|(row, _)| row).collect();
    let mut all = Vec::new();
    let mut left = Vec::new();
    // It is an error if `--to` finds nothing to do in the first block.
    let mut has_any = !named.is_empty() || !layout.dialect.is_first_block;
    for index in (0..layout.width).filter(|index| named.iter().all(|converted| converted.column.index != *index)) {
        if !layout.is_numeric[index] && !layout.cells(index).all(|cell| reader.is_missing(&cell)) {
            continue;
        }
        match judge(Column::new(layout, index, reader), target, &rows, layout, reader) {
            Verdict::Passed => {}
            Verdict::Arrived => has_any = true,
            Verdict::Left(reason) => left.push(format!("`{}` ({reason})", excerpt(&layout.title(index)))),
            Verdict::Converted(converted) => all.push(*converted),
        }
    }
    if left.len() > MOST_LISTED {
        left.splice(MOST_LISTED.., [format!("and {} more", left.len() - MOST_LISTED)]);
    }
    let left = (!left.is_empty()).then(|| {
        format!("left as it is: {}; to convert such a column, name it in `--convert` or `--unit`", left.join(", "))
    });
    if has_any || !all.is_empty() {
        left.into_iter().for_each(|text| reader.report.say(text));
        return Ok(all);
    }
    let error = Error::dimension(format!("no column has a clear unit that converts to `{}`", target.text));
    let unit_column =
        (0..layout.width).find_map(|index| hints::on_unit_column(&Column::new(layout, index, reader), layout, reader));
    Err(error.with_any_help(left).with_any_help(unit_column).with_help(POINTER).into())
}
