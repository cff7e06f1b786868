//! Makes the error for a name that stands for nothing, with advice or with the names that may have been meant.
//!
//! A suggestion never differs from the name by a prefix, since a user who took it could be wrong by a factor of a
//! thousand.

use std::borrow::Cow;

use super::Lookup;
use crate::catalog::{
    CatalogEntry, Chemical, Namespace, PREFIXES, Prefix, nearest, nearest_substances, readings, spelling,
    unknown_substance,
};
use crate::error::{Error, Span, excerpt};
use crate::functions;
use crate::syntax::{Names, Source};

/// Returns the help for the name of a substance that stands where no substance is read.
fn substance_help(name: &str, chemical: Chemical) -> String {
    match chemical.formula {
        "" => format!("`{name}` has no single formula: {}", chemical.note),
        _ => format!("write a substance after a mass, an amount or a volume, or in `molar_mass(\"{name}\")`"),
    }
}

/// Returns the long names of units that are about as long as `name`, also as plurals, and also with any prefix that starts
/// as `name` does. Symbols are left out, since one other letter gives a symbol another size.
fn long_unit_names_like(name: &str) -> Vec<String> {
    let key = spelling::word_key(name);
    let starts_alike = |prefix: &&str| key.get(..3).is_some_and(|start| prefix.starts_with(start));
    let prefixes = PREFIXES.iter().map(|prefix| prefix.name).filter(starts_alike);
    let mut names = Vec::new();
    for prefix in prefixes.chain([""]) {
        let length = name.len().saturating_sub(prefix.len());
        for unit in CatalogEntry::all(Namespace::Unit).flat_map(CatalogEntry::names) {
            if spelling::is_long(unit, &[]) && unit.len().abs_diff(length) <= 3 {
                names.push(format!("{prefix}{unit}"));
                names.push(format!("{prefix}{unit}s"));
            }
        }
    }
    names
}

