//! One expression over a program's values. It is parsed once, and it changes nothing in the calculator.

use std::rc::Rc;

use super::errors::Substitution;
use super::value::{check_name, finish};
use super::{Noted, Quantity, Value};
use crate::Calculator;
use crate::error::Result;
use crate::session::{Conversion, Formula};

/// A longer expression is likely to have data in it, and not to come again.
const LONGEST_KEPT_FORMULA: usize = 200;

/// A result, and whether the value was inverted to reach a target.
pub(super) struct Outcome {
    pub result: Noted<Value>,
    pub is_inverted: bool,
}

impl Calculator {
    /// The value of one `expression`, in which the names of `inputs` stand for their values. No variable changes.
    ///
    /// ```
    /// use unitcalc::{Calculator, Value};
    ///
    /// let mut calculator = Calculator::new();
    /// let area = Value::Quantity(calculator.quantity("9 m^2")?.value);
    /// let Value::Quantity(side) = calculator.calculate("sqrt(area)", &[("area", area)])?.value else { panic!() };
    /// assert_eq!(side.to_string(), "3 m");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the expression fails, or if it is an assignment, a definition or several statements.
    pub fn calculate(&mut self, expression: &str, inputs: &[(&str, Value)]) -> Result<Noted<Value>> {
        inputs.iter().try_for_each(|(name, _)| check_name(name))?;
        let outcome = self.working(|calculator| calculator.evaluate(expression, inputs, &Conversion::default()));
        outcome.map(|outcome| outcome.result).map_err(|error| error.quoting(expression))
    }

    /// The quantity that one `expression` gives, such as `5 µM` or `2.0 ± 0.1 m`.
    ///
    /// ```
    /// let height = unitcalc::Calculator::new().quantity("5 ft 10 in -> cm")?.value;
    /// assert_eq!(height.to_string(), "177.8 cm");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`calculate`](Self::calculate), and if the result is no number.
    pub fn quantity(&mut self, expression: &str) -> Result<Noted<Quantity>> {
        self.calculate(expression, &[])?.try_map(Value::into_quantity).map_err(|error| error.quoting(expression))
    }

    /// The value of one of our own expressions. Its errors and notes show the values of `inputs` in place of their names.
    pub(super) fn evaluate_showing_values(
        &mut self,
        expression: &str,
        inputs: &[(&str, Value)],
        conversion: &Conversion,
    ) -> Result<Outcome> {
        let substitution = Substitution { expression, inputs };
        let mut outcome =
            self.evaluate(expression, inputs, conversion).map_err(|error| substitution.in_error(&error))?;
        for note in &mut outcome.result.notes {
            *note = substitution.in_sentence(note);
        }
        Ok(outcome)
    }

    fn evaluate(&mut self, expression: &str, inputs: &[(&str, Value)], conversion: &Conversion) -> Result<Outcome> {
        let formula = self.formula(expression, inputs)?;
        let mut arguments = Vec::new();
        for needed in &formula.inputs {
            let given = inputs.iter().find(|(name, _)| name == needed);
            arguments.extend(given.map(|(_, value)| self.brought_in(value)).transpose()?);
        }

        let options = &self.session.options;
        let show = |value: &_, math: &_| finish(value, options, math);
        let mut applied = self.session.apply_formula(&formula, arguments, conversion, &show)?;
        let value = self.taken_out(applied.shown, &mut applied.notes)?;
        Ok(Outcome { result: Noted::new(value, applied.notes), is_inverted: applied.is_inverted })
    }

    fn formula(&mut self, expression: &str, inputs: &[(&str, Value)]) -> Result<Rc<Formula>> {
        let names: Vec<&str> = inputs.iter().map(|(name, _)| *name).collect();
        // The clock is read while an expression is parsed, so the parsed form would go stale.
        let reads_clock = crate::syntax::names_in(expression).any(|name| matches!(name, "now" | "today"));
        if reads_clock || expression.len() > LONGEST_KEPT_FORMULA {
            return self.session.prepare_formula(expression, &names).map(Rc::new);
        }
        // How an expression is parsed depends on which names are variables.
        let key = format!("{}:{expression}", names.join(" "));
        if let Some(known) = self.state.prepared.formulas.get(&key) {
            return Ok(known.clone());
        }
        let formula = Rc::new(self.session.prepare_formula(expression, &names)?);
        self.state.prepared.formulas.insert(key, formula.clone());
        Ok(formula)
    }
}
