//! The function `read_off`, which uses a fitted curve as a calibration. A reading of y comes in, and the x at which the
//! curve has that height goes out. The uncertainty of x comes from the curve's parameters and from the scatter of the
//! standards, which are the points that were fitted.

use crate::error::{Error, Result};
use crate::functions::Argument;
use crate::functions::solve::{Aim, Search};
use crate::number::{Distribution, Number, Real};
use crate::quantity::{
    Context, Fit, Numbers, Operand, Scatter, Value, Variable, Weighting, brief_on_scale, brief_range, checked_div,
    plain, whole_number,
};

/// A note names no more readings than this.
const MOST_NAMED: usize = 6;

/// The mean of some readings of one sample.
struct Sample<'a> {
    context: &'a Context<'a>,
    fit: &'a Fit,
    reading: &'a Number,
    replicates: &'a Real,
}

impl Sample<'_> {
    /// Returns the reading with the scatter of the standards added to its uncertainty. In a weighted fit that scatter
    /// depends on the level, so `x` says where on the curve the reading lies.
    fn with_scatter(&self, x: &Real) -> Result<Number> {
        let math = self.context.math;
        let Scatter::Estimated(deviation, degrees) = &self.fit.scatter else { return Ok(self.reading.clone()) };
        let relative_variance = match self.fit.weighting {
            Weighting::Relative(rule) if rule.of == Variable::X => rule.variance_at(x, math)?,
            Weighting::Relative(rule) => rule.variance_at(&self.reading.value, math)?,
            _ => Real::ONE,
        };
        let deviation = math.mul(deviation, &math.sqrt(&math.div(&relative_variance, self.replicates)?)?)?;
        Ok(self
            .reading
            .add(&Number::distributed(Real::ZERO, deviation, Distribution::estimated(degrees), math), math)?)
    }

    fn place_on_line(&self, intercept: &Number, slope: &Number) -> Result<Number> {
        let math = self.context.math;
        if slope.value.is_zero() {
            return Err(Error::domain("the line is flat, so nothing can be read off it"));
        }
        let x = math.div(&math.sub(&self.reading.value, &intercept.value)?, &slope.value)?;
        checked_div(self.context, &self.with_scatter(&x)?.sub(intercept, math)?, slope)
    }

    fn off_the_curve(&self) -> Result<Error> {
        let Self { context, fit, .. } = *self;
        let reading = brief_on_scale(context, &self.reading.value, &fit.y)?;
        let [first, last] = fit.range.each_ref().map(|end| fit.best_height(context, &end.clone().into()));
        let ends = brief_range(context, &[first?.value, last?.value], &fit.y)?;
        Ok(Error::domain(format!("the curve never reaches the value {reading}"))
            .with_help(format!("from the first standard to the last, it goes from {ends}")))
    }

    fn twice_on_the_curve(&self, places: [&Real; 2]) -> Result<Error> {
        let reading = brief_on_scale(self.context, &self.reading.value, &self.fit.y)?;
        let [first, second] = places.map(|x| brief_on_scale(self.context, x, &self.fit.x));
        let message =
            format!("the curve has the value {reading} twice among the standards, at {} and at {}", first?, second?);
        Ok(Error::domain(message).with_help("to pick one, write `solve(curve(x) == y, x, guess)`"))
    }

    /// Tells whether a pole lies between the standards and `root`, the nearest x at which the curve has the reading.
    /// For example, a saturation curve reaches every height above its top at some negative x, beyond its pole.
    fn is_past_pole(&self, root: &Real, miss: &dyn Fn(&Real) -> Result<Real>) -> Result<bool> {
        let math = self.context.math;
        if !self.fit.is_outside(self.context, root)? {
            return Ok(false);
        }
        let [first, last] = &self.fit.range;
        let end = if math.compare(root, first)?.is_lt() { first } else { last };
        let just_before = math.add(root, &math.div(&math.sub(end, root)?, &Real::from(1 << 30))?)?;
        // If the curve has no value at these places, there is no evidence of a pole.
        let (Ok(at_end), Ok(near_root)) = (miss(end), miss(&just_before)) else { return Ok(false) };
        Ok(at_end.is_negative() && near_root.is_positive() || at_end.is_positive() && near_root.is_negative())
    }

    /// Returns the x at which the curve has the reading. An x among the standards is preferred, and otherwise the
    /// nearest to them.
    fn place(&self) -> Result<Number> {
        let Self { context, fit, reading, .. } = *self;
        let math = context.math;
        if let (true, [intercept, slope]) = (fit.model.is_line(), &fit.numbers[..]) {
            return self.place_on_line(intercept, slope);
        }
        let values = |x: &Real| Ok(math.sub(&fit.best_height(context, &x.clone().into())?.value, &reading.value)?);
        let middle = math.div(&math.add(&fit.range[0], &fit.range[1])?, &Real::from(2))?;
        let search = Search::new(math, &values, Aim { pivot: &middle, is_guess: true })?;
        let root = match &search.roots.found[..] {
            [] => return Err(self.off_the_curve()?),
            [first, second, ..] if !fit.is_outside(context, second)? => {
                return Err(self.twice_on_the_curve([first, second])?);
            }
            [root, ..]
                if math.tolerating(|| self.is_past_pole(root, &values))?
                    && context.applies_correction(
                        "`read_off` no longer gives an x beyond the point where the curve becomes infinite",
                    ) =>
            {
                return Err(self.off_the_curve()?);
            }
            [root, ..] => root,
        };
        let height = self.with_scatter(root)?;
        let residual = |x: &Number| {
            let miss = fit.model.height(context, x, &fit.numbers)?.sub(&height.around(Real::ZERO), math)?;
            Ok(miss.around(math.sub(&miss.value, &height.value)?))
        };
        math.tolerating(|| search.uncertain(context, (root, &residual(&root.clone().into())?), &residual))
    }

    /// Tells whether the reading has a source of uncertainty that the standards lack.
    fn has_own_error(&self) -> Result<bool> {
        let math = self.context.math;
        if self.reading.is_certain() {
            return Ok(false);
        }
        let standard = self.fit.y.numbers.as_slice().iter().rfind(|y| !y.is_certain());
        let shared = standard.map(|y| y.sources(math)).transpose()?.flatten().unwrap_or_default();
        let sources = self.reading.sources(math)?.unwrap_or_default();
        Ok(sources.iter().any(|source| shared.iter().all(|other| other.id != source.id)))
    }

    /// Adds a note if the reading gets its uncertainty twice, or not at all.
    fn note_uncertainty(&self) -> Result<()> {
        let note = match &self.fit.scatter {
            Scatter::Estimated(..) if self.has_own_error()? => {
                "the scatter of the standards is added to the reading's own uncertainty; to use \
                 only the reading's, write `solve(curve(x) == reading, x)`"
            }
            Scatter::Stated(_) if !self.replicates.is_one() || !self.has_own_error()? => {
                "the standards have uncertainties of their own, so their scatter is not added to the \
                 reading; give the reading, or the mean of its replicates, a `±` of its own"
            }
            _ => return Ok(()),
        };
        self.context.note(note);
        Ok(())
    }
}

