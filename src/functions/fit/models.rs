//! The models that `fit` takes, and the units of their parameters.

use std::any::Any;
use std::ops::Range;
use std::rc::Rc;

use crate::error::{Error, Result, Span, excerpt};
use crate::functions::Argument;
use crate::number::{Elementary, Math, MathError, MathResult, Number, Real};
use crate::quantity::{
    Context, Fit, Model, Numbers, Operand, Parameter, Quantity, Value, difference_in_unit_of, divide, whole_number,
};

const HIGHEST_DEGREE: usize = 30;

pub struct Choice {
    pub model: Box<dyn Model>,
    pub parameters: Vec<Parameter>,
    pub method: Method,
}

pub enum Method {
    /// The parameters multiply these powers of x.
    Exact(Range<usize>),
    From(Vec<Real>),
    OwnStart(&'static Named),
}

/// What a parameter is, which gives its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A y.
    Height,
    /// An x.
    Place,
    /// A difference of x.
    Width,
    /// One over that.
    Rate,
    Exponent,
}

#[derive(Debug)]
pub struct Named {
    name: &'static str,
    /// With `{x}` for the variable.
    formula: &'static str,
    /// The heights come first, and the curve is linear in them.
    pub parameters: &'static [(&'static str, Role)],
    height: fn(&Number, &[Number], &Math) -> MathResult<Number>,
    /// Whether it keeps its form when x is shifted.
    pub is_shiftable: bool,
    /// Any multiple of the curve whose last height is 1 and whose others are 0, for the parameters that are no heights.
    /// x is at most 1 in size, or from 1 to 2 if it may be shifted.
    pub shape: fn(f64, &[f64]) -> f64,
}

fn logistic(x: &Number, own: &[Number], math: &Math) -> MathResult<Number> {
    let (bottom, top, half, hill) = (&own[0], &own[1], &own[2], &own[3]);
    if x.value.is_zero() {
        return Ok(if hill.value.is_negative() { top } else { bottom }.clone());
    }
    let odds = half.div(x, math)?.apply(Elementary::Ln, math)?.mul(hill, math)?.apply(Elementary::Exp, math)?;
    bottom.add(&top.sub(bottom, math)?.div(&odds.shifted(&Real::ONE, math)?, math)?, math)
}

fn gaussian(x: &Number, own: &[Number], math: &Math) -> MathResult<Number> {
    let widths = x.sub(&own[1], math)?.div(&own[2], math)?;
    match widths.pow(&Real::from(2).into(), math)?.scaled(&Real::ratio(-1, 2), math)?.apply(Elementary::Exp, math) {
        // Far from a narrow peak, the height is too small even for our numbers.
        Err(MathError::OutOfRange) => Ok(Real::ZERO.into()),
        share => own[0].mul(&share?, math),
    }
}

static NAMED: [Named; 5] = [
    Named {
        name: "exponential",
        formula: "start * exp(rate * {x})",
        parameters: &[("start", Role::Height), ("rate", Role::Rate)],
        height: |x, own, math| own[0].mul(&own[1].mul(x, math)?.apply(Elementary::Exp, math)?, math),
        is_shiftable: true,
        shape: |x, own| libm::exp(own[0] * (x - if own[0] > 0.0 { 2.0 } else { 1.0 })),
    },
    Named {
        name: "power",
        formula: "factor * {x}^exponent",
        parameters: &[("factor", Role::Height), ("exponent", Role::Exponent)],
        height: |x, own, math| own[0].mul(&x.pow(&own[1], math)?, math),
        is_shiftable: false,
        shape: |x, own| libm::pow(x, own[0]),
    },
    Named {
        name: "saturation",
        formula: "top * {x} / (half + {x})",
        parameters: &[("top", Role::Height), ("half", Role::Place)],
        height: |x, own, math| own[0].mul(&x.div(&own[1].add(x, math)?, math)?, math),
        is_shiftable: false,
        shape: |x, own| x / (own[0] + x),
    },
    Named {
        name: "logistic",
        formula: "bottom + (top - bottom) / (1 + (half / {x})^hill)",
        parameters: &[("bottom", Role::Height), ("top", Role::Height), ("half", Role::Place), ("hill", Role::Exponent)],
        height: logistic,
        is_shiftable: false,
        shape: |x, own| 1.0 / (1.0 + libm::exp(libm::log(own[0] / x) * own[1])),
    },
    Named {
        name: "gaussian",
        formula: "height * exp(-({x} - centre)^2 / (2 * width^2))",
        parameters: &[("height", Role::Height), ("centre", Role::Place), ("width", Role::Width)],
        height: gaussian,
        is_shiftable: true,
        shape: |x, own| libm::exp(-((x - own[0]) / own[1]).powi(2) / 2.0),
    },
];

