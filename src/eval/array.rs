//! Evaluates everything in square brackets: array literals, indices and slices, assignments to elements, and the names
//! of constants such as `[h]`.

use std::rc::Rc;

use super::Walker;
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{self, Complex, Context, Operand, Quantity, Truths, Value};
use crate::syntax::{Expr, Kind};
use crate::unit::Unit;

fn all_of_a_kind<T>(
    items: &[Expr],
    mut item: impl FnMut(usize) -> Result<Value>,
    of_kind: impl Fn(Value) -> Option<T>,
) -> Result<Rc<[T]>> {
    let mixed =
        || Error::dimension("an array holds only one kind of value: numbers, texts, dates, or `true` and `false`");
    (0..items.len()).map(|index| of_kind(item(index)?).ok_or_else(|| mixed().at(items[index].span))).collect()
}

fn length_of(array: &Value, expr: &Expr) -> Result<usize> {
    array.length().ok_or_else(|| Error::dimension("only an array can be indexed").at(expr.span))
}

impl Walker<'_> {
    /// Returns the constant that `[name]` stands for, if `items` is just such a name.
    pub fn bracket_constant(&self, items: &[Expr]) -> Result<Option<Value>> {
        let [only @ Expr { kind: Kind::Name | Kind::UnitName, .. }] = items else { return Ok(None) };
        let name = self.spelling(only);
        let Some(home) = self.names.constant_home(name) else { return Ok(None) };
        if self.names.variable(name).is_some() {
            self.context().note(format!(
                "`[{name}]` is read as the constant; for an array that holds your variable, write `[({name})]`"
            ));
        }
        self.names.constant(&home).map(Some)
    }

    /// Evaluates an array literal. Numbers are converted to the unit of the first element that has one.
    pub fn array_literal(&self, items: &[Expr], evaluate: impl Fn(&Expr) -> Result<Value>) -> Result<Value> {
        if let Some(constant) = self.bracket_constant(items)? {
            return Ok(constant);
        }
        let mut first = items.first().map(&evaluate).transpose()?;
        let kind = first.clone();
        let mut item = |index: usize| first.take().map_or_else(|| evaluate(&items[index]), Ok);
        match kind {
            Some(Value::Truths(_)) => all_of_a_kind(items, item, |value| match value {
                Value::Truths(Truths::One(truth)) => Some(truth),
                _ => None,
            })
            .map(|truths| Value::Truths(Truths::Many(truths))),
            Some(Value::Text(_)) => {
                all_of_a_kind(items, item, |value| if let Value::Text(text) = value { Some(text) } else { None })
                    .map(Value::Texts)
            }
            Some(Value::Date(_)) => {
                all_of_a_kind(items, item, |value| if let Value::Date(date) = value { Some(date) } else { None })
                    .map(Value::Dates)
            }
            _ => quantity::gather_values(&self.context(), items.len(), |index| Ok((item(index)?, items[index].span))),
        }
    }

    /// Evaluates an array that has `unit` after it. If only some elements have a unit, of that same dimension, the bare
    /// ones take `unit`, as in `[1, 1 m, 4] µm`. The flag says whether that happened.
    pub(super) fn array_before_unit(
        &self,
        items: &[Expr],
        unit: &Unit,
        evaluate: impl Fn(&Expr) -> Result<Value>,
    ) -> Result<(Value, bool)> {
        let context = &self.context();
        let values = items.iter().map(evaluate).collect::<Result<Vec<_>>>()?;
        let (bare, measured): (Vec<_>, Vec<_>) =
            values.iter().filter_map(Value::real_part).partition(|quantity| quantity.is_bare());
        let is_default = !bare.is_empty()
            && !measured.is_empty()
            && measured.iter().all(|quantity| quantity.dimension() == unit.dimension());
        let element = |index: usize| {
            let item = (values[index].clone(), items[index].span);
            let in_unit = |operand: &Operand| match operand.is_bare() {
                true => Ok(Quantity::measured(operand.numbers.clone(), unit.clone())),
                false => Ok(quantity::express(context, operand, unit)?.unwrap_or_else(|| operand.quantity.clone())),
            };
            if is_default { Ok((self.linear(item, in_unit)?, items[index].span)) } else { Ok(item) }
        };
        Ok((quantity::gather_values(context, items.len(), element)?, is_default))
    }

    pub fn indexed(&self, array: &Expr, index: &Expr) -> Result<Value> {
        match self.evaluate(array)? {
            Value::Fit(fit) => fit.indexed(&self.context(), self.evaluate(index)?, index.span).map(Value::from),
            Value::TTest(test) => test.indexed(&self.evaluate(index)?, index.span).map(Value::from),
            value => self.at_index((value, array), index),
        }
    }

    fn at_index(&self, (value, array): (Value, &Expr), index: &Expr) -> Result<Value> {
        let length = length_of(&value, array)?;
        match self.evaluate(index)? {
            Value::Truths(Truths::Many(mask)) => quantity::masked(&self.context(), value, length, &mask, index.span),
            other => quantity::elements_at(&self.context(), value, length, &Operand::new(other, index.span)?),
        }
    }

    /// Returns the slice of `value` within `bounds`. `array` is the expression that gave the value.
    pub fn sliced(&self, (value, array): (Value, &Expr), bounds: &[Option<Expr>; 3]) -> Result<Value> {
        let length = length_of(&value, array)?;
        let [start, stop, step] =
            bounds.each_ref().map(|bound| bound.as_ref().map(|bound| self.operand(bound)).transpose());
        quantity::slice(&self.context(), value, length, [start?, stop?, step?])
    }

    /// Returns the array that results from `x[1] = new`. The index is applied to an array of positions, so every kind
    /// of index works.
    pub fn replaced(&self, elements: &Expr, new: &Expr) -> Result<Value> {
        let (name, context) = (elements.indexed().unwrap_or(elements), &self.context());
        let array = self.placed(name)?;
        let positions = context.array(length_of(&array.0, name)?, |index| Ok(Real::from(index as i64).into()))?;
        let all = (Quantity::bare(positions).into(), name);
        let picked = match &elements.kind {
            Kind::Index(pair) => self.at_index(all, &pair[1])?,
            Kind::Slice(slice) => self.sliced(all, &slice.1)?,
            _ => all.0,
        };
        let position = |number: &Number| usize::try_from(number.value.as_integer()?).ok();
        let positions =
            Vec::from_iter(Operand::new(picked, elements.span)?.numbers.as_slice().iter().filter_map(position));
        let replaced =
            |context: &Context, array: &Operand, new: &Operand| quantity::replaced(context, array, &positions, new);
        match (array, self.placed(new)?) {
            (array, new) if array.0.is_complex() || new.0.is_complex() => Complex::of(context, array)?
                .part_by_part_with(context, &Complex::of(context, new)?, replaced)
                .map(Value::from),
            (array, new) => {
                replaced(context, &Operand::new(array.0, array.1)?, &Operand::new(new.0, new.1)?).map(Value::from)
            }
        }
    }
}
