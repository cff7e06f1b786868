//! Finds the decimal mark of a table in its sample.

use super::header::{Likeness, likeness};
use super::{Layout, dialect};
use crate::input::{Commas, readings, token_length};
use crate::session::Session;
use crate::table::TableSettings;
use crate::table::text::cell::{CURRENCY_SIGNS, Reader};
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
        let unsigned = cell.trim_start_matches(|c| "-+−<> ".contains(c) || CURRENCY_SIGNS.contains(&c));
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

/// What a comma is in the numbers of `layout`, and the note on that. The columns that are used speak first: the others may
/// hold versions, lists or dates.
fn judge(layout: &Layout, settings: &TableSettings) -> (Commas, Option<&'static str>) {
    let wanted = settings.names_of_numbers();
    // The names of wells are not in the text of their grids.
    let uses_all = wanted.is_empty() || settings.target.is_some() || settings.copies_rows;
    let is_used = |index: usize| {
        let is_named = |name: &String| {
            likeness(&layout.title(index), name) >= Likeness::Start || *name == format!("${}", index + 1)
        };
        wanted.iter().any(is_named) || uses_all && layout.is_numeric[index]
    };
    let separator = layout.dialect.separator;
    let is_semicolon = separator == Separator::Byte(b';');
    let used = evidence(layout, is_used);
    let Evidence { point, comma, .. } =
        if used.point || used.comma || separator == Separator::Byte(b',') { used } else { evidence(layout, |_| true) };
    if !point && (comma || is_semicolon && used.unclear_comma) {
        let note = "commas in numbers are read as decimal marks; `--thousands-comma` says otherwise";
        return (Commas::Decimal, Some(note));
    }
    if used.point && !comma {
        return (Commas::Thousands, None);
    }
    let note =
        "points in numbers are read as decimal marks, not as grouping thousands; `--decimal-comma` says otherwise";
    (Commas::Unknown, (!point && is_semicolon && used.unclear_point).then_some(note))
}

/// Settles `reader.commas` if it is still unknown.
pub fn detect(layout: &Layout, reader: &mut Reader) {
    if reader.commas != Commas::Unknown || reader.settings.has_settled_commas {
        return;
    }
    let (commas, note) = judge(layout, reader.settings);
    reader.commas = commas;
    if let Some(note) = note {
        reader.report.say(note);
    }
}

/// What a comma is in the table that `text` starts with, and the note on that.
pub fn of_text(text: &str, settings: &TableSettings, session: &Session) -> (Commas, Option<&'static str>) {
    let dialect = dialect::detect(text, settings, &settings.names_in_header());
    judge(&Layout::new(text, dialect, &Reader::new(session, settings)), settings)
}
