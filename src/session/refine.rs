//! Calculates variables again with more digits, when a statement turns out to need them. So an answer does not depend on
//! whether an array was short enough to be stored at the highest precision.

use std::rc::Rc;

use super::Session;
use super::reading::Reading;
use super::retry::RETRY_STEPS;
use crate::error::{Error, Result, Span};
use crate::eval::Attempt;
use crate::names::{Ingredient, Lookup, Recipe};
use crate::number::Blur;
use crate::quantity::{Quantity, Value};
use crate::reading::{self, Part, Policy, Surroundings};
use crate::syntax;

const LONGEST_RECIPE: usize = 1 << 20;

impl Session {
    /// The recipe of `reading`, from the variables that were seen since the statement began.
    pub(super) fn recipe_of(&self, reading: &Reading) -> Option<Rc<Recipe>> {
        let (store, text) = (&self.engine.store, &reading.source[reading.expr.span.range()]);
        let ingredient = |name: &Rc<str>| {
            let ready = || store.scope.variable(name).cloned().map(Ingredient::Ready);
            Some((name.clone(), store.scope.recipe(name).cloned().map(Ingredient::Made).or_else(ready)?))
        };
        let ingredients = store.seen.borrow().iter().map(ingredient).collect::<Option<_>>()?;
        (text.len() <= LONGEST_RECIPE)
            .then(|| Recipe::new(text, reading.symbols, ingredients, store.generation.get()))?
            .map(Rc::new)
    }

    /// Gives the variables that the statement saw the precision at `rung`. Says whether any has more digits now.
    pub(super) fn refine_variables(&mut self, rung: usize) -> bool {
        let (mut has_refined, seen) = (false, self.engine.store.seen.borrow().clone());
        for name in seen {
            let scope = &self.engine.store.scope;
            let Some((recipe, old)) = scope.recipe(&name).cloned().zip(scope.variable(&name)) else { continue };
            let steps = self.budget().min(RETRY_STEPS);
            let judged = self.engine.math.calculate(self.precision().ladder()[rung], steps, || self.follow(&recipe));
            if let (Ok(Value::Quantity(new)), Value::Quantity(old)) = (judged.result, old)
                && judged.blur.is_none_or(Blur::is_believable)
                && new.dimension() == old.dimension()
            {
                let value = Quantity { numbers: new.numbers, ..old.clone() };
                self.engine.store.scope.set_variable(&name, value.into(), Some(recipe));
                has_refined = true;
            }
        }
        has_refined
    }

    fn follow(&self, recipe: &Recipe) -> Result<Value> {
        if recipe.generation != self.engine.store.generation.get() {
            return Err(Error::name("a definition has changed"));
        }
        let made = |(name, ingredient): &(Rc<str>, Ingredient)| match ingredient {
            Ingredient::Ready(value) => Ok((name.clone(), value.clone())),
            Ingredient::Made(inner) => Ok((name.clone(), self.follow(inner)?)),
        };
        let variables = recipe.ingredients.iter().map(made).collect::<Result<Vec<_>>>()?;
        let (names, text) = (Lookup { earlier: Some(&variables), ..self.names() }, &recipe.text);
        let parse = |text: &str, span| syntax::parse_statement(text, span, &names);
        let read = reading::correct(text, Span::of(text), parse, Surroundings::new(names, Part::Value, Policy::Saved))?;
        let reading = Reading::new(text, Span::of(text), read)?;
        let attempt = Attempt { second_readings: recipe.symbols, ..Attempt::default() };
        reading.value(&self.walker(&attempt, &reading.source).seeing(names), None).map(Value::settled)
    }
}
