//! The built-in functions. One table serves evaluation, `list`, `info`, completion and the reference.

mod arrays;
mod elementwise;
mod statistics;

use crate::error::{Error, Result, Span};
use crate::number::{Elementary, Rounding};
use crate::quantity::{Context, Operand, Quantity, gather};

pub struct Function {
    pub name: &'static str,
    parameters: &'static [Parameter],
    pub summary: &'static str,
    action: Action,
}

enum Parameter {
    Needs(&'static str),
    May(&'static str),
    /// Any number more.
    More,
}

const X: &[Parameter] = &[Needs("x")];
const ELEMENTS: &[Parameter] = &[Needs("x"), More];

enum Action {
    /// Of a plain number or an angle.
    Elementary(Elementary),
    Round(Rounding),
    /// Of the arguments.
    Each(fn(&Context, &[Operand]) -> Result<Quantity>),
    /// Of one array, which may also be given as its elements.
    Whole(fn(&Context, &Operand) -> Result<Quantity>),
    OfText(fn(&Context, &str) -> Result<Quantity>),
}

use Action::{Each, OfText, Round, Whole};
use Parameter::{May, More, Needs};

const fn row(name: &'static str, parameters: &'static [Parameter], summary: &'static str, action: Action) -> Function {
    Function { name, parameters, summary, action }
}

const fn elementary(name: &'static str, summary: &'static str, function: Elementary) -> Function {
    row(name, X, summary, Action::Elementary(function))
}

#[rustfmt::skip]
pub static TABLE: [Function; 44] = [
    row("sqrt", X, "Square root", Each(|context, x| elementwise::fixed_root(context, &x[0], 2))),
    row("cbrt", X, "Cube root", Each(|context, x| elementwise::fixed_root(context, &x[0], 3))),
    row("root", &[Needs("x"), Needs("n")], "The nth root", Each(elementwise::root)),
    row("abs", X, "Magnitude, in the value's own unit", Each(elementwise::abs)),
    row("sign", X, "-1, 0 or 1", Each(elementwise::sign)),
    elementary("exp", "Exponential", Elementary::Exp),
    elementary("ln", "Natural logarithm", Elementary::Ln),
    row("log10", X, "Logarithm to base 10", Each(|context, x| elementwise::fixed_log(context, &x[0], 10))),
    row("log2", X, "Logarithm to base 2", Each(|context, x| elementwise::fixed_log(context, &x[0], 2))),
    row("log", &[Needs("x"), May("base")], "Logarithm; to base 10, with a note, if none is given", Each(elementwise::log)),
    elementary("sin", "Sine of an angle, or of radians", Elementary::Sin),
    elementary("cos", "Cosine of an angle, or of radians", Elementary::Cos),
    elementary("tan", "Tangent of an angle, or of radians", Elementary::Tan),
    elementary("asin", "Inverse sine, in rad", Elementary::Asin),
    elementary("acos", "Inverse cosine, in rad", Elementary::Acos),
    elementary("atan", "Inverse tangent, in rad", Elementary::Atan),
    row("atan2", &[Needs("y"), Needs("x")], "Angle of the point (x, y), in rad", Each(elementwise::atan2)),
    elementary("sinh", "Hyperbolic sine", Elementary::Sinh),
    elementary("cosh", "Hyperbolic cosine", Elementary::Cosh),
    elementary("tanh", "Hyperbolic tangent", Elementary::Tanh),
    elementary("asinh", "Inverse hyperbolic sine", Elementary::Asinh),
    elementary("acosh", "Inverse hyperbolic cosine", Elementary::Acosh),
    elementary("atanh", "Inverse hyperbolic tangent", Elementary::Atanh),
    row("hypot", &[Needs("x"), Needs("y"), More], "Root of the sum of squares", Each(elementwise::hypot)),
    row("floor", &[Needs("x"), May("step")], "Round down, in the value's own unit or to a multiple of step", Round(Rounding::Down)),
    row("ceil", &[Needs("x"), May("step")], "Round up, in the value's own unit or to a multiple of step", Round(Rounding::Up)),
    row("round", &[Needs("x"), May("step")], "Round to the nearest; ties go away from zero", Round(Rounding::Nearest)),
    row("sum", ELEMENTS, "Sum; levels sum their powers", Whole(statistics::sum)),
    row("prod", ELEMENTS, "Product", Whole(statistics::product)),
    row("mean", ELEMENTS, "Arithmetic mean, on the value's own scale", Whole(statistics::mean)),
    row("median", ELEMENTS, "Middle value, or the mean of the middle two", Whole(statistics::median)),
    row("min", ELEMENTS, "Least element; of several arguments, the least at each place", Each(statistics::min)),
    row("max", ELEMENTS, "Greatest element; of several arguments, the greatest at each place", Each(statistics::max)),
    row("stdev", ELEMENTS, "Sample standard deviation", Whole(statistics::stdev)),
    row("sem", ELEMENTS, "Standard error of the mean", Whole(statistics::sem)),
    row("weighted_mean", &[Needs("x"), May("weights")], "Weighted mean; by inverse variance if no weights are given", Each(statistics::weighted_mean)),
    row("len", X, "Number of elements", Whole(arrays::len)),
    row("cumsum", ELEMENTS, "Running sums", Whole(arrays::cumsum)),
    row("diff", ELEMENTS, "Differences between neighbours", Whole(arrays::diff)),
    row("sort", ELEMENTS, "Elements in rising order", Whole(arrays::sort)),
    row("linspace", &[Needs("first"), Needs("last"), Needs("count")], "Evenly spaced values, with both ends", Each(arrays::linspace)),
    row("value", X, "The value without its uncertainty", Each(elementwise::value)),
    row("uncertainty", X, "The standard uncertainty", Each(elementwise::uncertainty)),
    row("molar_mass", &[Needs("\"formula\"")], "Molar mass of a chemical formula, from IUPAC standard atomic weights", OfText(elementwise::molar_mass)),
];

/// Other names, each with the one in the table.
#[rustfmt::skip]
static ALIASES: [(&str, &str); 9] = [
    ("avg", "mean"), ("average", "mean"), ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"),
    ("arctan2", "atan2"), ("arcsinh", "asinh"), ("arccosh", "acosh"), ("arctanh", "atanh"),
];

pub fn find(name: &str) -> Option<&'static Function> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, own)| own);
    TABLE.iter().find(|function| function.name == name)
}

/// Refuses a call with `given` arguments of a function that takes from `least` to `most`.
pub fn check_arity(name: &str, given: usize, least: usize, most: usize) -> Result<()> {
    let wanted = match (least, most) {
        _ if (least..=most).contains(&given) => return Ok(()),
        (1, 1) => "1 argument".to_owned(),
        _ if least == most => format!("{least} arguments"),
        (_, usize::MAX) => format!("{least} or more arguments"),
        _ => format!("{least} or {most} arguments"),
    };
    Err(Error::syntax(format!("`{name}` takes {wanted}, not {given}")))
}

impl Function {
    /// `log(x, [base])`.
    pub fn signature(&self) -> String {
        let shown = |parameter: &Parameter| match parameter {
            Needs(name) => (*name).to_owned(),
            May(name) => format!("[{name}]"),
            More => "…".to_owned(),
        };
        format!("{}({})", self.name, self.parameters.iter().map(shown).collect::<Vec<_>>().join(", "))
    }

