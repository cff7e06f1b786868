//! Asks whether the text that a header has in the place of a unit may be something else.
//!
//! It may be the divisor in `Colonies/mL`, the last word of `Total Ba`, or the `min` that
//! stands beside a `max`. `--to` leaves such a column as it is, unless something else confirms the unit.

use super::sure::Doubt;
use crate::catalog::is_formula;
use crate::session::Session;
use crate::table::layout::Layout;
use crate::table::layout::header::{bracket_groups, words};
use crate::table::layout::vocabulary::{WordRole, dimension_of};
use crate::unit::{Dimension, Term};

/// A column with one unit for all its rows.
pub struct Labelled<'a> {
    name: &'a str,
    unit: &'a str,
    pub dimension: Option<Dimension>,
    session: &'a Session,
}

impl<'a> Labelled<'a> {
    pub fn new(name: &'a str, unit: &'a str, session: &'a Session) -> Self {
        Self { name, unit, dimension: dimension_of(unit, session), session }
    }

    /// Tells whether the unit has the dimension of one of `units`.
    fn is_like(&self, units: &[&str]) -> bool {
        units.iter().any(|unit| dimension_of(unit, self.session) == self.dimension)
    }

    /// Tells whether a unit after a slash may divide the name. `Colonies/mL` is a count per volume, `N/P` is a ratio,
    /// and `S/cm` is one unit. But `V/mL` is a volume in millilitres.
    fn may_be_divisor(&self) -> bool {
        let last = self.name.rsplit(' ').next().unwrap_or_default();
        let is_symbol = last.chars().count() <= 2;
        let is_ratio = is_formula(last) && is_formula(self.unit) && self.unit != "Pa";
        let is_one_unit = match last {
            "A" => self.is_like(&["m", "s", "m^2"]),
            "S" | "V" | "K" | "M" | "C" | "F" | "H" => self.is_like(&["m", "s"]),
            "t" => !self.is_like(&["s", "K"]),
            _ => false,
        };
        // In `control/V/mA`, the second slash may separate two units to choose from.
        if is_ratio || is_one_unit || self.unit.contains('/') {
            return true;
        }
        !is_symbol && self.is_like(&["m", "m^2", "m^3", "s", "kg", "mol"])
    }

    /// Tells whether a unit after a space may be the last word of the name, as in `Mixing cycles` and `Total Ba`.
    /// The symbol in `Pressure kPa` cannot be a word.
    fn may_be_word(&self) -> bool {
        let is_prefixed = |term: &Term| {
            (self.unit.len() == 2 || self.unit.ends_with(&*term.unit.symbol)) && !term.unit.prefix.is_one()
        };
        let is_symbol = WordRole::PlainSymbol.has(self.unit)
            || self.session.unit_of(self.unit).is_ok_and(|unit| unit.terms().iter().all(is_prefixed));
        let is_spelled_out =
            self.unit.chars().skip(usize::from(self.unit.len() > 3)).all(|c| c.is_ascii_lowercase()) && !is_symbol;
        is_spelled_out || is_formula(self.unit) && self.unit != "Pa"
    }

    /// Tells whether the unit, which starts at `start` of `title`, may just as well be part of the name.
    pub fn may_be_in_name(&self, title: &str, start: usize) -> bool {
        if bracket_groups(title).iter().any(|group| group.contains(&start)) {
            return false;
        }
        match title[..start].trim_end() {
            "" => false,
            lead if lead.ends_with('/') => self.may_be_divisor(),
            lead => !lead.ends_with(',') && !lead.ends_with(" in") && self.may_be_word(),
        }
    }

    /// Returns a doubt that other columns raise. `yr` beside `mo` is no duration, and `(min)` beside `(max)` is no minute.
    pub fn doubt_by_neighbours(&self, layout: &Layout) -> Option<Doubt> {
        let titles = || (0..layout.width).map(|index| words(&layout.title(index)));
        let is_date_part = |words: &[String]| words.first().is_some_and(|word| WordRole::DatePart.has(word));
        let name = words(self.name);
        if let [word] = &name[..]
            && WordRole::DatePart.has(word)
            && self.is_like(&["s"])
        {
            let is_in_date = WordRole::Calendar.has(word) || titles().filter(|title| is_date_part(title)).count() > 1;
            if is_in_date {
                return Some("part of a date");
            }
        }
        let opposite = match self.unit {
            "min" => "max",
            "in" => "out",
            // `Probe (A)` and `Probe (C)` are two of a series if there is a `Probe (B)`.
            "A" | "C" => "b",
            _ => return None,
        };
        let is_opposite =
            |title: Vec<String>| title.split_last().is_some_and(|(last, start)| last == opposite && start == name);
        titles().any(is_opposite).then_some("perhaps part of the name")
    }
}
