//! Finds the column that gives the unit of another column, row by row.
//!
//! Laboratory exports often have a pair such as `Result` and `ResultUnits`, or a plain `Units` beside the values.
//! The headers suggest which columns belong together, and the cells must then confirm that they are units.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unit_text::{is_unit, unit_in};
use super::vocabulary::WordRole;
use super::{Layout, starts_with_factor};
use crate::catalog::words::UNIT_COLUMN_WORDS;
use crate::table::text::cell::Reader;

/// This many cells are enough to show whether a column holds units.
const SAMPLED_CELLS: usize = 30;

/// Returns only the letters and digits of `name`, in lower case.
fn squashed(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Returns what a header is about: `result` for both `ResultValue` and `Result/MeasureValue`.
fn subject(name: &str) -> String {
    let name = squashed(name.split('/').next().unwrap_or(name));
    match ["value", "num", "val"].iter().find_map(|end| name.strip_suffix(end)) {
        Some(stem) if !stem.is_empty() => stem.to_owned(),
        _ => name,
    }
}

/// Returns what a column of units is about: `result` for `ResultUnits`, and an empty text for a plain `Units`.
/// Returns `None` if `title` does not speak of units.
fn subject_of_units(title: &str) -> Option<String> {
    let name = squashed(title);
    let unit_words = || UNIT_COLUMN_WORDS.all().map(|row| row.column(1));
    let before_word = unit_words().find_map(|word| name.strip_suffix(word));
    let stem = before_word.or_else(|| unit_words().find_map(|word| name.strip_prefix(word)))?;
    Some(subject(if title.contains('/') { title } else { stem }))
}

/// Returns the subject of a clinical header that only adds a `U` to another header: `LBORRESU` has the units of
/// `LBORRES`. The `subjects` are those of all columns.
fn subject_of_clinical_units(title: &str, subjects: &FxHashSet<String>) -> Option<String> {
    let stem = title.strip_suffix('U').filter(|stem| stem.len() > 3)?;
    Some(subject(stem)).filter(|about| subjects.contains(about))
}

/// Returns the clinical header of the result that a limit belongs to: `LBORRES` for `LBORNRLO` and `LBORNRHI`.
fn result_of_clinical_limit(title: &str) -> Option<String> {
    let stem = title.strip_suffix("NRLO").or(title.strip_suffix("NRHI"))?;
    Some(format!("{stem}RES"))
}

/// Tells whether `title` says that its column holds units.
pub fn names_units(title: &str) -> bool {
    subject_of_units(title).is_some()
}

/// Tells whether the header at `units` is named after the column at `index`, as `timeu` and `TimeUnit` are after `time`.
pub fn is_named_after(units: usize, index: usize, layout: &Layout) -> bool {
    let title = layout.title(units);
    let about = subject_of_units(&title).or_else(|| squashed(&title).strip_suffix('u').map(subject));
    units != index && about.is_some_and(|about| !about.is_empty() && about == subject(&layout.title(index)))
}

/// Returns the column of numbers after which the header at `units` is named.
pub fn owner_of(units: usize, layout: &Layout) -> Option<usize> {
    (0..layout.width).find(|index| layout.is_numeric[*index] && is_named_after(units, *index, layout))
}

/// Returns the column of text whose header is named after the column at `index`.
pub fn named_after(index: usize, layout: &Layout) -> Option<usize> {
    (0..layout.width).find(|units| !layout.is_numeric[*units] && is_named_after(*units, index, layout))
}

/// Tells whether more than a quarter of the first cells of a column are units.
fn holds_units(layout: &Layout, index: usize, reader: &Reader) -> bool {
    let cells: Vec<_> = layout.cells(index).filter(|cell| !reader.is_missing(cell)).take(SAMPLED_CELLS).collect();
    let units = cells.iter().filter(|cell| is_unit(unit_in(cell, reader.session), reader.session)).count();
    4 * units > cells.len()
}

/// Tells whether a column holds values. Units such as `10^9/L` look like values, and do not count.
fn holds_values(layout: &Layout, index: usize) -> bool {
    layout.is_numeric[index] && !layout.cells(index).any(|cell| starts_with_factor(&cell) && cell.contains('/'))
}

/// Tells whether `title` names something that shares the unit of the main value, such as `Upper limit`.
fn is_companion(title: &str) -> bool {
    let title = title.to_lowercase();
    title.split(|c: char| !c.is_alphabetic()).any(|word| WordRole::Companion.has(word))
}

/// Tells whether `title` names the main value of a row, such as `Result`.
fn is_value(title: &str) -> bool {
    WordRole::Value.has(&squashed(title))
}

/// The columns of a block whose headers say that they hold units.
pub struct UnitColumns {
    /// The columns such as `ResultUnits`, by the subject of the column that they name.
    by_subject: FxHashMap<String, usize>,
    /// The columns such as `Units` that name no other column, from left to right.
    plain: Vec<usize>,
    has_value_column: bool,
}

impl UnitColumns {
    pub fn new(layout: &Layout) -> Self {
        let subjects: FxHashSet<String> = (0..layout.width).map(|index| subject(&layout.title(index))).collect();
        let mut by_subject = FxHashMap::default();
        let mut plain = Vec::new();
        for index in 0..layout.width {
            let title = layout.title(index);
            let Some(about) = subject_of_units(&title).or_else(|| subject_of_clinical_units(&title, &subjects)) else {
                continue;
            };
            if holds_values(layout, index) {
                continue;
            }
            if !about.is_empty() && subjects.contains(&about) {
                by_subject.entry(about).or_insert(index);
            } else {
                plain.push(index);
            }
        }
        let has_value_column = (0..layout.width).any(|index| is_value(&layout.title(index)));
        Self { by_subject, plain, has_value_column }
    }

    /// Returns the column that has the units of the column at `index`.
    pub fn of(&self, index: usize, layout: &Layout, reader: &Reader) -> Option<usize> {
        let title = layout.title(index);
        let about = subject(result_of_clinical_limit(&title).as_deref().unwrap_or(&title));
        let found = self.by_subject.get(&about).copied().or_else(|| self.plain_column_for(index, layout))?;
        (found != index && holds_units(layout, found, reader)).then_some(found)
    }

    /// Tells whether no header says which numbers the column at `units` is about, so that it may be about all of them.
    pub fn is_for_whole_row(&self, units: usize, layout: &Layout) -> bool {
        let names_no_subject = subject_of_units(&layout.title(units)).is_some_and(|about| about.is_empty());
        names_no_subject && self.plain == [units] && !self.has_value_column
    }

    /// Returns the column with a plain header such as `Units` that belongs to the column at `index`.
    fn plain_column_for(&self, index: usize, layout: &Layout) -> Option<usize> {
        if let [only] = self.plain[..] {
            let title = layout.title(index);
            if is_value(&title) || is_companion(&title) {
                return Some(only);
            }
            if self.has_value_column {
                return None;
            }
        }
        // Units on the left do not count if they follow other numbers, since they belong to those numbers.
        let left = index.checked_sub(1).filter(|left| *left == 0 || !layout.is_numeric[left - 1]);
        let mut neighbours = [Some(index + 1), left].into_iter().flatten();
        neighbours.find(|neighbour| self.plain.binary_search(neighbour).is_ok())
    }
}
