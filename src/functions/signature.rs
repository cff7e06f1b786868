//! The parameters of a function, and which argument of a call goes to which of them.
//!
//! Arguments without a name fill the parameters in order. One with a name, as in `log(8, base = 2)`, goes to the
//! parameter of that name. Built-in functions, the user's own and fitted curves all follow this one rule.

use crate::error::{Error, Result, Span, excerpt};

#[derive(Clone, Copy)]
pub enum Parameter<'a> {
    Needs(&'a str),
    May(&'a str),
    /// Any number of further arguments may follow.
    More,
    /// The parameter is optional, and can only be given by its name.
    ByName(&'a str),
    /// Any other names are accepted, and the function checks them itself. The word stands for them in the signature.
    OtherNames(&'a str),
}

/// A function's name with its parameters.
#[derive(Clone, Copy)]
pub struct Signature<'a> {
    pub name: &'a str,
    pub parameters: &'a [Parameter<'a>],
}

/// An argument that was written as `name = value`.
pub struct Named<'a, T> {
    pub name: &'a str,
    pub name_span: Span,
    pub value: T,
}

/// The arguments of a call.
pub struct Arguments<'a, T> {
    pub in_order: Vec<T>,
    pub named: Vec<Named<'a, T>>,
}

/// Refuses a call with `given` arguments of a function that takes from `least` to `most`.
pub fn check_arity(name: &str, given: usize, least: usize, most: usize) -> Result<()> {
    let wanted = match (least, most) {
        _ if (least..=most).contains(&given) => return Ok(()),
        (1, 1) => "1 argument".to_owned(),
        _ if least == most => format!("{least} arguments"),
        (_, usize::MAX) => format!("{least} or more arguments"),
        _ if most == least + 1 => format!("{least} or {most} arguments"),
        _ => format!("{least} to {most} arguments"),
    };
    Err(Error::syntax(format!("`{name}` takes {wanted}, not {given}")))
}

impl<'a> Signature<'a> {
    /// Returns the names of the parameters that can be given by position.
    fn ordered_names(self) -> impl Iterator<Item = &'a str> {
        self.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Needs(name) | Parameter::May(name) => Some(name.trim_matches('"')),
            _ => None,
        })
    }

    fn takes_by_name(self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| match parameter {
            Parameter::ByName(parameter_name) => *parameter_name == name,
            Parameter::OtherNames(_) => true,
            _ => false,
        })
    }

    fn with_usage(self, error: Error) -> Error {
        error.with_help(format!("write `{self}`"))
    }

    /// Refuses too few or too many positional arguments.
    pub fn check_count(self, given: usize) -> Result<()> {
        let least = self.parameters.iter().filter(|parameter| matches!(parameter, Parameter::Needs(_))).count();
        let has_no_limit = self.parameters.iter().any(|parameter| matches!(parameter, Parameter::More));
        let most = if has_no_limit { usize::MAX } else { self.ordered_names().count() };
        check_arity(self.name, given, least, most).map_err(|error| self.with_usage(error))
    }

    /// Moves each named argument to the position of its parameter. An argument whose parameter has no position stays
    /// named.
    pub fn bind<'n, T>(self, given: Arguments<'n, T>) -> Result<Arguments<'n, T>> {
        let mut bound = Arguments { in_order: given.in_order, named: Vec::new() };
        let mut with_places = Vec::new();
        for argument in given.named {
            match self.ordered_names().position(|name| name == argument.name) {
                Some(place) => with_places.push((place, argument)),
                None if self.takes_by_name(argument.name) => bound.named.push(argument),
                None => {
                    let message = format!("`{}` has no parameter `{}`", self.name, excerpt(argument.name));
                    return Err(self.with_usage(Error::name(message).at(argument.name_span)));
                }
            }
        }
        with_places.sort_by_key(|(place, _)| *place);
        for (place, argument) in with_places {
            self.check_place(place, bound.in_order.len(), &argument)?;
            bound.in_order.push(argument.value);
        }
        Ok(bound)
    }

    /// Refuses an `argument` for the position `place`, unless that position is the next after the `filled` ones.
    fn check_place<T>(self, place: usize, filled: usize, argument: &Named<T>) -> Result<()> {
        let message = match self.ordered_names().nth(filled) {
            _ if place == filled => return Ok(()),
            Some(missing) if place > filled => format!("`{}` needs `{missing}` as well", self.name),
            _ => format!("`{}` is given twice: by its place, and by its name", argument.name),
        };
        Err(self.with_usage(Error::syntax(message).at(argument.name_span)))
    }
}

/// Writes the signature as the reference shows it, such as `log(x, [base])`.
impl std::fmt::Display for Signature<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let shown = |parameter: &Parameter| match parameter {
            Parameter::Needs(name) => (*name).to_owned(),
            Parameter::May(name) => format!("[{name}]"),
            Parameter::More => "…".to_owned(),
            Parameter::ByName(name) | Parameter::OtherNames(name) => format!("[{name} = …]"),
        };
        let parameters: Vec<String> = self.parameters.iter().map(shown).collect();
        write!(formatter, "{}({})", self.name, parameters.join(", "))
    }
}
