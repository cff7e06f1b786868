//! [`Printer`] turns any value into its text, and into JSON fields if they are asked for. The text of a number, an
//! array or a date reads back as the same value, so that a result can be pasted into another calculation.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use dashu_base::UnsignedAbs;

use super::columns::{Row, aligned};
use super::json::{Datum, Fields};
use super::number::{NumberWriter, Written};
use super::parts::{in_last_unit, joined, split};
use super::{complex, exhibit};
use crate::error::{Error, Note, Result, excerpt};
use crate::number::{Literal, Math, Number, Real};
use crate::quantity::{Complex, Joints, Layout, Picture, Quantity, Truths, Value};
use crate::unit::Unit;
use crate::{Options, UncertaintyStyle, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Full,
    ValueOnly,
    Json,
}

#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command writes JSON"))]
pub struct Printed {
    pub text: String,
    /// These are set if JSON was asked for.
    pub fields: Option<Fields>,
    /// These notes say that digits are missing from the text.
    pub notes: Vec<Note>,
    /// This is the picture that the text shows, if the value is one.
    pub picture: Option<Rc<Picture>>,
    /// If the text is a table or a sentence, these are its cells, which a terminal may wrap. A value has none.
    pub rows: Vec<Row>,
    /// These stand beside the text if a person reads it, as `= 37.6 J` does beside `37600000 µJ`.
    pub remarks: Vec<String>,
}

impl Printed {
    fn on_one_line(self) -> String {
        if self.picture.is_some() {
            return "a picture".to_owned();
        }
        if self.rows.is_empty() {
            return self.text;
        }
        Vec::from_iter(self.rows.iter().map(|row| row.join(" "))).join("; ")
    }

    /// Makes a result from a ready text, such as the verdict of `check`.
    #[cfg(feature = "cli")]
    pub fn worded(text: String, fields: Fields) -> Self {
        let rows = vec![vec![text.clone()]];
        Self { text, fields: Some(fields), notes: Vec::new(), picture: None, rows, remarks: Vec::new() }
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", super::escaped(text))
}

fn strings(items: &[impl ToString]) -> Datum {
    Datum::printed(super::json::written(&items.iter().map(ToString::to_string).collect::<Vec<_>>()))
}

fn notes_of(writer: NumberWriter) -> Vec<Note> {
    let short = "the calculation gave fewer right digits than you asked for, so only those are printed";
    let rounded = writer.rounded_whole.into_inner().map(|whole| Note {
        topic: "a rounded whole number".to_owned(),
        text: format!(
            "the last zeros come from rounding; `--digits {}` prints the whole number, {}",
            whole.trim_start_matches('-').len().min(limits::DIGITS),
            excerpt(&whole)
        ),
    });
    writer.fell_short.get().then(|| short.to_owned().into()).into_iter().chain(rounded).collect()
}

/// Writes a value to six digits for a message. Of a long array it gives only the first element, and rows become one line.
pub fn brief(value: &Value, math: &Math) -> Result<String> {
    const MOST_ELEMENTS: usize = 6;
    let options = Options { digits: 6, ..Options::default() };
    let print = |value: &Value| Ok(excerpt(&Printer::new(&options, Style::Full).print(value, math)?.on_one_line()));
    match value.real_part() {
        Some(array) if array.numbers.as_slice().len() > MOST_ELEMENTS => {
            Ok(format!("an array that starts with {}", print(&crate::quantity::element(value, 0))?))
        }
        _ => print(value),
    }
}

pub fn uncertainty_style(options: &Options, unit: &Unit) -> UncertaintyStyle {
    // `5 % ± 2%` would read back as percentage points.
    let is_unclear = options.uncertainty == UncertaintyStyle::Relative && unit.is_percent();
    if is_unclear { UncertaintyStyle::PlusMinus } else { options.uncertainty }
}

/// Prints the results of one line.
pub struct Printer<'a> {
    options: &'a Options,
    style: Style,
    bytes: Cell<usize>,
}

impl<'a> Printer<'a> {
    pub fn new(options: &'a Options, style: Style) -> Self {
        Self { options, style, bytes: Cell::new(0) }
    }

