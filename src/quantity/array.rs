//! Makes arrays from single values, and takes elements out of arrays by index, mask or slice. An array has one unit for
//! all its elements, so each new element is converted to that unit.

use std::rc::Rc;

use super::convert::{in_unit_of, plain, whole_number};
use super::{Complex, Context, Numbers, Operand, Origin, Quantity, Truths, Value, check_alike};
use crate::error::{Error, Result, Span};
use crate::number::{Number, Real};
use crate::unit::Unit;

/// Makes an array of `length` single values, each of which `element` gives for its index. The array takes the unit of
/// the first element that has one.
pub fn gather(context: &Context, length: usize, mut element: impl FnMut(usize) -> Result<Operand>) -> Result<Quantity> {
    let mut leader: Option<Operand> = None;
    let mut bare: Option<Operand> = None;
    let numbers = context.array(length, |index| {
        let mut item = element(index)?;
        if item.numbers.length().is_some() {
            return Err(Error::dimension("an array cannot hold another array").at(item.span));
        }
        match &leader {
            _ if item.is_bare() && leader.as_ref().is_none_or(|leader| !leader.dimension().is_none()) => {
                bare = Some(item.clone())
            }
            None if bare.is_some() && item.dimension().is_none() => {
                leader = Some(item.holding(Quantity::measured(Real::ONE, Unit::NONE)));
                item.quantity = Quantity::measured(plain(context, &item, "an array")?, Unit::NONE);
            }
            None => leader = Some(item.clone()),
            Some(leader) => {
                check_alike(context, leader, &item)?;
                item = in_unit_of(context, leader, &item, cannot_hold)?;
            }
        }
        Ok(item.numbers.at(0).clone())
    })?;
    let Some(leader) = leader else { return Ok(Quantity::bare(numbers)) };
    if let Some(bare) = bare.filter(|_| !leader.dimension().is_none()) {
        context.pick(format!("numbers without a unit in the array are read as `{}`", leader.unit), bare.span)?;
    }
    Ok(Quantity { origin: Origin::Measured, ..leader.with(numbers) })
}

/// Makes an array as [`gather`] does, from elements of which some may be complex.
pub fn gather_values(
    context: &Context,
    length: usize,
    mut element: impl FnMut(usize) -> Result<(Value, Span)>,
) -> Result<Value> {
    let mut imaginary = std::collections::BTreeMap::new();
    let real = gather(context, length, |index| match element(index)? {
        complex @ (Value::Complex(_), _) => {
            let complex = Complex::of(context, complex)?;
            imaginary.insert(index, complex.imaginary());
            Ok(complex.real)
        }
        (real, span) => Operand::new(real, span),
    })?;
    let Some(real) = imaginary.values().next().map(|first| first.holding(real.clone())) else { return Ok(real.into()) };
    // An imaginary part without a unit takes the unit that its real part took.
    let imaginary = context.array(length, |index| match imaginary.get(&index) {
        None => Ok(Real::ZERO.into()),
        Some(part) if part.is_bare() && !real.dimension().is_none() => Ok(part.numbers.at(0).clone()),
        Some(part) => Ok(in_unit_of(context, &real, part, cannot_hold)?.numbers.at(0).clone()),
    })?;
    Complex::of_parts(context, real.clone(), &real.with(imaginary)).map(Value::from)
}

fn cannot_hold(a: &str, b: &str) -> String {
    format!("an array cannot hold both {a} and {b}")
}

/// Returns `array` with `new` at `positions`. `new` is either one value for all positions, or an array with one value
/// for each.
pub fn replaced(context: &Context, array: &Operand, positions: &[usize], new: &Operand) -> Result<Quantity> {
    if let Some(length) = new.numbers.length().filter(|length| *length != positions.len()) {
        return Err(Error::different_lengths(positions.len(), length).at(new.span));
    }
    let new = match new.is_bare() && !array.unit.is_none() {
        true => context.pick(format!("the new value is read as `{}`", array.unit), new.span).map(|()| new.clone())?,
        false => in_unit_of(context, array, new, cannot_hold)?,
    };
    let mut elements: Vec<&Number> = array.numbers.as_slice().iter().collect();
    positions.iter().enumerate().for_each(|(index, position)| elements[*position] = new.numbers.at(index));
    Ok(array.with(context.array(elements.len(), |index| Ok(elements[index].clone()))?))
}

