//! Finds the pieces of the number line that may hold a root. The equation is evaluated on intervals of floats. A piece
//! whose bounds exclude zero is dropped, and any other is halved and examined again.
//!
//! The depth of a piece is counted from a cell, which is a piece that spans a factor of two, such as 4 to 8.

use super::preference::Preference;
use super::roots::{Curve, Height};
use crate::error::{ErrorKind, Result};
use crate::number::{Bounds, Course, Real};

/// One root is the result, and the others go into a note.
pub const MOST_ROOTS: usize = 5;
/// Sizes above `2^RANGE` or below `2^-RANGE` are not searched.
const RANGE: i32 = 1000;
/// Between `2^-EVERYDAY_RANGE` and `2^EVERYDAY_RANGE`, a cell spans a factor of two. Further out it spans a factor of
/// 2³².
const EVERYDAY_RANGE: i32 = 100;
/// These say how often a cell is halved in each pass. The first pass stops at pieces larger than a cell, and the last
/// leaves slivers.
const DEPTHS: [i32; 7] = [-4, 0, 3, 6, 10, 20, SLIVER];
const SLIVER: i32 = 44;
/// Where floats can tell nothing, a cell at the guess is still halved this often.
const DEPTH_AT_GUESS: i32 = 24;
/// A pass ends after this many evaluations, or after `MOST_STEPS` steps of arithmetic.
const MOST_TRIES: u32 = 5000;
const MOST_STEPS: u64 = 20_000_000;
/// A pass spends at most this many evaluations on roots other than the preferred one.
const MOST_SPARE_TRIES: u32 = 150;

/// A place, with bounds on the curve there if it has any.
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: Option<Bounds>,
    /// This is true if floats can tell neither the sign of the curve here, nor that it has no value.
    is_blind: bool,
}

impl Point {
    /// Tells whether the curve is negative here. Returns `None` if floats cannot tell.
    pub fn is_negative(self) -> Option<bool> {
        self.y.filter(|y| !y.has(0.0)).map(|y| y.high < 0.0)
    }
}

/// A stretch that may have a root. It lies on one side of zero.
#[derive(Clone, Copy)]
pub struct Piece {
    pub ends: [Point; 2],
    pub is_continuous: bool,
    /// This is true if the piece is known to have exactly one root.
    pub has_one_root: bool,
    /// This is true if floats can tell no more about the piece, so that halving it is useless.
    is_spent: bool,
}

impl Piece {
    fn between(low: Point, high: Point) -> Self {
        Self { ends: [low, high], is_continuous: false, has_one_root: false, is_spent: false }
    }

    fn sizes(&self) -> Bounds {
        Bounds { low: self.ends[0].x, high: self.ends[1].x }.abs()
    }

    /// Returns the place at which to split the piece. It splits the bit patterns of the ends, which rise with the
    /// floats. So a wide piece is split by its exponent, and a narrow one by its digits.
    fn middle(&self) -> f64 {
        let [low, high] = [self.sizes().low, self.sizes().high].map(f64::to_bits);
        let bit = (low ^ (high - 1)).max(1).ilog2();
        f64::from_bits((high - 1) >> bit << bit).copysign(self.ends[0].x + self.ends[1].x)
    }

    /// Returns how often a factor of two must be halved to give a piece this narrow.
    fn halvings(&self) -> i32 {
        52 - (self.sizes().high.to_bits() - self.sizes().low.to_bits()).ilog2() as i32
    }

    /// Returns how often a cell must be halved to give a piece this narrow.
    fn depth(&self) -> i32 {
        let everyday = Bounds { low: libm::scalbn(1.0, -EVERYDAY_RANGE), high: libm::scalbn(1.0, EVERYDAY_RANGE) };
        let depth = self.halvings() + if self.sizes().within(everyday).is_some() { 0 } else { 5 };
        depth.min(self.halvings().max(SLIVER - 1))
    }

    fn has_root(&self) -> bool {
        let signs = self.ends[0].is_negative().zip(self.ends[1].is_negative());
        self.has_one_root || self.is_continuous && signs.is_some_and(|(low, high)| low != high)
    }
}

enum Outlook {
    NoValue,
    Unknown,
    Bounded { values: Bounds, slopes: Option<Bounds> },
}

struct Survey<'a> {
    curve: &'a Curve<'a>,
    preference: Preference,
    tries: u32,
    spare_tries: u32,
    last_step: u64,
    /// These are the less preferred ends of the pieces that are sure to have a root, with the best piece first.
    found: Vec<f64>,
}

