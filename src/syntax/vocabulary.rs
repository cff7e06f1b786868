//! What the parser may ask about names and numbers.

use std::cell::RefCell;

use super::Rule;
use super::tokens::Token;
use crate::error::Span;

/// What the names in the text stand for. Grouping depends on it: `m-2` is a power, and `x-2` a difference.
pub trait Names {
    fn is_variable(&self, name: &str) -> bool;
    fn is_constant(&self, name: &str) -> bool;
    /// Whether `[name]`, given with its brackets, is a constant that has a unit.
    fn is_dimensional_constant(&self, name: &str) -> bool;
    fn is_unit(&self, name: &str) -> bool;
    /// Whether the name is that of one unit with any of `symbols`.
    fn is_unit_among(&self, name: &str, symbols: &[&str]) -> bool;
    /// Whether the name is that of a unit which gives way to a variable or a constant, even after a number.
    fn is_yielding_unit(&self, name: &str) -> bool;
    /// Whether a user typed `name`, and has defined no unit or constant by it.
    fn is_built_in(&self, name: &str) -> bool;
    fn is_function(&self, name: &str) -> bool;
    /// Whether the name is that of a function which is one only right before its brackets.
    fn is_yielding_function(&self, name: &str) -> bool;
    /// Whether the name is a unit that may be written before its number, like `pH 7`.
    fn may_lead(&self, name: &str) -> bool;
    fn digit_log(&self) -> &DigitLog;
}

/// The numbers whose digits had a say in how a line was read. That reading is not good for other digits.
#[derive(Default)]
pub struct DigitLog(RefCell<Option<Vec<Span>>>);

impl DigitLog {
    /// For all the numbers within `span`.
    pub fn add(&self, span: Span) {
        if let Some(spans) = &mut *self.0.borrow_mut() {
            spans.push(span);
        }
    }

    /// For a reading or a note that other values would not get, whether those are typed in the line or not.
    pub fn add_all(&self) {
        self.add(Span::ALL);
    }

    /// What `work` gives, and what it adds.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> (T, Vec<Span>) {
        let outer = self.0.replace(Some(Vec::new()));
        (work(), self.0.replace(outer).unwrap_or_default())
    }
}

/// What a name is taken for first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expected {
    Value,
    Unit,
}

/// The text of a statement, and the names in sight at one place in it.
pub(super) struct Vocabulary<'a> {
    pub source: &'a str,
    pub names: &'a dyn Names,
    /// Of the function that is being defined, and the unknowns of the equations around.
    pub parameters: Vec<Span>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(source: &'a str, names: &'a dyn Names) -> Self {
        Self { source, names, parameters: Vec::new() }
    }

    /// The spelling of a name. It is empty for any other token.
    pub fn word<'t>(&self, token: &'t Token) -> &'t str
    where
        'a: 't,
    {
        if token.rule == Rule::name { token.text(self.source) } else { "" }
    }

    /// The spelling of a number. Whatever decides by it must ask here.
    pub fn digits<'t>(&self, token: &'t Token) -> &'t str
    where
        'a: 't,
    {
        self.names.digit_log().add(token.span);
        token.text(self.source)
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| self.source[parameter.range()] == *name) || self.names.is_variable(name)
    }

    /// Tells whether `name` is a variable or a constant.
    pub fn is_value(&self, name: &str) -> bool {
        self.is_variable(name) || self.names.is_constant(name)
    }

    /// Tells whether the user has made `name` a variable, a unit or a constant.
    pub fn is_user_defined(&self, name: &str) -> bool {
        self.is_variable(name) || !self.names.is_built_in(name)
    }

    /// Returns the text that was typed at `span`.
    pub fn typed(&self, span: Span) -> &'a str {
        &self.source[span.range()]
    }

    /// Whether `word` stands for nothing, so that it can be an operator.
    pub fn is_free(&self, word: &str) -> bool {
        !(self.is_variable(word)
            || self.names.is_unit(word)
            || self.names.is_constant(word)
            || self.names.is_function(word))
    }

    pub fn is_solve(&self, name: &Token) -> bool {
        self.word(name) == "solve" && self.names.is_yielding_function("solve")
    }

    pub fn reads_as_unit(&self, name: &str, expected: Expected) -> bool {
        let is_value = || self.is_variable(name) || self.names.is_constant(name);
        match expected {
            Expected::Unit if self.names.is_unit(name) => !(self.names.is_yielding_unit(name) && is_value()),
            Expected::Unit => !(is_value() || self.names.is_function(name) && !self.names.is_yielding_function(name)),
            Expected::Value => !is_value() && self.names.is_unit(name),
        }
    }

    /// Whether a bracket holds only products and powers of units.
    pub fn is_unit_group(&self, group: &Token) -> bool {
        let (mut previous, mut has_unit) = (Rule::group, false);
        let all_fit = group.children().iter().all(|token| {
            let fits = match (previous, token.rule) {
                (Rule::minus, Rule::name) => self.reads_as_unit(self.word(token), Expected::Value),
                (_, Rule::name) => self.reads_as_unit(self.word(token), Expected::Unit),
                (before, Rule::number | Rule::clock) => matches!(before, Rule::power | Rule::minus | Rule::colon),
                (_, Rule::text) => has_unit,
                (Rule::name, Rule::group) if !token.is_spaced => false,
                (before, Rule::group) => before == Rule::power || self.is_unit_group(token),
                (before, Rule::minus) => before == Rule::power || before == Rule::name && !token.is_spaced,
                (_, rule) => {
                    use Rule::{code, colon, divide, dot, per, power, radical, superscript, times};
                    matches!(rule, times | dot | divide | per | power | superscript | colon | radical | code)
                }
            };
            has_unit |= matches!(token.rule, Rule::name | Rule::group | Rule::code);
            previous = token.rule;
            fits
        });
        all_fit && has_unit
    }
}