impl Model for &Named {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        Ok((self.height)(x, parameters, context.math)?)
    }

    fn formula(&self, x: &str) -> String {
        self.formula.replace("{x}", x)
    }

    fn is_logarithmic(&self) -> bool {
        self.name == "logistic"
    }
}

/// A sum of these powers of x.
#[derive(Debug)]
struct Polynomial(Range<usize>);

fn coefficient_name(power: usize) -> String {
    ["intercept", "slope"].get(power).map_or_else(|| format!("c{power}"), |name| (*name).to_owned())
}

impl Model for Polynomial {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        let (math, zero) = (context.math, Number::from(Real::ZERO));
        let mut coefficients = std::iter::repeat_n(&zero, self.0.start).chain(parameters).rev();
        let highest = coefficients.next().unwrap_or(&zero).clone();
        Ok(coefficients.try_fold(highest, |sum, next| sum.mul(x, math)?.add(next, math))?)
    }

    fn formula(&self, x: &str) -> String {
        let term = |power: usize| match power {
            0 => coefficient_name(power),
            1 => format!("{} * {x}", coefficient_name(power)),
            _ => format!("{} * {x}^{power}", coefficient_name(power)),
        };
        self.0.clone().map(term).collect::<Vec<_>>().join(" + ")
    }

    fn is_line(&self) -> bool {
        self.0 == (0..2)
    }
}

/// One step along the scale of `axis`.
fn step(context: &Context, axis: &Operand) -> Result<Operand> {
    Ok(axis.holding(difference_in_unit_of(context, axis, Real::ONE.into())?))
}

fn polynomial(context: &Context, [x, y]: [&Operand; 2], powers: Range<usize>) -> Result<Choice> {
    let (mut parameters, mut rise) = (Vec::new(), step(context, y)?);
    for power in 0..powers.end {
        if power > 0 {
            rise.quantity = divide(context, &rise, &step(context, x)?)?;
        }
        let one = if power == 0 { y.with(Real::ONE) } else { rise.quantity.clone() };
        parameters.extend(powers.contains(&power).then(|| Parameter { name: coefficient_name(power).into(), one }));
    }
    Ok(Choice { model: Box::new(Polynomial(powers.clone())), parameters, method: Method::Exact(powers) })
}

fn guess_of(argument: &Argument) -> Result<Operand> {
    let guess = argument.operand()?;
    match &guess.numbers {
        Numbers::One(number) => Ok(guess.holding(guess.with(number.certain()))),
        Numbers::Many(_) => Err(Error::dimension("a guess is one value, not an array").at(guess.span)),
    }
}

fn check_guesses<'a>(names: impl ExactSizeIterator<Item = &'a str>, guesses: &[Argument]) -> Result<()> {
    match guesses {
        [first, ..] if guesses.len() != names.len() => {
            let names = names.collect::<Vec<_>>().join("`, `");
            Err(Error::syntax(format!("expected one guess for each of `{names}`")).at(first.span))
        }
        _ => Ok(()),
    }
}

fn named(context: &Context, [x, y]: [&Operand; 2], named: &'static Named, guesses: &[Argument]) -> Result<Choice> {
    let parameter = |(name, role): &(&str, Role)| {
        let one = match role {
            Role::Height => y.with(Real::ONE),
            Role::Place => x.with(Real::ONE),
            Role::Width => step(context, x)?.quantity,
            Role::Rate => divide(context, &x.holding(Quantity::bare(Real::ONE)), &step(context, x)?)?,
            Role::Exponent => Quantity::bare(Real::ONE),
        };
        Ok(Parameter { name: (*name).into(), one })
    };
    let parameters = named.parameters.iter().map(parameter).collect::<Result<Vec<_>>>()?;
    if matches!(named.name, "logistic" | "power") && x.numbers.as_slice().iter().any(|own| own.value.is_negative()) {
        let error = Error::domain(format!("a {} curve has no value at a negative x", named.name));
        return Err(error.at(x.span).with_help("x is the quantity itself, not its logarithm"));
    }
    check_guesses(named.parameters.iter().map(|(name, _)| *name), guesses)?;
    let number = |(Parameter { one, .. }, guess): (&Parameter, &Argument)| {
        let guess = Fit::on_scale(context, one, &guess_of(guess)?)?;
        Ok(context.math.div(&guess.numbers.at(0).value, &one.numbers.at(0).value)?)
    };
    let guesses = parameters.iter().zip(guesses).map(number).collect::<Result<Vec<_>>>()?;
    let method = if guesses.is_empty() { Method::OwnStart(named) } else { Method::From(guesses) };
    Ok(Choice { model: Box::new(named), parameters, method })
}

/// A model in which zero is special depends on where the scale of `axis` starts.
fn warn_of_zero(context: &Context, axis: &Operand) {
    if !axis.unit.is_proportional() {
        context.note(format!("this model takes the numbers in `{}` as they are, so 0 of those is its zero", axis.unit));
    }
}

