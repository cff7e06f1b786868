//! Writes the head of a block, with each new unit where the old one stood.

use std::ops::Range;

use crate::error::excerpt;
use crate::table::layout::Layout;
use crate::table::layout::column::UnitLocation;
use crate::table::layout::header::without_round_brackets;
use crate::table::plan::Plan;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Record, Separator, write_cell};

const MOST_MENTIONS: usize = 100;

/// Changes to the text of the head.
struct Edits<'a> {
    layout: &'a Layout<'a>,
    list: Vec<(Range<usize>, String)>,
}

/// `name` with `unit` in brackets.
pub fn with_unit(name: &str, unit: &str, separator: Separator) -> String {
    let unit = without_round_brackets(unit);
    match separator {
        _ if unit.is_empty() => name.to_owned(),
        Separator::Spaces => format!("{name}({unit})"),
        Separator::Byte(_) => format!("{name} ({unit})"),
    }
}

fn as_cell(text: &str, was_quoted: bool, delimiter: u8) -> String {
    let mut cell = Vec::new();
    write_cell(text, was_quoted, delimiter, &mut cell);
    String::from_utf8_lossy(&cell).into_owned()
}

impl Edits<'_> {
    /// Replaces a cell of `record` by what `new` makes of its content.
    fn cell(&mut self, record: Option<&Record>, index: usize, new: impl FnOnce(&str) -> String) {
        let Some((record, range)) = record.and_then(|record| Some((record, record.cells.get(index)?))) else { return };
        let (raw, separator) = (record.row().raw(index), self.layout.dialect.separator);
        let (inside, text) = (raw.trim_matches(' '), new(&record.row().get(index)));
        let start = range.end - raw.trim_start_matches(' ').len();
        // Aligned words that were one cell without quotes stay so.
        let delimiter = if separator == Separator::Spaces { b'\t' } else { separator.byte() };
        let is_bare = !inside.starts_with('"') && !text.contains(char::from(delimiter));
        let cell = if is_bare { text } else { as_cell(&text, true, delimiter) };
        let width =
            if separator == Separator::Spaces && range.end < record.span.end { inside.chars().count() } else { 0 };
        self.list.push((start..start + inside.len(), format!("{cell:width$}")));
    }

    fn relabel(&mut self, place: &UnitLocation, index: usize, unit: &str) {
        let layout = self.layout;
        let is_aligned = layout.dialect.separator == Separator::Spaces;
        let word = if is_aligned { unit.replace(' ', "*") } else { unit.to_owned() };
        match place {
            UnitLocation::Header(spot) => {
                self.cell(layout.header.as_ref(), index, |title| spot.rewritten(title, &word))
            }
            UnitLocation::Row(spot) => self.cell(layout.units.as_ref(), index, |cell| spot.rewritten(cell, &word)),
            UnitLocation::Metadata(entry) => self.list.extend(entry.edits(layout.text, unit)),
            UnitLocation::Column(_) => {}
        }
    }

    /// Gives each row of the head a cell for a new column.
    fn add_column(&mut self, name: &str, unit: &str, delimiter: u8, blank: &str) {
        let (layout, entries) = (self.layout, self.layout.metadata());
        self.list.extend(entries.last().map(|last| last.followed_by(layout.text, name, unit)));
        let is_aligned = layout.dialect.separator == Separator::Spaces;
        let unit = if is_aligned { unit.replace(' ', "*") } else { unit.to_owned() };
        let has_own_place = layout.units.is_some() || !entries.is_empty();
        let title = with_unit(name, if has_own_place { "" } else { &unit }, layout.dialect.separator);
        let in_row = layout.units.as_ref().map(|units| {
            let brackets = units
                .row()
                .all()
                .find_map(|cell| [("(", ")"), ("[", "]")].into_iter().find(|pair| cell.starts_with(pair.0)));
            let (opener, closer) = brackets.filter(|_| !unit.is_empty()).unwrap_or_default();
            (units, format!("{opener}{}{closer}", if unit.is_empty() && is_aligned { "1" } else { &unit }))
        });
        let remarks = layout.remarks.iter().map(|remark| (remark, blank.to_owned()));
        for (record, text) in layout.header.iter().map(|header| (header, title.clone())).chain(in_row).chain(remarks) {
            let is_quoted = record.cells.len() > 1
                && (0..record.cells.len()).all(|index| record.row().raw(index).starts_with('"'))
                && layout.units.is_some();
            let at = record.cells.get(layout.width.wrapping_sub(1)).map_or(record.span.end, |cell| cell.end);
            let is_padded = self.list.iter().any(|(range, _)| *range == (at..at));
            let padding = if is_padded { 0 } else { layout.width.saturating_sub(record.cells.len()) };
            let before = char::from(delimiter).to_string().repeat(1 + padding);
            self.list.push((at..at, before + &as_cell(&text, is_quoted, delimiter)));
        }
    }
}

