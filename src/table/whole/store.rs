//! Stores the cells of one whole column, and makes arrays of them.
//!
//! A column may have millions of rows, and nearly all are plain numbers in one unit. So only the numbers are stored for
//! each row, and the few other cells are listed apart. Each distinct text is stored once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result, Span, excerpt};
use crate::limits;
use crate::number::{Number, Real};
use crate::quantity::{self, Context, Numbers, Quantity, Truths, Value};

/// The different texts of a column, numbered in the order in which they first come.
#[derive(Default)]
pub struct Texts {
    numbers: FxHashMap<Rc<str>, u32>,
    pub all: Vec<Rc<str>>,
}

impl Texts {
    pub fn find(&self, text: &str) -> Option<u32> {
        self.numbers.get(text).copied()
    }

    /// Returns the number of `text`, and gives a new text the next number.
    #[inline]
    pub fn number(&mut self, text: &str) -> u32 {
        self.find(text).unwrap_or_else(|| {
            let text = Rc::<str>::from(text);
            let number = self.all.len() as u32;
            self.numbers.insert(text.clone(), number);
            self.all.push(text);
            number
        })
    }

    /// Returns a note if two texts differ only so that a person may take them for the same: `Drug` and `drug`, or `1`
    /// and `1.0`.
    pub fn note_on_lookalikes(&self) -> Option<String> {
        const MOST_COMPARED: usize = 10_000;
        let mut seen = FxHashMap::default();
        let folded = |text: &str| text.parse::<f64>().map_or_else(|_| text.to_lowercase(), |number| number.to_string());
        let (first, second) =
            self.all.iter().take(MOST_COMPARED).find_map(|text| Some((seen.insert(folded(text), text)?, text)))?;
        let [first, second] = [first, second].map(|text| excerpt(&text.replace(char::is_control, ", ")));
        Some(format!("`{first}` and `{second}` count as different, since they are not written in the same way"))
    }
}

/// Some rows of the table, in order.
#[derive(Clone, Copy)]
pub enum Rows<'a> {
    First(usize),
    Listed(&'a [u32]),
}

impl Rows<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::First(count) => count,
            Self::Listed(rows) => rows.len(),
        }
    }

    #[inline]
    pub fn at(self, index: usize) -> usize {
        match self {
            Self::First(_) => index,
            Self::Listed(rows) => rows[index] as usize,
        }
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(move |index| self.at(index))
    }
}

pub fn is_in_unit_of(quantity: &Quantity, other: &Quantity) -> bool {
    quantity.is_bare() == other.is_bare() && quantity.unit.to_string() == other.unit.to_string()
}

/// The cells of a column of values. Nearly all are numbers in one usual unit.
#[derive(Default)]
pub struct Values {
    /// The quantity 1 in the usual unit.
    pub one: Option<Quantity>,
    /// A number for each row. The list moves to `shared` when all rows are read, so that an array of all rows needs no copy.
    numbers: Vec<Number>,
    shared: Option<Numbers>,
    /// The rows that have no value, in order.
    missing: Vec<usize>,
    /// The rows that have a value of another unit or kind, in order.
    others: Vec<(usize, Value)>,
}

impl Values {
    #[inline]
    pub fn push_number(&mut self, number: Real) {
        self.numbers.push(number.into());
    }

    /// Adds the next row, which is missing if `value` is `None`.
    pub fn push(&mut self, value: Option<Value>) {
        match (value, &self.one) {
            (Some(Value::Quantity(quantity)), Some(one)) if is_in_unit_of(&quantity, one) => {
                return self.numbers.push(quantity.numbers.at(0).clone());
            }
            (Some(other), _) => self.others.push((self.numbers.len(), other)),
            (None, _) => self.missing.push(self.numbers.len()),
        }
        self.push_number(Real::ZERO);
    }

    pub fn finish(&mut self) {
        self.shared = Some(std::mem::take(&mut self.numbers).into());
    }

    fn other(&self, row: usize) -> Option<&Value> {
        self.others.binary_search_by_key(&row, |(row, _)| *row).ok().map(|index| &self.others[index].1)
    }

    /// Returns the number in `row`, if the row has an exact number in the usual unit.
    #[inline]
    pub fn usual_number(&self, row: usize) -> Option<&Real> {
        let number = self.shared.as_ref()?.at(row);
        // A missing or unusual row holds a zero, so only a zero needs the searches.
        let is_usual = !number.value.is_zero() || !self.is_missing(row) && self.other(row).is_none();
        (is_usual && number.is_certain()).then_some(&number.value)
    }

