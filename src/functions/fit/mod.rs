//! `fit`: least squares for polynomials, named models and the user's functions.
//!
//! `models` turns the arguments into a model with its parameters, and `weights` gives each point its weight. One of four
//! methods then finds the best parameters: `linear` for a polynomial, `york` for a line with errors in x and y, `start`
//! for a named curve, and `search` from guesses. The last two end in `polish`. Finally `problem` gives the parameters
//! their uncertainty, and `doubts` says what looks wrong with the result.

mod doubts;
mod figures;
mod held;
mod linear;
mod models;
mod named;
mod polish;
mod problem;
mod read_off;
mod residual_tests;
mod search;
mod start;
mod user;
mod weights;
mod york;

use std::rc::Rc;

use super::{Argument, Named, statistics};
use crate::error::{Error, Result, Span};
use crate::number::Real;
use crate::quantity::{
    Context, Fit, Numbers, Operand, Value, Weighting, brief_range, common_length, difference_in_unit_of, express,
};
use models::{Choice, Method};
use named::NamedCurve;
use problem::{Problem, Solution};

pub use figures::{intercept, lod, loq, r_squared, residuals, slope};
pub use read_off::read_off;
pub use user::{Power, UserFunction};

/// The evaluated arguments of a call of `fit`.
pub struct Request<'a> {
    /// These are x and y, and then the model and its guesses. A model that is a user's function is in `function`
    /// instead.
    pub arguments: &'a [Argument],
    /// These are the weights, and the parameters that are held.
    pub named: &'a [Named<'a, Argument>],
    /// This is set if the third argument names a user's function.
    pub function: Option<UserFunction>,
    pub span: Span,
}

/// A solution, with the choices that the method made while finding it.
struct Solved {
    solution: Solution,
    /// For a named curve, this is the form that fits best: the usual one or the mirrored one.
    form: Option<&'static NamedCurve>,
    /// York's method returns its final weights, since they depend on the slope.
    weights: Option<Numbers>,
}

impl From<Solution> for Solved {
    fn from(solution: Solution) -> Self {
        Self { solution, form: None, weights: None }
    }
}

/// Returns the x of the points. Dates become the time since the first date, in the largest unit of which they span at
/// least two.
fn x_values(context: &Context, argument: &Argument) -> Result<Operand> {
    let x = argument.axis(context)?;
    if argument.value.dates().is_none_or(<[_]>::is_empty) {
        return Ok(x);
    }
    let mut elapsed = x.quantity.clone();
    for name in ["day", "h", "min", "s"] {
        elapsed = express(context, &x, &context.built_in_unit(name)?)?.unwrap_or(elapsed);
        let [least, most] = statistics::range(context, elapsed.numbers.as_slice())?;
        if context.math.sub(&most, &least)?.log2_estimate() >= 1.0 {
            break;
        }
    }
    Ok(x.holding(elapsed))
}

/// Checks that there are enough points for the model, and returns the least and the greatest x.
fn checked_range(context: &Context, [x, y]: [&Operand; 2], choice: &Choice) -> Result<[Real; 2]> {
    let both = x.span.to(y.span);
    let Some(length) = common_length(x, y)?.filter(|_| x.numbers.length() == y.numbers.length()) else {
        return Err(Error::domain("a fit needs two arrays, x and y").at(both));
    };
    let free = choice.parameters.iter().filter(|parameter| parameter.held.is_none()).count();
    if length < free {
        return Err(Error::domain(format!("too few points: this fit needs {free} or more, and has {length}")).at(both));
    }
    let range = statistics::range(context, x.numbers.as_slice())?;
    let needs_different_x = free > 1 || matches!(choice.method, Method::Named { .. });
    if needs_different_x && context.math.compare(&range[0], &range[1])?.is_eq() {
        return Err(Error::domain("all x are the same, so there is no slope").at(x.span));
    }
    Ok(range)
}

/// Fits each form of `curve` from the same `guesses`, and returns the best fit.
fn named_from_guesses(problem: &Problem, curve: &'static NamedCurve, guesses: &[Real]) -> Result<Solved> {
    let from_guesses = |form: &'static NamedCurve| {
        let solution = search::from_guesses(&Problem { model: &form, ..*problem }, guesses)?;
        Ok(Solved { solution, form: Some(form), weights: None })
    };
    let usual = from_guesses(curve);
    let Some(Ok(mirrored)) = curve.mirrored.map(from_guesses) else { return usual };
    let log_squares = |solved: &Solved| solved.solution.squares.log2_estimate();
    let is_usual_as_good = |usual: &Solved| log_squares(usual) <= log_squares(&mirrored) + start::LEAST_GAIN;
    Ok(usual.ok().filter(is_usual_as_good).unwrap_or(mirrored))
}

