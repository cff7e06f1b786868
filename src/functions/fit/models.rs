//! The models that `fit` takes, and the units of their parameters.

use std::ops::Range;

use super::named::{NAMED, Named, Role};
use crate::error::{Error, Result, excerpt};
use crate::functions::Argument;
use crate::number::{Number, Real};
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

pub fn guess_of(argument: &Argument) -> Result<Operand> {
    let guess = argument.operand()?;
    match &guess.numbers {
        Numbers::One(number) => Ok(guess.holding(guess.with(number.certain()))),
        Numbers::Many(_) => Err(Error::dimension("a guess is one value, not an array").at(guess.span)),
    }
}

pub fn check_guesses<'a>(names: impl ExactSizeIterator<Item = &'a str>, guesses: &[Argument]) -> Result<()> {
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
