//! The function `solve`, which finds the unknown of an equation without any algebra. It only evaluates the equation at
//! values that it chooses.
//!
//! `units` first finds the unit of the unknown. A linear equation is then solved directly. For any other, `survey`
//! rules out stretches of the number line, `scan` looks for roots in the rest, and `roots` narrows each one down.
//! Finally `spread` gives the root its uncertainty.

mod preference;
mod roots;
mod scan;
mod spread;
mod survey;
mod units;

use std::cell::Cell;

use crate::error::{Error, Result, Span};
use crate::limits;
use crate::number::{Math, Number, Real};
use crate::quantity::{self, Context, Findings, Numbers, Operand, Quantity};
use crate::unit::{Scale, Unit};
use roots::{Curve, Height};

pub use preference::Aim;

/// A search evaluates its equation at least this often. So a `solve` inside that equation may use only this fraction of
/// the step limit.
const FEWEST_PLACES: u64 = 100;

/// An equation, given as functions that calculate its [`residual`] for a value of the unknown.
pub struct Equation<'a> {
    pub name: &'a str,
    pub span: Span,
    /// Calculates the residual without giving any notes.
    pub probe: &'a dyn Fn(Quantity) -> (Result<Quantity>, Findings),
    pub with_notes: &'a dyn Fn(Quantity) -> Result<Quantity>,
    /// Returns the units that are written in the equation.
    pub written: &'a dyn Fn() -> Vec<Unit>,
    /// This is true if the equation stands inside another `solve` and uses the unknown of that outer equation.
    pub is_inner: bool,
}

/// Returns `left` minus `right`, on the scale on which `==` compares them. On that scale it does not matter which side
/// is written first.
pub fn residual(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    quantity::refuse_lone_unit(left, right)?;
    let [left, right] = quantity::comparable(context, left, right)?;
    context.zip(&left, &right, |left, right| Ok(left.sub(right, context.math)?)).map(Quantity::bare)
}

/// The search for the roots of a function of a plain number.
pub struct Search<'a> {
    curve: Curve<'a>,
    pub roots: scan::Roots,
}

impl<'a> Search<'a> {
    pub fn new(math: &'a Math, residual: &'a dyn Fn(&Real) -> Result<Real>, aim: Aim) -> Result<Self> {
        math.begin_search()?;
        math.without_trials(|| {
            let mut curve = Curve { math, residual, has_doubt: false };
            curve.has_doubt = scan::has_doubt(&curve)?;
            Ok(Self { roots: scan::roots(&curve, aim)?, curve })
        })
    }

    /// Returns `root` with the uncertainty that it gets from the equation. `miss` is the value of `residual` at the
    /// root.
    pub fn uncertain(
        &self,
        context: &Context,
        (root, miss): (&Real, &Number),
        residual: &dyn Fn(&Number) -> Result<Number>,
    ) -> Result<Number> {
        spread::with_uncertainty(context, &self.curve, (root, miss), residual)
    }
}

struct Solver<'a> {
    context: &'a Context<'a>,
    equation: &'a Equation<'a>,
    /// This is a quantity of 1 in the unit of the unknown.
    unknown: Quantity,
    /// This is set if the unknown was taken for a plain number, but then took this unit from a neighbouring term.
    wanted: Cell<Option<Unit>>,
}

