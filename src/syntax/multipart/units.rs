//! Which units go together in a value with several parts, such as the feet and inches of `5 ft 10`.
//!
//! The functions here take names as they are typed. The facts are in `smaller_units.tsv` and `part_roles.tsv`, in the
//! catalog's `data/words/`.

use crate::catalog::words::{PART_ROLES, SMALLER_UNITS};

/// Only this many parts of a value are compared with one another, which keeps the time for a long value linear.
pub const MOST_PARTS: usize = 8;

const INCHES_IN_FOOT: f64 = 12.0;

/// The unit that people leave out after a larger one: the minutes of `1h30`.
#[derive(Clone, Copy)]
pub(super) struct SmallerUnit {
    pub name: &'static str,
    /// This many of it make one of the larger unit.
    count: f64,
}

impl SmallerUnit {
    pub const ARC_SECOND: Self = Self { name: "″", count: 60.0 };

    /// Returns the unit that is left out after `larger`, if people leave one out.
    pub fn after(larger: &str) -> Option<Self> {
        let row = SMALLER_UNITS.row(larger)?;
        Some(Self { name: row.column(2), count: row.column(3).parse().ok()? })
    }

    /// Tells whether `number` of this unit make one of the larger unit or more, as the 75 of `1h75` does.
    pub fn is_overflowed_by(self, number: &str) -> bool {
        number.parse().is_ok_and(|number: f64| number >= self.count)
    }
}

/// A name that is a unit with digits after it, such as the `h30` of `1h30`. The digits are the next part, or a power.
#[derive(Clone, Copy)]
pub struct RunOnName<'a> {
    pub unit: &'a str,
    pub digits: &'a str,
}

impl<'a> RunOnName<'a> {
    /// Splits `name`, if it has one run of digits and that is at its end.
    pub fn split(name: &'a str) -> Option<Self> {
        match letters_and_digits(name)[..] {
            [unit, digits] => Some(Self { unit, digits }),
            _ => None,
        }
    }

    /// Returns the unit that the digits have if they are the next part: `min` for `h30`, but none for `h75` or `m80`.
    pub fn unit_of_digits(self) -> Option<&'static str> {
        let smaller = SmallerUnit::after(self.unit)?;
        (!smaller.is_overflowed_by(self.digits)).then_some(smaller.name)
    }

    /// Tells whether this is `ft2` or `ft3`, which people write for an area and a volume more often than for a height.
    pub fn is_usual_power(self) -> bool {
        self.unit == "ft" && matches!(self.digits, "2" | "3")
    }
}

/// Cuts `name` wherever digits start or end, so that `h30m` gives `h`, `30` and `m`.
pub(super) fn letters_and_digits(name: &str) -> Vec<&str> {
    let is_digit = |at: usize| name.as_bytes()[at].is_ascii_digit();
    let mut pieces = Vec::new();
    let mut start = 0;
    for cut in (1..name.len()).filter(|&at| is_digit(at) != is_digit(at - 1)) {
        pieces.push(&name[start..cut]);
        start = cut;
    }
    pieces.push(&name[start..]);
    pieces
}

fn has_role(name: &str, role: &str) -> bool {
    PART_ROLES.rows(name).any(|row| row.column(2) == role)
}

/// Tells whether `name` is a word or a mark for the foot.
pub fn is_foot(name: &str) -> bool {
    has_role(name, "foot")
}

/// Tells whether `name` is a word for the inch.
pub fn is_inch(name: &str) -> bool {
    has_role(name, "inch")
}

/// Tells whether `name` is the degree of arc.
pub fn is_degree(name: &str) -> bool {
    has_role(name, "degree")
}

pub(super) fn is_hours_or_days(name: &str) -> bool {
    has_role(name, "hours-or-days")
}

/// Tells whether people write `name` after the last part, as they write the `in` of `5ft10 in`.
pub(super) fn names_last_part(name: &str) -> bool {
    has_role(name, "last-part")
}

/// Tells whether `text` is the mark for feet and for minutes of arc.
pub(super) fn is_single_mark(text: &str) -> bool {
    matches!(text, "'" | "’" | "′")
}

/// Tells whether a unit of length was `typed` as a mark, such as `'` or `"`, and not as a word.
pub fn is_typed_as_mark(typed: &str) -> bool {
    typed.starts_with(['\'', '’', '′', '"', '”'])
}

/// Returns the unit of length that people also mean by `mark`, which is a minute or a second of arc. `following` gives
/// the text after the mark, and is called only if that matters.
pub fn length_of_mark<'a>(mark: &str, following: impl FnOnce() -> &'a str) -> Option<&'static str> {
    match mark {
        "'" | "′" => Some("ft"),
        "''" | "″" => Some(inch_before(following())),
        _ => None,
    }
}

/// Returns a name for the inch that can stand before the `following` text. `in` reads better, but before a word it could
/// be taken for a conversion.
pub(super) fn inch_before(following: &str) -> &'static str {
    if following.starts_with(char::is_alphabetic) { "inch" } else { "in" }
}

/// Tells whether a number after feet may be their inches. One that is no plain decimal, and so is `None`, always may.
pub fn may_be_inches_of_foot(number: Option<f64>) -> bool {
    number.is_none_or(|inches| inches < INCHES_IN_FOOT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Session;

    #[test]
    fn each_count_of_a_smaller_unit_agrees_with_the_catalog() {
        let mut session = Session::default();
        for row in SMALLER_UNITS.all() {
            let larger = row.column(1).rsplit(' ').next().unwrap();
            let count = SmallerUnit::after(larger).unwrap().count;
            let text = format!("1 / (1 {larger} - {count} {})", row.column(2));
            let Err(error) = session.run(&text, &|_, _| Ok(())) else { panic!("{text} has a value") };
            assert!(format!("{error:?}").contains("division by zero"), "{text}");
        }
    }
}
