//! Finds the decimal mark of a table in its sample.

use super::Layout;
use super::header::{Likeness, likeness};
use crate::input::{Commas, readings, token_length};
use crate::table::text::cell::Reader;
use crate::table::text::records::Separator;

/// What the numbers in some cells show of their decimal mark.
#[derive(Clone, Copy, Default)]
struct Evidence {
    point: bool,
    comma: bool,
    /// `1,234` or `1.234`.
    unclear_comma: bool,
    unclear_point: bool,
}

fn evidence(layout: &Layout, counts: impl Fn(usize) -> bool) -> Evidence {
    let mut evidence = Evidence::default();
    for cell in (0..layout.width).filter(|index| counts(*index)).flat_map(|index| layout.cells(index)) {
        // Once the point is known, only a comma can say more.
        if !cell.contains(',') && (evidence.point || !cell.contains('.')) {
            continue;
        }
        let unsigned = cell.trim_start_matches(['-', '+', '−', '<', '>', ' ']);
        let token = &unsigned[..token_length(unsigned)];
        match readings(token) {
            (Some(_), None) => evidence.point = true,
            (None, Some(_)) => evidence.comma = true,
            (Some(point), Some(comma)) if point != comma && token.contains(',') => evidence.unclear_comma = true,
            (Some(point), Some(comma)) if point != comma => evidence.unclear_point = true,
            _ => {}
        }
    }
    evidence
}

/// Settles `reader.commas` if it is still unknown. The columns that are used speak first: the others may hold versions,
/// lists or dates.
pub fn detect(layout: &Layout, wanted: &[String], reader: &mut Reader) {
    if reader.commas != Commas::Unknown {
        return;
    }
    let is_used = |index: usize| {
        let is_named = |name: &String| {
            likeness(&layout.title(index), name) >= Likeness::Start || *name == format!("${}", index + 1)
        };
        wanted.iter().any(is_named) || wanted.is_empty() && layout.is_numeric[index]
    };
    let (used, separator) = (evidence(layout, is_used), layout.dialect.separator);
    let is_semicolon = separator == Separator::Byte(b';');
    let Evidence { point, comma, .. } =
        if used.point || used.comma || separator == Separator::Byte(b',') { used } else { evidence(layout, |_| true) };
    if !point && (comma || is_semicolon && used.unclear_comma) {
        reader.commas = Commas::Decimal;
        reader.report.say("commas in numbers are read as decimal marks; `--thousands-comma` says otherwise");
    } else if used.point && !comma {
        reader.commas = Commas::Thousands;
    } else if !point && is_semicolon && used.unclear_point {
        reader.report.say(
            "points in numbers are read as decimal marks, not as grouping thousands; `--decimal-comma` says otherwise",
        );
    }
}
