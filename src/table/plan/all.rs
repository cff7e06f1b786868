//! `--to`: picks the columns to convert. No target was chosen for any of them, so no rival reading is taken.

use super::route::fits;
use super::{convert, samples};
use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::Refusal;
use crate::table::layout::Layout;
use crate::table::layout::column::{Column, POINTER};
use crate::table::layout::header::Style;
use crate::table::run::convert::Converted;
use crate::table::text::cell::Reader;
use crate::table::text::records::Row;

/// Whether `unit` may be something else than it reads as, judged by the header.
fn is_in_doubt(title: &str, unit: &str) -> bool {
    let lower = title.to_lowercase();
    let mentions = |words: &[&str]| words.iter().any(|word| lower.contains(word));
    match unit {
        "C" | "F" | "c" => true,
        "g" | "G" | "mg" if mentions(&["acc", "force", "vib", "rcf"]) => true,
        "lb" | "lbs" | "kg" | "oz" => mentions(&["force", "load", "thrust", "tension"]),
        // `G(h)` and `f(t)` may be functions.
        "h" | "d" | "t" | "r" => {
            title.split_once('(').is_some_and(|(name, _)| !name.ends_with(' ') && !lower.starts_with('t'))
        }
        _ => false,
    }
}

/// Whether `unit` goes to `target` as they both read.
fn is_of_one_kind(unit: &str, target: &str, session: &Session) -> bool {
    let dimension = |text: &str| {
        session.unit_of(text).ok().filter(|_| !matches!(text, "C" | "F")).map(|unit| unit.dimension().clone())
    };
    dimension(unit).zip(dimension(target)).is_none_or(|(a, b)| a == b) && fits(unit, target, session)
}

/// The conversions of the columns that are not `named` by `--convert`.
pub fn convert_all(
    target: &str,
    named: &[Converted],
    rows: &[Row],
    layout: &Layout,
    reader: &mut Reader,
) -> Result<Vec<Converted>, Refusal> {
    let session = reader.session;
    let is_for_any_unit =
        session.prepare_target(target).map_err(|error| Refusal(error, target.to_owned()))?.goal().picks_unit();
    let (mut all, mut has_any) = (Vec::new(), !named.is_empty() || !layout.dialect.is_first_block);
    for index in (0..layout.width).filter(|index| named.iter().all(|converted| converted.column.index != *index)) {
        if !layout.is_numeric[index] && !layout.cells(index).all(|cell| reader.is_missing(&cell)) {
            continue;
        }
        let mut column = Column::new(layout, index, reader);
        column.guesses.retain(|spot| spot.style == Style::Underscored);
        let (title, unit) = (layout.title(index), column.unit(layout).map(str::to_owned));
        let left = |reason: &str| format!("`{}` is left as it is: {reason}", excerpt(&title));
        let has_unit = unit.is_some() || column.unit_column().is_some() || column.has_units_in_cells(layout, reader);
        let first_unit = || {
            samples(&column, rows, reader)
                .first()
                .map(|cell| cell.trim_start_matches(|c: char| "0123456789.-+ ".contains(c)).to_owned())
        };
        let is_fit = is_for_any_unit
            || column.unit_column().is_some()
            || unit.clone().or_else(first_unit).is_some_and(|unit| is_of_one_kind(&unit, target, session));
        if !has_unit && !column.guesses.is_empty() {
            reader.report.say(left("its name only hints at a unit; `--convert` takes the hint"));
        } else if is_for_any_unit
            && column.given.is_none()
            && unit.as_ref().is_some_and(|unit| is_in_doubt(&title, unit))
        {
            reader.report.say(left("its unit has two readings; `--convert` or `--unit` settles it"));
        } else if has_unit && is_fit && unit.as_deref() != Some("1") {
            let own_unit = unit.filter(|_| column.given.is_none());
            match convert(column, target, rows, layout, reader) {
                Ok(converted) => {
                    has_any = true;
                    all.extend((own_unit.is_none() || converted.label != own_unit).then_some(converted));
                }
                Err(Refusal(error, _)) => reader.report.say(left(&error.to_string())),
            }
        }
    }
    let none = || {
        Error::dimension(format!("no column surely has a unit that converts to `{target}`")).with_help(POINTER).into()
    };
    if has_any { Ok(all) } else { Err(none()) }
}
