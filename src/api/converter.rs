//! A conversion whose units are settled once, for many numbers.
//!
//! The kinds of the two scales say whether the conversion is a line, an exponential, a logarithm or a reciprocal. Its
//! constants are measured by converting two exact numbers by the ordinary rules. Any other conversion, and any number
//! that the formula cannot take, goes through those rules one number at a time.

use super::errors::placed_on_whole;
use super::shortcuts::with_budget;
use super::units::or_plain_number;
use super::value::finish;
use super::{Noted, Quantity};
use crate::Calculator;
use crate::error::{Error, Result, Span};
use crate::eval::Walker;
use crate::number::{Math, PortableReal, Real};
use crate::quantity::{self as inner, Operand};
use crate::session::Conversion;
use crate::unit::{Scale, Unit};

/// A conversion between two units, which is prepared once and applied to many numbers. It can go to any thread.
///
/// ```
/// let mut calculator = unitcalc::Calculator::new();
/// let to_celsius = calculator.converter("degF", "degC")?.value;
/// let mut readings = [32.0, 212.0];
/// calculator.convert_floats(&to_celsius, &mut readings)?;
/// assert_eq!(readings, [0.0, 100.0]);
/// # Ok::<(), unitcalc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Converter {
    /// Each has the right unit and role, and some number.
    from: Quantity,
    to: Quantity,
    formula: Option<Formula>,
    /// The slope and the intercept, if the conversion is a line and both are fractions.
    exact_line: Option<[PortableReal; 2]>,
}

#[derive(Clone, Copy, Debug)]
enum Formula {
    /// `(x + before) * slope + after`
    Line { before: f64, slope: f64, after: f64 },
    /// `at_zero * 10^(x / steps_per_decade)`
    Exponential { at_zero: f64, steps_per_decade: f64 },
    /// `at_one + steps_per_decade * log10(x)`
    Logarithm { at_one: f64, steps_per_decade: f64 },
    /// `at_one / x`
    Reciprocal { at_one: f64 },
}

/// How the number in a unit goes with the amount.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Growth {
    Proportional,
    Offset,
    Logarithmic,
    Other,
}

impl Growth {
    fn of(unit: &Unit) -> Self {
        match unit.scale() {
            Scale::Linear | Scale::Difference => Self::Proportional,
            Scale::Offset(_) => Self::Offset,
            Scale::Level(_) => Self::Logarithmic,
            Scale::Ratio(_) | Scale::Function(_) => Self::Other,
        }
    }
}

impl Formula {
    /// `None` for a number that has no finite result, of which the rules know the reason.
    fn of(self, x: f64) -> Option<f64> {
        let y = match self {
            Self::Line { before, slope, after } => return Some((x + before) * slope + after),
            Self::Exponential { at_zero, steps_per_decade } => return Some(at_zero * 10f64.powf(x / steps_per_decade)),
            Self::Logarithm { at_one, steps_per_decade } => at_one + steps_per_decade * x.log10(),
            Self::Reciprocal { at_one } => at_one / x,
        };
        Some(y).filter(|y| y.is_finite() || x.is_nan() || x == f64::INFINITY)
    }

    /// The line with `slope` and `intercept`, in the form that keeps round numbers round: 32 °F must give 0 °C.
    fn line(slope: &Real, intercept: &Real, math: &Math) -> Result<Self> {
        let before = math.div(intercept, slope)?;
        let is_short_decimal = |real: &Real| {
            let nearest = math.float(real).and_then(PortableReal::of_shortest_decimal);
            nearest.is_ok_and(|nearest| nearest.to_real().is_same(real))
        };
        let slope = math.float(slope)?;
        if is_short_decimal(&before) && !is_short_decimal(intercept) {
            return Ok(Self::Line { before: math.float(&before)?, slope, after: 0.0 });
        }
        Ok(Self::Line { before: 0.0, slope, after: math.float(intercept)? })
    }

    /// Whether floats can hold its constants.
    fn is_in_range(self) -> bool {
        match self {
            Self::Line { before, slope, after } => before.is_finite() && slope.is_normal() && after.is_finite(),
            Self::Exponential { at_zero: factor, .. } | Self::Reciprocal { at_one: factor } => factor.is_normal(),
            Self::Logarithm { at_one, .. } => at_one.is_finite(),
        }
    }
}

