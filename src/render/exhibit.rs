//! Fitted lines and budgets as text.

use serde::Serialize;

use super::escaped;
use super::json::{self, Datum, Fields};
use super::number::NumberWriter;
use crate::error::{Error, Result};
use crate::number::{Real, Rounding};
use crate::quantity::{Budget, Fit, Quantity, Scatter};
use crate::unit::Unit;

/// Prints a quantity with its unit.
type Print<'a> = &'a dyn Fn(&Quantity) -> Result<String>;

/// The equation, a row for each parameter, and how well it fits.
pub fn fit(fit: &Fit, writer: &NumberWriter, print: Print) -> Result<String> {
    let [x, y] =
        [(0, "x"), (1, "y")].map(|(axis, usual)| escaped(fit.labels[axis].as_deref().unwrap_or(usual)).to_string());
    let mut rows = vec![vec![format!("{y} = {}", fit.model.formula(&x))]];
    for (index, parameter) in fit.parameters.iter().enumerate() {
        rows.push(vec![parameter.name.to_string(), print(&fit.parameter(writer.math, index)?)?]);
    }
    let (degrees, math) = (fit.degrees_of_freedom(), writer.math);
    rows.push(vec![match &fit.scatter {
        Scatter::None => format!("no residuals, dof {degrees}"),
        Scatter::Estimated(deviation, _) => {
            format!(
                "residual deviation {}, dof {degrees}",
                size(&fit.step.with(math.mul(deviation, &fit.step.numbers.at(0).value)?), writer)?
            )
        }
        Scatter::Stated(squares) => format!("chi-squared {}, dof {degrees}", writer.to_figures(squares, 3)?),
    }]);
    Ok(aligned(&rows))
}

pub fn fit_as_json(fit: &Fit, text: &str, writer: &NumberWriter) -> Result<Fields> {
    #[derive(Serialize)]
    struct Row<'a> {
        name: &'a str,
        value: Datum,
        uncertainty: Datum,
        unit: String,
    }
    let (math, number) = (writer.math, |real: &Real| writer.real(real).map(Datum::printed));
    let rows = fit.parameters.iter().enumerate().map(|(index, parameter)| {
        let own = fit.parameter(math, index)?;
        let (value, uncertainty) = (number(&own.numbers.at(0).value)?, number(&own.numbers.at(0).deviation(math)?)?);
        Ok(Row { name: &parameter.name, value, uncertainty, unit: own.unit.to_string() })
    });
    let rows = Datum::printed(json::written(&rows.collect::<Result<Vec<_>>>()?));
    Ok(Fields {
        dof: Some(Datum::printed(fit.degrees_of_freedom().to_string())),
        ..Fields::new(rows, &Unit::NONE, text)
    })
}

/// Lines of cells, in columns that line up.
fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        let padded = rows.iter().filter(|row| column + 1 < row.len());
        padded.map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        cells.trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// An uncertainty alone, to as many digits as it has beside a value.
fn size(of: &Quantity, writer: &NumberWriter) -> Result<String> {
    let figures = writer.to_figures(&of.numbers.at(0).value, writer.options.uncertainty_digits)?;
    Ok(format!("{figures} {}", of.unit).trim_end().to_owned())
}

/// A row for each source, and under them the result and its expanded uncertainty.
pub fn budget(budget: &Budget, writer: &NumberWriter, print: Print) -> Result<String> {
    let math = writer.math;
    // Rounded down, so that its whole part is the one that k is for.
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
    Ok(aligned(&rows))
}

pub fn budget_as_json(budget: &Budget, text: &str, writer: &NumberWriter) -> Result<Fields> {
    #[derive(Serialize)]
    struct Row<'a> {
        source: &'a str,
        share: Datum,
        uncertainty: Datum,
        dof: Option<Datum>,
    }
    let number = |real: &Real| writer.real(real).map(Datum::printed);
    let rows = budget.shares.iter().map(|share| {
        Ok(Row {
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
