//! Complex quantities, which have a real and an imaginary part in one unit.
//!
//! They have no rules for units of their own. The unit of a product or a power comes from the real rule, applied to
//! operands of size one. A linear operation, such as a sum, applies the real rule to each part.

mod convert;
mod polar;

use std::rc::Rc;

use super::uncertainty::warn_if_curved;
use super::{Context, Numbers, Operand, Quantity, Truths, Value, common_length, express, plain};
use crate::error::{Error, Result, Span};
use crate::number::{Comparison, ComplexNumber, MathResult, Number, Real};
use crate::unit::{Scale, Unit};

#[derive(Clone, Debug)]
pub struct Complex {
    /// The real part holds the unit and the layout of the whole value.
    pub real: Operand,
    /// There are as many imaginary parts as real parts.
    imaginary: Numbers,
    /// These are the magnitude and the angle, if a conversion has asked for the polar form.
    pub polar: Option<[Quantity; 2]>,
}

/// An operation on two complex numbers, which need not be linear.
type Step<'a> = &'a dyn Fn(&ComplexNumber, &ComplexNumber) -> MathResult<ComplexNumber>;
type RealRule = fn(&Context, &Operand, &Operand) -> Result<Quantity>;

impl From<Complex> for Value {
    fn from(complex: Complex) -> Self {
        Self::Complex(Rc::new(complex))
    }
}

fn check_unit(unit: &Unit, span: Span) -> Result<()> {
    let dimension = unit.dimension();
    let what = match unit.scale() {
        _ if dimension.is("temperature") => "a temperature".to_owned(),
        Scale::Linear | Scale::Difference if dimension.exponent_of("gain").is_zero() => return Ok(()),
        _ => format!("a value in `{unit}`"),
    };
    Err(Error::dimension(format!("{what} cannot be complex"))
        .at(span)
        .with_help("`abs(z)` is the magnitude of a complex value, and `re(z)` its real part"))
}

/// Applies `step`, and adds a note if it is far from linear over the uncertainty of either operand.
fn checked_step(context: &Context, a: &ComplexNumber, b: &ComplexNumber, step: Step) -> Result<ComplexNumber> {
    let result = step(a, b)?;
    let moves: [(_, Step); 2] =
        [(a, &|moved, _| step(moved, &b.certain())), (b, &|moved, _| step(&a.certain(), moved))];
    for (operand, moved) in
        moves.into_iter().filter(|(operand, _)| !operand.is_certain() && context.math.trials().is_none())
    {
        let at = |re: &Number, im: &Number| moved(&ComplexNumber { re: re.clone(), im: im.clone() }, operand);
        let (parts, alone) = ([&operand.re, &operand.im], at(&operand.re, &operand.im)?);
        warn_if_curved(context, parts, &alone.re, &|re, im| Ok(at(re, im)?.re))?;
        warn_if_curved(context, parts, &alone.im, &|re, im| Ok(at(re, im)?.im))?;
    }
    Ok(result)
}

impl Complex {
    /// Makes a complex value whose `imaginary` numbers are in the unit of `real`. A single number pairs with every
    /// element of an array.
    fn new(context: &Context, real: Operand, imaginary: Numbers) -> Result<Self> {
        check_unit(&real.unit, real.span)?;
        let length = common_length(&real, &real.holding(real.with(imaginary.clone())))?;
        let filled = |numbers: &Numbers| match (numbers, length) {
            (Numbers::One(number), Some(length)) => context.array(length, |_| Ok(number.clone())),
            _ => Ok(numbers.clone()),
        };
        let quantity = Quantity { numbers: filled(&real.numbers)?, ..real.quantity };
        Ok(Self { real: Operand { quantity, ..real }, imaginary: filled(&imaginary)?, polar: None })
    }

    /// Makes a complex value from two parts. The imaginary part is converted to the unit of the real part.
    pub fn of_parts(context: &Context, real: Operand, imaginary: &Quantity) -> Result<Self> {
        let imaginary = express(context, imaginary, &real.unit)?;
        let imaginary = imaginary
            .ok_or_else(|| Error::dimension("the two parts of a complex value must have the same dimension"))?;
        Self::new(context, real, imaginary.numbers)
    }

