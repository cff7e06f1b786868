//! A [`Walker`] is the state of a walk over a tree: the text that spans point into, the names in sight, and the mode.
//! It is cheap to copy, so a step that needs other names or another mode makes a new one. The other files of `eval` add
//! its methods.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::Engine;
use super::forecast::Forecast;
use crate::catalog::readings::Symbols;
use crate::error::{Cause, Error, Notes, Result, Span};
use crate::names::{Lookup, View};
use crate::number::Real;
use crate::quantity::{Context, Findings, Moment, Quantity, Units};
use crate::stack;
use crate::syntax::{Expr, Kind, Names, Source};
use crate::unit::{Curve, Dimension, Unit};

/// The ids of the sources of uncertainty that a part of the text has made.
type Sources = (Range<u64>, Span);

/// What one attempt at a statement has gathered. The default takes no notes.
#[derive(Default)]
pub struct Attempt {
    pub notes: Notes,
    pub findings: Findings,
    /// `second_readings` are the symbols that take their second meaning in this attempt. `met_readings` are the symbols
    /// with such a meaning that it has met, also inside functions.
    pub second_readings: Symbols,
    pub met_readings: Cell<Symbols>,
    /// This is set if a bare number took the unit that the command line gives.
    pub took_outer_unit: Cell<bool>,
    /// This is set if bare `e` was read as Euler's number where it might be the elementary charge.
    pub met_doubtful_e: Cell<bool>,
    /// These literals were given an implied uncertainty. Each comes with its spelling.
    pub implied: RefCell<Vec<(Span, String)>>,
    /// These are the dates that `now` and `today` gave, each with that name.
    pub clock_readings: RefCell<Vec<(String, Moment)>>,
    /// This is set if the result is approximate, and could have been more precise.
    pub has_few_digits: Cell<bool>,
    /// While a line is traced, these traced numbers stand in for the literals at these places.
    pub literals: Vec<(Span, Real)>,
    /// While a budget is made, this records where in the statement each source of uncertainty arose.
    pub sources: RefCell<Option<Vec<Sources>>>,
    pub forecast: RefCell<Forecast>,
    /// This is true if `solve` or `fit` is only trying a value.
    pub is_probe: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub strict: bool,
    /// If this is set, an unknown word after a number is a dimension of its own.
    pub allows_words: bool,
    pub implies_errors: bool,
    /// If this is set, a name may stand for a dimension, as in `unit cable: length`.
    pub reads_dimensions: bool,
    /// If this is set, a conversion to a code goes by UCUM's rules.
    pub follows_ucum: bool,
    /// This is true if the input was stored by a version whose arithmetic has been corrected since, and must keep its
    /// value.
    pub keeps_stored_values: bool,
}

#[derive(Clone, Copy)]
pub struct Walker<'a> {
    pub(super) engine: &'a Engine,
    pub attempt: &'a Attempt,
    pub source: Source<'a>,
    pub names: Lookup<'a>,
    pub mode: Mode,
    /// This many calls of functions are under way.
    pub(super) calls: usize,
    /// This is true if `source` is the statement itself, and not a function's body or a target.
    pub(super) is_in_statement: bool,
}

