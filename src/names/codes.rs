//! Converts between our units and the codes of UCUM, the Unified Code for Units of Measure.
//!
//! A code is a product of symbols. Each symbol is an atom, which is UCUM's word for a unit, perhaps with a prefix. The
//! catalog says what each atom means in our own language.

use std::rc::Rc;

use super::{Lookup, Meaning, View};
use crate::catalog::ucum::{self, Atom};
use crate::error::{Error, Result, Span, excerpt};
use crate::number::{Literal, Real};
use crate::syntax::{Component, parse_code};
use crate::unit::{Base, Dimension, Exponent, Level, NamedUnit, Scale, Term, Unit};

/// The cache starts over at this size, so memory stays flat whatever the input.
const MOST_CODES: usize = 1024;

impl Lookup<'_> {
    /// Returns the unit of `code`, which prints as that code. An error points into the code, and has the valid spelling
    /// if one is known.
    pub fn coded_unit(&self, code: &str) -> Result<Unit> {
        self.valid_code(code).map_err(|error| {
            let valid = self.note_log.may_advise().then(|| self.repaired_code(code)).flatten();
            error.with_any_help(valid.map(|valid| format!("UCUM writes `{valid}`")))
        })
    }

    /// Returns the unit of `code`, and spends no time on a hint if the code is invalid.
    pub fn valid_code(&self, code: &str) -> Result<Unit> {
        if let Some(known) = self.store.codes.borrow().get(code) {
            return Ok(known.clone());
        }
        let unit = self.at_definition_precision(|| self.product_of_code(code))?;
        let mut codes = self.store.codes.borrow_mut();
        if codes.len() == MOST_CODES {
            codes.clear();
        }
        codes.insert(code.into(), unit.clone());
        Ok(unit)
    }

    fn product_of_code(&self, code: &str) -> Result<Unit> {
        let components = parse_code(code)?;
        let term = |component: &Component| {
            let unit = Rc::new(self.component(&code[component.span.range()], component.is_number)?);
            Ok(Term { unit, exponent: Exponent::from_real(&component.exponent.into())? })
        };
        let terms = components.iter().map(|component| term(component).map_err(|error: Error| error.at(component.span)));
        let mut terms = terms.collect::<Result<Vec<_>>>()?;
        if let Some(at) = terms.iter().position(|term| !matches!(term.unit.scale, Scale::Linear)) {
            let special = terms.remove(at);
            terms = vec![self.scaled_special(special, terms).map_err(|error| error.at(components[at].span))?];
        }
        let label = if code == "1" { "" } else { code };
        Unit::from_terms(terms, self.math)?.labelled(label, &Real::ONE, self.math)
    }

    /// Multiplies a `special` unit, such as `Cel` or `B`, by the `others` of its code. A unit that converts by a
    /// function may take a plain factor, as it takes a prefix, and nothing else.
    fn scaled_special(&self, special: Term, others: Vec<Term>) -> Result<Term> {
        let is_plain = |term: &Term| term.unit.dimension.is_none() && matches!(term.unit.scale, Scale::Linear);
        let takes_factor = others.is_empty() || !matches!(special.unit.scale, Scale::Function(_));
        if special.exponent != Exponent::ONE || !others.iter().all(is_plain) || !takes_factor {
            let name = &special.unit.spelling;
            let help = matches!(special.unit.scale, Scale::Offset(_))
                .then(|| "a difference of temperatures is written `K`, or `[degR]`".to_owned());
            let message = format!("`{name}` is not a linear unit, so UCUM allows no product or power of it");
            return Err(Error::dimension(message).with_any_help(help));
        }
        let factor = Unit::from_terms(others, self.math)?.factor().clone();
        Ok(Term { unit: Rc::new(self.times(NamedUnit::clone(&special.unit), &factor)?), ..special })
    }

    /// Returns `unit` with steps that are `factor` times as large.
    fn times(&self, mut unit: NamedUnit, factor: &Real) -> Result<NamedUnit> {
        let step = match &mut unit.scale {
            Scale::Level(Level { decibels_per_step, .. }) => decibels_per_step,
            _ => &mut unit.factor,
        };
        *step = self.math.mul(step, factor)?;
        Ok(NamedUnit { prefix: self.math.mul(&unit.prefix, factor)?, ..unit })
    }

    fn component(&self, symbol: &str, is_number: bool) -> Result<NamedUnit> {
        if is_number {
            let size = Some(Literal::new(symbol).value(self.math)?).filter(Real::is_positive);
            let size = size.ok_or_else(|| Error::domain("a factor in a UCUM code must be above zero"))?;
            return Ok(NamedUnit::new(symbol, size, Dimension::NONE));
        }
        let (prefix, atom) = Atom::in_symbol(symbol).ok_or_else(|| unknown_symbol(symbol))?;
        let unit = NamedUnit { spelling: symbol.into(), ..self.atom(atom)? };
        prefix.map_or(Ok(unit.clone()), |prefix| self.times(unit, &prefix.factor(self.math)?))
    }

    fn atom(&self, atom: Atom) -> Result<NamedUnit> {
        if let Some(known) = self.store.atoms.borrow().get(atom.code) {
            return Ok(known.clone());
        }
        let found = match atom.meaning {
            ucum::Meaning::Named(name) => self.built_in().find_named(name)?.map(|(_, unit)| unit),
            ucum::Meaning::Arbitrary => {
                Some(NamedUnit::new(atom.code, Real::ONE, Dimension::of_base(Rc::new(Base::arbitrary(atom.code)))))
            }
            ucum::Meaning::Defined(rest) => {
                let text = format!("unit code{rest}");
                match self.resolver.resolve(&text, Span::of(&text), View::BuiltIn).map_err(Error::unplaced)? {
                    Meaning::Unit(unit) => Some(NamedUnit { symbol: atom.code.into(), ..NamedUnit::clone(&unit) }),
                    _ => None,
                }
            }
        };
        let unit = found.ok_or_else(|| unknown_symbol(atom.code))?;
        self.store.atoms.borrow_mut().insert(atom.code, unit.clone());
        Ok(unit)
    }

    /// Returns the code of one of our units, if each of its terms has one.
    pub fn code_of(&self, unit: &Unit) -> Option<String> {
        let mut code = String::new();
        let (below, above): (Vec<&Term>, Vec<&Term>) =
            unit.terms().iter().partition(|term| term.exponent.is_negative());
        for term in above {
            if !code.is_empty() {
                code.push('.');
            }
            code += &self.power_of(&term.unit, term.exponent)?;
        }
        for term in below {
            code.push('/');
            code += &self.power_of(&term.unit, term.exponent.negated())?;
        }
        // The code is read back, since a symbol may have another size in UCUM.
        let has_same_size =
            |coded: Unit| self.math.compare(coded.factor(), unit.factor()).is_ok_and(|order| order.is_eq());
        (code.is_empty() || self.valid_code(&code).is_ok_and(has_same_size)).then_some(code)
    }

    /// Returns the code of `unit` to the power `exponent`, such as `m2`.
    fn power_of(&self, unit: &NamedUnit, exponent: Exponent) -> Option<String> {
        let symbol = self.symbol_of(unit)?;
        Some(if exponent == Exponent::ONE { symbol } else { format!("{symbol}{exponent}") })
    }

    /// Returns the prefix and the atom that UCUM has for `unit`.
    fn symbol_of(&self, unit: &NamedUnit) -> Option<String> {
        let symbol = match &*unit.symbol {
            "kg" => return Some("kg".to_owned()),
            "delta_degC" => "K",
            "delta_degF" => "degR",
            symbol => symbol,
        };
        let named = Atom::all().find(|atom| matches!(atom.meaning, ucum::Meaning::Named(name) if name == symbol));
        // An atom may have our symbol and another meaning.
        let has_same_dimension = |atom: &Atom| self.atom(*atom).is_ok_and(|theirs| theirs.dimension == unit.dimension);
        let atom = named.or_else(|| Atom::named(symbol).filter(has_same_dimension))?;
        let is_prefix_of_unit = |factor: Real| factor.is_same(&unit.prefix);
        let prefix = ucum::prefixes().find(|(_, prefix)| prefix.factor(self.math).is_ok_and(is_prefix_of_unit));
        Some(format!("{}{}", prefix.map_or("", |(code, _)| code), atom.code))
    }
}

