//! Interprets the text of one cell.
//!
//! [`Look`] classifies a cell by its characters alone, which is enough to find the layout. [`Reader`] knows the
//! table's decimal mark and missing values, and turns a cell into text that the calculator can read.

use std::borrow::Cow;

use super::records::Separator;
use crate::catalog::is_currency_sign;
use crate::error::{Error, Result};
use crate::input::{Commas, narrowed, respell};
use crate::number::Math;
use crate::quantity::{Layout, NumericDate, Value};
use crate::render::{Printed, Printer, Style};
use crate::session::Session;
use crate::syntax;
use crate::table::TableSettings;
use crate::table::report::Report;

/// What a cell looks like at a glance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Empty,
    Number,
    /// The cell starts as a number does, but has more: it is a measure, a bound, a time or a date.
    Value,
    Word,
}

/// Tells whether `sign` may stand before a sum of money.
pub fn is_money_sign(sign: char) -> bool {
    !sign.is_alphanumeric() && is_currency_sign(sign.encode_utf8(&mut [0; 4]))
}

impl Look {
    pub fn of(cell: &str) -> Self {
        let rest = cell.trim_start_matches(['-', '+', '−', '<', '>', '=', '≤', '≥', ' ', '.', '－', '＜', '＞']);
        let is_digits = |text: &str| text.chars().all(|c| c.is_numeric() || ".,．".contains(c));
        let is_exponent = |text: &str| text.parse::<i32>().is_ok();
        match rest.split_once(['e', 'E']).unwrap_or((rest, "0")) {
            _ if cell.is_empty() => Self::Empty,
            _ if is_money(rest) => Self::Value,
            _ if !rest.starts_with(char::is_numeric) => Self::Word,
            (digits, exponent) if is_digits(digits) && is_exponent(exponent) => Self::Number,
            _ => Self::Value,
        }
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Value)
    }
}

/// Returns the sum in a cell such as `($2.25)`, which is how accountants write a negative sum.
fn in_round_brackets(cell: &str) -> Option<&str> {
    cell.strip_prefix('(')?.strip_suffix(')').filter(|sum| sum.starts_with(is_money_sign) && !sum.contains(['-', '−']))
}

/// Tells whether `cell` starts as `$13.50` or `-€2` does, or is a sum such as `($2.25)`.
pub fn is_money(cell: &str) -> bool {
    // Without a mark in it, `($1000)` may be the unit of a column.
    let cell = in_round_brackets(cell).filter(|sum| sum.contains(['.', ','])).unwrap_or(cell);
    let amount = cell.trim_start_matches(['-', '−']).strip_prefix(is_money_sign);
    amount
        .is_some_and(|amount| amount.trim_start_matches([' ', '-', '−', '.']).starts_with(|c: char| c.is_ascii_digit()))
}

/// Rewrites `-$13.50` and `($13.50)` as `-13.50 $`, and `$2/kg` as `2 $/kg`. Returns `None` for any other ending, since the `M` of
/// `$2M`, for example, has several meanings.
fn with_currency_last(cell: &str) -> Option<String> {
    if let Some(sum) = in_round_brackets(cell) {
        return with_currency_last(sum).map(|sum| format!("-{sum}"));
    }
    let (sign, rest) = cell.split_at(cell.find(is_money_sign).filter(|_| is_money(cell))?);
    let currency = rest.chars().next()?;
    let rest = rest[currency.len_utf8()..].trim_start();
    let (amount, divisor) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    (Look::of(amount) == Look::Number).then(|| format!("{sign}{amount} {currency}{divisor}"))
}

/// Tells whether `cell` has the shape of a date, which is then read by [`Session::read_date`].
pub fn is_date(cell: &str) -> bool {
    NumericDate::new(cell).is_some() || syntax::is_date(cell)
}

/// Splits a bound such as `<0.5` into its sign and its value. The sign is empty if `cell` is no bound.
pub fn split_bound(cell: &str) -> (&str, &str) {
    let rest = ["<=", ">=", "<", ">", "≤", "≥", "＜", "＞"].iter().find_map(|sign| cell.strip_prefix(sign));
    cell.split_at(rest.map_or(0, |rest| cell.len() - rest.trim_start().len()))
}

