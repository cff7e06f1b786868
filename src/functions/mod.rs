//! The built-in functions. One table serves evaluation, `list`, `info`, completion and the reference.

mod arrays;
mod elementwise;
mod statistics;

use crate::error::{Error, Result};
use crate::eval::{Evaluator, check_arity};
use crate::number::{Elementary, Rounding};
use crate::quantity::{Operand, Quantity, Value};
use crate::syntax::Expr;

pub struct Function {
    pub name: &'static str,
    /// As it is shown. A parameter in square brackets may be left out, and `…` stands for any number more.
    pub parameters: &'static str,
    pub summary: &'static str,
    action: Action,
}

enum Action {
    /// Of a plain number or an angle.
    Elementary(Elementary),
    Round(Rounding),
    /// Of the arguments.
    Each(fn(&Evaluator, &[Operand]) -> Result<Quantity>),
    /// Of one array, which may also be given as its elements.
    Whole(fn(&Evaluator, &Operand) -> Result<Quantity>),
    OfText(fn(&Evaluator, &str) -> Result<Quantity>),
}

use Action::{Each, OfText, Round, Whole};

const fn row(name: &'static str, parameters: &'static str, summary: &'static str, action: Action) -> Function {
    Function { name, parameters, summary, action }
}

const fn elementary(name: &'static str, summary: &'static str, function: Elementary) -> Function {
    row(name, "x", summary, Action::Elementary(function))
}

#[rustfmt::skip]
pub static TABLE: [Function; 44] = [
    row("sqrt", "x", "Square root", Each(|with, x| elementwise::fixed_root(with, &x[0], 2))),
    row("cbrt", "x", "Cube root", Each(|with, x| elementwise::fixed_root(with, &x[0], 3))),
    row("root", "x, n", "The nth root", Each(elementwise::root)),
    row("abs", "x", "Magnitude, in the value's own unit", Each(elementwise::abs)),
    row("sign", "x", "-1, 0 or 1", Each(elementwise::sign)),
    elementary("exp", "Exponential", Elementary::Exp),
    elementary("ln", "Natural logarithm", Elementary::Ln),
    row("log10", "x", "Logarithm to base 10", Each(|with, x| elementwise::fixed_log(with, &x[0], 10))),
    row("log2", "x", "Logarithm to base 2", Each(|with, x| elementwise::fixed_log(with, &x[0], 2))),
    row("log", "x, [base]", "Logarithm; to base 10, with a note, if none is given", Each(elementwise::log)),
    elementary("sin", "Sine of an angle, or of radians", Elementary::Sin),
    elementary("cos", "Cosine of an angle, or of radians", Elementary::Cos),
    elementary("tan", "Tangent of an angle, or of radians", Elementary::Tan),
    elementary("asin", "Inverse sine, in rad", Elementary::Asin),
    elementary("acos", "Inverse cosine, in rad", Elementary::Acos),
    elementary("atan", "Inverse tangent, in rad", Elementary::Atan),
    row("atan2", "y, x", "Angle of the point (x, y), in rad", Each(elementwise::atan2)),
    elementary("sinh", "Hyperbolic sine", Elementary::Sinh),
    elementary("cosh", "Hyperbolic cosine", Elementary::Cosh),
    elementary("tanh", "Hyperbolic tangent", Elementary::Tanh),
    elementary("asinh", "Inverse hyperbolic sine", Elementary::Asinh),
    elementary("acosh", "Inverse hyperbolic cosine", Elementary::Acosh),
    elementary("atanh", "Inverse hyperbolic tangent", Elementary::Atanh),
    row("hypot", "x, y, …", "Root of the sum of squares", Each(elementwise::hypot)),
    row("floor", "x, [step]", "Round down, in the value's own unit or to a multiple of step", Round(Rounding::Down)),
    row("ceil", "x, [step]", "Round up, in the value's own unit or to a multiple of step", Round(Rounding::Up)),
    row("round", "x, [step]", "Round to the nearest; ties go away from zero", Round(Rounding::Nearest)),
    row("sum", "x, …", "Sum; levels sum their powers", Whole(statistics::sum)),
    row("prod", "x, …", "Product", Whole(statistics::product)),
    row("mean", "x, …", "Arithmetic mean, on the value's own scale", Whole(statistics::mean)),
    row("median", "x, …", "Middle value, or the mean of the middle two", Whole(statistics::median)),
    row("min", "x, …", "Least element; of several arguments, the least at each place", Each(statistics::min)),
    row("max", "x, …", "Greatest element; of several arguments, the greatest at each place", Each(statistics::max)),
    row("stdev", "x, …", "Sample standard deviation", Whole(statistics::stdev)),
    row("sem", "x, …", "Standard error of the mean", Whole(statistics::sem)),
    row("weighted_mean", "x, [weights]", "Weighted mean; by inverse variance if no weights are given", Each(statistics::weighted_mean)),
    row("len", "x", "Number of elements", Whole(arrays::len)),
    row("cumsum", "x, …", "Running sums", Whole(arrays::cumsum)),
    row("diff", "x, …", "Differences between neighbours", Whole(arrays::diff)),
    row("sort", "x, …", "Elements in rising order", Whole(arrays::sort)),
    row("linspace", "first, last, count", "Evenly spaced values, with both ends", Each(arrays::linspace)),
    row("value", "x", "The value without its uncertainty", Each(elementwise::value)),
    row("uncertainty", "x", "The standard uncertainty", Each(elementwise::uncertainty)),
    row("molar_mass", "\"formula\"", "Molar mass of a chemical formula, from IUPAC standard atomic weights", OfText(elementwise::molar_mass)),
];

pub fn find(name: &str) -> Option<&'static Function> {
    TABLE.iter().find(|function| function.name == name)
}

impl Function {
    /// `log(x, [base])`.
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters)
    }

    pub fn call(&self, evaluator: &Evaluator, arguments: &[Expr]) -> Result<Value> {
        let parameters = || self.parameters.split(", ");
        let least = parameters().filter(|parameter| !parameter.starts_with(['[', '…'])).count();
        let most = if self.parameters.ends_with('…') { usize::MAX } else { parameters().count() };
        check_arity(self.name, arguments.len(), least, most)
            .map_err(|error| error.with_help(format!("write `{}`", self.signature())))?;
        let operands = || arguments.iter().map(|argument| evaluator.operand(argument)).collect::<Result<Vec<_>>>();
        let result = match self.action {
            Action::Elementary(function) => elementwise::elementary(evaluator, self.name, function, &operands()?[0]),
            Round(rounding) => elementwise::round(evaluator, self.name, rounding, &operands()?),
            Each(function) => function(evaluator, &operands()?),
            Whole(function) if arguments.len() == 1 => function(evaluator, &operands()?[0]),
            Whole(function) => {
                let quantity = evaluator.gather(arguments.len(), |index| evaluator.operand(&arguments[index]))?;
                function(
                    evaluator,
                    &Operand { quantity, span: arguments[0].span.to(arguments[arguments.len() - 1].span) },
                )
            }
            OfText(function) => {
                let span = arguments[0].span;
                match evaluator.evaluate(&arguments[0]) {
                    Ok(Value::Text(text)) => function(evaluator, &text).map_err(|error| error.at(span)),
                    _ => Err(Error::syntax(format!("`{}` takes text in quotes", self.name))
                        .at(span)
                        .with_help(format!("write `{}(\"{}\")`", self.name, evaluator.quote(span)))),
                }
            }
        };
        result.map(Value::from)
    }
}