fn unknown_symbol(symbol: &str) -> Error {
    let unprefixed = ucum::prefixes().find_map(|(prefix, _)| Atom::named(symbol.strip_prefix(prefix)?));
    Error::name(match unprefixed.filter(|atom| atom.code.len() > 1 || symbol.len() == 2) {
        Some(atom) => format!("`{symbol}` is not a UCUM unit, since `{}` takes no prefix", atom.code),
        None => format!("`{}` is not a UCUM unit", excerpt(symbol)),
    })
}

#[cfg(test)]
mod tests {
    use crate::catalog::ucum::{Atom, prefixes};
    use crate::session::Session;

    #[test]
    fn every_atom_has_a_meaning_and_every_metric_one_takes_every_prefix() {
        let session = Session::default();
        assert_eq!((Atom::all().count(), prefixes().count()), (312, 24));
        for atom in Atom::all() {
            assert!(session.is_code(atom.code), "{}", atom.code);
            for (code, prefix) in prefixes().filter(|_| atom.is_metric) {
                let (found, found_atom) = Atom::in_symbol(&format!("{code}{}", atom.code)).unwrap();
                assert!(
                    found.is_some_and(|found| std::ptr::eq(found, prefix)) && found_atom.code == atom.code,
                    "{code}{}",
                    atom.code
                );
            }
        }
    }
}