    pub fn print(&self, value: &Value, math: &Math) -> Result<Printed> {
        let writer =
            NumberWriter { math, options: self.options, fell_short: Cell::new(false), rounded_whole: OnceCell::new() };
        let summary = if let Value::Quantity(quantity) = value { self.summarised(quantity, &writer)? } else { None };
        let (summary, intervals) = summary.map(|(quantity, intervals)| (Value::from(quantity), intervals)).unzip();
        let value = summary.as_ref().unwrap_or(value);
        let in_full = |quantity: &Quantity| {
            let whole = Self { style: Style::Full, bytes: Cell::new(0), ..*self };
            whole.print(&quantity.clone().into(), math).map(|printed| printed.text)
        };
        let rows = match value {
            Value::Fit(fit) => exhibit::fit(fit, &writer, &in_full)?,
            Value::TTest(test) => exhibit::t_test(test, &writer, &in_full)?,
            Value::Budget(budget) => exhibit::budget(budget, &writer, &in_full)?,
            _ => Vec::new(),
        };
        let text = match value {
            Value::Date(date) => date.to_string(),
            Value::Fit(_) | Value::TTest(_) | Value::Budget(_) => aligned(&rows),
            #[cfg(feature = "cli")]
            Value::Picture(picture) => super::picture::as_text(picture),
            #[cfg(not(feature = "cli"))]
            Value::Picture(picture) => format!("a picture of {} over {}", picture.axes[1].title, picture.axes[0].title),
            Value::Quantity(quantity) => self.quantity(quantity, &writer)?,
            Value::Complex(complex) => self.complex(complex, &writer)?,
            Value::Truths(Truths::One(truth)) => truth.to_string(),
            Value::Truths(Truths::Many(truths)) => self.list(truths.iter(), |truth| Ok(truth.to_string()))?,
            Value::Text(text) => quoted(text),
            Value::Texts(texts) => self.list(texts.iter(), |text| Ok(quoted(text)))?,
            Value::Dates(dates) => self.list(dates.iter(), |date| Ok(date.to_string()))?,
        };
        self.count(text.len() / 2)?;
        let fields = (self.style == Style::Json).then(|| self.json_fields(value, &text, &writer)).transpose()?;
        let fields = fields.map(|fields| Fields { interval: intervals.map(Datum::printed), ..fields });
        let picture = if let Value::Picture(picture) = value { Some(picture.clone()) } else { None };
        let notes = Note::allowed(notes_of(writer), self.options)?;
        Ok(Printed { text, fields, notes, picture, rows, remarks: Vec::new() })
    }

    /// In a Monte Carlo run, returns `quantity` with the mean and the deviation of its trials, and the text of its
    /// intervals.
    fn summarised(&self, quantity: &Quantity, writer: &NumberWriter) -> Result<Option<(Quantity, String)>> {
        let Some(trials) = writer.math.trials() else { return Ok(None) };
        let uncertain = quantity.numbers.as_slice().iter().filter(|number| !number.is_certain()).count();
        if uncertain == 0 {
            return Ok(None);
        }
        writer.math.foresee(trials.steps_to_draw(uncertain))?;
        let numbers = RefCell::new(Vec::new());
        let intervals = self.each(quantity, |number| {
            let (number, interval) = number
                .summary(writer.math)?
                .map_or((number.clone(), [(); 2].map(|()| number.value.clone())), |summary| {
                    (summary.number, summary.interval)
                });
            numbers.borrow_mut().push(number);
            self.list(interval.iter(), |end| Ok(writer.real(end)?))
        })?;
        Ok(Some((Quantity { numbers: quantity.numbers.like(numbers.into_inner())?, ..quantity.clone() }, intervals)))
    }

    fn count(&self, bytes: usize) -> Result<()> {
        self.bytes.update(|total| total + bytes);
        if self.bytes.get() > limits::OUTPUT_BYTES {
            return Err(Error::output_too_long());
        }
        Ok(())
    }