impl Solver<'_> {
    fn residual(&self, x: impl Into<Numbers>) -> Result<Operand> {
        let (result, findings) = (self.equation.probe)(self.unknown.with(x));
        if let Some(unit) = findings.wanted.take().filter(|_| self.unknown.is_bare()) {
            let error =
                format!("`{}` would be a plain number in one place, and in `{unit}` in another", self.equation.name);
            self.wanted.set(Some(unit));
            return Err(Error::dimension(error));
        }
        result.map(|quantity| Operand { quantity, span: self.equation.span })
    }

    /// Evaluates the residual at a root, and this time gives the notes that are due.
    fn at_root(&self, x: impl Into<Numbers>) -> Result<Quantity> {
        self.context.math.apart(1, || (self.equation.with_notes)(self.unknown.with(x))).0
    }

    /// Returns the residual at zero and its slope, if the residual is a straight line at every place that is tried.
    fn line(&self) -> Result<Option<[Operand; 2]>> {
        let (context, math) = (self.context, self.context.math);
        let is_on_line = |[start, slope]: &[Operand; 2], x: Real| {
            let residual = self.residual(x.clone())?;
            (0..residual.numbers.as_slice().len()).try_fold(true, |is, index| {
                let expected =
                    math.add(&start.numbers.at(index).value, &math.mul(&slope.numbers.at(index).value, &x)?)?;
                Ok::<_, Error>(is && math.compare(&residual.numbers.at(index).value, &expected)?.is_eq())
            })
        };
        let chord = || {
            let (start, next) = (self.residual(Real::ZERO)?, self.residual(Real::ONE)?);
            let slope = context.zip(&next, &start, |next, start| Ok(next.sub(start, math)?))?;
            Ok::<_, Error>([start.clone(), start.holding(Quantity::bare(slope))])
        };
        let far = math.power_of_ten(24)?;
        let mut places = [Real::ratio(7, 3), Real::ratio(-1, 7919), far.negated(), far].into_iter();
        let is_straight = || chord().is_ok_and(|line| places.all(|x| is_on_line(&line, x).unwrap_or(false)));
        math.apart(1, || math.without_trials(is_straight)).0.then(chord).transpose()
    }

    fn solve_line(&self, [start, slope]: &[Operand; 2]) -> Result<Option<Numbers>> {
        let (context, math) = (self.context, self.context.math);
        let solution =
            context.zip(start, slope, |start, slope| match (start.value.is_zero(), slope.value.is_zero()) {
                (true, true) => Err(Error::domain(format!("every value of `{}` is a solution", self.equation.name))),
                (false, true) => Err(Error::domain("the equation has no solution")),
                _ => quantity::checked_div(context, &start.negated(math)?, slope),
            })?;
        // The line may have a bend that no probe has met, so the solution is checked.
        let residual = math.without_trials(|| self.at_root(context.map(&solution, |x| Ok(x.certain()))?))?;
        Ok(residual.numbers.as_slice().iter().all(|number| number.value.is_zero()).then_some(solution))
    }

    fn note_others(&self, search: &Search, root: &Real, others: &[Real]) -> Result<()> {
        let (context, name, math) = (self.context, self.equation.name, self.context.math);
        if math.without_trials(|| search.curve.is_flat_at(root))? {
            context.note(format!("a whole range of `{name}` solves the equation; this is one value in it"));
            return Ok(());
        }
        if !search.roots.is_sure {
            context.note(format!(
                "`{name}` solves the equation, but parts of the range were only \
                 sampled, so another solution may have been missed"
            ));
        }
        // A plain number is taken for an angle if the equation also holds some whole turns later.
        let turned = || search.curve.at(&math.add(root, &math.mul(&Real::pi(), &Real::from(24))?)?);
        let is_angle = self.unknown.is_bare()
            && !others.is_empty()
            && matches!(math.apart(1, || math.without_trials(turned)).0, Ok(Height::Zero | Height::Unsure));
        let digits = |root: &Real| Ok::<_, Error>(math.apart(1, || math.significant(root, 6)).0?.brief());
        let shown = |root: &Real| {
            if is_angle {
                let degrees = math.apart(1, || math.div(&math.mul(root, &Real::from(180))?, &Real::pi())).0?;
                return Ok(format!("{} ({} deg)", digits(root)?, digits(&degrees)?));
            }
            Ok::<_, Error>(format!("{} {}", digits(root)?, self.unknown.unit).trim_end().to_owned())
        };
        let others = match others {
            [] => return Ok(()),
            [next, ..] if others.len() + 1 == survey::MOST_ROOTS => format!("{}, among others", shown(next)?),
            _ => others.iter().map(shown).collect::<Result<Vec<_>>>()?.join(" or "),
        };
        context
            .note(format!("`{name}` may also be {others}; a guess as the third argument picks the nearest solution"));
        Ok(())
    }

    fn solve_curve(&self, guess: Option<&Real>) -> Result<Number> {
        let math = self.context.math;
        let residual = |x: &Number| match self.residual(x.clone())?.quantity.numbers {
            Numbers::One(number) => Ok(number),
            Numbers::Many(_) => Err(Error::dimension("only a linear equation can be solved for a whole array")),
        };
        let values = |x: &Real| residual(&x.clone().into()).map(|number| number.value);
        let steps = if self.equation.is_inner { limits::STEPS / FEWEST_PLACES } else { limits::STEPS };
        // A temperature counts as negative only below absolute zero, so that the same root is chosen in any unit.
        let origin = match self.unknown.unit.scale() {
            Scale::Offset(zero) => math.div(&zero.negated(), self.unknown.unit.factor())?,
            _ => Real::ZERO,
        };
        let aim = Aim { pivot: guess.unwrap_or(&origin), is_guess: guess.is_some() };
        let search = math.within(steps, || Search::new(math, &values, aim))??;
        let Some((root, others)) = search.roots.found.split_first() else {
            let help = format!("if there is one, a guess near it helps: `solve(…, {}, guess)`", self.equation.name);
            return Err(Error::domain("no solution of the equation was found").with_help(help));
        };
        self.note_others(&search, root, others)?;
        let miss = match self.at_root(root.clone()) {
            // Large sides that agree in all their digits need more precision to give zero.
            Err(_) if !math.is_stopped() => math.apart(4, || self.at_root(math.nearby(root)?)).0?,
            miss => miss?,
        };
        search.uncertain(self.context, (root, miss.numbers.at(0)), &residual)
    }

    fn solution(&self, guess: Option<&Real>) -> Result<Quantity> {
        let numbers = match self.line()?.map(|line| self.solve_line(&line)).transpose()?.flatten() {
            Some(numbers) => numbers,
            None => self.solve_curve(guess)?.into(),
        };
        Ok(self.unknown.with(numbers).calculated())
    }
}

