//! Refuses a call that would go past a limit, without running it that far. The language has no conditions, so the
//! whole tree of calls is known from the start.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Evaluator, Function, too_deep};
use crate::error::{Error, Result};
use crate::quantity::Value;
use crate::{limits, stack};

/// A call that takes more steps than this works on arrays, and the other calls of its function likely do too.
const HEAVY_STEPS: u64 = 50_000;

/// How many calls of each function the outermost call leads to, and how many of them have turned out heavy.
pub type Forecast = FxHashMap<String, (u64, u64)>;

impl Evaluator<'_> {
    /// Checks a call that no other function makes.
    pub fn foresee_call(&self, function: &Rc<Function>, arguments: &[Value]) -> Result<()> {
        let (mut forecast, mut order) = (Forecast::default(), Vec::new());
        self.visit_callees(function, &mut Vec::new(), &mut forecast, &mut order)?;
        forecast.insert(function.name.clone(), (1, 0));
        let mut steps = 0u64;
        for caller in order.iter().rev() {
            let calls = forecast[&caller.name].0;
            steps = steps.saturating_add(calls.saturating_mul(caller.size));
            for callee in caller.callees() {
                if let Some((count, _)) = forecast.get_mut(callee) {
                    *count = count.saturating_add(calls);
                }
            }
        }
        if steps > limits::CALL_STEPS {
            return Err(Error::limit(
                "the call takes too many steps",
                format_args!("{} steps a call", limits::CALL_STEPS),
            ));
        }
        self.attempt.forecast.replace(forecast);
        let length =
            |value: &Value| if let Value::Quantity(quantity) = value { quantity.numbers.length() } else { None };
        Ok(self.math.foresee(steps / 2 * arguments.iter().filter_map(length).max().unwrap_or(1) as u64)?)
    }

    /// Lists `function` in `order` after all that it calls.
    fn visit_callees(
        &self,
        function: &Rc<Function>,
        callers: &mut Vec<Rc<Function>>,
        seen: &mut Forecast,
        order: &mut Vec<Rc<Function>>,
    ) -> Result<()> {
        if callers.iter().any(|caller| Rc::ptr_eq(caller, function)) {
            return Err(too_deep()
                .with_help(format!("`{}` calls itself, and without conditions that never ends", function.name)));
        }
        if seen.insert(function.name.clone(), (0, 0)).is_some() {
            return Ok(());
        }
        if callers.len() == limits::CALL_DEPTH {
            return Err(too_deep());
        }
        callers.push(function.clone());
        for name in function.callees() {
            if let Some(callee) = self.function(name)? {
                stack::with_room(callers.len(), || self.visit_callees(&callee, callers, seen, order))?;
            }
        }
        order.extend(callers.pop());
        Ok(())
    }

    /// After a call of `function` that took `steps`: if it is the second heavy one, foresees the rest like it.
    pub fn foresee_like_calls(&self, function: &Function, steps: u64) -> Result<()> {
        if steps > HEAVY_STEPS
            && let Some((calls, heavy)) = self.attempt.forecast.borrow_mut().get_mut(&function.name)
        {
            *heavy += 1;
            if *heavy == 2 {
                self.math.foresee(steps.saturating_mul(calls.saturating_sub(2)))?;
            }
        }
        Ok(())
    }
}
