//! Evaluates the definition of a unit, a constant or a function. A parsed statement comes in, and the [`Meaning`] of
//! its name goes out. The catalog is written in the same language, so built-in names come through here too.

use std::rc::Rc;

use super::Walker;
use crate::catalog::{CatalogEntry, Namespace, Prefix, spelling};
use crate::error::{Error, Note, Result, Span};
use crate::names::{Function, Lookup, Meaning, UnitFunctions, View};
use crate::number::{Precision, Real};
use crate::quantity::{self, Operand, Origin, Quantity, Value};
use crate::reading::{self, Corrected, Policy};
use crate::syntax::{Expr, FunctionDefinition, Kind, Names, Statement, UnitBody, UnitDefinition};
use crate::unit::{Base, Counts, Dimension, Level, NamedUnit, Prefixes, Scale, Unit};

/// A unit that a function defines is tried at these arguments, to learn its dimension.
const SAMPLE_ARGUMENTS: [(i64, u64); 5] = [(1, 1), (10, 1), (1, 2), (1000, 1), (-1, 1)];

#[derive(Clone, Copy)]
enum Logarithm {
    Level,
    Ratio,
}

/// These calls define a logarithmic unit. Each comes with the decibels in a factor of ten.
const LOGARITHMS: [(&str, Logarithm, i64); 4] = [
    ("power_level", Logarithm::Level, 10),
    ("amplitude_level", Logarithm::Level, 20),
    ("power_ratio", Logarithm::Ratio, 10),
    ("amplitude_ratio", Logarithm::Ratio, 20),
];

/// Evaluates the definition at `span` as the rules have `read` it. Returns its meaning, and the notes on that reading.
pub fn define_as_read(
    walker: &Walker,
    read: Corrected<Statement>,
    span: Span,
    policy: Policy,
) -> Result<(Meaning, Vec<Note>)> {
    walker.check_spacing(read.parsed.touching)?;
    let remarks = reading::remarks(&read.survey.others, None, policy, |_| true).map_err(|error| error.at(span))?;
    Ok((define(walker, read.parsed.tree, span)?, [read.notes, remarks].concat()))
}

/// Evaluates the definition that stands at `span`.
pub fn define(walker: &Walker, statement: Statement, span: Span) -> Result<Meaning> {
    let walker = &walker.without_implied_errors();
    walker
        .names
        .at_definition_precision(|| match statement {
            Statement::Unit(definition) => Ok(Meaning::Unit(Rc::new(define_unit(walker, *definition, span)?))),
            Statement::Constant(value) => {
                let (math, name) = (walker.names.math, spelling::listed_names(walker.text(span)));
                let (sources, value) = (math.source_count(), walker.evaluate(&value)?);
                walker.names.store.name_sources(sources..math.source_count(), name.split(',').next().unwrap_or(name));
                Ok(Meaning::Constant(value.settled()))
            }
            Statement::Function { name, definition } => {
                Ok(Meaning::Function(Rc::new(function_from(walker, name, definition, span))))
            }
            Statement::Expression(_) | Statement::Assignment { .. } => Err(Error::syntax("expected a definition")),
        })
        .map_err(|error| error.at(span))
}

fn function_from(walker: &Walker, name: Span, definition: FunctionDefinition, statement: Span) -> Function {
    Function::new(walker.text(name), definition, walker.text(statement), statement.start(), walker.names.view)
}

fn define_unit(walker: &Walker, definition: UnitDefinition, statement: Span) -> Result<NamedUnit> {
    let name = &*spelling::normalized(walker.text(definition.names[0]));
    let mut unit = match definition.body {
        UnitBody::NewDimension => base_unit_named(walker, name, definition.dimension.as_ref())?,
        UnitBody::Size { size, offset } => {
            let unit =
                checked(walker, sized_definition(walker, name, &size)?, definition.dimension.as_ref(), size.span)?;
            offset.map_or(Ok(unit.clone()), |offset| with_offset(walker, unit, size.span, &offset))?
        }
        UnitBody::Function { forward, inverse } => {
            let span = forward.body.span;
            let function = |function| function_from(walker, definition.names[0], function, statement);
            let unit = function_unit(walker, name, function(forward), inverse.map(function))
                .map_err(|error| error.at(span))?;
            checked(walker, unit, definition.dimension.as_ref(), span)?
        }
    };
    for &span in &definition.prefixes {
        if !matches!(unit.scale, Scale::Linear) {
            return Err(Error::dimension("only a linear unit can take prefixes").at(span));
        }
        let unknown = || {
            Error::name(format!("unknown prefix `{}`", walker.source.quote(span)))
                .at(span)
                .with_help("`unitcalc list prefixes` shows them; `si` and `binary` stand for whole sets")
        };
        unit.prefixes = Prefixes(
            unit.prefixes.0 | Prefix::set_named(&spelling::normalized(walker.text(span))).ok_or_else(unknown)?.0,
        );
    }
    if name.starts_with("delta_") && matches!(unit.scale, Scale::Linear) {
        unit.scale = Scale::Difference;
    }
    unit.counts = match (walker.names.view, name) {
        (View::BuiltIn, "Hz") => Counts::Cycles,
        (View::BuiltIn, "rev") => Counts::Turns,
        (View::BuiltIn, "Da") => Counts::PerMolecule,
        _ => unit.counts,
    };
    Ok(unit)
}

