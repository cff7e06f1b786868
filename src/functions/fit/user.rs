//! A function of the user's as a model.

use std::any::Any;
use std::rc::Rc;

use super::models::{Choice, Method, check_guesses, guess_of};
use crate::error::{Error, Result, Span};
use crate::functions::Argument;
use crate::number::{Number, Real};
use crate::quantity::{Context, Fit, Model, Numbers, Operand, Parameter, Quantity};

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
