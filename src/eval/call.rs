//! Evaluates a call. The name may be a user's function, a fitted curve, a built-in function, or a unit that leads its
//! number, as in `pH(7)`. They are tried in that order, so a user's name always wins.

use std::rc::Rc;

use super::forecast::{foresee_call, too_deep};
use super::{Mode, Walker, forms, logic};
use crate::error::{Error, Result, Span};
use crate::functions::{self, Argument, Arguments, Form, Named, Parameter, Signature};
use crate::limits;
use crate::names::{Function, Home, Lookup, View, split_arguments};
use crate::quantity::{self, Fit, Operand, Quantity, Value};
use crate::syntax::{Expr, Kind, Names};

impl Walker<'_> {
    pub fn call(&self, name_span: Span, arguments: &[Expr]) -> Result<Value> {
        let name = self.text(name_span);
        if let Some(function) = self.names.function(name)? {
            let arguments = function.in_order(split_arguments(arguments, self.source))?;
            let values =
                arguments.iter().map(|argument| Ok(self.evaluate(argument)?.settled())).collect::<Result<Vec<_>>>()?;
            if self.calls == 0 {
                self.attempt.forecast.replace(foresee_call(&self.names, &function)?);
            }
            return self.call_function(&function, values);
        }
        if let Some(fit) = self.fit_named(name)? {
            let signature = Signature { name, parameters: &[Parameter::Needs("x")] };
            let arguments = signature.bind(split_arguments(arguments, self.source))?.in_order;
            functions::check_arity(name, arguments.len(), 1, 1)?;
            let (value, span) = self.placed(arguments[0])?;
            let x = quantity::time_since(&self.context(), fit.origin.as_ref(), value, span)?;
            return fit.call(&self.context(), &x).map(Value::from);
        }
        if let Some(function) = functions::find(name) {
            return self.call_built_in(function, arguments);
        }
        if let [argument] = arguments
            && self.names.may_lead(name)
        {
            let number = self.operand(argument)?;
            return Ok(Quantity::measured(
                quantity::plain(&self.context(), &number, name)?,
                self.unit_named(name, name_span)?,
            )
            .into());
        }
        Err(self.names.unknown_function(name).at(name_span))
    }

    /// Returns the fitted curve that `name` stands for, if it stands for one.
    fn fit_named(&self, name: &str) -> Result<Option<Rc<Fit>>> {
        let constant = || {
            self.names
                .bare_constant_home(name)
                .filter(|home| matches!(home, Home::User(_)))
                .map(|home| self.names.constant(&home))
        };
        let value = self.names.variable(name).cloned().map(Ok).or_else(constant).transpose()?;
        Ok(if let Some(Value::Fit(fit)) = value { Some(fit) } else { None })
    }

    pub(super) fn argument(&self, expr: &Expr) -> Result<Argument> {
        let name = matches!(expr.kind, Kind::Name).then(|| self.spelling(expr));
        let label = name.map(|name| self.names.store.labels.get(name).cloned().unwrap_or_else(|| name.into()));
        Ok(Argument { value: self.evaluate(expr)?, span: expr.span, label })
    }

    /// Evaluates named `arguments`, and keeps their names.
    pub(super) fn named_values<'n>(&self, arguments: &[Named<'n, &Expr>]) -> Result<Vec<Named<'n, Argument>>> {
        let evaluated = |argument: &Named<'n, &Expr>| {
            Ok(Named { name: argument.name, name_span: argument.name_span, value: self.argument(argument.value)? })
        };
        arguments.iter().map(evaluated).collect()
    }

    fn call_built_in(&self, function: &functions::Function, written: &[Expr]) -> Result<Value> {
        let Arguments { in_order: arguments, named } = function.bind(split_arguments(written, self.source))?;
        let all = written[0].span.to(written[written.len() - 1].span);
        let context = &self.context();
        let values = || arguments.iter().map(|argument| self.argument(argument)).collect::<Result<Vec<_>>>();
        match function.form() {
            None => function.apply(context, arguments.len(), |index| self.placed(arguments[index]), all),
            Some(Form::OfValues(function)) => function(context, &values()?),
            Some(Form::WithNames(function)) => function(context, &values()?, &self.named_values(&named)?),
            Some(Form::If) => logic::choice(self, &arguments),
            Some(Form::Solve) => forms::solve(self, &arguments),
            Some(Form::Fit) => forms::fit(self, &arguments, &named, all),
            Some(Form::Budget) => forms::budget(self, arguments[0]),
            Some(Form::OfText(of_text)) => match self.evaluate(arguments[0]) {
                Ok(Value::Text(text)) => of_text(context, &text).map(Value::from).map_err(|error| error.at(all)),
                _ => {
                    let help = format!("write `{}(\"{}\")`", function.name, self.source.quote(all));
                    Err(Error::syntax(format!("`{}` takes text in quotes", function.name)).at(all).with_help(help))
                }
            },
        }
    }

    pub fn call_function(&self, function: &Function, arguments: Vec<Value>) -> Result<Value> {
        if self.calls == limits::CALL_DEPTH {
            return Err(too_deep());
        }
        self.attempt.forecast.borrow_mut().enter(function, self.names.math)?;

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
        self.attempt.forecast.borrow_mut().leave(function);
        Ok(value.settled())
    }

    /// Calls the function that defines a unit such as `AWG`, or its inverse.
    pub fn call_unit_function(&self, function: &Function, argument: Quantity) -> Result<Quantity> {
        let result = self.call_function(function, vec![argument.into()])?;
        Operand::new(result, Span::default())
            .map(|operand| operand.quantity)
            .map_err(|error| error.inside(&function.name))
    }
}
