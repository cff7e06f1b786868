//! Pictures, in the terminal and as SVG. Both draw the same strokes on the same axes.

mod axis;
mod svg;
mod terminal;

use crate::quantity::Picture;
use axis::Axis;

pub use svg::as_svg;
pub use terminal::as_text;

/// A place in the frame, from 0 to 1 along each axis.
type Spot = [f64; 2];

/// A picture laid out in its frame.
struct Drawing {
    axes: [Axis; 2],
    dots: Vec<Spot>,
    error_bars: Vec<[Spot; 2]>,
    /// A fitted curve, or the points joined.
    curve: Vec<Spot>,
    /// By their lower left and upper right corners.
    boxes: Vec<[Spot; 2]>,
}

impl Drawing {
    fn of(picture: &Picture) -> Self {
        let corners = picture.bars.iter().map(|bar| [[bar.edges[0], 0.0], [bar.edges[1], bar.count as f64]]);
        let reaches = picture.points.iter().flat_map(|point| {
            let ([x, y], [across, up]) = (point.at, point.error_bars);
            [across.map(|x| [x, y]), up.map(|y| [x, y])]
        });
        let all = reaches.clone().chain(corners.clone()).flatten().chain(picture.curve.iter().copied());
        let axes = [0, 1].map(|axis| Axis::new(&picture.axes[axis], all.clone().map(move |at| at[axis])));
        let spot = |[x, y]: [f64; 2]| [axes[0].place(x), axes[1].place(y)];
        let points = picture.points.iter().map(|point| spot(point.at)).collect();
        let (dots, curve) = if picture.is_joined {
            (Vec::new(), points)
        } else {
            (points, picture.curve.iter().copied().map(spot).collect())
        };
        let error_bars = reaches.filter(|[from, to]| from != to).map(|ends| ends.map(spot)).collect();
        let boxes = corners.filter(|[_, [_, count]]| *count > 0.0).map(|corners| corners.map(spot)).collect();
        Self { axes, dots, error_bars, curve, boxes }
    }
}