impl Lookup<'_> {
    pub fn unknown_name(&self, name: &str) -> Error {
        let shown = excerpt(name);
        if self.is_function(name) && self.home(Namespace::Dimension, name).is_none() {
            return Error::syntax(format!("the function `{shown}` needs its argument in brackets"))
                .with_help(format!("write `{shown}(…)`"));
        }
        let help = match name {
            "ans" => Some("`ans` is the last result, and there is none yet".to_owned()),
            "a" => Some(
                "`a` alone is not a unit; write `yr` for the year, `are` for the area, or `A` for the ampere"
                    .to_owned(),
            ),
            _ if self.constant_home(name).is_some() => Some(format!("the constant is `[{shown}]`")),
            _ if self.home(Namespace::Dimension, name).is_some() => {
                Some(format!("`{shown}` is a dimension; `unitcalc list units {shown}` shows its units"))
            }
            _ if let Some(chemical) = Chemical::named(name) => Some(substance_help(name, chemical)),
            _ if !readings::stands_for_unit(name) && self.recased_units(name).is_empty() => {
                self.refused_prefix(name).map(|(prefix, unit)| {
                    format!("`{unit}` takes no prefix; for {} scale the number by 1e{}", prefix.name, prefix.power)
                })
            }
            _ => None,
        };
        let error = Error::name(format!("unknown name `{shown}`"));
        match help {
            Some(help) => error.with_help(help),
            None => error.with_suggestions(&self.suggestions(name)),
        }
    }

    /// Returns the error for one or more unknown words, each with its span in `source`.
    pub fn unknown_words(&self, words: &[(&str, Span)], source: Source) -> Error {
        if let [(word, span)] = words {
            // The other words of a name may be units, as the `D` of `vitamin D` is.
            if let Some(name) = Chemical::name_starting(source.starting_at(*span)).filter(|name| name.starts_with(word))
            {
                return self.unknown_name(name).at(Span::new(span.start(), span.start() + name.len()));
            }
            return self.unknown_name(word).at(*span);
        }
        if let Some(error) = self.unknown_substance(words) {
            return error;
        }
        let list: Vec<String> = words.iter().map(|(word, _)| format!("`{}`", excerpt(word))).collect();
        let near: Vec<String> = words.iter().flat_map(|(word, _)| self.suggestions(word).into_iter().take(1)).collect();
        let error = Error::name(format!("unknown units {}", list.join(" and "))).with_suggestions(&near);
        words.iter().fold(error, |error, (_, span)| error.at(*span).with_label(*span, "unknown"))
    }

    /// Returns the error for unknown words in a row, if they look like the name of a substance.
    fn unknown_substance(&self, words: &[(&str, Span)]) -> Option<Error> {
        let mut words: Vec<_> = words.iter().filter(|(word, _)| *word != "of").collect();
        words.sort_by_key(|(_, span)| span.start());
        let span = words.first()?.1.to(words.last()?.1);
        let name = words.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(" ");
        if span.range().len() != name.len() || !self.note_log.may_advise() {
            return None;
        }
        if Chemical::named(&name).is_some() {
            return Some(self.unknown_name(&name).at(span));
        }
        let has_known_word = words.iter().any(|(word, _)| Chemical::named(word).is_some());
        (has_known_word || !nearest_substances(&name).is_empty()).then(|| unknown_substance(&name).at(span))
    }

    pub fn unknown_function(&self, name: &str) -> Error {
        let error = Error::name(format!("unknown function `{}`", excerpt(name)));
        let is_value = self.is_variable(name) || self.is_constant(name);
        if is_value || (self.is_unit(name) && name.len() < 3) {
            return error.with_help(format!("to multiply, write `{} * (…)`", excerpt(name)));
        }
        let defined = self.store.scope.definitions(Namespace::Function).map(|(name, _)| name);
        let mut near = nearest(name, functions::TABLE.iter().map(|function| function.name).chain(defined));
        // A name that is two edits away is another function: `logspace` is no slip for `linspace`.
        near.retain(|near| strsim::osa_distance(&name.to_lowercase(), &near.to_lowercase()) <= 1);
        error.with_suggestions(&near)
    }

    /// Returns the user's variables, units and constants in sorted order, and then the parameters in sight.
    fn user_names(&self) -> Vec<&str> {
        let scope = &self.store.scope;
        let mut names: Vec<&str> = scope.variables().map(|(name, _)| name).collect();
        for namespace in [Namespace::Unit, Namespace::Constant] {
            names.extend(scope.definitions(namespace).map(|(name, _)| name));
        }
        names.sort_unstable();
        names.extend(self.locals.iter().map(|(name, _)| *name));
        names
    }

    /// Returns the known names that `name` may be a slip for, the likeliest first.
    pub fn suggestions(&self, name: &str) -> Vec<String> {
        if !self.note_log.may_advise() {
            return Vec::new();
        }
        if readings::stands_for_unit(name) {
            return readings::senses_of_unknown(name).map(|sense| sense.spelling.to_owned()).collect();
        }
        // These are all the known names but those of built-in units, which have prefixes and plurals.
        let mut plain_names = self.user_names();
        plain_names
            .extend(CatalogEntry::all(Namespace::Constant).flat_map(CatalogEntry::names).map(|name| -> &str { name }));
        plain_names.extend(functions::TABLE.iter().map(|function| -> &str { function.name }));

        let mut recased = self.recased_units(name).to_vec();
        let differs_in_case = |known: &&str| *known != name && known.eq_ignore_ascii_case(name);
        recased.extend(plain_names.iter().copied().filter(differs_in_case).map(str::to_owned));
        if !recased.is_empty() || self.refused_prefix(name).is_some() {
            return recased;
        }

        let long_names = long_unit_names_like(name).into_iter().map(Cow::from);
        let mut found = nearest(name, plain_names.iter().copied().map(Cow::from).chain(long_names));
        found.retain(|near| self.is_unit(near) || plain_names.contains(&near.as_str()));
        if found.is_empty() && name.len() > 4 { nearest_substances(name) } else { found }
    }

    /// Returns the prefix and the unit that `name` is made of, if that unit does not take the prefix: `m°C`, `kgal`.
    fn refused_prefix<'n>(&self, name: &'n str) -> Option<(&'static Prefix, &'n str)> {
        let is_common = |prefix: &&Prefix| ["n", "µ", "m", "k", "M"].contains(&prefix.symbol);
        let split = |prefix: &'static Prefix| {
            let rest = name.strip_prefix(prefix.name).or_else(|| prefix.strip_symbol(name))?;
            CatalogEntry::named(Namespace::Unit, &spelling::normalized(rest)).map(|_| (prefix, rest))
        };
        PREFIXES.iter().filter(is_common).find_map(split)
    }
}
