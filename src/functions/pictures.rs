//! `plot` and `hist`. They gather what is to be drawn; `render` draws it.

use std::cmp::Ordering;
use std::rc::Rc;

use super::Argument;
use crate::error::{Error, Result};
use crate::number::{Math, Number, Real, Rounding};
use crate::quantity::{
    Bar, Context, Line, Numbers, Operand, Picture, Point, Quantity, Value, common_length, in_unit_of, plain,
    round_step, whole_number,
};

/// So many exact points in the order of x are a curve.
const LEAST_JOINED: usize = 20;
const MOST_BARS: usize = 200;
/// What is drawn stays well inside the range of floats.
const LARGEST: f64 = 1e150;

fn title(label: Option<&str>, of: &Quantity) -> String {
    match (label, of.unit.to_string()) {
        (None, unit) => unit,
        (Some(label), unit) if unit.is_empty() || label.contains(&format!("({unit})")) => label.to_owned(),
        (Some(label), unit) => format!("{label} ({unit})"),
    }
}

fn float(context: &Context, real: &Real) -> Result<f64> {
    let size =
        Some(context.math.float(real)?).filter(|size| real.is_zero() || (1.0 / LARGEST..LARGEST).contains(&size.abs()));
    size.ok_or_else(|| {
        Error::domain("a picture takes sizes from 1e-150 to 1e150").with_help("convert to another unit first")
    })
}

fn points(context: &Context, x: &Operand, y: &Operand) -> Result<Vec<Point>> {
    let length = common_length(x, y)?.filter(|length| *length > 0);
    let length =
        length.ok_or_else(|| Error::domain("a plot needs an array with something in it").at(x.span.to(y.span)))?;
    let point = |index| {
        let [x, y] = [x, y].map(|axis| axis.numbers.at(index));
        let error = |number: &Number| float(context, &number.deviation(context.math)?);
        Ok(Point { at: [float(context, &x.value)?, float(context, &y.value)?], errors: [error(x)?, error(y)?] })
    };
    (0..length).map(point).collect()
}

/// The ends of `line` over the range of `x`, in the unit of `y`.
fn ends(context: &Context, line: &Line, x: &Operand, y: &Operand, points: &[Point]) -> Result<[[f64; 2]; 2]> {
    let end = |pick: fn(f64, f64) -> f64| {
        let at = points.iter().map(|point| point.at[0]).reduce(pick).unwrap_or(0.0);
        let height = y.holding(line.call(context, &x.holding(x.with(Real::of_float(at)?)))?);
        let height =
            in_unit_of(context, y, &height, |own, other| format!("the points are {own}, and the line {other}"))?;
        Ok::<_, Error>([at, float(context, &height.numbers.at(0).value)?])
    };
    Ok([end(f64::min)?, end(f64::max)?])
}

pub fn plot(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let (x, y, labels, line) = match arguments {
        [only @ Argument { value: Value::Line(line), .. }] => {
            let [x, y] = [&line.x, &line.y].map(|own| Operand { quantity: own.clone(), span: only.span });
            (x, y, line.labels.clone(), Some(&**line))
        }
        [x, y, rest @ ..] if rest.len() < 2 => (
            x.operand()?,
            y.operand()?,
            [x.label.clone(), y.label.clone()],
            rest.first().map(Argument::line).transpose()?,
        ),
        _ => return Err(Error::syntax("`plot` takes x and y, and perhaps a line from `fit`; or such a line alone")),
    };
    let points = points(context, &x, &y)?;
    let is_joined = line.is_none()
        && points.len() >= LEAST_JOINED
        && points.iter().all(|point| point.errors == [0.0; 2])
        && points.is_sorted_by(|a, b| a.at[0] < b.at[0]);
    let line = line.map(|line| ends(context, line, &x, &y, &points)).transpose()?;
    let titles = [title(labels[0].as_deref(), &x), title(labels[1].as_deref(), &y)];
    Ok(Value::Picture(Rc::new(Picture { titles, points, is_joined, line, bars: Vec::new() })))
}

fn bar_count(context: &Context, count: &Operand) -> Result<usize> {
    let Numbers::One(number) = plain(context, count, "the count")? else {
        return Err(Error::dimension("the count of bars is one number, not an array").at(count.span));
    };
    let whole = whole_number(context, &number, "the count of bars")?;
    let fitting = usize::try_from(whole).ok().filter(|count| (1..=MOST_BARS).contains(count));
    fitting.ok_or_else(|| Error::domain(format!("the count of bars is from 1 to {MOST_BARS}")).at(count.span))
}

