//! Values that name their substance: when the name may come and go, and how it bridges mass and amount.

use super::bridge::{Spare, bridge_with_spares};
use super::{Context, Operand, Quantity, linear};
use crate::catalog::{self, Chemical};
use crate::error::{Error, Note, Result};
use crate::number::{Math, Real};
use crate::unit::{Exponent, Measure, NamedUnit, Substance, Unit, counted_formula};

/// Each substance of `units` whose powers do not cancel, with its power.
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

/// `nitrogen (N)`, `glucose (C6H12O6)`, or a compound's formula.
fn spoken(substance: &Substance) -> String {
    let formula = substance.formula();
    let name = Chemical::named(&substance.written).map(Chemical::name).or_else(|| catalog::element_name(formula));
    name.map_or_else(|| typed(substance).to_owned(), |name| format!("{name} ({formula})"))
}

/// Its name, or the formula that is counted, as it was written.
fn typed(substance: &Substance) -> &str {
    let written = &substance.written;
    if Chemical::named(written).is_some() { written } else { counted_formula(written) }
}

/// Says what `name` is taken for, if it could be meant otherwise. `SDS` and `BUN` spell formulas too.
fn note_meaning(context: &Context, name: &str) {
    let Some(chemical) = Chemical::named(name) else {
        if name.starts_with(|c: char| c.is_ascii_digit()) {
            context.note(format!("the first number of `{name}` multiplies the formula, and names no isotope"));
        } else if catalog::looks_like_abbreviation(name) {
            context.note(format!("`{name}` is read as the symbols of elements, and not as an abbreviation"));
        }
        return;
    };
    let is_formula_too = || catalog::molar_mass(name, &Math::default()).is_ok();
    let is_settled = chemical.note.starts_with("anhydrous") && name.to_lowercase().contains("anhydrous");
    if !chemical.note.is_empty() && !is_settled || is_formula_too() {
        let what = if chemical.note.is_empty() { chemical.name() } else { chemical.note };
        context.note(format!("`{name}` is taken as {}: {what}", chemical.formula));
    }
}

/// Says so if a value goes from one name to another that has the same formula, as from glucose to fructose.
pub(super) fn note_isomers(context: &Context, from: &Unit, to: &Unit) {
    for (own, _) in from.substances() {
        for (other, _) in to.substances().filter(|(other, _)| other.formula() == own.formula()) {
            if let [Some(a), Some(b)] = [own, other].map(|substance| Chemical::named(&substance.written))
                && a != b
            {
                context.note(format!(
                    "{} and {} are both {}, and count as one substance",
                    a.name(),
                    b.name(),
                    a.formula
                ));
            }
        }
    }
}

/// The molar mass of `formula`. If it `is_marked`, it leads from one named measure to the other.
fn molar_mass(context: &Context, formula: &str, is_marked: bool) -> Result<Spare> {
    let [gram, mole] = [context.built_in_unit("g")?, context.built_in_unit("mol")?];
    let mut dimension = gram.dimension().times(mole.dimension(), Exponent::MINUS_ONE)?;
    if is_marked {
        dimension = dimension.times(&Measure::Mass.mark(formula), Exponent::ONE)?;
        dimension = dimension.times(&Measure::Amount.mark(formula), Exponent::MINUS_ONE)?;
    }
    Ok(Spare { size: context.math.mul(&catalog::molar_mass(formula, context.math)?.value, gram.factor())?, dimension })
}

/// The molar mass of `formula` in g/mol, with notes on what it rests on. `written` is what the user called it.
pub fn noted_molar_mass(context: &Context, written: &str, formula: &str) -> Result<Real> {
    let mass = catalog::molar_mass(formula, context.math)?;
    note_meaning(context, written);
    for (element, number) in mass.unstable {
        context.note(format!(
            "{element} has no standard atomic weight; the mass number {number} of a long-lived isotope stands in"
        ));
    }
    Ok(mass.value)
}

fn note_molar_mass(context: &Context, substance: &Substance) -> Result<()> {
    let mass = noted_molar_mass(context, &substance.written, substance.formula())?;
    let mass = context.math.significant(&mass, 6)?.brief();
    context.note(format!("mass and amount are bridged by the molar mass of {}, {mass} g/mol", spoken(substance)));

    Ok(())
}

fn unnamed(unit: &Unit) -> Unit {
    NamedUnit::new("", unit.factor().clone(), unit.dimension().without_substances()).into()
}

fn without_marks(context: &Context, operand: &Operand) -> Result<Operand> {
    let linear = linear(context, operand)?;
    Ok(operand.holding(Quantity::measured(linear.numbers.clone(), unnamed(&linear.unit))))
}

