//! What a name stands for.

use std::rc::Rc;

use super::{Definition, Function, Lookup, Meaning, View};
use crate::catalog::{Entry, Namespace, PREFIXES, Prefix, is_currency_sign, later_prefixes, spelling};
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

/// Where a definition is.
#[derive(Clone)]
pub enum Home {
    User(Rc<Definition>),
    Catalog(Entry),
}

impl Lookup<'_> {
    fn own(&self, namespace: Namespace, name: &str) -> Option<Home> {
        let definition = self.store.scope.definition(namespace, name).filter(|_| self.view == View::User);
        definition.cloned().map(Home::User)
    }

    pub fn home(&self, namespace: Namespace, name: &str) -> Option<Home> {
        self.homes(namespace, name).next()
    }

    /// The user's definition of this name, then the built-in one, whose prefixed forms the user's need not hide.
    fn homes<'n>(&self, namespace: Namespace, name: &'n str) -> impl Iterator<Item = Home> + use<'n> {
        let built_in = std::iter::once_with(move || Entry::named(namespace, name).map(Home::Catalog));
        self.own(namespace, name).into_iter().chain(built_in.flatten())
    }

    /// The same for a unit's long name with this key, which may be a plural.
    fn word_homes(&self, key: &str) -> impl Iterator<Item = Home> + use<> {
        let homes = |key: &String| {
            let own = self.store.scope.definition_with_word(Namespace::Unit, key).filter(|_| self.view == View::User);
            [own.cloned().map(Home::User), Entry::with_word(Namespace::Unit, key).map(Home::Catalog)]
        };
        spelling::singulars(key).iter().flat_map(homes).flatten().collect::<Vec<_>>().into_iter()
    }

    pub fn variable(&self, name: &str) -> Option<&Value> {
        let local = self.locals.iter().find(|(local, _)| *local == name).map(|(_, value)| value);
        if local.is_some() || self.view != View::User {
            return local;
        }
        if let Some(earlier) = self.earlier {
            return earlier.iter().find(|(own, _)| **own == *name).map(|(_, value)| value);
        }
        let (name, value) = self.store.scope.entry(name)?;
        self.store.seen.borrow_mut().insert(name.clone());
        Some(value)
    }

    /// Where the constant that `[name]` stands for is defined.
    pub fn constant_home(&self, name: &str) -> Option<Home> {
        let name = spelling::normalized(name);
        let by_word = || Entry::with_word(Namespace::Constant, &spelling::word_key(&name)).map(Home::Catalog);
        self.home(Namespace::Constant, &name).or_else(|| (name.len() > 4).then(by_word).flatten())
    }

    /// Where the constant that `name` stands for without brackets is defined.
    pub fn bare_constant_home(&self, name: &str) -> Option<Home> {
        let is_free = |home: &Home| matches!(home, Home::User(_)) || self.home(Namespace::Unit, name).is_none();
        self.constant_home(name).filter(is_free)
    }

    /// The value of a constant. In a user's arithmetic the built-in ones carry no uncertainty.
    pub fn constant(&self, home: &Home) -> Result<Value> {
        match (self.meaning(home)?, home) {
            (Meaning::Constant(Value::Quantity(quantity)), Home::Catalog(_)) if self.view == View::User => {
                Ok(Quantity::derived(quantity.numbers.at(0).certain(), quantity.unit.clone(), &[]).into())
            }
            (Meaning::Constant(value), _) => Ok(value),
            _ => Ok(Quantity::bare(Real::ONE).into()),
        }
    }

    pub fn function(&self, name: &str) -> Result<Option<Rc<Function>>> {
        Ok(
            match self
                .own(Namespace::Function, &spelling::normalized(name))
                .map(|home| self.meaning(&home))
                .transpose()?
            {
                Some(Meaning::Function(function)) => Some(function),
                _ => None,
            },
        )
    }

    /// The unit that `name` spells, with any prefix, plural or trailing exponent.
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

    /// A unit that the evaluator itself needs, whatever the user has defined.
    pub fn built_in_unit(&self, name: &str) -> Result<Unit> {
        self.built_in().find_unit(name)?.ok_or_else(|| self.unknown_name(name))
    }

    /// The same, or a constant that stands as a unit under the name that it is given by.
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

    /// The everyday name of a dimension, if it has one.
    pub fn name_of(&self, dimension: &Dimension) -> Option<String> {
        let is_it = |entry: &Entry| matches!(self.meaning(&Home::Catalog(*entry)), Ok(Meaning::Unit(unit)) if unit.dimension == *dimension);
        Entry::all(Namespace::Dimension).find(is_it).map(|entry| entry.name().replace('_', " "))
    }

    /// `m2`.
    fn find_powered(&self, name: &str) -> Result<Option<Unit>> {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &name[stem.len()..];
        if digits.is_empty() || digits.starts_with('0') {
            return Ok(None);
        }
        // `OD600` and `ACH50` were words before their stems were units.
        let Some((_, unit)) = self.find_named(stem)?.filter(|(_, unit)| !unit.is_yielding || digits.len() == 1) else {
            return Ok(None);
        };
        Unit::from(unit).pow(Exponent::from_real(&Literal::signed_integer(digits).into())?, self.math).map(Some)
    }

    /// The named unit that `written` spells, and where it is defined. A whole name beats a prefix and a unit.
    pub fn find_named(&self, written: &str) -> Result<Option<(Home, NamedUnit)>> {
        let name = spelling::normalized(written);
        let mut found = self.candidate(self.home(Namespace::Unit, &name), None)?;
        let yields = found.as_ref().is_some_and(|(_, unit)| unit.is_yielding) && self.view == View::User;
        if yields && let Some(own @ (Home::User(_), _)) = self.find_derived(&name)? {
            found = Some(own);
        } else if found.is_none() && name.len() <= LONGEST_SPELLING && self.home(Namespace::Constant, &name).is_none() {
            found = self.find_derived(&name)?;
        }
        // Words keep a space between them only where the parser joins them again.
        let spelling = if written.contains(['\n', '\r', '#']) { &name } else { written };
        Ok(found.map(|(home, unit)| (home, NamedUnit { spelling: spelling.into(), ..unit })))
    }

    fn find_derived(&self, name: &str) -> Result<Option<(Home, NamedUnit)>> {
        if let Some(reading) = name.strip_prefix("delta_") {
            let found = self.find_named(reading)?.filter(|(_, unit)| matches!(unit.scale, Scale::Offset(_)));
            return Ok(found.map(|(home, unit)| (home, unit.difference())));
        }
        let symbols = || PREFIXES.iter().filter_map(|prefix| Some((prefix, prefix.strip_symbol(name)?)));
        for (prefix, rest) in symbols() {
            if let Some(found) = self.candidate(self.homes(Namespace::Unit, rest), Some(prefix))? {
                return Ok(Some(found));
            }
        }
        if name.len() < 3 {
            return Ok(None);
        }
        let key = spelling::word_key(name);
        if let Some(found) = self.candidate(self.word_homes(&key), None)? {
            return Ok(Some(found));
        }
        let long = PREFIXES.iter().filter_map(|prefix| Some((prefix, key.strip_prefix(prefix.name)?.to_owned())));
        let plural = symbols().filter(|(_, rest)| rest.bytes().all(|byte| byte.is_ascii_lowercase()));
        for (prefix, rest) in long.chain(plural.map(|(prefix, rest)| (prefix, spelling::word_key(rest)))) {
            if let Some(found) = self.candidate(self.word_homes(&rest), Some(prefix))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The unit at the first of `homes` that takes `prefix`, with it.
    fn candidate(
        &self,
        homes: impl IntoIterator<Item = Home>,
        prefix: Option<&Prefix>,
    ) -> Result<Option<(Home, NamedUnit)>> {
        for home in homes.into_iter().filter(|home| prefix.is_none() || home.takes_prefixes()) {
            let Meaning::Unit(unit) = self.meaning(&home)? else { continue };
            let is_yielding = matches!(home, Home::Catalog(entry) if entry.is_yielding());
            let is_later =
                matches!(home, Home::Catalog(entry) if prefix.is_some_and(|prefix| prefix.is_later_on(entry.name())));
            let is_yielding = is_yielding || is_later;
            match prefix {
                None => return Ok(Some((home, NamedUnit { is_yielding, ..NamedUnit::clone(&unit) }))),
                Some(prefix) if is_later || prefix.is_in(unit.prefixes) => {
                    let prefix = prefix.factor(self.math)?;
                    let factor = self.at_definition_precision(|| self.math.mul(&unit.factor, &prefix))?;
                    return Ok(Some((home, NamedUnit { factor, prefix, is_yielding, ..NamedUnit::clone(&unit) })));
                }
                Some(_) => {}
            }
        }
        Ok(None)
    }

    /// The user's unit that `name` would spell with a prefix, were it not a built-in name.
    pub fn hidden_prefixed_unit(&self, name: &str) -> Option<String> {
        self.store.scope.definitions(Namespace::Unit).next()?;
        Entry::named(Namespace::Unit, name)
            .filter(|entry| !entry.is_yielding() && self.own(Namespace::Unit, name).is_none())?;
        PREFIXES.iter().find_map(|prefix| {
            let rest = prefix.strip_symbol(name)?;
            self.candidate(self.own(Namespace::Unit, rest), Some(prefix))
                .ok()?
                .map(|_| format!("{}{rest}", prefix.name))
        })
    }
}

impl Home {
    /// This is known without resolving the definition, which may be the very one that asks.
    fn takes_prefixes(&self) -> bool {
        match self {
            Self::User(definition) => definition.takes_prefixes,
            Self::Catalog(entry) => entry.takes_prefixes() || !later_prefixes(entry.name()).is_empty(),
        }
    }

    /// The statement that defines it.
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
        let is_own = |namespace| self.store.scope.definition(namespace, name).is_some();
        self.view == View::User && !is_own(Namespace::Unit) && !is_own(Namespace::Constant)
    }

    fn digit_log(&self) -> &DigitLog {
        &self.store.digit_log
    }

    fn is_yielding_unit(&self, name: &str) -> bool {
        self.find_unit(name).ok().flatten().is_some_and(|unit| unit.terms().iter().any(|term| term.unit.is_yielding))
    }

    fn is_function(&self, name: &str) -> bool {
        self.own(Namespace::Function, name).is_some() || functions::find(name).is_some()
    }

    fn is_yielding_function(&self, name: &str) -> bool {
        self.own(Namespace::Function, name).is_none()
            && functions::find(name).is_some_and(|function| function.is_yielding)
    }

    fn may_lead(&self, name: &str) -> bool {
        let leads = |unit: Unit| match unit.scale() {
            Scale::Level(level) => level.decibels_per_step.is_negative(),
            scale => matches!(scale, Scale::Function(_)),
        };
        is_currency_sign(name) || self.find_unit(name).ok().flatten().is_some_and(leads)
    }
}