/// Where `unit` stands as a word of its own in `text`. One letter counts only in brackets.
fn mentions(text: &str, unit: &str) -> Vec<Range<usize>> {
    let is_whole = |range: &Range<usize>| {
        let (before, after) = (&text[..range.start], &text[range.end..]);
        let is_enclosed = before.ends_with(['(', '[']) && after.starts_with([')', ']']);
        let is_measure = before.trim_end_matches([' ', ',', ';', '\t']).ends_with(|c: char| c.is_ascii_digit());
        let is_part = |c: char| c.is_alphanumeric() || "/_-".contains(c);
        is_enclosed
            || unit.len() > 1
                && unit != "in"
                && !is_measure
                && !before.ends_with(is_part)
                && !after.starts_with(is_part)
    };
    text.match_indices(unit).map(|(at, _)| at..at + unit.len()).filter(is_whole).take(MOST_MENTIONS).collect()
}

pub fn write(layout: &Layout, plan: &Plan, reader: &mut Reader, output: &mut Vec<u8>) {
    let (mut edits, preamble) = (Edits { layout, list: Vec::new() }, layout.preamble());
    let is_described = preamble.lines().all(|line| line.trim().is_empty() || line.starts_with(['#', '@']));
    let has_units_above = layout.units.as_ref().is_some_and(|units| units.span.start == 0);
    if reader.settings.title_lines.is_none() && layout.header.is_some() && !is_described && !has_units_above {
        reader.report.say("the lines above the header are kept as they are; `--skip` says how many there are");
    }
    for (column, label) in
        plan.converted.iter().filter_map(|converted| Some((&converted.column, converted.label.as_deref()?)))
    {
        column.places.iter().for_each(|place| edits.relabel(place, column.index, label));
        if column.places.is_empty() {
            edits.cell(layout.header.as_ref(), column.index, |title| with_unit(title, label, layout.dialect.separator));
        }
        let is_metadata = column.places.iter().any(|place| matches!(place, UnitLocation::Metadata(_)));
        let Some(old) = column.unit(layout).filter(|old| *old != label && !is_metadata) else { continue };
        let mut stale = mentions(preamble, old);
        stale.retain(|range| !layout.units.as_ref().is_some_and(|units| units.span.contains(&range.start)));
        // Where the table has the unit itself, a title may well speak of something else.
        let is_about_it = |range: &Range<usize>| {
            let line = preamble[..range.start].rsplit(['\n', '\r']).next().unwrap_or_default();
            column.own_unit(layout).is_none() || !mentions(line, &column.name).is_empty()
        };
        stale.retain(is_about_it);
        match &stale[..] {
            [] => {}
            // The label of an axis.
            [only] if layout.header.is_none() && layout.width <= 2 && edits.list.is_empty() => {
                edits.list.push((only.clone(), label.to_owned()))
            }
            _ => reader.report.say(format!(
                "the lines above the table still say {old}, and `{}` is now in {label}",
                excerpt(&column.name)
            )),
        }
    }
    for added in &plan.added {
        edits.add_column(
            &added.name,
            &added.unit,
            layout.added_delimiter(reader),
            if layout.dialect.separator == Separator::Spaces { "-" } else { "" },
        );
    }
    edits.list.sort_by_key(|(range, _)| range.start);
    let (text, mut copied) = (&layout.text[..layout.data_start], 0);
    for (range, new) in &edits.list {
        output.extend_from_slice(&text.as_bytes()[copied..range.start.max(copied)]);
        output.extend_from_slice(new.as_bytes());
        copied = range.end.max(copied);
    }
    output.extend_from_slice(&text.as_bytes()[copied..]);
    output.extend((!text.is_empty() && !text.ends_with(['\n', '\r'])).then_some(b'\n'));
}
