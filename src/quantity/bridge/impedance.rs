//! `via 50 ohm`: between a power and the voltage or the current that goes with it.
//!
//! Other bridges keep the value to the first power. Here the power goes with the square of the amplitude, so this is done
//! only for a resistance. The same holds between an irradiance and a field strength, and between their spectral densities.

use crate::error::{Error, Result};
use crate::number::Real;
use crate::quantity::product::{divide, multiply, raised};
use crate::quantity::{Context, Operand, Quantity, express};
use crate::unit::{Dimension, Exponent};

/// Which kind of amplitude goes with a power.
#[derive(Clone, Copy)]
enum Amplitude {
    /// The square of the amplitude is the power times the resistance.
    Voltage,
    /// The square of the amplitude is the power divided by the resistance.
    Current,
}

fn kind_of(amplitude: &Dimension, power: &Dimension, resistance: &Dimension) -> Result<Option<Amplitude>> {
    let is_power = power.exponent_of("mass") == Exponent::ONE && power.exponent_of("current").is_zero();
    if !is_power {
        return Ok(None);
    }
    let square = amplitude.times(amplitude, Exponent::ONE)?;
    if square == power.times(resistance, Exponent::ONE)? {
        return Ok(Some(Amplitude::Voltage));
    }
    Ok((square == power.times(resistance, Exponent::MINUS_ONE)?).then_some(Amplitude::Current))
}

/// Converts `value` to `target` across `resistance`. Returns `None` unless that is really a resistance, and the
/// conversion is between a power and an amplitude. The value and the resistance must be in linear units.
pub fn across(context: &Context, value: &Operand, resistance: &Operand, target: &Operand) -> Result<Option<Quantity>> {
    let ohm = context.built_in_unit("ohm")?;
    if resistance.dimension() != ohm.dimension() {
        return Ok(None);
    }
    let result = if let Some(kind) = kind_of(target.dimension(), value.dimension(), ohm.dimension())? {
        refuse_negative(resistance, "a resistance")?;
        refuse_negative(value, "a power")?;
        let square = match kind {
            Amplitude::Voltage => multiply(context, value, resistance)?,
            Amplitude::Current => divide(context, value, resistance)?,
        };
        raised(context, &value.holding(square), &value.holding(Quantity::bare(Real::ratio(1, 2))))?
    } else if let Some(kind) = kind_of(value.dimension(), target.dimension(), ohm.dimension())? {
        refuse_negative(resistance, "a resistance")?;
        let square = value.holding(raised(context, value, &value.holding(Quantity::bare(Real::from(2))))?);
        match kind {
            Amplitude::Voltage => divide(context, &square, resistance)?,
            Amplitude::Current => multiply(context, &square, resistance)?,
        }
    } else {
        return Ok(None);
    };
    context.note("the voltage or current is taken as an rms value, not as the peak");
    express(context, &result, &target.unit)
}

fn refuse_negative(operand: &Operand, what: &str) -> Result<()> {
    if operand.numbers.as_slice().iter().any(|number| number.value.is_negative()) {
        return Err(Error::domain(format!(
            "{what} below zero cannot be used to convert between voltage, current and power"
        ))
        .at(operand.span));
    }
    Ok(())
}
