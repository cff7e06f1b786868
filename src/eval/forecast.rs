//! Refuses a call of a user's function that would pass a limit, without running it that far. If no function in it has a
//! condition, the whole tree of calls is known from the start. Otherwise the calls are counted as they come.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::names::{Function, Lookup, View};
use crate::number::Math;

use crate::{limits, stack};

/// What is known of the calls that the outermost call leads to.
#[derive(Clone, Default)]
pub struct Forecast {
    /// This says how often each function will be called, if there are no conditions.
    calls: FxHashMap<String, u64>,
    has_conditions: bool,
    /// This counts the expressions in the bodies that have been called so far.
    steps: u64,
    /// With conditions, this tracks the recursion of each function. `spent_before` is the arithmetic steps that were
    /// spent before the first call.
    recursions: FxHashMap<String, Recursion>,
    spent_before: u64,
}

#[derive(Clone, Default)]
struct Recursion {
    /// This many calls of the function are under way.
    depth: usize,
    /// This is true if a call has returned inside those that are under way. The next call is then a second branch.
    has_returned: bool,
}

pub fn too_deep() -> Error {
    Error::limit("functions call one another too deeply", format_args!("a call depth of {}", limits::CALL_DEPTH))
}

fn too_many_steps() -> Error {
    Error::limit("the call takes too many steps", format_args!("{} steps for one call", limits::CALL_STEPS))
}

fn too_many_branches() -> Error {
    let limit = format_args!("{} steps for a function that calls itself more than once", limits::BRANCHING_STEPS);
    Error::limit("the call is too long", limit)
}

/// Checks the limits for an outermost call, which is one that no other function makes.
pub fn foresee_call(names: &Lookup, function: &Rc<Function>) -> Result<Forecast> {
    let (mut forecast, mut order) = (Forecast::default(), Vec::new());
    visit_callees(names, function, &mut Vec::new(), &mut forecast, &mut order)?;
    if forecast.has_conditions {
        return Ok(Forecast { has_conditions: true, spent_before: names.math.steps(), ..Forecast::default() });
    }
    forecast.calls.insert(function.name.clone(), 1);
    let mut steps = 0u64;
    for caller in order.iter().rev() {
        let calls = forecast.calls[&caller.name];
        steps = steps.saturating_add(calls.saturating_mul(caller.size));
        for callee in caller.callees() {
            if let Some(foreseen) = forecast.calls.get_mut(callee) {
                *foreseen = foreseen.saturating_add(calls);
            }
        }
    }
    if steps > limits::CALL_STEPS {
        return Err(too_many_steps());
    }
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
    seen.has_conditions |= function.has_conditions;
    if seen.has_conditions {
        return Ok(());
    }
    if callers.iter().any(|caller| Rc::ptr_eq(caller, function)) {
        return Err(
            too_deep().with_help(format!("`{}` calls itself, and without an `if` that never ends", function.name))
        );
    }
    if seen.calls.insert(function.name.clone(), 0).is_some() {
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
    /// Records that a call of `function` begins, and fails if that passes a limit.
    pub fn enter(&mut self, function: &Function, math: &Math) -> Result<()> {
        if self.has_conditions {
            let recursion = self.recursions.entry(function.name.clone()).or_default();
            if recursion.has_returned && math.steps() - self.spent_before > limits::BRANCHING_STEPS {
                return Err(too_many_branches());
            }
            recursion.depth += 1;
        }
        // The catalog's functions run once for each value, outside any call of the user's.
        self.steps += if function.view == View::User { function.size } else { 0 };
        if self.steps > limits::CALL_STEPS && self.calls.is_empty() { Err(too_many_steps()) } else { Ok(()) }
    }

    /// Records that a call of `function` has returned.
    pub fn leave(&mut self, function: &Function) {
        if let Some(Recursion { depth, has_returned }) = self.recursions.get_mut(&function.name) {
            *depth -= 1;
            *has_returned = *depth > 0;
        }
    }
}
