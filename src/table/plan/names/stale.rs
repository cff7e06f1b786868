//! Searches a header for any word that would still name the old unit after a conversion.
//!
//! This is the check under the rewriting of headers. It does not ask where a unit usually stands, and so it also finds
//! the `Minutes` of `activeMinutes` and the `Hours` of `Time (Hours in hh:mm:ss)`.

use std::ops::Range;

use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::table::layout::Layout;
use crate::table::layout::column::Column;
use crate::table::layout::header::words;
use crate::table::layout::unit_text::ends_in_number;
use crate::table::plan::route::is_same_unit;

/// A unit in a name has at most as many words as `MilesPerHour`.
const MOST_WORDS: usize = 3;

/// Returns the range of each run of letters in `title`. A capital after a small letter starts a new run.
fn letter_runs(title: &str) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (at, letter) in title.char_indices().filter(|(_, c)| c.is_alphabetic()) {
        let end = at + letter.len_utf8();
        let starts_word = letter.is_uppercase() && title[..at].ends_with(char::is_lowercase);
        match runs.last_mut() {
            Some(last) if last.end == at && !starts_word => last.end = end,
            _ => runs.push(at..end),
        }
    }
    runs
}

/// Tells whether `text` names `unit`, in any letter case, in the singular or the plural.
fn names(text: &str, unit: &str, session: &Session) -> bool {
    if text.eq_ignore_ascii_case(unit) {
        return true;
    }
    let spelled = words(text).join(" ");
    // Only `per` joins words, since other short words multiply to some unit by chance.
    if spelled.contains(' ') && !spelled.contains(" per ") {
        return false;
    }
    let singular = spelled.strip_suffix('s').filter(|stem| stem.len() > 1);
    let mut spellings = [text, &spelled].into_iter().chain(singular);
    spellings.any(|spelling| session.unit_of(spelling).is_ok() && is_same_unit(spelling, unit, session))
}

/// Finds the words of `title` that name `unit`, outside the ranges that are `rewritten`. A lone letter does not count,
/// since it is as often the symbol of a quantity.
pub fn words_for(unit: &str, title: &str, rewritten: &[Range<usize>], session: &Session) -> Vec<Range<usize>> {
    let runs = letter_runs(title);
    let mut found = Vec::new();
    for (index, first) in runs.iter().enumerate() {
        // In `Rain in 24 hours`, the unit belongs to the number and not to the column.
        let before = &title[..first.start];
        if before.ends_with(' ') && ends_in_number(&before.replace('(', " ")) {
            continue;
        }
        let mut phrases = runs[index..].iter().take(MOST_WORDS).rev().map(|last| first.start..last.end);
        found.extend(phrases.find(|phrase| {
            let text = &title[phrase.clone()];
            let is_kept = rewritten.iter().all(|other| other.end <= phrase.start || phrase.end <= other.start);
            is_kept && text.chars().count() > 1 && names(text, unit, session)
        }));
    }
    found
}

/// Finds what would still describe the cells of `column` as clock times, once they are plain numbers in the `new` unit.
pub fn word_on_clock(
    column: &Column,
    rewritten: &[Range<usize>],
    new: &str,
    layout: &Layout,
    session: &Session,
) -> Option<Range<usize>> {
    layout.cells(column.index).next().filter(|cell| cell.contains(':'))?;
    let title = layout.title(column.index);
    let lower = title.to_ascii_lowercase();
    let formats = ["hh:mm", "h:mm", "mm:ss"].into_iter();
    let mut formats = formats.filter_map(|format| lower.find(format).map(|at| at..at + format.len()));
    if let Some(format) = formats.find(|format| rewritten.iter().all(|other| !other.contains(&format.start))) {
        return Some(format);
    }
    // The ordinary search covers a column that has a unit.
    if column.unit(layout).is_some() {
        return None;
    }
    let old_units = ["h", "min", "s"].into_iter().filter(|unit| !is_same_unit(unit, new, session));
    old_units.flat_map(|unit| words_for(unit, &title, rewritten, session)).next()
}

/// Returns the error for the column at `index`, whose `title` would keep `word` over values in the `new` unit.
pub fn refusal(title: &str, word: &str, index: usize, new: &str) -> Error {
    let message = format!("`{}` would be in {new}, and its name would still say {}", excerpt(title), excerpt(word));
    let number = index + 1;
    Error::ambiguous(message).with_help(format!("put the results in a new column: `--add 'new = ${number} -> {new}'`"))
}
