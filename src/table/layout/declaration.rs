//! Finds the lines around a table that declare the unit of one of its columns.
//!
//! Such a line is a label, as `# depth in m` and the `DEPT .M` of a LAS well log are. It is free text and cannot be
//! rewritten safely, so a conversion that would make it untrue is refused. A line that has a value of its own, as
//! `Depth (m): 5` does, stays true and is no declaration.

use std::ops::Range;

use super::Layout;
use super::column::{Column, UnitLocation};
use super::dialect::is_data;
use super::header::{bracket_groups, without_brackets, words};
use super::hints::quoted;
use super::unit_text::is_everyday;
use super::vocabulary::dimension_of;
use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::plan::route::is_same_unit;
use crate::table::text::cell::Look;
use crate::table::text::records::{Separator, records};

const MOST_MENTIONS: usize = 100;
/// A footnote is looked for in this many lines at the end of the sample.
const LAST_LINES: usize = 20;
/// A line with more bytes than this is not searched.
const LONGEST_LINE: usize = 2000;
/// These marks may stand between a name, a unit and a value.
const MARKS: [char; 7] = [' ', '\t', ',', ';', ':', '=', '"'];

/// A unit as a line outside the table spells it.
struct Declaration<'a> {
    /// The number of the line, counted from 1.
    line: usize,
    unit: &'a str,
}

/// Finds where `word` stands as a separate word in `text`. A single letter and `in` count only in brackets.
pub fn mentions(text: &str, word: &str) -> Vec<Range<usize>> {
    let is_whole = |range: &Range<usize>| {
        let before = &text[..range.start];
        let after = &text[range.end..];
        if before.ends_with(['(', '[']) && after.starts_with([')', ']']) {
            return true;
        }
        // In `dried at 105 degC`, the unit belongs to the number and is still true.
        let follows_number = before.trim_end_matches([' ', ',', ';', '\t']).ends_with(|c: char| c.is_ascii_digit());
        if word.len() <= 1 || word == "in" || follows_number {
            return false;
        }
        let is_in_word = |c: char| c.is_alphanumeric() || "/_-".contains(c);
        !before.ends_with(is_in_word) && !after.starts_with(is_in_word)
    };
    text.match_indices(word).map(|(at, _)| at..at + word.len()).filter(is_whole).take(MOST_MENTIONS).collect()
}

/// Returns the unit of the column at `index` in a LAS well log, whose section `~C` has one line for each column.
fn of_curve<'a>(index: usize, layout: &Layout<'a>) -> Option<Declaration<'a>> {
    let lines = layout.preamble().lines().map(str::trim).zip(1..);
    let from_title = lines.skip_while(|(text, _)| !text.starts_with("~C") && !text.starts_with("~c"));
    let section = from_title.skip(1).take_while(|(text, _)| !text.starts_with('~'));
    let mut curves = section.filter(|(text, _)| !text.is_empty() && !text.starts_with('#'));
    let (text, line) = curves.nth(index)?;
    let (_, after_name) = text.split_once('.')?;
    let unit = after_name.split([' ', '\t', ':']).next()?;
    (!unit.is_empty()).then_some(Declaration { line, unit })
}

/// Yields the pieces of `line` that may be a name or a unit: the text in each pair of brackets, and each word.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    let in_brackets = bracket_groups(line).into_iter().map(|group| without_brackets(&line[group]));
    let words = line.split(|c| MARKS.contains(&c) || "#()[]".contains(c)).map(|word| word.trim_matches('.'));
    in_brackets.chain(words).filter(|piece| !piece.is_empty())
}

/// Tells whether `line` starts as `# Column 2:` and `#COLUMNINFO = 2,` do, with the number of the column at `index`.
fn starts_with_number_of(index: usize, line: &str) -> bool {
    let lower = line.trim_start_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    let Some(rest) = lower.strip_prefix("col") else { return false };
    let number = rest.trim_start_matches(char::is_alphabetic).trim_start_matches(MARKS);
    number.split(|c: char| !c.is_ascii_digit()).next() == Some(&(index + 1).to_string())
}

/// Tells whether `line` has the `name` of a column. Letter case counts only in a symbol such as `T`.
fn has_name(line: &str, name: &str) -> bool {
    if name.chars().count() <= 2 {
        return pieces(line).any(|piece| piece == name);
    }
    !mentions(&line.to_lowercase(), &name.to_lowercase()).is_empty()
}

