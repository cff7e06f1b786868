//! Calculates variables again with more digits, when a later statement turns out to need them.
//!
//! An approximate variable is stored at the highest precision only if that is cheap, which it is not for a long array.
//! Otherwise the variable keeps a recipe: the statement that made it, and the variables that the statement used. When a
//! later result is in doubt, the recipe is followed at a higher precision. So an answer does not depend on the length of
//! an array.

use std::rc::Rc;

use super::reading::Reading;
use super::retry::RETRY_STEPS;
use super::saved::saved_text;
use super::{Evaluator, EvaluatorSettings};
use crate::error::{Error, Result, Span};
use crate::eval::{Attempt, Engine};
use crate::names::{Ingredient, Lookup, Recipe, Store};
use crate::quantity::{Quantity, Value};
use crate::syntax::{self, Statement};

/// A statement of more bytes than this is not kept as a recipe.
const LONGEST_RECIPE: usize = 1 << 20;

/// Makes the recipe for the statement that has just been calculated. `store` has recorded the variables that it used.
pub(super) fn recipe_of(store: &Store, reading: &Reading) -> Option<Rc<Recipe>> {
    if reading.span.range().len() > LONGEST_RECIPE {
        return None;
    }
    let text = saved_text(&reading.corrected, &reading.source, &Attempt::default())
        .unwrap_or_else(|| reading.text().into_owned());
    let mut ingredients = Vec::new();
    for name in store.seen.borrow().iter() {
        let ingredient = match store.scope.recipe(name) {
            Some(recipe) => Ingredient::Made(recipe.clone()),
            None => Ingredient::Ready(store.scope.variable(name)?.clone()),
        };
        ingredients.push((name.clone(), ingredient));
    }
    Recipe::new(&text, reading.symbols, ingredients, store.generation.get()).map(Rc::new)
}

/// Calculates the variables that the current statement used again, with the precision at index `rung` of the ladder of
/// precisions. Returns whether any variable got a new value.
pub(super) fn refine_variables(engine: &mut Engine, settings: EvaluatorSettings, rung: usize) -> bool {
    let used_names = engine.store.seen.borrow().clone();
    let mut has_refined = false;
    for name in used_names {
        let Some(recipe) = engine.store.scope.recipe(&name).cloned() else { continue };
        let Some(value) = refined_value(Evaluator { engine, settings }, &name, &recipe, rung) else { continue };
        engine.store.scope.set_variable(&name, value, Some(recipe));
        has_refined = true;
    }
    has_refined
}

/// Follows the `recipe` of the variable `name` at the precision `rung`. Returns `None` if the result cannot be trusted.
fn refined_value(evaluator: Evaluator, name: &str, recipe: &Recipe, rung: usize) -> Option<Value> {
    let Evaluator { engine, settings } = evaluator;
    let old = engine.store.scope.variable(name)?;
    let steps = settings.step_limit.min(RETRY_STEPS);
    let judged = engine.math.calculate(settings.precision.ladder()[rung], steps, || follow(evaluator, recipe));
    // A small difference may have been lost, and a value that is stored would hide that.
    if judged.close_calls.is_some_and(|close_calls| !close_calls.is_believable()) {
        return None;
    }
    match (judged.result.ok()?, old) {
        // Only the numbers are new. The variable keeps its unit and the way that it is printed.
        (Value::Quantity(new), Value::Quantity(old)) if new.dimension() == old.dimension() => {
            Some(Quantity { numbers: new.numbers, ..old.clone() }.into())
        }
        (new @ Value::Complex(_), Value::Complex(_)) => Some(new),
        _ => None,
    }
}

/// Calculates the statement of `recipe`, with its variables as they were then. Variables that have recipes are made anew.
fn follow(evaluator: Evaluator, recipe: &Recipe) -> Result<Value> {
    if recipe.generation != evaluator.engine.store.generation.get() {
        return Err(Error::name("a definition has changed"));
    }
    let mut variables = Vec::new();
    for (name, ingredient) in &recipe.ingredients {
        let value = match ingredient {
            Ingredient::Ready(value) => value.clone(),
            Ingredient::Made(inner_recipe) => follow(evaluator, inner_recipe)?,
        };
        variables.push((name.clone(), value));
    }
    let names = Lookup { earlier: Some(&variables), ..evaluator.names() };
    let statement: Statement = syntax::parse_plainly(&recipe.text, Span::of(&recipe.text), &names)?;
    let expr = statement.value().ok_or_else(|| Error::syntax("expected a value"))?;
    let attempt = Attempt { second_readings: recipe.symbols, ..Attempt::default() };
    evaluator.walker(&attempt, &recipe.text).seeing(names).evaluate(expr).map(Value::settled)
}
