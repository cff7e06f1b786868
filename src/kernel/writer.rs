//! Prints the result of a recorded calculation, byte for byte as the module `render` would.
//!
//! A [`Writer`] is made once, from the result that the evaluator got while it was traced. It fixes all that is the same
//! for each line: the unit, the format of the number, and the JSON around it. For each line it then only fills in the
//! numbers from the registers. A result that no writer can print, such as an array or a date, stays with the evaluator.

use super::digits::Digits;
use super::paths::Path;
use crate::error::{Error, Result};
use crate::number::{Machine, Math, Number, Slot, Tape};
use crate::quantity::{Joints, Layout, Numbers, Quantity, Truths, Value};
use crate::render::json::{self, Template};
use crate::render::{Measured, Style, Written, decimal_text, parts, uncertainty_style};
use crate::unit::Unit;
use crate::{Options, UncertaintyStyle};

/// Says what kind of output the results go into.
#[derive(Clone)]
pub enum Output {
    /// Each result is a line in this style.
    Lines(Style),
    /// Each result is a cell of a table. It must have this unit, which the header shows and the cell leaves out.
    Cells(String),
}

/// Describes the line or the cell into which one result goes.
#[derive(Clone, Copy)]
pub struct Position {
    /// This byte is the decimal mark.
    pub mark: u8,
    /// If this is false, only a plain number may be written, since text such as `1.5 ± 0.1` might need quotes.
    pub takes_text: bool,
    /// A JSON object gives this as the number of its input line.
    pub line: u64,
}

/// The text after a number, padded to eight bytes. Copying a fixed size is quicker than copying a slice.
#[derive(Clone, Copy)]
pub struct ShortTail {
    pub padded: [u8; 8],
    pub length: usize,
}

/// The text that stands around each number: its unit, the line end, and any JSON.
pub struct Frame {
    /// The unit is empty if it is not printed.
    unit: String,
    /// This text follows a plain number. In JSON, it follows the copy of the number in the field `text`.
    tail: Vec<u8>,
    /// This holds the tail padded with zeros, if the tail has at most eight bytes.
    padded_tail: Option<[u8; 8]>,
    ends_line: bool,
    json: Option<Template>,
}

impl Frame {
    /// Returns `None` if results go into a column that has another unit than `unit`.
    pub fn new(unit: &Unit, output: &Output) -> Option<Self> {
        let printed_unit = match output {
            Output::Cells(column_unit) if *column_unit != unit.to_string() => return None,
            Output::Cells(_) | Output::Lines(Style::ValueOnly) => String::new(),
            Output::Lines(_) => unit.to_string(),
        };
        let json = matches!(output, Output::Lines(Style::Json)).then(|| Template::of(unit));
        let ends_line = matches!(output, Output::Lines(_));

        // Printing an empty number gives the unit with the space before it, if the unit takes one.
        let after_number = Written::from(String::new()).with_unit(&printed_unit);
        let tail = match &json {
            // The opening quote of the JSON string is dropped, because it must stand before the number.
            Some(template) => format!("{}{}", &json::written(&after_number)[1..], template.after_text),
            None if ends_line => after_number + "\n",
            None => after_number,
        };
        let padded_tail = padded_to_word(tail.as_bytes());
        Some(Self { unit: printed_unit, tail: tail.into_bytes(), padded_tail, ends_line, json })
    }

    /// Returns the text after each number, if it is short and nothing stands before the number.
    pub fn only_short_tail(&self) -> Option<ShortTail> {
        if self.json.is_some() {
            return None;
        }
        Some(ShortTail { padded: self.padded_tail?, length: self.tail.len() })
    }

    /// Appends the text before a plain number, and returns the offset at which the number will start.
    #[inline(always)]
    pub fn open(&self, output: &mut Vec<u8>) -> usize {
        if self.json.is_some() {
            output.extend_from_slice(Template::START.as_bytes());
        }
        output.len()
    }

    /// Appends the text after the plain number that runs from `number_start` to the end of `output`.
    #[inline(always)]
    pub fn close(&self, number_start: usize, line: u64, output: &mut Vec<u8>) {
        match (&self.json, self.padded_tail) {
            (Some(template), _) => self.close_json(template, number_start, line, output),
            (None, Some(padded)) => {
                let end = output.len() + self.tail.len();
                output.extend(padded);
                output.truncate(end);
            }
            (None, None) => output.extend_from_slice(&self.tail),
        }
    }

    /// Completes a JSON object after its field `value`. The field `text` gets a copy of the same digits.
    #[inline(never)]
    fn close_json(&self, template: &Template, number_start: usize, line: u64, output: &mut Vec<u8>) {
        let number = number_start..output.len();
        output.extend_from_slice(template.after_value.as_bytes());
        output.push(b'"');
        output.extend_from_within(number);
        output.extend_from_slice(&self.tail);
        end_json_object(line, output);
    }
}