/// The model that `arguments` ask for, which are those after x and y.
pub fn built_in(context: &Context, axes: [&Operand; 2], arguments: &[Argument]) -> Result<Choice> {
    let Some((model, guesses)) = arguments.split_first() else { return polynomial(context, axes, 0..2) };
    let unknown = |what: String| {
        let names = NAMED.iter().map(|own| own.name).collect::<Vec<_>>().join("\", \"");
        let help = format!(
            "a model is a degree up to {HIGHEST_DEGREE}, a function of yours, or one of \"proportional\", \"{names}\""
        );
        Error::domain(format!("{what} is no model")).at(model.span).with_help(help)
    };
    let powers = match &model.value {
        Value::Text(name) if &**name == "proportional" => {
            axes.iter().for_each(|axis| warn_of_zero(context, axis));
            1..2
        }
        Value::Text(name) => {
            let own = NAMED.iter().find(|own| *own.name == **name);
            let own = own.ok_or_else(|| unknown(format!("\"{}\"", excerpt(name))))?;
            let has_zero = [!own.is_shiftable, own.parameters[1].1 != Role::Height];
            axes.iter().zip(has_zero).filter(|(_, has)| *has).for_each(|(axis, _)| warn_of_zero(context, axis));
            return named(context, axes, own, guesses);
        }
        Value::Quantity(degree @ Quantity { numbers: Numbers::One(number), .. }) if degree.unit.is_none() => {
            let degree = whole_number(context, number, "a degree").ok().and_then(|own| usize::try_from(own).ok());
            0..degree.filter(|own| *own <= HIGHEST_DEGREE).ok_or_else(|| unknown("this number".to_owned()))? + 1
        }
        _ => return Err(unknown("this".to_owned())),
    };
    match guesses.first() {
        Some(guess) => Err(Error::syntax("this model is fitted exactly, so it takes no guess").at(guess.span)),
        None => polynomial(context, axes, powers),
    }
}

/// A function of the user's, whose first parameter is x.
#[derive(Debug)]
pub struct UserFunction {
    pub name: String,
    /// After x.
    pub parameters: Vec<Rc<str>>,
    /// What [`crate::quantity::Functions`] calls.
    pub handle: Box<dyn Any>,
}

#[derive(Debug)]
struct UserModel {
    function: UserFunction,
    /// One of the unit of x, and of each parameter.
    inputs: Vec<Quantity>,
    y: Quantity,
    /// A `±` in the function is one source, however often it is called.
    first_source: u64,
}

impl Model for UserModel {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        let (math, sources) = (context.math, context.math.source_count());
        let arguments = self.inputs.iter().zip([x].into_iter().chain(parameters));
        math.rewind_sources(self.first_source);
        let height = context
            .units
            .call_held(&*self.function.handle, arguments.map(|(one, own)| one.with(own.clone()).into()).collect());
        math.rewind_sources(sources.max(math.source_count()));
        match Fit::on_scale(context, &self.y, &Operand::new(height?, Span::default())?).map(|own| own.quantity.numbers)
        {
            Ok(Numbers::One(height)) => Ok(height),
            Ok(Numbers::Many(_)) => Err(Error::dimension(format!("`{}` gives an array for one x", self.function.name))),
            Err(error) => Err(error.inside(&self.function.name)),
        }
    }

    fn formula(&self, x: &str) -> String {
        format!("{}({x}, {})", self.function.name, self.function.parameters.join(", "))
    }
}

pub fn of_function(
    context: &Context,
    [x, y]: [&Operand; 2],
    function: UserFunction,
    guesses: &[Argument],
    all: Span,
) -> Result<Choice> {
    if function.parameters.is_empty() {
        return Err(Error::syntax(format!("`{}` has no parameter to fit, after its x", function.name)).at(all));
    }
    check_guesses(function.parameters.iter().map(|name| &**name), guesses)?;
    let mut guesses = guesses.iter().map(|own| Ok(guess_of(own)?.quantity)).collect::<Result<Vec<_>>>()?;
    if guesses.is_empty() {
        context.note("without guesses, each parameter starts at 1; the fit is the best one near there");
        guesses.resize(function.parameters.len(), Quantity::bare(Real::ONE));
    }
    let parameter = |(name, guess): (&Rc<str>, &Quantity)| Parameter { name: name.clone(), one: guess.with(Real::ONE) };
    let parameters = function.parameters.iter().zip(&guesses).map(parameter).collect();
    let inputs = [&x.quantity].into_iter().chain(&guesses).map(|own| own.with(Real::ONE)).collect();
    let model = UserModel { function, inputs, y: y.with(Real::ONE), first_source: context.math.source_count() };
    let method = Method::From(guesses.iter().map(|guess| guess.numbers.at(0).value.clone()).collect());
    Ok(Choice { model: Box::new(model), parameters, method })
}
