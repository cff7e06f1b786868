//! `via`: conversion between dimensions, through other quantities.

use super::{Operand, Quantity};
use crate::error::{Error, Result};
use crate::eval::{Evaluator, View};
use crate::unit::{Counts, Dimension, Exponent, Fit, fit_powers};

/// More quantities than this cannot be independent in any real problem.
const MOST_BRIDGES: usize = 16;

/// What may bridge a failed conversion: the units of each quantity, and how to write them.
const LIKELY_BRIDGES: [(&[&str], &str); 12] = [
    (&["g/mol"], "molar_mass(\"…\")"),
    (&["g/mL"], "<density> g/mL"),
    (&["Eq/mol"], "<valence> Eq/mol"),
    (&["Osm/mol"], "<particles> Osm/mol"),
    (&["IU/mg"], "<potency> IU/mg"),
    (&["1/mol"], "N_A"),
    (&["m/s"], "c"),
    (&["J*s"], "[h]"),
    (&["J/K"], "k_B"),
    (&["m/s^2"], "[g]"),
    (&["J*s", "m/s"], "[h], c"),
    (&["g/mol", "g/mL"], "molar_mass(\"…\"), <density> g/mL"),
];

/// The powers of `bridges` that take `from^power` to `to`.
fn powers(from: &Dimension, power: Exponent, to: &Dimension, bridges: &[Dimension]) -> Result<Fit> {
    let bridges: Vec<Dimension> = bridges.iter().map(Dimension::without_angle).collect();
    fit_powers(&bridges, &to.times(from, power.negated())?.without_angle())
}

impl Evaluator<'_> {
    pub fn bridge(&self, value: &Operand, target: &Operand, via: &[Operand]) -> Result<Quantity> {
        let span = via[0].span.to(via[via.len() - 1].span);
        if via.len() > MOST_BRIDGES {
            return Err(Error::limit("too many quantities follow `via`", format_args!("{MOST_BRIDGES}")).at(span));
        }
        let linear = |operand: &Operand| Ok(operand.holding(self.linear(operand)?));
        let as_given: Vec<Operand> = via.iter().map(linear).collect::<Result<_>>()?;
        let per_molecule: Vec<Operand> =
            as_given.iter().map(|operand| self.per_molecule(operand)).collect::<Result<_>>()?;
        for power in [Exponent::ONE, Exponent::MINUS_ONE] {
            for bridges in [&per_molecule, &as_given] {
                let dimensions: Vec<Dimension> = bridges.iter().map(|bridge| bridge.dimension().clone()).collect();
                match powers(value.dimension(), power, target.dimension(), &dimensions)? {
                    Fit::None => {}
                    Fit::One(exponents) => return self.crossed(&linear(value)?, power, bridges, &exponents, target),
                    Fit::Several => {
                        let error =
                            Error::ambiguous("several products of the quantities after `via` would fit").at(span);
                        return Err(error
                            .with_help("leave out those that have no dimension, or whose dimension the others give"));
                    }
                }
            }
        }
        let operands: Vec<&Operand> = via.iter().collect();
        let unknown = operands.iter().find_map(|operand| self.undeclared_in(&[operand]));
        Err(unknown.unwrap_or_else(|| {
            let error = self.mismatch(
                |from, to| format!("no product of what follows `via` turns {from} into {to}"),
                value,
                target,
            );
            via.iter().fold(error, |error, bridge| error.with_label(bridge.span, self.in_words(bridge.dimension())))
        }))
    }

    /// A mass in daltons as the mass of one molecule.
    fn per_molecule(&self, operand: &Operand) -> Result<Operand> {
        if !(operand.dimension().is("mass") && operand.unit.counts(Counts::PerMolecule)) {
            return Ok(operand.clone());
        }
        let molecule = operand.holding(Quantity::of_unit(self.built_in_unit("molecule")?));
        Ok(operand.holding(self.divide(&operand.holding(operand.with(operand.numbers.clone())), &molecule)?))
    }

    fn crossed(
        &self,
        value: &Operand,
        power: Exponent,
        bridges: &[Operand],
        exponents: &[Exponent],
        target: &Operand,
    ) -> Result<Quantity> {
        let raised = |operand: &Operand, exponent: Exponent| {
            Ok::<_, Error>(operand.holding(self.power(operand, &operand.holding(Quantity::bare(exponent.to_real())))?))
        };
        let mut product = raised(value, power)?;
        for (bridge, exponent) in bridges.iter().zip(exponents) {
            if exponent.is_zero() {
                self.note("a quantity after `via` is not needed, and is left out");
            } else {
                product.quantity = self.multiply(&product, &raised(bridge, *exponent)?)?;
            }
        }
        let converted = self.express(&product, &target.unit)?;
        converted.ok_or_else(|| self.mismatch(|from, to| format!("cannot convert {from} to {to}"), &product, target))
    }

    /// The `via` form of a failed conversion, if a common quantity would bridge it.
    pub fn bridge_hint(&self, value: &Operand, target: &Operand) -> Option<String> {
        self.session.may_suggest().then_some(())?;
        let built_in = Evaluator { view: View::BuiltIn, ..*self };
        let dimension = |unit: &&str| built_in.unit_in_text(unit).ok().map(|unit| unit.dimension().clone());
        let fits = |power: Exponent, units: &[&str]| {
            let bridges: Vec<Dimension> = units.iter().map(dimension).collect::<Option<_>>()?;
            let Ok(Fit::One(exponents)) = powers(value.dimension(), power, target.dimension(), &bridges) else {
                return None;
            };
            // Only `c` is at home squared.
            let is_plain = |(exponent, unit): (&Exponent, &&str)| {
                [1.0, if *unit == "m/s" { 2.0 } else { 1.0 }].contains(&exponent.to_f64().abs())
            };
            exponents.iter().zip(units).all(is_plain).then_some(())
        };
        let form = [Exponent::ONE, Exponent::MINUS_ONE].into_iter().find_map(|power| {
            // Only light has quantities that are inverse to one another.
            let mut likely =
                LIKELY_BRIDGES.iter().filter(|(units, _)| power == Exponent::ONE || units.contains(&"m/s"));
            likely.find_map(|(units, form)| fits(power, units).map(|()| *form))
        })?;
        let is_molecule = form.starts_with("molar_mass")
            && (value.unit.counts(Counts::PerMolecule) || target.unit.counts(Counts::PerMolecule));
        Some(format!(
            "another quantity can bridge them: `-> {} via {}`",
            target.unit,
            if is_molecule { "N_A" } else { form }
        ))
    }
}
