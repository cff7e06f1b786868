//! How an approximate variable came to be, so that it can be had with more digits later.

use std::rc::Rc;

use crate::catalog::readings::Symbols;
use crate::quantity::Value;

/// A longer history is forgotten, which bounds both its memory and the work of repeating it.
const MOST_STATEMENTS: usize = 64;
const MOST_HELD_ELEMENTS: usize = 4_000_000;

pub struct Recipe {
    /// A statement, as a session would save it.
    pub text: String,
    pub symbols: Symbols,
    /// The variables that it saw.
    pub ingredients: Vec<(Rc<str>, Ingredient)>,
    /// Of the definitions that it saw.
    pub generation: u64,
    statements: usize,
    held_elements: usize,
}

pub enum Ingredient {
    /// It is exact, or has all the digits that it can get.
    Ready(Value),
    Made(Rc<Recipe>),
}

impl Recipe {
    pub fn new(text: &str, symbols: Symbols, ingredients: Vec<(Rc<str>, Ingredient)>, generation: u64) -> Option<Self> {
        let (mut statements, mut held_elements) = (1, 0);
        for (_, ingredient) in &ingredients {
            match ingredient {
                Ingredient::Ready(value) => held_elements += value.length().unwrap_or(0),
                Ingredient::Made(recipe) => {
                    statements += recipe.statements;
                    held_elements += recipe.held_elements;
                }
            }
        }
        (statements <= MOST_STATEMENTS && held_elements <= MOST_HELD_ELEMENTS).then(|| Self {
            text: text.to_owned(),
            symbols,
            ingredients,
            generation,
            statements,
            held_elements,
        })
    }
}