/// Rewrites a duration with days, such as `1d 01:00:0` or `1.01:00:00`, as the plain clock `25:00:00`.
fn as_plain_clock(text: &str) -> Option<String> {
    let [start, minutes, seconds] = text.split(':').collect::<Vec<_>>()[..] else { return None };
    let is_digit = |c: char| c.is_ascii_digit();
    let (before, hours) = start.split_at(start.trim_end_matches(is_digit).len());
    let mark = before.trim_start_matches(is_digit);
    let days: u32 = match mark.trim_matches([' ', ',']) {
        _ if before.is_empty() => 0,
        // .NET writes `1.02:03:04`.
        "." if hours.len() != 2 => return None,
        "d" | "day" | "days" | "." => before[..before.len() - mark.len()].parse().ok()?,
        _ => return None,
    };
    let hours = u64::from(days) * 24 + u64::from(hours.parse::<u32>().ok()?);
    let padding = if seconds.find(|c| !is_digit(c)).unwrap_or(seconds.len()) == 1 { "0" } else { "" };
    (!minutes.is_empty()).then(|| format!("{hours}:{minutes:0>2}:{padding}{seconds}"))
}

/// Returns the unit of a result for a cell. It is empty for a result that is no quantity, such as a comparison.
pub fn unit_of_result(value: &Value, _: &Math) -> Result<String> {
    match value.real_part() {
        Some(quantity) if matches!(quantity.layout, Layout::Parts(..)) => {
            Err(Error::syntax("a column has one unit, not a list of them"))
        }
        Some(quantity) => Ok(quantity.unit.to_string()),
        _ => Ok(String::new()),
    }
}

/// Reads and writes the values of one table, and collects the notes and errors on them.
pub struct Reader<'a> {
    pub session: &'a Session,
    pub settings: &'a TableSettings,
    pub separator: Separator,
    pub commas: Commas,
    pub report: Report,
    /// The line on which the sample starts.
    pub first_line: u64,
    /// The line of the current row. It is `None` for a made-up row.
    pub line: Option<u64>,
}

impl<'a> Reader<'a> {
    pub fn new(session: &'a Session, settings: &'a TableSettings) -> Self {
        let separator = settings.separator.unwrap_or(Separator::Byte(b','));
        Self {
            session,
            settings,
            separator,
            commas: settings.commas,
            report: settings.noted_topics.as_ref().map(Report::after).unwrap_or_default(),
            first_line: 1,
            line: None,
        }
    }

    pub fn is_missing(&self, cell: &str) -> bool {
        cell.is_empty() || self.settings.missing.covers(cell)
    }

    #[inline]
    pub fn decimal_mark(&self) -> u8 {
        if self.commas == Commas::Decimal { b',' } else { b'.' }
    }

    /// Returns `cell` spelled as the calculator reads it. In a clock such as `2:30`, the first part is in the column's `unit`.
    pub fn spelled<'c>(&self, cell: &'c str, unit: Option<&str>) -> Result<Cow<'c, str>> {
        let text = respell(cell, self.commas)?;
        let is_clock = || text.matches(':').count() == 1 && text.bytes().all(|byte| b"0123456789.:".contains(&byte));
        Ok(match unit {
            Some(unit) if text.contains(':') && is_clock() => format!("{text} {unit}").into(),
            _ if text.contains(':') => as_plain_clock(&text).map_or(text, Cow::Owned),
            _ => with_currency_last(&text).map_or(text, Cow::Owned),
        })
    }

    /// Returns the approximate value of a cell that is a plain number.
    pub fn number(&self, cell: &str) -> Option<f64> {
        let text = respell(cell, self.commas).ok()?;
        let number = text.parse().or_else(|_| narrowed(&text).replace('−', "-").parse());
        number.ok().filter(|number: &f64| number.is_finite())
    }

    /// Prints a result for a column whose results are in `unit`.
    pub fn show(&self, unit: &str, value: &Value, math: &Math) -> Result<Printed> {
        let result_unit = unit_of_result(value, math)?;
        if result_unit != unit {
            return Err(Error::dimension(format!("the result is in `{result_unit}`, and the column in `{unit}`")));
        }
        Printer::new(&self.session.options, Style::ValueOnly).print(value, math)
    }

    /// Returns the text of a result with the table's decimal mark, and reports its notes.
    pub fn written(&mut self, printed: Printed) -> String {
        self.report.notes(printed.notes);
        if self.commas == Commas::Decimal { printed.text.replace('.', ",") } else { printed.text }
    }

    /// Returns the text for a cell without a result. Among aligned columns, a blank would shift the later cells.
    pub fn blank(&self) -> &'static str {
        if self.separator == Separator::Spaces { "NaN" } else { "" }
    }
}

/// Tells whether `cell` is a number, a date, a time or a price. Unlike `450 nm`, such a cell is hardly ever a header.
pub fn is_datum(cell: &str) -> bool {
    match Look::of(cell) {
        Look::Value if is_money(cell) => cell.contains(['.', ',']),
        Look::Value => cell.matches([':', '-', '/']).count() > 1 && cell.matches(char::is_alphabetic).count() < 3,
        look => look == Look::Number,
    }
}
