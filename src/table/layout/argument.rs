//! Tells the argument of a function from a unit, since a header has both in round brackets.
//!
//! The `M` of `Re(M)` is no molarity, and the `s` of `V(s)` is no second. But `I(A)` is a current in amperes. A letter
//! that touches a short name is surely a unit only if `symbols.tsv` lists it as usual for that name.

use super::header::{bracket_groups, words};
use super::vocabulary::{WordRole, is_usual_for_symbol};
use crate::catalog::words::SUMMARY_LABELS;

/// A name of at most this many characters may be a symbol with a subscript, as `Vgs` is.
const LONGEST_SYMBOL: usize = 3;

/// What the text in the round brackets of a header is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracketed {
    Unit,
    /// The text may be a unit or an argument, as in `G(h)` and `sd(m)`.
    Unclear,
    /// The name before the brackets is a function, as in `Re(M)` and `log(mV)`.
    Argument,
}

/// Judges the text that starts at `start` of `title` and reads as `unit`. Outside round brackets, it is a unit.
pub fn judge(title: &str, start: usize, unit: &str) -> Bracketed {
    let Some(group) = bracket_groups(title).into_iter().find(|group| group.contains(&start)) else {
        return Bracketed::Unit;
    };
    if !title[group.start..].starts_with('(') {
        return Bracketed::Unit;
    }
    let before = &title[..group.start];
    let Some(last_word) = words(before).pop() else { return Bracketed::Unit };
    let touches_name = !before.ends_with(' ');
    let is_letter = unit.len() == 1 && unit.starts_with(char::is_alphabetic);
    if WordRole::Transform.has(&last_word) || is_letter && WordRole::Function.has(&last_word) {
        return if touches_name { Bracketed::Argument } else { Bracketed::Unclear };
    }
    if !is_letter || !touches_name {
        return Bracketed::Unit;
    }
    if SUMMARY_LABELS.has(&last_word) || WordRole::Spread.has(&last_word) {
        return Bracketed::Unclear;
    }
    let name = before.trim_start_matches(['-', '#', ' ']);
    let is_symbol = name.chars().count() <= LONGEST_SYMBOL;
    if is_symbol && !is_usual_for_symbol(name, unit) { Bracketed::Unclear } else { Bracketed::Unit }
}
