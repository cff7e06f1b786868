//! Square brackets: arrays, indices, and the names of constants.

use std::rc::Rc;

use super::Evaluator;
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{Operand, Origin, Quantity, Truths, Value};
use crate::syntax::{Expr, Kind};
use crate::unit::Unit;

impl Evaluator<'_> {
    /// The constant that `[name]` stands for, if `items` is just such a name.
    pub fn bracket_constant(&self, items: &[Expr]) -> Result<Option<Value>> {
        let [Expr { kind: Kind::Name | Kind::UnitName, span }] = items else { return Ok(None) };
        let name = self.text(*span);
        let Some(home) = self.constant_home(name) else { return Ok(None) };
        if self.variable(name).is_some() {
            self.note(format!("`[{name}]` is the constant, not an array of the variable; that is `[({name})]`"));
        }
        self.constant(&home).map(Some)
    }

    /// The elements in the unit of the first one that has a unit.
    pub fn array_literal(&self, items: &[Expr], evaluate: impl Fn(&Expr) -> Result<Value>) -> Result<Value> {
        if let Some(constant) = self.bracket_constant(items)? {
            return Ok(constant);
        }
        if matches!(items, [first, ..] if matches!(self.text(first.span), "true" | "false")) {
            let truth = |item: &Expr| match evaluate(item)? {
                Value::Truths(Truths::One(truth)) => Ok(truth),
                _ => Err(Error::dimension("an array holds either numbers, or `true` and `false`").at(item.span)),
            };
            return Ok(Value::Truths(Truths::Many(items.iter().map(truth).collect::<Result<Rc<[bool]>>>()?)));
        }
        self.gather(items.len(), |index| Operand::new(evaluate(&items[index])?, items[index].span)).map(Value::from)
    }

    /// One array of `length` scalars.
    pub fn gather(&self, length: usize, mut element: impl FnMut(usize) -> Result<Operand>) -> Result<Quantity> {
        let mut leader: Option<Operand> = None;
        let mut bare: Option<Operand> = None;
        let numbers = self.array(length, |index| {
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
                    item.quantity = Quantity::measured(self.plain(&item, "an array")?, Unit::NONE);
                }
                None => leader = Some(item.clone()),
                Some(leader) => {
                    item = self.in_unit_of(leader, &item, |a, b| format!("an array cannot hold both {a} and {b}"))?
                }
            }
            Ok(item.numbers.at(0).clone())
        })?;
        let Some(leader) = leader else { return Ok(Quantity::bare(numbers)) };
        if let Some(bare) = bare.filter(|_| !leader.dimension().is_none()) {
            self.pick(format!("numbers without a unit in the array are read as `{}`", leader.unit), bare.span)?;
        }
        Ok(Quantity { origin: Origin::Measured, ..leader.with(numbers) })
    }

    pub fn indexed(&self, array: &Expr, index: &Expr) -> Result<Value> {
        let value = self.evaluate(array)?;
        let length = match &value {
            Value::Quantity(quantity) => quantity.numbers.length(),
            Value::Truths(Truths::Many(truths)) => Some(truths.len()),
            _ => None,
        };
        let length = length.ok_or_else(|| Error::dimension("only an array can be indexed").at(array.span))?;
        let places = self.operand(index)?;
        let places = self.plain(&places, "an index")?;
        let position = |place: &Number| {
            let whole = self.whole_number(place, "an index")?;
            let from_start = i64::try_from(&whole).ok().map(|at| if at < 0 { at + length as i64 } else { at });
            let position = from_start.and_then(|at| usize::try_from(at).ok()).filter(|at| *at < length);
            position.ok_or_else(|| {
                Error::domain(format!("the index is outside an array of length {length}"))
                    .with_help("the first element is `[0]`, the last `[-1]`")
            })
        };
        match value {
            Value::Quantity(quantity) => self
                .map(&places, |place| Ok(quantity.numbers.at(position(place)?).clone()))
                .map(|numbers| quantity.with(numbers).into()),
            Value::Truths(truths) if places.length().is_none() => {
                position(places.at(0)).map(|at| Value::Truths(Truths::One(truths.as_slice()[at])))
            }
            _ => Err(Error::dimension("expected one index")),
        }
        .map_err(|error| error.at(index.span))
    }
}
