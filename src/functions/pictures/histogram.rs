//! The function `hist`. It counts the elements of an array, or the Monte Carlo trials of one value, into bins of equal
//! width, and returns a picture for `render` to draw.

use std::rc::Rc;

use super::scale::{Scale, log10};
use crate::error::{Error, Result};
use crate::functions::{Argument, statistics};
use crate::number::{Math, Number, Real, Rounding};
use crate::quantity::{Axis, Bar, Context, Numbers, Operand, Picture, Ticks, Value, plain, round_step, whole_number};

const MOST_BARS: usize = 200;

fn bar_count(context: &Context, count: &Operand) -> Result<usize> {
    let Numbers::One(number) = plain(context, count, "the count")? else {
        return Err(Error::dimension("the count of bars must be one number, not an array").at(count.span));
    };
    let whole = whole_number(context, &number, "the count of bars")?;
    let fitting = usize::try_from(whole).ok().filter(|count| (1..=MOST_BARS).contains(count));
    fitting.ok_or_else(|| Error::domain(format!("the count of bars must be from 1 to {MOST_BARS}")).at(count.span))
}

/// Bins of equal width. A value on an edge belongs to the bin above that edge.
struct Bins {
    start: Real,
    width: Real,
    counts: Vec<usize>,
}

impl Bins {
    /// Makes empty bins from `least` to `most`. If no count is `wanted`, Sturges' rule chooses one from the number of
    /// `values`, and the edges are round numbers.
    fn new(math: &Math, [least, most]: &[Real; 2], values: usize, wanted: Option<usize>) -> Result<Self> {
        let range = math.sub(most, least)?;
        if let Some(count) = wanted.filter(|_| !range.is_zero()) {
            return Ok(Self {
                start: least.clone(),
                width: math.div(&range, &Real::from(count as i64))?,
                counts: vec![0; count],
            });
        }
        let reach = [&range, most].into_iter().find(|size| !size.is_zero()).unwrap_or(&Real::ONE);
        let (digit, power) = round_step(log10(reach) - libm::log10(f64::from(values.ilog2() + 2) * 1.5));
        let width = math.mul(&Real::from(digit), &math.power_of_ten(power.into())?)?;
        let start = math.mul(&math.round(&math.div(least, &width)?, Rounding::Down)?, &width)?;
        let mut bins = Self { start, width, counts: vec![0; MOST_BARS] };
        bins.counts.truncate(bins.index(math, most)? + 1);
        Ok(bins)
    }

    fn index(&self, math: &Math, value: &Real) -> Result<usize> {
        let index = math.round(&math.div(&math.sub(value, &self.start)?, &self.width)?, Rounding::Down)?;
        Ok((math.float(&index)? as usize).min(self.counts.len() - 1))
    }

    fn edge(&self, math: &Math, index: usize) -> Result<Real> {
        Ok(math.add(&self.start, &math.mul(&self.width, &Real::from(index as i64))?)?)
    }
}

/// Counts `numbers` into bins. The arithmetic is exact, so that a number on an edge never falls into the bin below.
fn of_elements(context: &Context, numbers: &[Number], wanted: Option<usize>) -> Result<Bins> {
    let mut bins = Bins::new(context.math, &statistics::range(context, numbers)?, numbers.len(), wanted)?;
    for number in numbers {
        let index = bins.index(context.math, &number.value)?;
        bins.counts[index] += 1;
    }
    Ok(bins)
}

/// Counts Monte Carlo trials into bins. `changes` are the distances of the trials from `value`.
fn of_trials(math: &Math, value: &Real, changes: &[f64], wanted: Option<usize>) -> Result<Bins> {
    let end =
        |pick: fn(f64, f64) -> f64| math.add(value, &Real::of_float(changes.iter().copied().fold(changes[0], pick))?);
    let mut bins = Bins::new(math, &[end(f64::min)?, end(f64::max)?], changes.len(), wanted)?;
    let (start, width) = (math.float(&math.sub(&bins.start, value)?)?, math.float(&bins.width)?);
    for change in changes {
        let index = (((change - start) / width) as usize).min(bins.counts.len() - 1);
        bins.counts[index] += 1;
    }
    Ok(bins)
}

/// Returns the histogram of the elements of an array, or of the trials of one uncertain value.
pub fn hist(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let (x, math) = (arguments[0].operand()?, context.math);
    let wanted = arguments.get(1).map(|count| bar_count(context, &count.operand()?)).transpose()?;
    let bins = match (&x.numbers, math.trials()) {
        (Numbers::Many(_), _) if x.numbers.length() > Some(0) => of_elements(context, x.numbers.as_slice(), wanted)?,
        (Numbers::Many(_), _) => return Err(Error::domain("a histogram needs an array with something in it")),
        (Numbers::One(number), Some(trials)) if !number.is_certain() => {
            of_trials(math, &number.value, &number.trials_from(&number.value, trials, math)?, wanted)?
        }
        _ => {
            return Err(
                Error::domain("a histogram needs an array, or an uncertain value and `--monte-carlo`").at(x.span)
            );
        }
    };
    let ends = [bins.start.clone(), bins.edge(math, bins.counts.len())?];
    let scale = Scale::linear(context, (arguments[0].label.as_deref(), "x"), &x, &ends)?;
    let edge = |index| scale.place(context, &bins.edge(math, index)?);
    let bar = |(index, count): (usize, &usize)| Ok(Bar { edges: [edge(index)?, edge(index + 1)?], count: *count });
    let bars = bins.counts.iter().enumerate().map(bar).collect::<Result<_>>()?;
    let axes = [scale.axis, Axis { title: "count".to_owned(), ticks: Ticks::Whole }];
    Ok(Value::Picture(Rc::new(Picture { axes, series: Vec::new(), bars })))
}