/// Returns a quantity of 1 in the unit of the unknown. A guess with a unit decides, and otherwise the equation does.
fn choose_unit(context: &Context, equation: &Equation, guess: Option<&Operand>) -> Result<Quantity> {
    let math = context.math;
    let inferred = || math.apart(1, || math.without_trials(|| units::unit_of_unknown(context, equation))).0;

    if let Some(guess) = guess.filter(|guess| !guess.is_bare()) {
        // Where the equation needs a difference of temperature, a guess of `5 degC` is taken as a difference.
        let is_difference = |unit: &Unit| unit.has_offset_steps() && !unit.is_reading();
        if guess.unit.is_reading() && inferred().is_ok_and(|(needed, _)| is_difference(&needed.unit)) {
            return quantity::difference_in_unit_of(context, guess, Real::ONE.into());
        }
        return Ok(guess.with(Real::ONE));
    }

    let (unknown, alternative) = inferred()?;
    if let Some(alternative) = alternative {
        let text = format!(
            "`{}` is taken to be in `{}`, but `{alternative}` fits too; \
             to decide, give a guess with its unit as the third argument",
            equation.name, unknown.unit
        );
        context.pick(text, equation.span)?;
    }
    Ok(unknown)
}

pub fn solve(context: &Context, equation: &Equation, guess: Option<&Operand>) -> Result<Quantity> {
    if guess.is_some_and(|guess| guess.numbers.length().is_some()) {
        return Err(Error::dimension("a guess must be one value, not an array"));
    }
    let unknown = choose_unit(context, equation, guess)?;
    let guess = guess.map(|operand| &operand.numbers.at(0).value);
    let solver = Solver { context, equation, unknown, wanted: Cell::default() };
    let solution = solver.solution(guess);
    // An angle, or a ratio such as ppm, also serves where a plain number is needed.
    match solver.wanted.take().filter(|unit| unit.dimension().without_angle().is_none()) {
        Some(unit) => Solver { unknown: units::one_of(unit), ..solver }.solution(guess),
        None => solution,
    }
}