    fn is_missing(&self, row: usize) -> bool {
        self.missing.binary_search(&row).is_ok()
    }

    /// Refuses plain `numbers` among cells with a unit, since an array would silently give them that unit. A zero is
    /// allowed, because it is zero in any unit without an offset.
    fn check_all_have_units(&self, rows: Rows, numbers: &Numbers) -> Result<()> {
        let unit_in = |row: usize| {
            self.other(row)?.real_part().filter(|quantity| !quantity.is_bare()).map(|quantity| quantity.unit.clone())
        };
        let Some(unit) = rows.iter().find_map(unit_in) else { return Ok(()) };
        let lacks_unit = |row: usize| {
            let is_plain = self.other(row).is_none() && !self.is_missing(row);
            is_plain && (unit.is_reading() || !numbers.at(row).value.is_zero())
        };
        if !rows.iter().any(lacks_unit) {
            return Ok(());
        }
        let error = Error::ambiguous(format!("some cells are in {unit}, and others are numbers without a unit"));
        Err(error.with_help("`--unit` gives those numbers a unit, and `--where` or `--missing` leaves cells out"))
    }

    /// Returns the values in `rows` as an array. Each plain number counts as that many times `one`.
    fn array(&self, rows: Rows, one: &Quantity, context: &Context) -> Result<Value> {
        let numbers = self.shared.clone().unwrap_or_else(|| Vec::new().into());
        let Some(first) = rows.iter().take_while(|_| !self.others.is_empty()).find_map(|row| self.other(row)) else {
            let is_all = Some(rows.len()) == numbers.length();
            let picked = || context.array(rows.len(), |index| Ok(numbers.at(rows.at(index)).clone()));
            return Ok(one.with(if is_all { numbers.clone() } else { picked()? }).into());
        };
        if one.is_bare() {
            self.check_all_have_units(rows, &numbers)?;
        }
        let value = |row: usize| match self.other(row) {
            Some(other) => other.clone(),
            // A missing row is here only if a mask leaves it out, so any value of the right kind will do.
            None if self.is_missing(row) => first.clone(),
            None => one.with(numbers.at(row).clone()).into(),
        };
        let values = rows.iter().map(value);
        let of_one_kind = match first {
            Value::Date(_) => {
                all(values, |value| if let Value::Date(date) = value { Some(date) } else { None }).map(Value::Dates)
            }
            Value::Text(_) => {
                all(values, |value| if let Value::Text(text) = value { Some(text) } else { None }).map(Value::Texts)
            }
            Value::Truths(_) => {
                all(values, |value| if let Value::Truths(Truths::One(truth)) = value { Some(truth) } else { None })
                    .map(|truths| Value::Truths(Truths::Many(truths)))
            }
            _ => Some(quantity::gather_values(context, rows.len(), |index| {
                Ok((value(rows.at(index)), Span::default()))
            })?),
        };
        of_one_kind.ok_or_else(|| Error::dimension("the column has numbers among values of another kind"))
    }
}

/// Unwraps each of `values` with `of_kind`. Returns `None` if any value is of another kind.
fn all<T>(values: impl Iterator<Item = Value>, of_kind: impl Fn(Value) -> Option<T>) -> Option<Rc<[T]>> {
    values.map(of_kind).collect()
}

pub enum Store {
    Values(Values),
    /// The column has text. The list has the number that [`Texts`] gave each row's text.
    Texts(Texts, Vec<u32>),
}

impl Store {
    pub fn has_missing(&self) -> bool {
        matches!(self, Self::Values(values) if !values.missing.is_empty())
    }

    /// Tells whether `row` has no value. Text is never missing, since an empty text is a text too.
    pub fn is_missing(&self, row: usize) -> bool {
        matches!(self, Self::Values(values) if values.is_missing(row))
    }

    /// Returns the cells in `rows` as an array. If `one` is given, its unit replaces the usual unit of the column.
    pub fn array(&self, rows: Rows, one: Option<&Quantity>, context: &Context) -> Result<Value> {
        match self {
            _ if rows.len() > limits::ARRAY_LENGTH => Err(Error::array_too_long()),
            Self::Values(values) => {
                let bare = Quantity::bare(Real::ONE);
                values.array(rows, one.or(values.one.as_ref()).unwrap_or(&bare), context)
            }
            Self::Texts(texts, numbers) => {
                Ok(Value::Texts(rows.iter().map(|row| texts.all[numbers[row] as usize].clone()).collect()))
            }
        }
    }
}
