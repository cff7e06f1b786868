//! Evaluates `unit`, `const` and function definitions.

use std::rc::Rc;

use super::{Evaluator, Function, UnitFunctions, View};
use crate::catalog::{Entry, Namespace, Prefix, spelling};
use crate::error::{Error, Result, Span};
use crate::names::Meaning;
use crate::number::{Precision, Real};
use crate::quantity::{Operand, Origin, Quantity, Value};
use crate::syntax::{Expr, FunctionDefinition, Kind, Statement, UnitBody, UnitDefinition};
use crate::unit::{Base, Counts, Dimension, Level, NamedUnit, Prefixes, Scale, Unit};

/// Arguments at which a function unit is tried, to learn its dimension.
const SAMPLE_ARGUMENTS: [(i64, u64); 5] = [(1, 1), (10, 1), (1, 2), (1000, 1), (-1, 1)];

impl Evaluator<'_> {
    /// The meaning of a definition that stands at `span`.
    pub fn define(&self, statement: Statement, span: Span) -> Result<Meaning> {
        let evaluator = Self { implies_errors: false, ..*self };
        self.at_definition_precision(|| match statement {
            Statement::Unit(definition) => Ok(Meaning::Unit(Rc::new(evaluator.define_unit(*definition, span)?))),
            Statement::Constant(value) => Ok(Meaning::Constant(evaluator.evaluate(&value)?.settled())),
            Statement::Function { name, definition } => {
                Ok(Meaning::Function(Rc::new(self.function_from(name, definition, span))))
            }
            Statement::Expression(_) | Statement::Assignment { .. } => Err(Error::syntax("expected a definition")),
        })
        .map_err(|error| error.at(span))
    }

    fn function_from(&self, name: Span, definition: FunctionDefinition, statement: Span) -> Function {
        Function::new(self.text(name), definition, self.text(statement), statement.start(), self.view)
    }

    fn define_unit(&self, definition: UnitDefinition, statement: Span) -> Result<NamedUnit> {
        let name = &*spelling::normalized(self.text(definition.names[0]));
        let mut unit = match definition.body {
            UnitBody::NewDimension => self.base_unit_named(name, definition.dimension.as_ref())?,
            UnitBody::Size { size, offset } => {
                let unit =
                    self.checked(self.sized_definition(name, &size)?, definition.dimension.as_ref(), size.span)?;
                offset.map_or(Ok(unit.clone()), |offset| self.with_offset(unit, size.span, &offset))?
            }
            UnitBody::Function { forward, inverse } => {
                let span = forward.body.span;
                let function = |function| self.function_from(definition.names[0], function, statement);
                let unit = self
                    .function_unit(name, function(forward), inverse.map(function))
                    .map_err(|error| error.at(span))?;
                self.checked(unit, definition.dimension.as_ref(), span)?
            }
        };
        for &span in &definition.prefixes {
            if !matches!(unit.scale, Scale::Linear) {
                return Err(Error::dimension("only a linear unit can take prefixes").at(span));
            }
            let unknown = || {
                Error::name(format!("unknown prefix `{}`", self.quote(span)))
                    .at(span)
                    .with_help("`unitcalc list prefixes` shows them; `si` and `binary` stand for whole sets")
            };
            unit.prefixes = Prefixes(
                unit.prefixes.0 | Prefix::set_named(&spelling::normalized(self.text(span))).ok_or_else(unknown)?.0,
            );
        }
        if name.starts_with("delta_") && matches!(unit.scale, Scale::Linear) {
            unit.scale = Scale::Difference;
        }
        unit.counts = match (self.view, name) {
            (View::BuiltIn, "Hz") => Counts::Cycles,
            (View::BuiltIn, "rev") => Counts::Turns,
            (View::BuiltIn, "Da") => Counts::PerMolecule,
            _ => unit.counts,
        };
        Ok(unit)
    }

    fn base_unit_named(&self, name: &str, dimension: Option<&Expr>) -> Result<NamedUnit> {
        if let Some(dimension) = dimension.filter(|expr| !matches!(expr.kind, Kind::UnitName)) {
            return Err(Error::syntax("the unit needs a size").at(dimension.span).with_help("add `= …`"));
        }
        let base = dimension.map_or(name, |expr| self.text(expr.span));
        if self.view == View::User && Entry::named(Namespace::Dimension, base).is_some() {
            return Err(Error::name(format!("`{base}` is a dimension already, so the unit needs a size"))
                .with_help("add `= …`"));
        }
        Ok(NamedUnit::new(name, Real::ONE, Dimension::of_base(Rc::new(Base::new(base, name)))))
    }

    fn checked(&self, unit: NamedUnit, wanted: Option<&Expr>, size: Span) -> Result<NamedUnit> {
        let Some(wanted) = wanted else { return Ok(unit) };
        let dimension =
            Self { reads_dimensions: true, allows_words: false, ..*self }.sized_unit(wanted)?.1.dimension().clone();
        if dimension == unit.dimension {
            return Ok(unit);
        }
        let (declared, found) = (self.in_words(&dimension), self.in_words(&unit.dimension));
        Err(Error::dimension(format!("`{}` is declared to be {declared}, but its size is {found}", unit.spelling))
            .at(size)
            .with_label(wanted.span, declared)
            .with_label(size, found))
    }

    /// One certain number in a proportional unit, in base units.
    fn size_of(&self, expr: &Expr) -> Result<(Real, Operand)> {
        let operand = self.operand(expr)?;
        let linear = operand.holding(self.linear(&operand)?);
        // The catalog's measured units are as certain as its constants are in arithmetic.
        let value = linear.certain_scalar().or((self.view == View::BuiltIn).then(|| &linear.numbers.at(0).value));
        let value =
            value.ok_or_else(|| Error::domain("a unit is defined by one number without uncertainty").at(expr.span))?;
        Ok((self.math.mul(value, linear.unit.factor())?, linear))
    }

    fn positive_size_of(&self, expr: &Expr) -> Result<(Real, Operand)> {
        let size = Some(self.size_of(expr)?).filter(|(size, _)| size.is_positive());
        size.ok_or_else(|| Error::domain("the size of a unit must be above zero").at(expr.span))
    }

    fn sized_definition(&self, name: &str, size: &Expr) -> Result<NamedUnit> {
        if let Kind::Call { name: form, arguments } = &size.kind
            && let Some((amount, form)) = self.text(*form).split_once('_')
            && let Some(decibels_per_decade) =
                [("power", 10), ("amplitude", 20)].iter().find(|kind| kind.0 == amount).map(|kind| kind.1)
        {
            match (form, &**arguments) {
                ("level", [reference]) => return self.level_unit(name, decibels_per_decade, reference, None),
                ("level", [reference, step]) => {
                    return self.level_unit(name, decibels_per_decade, reference, Some(step));
                }
                ("ratio", []) => {
                    return Ok(NamedUnit {
                        scale: Scale::Ratio(decibels_per_decade),
                        ..NamedUnit::new(name, Real::ONE, Dimension::NONE)
                    });
                }
                ("level" | "ratio", _) => {
                    return Err(Error::syntax("a level takes its reference and perhaps a step; a ratio takes nothing")
                        .at(size.span));
                }
                _ => {}
            }
        }
        if let Kind::UnitName = size.kind
            && let Some(other) =
                self.unit_named(size.span)?.single().filter(|other| !matches!(other.scale, Scale::Linear))
            && !name.starts_with("delta_")
        {
            // Another name for a unit that is not linear.
            return Ok(NamedUnit { spelling: name.into(), symbol: name.into(), ..other.clone() });
        }
        let (factor, size) = self.positive_size_of(size)?;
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
        &self,
        name: &str,
        decibels_per_decade: i64,
        reference: &Expr,
        step: Option<&Expr>,
    ) -> Result<NamedUnit> {
        let (factor, reference) = self.positive_size_of(reference)?;
        let decibels_per_step = match step {
            None => Real::ONE,
            Some(step) => {
                let (size, gain) = self.size_of(step)?;
                if !gain.dimension().is("gain") || size.is_zero() {
                    return Err(Error::dimension(
                        "the step of a level must be a gain other than zero, such as `1 bel`",
                    )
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

    fn with_offset(&self, unit: NamedUnit, size: Span, offset: &Expr) -> Result<NamedUnit> {
        let (zero, origin) = self.size_of(offset)?;
        if !matches!(unit.scale, Scale::Linear | Scale::Difference) {
            return Err(Error::dimension("the step of an offset unit must be linear").at(size));
        }
        if *origin.dimension() != unit.dimension {
            let step = Operand { quantity: Quantity::of_unit(Unit::from(unit)), span: size };
            return Err(self.mismatch(
                |step, zero| format!("the step is {step}, but the offset is {zero}"),
                &step,
                &origin,
            ));
        }
        Ok(NamedUnit { scale: Scale::Offset(zero), abbreviates: None, ..unit })
    }

    fn function_unit(&self, name: &str, forward: Function, inverse: Option<Function>) -> Result<NamedUnit> {
        let sample = |&(numerator, denominator): &(i64, u64)| {
            self.math.at_precision(Precision::for_digits(1), || {
                let argument = Value::from(Quantity::bare(Real::ratio(numerator, denominator)));
                self.linear(&Operand::new(self.call_function(&forward, vec![argument])?, Span::default())?.quantity)
            })
        };
        let result = SAMPLE_ARGUMENTS[1..].iter().fold(sample(&SAMPLE_ARGUMENTS[0]), |result, argument| {
            result.or_else(|error| sample(argument).map_err(|_| error))
        })?;
        let mut functions = self.session.unit_functions.borrow_mut();
        functions.push(Rc::new(UnitFunctions { forward, inverse }));
        let unit = NamedUnit::new(name, result.unit.factor().clone(), result.dimension().clone());
        Ok(NamedUnit { scale: Scale::Function(functions.len() - 1), abbreviates: Some(result.unit), ..unit })
    }
}
