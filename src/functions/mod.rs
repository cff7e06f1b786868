//! The built-in functions. Each has one row in [`TABLE`], with its name, its parameters, its summary and the code that
//! calculates it. Evaluation, `list`, `info`, completion and the reference all read that table, so they cannot
//! disagree.

mod arrays;
mod complex;
mod consistency;
mod correlation;
mod counting;
mod distributions;
mod elementwise;
mod fit;
mod gum;
mod interpolation;
mod means;
mod pictures;
mod series;
mod signature;
mod solve;
mod statistics;
mod substances;
mod t_test;

use std::rc::Rc;

use crate::error::{Error, Result, Span};
use crate::number::{Elementary, Rounding, Shape};
use crate::quantity::{self, Context, Fit, Operand, Quantity, Value, gather, gather_values};

pub use counting::factorial;
pub use fit::{Power, Request as FitRequest, UserFunction, fit};
pub use gum::budget;
pub use signature::{Arguments, Named, Parameter, Signature, check_arity};
pub use solve::{Equation, residual, solve};

pub struct Function {
    pub name: &'static str,
    parameters: &'static [Parameter<'static>],
    pub summary: &'static str,
    action: Action,
    /// If this is set, the name means the function only directly before a bracket. Every function that the first
    /// release lacked must set it, or an older script that uses the same word would change its result.
    pub is_yielding: bool,
}

/// An argument of any kind, for a function that takes more than quantities.
pub struct Argument {
    pub value: Value,
    pub span: Span,
    /// This is the name of the variable or column that was passed, if the argument has a name.
    pub label: Option<Rc<str>>,
}

impl Argument {
    fn operand(&self) -> Result<Operand> {
        Operand::new(self.value.clone(), self.span)
    }

    /// Returns the argument as an operand for an x axis. Dates become the time since the first of them.
    pub fn axis(&self, context: &Context) -> Result<Operand> {
        let Value::Dates(dates) = &self.value else { return self.operand() };
        let elapsed = |index: usize| Ok(Operand { quantity: dates[index].minus(context, &dates[0])?, span: self.span });
        Ok(Operand { quantity: gather(context, dates.len(), elapsed)?, span: self.span })
    }

    fn fit(&self) -> Result<&Fit> {
        if let Value::Fit(fit) = &self.value {
            Ok(fit)
        } else {
            Err(Error::dimension("expected a curve from `fit`").at(self.span))
        }
    }
}

type RuleWithNames = fn(&Context, &[Argument], &[Named<Argument>]) -> Result<Value>;

/// The kinds of function for which the evaluator must do more than evaluate each argument to a quantity.
#[derive(Clone, Copy)]
pub enum Form {
    OfText(fn(&Context, &str) -> Result<Quantity>),
    OfValues(fn(&Context, &[Argument]) -> Result<Value>),
    /// The function also takes the arguments for its `ByName` and `OtherNames` parameters.
    WithNames(RuleWithNames),
    If,
    Solve,
    Fit,
    Budget,
}

const X: &[Parameter] = &[Needs("x")];
const Z: &[Parameter] = &[Needs("z")];
const ELEMENTS: &[Parameter] = &[Needs("x"), More];
const CURVE: &[Parameter] = &[Needs("curve")];
const ENDS: &[Parameter] = &[Needs("low"), Needs("high")];
const SERIES: &[Parameter] = &[Needs("y"), Needs("x")];

enum Action {
    /// The function takes a plain number or an angle.
    Elementary(Elementary),
    Round(Rounding),
    /// The function takes the list of its arguments.
    Each(fn(&Context, &[Operand]) -> Result<Quantity>),
    /// The function takes one array, which may also be written as its elements: `sum(1, 2)` is `sum([1, 2])`.
    Whole(fn(&Context, &Operand) -> Result<Quantity>),
    /// The function is one over an elementary function, as `sec` is.
    Reciprocal(Elementary),
    /// The function is an elementary function of one over the argument, as `asec` is.
    OfReciprocal(Elementary),
    Special(Form),
}

use Action::{Each, OfReciprocal, Reciprocal, Round, Special, Whole};
use Form::{OfText, OfValues};
use Parameter::{ByName, May, More, Needs, OtherNames};

const fn row(
    name: &'static str,
    parameters: &'static [Parameter<'static>],
    summary: &'static str,
    action: Action,
) -> Function {
    Function { name, parameters, summary, action, is_yielding: false }
}

