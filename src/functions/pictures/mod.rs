//! `plot` and `hist`. They gather what is to be drawn; `render` draws it.
//!
//! `arguments` sorts the arguments of `plot` into sets of data. Here those get one pair of axes, on which each number
//! becomes a float. `curve` adds a fitted curve with its band, and `groups` deals with data that names its groups.

mod arguments;
mod curve;
mod groups;
mod histogram;
mod scale;

use std::rc::Rc;

use super::{Argument, Named, statistics};
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{
    Axis, Context, Moment, Operand, Picture, Point, Quantity, Series, Ticks, Value, common_length, express, in_unit_of,
};
use arguments::DataSet;
use scale::{Scale, error_bar, log10};

pub use histogram::hist;

/// A series of at least this many exact points, in the order of x, is drawn as a line.
const LEAST_JOINED: usize = 20;
/// Positive x that span this many powers of ten get a logarithmic axis.
const LEAST_DECADES: f64 = 3.0;
/// More series than this cannot be told apart.
const MOST_SERIES: usize = 12;

/// Returns the least and the greatest number that is drawn for `values`, including their error bars.
fn extent(context: &Context, values: &[Operand]) -> Result<[Real; 2]> {
    let mut ends: Vec<Number> = Vec::new();
    for numbers in values.iter().map(|value| value.numbers.as_slice()) {
        if numbers.iter().all(Number::is_certain) {
            ends.extend(statistics::range(context, numbers)?.map(Number::from));
            continue;
        }
        for side in [0, 1] {
            let reached =
                context.array(numbers.len(), |index| Ok(error_bar(context, &numbers[index])?[side].clone().into()))?;
            ends.push(statistics::range(context, reached.as_slice())?[side].clone().into());
        }
    }
    statistics::range(context, &ends)
}

/// Tells whether the first and the last step of `x` are about equal. Such x are times or a sweep, and keep a linear
/// axis however small the first one is.
fn is_evenly_spaced(context: &Context, x: &[Number]) -> Result<bool> {
    let step = |pair: &[Number]| Ok::<_, Error>(context.math.sub(&pair[1].value, &pair[0].value)?.log2_estimate());
    Ok(x.len() > 3 && (step(&x[..2])? - step(&x[x.len() - 2..])?).abs() < 0.1)
}

/// Returns a logarithmic scale for `xs`, if they span several powers of ten or a fitted model is usually drawn on one.
fn logarithmic_scale(context: &Context, sets: &[DataSet], xs: &[Operand]) -> Result<Option<Scale>> {
    let numbers = || xs.iter().flat_map(|x| x.numbers.as_slice());
    if numbers().any(|number| number.value.is_negative()) || !xs[0].unit.is_proportional() {
        return Ok(None);
    }
    let positive: Vec<Number> = numbers().filter(|number| number.value.is_positive()).map(Number::certain).collect();
    if positive.is_empty() {
        return Ok(None);
    }
    let [least, most] = statistics::range(context, &positive)?;
    let has_zero = positive.len() < numbers().count();
    let spans_decades = !has_zero && log10(&most) - log10(&least) > LEAST_DECADES - 1e-9;
    let is_wide = spans_decades && !is_evenly_spaced(context, xs[0].numbers.as_slice())?;
    let suits_model = sets.iter().filter_map(|set| set.fit).any(|fit| fit.model.is_logarithmic());
    let label = shared_label(sets.iter().map(|set| &set.x));
    Ok((is_wide || suits_model).then(|| Scale::logarithmic(label, &xs[0], &least, has_zero)))
}

/// Returns the label of `arguments`, if they all have the same one.
fn shared_label<'a>(mut arguments: impl Iterator<Item = &'a Argument>) -> Option<&'a str> {
    let first = arguments.next()?.label.as_deref();
    first.filter(|_| arguments.all(|other| other.label.as_deref() == first))
}

/// Converts `values` to the unit of the first of them.
fn in_one_unit(context: &Context, values: Vec<Operand>) -> Result<Vec<Operand>> {
    let describe = |first: &str, other: &str| format!("one axis cannot show {first} and {other}");
    let others = values[1..].iter().map(|value| in_unit_of(context, &values[0], value, describe));
    [Ok(values[0].clone())].into_iter().chain(others).collect()
}

fn in_seconds(context: &Context, time: &Quantity) -> Result<Quantity> {
    Ok(express(context, time, &context.built_in_unit("s")?)?.unwrap_or_else(|| time.clone()))
}

/// Returns the seconds from `start` to `end`, or zero if either is missing.
fn seconds_between(context: &Context, start: Option<&Moment>, end: Option<&Moment>) -> Result<Real> {
    let Some((start, end)) = start.zip(end) else { return Ok(Real::ZERO) };
    Ok(in_seconds(context, &end.minus(context, start)?)?.numbers.at(0).value.clone())
}

