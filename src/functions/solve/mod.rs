//! `solve`: the unknown's unit, then its value, then its uncertainty.

mod roots;
mod scan;

use std::rc::Rc;

use crate::error::{Error, Result, Span};
use crate::limits;
use crate::number::{Number, Real};
use crate::quantity::{self, Context, Numbers, Operand, Quantity, UNKNOWN};
use crate::unit::{Base, Dimension, Exponent, NamedUnit, Unit};
use roots::Curve;

/// Rounds in which the trials of a Monte Carlo run are to settle on their solutions.
const MOST_ROUNDS: usize = 60;

/// An equation, as the difference of its sides for a value of the unknown.
pub struct Equation<'a> {
    pub name: &'a str,
    pub span: Span,
    /// Without notes.
    pub probe: &'a dyn Fn(Quantity) -> Result<Quantity>,
    pub aloud: &'a dyn Fn(Quantity) -> Result<Quantity>,
    /// The two units that should have had one dimension: those that leave it without a value, or else a bare number's.
    /// The error is one of another cause.
    pub clash: &'a dyn Fn(Quantity) -> Result<Option<[Unit; 2]>>,
    /// The first unit of a dimension that the equation itself has.
    pub written: &'a dyn Fn(&Dimension) -> Option<Unit>,
    /// Whether it stands in another equation, and has the unknown of that one in it.
    pub is_inner: bool,
}

/// The unit that mends the first clash of dimensions. Without one, the unknown is a plain number.
fn unit_of_unknown(context: &Context, equation: &Equation) -> Result<Unit> {
    let stand_in: Unit =
        NamedUnit::new(UNKNOWN, Real::ONE, Dimension::of_base(Rc::new(Base::new(UNKNOWN, UNKNOWN)))).into();
    // A value outside the domain may fail before the clash shows.
    let clash_at =
        |(above, below)| (equation.clash)(Quantity::measured(Real::ratio(above, below), stand_in.clone())).ok();
    let first_clash = || [(7, 11), (1_000_003, 7), (-7, 11)].into_iter().find_map(clash_at).flatten();
    let Some(mut sides) = first_clash() else {
        return Ok(Unit::NONE);
    };
    sides.sort_by_key(|side| std::cmp::Reverse(side.dimension().exponent_of(UNKNOWN)));
    let [own, other] = sides.each_ref().map(|side| side.dimension().exponent_of(UNKNOWN));
    if own == other {
        return Ok(Unit::NONE);
    }
    if sides[0].dimension() == stand_in.dimension() && other.is_zero() {
        return Ok(if sides[1].dimension().is_none() { Unit::NONE } else { sides[1].clone() });
    }
    let operand = |quantity| Operand { quantity, span: equation.span };
    let known = |side: &Unit, power: Exponent| {
        let unit = side.as_difference(context.math)?.times(&stand_in, power.negated(), context.math)?;
        quantity::linear(context, &Quantity::measured(Real::ONE, unit)).map(operand)
    };
    let quotient = operand(quantity::divide(context, &known(&sides[1], other)?, &known(&sides[0], own)?)?);
    let root = operand(Quantity::bare(Exponent::ONE.over(own.plus(other.negated())?)?.to_real()));
    let found = quantity::raised(context, &quotient, &root)?;
    if let Some(written) = (equation.written)(found.dimension()).filter(|_| !found.dimension().is_none()) {
        return Ok(written);
    }
    // A base unit raised from a heap of others is no help to anyone.
    Ok(if found.unit.terms().len() > 2 { quantity::in_si(context, &found)? } else { found }.unit)
}

struct Solver<'a> {
    context: &'a Context<'a>,
    equation: &'a Equation<'a>,
    unit: Unit,
}

