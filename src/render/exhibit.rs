//! Fitted lines and budgets as text.

use serde::Serialize;

use super::escaped;
use super::json::{self, Datum};
use super::number::NumberWriter;
use crate::error::Result;
use crate::number::Real;
use crate::quantity::{Budget, Line, Quantity};

/// Prints a quantity with its unit.
type Print<'a> = &'a dyn Fn(&Quantity) -> Result<String>;

/// `y = (0.016 ± 0.012) + (0.0975 ± 0.0024) * x / uM`.
pub fn line(line: &Line, writer: &NumberWriter, print: Print) -> Result<String> {
    let term = |number| {
        print(&Quantity::bare(number))
            .map(|text| if text.contains(' ') && !text.starts_with('(') { format!("({text})") } else { text })
    };
    let named = |label: &Option<_>, usual: &str, of: &Quantity| {
        let name = escaped(label.as_deref().unwrap_or(usual)).to_string();
        match of.unit.to_string() {
            unit if unit.is_empty() => name,
            unit if of.unit.single().is_some() => format!("{name} / {unit}"),
            unit => format!("{name} / ({unit})"),
        }
    };
    let (intercept, slope) = (term(line.intercept(writer.math)?.numbers)?, term(line.slope.clone().into())?);
    Ok(format!(
        "{} = {intercept} + {slope} * {}",
        named(&line.labels[1], "y", &line.y),
        named(&line.labels[0], "x", &line.x)
    ))
}

/// A row for each source, and the result under them.
pub fn budget(budget: &Budget, writer: &NumberWriter, print: Print) -> Result<String> {
    let math = writer.math;
    let width =
        budget.shares.iter().map(|share| escaped(&share.source).chars().count()).max().unwrap_or(0).max("result".len());
    let mut text = String::new();
    for share in &budget.shares {
        let percent = writer.to_places(&math.mul(&share.fraction, &Real::from(100))?, 1)?;
        let size = writer.to_figures(&share.deviation.numbers.at(0).value, 2)?;
        let row =
            format!("{:width$}  {percent:>5}%  ± {size} {}", escaped(&share.source).to_string(), share.deviation.unit);
        text = text + row.trim_end() + "\n";
    }
    Ok(format!("{text}{:width$}  {}", "result", print(&budget.result)?))
}

pub fn budget_as_json(budget: &Budget, writer: &NumberWriter) -> Result<Datum> {
    #[derive(Serialize)]
    struct Row<'a> {
        source: &'a str,
        share: Datum,
        uncertainty: Datum,
    }
    let number = |real: &Real| writer.real(real).map(Datum::printed);
    let rows = budget.shares.iter().map(|share| {
        Ok(Row {
            source: &share.source,
            share: number(&share.fraction)?,
            uncertainty: number(&share.deviation.numbers.at(0).value)?,
        })
    });
    Ok(Datum::printed(json::written(&rows.collect::<Result<Vec<_>>>()?)))
}
