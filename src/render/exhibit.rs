//! Writes the results that are more than one number: fitted curves, t-tests and budgets. Each becomes the rows of
//! a small table for a person, or fields for JSON.

use serde::Serialize;

use super::columns::Row;
use super::escaped;
use super::json::{self, Datum, Fields};
use super::number::NumberWriter;
use crate::error::{Error, Result};
use crate::number::{Real, Rounding};
use crate::quantity::{Budget, Fit, Quantity, Scatter, TTest, Variable, Weighting};
use crate::unit::Unit;

/// A function that prints a quantity with its unit.
type Print<'a> = &'a dyn Fn(&Quantity) -> Result<String>;

/// Describes how far the points lie from the curve.
fn scatter_of(fit: &Fit, writer: &NumberWriter) -> Result<String> {
    let deviation = match &fit.scatter {
        Scatter::None => return Ok("no residuals".to_owned()),
        Scatter::Stated(squares) => return Ok(format!("chi-squared {}", writer.to_figures(squares, 3)?)),
        Scatter::Estimated(deviation, _) => writer.math.mul(deviation, &fit.step.numbers.at(0).value)?,
    };
    let place = match fit.weighting {
        Weighting::Relative(rule) => {
            let axis = if rule.of == Variable::X { &fit.x } else { &fit.y };
            format!("{}, weights {rule}", format!(" at {} = 1 {}", rule.of, axis.unit).trim_end())
        }
        Weighting::Listed => " at a weight of 1".to_owned(),
        Weighting::Equal | Weighting::Stated | Weighting::Both => String::new(),
    };
    Ok(format!("residual deviation {}{place}", size(&fit.step.with(deviation), writer)?))
}

/// Writes a fit as its equation, a row for each parameter, and a line on how well it fits.
pub fn fit(fit: &Fit, writer: &NumberWriter, print: Print) -> Result<Vec<Row>> {
    let [x, y] =
        [(0, "x"), (1, "y")].map(|(axis, usual)| escaped(fit.labels[axis].as_deref().unwrap_or(usual)).to_string());
    let origin = fit.origin.as_ref().map_or(String::new(), |origin| format!(", with {x} counted from {origin}"));
    let mut rows = vec![vec![format!("{y} = {}{origin}", fit.model.formula(&x))]];
    for (index, parameter) in fit.parameters.iter().enumerate() {
        let remark = if parameter.held.is_some() { ", held" } else { "" };
        rows.push(vec![parameter.name.to_string(), print(&fit.parameter(writer.math, index)?)? + remark]);
    }
    rows.push(vec![format!("{}, dof {}", scatter_of(fit, writer)?, fit.degrees_of_freedom())]);
    Ok(rows)
}

pub fn fit_as_json(fit: &Fit, text: &str, writer: &NumberWriter) -> Result<Fields> {
    #[derive(Serialize)]
    struct JsonRow<'a> {
        name: &'a str,
        value: Datum,
        uncertainty: Datum,
        unit: String,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        held: bool,
    }
    let (math, number) = (writer.math, |real: &Real| writer.real(real).map(Datum::printed));
    let rows = fit.parameters.iter().enumerate().map(|(index, parameter)| {
        let fitted = fit.parameter(math, index)?;
        let (value, uncertainty) =
            (number(&fitted.numbers.at(0).value)?, number(&fitted.numbers.at(0).deviation(math)?)?);
        Ok(JsonRow {
            name: &parameter.name,
            value,
            uncertainty,
            unit: fitted.unit.to_string(),
            held: parameter.held.is_some(),
        })
    });
    let rows = Datum::printed(json::written(&rows.collect::<Result<Vec<_>>>()?));
    Ok(Fields {
        dof: Some(Datum::printed(fit.degrees_of_freedom().to_string())),
        ..Fields::new(rows, &Unit::NONE, text)
    })
}

/// Writes a t-test with only a few digits for each figure. Indexing the test, or JSON, gives all digits.
pub fn t_test(test: &TTest, writer: &NumberWriter, print: Print) -> Result<Vec<Row>> {
    const FIGURES: usize = 4;
    let math = writer.math;
    // A large number keeps all its whole digits, since zeros that fill it up would be wrong digits.
    let rounded = |real: &Real, figures: usize| match real.log2_estimate() * std::f64::consts::LOG10_2 {
        decades if decades >= 15.0 => writer.to_figures(real, figures),
        decades => writer.to_figures(real, figures.max(decades as usize + 1)),
    };
    let short = |real: &Real| if real.as_integer().is_some() { writer.real(real) } else { rounded(real, FIGURES) };
    let [low, high] = [0, 1].map(|end| &test.interval.numbers.at(end).value);
    // An interval that is narrow beside its ends needs more digits for them to differ.
    let log_ratio = low.log2_estimate().max(high.log2_estimate()) - math.sub(high, low)?.log2_estimate();
    let figures = FIGURES + (log_ratio * std::f64::consts::LOG10_2) as usize;
    let ends = format!("[{}, {}] {}", rounded(low, figures)?, rounded(high, figures)?, test.interval.unit);
    let percent = math.significant(&math.mul(&test.coverage, &Real::from(100))?, 9)?.brief();
    let rows = [
        ("difference", print(&test.difference)?),
        ("interval", format!("{} for {percent}%", ends.trim_end())),
        ("t", short(&test.t)?),
        ("dof", test.degrees.as_ref().map_or(Ok("∞".to_owned()), short)?),
        ("p", short(&test.p)?),
    ];
    Ok(rows.map(|(name, text)| vec![name.to_owned(), text]).into())
}

