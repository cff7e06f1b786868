//! Writes a result as the printer would, from numbers in machine words.

use super::digits::Digits;
use super::paths::Path;
use crate::error::{Error, Result};
use crate::number::{Machine, Math, Number, Slot, Tape};
use crate::quantity::{Joints, Layout, Numbers, Quantity, Truths, Value};
use crate::render::json::{self, Template};
use crate::render::{Measured, Style, Written, decimal_text, parts, uncertainty_style};
use crate::unit::Unit;
use crate::{Options, UncertaintyStyle};

/// What results are written as.
#[derive(Clone)]
pub enum Output {
    Lines(Style),
    /// Without their unit, which must be this one.
    Cells(String),
}

/// Where one result goes.
#[derive(Clone, Copy)]
pub struct Position {
    /// The decimal mark.
    pub mark: u8,
    /// Whether more than a plain number may stand there.
    pub takes_text: bool,
    /// For JSON.
    pub line: u64,
}

/// What stands around a number.
pub struct Frame {
    unit: String,
    /// What follows a plain number.
    tail: Vec<u8>,
    /// The same in one word, which is quicker to copy, if it fits.
    short_tail: Option<[u8; 8]>,
    ends_line: bool,
    json: Option<Template>,
}

enum Form {
    Truth(bool),
    Plain,
    Places(usize),
    Figures(usize),
    Measured { deviation: Slot, percent: Option<Slot>, style: UncertaintyStyle, figures: usize },
    Parts { negative: bool, wholes: Vec<Slot>, rest: Slot, names: Vec<String>, joints: Joints },
}

/// Writes one result of a path.
pub struct Writer {
    value: Slot,
    form: Form,
    frame: Frame,
    digits: Digits,
}

fn not_traced() -> Error {
    Error::domain("the evaluator writes this")
}

impl Frame {
    pub fn new(unit: &Unit, output: &Output) -> Option<Self> {
        let (name, json) = match output {
            Output::Cells(own) => (*own == unit.to_string()).then(|| (String::new(), None))?,
            Output::Lines(Style::ValueOnly) => (String::new(), None),
            Output::Lines(style) => (unit.to_string(), (*style == Style::Json).then(|| Template::of(unit))),
        };
        let (spaced, ends_line) = (Written::from(String::new()).with_unit(&name), matches!(output, Output::Lines(_)));
        let tail = match &json {
            Some(template) => format!("{}{}", &json::written(&spaced)[1..], template.after_text),
            None => spaced + if ends_line { "\n" } else { "" },
        };
        let short_tail =
            (tail.len() <= 8).then(|| std::array::from_fn(|at| tail.as_bytes().get(at).copied().unwrap_or(0)));
        Some(Self { unit: name, tail: tail.into_bytes(), short_tail, ends_line, json })
    }

    /// What follows each number and its length, if that fits a word and nothing stands before.
    pub fn only_short_tail(&self) -> Option<([u8; 8], usize)> {
        self.short_tail.filter(|_| self.json.is_none()).map(|word| (word, self.tail.len()))
    }

    /// Appends what stands before a plain number, and gives where that is to start.
    #[inline(always)]
    pub fn open(&self, output: &mut Vec<u8>) -> usize {
        if self.json.is_some() {
            output.extend_from_slice(Template::START.as_bytes());
        }
        output.len()
    }

    /// Appends what follows the plain number at `start`.
    #[inline(always)]
    pub fn close(&self, start: usize, line: u64, output: &mut Vec<u8>) {
        match (&self.json, self.short_tail) {
            (Some(template), _) => self.finish_object(template, start, line, output),
            (None, Some(word)) => {
                let end = output.len() + self.tail.len();
                output.extend(word);
                output.truncate(end);
            }
            (None, None) => output.extend_from_slice(&self.tail),
        }
    }

    #[inline(never)]
    fn finish_object(&self, template: &Template, start: usize, line: u64, output: &mut Vec<u8>) {
        let number = start..output.len();
        output.extend_from_slice(template.after_value.as_bytes());
        output.push(b'"');
        output.extend_from_within(number);
        output.extend_from_slice(&self.tail);
        end_object(line, output);
    }
}

fn end_object(line: u64, output: &mut Vec<u8>) {
    output.extend_from_slice(Template::BEFORE_LINE.as_bytes());
    output.extend_from_slice(itoa::Buffer::new().format(line).as_bytes());
    output.extend_from_slice(b"}\n");
}