/// Returns `bytes` followed by zeros, if there are at most eight.
fn padded_to_word(bytes: &[u8]) -> Option<[u8; 8]> {
    let mut word = [0; 8];
    word.get_mut(..bytes.len())?.copy_from_slice(bytes);
    Some(word)
}

/// Appends the field `line`, which is the last of a JSON object, and closes the object.
fn end_json_object(line: u64, output: &mut Vec<u8>) {
    output.extend_from_slice(Template::BEFORE_LINE.as_bytes());
    output.extend_from_slice(itoa::Buffer::new().format(line).as_bytes());
    output.extend_from_slice(b"}\n");
}

/// Says how a result is printed. A `Slot` tells where a number is found after the path has run.
enum Format {
    /// The result is `true` or `false`. It is the same for all inputs that take the path.
    Truth(bool),
    /// The number has the usual count of digits, without trailing zeros.
    Plain,
    /// The number has this many decimal places.
    Places(usize),
    /// The number has this many significant figures.
    Figures(usize),
    /// The number has an uncertainty, as in `1.50 ± 0.12`. The uncertainty is rounded to `figures`.
    Uncertain { deviation: Slot, percent: Option<Slot>, style: UncertaintyStyle, figures: usize },
    /// The number is split among several units, as in `5 ft 3.5 in`. Only the last part, `rest`, has a fraction.
    Parts { negative: bool, wholes: Vec<Slot>, rest: Slot, names: Vec<String>, joints: Joints },
}

/// Makes the error for a result that no writer can print. The user never sees it.
fn left_to_evaluator() -> Error {
    Error::domain("the evaluator writes this")
}

/// Chooses the format for a result while its calculation is being recorded on `tape`.
/// What it calculates here, such as a standard deviation, is recorded too.
struct FormatChooser<'a> {
    output: &'a Output,
    options: &'a Options,
    tape: &'a Tape,
    math: &'a Math,
}

impl FormatChooser<'_> {
    fn choose(&self, quantity: &Quantity, number: &Number) -> Result<Format> {
        match (&quantity.layout, self.output) {
            (Layout::Decimal | Layout::Places(_) | Layout::Figures(_), _) if !number.is_certain() => {
                self.with_uncertainty(number, &quantity.unit)
            }
            (Layout::Decimal, _) => Ok(Format::Plain),
            (Layout::Places(places), _) => Ok(Format::Places(*places)),
            (Layout::Figures(figures), _) => Ok(Format::Figures(*figures)),
            (Layout::Parts(units, joints), Output::Lines(style)) if number.is_certain() => {
                self.in_parts(number, units, *joints, *style)
            }
            _ => Err(left_to_evaluator()),
        }
    }

    fn with_uncertainty(&self, number: &Number, unit: &Unit) -> Result<Format> {
        let style = uncertainty_style(self.options, unit);
        let percent = if style == UncertaintyStyle::Relative { Some(number.percent(self.math)?) } else { None };
        Ok(Format::Uncertain {
            deviation: self.tape.slot(&number.deviation(self.math)?),
            percent: percent.map(|percent| self.tape.slot(&percent)),
            style,
            figures: self.options.uncertainty_digits,
        })
    }

    fn in_parts(&self, number: &Number, units: &[Unit], joints: Joints, style: Style) -> Result<Format> {
        let math = self.math;
        let total = parts::in_last_unit(number, units, math)?;
        let (wholes, rest) = parts::split(&total, units, math)?;

        // Rounding the last part must not carry, as it would from `5 ft 11.99… in` to `6 ft`. These comparisons go onto
        // the tape, so the path also declines any later number that comes this close.
        let relative_rounding = math.power_of_ten(1 - self.options.printed_digits() as i64)?;
        let largest_rounding = math.mul(&rest.value, &relative_rounding)?;
        let (wholes_after_rounding, _) = parts::split(&total.shifted(&largest_rounding, math)?, units, math)?;
        for (whole, after_rounding) in wholes.iter().zip(wholes_after_rounding) {
            if !math.compare(whole, &after_rounding)?.is_eq() {
                return Err(left_to_evaluator());
            }
        }

        let names = if style == Style::ValueOnly { Vec::new() } else { units.iter().map(Unit::to_string).collect() };
        let wholes = wholes.iter().map(|whole| self.tape.slot(whole)).collect();
        let rest = self.tape.slot(&rest.value);
        Ok(Format::Parts { negative: number.value.is_negative(), wholes, rest, names, joints })
    }
}

/// Prints one result of a path.
pub struct Writer {
    value: Slot,
    format: Format,
    frame: Frame,
    digits: Digits,
}

