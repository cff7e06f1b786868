//! Calls of functions, and the user's own.

use super::forecast::{foresee_call, too_deep};
use super::{Mode, Walker};
use crate::error::{Error, Result, Span};
use crate::names::{Function, Lookup, View};
use crate::quantity::{self, Operand, Quantity, Value};
use crate::syntax::{Expr, Names};
use crate::{functions, limits};

impl Walker<'_> {
    pub fn call(&self, name_span: Span, arguments: &[Expr]) -> Result<Value> {
        let name = self.text(name_span);
        if let Some(function) = self.names.function(name)? {
            let count = function.definition.parameters.len();
            functions::check_arity(name, arguments.len(), count, count)?;
            let values =
                arguments.iter().map(|argument| Ok(self.evaluate(argument)?.settled())).collect::<Result<Vec<_>>>()?;
            if self.calls == 0 {
                self.attempt.forecast.replace(foresee_call(&self.names, &function, &values)?);
            }
            return self.call_function(&function, values);
        }
        if let Some(function) = functions::find(name) {
            return self.call_built_in(function, arguments).map(Value::from);
        }
        if let [argument] = arguments
            && self.names.may_lead(name)
        {
            let number = self.operand(argument)?;
            return Ok(Quantity::measured(
                quantity::plain(&self.context(), &number, name)?,
                self.unit_named(name_span)?,
            )
            .into());
        }
        Err(self.names.unknown_function(name).at(name_span))
    }

    fn call_built_in(&self, function: &functions::Function, arguments: &[Expr]) -> Result<Quantity> {
        function.check_count(arguments.len())?;
        let all = arguments[0].span.to(arguments[arguments.len() - 1].span);
        let Some(of_text) = function.of_text() else {
            return function.apply(&self.context(), arguments.len(), |index| self.operand(&arguments[index]), all);
        };
        match self.evaluate(&arguments[0]) {
            Ok(Value::Text(text)) => of_text(&self.context(), &text).map_err(|error| error.at(all)),
            _ => Err(Error::syntax(format!("`{}` takes text in quotes", function.name)).at(all).with_help(format!(
                "write `{}(\"{}\")`",
                function.name,
                self.source.quote(all)
            ))),
        }
    }

    pub fn call_function(&self, function: &Function, arguments: Vec<Value>) -> Result<Value> {
        if self.calls == limits::CALL_DEPTH {
            return Err(too_deep());
        }
        let steps_before = self.names.math.steps();
        self.names.math.charge(function.size * 2)?;
        let locals: Vec<(&str, Value)> =
            function.definition.parameters.iter().map(|&name| function.source().at(name)).zip(arguments).collect();
        let walker = Walker {
            source: function.source(),
            names: Lookup { view: function.view, locals: &locals, ..self.names },
            mode: Mode { strict: self.mode.strict && function.view == View::User, implies_errors: false, ..self.mode },
            calls: self.calls + 1,
            is_in_statement: false,
            ..*self
        };
        let value = walker.evaluate(&function.definition.body).map_err(|error| error.inside(&function.name))?;
        self.attempt.forecast.borrow_mut().count_call(
            function,
            self.names.math.steps() - steps_before,
            self.names.math,
        )?;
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
