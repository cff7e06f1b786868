//! Gives numbers a unit, and converts a quantity to another. Text that stands for a unit is never run as a script.

use super::errors::{Substitution, placed_on_whole};
use super::{Noted, Quantity, Value};
use crate::Calculator;
use crate::error::{Error, Result};
use crate::session::Conversion;

/// How the language writes no unit at all.
pub(super) fn or_plain_number(unit: &str) -> &str {
    if unit.trim().is_empty() { "1" } else { unit }
}

impl Calculator {
    /// One of `unit`, to which [`Quantity::with_numbers`] gives other numbers. Empty text stands for no unit.
    ///
    /// ```
    /// use unitcalc::{Calculator, Quantity};
    ///
    /// let mut calculator = Calculator::new();
    /// let reading = calculator.unit("degC")?.value.with_numbers(&Quantity::from_float(21.5)?)?;
    /// assert_eq!(reading.to_string(), "21.5 degC");
    /// assert!(calculator.unit("m; x = 2").is_err());
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `unit` has an unknown word in it, or is anything more than a unit.
    pub fn unit(&mut self, unit: &str) -> Result<Noted<Quantity>> {
        if let Some(known) = self.state.prepared.units.get(unit) {
            return Ok(known.clone());
        }
        let one = self.working(|calculator| calculator.read_unit(unit))?;
        self.state.prepared.units.insert(unit.to_owned(), one.clone());
        Ok(one)
    }

    fn read_unit(&mut self, unit: &str) -> Result<Noted<Quantity>> {
        if unit.trim().is_empty() {
            return Ok(Noted::new(Quantity::from_float(1.0)?, Vec::new()));
        }
        let conversion = self.session.prepare_only_unit(unit).map_err(|error| error.quoting(unit))?;
        let settled = self.session.settle_conversion(&conversion).map_err(|error| placed_on_whole(&error, unit))?;
        // A word such as `kgg` has passed so far, since it might have been a slip that a rule mends.
        for word in settled.from.unit.terms().iter().filter(|term| term.unit.is_undeclared) {
            self.session.unit_of(&word.unit.spelling).map_err(|error| placed_on_whole(&error, unit))?;
        }
        let one = self.state.transfer.export(&settled.from.into(), &self.session)?;
        Ok(Noted::new(one.into(), settled.notes))
    }

    /// `quantity` in `unit`, which may also be a word that picks one, such as `SI` or `best`.
    ///
    /// The quantities `via` bridge two dimensions, as they do after `via` in the language.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// let [glucose, molar_mass] = [calculator.quantity("5 mM")?.value, calculator.quantity("180 g/mol")?.value];
    /// assert_eq!(calculator.express(&glucose, "µM", &[])?.value.to_string(), "5000 µM");
    /// assert_eq!(calculator.express(&glucose, "mg/dL", &[molar_mass])?.value.to_string(), "90 mg/dL");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the dimensions differ, or `unit` is anything more than a unit. A measured value is inverted to reach the
    /// reciprocal of its unit, with a note, but for a product or a quotient that is an error.
    pub fn express(&mut self, quantity: &Quantity, unit: &str, via: &[Quantity]) -> Result<Noted<Quantity>> {
        let unit = or_plain_number(unit);
        let bridges: Vec<String> = (1..=via.len()).map(|count| format!("bridge_{count}")).collect();
        let names = ["quantity"].into_iter().chain(bridges.iter().map(String::as_str));
        let values = [quantity].into_iter().chain(via).cloned().map(Value::Quantity);
        let inputs: Vec<(&str, Value)> = names.zip(values).collect();

        let outcome = self.working(|calculator| {
            let conversion = calculator.target(unit)?;
            if !via.is_empty() {
                let expression = format!("quantity -> {unit} via {}", bridges.join(", "));
                return calculator.evaluate_showing_values(&expression, &inputs, &Conversion::default());
            }
            let outcome = calculator.evaluate_showing_values("quantity", &inputs, &conversion);
            outcome.map_err(|error| placed_on_whole(&error, &conversion_text(&inputs, unit)))
        })?;
        if outcome.is_inverted && quantity.0.is_product {
            let error = Error::dimension(format!("cannot convert `{}` to `{unit}`, its reciprocal", quantity.unit()))
                .with_help(
                    "the result is upside down, so check each `*` and `/`; 1 divided by the result would convert",
                );
            return Err(placed_on_whole(&error, &conversion_text(&inputs, unit)));
        }
        let mut result = outcome.result.try_map(Value::into_quantity)?;
        std::sync::Arc::make_mut(&mut result.value.0).is_product = quantity.0.is_product;
        Ok(result)
    }

    fn target(&mut self, unit: &str) -> Result<Conversion> {
        if let Some(known) = self.state.prepared.targets.get(unit) {
            return Ok(known.clone());
        }
        let conversion = self.session.prepare_unit_or_system(unit).map_err(|error| error.quoting(unit))?;
        self.state.prepared.targets.insert(unit.to_owned(), conversion.clone());
        Ok(conversion)
    }
}

/// The conversion as a person would have typed it.
fn conversion_text(inputs: &[(&str, Value)], unit: &str) -> String {
    format!("{} -> {unit}", Substitution { expression: "quantity", inputs }.text())
}
