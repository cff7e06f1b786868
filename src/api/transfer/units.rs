//! Turns a unit of the core into plain data, and back.

use std::rc::Rc;

use crate::api::portable::{
    PortableCurve, PortableHistory, PortableNamedUnit, PortablePower, PortableScale, PortableSubstance, PortableUnit,
};
use crate::error::{Error, Result};
use crate::names::{Function, Lookup, View};
use crate::number::PortableReal;
use crate::unit::{Base, Curve, Dimension, Exponent, History, Level, NamedUnit, Prefixes, Scale, Term, Unit};

/// What a unit is rebuilt for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// A calculation with these names, among which a unit such as `AWG` must find its functions.
    Calculation(&'a Lookup<'a>),
    /// Printing calls no function of a unit, so it needs none.
    Printing,
}

pub fn export(unit: &Unit, names: &Lookup) -> Result<PortableUnit> {
    let export_term = |term: &Term| Ok((export_named(&term.unit, names)?, PortableReal::of(&term.exponent.to_real())?));
    Ok(PortableUnit {
        terms: unit.terms().iter().map(export_term).collect::<Result<_>>()?,
        factor: PortableReal::of(unit.factor())?,
        dimension: export_dimension(unit.dimension())?,
        label: unit.label().map(str::to_owned),
    })
}

fn export_named(unit: &NamedUnit, names: &Lookup) -> Result<PortableNamedUnit> {
    let substance = match &unit.substance {
        Some(substance) => Some(PortableSubstance {
            written: substance.written.to_string(),
            formula: substance.formula().to_owned(),
            plain: export(&substance.plain, names)?,
        }),
        None => None,
    };
    let history = match unit.history.as_deref() {
        Some(History::Product(product)) => Some(PortableHistory::Product(export(product, names)?)),
        Some(History::Since(moment)) => Some(PortableHistory::Since(moment.to_string())),
        None => None,
    };
    Ok(PortableNamedUnit {
        spelling: unit.spelling.to_string(),
        symbol: unit.symbol.to_string(),
        prefix: PortableReal::of(&unit.prefix)?,
        prefixes: unit.prefixes.0,
        factor: PortableReal::of(&unit.factor)?,
        dimension: export_dimension(&unit.dimension)?,
        scale: export_scale(&unit.scale, names)?,
        counts: unit.counts,
        abbreviates: unit.abbreviates.as_ref().map(|product| export(product, names)).transpose()?,
        substance,
        is_undeclared: unit.is_undeclared,
        history,
        is_yielding: unit.is_yielding,
    })
}

fn export_dimension(dimension: &Dimension) -> Result<Vec<PortablePower>> {
    let export_power = |(base, exponent): &(Rc<Base>, Exponent)| {
        let exponent = PortableReal::of(&exponent.to_real())?;
        Ok(PortablePower { name: base.name.to_string(), symbol: base.symbol.to_string(), exponent })
    };
    dimension.powers().iter().map(export_power).collect()
}

fn export_scale(scale: &Scale, names: &Lookup) -> Result<PortableScale> {
    Ok(match scale {
        Scale::Linear => PortableScale::Linear,
        Scale::Difference => PortableScale::Difference,
        Scale::Offset(zero) => PortableScale::Offset(PortableReal::of(zero)?),
        Scale::Level(level) => PortableScale::Level {
            decibels_per_decade: level.decibels_per_decade,
            decibels_per_step: PortableReal::of(&level.decibels_per_step)?,
        },
        Scale::Ratio(decibels) => PortableScale::Ratio(*decibels),
        Scale::Function(curve) => PortableScale::Function(export_curve(*curve, names)),
    })
}

fn export_curve(curve: Curve, names: &Lookup) -> PortableCurve {
    let functions = names.store.curve(curve);
    let body = |function: &Function| function.source().at(function.definition.body.span).to_owned();
    let bodies: Vec<String> = [&functions.forward].into_iter().chain(&functions.inverse).map(body).collect();
    let definition = (functions.forward.view == View::User).then(|| bodies.join("; "));
    PortableCurve { name: functions.forward.name.clone(), definition }
}

