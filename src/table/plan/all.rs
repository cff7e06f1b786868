//! `--to`: picks the columns to convert, and lists those that it leaves.

use super::route::{fits, is_same_unit};
use super::sure::{self, Target};
use super::{convert, samples};
use crate::error::{Error, excerpt};
use crate::table::Refusal;
use crate::table::layout::blocks::{Blocks, Role};
use crate::table::layout::column::{Column, POINTER};
use crate::table::layout::unit_span::Style;
use crate::table::layout::{Layout, hints};
use crate::table::run::convert::Converted;
use crate::table::text::cell::{CURRENCY_SIGNS, Reader};
use crate::table::text::records::Row;

const MOST_LISTED: usize = 30;

/// What becomes of a column.
enum Verdict {
    /// It has no unit, or one of another kind.
    Passed,
    /// It is in the target already.
    Arrived,
    Left(String),
    Converted(Box<Converted>),
}

fn judge(mut column: Column, target: Target, rows: &[Row], layout: &Layout, reader: &mut Reader) -> Verdict {
    let session = reader.session;
    // `Channel A` is a name.
    column.guesses.retain(|unit_span| unit_span.style == Style::Underscored || unit_span.range.len() > 1);
    let own = column.stated_unit(layout).filter(|_| column.given.is_none()).map(|(unit, _)| unit.to_owned());
    let first_in_cells = || {
        let first =
            samples(&column, rows, reader).into_iter().next().filter(|_| column.has_units_in_cells(layout, reader));
        first.map(|cell| cell.trim_start_matches(|c: char| "0123456789.-+± ".contains(c)).to_owned())
    };
    let unit = column.unit(layout).map(str::to_owned).or_else(first_in_cells);
    let is_fit = |unit: &str| target.picks_unit || target.may_take(unit, session) && fits(unit, target.text, session);
    match unit.as_deref() {
        _ if column.unit_column().is_some() => {}
        // No system of units has one for money.
        Some(unit) if target.picks_unit && unit.contains(CURRENCY_SIGNS) => return Verdict::Passed,
        None if column.guesses.iter().filter_map(|unit_span| unit_span.unit.as_deref()).any(is_fit) => {
            return Verdict::Left("only a hint in the name".to_owned());
        }
        None if target.picks_unit && column.unknown_unit(layout, reader).is_some() => {
            return Verdict::Left("no unit as it is spelled".to_owned());
        }
        Some(unit) if unit != "1" && is_fit(unit) => {}
        _ => return Verdict::Passed,
    }
    if let Some(doubt) = sure::doubt(&column, target, rows, layout, reader) {
        let stays_anyway = |own: &str| {
            !matches!(own, "C" | "F") && session.unit_of(own).is_ok() && is_same_unit(own, target.text, session)
        };
        return if own.as_deref().is_some_and(stays_anyway) {
            Verdict::Passed
        } else {
            Verdict::Left(doubt.to_owned())
        };
    }
    column.guesses.retain(|unit_span| unit_span.style == Style::Underscored);
    let is_only_respelled = |label: &str| {
        let label = if label.is_empty() { "1" } else { label };
        own.as_deref().is_some_and(|own| own == label || target.picks_unit && is_same_unit(own, label, session))
    };
    match convert(column, target.text, rows, layout, reader) {
        Ok(converted) if converted.label.as_deref().is_some_and(is_only_respelled) => Verdict::Arrived,
        Ok(converted) => Verdict::Converted(Box::new(Converted { is_unseen: true, ..converted })),
        Err(Refusal(error, _)) => Verdict::Left(error.to_string()),
    }
}

/// The conversions of the columns that are not `named` by `--convert`.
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
    let (mut all, mut left, mut has_any) =
        (Vec::new(), Vec::new(), !named.is_empty() || !layout.dialect.is_first_block);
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
    let left = (!left.is_empty())
        .then(|| format!("left as it is: {}; `--convert` or `--unit` settles a column", left.join(", ")));
    if has_any || !all.is_empty() {
        left.into_iter().for_each(|text| reader.report.say(text));
        return Ok(all);
    }
    let error = Error::dimension(format!("no column surely has a unit that converts to `{}`", target.text));
    let unit_column =
        (0..layout.width).find_map(|index| hints::on_unit_column(&Column::new(layout, index, reader), layout, reader));
    Err(error.with_any_help(left).with_any_help(unit_column).with_help(POINTER).into())
}
