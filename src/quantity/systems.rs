//! Systems of units, and the best prefix.

use std::rc::Rc;

use super::{Operand, Quantity, Value};
use crate::catalog::Prefix;
use crate::error::{Error, Result};
use crate::eval::{Evaluator, View};
use crate::number::Real;
use crate::syntax::Expr;
use crate::unit::{Base, Dimension, Exponent, Fit, NamedUnit, Term, Unit, fit_powers};

const SI_NAMES: [&str; 15] = ["N", "Pa", "J", "W", "C", "V", "F", "ohm", "S", "Wb", "T", "H", "sr", "lm", "lx"];
/// These share a dimension with other things, so they are used only for what was in them already.
const SI_NAMES_IF_GIVEN: [&str; 5] = ["Hz", "Bq", "Gy", "Sv", "kat"];
const CGS_NAMES: [&str; 10] = ["dyn", "erg", "Ba", "P", "statC", "statV", "statF", "statohm", "G", "Mx"];
const CGS_BASIS: [&str; 4] = ["g", "cm", "s", "statA"];
const ATOMIC_BASIS: [&str; 5] = ["hbar", "[e]", "E_h", "bohr", "k_B"];
/// The first is kept, and the next three are one.
const NATURAL_BASIS: [&str; 5] = ["eV", "hbar", "c", "k_B", "[e]"];