    pub fn aliases(&self) -> impl Iterator<Item = &'static str> {
        ALIASES.iter().filter(|(_, own)| *own == self.name).map(|(alias, _)| *alias)
    }

    pub fn check_count(&self, given: usize) -> Result<()> {
        let least = self.parameters.iter().filter(|parameter| matches!(parameter, Needs(_))).count();
        let most = if matches!(self.parameters, [.., More]) { usize::MAX } else { self.parameters.len() };
        check_arity(self.name, given, least, most)
            .map_err(|error| error.with_help(format!("write `{}`", self.signature())))
    }

    /// The function itself, if it takes quoted text instead of quantities.
    pub fn of_text(&self) -> Option<fn(&Context, &str) -> Result<Quantity>> {
        if let OfText(function) = self.action { Some(function) } else { None }
    }

    /// Applies the function to `count` arguments, a count that it takes. They come one at a time, as there may be
    /// millions.
    pub fn apply(
        &self,
        context: &Context,
        count: usize,
        argument: impl Fn(usize) -> Result<Operand>,
        all: Span,
    ) -> Result<Quantity> {
        let operands = || (0..count).map(&argument).collect::<Result<Vec<_>>>();
        match self.action {
            Action::Elementary(function) => elementwise::elementary(context, self.name, function, &argument(0)?),
            Round(rounding) => elementwise::round(context, self.name, rounding, &operands()?),
            Each(function) => function(context, &operands()?),
            Whole(function) if count == 1 => function(context, &argument(0)?),
            Whole(function) => function(context, &Operand { quantity: gather(context, count, &argument)?, span: all }),
            OfText(_) => Err(Error::syntax(format!("`{}` takes text in quotes", self.name)).at(all)),
        }
    }
}
