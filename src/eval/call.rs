//! Calls of functions, and the user's own.

use super::{Evaluator, View};
use crate::catalog::{Namespace, nearest};
use crate::error::{Error, Result, Span, excerpt};
use crate::quantity::{Operand, Quantity, Value};
use crate::syntax::{Expr, FunctionDefinition, Kind, Names};
use crate::{functions, limits};

#[derive(Debug)]
pub struct Function {
    pub name: String,
    definition: FunctionDefinition,
    /// The statement that the spans point into, from offset `base` on.
    text: String,
    base: usize,
    view: View,
    /// How many expressions the body has.
    pub size: u64,
    callees: Vec<Span>,
}

/// The two directions of a unit such as `awg`.
pub struct UnitFunctions {
    pub forward: Function,
    pub inverse: Option<Function>,
}

impl Function {
    pub fn new(name: &str, definition: FunctionDefinition, text: &str, base: usize, view: View) -> Self {
        let (mut size, mut callees) = (0, Vec::new());
        definition.body.walk(&mut |expr| {
            size += 1;
            if let Kind::Call { name, .. } = expr.kind {
                callees.push(name);
            }
        });
        Self { name: name.to_owned(), definition, text: text.to_owned(), base, view, size, callees }
    }

    /// The name in each call that the body makes.
    pub fn callees(&self) -> impl Iterator<Item = &str> {
        self.callees.iter().map(|name| self.text(*name))
    }

    fn text(&self, span: Span) -> &str {
        &self.text[span.start() - self.base..span.end() - self.base]
    }
}

pub fn too_deep() -> Error {
    Error::limit("functions call one another too deeply", format_args!("a call depth of {}", limits::CALL_DEPTH))
}

/// Refuses a call with `given` arguments of a function that takes from `least` to `most`.
pub fn check_arity(name: &str, given: usize, least: usize, most: usize) -> Result<()> {
    let wanted = match (least, most) {
        _ if (least..=most).contains(&given) => return Ok(()),
        (1, 1) => "1 argument".to_owned(),
        _ if least == most => format!("{least} arguments"),
        (_, usize::MAX) => format!("{least} or more arguments"),
        _ => format!("{least} or {most} arguments"),
    };
    Err(Error::syntax(format!("`{name}` takes {wanted}, not {given}")))
}

impl Evaluator<'_> {
    pub fn call(&self, name_span: Span, arguments: &[Expr]) -> Result<Value> {
        let name = self.text(name_span);
        if let Some(function) = self.function(name)? {
            let count = function.definition.parameters.len();
            check_arity(name, arguments.len(), count, count)?;
            let values =
                arguments.iter().map(|argument| Ok(self.evaluate(argument)?.settled())).collect::<Result<Vec<_>>>()?;
            if self.calls == 0 {
                self.foresee_call(&function, &values)?;
            }
            return self.call_function(&function, values);
        }
        if let Some(function) = functions::find(name) {
            return function.call(self, arguments);
        }
        if let [argument] = arguments
            && self.may_lead(name)
        {
            let number = self.operand(argument)?;
            return Ok(Quantity::measured(self.plain(&number, name)?, self.unit_named(name_span)?).into());
        }
        Err(self.unknown_function(name).at(name_span))
    }

    fn unknown_function(&self, name: &str) -> Error {
        let error = Error::name(format!("unknown function `{}`", excerpt(name)));
        if self.is_variable(name) || self.is_constant(name) || self.is_unit(name) && name.len() < 3 {
            return error.with_help(format!("to multiply, write `{} * (…)`", excerpt(name)));
        }
        let own = self.session.scope.definitions(Namespace::Function).map(|(name, _)| name);
        error.with_suggestions(&nearest(name, functions::TABLE.iter().map(|function| function.name).chain(own)))
    }

    /// Refuses a function from a definitions file that uses an unknown name, before anyone calls it.
    pub fn check_names(&self, function: &Function) -> Result<()> {
        let mut unknown = None;
        function.definition.body.walk(&mut |expr| match &expr.kind {
            _ if unknown.is_some() => {}
            Kind::Call { name, .. }
                if !self.is_function(function.text(*name)) && !self.may_lead(function.text(*name)) =>
            {
                unknown = Some(self.unknown_function(function.text(*name)).at(*name))
                    .filter(|_| function.text(*name) != "system");
            }
            Kind::Name | Kind::UnitName if !self.is_named_target(expr) => {
                let name = function.text(expr.span);
                let is_parameter =
                    function.definition.parameters.iter().any(|parameter| function.text(*parameter) == name);
                if !is_parameter && !self.is_unit(name) && !self.is_constant(name) && self.constant_home(name).is_none()
                {
                    unknown = Some(self.unknown_name(name).at(expr.span));
                }
            }
            _ => {}
        });
        unknown.map_or(Ok(()), Err)
    }

    pub fn call_function(&self, function: &Function, arguments: Vec<Value>) -> Result<Value> {
        if self.calls == limits::CALL_DEPTH {
            return Err(too_deep());
        }
        let steps_before = self.math.steps();
        self.math.charge(function.size * 2)?;
        let locals: Vec<(&str, Value)> =
            function.definition.parameters.iter().map(|&name| function.text(name)).zip(arguments).collect();
        let evaluator = Evaluator {
            text: &function.text,
            base: function.base,
            view: function.view,
            locals: &locals,
            strict: self.strict && function.view == View::User,
            implies_errors: false,
            calls: self.calls + 1,
            ..*self
        };
        let value = evaluator.evaluate(&function.definition.body).map_err(|error| error.inside(&function.name))?;
        self.foresee_like_calls(function, self.math.steps() - steps_before)?;
        Ok(value.settled())
    }

    /// Calls one direction of a function unit.
    pub fn call_unit_function(&self, function: &Function, argument: Quantity) -> Result<Quantity> {
        let result = self.call_function(function, vec![argument.into()])?;
        Operand::new(result, Span::default())
            .map(|operand| operand.quantity)
            .map_err(|error| error.inside(&function.name))
    }
}