fn base_unit_named(walker: &Walker, name: &str, dimension: Option<&Expr>) -> Result<NamedUnit> {
    if let Some(dimension) = dimension.filter(|expr| !matches!(expr.kind, Kind::UnitName)) {
        return Err(Error::syntax("the unit needs a size").at(dimension.span).with_help("add `= …`"));
    }
    let base = dimension.map_or(name, |expr| walker.text(expr.span));
    if walker.names.view == View::User && CatalogEntry::named(Namespace::Dimension, base).is_some() {
        return Err(
            Error::name(format!("`{base}` is a dimension already, so the unit needs a size")).with_help("add `= …`")
        );
    }
    Ok(NamedUnit::new(name, Real::ONE, Dimension::of_base(Rc::new(Base::new(base, name)))))
}

fn checked(walker: &Walker, unit: NamedUnit, wanted: Option<&Expr>, size: Span) -> Result<NamedUnit> {
    let Some(wanted) = wanted else { return Ok(unit) };
    let dimension = walker.reading_dimensions().sized_unit(wanted)?.1.dimension().clone();
    if dimension == unit.dimension {
        return Ok(unit);
    }
    let (declared, found) =
        (quantity::in_words(&walker.context(), &dimension), quantity::in_words(&walker.context(), &unit.dimension));
    Err(Error::dimension(format!("`{}` is declared to be {declared}, but its size is {found}", unit.spelling))
        .at(size)
        .with_label(wanted.span, declared)
        .with_label(size, found))
}

/// Evaluates the size of a unit, which must be one number without uncertainty. Returns it in base units, and as an
/// operand in a proportional unit.
fn size_of(walker: &Walker, expr: &Expr) -> Result<(Real, Operand)> {
    let operand = walker.operand(expr)?;
    let linear = operand.holding(quantity::linear(&walker.context(), &operand)?);
    // A measured unit of the catalog may have an uncertainty in its definition, which is dropped.
    let value = linear.certain_scalar().or((walker.names.view == View::BuiltIn).then(|| &linear.numbers.at(0).value));
    let value = value
        .ok_or_else(|| Error::domain("the size of a unit must be one number, without uncertainty").at(expr.span))?;
    Ok((walker.names.math.mul(value, linear.unit.factor())?, linear))
}

fn positive_size_of(walker: &Walker, expr: &Expr) -> Result<(Real, Operand)> {
    let size = Some(size_of(walker, expr)?).filter(|(size, _)| size.is_positive());
    size.ok_or_else(|| Error::domain("the size of a unit must be above zero").at(expr.span))
}

fn sized_definition(walker: &Walker, name: &str, size: &Expr) -> Result<NamedUnit> {
    if let Kind::Call { name: called, arguments } = &size.kind
        && let Some(&(_, form, decibels_per_decade)) =
            LOGARITHMS.iter().find(|(name, ..)| *name == walker.text(*called))
    {
        match (form, &**arguments) {
            (Logarithm::Level, [reference]) => return level_unit(walker, name, decibels_per_decade, reference, None),
            (Logarithm::Level, [reference, step]) => {
                return level_unit(walker, name, decibels_per_decade, reference, Some(step));
            }
            (Logarithm::Ratio, []) => {
                return Ok(NamedUnit {
                    scale: Scale::Ratio(decibels_per_decade),
                    ..NamedUnit::new(name, Real::ONE, Dimension::NONE)
                });
            }
            _ => {
                return Err(Error::syntax(
                    "a level takes a reference value and perhaps a step size, as in \
                     `power_level(1 mW)`; a ratio takes no arguments",
                )
                .at(size.span));
            }
        }
    }
    if let Kind::UnitName = size.kind
        && let Some(other) = walker
            .unit_named(walker.spelling(size), size.span)?
            .single()
            .filter(|other| !matches!(other.scale, Scale::Linear))
        && !name.starts_with("delta_")
    {
        // The definition only gives another name to a unit that is not linear.
        return Ok(NamedUnit { spelling: name.into(), symbol: name.into(), ..other.clone() });
    }
    let (factor, size) = positive_size_of(walker, size)?;
    let counts = size.unit.terms().iter().map(|term| term.unit.counts).find(|counts| *counts != Counts::Nothing);
    let abbreviates = (size.origin == Origin::Unit && size.unit.terms().len() > 1).then(|| size.unit.clone());
    let scale = if size.is_difference() { Scale::Difference } else { Scale::Linear };
    Ok(NamedUnit {
        counts: counts.unwrap_or_default(),
        abbreviates,
        scale,
        ..NamedUnit::new(name, factor, size.dimension().clone())
    })
}