    fn list<T>(&self, items: impl Iterator<Item = T>, write: impl Fn(T) -> Result<String>) -> Result<String> {
        let mut text = String::from("[");
        for item in items {
            let item = write(item)?;
            self.count(item.len() / 2)?;
            text.push_str(if text.len() > 1 { ", " } else { "" });
            text.push_str(&item);
        }
        Ok(text + "]")
    }

    /// Writes a scalar with `write`, or an array as a list of its elements.
    fn each(&self, quantity: &Quantity, write: impl Fn(&Number) -> Result<String>) -> Result<String> {
        let numbers = quantity.numbers.as_slice();
        if quantity.numbers.length().is_some() { self.list(numbers.iter(), write) } else { write(&numbers[0]) }
    }

    /// Returns the two parts of a complex value. In a Monte Carlo run, each has the mean and the deviation of its
    /// trials.
    fn as_drawn(&self, parts: [Quantity; 2], writer: &NumberWriter) -> Result<[Quantity; 2]> {
        let [first, second] =
            parts.map(|part| Ok::<_, Error>(self.summarised(&part, writer)?.map_or(part, |(drawn, _)| drawn)));
        Ok([first?, second?])
    }

    fn unit_of(&self, quantity: &Quantity) -> String {
        if self.style == Style::ValueOnly { String::new() } else { quantity.unit.to_string() }
    }

    fn complex(&self, value: &Complex, writer: &NumberWriter) -> Result<String> {
        let ([first, second], unit) =
            (self.as_drawn(value.polar.clone().unwrap_or_else(|| value.parts()), writer)?, self.unit_of(&value.real));
        // The relative style is not used, since it would follow the unit and so apply to both parts.
        let style = Some(self.options.uncertainty).filter(|style| *style != UncertaintyStyle::Relative);
        let write =
            |number: &Number| laid_out(number, &first.layout, style.unwrap_or(UncertaintyStyle::PlusMinus), writer);
        let element = |index: usize, unit: &str| {
            let parts = [first.numbers.at(index), second.numbers.at(index)];
            match value.polar {
                Some(_) => complex::polar(parts, unit, &write),
                None => Ok(complex::cartesian(parts, &write, writer.math)?.with_unit(unit)),
            }
        };
        match first.numbers.length() {
            Some(length) => Ok(Written::from(self.list(0..length, |index| element(index, ""))?).with_unit(&unit)),
            None => element(0, &unit),
        }
    }

    fn quantity(&self, quantity: &Quantity, writer: &NumberWriter) -> Result<String> {
        let (unit, style) = (self.unit_of(quantity), uncertainty_style(self.options, &quantity.unit));
        let write = |number: &Number| laid_out(number, &quantity.layout, style, writer);
        if let Layout::Parts(units, joints) = &quantity.layout {
            return self.each(quantity, |number| self.parts(number, units, *joints, writer));
        }
        let written: Written = match quantity.numbers.length() {
            Some(_) => self.each(quantity, |number| write(number).map(|written| written.text + &written.tail))?.into(),
            None => write(&quantity.numbers.as_slice()[0])?,
        };
        Ok(written.with_unit(&unit))
    }

    /// Writes a number that is in the first of `units` over all of them, as in `5 ft 10.5 in`.
    fn parts(&self, number: &Number, units: &[Unit], joints: Joints, writer: &NumberWriter) -> Result<String> {
        let math = writer.math;
        let total = in_last_unit(number, units, math)?;
        let (mut wholes, mut rest) = split(&total, units, math)?;
        if rest.is_certain() {
            // The last part may round up to a whole of the unit before it, so `5 ft 12 in` must become `6 ft 0 in`.
            let rounded = Literal::new(&writer.real(&rest.value)?).value(math)?;
            let carried = split(&total.shifted(&math.sub(&rounded, &rest.value)?, math)?, units, math)?;
            if carried.0.iter().zip(&wholes).any(|(a, b)| !a.is_same(b)) {
                (wholes, rest) = (carried.0, Real::ZERO.into());
            }
        }
        let whole_text =
            |whole: &Real| whole.as_integer().map_or_else(|| writer.real(whole), |whole| Ok(whole.to_string()));
        let mut numbers = wholes.iter().map(whole_text).collect::<std::result::Result<Vec<_>, _>>()?;
        numbers.push(writer.number(&rest, UncertaintyStyle::Concise)?.text);
        let names: Vec<String> = units.iter().filter(|_| self.style != Style::ValueOnly).map(Unit::to_string).collect();
        Ok(joined(number.value.is_negative(), &numbers, &names, joints))
    }

