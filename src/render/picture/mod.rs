//! Pictures, in the terminal and as SVG. Both draw the same strokes on the same axes.
//!
//! A [`Drawing`] is a picture laid out in a frame. Where there are more points than a frame can show, `thinning` keeps
//! only what makes a difference to the eye.

mod axis;
mod svg;
#[cfg(feature = "cli")]
mod terminal;
mod thinning;

use crate::quantity::{Picture, Point, Series, Ticks};
use axis::{Axis, short_name};

pub use svg::as_svg;
#[cfg(feature = "cli")]
pub use terminal::{as_text, as_text_within};

/// A place in the frame, from 0 to 1 along each axis.
type Spot = [f64; 2];

/// A confidence band widens the vertical axis by at most this share, so that a poor fit leaves room for its points.
const MOST_BAND_MARGIN: f64 = 0.3;
/// The series of a group are spread over this share of its column.
const COLUMN_FILL: f64 = 0.72;

/// A picture laid out in its frame.
struct Drawing {
    axes: [Axis; 2],
    layers: Vec<Layer>,
    /// These are the bars of a histogram, each given by its lower left and upper right corner.
    boxes: Vec<[Spot; 2]>,
    /// This is true if the first axis has the names of groups.
    has_groups: bool,
}

/// What is drawn for one series.
struct Layer {
    name: String,
    dots: Vec<Spot>,
    /// If the dots are means, these are the single readings behind them.
    readings: Vec<Spot>,
    error_bars: Vec<[Spot; 2]>,
    /// This is a fitted curve, or the line that joins the points.
    curve: Vec<Spot>,
    /// These are the lower and the upper edge of the confidence band, for each spot of the curve.
    band: Vec<[Spot; 2]>,
}

/// Returns the ends of the horizontal and the vertical error bar of `point`.
fn bars_of(point: &Point) -> [[[f64; 2]; 2]; 2] {
    let [x, y] = point.at;
    let [across, up] = point.error_bars;
    [across.map(|x| [x, y]), up.map(|y| [x, y])]
}

/// Returns the least and the greatest coordinate of `picture` along `axis`. Confidence bands do not count.
fn extent(picture: &Picture, axis: usize) -> [f64; 2] {
    let mut ends = [f64::INFINITY, f64::NEG_INFINITY];
    let mut include = |place: f64| {
        if place.is_finite() {
            ends = [ends[0].min(place), ends[1].max(place)];
        }
    };
    for series in &picture.series {
        series.points.iter().flat_map(|point| point.error_bars[axis]).for_each(&mut include);
        series.points.iter().chain(&series.curve).map(|point| point.at[axis]).for_each(&mut include);
        series.readings.iter().map(|reading| reading[axis]).for_each(&mut include);
    }
    for bar in &picture.bars {
        [bar.edges, [0.0, bar.count as f64]][axis].into_iter().for_each(&mut include);
    }
    ends
}

fn axes_of(picture: &Picture) -> [Axis; 2] {
    let across = Axis::new(&picture.axes[0], extent(picture, 0).into_iter());
    let [low, high] = extent(picture, 1);
    let margin = (high - low) * MOST_BAND_MARGIN;
    let edges = picture.series.iter().flat_map(|series| &series.curve).flat_map(|point| point.error_bars[1]);
    let near_edges = edges.map(|edge| edge.max(low - margin).min(high + margin));
    let ends = near_edges.fold([low, high], |[low, high], edge| [low.min(edge), high.max(edge)]);
    let up = Axis::new(&picture.axes[1], ends.into_iter());
    let has_range = ends[0] < ends[1] && picture.bars.is_empty();
    [across, if has_range { up.trimmed(ends) } else { up }]
}

/// Where one series stands in each column of groups, in widths of a column. Without groups it has no width.
#[derive(Clone, Copy, Default)]
struct Lane {
    middle: f64,
    width: f64,
}

impl Lane {
    fn among(count: usize, index: usize) -> Self {
        let width = COLUMN_FILL / count as f64;
        Self { middle: (index as f64 + 0.5) * width - COLUMN_FILL / 2.0, width }
    }

    /// Returns how far from the middle the reading with this index is drawn. Steps of the golden ratio spread the
    /// readings without bunching.
    fn scatter(self, index: usize) -> f64 {
        let share = (index as f64 * 0.618_033_988_75 + 0.2).fract();
        (share - 0.5) * self.width * 0.55
    }
}

impl Layer {
    fn of(series: &Series, axes: &[Axis; 2], lane: Lane) -> Self {
        let spot = |[x, y]: [f64; 2]| [axes[0].place(x + lane.middle), axes[1].place(y)];
        let mut dots: Vec<Spot> = series.points.iter().map(|point| spot(point.at)).collect();
        let curve = match series.is_joined {
            true => thinning::outline(&std::mem::take(&mut dots)),
            false => series.curve.iter().map(|point| spot(point.at)).collect(),
        };
        let reading = |(index, [x, y]): (usize, &[f64; 2])| spot([x + lane.scatter(index), *y]);
        let error_bars = series.points.iter().flat_map(bars_of).filter(|[from, to]| from != to);
        let has_band = series.curve.iter().map(|point| point.error_bars[1]).any(|[low, high]| low != high);
        let band = series.curve.iter().filter(|_| has_band).map(|point| bars_of(point)[1].map(spot));
        Self {
            name: short_name(&series.name),
            dots,
            readings: series.readings.iter().enumerate().map(reading).collect(),
            error_bars: error_bars.map(|ends| ends.map(spot)).collect(),
            curve,
            band: band.collect(),
        }
    }
}

impl Drawing {
    fn of(picture: &Picture) -> Self {
        let axes = axes_of(picture);
        let has_groups = matches!(picture.axes[0].ticks, Ticks::Names(_));
        let layer = |(index, series): (usize, &Series)| {
            let lane = if has_groups { Lane::among(picture.series.len(), index) } else { Lane::default() };
            Layer::of(series, &axes, lane)
        };
        let layers = picture.series.iter().enumerate().map(layer).collect();
        let spot = |x: f64, y: f64| [axes[0].place(x), axes[1].place(y)];
        let filled = picture.bars.iter().filter(|bar| bar.count > 0);
        let boxes = filled.map(|bar| [spot(bar.edges[0], 0.0), spot(bar.edges[1], bar.count as f64)]).collect();
        Self { axes, layers, boxes, has_groups }
    }

    /// Returns the series that the legend names. A single series needs no legend.
    fn named_layers(&self) -> &[Layer] {
        if self.layers.len() > 1 { &self.layers } else { &[] }
    }

    fn has_band(&self) -> bool {
        self.layers.iter().any(|layer| !layer.band.is_empty())
    }

    fn has_means(&self) -> bool {
        self.layers.iter().any(|layer| !layer.readings.is_empty())
    }

    /// Returns how many points are drawn.
    fn count(&self) -> usize {
        self.layers.iter().map(|layer| layer.dots.len() + layer.readings.len()).sum()
    }
}

const BAND_CAPTION: &str = "95% confidence band";
const MEANS_CAPTION: &str = "mean ± standard deviation";
