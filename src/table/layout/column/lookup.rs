//! Finds the column that the user means by a name.
//!
//! The column `Mass (g)` answers to its whole header, to `Mass`, to `mass`, and to its number, such as `$2`. Closer
//! matches are tried first, so that a table with the columns `t` and `T` has a name for each.

use super::short_name;
use crate::catalog::nearest;
use crate::error::{Error, excerpt};
use crate::table::layout::Layout;
use crate::table::layout::header::{Likeness, folded, likeness};
use crate::table::layout::misread::is_minimum_of_series;
use crate::table::layout::unit_span::{UnitSpan, unit_spans};
use crate::table::text::cell::Reader;

/// This help ends an error about the columns of a table.
pub const POINTER: &str = "run `unitcalc table FILE` without options to see the columns that it finds";
/// A message lists at most this many headers.
const MOST_LISTED: usize = 12;
/// A similar name is looked for among this many columns.
const MOST_COMPARED: usize = 1000;

/// How much of its header a name of a column has.
#[derive(Clone, Copy, PartialEq)]
enum NameForm {
    WholeHeader,
    /// The name lacks a sure unit or final brackets, as `Mass` does for `Mass (g)`.
    WithoutUnit,
    /// The name lacks an ending that may be a unit, as `mass` does for `mass_g`.
    WithoutGuess,
}

#[derive(Clone, Copy)]
enum LetterCase {
    Same,
    Any,
}

/// The first of these comparisons that matches any column decides.
const COMPARISONS: [(NameForm, LetterCase); 6] = [
    (NameForm::WholeHeader, LetterCase::Same),
    (NameForm::WithoutUnit, LetterCase::Same),
    (NameForm::WholeHeader, LetterCase::Any),
    (NameForm::WithoutUnit, LetterCase::Any),
    (NameForm::WithoutGuess, LetterCase::Same),
    (NameForm::WithoutGuess, LetterCase::Any),
];

/// The names that one column answers to.
struct ColumnNames {
    index: usize,
    names: Vec<(NameForm, String)>,
}

impl ColumnNames {
    fn of(index: usize, layout: &Layout, reader: &Reader) -> Self {
        let title = layout.title(index);
        let spans = unit_spans(&title, reader.session);
        let mut names = vec![(NameForm::WholeHeader, title.to_string())];
        for span in &spans {
            if span.is_sure {
                names.push((NameForm::WithoutUnit, span.name(&title).to_owned()));
                names.push((NameForm::WithoutUnit, span.rewritten(&title, "")));
            } else if !is_minimum_of_series(&title, layout) {
                names.push((NameForm::WithoutGuess, span.name(&title).to_owned()));
            }
        }
        // The short name must not end inside a unit: `Speed km/h` is not called `Speed km`.
        let short = short_name(&title);
        let is_cut = |span: &UnitSpan| span.range.start == 0 || span.range.contains(&short.len());
        if !spans.iter().any(|span| span.is_sure && is_cut(span)) {
            names.push((NameForm::WithoutUnit, short.to_owned()));
        }
        Self { index, names }
    }

    fn has(&self, wanted: &str, form: NameForm, case: LetterCase) -> bool {
        let mut names = self.names.iter().filter(|(known_form, _)| *known_form == form);
        names.any(|(_, name)| match case {
            LetterCase::Same => name == wanted,
            LetterCase::Any => folded(name) == folded(wanted),
        })
    }
}

/// Returns the indices of the columns that match `name` most closely. The list is empty if no column matches.
pub fn called(layout: &Layout, name: &str, reader: &Reader) -> Vec<usize> {
    let similar = (0..layout.width).filter(|index| likeness(&layout.title(*index), name) > Likeness::None);
    let candidates: Vec<ColumnNames> = similar.map(|index| ColumnNames::of(index, layout, reader)).collect();
    for (form, case) in COMPARISONS {
        let matching = candidates.iter().filter(|column| column.has(name, form, case));
        let found: Vec<usize> = matching.map(|column| column.index).collect();
        if !found.is_empty() {
            return found;
        }
    }
    if let Some(index) = by_number(layout, name) {
        return vec![index];
    }
    by_stacked_title(layout, name)
}

/// Returns the index of the column that a name such as `$2` stands for.
pub fn by_number(layout: &Layout, name: &str) -> Option<usize> {
    let number: usize = name.strip_prefix('$')?.parse().ok()?;
    (1..=layout.width).contains(&number).then(|| number - 1)
}

/// Returns the columns whose header spells `name` over two rows, as `Inlet` above `Temp (°C)` spells `Inlet Temp`.
fn by_stacked_title(layout: &Layout, name: &str) -> Vec<usize> {
    if !name.contains(' ') {
        return Vec::new();
    }
    let name = folded(name);
    let matches = |title: String| folded(&title) == name || folded(short_name(&title)) == name;
    (0..layout.width).filter(|index| layout.stacked_titles(*index).any(matches)).collect()
}

/// Returns the index of the column called `name`. It is an error if no column is called so, or if several are.
pub fn find(layout: &Layout, name: &str, reader: &Reader) -> Result<usize, Error> {
    let found = called(layout, name, reader);
    let error = match found[..] {
        [index] => return Ok(index),
        [] => unknown_name(layout, name),
        _ => ambiguous_name(layout, name, &found),
    };
    Err(error.with_help(POINTER))
}

fn unknown_name(layout: &Layout, name: &str) -> Error {
    let titles: Vec<_> = (0..layout.width.min(MOST_COMPARED)).map(|index| layout.title(index)).collect();
    let listed = list_of_titles(layout, 0..layout.width);
    Error::name(format!("no column is called `{}`", excerpt(name)))
        .with_suggestions(&nearest(name, titles.iter().map(|title| short_name(title))))
        .with_help(format!("the header row has {listed}; if that is not the header, pass `--skip` or `--delimiter`"))
}

fn ambiguous_name(layout: &Layout, name: &str, found: &[usize]) -> Error {
    let number = found[0] + 1;
    let listed = list_of_titles(layout, found.iter().copied());
    Error::ambiguous(format!("several columns are called `{}`", excerpt(name)))
        .with_help(format!("write the whole header in backquotes, or a number such as `${number}`: {listed}"))
}

fn list_of_titles(layout: &Layout, columns: impl Iterator<Item = usize>) -> String {
    let quoted = columns.take(MOST_LISTED).map(|index| format!("`{}`", excerpt(&layout.title(index))));
    quoted.collect::<Vec<_>>().join(", ")
}