const fn later(
    name: &'static str,
    parameters: &'static [Parameter<'static>],
    summary: &'static str,
    action: Action,
) -> Function {
    Function { is_yielding: true, ..row(name, parameters, summary, action) }
}

const fn elementary(name: &'static str, summary: &'static str, function: Elementary) -> Function {
    row(name, X, summary, Action::Elementary(function))
}

#[rustfmt::skip]
pub static TABLE: &[Function] = &[
    row("sqrt", X, "Square root", Each(|context, x| elementwise::fixed_root(context, &x[0], 2))),
    row("cbrt", X, "Cube root", Each(|context, x| elementwise::fixed_root(context, &x[0], 3))),
    row("root", &[Needs("x"), Needs("n")], "The nth root", Each(elementwise::root)),
    row("abs", X, "Magnitude, in the value's own unit", Each(elementwise::abs)),
    row("sign", X, "-1, 0 or 1", Each(elementwise::sign)),
    elementary("exp", "Exponential", Elementary::Exp),
    elementary("ln", "Natural logarithm", Elementary::Ln),
    row("log10", X, "Logarithm to base 10", Each(|context, x| elementwise::fixed_log(context, &x[0], 10))),
    row("log2", X, "Logarithm to base 2", Each(|context, x| elementwise::fixed_log(context, &x[0], 2))),
    row("log", &[Needs("x"), May("base")], "Logarithm, to base 10 if no base is given", Each(elementwise::log)),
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
    row("sum", ELEMENTS, "Sum; of levels such as dBm, the level of the total power", Whole(statistics::sum)),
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
    row("molar_mass", &[Needs("\"formula\"")], "Molar mass of a chemical formula or a named substance, from IUPAC standard atomic weights", Special(OfText(substances::molar_mass))),
    later("density", &[Needs("\"substance\"")], "Density of a common liquid, gas or metal, at 20 °C", Special(OfText(substances::density))),
    later("trunc", &[Needs("x"), May("step")], "Round towards zero", Each(elementwise::trunc)),
    later("mod", &[Needs("x"), Needs("y")], "Remainder, with the sign of y", Each(|context, x| quantity::modulo(context, &x[0], &x[1]))),
    later("cot", X, "Cotangent", Reciprocal(Elementary::Tan)),
    later("sec", X, "Secant", Reciprocal(Elementary::Cos)),
    later("csc", X, "Cosecant", Reciprocal(Elementary::Sin)),
    later("coth", X, "Hyperbolic cotangent", Reciprocal(Elementary::Tanh)),
    later("sech", X, "Hyperbolic secant", Reciprocal(Elementary::Cosh)),
    later("csch", X, "Hyperbolic cosecant", Reciprocal(Elementary::Sinh)),
    later("acot", X, "Inverse cotangent, from -π/2 to π/2 rad", OfReciprocal(Elementary::Atan)),
    later("asec", X, "Inverse secant, in rad", OfReciprocal(Elementary::Acos)),
    later("acsc", X, "Inverse cosecant, in rad", OfReciprocal(Elementary::Asin)),
    later("factorial", &[Needs("n")], "The same as n!", Each(|context, x| counting::factorial(context, &x[0]))),
    later("binomial", &[Needs("n"), Needs("k")], "Ways to choose k of n", Each(counting::binomial)),
    later("gcd", ELEMENTS, "Greatest common divisor", Whole(counting::gcd)),
    later("lcm", ELEMENTS, "Least common multiple", Whole(counting::lcm)),
    later("variance", ELEMENTS, "Sample variance", Whole(statistics::variance)),
    later("sd", ELEMENTS, "The same as stdev", Whole(statistics::stdev)),
    later("rsd", ELEMENTS, "Relative standard deviation, in %", Whole(means::rsd)),
    later("geomean", ELEMENTS, "Geometric mean", Whole(means::geomean)),
    later("rms", ELEMENTS, "Root of the mean square", Whole(means::rms)),
    later("percentile", &[Needs("x"), Needs("p")], "The value that p percent of the elements lie below, by linear interpolation", Each(statistics::percentile)),
    later("logspace", &[Needs("first"), Needs("last"), Needs("count")], "Powers of ten, with evenly spaced exponents", Each(arrays::logspace)),
    later("argmin", ELEMENTS, "Index of the least element, from 0", Whole(series::argmin)),
    later("argmax", ELEMENTS, "Index of the greatest element, from 0", Whole(series::argmax)),
    later("trapz", SERIES, "Area under the points, by the trapezoid rule", Special(OfValues(series::trapz))),
    later("cumtrapz", SERIES, "Running area under the points, by the trapezoid rule, from zero at the first", Special(OfValues(series::cumtrapz))),
    later("gradient", SERIES, "Slope at each point, from its neighbours", Special(OfValues(series::gradient))),
    later("interp", &[Needs("xs"), Needs("ys"), Needs("x")], "The y at x, on the straight line between the two points beside it", Special(OfValues(interpolation::interp))),
    later("if", &[Needs("condition"), Needs("then"), Needs("else")], "One of two values; for an array of conditions, element by element", Special(Form::If)),
    later("solve", &[Needs("equation"), Needs("unknown"), May("guess")], "The value of the unknown at which an equation holds", Special(Form::Solve)),
    later("fit", &[Needs("x"), Needs("y"), May("model"), More, ByName("weights"), OtherNames("parameter")], "Least-squares fit of a line, a polynomial, a model in quotes such as \"exponential\" or \"logistic\", or your own function; `name = value` holds a parameter fixed", Special(Form::Fit)),
    later("slope", CURVE, "Slope of a fitted line", Special(OfValues(fit::slope))),
    later("intercept", CURVE, "The y of a fitted line where x is zero", Special(OfValues(fit::intercept))),
    later("r_squared", CURVE, "Share of the variance of y that a fit explains", Special(OfValues(fit::r_squared))),
    later("residuals", CURVE, "Each y minus the fitted curve", Special(OfValues(fit::residuals))),
    later("read_off", &[Needs("curve"), Needs("y"), May("replicates")], "The x at which a fitted curve has a measured y, with the uncertainty from the scatter of the standards", Special(OfValues(fit::read_off))),
    later("lod", CURVE, "Limit of detection of a line: 3.3 residual deviations over its slope", Special(OfValues(fit::lod))),
    later("loq", CURVE, "Limit of quantitation of a line: 10 residual deviations over its slope", Special(OfValues(fit::loq))),
    later("uniform", ENDS, "An uncertain value that is equally likely anywhere between two ends", Each(|context, x| gum::bounded(context, x, Shape::Uniform))),
    later("triangular", ENDS, "An uncertain value between two ends that is most likely in the middle", Each(|context, x| gum::bounded(context, x, Shape::Triangular))),
    later("arcsine", ENDS, "An uncertain value that swings between two ends, and is most likely near them", Each(|context, x| gum::bounded(context, x, Shape::Arcsine))),
    later("type_a", ELEMENTS, "Mean of readings, with its standard error and n - 1 degrees of freedom", Whole(gum::type_a)),
    later("with_dof", &[Needs("x"), Needs("n")], "An uncertain value with n degrees of freedom", Each(gum::with_dof)),
    later("dof", X, "Effective degrees of freedom, by Welch-Satterthwaite", Special(OfValues(gum::dof))),
    later("expanded", &[Needs("x"), May("p")], "Expanded uncertainty, for a coverage of 95% or p", Each(gum::expanded)),
    later("interval", &[Needs("x"), May("p")], "The ends of the coverage interval, for 95% or p", Each(gum::interval)),
    later("correlated", &[Needs("x"), Needs("other"), Needs("r"), More], "x as a new input that has the correlation r with another", Each(correlation::correlated)),
    later("correlation", &[Needs("a"), Needs("b")], "Correlation coefficient of two results, or of two series of readings", Each(correlation::correlation)),
    later("t_test", &[Needs("a"), Needs("b"), May("coverage"), ByName("paired")], "Welch's test of two samples, or the test of one against a value: difference, interval, t, dof and p", Special(Form::WithNames(t_test::t_test))),
    later("t_quantile", &[Needs("p"), Needs("dof")], "The value that Student's t is below with the probability p", Each(distributions::t_quantile)),
    later("normal_cdf", &[Needs("x"), May("mean"), May("deviation")], "Probability that a normal value is below x", Each(distributions::normal_cdf)),
    later("erf", X, "Error function", Each(distributions::erf)),
    later("budget", X, "Each source's share of the variance, and the expanded uncertainty", Special(Form::Budget)),
    later("plot", &[Needs("x"), May("y"), May("curve"), More, OtherNames("name")], "Picture of one or more series with their error bars, of fitted curves with their 95% bands, or of groups by name", Special(Form::WithNames(pictures::plot))),
    later("hist", &[Needs("x"), May("bars")], "Histogram", Special(OfValues(pictures::hist))),
    later("re", Z, "Real part", Special(OfValues(complex::re))),
    later("im", Z, "Imaginary part", Special(OfValues(complex::im))),
    later("arg", Z, "Angle of a complex value, above -π and up to π rad", Special(OfValues(complex::arg))),
    later("conj", Z, "Complex conjugate", Special(OfValues(complex::conj))),
    later("polar", &[Needs("magnitude"), Needs("angle")], "The same as magnitude ∠ angle", Special(OfValues(complex::polar))),
    later("date", X, "The date in quoted ISO text, or at a Unix time", Special(OfValues(elementwise::date))),
];

