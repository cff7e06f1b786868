//! Values that name their substance: when the name may come and go, and how it bridges mass, amount and equivalents.
//!
//! A conversion is first tried with the marks of its substances in the dimensions, so that none can turn into another. If
//! only one side has a name, it is then tried without the marks.

mod notes;
mod ratios;

use super::bridge::{bridge_with_spares, molar_volume_hint};
use super::{Context, Operand, Quantity, linear};
use crate::catalog::{self, Chemical};
use crate::error::{Error, Note, Result};
use crate::number::Real;
use crate::unit::{Exponent, Measure, NamedUnit, Substance, Unit};
use notes::{spoken, typed};
use ratios::{Marks, Ratio};

pub use notes::{formula_text, note_isomers, noted_molar_mass};

/// Returns each substance of `units` whose powers do not cancel, with its power.
pub(super) fn net_substances<'u>(units: &[(&'u Unit, Exponent)]) -> Result<Vec<(&'u Substance, Exponent)>> {
    let mut net: Vec<(&Substance, Exponent)> = Vec::new();
    for (unit, power) in units {
        for (substance, exponent) in unit.substances() {
            match net.iter_mut().find(|(known, _)| known.formula() == substance.formula()) {
                Some((_, total)) => *total = total.plus(exponent.times(*power)?)?,
                None => net.push((substance, exponent.times(*power)?)),
            }
        }
    }
    net.retain(|(_, total)| !total.is_zero());
    Ok(net)
}

fn unnamed(unit: &Unit) -> Unit {
    NamedUnit::new("", unit.factor().clone(), unit.dimension().without_substances()).into()
}

fn without_marks(context: &Context, operand: &Operand) -> Result<Operand> {
    let linear = linear(context, operand)?;
    Ok(operand.holding(Quantity::measured(linear.numbers.clone(), unnamed(&linear.unit))))
}

/// Returns what the first term of `unit` measures. For a gas, parts by volume count as parts by amount.
pub(super) fn basis(unit: &Unit) -> Option<Measure> {
    let first = &unit.terms().iter().find(|term| !term.exponent.is_negative())?.unit;
    if let Some(substance) = &first.substance {
        return basis(&substance.plain);
    }
    match &*first.symbol {
        "ppmv" | "ppbv" | "pptv" => Some(Measure::Amount),
        "ppmw" | "ppbw" | "%w/w" => Some(Measure::Mass),
        "%v/v" => Some(Measure::Other),
        _ => first.dimension.measures_matter().then(|| Measure::of(&first.dimension)),
    }
}

/// Refuses to convert a share by mass to a share by amount or by volume, since the factor depends on the whole mixture.
fn refuse_other_basis(from: &Unit, to: &Unit, via: &[Operand]) -> Result<()> {
    let is_share = |unit: &Unit| unit.dimension().without_substances().is_none();
    let Some((given, wanted)) = basis(from).zip(basis(to)).filter(|_| is_share(from)) else { return Ok(()) };
    let by_molar_volume = via.iter().any(|given| !given.dimension().exponent_of("amount").is_zero());
    let is_per_mass = to.terms().iter().any(|term| term.exponent.is_negative() && term.unit.dimension.is("mass"));
    let is_other = match (given, wanted) {
        _ if is_share(to) => given != wanted && [given, wanted].contains(&Measure::Mass),
        (Measure::Amount, _) => !by_molar_volume && (is_per_mass || !via.is_empty()),
        _ => false,
    };
    if !is_other {
        return Ok(());
    }
    let is_share_of_gas = given == Measure::Amount && from.substances().all(|(_, power)| power == Exponent::ONE);
    let message = format!("`{from}` and `{to}` measure the mixture in different ways: by mass, by amount or by volume");
    Err(Error::ambiguous(message)
        .with_help("multiply by the ratio of the two molar masses or densities")
        .with_any_help(is_share_of_gas.then(molar_volume_hint)))
}

