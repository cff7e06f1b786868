//! The results of the language as values, and variables that are set from them.

use super::Quantity;
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::number::Math;
use crate::quantity::{self as inner, Truths};
use crate::render::{Printer, Style};
use crate::syntax::{Lexeme, Lexer};
use crate::{Answer, Calculator, Options};

/// The digits that tell any two floats apart.
const FLOAT_DIGITS: usize = 17;

/// A result with the remarks on how it came about. The command prints those as notes, and a program should show them too.
///
/// ```
/// let pressure = unitcalc::Calculator::new().quantity("120 mmhg")?;
/// assert!(pressure.notes[0].contains("mmHg"));
/// # Ok::<(), unitcalc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Noted<T> {
    /// The result.
    pub value: T,
    /// Mostly there are none.
    pub notes: Vec<String>,
}

/// Whatever an expression can give.
///
/// ```
/// use unitcalc::{Calculator, Value};
///
/// let is_longer = Calculator::new().calculate("1 mi > 1 km", &[])?.value;
/// assert!(matches!(is_longer, Value::Truth(true)));
/// # Ok::<(), unitcalc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A number or an array of numbers, with its unit.
    Quantity(Quantity),
    /// The outcome of a comparison.
    Truth(bool),
    /// That of a comparison of arrays.
    Truths(Vec<bool>),
    /// Quoted text, without its quotes.
    Text(String),
    /// A date, a fit, a budget or a picture, as it is printed. It cannot go back into a calculation.
    Printed(Answer),
}

/// A result inside its session. What cannot leave the session is printed there.
pub(super) enum Finished {
    Numbers(inner::Value, Option<Note>),
    Other(Value),
}

impl<T> Noted<T> {
    pub(super) fn new(value: T, notes: Vec<Note>) -> Self {
        Self { value, notes: notes.into_iter().map(|note| note.text).collect() }
    }

    pub(super) fn try_map<U>(self, function: impl FnOnce(T) -> Result<U>) -> Result<Noted<U>> {
        Ok(Noted { value: function(self.value)?, notes: self.notes })
    }
}

impl Value {
    pub(super) fn into_quantity(self) -> Result<Quantity> {
        let found = match self {
            Self::Quantity(quantity) => return Ok(quantity),
            Self::Truth(_) | Self::Truths(_) => "`true` or `false`".to_owned(),
            Self::Text(_) => "quoted text".to_owned(),
            Self::Printed(answer) => format!("`{}`", excerpt(answer.to_string().lines().next().unwrap_or_default())),
        };
        Err(Error::dimension(format!("expected a number, found {found}")))
    }
}

/// Asks for the digits that a float or the printed text needs, so that the calculation runs again if it lacks some.
pub(super) fn ask_for_digits(quantity: &inner::Quantity, options: &Options, math: &Math) -> Option<Note> {
    let digits = options.printed_digits().max(FLOAT_DIGITS);
    let has_all = quantity.numbers.as_slice().iter().all(|number| math.has_digits(&number.value, digits));
    (!has_all).then(|| {
        format!("fewer than {digits} digits of the result are certain, so only the certain ones are given").into()
    })
}

/// The last step of a calculation.
pub(super) fn finish(value: &inner::Value, options: &Options, math: &Math) -> Result<Finished> {
    let other = match value {
        inner::Value::Quantity(quantity) => {
            return Ok(Finished::Numbers(value.clone().settled(), ask_for_digits(quantity, options, math)));
        }
        inner::Value::Complex(complex) => {
            let note = complex.parts().iter().find_map(|part| ask_for_digits(part, options, math));
            return Ok(Finished::Numbers(value.clone(), note));
        }
        inner::Value::Truths(Truths::One(truth)) => Value::Truth(*truth),
        inner::Value::Truths(Truths::Many(truths)) => Value::Truths(truths.to_vec()),
        inner::Value::Text(text) => Value::Text(text.to_string()),
        _ => Value::Printed(Answer::new(value, math, &Printer::new(options, Style::Full))?),
    };
    Ok(Finished::Other(other))
}

impl Calculator {
    /// Runs the statements of `text` as [`eval`](Self::eval) does, and gives each result as a value.
    ///
    /// ```
    /// use unitcalc::{Calculator, Value};
    ///
    /// let results = Calculator::new().run("side = 2 m; side^2; side > 1 ft")?.value;
    /// let [Value::Quantity(area), Value::Truth(true)] = &results[..] else { panic!() };
    /// assert_eq!(area.to_string(), "4 m^2");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a statement fails, none of them has any effect.
    pub fn run(&mut self, text: &str) -> Result<Noted<Vec<Value>>> {
        let results = self.changing_names(|calculator| {
            let options = calculator.session.options.clone();
            let reply = calculator.session.run(text, &|value, math| finish(value, &options, math))?;
            let mut notes = reply.notes;
            let values = reply.results.into_iter().map(|result| calculator.taken_out(result, &mut notes));
            let values = values.collect::<Result<_>>()?;
            Ok(Noted::new(values, notes))
        });
        results.map_err(|error| error.quoting(text))
    }

    /// Gives the variable `name` a value.
    ///
    /// ```
    /// use unitcalc::{Calculator, Quantity, Value};
    ///
    /// let mut calculator = Calculator::new();
    /// calculator.set("readings", &Value::Quantity(Quantity::from_floats(&[0.1, 0.2, 0.6])?))?;
    /// assert_eq!(calculator.eval("mean(readings)")?[0].to_string(), "0.3");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `name` is no name of the language, or `value` is [`Value::Printed`].
    pub fn set(&mut self, name: &str, value: &Value) -> Result<()> {
        check_name(name)?;
        self.changing_names(|calculator| {
            let sources = calculator.session.math().source_count();
            let value = calculator.brought_in(value)?;
            calculator.state.transfer.sources.keep_imported();
            calculator.session.assign(name, value, sources);
            Ok(())
        })
    }

    pub(super) fn brought_in(&mut self, value: &Value) -> Result<inner::Value> {
        match value {
            Value::Quantity(quantity) => self.state.transfer.import(quantity, &self.session),
            Value::Truth(truth) => Ok(inner::Value::Truths(Truths::One(*truth))),
            Value::Truths(truths) => Ok(inner::Value::Truths(Truths::Many(truths.as_slice().into()))),
            Value::Text(text) => Ok(inner::Value::Text(text.as_str().into())),
            Value::Printed(_) => Err(Error::domain("a printed result cannot go back into a calculation")
                .with_help("give it a name in the calculator, as in `curve = fit(x, y)`")),
        }
    }

    /// The public form of `result`. A note on it is added to `notes`.
    pub(super) fn taken_out(&mut self, result: Finished, notes: &mut Vec<Note>) -> Result<Value> {
        match result {
            Finished::Numbers(value, note) => {
                notes.extend(note);
                let contents = self.state.transfer.export(&value, &self.session)?;
                Ok(Value::Quantity(contents.into()))
            }
            Finished::Other(Value::Printed(answer)) => {
                notes.extend(answer.notes().iter().cloned().map(Note::from));
                Ok(Value::Printed(answer))
            }
            Finished::Other(value) => Ok(value),
        }
    }
}

pub(super) fn check_name(name: &str) -> Result<()> {
    if Lexer::new(name).eq([(Lexeme::Name, Span::of(name))]) {
        return Ok(());
    }
    Err(Error::name(format!("`{}` cannot be the name of a variable", excerpt(name))))
}