    fn json_fields(&self, value: &Value, text: &str, writer: &NumberWriter) -> Result<Fields> {
        let quantity = match value {
            Value::Quantity(quantity) => quantity,
            Value::Complex(complex) => {
                let [real, imaginary] =
                    self.as_drawn(complex.parts(), writer)?.map(|part| self.json_fields(&part.into(), text, writer));
                let Fields { value, uncertainty, .. } = imaginary?;
                return Ok(Fields { imaginary: Some(value), imaginary_uncertainty: uncertainty, ..real? });
            }
            Value::Text(content) => return Ok(Fields::new(Datum::Text(content.to_string()), &Unit::NONE, text)),
            Value::Date(_) => return Ok(Fields::new(Datum::Text(text.to_owned()), &Unit::NONE, text)),
            Value::Texts(texts) => return Ok(Fields::new(strings(texts), &Unit::NONE, text)),
            Value::Dates(dates) => return Ok(Fields::new(strings(dates), &Unit::NONE, text)),
            Value::Budget(budget) => return exhibit::budget_as_json(budget, text, writer),
            Value::TTest(test) => return exhibit::t_test_as_json(test, text, writer),
            Value::Fit(fit) => return exhibit::fit_as_json(fit, text, writer),
            Value::Picture(_) => return Ok(Fields::new(Datum::Nothing, &Unit::NONE, text)),
            Value::Truths(_) => return Ok(Fields::new(Datum::printed(text.to_owned()), &Unit::NONE, text)),
        };
        let values = self.each(quantity, |number| match quantity.layout {
            Layout::Whole => Ok(laid_out(number, &Layout::Whole, self.options.uncertainty, writer)?.text),
            _ => Ok(writer.real(&number.value)?),
        })?;
        let mut fields = Fields::new(Datum::printed(values), &quantity.unit, text);
        if !quantity.numbers.as_slice().iter().all(Number::is_certain) {
            let deviations = self.each(quantity, |number| Ok(writer.real(&number.deviation(writer.math)?)?))?;
            fields.uncertainty = Some(Datum::printed(deviations));
        }
        Ok(fields)
    }
}

fn laid_out(number: &Number, layout: &Layout, style: UncertaintyStyle, writer: &NumberWriter) -> Result<Written> {
    let rational = if matches!(layout, Layout::Decimal) { None } else { number.value.as_rational() };
    let sign = if number.value.is_negative() { "-" } else { "" };
    Ok(match (layout, rational) {
        (Layout::Hexadecimal, Some(whole)) => format!("{sign}{:#x}", whole.numerator().unsigned_abs()).into(),
        (Layout::Octal, Some(whole)) => format!("{sign}{:#o}", whole.numerator().unsigned_abs()).into(),
        (Layout::Binary, Some(whole)) => format!("{sign}{:#b}", whole.numerator().unsigned_abs()).into(),
        (Layout::Weekday, Some(day)) if let Some(name) = weekday_name(day.numerator()) => name.to_owned().into(),
        (Layout::Fraction | Layout::Whole, Some(fraction)) => fraction.to_string().into(),
        (Layout::Places(places), _) if number.is_certain() => writer.to_places(&number.value, *places)?.into(),
        (Layout::Figures(figures), _) if number.is_certain() => writer.to_figures(&number.value, *figures)?.into(),
        _ => writer.number(number, style)?,
    })
}

fn weekday_name(number: &dashu_int::IBig) -> Option<&'static str> {
    const DAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
    DAYS.get(usize::try_from(number).ok()?.checked_sub(1)?).copied()
}