/// Refuses to take a percentage of a liquid or a gas as a share by mass, since it is meant by volume just as often.
fn refuse_bare_percent(context: &Context, from: &Unit, to: &Unit, substance: &Substance) -> Result<()> {
    let is_per_mass = to.terms().iter().any(|term| term.exponent.is_negative() && term.unit.dimension.is("mass"));
    let asks_for_mass =
        is_per_mass || basis(to) == Some(Measure::Mass) && to.dimension().without_substances().is_none();
    if !asks_for_mass || !from.without_substances(context.math)?.is_percent() {
        return Ok(());
    }
    let is_fluid = |chemical: Chemical| chemical.is_liquid() || chemical.is_gas();
    if !Chemical::matching(&substance.written).into_iter().any(is_fluid) {
        return Ok(());
    }
    Err(Error::ambiguous(format!("`{from}` could be by mass or by volume")).with_help("write `%w/w` or `%v/v`"))
}

fn counts_equivalents(unit: &Unit) -> bool {
    !unit.dimension().exponent_of("chemical_equivalents").is_zero()
}

/// Returns the ratios, such as molar masses, that the substances in `named` offer for a conversion of `from` to `to`.
fn ratios_of<'s>(context: &Context, named: &[&'s Substance], from: &Unit, to: &Unit) -> Result<Vec<Ratio<'s>>> {
    let mut ratios: Vec<Ratio> = named.iter().map(|substance| Ratio::MolarMass(substance)).collect();
    if counts_equivalents(from) || counts_equivalents(to) {
        // If the two sides write different charges, the charge beside the equivalents counts.
        let mut by_priority = named.to_vec();
        by_priority.sort_by_key(|substance| !counts_equivalents(&substance.plain));
        for substance in by_priority {
            ratios.extend(Ratio::valence(context, substance)?);
        }
    }
    if let [one, other] = named
        && one.formula() != other.formula()
    {
        ratios.extend(Ratio::part_of(context, one, other)?);
        ratios.extend(Ratio::part_of(context, other, one)?);
    }
    Ok(ratios)
}

/// Converts `value` to `target` through all of `via` and as many of `ratios` as are needed. Also returns the power of
/// each ratio.
fn cross(
    context: &Context,
    value: &Operand,
    target: &Unit,
    via: &[Operand],
    ratios: &[Ratio],
    marks: Marks,
) -> Result<Option<(Quantity, Vec<Exponent>)>> {
    let spares = ratios.iter().map(|ratio| ratio.spare(context, marks)).collect::<Result<Vec<_>>>()?;
    bridge_with_spares(context, value, target, via, &spares)
}

fn note_used(context: &Context, ratios: &[Ratio], powers: &[Exponent]) -> Result<()> {
    let mut used = ratios.iter().zip(powers).filter(|(_, power)| !power.is_zero());
    used.try_for_each(|(ratio, _)| ratio.note(context))
}

/// Returns advice on how to give the moles of `to` in a mole of `from`.
fn mole_ratio_hint(context: &Context, from: &Substance, to: &Substance) -> String {
    let [from, to] = [from, to].map(|substance| {
        let name = typed(substance);
        let is_also_unit = context.units.spelled(name).is_ok_and(|unit| unit.is_some());
        if is_also_unit || catalog::needs_quotes(name) { format!("\"{name}\"") } else { name.to_owned() }
    });
    format!("say how many moles of one there are to a mole of the other: `via <n> mol {to} / 1 mol {from}`")
}

