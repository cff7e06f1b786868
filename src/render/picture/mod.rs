//! Pictures, in the terminal and as SVG. Both draw the same strokes on the same axes.

mod svg;
mod terminal;

use super::{decimal_text, escaped};
use crate::Notation;
use crate::number::Decimal;
use crate::quantity::{Picture, round_step};

pub use svg::as_svg;
pub use terminal::as_text;

/// A place in the frame, from 0 to 1 along each axis.
type Spot = [f64; 2];

struct Axis {
    title: String,
    low: f64,
    high: f64,
    /// Each with its place from 0 to 1.
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From a round number at or below all `values` to one at or above them.
    fn new(title: &str, values: impl Iterator<Item = f64> + Clone, least_step: f64) -> Self {
        let (mut low, mut high) =
            (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max));
        let size = low.abs().max(high.abs());
        if high - low <= size * 1e-12 {
            let margin = if size == 0.0 { 1.0 } else { size / 10.0 };
            (low, high) = (low - margin, high + margin);
        }
        let (digit, power) = round_step(((high - low) / 5.0).max(least_step));
        let step = digit as f64 * libm::pow(10.0, power.into());
        let (first, last) = (libm::floor(low / step + 1e-6) as i64, libm::ceil(high / step - 1e-6) as i64);
        let label = |count: i64| Decimal {
            negative: count < 0,
            digits: (count * digit).abs().to_string(),
            place: power.into(),
        };
        let tick = |count| {
            (
                (count - first) as f64 / (last - first) as f64,
                decimal_text(&label(count).without_trailing_zeros(), Notation::Auto),
            )
        };
        Self {
            title: escaped(title).to_string(),
            low: first as f64 * step,
            high: last as f64 * step,
            ticks: (first..=last).map(tick).collect(),
        }
    }

    fn place(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

/// A picture laid out in its frame.
struct Drawing {
    axes: [Axis; 2],
    dots: Vec<Spot>,
    error_bars: Vec<[Spot; 2]>,
    /// A fitted line, or the points joined.
    curve: Vec<Spot>,
    /// By their lower left and upper right corners.
    boxes: Vec<[Spot; 2]>,
}

impl Drawing {
    fn of(picture: &Picture) -> Self {
        let corners = picture.bars.iter().map(|bar| [[bar.edges[0], 0.0], [bar.edges[1], bar.count as f64]]);
        let reaches = picture.points.iter().flat_map(|point| {
            let ([x, y], [dx, dy]) = (point.at, point.errors);
            [[[x - dx, y], [x + dx, y]], [[x, y - dy], [x, y + dy]]]
        });
        let all = reaches.clone().chain(corners.clone()).chain(picture.line).flatten();
        let least_step = |axis| if axis == 1 && !picture.bars.is_empty() { 1.0 } else { 0.0 };
        let axes =
            [0, 1].map(|axis| Axis::new(&picture.titles[axis], all.clone().map(move |at| at[axis]), least_step(axis)));
        let spot = |[x, y]: [f64; 2]| [axes[0].place(x), axes[1].place(y)];
        let points = picture.points.iter().map(|point| spot(point.at)).collect();
        let (dots, curve) = if picture.is_joined {
            (Vec::new(), points)
        } else {
            (points, picture.line.into_iter().flatten().map(spot).collect())
        };
        let error_bars = reaches.filter(|[from, to]| from != to).map(|ends| ends.map(spot)).collect();
        let boxes = corners.filter(|[_, [_, count]]| *count > 0.0).map(|corners| corners.map(spot)).collect();
        Self { axes, dots, error_bars, curve, boxes }
    }
}
