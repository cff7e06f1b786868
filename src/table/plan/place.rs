//! Whether what a header has in the place of a unit may be something else: the argument in `G(h)`, the divisor in
//! `Colonies/mL`, the last word of `Total Ba`, or the `min` that stands beside a `max`.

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

    fn is_like(&self, units: &[&str]) -> bool {
        units.iter().any(|unit| dimension_of(unit, self.session) == self.dimension)
    }

    fn is_letter(&self) -> bool {
        self.unit.len() == 1 && self.unit.starts_with(char::is_alphabetic)
    }

    /// `G(h)` may be a function, and `t(h)` is none.
    fn may_be_argument(&self) -> bool {
        let is_time = self.name.starts_with(['t', 'T']) && self.is_like(&["s"]);
        self.name.chars().count() <= 3 && self.is_letter() && !is_time && !matches!(self.unit, "g" | "L" | "M")
    }

    /// `Colonies/mL` is so many for each, `N/P` a ratio and `S/cm` one unit, where `V/mL` is a volume.
    fn may_be_divisor(&self) -> bool {
        let last = self.name.rsplit(' ').next().unwrap_or_default();
        let is_symbol = last.chars().count() <= 2;
        let is_ratio = is_formula(last) && is_formula(self.unit) && self.unit != "Pa";
        let is_one_unit = matches!(last, "S" | "V" | "A" | "K" | "M" | "C" | "F" | "H") && self.is_like(&["m", "s"])
            || last == "A" && self.is_like(&["m^2"])
            || last == "t" && !self.is_like(&["s", "K"]);
        // `control/V/mA` is in one or the other.
        is_ratio
            || is_one_unit
            || self.unit.contains('/')
            || !is_symbol && self.is_like(&["m", "m^2", "m^3", "s", "kg", "mol"])
    }

    /// `Mixing cycles` and `Total Ba` are names, where `Pressure kPa` has a symbol.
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

    /// Whether the unit, which starts at `start` of `title`, may as well be part of the name.
    pub fn may_be_in_name(&self, title: &str, start: usize) -> bool {
        let group = bracket_groups(title).into_iter().find(|group| group.contains(&start));
        let before = &title[..group.as_ref().map_or(start, |group| group.start)];
        match before.trim_end() {
            _ if group.is_some() => {
                title[before.len()..].starts_with('(') && !before.ends_with(' ') && self.may_be_argument()
            }
            "" => false,
            lead if lead.ends_with('/') => self.may_be_divisor(),
            lead => !lead.ends_with(',') && !lead.ends_with(" in") && self.may_be_word(),
        }
    }

    /// `yr` beside `mo` is no duration, and `(min)` beside `(max)` no minute.
    pub fn doubt_by_neighbours(&self, layout: &Layout) -> Option<Doubt> {
        let titles = || (0..layout.width).map(|index| words(&layout.title(index)));
        let is_date_part = |words: &[String]| words.first().is_some_and(|word| WordRole::DatePart.has(word));
        let own = words(self.name);
        let is_of_calendar =
            || WordRole::Calendar.has(&own[0]) || titles().filter(|words| is_date_part(words)).count() > 1;
        if own.len() == 1 && is_date_part(&own) && self.is_like(&["s"]) && is_of_calendar() {
            return Some("part of a date");
        }
        let opposite = [("min", "max"), ("in", "out")].into_iter().find(|(unit, _)| *unit == self.unit)?.1;
        let has_opposite =
            |words: Vec<String>| words.split_last().is_some_and(|(last, name)| last == opposite && name == own);
        titles().any(has_opposite).then_some("perhaps part of the name")
    }
}
