//! Finds the old unit in the name of a column that is converted: the `C` of `PTemp_C_Min`, the `m` of `depth_m (m)`.
//!
//! A word that surely is the old unit is rewritten to the new unit. If any other word still names the old unit, the
//! conversion is refused. A letter or a word such as `min` that is as likely part of the name gets a note.

mod stale;

use std::ops::Range;

use super::route::{absolute_zero, fits, is_same_unit};
use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::layout::Layout;
use crate::table::layout::column::Column;
use crate::table::layout::header::{LONGEST_HEADER, final_bracket_group, without_brackets};
use crate::table::layout::unit_span::{
    Style, UnitSpan, is_also_word, is_subscript, spelled_with_underscores, unit_spans,
};
use crate::table::layout::unit_text::{ends_in_number, is_unit, unit_in};
use crate::table::layout::vocabulary::dimensions_in_words;
use crate::table::run::convert::Converted;
use crate::table::text::cell::Reader;

/// No unit in a name has more words than `mg_per_kg_per_d`.
const MOST_WORDS: usize = 5;
/// A word such as `min` or `in` has at most this many letters.
const SHORT_WORD: usize = 3;

/// Returns the range of each word in `title`.
fn word_ranges(title: &str) -> Vec<Range<usize>> {
    let words = title.split(|c: char| "_ .,()[]".contains(c)).filter(|word| !word.is_empty());
    let start_of = |word: &str| word.as_ptr().addr() - title.as_ptr().addr();
    words.map(|word| start_of(word)..start_of(word) + word.len()).collect()
}

/// The spans in the name of a column that repeat its old unit, and the new unit to write there.
#[derive(Default)]
pub struct NameEdit {
    pub unit_spans: Vec<UnitSpan>,
    pub unit: String,
}

/// The header of one column, with the `old` unit that the column is converted from.
struct Name<'a> {
    title: &'a str,
    old: &'a str,
    layout: &'a Layout<'a>,
    session: &'a Session,
}