impl Writer {
    /// Makes the writer for results like `value`, whose calculation is being recorded on `tape`.
    /// It fails if only the evaluator can print such a result.
    pub fn new(value: &Value, output: &Output, options: &Options, tape: &Tape, math: &Math) -> Result<Self> {
        let with_format = |slot, format, unit: &Unit| {
            let frame = Frame::new(unit, output).ok_or_else(left_to_evaluator)?;
            let digits = Digits::new(options).ok_or_else(left_to_evaluator)?;
            Ok(Self { value: slot, format, frame, digits })
        };
        match (value, output) {
            (Value::Quantity(quantity @ Quantity { numbers: Numbers::One(number), .. }), _) => {
                let slot = tape.slot(&number.value);
                let format = FormatChooser { output, options, tape, math }.choose(quantity, number)?;
                with_format(slot, format, &quantity.unit)
            }
            // A truth has no number, so its slot is never read.
            (Value::Truths(Truths::One(truth)), Output::Cells(_)) => {
                with_format(Slot::Constant(0), Format::Truth(*truth), &Unit::NONE)
            }
            _ => Err(left_to_evaluator()),
        }
    }

    /// Tells whether the result is the truth value `true`.
    pub fn is_true(&self) -> bool {
        matches!(self.format, Format::Truth(true))
    }

    /// Appends the result of `path`, which has just filled `registers`.
    /// If this returns `None`, the caller must drop whatever was appended, and ask the evaluator.
    #[inline]
    pub fn write(&self, path: &Path, registers: &[Machine], position: Position, output: &mut Vec<u8>) -> Option<()> {
        let get = |slot| path.get(slot, registers);
        match self.format {
            Format::Plain => {
                let number_start = self.frame.open(output);
                self.digits.write(get(self.value), position.mark, output)?;
                self.frame.close(number_start, position.line, output);
                Some(())
            }
            _ if position.takes_text => self.write_text(&get, position, output),
            _ => None,
        }
    }

    /// Appends a result that is more than a plain number. `get` returns the number in a slot.
    #[inline(never)]
    fn write_text(&self, get: &dyn Fn(Slot) -> Machine, position: Position, output: &mut Vec<u8>) -> Option<()> {
        let text = self.text(get)?;
        let Some(template) = &self.frame.json else {
            output.extend_from_slice(text.as_bytes());
            if self.frame.ends_line {
                output.push(b'\n');
            }
            return Some(());
        };
        output.extend_from_slice(Template::START.as_bytes());
        self.digits.write(get(self.value), b'.', output)?;
        output.extend_from_slice(template.after_value.as_bytes());
        output.extend_from_slice(json::written(&text).as_bytes());
        output.extend_from_slice(template.after_text.as_bytes());
        if let Format::Uncertain { deviation, .. } = self.format {
            output.extend_from_slice(Template::BEFORE_UNCERTAINTY.as_bytes());
            self.digits.write(get(deviation), b'.', output)?;
        }
        end_json_object(position.line, output);
        Some(())
    }

    /// Returns the result with its unit, or `None` if a digit is in doubt. `get` returns the number in a slot.
    fn text(&self, get: &dyn Fn(Slot) -> Machine) -> Option<String> {
        let notation = self.digits.notation;
        let number: Written = match &self.format {
            Format::Truth(truth) => truth.to_string().into(),
            Format::Plain => self.plain_text(get(self.value))?.into(),
            Format::Places(places) => get(self.value).rounded_at(-(*places as i64))?.positional(0).into(),
            Format::Figures(figures) => decimal_text(&get(self.value).significant(*figures)?, notation).into(),
            Format::Uncertain { deviation, percent, style, figures } => {
                // The value is rounded at the last digit of its uncertainty.
                let spread = get(*deviation).significant(*figures).filter(|spread| !spread.is_zero())?;
                let middle = get(self.value).rounded_at(spread.place)?;
                let percent = match percent {
                    Some(percent) if !middle.is_zero() => Some(get(*percent).significant(*figures)?),
                    _ => None,
                };
                Measured { middle, spread, percent }.written(*style, notation)
            }
            Format::Parts { negative, wholes, rest, names, joints } => {
                let mut numbers = Vec::with_capacity(wholes.len() + 1);
                for whole in wholes {
                    numbers.push(get(*whole).rounded_at(0)?.digits);
                }
                numbers.push(self.plain_text(get(*rest))?);
                return Some(parts::joined(*negative, &numbers, names, *joints));
            }
        };
        Some(number.with_unit(&self.frame.unit))
    }

    fn plain_text(&self, number: Machine) -> Option<String> {
        let mut bytes = Vec::with_capacity(64);
        self.digits.write(number, b'.', &mut bytes)?;
        String::from_utf8(bytes).ok()
    }
}
