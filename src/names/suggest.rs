//! What to say about a name that stands for nothing.

use std::borrow::Cow;

use super::Lookup;
use crate::catalog::{Entry, Namespace, PREFIXES, nearest, spelling};
use crate::error::{Error, Span, excerpt};
use crate::functions;
use crate::syntax::Names;

impl Lookup<'_> {
    pub fn unknown_name(&self, name: &str) -> Error {
        let shown = excerpt(name);
        if self.is_function(name) {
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
            _ => None,
        };
        let error = Error::name(format!("unknown name `{shown}`"));
        match help {
            Some(help) => error.with_help(help),
            None => error.with_suggestions(&self.suggestions(name)),
        }
    }

    /// The error for one or more unknown words, each at its place.
    pub fn unknown_words(&self, words: &[(&str, Span)]) -> Error {
        if let [(word, span)] = words {
            return self.unknown_name(word).at(*span);
        }
        let list: Vec<String> = words.iter().map(|(word, _)| format!("`{}`", excerpt(word))).collect();
        let near: Vec<String> = words.iter().flat_map(|(word, _)| self.suggestions(word).into_iter().take(1)).collect();
        let error = Error::name(format!("unknown units {}", list.join(" and "))).with_suggestions(&near);
        words.iter().fold(error, |error, (_, span)| error.at(*span).with_label(*span, "unknown"))
    }

    pub fn unknown_function(&self, name: &str) -> Error {
        let error = Error::name(format!("unknown function `{}`", excerpt(name)));
        if self.is_variable(name) || self.is_constant(name) || self.is_unit(name) && name.len() < 3 {
            return error.with_help(format!("to multiply, write `{} * (…)`", excerpt(name)));
        }
        let own = self.store.scope.definitions(Namespace::Function).map(|(name, _)| name);
        error.with_suggestions(&nearest(name, functions::TABLE.iter().map(|function| function.name).chain(own)))
    }

    /// Known names that `name` may be a slip for, the likeliest first.
    pub fn suggestions(&self, name: &str) -> Vec<String> {
        if !self.told.may_advise() {
            return Vec::new();
        }
        let scope = &self.store.scope;
        let mut own: Vec<&str> = scope.variables().map(|(name, _)| name).collect();
        own.extend(
            [Namespace::Unit, Namespace::Constant]
                .into_iter()
                .flat_map(|space| scope.definitions(space).map(|(name, _)| name)),
        );
        own.sort_unstable();
        own.extend(self.locals.iter().map(|(name, _)| *name));
        let names = |namespace| Entry::all(namespace).flat_map(Entry::names).map(|name| -> &str { name });
        let units = || names(Namespace::Unit);
        let whole = || own.iter().copied().chain(units()).chain(names(Namespace::Constant));
        let whole = || whole().chain(functions::TABLE.iter().map(|function| function.name));

        // A slip of letter case: `mpa` for `MPa` or `mPa`.
        let lower = name.to_lowercase();
        let mut recased: Vec<String> = whole()
            .filter(|known| known.len() == name.len() && known.to_lowercase() == lower)
            .map(str::to_owned)
            .collect();
        for prefix in PREFIXES.iter().rev() {
            let symbol = if prefix.symbol == "µ" && lower.starts_with('u') { "u" } else { prefix.symbol };
            let Some(rest) = lower.strip_prefix(&symbol.to_lowercase()) else { continue };
            let stems = own.iter().copied().chain(units()).filter(|stem| stem.eq_ignore_ascii_case(rest));
            recased.extend(stems.map(|stem| format!("{symbol}{stem}")).filter(|spelled| self.is_unit(spelled)));
        }
        if let found @ [_, ..] = &nearest(name, &recased)[..] {
            return found.to_vec();
        }

        // A misspelt long name, perhaps after a prefix or in the plural.
        let key = spelling::word_key(name);
        let prefix = PREFIXES
            .iter()
            .map(|prefix| prefix.name)
            .filter(|prefix| key.get(..3).is_some_and(|start| prefix.starts_with(start)));
        let words = |prefix: &str| {
            let length = name.len().saturating_sub(prefix.len());
            units().filter(move |unit| unit.len() > 3 && unit.len().abs_diff(length) <= 3)
        };
        let derived = prefix.chain([""]).flat_map(|prefix| {
            words(prefix).flat_map(move |word| [format!("{prefix}{word}"), format!("{prefix}{word}s")])
        });
        let mut found = nearest(name, whole().map(Cow::from).chain(derived.map(Cow::from)));
        found.retain(|near| self.is_unit(near) || whole().any(|known| known == near));
        found
    }
}
