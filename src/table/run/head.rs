//! Writes the lines above the data of a block, with each new unit where the old unit stood.
//!
//! The changes are collected as edits of ranges and then applied to the original text, so that quotes, spacing and
//! line ends stay as they are.

use std::cmp::Reverse;
use std::ops::Range;

use super::convert::Converted;
use crate::error::excerpt;
use crate::table::layout::Layout;
use crate::table::layout::column::{Column, UnitLocation};
use crate::table::layout::declaration::mentions;
use crate::table::layout::header::{Likeness, likeness, without_round_brackets};
use crate::table::layout::unit_span::UnitSpan;
use crate::table::plan::Plan;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Record, Separator, write_cell};
use crate::table::text::source::line_ends;

/// Changes to the text of the head.
struct Edits<'a> {
    layout: &'a Layout<'a>,
    /// The header. It is `None` if that line may just as well be a comment, which must not be edited.
    header: Option<&'a Record<'a>>,
    list: Vec<(Range<usize>, String)>,
}

/// Returns `name` with `unit` in brackets. Where spaces separate the cells, no space comes before the brackets.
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
    /// Replaces the cell at `index` of `record` with the text that `new` makes of the cell's content.
    fn cell(&mut self, record: Option<&Record>, index: usize, new: impl FnOnce(&str) -> String) {
        let Some((record, range)) = record.and_then(|record| Some((record, record.cells.get(index)?))) else { return };
        let raw = record.row().raw(index);
        let separator = self.layout.dialect.separator;
        let inside = raw.trim_matches(' ');
        let text = new(&record.row().get(index));
        let start = range.end - raw.trim_start_matches(' ').len();
        // Among aligned columns, a header with a space that had no quotes gets none now.
        let delimiter = if separator == Separator::Spaces { b'\t' } else { separator.byte() };
        let is_bare = !inside.starts_with('"') && !text.contains(char::from(delimiter));
        let cell = if is_bare { text } else { as_cell(&text, true, delimiter) };
        let width =
            if separator == Separator::Spaces && range.end < record.span.end { inside.chars().count() } else { 0 };
        self.list.push((start..start + inside.len(), format!("{cell:width$}")));
    }

    /// Returns `unit` as it is written in the head. Among aligned columns, `N m` becomes `N*m` so that it stays one cell.
    fn as_word(&self, unit: &str) -> String {
        if self.layout.dialect.separator == Separator::Spaces { unit.replace(' ', "*") } else { unit.to_owned() }
    }

    /// Writes the new unit in each span of the header that has the old unit. If the file states the unit nowhere, the
    /// new unit is added after the name.
    fn rename(&mut self, converted: &Converted) {
        let Converted { column, label, name_edit, .. } = converted;
        let labelled = column.header_spans().filter(|_| label.is_some());
        let mut unit_spans: Vec<&UnitSpan> = labelled.chain(&name_edit.unit_spans).collect();
        // The spans are rewritten from right to left, so that an edit does not shift the spans still to come.
        unit_spans.sort_by_key(|unit_span| Reverse(unit_span.range.start));
        let is_labelled = !column.locations.is_empty() || column.given.is_some() && !unit_spans.is_empty();
        let appended = label.as_deref().filter(|_| !is_labelled);
        if unit_spans.is_empty() && appended.is_none() {
            return;
        }
        let word = self.as_word(label.as_deref().unwrap_or(&name_edit.unit));
        let separator = self.layout.dialect.separator;
        self.cell(self.header, column.index, |title| {
            let title = unit_spans.iter().fold(title.to_owned(), |title, unit_span| unit_span.rewritten(&title, &word));
            with_unit(&title, appended.unwrap_or_default(), separator)
        });
    }

    /// Writes the new `unit` of `column` in the row of units and in the metadata.
    fn relabel(&mut self, column: &Column, unit: &str) {
        let layout = self.layout;
        let word = self.as_word(unit);
        for place in &column.locations {
            match place {
                UnitLocation::Row(unit_span) => {
                    self.cell(layout.units.as_ref(), column.index, |cell| unit_span.rewritten(cell, &word))
                }
                UnitLocation::Metadata(entry) => self.list.extend(entry.edits(layout.text, unit)),
                UnitLocation::Header(_) | UnitLocation::Column(_) => {}
            }
        }
    }

    /// Gives each row of the head a cell for a new column.
    fn add_column(&mut self, name: &str, unit: &str, delimiter: u8) {
        let layout = self.layout;
        let entries = layout.metadata();
        self.list.extend(entries.last().map(|last| last.followed_by(layout.text, name, unit)));
        let is_aligned = layout.dialect.separator == Separator::Spaces;
        let unit = self.as_word(unit);
        let has_place_for_units = layout.units.is_some() || !entries.is_empty();
        let title = with_unit(name, if has_place_for_units { "" } else { &unit }, layout.dialect.separator);
        // The new cell in the row of units gets the same brackets as the other cells.
        let in_row = layout.units.as_ref().map(|units| {
            let brackets = units
                .row()
                .all()
                .find_map(|cell| [("(", ")"), ("[", "]")].into_iter().find(|pair| cell.starts_with(pair.0)));
            let (opener, closer) = brackets.filter(|_| !unit.is_empty()).unwrap_or_default();
            (units, format!("{opener}{}{closer}", if unit.is_empty() && is_aligned { "1" } else { &unit }))
        });
        let blank = if is_aligned { "-" } else { "" };
        let remarks = layout.remarks.iter().map(|remark| (remark, blank.to_owned()));
        for (record, text) in self.header.map(|header| (header, title)).into_iter().chain(in_row).chain(remarks) {
            let is_quoted = record.cells.len() > 1
                && (0..record.cells.len()).all(|index| record.row().raw(index).starts_with('"'))
                && layout.units.is_some();
            let at = record.cells.get(layout.width.wrapping_sub(1)).map_or(record.span.end, |cell| cell.end);
            // A short row is padded to the full width once, before its first new cell.
            let is_padded = self.list.iter().any(|(range, _)| *range == (at..at));
            let padding = if is_padded { 0 } else { layout.width.saturating_sub(record.cells.len()) };
            let before = char::from(delimiter).to_string().repeat(1 + padding);
            self.list.push((at..at, before + &as_cell(&text, is_quoted, delimiter)));
        }
    }
    /// Deals with the old unit of `column` in the lines above the table. The label of an axis over a bare column of
    /// numbers is rewritten to `label`. Any other mention gets a note.
    fn relabel_preamble(&mut self, column: &Column, label: &str, reader: &mut Reader) {
        let layout = self.layout;
        let preamble = layout.preamble();
        let Some(old) = column.unit(layout) else { return };
        let is_in_metadata = column.locations.iter().any(|location| matches!(location, UnitLocation::Metadata(_)));
        if old == label || is_in_metadata {
            return;
        }
        let mut stale = mentions(preamble, old);
        stale.retain(|range| !layout.units.as_ref().is_some_and(|units| units.span.contains(&range.start)));
        // If the table states the unit itself, a line above it counts only if that line also names the column.
        if column.stated_unit(layout).is_some() {
            stale.retain(|range| {
                let line = preamble[..range.start].rsplit(['\n', '\r']).next().unwrap_or_default();
                !mentions(line, &column.name).is_empty()
            });
        }
        match &stale[..] {
            [] => {}
            [only] if layout.is_bare_series() && self.list.is_empty() => {
                self.list.push((only.clone(), label.to_owned()))
            }
            _ => {
                let name = excerpt(&column.name);
                reader.report.say(format!("the lines above the table still say {old}, and `{name}` is now in {label}"));
            }
        }
    }

    /// Appends the text of the head with all edits applied, and ends its last line.
    fn apply(mut self, output: &mut Vec<u8>) {
        self.list.sort_by_key(|(range, _)| range.start);
        let text = &self.layout.text[..self.layout.data_start];
        let mut copied = 0;
        for (range, new) in &self.list {
            output.extend_from_slice(&text.as_bytes()[copied..range.start.max(copied)]);
            output.extend_from_slice(new.as_bytes());
            copied = range.end.max(copied);
        }
        output.extend_from_slice(&text.as_bytes()[copied..]);
        if !text.is_empty() && !text.ends_with(['\n', '\r']) {
            output.push(b'\n');
        }
    }
}

