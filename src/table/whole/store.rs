//! The cells of one column, in as little memory as serves.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result, Span, excerpt};
use crate::kernel::Plain;
use crate::limits;
use crate::number::{Number, Real};
use crate::quantity::{self, Context, Operand, Quantity, Truths, Value};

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

/// A plain number has at most so many decimals here. The counts above mark the other kinds of cell.
const MOST_DECIMALS: u8 = 19;
const MISSING: u8 = u8::MAX;
const EVALUATED: u8 = u8::MAX - 1;

/// `digits / 10^decimals`.
#[derive(Clone, Copy)]
pub struct Short {
    pub digits: i64,
    pub decimals: u8,
}

impl Short {
    /// `None` for a number that does not fit.
    #[inline(always)]
    pub fn new(Plain { negative, digits, place }: Plain) -> Option<Self> {
        let decimals = u8::try_from(-place.min(0)).ok().filter(|decimals| *decimals <= MOST_DECIMALS)?;
        let size = if place > 0 { digits.checked_mul(10u64.checked_pow(place.try_into().ok()?)?)? } else { digits };
        i64::try_from(size).ok().map(|size| Self { digits: if negative { -size } else { size }, decimals })
    }
}

pub fn is_in_unit_of(quantity: &Quantity, other: &Quantity) -> bool {
    quantity.is_bare() == other.is_bare() && quantity.unit.to_string() == other.unit.to_string()
}

/// Values. Nearly all are plain numbers in one unit, which take nine bytes each.
#[derive(Default)]
pub struct Values {
    /// One of the unit of the plain numbers.
    pub one: Option<Quantity>,
    /// The digits of a plain number, or the place of any other value in `evaluated`.
    digits: Vec<i64>,
    decimals: Vec<u8>,
    evaluated: Vec<Value>,
    has_missing: bool,
    /// Whether some value is not in the unit of the plain numbers.
    is_mixed: bool,
}

impl Values {
    #[inline]
    pub fn push_short(&mut self, Short { digits, decimals }: Short) {
        self.digits.push(digits);
        self.decimals.push(decimals);
    }

    pub fn push(&mut self, value: Option<Value>) {
        self.digits.push(self.evaluated.len() as i64);
        self.decimals.push(if value.is_some() { EVALUATED } else { MISSING });
        self.has_missing |= value.is_none();
        self.is_mixed = self.is_mixed
            || match (&value, &self.one) {
                (Some(Value::Quantity(own)), Some(one)) => !is_in_unit_of(own, one),
                (other, _) => other.is_some(),
            };
        self.evaluated.extend(value);
    }

    /// The number in `row`, in whatever unit it has.
    #[inline]
    fn number(&self, row: usize) -> Number {
        match self.decimals[row] {
            EVALUATED if let Value::Quantity(own) = &self.evaluated[self.digits[row] as usize] => {
                own.numbers.at(0).clone()
            }
            MISSING | EVALUATED => Real::ZERO.into(),
            decimals => Real::decimal(self.digits[row], decimals).into(),
        }
    }

    fn array(&self, rows: Rows, one: &Quantity, context: &Context) -> Result<Value> {
        let is_evaluated = |row: &usize| self.decimals[*row] == EVALUATED;
        let Some(first) = rows.iter().take_while(|_| self.is_mixed).find(is_evaluated) else {
            return Ok(one.with(context.array(rows.len(), |index| Ok(self.number(rows.at(index))))?).into());
        };
        let value = |row: usize| match self.decimals[row] {
            // No mask picks it, so any value of the right kind will do.
            MISSING => self.evaluated[self.digits[first] as usize].clone(),
            EVALUATED => self.evaluated[self.digits[row] as usize].clone(),
            _ => one.with(self.number(row)).into(),
        };
        let values = rows.iter().map(value);
        let of_one_kind = match value(first) {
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
            _ => {
                let element = |index: usize| Operand::new(value(rows.at(index)), Span::default());
                Some(quantity::gather(context, rows.len(), element)?.into())
            }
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
        matches!(self, Self::Values(values) if values.has_missing)
    }

    /// Text is never missing, since it may be empty.
    pub fn is_missing(&self, row: usize) -> bool {
        matches!(self, Self::Values(values) if values.decimals[row] == MISSING)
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
