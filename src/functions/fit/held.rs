//! Matches the arguments of `fit` to the parameters of its model. A named argument, as in `top = 100`, holds a
//! parameter at that value. The unnamed arguments are guesses for the other parameters.

use crate::error::{Error, Result, excerpt};
use crate::functions::{Argument, Named};
use crate::quantity::{Numbers, Operand};

/// The named arguments of a fit, without `weights`.
pub type Held<'a> = [&'a Named<'a, Argument>];

/// What a call says of one parameter.
pub enum Given {
    Held(Operand),
    Guess(Operand),
    Nothing,
}

fn single_value(argument: &Argument, what: &str) -> Result<Operand> {
    let value = argument.operand()?;
    match value.numbers {
        Numbers::One(_) => Ok(value),
        Numbers::Many(_) => Err(Error::dimension(format!("{what} must be one value, not an array")).at(value.span)),
    }
}

fn check_held(names: &[&str], held: &Held) -> Result<()> {
    if let Some(unknown) = held.iter().find(|argument| !names.contains(&argument.name)) {
        let help =
            format!("its parameters are `{}`; the only other name that `fit` takes is `weights`", names.join("`, `"));
        let error = Error::name(format!("the model has no parameter `{}`", excerpt(unknown.name)));
        return Err(error.at(unknown.name_span).with_help(help));
    }
    match held.last() {
        Some(last) if held.len() == names.len() => {
            let error = Error::domain("every parameter is held, so there is nothing to fit").at(last.name_span);
            Err(error
                .with_help("a value with a name, as in `top = 100`, is held fixed; for a guess, leave the name out"))
        }
        _ => Ok(()),
    }
}

/// Returns what the call says of each parameter in `names`. If there are any `guesses`, each parameter that is not held
/// must have one.
pub fn given(names: &[&str], guesses: &[Argument], held: &Held) -> Result<Vec<Given>> {
    check_held(names, held)?;
    let held_value = |name: &str| held.iter().find(|argument| argument.name == name).map(|argument| &argument.value);
    let free: Vec<&str> = names.iter().copied().filter(|name| held_value(name).is_none()).collect();
    // A guess for every parameter is accepted too, so that a user who holds one need not remove its guess.
    let guessed = if guesses.len() == names.len() { names } else { &free };
    if let Some(first) = guesses.first().filter(|_| guesses.len() != guessed.len()) {
        return Err(Error::syntax(format!("expected one guess for each of `{}`", free.join("`, `"))).at(first.span));
    }
    let of_parameter = |name: &&str| {
        if let Some(value) = held_value(name) {
            return single_value(value, "a held parameter").map(Given::Held);
        }
        let Some((_, guess)) = guessed.iter().zip(guesses).find(|(guessed_name, _)| *guessed_name == name) else {
            return Ok(Given::Nothing);
        };
        let guess = single_value(guess, "a guess")?;
        Ok(Given::Guess(guess.holding(guess.with(guess.numbers.at(0).certain()))))
    };
    names.iter().map(of_parameter).collect()
}