/// The numbers of `value` in the unit of `target`.
fn converted(walker: &Walker, value: inner::Quantity, target: &Unit) -> Result<inner::Quantity> {
    let operand = |quantity| Operand { quantity, span: Span::default() };
    let target = operand(inner::Quantity::of_unit(target.clone()));
    inner::convert(&walker.context(), &operand(value), &[target], &[]).map_err(Error::unplaced)
}

/// The formula of the conversion from `from` to `to`, and its slope and intercept if it is a line.
fn measure(walker: &Walker, from: &inner::Quantity, to: &Unit) -> Result<(Option<Formula>, Option<[Real; 2]>)> {
    let math = walker.names.math;
    let at = |x: i64| converted(walker, from.with(Real::from(x)), to).map(|y| y.numbers.at(0).value.clone());
    let at_one = at(1)?;
    let is_inverted = walker.attempt.findings.is_inverted.get();

    let formula = match (Growth::of(&from.unit), Growth::of(to)) {
        (Growth::Proportional, Growth::Proportional) if is_inverted => {
            Formula::Reciprocal { at_one: math.float(&at_one)? }
        }
        _ if is_inverted => return Ok((None, None)),
        (Growth::Proportional | Growth::Offset, Growth::Proportional | Growth::Offset)
        | (Growth::Logarithmic, Growth::Logarithmic) => {
            let intercept = at(0)?;
            let slope = math.sub(&at_one, &intercept)?;
            return Ok((Some(Formula::line(&slope, &intercept, math)?), Some([slope, intercept])));
        }
        (Growth::Logarithmic, Growth::Proportional) => {
            let at_zero = at(0)?;
            let decades_per_step = math.log(&math.div(&at_one, &at_zero)?, &Real::from(10))?;
            let steps_per_decade = math.float(&math.div(&Real::ONE, &decades_per_step)?)?;
            Formula::Exponential { at_zero: math.float(&at_zero)?, steps_per_decade }
        }
        (Growth::Proportional, Growth::Logarithmic) => {
            let steps_per_decade = math.float(&math.sub(&at(10)?, &at_one)?)?;
            Formula::Logarithm { at_one: math.float(&at_one)?, steps_per_decade }
        }
        _ => return Ok((None, None)),
    };
    Ok((Some(formula), None))
}

impl Converter {
    /// The float that multiplies each number, if the conversion does nothing else.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// assert_eq!(calculator.converter("in", "cm")?.value.factor(), Some(2.54));
    /// assert_eq!(calculator.converter("degC", "K")?.value.factor(), None);
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn factor(&self) -> Option<f64> {
        match self.formula {
            Some(Formula::Line { before: 0.0, slope, after: 0.0 }) => Some(slope),
            _ => None,
        }
    }
}

impl Calculator {
    /// Prepares the conversion of numbers in the unit `from` to the unit `to`. Empty text stands for no unit.
    ///
    /// ```
    /// let converter = unitcalc::Calculator::new().converter("mmhg", "kPa")?;
    /// assert!(converter.notes[0].contains("mmHg"));
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the dimensions differ, or if either text is anything more than a unit.
    pub fn converter(&mut self, from: &str, to: &str) -> Result<Noted<Converter>> {
        let from = or_plain_number(from);
        let to = or_plain_number(to);
        self.working(|calculator| {
            let session = &calculator.session;
            let source = session.prepare_only_unit(from).map_err(|error| error.quoting(from))?;
            let target = session.prepare_only_target(to).map_err(|error| error.quoting(to))?;
            let settled = session.settle_conversion(&Conversion::new(source.from, target.to).alone());
            let settled = settled.map_err(|error| placed_on_whole(&error, &format!("{from} -> {to}")))?;
            Ok(Noted::new(calculator.measured_converter(settled.from, settled.to)?, settled.notes))
        })
    }

    /// Prepares the conversion of numbers in the unit of `from` to the unit of `to`. The numbers of those play no part.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// let [speed, limit] = [calculator.quantity("3 m / 2 s")?.value, calculator.quantity("50 km/h")?.value];
    /// assert_eq!(calculator.converter_between(&speed, &limit)?.factor(), Some(3.6));
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If [`express`](Self::express) could not convert between the two. The notes that it would give are left out.
    pub fn converter_between(&mut self, from: &Quantity, to: &Quantity) -> Result<Converter> {
        self.working(|calculator| {
            let from = calculator.imported_real(&from.with_real(PortableReal::ONE))?;
            let to = calculator.imported_real(&to.with_real(PortableReal::ONE))?;
            let (to, _) = calculator.session.work_out(|walker| converted(walker, from.clone(), &to.unit))?;
            calculator.measured_converter(from, to)
        })
    }

