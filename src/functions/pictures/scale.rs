//! Turns the exact numbers of one axis into the floats that are drawn. An offset and a power of ten are taken out
//! first, so that the labels are short and lose no digit.

use crate::error::Result;
use crate::number::{Number, Real, Rounding};
use crate::quantity::{Axis, Context, Operand, Quantity, Ticks, with_best_prefix};

/// Numbers that agree to more digits than this are drawn from an offset.
const MOST_SHARED_DIGITS: f64 = 4.0;
/// Numbers whose decimal logarithm is in this range are drawn without a prefix or a power of ten.
const PLAIN_SIZES: std::ops::Range<f64> = -2.0..5.0;

pub struct Scale {
    pub axis: Axis,
    offset: Real,
    /// A distance of 1 on the axis stands for this much.
    step: Real,
}

pub fn log10(real: &Real) -> f64 {
    real.log2_estimate() * std::f64::consts::LOG10_2
}

/// Returns the numbers one standard uncertainty below and above `number`.
pub fn error_bar(context: &Context, number: &Number) -> Result<[Real; 2]> {
    let math = context.math;
    let deviation = number.deviation(math)?;
    Ok([math.sub(&number.value, &deviation)?, math.add(&number.value, &deviation)?])
}

/// Returns `label` without the unit that a column's name may end in: `time (s)` becomes `time`.
pub fn name_of(label: Option<&str>, unit: &str) -> String {
    label.unwrap_or_default().replace(&format!("({unit})"), "").trim_end().to_owned()
}

fn title(name: &str, unit: &str) -> String {
    if name.is_empty() || unit.is_empty() { format!("{name}{unit}") } else { format!("{name} ({unit})") }
}

impl Scale {
    fn plain(title: String, ticks: Ticks) -> Self {
        Self { axis: Axis { title, ticks }, offset: Real::ZERO, step: Real::ONE }
    }

    /// Makes a scale for numbers that are seconds since the start of `ticks`.
    pub fn of_time(label: Option<&str>, ticks: Ticks) -> Self {
        Self::plain(label.unwrap_or_default().to_owned(), ticks)
    }

    /// Makes a logarithmic scale, where `least` is the least positive number. If the data has a zero, that is drawn a
    /// little before `least`.
    pub fn logarithmic(label: Option<&str>, of: &Quantity, least: &Real, has_zero: bool) -> Self {
        let (unit, zero) = (of.unit.to_string(), has_zero.then(|| libm::floor(log10(least) + 1e-9) - 1.0));
        Self::plain(title(&name_of(label, &unit), &unit), Ticks::Logarithmic { zero })
    }

    /// Makes a linear scale for numbers from `least` to `most` in the unit of `of`. If the title must show an offset
    /// and there is no `label`, it uses the `usual` name, as in `x - 1000`.
    pub fn linear(
        context: &Context,
        (label, usual): (Option<&str>, &str),
        of: &Operand,
        [least, most]: &[Real; 2],
    ) -> Result<Self> {
        let math = context.math;
        let unit = of.unit.to_string();
        let mut name = name_of(label, &unit);
        let mut offset = Real::ZERO;

        let range = math.sub(most, least)?;
        let shared_digits = log10(least).min(log10(most)) - log10(&range);
        if !range.is_zero() && shared_digits > MOST_SHARED_DIGITS {
            // The offset is `least`, rounded to a digit that the range does not reach.
            let place = libm::ceil(log10(&range)) as i64 + 1;
            let step = math.power_of_ten(place)?;
            offset = math.mul(&math.round(&math.div(least, &step)?, Rounding::Nearest)?, &step)?;
            let variable = if name.is_empty() { usual } else { &name };
            let sign = if offset.is_negative() { '+' } else { '-' };
            let size = math.rounded_at(&offset.abs(), place)?.brief();
            name = format!("{variable} {sign} {size} {unit}").trim_end().to_owned();
        }

        let size = log10(&math.sub(least, &offset)?).max(log10(&math.sub(most, &offset)?));
        let is_plain = PLAIN_SIZES.contains(&size) || size.is_infinite();
        let power = if is_plain { 0 } else { libm::floor(size / 3.0 + 1e-9) as i64 * 3 };
        let step = math.power_of_ten(power)?;
        let unit = if power == 0 { unit } else { Self::scaled_unit(context, of, &step, power) };
        Ok(Self { axis: Axis { title: title(&name, &unit), ticks: Ticks::Linear }, offset, step })
    }

    /// Writes `step`, which is `10^power`, times the unit of `of`. It uses a prefix where one fits exactly, as in `µV`.
    fn scaled_unit(context: &Context, of: &Operand, step: &Real, power: i64) -> String {
        if let Ok(prefixed) = with_best_prefix(context, &of.holding(of.with(step.clone())))
            && of.unit.is_proportional()
            && prefixed.numbers.at(0).value.is_one()
        {
            return prefixed.unit.to_string();
        }
        let unit = of.unit.to_string();
        if unit.is_empty() { format!("× 1e{power}") } else { format!("1e{power} {unit}") }
    }

    pub fn place(&self, context: &Context, real: &Real) -> Result<f64> {
        let math = context.math;
        match self.axis.ticks {
            Ticks::Logarithmic { .. } if real.is_positive() => Ok(log10(real)),
            Ticks::Logarithmic { zero } => Ok(zero.unwrap_or(f64::NEG_INFINITY)),
            _ => Ok(math.bounds(&math.div(&math.sub(real, &self.offset)?, &self.step)?)?[0].middle()),
        }
    }

    /// Returns three places on the axis: the lower end of the error bar of `number`, its value, and the upper end.
    pub fn place_with_bar(&self, context: &Context, number: &Number) -> Result<[f64; 3]> {
        let at = self.place(context, &number.value)?;
        if number.is_certain() {
            return Ok([at; 3]);
        }
        let [low, high] = error_bar(context, number)?;
        Ok([self.place(context, &low)?, at, self.place(context, &high)?])
    }

    /// Returns the number that is drawn at `place`.
    pub fn number_at(&self, context: &Context, place: f64) -> Result<Real> {
        let (math, place) = (context.math, Real::of_float(place)?);
        Ok(match self.axis.ticks {
            Ticks::Logarithmic { .. } => math.pow(&Real::from(10), &place)?,
            _ => math.add(&self.offset, &math.mul(&place, &self.step)?)?,
        })
    }
}
