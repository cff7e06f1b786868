//! Proposes a `via` for a conversion that has failed.
//!
//! Nearly any two dimensions are joined by some product of constants, and that says nothing about whether it is meant. So
//! a bridge is proposed only for the pairs in [`CROSSINGS`], which are those that people do convert between.

use crate::catalog::{self, Chemical};
use crate::quantity::substance::{basis, net_substances};
use crate::quantity::{Context, Operand};
use crate::unit::{Counts, Dimension, Exponent, Measure, Substance, Unit};

/// A quantity that a hint may propose after `via`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bridge {
    /// The molar mass is left out if the substance is named, since the name already gives it.
    MolarMass,
    /// This is the density of the pure substance, from the catalog if it is there.
    PureDensity,
    /// This is the molar volume of a gas.
    MolarVolume,
    Written(&'static str),
}

use Bridge::{MolarMass, MolarVolume, PureDensity, Written};

const DENSITY: Bridge = Written("<density> g/mL");
const MIXTURE_DENSITY: Bridge = Written("<density of the mixture> g/mL");
const VALENCE: Bridge = Written("<valence> Eq/mol");
const PARTICLES: Bridge = Written("<particles> Osm/mol");
const AVOGADRO: Bridge = Written("N_A");
const PLANCK: Bridge = Written("[h]");
const LIGHT_SPEED: Bridge = Written("[c]");
const RESISTANCE: Bridge = Written("<resistance> ohm");
const VOLTAGE: Bridge = Written("<voltage> V");

/// What must hold, beside the dimensions, for a bridge to be proposed.
#[derive(Clone, Copy)]
enum Only {
    Always,
    /// A unit has the size of atoms or of light, as `eV`, `Da` and `nm` do.
    Atomic,
    /// The unit without a dimension is a plain count.
    Count,
    /// The unit without a dimension is a share by mass, or is taken for one.
    MassShare,
    /// The unit without a dimension is a share of a liquid by volume.
    VolumeShare,
    /// The unit without a dimension is a share of a gas.
    GasShare,
    /// The substance is a gas, or is not named.
    Gas,
    /// The substance is a liquid or a solid with a known density, or is not named.
    Condensed,
    /// The substance has no known density, or is not named.
    Dissolved,
}

/// Two kinds of quantity that people convert between, in either direction.
struct Crossing {
    /// These are an example unit of each kind. Everything after a slash divides.
    units: [&'static str; 2],
    /// Both kinds may also be divided by one of these units.
    per: &'static [&'static str],
    only: Only,
    via: &'static [Bridge],
}

const fn crossing(
    units: [&'static str; 2],
    per: &'static [&'static str],
    only: Only,
    via: &'static [Bridge],
) -> Crossing {
    Crossing { units, per, only, via }
}

/// Dividing by these units gives concentrations, contents, rates, loads and fluxes.
const PER_ANYTHING: &[&str] = &["L", "g", "s", "m2", "L/s", "g/s", "m2/s"];

#[rustfmt::skip]
static CROSSINGS: &[Crossing] = &[
    crossing(["g", "mol"], PER_ANYTHING, Only::MassShare, &[MolarMass]),
    crossing(["J/g", "J/mol"], &["K"], Only::Always, &[MolarMass]),
    crossing(["L/g", "L/mol"], &["m"], Only::Always, &[MolarMass]),
    crossing(["mol", "Eq"], PER_ANYTHING, Only::Always, &[VALENCE]),
    crossing(["g", "Eq"], PER_ANYTHING, Only::MassShare, &[MolarMass, VALENCE]),
    crossing(["mol", "Osm"], &["L", "g"], Only::Always, &[PARTICLES]),
    crossing(["g", "Osm"], &["L"], Only::Always, &[MolarMass, PARTICLES]),
    crossing(["g", "IU"], &["L", "g", "s", "g/s"], Only::MassShare, &[Written("<potency> IU/mg")]),
    crossing(["mol", "1"], &["L", "m2/s"], Only::Count, &[AVOGADRO]),
    crossing(["J", "J/mol"], &[], Only::Always, &[AVOGADRO]),
    crossing(["g", "g/mol"], &[], Only::Atomic, &[AVOGADRO]),

    crossing(["g", "L"], &["s"], Only::Always, &[PureDensity]),
    crossing(["J/g", "J/L"], &[], Only::Always, &[DENSITY]),
    crossing(["g/m/s", "m2/s"], &[], Only::Always, &[DENSITY]),
    crossing(["mol", "L"], &["s"], Only::Dissolved, &[Written("<concentration> mol/L")]),
    crossing(["mol", "L"], &["s"], Only::Condensed, &[MolarMass, PureDensity]),
    crossing(["mol", "L"], &["s"], Only::Gas, &[MolarVolume]),
    crossing(["mol/g", "mol/L"], &[], Only::Always, &[MIXTURE_DENSITY]),
    crossing(["mol/g", "g/L"], &[], Only::Always, &[MolarMass, MIXTURE_DENSITY]),
    crossing(["1", "g/L"], &[], Only::MassShare, &[MIXTURE_DENSITY]),
    crossing(["1", "g/L"], &[], Only::VolumeShare, &[PureDensity]),
    crossing(["1", "g/L"], &[], Only::GasShare, &[MolarMass, MolarVolume]),
    crossing(["1", "mol/L"], &[], Only::MassShare, &[MolarMass, MIXTURE_DENSITY]),
    crossing(["1", "mol/L"], &[], Only::VolumeShare, &[MolarMass, PureDensity]),
    crossing(["1", "mol/L"], &[], Only::GasShare, &[MolarVolume]),

    crossing(["m", "Hz"], &[], Only::Always, &[LIGHT_SPEED]),
    crossing(["1/m", "Hz"], &[], Only::Always, &[LIGHT_SPEED]),
    crossing(["J", "Hz"], &[], Only::Always, &[PLANCK]),
    crossing(["J", "1/m"], &[], Only::Always, &[PLANCK, LIGHT_SPEED]),
    crossing(["J", "m"], &[], Only::Atomic, &[PLANCK, LIGHT_SPEED]),
    crossing(["J/mol", "1/m"], &[], Only::Always, &[PLANCK, LIGHT_SPEED, AVOGADRO]),
    crossing(["J/mol", "m"], &[], Only::Atomic, &[PLANCK, LIGHT_SPEED, AVOGADRO]),
    crossing(["J", "g"], &[], Only::Atomic, &[LIGHT_SPEED]),
    crossing(["J", "K"], &[], Only::Atomic, &[Written("k_B")]),
    crossing(["g", "N"], &["m2"], Only::Always, &[Written("[g]")]),

    crossing(["W", "V"], &[], Only::Always, &[RESISTANCE]),
    crossing(["W/m2", "V/m"], &[], Only::Always, &[Written("[Z_0]")]),
    crossing(["V", "A"], &[], Only::Always, &[RESISTANCE]),
    crossing(["W", "A"], &[], Only::Always, &[VOLTAGE]),
    crossing(["J", "C"], &[], Only::Always, &[VOLTAGE]),
];