fn has_word_unit(line: &str) -> bool {
    words(line).iter().any(|word| word == "unit" || word == "units")
}

/// Tells whether `line`, which stands under the data, is a sentence on units and no row or header.
fn is_footnote(line: &str, layout: &Layout) -> bool {
    let separator = layout.dialect.separator;
    let is_row = records(line, 0, separator).next().is_some_and(|record| {
        let is_wide = separator != Separator::Spaces && record.row().filled() > 1;
        is_wide && record.cells.len() >= layout.width || is_data(record.row(), separator)
    });
    !is_row && (has_word_unit(line) || line.contains(" in "))
}

/// The search for the unit `old` of one column.
struct Search<'s> {
    column: &'s Column,
    old: &'s str,
    layout: &'s Layout<'s>,
    session: &'s Session,
}

impl Search<'_> {
    /// Tells whether `piece` spells the old unit, perhaps in other letter case or by another name.
    fn is_old_unit(&self, piece: &str) -> bool {
        if piece == self.old || piece.len() > 1 && piece.eq_ignore_ascii_case(self.old) {
            return true;
        }
        let is_bare_degree = matches!(piece, "C" | "F") && is_same_unit(&format!("deg{piece}"), self.old, self.session);
        is_bare_degree || is_everyday(piece, self.session) && is_same_unit(piece, self.old, self.session)
    }

    /// Tells whether `piece` is a unit in `line`, and belongs to no value there or in the `next` line.
    fn is_label(&self, piece: &str, line: &str, next: &str) -> bool {
        let start = piece.as_ptr().addr() - line.as_ptr().addr();
        let before = &line[..start];
        let after = &line[start + piece.len()..];
        let is_set_off = before.ends_with(['(', '[']) || after.trim_matches(MARKS).is_empty();
        let may_be_word = (piece == "in" || piece == self.column.name) && !is_set_off;
        let word_before = before.trim_end_matches(MARKS).rsplit(MARKS).next().unwrap_or_default();
        let follows_value = Look::of(word_before).is_value() && !starts_with_number_of(self.column.index, line);
        let precedes_value = Look::of(after.trim_start_matches([')', ']']).trim_start_matches(MARKS)).is_value();
        !may_be_word && !follows_value && !precedes_value && !self.has_value_under(before, next)
    }

    /// Tells whether the `next` line has a number under the cell that follows the text `before`. That cell is then the
    /// header of an earlier table.
    fn has_value_under(&self, before: &str, next: &str) -> bool {
        let separator = self.layout.dialect.separator;
        let delimiter = char::from(separator.byte());
        let under = next.split(delimiter).nth(before.matches(delimiter).count());
        separator != Separator::Spaces && under.is_some_and(|cell| Look::of(cell.trim_matches(MARKS)) == Look::Number)
    }

    /// Finds the old unit in `line` as a multiple of another unit, as in `amount in 0.1 mm`.
    fn as_multiple<'l>(&self, line: &'l str) -> Option<&'l str> {
        let after_in = line.match_indices(" in ").map(|(at, word)| &line[at + word.len()..]);
        let mut multiples = after_in.filter_map(|rest| {
            let (number, rest_of_line) = rest.split_once(' ')?;
            let unit = rest_of_line.split(|c| MARKS.contains(&c) || ")]".contains(c)).next()?.trim_end_matches('.');
            (Look::of(number) == Look::Number && number != "1").then(|| &rest[..number.len() + 1 + unit.len()])
        });
        multiples.find(|multiple| *multiple == self.old || is_same_unit(multiple, self.old, self.session))
    }

    /// Returns the old unit as `line` spells it, if the line declares it for the column.
    fn in_line<'l>(&self, line: &'l str, next: &str) -> Option<&'l str> {
        let is_about_column = has_name(line, &self.column.name) || starts_with_number_of(self.column.index, line);
        // If the table itself has no unit for the column, a reader takes it from any line that looks like a label.
        let is_only_label = self.column.stated_unit(self.layout).is_none() && self.column.unit_column().is_none();
        if line.len() > LONGEST_LINE || !is_about_column && !is_only_label {
            return None;
        }
        let speaks_of_units = has_word_unit(line);
        let is_bracketed = |piece: &str| line[..piece.as_ptr().addr() - line.as_ptr().addr()].ends_with(['(', '[']);
        let mut candidates = pieces(line).filter(|piece| is_about_column || speaks_of_units || is_bracketed(piece));
        candidates
            .find(|piece| self.is_label(piece, line, next) && self.is_old_unit(piece))
            .or_else(|| self.as_multiple(line))
    }
}

