//! Records how an approximate variable was calculated.
//!
//! After `x = sqrt(2)`, a later statement may need more digits of `x` than were kept. The recipe has the statement and
//! the variables that it read, so that it can run again at a higher precision.

use std::rc::Rc;

use crate::catalog::readings::Symbols;
use crate::quantity::Value;

/// A recipe that rests on more statements than this is not kept, which bounds its memory and the work of repeating it.
const MOST_STATEMENTS: usize = 64;
const MOST_HELD_ELEMENTS: usize = 4_000_000;

pub struct Recipe {
    /// This is the statement, as a session would save it.
    pub text: String,
    pub symbols: Symbols,
    /// These are the variables that the statement read.
    pub ingredients: Vec<(Rc<str>, Ingredient)>,
    /// This is the generation of the user's definitions when the statement ran.
    pub generation: u64,
    statements: usize,
    held_elements: usize,
}

pub enum Ingredient {
    /// The value is exact, or has all the digits that it can get.
    Ready(Value),
    /// The value has a recipe of its own.
    Made(Rc<Recipe>),
}

impl Recipe {
    /// Returns the recipe, unless it and the recipes of its ingredients are too large to keep.
    pub fn new(text: &str, symbols: Symbols, ingredients: Vec<(Rc<str>, Ingredient)>, generation: u64) -> Option<Self> {
        let mut statements = 1;
        let mut held_elements = 0;
        for (_, ingredient) in &ingredients {
            match ingredient {
                Ingredient::Ready(value) => held_elements += value.length().unwrap_or(0),
                Ingredient::Made(recipe) => {
                    statements += recipe.statements;
                    held_elements += recipe.held_elements;
                }
            }
        }
        if statements > MOST_STATEMENTS || held_elements > MOST_HELD_ELEMENTS {
            return None;
        }
        Some(Self { text: text.to_owned(), symbols, ingredients, generation, statements, held_elements })
    }
}
