//! Errors and notes, as data. An [`Error`] has a kind, a message, a place in the input and any advice. Nothing here
//! prints: `render` turns an error into text or JSON.

mod note;
mod span;

use std::fmt;
use std::ops::Range;

use crate::limits;
use crate::number::MathError;

pub(crate) use note::{Note, NoteLog, Notes};
pub(crate) use span::Span;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// What kind of fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not in the language.
    Syntax,
    /// A name is unknown, or its definition is at fault.
    Name,
    /// The dimensions, scales or lengths of the operands do not fit.
    Dimension,
    /// A value is outside what the operation accepts.
    Domain,
    /// The input has several readings, and picking one is unsafe or forbidden by strict mode.
    Ambiguous,
    /// A stated limit was reached.
    Limit,
}

impl ErrorKind {
    /// Returns the name that the `kind` field has in JSON.
    #[cfg(feature = "cli")]
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Name => "name",
            Self::Dimension => "dimension",
            Self::Domain => "domain",
            Self::Ambiguous => "ambiguous",
            Self::Limit => "limit",
        }
    }
}

/// Why some input has no result. It displays as one line without the input.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    span: Option<Span>,
    labels: Vec<(Span, String)>,
    help: Vec<String>,
    suggestions: Vec<String>,
    is_inside: bool,
    cause: Option<Cause>,
    /// The text that the spans point into. Only the public API fills it in.
    input: Option<String>,
}

/// A fault whose message needs the input or the names, which the rule that found it cannot see.
#[derive(Clone, Debug)]
pub(crate) enum Cause {
    /// These unknown words made an operation fail. Each comes with the span of its operand.
    UnknownWords(Vec<(String, Span)>),
    /// A unit without a number stands in a sum.
    LoneUnit(Span),
    /// Strict mode does not let this number take `unit`.
    BareNumber { number: Span, unit: String },
}

