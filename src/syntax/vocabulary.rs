//! What the parser may ask about names and numbers.
//!
//! The parser is below the module that knows the names, so it asks through the trait [`Names`]. A [`Vocabulary`] adds
//! the parameters that are in sight at one place of the statement. It is also the way to the digits of a number,
//! because each look at those must be logged.

use std::cell::RefCell;

use super::Rule;
use super::tokens::Token;
use crate::error::Span;

/// What the names in the text stand for. Grouping depends on it: `m-2` is a power, and `x-2` a difference.
pub trait Names {
    fn is_variable(&self, name: &str) -> bool;
    fn is_constant(&self, name: &str) -> bool;
    /// Tells whether `[name]`, given with its brackets, is a constant that has a unit.
    fn is_dimensional_constant(&self, name: &str) -> bool;
    fn is_unit(&self, name: &str) -> bool;
    /// Tells whether the name is that of one unit with any of `symbols`.
    fn is_unit_among(&self, name: &str, symbols: &[&str]) -> bool;
    /// Tells whether the name is that of a unit which gives way to a variable or a constant, even after a number.
    fn is_yielding_unit(&self, name: &str) -> bool;
    /// Tells whether `name` stands in a user's text, and that user has defined no unit or constant by it.
    fn is_built_in(&self, name: &str) -> bool;
    fn is_function(&self, name: &str) -> bool;
    /// Tells whether the name is that of a built-in function which gives way to any other meaning, unless its brackets
    /// touch it.
    fn is_yielding_function(&self, name: &str) -> bool;
    /// Tells whether the name is a unit that may be written before its number, like `pH 7`.
    fn may_lead(&self, name: &str) -> bool;
    fn digit_log(&self) -> &DigitLog;
}

/// A log of the numbers whose digits decided how a line was read. The kernel reuses a reading for later lines, and may
/// do so only if they have the same digits in those places.
#[derive(Default)]
pub struct DigitLog(RefCell<Option<Vec<Span>>>);

impl DigitLog {
    /// Logs all the numbers within `span`.
    pub fn add(&self, span: Span) {
        if let Some(spans) = &mut *self.0.borrow_mut() {
            spans.push(span);
        }
    }

    /// Logs that other values would not get this reading or this note, even values that are not typed in the line.
    pub fn add_all(&self) {
        self.add(Span::ALL);
    }

    /// Returns the result of `work`, and the spans that it logs.
    #[cfg(feature = "cli")]
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> (T, Vec<Span>) {
        let outer = self.0.replace(Some(Vec::new()));
        (work(), self.0.replace(outer).unwrap_or_default())
    }
}

/// What is expected where a name stands. It decides between a variable and a unit of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expected {
    Value,
    Unit,
}

/// The text of a statement, and the names in sight at one place in it.
pub(super) struct Vocabulary<'a> {
    pub source: &'a str,
    pub names: &'a dyn Names,
    /// These are the parameters of the function that is being defined, and the unknowns of the equations around this
    /// place.
    pub parameters: Vec<Span>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(source: &'a str, names: &'a dyn Names) -> Self {
        Self { source, names, parameters: Vec::new() }
    }

    /// Returns the spelling of a name. It is empty for any other token.
    pub fn word<'t>(&self, token: &'t Token) -> &'t str
    where
        'a: 't,
    {
        if token.rule == Rule::name { token.text(self.source) } else { "" }
    }

    /// Returns the spelling of a number, and logs that it was read. All code that decides by digits must get them here.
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

    /// Tells whether `word` stands for nothing, so that it can be an operator.
    pub fn is_free(&self, word: &str) -> bool {
        !(self.is_variable(word)
            || self.names.is_unit(word)
            || self.names.is_constant(word)
            || self.names.is_function(word))
    }

    pub fn is_solve(&self, name: &Token) -> bool {
        self.word(name) == "solve" && self.names.is_yielding_function("solve")
    }

    /// Tells whether `name` is taken for a unit. Where a unit is `expected`, an unknown word is taken for one too.
    pub fn reads_as_unit(&self, name: &str, expected: Expected) -> bool {
        if expected == Expected::Value {
            return !self.is_value(name) && self.names.is_unit(name);
        }
        if self.names.is_unit(name) {
            let gives_way = self.names.is_yielding_unit(name) && self.is_value(name);
            return !gives_way;
        }
        let is_surely_function = || self.names.is_function(name) && !self.names.is_yielding_function(name);
        !self.is_value(name) && !is_surely_function()
    }

    /// Tells whether a bracket holds only products and powers of units.
    pub fn is_unit_group(&self, group: &Token) -> bool {
        let mut previous = Rule::group;
        let mut has_unit = false;
        for token in group.children() {
            // A substance in quotes needs a unit before it.
            let fits = if token.rule == Rule::text { has_unit } else { self.fits_unit_text(previous, token) };
            if !fits {
                return false;
            }
            has_unit |= matches!(token.rule, Rule::name | Rule::group | Rule::code);
            previous = token.rule;
        }
        has_unit
    }

    /// Tells whether `token` can stand in unit text after a token of the rule `previous`.
    fn fits_unit_text(&self, previous: Rule, token: &Token) -> bool {
        let touches_name = previous == Rule::name && !token.is_spaced;
        match token.rule {
            // After a hyphen, a variable makes a subtraction, and only a unit makes a product such as `ft-lbf`.
            Rule::name if previous == Rule::minus => self.reads_as_unit(self.word(token), Expected::Value),
            Rule::name => self.reads_as_unit(self.word(token), Expected::Unit),
            // A number can only be an exponent.
            Rule::number | Rule::clock => matches!(previous, Rule::power | Rule::minus | Rule::colon),
            // A bracket that touches a name makes a call.
            Rule::group => !touches_name && (previous == Rule::power || self.is_unit_group(token)),
            Rule::minus => previous == Rule::power || touches_name,
            Rule::times | Rule::dot | Rule::divide | Rule::per => true,
            Rule::power | Rule::superscript | Rule::colon | Rule::radical | Rule::code => true,
            _ => false,
        }
    }
}
