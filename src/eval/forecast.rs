//! Refuses a call that would go past a limit, without running it that far. The language has no conditions, so the
//! whole tree of calls is known from the start.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::names::{Function, Lookup};
use crate::number::Math;
use crate::quantity::Value;
use crate::{limits, stack};

/// A call that takes more steps than this works on arrays, and the other calls of its function likely do too.
const HEAVY_STEPS: u64 = 50_000;

/// The calls that the outermost one leads to, by the name of their function.
#[derive(Default)]
pub struct Forecast(FxHashMap<String, Calls>);

#[derive(Default)]
struct Calls {
    foreseen: u64,
    /// How many of those made so far have turned out heavy.
    heavy: u64,
}

pub fn too_deep() -> Error {
    Error::limit("functions call one another too deeply", format_args!("a call depth of {}", limits::CALL_DEPTH))
}

/// Checks a call that no other function makes.
pub fn foresee_call(names: &Lookup, function: &Rc<Function>, arguments: &[Value]) -> Result<Forecast> {
    let (mut forecast, mut order) = (Forecast::default(), Vec::new());
    visit_callees(names, function, &mut Vec::new(), &mut forecast, &mut order)?;
    forecast.0.insert(function.name.clone(), Calls { foreseen: 1, heavy: 0 });
    let mut steps = 0u64;
    for caller in order.iter().rev() {
        let calls = forecast.0[&caller.name].foreseen;
        steps = steps.saturating_add(calls.saturating_mul(caller.size));
        for callee in caller.callees() {
            if let Some(Calls { foreseen, .. }) = forecast.0.get_mut(callee) {
                *foreseen = foreseen.saturating_add(calls);
            }
        }
    }
    if steps > limits::CALL_STEPS {
        return Err(Error::limit("the call takes too many steps", format_args!("{} steps a call", limits::CALL_STEPS)));
    }
    let length = |value: &Value| if let Value::Quantity(quantity) = value { quantity.numbers.length() } else { None };
    names.math.foresee(steps / 2 * arguments.iter().filter_map(length).max().unwrap_or(1) as u64)?;
    Ok(forecast)
}

/// Lists `function` in `order` after all that it calls.
fn visit_callees(
    names: &Lookup,
    function: &Rc<Function>,
    callers: &mut Vec<Rc<Function>>,
    seen: &mut Forecast,
    order: &mut Vec<Rc<Function>>,
) -> Result<()> {
    if callers.iter().any(|caller| Rc::ptr_eq(caller, function)) {
        return Err(
            too_deep().with_help(format!("`{}` calls itself, and without conditions that never ends", function.name))
        );
    }
    if seen.0.insert(function.name.clone(), Calls::default()).is_some() {
        return Ok(());
    }
    if callers.len() == limits::CALL_DEPTH {
        return Err(too_deep());
    }
    callers.push(function.clone());
    for name in function.callees() {
        if let Some(callee) = names.function(name)? {
            stack::with_room(callers.len(), || visit_callees(names, &callee, callers, seen, order))?;
        }
    }
    order.extend(callers.pop());
    Ok(())
}

impl Forecast {
    /// After a call of `function` that took `steps`: if it is the second heavy one, foresees the rest like it.
    pub fn count_call(&mut self, function: &Function, steps: u64, math: &Math) -> Result<()> {
        if steps > HEAVY_STEPS
            && let Some(Calls { foreseen, heavy }) = self.0.get_mut(&function.name)
        {
            *heavy += 1;
            if *heavy == 2 {
                math.foresee(steps.saturating_mul(foreseen.saturating_sub(2)))?;
            }
        }
        Ok(())
    }
}