impl Name<'_> {
    /// Returns the symbols of the old unit without anything between them, as loggers write `ms` for `m/s`.
    fn squashed_unit(&self) -> Option<String> {
        let unit = self.session.unit_of(self.old).ok()?;
        let spelled: String = self.old.chars().filter(|c| c.is_alphanumeric()).collect();
        let is_spelled_out = unit.terms().iter().any(|term| term.unit.spelling.len() > 4 && term.unit.prefix.is_one());
        Some(if is_spelled_out { unit.terms().iter().map(|term| &*term.unit.symbol).collect() } else { spelled })
    }

    /// Tells whether `words` spell the old unit in any of the ways that names use.
    fn says_old_unit(&self, words: &str) -> bool {
        spelled_with_underscores(words, self.session).iter().any(|unit| is_same_unit(unit, self.old, self.session))
            || words == self.old
            || self.squashed_unit().is_some_and(|squashed| squashed == words)
    }

    /// Tells whether the letter at `range` only numbers the column. It does so if another column has the same name
    /// with a letter that is no such unit, as `Probe_A` beside `Probe_C`.
    fn is_index(&self, range: &Range<usize>) -> bool {
        let before = &self.title[..range.start];
        let has_other_letter = |title: &str| {
            let Some(rest) = title.strip_prefix(before) else { return false };
            let word = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
            word.len() == 1 && word != &self.title[range.clone()] && !fits(word, self.old, self.session)
        };
        range.len() == 1 && (0..self.layout.width).any(|index| has_other_letter(&self.layout.title(index)))
    }

    /// Tells whether the words at `range`, which spell the old unit, can hardly be anything else.
    fn is_sure(&self, range: &Range<usize>) -> bool {
        let words = &self.title[range.clone()];
        let follows_underscore = self.title[..range.start].ends_with('_');
        let is_temperature = || absolute_zero(self.old, self.session).is_some();
        !is_also_word(words) && (words.len() > 1 || follows_underscore || is_temperature())
    }

    /// Finds the runs of words that spell the old unit, outside the ranges that are `taken`. The first word is the
    /// name and is not searched, unless it has a slash.
    fn repeats(&self, taken: &[Range<usize>]) -> Vec<Range<usize>> {
        let words = word_ranges(self.title);
        let mut found: Vec<Range<usize>> = Vec::new();
        let starts_with_unit = words.len() > 1 && self.title[words[0].clone()].contains('/') && taken.is_empty();
        for first in usize::from(!starts_with_unit)..words.len() {
            let lasts = words[first..].iter().take(MOST_WORDS).rev();
            let mut runs = lasts.map(|last| words[first].start..last.end);
            let is_free = |run: &Range<usize>| {
                taken.iter().chain(&found).all(|other| other.end <= run.start || run.end <= other.start)
            };
            // In `Viscosity at 25 °C`, the unit belongs to the number and not to the column.
            let is_candidate = |run: &Range<usize>| {
                !self.title[run.clone()].contains([' ', ',', '(', ')', '[', ']'])
                    && !ends_in_number(&self.title[..run.start].replace('(', " "))
            };
            let run =
                runs.find(|run| is_free(run) && is_candidate(run) && self.says_old_unit(&self.title[run.clone()]));
            found.extend(run);
        }
        found.retain(|run| !self.is_index(run) && !is_subscript(self.title, run));
        found
    }

    /// Returns the symbol of the old unit, if the first word ends in it as `BattV` and `TempC` do. The ranges that
    /// are `taken` get the new unit, and do not count.
    fn glued_symbol(&self, taken: &[Range<usize>]) -> Option<String> {
        let symbol = match absolute_zero(self.old, self.session).map(|zero| zero as i64) {
            Some(-273) => "C".to_owned(),
            Some(-459) => "F".to_owned(),
            _ => self.squashed_unit().filter(|symbol| symbol.starts_with(char::is_uppercase))?,
        };
        let ends_in_it = |word: &str| word.strip_suffix(&symbol).is_some_and(|stem| stem.contains(char::is_lowercase));
        let first_word = self.title.split(|c: char| !c.is_alphanumeric()).next()?;
        let range = first_word.len().checked_sub(symbol.len())?..first_word.len();
        let is_taken = taken.iter().any(|other| other.contains(&range.start));
        (ends_in_it(first_word) && !is_taken && !self.is_index(&range)).then_some(symbol)
    }

    /// Returns the `C` or `F` that ends a later word, as in `Max_TemperatureC`, if it is the old unit and is not
    /// `rewritten`. Where the header has the unit elsewhere, the letter counts only after a word for a temperature.
    fn glued_scale(&self, rewritten: &[Range<usize>]) -> Option<&'static str> {
        let letter = match absolute_zero(self.old, self.session)? as i64 {
            -273 => "C",
            -459 => "F",
            _ => return None,
        };
        let ends_in_scale = |range: Range<usize>| {
            let Some(stem) = self.title[range.clone()].strip_suffix(letter) else { return false };
            let is_word = stem.starts_with(char::is_alphabetic) && stem.ends_with(char::is_lowercase);
            let is_temperature = dimensions_in_words(stem, self.session).iter().any(|named| named.is("temperature"));
            let at = range.end - 1;
            let is_kept = rewritten.iter().all(|other| !other.contains(&at));
            let is_of_column = !ends_in_number(&self.title[..range.start]) && !self.is_index(&(at..range.end));
            is_word && is_kept && is_of_column && (rewritten.is_empty() || is_temperature)
        };
        word_ranges(self.title).into_iter().any(ends_in_scale).then_some(letter)
    }

    /// Returns the old unit if the title above the column at `index` has it in another spelling. The same spelling is
    /// left out here, because the lines above the table are searched for that when they are written.
    fn unit_in_title_above(&self, index: usize) -> Option<String> {
        let unit_span = unit_spans(&self.layout.title_above(index)?, self.session)
            .into_iter()
            .find(|unit_span| unit_span.is_sure)?;
        let is_row_of_units =
            self.layout.units.as_ref().is_some_and(|units| units.span.start < self.layout.dialect.start);
        unit_span.unit.filter(|unit| !is_row_of_units && unit != self.old && is_same_unit(unit, self.old, self.session))
    }

    /// Returns the text that looks like a unit in the header of a column whose unit `--unit` gives. That text stays
    /// in the header, and may mislead.
    fn overruled_hint(&self, column: &Column) -> Option<String> {
        let is_like_unit =
            |unit_span: &&UnitSpan| unit_span.unit.as_ref().is_some_and(|unit| fits(unit, self.old, self.session));
        let hinted =
            column.guesses.iter().filter(|unit_span| !is_subscript(self.title, &unit_span.range)).find(is_like_unit);
        let in_brackets = final_bracket_group(self.title);
        let word_in_brackets = in_brackets.map(|group| without_brackets(&self.title[group]));
        let word_in_brackets = word_in_brackets.filter(|word| word.starts_with(char::is_alphabetic));
        hinted.map(|unit_span| &self.title[unit_span.range.clone()]).or(word_in_brackets).map(str::to_owned)
    }
}

