//! Dates that are written in numbers alone, such as `17/04/2030`, and the question of which number is the month.
//!
//! A date can be read in each order that gives it a day, a month and a year in range. A column is in the orders that all
//! its dates can be read in. A date has a meaning only if the orders that are left agree on it.

use crate::error::{Error, Result, excerpt};

/// A year of two digits from this one on is in the 1900s, as POSIX has it.
const FIRST_SHORT_YEAR: u16 = 69;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];
}

/// Three numbers with `/`, `.` or `-` between them, and perhaps a time. Between two short numbers, the month may have
/// its name, as in `17-Apr-30`, which still leaves open which number is the year.
pub struct NumericDate<'a> {
    text: &'a str,
    numbers: [&'a str; 3],
    time: &'a str,
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Reads the number of a day or a month, which must be at most `last`.
fn ordinal(digits: &str, last: u8) -> Option<u8> {
    digits.parse().ok().filter(|number| digits.len() <= 2 && (1..=last).contains(number))
}

/// Reads a month from its number, or from the first three letters of its name.
fn month_number(text: &str) -> Option<u8> {
    let by_name = || u8::try_from(jiff::fmt::strtime::parse("%b", text).ok()?.month()?).ok();
    ordinal(text, 12).or_else(by_name)
}

/// Splits `text` after the digits or the short name of a month that it starts with.
fn split_middle(text: &str) -> (&str, &str) {
    let is_name = |(word, _): &(&str, &str)| word.starts_with(char::is_alphabetic) && month_number(word).is_some();
    text.split_at_checked(3).filter(is_name).unwrap_or_else(|| split_digits(text))
}

fn year(digits: &str) -> Option<u16> {
    let number: u16 = digits.parse().ok()?;
    match digits.len() {
        4 => Some(number),
        2 if number >= FIRST_SHORT_YEAR => Some(1900 + number),
        2 => Some(2000 + number),
        _ => None,
    }
}

impl<'a> NumericDate<'a> {
    /// Splits `text` into its numbers. Returns `None` if it has another shape.
    pub fn new(text: &'a str) -> Option<Self> {
        let (first, rest) = split_digits(text);
        let mark = rest.chars().next().filter(|mark| matches!(mark, '/' | '.' | '-'))?;
        let (second, rest) = split_middle(&rest[1..]);
        let (third, time) = split_digits(rest.strip_prefix(mark)?);
        let has_shape = matches!([first.len(), second.len(), third.len()], [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 2 | 4]);
        let has_named_month =
            second.starts_with(char::is_alphabetic) && matches!([first.len(), third.len()], [1 | 2, 2]);
        let is_time = time.starts_with([' ', 'T', ',']) && time.contains(':');
        ((has_shape || has_named_month) && (time.is_empty() || is_time)).then_some(Self {
            text,
            numbers: [first, second, third],
            time,
        })
    }

    /// Returns the day as ISO 8601 writes it, if the numbers can be in `order`. After a year of four digits, the month
    /// must come next.
    pub fn day_in(&self, order: DateOrder) -> Option<String> {
        let [first, second, third] = self.numbers;
        let [years, month, day] = match order {
            _ if first.len() == 4 => [first, second, third],
            DateOrder::DayMonthYear => [third, second, first],
            DateOrder::MonthDayYear => [third, first, second],
            DateOrder::YearMonthDay => [first, second, third],
        };
        Some(format!("{:04}-{:02}-{:02}", year(years)?, month_number(month)?, ordinal(day, 31)?))
    }

    /// Returns the different days that this date can be in `orders`.
    pub fn days_in(&self, orders: &[DateOrder]) -> Vec<String> {
        let mut days: Vec<String> = orders.iter().filter_map(|order| self.day_in(*order)).collect();
        days.sort();
        days.dedup();
        days
    }

    /// Returns the text with its day written as in ISO 8601. It is an error unless `orders` give exactly one day.
    pub fn with_iso_day(&self, orders: &[DateOrder]) -> Result<String> {
        let shown = excerpt(self.text);
        match &self.days_in(orders)[..] {
            [day] => Ok(format!("{day}{}", self.time.trim_start_matches(','))),
            [] if self.days_in(&DateOrder::ALL).is_empty() => {
                Err(Error::domain(format!("`{shown}` is not a valid date"))
                    .with_help("a month is from 1 to 12, and a day from 1 to 31"))
            }
            [] => Err(Error::domain(format!(
                "`{shown}` is not a valid date if its month is in the same place as in the other dates"
            ))),
            days => Err(Error::ambiguous(format!(
                "nothing shows which part of `{shown}` is the month and which the day: it may be {}",
                days.join(" or ")
            ))),
        }
    }
}
