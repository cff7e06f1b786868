//! Writes the head of a block, with each new unit where the old one stood.

use std::cmp::Reverse;
use std::ops::Range;

use super::convert::Converted;
use crate::error::excerpt;
use crate::table::layout::Layout;
use crate::table::layout::column::{Column, UnitLocation};
use crate::table::layout::header::{Likeness, likeness, without_round_brackets};
use crate::table::layout::unit_span::UnitSpan;
use crate::table::plan::Plan;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Record, Separator, write_cell};
use crate::table::text::source::line_ends;

const MOST_MENTIONS: usize = 100;

/// Changes to the text of the head.
struct Edits<'a> {
    layout: &'a Layout<'a>,
    /// The header, unless it may as well be a comment.
    header: Option<&'a Record<'a>>,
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

    /// `unit` as it stands in a cell of the head. Between aligned columns it may have no space.
    fn as_word(&self, unit: &str) -> String {
        if self.layout.dialect.separator == Separator::Spaces { unit.replace(' ', "*") } else { unit.to_owned() }
    }

    /// Writes the new unit in each place of the header that has the old one. A column that had none there gets it after
    /// its name.
    fn rename(&mut self, converted: &Converted) {
        let Converted { column, label, name_edit, .. } = converted;
        let labelled = column.header_spans().filter(|_| label.is_some());
        let mut unit_spans: Vec<&UnitSpan> = labelled.chain(&name_edit.unit_spans).collect();
        // From the last to the first, so that each range still holds when its turn comes.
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

    /// Writes `unit` in the other places that have the unit of `column`.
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
    fn add_column(&mut self, name: &str, unit: &str, delimiter: u8, blank: &str) {
        let (layout, entries) = (self.layout, self.layout.metadata());
        self.list.extend(entries.last().map(|last| last.followed_by(layout.text, name, unit)));
        let is_aligned = layout.dialect.separator == Separator::Spaces;
        let unit = self.as_word(unit);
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
        for (record, text) in self.header.map(|header| (header, title)).into_iter().chain(in_row).chain(remarks) {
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

/// Whether nothing but the number of its words makes a header of a line that is marked as a comment.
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

pub fn write(layout: &Layout, plan: &Plan, reader: &mut Reader, output: &mut Vec<u8>) {
    let header = layout.header.as_ref().filter(|header| !may_be_comment(header, layout, reader));
    if let (Some(comment), None) = (&layout.header, header) {
        let above = reader.first_line - 1 + line_ends(&layout.text[..comment.span.start]);
        reader.report.say(format!(
            "line {} may be a comment, and is left as it is; `--skip {above}` makes it the header",
            above + 1
        ));
    }
    let mut edits = Edits { layout, header, list: Vec::new() };
    let preamble = layout.preamble();
    let is_described = preamble.lines().all(|line| line.trim().is_empty() || line.starts_with(['#', '@']));
    let has_units_above = layout.units.as_ref().is_some_and(|units| units.span.start == 0);
    if reader.settings.title_lines.is_none() && layout.header.is_some() && !is_described && !has_units_above {
        reader.report.say("the lines above the header are kept as they are; `--skip` says how many there are");
    }
    for converted in &plan.converted {
        edits.rename(converted);
    }
    for (column, label) in
        plan.converted.iter().filter_map(|converted| Some((&converted.column, converted.label.as_deref()?)))
    {
        edits.relabel(column, label);
        let is_metadata = column.locations.iter().any(|place| matches!(place, UnitLocation::Metadata(_)));
        let Some(old) = column.unit(layout).filter(|old| *old != label && !is_metadata) else { continue };
        let mut stale = mentions(preamble, old);
        stale.retain(|range| !layout.units.as_ref().is_some_and(|units| units.span.contains(&range.start)));
        // Where the table has the unit itself, a title may well speak of something else.
        let is_about_it = |range: &Range<usize>| {
            let line = preamble[..range.start].rsplit(['\n', '\r']).next().unwrap_or_default();
            column.stated_unit(layout).is_none() || !mentions(line, &column.name).is_empty()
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
