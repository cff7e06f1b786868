//! Tests whether values scatter as much as their stated uncertainties allow. A χ² and its degrees of freedom come in,
//! and a verdict goes out. Fits and weighted means both use the verdict for their notes.

use crate::error::Result;
use crate::number::Real;
use crate::quantity::Context;

/// A scatter that is off by more than this factor is always too wide, and may be too narrow.
const GROSS_FACTOR: f64 = 3.0;
/// A scatter that is wider by less than this factor does little harm, however many values show it.
const NOTABLE_FACTOR: f64 = 1.5;
/// The normal deviate that chance exceeds once in a thousand times.
const RARE_DEVIATE: f64 = 3.09;
/// A narrow scatter counts if chance makes it no more often than this.
const RARE_CHANCE: f64 = 0.005;

pub enum Consistency {
    Plausible,
    /// The scatter is `times` as wide as the uncertainties allow.
    TooWide {
        times: String,
    },
    /// The uncertainties are `times` as large as the scatter.
    TooNarrow {
        times: String,
    },
}

/// Returns the normal deviate that has about the same tail probability as χ², by Wilson and Hilferty's cube root.
fn deviate(chi_squared: f64, degrees: f64) -> f64 {
    let variance = 2.0 / (9.0 * degrees);
    (libm::cbrt(chi_squared / degrees) - 1.0 + variance) / variance.sqrt()
}

/// Returns a bound on the chance that χ² is this small or smaller. The bound is close when χ² is small.
fn chance_of_less(chi_squared: f64, degrees: f64) -> f64 {
    libm::exp(degrees / 2.0 * libm::log(chi_squared / 2.0) - libm::lgamma(degrees / 2.0 + 1.0))
}

/// Judges `chi_squared` against its `degrees` of freedom. Values with no scatter at all were calculated and not
/// measured, so they pass.
pub fn consistency(context: &Context, chi_squared: &Real, degrees: usize) -> Result<Consistency> {
    let math = context.math;
    if degrees == 0 || chi_squared.is_zero() {
        return Ok(Consistency::Plausible);
    }
    let ratio = math.sqrt(&math.div(chi_squared, &Real::from(degrees as i64))?)?;
    let factor = math.float(&ratio)?;
    let degrees = degrees as f64;
    let chi_squared = factor * factor * degrees;
    let is_rarely_so_wide = factor > NOTABLE_FACTOR && deviate(chi_squared, degrees) > RARE_DEVIATE;
    if factor > GROSS_FACTOR || is_rarely_so_wide {
        return Ok(Consistency::TooWide { times: math.significant(&ratio, 2)?.brief() });
    }
    if factor < 1.0 / GROSS_FACTOR && chance_of_less(chi_squared, degrees) < RARE_CHANCE {
        return Ok(Consistency::TooNarrow { times: math.significant(&math.div(&Real::ONE, &ratio)?, 2)?.brief() });
    }
    Ok(Consistency::Plausible)
}
