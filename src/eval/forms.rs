//! Evaluates the calls of `solve`, `fit` and `budget`, which need more than the values of their arguments. `solve`
//! needs its equation unevaluated, `fit` may need a user's function, and `budget` needs the names of the inputs. This
//! module prepares those, and `functions` does the rest.

use std::any::Any;
use std::ops::Range;
use std::rc::Rc;

use super::{Attempt, Walker};
use crate::error::{Error, Result, Span};
use crate::functions::{self, Equation, FitRequest, Named, Power, UserFunction};
use crate::names::{Function, Home, Lookup};
use crate::number::Comparison;
use crate::quantity::{Functions, Quantity, Value};
use crate::syntax::{Expr, Kind, Link, Operator};
use crate::unit::Unit;

fn sides(equation: &Expr) -> Option<[&Expr; 2]> {
    match &equation.kind {
        Kind::Group(inner) => sides(inner),
        Kind::Chain(left, links) => match &links[..] {
            [Link { operator: Operator::Compare(Comparison::Equal), operand, .. }] => Some([left, operand]),
            _ => None,
        },
        _ => None,
    }
}

/// Returns the units that stand in `equation` apart from the unknown, in order.
fn written_units(walker: &Walker, equation: &Expr, unknown: &str) -> Vec<Unit> {
    let mut found: Vec<Unit> = Vec::new();
    equation.walk(&mut |expr| {
        let has_unit = expr.is_unit_text() || matches!(expr.kind, Kind::Name);
        if has_unit && !walker.mentions(expr, |name| name == unknown) {
            let unit = walker.operand(expr).ok().map(|operand| operand.quantity.unit);
            found.extend(unit.filter(|unit| !unit.is_none() && !found.iter().any(|known| known.is_identical(unit))));
        }
    });
    found
}

pub fn solve(walker: &Walker, arguments: &[&Expr]) -> Result<Value> {
    let (equation, unknown, math) = (arguments[0], arguments[1], walker.names.math);
    let [left, right] =
        sides(equation).ok_or_else(|| Error::syntax("expected an equation with one `==`").at(equation.span))?;
    if !matches!(unknown.kind, Kind::Name) {
        return Err(Error::syntax("expected the name of the unknown").at(unknown.span));
    }
    let guess = arguments.get(2).map(|guess| walker.operand(guess)).transpose()?;
    let (name, sources) = (walker.spelling(unknown), math.source_count());
    let sides_at = |x: Quantity, attempt: &Attempt| {
        let locals: Vec<_> = [(name, x.into())].into_iter().chain(walker.names.locals.iter().cloned()).collect();
        let walker = Walker { attempt, names: Lookup { locals: &locals, ..walker.names }, ..*walker };
        // A `±` in the equation is one source, however often it is evaluated.
        math.rewind_sources(sources);
        Ok::<_, Error>([walker.operand(left)?, walker.operand(right)?])
    };
    let quiet = || Attempt {
        second_readings: walker.attempt.second_readings,
        forecast: walker.attempt.forecast.clone(),
        is_probe: true,
        ..Attempt::default()
    };
    let difference = |x: Quantity, attempt: &Attempt| {
        let [left, right] = sides_at(x, attempt)?;
        functions::residual(&Walker { attempt, ..*walker }.context(), &left, &right)
    };
    let is_local = |name: &str| walker.names.locals.iter().any(|(local, _)| *local == name);
    let equation = Equation {
        name,
        is_inner: walker.attempt.is_probe && walker.mentions(equation, is_local),
        span: equation.span,
        probe: &|x| {
            let attempt = quiet();
            (difference(x, &attempt), attempt.findings)
        },
        with_notes: &|x| difference(x, walker.attempt),
        written: &|| written_units(&Walker { attempt: &quiet(), ..*walker }, equation, name),
    };
    functions::solve(&walker.context(), &equation, guess.as_ref()).map(Value::from)
}

/// A function as it was when a curve was fitted with it, so that the curve stays the same.
struct Closure {
    /// The fitted function comes first, and then all the functions that it calls.
    functions: Vec<Rc<Function>>,
    /// These are the variables and the user's constants that those functions name.
    values: Vec<(Rc<str>, Value)>,
}