pub fn t_test_as_json(test: &TTest, text: &str, writer: &NumberWriter) -> Result<Fields> {
    #[derive(Serialize)]
    struct Figures {
        difference: Datum,
        uncertainty: Datum,
        interval: [Datum; 2],
        t: Datum,
        dof: Option<Datum>,
        p: Datum,
    }
    let number = |real: &Real| writer.real(real).map(Datum::printed);
    let difference = test.difference.numbers.at(0);
    let figures = Figures {
        difference: number(&difference.value)?,
        uncertainty: number(&difference.deviation(writer.math)?)?,
        interval: [number(&test.interval.numbers.at(0).value)?, number(&test.interval.numbers.at(1).value)?],
        t: number(&test.t)?,
        dof: test.degrees.as_ref().map(number).transpose()?,
        p: number(&test.p)?,
    };
    Ok(Fields::new(Datum::printed(json::written(&figures)), &test.difference.unit, text))
}

/// Writes an uncertainty alone, to as many digits as it would have beside a value.
fn size(of: &Quantity, writer: &NumberWriter) -> Result<String> {
    let figures = writer.to_figures(&of.numbers.at(0).value, writer.options.uncertainty_digits)?;
    Ok(format!("{figures} {}", of.unit).trim_end().to_owned())
}

/// Writes a budget as a row for each source, and under them the result and its expanded uncertainty.
pub fn budget(budget: &Budget, writer: &NumberWriter, print: Print) -> Result<Vec<Row>> {
    let math = writer.math;
    // Degrees of freedom are rounded down, so that their whole part is the one that k was calculated for.
    let degrees = |count: &Option<Real>| {
        let Some(count) = count else { return Ok("dof ∞".to_owned()) };
        let tenths = math.apart(1, || math.round(&math.mul(count, &Real::from(10))?, Rounding::Down)).0?;
        let digits = if tenths.log2_estimate() < 19.0 { 6 } else { 2 };
        Ok::<_, Error>(format!("dof {}", math.significant(&math.div(&tenths, &Real::from(10))?, digits)?.brief()))
    };
    let mut rows = Vec::new();
    for share in &budget.shares {
        let percent = writer.to_places(&math.mul(&share.fraction, &Real::from(100))?, 1)?;
        let part = format!("{percent:>5}%  ± {}", size(&share.deviation, writer)?);
        rows.push(vec![escaped(&share.source).to_string(), part, degrees(&share.degrees)?]);
    }
    rows.push(vec!["result".to_owned(), print(&budget.result)?, degrees(&budget.degrees)?]);
    let factor = writer.to_places(&budget.coverage_factor, 2)?;
    rows.push(vec!["U".to_owned(), format!("{} for 95%, with k = {factor}", size(&budget.expanded, writer)?)]);
    Ok(rows)
}

pub fn budget_as_json(budget: &Budget, text: &str, writer: &NumberWriter) -> Result<Fields> {
    #[derive(Serialize)]
    struct JsonRow<'a> {
        source: &'a str,
        share: Datum,
        uncertainty: Datum,
        dof: Option<Datum>,
    }
    let number = |real: &Real| writer.real(real).map(Datum::printed);
    let rows = budget.shares.iter().map(|share| {
        Ok(JsonRow {
            source: &share.source,
            share: number(&share.fraction)?,
            uncertainty: number(&share.deviation.numbers.at(0).value)?,
            dof: share.degrees.as_ref().map(number).transpose()?,
        })
    });
    let rows = Datum::printed(json::written(&rows.collect::<Result<Vec<_>>>()?));
    Ok(Fields {
        dof: budget.degrees.as_ref().map(number).transpose()?,
        coverage_factor: Some(number(&budget.coverage_factor)?),
        expanded: Some(number(&budget.expanded.numbers.at(0).value)?),
        ..Fields::new(rows, &budget.result.unit, text)
    })
}
