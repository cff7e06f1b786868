//! [`Calculator`] and [`Answer`] are the library's public way to calculate with text. They wrap a session, and return
//! plain strings and floats, so that no inner type becomes part of the API.

use std::fmt;

use crate::number::{Math, MathResult, Number};
use crate::quantity::Value;
use crate::render::picture::as_svg;
use crate::render::{Printer, Style};
use crate::session::{Conversion, Reply, Session};
use crate::{Error, Options, api};

/// Evaluates text, and keeps its variables and definitions from one call to the next. It stays on one thread, and is
/// cheap to make.
#[derive(Default)]
pub struct Calculator {
    pub(crate) session: Session,
    pub(crate) state: api::State,
}

/// One result. A number, a truth or a date displays as text that reads back as the same value.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    text: String,
    unit: String,
    values: Vec<f64>,
    uncertainties: Vec<f64>,
    truths: Vec<bool>,
    notes: Vec<String>,
    parts: Option<Box<[Answer; 2]>>,
    svg: Option<String>,
}

impl Calculator {
    /// Makes a calculator with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// A calculator with `options`.
    ///
    /// ```
    /// let mut options = unitcalc::Options::default();
    /// options.digits = 4;
    /// let answer = unitcalc::Calculator::with_options(options).convert("5 km", "mi")?;
    /// assert_eq!(answer.to_string(), "3.107 mi");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn with_options(options: Options) -> Self {
        Self { session: Session::new(options), state: api::State::default() }
    }

    /// Runs the statements of `text`, and gives the result of each that has one.
    ///
    /// # Errors
    /// If a statement fails, none of them has any effect.
    pub fn eval(&mut self, text: &str) -> Result<Vec<Answer>, Error> {
        let options = self.session.options.clone();
        let printer = Printer::new(&options, Style::Full);
        let show = |value: &Value, math: &Math| Answer::new(value, math, &printer);
        let reply = self.changing_names(|calculator| calculator.session.run(text, &show));
        reply.map(with_notes).map_err(|error| error.quoting(text))
    }

    /// Converts the expression `quantity` to `target`, which is anything that may follow `->`.
    ///
    /// # Errors
    /// The span of an error is in `quantity`. An error in `target` has none.
    pub fn convert(&mut self, quantity: &str, target: &str) -> Result<Answer, Error> {
        let options = self.session.options.clone();
        let printer = Printer::new(&options, Style::Full);
        let show = |value: &Value, math: &Math| Answer::new(value, math, &printer);
        let reply = self.changing_names(|calculator| {
            let target = calculator.session.prepare_target(target).map_err(Error::unplaced)?;
            calculator.session.run_converting(quantity, &Conversion::new(None, Some(target)).alone(), &show)
        });
        let reply = reply.map_err(|error| error.quoting(quantity))?;
        with_notes(reply).pop().ok_or_else(|| Error::syntax("there is nothing to convert"))
    }

    /// Adds the text of a definitions file, in which the order is free. Gives the notes on it.
    ///
    /// # Errors
    /// If a definition is at fault, none is added.
    pub fn define(&mut self, definitions: &str) -> Result<Vec<String>, Error> {
        let notes = self.changing_names(|calculator| calculator.session.load_definitions(definitions));
        Ok(notes.map_err(|error| error.quoting(definitions))?.into_iter().map(|note| note.text).collect())
    }
}

impl fmt::Debug for Calculator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Calculator").field("options", &self.session.options).finish_non_exhaustive()
    }
}

fn with_notes(mut reply: Reply<Answer>) -> Vec<Answer> {
    if let Some(last) = reply.results.last_mut() {
        last.notes.extend(reply.notes.into_iter().map(|note| note.text));
    }
    reply.results
}

impl Answer {
    pub(crate) fn new(value: &Value, math: &Math, printer: &Printer) -> Result<Self, Error> {
        let printed = printer.print(value, math)?;
        let (numbers, unit, truths): (&[Number], _, _) = match value {
            Value::Quantity(quantity) => (quantity.numbers.as_slice(), quantity.unit.to_string(), Vec::new()),
            Value::Complex(complex) if complex.is_real() => {
                (complex.real.numbers.as_slice(), complex.real.unit.to_string(), Vec::new())
            }
            Value::Complex(complex) => (&[], complex.real.unit.to_string(), Vec::new()),
            Value::Truths(truths) => (&[], String::new(), truths.as_slice().to_vec()),
            _ => (&[], String::new(), Vec::new()),
        };
        let values = numbers.iter().map(|number| math.float(&number.value)).collect::<MathResult<_>>()?;
        let uncertainties =
            numbers.iter().map(|number| math.float(&number.deviation(math)?)).collect::<MathResult<_>>()?;
        let notes = printed.notes.into_iter().map(|note| note.text).collect();
        let parts = match value {
            Value::Complex(complex) => {
                let [real, imaginary] = complex.parts().map(|part| Self::new(&part.into(), math, printer));
                Some(Box::new([real?, imaginary?]))
            }
            _ => None,
        };
        let svg = printed.picture.as_deref().map(as_svg);
        Ok(Self { text: printed.text, unit, values, uncertainties, truths, notes, parts, svg })
    }

    /// Returns the number, or the elements of an array, as the nearest floats. A number beyond their range is infinite
    /// or zero. The slice is empty for a comparison, and for a value with an imaginary part: see
    /// [`complex_parts`](Self::complex_parts).
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Returns the standard uncertainty of each of the [`values`](Self::values), which is zero if it has none.
    pub fn uncertainties(&self) -> &[f64] {
        &self.uncertainties
    }

    /// The real and the imaginary part, if the result is complex.
    ///
    /// ```
    /// let answer = unitcalc::Calculator::new().convert("(3 + 4i) kohm", "ohm")?;
    /// let [real, imaginary] = answer.complex_parts().unwrap();
    /// assert_eq!((real.values(), imaginary.values()), (&[3000.0][..], &[4000.0][..]));
    /// assert!(answer.values().is_empty());
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn complex_parts(&self) -> Option<&[Self; 2]> {
        self.parts.as_deref()
    }

    /// Returns the outcome of a comparison, for each element. The slice is empty for any other result.
    pub fn truths(&self) -> &[bool] {
        &self.truths
    }

    /// Returns the unit of the [`values`](Self::values). It is empty for a plain number.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The picture as an SVG document, if the result is one.
    ///
    /// ```
    /// let answers = unitcalc::Calculator::new().eval("plot([1, 2, 3] s, [2, 4, 8] m)")?;
    /// assert!(answers[0].svg().unwrap().contains("<svg"));
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn svg(&self) -> Option<&str> {
        self.svg.as_deref()
    }

    /// Returns the remarks on how the input was read. The last answer of a call has those of all its statements.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