/// Returns the array of the elements of `array` at `positions`.
fn picked(context: &Context, array: Value, positions: &[usize]) -> Result<Value> {
    fn at<T: Clone>(all: &[T], positions: &[usize]) -> Rc<[T]> {
        positions.iter().map(|position| all[*position].clone()).collect()
    }
    let numbers = |all: &Numbers| context.array(positions.len(), |index| Ok(all.at(positions[index]).clone()));
    Ok(match array {
        Value::Quantity(array) => array.with(numbers(&array.numbers)?).into(),
        Value::Complex(array) => array.with_each(numbers)?.into(),
        Value::Truths(truths) => Value::Truths(Truths::Many(at(truths.as_slice(), positions))),
        Value::Texts(texts) => Value::Texts(at(&texts, positions)),
        Value::Dates(dates) => Value::Dates(at(&dates, positions)),
        other => other,
    })
}

pub fn element(array: &Value, position: usize) -> Value {
    match array {
        Value::Complex(array) => array.element(position).into(),
        Value::Quantity(array) => array.with(array.numbers.at(position).clone()).into(),
        Value::Truths(truths) => Value::Truths(Truths::One(truths.as_slice()[position])),
        Value::Texts(texts) => Value::Text(texts[position].clone()),
        Value::Dates(dates) => Value::Date(dates[position].clone()),
        other => other.clone(),
    }
}

/// Returns the elements of `value` at which `mask` is true. `value` is an array of this `length`.
pub fn masked(context: &Context, value: Value, length: usize, mask: &[bool], span: Span) -> Result<Value> {
    if mask.len() != length {
        return Err(Error::different_lengths(length, mask.len()).at(span));
    }
    context.math.charge(length as u64)?;
    picked(context, value, &(0..length).filter(|position| mask[*position]).collect::<Vec<_>>())
}

/// Returns the element of `value` at `index`, or several elements if `index` is an array. `value` is an array of this
/// `length`.
pub fn elements_at(context: &Context, value: Value, length: usize, index: &Operand) -> Result<Value> {
    let places = plain(context, index, "an index")?;
    let position = |place: &Number| {
        let whole = whole_number(context, place, "an index")?;
        let from_start = i64::try_from(&whole).ok().map(|at| if at < 0 { at + length as i64 } else { at });
        let position = from_start.and_then(|at| usize::try_from(at).ok()).filter(|at| *at < length);
        position.ok_or_else(|| {
            Error::domain(format!("the index is outside an array of length {length}"))
                .with_help("the first element is `[0]`, the last `[-1]`")
        })
    };
    let positions = places.as_slice().iter().map(position).collect::<Result<Vec<_>>>();
    let positions = positions.map_err(|error| error.at(index.span))?;
    if places.length().is_some() { picked(context, value, &positions) } else { Ok(element(&value, positions[0])) }
}

/// Returns `value[start:stop:step]`, for an array of this `length`. As in Python, a negative bound counts from the end,
/// and a bound may lie outside the array.
pub fn slice(context: &Context, value: Value, length: usize, bounds: [Option<Operand>; 3]) -> Result<Value> {
    let whole = |bound: &Option<Operand>| {
        let Some(bound) = bound else { return Ok(None) };
        let Numbers::One(number) = plain(context, bound, "a bound")? else {
            return Err(Error::dimension("expected one bound").at(bound.span));
        };
        let whole = whole_number(context, &number, "a bound").map_err(|error| error.at(bound.span))?;
        Ok(Some(i64::from(i32::try_from(&whole).unwrap_or(if number.value.is_negative() {
            i32::MIN
        } else {
            i32::MAX
        }))))
    };
    let (length, step) = (length as i64, whole(&bounds[2])?.unwrap_or(1));
    let (first, end) = match step {
        0 => return Err(Error::domain("the step of a slice cannot be zero")),
        1.. => (0, length),
        _ => (length - 1, -1),
    };
    let placed = |at: i64| if at < 0 { at + length } else { at }.clamp(first.min(end), first.max(end));
    let (start, stop) = (whole(&bounds[0])?.map_or(first, placed), whole(&bounds[1])?.map_or(end, placed));
    let count = ((stop - start + step - step.signum()) / step).max(0) as usize;
    picked(context, value, &(0..count).map(|index| (start + step * index as i64) as usize).collect::<Vec<_>>())
}