impl<'a> Walker<'a> {
    pub fn text(&self, span: Span) -> &'a str {
        self.source.at(span)
    }

    /// Returns the text of `expr`.
    pub fn spelling<'e>(&self, expr: &'e Expr) -> &'e str
    where
        'a: 'e,
    {
        self.source.of(expr)
    }

    /// Tells whether some name in `expr` passes `test`.
    pub fn mentions(&self, expr: &Expr, test: impl Fn(&str) -> bool) -> bool {
        let mut found = false;
        expr.walk(&mut |inner| {
            found |= matches!(inner.kind, Kind::Name | Kind::UnitName) && test(self.spelling(inner))
        });
        found
    }

    /// Returns a walker with the same state over another text.
    pub fn over(&self, text: &'a str) -> Self {
        Self { source: Source::new(text), is_in_statement: false, ..*self }
    }

    pub fn seeing(&self, names: Lookup<'a>) -> Self {
        Self { names, ..*self }
    }

    /// Returns a walker that refuses an unknown word, where this one would make it a unit of its own, as in `3 pigs`.
    pub fn refusing_unknown_words(&self) -> Self {
        Self { mode: Mode { allows_words: false, ..self.mode }, ..*self }
    }

    pub fn without_implied_errors(&self) -> Self {
        Self { mode: Mode { implies_errors: false, ..self.mode }, ..*self }
    }

    pub fn reading_dimensions(&self) -> Self {
        Self { mode: Mode { reads_dimensions: true, allows_words: false, ..self.mode }, ..*self }
    }

    /// Tells whether `word` stands for no variable, constant or unit.
    pub fn is_free(&self, word: &str) -> bool {
        !(self.names.is_variable(word) || self.names.is_constant(word) || self.names.is_unit(word))
    }

    /// Returns the context for the rules of arithmetic. Inside a built-in definition, its notes are discarded.
    pub fn context(&self) -> Context<'_> {
        let notes = if self.names.view == View::User { &self.attempt.notes } else { &self.engine.silence };
        Context {
            math: self.names.math,
            memory: &self.engine.memory,
            notes,
            findings: &self.attempt.findings,
            is_in_statement: self.is_in_statement,
            units: self,
            clock: &self.names.store.clock,
            strict: self.mode.strict,
            keeps_stored_values: self.mode.keeps_stored_values,
        }
    }

    /// Runs one level of the walk. An error is placed at `span`. Errors and notes that quote the input get its words
    /// here, since the rules cannot see the text.
    #[inline]
    pub fn descend<T>(&self, span: Span, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let depth = &self.engine.depth;
        depth.set(depth.get() + 1);
        let result = stack::with_room(depth.get(), work);
        depth.set(depth.get() - 1);
        self.attempt.notes.quote_subjects(|subject| self.source.quote(subject));
        result.map_err(|error| self.worded(error).at(span))
    }

    #[cold]
    fn worded(&self, mut error: Error) -> Error {
        match error.take_cause() {
            None => error,
            Some(Cause::UnknownWords(words)) => {
                let placed = words.iter().map(|(word, operand)| (&**word, self.source.place_of(word, *operand)));
                let unknown = self.names.unknown_words(&placed.collect::<Vec<_>>(), self.source);
                let labelled =
                    error.labels().iter().fold(unknown, |so_far, (span, label)| so_far.with_label(*span, label));
                labelled.with_any_help(error.help().to_vec())
            }
            Some(Cause::LoneUnit(span)) => {
                let unit = self.source.quote(span);
                Error::ambiguous(format!("the unit `{unit}` has no number"))
                    .at(span)
                    .with_help(format!("write `-> {unit}` to convert, or put a number before it, as in `1 {unit}`"))
            }
            Some(Cause::BareNumber { number, unit }) => {
                error.with_help(format!("write `{} {unit}`", self.source.quote(number)))
            }
        }
    }

    /// Refuses, in strict mode, a number that touches its unit.
    pub fn check_spacing(&self, touching: Option<[Span; 2]>) -> Result<()> {
        let Some([number, unit]) = touching.filter(|_| self.mode.strict) else { return Ok(()) };
        let spaced = format!("write `{} {}`", self.source.quote(number), self.source.quote(unit));
        Err(Error::ambiguous("--strict needs a space between a number and its unit")
            .at(number.to(unit))
            .with_help(spaced))
    }
}

impl Units for Walker<'_> {
    fn built_in(&self, name: &str) -> Result<Unit> {
        self.names.built_in_unit(name)
    }

    fn built_in_or_constant(&self, name: &str) -> Result<Unit> {
        self.names.built_in_or_constant(name)
    }

    fn spelled(&self, name: &str) -> Result<Option<Unit>> {
        self.names.find_unit(name)
    }

    fn dimension_name(&self, dimension: &Dimension) -> Option<String> {
        self.names.name_of(dimension)
    }

    fn amount_on_curve(&self, curve: Curve, number: Quantity) -> Result<Quantity> {
        self.call_unit_function(&self.names.store.curve(curve).forward, number)
    }

    fn number_on_curve(&self, curve: Curve, amount: Quantity) -> Option<Result<Quantity>> {
        self.names.store.curve(curve).inverse.as_ref().map(|inverse| self.call_unit_function(inverse, amount))
    }
}
