//! The cells of one column.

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

    #[inline]
    pub fn number(&mut self, text: &str) -> u32 {
        self.find(text).unwrap_or_else(|| {
            let (text, number) = (Rc::<str>::from(text), self.all.len() as u32);
            self.numbers.insert(text.clone(), number);
            self.all.push(text);
            number
        })
    }

    /// The note on two that a person may take for the same, as `Drug` and `drug`, or `1` and `1.0`.
    pub fn note_on_twins(&self) -> Option<String> {
        const MOST_COMPARED: usize = 10_000;
        let mut seen = FxHashMap::default();
        let folded = |text: &str| text.parse::<f64>().map_or_else(|_| text.to_lowercase(), |number| number.to_string());
        let (first, second) =
            self.all.iter().take(MOST_COMPARED).find_map(|text| Some((seen.insert(folded(text), text)?, text)))?;
        let [first, second] = [first, second].map(|text| excerpt(&text.replace(char::is_control, ", ")));
        Some(format!("`{first}` and `{second}` count as different"))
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

/// Values. Nearly all are numbers in one unit.
#[derive(Default)]
pub struct Values {
    /// One of that unit.
    pub one: Option<Quantity>,
    /// A number for each row. It becomes `shared` when all are read, so that an array of all rows is no copy.
    numbers: Vec<Number>,
    shared: Option<Numbers>,
    /// The rows that have no value, and those that have one of another unit or kind, in order.
    missing: Vec<usize>,
    others: Vec<(usize, Value)>,
}

impl Values {
    #[inline]
    pub fn push_number(&mut self, number: Real) {
        self.numbers.push(number.into());
    }

    pub fn push(&mut self, value: Option<Value>) {
        match (value, &self.one) {
            (Some(Value::Quantity(own)), Some(one)) if is_in_unit_of(&own, one) => {
                return self.numbers.push(own.numbers.at(0).clone());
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

    /// The number in `row`, if that has one in the unit of the column.
    #[inline]
    pub fn usual_number(&self, row: usize) -> Option<&Real> {
        let number = self.shared.as_ref()?.at(row);
        // Any other row holds a zero.
        let is_usual = !number.value.is_zero() || !self.is_missing(row) && self.other(row).is_none();
        (is_usual && number.is_certain()).then_some(&number.value)
    }

    fn is_missing(&self, row: usize) -> bool {
        self.missing.binary_search(&row).is_ok()
    }

    /// Refuses plain `numbers` among cells with a unit, since an array would give them that unit. Zero is zero in any
    /// unit without an offset.
    fn check_all_have_units(&self, rows: Rows, numbers: &Numbers) -> Result<()> {
        let unit_in =
            |row: usize| self.other(row)?.real_part().filter(|own| !own.is_bare()).map(|own| own.unit.clone());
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
            // No mask picks it, so any value of the right kind will do.
            None if self.is_missing(row) => first.clone(),
            None => one.with(numbers.at(row).clone()).into(),
        };
        let values = rows.iter().map(value);
        let of_one_kind = match first {
            Value::Date(_) => {
                all(values, |own| if let Value::Date(date) = own { Some(date) } else { None }).map(Value::Dates)
            }
            Value::Text(_) => {
                all(values, |own| if let Value::Text(text) = own { Some(text) } else { None }).map(Value::Texts)
            }
            Value::Truths(_) => {
                all(values, |own| if let Value::Truths(Truths::One(truth)) = own { Some(truth) } else { None })
                    .map(|truths| Value::Truths(Truths::Many(truths)))
            }
            _ => Some(quantity::gather_values(context, rows.len(), |index| {
                Ok((value(rows.at(index)), Span::default()))
            })?),
        };
        of_one_kind.ok_or_else(|| Error::dimension("the column has numbers among values of another kind"))
    }
}

fn all<T>(values: impl Iterator<Item = Value>, of_kind: impl Fn(Value) -> Option<T>) -> Option<Rc<[T]>> {
    values.map(of_kind).collect()
}

pub enum Store {
    Values(Values),
    /// With the number of each row's text.
    Texts(Texts, Vec<u32>),
}

impl Store {
    pub fn has_missing(&self) -> bool {
        matches!(self, Self::Values(values) if !values.missing.is_empty())
    }

    /// Text is never missing, since it may be empty.
    pub fn is_missing(&self, row: usize) -> bool {
        matches!(self, Self::Values(values) if values.is_missing(row))
    }

    /// The array of `rows`. Plain numbers are so many of `one`, if that is given.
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
