//! Errors about dimensions and unknown names, in the user's words.

use std::borrow::Cow;

use super::Operand;
use crate::catalog::{Entry, Namespace, PREFIXES, nearest, spelling};
use crate::error::{Error, Span, excerpt};
use crate::eval::Evaluator;
use crate::functions;
use crate::names::{Home, Meaning};
use crate::syntax::{Names, is_name_part};
use crate::unit::Dimension;

impl Evaluator<'_> {
    /// The everyday name of a dimension, if it has one.
    pub fn name_of(&self, dimension: &Dimension) -> Option<String> {
        let is_it = |entry: &Entry| matches!(self.meaning(&Home::Catalog(*entry)), Ok(Meaning::Unit(unit)) if unit.dimension == *dimension);
        Entry::all(Namespace::Dimension).find(is_it).map(|entry| entry.name().replace('_', " "))
    }

    /// "a length", "an energy", or the dimension as a product.
    pub fn in_words(&self, dimension: &Dimension) -> String {
        match self.name_of(dimension) {
            _ if dimension.is_none() => "a plain number".to_owned(),
            Some(name) if name.starts_with(['a', 'e', 'i', 'o']) => format!("an {name}"),
            Some(name) => format!("a {name}"),
            None => format!("a quantity of {}", excerpt(&dimension.to_string())),
        }
    }

    /// The error for operands whose dimensions do not fit. `describe` words it, given both dimensions.
    pub fn mismatch(&self, describe: impl FnOnce(&str, &str) -> String, left: &Operand, right: &Operand) -> Error {
        self.undeclared_in(&[left, right]).unwrap_or_else(|| {
            let (a, b) = (self.in_words(left.dimension()), self.in_words(right.dimension()));
            Error::dimension(describe(&a, &b))
                .at(left.span.to(right.span))
                .with_label(left.span, a)
                .with_label(right.span, b)
        })
    }

    /// An unknown word that makes an operation fail is an unknown name after all.
    pub fn undeclared_in(&self, operands: &[&Operand]) -> Option<Error> {
        let mut words: Vec<(&str, Span)> = Vec::new();
        for operand in operands {
            for term in operand.unit.terms().iter().filter(|term| term.unit.is_undeclared) {
                let word = &*term.unit.spelling;
                let exponents = || operands.iter().map(|other| other.dimension().exponent_of(word));
                let is_at_fault = operands.len() == 1 || exponents().min() != exponents().max();
                if is_at_fault && words.iter().all(|(known, _)| *known != word) {
                    words.push((word, self.place_of(word, operand.span)));
                }
            }
        }
        match words[..] {
            [] => None,
            [(word, span)] => Some(self.unknown_name(word).at(span)),
            [(_, first), ..] => {
                let list: Vec<String> = words.iter().map(|(word, _)| format!("`{}`", excerpt(word))).collect();
                let error = Error::name(format!("unknown units {}", list.join(" and "))).at(first);
                let near: Vec<String> =
                    words.iter().flat_map(|(word, _)| self.suggestions(word).into_iter().take(1)).collect();
                Some(
                    words
                        .iter()
                        .fold(error, |error, (_, span)| error.with_label(*span, "unknown"))
                        .with_suggestions(&near),
                )
            }
        }
    }

    /// Where `word` stands inside `span`, or all of `span` if it came from elsewhere.
    fn place_of(&self, word: &str, span: Span) -> Span {
        let text =
            self.text.get(span.start().wrapping_sub(self.base)..span.end().wrapping_sub(self.base)).unwrap_or_default();
        let is_whole = |at: &usize| {
            !text[..*at].ends_with(char::is_alphabetic) && !text[at + word.len()..].starts_with(is_name_part)
        };
        let found = text.match_indices(word).map(|(at, _)| at).find(is_whole);
        found.map_or(span, |at| Span::new(span.start() + at, span.start() + at + word.len()))
    }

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

    /// Known names that `name` may be a slip for, the likeliest first.
    pub fn suggestions(&self, name: &str) -> Vec<String> {
        if !self.session.may_suggest() {
            return Vec::new();
        }
        let scope = &self.session.scope;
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