fn replicates(context: &Context, argument: &Operand) -> Result<Numbers> {
    context
        .map(&plain(context, argument, "the count of replicates")?, |count| {
            let is_count = whole_number(context, count, "the count of replicates")? > 0.into();
            is_count.then(|| count.clone()).ok_or_else(|| Error::domain("the count of replicates must be at least 1"))
        })
        .map_err(|error| error.at(argument.span))
}

/// Adds a note that names the `readings` whose results lie beyond the standards.
fn note_extrapolated(context: &Context, fit: &Fit, readings: &[Real]) -> Result<()> {
    let named = readings.iter().take(MOST_NAMED).map(|reading| brief_on_scale(context, reading, &fit.y));
    let named = named.collect::<Result<Vec<_>>>()?.join(", ");
    let subject = match readings.len() {
        0 => return Ok(()),
        1 => format!("the result for the reading {named} is"),
        2..=MOST_NAMED => format!("the results for the readings {named} are"),
        count => format!("the results for the readings {named} and {} more are", count - MOST_NAMED),
    };
    fit.note_extrapolation(context, &subject)
}

pub fn read_off(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let fit = arguments[0].fit()?;
    if fit.weighting == Weighting::Listed {
        let error = Error::domain("an array of weights does not say what weight a reading has").at(arguments[0].span);
        return Err(
            error.with_help("name the weights, as in `weights = \"1/x^2\"`, or use `solve` on a reading with a `±`")
        );
    }
    let readings = Fit::argument_on_scale(context, &fit.y, &arguments[1].operand()?)?;
    let counts = arguments.get(2).map(|count| replicates(context, &count.operand()?)).transpose()?;
    let counts = readings.holding(readings.with(counts.unwrap_or(Real::ONE.into())));
    let mut extrapolated = Vec::new();
    let places = context.zip(&readings, &counts, |reading, count| {
        let sample = Sample { context, fit, reading, replicates: &count.value };
        sample.note_uncertainty()?;
        let place = sample.place().map_err(|error| error.at(readings.span))?;
        if fit.is_outside(context, &place.value)? {
            extrapolated.push(reading.value.clone());
        }
        Ok(place)
    })?;
    note_extrapolated(context, fit, &extrapolated)?;
    if let Some(origin) = &fit.origin {
        context.note(format!(
            "the result is the time since {origin}; for a date, add `value(…)` of the result to that date"
        ));
    }
    Ok(fit.x.with(places).into())
}