/// Finds a line outside the table that declares the unit `old` for `column`, and that no conversion rewrites.
fn find<'a>(column: &Column, old: &str, layout: &Layout<'a>, session: &Session) -> Option<Declaration<'a>> {
    if let Some(curve) = of_curve(column.index, layout) {
        return Some(curve);
    }
    let is_in_metadata = column.locations.iter().any(|location| matches!(location, UnitLocation::Metadata(_)));
    let is_axis_label = layout.is_bare_series() && mentions(layout.preamble(), old).len() == 1;
    if is_in_metadata || is_axis_label {
        return None;
    }
    // A row of units above the header is rewritten.
    let end = layout.units.as_ref().map_or(usize::MAX, |units| units.span.start).min(layout.dialect.start);
    let lines: Vec<&str> = layout.text[..end].lines().collect();
    let search = Search { column, old, layout, session };
    let above = lines.iter().enumerate().find_map(|(index, line)| {
        let next = lines.get(index + 1).copied().unwrap_or_default();
        Some(Declaration { line: index + 1, unit: search.in_line(line, next)? })
    });
    above.or_else(|| {
        let last_lines = layout.text[layout.data_start..].lines().rev().take(LAST_LINES);
        let unit = last_lines.filter(|line| is_footnote(line, layout)).find_map(|line| search.in_line(line, ""))?;
        let start = unit.as_ptr().addr() - layout.text.as_ptr().addr();
        Some(Declaration { line: 1 + layout.text[..start].matches('\n').count(), unit })
    })
}

/// Refuses to convert `column` to the unit `new`, if a line outside the table would keep its old unit.
pub fn check_conversion(column: &Column, new: &str, layout: &Layout, session: &Session) -> Result<(), Error> {
    let Some(old) = column.unit(layout) else { return Ok(()) };
    if !layout.dialect.is_first_block || is_same_unit(old, new, session) {
        return Ok(());
    }
    let Some(Declaration { line, unit }) = find(column, old, layout, session) else { return Ok(()) };
    let name = excerpt(&column.name);
    let message = format!("`{name}` would be in {new}, and line {line} would still say {}", excerpt(unit));
    Err(Error::ambiguous(message).with_help("put the results in a new column with `--add`, or take that line out"))
}

/// Refuses a `--unit` that gives a curve of a LAS well log another unit of the same dimension than the file does.
pub fn check_given_unit(column: &Column, layout: &Layout, session: &Session) -> Result<(), Error> {
    let Some(given) = &column.given else { return Ok(()) };
    let Some(Declaration { line, unit }) = of_curve(column.index, layout) else { return Ok(()) };
    let Some(dimension) = dimension_of(given, session).filter(|dimension| !dimension.is_none()) else { return Ok(()) };
    // LAS writes units in capitals, and `F` for the foot.
    let lower = unit.to_lowercase();
    let in_feet = lower.strip_suffix('f').map(|stem| format!("{stem}ft"));
    let degrees = unit.strip_prefix("DEG").map(|scale| format!("deg{scale}"));
    let mut readings: Vec<String> = [unit.to_owned(), lower].into_iter().chain(in_feet).chain(degrees).collect();
    readings.retain(|reading| is_everyday(reading, session));
    readings.retain(|reading| dimension_of(reading, session).as_ref() == Some(&dimension));
    if readings.is_empty() || readings.iter().any(|reading| is_same_unit(reading, given, session)) {
        return Ok(());
    }
    let name = excerpt(&column.name);
    let message = format!("`--unit` makes `{name}` {given}, but line {line} says {}", excerpt(unit));
    let argument = quoted(&format!("{name}={}", readings[0]));
    Err(Error::ambiguous(message).with_help(format!("pass `--unit {argument}`, or correct that line")))
}