impl Form {
    fn of(
        quantity: &Quantity,
        number: &Number,
        output: &Output,
        options: &Options,
        (tape, math): (&Tape, &Math),
    ) -> Result<Self> {
        Ok(match (&quantity.layout, output) {
            (Layout::Decimal | Layout::Places(_) | Layout::Figures(_), _) if !number.is_certain() => {
                let style = uncertainty_style(options, &quantity.unit);
                let percent = (style == UncertaintyStyle::Relative).then(|| number.percent(math)).transpose()?;
                Self::Measured {
                    deviation: tape.slot(&number.deviation(math)?),
                    percent: percent.map(|own| tape.slot(&own)),
                    style,
                    figures: options.uncertainty_digits,
                }
            }
            (Layout::Decimal, _) => Self::Plain,
            (Layout::Places(places), _) => Self::Places(*places),
            (Layout::Figures(figures), _) => Self::Figures(*figures),
            (Layout::Parts(units, joints), Output::Lines(style)) if number.is_certain() => {
                let total = parts::in_last_unit(number, units, math)?;
                let (wholes, rest) = parts::split(&total, units, math)?;
                // The path holds only where no rounding of the last part can carry.
                let most_rounding = math.mul(&rest.value, &math.power_of_ten(1 - options.printed_digits() as i64)?)?;
                for (whole, carried) in
                    wholes.iter().zip(parts::split(&total.shifted(&most_rounding, math)?, units, math)?.0)
                {
                    math.compare(whole, &carried)?.is_eq().then_some(()).ok_or_else(not_traced)?;
                }
                let names = units.iter().filter(|_| *style != Style::ValueOnly).map(Unit::to_string).collect();
                let (wholes, rest) = (wholes.iter().map(|whole| tape.slot(whole)).collect(), tape.slot(&rest.value));
                Self::Parts { negative: number.value.is_negative(), wholes, rest, names, joints: *joints }
            }
            _ => return Err(not_traced()),
        })
    }
}

impl Writer {
    /// For `value`, which is on `tape`.
    pub fn new(value: &Value, output: &Output, options: &Options, tape: &Tape, math: &Math) -> Result<Self> {
        let (slot, form, unit) = match (value, output) {
            (Value::Quantity(quantity @ Quantity { numbers: Numbers::One(number), .. }), _) => {
                (tape.slot(&number.value), Form::of(quantity, number, output, options, (tape, math))?, &quantity.unit)
            }
            (Value::Truths(Truths::One(truth)), Output::Cells(_)) => {
                (Slot::Constant(0), Form::Truth(*truth), &Unit::NONE)
            }
            _ => return Err(not_traced()),
        };
        let (frame, digits) = Frame::new(unit, output).zip(Digits::new(options)).ok_or_else(not_traced)?;
        Ok(Self { value: slot, form, frame, digits })
    }

    pub fn is_true(&self) -> bool {
        matches!(self.form, Form::Truth(true))
    }

    /// Appends the result of `path`, which has filled `registers`. After `None`, what it appended is to be dropped.
    #[inline]
    pub fn write(&self, path: &Path, registers: &[Machine], position: Position, output: &mut Vec<u8>) -> Option<()> {
        let get = |slot| path.get(slot, registers);
        match self.form {
            Form::Plain => {
                let start = self.frame.open(output);
                self.digits.write(get(self.value), position.mark, output)?;
                self.frame.close(start, position.line, output);
                Some(())
            }
            _ if position.takes_text => self.write_text(&get, position, output),
            _ => None,
        }
    }

    #[inline(never)]
    fn write_text(&self, get: &dyn Fn(Slot) -> Machine, position: Position, output: &mut Vec<u8>) -> Option<()> {
        let text = self.text(get)?;
        let Some(template) = &self.frame.json else {
            output.extend_from_slice(text.as_bytes());
            output.extend(self.frame.ends_line.then_some(b'\n'));
            return Some(());
        };
        output.extend_from_slice(Template::START.as_bytes());
        self.digits.write(get(self.value), b'.', output)?;
        for piece in [&template.after_value, &json::written(&text), &template.after_text] {
            output.extend_from_slice(piece.as_bytes());
        }
        if let Form::Measured { deviation, .. } = self.form {
            output.extend_from_slice(Template::BEFORE_UNCERTAINTY.as_bytes());
            self.digits.write(get(deviation), b'.', output)?;
        }
        end_object(position.line, output);
        Some(())
    }

    fn text(&self, get: &dyn Fn(Slot) -> Machine) -> Option<String> {
        let (value, notation) = (|| get(self.value), self.digits.notation);
        let plain = |number: Machine| {
            let mut bytes = Vec::with_capacity(64);
            self.digits.write(number, b'.', &mut bytes).and_then(|()| String::from_utf8(bytes).ok())
        };
        let written: Written = match &self.form {
            Form::Truth(truth) => truth.to_string().into(),
            Form::Plain => plain(value())?.into(),
            Form::Places(places) => value().rounded_at(-(*places as i64))?.positional(0).into(),
            Form::Figures(figures) => decimal_text(&value().significant(*figures)?, notation).into(),
            Form::Measured { deviation, percent, style, figures } => {
                let spread = get(*deviation).significant(*figures).filter(|spread| !spread.is_zero())?;
                let middle = value().rounded_at(spread.place)?;
                let percent = match percent.filter(|_| !middle.is_zero()) {
                    Some(percent) => Some(get(percent).significant(*figures)?),
                    None => None,
                };
                Measured { middle, spread, percent }.written(*style, notation)
            }
            Form::Parts { negative, wholes, rest, names, joints } => {
                let wholes = wholes.iter().map(|whole| Some(get(*whole).rounded_at(0)?.digits));
                let numbers = wholes.chain([plain(get(*rest))]).collect::<Option<Vec<_>>>()?;
                return Some(parts::joined(*negative, &numbers, names, *joints));
            }
        };
        Some(written.with_unit(&self.frame.unit))
    }
}