/// Returns the x of each of `sets` in one unit, and the scale of the horizontal axis.
fn horizontal(context: &Context, sets: &[DataSet]) -> Result<(Vec<Operand>, Scale)> {
    let mut xs = in_one_unit(context, sets.iter().map(|set| set.x.axis(context)).collect::<Result<_>>()?)?;
    refuse_empty(&xs)?;
    let label = shared_label(sets.iter().map(|set| &set.x));
    if let Some(odd) = sets.iter().find(|set| set.origin.is_some() != sets[0].origin.is_some()) {
        return Err(Error::dimension("one axis cannot show dates and other values").at(odd.x.span));
    }
    if let Some(origin) = &sets[0].origin {
        for (x, set) in xs.iter_mut().zip(sets) {
            let lead = seconds_between(context, Some(origin), set.origin.as_ref())?;
            let seconds = in_seconds(context, x)?;
            let numbers = context.map(&seconds.numbers, |number| Ok(number.shifted(&lead, context.math)?))?;
            x.quantity = seconds.with(numbers);
        }
        return Ok((xs, Scale::of_time(label, Ticks::Dates(origin.civil()))));
    }
    let scale = match logarithmic_scale(context, sets, &xs)? {
        Some(scale) => scale,
        None => Scale::linear(context, (label, "x"), &xs[0], &extent(context, &xs)?)?,
    };
    Ok((xs, scale))
}

/// Returns the y of each of `sets` in one unit, and the scale of the vertical axis.
fn vertical(context: &Context, sets: &[DataSet]) -> Result<(Vec<Operand>, Scale)> {
    let ys = in_one_unit(context, sets.iter().map(|set| set.y.operand()).collect::<Result<_>>()?)?;
    refuse_empty(&ys)?;
    let label = shared_label(sets.iter().map(|set| &set.y));
    let scale = Scale::linear(context, (label, "y"), &ys[0], &extent(context, &ys)?)?;
    Ok((ys, scale))
}

fn needs_array() -> Error {
    Error::domain("a plot needs an array with something in it")
}

fn refuse_empty(values: &[Operand]) -> Result<()> {
    match values.iter().find(|value| value.numbers.length() == Some(0)) {
        Some(empty) => Err(needs_array().at(empty.span)),
        None => Ok(()),
    }
}

fn points_of(context: &Context, [x, y]: [&Operand; 2], [across, up]: [&Scale; 2]) -> Result<Vec<Point>> {
    let length = common_length(x, y)?.ok_or_else(|| needs_array().at(x.span.to(y.span)))?;
    let point = |index| {
        let [left, x, right] = across.place_with_bar(context, x.numbers.at(index))?;
        let [low, y, high] = up.place_with_bar(context, y.numbers.at(index))?;
        Ok(Point { at: [x, y], error_bars: [[left, right], [low, high]] })
    };
    (0..length).map(point).collect()
}

/// Makes a series of `points` that have no fitted curve. Many exact points in rising order are joined by a line.
fn series_of(name: String, points: Vec<Point>) -> Series {
    let are_exact = points.iter().flat_map(|point| point.error_bars).all(|[low, high]| low == high);
    let is_joined = points.len() >= LEAST_JOINED && are_exact && points.is_sorted_by(|a, b| a.at[0] < b.at[0]);
    Series { name, points, is_joined, ..Series::default() }
}

fn over_numbers(context: &Context, sets: &[DataSet]) -> Result<Picture> {
    let (xs, across) = horizontal(context, sets)?;
    let (ys, up) = vertical(context, sets)?;
    let mut series = Vec::new();
    for ((set, x), y) in sets.iter().zip(&xs).zip(&ys) {
        let points = points_of(context, [x, y], [&across, &up])?;
        if let Some(fit) = set.fit {
            let lead = seconds_between(context, fit.origin.as_ref(), sets[0].origin.as_ref())?;
            let curve = curve::along(context, fit, &lead, [x, y], [&across, &up])?;
            series.push(Series { name: set.name.clone(), points, curve, ..Series::default() });
        } else if let Some(names) = set.groups {
            for (group, points) in groups::split(names, points, MOST_SERIES)? {
                let name = if sets.len() > 1 { format!("{}, {group}", set.name) } else { group.to_string() };
                series.push(series_of(name, points));
            }
        } else {
            series.push(series_of(set.name.clone(), points));
        }
    }
    Ok(Picture { axes: [across.axis, up.axis], series, bars: Vec::new() })
}

/// Makes the picture of `sets` whose x is an array of group names, which is the same for all of them.
fn over_names(context: &Context, sets: &[DataSet]) -> Result<Picture> {
    let (ys, up) = vertical(context, sets)?;
    let columns = groups::Columns::of(&sets[0].x)?;
    let mut series = Vec::new();
    for (set, y) in sets.iter().zip(&ys) {
        let points = columns.points(context, y, &up)?;
        let Some(names) = set.groups else {
            series.push(groups::summarised(set.name.clone(), points));
            continue;
        };
        for (group, points) in groups::split(names, points, MOST_SERIES)? {
            series.push(groups::summarised(group.to_string(), points));
        }
    }
    let title = sets[0].x.label.as_deref().unwrap_or_default().to_owned();
    Ok(Picture { axes: [Axis { title, ticks: Ticks::Names(columns.names) }, up.axis], series, bars: Vec::new() })
}

pub fn plot(context: &Context, in_order: &[Argument], named: &[Named<Argument>]) -> Result<Value> {
    let sets = arguments::data_sets(in_order, named)?;
    let has_names = matches!(sets[0].x.value, Value::Texts(_));
    let draw = || if has_names { over_names(context, &sets) } else { over_numbers(context, &sets) };
    // A picture prints no exact digits, so a close call need not be retried at a higher precision.
    let picture = context.math.tolerating(draw)?;
    if picture.series.len() > MOST_SERIES {
        return Err(Error::limit("the picture has too many series", format_args!("{MOST_SERIES}")));
    }
    Ok(Value::Picture(Rc::new(picture)))
}