    /// Converts `floats` in place, in floating point. NaN stays NaN.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// let to_power = calculator.converter("dBm", "mW")?.value;
    /// let mut levels = [20.0, f64::NAN];
    /// calculator.convert_floats(&to_power, &mut levels)?;
    /// assert!(levels[0] == 100.0 && levels[1].is_nan());
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a number has no value in the other unit, as 0 mW has none in dBm. Those before it are converted by then.
    pub fn convert_floats(&mut self, converter: &Converter, floats: &mut [f64]) -> Result<()> {
        // A loop of its own lets the compiler use vector instructions.
        if let Some(Formula::Line { before, slope, after }) = converter.formula {
            floats.iter_mut().for_each(|x| *x = (*x + before) * slope + after);
            return Ok(());
        }
        for x in floats.iter_mut().filter(|x| !x.is_nan()) {
            *x = match converter.formula.and_then(|formula| formula.of(*x)) {
                Some(y) => y,
                None => self.convert_exactly(converter, &Quantity::from_float(*x)?)?.values()?[0],
            };
        }
        Ok(())
    }

    /// Converts the plain `numbers` with no rounding, and gives them in the new unit.
    ///
    /// ```
    /// use unitcalc::{Calculator, Quantity};
    ///
    /// let mut calculator = Calculator::new();
    /// let to_yards = calculator.converter("ft", "yd")?.value;
    /// let yards = calculator.convert_exactly(&to_yards, &Quantity::from_float(0.1)?)?;
    /// assert_eq!(yards.fraction().unwrap(), "1/30");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a number has no value in the other unit, or if `numbers` has a unit already.
    pub fn convert_exactly(&mut self, converter: &Converter, numbers: &Quantity) -> Result<Quantity> {
        self.working(|calculator| {
            if let Some(result) = calculator.along_exact_line(converter, numbers) {
                return Ok(result);
            }
            let value = calculator.imported_real(&converter.from.with_numbers(numbers)?)?;
            let target = calculator.imported_real(&converter.to)?.unit;
            let session = &calculator.session;
            let (result, _) = session.work_out(|walker| {
                finish(&converted(walker, value.clone(), &target)?.into(), &session.options, walker.names.math)
            })?;
            calculator.taken_out(result, &mut Vec::new())?.into_quantity()
        })
    }

    fn along_exact_line(&self, converter: &Converter, number: &Quantity) -> Option<Quantity> {
        let [slope, intercept] = converter.exact_line.as_ref()?;
        let x = number.certain_scalar().filter(|x| x.is_rational() && number.is_plain())?;
        let math = self.session.math();
        let y =
            with_budget(math, || math.add(&math.mul(&x.to_real(), &slope.to_real())?, &intercept.to_real())).ok()?;
        let y = PortableReal::of(&y).ok().filter(PortableReal::is_rational)?;
        Some(converter.to.with_real(y))
    }

    fn imported_real(&mut self, quantity: &Quantity) -> Result<inner::Quantity> {
        let value = self.state.transfer.import(quantity, &self.session)?;
        Operand::new(value, Span::default()).map(|operand| operand.quantity).map_err(Error::unplaced)
    }

    fn measured_converter(&mut self, from: inner::Quantity, to: inner::Quantity) -> Result<Converter> {
        let ((formula, line), _) = self.session.work_out(|walker| measure(walker, &from, &to.unit))?;
        let exact_line = match line {
            Some([slope, intercept]) => Some([PortableReal::of(&slope)?, PortableReal::of(&intercept)?]),
            None => None,
        };
        Ok(Converter {
            from: self.state.transfer.export(&from.into(), &self.session)?.into(),
            to: self.state.transfer.export(&to.into(), &self.session)?.into(),
            formula: formula.filter(|formula| formula.is_in_range()),
            exact_line: exact_line.filter(|line| line.iter().all(PortableReal::is_rational)),
        })
    }
}
