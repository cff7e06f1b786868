//! The marks of the series: bands, error bars, points and curves.
//!
//! Series differ in the shape of their markers as well as in colour, so that a grey print tells them apart. Very many
//! points are drawn as a cloud of small cells, each the darker the more points it has.

use svg::node::element::{Circle, Group, Path};

use super::frame::{Frame, path_through};
use crate::render::picture::thinning::Grid;
use crate::render::picture::{Drawing, Layer, Spot};

const COLOURS: [&str; 8] = ["#1f5fa8", "#d1603d", "#2a9168", "#8a56b0", "#c29200", "#35a3c6", "#c2457e", "#666666"];
/// These are the corners of each marker after the circle, for a radius of one: a square, two triangles and a diamond.
const SHAPES: [&[[f64; 2]]; 4] = [
    &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
    &[[0.0, -1.4], [1.25, 0.8], [-1.25, 0.8]],
    &[[0.0, -1.3], [1.3, 0.0], [0.0, 1.3], [-1.3, 0.0]],
    &[[0.0, 1.4], [1.25, -0.8], [-1.25, -0.8]],
];
pub const MARKER_RADIUS: f64 = 3.7;
pub const STROKE_WIDTH: f64 = 1.6;
pub const BAND_OPACITY: f64 = 0.18;
const CAP: f64 = 3.5;
/// The opacities go from the cells with the fewest points to those with the most.
const CLOUD_OPACITIES: [f64; 6] = [0.35, 0.48, 0.61, 0.74, 0.87, 1.0];
/// The clouds of all series together have at most this many cells. Each cell takes about 12 bytes.
const MOST_CELLS: f64 = 45_000.0;

/// How many points a picture has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Crowding {
    Few,
    /// Markers are small, and error bars have no caps.
    Many,
    Cloud,
}

impl Crowding {
    pub fn of(points: usize) -> Self {
        match points {
            0..=150 => Self::Few,
            151..=3000 => Self::Many,
            _ => Self::Cloud,
        }
    }
}

pub fn colour_of(series: usize) -> &'static str {
    COLOURS[series % COLOURS.len()]
}

/// Returns the colour of a curve, which is that of its series. If there is only one fitted curve, it gets another
/// colour, to stand out from its points.
pub fn curve_colour(drawing: &Drawing, series: usize) -> &'static str {
    match &drawing.layers[..] {
        [only] if !only.dots.is_empty() => colour_of(1),
        _ => colour_of(series),
    }
}

/// Draws the marker of `series` at each of `pixels`.
pub fn markers(series: usize, pixels: &[[f64; 2]], radius: f64) -> Group {
    let group = Group::new().set("fill", colour_of(series));
    let Some(shape) = (series % (SHAPES.len() + 1)).checked_sub(1).map(|index| SHAPES[index]) else {
        let circle = |[x, y]: &[f64; 2]| Circle::new().set("cx", *x).set("cy", *y).set("r", radius);
        return pixels.iter().map(circle).fold(group, Group::add);
    };
    let corners = |&[x, y]: &[f64; 2]| shape.iter().map(move |[right, down]| [x + right * radius, y + down * radius]);
    group.add(path_through(pixels.iter().map(corners)).set("fill", colour_of(series)))
}

/// Returns the three strokes of a vertical or horizontal error bar between two pixels.
pub fn bar_with_caps([from, to]: [[f64; 2]; 2]) -> [[[f64; 2]; 2]; 3] {
    let [right, down] = if from[0] == to[0] { [CAP, 0.0] } else { [0.0, CAP] };
    let cap = |[x, y]: [f64; 2]| [[x - right, y - down], [x + right, y + down]];
    [[from, to], cap(from), cap(to)]
}

/// Draws the marks of one series.
struct Pen<'a> {
    drawing: &'a Drawing,
    frame: Frame,
    crowding: Crowding,
    series: usize,
    layer: &'a Layer,
}