/// What the first unit of `unit` measures. For a gas, parts by volume are parts by amount.
fn basis(unit: &Unit) -> Option<Measure> {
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

/// A share by mass is none by amount or by volume. What leads from one to the other depends on the whole mixture.
fn refuse_other_basis(from: &Unit, to: &Unit, via: &[Operand]) -> Result<()> {
    let is_share = |unit: &Unit| unit.dimension().without_substances().is_none();
    let Some((own, wanted)) = basis(from).zip(basis(to)).filter(|_| is_share(from)) else { return Ok(()) };
    let by_molar_volume = via.iter().any(|given| !given.dimension().exponent_of("amount").is_zero());
    let is_per_mass = to.terms().iter().any(|term| term.exponent.is_negative() && term.unit.dimension.is("mass"));
    let is_other = match (own, wanted) {
        _ if is_share(to) => own != wanted && [own, wanted].contains(&Measure::Mass),
        (Measure::Amount, _) => !by_molar_volume && (is_per_mass || !via.is_empty()),
        _ => false,
    };
    if !is_other {
        return Ok(());
    }
    Err(Error::ambiguous(format!("`{from}` and `{to}` do not count the mixture alike: by mass, by amount or by volume"))
    .with_help("multiply by the ratio of the two molar masses or densities; for a gas, `-> mg/m3 via 24.45 L/mol` holds at 25 °C"))
}

/// `value` in `target`, where their dimensions differ and one names a substance. `None` if that does not help.
pub(super) fn express_named(
    context: &Context,
    value: &Operand,
    target: &Unit,
    via: &[Operand],
) -> Result<Option<Quantity>> {
    if !value.unit.has_substance() && !target.has_substance() || !target.is_proportional() {
        return Ok(None);
    }
    let (own, wanted) = (net_substances(&[(&value.unit, Exponent::ONE)])?, net_substances(&[(target, Exponent::ONE)])?);
    let named = || own.iter().chain(&wanted).map(|(substance, _)| *substance);
    let masses = named().map(|substance| molar_mass(context, substance.formula(), true)).collect::<Result<Vec<_>>>()?;
    if let Some((converted, powers)) = bridge_with_spares(context, value, target, via, &masses)? {
        note_isomers(context, &value.unit, target);
        let mut used = named().zip(powers).filter(|(_, power)| !power.is_zero());
        return used.try_for_each(|(substance, _)| note_molar_mass(context, substance)).map(|()| Some(converted));
    }
    match (&own[..], &wanted[..]) {
        ([(from, a)], [(to, b)]) if a == b && from.formula() != to.formula() => {
            let message = format!("{} and {} are different substances", spoken(from), spoken(to));
            let (from, to) = (typed(from), typed(to));
            let help = format!(
                "say how many moles of one there are to a mole of the other: `via <n> mol {to} / 1 mol {from}`"
            );
            Err(Error::dimension(message).at(value.span).with_help(help))
        }
        ([(from, a)], [(to, b)]) if a == b && (!via.is_empty() || from.measure() == to.measure()) => {
            without_names(context, value, target, via, (from, *a), None)
        }
        ([(from, power)], []) => {
            let lost = format!("the result is still of {}, which its unit does not say", spoken(from));
            without_names(context, value, target, via, (from, *power), Some(lost))
        }
        ([(a, above), (b, below)], [])
            if via.is_empty()
                && *above == below.negated()
                && [a, b].iter().all(|own| own.measure() == Measure::Amount) =>
        {
            let converted = bridge_with_spares(context, &without_marks(context, value)?, &unnamed(target), &[], &[])?;
            let Some((converted, _)) = converted else { return Ok(None) };
            context
                .pick(format!("one mole of {} is taken to go with one mole of {}", spoken(a), spoken(b)), value.span)?;
            Ok(Some(Quantity::measured(converted.numbers, target.clone())))
        }
        ([], [(to, power)]) => {
            let gained = format!("the value is taken to be of {} already", spoken(to));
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
    let plain = |operand: &Operand| without_marks(context, operand);
    let is_own = |(other, _): (&Substance, Exponent)| other.formula() == substance.formula();
    if !via.iter().all(|given| given.unit.substances().all(is_own)) {
        return Ok(None);
    }
    let (via, formula) = (via.iter().map(plain).collect::<Result<Vec<_>>>()?, substance.formula());
    let mass = [molar_mass(context, formula, false)?];
    let Some((converted, taken)) = bridge_with_spares(context, &plain(value)?, &unnamed(target), &via, &mass)? else {
        return Ok(None);
    };
    let fits = match substance.measure() {
        _ if taken[0].is_zero() => true,
        // The molar mass of the water in `mol/kg water` says nothing of the moles.
        _ if power.is_negative() && basis(&value.unit) != basis(target) && value.unit.has_substance() => false,
        Measure::Mass => taken[0] == power.negated(),
        Measure::Amount => taken[0] == power,
        Measure::Other => !via.is_empty() || substance.plain.dimension().is_none(),
    };
    if !fits {
        return Ok(None);
    }
    if !taken[0].is_zero() {
        note_molar_mass(context, substance)?;
    } else if let Some(text) = remark {
        context.notes.add(Note { topic: format!("name of {formula}"), text });
    }
    Ok(Some(Quantity::measured(converted.numbers, target.clone())))
}

/// `plain`, which a system of units picked for `named`, with the name again. `named` itself if that has no place.
pub(super) fn named_like(context: &Context, named: &Unit, plain: &Unit) -> Result<Unit> {
    let renamed = match net_substances(&[(named, Exponent::ONE)])?[..] {
        [(substance, _)] => plain.naming(substance, context.math)?,
        _ => None,
    };
    Ok(renamed.filter(|unit| unit.dimension() == named.dimension()).unwrap_or_else(|| named.clone()))
}
