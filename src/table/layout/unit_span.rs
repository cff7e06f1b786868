//! The stretch of a header cell that has the unit, and how a new unit is written into that stretch.
//!
//! A converted table keeps its headers, and only the unit changes: `Mass [g]` becomes `Mass [kg]`, and `mass_g` becomes
//! `mass_kg`. So a unit is kept as a range of the cell together with a style. The `finder` module does the search.

mod finder;

use std::ops::Range;

pub use finder::{unit_spans, unknown_quotient};

use super::header::{BRACKETS, without_round_brackets};
use super::unit_text::{ClockFormat, is_evident_unit, is_unit, unit_in};
use super::vocabulary::{PhraseRole, WordRole};
use crate::session::Session;
use crate::syntax::is_space;
use crate::table::text::cell::Look;

/// How a new unit is written into a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// The span includes brackets, so the new unit gets brackets too.
    Bracketed,
    /// The unit is part of an identifier, as in `conc_mg_per_L`.
    Underscored,
}

/// A stretch of a cell that has a unit, or where a unit would be written.
#[derive(Clone, Debug)]
pub struct UnitSpan {
    pub range: Range<usize>,
    /// The unit as the calculator spells it. It is `None` for a blank, and for the format `hh:mm:ss`.
    pub unit: Option<String>,
    pub style: Style,
    /// If this is false, the text may just as well be part of the name, and counts only if it fits the target.
    pub is_sure: bool,
}

impl UnitSpan {
    /// Makes a sure span in the plain style for `part`, which must be a slice of `text`.
    fn sure(text: &str, part: &str, unit: Option<&str>) -> Self {
        Self { range: range_in(text, part), unit: unit.map(str::to_owned), style: Style::Plain, is_sure: true }
    }

    /// Returns `text` with `unit` in this span. An empty `unit` removes the old one.
    pub fn rewritten(&self, text: &str, unit: &str) -> String {
        if unit.is_empty() {
            return self.without_unit(text);
        }
        let unit = without_round_brackets(unit);
        let written = match self.style {
            Style::Plain => unit.to_owned(),
            Style::Bracketed => format!("({unit})"),
            Style::Underscored => with_underscores(unit),
        };
        format!("{}{written}{}", &text[..self.range.start], &text[self.range.end..])
    }

    /// Returns `text` without the unit and its brackets. A cell that has no name gets the unit `1` instead.
    fn without_unit(&self, text: &str) -> String {
        let before = &text[..self.range.start];
        let mut after = &text[self.range.end..];
        let name = self.name(text);
        if name.is_empty() {
            return format!("{before}1{after}");
        }
        let is_enclosed = BRACKETS.iter().any(|(opener, _)| before.trim_end().ends_with(*opener));
        if is_enclosed {
            after = after.trim_start().trim_start_matches([')', ']', '）', '}']);
        }
        format!("{name}{after}")
    }

    /// Returns the name that stands before the span in `text`: `Mass` for both `Mass (g)` and `Mass in g`.
    pub fn name<'a>(&self, text: &'a str) -> &'a str {
        let name = text[..self.range.start].trim_end_matches(|c| is_space(c) || "([{（/_,:-".contains(c));
        name.strip_suffix(" in").unwrap_or(name)
    }
}

/// Returns where `part`, which must be a slice of `text`, stands in `text`.
fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// Spells `unit` for use in an identifier: `mg_per_L` for `mg/L`, and `degC` for `°C`.
fn with_underscores(unit: &str) -> String {
    let joined = unit.replace('/', "_per_").replace([' ', '*', '·'], "_").replace('^', "");
    let in_letters = joined.replace('°', "deg").replace('%', "pct");
    in_letters.trim_start_matches('_').to_owned()
}

/// Returns the span of a `cell` in the row of units. The span has no unit if the cell is blank or an ordinary word.
pub fn span_in_unit_row(cell: &str, session: &Session) -> UnitSpan {
    let inside = unit_in(cell, session);
    let unit = match ClockFormat::of(inside) {
        Some(format) => format.unit(),
        None if PhraseRole::PerMille.has(inside) => Some("‰"),
        None if is_unit(inside, session) || Look::of(inside) == Look::Number => Some(inside),
        None => None,
    };
    let whole_cell = UnitSpan::sure(cell, inside, unit);
    if unit.is_some() {
        return whole_cell;
    }
    span_in_lower_title(cell, session).unwrap_or(whole_cell)
}

/// Returns the span of a unit in brackets in the second row of a header, as in `inlet (°C)`.
pub fn span_in_lower_title(cell: &str, session: &Session) -> Option<UnitSpan> {
    let is_name_and_brackets = cell.ends_with([')', ']']) && !cell.starts_with(['(', '[']);
    if !is_name_and_brackets {
        return None;
    }
    unit_spans(cell, session).into_iter().next().filter(|span| span.is_sure)
}

/// Returns the units that `words` with underscores may spell. For `mg_L`, these are `mg L` and then `mg/L`.
pub fn spelled_with_underscores(words: &str, session: &Session) -> Vec<String> {
    let mut product = words.replace("_per_", "/").replace('_', " ");
    if let Some(divisor) = product.strip_prefix("per ") {
        product = format!("/{divisor}");
    }
    let may_be_quotient = product.contains(' ') && !product.contains(['/', '-']);
    let quotient = may_be_quotient.then(|| product.replace(' ', "/"));
    [product].into_iter().chain(quotient).filter(|unit| is_evident_unit(unit, session)).collect()
}

/// Tells whether `unit` is also an ordinary word that may end a name, as `min` does in `Temp min`.
pub fn is_also_word(unit: &str) -> bool {
    WordRole::AlsoWord.has(&unit.to_lowercase())
}

/// Tells whether the text at `range` of `title` is the subscript of a short symbol, as the `c` of `T_c` is.
pub fn is_subscript(title: &str, range: &Range<usize>) -> bool {
    range.len() == 1 && range.end <= 4 && title[range.clone()].starts_with(char::is_lowercase)
}