impl Pen<'_> {
    /// Returns the side of a cloud's cells, in pixels.
    fn cell_size(&self) -> f64 {
        let [first, second] = self.frame.lengths();
        let area = first * second * self.drawing.layers.len() as f64;
        libm::ceil(libm::sqrt(area / MOST_CELLS)).max(2.0)
    }

    fn grid(&self, cell_size: f64) -> Grid {
        Grid(self.frame.lengths().map(|length| libm::ceil(length / cell_size) as usize))
    }

    fn cloud(&self, spots: &[Spot]) -> Group {
        let size = self.cell_size();
        let grid = self.grid(size);
        // The grid reaches a little beyond the frame, so that its cells are whole pixels and meet without a seam.
        let reach = [0, 1].map(|axis| grid.0[axis] as f64 * size / self.frame.lengths()[axis]);
        let on_grid: Vec<Spot> = spots.iter().map(|spot| [spot[0] / reach[0], spot[1] / reach[1]]).collect();
        let cells = grid.counts(&on_grid);
        let most = cells.iter().map(|(_, count)| *count).max().unwrap_or(1);
        let darkest = (CLOUD_OPACITIES.len() - 1) as f64;
        let mut shades = vec![String::new(); CLOUD_OPACITIES.len()];
        for (spot, count) in cells {
            let share = libm::log(count as f64 + 1.0) / libm::log(most as f64 + 1.0);
            let [x, y] = self.frame.pixel([spot[0] * reach[0], spot[1] * reach[1]]);
            let left = libm::round(x - size / 2.0);
            shades[libm::floor(share * darkest) as usize] += &format!("M{left},{y}h{size}");
        }
        let shade = |(steps, opacity): (String, f64)| Path::new().set("d", steps).set("stroke-opacity", opacity);
        let group = Group::new().set("stroke", colour_of(self.series)).set("stroke-width", size);
        shades.into_iter().zip(CLOUD_OPACITIES).map(shade).fold(group, Group::add)
    }

    fn points(&self, spots: &[Spot], crowding: Crowding, radius: f64) -> Group {
        let pixels = || spots.iter().map(|spot| self.frame.pixel(*spot)).collect::<Vec<_>>();
        match crowding {
            Crowding::Few => markers(self.series, &pixels(), radius),
            Crowding::Many => markers(self.series, &pixels(), 2.0).set("fill-opacity", 0.7),
            Crowding::Cloud => self.cloud(spots),
        }
    }

    /// Returns how crowded this series' own dots are. They may be few in a crowded picture: the means of many readings,
    /// or a few points beside a cloud.
    fn crowding_of_dots(&self) -> Crowding {
        let stands_out = self.crowding == Crowding::Cloud && Crowding::of(self.layer.dots.len()) == Crowding::Few;
        if self.drawing.has_groups || stands_out { Crowding::Few } else { self.crowding }
    }

    fn error_bars(&self) -> Path {
        let bars = &self.layer.error_bars;
        let path = match self.crowding_of_dots() {
            Crowding::Few => {
                path_through(bars.iter().flat_map(|ends| bar_with_caps(ends.map(|end| self.frame.pixel(end)))))
            }
            Crowding::Many => self.frame.path(bars.iter().copied()).set("stroke-width", 1).set("stroke-opacity", 0.35),
            Crowding::Cloud => {
                let width = 2.0 * self.cell_size();
                self.frame.path(self.grid(width).merged(bars)).set("stroke-width", width).set("stroke-opacity", 0.12)
            }
        };
        let is_over_readings = self.drawing.has_groups && self.crowding == Crowding::Cloud;
        path.set("stroke", if is_over_readings { super::AXIS_COLOUR } else { colour_of(self.series) })
    }

    fn band(&self) -> Path {
        let lower = self.layer.band.iter().map(|[low, _]| *low);
        let upper = self.layer.band.iter().rev().map(|[_, high]| *high);
        let colour = curve_colour(self.drawing, self.series);
        self.frame.path([lower.chain(upper)]).set("fill", colour).set("fill-opacity", BAND_OPACITY)
    }

    fn curve(&self) -> Path {
        let path = self.frame.path([self.layer.curve.iter().copied()]);
        path.set("stroke", curve_colour(self.drawing, self.series)).set("stroke-linejoin", "round")
    }

    /// Draws everything but the band. A curve goes under a few points, but over many, which would hide it.
    fn marks(&self) -> Group {
        let mut group = Group::new().set("stroke-width", STROKE_WIDTH);
        if !self.layer.readings.is_empty() {
            group = group.add(self.points(&self.layer.readings, self.crowding, 2.6).set("opacity", 0.45));
        }
        let dots = self.points(&self.layer.dots, self.crowding_of_dots(), MARKER_RADIUS);
        match self.crowding {
            Crowding::Few => group.add(self.curve()).add(self.error_bars()).add(dots),
            _ => group.add(self.error_bars()).add(dots).add(self.curve()),
        }
    }
}

/// Returns the marks of all series, in the order in which they are drawn. The bands come first, so that none covers a
/// point.
pub fn of(drawing: &Drawing, frame: Frame, crowding: Crowding) -> Vec<Group> {
    let pens =
        || drawing.layers.iter().enumerate().map(|(series, layer)| Pen { drawing, frame, crowding, series, layer });
    let bands = pens().filter(|pen| !pen.layer.band.is_empty()).map(|pen| pen.band()).fold(Group::new(), Group::add);
    [bands].into_iter().chain(pens().map(|pen| pen.marks())).collect()
}