/// Each pair is an alias and the name in the table that it stands for.
#[rustfmt::skip]
static ALIASES: [(&str, &str); 15] = [
    ("real", "re"), ("imag", "im"), ("angle", "arg"), ("phase", "arg"),
    ("avg", "mean"), ("average", "mean"), ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"),
    ("arctan2", "atan2"), ("arcsinh", "asinh"), ("arccosh", "acosh"), ("arctanh", "atanh"),
    ("molar mass", "molar_mass"), ("molecular weight", "molar_mass"),
];

pub fn find(name: &str) -> Option<&'static Function> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, table_name)| table_name);
    TABLE.iter().find(|function| function.name == name)
}

impl Function {
    /// Returns the signature as the reference shows it, such as `log(x, [base])`.
    pub fn signature(&self) -> String {
        Signature { name: self.name, parameters: self.parameters }.to_string()
    }

    pub fn aliases(&self) -> impl Iterator<Item = &'static str> {
        ALIASES.iter().filter(|(_, table_name)| *table_name == self.name).map(|(alias, _)| *alias)
    }

    /// Puts the arguments of a call in the order of the parameters. It is an error if the function does not take them.
    pub fn bind<'n, T>(&self, given: Arguments<'n, T>) -> Result<Arguments<'n, T>> {
        let signature = Signature { name: self.name, parameters: self.parameters };
        let bound = signature.bind(given)?;
        signature.check_count(bound.in_order.len())?;
        Ok(bound)
    }

    /// Tells whether a call with `count` arguments works on whole arrays, and not on each element.
    #[cfg(feature = "cli")]
    pub fn takes_arrays(&self, count: usize) -> bool {
        match self.name {
            "percentile" | "weighted_mean" | "fit" | "correlation" | "trapz" | "cumtrapz" | "gradient" | "interp"
            | "t_test" => true,
            name => count == 1 && (matches!(self.action, Whole(_)) || matches!(name, "min" | "max")),
        }
    }

    pub fn form(&self) -> Option<Form> {
        if let Special(form) = self.action { Some(form) } else { None }
    }

    /// Applies the function to `count` arguments. The caller has already checked the count. The arguments are fetched
    /// one at a time, as there may be millions.
    pub fn apply(
        &self,
        context: &Context,
        count: usize,
        argument: impl Fn(usize) -> Result<(Value, Span)>,
        all: Span,
    ) -> Result<Value> {
        let unnamed = |(value, span)| Argument { value, span, label: None };
        let arguments = match self.action {
            Whole(_) if count > 1 => vec![unnamed((gather_values(context, count, argument)?, all))],
            _ => (0..count).map(|index| argument(index).map(unnamed)).collect::<Result<_>>()?,
        };
        if arguments.iter().any(|given| given.value.is_complex())
            && let Some(result) = complex::apply(context, self, &arguments, all)?
        {
            return Ok(result);
        }
        let operand = |given: Argument| {
            if self.name == "diff" { given.axis(context) } else { Operand::new(given.value, given.span) }
        };
        self.apply_to_reals(context, &arguments.into_iter().map(operand).collect::<Result<Vec<_>>>()?, all)
            .map(Value::from)
    }

    fn apply_to_reals(&self, context: &Context, operands: &[Operand], all: Span) -> Result<Quantity> {
        match self.action {
            Action::Elementary(function) => elementwise::elementary(context, self.name, function, &operands[0]),
            Round(rounding) => elementwise::round(context, self.name, rounding, operands),
            Each(function) => function(context, operands),
            Whole(function) => function(context, &operands[0]),
            Reciprocal(function) => elementwise::reciprocal(context, self.name, function, &operands[0]),
            OfReciprocal(function) => elementwise::of_reciprocal(context, self.name, function, &operands[0]),
            Special(_) => {
                Err(Error::syntax(format!("`{}` cannot be called with only numbers and units", self.name)).at(all))
            }
        }
    }
}