/// Fits `curve` without guesses. Its forms are tried from the most promising one on, and the first that converges is
/// returned.
fn named_from_own_start(problem: &Problem, curve: &'static NamedCurve, range: &[Real; 2]) -> Result<Solved> {
    let mut first_failure = None;
    for start::Start { form, values } in start::candidates(problem, curve, range)? {
        match polish::polished(&Problem { model: &form, ..*problem }, values) {
            Ok(solution) => return Ok(Solved { solution, form: Some(form), weights: None }),
            Err(error) => first_failure = first_failure.or(Some(error)),
        }
    }
    Err(first_failure.unwrap_or_else(polish::no_convergence))
}

/// Returns advice for the error that a named `curve` cannot be fitted.
fn way_out(problem: &Problem, curve: &NamedCurve) -> Result<Option<String>> {
    if !problem.holds_any() {
        return Ok(curve.way_out());
    }
    let context = problem.context;
    let heights = brief_range(context, &statistics::range(context, problem.y)?, &problem.parameters[0].one)?;
    let on_sign = if curve.has_plateaus() { "; a falling curve has a negative `hill`" } else { "" };
    Ok(Some(format!("the held values may not suit the points, whose y go from {heights}{on_sign}")))
}

fn solved(problem: &Problem, method: &Method, weighting: Weighting, range: &[Real; 2]) -> Result<Solved> {
    let math = problem.context.math;
    match method {
        Method::Exact(powers) if weighting == Weighting::Both => math.tolerating(|| york::line(problem, powers)),
        Method::Exact(powers) => linear::polynomial(problem, powers.clone()).map(Solved::from),
        Method::From(guesses) => math.tolerating(|| search::from_guesses(problem, guesses)).map(Solved::from),
        Method::Named { curve, guesses } => {
            let solved = math.tolerating(|| match guesses {
                Some(guesses) => named_from_guesses(problem, curve, guesses),
                None => named_from_own_start(problem, curve, range),
            });
            solved.or_else(|error| match math.is_stopped() {
                true => Err(error),
                false => Err(error.with_any_help(way_out(problem, curve)?)),
            })
        }
    }
}

pub fn fit(context: &Context, request: Request) -> Result<Value> {
    let math = context.math;
    let arguments = request.arguments;
    let x = x_values(context, &arguments[0])?;
    let y = arguments[1].operand()?;
    let (weights, held): (Vec<_>, Vec<_>) = request.named.iter().partition(|named| named.name == "weights");
    let choice = match request.function {
        Some(function) => user::of_function(context, [&x, &y], function, &arguments[2..], &held, request.span)?,
        None => models::built_in(context, [&x, &y], &arguments[2..], &held)?,
    };
    let range = checked_range(context, [&x, &y], &choice)?;
    let Choice { model, parameters, method } = choice;
    let weights = weights::chosen(context, [&x, &y], weights.first().map(|named| &named.value), &method)?;
    let weighting = weights.weighting;

    let problem = Problem {
        context,
        x: x.numbers.as_slice(),
        y: weights.y.as_slice(),
        weights: weights.numbers.as_ref(),
        model: &*model,
        parameters: &parameters,
    };
    let Solved { solution, form, weights: final_weights } =
        math.without_trials(|| solved(&problem, &method, weighting, &range))?;
    let final_weights = final_weights.or_else(|| weights.numbers.clone());
    let problem =
        Problem { model: form.as_ref().map_or(&*model, |form| form), weights: final_weights.as_ref(), ..problem };
    let scatter = problem.scatter(&solution.squares, weighting)?;
    let numbers = problem.uncertain_parameters(&solution, &scatter, matches!(method, Method::Exact(_)))?;
    let is_centred = !matches!(&method, Method::Exact(powers) if problem.passes_through_origin(powers));
    let r_squared = math.tolerating(|| problem.r_squared(&solution.squares, is_centred))?;

    let fit = Fit {
        step: difference_in_unit_of(context, &y, Real::ONE.into())?,
        x: x.quantity,
        y: y.quantity,
        origin: arguments[0].value.dates().map(|dates| dates[0].clone()),
        labels: [arguments[0].label.clone(), arguments[1].label.clone()],
        range,
        model: form.map_or(model, |form| Box::new(form)),
        parameters,
        numbers,
        weighting,
        weights: final_weights,
        squares: solution.squares,
        scatter,
        r_squared,
    };
    doubts::note_doubts(context, &fit, &method, &solution.columns)?;
    Ok(Value::Fit(Rc::new(fit)))
}
