//! Reduces many points to what a frame can show, so that the size of a picture has a bound however much data it has.

use super::Spot;

/// A joined curve is kept to this many columns, which is more than any frame has pixels across.
const CURVE_COLUMNS: f64 = 600.0;

/// Reduces `curve` to the first, lowest, highest and last spot of each narrow column. A line through those looks the
/// same.
pub fn outline(curve: &[Spot]) -> Vec<Spot> {
    let column = |spot: &Spot| (spot[0] * CURVE_COLUMNS) as usize;
    let mut kept = Vec::new();
    for spots in curve.chunk_by(|one, next| column(one) == column(next)) {
        let by_height = |a: &usize, b: &usize| spots[*a][1].total_cmp(&spots[*b][1]);
        let lowest = (0..spots.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..spots.len()).max_by(by_height).unwrap_or(0);
        let mut indices = vec![0, lowest, highest, spots.len() - 1];
        indices.sort_unstable();
        indices.dedup();
        kept.extend(indices.into_iter().map(|index| spots[index]));
    }
    kept
}

/// A grid of equal cells over the frame, given by the number of cells along each axis.
#[derive(Clone, Copy)]
pub struct Grid(pub [usize; 2]);

impl Grid {
    fn cell(self, spot: Spot) -> [usize; 2] {
        [0, 1].map(|axis| ((spot[axis] * self.0[axis] as f64) as usize).min(self.0[axis] - 1))
    }

    fn middle(self, cell: [usize; 2]) -> Spot {
        [0, 1].map(|axis| (cell[axis] as f64 + 0.5) / self.0[axis] as f64)
    }

    /// Returns the middle of each cell that has any of `spots`, with how many it has.
    pub fn counts(self, spots: &[Spot]) -> Vec<(Spot, usize)> {
        let [columns, rows] = self.0;
        let mut counts = vec![0; columns * rows];
        for [column, row] in spots.iter().map(|spot| self.cell(*spot)) {
            counts[column * rows + row] += 1;
        }
        let filled = counts.into_iter().enumerate().filter(|(_, count)| *count > 0);
        filled.map(|(index, count)| (self.middle([index / rows, index % rows]), count)).collect()
    }

    /// Merges the `bars` that overlap in one column or row. Each bar must be vertical or horizontal.
    pub fn merged(self, bars: &[[Spot; 2]]) -> Vec<[Spot; 2]> {
        // A bar is described by the axis that it runs along, its cell on the other axis, and the cells of its ends.
        let stretch = |ends: &[Spot; 2]| {
            let along = usize::from(ends[0][0] == ends[1][0]);
            let [from, to] = ends.map(|end| self.cell(end));
            (along, from[1 - along], from[along].min(to[along]), from[along].max(to[along]))
        };
        let mut stretches: Vec<(usize, usize, usize, usize)> = bars.iter().map(stretch).collect();
        stretches.sort_unstable();
        stretches.dedup_by(|(along, line, start, end), (kept_along, kept_line, _, kept_end)| {
            let overlaps = along == kept_along && line == kept_line && *start <= *kept_end + 1;
            if overlaps {
                *kept_end = (*kept_end).max(*end);
            }
            overlaps
        });
        let ends = |(along, line, start, end): (usize, usize, usize, usize)| {
            [start, end].map(|at| self.middle(if along == 0 { [at, line] } else { [line, at] }))
        };
        stretches.into_iter().map(ends).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spike_of_one_point_stays_in_the_outline() {
        let mut curve: Vec<Spot> = (0..100_000).map(|index| [f64::from(index) / 1e5, 0.5]).collect();
        curve[31_415][1] = 1.0;
        let kept = outline(&curve);
        assert!(kept.len() <= 4 * CURVE_COLUMNS as usize);
        assert!(kept.contains(&curve[31_415]) && kept.contains(&curve[0]) && kept.contains(&curve[99_999]));
    }

    #[test]
    fn only_bars_that_overlap_are_merged() {
        let upright = |low: f64, high: f64| [[0.05, low], [0.05, high]];
        let merged = Grid([10, 10]).merged(&[upright(0.05, 0.25), upright(0.15, 0.35), upright(0.75, 0.95)]);
        assert_eq!(merged, [upright(0.05, 0.35), upright(0.75, 0.95)]);
    }
}