impl Evaluator<'_> {
    /// Built-in units, and constants that stand as units.
    fn units_named(&self, names: &[&str]) -> Result<Vec<Unit>> {
        let built_in = Self { view: View::BuiltIn, ..*self };
        let unit = |name: &&str| match built_in
            .bare_constant_home(name.trim_matches(['[', ']']))
            .map(|home| built_in.constant(&home))
            .transpose()?
        {
            Some(Value::Quantity(constant)) => {
                let factor = self.math.mul(&constant.numbers.at(0).value, constant.unit.factor())?;
                Ok(NamedUnit::new(name, factor, constant.dimension().clone()).into())
            }
            _ => self.built_in_unit(name),
        };
        names.iter().map(unit).collect()
    }

    fn unit_of_base(&self, base: &Rc<Base>) -> Result<Unit> {
        let dimension = Dimension::of_base(base.clone());
        let known = self.find_unit(&base.symbol)?.filter(|unit| *unit.dimension() == dimension);
        Ok(known.unwrap_or_else(|| {
            NamedUnit { is_undeclared: base.name == base.symbol, ..NamedUnit::new(&base.symbol, Real::ONE, dimension) }
                .into()
        }))
    }

    /// The product of base units.
    pub fn base_unit(&self, dimension: &Dimension) -> Result<Unit> {
        let times = |unit: Unit, (base, exponent): &(Rc<Base>, Exponent)| {
            unit.times(&self.unit_of_base(base)?, *exponent, self.math)
        };
        dimension.powers().iter().try_fold(Unit::NONE, times)
    }

    fn named_among(&self, names: &[&str], dimension: &Dimension) -> Result<Option<Unit>> {
        // No named unit is a base unit, and looking costs time at start-up.
        if dimension.is_none() || dimension.is_base() {
            return Ok(None);
        }
        Ok(self.units_named(names)?.into_iter().find(|unit| unit.dimension() == dimension))
    }

    /// The named SI unit, or else the product of base units.
    pub fn si_unit(&self, dimension: &Dimension) -> Result<Unit> {
        self.named_among(&SI_NAMES, dimension)?.map_or_else(|| self.base_unit(dimension), Ok)
    }

    pub fn in_coherent_unit(&self, value: &Quantity, unit: Unit) -> Result<Quantity> {
        let converted =
            self.express(value, &unit)?.ok_or_else(|| Error::dimension("the system has no unit for this value"))?;
        Ok(if value.is_bare() { value.with(converted.numbers) } else { converted })
    }

    pub fn in_si(&self, value: &Quantity) -> Result<Quantity> {
        let si = |named: &NamedUnit| match SI_NAMES_IF_GIVEN.contains(&&*named.symbol) {
            true => self.built_in_unit(&named.symbol),
            false => self.si_unit(&named.dimension),
        };
        let mut unit = value.unit.single().map_or_else(|| self.si_unit(value.dimension()), si)?;
        if unit.terms().len() > 1 {
            // `Btu/(lb*degF)` is better as `J/(kg*K)` than in base units.
            let times = |product: Unit, term: &Term| product.times(&si(&term.unit)?, term.exponent, self.math);
            let by_term = value.unit.terms().iter().try_fold(Unit::NONE, times)?;
            if by_term.terms().len() <= unit.terms().len() && by_term.factor().is_one() {
                unit = by_term;
            }
        }
        self.in_coherent_unit(value, unit)
    }

    pub fn in_cgs(&self, value: &Quantity) -> Result<Quantity> {
        let unit = match self.named_among(&CGS_NAMES, value.dimension())? {
            Some(named) => named,
            None => self.unit_in_basis(value.dimension(), &self.units_named(&CGS_BASIS)?)?,
        };
        self.in_coherent_unit(value, unit)
    }

    pub fn in_atomic_units(&self, value: &Quantity) -> Result<Quantity> {
        let unit = match value.dimension().is("mass") {
            true => self.units_named(&["m_e"])?.remove(0),
            false => self.unit_in_basis(value.dimension(), &self.units_named(&ATOMIC_BASIS)?)?,
        };
        self.in_coherent_unit(value, unit)
    }

    pub fn in_natural_units(&self, value: &Quantity) -> Result<Quantity> {
        let full = self.unit_in_basis(value.dimension(), &self.units_named(&NATURAL_BASIS)?)?;
        let kept = full.terms().iter().filter(|term| !NATURAL_BASIS[1..4].contains(&&*term.unit.symbol)).cloned();
        let unit = Unit::from_terms(kept, self.math)?;
        Ok(Quantity::measured(self.in_coherent_unit(value, full)?.numbers, unit))
    }

    /// `system(µm, s, molecule)`.
    pub fn in_own_system(&self, value: &Quantity, units: &[Expr]) -> Result<Quantity> {
        let (mut basis, mut dimensions) = (Vec::new(), Vec::new());
        for expr in units {
            let (size, unit) = Self { allows_words: false, ..*self }.sized_unit(expr)?;
            if !size.is_one() || !unit.is_proportional() {
                return Err(Error::dimension("a system is made of linear units, without numbers").at(expr.span));
            }
            if fit_powers(&dimensions, unit.dimension())? != Fit::None {
                return Err(Error::ambiguous(format!("the system has a unit for the dimension of `{unit}` already"))
                    .at(expr.span));
            }
            dimensions.push(unit.dimension().clone());
            basis.push(unit);
        }
        self.in_coherent_unit(value, self.unit_in_basis(value.dimension(), &basis)?)
    }

    /// The product of the independent units `basis`, and of base units for the rest, that has `dimension`.
    fn unit_in_basis(&self, dimension: &Dimension, basis: &[Unit]) -> Result<Unit> {
        let mut units = basis.to_vec();
        let dimensions = |units: &[Unit]| units.iter().map(|unit| unit.dimension().clone()).collect::<Vec<_>>();
        // Mass comes last, so that an energy in the basis takes its place.
        let given = basis.iter().flat_map(|unit| unit.dimension().powers().iter().rev());
        for (base, _) in dimension.powers().iter().rev().chain(given) {
            if fit_powers(&dimensions(&units), &Dimension::of_base(base.clone()))? == Fit::None {
                units.push(self.unit_of_base(base)?);
            }
        }
        let Fit::One(powers) = fit_powers(&dimensions(&units), dimension)? else { return self.base_unit(dimension) };
        units.iter().zip(powers).try_fold(Unit::NONE, |product, (unit, power)| product.times(unit, power, self.math))
    }

    /// Gives the first unit the prefix that puts the largest number between 1 and 1000.
    pub fn with_best_prefix(&self, value: &Operand) -> Result<Quantity> {
        let math = self.math;
        let largest = value
            .numbers
            .as_slice()
            .iter()
            .map(|number| &number.value)
            .max_by(|a, b| a.log2_estimate().total_cmp(&b.log2_estimate()));
        let terms = value.unit.terms();
        let position = terms.iter().position(|term| !term.exponent.is_negative());
        let (Some(largest), Some(position)) = (largest.filter(|largest| !largest.is_zero()), position) else {
            return Ok(value.quantity.clone());
        };
        let named = match &*terms[position].unit.symbol {
            "kg" => self.built_in_unit("g")?,
            symbol => self.find_unit(symbol)?.unwrap_or_default(),
        };
        let Some(named) = named.single().filter(|named| named.dimension == terms[position].unit.dimension) else {
            return Ok(value.quantity.clone());
        };
        let own_prefix = &terms[position].unit.prefix;
        let is_binary = Prefix::among(named.prefixes)
            .any(|prefix| prefix.base == 2 && prefix.factor(math).is_ok_and(|factor| factor.is_same(own_prefix)));
        let prefixes = Prefix::among(named.prefixes)
            .filter(|prefix| if is_binary { prefix.base == 2 } else { prefix.base == 10 && prefix.power % 3 == 0 });
        let mut candidates: Vec<Unit> =
            prefixes.filter_map(|prefix| self.with_prefix(named, prefix).transpose()).collect::<Result<_>>()?;
        if candidates.is_empty() {
            return Ok(value.quantity.clone());
        }
        candidates.push(named.clone().into());
        candidates.sort_by(|a, b| b.factor().log2_estimate().total_cmp(&a.factor().log2_estimate()));
        let amount = math.mul(&largest.abs(), value.unit.factor())?;
        let mut unit = value.unit.clone();
        for candidate in candidates {
            let mut terms = terms.to_vec();
            terms[position].unit = candidate.terms()[0].unit.clone();
            // `mg/kg` must not become `kg/kg`.
            let Some(fitting) =
                Some(Unit::from_terms(terms, math)?).filter(|new| new.terms().len() == value.unit.terms().len())
            else {
                continue;
            };
            unit = fitting;
            if math.compare(&amount, unit.factor())?.is_ge() {
                break;
            }
        }
        self.in_coherent_unit(value, unit)
    }
}