/// Returns the dimension of `units`, in which everything after a slash divides.
fn dimension_of(context: &Context, units: &str) -> Option<Dimension> {
    let mut dimension = Dimension::NONE;
    for (index, name) in units.split('/').enumerate().filter(|(_, name)| *name != "1") {
        let power = if index == 0 { Exponent::ONE } else { Exponent::MINUS_ONE };
        dimension = dimension.times(context.built_in_unit(name).ok()?.dimension(), power).ok()?;
    }
    Some(dimension)
}

/// A conversion that has failed.
struct Failure<'a> {
    /// These are the units of the value and of the target.
    units: [&'a Unit; 2],
    /// This is the substance that is measured, if a unit names one.
    substance: Option<&'a Substance>,
}

impl<'a> Failure<'a> {
    /// Returns `None` if the units name several substances, since no one bridge serves all of them.
    fn new(from: &'a Unit, to: &'a Unit) -> Option<Self> {
        let mut named = net_substances(&[(from, Exponent::ONE)]).ok()?;
        named.extend(net_substances(&[(to, Exponent::ONE)]).ok()?);
        let is_one_substance =
            named.windows(2).all(|pair| pair[0].0.formula() == pair[1].0.formula() && pair[0].1 == pair[1].1);
        // A substance in the denominator is a solvent or a reference, and not what is measured.
        let substance = named.first().filter(|(_, power)| *power == Exponent::ONE).map(|(substance, _)| *substance);
        is_one_substance.then_some(Self { units: [from, to], substance })
    }

    fn is_between(&self, context: &Context, crossing: &Crossing) -> bool {
        let [from, to] = self.units.map(|unit| unit.dimension().without_substances());
        let is_pair = |divisor: &str| {
            let [Some(one), Some(other)] =
                crossing.units.map(|unit| dimension_of(context, &format!("{unit}/{divisor}")))
            else {
                return false;
            };
            from == one && to == other || from == other && to == one
        };
        is_pair("1") || crossing.per.iter().any(|divisor| is_pair(divisor))
    }

    /// Returns whichever of the two units has no dimension.
    fn plain_unit(&self) -> Option<&Unit> {
        self.units.into_iter().find(|unit| unit.dimension().without_substances().is_none())
    }

    /// Returns the unit without a dimension, if it is a share such as `ppm` or `g/g` and not a count.
    fn share(&self) -> Option<&Unit> {
        self.plain_unit().filter(|unit| unit.factor().log2_estimate() < 0.0 || basis(unit).is_some())
    }

    /// Returns whether the share is by mass, amount or volume. Unless the unit says otherwise, `ppm` is by mass in a
    /// litre, and by volume in a cubic metre of air.
    fn share_basis(&self) -> Option<Measure> {
        let is_per_cubic_length = |unit: &&Unit| {
            unit.terms().iter().any(|term| term.exponent.is_negative() && term.unit.dimension.is("length"))
        };
        let is_solute = self.substance.is_some_and(|substance| catalog::is_solute(&substance.written));
        let is_in_air = self.units.iter().any(is_per_cubic_length) && !is_solute;
        let is_gas = self.chemical().is_some_and(Chemical::is_gas);
        let share = self.share()?;
        Some(match basis(share) {
            Some(Measure::Other) if is_in_air || is_gas => Measure::Amount,
            Some(stated) => stated,
            None if is_in_air => Measure::Amount,
            None => Measure::Mass,
        })
    }