    /// Returns `size` times the imaginary unit.
    pub fn imaginary_number(size: Number, span: Span) -> Self {
        Self { real: Operand { quantity: Quantity::bare(Real::ZERO), span }, imaginary: size.into(), polar: None }
    }

    /// Takes any number, real or complex, as a complex operand that stands at `span`.
    pub fn of(context: &Context, (value, span): (Value, Span)) -> Result<Self> {
        match value {
            Value::Complex(complex) => {
                let complex = Rc::unwrap_or_clone(complex);
                Ok(Self { real: Operand { span, ..complex.real }, ..complex })
            }
            real => Self::new(context, Operand::new(real, span)?, Real::ZERO.into()),
        }
    }

    pub fn imaginary(&self) -> Operand {
        self.real.holding(Quantity { numbers: self.imaginary.clone(), ..self.real.quantity.clone() })
    }

    /// Returns the real part and the imaginary part.
    pub fn parts(&self) -> [Quantity; 2] {
        [self.real.quantity.clone(), self.imaginary().quantity]
    }

    /// Tells whether no element has an imaginary part.
    pub fn is_real(&self) -> bool {
        self.imaginary.as_slice().iter().all(Number::is_nothing)
    }

    pub fn has_zero(&self) -> bool {
        (0..self.imaginary.as_slice().len()).any(|index| self.at(index).is_zero())
    }

    fn at(&self, index: usize) -> ComplexNumber {
        ComplexNumber { re: self.real.numbers.at(index).clone(), im: self.imaginary.at(index).clone() }
    }

    /// Returns a real 1 in the unit of this value.
    fn one(&self) -> Operand {
        self.real.holding(Quantity { numbers: Real::ONE.into(), ..self.real.quantity.clone() })
    }

    /// Applies `numbers` to both parts, and keeps the unit. It must give both parts the same length.
    pub fn with_each(&self, numbers: impl Fn(&Numbers) -> Result<Numbers>) -> Result<Self> {
        let real = self.real.holding(self.real.with(numbers(&self.real.numbers)?));
        Ok(Self { real, imaginary: numbers(&self.imaginary)?, polar: None })
    }

    pub fn element(&self, index: usize) -> Self {
        let ComplexNumber { re, im } = self.at(index);
        Self { real: self.real.holding(self.real.with(re)), imaginary: im.into(), polar: None }
    }

    /// Applies a `linear` rule to the real part and to the imaginary part.
    pub fn part_by_part(&self, context: &Context, linear: impl Fn(&Operand) -> Result<Quantity>) -> Result<Self> {
        Self::of_parts(context, self.real.holding(linear(&self.real)?), &linear(&self.imaginary())?)
    }

    /// Applies a `linear` rule of two operands, such as `add`, to the real parts and to the imaginary parts.
    pub fn part_by_part_with(
        &self,
        context: &Context,
        other: &Self,
        linear: impl Fn(&Context, &Operand, &Operand) -> Result<Quantity>,
    ) -> Result<Self> {
        let span = self.real.span.to(other.real.span);
        for (bare, angle) in [(self, other), (other, self)].into_iter().filter(|(bare, _)| bare.real.is_bare()) {
            match angle.real.unit.single().filter(|unit| unit.dimension.is("angle")) {
                // Radians that are left over from a product count as a plain number, as in `1 + j w R C`.
                Some(radian) if radian.factor.is_one() => {
                    let number = angle.plain(context, "a term")?;
                    let (first, other) = if std::ptr::eq(bare, self) { (bare, &number) } else { (&number, bare) };
                    return first.part_by_part_with(context, other, linear);
                }
                Some(_) => {
                    let error = Error::ambiguous("only one side is an angle").at(span);
                    return Err(error.with_help("an angle of several terms needs brackets: `10 ∠ (30 deg + 15 deg)`"));
                }
                None => {}
            }
        }
        let real = Operand { quantity: linear(context, &self.real, &other.real)?, span };
        Self::of_parts(context, real, &linear(context, &self.imaginary(), &other.imaginary())?)
    }

