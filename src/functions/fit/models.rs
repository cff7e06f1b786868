//! Turns the model argument of `fit`, such as a degree or `"logistic"`, into a [`Choice`]: the model, its parameters
//! with their units, and the method that will fit it. The methods work on plain numbers, so all units are settled here.

use std::ops::Range;

use super::held::{self, Given, Held};
use super::named::{Heights, NAMED_CURVES, NamedCurve, Role};
use crate::error::{Error, Result, excerpt};
use crate::functions::Argument;
use crate::number::{Number, Real};
use crate::quantity::{
    Context, Fit, Model, Numbers, Operand, Parameter, Quantity, Value, difference_in_unit_of, divide, whole_number,
};
use crate::unit::Exponent;

const HIGHEST_DEGREE: usize = 30;

/// Each pair is an alias and the name of the model that it stands for.
const ALIASES: [(&str, &str); 2] = [("4pl", "logistic"), ("michaelis-menten", "saturation")];

pub struct Choice {
    pub model: Box<dyn Model>,
    pub parameters: Vec<Parameter>,
    pub method: Method,
}

/// How the best parameters are found. There are guesses only for the parameters that are not held.
pub enum Method {
    /// The model is a polynomial with these powers of x, which is solved directly.
    Exact(Range<usize>),
    From(Vec<Real>),
    /// The model is a named curve. Without guesses, a grid search finds the starting values.
    Named {
        curve: &'static NamedCurve,
        guesses: Option<Vec<Real>>,
    },
}

impl Method {
    /// Tells whether the model is a straight line, with an intercept or without one.
    pub fn is_straight(&self) -> bool {
        matches!(self, Self::Exact(powers) if powers.end == 2)
    }
}

/// A polynomial that has these powers of x.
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

    fn slope<'a>(&self, parameters: &'a [Number]) -> Option<&'a Number> {
        parameters.last().filter(|_| self.0.end == 2)
    }
}

/// Returns a difference of 1 on the scale of `axis`.
fn step(context: &Context, axis: &Operand) -> Result<Operand> {
    Ok(axis.holding(difference_in_unit_of(context, axis, Real::ONE.into())?))
}

/// Divides `rise` by one step of `x`. A ratio such as `ppm` or `%` stays in the unit, whereas an ordinary division
/// would turn it into a number.
fn per_step(context: &Context, rise: &Operand, x: &Operand) -> Result<Quantity> {
    let step = step(context, x)?;
    let is_ratio = |operand: &Operand| operand.dimension().is_none() && !operand.unit.is_none();
    if !is_ratio(rise) && !is_ratio(&step) {
        return divide(context, rise, &step);
    }
    let unit = rise.unit.times(&step.unit, Exponent::MINUS_ONE, context.math)?;
    let size = context.math.div(&rise.numbers.at(0).value, &step.numbers.at(0).value)?;
    Ok(Quantity::measured(size, unit).with_role(rise.role))
}

/// Returns `value` as a multiple of `one`, which is the unit of the parameter `name`.
fn number_of(context: &Context, name: &str, one: &Quantity, value: &Operand) -> Result<Number> {
    let value = Fit::argument_on_scale(context, one, value).map_err(|error| match one.unit.is_none() {
        true => error.with_help(format!("`{name}` is a plain number")),
        false => error.with_help(format!("`{name}` is in `{}`", one.unit)),
    })?;
    Ok(value.numbers.at(0).div(&one.numbers.at(0).certain(), context.math)?)
}

fn parameter(context: &Context, name: &str, one: Quantity, given: &Given) -> Result<Parameter> {
    let held = if let Given::Held(value) = given { Some(number_of(context, name, &one, value)?) } else { None };
    Ok(Parameter { name: name.into(), one, held })
}

fn polynomial(context: &Context, [x, y]: [&Operand; 2], powers: Range<usize>, held: &Held) -> Result<Choice> {
    let names: Vec<String> = powers.clone().map(coefficient_name).collect();
    let given = held::given(&Vec::from_iter(names.iter().map(String::as_str)), &[], held)?;
    let mut ones = vec![y.with(Real::ONE)];
    let mut rise = step(context, y)?;
    for _ in 1..powers.end {
        rise.quantity = per_step(context, &rise, x)?;
        ones.push(rise.quantity.clone());
    }
    let mut parameters = Vec::new();
    for (index, one) in ones.into_iter().skip(powers.start).enumerate() {
        parameters.push(parameter(context, &names[index], one, &given[index])?);
    }
    Ok(Choice { model: Box::new(Polynomial(powers.clone())), parameters, method: Method::Exact(powers) })
}

/// Returns the quantity that the number 1 stands for in a parameter with this `role`.
fn one_of(context: &Context, role: Role, [x, y]: [&Operand; 2]) -> Result<Quantity> {
    Ok(match role {
        Role::Height => y.with(Real::ONE),
        Role::Rise => step(context, y)?.quantity,
        Role::Place => x.with(Real::ONE),
        Role::Width => step(context, x)?.quantity,
        Role::Rate => per_step(context, &x.holding(Quantity::bare(Real::ONE)), x)?,
        Role::Exponent | Role::Asymmetry => Quantity::bare(Real::ONE),
    })
}