    /// Returns the catalog's row for the substance, if there is exactly one row and it has a density.
    fn chemical(&self) -> Option<Chemical> {
        match Chemical::matching(&self.substance?.written)[..] {
            [only] => only.density().map(|_| only),
            _ => None,
        }
    }

    fn meets(&self, only: Only) -> bool {
        let is_unnamed = self.substance.is_none();
        match only {
            Only::Always => true,
            Only::Atomic => self.units.into_iter().any(is_atomic),
            Only::Count => self.share().is_none(),
            Only::MassShare => self.plain_unit().is_none() || self.share_basis() == Some(Measure::Mass),
            Only::VolumeShare => self.share_basis() == Some(Measure::Other),
            Only::GasShare => self.share_basis() == Some(Measure::Amount),
            Only::Gas => is_unnamed || self.chemical().is_some_and(Chemical::is_gas),
            Only::Condensed => is_unnamed || self.chemical().is_some_and(|chemical| !chemical.is_gas()),
            Only::Dissolved => self.chemical().is_none(),
        }
    }

    /// Returns `bridge` as it is written after `via`, or `None` if it need not be written.
    fn spelled(&self, bridge: Bridge) -> Option<String> {
        Some(match bridge {
            MolarMass if self.substance.is_some() => return None,
            MolarMass => "molar_mass(\"…\")".to_owned(),
            PureDensity => match self.chemical() {
                Some(chemical) => format!("density(\"{}\")", chemical.name()),
                None => return self.spelled(DENSITY),
            },
            MolarVolume => MOLAR_VOLUME.to_owned(),
            Written(text) => text.to_owned(),
        })
    }

    fn hint(&self, crossing: &Crossing) -> Option<String> {
        let bridges: Vec<String> = crossing.via.iter().filter_map(|bridge| self.spelled(*bridge)).collect();
        if bridges.is_empty() {
            return None;
        }
        let opening = if crossing.via.contains(&MolarVolume) {
            FOR_A_GAS
        } else {
            "to convert, give a quantity that links the two"
        };
        Some(format!("{opening}: `-> {} via {}`", as_target(self.units[1]), bridges.join(", ")))
    }

    /// Returns a hint for a percentage that has no basis, which people often mean as grams in 100 mL, or by volume.
    fn percent_hint(&self, context: &Context) -> Option<String> {
        let share = self.share()?.without_substances(context.math).ok()?;
        share.is_percent().then(|| {
            "that takes `%` as a share by mass; write `%w/v` for grams in 100 mL, or `%v/v` for a share by volume"
                .to_owned()
        })
    }
}

/// Exposure limits are customarily converted with this molar volume.
const MOLAR_VOLUME: &str = "24.45 L/mol";
const FOR_A_GAS: &str = "for a gas at 25 °C and 1 atm, convert with the usual molar volume";

fn is_atomic(unit: &Unit) -> bool {
    const LOG2_OF_TEN_MICRONS: f64 = -16.6;
    let is_wavelength = unit.dimension().is("length") && unit.factor().log2_estimate() < LOG2_OF_TEN_MICRONS;
    let is_atomic_energy = unit.single().is_some_and(|named| matches!(&*named.symbol, "eV" | "E_h" | "Ry"));
    is_wavelength || is_atomic_energy || unit.counts(Counts::PerMolecule)
}

/// Returns `unit` as it is typed after `->`.
fn as_target(unit: &Unit) -> String {
    let mut text = unit.to_string();
    for (substance, _) in unit.substances().filter(|(substance, _)| catalog::needs_quotes(&substance.written)) {
        text = text.replacen(&*substance.written, &format!("\"{}\"", substance.written), 1);
    }
    if text.is_empty() { "1".to_owned() } else { text }
}

/// Returns the ways to write a failed conversion with `via`, if it is a conversion that people make.
pub fn bridge_hints(context: &Context, value: &Operand, target: &Operand) -> Vec<String> {
    let Some(failure) = Failure::new(&value.unit, &target.unit).filter(|_| context.notes.may_advise()) else {
        return Vec::new();
    };
    let fitting =
        CROSSINGS.iter().filter(|crossing| failure.is_between(context, crossing) && failure.meets(crossing.only));
    let mut hints: Vec<String> = fitting.filter_map(|crossing| failure.hint(crossing)).collect();
    if !hints.is_empty() && failure.meets(Only::MassShare) {
        hints.extend(failure.percent_hint(context));
    }
    hints
}

/// Returns the hint on converting a share of a named gas to its mass in a volume.
pub fn molar_volume_hint() -> String {
    format!("for the mass in a volume of a gas at 25 °C and 1 atm, write `-> mg/m3 via {MOLAR_VOLUME}`")
}