impl Solver<'_> {
    fn value(&self, numbers: impl Into<Numbers>) -> Quantity {
        if self.unit.is_none() { Quantity::bare(numbers) } else { Quantity::measured(numbers, self.unit.clone()) }
    }

    fn residual(&self, x: impl Into<Numbers>) -> Result<Operand> {
        (self.equation.probe)(self.value(x)).map(|quantity| Operand { quantity, span: self.equation.span })
    }

    /// The residual at zero and its slope, if it is a straight line wherever it is tried.
    fn line(&self) -> Result<Option<[Operand; 2]>> {
        let (context, math) = (self.context, self.context.math);
        let Ok(start) = self.residual(Real::ZERO) else { return Ok(None) };
        let Ok(next) = self.residual(Real::ONE) else { return Ok(None) };
        let slope =
            start.holding(Quantity::bare(context.zip(&next, &start, |next, start| Ok(next.sub(start, math)?))?));
        let is_on_line = |x: Real| {
            let residual = self.residual(x.clone())?;
            (0..residual.numbers.as_slice().len()).try_fold(true, |is, index| {
                let expected =
                    math.add(&start.numbers.at(index).value, &math.mul(&slope.numbers.at(index).value, &x)?)?;
                Ok::<_, Error>(is && math.compare(&residual.numbers.at(index).value, &expected)?.is_eq())
            })
        };
        let far = math.power_of_ten(24)?;
        let mut places = [Real::ratio(7, 3), Real::ratio(-1, 7919), far.negated(), far].into_iter();
        let is_straight = math.apart(1, || math.without_trials(|| places.all(|x| is_on_line(x).unwrap_or(false)))).0;
        Ok(is_straight.then_some([start, slope]))
    }

    fn solve_line(&self, [start, slope]: &[Operand; 2]) -> Result<Option<Numbers>> {
        let (context, math) = (self.context, self.context.math);
        let solution =
            context.zip(start, slope, |start, slope| match (start.value.is_zero(), slope.value.is_zero()) {
                (true, true) => Err(Error::domain(format!("every value of `{}` is a solution", self.equation.name))),
                (false, true) => Err(Error::domain("the equation has no solution")),
                _ => quantity::warn_if_wide(context, slope).and_then(|()| Ok(start.negated(math)?.div(slope, math)?)),
            })?;
        let holds = || {
            let residual = (self.equation.aloud)(self.value(context.map(&solution, |x| Ok(x.certain()))?))?;
            Ok::<_, Error>(residual.numbers.as_slice().iter().all(|number| number.value.is_zero()))
        };
        // The line may have a bend that no probe has met.
        Ok(math.apart(1, || math.without_trials(holds)).0?.then_some(solution))
    }

    fn solve_curve(&self, guess: Option<&Real>) -> Result<Number> {
        let (context, math) = (self.context, self.context.math);
        let residual = |x: &Real| match self.residual(x.clone())?.quantity.numbers {
            Numbers::One(number) => Ok(number.value),
            Numbers::Many(_) => Err(Error::dimension("only a linear equation can be solved for a whole array")),
        };
        let curve = Curve { math, residual: &residual };
        let steps = if self.equation.is_inner { limits::STEPS / scan::FEWEST_PLACES } else { limits::STEPS };
        let search = || scan::roots(&curve, guess);
        let roots = math.within(steps, || math.without_trials(search))??;
        let Some((root, others)) = roots.split_first() else {
            let help = format!("if there is one, a guess near it helps: `solve(…, {}, guess)`", self.equation.name);
            return Err(Error::domain("no solution of the equation was found").with_help(help));
        };
        if math.without_trials(|| curve.is_flat_at(root))? {
            context.note(format!(
                "a whole range of `{}` solves the equation; this is one value in it",
                self.equation.name
            ));
        } else if !others.is_empty() {
            let shown =
                |root: &Real| Ok(format!("{} {}", math.significant(root, 6)?.brief(), self.unit).trim_end().to_owned());
            let others = if roots.len() == scan::MOST_ROOTS {
                format!("{}, among others", shown(&others[0])?)
            } else {
                others.iter().map(shown).collect::<Result<Vec<_>>>()?.join(" or ")
            };
            context.note(format!(
                "`{}` may also be {others}; a guess as the third argument picks the nearest solution",
                self.equation.name
            ));
        }
        self.with_uncertainty(root, &curve)
    }

    /// The root moves by as much as makes up for what the sources do to the residual.
    fn with_uncertainty(&self, root: &Real, curve: &Curve) -> Result<Number> {
        let math = self.context.math;
        let residual = |x: &Number| {
            math.apart(1, || (self.equation.aloud)(self.value(x.clone())))
                .0
                .map(|own| own.numbers.at(0).around(Real::ZERO))
        };
        let mut x = Number::from(root.clone());
        let mut miss = residual(&x)?;
        if miss.is_certain() {
            return Ok(x);
        }
        let slope = math.without_trials(|| curve.slope(root))?;
        let slope = slope.ok_or_else(|| {
            Error::domain("the slope is zero at the solution, so its uncertainty has no first-order value")
        })?;
        for _ in 0..MOST_ROUNDS {
            let step = miss.div(&slope.clone().into(), math)?;
            x = x.sub(&step, math)?.drawn(math)?;
            if math.trials().is_none()
                || math.float(&step.deviation(math)?)? < 1e-5 * math.float(&x.deviation(math)?)?
            {
                return quantity::warn_if_wide(self.context, &x).map(|()| x);
            }
            miss = residual(&x)?;
        }
        Err(Error::domain("some trials do not settle on a solution"))
    }
}

pub fn solve(context: &Context, equation: &Equation, guess: Option<&Operand>) -> Result<Quantity> {
    let unit = match guess.filter(|guess| !guess.is_bare()) {
        Some(guess) => guess.unit.clone(),
        None => context.math.apart(1, || context.math.without_trials(|| unit_of_unknown(context, equation))).0?,
    };
    if guess.is_some_and(|guess| guess.numbers.length().is_some()) {
        return Err(Error::dimension("a guess is one value, not an array"));
    }
    let solver = Solver { context, equation, unit };
    let numbers = match solver.line()?.map(|line| solver.solve_line(&line)).transpose()?.flatten() {
        Some(numbers) => numbers,
        None => solver.solve_curve(guess.map(|guess| &guess.numbers.at(0).value))?.into(),
    };
    Ok(solver.value(numbers))
}
