//! Decides the weight of each point of a fit, from the argument `weights = …` or else from the uncertainties of y.

use super::models::{Method, warn_of_zero};
use crate::error::{Error, Result, excerpt};
use crate::functions::{Argument, statistics};
use crate::number::{Number, Real, own_variances};
use crate::quantity::{Context, Numbers, Operand, RelativeWeights, Value, Variable, Weighting, common_length};

pub struct Weights {
    pub weighting: Weighting,
    /// This is `None` if the weights are equal, or if the fitting method finds them itself.
    pub numbers: Option<Numbers>,
    /// These are the y of the points. They keep only the errors that are to be propagated to the parameters.
    pub y: Numbers,
}

fn named_weighting(name: &str) -> Option<Weighting> {
    let relative = |of, power| Some(Weighting::Relative(RelativeWeights { of, power }));
    let spelling = name.to_lowercase().replace([' ', '^'], "").replace("**", "").replace('²', "2");
    match spelling.as_str() {
        "1/x" => relative(Variable::X, 1),
        "1/x2" => relative(Variable::X, 2),
        "1/y" => relative(Variable::Y, 1),
        "1/y2" => relative(Variable::Y, 2),
        "equal" => Some(Weighting::Equal),
        "both" => Some(Weighting::Both),
        _ => None,
    }
}

fn unknown_weights(what: &str) -> Error {
    Error::domain(format!("{what} is not a kind of weights")).with_help(
        "`weights` is \"1/x\", \"1/x^2\", \"1/y\", \"1/y^2\", \"equal\" or \"both\", or an array with a number for each point",
    )
}

fn relative_weights(context: &Context, rule: RelativeWeights, [x, y]: [&Operand; 2]) -> Result<Numbers> {
    let levels = if rule.of == Variable::X { x } else { y };
    warn_of_zero(context, levels, "these weights take");
    let count = levels.numbers.as_slice().len();
    context.array(count, |index| {
        let level = &levels.numbers.at(index).value;
        let fault = match level {
            _ if level.is_zero() => "zero",
            _ if level.is_negative() && rule.power == 1 => "negative",
            _ => return Ok(context.math.div(&Real::ONE, &rule.variance_at(level, context.math)?)?.into()),
        };
        let message =
            format!("{} is {fault} at point {} of {count}, so the weight {rule} cannot be used", rule.of, index + 1);
        let help =
            format!("leave such points out, as in `fit(x[{0} > 0], y[{0} > 0], …)`, or choose other weights", rule.of);
        Err(Error::domain(message).at(levels.span).with_help(help))
    })
}

fn listed_weights(context: &Context, weights: &Operand, y: &Operand) -> Result<Numbers> {
    if weights.numbers.length().is_none() {
        return Err(unknown_weights("one number").at(weights.span));
    }
    common_length(y, weights)?;
    context.map(&weights.numbers, |weight| {
        if !weight.value.is_positive() {
            return Err(Error::domain("each weight must be above zero").at(weights.span));
        }
        Ok(weight.certain())
    })
}

/// Removes from each y the errors that it shares with no other point. This is for a fit whose uncertainty comes from
/// the scatter, which includes those errors already.
fn without_own_errors(context: &Context, y: &Numbers) -> Result<Numbers> {
    let numbers = y.as_slice();
    if numbers.iter().all(Number::is_certain) || own_variances(numbers, context.math)?.iter().all(Real::is_zero) {
        return Ok(y.clone());
    }
    context.note("with these `weights`, the scatter gives the fit its uncertainty, and the `±` of y is left out");
    context.map(y, |number| Ok(number.certain()))
}

/// Returns the weights that the `argument` for `weights` asks for. Without that argument, the uncertainties of y
/// decide.
pub fn chosen(context: &Context, axes: [&Operand; 2], argument: Option<&Argument>, method: &Method) -> Result<Weights> {
    let [_, y] = axes;
    let Some(argument) = argument else {
        let numbers = statistics::inverse_variances(context, y)?;
        let weighting = if numbers.is_some() { Weighting::Stated } else { Weighting::Equal };
        return Ok(Weights { weighting, numbers, y: y.numbers.clone() });
    };
    let weighting = match &argument.value {
        Value::Text(name) => {
            named_weighting(name).ok_or_else(|| unknown_weights(&format!("\"{}\"", excerpt(name))).at(argument.span))?
        }
        Value::Quantity(_) => Weighting::Listed,
        _ => return Err(unknown_weights("this").at(argument.span)),
    };
    let numbers = match weighting {
        Weighting::Both if method.is_straight() => {
            return Ok(Weights { weighting, numbers: None, y: y.numbers.clone() });
        }
        Weighting::Both => {
            let error = Error::domain("`weights = \"both\"` fits only a straight line").at(argument.span);
            return Err(error.with_help(
                "leave it out; the errors of x then give no weights, but still \
                 count in the uncertainties of the parameters",
            ));
        }
        Weighting::Relative(rule) => Some(relative_weights(context, rule, axes)?),
        Weighting::Listed => Some(listed_weights(context, &argument.operand()?, y)?),
        Weighting::Equal | Weighting::Stated => None,
    };
    Ok(Weights { weighting, numbers, y: without_own_errors(context, &y.numbers)? })
}
