//! The built-in functions on complex values. `re`, `im`, `arg`, `conj` and `polar` are defined here, and [`apply`]
//! extends real functions such as `sqrt` and `sum` to complex arguments.

use super::{Action, Argument, Function};
use crate::error::{Result, Span};
use crate::number::{ComplexNumber, Elementary, Real};
use crate::quantity::{self, Complex, Context, Quantity, Value};
use crate::unit::Unit;

/// These functions are applied separately to the real part and to the imaginary part of their first argument.
const PART_BY_PART: [&str; 10] =
    ["sum", "mean", "cumsum", "diff", "value", "uncertainty", "round", "floor", "ceil", "trunc"];

impl Argument {
    pub(super) fn complex(&self, context: &Context) -> Result<Complex> {
        Complex::of(context, (self.value.clone(), self.span))
    }
}

pub fn re(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let z = arguments[0].complex(context)?;
    Ok(z.real.with(z.real.numbers.clone()).into())
}

pub fn im(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let z = arguments[0].complex(context)?;
    Ok(z.real.with(z.imaginary().quantity.numbers).into())
}

pub fn arg(context: &Context, arguments: &[Argument]) -> Result<Value> {
    arguments[0].complex(context)?.arg(context).map(Value::from)
}

pub fn conj(context: &Context, arguments: &[Argument]) -> Result<Value> {
    match &arguments[0].value {
        Value::Quantity(real) => Ok(real.with(real.numbers.clone()).into()),
        _ => arguments[0].complex(context)?.conjugate(context).map(Value::from),
    }
}

pub fn polar(context: &Context, arguments: &[Argument]) -> Result<Value> {
    Complex::from_polar(context, &arguments[0].operand()?, &arguments[1].operand()?).map(Value::from)
}

/// Applies `function` to `arguments`, of which at least one is complex. Returns `None` if the function takes only real
/// values.
pub fn apply(context: &Context, function: &Function, arguments: &[Argument], all: Span) -> Result<Option<Value>> {
    let (z, name, math) = (arguments[0].complex(context)?, function.name, context.math);
    let constant = |value: Real| Complex::of(context, (Quantity::bare(value).into(), all));
    let second_or =
        |value: i64| arguments.get(1).map_or_else(|| constant(value.into()), |second| second.complex(context));
    let of_plain = |function: Elementary, calculate: &dyn Fn(&ComplexNumber) -> _| {
        let gives_angle = matches!(function, Elementary::Asin | Elementary::Acos | Elementary::Atan);
        z.plain(context, name)?.map(
            context,
            if gives_angle { context.built_in_unit("rad")? } else { Unit::NONE },
            calculate,
        )
    };
    let one = ComplexNumber::from(Real::ONE);
    let result = match (&function.action, name) {
        (Action::Elementary(inner), _) => of_plain(*inner, &|z| z.apply(*inner, math))?,
        (Action::Reciprocal(inner @ Elementary::Tan), _) => {
            of_plain(*inner, &|z| z.apply(Elementary::Cos, math)?.div(&z.apply(Elementary::Sin, math)?, math))?
        }
        (Action::Reciprocal(inner), _) => of_plain(*inner, &|z| one.div(&z.apply(*inner, math)?, math))?,
        (Action::OfReciprocal(inner), _) => of_plain(*inner, &|z| one.div(z, math)?.apply(*inner, math))?,
        (_, "sqrt" | "cbrt" | "root") => {
            let degree = second_or(if name == "cbrt" { 3 } else { 2 })?;
            z.raised(context, &constant(Real::ONE)?.divide(context, &degree)?)?
        }
        (_, "log" | "log10" | "log2") => {
            if name == "log" && arguments.len() == 1 {
                context.note(super::elementwise::LOG_IS_DECIMAL);
            }
            let base = second_or(if name == "log2" { 2 } else { 10 })?.plain(context, "the base")?;
            z.plain(context, name)?.combined(context, &base, quantity::multiply, &|z, base| z.log(base, math))?
        }
        (_, "abs") => return Ok(Some(z.abs(context)?.into())),
        (_, "len") => return function.apply_to_reals(context, &[z.real], all).map(|length| Some(length.into())),
        (_, "prod") => (0..z.real.numbers.as_slice().len())
            .try_fold(constant(Real::ONE)?, |product, index| product.multiply(context, &z.element(index)))?,
        _ if PART_BY_PART.contains(&name) => {
            let rest = arguments[1..].iter().map(Argument::operand).collect::<Result<Vec<_>>>()?;
            z.part_by_part(context, |part| {
                function.apply_to_reals(context, &[std::slice::from_ref(part), &rest].concat(), all)
            })?
        }
        _ => return Ok(None),
    };
    Ok(Some(result.into()))
}
