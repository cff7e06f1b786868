//! Converts a complex value with `->`. The rules for real values choose the unit and the layout, and both parts are
//! then expressed in that unit.

use super::{Complex, check_unit};
use crate::error::{Error, Result};
use crate::number::Number;
use crate::quantity::{Context, Layout, Operand, Origin, Quantity, express};

impl Complex {
    /// Returns this value in the unit and the layout that `convert` gives to a real value of the same size.
    pub fn converted(
        &self,
        context: &Context,
        wants_polar: bool,
        convert: impl FnOnce(Operand) -> Result<Quantity>,
    ) -> Result<Self> {
        let larger = |re: &Number, im: &Number| {
            Ok(if im.value.log2_estimate() > re.value.log2_estimate() { im } else { re }.value.abs().into())
        };
        let like = convert(self.real.holding(self.real.with(context.zip(&self.real, &self.imaginary(), larger)?)))?;
        check_unit(&like.unit, self.real.span)?;
        if like.dimension().is("angle") && !self.real.dimension().is("angle") {
            return Err(Error::ambiguous("a complex value is not an angle").with_help("for its angle, write `arg(z)`"));
        }
        if !matches!(like.layout, Layout::Decimal | Layout::Fraction | Layout::Places(_) | Layout::Figures(_)) {
            return Err(Error::dimension(
                "a complex value can only be written in one unit, with decimals or fractions",
            ));
        }
        let other_dimension = || {
            Error::dimension(format!(
                "a complex value converts only within its dimension, and `{}` has another",
                like.unit
            ))
            .with_help("multiply or divide it instead, as in `1/z`")
        };
        let mut result = self.part_by_part(context, |part| {
            let expressed = express(context, part, &like.unit)?.ok_or_else(other_dimension)?;
            let origin = if like.is_bare() { Origin::Bare } else { expressed.origin };
            Ok(Quantity { origin, layout: like.layout.clone(), ..expressed })
        })?;
        if wants_polar || self.polar.is_some() {
            result.polar =
                Some(result.in_polar_form(context)?.map(|part| Quantity { layout: like.layout.clone(), ..part }));
        }
        Ok(result)
    }
}