/// Bars of one width, each of which has its lower edge.
struct Bins {
    start: Real,
    width: Real,
    most: usize,
}

impl Bins {
    /// `wanted` of them, or else as many as Sturges' rule gives for `values` values, on round edges.
    fn new(context: &Context, [least, most]: [&Real; 2], values: usize, wanted: Option<usize>) -> Result<Self> {
        let math = context.math;
        let range = math.sub(most, least)?;
        if let Some(count) = wanted.filter(|_| !range.is_zero()) {
            return Ok(Self { start: least.clone(), width: math.div(&range, &Real::from(count as i64))?, most: count });
        }
        let reach = [&range, most].into_iter().find(|size| !size.is_zero()).unwrap_or(&Real::ONE);
        let (digit, power) = round_step(float(context, reach)?.abs() / f64::from(values.ilog2() + 2) / 1.5);
        let width = math.mul(&Real::from(digit), &math.power_of_ten(power.into())?)?;
        let start = math.mul(&math.round(&math.div(least, &width)?, Rounding::Down)?, &width)?;
        Ok(Self { start, width, most: MOST_BARS })
    }

    fn index(&self, math: &Math, value: &Real) -> Result<usize> {
        let index = math.round(&math.div(&math.sub(value, &self.start)?, &self.width)?, Rounding::Down)?;
        Ok((math.float(&index)? as usize).min(self.most - 1))
    }

    /// Up to that of `last`, with nothing in them.
    fn bars(&self, context: &Context, last: &Real) -> Result<Vec<Bar>> {
        let math = context.math;
        let edge = |at: usize| float(context, &math.add(&self.start, &math.mul(&self.width, &Real::from(at as i64))?)?);
        (0..=self.index(math, last)?).map(|at| Ok(Bar { edges: [edge(at)?, edge(at + 1)?], count: 0 })).collect()
    }
}

/// They are counted exactly, so that one on an edge is never put below it.
fn bars_of_elements(context: &Context, numbers: &[Number], wanted: Option<usize>) -> Result<Vec<Bar>> {
    let (math, values) = (context.math, || numbers.iter().map(|number| &number.value));
    let extreme = |order| {
        let first = values().next().ok_or_else(|| Error::domain("a histogram needs an array with something in it"))?;
        values()
            .try_fold(first, |best, next| Ok::<_, Error>(if math.compare(next, best)? == order { next } else { best }))
    };
    let ends = [extreme(Ordering::Less)?, extreme(Ordering::Greater)?];
    let bins = Bins::new(context, ends, numbers.len(), wanted)?;
    let mut bars = bins.bars(context, ends[1])?;
    for value in values() {
        let at = bins.index(math, value)?.min(bars.len() - 1);
        bars[at].count += 1;
    }
    Ok(bars)
}

fn bars_of_trials(context: &Context, trials: &[f64], wanted: Option<usize>) -> Result<Vec<Bar>> {
    let end = |pick: fn(f64, f64) -> f64| Real::of_float(trials.iter().copied().reduce(pick).unwrap_or(0.0));
    let (least, most) = (end(f64::min)?, end(f64::max)?);
    let mut bars = Bins::new(context, [&least, &most], trials.len(), wanted)?.bars(context, &most)?;
    for trial in trials {
        let at = bars.partition_point(|bar| bar.edges[1] <= *trial).min(bars.len() - 1);
        bars[at].count += 1;
    }
    Ok(bars)
}

/// Of the elements of an array, or of the trials of one value.
pub fn hist(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let x = arguments[0].operand()?;
    let wanted = arguments.get(1).map(|count| bar_count(context, &count.operand()?)).transpose()?;
    let bars = if x.numbers.length().is_some() {
        bars_of_elements(context, x.numbers.as_slice(), wanted)?
    } else if let Some(trials) = x.numbers.at(0).trial_values(context.math)? {
        bars_of_trials(context, &trials, wanted)?
    } else {
        return Err(Error::domain("a histogram needs an array, or an uncertain value and `--monte-carlo`").at(x.span));
    };
    let titles = [title(arguments[0].label.as_deref(), &x), "count".to_owned()];
    Ok(Value::Picture(Rc::new(Picture { titles, points: Vec::new(), is_joined: false, line: None, bars })))
}
