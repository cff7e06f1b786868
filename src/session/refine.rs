//! Calculates variables again with more digits, when a statement turns out to need them. So an answer does not depend on
//! whether an array was short enough to be stored at the highest precision.

use std::rc::Rc;

use super::reading::Reading;
use super::retry::RETRY_STEPS;
use super::saved::saved_text;
use super::{Evaluator, EvaluatorSettings};
use crate::error::{Error, Result, Span};
use crate::eval::{Attempt, Engine};
use crate::names::{Ingredient, Lookup, Recipe, Store};
use crate::number::Blur;
use crate::quantity::{Quantity, Value};
use crate::syntax::{self, Statement};

const LONGEST_RECIPE: usize = 1 << 20;

/// The recipe of `reading`, from the variables that were seen since the statement began.
pub(super) fn recipe_of(store: &Store, reading: &Reading) -> Option<Rc<Recipe>> {
    if reading.span.range().len() > LONGEST_RECIPE {
        return None;
    }
    let text = saved_text(&reading.read, &reading.source, &[]).unwrap_or_else(|| reading.text().into_owned());
    let ingredient = |name: &Rc<str>| {
        let ready = || store.scope.variable(name).cloned().map(Ingredient::Ready);
        Some((name.clone(), store.scope.recipe(name).cloned().map(Ingredient::Made).or_else(ready)?))
    };
    let ingredients = store.seen.borrow().iter().map(ingredient).collect::<Option<_>>()?;
    Recipe::new(&text, reading.symbols, ingredients, store.generation.get()).map(Rc::new)
}

/// Gives the variables that the statement saw the precision at `rung`. Says whether any has more digits now.
pub(super) fn refine_variables(engine: &mut Engine, settings: EvaluatorSettings, rung: usize) -> bool {
    let (mut has_refined, seen) = (false, engine.store.seen.borrow().clone());
    for name in seen {
        let scope = &engine.store.scope;
        let Some((recipe, old)) = scope.recipe(&name).cloned().zip(scope.variable(&name)) else { continue };
        let steps = settings.step_limit.min(RETRY_STEPS);
        let judged = engine
            .math
            .calculate(settings.precision.ladder()[rung], steps, || follow(Evaluator { engine, settings }, &recipe));
        let refined = match (judged.result, old) {
            (Ok(Value::Quantity(new)), Value::Quantity(old)) if new.dimension() == old.dimension() => {
                Some(Quantity { numbers: new.numbers, ..old.clone() }.into())
            }
            (Ok(new @ Value::Complex(_)), Value::Complex(_)) => Some(new),
            _ => None,
        };
        if let Some(value) = refined.filter(|_| judged.blur.is_none_or(Blur::is_believable)) {
            engine.store.scope.set_variable(&name, value, Some(recipe));
            has_refined = true;
        }
    }
    has_refined
}

fn follow(evaluator: Evaluator, recipe: &Recipe) -> Result<Value> {
    if recipe.generation != evaluator.engine.store.generation.get() {
        return Err(Error::name("a definition has changed"));
    }
    let made = |(name, ingredient): &(Rc<str>, Ingredient)| match ingredient {
        Ingredient::Ready(value) => Ok((name.clone(), value.clone())),
        Ingredient::Made(inner) => Ok((name.clone(), follow(evaluator, inner)?)),
    };
    let variables = recipe.ingredients.iter().map(made).collect::<Result<Vec<_>>>()?;
    let (names, text) = (Lookup { earlier: Some(&variables), ..evaluator.names() }, &recipe.text);
    let statement: Statement = syntax::parse_plainly(text, Span::of(text), &names)?;
    let expr = statement.value().ok_or_else(|| Error::syntax("expected a value"))?;
    let attempt = Attempt { second_readings: recipe.symbols, ..Attempt::default() };
    evaluator.walker(&attempt, text).seeing(names).evaluate(expr).map(Value::settled)
}
