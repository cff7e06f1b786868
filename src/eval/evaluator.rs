//! The state in which one tree is evaluated, and the tools that all operators share.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Forecast;
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::number::{Math, Number, Real};
use crate::quantity::{Array, Numbers, Operand, Value};
use crate::session::Session;
use crate::syntax::Remark;

/// Notes beyond this many in one statement would not be read.
const MOST_NOTES: usize = 16;
/// After this many elements, the cost of the rest is foreseen.
const SAMPLE: usize = 64;

/// Whose names are in sight. Built-in definitions never see a user's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    BuiltIn,
    User,
}

/// What one attempt at a statement has gathered.
#[derive(Default)]
pub struct Attempt {
    pub notes: RefCell<Vec<Note>>,
    /// Bits for the names that take their second reading, and for those with one that were met.
    pub second_readings: u16,
    pub met_readings: Cell<u16>,
    /// Whether bare `e` was read as Euler's number where it might be the charge.
    pub met_doubtful_e: Cell<bool>,
    /// The literals that were given an implied uncertainty.
    pub implied: RefCell<Vec<Span>>,
    pub forecast: RefCell<Forecast>,
}

#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    pub session: &'a Session,
    pub math: &'a Math,
    pub attempt: &'a Attempt,
    /// The source text from offset `base` on.
    pub text: &'a str,
    pub base: usize,
    pub view: View,
    pub locals: &'a [(&'a str, Value)],
    pub strict: bool,
    /// Whether an unknown word after a number is a dimension of its own.
    pub allows_words: bool,
    pub implies_errors: bool,
    /// Whether a name may stand for a dimension, as in `unit cable: length`.
    pub reads_dimensions: bool,
    /// How many user functions are being called.
    pub calls: usize,
}

impl<'a> Evaluator<'a> {
    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.start() - self.base..span.end() - self.base]
    }

    /// The text at `span`, short enough for a message.
    pub fn quote(&self, span: Span) -> String {
        excerpt(self.text.get(span.start().wrapping_sub(self.base)..span.end().wrapping_sub(self.base)).unwrap_or("…"))
    }

    /// The same evaluator over other text.
    pub fn over(&self, text: &'a str) -> Self {
        Self { text, base: 0, ..*self }
    }

    pub fn note(&self, text: impl Into<String>) {
        self.note_on(Note::from(text.into()));
    }

    pub fn note_on(&self, note: Note) {
        if self.wants_note(&note.topic) {
            self.attempt.notes.borrow_mut().push(note);
        }
    }

    /// Whether a note on `topic` would be shown. Asking first saves the work of wording it.
    pub fn wants_note(&self, topic: &str) -> bool {
        let notes = self.attempt.notes.borrow();
        self.view == View::User
            && notes.len() < MOST_NOTES
            && notes.iter().all(|known| known.topic != topic)
            && self.session.is_news(topic)
    }

    /// Takes the reading that `text` describes, with a note. Strict mode refuses it.
    pub fn pick(&self, text: String, span: Span) -> Result<()> {
        if self.strict {
            return Err(Error::ambiguous(format!("--strict does not allow this reading: {text}")).at(span));
        }
        self.note(text);
        Ok(())
    }

    /// Acts on the readings that the parser picked.
    pub fn review(&self, remarks: &[Remark]) -> Result<()> {
        for remark in remarks {
            match *remark {
                Remark::Touching(number, unit) if self.strict => {
                    let spaced = format!("write `{} {}`", self.quote(number), self.quote(unit));
                    let error = Error::ambiguous("--strict needs a space between a number and its unit");
                    return Err(error.at(number.to(unit)).with_help(spaced));
                }
                Remark::Touching(..) => {}
                Remark::VariableAsUnit(span) => {
                    let name = self.quote(span);
                    let text = format!(
                        "`{name}` is read as a unit here, not as the variable; for that, write ` * {name}` or ` / {name}`"
                    );
                    self.pick(text, span)?;
                }
                Remark::FractionOfValue(fraction, value) => {
                    let (whole, fraction, value) = (fraction.to(value), self.quote(fraction), self.quote(value));
                    self.pick(format!("`{fraction}{value}` is read as `({fraction}) * {value}`; to divide by all of it, use brackets"), whole)?;
                }
                Remark::WholeDivisor(span) => {
                    let topic = "the divisor is all of a number and its unit".to_owned();
                    self.note_on(Note { text: format!("the divisor is all of `{}`", self.quote(span)), topic });
                }
            }
        }
        Ok(())
    }

    /// An array of `length` elements, each made from its index.
    pub fn array(&self, length: usize, mut element: impl FnMut(usize) -> Result<Number>) -> Result<Numbers> {
        let mut array = Array::with_capacity(length, &self.session.memory);
        let mut sampled_from = 0;
        for index in 0..length {
            // The first element may pay for work that all share.
            if index == 1 {
                sampled_from = self.math.steps();
            } else if index == SAMPLE + 1 {
                self.math.foresee((self.math.steps() - sampled_from) / SAMPLE as u64 * (length - index) as u64)?;
            }
            self.math.charge(1)?;
            array.push(element(index)?)?;
        }
        Ok(Numbers::Many(Rc::new(array)))
    }

    pub fn map(&self, numbers: &Numbers, mut function: impl FnMut(&Number) -> Result<Number>) -> Result<Numbers> {
        match numbers.length() {
            None => function(numbers.at(0)).map(Numbers::One),
            Some(length) => self.array(length, |index| function(numbers.at(index))),
        }
    }

    pub fn scaled(&self, numbers: &Numbers, factor: &Real) -> Result<Numbers> {
        if factor.is_one() {
            Ok(numbers.clone())
        } else {
            self.map(numbers, |number| Ok(number.scaled(factor, self.math)?))
        }
    }

    /// Applies `function` to each pair of elements. A scalar pairs with every element.
    pub fn zip(
        &self,
        left: &Operand,
        right: &Operand,
        mut function: impl FnMut(&Number, &Number) -> Result<Number>,
    ) -> Result<Numbers> {
        let mut at = |index| function(left.numbers.at(index), right.numbers.at(index));
        match common_length(left, right)? {
            None => at(0).map(Numbers::One),
            Some(length) => self.array(length, at),
        }
    }
}

/// The length of the result of pairing elements, or `None` for two scalars.
pub fn common_length(left: &Operand, right: &Operand) -> Result<Option<usize>> {
    match (left.numbers.length(), right.numbers.length()) {
        (Some(a), Some(b)) if a != b => {
            Err(Error::dimension(format!("the arrays have different lengths: {a} and {b}"))
                .at(left.span.to(right.span))
                .with_label(left.span, format!("length {a}"))
                .with_label(right.span, format!("length {b}")))
        }
        (a, b) => Ok(a.or(b)),
    }
}
