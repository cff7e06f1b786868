//! Square brackets: arrays, indices, and the names of constants.

use std::rc::Rc;

use super::Walker;
use crate::error::{Error, Result};
use crate::quantity::{self, Operand, Truths, Value};
use crate::syntax::{Expr, Kind};

impl Walker<'_> {
    /// The constant that `[name]` stands for, if `items` is just such a name.
    pub fn bracket_constant(&self, items: &[Expr]) -> Result<Option<Value>> {
        let [only @ Expr { kind: Kind::Name | Kind::UnitName, .. }] = items else { return Ok(None) };
        let name = self.spelling(only);
        let Some(home) = self.names.constant_home(name) else { return Ok(None) };
        if self.names.variable(name).is_some() {
            self.context()
                .note(format!("`[{name}]` is the constant, not an array of the variable; that is `[({name})]`"));
        }
        self.names.constant(&home).map(Some)
    }

    /// The elements in the unit of the first one that has a unit.
    pub fn array_literal(&self, items: &[Expr], evaluate: impl Fn(&Expr) -> Result<Value>) -> Result<Value> {
        if let Some(constant) = self.bracket_constant(items)? {
            return Ok(constant);
        }
        if matches!(items, [first, ..] if matches!(self.spelling(first), "true" | "false")) {
            let truth = |item: &Expr| match evaluate(item)? {
                Value::Truths(Truths::One(truth)) => Ok(truth),
                _ => Err(Error::dimension("an array holds either numbers, or `true` and `false`").at(item.span)),
            };
            return Ok(Value::Truths(Truths::Many(items.iter().map(truth).collect::<Result<Rc<[bool]>>>()?)));
        }
        quantity::gather(&self.context(), items.len(), |index| {
            Operand::new(evaluate(&items[index])?, items[index].span)
        })
        .map(Value::from)
    }

    /// The value of `array`, and its length.
    fn array_at(&self, array: &Expr) -> Result<(Value, usize)> {
        let value = self.evaluate(array)?;
        let length = value.length().ok_or_else(|| Error::dimension("only an array can be indexed").at(array.span))?;
        Ok((value, length))
    }

    pub fn indexed(&self, array: &Expr, index: &Expr) -> Result<Value> {
        let (value, length) = self.array_at(array)?;
        quantity::elements_at(&self.context(), value, length, &self.operand(index)?)
    }

    pub fn sliced(&self, array: &Expr, bounds: &[Option<Expr>; 3]) -> Result<Value> {
        let (value, length) = self.array_at(array)?;
        let [start, stop, step] =
            bounds.each_ref().map(|bound| bound.as_ref().map(|bound| self.operand(bound)).transpose());
        quantity::slice(&self.context(), value, length, [start?, stop?, step?])
    }
}
