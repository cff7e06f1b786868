//! Arranges data that comes with an array of group names. The groups become either the columns of a picture or its
//! series.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::scale::Scale;
use crate::error::{Error, Result, Span};
use crate::functions::Argument;
use crate::quantity::{Context, Operand, Point, Series, Value};

/// The limit is the number of wells on a common plate.
const MOST_COLUMNS: usize = 96;

/// The groups in an array of names.
pub struct Columns {
    /// The names are in the order of their first appearance.
    pub names: Vec<Rc<str>>,
    /// Each element of the array has the index of its name here.
    indices: Vec<usize>,
    span: Span,
}

impl Columns {
    pub fn of(argument: &Argument) -> Result<Self> {
        Self::at_most(argument, MOST_COLUMNS)
    }

    fn at_most(argument: &Argument, most: usize) -> Result<Self> {
        let Value::Texts(texts) = &argument.value else {
            return Err(Error::dimension("expected an array of names").at(argument.span));
        };
        let mut groups = Self { names: Vec::new(), indices: Vec::new(), span: argument.span };
        let mut known: FxHashMap<&str, usize> = FxHashMap::default();
        for text in texts.iter() {
            let index = *known.entry(text).or_insert(groups.names.len());
            if index == most {
                return Err(Error::limit("the picture has too many groups", format_args!("{most}")).at(argument.span));
            }
            if index == groups.names.len() {
                groups.names.push(text.clone());
            }
            groups.indices.push(index);
        }
        Ok(groups)
    }

    fn check_length(&self, values: usize) -> Result<()> {
        if values == self.indices.len() {
            return Ok(());
        }
        Err(Error::different_lengths(self.indices.len(), values)
            .at(self.span)
            .with_help("give one name for each value"))
    }

    /// Returns a point for each element of `y`, in the column of its group.
    pub fn points(&self, context: &Context, y: &Operand, up: &Scale) -> Result<Vec<Point>> {
        self.check_length(y.numbers.as_slice().len())?;
        let point = |(index, number): (&usize, _)| {
            let x = *index as f64;
            let [low, y, high] = up.place_with_bar(context, number)?;
            Ok(Point { at: [x, y], error_bars: [[x, x], [low, high]] })
        };
        self.indices.iter().zip(y.numbers.as_slice()).map(point).collect()
    }
}

/// Splits `points` into groups, by the name that each point has in `names`.
pub fn split(names: &Argument, points: Vec<Point>, most: usize) -> Result<Vec<(Rc<str>, Vec<Point>)>> {
    let groups = Columns::at_most(names, most)?;
    groups.check_length(points.len())?;
    let mut parts: Vec<(Rc<str>, Vec<Point>)> = groups.names.into_iter().map(|name| (name, Vec::new())).collect();
    for (index, point) in groups.indices.into_iter().zip(points) {
        parts[index].1.push(point);
    }
    Ok(parts)
}

/// Returns the mean of two or more `readings` in one column, with their sample standard deviation as its error bar.
fn mean_of(readings: &[Point]) -> Point {
    let count = readings.len() as f64;
    let heights = || readings.iter().map(|point| point.at[1]);
    let mean = heights().sum::<f64>() / count;
    let squares: f64 = heights().map(|height| (height - mean) * (height - mean)).sum();
    let deviation = libm::sqrt(squares / (count - 1.0));
    let x = readings[0].at[0];
    Point { at: [x, mean], error_bars: [[x, x], [mean - deviation, mean + deviation]] }
}

/// Returns a series with one point for each column of `points`. A column with a single value keeps that value's error
/// bar.
pub fn summarised(name: String, points: Vec<Point>) -> Series {
    let mut columns: BTreeMap<usize, Vec<Point>> = BTreeMap::new();
    for point in points {
        columns.entry(point.at[0] as usize).or_default().push(point);
    }
    let mut series = Series { name, ..Series::default() };
    for column in columns.values() {
        if let [only] = column[..] {
            series.points.push(only);
        } else {
            series.points.push(mean_of(column));
            series.readings.extend(column.iter().map(|point| point.at));
        }
    }
    series
}