    /// Applies `step` to each pair of elements, and multiplies by `scale`, which has the unit of the result.
    fn zip(&self, context: &Context, other: &Self, scale: Operand, step: Step) -> Result<Self> {
        let mut imaginary = Vec::new();
        let mut real_at = |index| {
            let result = checked_step(context, &self.at(index), &other.at(index), step)?;
            let ComplexNumber { re, im } = result.times(&scale.numbers.at(index).certain(), context.math)?;
            imaginary.push(im);
            Ok(re)
        };
        let real = match common_length(&self.real, &other.real)? {
            None => real_at(0).map(Numbers::One)?,
            Some(length) => context.array(length, real_at)?,
        };
        let imaginary = match real.length() {
            None => imaginary[0].clone().into(),
            Some(length) => context.array(length, |index| Ok(imaginary[index].clone()))?,
        };
        Self::new(context, scale.holding(scale.with(real)), imaginary)
    }

    /// Applies `step` to two values. The result has the unit that `rule` gives to real operands.
    pub fn combined(&self, context: &Context, other: &Self, rule: RealRule, step: Step) -> Result<Self> {
        let scale = rule(context, &self.one(), &other.one())?;
        self.zip(context, other, Operand { quantity: scale, span: self.real.span.to(other.real.span) }, step)
    }

    pub fn multiply(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combined(context, other, super::multiply, &|a, b| a.mul(b, context.math))
    }

    pub fn divide(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combined(context, other, super::divide, &|a, b| a.div(b, context.math))
    }

    pub fn in_parallel(&self, context: &Context, other: &Self) -> Result<Self> {
        let [first, other] = [(self, other), (other, self)].map(|(side, beside)| {
            side.part_by_part(context, |part| Ok(super::with_units(context, part, &beside.real)?.0.quantity))
        });
        let (first, other) = (first?, other?);
        super::product::refuse_admittance(context, &first.real)?;
        first.multiply(context, &other.divide(context, &first.part_by_part_with(context, &other, super::add)?)?)
    }

    /// Returns this value as a plain number, which is an error unless its units cancel. The error names `user` as what
    /// needs the number.
    pub fn plain(&self, context: &Context, user: &str) -> Result<Self> {
        self.part_by_part(context, |part| Ok(Quantity::derived(plain(context, part, user)?, Unit::NONE, &[part])))
    }

    pub fn raised(&self, context: &Context, exponent: &Self) -> Result<Self> {
        let (exponent, power): (_, Step) = (exponent.plain(context, "an exponent")?, &|z, w| z.pow(w, context.math));
        if self.real.dimension().is_none() || !exponent.is_real() {
            return self.plain(context, "the base")?.combined(context, &exponent, super::multiply, power);
        }
        let scale = super::raised(context, &self.one(), &exponent.real)?;
        self.zip(context, &exponent, self.real.holding(scale), power)
    }

    /// Applies `function` to each element, and gives the result `unit`.
    pub fn map(
        &self,
        context: &Context,
        unit: Unit,
        function: impl Fn(&ComplexNumber) -> MathResult<ComplexNumber>,
    ) -> Result<Self> {
        let scale = self.real.holding(Quantity::derived(Real::ONE, unit, &[&self.real]));
        self.zip(context, &Self::imaginary_number(Real::ONE.into(), self.real.span), scale, &|z, _| function(z))
    }

    pub fn conjugate(&self, context: &Context) -> Result<Self> {
        Self::of_parts(
            context,
            self.real.holding(self.real.with(self.real.numbers.clone())),
            &super::negated(context, &self.imaginary())?,
        )
    }

    /// Compares two values with `==` or `!=`. Without a `comparison`, it compares them with `≈`.
    pub fn compare(&self, context: &Context, other: &Self, comparison: Option<Comparison>) -> Result<Truths> {
        let part = |first: &Operand, other: &Operand| match comparison {
            Some(comparison) => super::compare(context, first, other, comparison),
            None => super::is_near(context, first, other),
        };
        let either = comparison == Some(Comparison::NotEqual);
        part(&self.real, &other.real)?
            .with(&part(&self.imaginary(), &other.imaginary())?, |a, b| if either { a || b } else { a && b })
    }
}
