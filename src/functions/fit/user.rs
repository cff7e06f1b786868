//! Lets a user's function serve as the model of `fit`. The fitting methods work on plain numbers, so this module puts
//! the units on the arguments before each call, and takes the unit off the result.

use std::any::Any;
use std::rc::Rc;

use super::held::{self, Given, Held};
use super::models::{Choice, Method};
use crate::error::{Error, ErrorKind, Result, Span};
use crate::functions::Argument;
use crate::number::{Number, Real};
use crate::quantity::{Context, Fit, Model, Numbers, Operand, Parameter, Quantity};

/// A function of the user's, whose first parameter is x.
#[derive(Debug)]
pub struct UserFunction {
    pub name: String,
    /// The first parameter is x, and the others are fitted.
    pub parameters: Vec<Rc<str>>,
    /// These are the places in the body where one parameter is raised to the power of another.
    pub powers: Vec<Power>,
    /// [`crate::quantity::Functions`] calls the function through this handle.
    pub handle: Box<dyn Any>,
}

/// A power such as `x^n`, given by the indices of the two parameters.
#[derive(Clone, Copy, Debug)]
pub struct Power {
    pub base: usize,
    pub exponent: usize,
}

#[derive(Debug)]
struct UserModel {
    function: UserFunction,
    /// These give the unit of x and of each parameter, each as a quantity of 1.
    inputs: Vec<Quantity>,
    y: Quantity,
    /// Each call numbers its sources from here, so that a `±` in the function is one source however often it is called.
    first_source: u64,
    /// If the function raises a unit to a fitted exponent, this says how to avoid that.
    advice: Option<String>,
}

impl UserModel {
    fn called(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        let math = context.math;
        let sources = math.source_count();
        let arguments = self.inputs.iter().zip([x].into_iter().chain(parameters));
        let arguments = arguments.map(|(one, number)| one.with(number.clone()).into()).collect();
        math.rewind_sources(self.first_source);
        let height = context.units.call_held(&*self.function.handle, arguments);
        math.rewind_sources(sources.max(math.source_count()));
        let height = Fit::on_scale(context, &self.y, &Operand::new(height?, Span::default())?);
        match height.map(|operand| operand.quantity.numbers) {
            Ok(Numbers::One(height)) => Ok(height),
            Ok(Numbers::Many(_)) => Err(Error::dimension(format!("`{}` gives an array for one x", self.function.name))),
            Err(error) => Err(error.inside(&self.function.name)),
        }
    }
}

impl Model for UserModel {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        self.called(context, x, parameters).map_err(|error| match error.kind() {
            ErrorKind::Dimension => error.with_any_help(self.advice.clone()),
            _ => error,
        })
    }

    fn formula(&self, x: &str) -> String {
        format!("{}({x}, {})", self.function.name, self.function.parameters[1..].join(", "))
    }
}

/// Returns advice if the function raises a value with a unit to a fitted exponent, which would change the unit during
/// the fit. The advice shows how to write the first such power as the power of a ratio.
fn advice_on_powers(function: &UserFunction, inputs: &[Quantity], parameters: &[Parameter]) -> Option<String> {
    let is_fitted = |power: &&Power| power.exponent > 0 && parameters[power.exponent - 1].held.is_none();
    let has_unit = |power: &&Power| !inputs[power.base].dimension().is_none();
    let powers: Vec<&Power> = function.powers.iter().filter(is_fitted).filter(has_unit).collect();
    let first = powers.iter().min_by_key(|power| power.base)?;
    let is_partner = |other: &&&Power| {
        other.exponent == first.exponent
            && other.base != first.base
            && inputs[other.base].dimension() == inputs[first.base].dimension()
    };
    let divisor = match powers.iter().find(is_partner) {
        Some(partner) => function.parameters[partner.base].to_string(),
        None => format!("(1 {})", inputs[first.base].unit),
    };
    let base = &function.parameters[first.base];
    let exponent = &function.parameters[first.exponent];
    Some(format!(
        "a unit cannot have a fitted exponent, so take the power of a ratio: write \
         the model with `({base} / {divisor})^{exponent}`"
    ))
}

pub fn of_function(
    context: &Context,
    [x, y]: [&Operand; 2],
    function: UserFunction,
    guesses: &[Argument],
    held: &Held,
    all: Span,
) -> Result<Choice> {
    let names: Vec<&str> = function.parameters.iter().skip(1).map(|name| &**name).collect();
    if names.is_empty() {
        return Err(Error::syntax(format!(
            "`{}` has no parameter to fit; put its parameters after its x, as in `f(x, a, b)`",
            function.name
        ))
        .at(all));
    }
    let mut parameters = Vec::new();
    let mut start = Vec::new();
    for (name, given) in names.iter().zip(held::given(&names, guesses, held)?) {
        let value = match &given {
            Given::Held(value) | Given::Guess(value) => value.quantity.clone(),
            Given::Nothing => {
                context.note(
                    "without guesses, each parameter starts at 1; the fit is the best one near \
                     those values, and other guesses may find a better one",
                );
                Quantity::bare(Real::ONE)
            }
        };
        let number = value.numbers.at(0);
        let held = matches!(given, Given::Held(_)).then(|| number.clone());
        if held.is_none() {
            start.push(number.value.clone());
        }
        parameters.push(Parameter { name: (*name).into(), one: value.with(Real::ONE), held });
    }
    let inputs: Vec<_> =
        [x.with(Real::ONE)].into_iter().chain(parameters.iter().map(|parameter| parameter.one.clone())).collect();
    let advice = advice_on_powers(&function, &inputs, &parameters);
    let model = UserModel { function, inputs, y: y.with(Real::ONE), first_source: context.math.source_count(), advice };
    Ok(Choice { model: Box::new(model), parameters, method: Method::From(start) })
}
