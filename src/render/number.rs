//! Writes one number as text, in the notation and to the digits that the options ask for. A number with an uncertainty
//! is rounded to the same decimal place as that uncertainty.

use std::cell::{Cell, OnceCell};

use crate::number::{Decimal, Math, MathResult, Number, Real};
use crate::{Notation, Options, UncertaintyStyle, limits};

/// Even plain notation uses an exponent for a number that would need more zeros than this.
const MOST_PLAIN_ZEROS: i64 = 1000;

/// Returns the exponent to write for a number whose first digit stands for `10^exponent`, or `None` if it is written
/// without one.
#[inline]
pub fn shown_exponent(notation: Notation, exponent: i64) -> Option<i64> {
    match notation {
        Notation::Auto => (!(-4..15).contains(&exponent)).then_some(exponent),
        Notation::Scientific => Some(exponent),
        Notation::Engineering => Some(exponent.div_euclid(3) * 3),
        Notation::Plain => (exponent.abs() > MOST_PLAIN_ZEROS).then_some(exponent),
    }
    .filter(|exponent| *exponent != 0)
}

fn with_exponent(mut text: String, exponent: Option<i64>) -> String {
    if let Some(exponent) = exponent {
        text.push('e');
        text.push_str(&exponent.to_string());
    }
    text
}

/// A number as text, in the parts that go around its unit.
pub struct Written {
    pub text: String,
    /// This is true if the text needs brackets before a unit, as in `(2.0 ± 0.1) m`.
    pub is_open: bool,
    /// This is a relative uncertainty, which is written after the unit.
    pub tail: String,
}

impl Written {
    pub fn with_unit(self, unit: &str) -> String {
        let Self { text, is_open, tail } = self;
        match () {
            () if unit.is_empty() => text + &tail,
            () if is_open => format!("({text}) {unit}{tail}"),
            () => text + " " + unit + &tail,
        }
    }
}

impl From<String> for Written {
    fn from(text: String) -> Self {
        Self { text, is_open: false, tail: String::new() }
    }
}

pub fn decimal_text(decimal: &Decimal, notation: Notation) -> String {
    let exponent = shown_exponent(notation, decimal.exponent()).filter(|_| !decimal.is_zero());
    with_exponent(decimal.positional(exponent.unwrap_or(0)), exponent)
}

/// A value and its uncertainty, both rounded to the same decimal place.
pub struct Measured {
    pub middle: Decimal,
    pub spread: Decimal,
    /// This is the uncertainty in percent, if it is to be written that way.
    pub percent: Option<Decimal>,
}

impl Measured {
    pub fn written(self, style: UncertaintyStyle, notation: Notation) -> Written {
        let Self { middle, spread, percent } = self;
        let exponent = shown_exponent(notation, middle.exponent().max(spread.exponent()));
        let shift = exponent.unwrap_or(0);
        let value = middle.positional(shift);
        match percent {
            _ if style == UncertaintyStyle::Concise => {
                let last_digits = Decimal { place: (spread.place - shift).max(0), ..spread }.positional(0);
                with_exponent(format!("{value}({last_digits})"), exponent).into()
            }
            Some(percent) => Written {
                tail: format!(" ± {}%", decimal_text(&percent, Notation::Auto)),
                ..with_exponent(value, exponent).into()
            },
            None if exponent.is_some() => {
                with_exponent(format!("({value} ± {})", spread.positional(shift)), exponent).into()
            }
            None => Written { is_open: true, ..format!("{value} ± {}", spread.positional(0)).into() },
        }
    }
}

pub struct NumberWriter<'a> {
    pub math: &'a Math,
    pub options: &'a Options,
    /// This is set if some number had fewer right digits than were asked for.
    pub fell_short: Cell<bool>,
    /// This is the first whole number whose last digits plain notation has rounded to zeros.
    pub rounded_whole: OnceCell<String>,
}

impl NumberWriter<'_> {
    fn decimal(&self, decimal: &Decimal) -> String {
        decimal_text(decimal, self.options.notation)
    }

    pub fn rounded(&self, real: &Real) -> MathResult<Decimal> {
        let digits = self.options.printed_digits();
        self.fell_short.update(|short| short | !self.math.has_digits(real, digits));
        Ok(self.math.significant(real, digits)?.without_trailing_zeros())
    }

    pub fn real(&self, real: &Real) -> MathResult<String> {
        let rounded = self.rounded(real)?;
        let text = self.decimal(&rounded);
        let is_padded = self.options.notation == Notation::Plain
            && (self.options.printed_digits() as i64..=MOST_PLAIN_ZEROS).contains(&rounded.exponent());
        if is_padded
            && let Some(whole) = real.as_integer().map(|whole| whole.to_string()).filter(|whole| *whole != text)
        {
            self.rounded_whole.get_or_init(|| whole);
        }
        Ok(text)
    }

    /// Writes `real` with exactly `places` digits after the point.
    pub fn to_places(&self, real: &Real, places: usize) -> MathResult<String> {
        let whole_digits = (real.log2_estimate() * std::f64::consts::LOG10_2).max(0.0) as usize + 1;
        if whole_digits > limits::DIGITS || !self.math.has_digits(real, whole_digits + places) {
            return self.real(real).inspect(|_| self.fell_short.set(true));
        }
        Ok(self.math.rounded_at(real, -(places as i64))?.positional(0))
    }

    /// Writes `real` with exactly `figures` significant digits, including trailing zeros.
    pub fn to_figures(&self, real: &Real, figures: usize) -> MathResult<String> {
        self.fell_short.update(|short| short | !self.math.has_digits(real, figures));
        Ok(self.decimal(&self.math.significant(real, figures)?))
    }

    pub fn number(&self, number: &Number, style: UncertaintyStyle) -> MathResult<Written> {
        let (math, value) = (self.math, &number.value);
        let deviation = number.deviation(math)?;
        if deviation.is_zero() {
            return self.real(value).map(Written::from);
        }
        let spread = math.significant(&deviation, self.options.uncertainty_digits)?;
        let digits = (value.log2_estimate() * std::f64::consts::LOG10_2 - spread.place as f64).max(0.0) as usize + 1;
        if digits > limits::DIGITS || !math.has_digits(value, digits) {
            // The value does not have enough digits to be rounded at so small an uncertainty.
            return Ok(Written {
                is_open: true,
                ..format!("{} ± {}", self.real(value)?, self.decimal(&spread)).into()
            });
        }
        let middle = math.rounded_at(value, spread.place)?;
        let percent = match style {
            UncertaintyStyle::Relative if !middle.is_zero() => {
                Some(math.significant(&number.percent(math)?, self.options.uncertainty_digits)?)
            }
            _ => None,
        };
        Ok(Measured { middle, spread, percent }.written(style, self.options.notation))
    }
}