impl Error {
    /// Returns the kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Returns the bytes of the input that are at fault, if the fault has a place.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.map(Span::range)
    }

    /// Returns the suggested fixes, one sentence each.
    pub fn help(&self) -> &[String] {
        &self.0.help
    }

    /// The text that [`span`](Self::span) points into. For an operation on values, it shows those as an expression.
    ///
    /// ```
    /// let error = unitcalc::Calculator::new().eval("1 m + foo(2)").unwrap_err();
    /// assert_eq!(&error.input().unwrap()[error.span().unwrap()], "foo");
    /// ```
    pub fn input(&self) -> Option<&str> {
        self.0.input.as_deref()
    }

    /// The parts of the input that have a remark of their own, each with that remark.
    ///
    /// ```
    /// let error = unitcalc::Calculator::new().eval("1 m + 1 s").unwrap_err();
    /// assert_eq!(error.labelled_spans(), [(0..3, "a length"), (6..9, "a time")]);
    /// ```
    pub fn labelled_spans(&self) -> Vec<(Range<usize>, &str)> {
        self.0.labels.iter().map(|(span, label)| (span.range(), label.as_str())).collect()
    }

    /// Keeps the text that the spans point into, unless the error has one already.
    pub(crate) fn quoting(mut self, input: &str) -> Self {
        self.0.input.get_or_insert_with(|| input.to_owned());
        self
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            span: None,
            labels: Vec::new(),
            help: Vec::new(),
            suggestions: Vec::new(),
            is_inside: false,
            cause: None,
            input: None,
        }))
    }

    pub(crate) fn syntax(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message)
    }

    pub(crate) fn name(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Name, message)
    }

    pub(crate) fn dimension(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Dimension, message)
    }

    pub(crate) fn domain(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Domain, message)
    }

    pub(crate) fn ambiguous(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Ambiguous, message)
    }

    /// Makes the error that `what` went past a limit of `amount`, such as "200 levels".
    pub(crate) fn limit(what: &str, amount: fmt::Arguments) -> Self {
        Self::new(ErrorKind::Limit, format!("{what}: the limit is {amount}"))
    }

    /// Makes the error with which strict mode refuses the reading that `note` describes.
    pub(crate) fn not_strict(note: &str) -> Self {
        Self::ambiguous(format!("--strict does not allow this reading of the input: {note}"))
    }

    pub(crate) fn line_too_long() -> Self {
        Self::limit("the line is too long", format_args!("{} MiB", limits::LINE_BYTES >> 20))
    }

    pub(crate) fn array_too_long() -> Self {
        Self::limit("the array is too long", format_args!("{} elements", limits::ARRAY_LENGTH))
    }

    pub(crate) fn different_lengths(a: usize, b: usize) -> Self {
        Self::dimension(format!("the arrays have different lengths: {a} and {b}"))
    }

    pub(crate) fn arrays_too_large() -> Self {
        Self::limit("the arrays take too much memory", format_args!("{} MiB", limits::ARRAY_BYTES >> 20))
    }

    pub(crate) fn output_too_long() -> Self {
        Self::limit("the output is too long", format_args!("{} MiB for one line", limits::OUTPUT_BYTES >> 20))
    }

    pub(crate) fn labels(&self) -> &[(Span, String)] {
        &self.0.labels
    }

    /// Gives the error a place, unless an inner step has given it a more exact one already.
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn because(mut self, cause: Cause) -> Self {
        self.0.cause = Some(cause);
        self
    }

    pub(crate) fn take_cause(&mut self) -> Option<Cause> {
        self.0.cause.take()
    }

    pub(crate) fn with_label(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span, label.into()));
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(help.into());
        self
    }

    pub(crate) fn with_any_help(mut self, help: impl IntoIterator<Item = String>) -> Self {
        self.0.help.extend(help);
        self
    }

    pub(crate) fn with_suggestions(mut self, names: &[String]) -> Self {
        if !names.is_empty() {
            self.0.help.push(did_you_mean(names));
            self.0.suggestions = names.to_vec();
        }
        self
    }

    /// Replaces the suggested names with those in `kept`.
    pub(crate) fn suggesting_only(mut self, kept: &[String]) -> Self {
        let offer = did_you_mean(&std::mem::take(&mut self.0.suggestions));
        self.0.help.retain(|help| *help != offer);
        self.with_suggestions(kept)
    }

    /// Returns the names that the user may have meant at the error's place.
    pub(crate) fn suggestions(&self) -> &[String] {
        &self.0.suggestions
    }

    /// Moves the error's place, for an error in a piece of text that begins at `start` of the input.
    pub(crate) fn shifted(mut self, start: usize) -> Self {
        self.0.span = self.0.span.map(|span| span.shifted(start));
        self
    }

    /// Removes the error's place and labels, for when it is reported against other text than it arose in.
    pub(crate) fn unplaced(mut self) -> Self {
        self.0.span = None;
        self.0.labels.clear();
        self
    }

    /// Adds a help line which says that the input was read as `respelled`.
    pub(crate) fn read_as(self, respelled: &str) -> Self {
        self.with_help(format!("the input is read as `{}`", excerpt(respelled)))
    }

    /// Prefixes the message with the definition that the error arose in, such as "in `f`". Only the innermost
    /// definition is named.
    pub(crate) fn inside(mut self, place: &str) -> Self {
        if !std::mem::replace(&mut self.0.is_inside, true) {
            self.0.message = format!("in `{}`: {}", excerpt(place), self.0.message);
        }
        self.0.suggestions.clear();
        self.unplaced()
    }

    /// Tells whether the error arose inside a definition, and not in the text that its span points into.
    pub(crate) fn is_inside(&self) -> bool {
        self.0.is_inside
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl From<MathError> for Error {
    fn from(error: MathError) -> Self {
        match error {
            MathError::DivisionByZero => Self::domain("division by zero"),
            MathError::Domain(rule) => Self::domain(rule),
            MathError::NotReal(rule) => {
                Self::domain(rule).with_help("for a complex result, add `0i` to the value, as in `sqrt(-4 + 0i)`")
            }
            MathError::OutOfRange => Self::limit(
                "the number overflows, or is too close to zero",
                format_args!("an exponent of ±{}", limits::DECIMAL_EXPONENT),
            ),
            MathError::PrecisionLost => Self::new(
                ErrorKind::Limit,
                "no digit of the result is certain, even at the limit of the precision that unitcalc works with",
            ),
            MathError::TooManySteps => {
                Self::limit("the calculation is too long", format_args!("{} steps for one statement", limits::STEPS))
            }
            MathError::Cancelled => Self::new(ErrorKind::Limit, "cancelled"),
        }
    }
}

fn did_you_mean(names: &[String]) -> String {
    format!("did you mean `{}`?", names.join("` or `"))
}

/// Returns the start of `text`, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