pub fn import(unit: &PortableUnit, purpose: Purpose) -> Result<Unit> {
    if unit.terms.is_empty() && unit.label.is_none() {
        return Ok(Unit::NONE);
    }
    let import_term = |(named, exponent): &(PortableNamedUnit, PortableReal)| {
        Ok(Term { unit: Rc::new(import_named(named, purpose)?), exponent: Exponent::from_real(&exponent.to_real())? })
    };
    let terms = unit.terms.iter().map(import_term).collect::<Result<_>>()?;
    Ok(Unit::assembled(terms, unit.factor.to_real(), import_dimension(&unit.dimension)?, unit.label.as_deref()))
}

fn import_named(unit: &PortableNamedUnit, purpose: Purpose) -> Result<NamedUnit> {
    let substance = match &unit.substance {
        Some(PortableSubstance { written, formula, plain }) => {
            import(plain, purpose)?.of_substance(written, formula)?.substance
        }
        None => None,
    };
    let history = match &unit.history {
        Some(PortableHistory::Product(product)) => Some(History::Product(import(product, purpose)?)),
        Some(PortableHistory::Since(moment)) => {
            let unknown =
                |_| Error::domain(format!("the duration counts from `{moment}`, which is not a valid date here"));
            Some(History::Since(moment.parse().map_err(unknown)?))
        }
        None => None,
    };
    Ok(NamedUnit {
        spelling: unit.spelling.as_str().into(),
        symbol: unit.symbol.as_str().into(),
        prefix: unit.prefix.to_real(),
        prefixes: Prefixes(unit.prefixes),
        factor: unit.factor.to_real(),
        dimension: import_dimension(&unit.dimension)?,
        scale: import_scale(&unit.scale, purpose)?,
        counts: unit.counts,
        abbreviates: unit.abbreviates.as_ref().map(|product| import(product, purpose)).transpose()?,
        substance,
        is_undeclared: unit.is_undeclared,
        history: history.map(Rc::new),
        is_yielding: unit.is_yielding,
    })
}

fn import_dimension(powers: &[PortablePower]) -> Result<Dimension> {
    powers.iter().try_fold(Dimension::NONE, |product, power| {
        let base = Dimension::of_base(Rc::new(Base::new(&power.name, &power.symbol)));
        product.times(&base, Exponent::from_real(&power.exponent.to_real())?)
    })
}

fn import_scale(scale: &PortableScale, purpose: Purpose) -> Result<Scale> {
    Ok(match (scale, purpose) {
        (PortableScale::Level { decibels_per_decade: ..=0, .. } | PortableScale::Ratio(..=0), _) => {
            return Err(Error::domain("a logarithmic scale is not valid"));
        }
        (PortableScale::Linear, _) => Scale::Linear,
        (PortableScale::Difference, _) => Scale::Difference,
        (PortableScale::Offset(zero), _) => Scale::Offset(zero.to_real()),
        (PortableScale::Level { decibels_per_decade, decibels_per_step }, _) => Scale::Level(Level {
            decibels_per_decade: *decibels_per_decade,
            decibels_per_step: decibels_per_step.to_real(),
        }),
        (PortableScale::Ratio(decibels), _) => Scale::Ratio(*decibels),
        (PortableScale::Function(curve), Purpose::Calculation(names)) => Scale::Function(find_curve(curve, names)?),
        (PortableScale::Function(_), Purpose::Printing) => Scale::Function(Curve(usize::MAX)),
    })
}

fn find_curve(wanted: &PortableCurve, names: &Lookup) -> Result<Curve> {
    let names = if wanted.definition.is_some() { *names } else { names.built_in() };
    if let Some(unit) = names.find_unit(&wanted.name)?
        && let Scale::Function(curve) = *unit.scale()
        && export_curve(curve, &names) == *wanted
    {
        return Ok(curve);
    }
    let error = Error::name(format!("`{}` is defined by a function that this calculator does not have", wanted.name));
    Err(error.with_help("convert the value to a linear unit in the calculator that has the definition"))
}
