//! Finds the roots in the pieces of the number line that `survey` could not rule out. A piece that may hold unknown
//! roots is sampled. The samples give leads, such as a change of sign, and `roots` follows each lead to a root.

use std::cmp::Ordering;

use super::preference::{Aim, Preference};
use super::roots::{Curve, Height, Sample};
use super::survey::{self, MOST_ROOTS, Piece, Point};
use crate::error::Result;
use crate::number::{Bounds, Real};

const MOST_LEADS: usize = 40;
/// A row of pieces that is narrower than this share of its distance from zero surrounds a single place: a pole, a jump,
/// or a point where the curve touches zero.
const NARROW: f64 = 1e-3;

pub struct Roots {
    /// The preferred root comes first.
    pub found: Vec<Real>,
    /// This is true if bounds have ruled out any root that would be preferred to the first.
    pub is_sure: bool,
}

enum Lead {
    Root(Real),
    /// The sign changes between two samples. The flag says whether the curve is known to be continuous there.
    Crossing(Sample, Sample, bool),
    /// The curve ends between a sample and a neighbouring place at which it has no value.
    Edge(Sample, Real),
    /// The curve may come nearer to zero between two samples.
    Dip(Sample, Sample),
}

/// Returns the leads that `samples` suggest. The samples are in rising order of x.
fn leads(curve: &Curve, samples: Vec<(Real, Height)>, is_continuous: bool) -> Result<Vec<Lead>> {
    let (mut leads, mut run, mut hole) = (Vec::new(), Vec::<Sample>::new(), None);
    let mut heights = Vec::new();
    for (x, height) in samples {
        // The signs just beside a root show whether there is another before the next place.
        let beside = if matches!(height, Height::Zero) { curve.beside(&x)? } else { None };
        match beside {
            Some([before, after]) if !matches!((&before.1, &after.1), (Height::Zero, _) | (_, Height::Zero)) => {
                heights.extend([before, (x, height), after])
            }
            _ => heights.push((x, height)),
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
                    [.., last] if last.is_across_from(&next) => {
                        Some(Lead::Crossing(last.clone(), next.clone(), is_continuous))
                    }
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

fn sample(curve: &Curve, point: Point) -> Result<(Real, Height)> {
    let x = Real::of_float(point.x)?;
    let height = match point.y.filter(|y| !y.has(0.0) && y.high - y.low < 1e-10 * y.size()) {
        Some(y) => Height::Sure(Real::of_float(y.middle())?),
        None => curve.at(&x)?,
    };
    Ok((x, height))
}

fn extent(row: &[Piece]) -> [f64; 2] {
    [row[0].ends[0].x, row[row.len() - 1].ends[1].x]
}

fn is_narrow(row: &[Piece]) -> bool {
    let [low, high] = extent(row);
    high - low <= NARROW * low.abs().min(high.abs())
}

/// Returns the leads in a `row` of adjoining pieces.
fn leads_in(curve: &Curve, row: &[Piece]) -> Result<Vec<Lead>> {
    let (math, is_continuous) = (curve.math, row.iter().all(|piece| piece.is_continuous));
    if let [Piece { has_one_root: true, ends, .. }] = row {
        let x = [Real::of_float(ends[0].x)?, Real::of_float(ends[1].x)?];
        return Ok(match [curve.at(&x[0])?, curve.at(&x[1])?] {
            [Height::Sure(a), Height::Sure(b)] => {
                let [low, high] = x;
                vec![Lead::Crossing(Sample { x: low, y: a }, Sample { x: high, y: b }, true)]
            }
            [Height::Zero, _] => vec![Lead::Root(x[0].clone())],
            _ => leads(curve, vec![sample(curve, ends[0])?, sample(curve, ends[1])?], true)?,
        });
    }
    let points = row.iter().map(|piece| piece.ends[0]).chain([row[row.len() - 1].ends[1]]);
    if !is_narrow(row) {
        return leads(curve, points.map(|point| sample(curve, point)).collect::<Result<_>>()?, is_continuous);
    }
    // A pole or a touching point usually lies at a simple fraction, and a root may be nearer to that fraction than
    // floats can tell.
    let [low, high] = extent(row);
    let (low, high) = (Real::of_float(low)?, Real::of_float(high)?);
    let mut places = points.map(|point| Real::of_float(point.x)).collect::<std::result::Result<Vec<_>, _>>()?;
    if let Some(simplest) = math.simplest_between(&low, &high) {
        for bits in [64, math.bits() as i64 - 24] {
            let reach = math.mul(&simplest, &math.powi(&Real::from(2), -bits)?)?;
            places.extend([math.sub(&simplest, &reach)?, math.add(&simplest, &reach)?]);
        }
        if matches!(curve.at(&simplest)?, Height::Zero) && is_continuous {
            places.truncate(row.len() + 1);
        }
        places.push(simplest);
    }
    places.sort_by_cached_key(|place| place.as_rational().map(|rational| rational.into_owned()));
    let samples = places.into_iter().map(|x| curve.at(&x).map(|height| (x, height))).collect::<Result<Vec<_>>>()?;
    let sure = |(x, height): &(Real, Height)| {
        if let Height::Sure(y) = height { Some(Sample { x: x.clone(), y: y.clone() }) } else { None }
    };
    let dip = samples.iter().find_map(sure).zip(samples.iter().rev().find_map(sure)).filter(|_| is_continuous);
    let mut leads = leads(curve, samples, is_continuous)?;
    leads.retain(|lead| !matches!(lead, Lead::Dip(..)));
    if leads.is_empty() {
        leads.extend(dip.map(|(first, last)| Lead::Dip(first, last)));
    }
    Ok(leads)
}

/// Returns up to [`MOST_ROOTS`] roots of `curve`, with the one that `aim` prefers first.
pub fn roots(curve: &Curve, aim: Aim) -> Result<Roots> {
    let mut touches = Vec::new();
    let roots = curve.math.tolerating(|| best_roots(curve, aim, &mut touches))?;
    // A curve that seems to touch zero may just miss it. Evaluating it here records that doubt, so that the statement
    // is retried at a higher precision.
    if let Some(root) =
        roots.found.first().filter(|root| touches.iter().any(|touch| aim.order(root, touch, curve.math).is_eq()))
    {
        (curve.residual)(root)?;
    }
    Ok(roots)
}

/// Does the search for [`roots`]. The roots at which the sign does not change are also added to `touches`.
fn best_roots(curve: &Curve, aim: Aim, touches: &mut Vec<Real>) -> Result<Roots> {
    let math = curve.math;
    let float = |x: &Real| math.bounds(x).map(|[x, _]| x.middle()).unwrap_or(f64::NAN);
    let preference = Preference { pivot: float(aim.pivot).clamp(-1e300, 1e300), is_guess: aim.is_guess };
    let order = |a: [f64; 2], b: [f64; 2]| {
        let [a, b] = [a, b].map(|[first, last]| preference.best_rank([first.min(last), first.max(last)]));
        a.partial_cmp(&b).unwrap_or(Ordering::Equal)
    };
    let pieces = survey::pieces(curve, preference)?;
    let touch =
        |a: &Piece, b: &Piece| a.ends[1].x == b.ends[0].x && a.ends[1].x != 0.0 && !a.has_one_root && !b.has_one_root;
    let mut rows: Vec<&[Piece]> = pieces.chunk_by(touch).collect();
    rows.sort_by(|a, b| order(extent(a), extent(b)));
    let mut found = Vec::new();
    for x in
        [&Real::ZERO].into_iter().chain(Some(aim.pivot).filter(|own| !own.is_zero() && own.as_rational().is_some()))
    {
        found.extend(matches!(curve.at(x)?, Height::Zero).then(|| x.clone()));
    }
    found.sort_by(|a, b| aim.order(a, b, math));
    let (mut effort, mut has_skipped) = (0, false);
    for row in &rows {
        let is_behind =
            |found: &[Real], place: usize, ends| found.get(place).is_some_and(|x| order([float(x); 2], ends).is_lt());
        if is_behind(&found, MOST_ROOTS - 1, extent(row)) {
            break;
        }
        if effort >= MOST_LEADS && !row[0].has_one_root {
            has_skipped |= !is_behind(&found, 0, extent(row));
            continue;
        }
        let ends = |lead: &Lead| match lead {
            Lead::Root(x) => [float(x); 2],
            Lead::Edge(sample, hole) => [float(&sample.x), float(hole)],
            Lead::Crossing(a, b, _) | Lead::Dip(a, b) => [float(&a.x), float(&b.x)],
        };
        let mut leads = leads_in(curve, row)?;
        leads.sort_by(|a, b| order(ends(a), ends(b)));
        for lead in leads.into_iter().take(MOST_LEADS) {
            effort += 1;
            match &lead {
                _ if is_behind(&found, MOST_ROOTS - 1, ends(&lead)) => break,
                Lead::Root(x) => found.push(x.clone()),
                Lead::Crossing(low, high, is_continuous) => {
                    found.extend(curve.root_between(low, high, *is_continuous)?)
                }
                Lead::Edge(inside, hole) => found.extend(curve.root_near_edge(inside, hole)?),
                Lead::Dip(low, high) => {
                    let roots = curve.roots_in_dip(low, high)?;
                    touches.extend(roots.first().filter(|_| roots.len() == 1).cloned());
                    found.extend(roots);
                }
            }
            found.sort_by(|a, b| aim.order(a, b, math));
            found.dedup_by(|a, b| aim.order(a, b, math).is_eq());
        }
    }
    found.truncate(MOST_ROOTS);
    let may_hide_better = |row: &&[Piece], root: f64| {
        let is_before = |piece: &Piece| {
            let ends = piece.ends.map(|end| end.x);
            !piece.has_one_root && order(ends, [root; 2]).is_lt() && !preference.is_remote(ends, root)
        };
        !is_narrow(row) && row.iter().any(is_before)
    };
    let is_sure =
        !has_skipped && found.first().is_none_or(|root| !rows.iter().any(|row| may_hide_better(row, float(root))));
    Ok(Roots { found, is_sure })
}

/// Tells whether some part of the equation that does not depend on the unknown is too close to call.
pub fn has_doubt(curve: &Curve) -> Result<bool> {
    let math = curve.math;
    Ok(math.on_stretch(|stretch| {
        math.apart(1, || (curve.residual)(&stretch.unknown(Bounds::exactly(0.6875))).is_ok()).1
    })?)
}