impl Closure {
    fn of(names: &Lookup, function: Rc<Function>) -> Result<Self> {
        let mut closure = Self { functions: vec![function], values: Vec::new() };
        let mut done = 0;
        while let Some(function) = closure.functions.get(done).cloned() {
            let mut named: Vec<&str> = function.callees().collect();
            function.definition.body.walk(&mut |expr| {
                named.extend(matches!(expr.kind, Kind::Name | Kind::UnitName).then(|| function.source().of(expr)));
            });
            for name in named {
                let constant = names.bare_constant_home(name).filter(|home| matches!(home, Home::User(_)));
                let value =
                    names.variable(name).cloned().map(Ok).or_else(|| constant.map(|home| names.constant(&home)));
                closure.values.extend(value.transpose()?.map(|value| (name.into(), value)));
            }
            for callee in function.callees().filter_map(|name| names.function(name).transpose()) {
                let callee = callee?;
                if !closure.functions.iter().any(|known| Rc::ptr_eq(known, &callee)) {
                    closure.functions.push(callee);
                }
            }
            done += 1;
        }
        Ok(closure)
    }
}

impl Functions for Walker<'_> {
    fn call_held(&self, handle: &dyn Any, arguments: Vec<Value>) -> Result<Value> {
        let Closure { functions, values } = handle.downcast_ref().ok_or_else(|| Error::name("expected a function"))?;
        for callee in &functions[1..] {
            if !self.names.function(&callee.name)?.is_some_and(|now| Rc::ptr_eq(&now, callee)) {
                let error = Error::name(format!("`{}` has changed since the curve was fitted", callee.name));
                return Err(error.with_help("fit it again"));
            }
        }
        let attempt = Attempt { second_readings: self.attempt.second_readings, is_probe: true, ..Attempt::default() };
        Walker { attempt: &attempt, names: Lookup { earlier: Some(values), ..self.names }, ..*self }
            .call_function(&functions[0], arguments)
    }
}

/// Returns the places in the body of `function` where one of its `parameters` is raised to another.
fn powers_of_parameters(function: &Function, parameters: &[Rc<str>]) -> Vec<Power> {
    let index_of = |expr: &Expr| parameters.iter().position(|name| **name == *function.source().of(expr));
    let mut powers = Vec::new();
    function.definition.body.walk(&mut |expr| {
        if let Kind::Power(pair) = &expr.kind
            && let [Some(base), Some(exponent)] = pair.each_ref().map(index_of)
        {
            powers.push(Power { base, exponent });
        }
    });
    powers
}

fn as_model(walker: &Walker, function: Rc<Function>) -> Result<UserFunction> {
    let names = function.definition.parameters.iter();
    let parameters: Vec<Rc<str>> = names.map(|name| function.source().at(*name).into()).collect();
    let powers = powers_of_parameters(&function, &parameters);
    let name = function.name.clone();
    let closure = Closure::of(&Lookup { locals: &[], ..walker.names }, function)?;
    Ok(UserFunction { name, parameters, powers, handle: Box::new(closure) })
}

pub fn fit(walker: &Walker, arguments: &[&Expr], named: &[Named<&Expr>], span: Span) -> Result<Value> {
    let model = arguments.get(2).filter(|model| matches!(model.kind, Kind::Name | Kind::UnitName));
    let function = model.map(|model| walker.names.function(walker.spelling(model))).transpose()?.flatten();
    let given = arguments.iter().enumerate().filter(|(index, _)| *index != 2 || function.is_none());
    let arguments = &given.map(|(_, argument)| walker.argument(argument)).collect::<Result<Vec<_>>>()?;
    let named = &walker.named_values(named)?;
    let function = function.map(|function| as_model(walker, function)).transpose()?;
    functions::fit(&walker.context(), FitRequest { arguments, named, function, span })
}

/// Evaluates `budget(argument)`. A source of uncertainty is named after the variable or constant that first held it, or
/// else after its text.
pub fn budget(walker: &Walker, argument: &Expr) -> Result<Value> {
    let outer = walker.attempt.sources.replace(Some(Vec::new()));
    let result = walker.operand(argument);
    let in_text = walker.attempt.sources.replace(outer).unwrap_or_default();
    let quoted = in_text.into_iter().map(|(ids, span)| (ids, Rc::from(walker.source.quote(span))));
    let names: Vec<(Range<u64>, Rc<str>)> = walker.names.store.sources.borrow().iter().cloned().chain(quoted).collect();
    functions::budget(&walker.context(), &result?, &names)
}
