//! The result of a t-test. Its figures can be taken out by their names.

use super::{Quantity, Value};
use crate::error::{Error, Result, Span};
use crate::number::Real;

#[derive(Debug)]
pub struct TTest {
    /// This is the first mean minus the second, with its standard error.
    pub difference: Quantity,
    /// These are the two ends of the confidence interval of the difference.
    pub interval: Quantity,
    /// This is the probability that the interval is for, such as 0.95.
    pub coverage: Real,
    pub t: Real,
    /// These are the degrees of freedom, or `None` if they are infinite.
    pub degrees: Option<Real>,
    /// The p-value is two-sided.
    pub p: Real,
}

impl TTest {
    /// Returns one figure by its name, as in `test["p"]`.
    pub fn indexed(&self, index: &Value, span: Span) -> Result<Quantity> {
        let name = if let Value::Text(name) = index { &**name } else { "" };
        let number = match name {
            "difference" => return Ok(self.difference.clone()),
            "interval" => return Ok(self.interval.clone()),
            "t" => &self.t,
            "p" => &self.p,
            "dof" => {
                self.degrees.as_ref().ok_or_else(|| Error::domain("the degrees of freedom are infinite").at(span))?
            }
            _ => {
                let error = Error::name("a t-test has no result of that name").at(span);
                return Err(error.with_help("it has \"difference\", \"interval\", \"t\", \"dof\" and \"p\""));
            }
        };
        Ok(Quantity::bare(number.clone()))
    }
}