fn named_curve(
    context: &Context,
    axes: [&Operand; 2],
    curve: &'static NamedCurve,
    guesses: &[Argument],
    held: &Held,
) -> Result<Choice> {
    let [x, y] = axes;
    if !curve.is_shiftable {
        warn_of_zero(context, x, "this model takes");
    }
    if curve.heights == Heights::Factor {
        warn_of_zero(context, y, "this model takes");
    }
    let takes_powers_of_x = curve.parameters.iter().any(|(_, role)| *role == Role::Exponent);
    if takes_powers_of_x && x.numbers.as_slice().iter().any(|number| number.value.is_negative()) {
        let error = Error::domain(format!("a {} curve has no value at a negative x", curve.name));
        return Err(error.at(x.span).with_help("give the quantity itself as x, not its logarithm"));
    }
    let names: Vec<&str> = curve.parameters.iter().map(|(name, _)| *name).collect();
    let mut parameters = Vec::new();
    let mut guessed = Vec::new();
    for (&(name, role), given) in curve.parameters.iter().zip(held::given(&names, guesses, held)?) {
        let parameter = parameter(context, name, one_of(context, role, axes)?, &given)?;
        let must_be_positive =
            matches!(role, Role::Width | Role::Asymmetry) || role == Role::Place && !curve.is_shiftable;
        let is_positive = parameter.held.as_ref().is_some_and(|number| number.value.is_positive());
        match given {
            Given::Held(value) if must_be_positive && !is_positive => {
                return Err(Error::domain(format!("`{name}` must be above zero")).at(value.span));
            }
            Given::Guess(guess) => guessed.push(number_of(context, name, &parameter.one, &guess)?.value),
            Given::Held(_) | Given::Nothing => {}
        }
        parameters.push(parameter);
    }
    let guesses = Some(guessed).filter(|guessed| !guessed.is_empty());
    Ok(Choice { model: Box::new(curve), parameters, method: Method::Named { curve, guesses } })
}

/// Adds a note if `axis` is on a scale without a true zero, such as `degC`. It is called for models whose fit depends
/// on where zero is. The note begins with `subject`.
pub fn warn_of_zero(context: &Context, axis: &Operand, subject: &str) {
    if !axis.unit.is_proportional() {
        context.note(format!(
            "{subject} the numbers in `{}` as they are, although that scale has no \
             true zero; convert them first if that matters",
            axis.unit
        ));
    }
}

fn unknown_model(what: &str) -> Error {
    let names = NAMED_CURVES.iter().map(|curve| curve.name).chain(ALIASES.map(|(alias, _)| alias));
    let names = names.collect::<Vec<_>>().join("\", \"");
    Error::domain(format!("{what} is not a model")).with_help(format!(
        "a model is the degree of a polynomial up to {HIGHEST_DEGREE}, a function of \
         yours, or one of \"linear\", \"proportional\", \"{names}\""
    ))
}

/// Returns the built-in model that `arguments` ask for. These are the arguments after x and y.
pub fn built_in(context: &Context, axes: [&Operand; 2], arguments: &[Argument], held: &Held) -> Result<Choice> {
    let Some((model, guesses)) = arguments.split_first() else { return polynomial(context, axes, 0..2, held) };
    let powers = match &model.value {
        Value::Text(name) if name.eq_ignore_ascii_case("linear") => 0..2,
        Value::Text(name) if name.eq_ignore_ascii_case("proportional") => {
            axes.iter().for_each(|axis| warn_of_zero(context, axis, "this model takes"));
            1..2
        }
        Value::Text(typed) => {
            let name = typed.to_lowercase().replace([' ', '_', '–'], "-");
            let name =
                ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name.as_str(), |(_, model_name)| model_name);
            let curve = NAMED_CURVES.iter().find(|curve| curve.name == name);
            let curve = curve.ok_or_else(|| unknown_model(&format!("\"{}\"", excerpt(typed))).at(model.span))?;
            return named_curve(context, axes, curve, guesses, held);
        }
        Value::Quantity(degree @ Quantity { numbers: Numbers::One(number), .. }) if degree.unit.is_none() => {
            let degree = whole_number(context, number, "a degree").ok().and_then(|whole| usize::try_from(whole).ok());
            let degree = degree.filter(|whole| *whole <= HIGHEST_DEGREE);
            0..degree.ok_or_else(|| unknown_model("this number").at(model.span))? + 1
        }
        _ => return Err(unknown_model("this").at(model.span)),
    };
    match guesses.first() {
        Some(guess) => Err(Error::syntax("this model is fitted without a search, so it takes no guess").at(guess.span)),
        None => polynomial(context, axes, powers, held),
    }
}