/// Converts `value` to `target` where their dimensions differ and one of them names a substance. Returns `None` if the
/// substance does not bridge the difference.
pub(super) fn express_named(
    context: &Context,
    value: &Operand,
    target: &Unit,
    via: &[Operand],
) -> Result<Option<Quantity>> {
    if !value.unit.has_substance() && !target.has_substance() || !target.is_proportional() {
        return Ok(None);
    }
    let present = net_substances(&[(&value.unit, Exponent::ONE)])?;
    let wanted = net_substances(&[(target, Exponent::ONE)])?;
    let named: Vec<&Substance> = present.iter().chain(&wanted).map(|(substance, _)| *substance).collect();
    let mut ratios = ratios_of(context, &named, &value.unit, target)?;
    if let Some((converted, powers)) = cross(context, value, target, via, &ratios, Marks::Kept)? {
        note_isomers(context, &value.unit, target);
        note_used(context, &ratios, &powers)?;
        return Ok(Some(converted));
    }
    match (&present[..], &wanted[..]) {
        ([(from, a)], [(to, b)]) if a == b && from.formula() != to.formula() => {
            ratios.push(Ratio::Moles { part: to, whole: from, count: Real::ONE });
            let would_ratio_do = cross(context, value, target, via, &ratios, Marks::Kept)?.is_some();
            let message = format!("{} and {} are different substances", spoken(from), spoken(to));
            let help = would_ratio_do.then(|| mole_ratio_hint(context, from, to));
            Err(Error::dimension(message).at(value.span).with_any_help(help))
        }
        ([(from, a)], [(to, b)]) if a == b && (!via.is_empty() || from.measure() == to.measure()) => {
            without_names(context, value, target, via, (from, *a), None)
        }
        ([(from, power)], []) => {
            let lost = format!("the result still refers to {}, although its unit does not say so", spoken(from));
            without_names(context, value, target, via, (from, *power), Some(lost))
        }
        ([(a, above), (b, below)], [])
            if via.is_empty()
                && *above == below.negated()
                && [a, b].iter().all(|substance| substance.measure() == Measure::Amount) =>
        {
            let converted = bridge_with_spares(context, &without_marks(context, value)?, &unnamed(target), &[], &[])?;
            let Some((converted, _)) = converted else { return Ok(None) };
            context.pick(
                format!("one mole of {} is taken to correspond to one mole of {}", spoken(a), spoken(b)),
                value.span,
            )?;
            Ok(Some(Quantity::measured(converted.numbers, target.clone())))
        }
        ([], [(to, power)]) => {
            let gained = format!("the value is taken to refer to {} already", spoken(to));
            without_names(context, value, target, via, (to, power.negated()), Some(gained))
        }
        _ => Ok(None),
    }
}

/// Converts as if neither side had a name. `power` is that of the substance in `value` over `target`.
fn without_names(
    context: &Context,
    value: &Operand,
    target: &Unit,
    via: &[Operand],
    (substance, power): (&Substance, Exponent),
    remark: Option<String>,
) -> Result<Option<Quantity>> {
    refuse_other_basis(&value.unit, target, via)?;
    refuse_bare_percent(context, &value.unit, target, substance)?;
    let is_own = |(other, _): (&Substance, Exponent)| other.formula() == substance.formula();
    if !via.iter().all(|given| given.unit.substances().all(is_own)) {
        return Ok(None);
    }
    let plain_via = via.iter().map(|given| without_marks(context, given)).collect::<Result<Vec<_>>>()?;
    let plain_value = without_marks(context, value)?;
    let ratios = ratios_of(context, &[substance], &value.unit, target)?;
    let Some((converted, powers)) =
        cross(context, &plain_value, &unnamed(target), &plain_via, &ratios, Marks::Dropped)?
    else {
        return Ok(None);
    };
    let mass_power = powers[0];
    let valence_power = powers.get(1).copied().unwrap_or(Exponent::ZERO);
    let uses_ratio = !mass_power.is_zero() || !valence_power.is_zero();
    // The molar mass of the water in `mol/kg water` says nothing of the moles.
    let is_only_reference = power.is_negative() && basis(&value.unit) != basis(target) && value.unit.has_substance();
    let mass_fits = match substance.measure() {
        _ if mass_power.is_zero() => true,
        Measure::Mass => mass_power == power.negated(),
        Measure::Amount => mass_power == power,
        Measure::Other => !via.is_empty() || substance.plain.dimension().is_none() || !valence_power.is_zero(),
    };
    let wanted_valence_power = if counts_equivalents(&substance.plain) { power.negated() } else { power };
    let valence_fits = valence_power.is_zero() || valence_power == wanted_valence_power;
    if uses_ratio && is_only_reference || !mass_fits || !valence_fits {
        return Ok(None);
    }
    note_used(context, &ratios, &powers)?;
    if let Some(text) = remark.filter(|_| !uses_ratio) {
        context.notes.add(Note { topic: format!("name of {}", substance.formula()), text });
    }
    Ok(Some(Quantity::measured(converted.numbers, target.clone())))
}

/// Puts the substance of `named` on `plain`, the unit that a system of units picked for it. Returns `named` itself if
/// `plain` has no place for the name.
pub(super) fn named_like(context: &Context, named: &Unit, plain: &Unit) -> Result<Unit> {
    let renamed = match net_substances(&[(named, Exponent::ONE)])?[..] {
        [(substance, _)] => plain.naming(substance, context.math)?,
        _ => None,
    };
    Ok(renamed.filter(|unit| unit.dimension() == named.dimension()).unwrap_or_else(|| named.clone()))
}