fn level_unit(
    walker: &Walker,
    name: &str,
    decibels_per_decade: i64,
    reference: &Expr,
    step: Option<&Expr>,
) -> Result<NamedUnit> {
    let (factor, reference) = positive_size_of(walker, reference)?;
    let decibels_per_step = match step {
        None => Real::ONE,
        Some(step) => {
            let (size, gain) = size_of(walker, step)?;
            if !gain.dimension().is("gain") || size.is_zero() {
                return Err(Error::dimension("the step of a level must be a gain other than zero, such as `1 bel`")
                    .at(step.span));
            }
            size
        }
    };
    Ok(NamedUnit {
        scale: Scale::Level(Level { decibels_per_decade, decibels_per_step }),
        abbreviates: Some(reference.unit.clone()),
        ..NamedUnit::new(name, factor, reference.dimension().clone())
    })
}

fn with_offset(walker: &Walker, unit: NamedUnit, size: Span, offset: &Expr) -> Result<NamedUnit> {
    let (zero, origin) = size_of(walker, offset)?;
    if !matches!(unit.scale, Scale::Linear | Scale::Difference) {
        return Err(Error::dimension(
            "a unit with an offset needs a linear unit for its size, as in `1.25 K offset 273.15 K`",
        )
        .at(size));
    }
    if *origin.dimension() != unit.dimension {
        let step = Operand { quantity: Quantity::of_unit(Unit::from(unit)), span: size };
        return Err(quantity::mismatch(
            &walker.context(),
            |step, zero| format!("the size of the unit is {step}, but its offset is {zero}"),
            &step,
            &origin,
        ));
    }
    Ok(NamedUnit { scale: Scale::Offset(zero), abbreviates: None, ..unit })
}

fn function_unit(walker: &Walker, name: &str, forward: Function, inverse: Option<Function>) -> Result<NamedUnit> {
    let sample = |&(numerator, denominator): &(i64, u64)| {
        walker.names.math.at_precision(Precision::for_digits(1), || {
            let argument = Value::from(Quantity::bare(Real::ratio(numerator, denominator)));
            quantity::linear(
                &walker.context(),
                &Operand::new(walker.call_function(&forward, vec![argument])?, Span::default())?.quantity,
            )
        })
    };
    let result = SAMPLE_ARGUMENTS[1..].iter().fold(sample(&SAMPLE_ARGUMENTS[0]), |result, argument| {
        result.or_else(|error| sample(argument).map_err(|_| error))
    })?;
    let curve = walker.names.store.add_curve(UnitFunctions { forward, inverse });
    let unit = NamedUnit::new(name, result.unit.factor().clone(), result.dimension().clone());
    Ok(NamedUnit { scale: Scale::Function(curve), abbreviates: Some(result.unit), ..unit })
}

/// Refuses a function from a definitions file that uses an unknown name, before anyone calls it.
pub fn check_names(names: &Lookup, function: &Function) -> Result<()> {
    let (source, mut unknown, mut unknowns) = (function.source(), None, vec!["now", "today"]);
    let is_parameter =
        |name: &str| function.definition.parameters.iter().any(|parameter| source.at(*parameter) == name);
    function.definition.body.walk(&mut |expr| match expr.kind {
        _ if unknown.is_some() => {}
        Kind::Call { name, ref arguments } if source.at(name) == "solve" => {
            unknowns.extend(arguments.get(1).map(|argument| source.at(argument.span)))
        }
        Kind::Call { name, .. }
            if !names.is_function(source.at(name))
                && !names.is_constant(source.at(name))
                && !is_parameter(source.at(name))
                && !names.may_lead(source.at(name)) =>
        {
            unknown = Some(names.unknown_function(source.at(name)).at(name));
        }
        Kind::Name | Kind::UnitName => {
            let name = source.of(expr);
            if !is_parameter(name)
                && !unknowns.contains(&name)
                && !names.is_unit(name)
                && !names.is_constant(name)
                && names.constant_home(name).is_none()
            {
                unknown = Some(names.unknown_name(name).at(expr.span));
            }
        }
        _ => {}
    });
    unknown.map_or(Ok(()), Err)
}