fn outlook(curve: &Curve, over: Bounds) -> Result<Outlook> {
    let math = curve.math;
    let (result, course) = math.on_stretch(|stretch| {
        let result = math.apart(1, || Ok(math.bounds(&(curve.residual)(&stretch.unknown(over))?)?)).0;
        (result, stretch.course())
    })?;
    match (result, course) {
        (Ok(_), Course::Undecided) => Ok(Outlook::Unknown),
        (Ok([values, slopes]), _) => {
            Ok(Outlook::Bounded { values, slopes: (course == Course::Continuous).then_some(slopes) })
        }
        (Err(_), Course::Undecided) if !math.is_stopped() => Ok(Outlook::Unknown),
        (Err(error), _) if !curve.is_hole(&error) => Err(error),
        (Err(error), Course::Continuous) if error.kind() == ErrorKind::Domain => Ok(Outlook::NoValue),
        (Err(_), _) => Ok(Outlook::Unknown),
    }
}

impl Survey<'_> {
    fn point(&mut self, x: f64) -> Result<Point> {
        self.tries += 1;
        Ok(match outlook(self.curve, Bounds::exactly(x))? {
            Outlook::Bounded { values, .. } => Point { x, y: Some(values), is_blind: values.has(0.0) },
            other => Point { x, y: None, is_blind: matches!(other, Outlook::Unknown) },
        })
    }

    /// Returns the sign of the curve at `point`. Exact arithmetic decides where floats cannot.
    fn sign(&self, point: Point) -> Result<Option<i8>> {
        let sign = |is_negative| if is_negative { -1 } else { 1 };
        if let Some(is_negative) = point.is_negative() {
            return Ok(Some(sign(is_negative)));
        }
        Ok(match self.curve.at(&Real::of_float(point.x)?)? {
            Height::Sure(y) => Some(sign(y.is_negative())),
            Height::Zero => Some(0),
            Height::Hole | Height::Unsure => None,
        })
    }

    /// Returns the piece between two points, or `None` if it has no root. A root at zero itself does not count, since
    /// `scan` checks zero separately.
    fn examined(&mut self, low: Point, high: Point) -> Result<Option<Piece>> {
        self.tries += 1;
        let mut piece = Piece::between(low, high);
        match outlook(self.curve, Bounds { low: low.x, high: high.x })? {
            Outlook::NoValue => return Ok(None),
            Outlook::Bounded { values, .. } if !values.has(0.0) => return Ok(None),
            Outlook::Bounded { slopes: Some(slopes), .. } => {
                let reach = slopes.size() * (high.x - low.x) * (1.0 + 1e-9);
                let clearance = |point: Point| point.y.map_or(0.0, |y| y.abs().low);
                piece.is_continuous = true;
                if clearance(low) + clearance(high) > reach && !piece.has_root() {
                    return Ok(None);
                }
                match if slopes.has(0.0) { None } else { self.sign(low)?.zip(self.sign(high)?) } {
                    Some((0, _)) if low.x == 0.0 => return Ok(None),
                    Some((_, 0)) if high.x == 0.0 => return Ok(None),
                    Some((first, last)) if first == last => return Ok(None),
                    Some(_) => piece.has_one_root = true,
                    None => {}
                }
            }
            _ => {}
        }
        Ok(Some(piece))
    }

    /// Halves a piece with one root for as long as floats can tell which half has it.
    fn close_in(&mut self, mut piece: Piece) -> Result<Piece> {
        let Some((first, last)) = self.sign(piece.ends[0])?.zip(self.sign(piece.ends[1])?) else { return Ok(piece) };
        if first == 0 || last == 0 {
            return Ok(Piece { ends: [piece.ends[usize::from(last == 0)]; 2], ..piece });
        }
        while piece.halvings() < 30 {
            let middle = self.point(piece.middle())?;
            match self.sign(middle)? {
                None if piece.halvings() < 0 => return Ok(Piece { has_one_root: false, ..piece }),
                None => break,
                Some(0) => return Ok(Piece { ends: [middle; 2], ..piece }),
                Some(sign) => piece.ends[usize::from(sign != first)] = middle,
            }
        }
        Ok(piece)
    }

    /// Tells whether `piece` should be halved in a pass that goes down to `depth`.
    fn is_worth_halving(&mut self, piece: &Piece, depth: i32) -> bool {
        let ends = piece.ends.map(|end| end.x);
        if piece.has_one_root || piece.is_spent || piece.depth() >= depth {
            return false;
        }
        if self.has_better_roots(MOST_ROOTS, ends) {
            return false;
        }
        let is_within_cell = piece.depth() >= 0;
        if is_within_cell && self.is_hopeless(piece) {
            return false;
        }
        if is_within_cell && self.found.first().is_some_and(|root| self.preference.is_remote(ends, *root)) {
            return false;
        }
        if is_within_cell && self.has_better_roots(1, ends) {
            // Halving takes three evaluations: the middle and the two halves.
            self.spare_tries += 3;
            if self.spare_tries >= MOST_SPARE_TRIES {
                return false;
            }
        }
        self.tries < MOST_TRIES && self.curve.math.steps() < self.last_step
    }

    /// Tells whether `count` roots have been found that are all preferred to any place between `ends`.
    fn has_better_roots(&self, count: usize, ends: [f64; 2]) -> bool {
        let preference = self.preference;
        self.found.get(count - 1).is_some_and(|root| preference.rank(*root) < preference.best_rank(ends))
    }

    /// Tells whether floats say so little about `piece` that halving it would only give more samples. Near the guess
    /// such samples are still wanted.
    fn is_hopeless(&self, piece: &Piece) -> bool {
        let [low, high] = piece.ends.map(|end| end.x);
        let (_, distance_to_guess) = self.preference.best_rank([low, high]);
        let is_at_guess = self.preference.is_guess && distance_to_guess < high - low;
        if is_at_guess && piece.depth() < DEPTH_AT_GUESS {
            return false;
        }
        !piece.is_continuous && piece.ends.iter().all(|end| end.is_blind)
    }

    /// Returns the halves of `piece` that may have a root, with the preferred half last.
    fn halves(&mut self, piece: Piece) -> Result<Vec<Piece>> {
        let ([low, high], middle) = (piece.ends, self.point(piece.middle())?);
        let is_blind = [low, middle, high].iter().all(|point| point.is_blind);
        let mut halves = Vec::new();
        for half in [self.examined(low, middle)?, self.examined(middle, high)?].into_iter().flatten() {
            let is_spent = is_blind && half.is_continuous && half.depth() > 0;
            halves.push(if half.has_one_root { self.close_in(half)? } else { Piece { is_spent, ..half } });
        }
        self.sort(&mut halves);
        Ok(halves)
    }

    fn sort(&self, pieces: &mut [Piece]) {
        let rank = |piece: &Piece| self.preference.best_rank(piece.ends.map(|end| end.x));
        pieces.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(std::cmp::Ordering::Equal));
    }

    /// Halves `pieces` down to `depth`, beginning with the preferred piece. Returns the pieces that may still have a
    /// root.
    fn pass(&mut self, mut pieces: Vec<Piece>, depth: i32) -> Result<Vec<Piece>> {
        let (mut left, preference) = (Vec::new(), self.preference);
        self.sort(&mut pieces);
        (self.found, self.tries, self.spare_tries) = (Vec::new(), 0, 0);
        self.last_step = self.curve.math.steps() + MOST_STEPS;
        let count = |found: &mut Vec<f64>, piece: &Piece| {
            let [low, high] = piece.ends.map(|end| end.x);
            let far = if preference.rank(low) < preference.rank(high) { high } else { low };
            found.insert(found.partition_point(|x| preference.rank(*x) < preference.rank(far)), far);
        };
        pieces.iter().filter(|piece| piece.has_one_root).for_each(|piece| count(&mut self.found, piece));
        while let Some(piece) = pieces.pop() {
            if !self.is_worth_halving(&piece, depth) {
                left.push(piece);
                continue;
            }
            let halves = self.halves(piece)?;
            halves.iter().filter(|half| half.has_one_root).for_each(|half| count(&mut self.found, half));
            pieces.extend(halves);
        }
        Ok(left)
    }
}

/// Returns the pieces of the number line that bounds cannot rule out, in rising order.
///
/// Each pass goes deeper than the last, so that a place where bounds are poor cannot use up the effort before the roots
/// elsewhere are found.
pub fn pieces(curve: &Curve, preference: Preference) -> Result<Vec<Piece>> {
    let mut survey = Survey { curve, preference, tries: 0, spare_tries: 0, last_step: 0, found: Vec::new() };
    let end = libm::scalbn(1.0, RANGE);
    let [low, zero, high] = [survey.point(-end)?, survey.point(0.0)?, survey.point(end)?];
    let mut pieces = vec![Piece::between(low, zero), Piece::between(zero, high)];
    for depth in DEPTHS {
        pieces = survey.pass(pieces, depth)?;
    }
    pieces.sort_by(|a, b| a.ends[0].x.total_cmp(&b.ends[0].x).then(a.ends[1].x.total_cmp(&b.ends[1].x)));
    Ok(pieces)
}
