//! Looks for the places where a curve may have a root, over all sizes and both signs.

use super::roots::{Curve, Height, Sample};
use crate::error::Result;
use crate::number::{Math, MathResult, Real};

/// One is given, and the others go into a note.
pub const MOST_ROOTS: usize = 5;
const MOST_LEADS: usize = 40;
/// An equation that takes more steps than this is searched at everyday sizes first. Extreme ones need big floats.
const COSTLY_STEPS: u64 = 1000;
const EVERYDAY_TENS: i64 = 6;
const ALL_TENS: i64 = 30;
/// How often a search evaluates its equation, at the least.
pub const FEWEST_PLACES: u64 = 16 * EVERYDAY_TENS as u64;

enum Lead {
    Root(Real),
    Crossing(Sample, Sample),
    /// A sample, and a place beside it without a value.
    Edge(Sample, Real),
    /// Two samples, with one between them that is nearer to zero.
    Dip(Sample, Sample),
}

/// Four places in each of `tens` powers of ten on both sides of 1, and ever closer ones around `guess`. The widest search
/// has a few more, far out.
fn places(math: &Math, tens: i64, guess: Option<&Real>) -> MathResult<Vec<Real>> {
    let near = (-tens..tens).flat_map(|power| [10, 18, 32, 56].map(|digits| (digits, power - 1)));
    let far = (3..=30).filter(|_| tens == ALL_TENS).flat_map(|step| [(1, 10 * step), (1, -10 - 10 * step)]);
    let mut sizes =
        near.chain(far).map(|(digits, power)| math.scientific(digits.into(), power)).collect::<MathResult<Vec<_>>>()?;
    sizes.extend(sizes.clone().iter().map(Real::negated).chain([Real::ZERO]));
    if let Some(guess) = guess.map(|guess| math.nearby(guess)).transpose()? {
        for power in -24..=0 {
            let reach = math.mul(&guess, &math.powi(&Real::from(2), power)?)?;
            sizes.extend([math.add(&guess, &reach)?, math.sub(&guess, &reach)?]);
        }
        sizes.push(guess);
    }
    sizes.sort_by_cached_key(|size| size.as_rational().map(|rational| rational.into_owned()));
    sizes.dedup_by(|a, b| a.is_same(b));
    Ok(sizes)
}

fn leads(curve: &Curve, places: Vec<Real>) -> Result<Vec<Lead>> {
    let (mut leads, mut run, mut hole) = (Vec::new(), Vec::<Sample>::new(), None);
    let mut heights = Vec::new();
    for x in places {
        let height = curve.at(&x)?;
        // The signs just beside a root show whether there is another before the next place.
        let beside = if matches!(height, Height::Zero) { curve.beside(&x)? } else { None };
        match beside {
            Some([before, after]) => heights.extend([before, (x, height), after]),
            None => heights.push((x, height)),
        }
    }
    for (x, height) in heights {
        match height {
            Height::Unsure => {}
            Height::Zero => {
                (run, hole) = (Vec::new(), None);
                leads.push(Lead::Root(x));
            }
            Height::Hole => {
                leads.extend(std::mem::take(&mut run).pop().map(|last| Lead::Edge(last, x.clone())));
                hole = Some(x);
            }
            Height::Sure(y) => {
                let next = Sample { x, y };
                let is_nearer = |a: &Sample, b: &Sample| a.y.log2_estimate() < b.y.log2_estimate() - 1e-9;
                leads.extend(match &run[..] {
                    [] => hole.take().map(|hole| Lead::Edge(next.clone(), hole)),
                    [.., last] if last.is_across_from(&next) => Some(Lead::Crossing(last.clone(), next.clone())),
                    [.., first, last]
                        if !first.is_across_from(last) && is_nearer(last, first) && !is_nearer(&next, last) =>
                    {
                        Some(Lead::Dip(first.clone(), next.clone()))
                    }
                    _ => None,
                });
                run.push(next);
            }
        }
    }
    Ok(leads)
}

/// Whether the curve takes many steps at an everyday place.
fn is_costly(curve: &Curve) -> Result<bool> {
    let before = curve.math.steps();
    curve.math.apart(1, || curve.at(&Real::ratio(7, 11))).0?;
    Ok(curve.math.steps() - before > COSTLY_STEPS)
}

/// Some roots, the nearest to `guess` first. Without one, those that are not negative come first, from the least.
pub fn roots(curve: &Curve, guess: Option<&Real>) -> Result<Vec<Real>> {
    let everyday = if is_costly(curve)? { roots_within(curve, EVERYDAY_TENS, guess)? } else { Vec::new() };
    if everyday.is_empty() { roots_within(curve, ALL_TENS, guess) } else { Ok(everyday) }
}

fn roots_within(curve: &Curve, tens: i64, guess: Option<&Real>) -> Result<Vec<Real>> {
    let math = curve.math;
    let distance = |x: &Real| match guess {
        Some(guess) => math.apart(1, || math.sub(x, guess)).0.map_or(f64::INFINITY, |gap| gap.log2_estimate()),
        None => x.log2_estimate() + if x.is_negative() { 1e7 } else { 0.0 },
    };
    let nearness = |lead: &Lead| match lead {
        Lead::Root(x) => distance(x),
        Lead::Edge(sample, hole) => distance(&sample.x).min(distance(hole)),
        Lead::Crossing(a, b) | Lead::Dip(a, b) => distance(&a.x).min(distance(&b.x)),
    };
    let mut leads = leads(curve, places(math, tens, guess)?)?;
    leads.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
    let mut roots = Vec::new();
    for lead in leads.into_iter().take(MOST_LEADS) {
        match lead {
            _ if roots.len() >= MOST_ROOTS => break,
            Lead::Root(x) => roots.push(x),
            Lead::Crossing(low, high) => roots.extend(curve.root_between(&low, &high)?),
            Lead::Edge(inside, hole) => roots.extend(curve.root_near_edge(&inside, &hole)?),
            Lead::Dip(low, high) => roots.extend(curve.roots_in_dip(&low, &high)?),
        }
    }
    roots.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    roots.truncate(MOST_ROOTS);
    Ok(roots)
}
