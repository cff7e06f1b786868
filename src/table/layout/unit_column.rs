//! Finds the column that has the unit of another, row by row.

use super::unit_text::{is_unit, unit_in};
use super::vocabulary::WordRole;
use super::{Layout, starts_with_factor};
use crate::table::text::cell::Reader;
use rustc_hash::{FxHashMap, FxHashSet};

const UNIT_WORDS: [&str; 10] = [
    "unitsofmeasure",
    "unitofmeasure",
    "measureunitcode",
    "unitcode",
    "unitname",
    "units",
    "unit",
    "uom",
    "einheit",
    "unité",
];

fn squashed(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What a name is about: `Result` for `ResultValue` and `Result/MeasureValue`.
fn subject(name: &str) -> String {
    let name = squashed(name.split('/').next().unwrap_or(name));
    let stem = ["value", "num", "val"].iter().find_map(|end| name.strip_suffix(end)).filter(|stem| !stem.is_empty());
    stem.unwrap_or(&name).to_owned()
}

/// What the column called `title` has the units of: nothing for a plain `Units`. `None` if it is no such column.
fn subject_of_units(title: &str) -> Option<String> {
    let name = squashed(title);
    let stem = UNIT_WORDS
        .iter()
        .find_map(|word| name.strip_suffix(word))
        .or_else(|| UNIT_WORDS.iter().find_map(|word| name.strip_prefix(word)))?;
    Some(subject(if title.contains('/') { title } else { stem }))
}

pub fn names_units(title: &str) -> bool {
    subject_of_units(title).is_some()
}

fn holds_units(layout: &Layout, index: usize, reader: &Reader) -> bool {
    let cells: Vec<_> = layout.cells(index).filter(|cell| !reader.is_missing(cell)).take(30).collect();
    4 * cells.iter().filter(|cell| is_unit(unit_in(cell, reader.session), reader.session)).count() > cells.len()
}

fn is_companion(title: &str) -> bool {
    let title = title.to_lowercase();
    title.split(|c: char| !c.is_alphabetic()).any(|word| WordRole::Companion.has(word))
}

fn is_value(title: &str) -> bool {
    WordRole::Value.has(&squashed(title))
}

/// The columns of a block whose names say that they hold units.
pub struct UnitColumns {
    /// By the name of what they are about.
    own: FxHashMap<String, usize>,
    /// Those that name no other column.
    plain: Vec<usize>,
    has_value_column: bool,
}

impl UnitColumns {
    pub fn new(layout: &Layout) -> Self {
        let subjects: FxHashSet<String> = (0..layout.width).map(|index| subject(&layout.title(index))).collect();
        let (mut own, mut plain) = (FxHashMap::default(), Vec::new());
        let has_factor = |index| layout.cells(index).any(|cell| starts_with_factor(&cell) && cell.contains('/'));
        for index in 0..layout.width {
            let title = layout.title(index);
            // Clinical standards only add a letter: `LBORRES`, `LBORRESU`.
            let lettered = title
                .strip_suffix('U')
                .filter(|name| name.len() > 3)
                .map(subject)
                .filter(|about| subjects.contains(about));
            match subject_of_units(&title).or(lettered).filter(|_| !layout.is_numeric[index] || has_factor(index)) {
                Some(about) if !about.is_empty() && subjects.contains(&about) => {
                    own.entry(about).or_insert(index);
                }
                Some(_) => plain.push(index),
                None => {}
            }
        }
        Self { own, plain, has_value_column: (0..layout.width).any(|index| is_value(&layout.title(index))) }
    }

    /// The one with the units of the column at `index`.
    pub fn of(&self, index: usize, layout: &Layout, reader: &Reader) -> Option<usize> {
        let title = layout.title(index);
        let before = index.checked_sub(1).filter(|other| *other == 0 || !layout.is_numeric[other - 1]);
        let plain = || match self.plain[..] {
            [only] if is_value(&title) || is_companion(&title) => Some(only),
            [_] if self.has_value_column => None,
            _ => [Some(index + 1), before].into_iter().flatten().find(|other| self.plain.binary_search(other).is_ok()),
        };
        // The range `LBORNRLO` to `LBORNRHI` is in the unit of `LBORRES`.
        let of_range = title.strip_suffix("NRLO").or(title.strip_suffix("NRHI")).map(|stem| format!("{stem}RES"));
        let found = self.own.get(&subject(of_range.as_deref().unwrap_or(&title))).copied().or_else(plain);
        found.filter(|other| *other != index && holds_units(layout, *other, reader))
    }
}
