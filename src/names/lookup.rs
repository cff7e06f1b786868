//! Finds what a name stands for: a variable, a constant, a function or a unit.
//!
//! A unit may be spelled with a prefix, as a plural or with a trailing exponent, so most of this file takes spellings
//! apart. A user's definition wins over a built-in one, and a whole name wins over a prefix and a unit: `min` is no
//! milli-inch.

use std::rc::Rc;

use super::{Definition, Function, Lookup, Meaning, View};
use crate::catalog::{CatalogEntry, Namespace, PREFIXES, Prefix, is_currency_sign, later_prefixes, spelling};
use crate::error::Result;
use crate::functions;
use crate::number::{Literal, Real};
use crate::quantity::{Quantity, Value};
use crate::syntax::{DigitLog, Names};
use crate::unit::{Dimension, Exponent, NamedUnit, Scale, Unit};

/// The cache of spellings starts over at this size, so that an endless stream of new words holds no more memory.
const MOST_SPELLINGS: usize = 4096;
/// No unit has a longer name, and a longer word is not worth taking apart.
const LONGEST_SPELLING: usize = 256;

/// The place where a name is defined.
#[derive(Clone)]
pub enum Home {
    User(Rc<Definition>),
    Catalog(CatalogEntry),
}

impl Lookup<'_> {
    fn user_home(&self, namespace: Namespace, name: &str) -> Option<Home> {
        let definition = self.store.scope.definition(namespace, name).filter(|_| self.view == View::User);
        definition.cloned().map(Home::User)
    }

    pub fn home(&self, namespace: Namespace, name: &str) -> Option<Home> {
        self.homes(namespace, name).next()
    }

    /// Returns the user's definition of `name`, and then the built-in one. The second is needed for a prefix that the
    /// user's unit does not take.
    fn homes<'n>(&self, namespace: Namespace, name: &'n str) -> impl Iterator<Item = Home> + use<'n> {
        let built_in = std::iter::once_with(move || CatalogEntry::named(namespace, name).map(Home::Catalog));
        self.user_home(namespace, name).into_iter().chain(built_in.flatten())
    }

    /// Returns the definitions of the units whose long name has this `key`, or a singular of it. For each singular, the
    /// user's definition comes first.
    fn word_homes(&self, key: &str) -> Vec<Home> {
        let mut homes = Vec::new();
        for singular in &spelling::singulars(key) {
            if self.view == View::User {
                homes.extend(self.store.scope.definition_with_word(Namespace::Unit, singular).cloned().map(Home::User));
            }
            homes.extend(CatalogEntry::with_word(Namespace::Unit, singular).map(Home::Catalog));
        }
        homes
    }

    pub fn variable(&self, name: &str) -> Option<&Value> {
        let local = self.locals.iter().find(|(local, _)| *local == name).map(|(_, value)| value);
        if local.is_some() || self.view != View::User {
            return local;
        }
        if let Some(earlier) = self.earlier {
            return earlier.iter().find(|(variable, _)| **variable == *name).map(|(_, value)| value);
        }
        let (name, value) = self.store.scope.entry(name)?;
        self.store.seen.borrow_mut().insert(name.clone());
        Some(value)
    }

    /// Returns the definition of the constant that `[name]` stands for.
    pub fn constant_home(&self, name: &str) -> Option<Home> {
        let name = spelling::normalized(name);
        let by_word = || CatalogEntry::with_word(Namespace::Constant, &spelling::word_key(&name)).map(Home::Catalog);
        self.home(Namespace::Constant, &name).or_else(|| (name.len() > 4).then(by_word).flatten())
    }

    /// Returns the definition of the constant that `name` stands for without brackets. A unit of that name hides a
    /// built-in constant.
    pub fn bare_constant_home(&self, name: &str) -> Option<Home> {
        let is_free = |home: &Home| matches!(home, Home::User(_)) || self.home(Namespace::Unit, name).is_none();
        self.constant_home(name).filter(is_free)
    }

    /// Returns the value of a constant. In a user's arithmetic, the built-in constants carry no uncertainty.
    pub fn constant(&self, home: &Home) -> Result<Value> {
        match (self.meaning(home)?, home) {
            (Meaning::Constant(Value::Quantity(quantity)), Home::Catalog(_)) if self.view == View::User => {
                Ok(Quantity::derived(quantity.numbers.at(0).certain(), quantity.unit.clone(), &[]).into())
            }
            (Meaning::Constant(value), _) => Ok(value),
            _ => Ok(Quantity::bare(Real::ONE).into()),
        }
    }

    /// Returns the function that the user has defined as `name`.
    pub fn function(&self, name: &str) -> Result<Option<Rc<Function>>> {
        let Some(home) = self.user_home(Namespace::Function, &spelling::normalized(name)) else { return Ok(None) };
        match self.meaning(&home)? {
            Meaning::Function(function) => Ok(Some(function)),
            _ => Ok(None),
        }
    }

    /// Returns the unit that `name` spells, with any prefix, plural or trailing exponent.
    pub fn find_unit(&self, name: &str) -> Result<Option<Unit>> {
        let cache = &self.store.spellings[self.view as usize];
        if let Some(known) = cache.borrow().get(name) {
            return Ok(known.clone());
        }
        let found = match self.find_named(name)? {
            Some((_, unit)) => Some(unit.into()),
            None => self.find_powered(name)?,
        };
        let mut cache = cache.borrow_mut();
        if cache.len() == MOST_SPELLINGS {
            cache.clear();
        }
        if name.len() <= LONGEST_SPELLING {
            cache.insert(name.into(), found.clone());
        }
        Ok(found)
    }

    /// Returns a unit that the evaluator itself needs, whatever the user has defined.
    pub fn built_in_unit(&self, name: &str) -> Result<Unit> {
        self.built_in().find_unit(name)?.ok_or_else(|| self.unknown_name(name))
    }

    /// Returns the built-in constant `name` as a unit of that name, or else the built-in unit `name`.
    pub fn built_in_or_constant(&self, name: &str) -> Result<Unit> {
        let built_in = self.built_in();
        let home = built_in.bare_constant_home(name.trim_matches(['[', ']']));
        let Some(Value::Quantity(constant)) = home.map(|home| built_in.constant(&home)).transpose()? else {
            return self.built_in_unit(name);
        };
        let factor = self.math.mul(&constant.numbers.at(0).value, constant.unit.factor())?;
        Ok(NamedUnit::new(name, factor, constant.dimension().clone()).into())
    }

    pub fn dimension_named(&self, name: &str) -> Result<Option<Unit>> {
        let home = self.home(Namespace::Dimension, &spelling::normalized(name));
        Ok(match home.map(|home| self.meaning(&home)).transpose()? {
            Some(Meaning::Unit(unit)) => Some(NamedUnit::clone(&unit).into()),
            _ => None,
        })
    }

    /// Returns the everyday name of a dimension, if it has one.
    pub fn name_of(&self, dimension: &Dimension) -> Option<String> {
        let has_dimension = |entry: &CatalogEntry| match self.meaning(&Home::Catalog(*entry)) {
            Ok(Meaning::Unit(unit)) => unit.dimension == *dimension,
            _ => false,
        };
        CatalogEntry::all(Namespace::Dimension).find(has_dimension).map(|entry| entry.name().replace('_', " "))
    }

    /// Returns the unit for a name that ends in its exponent, such as `m2`.
    fn find_powered(&self, name: &str) -> Result<Option<Unit>> {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &name[stem.len()..];
        if digits.is_empty() || digits.starts_with('0') {
            return Ok(None);
        }
        // `OD600` and `ACH50` are words, and no powers. The first release had no `OD` or `ACH`, and took them so.
        let Some((_, unit)) = self.find_named(stem)?.filter(|(_, unit)| !unit.is_yielding || digits.len() == 1) else {
            return Ok(None);
        };
        Unit::from(unit).pow(Exponent::from_real(&Literal::signed_integer(digits).into())?, self.math).map(Some)
    }

    /// Returns the named unit that `written` spells, and its definition. A whole name wins over a prefix and a unit.
    pub fn find_named(&self, written: &str) -> Result<Option<(Home, NamedUnit)>> {
        let name = spelling::normalized(written);
        let found = match self.first_unit_among(self.home(Namespace::Unit, &name), None)? {
            // A built-in name that came after the first release gives way to a user's unit with a prefix or a plural.
            Some((home, unit)) if unit.is_yielding && self.view == View::User => match self.find_derived(&name)? {
                Some(derived @ (Home::User(_), _)) => Some(derived),
                _ => Some((home, unit)),
            },
            Some(whole) => Some(whole),
            None if name.len() > LONGEST_SPELLING || self.home(Namespace::Constant, &name).is_some() => None,
            None => self.find_derived(&name)?,
        };
        // The unit prints as it was written, unless a line end or a comment stands between its words.
        let spelling = if written.contains(['\n', '\r', '#']) { &name } else { written };
        Ok(found.map(|(home, unit)| (home, NamedUnit { spelling: spelling.into(), ..unit })))
    }

    /// Returns the unit for a `name` that is made from a listed one: `delta_degC`, `km`, `Meters` or `kilometres`.
    fn find_derived(&self, name: &str) -> Result<Option<(Home, NamedUnit)>> {
        if let Some(reading) = name.strip_prefix("delta_") {
            let found = self.find_named(reading)?.filter(|(_, unit)| matches!(unit.scale, Scale::Offset(_)));
            return Ok(found.map(|(home, unit)| (home, unit.difference())));
        }
        let symbols = || PREFIXES.iter().filter_map(|prefix| Some((prefix, prefix.strip_symbol(name)?)));
        for (prefix, rest) in symbols() {
            if let Some(found) = self.first_unit_among(self.homes(Namespace::Unit, rest), Some(prefix))? {
                return Ok(Some(found));
            }
        }
        if name.len() < 3 {
            return Ok(None);
        }
        let key = spelling::word_key(name);
        if let Some(found) = self.first_unit_among(self.word_homes(&key), None)? {
            return Ok(Some(found));
        }
        // A long name takes a long prefix, as in `kilometres`, or a symbol, as in `kmeters`.
        let long = PREFIXES.iter().filter_map(|prefix| Some((prefix, key.strip_prefix(prefix.name)?.to_owned())));
        let short = symbols().filter(|(_, rest)| rest.bytes().all(|byte| byte.is_ascii_lowercase()));
        for (prefix, rest) in long.chain(short.map(|(prefix, rest)| (prefix, spelling::word_key(rest)))) {
            if let Some(found) = self.first_unit_among(self.word_homes(&rest), Some(prefix))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Returns the first unit among `homes` that takes `prefix`, with that prefix applied.
    fn first_unit_among(
        &self,
        homes: impl IntoIterator<Item = Home>,
        prefix: Option<&Prefix>,
    ) -> Result<Option<(Home, NamedUnit)>> {
        for home in homes.into_iter().filter(|home| prefix.is_none() || home.takes_prefixes()) {
            let Meaning::Unit(unit) = self.meaning(&home)? else { continue };
            let is_yielding = matches!(home, Home::Catalog(entry) if entry.is_yielding());
            let Some(prefix) = prefix else {
                return Ok(Some((home, NamedUnit { is_yielding, ..NamedUnit::clone(&unit) })));
            };
            // A prefix that the unit did not take in the first release makes a new name, which gives way to a user's.
            let is_later_prefix = matches!(home, Home::Catalog(entry) if prefix.is_later_on(entry.name()));
            if !is_later_prefix && !prefix.is_in(unit.prefixes) {
                continue;
            }
            let is_yielding = is_yielding || is_later_prefix;
            let prefix = prefix.factor(self.math)?;
            let factor = self.at_definition_precision(|| self.math.mul(&unit.factor, &prefix))?;
            return Ok(Some((home, NamedUnit { factor, prefix, is_yielding, ..NamedUnit::clone(&unit) })));
        }
        Ok(None)
    }

    /// Returns the long spelling of the user's prefixed unit that the built-in `name` hides. With a unit `in` of the user's
    /// that takes prefixes, `min` gives `milliin`.
    pub fn hidden_prefixed_unit(&self, name: &str) -> Option<String> {
        let has_user_units = self.store.scope.definitions(Namespace::Unit).next().is_some();
        if !has_user_units {
            return None;
        }
        let built_in = CatalogEntry::named(Namespace::Unit, name)?;
        if built_in.is_yielding() || self.user_home(Namespace::Unit, name).is_some() {
            return None;
        }
        PREFIXES.iter().find_map(|prefix| {
            let rest = prefix.strip_symbol(name)?;
            let hidden = self.first_unit_among(self.user_home(Namespace::Unit, rest), Some(prefix)).ok()?;
            hidden.map(|_| format!("{}{rest}", prefix.name))
        })
    }
}

impl Home {
    /// Tells whether the unit takes any prefix. It does not evaluate the definition, which may be the very one that is
    /// asking.
    fn takes_prefixes(&self) -> bool {
        match self {
            Self::User(definition) => definition.takes_prefixes,
            Self::Catalog(entry) => entry.takes_prefixes() || !later_prefixes(entry.name()).is_empty(),
        }
    }

    /// Returns the statement that defines the name.
    pub fn definition(&self) -> &str {
        match self {
            Self::User(definition) => &definition.text[definition.span.range()],
            Self::Catalog(entry) => entry.definition(),
        }
    }
}

impl Names for Lookup<'_> {
    fn is_variable(&self, name: &str) -> bool {
        self.variable(name).is_some()
    }

    fn is_constant(&self, name: &str) -> bool {
        match name.strip_prefix('[').and_then(|name| name.strip_suffix(']')) {
            Some(name) => self.constant_home(name).is_some(),
            None => self.bare_constant_home(name).is_some() || matches!(name, "true" | "false"),
        }
    }

    fn is_dimensional_constant(&self, name: &str) -> bool {
        let home = name.strip_prefix('[').and_then(|name| self.constant_home(name.strip_suffix(']')?));
        let constant = home.and_then(|home| self.constant(&home).ok());
        matches!(constant, Some(Value::Quantity(quantity)) if !quantity.dimension().is_none())
    }

    fn is_unit(&self, name: &str) -> bool {
        // A faulty definition is still a unit; evaluating it reports the fault.
        self.find_unit(name).map_or(true, |found| found.is_some())
    }

    fn is_unit_among(&self, name: &str, symbols: &[&str]) -> bool {
        self.find_unit(name)
            .ok()
            .flatten()
            .is_some_and(|unit| unit.single().is_some_and(|unit| symbols.contains(&&*unit.symbol)))
    }

    fn is_built_in(&self, name: &str) -> bool {
        let is_defined = |namespace| self.store.scope.definition(namespace, name).is_some();
        self.view == View::User && !is_defined(Namespace::Unit) && !is_defined(Namespace::Constant)
    }

    fn digit_log(&self) -> &DigitLog {
        &self.store.digit_log
    }

    fn is_yielding_unit(&self, name: &str) -> bool {
        self.find_unit(name).ok().flatten().is_some_and(|unit| unit.terms().iter().any(|term| term.unit.is_yielding))
    }

    fn is_function(&self, name: &str) -> bool {
        self.user_home(Namespace::Function, name).is_some() || functions::find(name).is_some()
    }

    fn is_yielding_function(&self, name: &str) -> bool {
        self.user_home(Namespace::Function, name).is_none()
            && functions::find(name).is_some_and(|function| function.is_yielding)
    }

    fn may_lead(&self, name: &str) -> bool {
        let leads = |unit: Unit| match unit.scale() {
            // A level that falls as its quantity rises is one like the pH.
            Scale::Level(level) => level.decibels_per_step.is_negative(),
            scale => matches!(scale, Scale::Function(_)),
        };
        is_currency_sign(name) || self.find_unit(name).ok().flatten().is_some_and(leads)
    }
}