/// Returns the unit that `column` is converted from. If each row has a unit, the first row's unit is returned.
fn old_unit(column: &Column, layout: &Layout, reader: &Reader) -> Option<String> {
    if let Some(unit) = column.unit(layout) {
        return Some(unit.to_owned());
    }
    let first = layout.cells(column.unit_column().unwrap_or(column.index)).find(|cell| !reader.is_missing(cell))?;
    let unit = match column.unit_column() {
        Some(_) => unit_in(&first, reader.session),
        None => first.trim_start_matches(|c: char| c.is_numeric() || "+-−.,<> ".contains(c)),
    };
    is_unit(unit, reader.session).then(|| unit.to_owned())
}

/// Records in `converted` where its name repeats the old unit, and notes the words that only may be that unit.
/// Refuses a name that would still say the old unit.
pub fn relabel(converted: &mut Converted, layout: &Layout, reader: &mut Reader) -> Result<(), Error> {
    let Converted { column, label, aim, name_edit, .. } = converted;
    let session = reader.session;
    let title = layout.title(column.index);
    let new = label.as_deref().unwrap_or(&aim.target);
    if title.len() > LONGEST_HEADER {
        return Ok(());
    }
    let taken: Vec<Range<usize>> = column.header_spans().map(|unit_span| unit_span.range.clone()).collect();
    let refusal = |word: &str| stale::refusal(&title, word, column.index, new);
    if let Some(word) = stale::word_on_clock(column, &taken, new, layout, session) {
        return Err(refusal(&title[word]));
    }
    let Some(old) = old_unit(column, layout, reader) else { return Ok(()) };
    if is_same_unit(&old, new, session) {
        return Ok(());
    }
    // With `--where`, or with a target such as `SI` for rows in different units, no single unit is true of all rows.
    let has_one_unit = label.is_some() || reader.settings.conditions.is_empty() && session.unit_of(new).is_ok();
    let name = Name { title: &title, old: &old, layout, session };
    if let Some(symbol) = name.glued_symbol(&taken) {
        return Err(refusal(&symbol));
    }
    let mut doubtful = None;
    let mut unit_spans = Vec::new();
    for range in name.repeats(&taken) {
        if !has_one_unit || !name.is_sure(&range) {
            doubtful = Some(title[range].to_owned());
            continue;
        }
        let style = if title[..range.start].ends_with('_') { Style::Underscored } else { Style::Plain };
        unit_spans.push(UnitSpan { range, unit: Some(old.clone()), style, is_sure: false });
    }
    let rewritten: Vec<_> = taken.into_iter().chain(unit_spans.iter().map(|span| span.range.clone())).collect();
    for range in stale::words_for(&old, &title, &rewritten, session) {
        let word = &title[range.clone()];
        // The `Min` of `Min time (min)` is hardly the unit, since the header has that already.
        let is_ordinary = word.len() <= SHORT_WORD && is_also_word(word) && column.stated_unit(layout).is_some();
        if is_ordinary {
            doubtful = Some(word.to_owned());
            continue;
        }
        let is_whole_header = word == title && column.given.is_some() && has_one_unit;
        if !is_whole_header {
            return Err(refusal(word));
        }
        unit_spans.push(UnitSpan { range, unit: Some(old.clone()), style: Style::Plain, is_sure: false });
        break;
    }
    let rewritten: Vec<_> = rewritten.into_iter().chain(unit_spans.iter().map(|span| span.range.clone())).collect();
    if let Some(letter) = name.glued_scale(&rewritten) {
        return Err(refusal(letter));
    }
    if column.given.is_some() && column.locations.is_empty() && unit_spans.is_empty() {
        doubtful = doubtful.or_else(|| name.overruled_hint(column));
    }
    *name_edit = NameEdit { unit_spans, unit: new.to_owned() };
    let title = excerpt(&title);
    if let Some(word) = doubtful {
        reader
            .report
            .say(format!("`{title}` is converted to {new}, and keeps the `{word}` in its name, which may be a unit"));
    }
    if let Some(unit) = name.unit_in_title_above(column.index) {
        let message = format!("`{title}` would be in {new}, and the title above it would still say {unit}");
        let help = "put the results in a new column with `--add`, or take that line out";
        return Err(Error::ambiguous(message).with_help(help));
    }
    Ok(())
}
