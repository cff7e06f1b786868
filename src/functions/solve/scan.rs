//! Finds the roots in the pieces of the number line that `survey` could not rule out. A piece that may hold unknown
//! roots is sampled. The samples give leads, such as a change of sign, and `roots` follows each lead to a root.

use std::cmp::Ordering;

use super::preference::{Aim, Preference};
use super::roots::{Curve, Height, Sample};
use super::survey::{self, MOST_ROOTS, Piece, Point};
use crate::error::Result;
use crate::number::{Bounds, Math, Real};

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
impl Lead {
    /// Returns the places between which this lead lies, as floats.
    fn ends(&self, math: &Math) -> [f64; 2] {
        let places = match self {
            Self::Root(x) => [x, x],
            Self::Edge(sample, hole) => [&sample.x, hole],
            Self::Crossing(first, last, _) | Self::Dip(first, last) => [&first.x, &last.x],
        };
        places.map(|x| float(x, math))
    }
}

fn float(x: &Real, math: &Math) -> f64 {
    math.bounds(x).map(|[x, _]| x.middle()).unwrap_or(f64::NAN)
}

/// Orders two stretches so that the one with the more preferred place comes first.
fn order(preference: Preference, a: [f64; 2], b: [f64; 2]) -> Ordering {
    let [a, b] = [a, b].map(|[first, last]| preference.best_rank([first.min(last), first.max(last)]));
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}

/// Tells whether two pieces are sampled together. A row does not cross zero, and a piece with one root stands alone.
fn are_in_one_row(left: &Piece, right: &Piece) -> bool {
    let border = left.ends[1].x;
    let adjoin = border == right.ends[0].x && border != 0.0;
    adjoin && !left.has_one_root && !right.has_one_root
}

/// Tells whether `row` may hold a root that the samples missed, and that would be preferred to `root`.
fn may_hide_better_root(preference: Preference, row: &[Piece], root: f64) -> bool {
    if is_narrow(row) {
        return false;
    }
    row.iter().filter(|piece| !piece.has_one_root).any(|piece| {
        let ends = piece.ends.map(|end| end.x);
        order(preference, ends, [root; 2]).is_lt() && !preference.is_remote(ends, root)
    })
}

/// Returns those of zero and the pivot that are exact roots, with the preferred one first.
fn obvious_roots(curve: &Curve, aim: Aim) -> Result<Vec<Real>> {
    let mut roots = vec![];
    if matches!(curve.at(&Real::ZERO)?, Height::Zero) {
        roots.push(Real::ZERO);
    }
    let is_pivot_worth_trying = !aim.pivot.is_zero() && aim.pivot.as_rational().is_some();
    if is_pivot_worth_trying && matches!(curve.at(aim.pivot)?, Height::Zero) {
        roots.push(aim.pivot.clone());
    }
    roots.sort_by(|a, b| aim.order(a, b, curve.math));
    Ok(roots)
}

/// Returns the roots that `lead` leads to. A root at which the sign does not change is also added to `touches`.
fn follow(curve: &Curve, lead: Lead, touches: &mut Vec<Real>) -> Result<Vec<Real>> {
    Ok(match lead {
        Lead::Root(x) => vec![x],
        Lead::Crossing(low, high, is_continuous) => Vec::from_iter(curve.root_between(&low, &high, is_continuous)?),
        Lead::Edge(inside, hole) => Vec::from_iter(curve.root_near_edge(&inside, &hole)?),
        Lead::Dip(low, high) => {
            let roots = curve.roots_in_dip(&low, &high)?;
            if let [only] = &roots[..] {
                touches.push(only.clone());
            }
            roots
        }
    })
}

/// Does the search for [`roots`]. The roots at which the sign does not change are also added to `touches`.
fn best_roots(curve: &Curve, aim: Aim, touches: &mut Vec<Real>) -> Result<Roots> {
    let math = curve.math;
    let preference = Preference { pivot: float(aim.pivot, math).clamp(-1e300, 1e300), is_guess: aim.is_guess };
    let has_better_roots = |found: &[Real], count: usize, ends: [f64; 2]| {
        found.get(count - 1).is_some_and(|root| order(preference, [float(root, math); 2], ends).is_lt())
    };

    let pieces = survey::pieces(curve, preference)?;
    let mut rows: Vec<&[Piece]> = pieces.chunk_by(are_in_one_row).collect();
    rows.sort_by(|a, b| order(preference, extent(a), extent(b)));

    let mut found = obvious_roots(curve, aim)?;
    let mut leads_followed = 0;
    let mut has_skipped = false;
    for row in &rows {
        if has_better_roots(&found, MOST_ROOTS, extent(row)) {
            break;
        }
        if leads_followed >= MOST_LEADS && !row[0].has_one_root {
            has_skipped |= !has_better_roots(&found, 1, extent(row));
            continue;
        }
        let mut leads = leads_in(curve, row)?;
        leads.sort_by(|a, b| order(preference, a.ends(math), b.ends(math)));
        for lead in leads.into_iter().take(MOST_LEADS) {
            leads_followed += 1;
            if has_better_roots(&found, MOST_ROOTS, lead.ends(math)) {
                break;
            }
            found.extend(follow(curve, lead, touches)?);
            found.sort_by(|a, b| aim.order(a, b, math));
            found.dedup_by(|a, b| aim.order(a, b, math).is_eq());
        }
    }
    found.truncate(MOST_ROOTS);

    let may_be_beaten = |root: &Real| rows.iter().any(|row| may_hide_better_root(preference, row, float(root, math)));
    let is_sure = !has_skipped && !found.first().is_some_and(may_be_beaten);
    Ok(Roots { found, is_sure })
}

/// Tells whether some part of the equation that does not depend on the unknown is too close to call.
pub fn has_doubt(curve: &Curve) -> Result<bool> {
    let math = curve.math;
    Ok(math.on_stretch(|stretch| {
        math.apart(1, || (curve.residual)(&stretch.unknown(Bounds::exactly(0.6875))).is_ok()).1
    })?)
}
