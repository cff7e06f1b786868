//! Finds the column that has the unit of another, row by row.

use super::cell::Reader;
use super::header::is_unit;
use super::layout::Layout;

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
/// Names of the column that a plain `Units` is about, wherever it stands.
const VALUE_NAMES: [&str; 8] = ["value", "valuenum", "result", "val", "amount", "concentration", "conc", "measurement"];
/// Words in the names of columns that are in the same unit as the value.
const COMPANIONS: [&str; 17] = [
    "low",
    "high",
    "lower",
    "upper",
    "min",
    "max",
    "ref",
    "reference",
    "limit",
    "lod",
    "loq",
    "mdl",
    "sd",
    "stdev",
    "error",
    "mean",
    "uncertainty",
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

fn holds_units(layout: &Layout, index: usize, reader: &Reader) -> bool {
    let cells: Vec<_> = layout.cells(index).filter(|cell| !reader.is_missing(cell)).take(30).collect();
    cells.iter().any(|cell| is_unit(cell, reader.session))
}

fn is_companion(title: &str) -> bool {
    let title = title.to_lowercase();
    title.split(|c: char| !c.is_alphabetic()).any(|word| COMPANIONS.contains(&word))
}

/// The column with the units of the one at `index`.
pub fn find(layout: &Layout, index: usize, reader: &Reader) -> Option<usize> {
    let title = layout.title(index);
    let others = || (0..layout.width).filter(|other| *other != index && !layout.is_numeric[*other]);
    let named: Vec<(usize, String)> =
        others().filter_map(|other| Some((other, subject_of_units(&layout.title(other))?))).collect();
    let own = named.iter().find(|(_, about)| *about == subject(&title)).map(|(other, _)| *other);
    // Clinical standards only add a letter: `LBORRES`, `LBORRESU`.
    let lettered = || others().find(|other| layout.title(*other).strip_suffix('U') == Some(&title));
    let plain = || {
        let is_plain =
            |about: &str| (0..layout.width).all(|other| about.is_empty() || subject(&layout.title(other)) != about);
        let plain: Vec<usize> = named.iter().filter(|(_, about)| is_plain(about)).map(|(other, _)| *other).collect();
        let is_value = |title: &str| VALUE_NAMES.contains(&&*squashed(title));
        let has_value = (0..layout.width).any(|other| is_value(&layout.title(other)));
        let is_beside = |other: &usize| {
            *other == index + 1 || *other + 1 == index && (*other == 0 || !layout.is_numeric[other - 1])
        };
        match plain[..] {
            [only] if is_value(&title) || is_companion(&title) => Some(only),
            [_] if has_value => None,
            _ => plain.iter().copied().rfind(is_beside),
        }
    };
    own.or_else(lettered).or_else(plain).filter(|other| holds_units(layout, *other, reader))
}