/// Tells whether `header` is marked as a comment, and was taken for the header only because it has one word for each column.
fn may_be_comment(header: &Record, layout: &Layout, reader: &Reader) -> bool {
    let is_marked = layout.text[header.span.clone()].trim_start().starts_with(['#', '%', '@', '/']);
    if !is_marked || reader.settings.title_lines.is_some() || layout.units.is_some() || !layout.dialect.is_first_block {
        return false;
    }
    let may_be_prose =
        layout.dialect.separator == Separator::Spaces || header.row().all().any(|cell| cell.contains([' ', '=', ':']));
    let wanted = reader.settings.names_in_header();
    let is_title = |index: usize| {
        let title = layout.title(index);
        wanted.iter().any(|name| likeness(&title, name) > Likeness::None)
            || layout.is_numeric[index] && Column::new(layout, index, reader).stated_unit(layout).is_some()
    };
    may_be_prose && !(0..layout.width).any(is_title)
}

/// Appends the lines of the block from its start to its data, with the changes that `plan` asks for.
pub fn write(layout: &Layout, plan: &Plan, reader: &mut Reader, output: &mut Vec<u8>) {
    let header = layout.header.as_ref().filter(|header| !may_be_comment(header, layout, reader));
    if let (Some(comment), None) = (&layout.header, header) {
        let above = reader.first_line - 1 + line_ends(&layout.text[..comment.span.start]);
        reader.report.say(format!(
            "line {} may be a comment, and is left as it is; if it is the header, pass `--skip {above}`",
            above + 1
        ));
    }
    let mut edits = Edits { layout, header, list: Vec::new() };
    let preamble = layout.preamble();
    let is_described = preamble.lines().all(|line| line.trim().is_empty() || line.starts_with(['#', '@']));
    let has_units_above = layout.units.as_ref().is_some_and(|units| units.span.start == 0);
    if reader.settings.title_lines.is_none() && layout.header.is_some() && !is_described && !has_units_above {
        reader
            .report
            .say("the lines above the header are kept as they are; if the header is on another line, pass `--skip`");
    }
    for converted in &plan.converted {
        edits.rename(converted);
    }
    for converted in &plan.converted {
        let Some(label) = &converted.label else { continue };
        edits.relabel(&converted.column, label);
        edits.relabel_preamble(&converted.column, label, reader);
    }
    for added in &plan.added {
        edits.add_column(&added.name, &added.unit, layout.added_delimiter(reader));
    }
    edits.apply(output);
}
