//! Places the frame of a picture on the page, with room for its labels, and turns each spot in the frame into a pixel.

use svg::node::element::Path;

use super::CHARACTER;
use crate::render::picture::{Axis, Drawing, Spot};

pub const WIDTH: f64 = 640.0;
const TOP_MARGIN: f64 = 20.0;
const BOTTOM_MARGIN: f64 = 60.0;
/// This gap, in pixels, keeps the first and the last point clear of the sides.
const GUTTER: f64 = 12.0;
const USUAL_HEIGHT: f64 = 340.0;
/// A group whose name stands beside the frame gets at least this height.
const GROUP_HEIGHT: f64 = 22.0;
/// Each series of such a group gets at least this height.
const LANE_HEIGHT: f64 = 14.0;

/// Which way the first axis runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Across,
    /// The axis runs down the page, for groups whose names would not fit side by side.
    Down,
}

/// The sides of the frame, in pixels. They leave room for the labels.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    direction: Direction,
    /// The sides stand this far beyond the ends of the horizontal axis.
    gutter: f64,
}

fn label_pixels(axis: &Axis) -> f64 {
    axis.label_width() as f64 * CHARACTER
}

/// Makes a path through the pixels of each of `strokes`.
pub fn path_through<S: IntoIterator<Item = [f64; 2]>>(strokes: impl IntoIterator<Item = S>) -> Path {
    let mut steps = String::new();
    for stroke in strokes {
        for (index, pixel) in stroke.into_iter().enumerate() {
            let [x, y] = pixel.map(|at| libm::round(at * 10.0) / 10.0);
            steps += &format!("{}{x},{y}", if index == 0 { 'M' } else { 'L' });
        }
    }
    Path::new().set("d", steps).set("fill", "none")
}

impl Frame {
    pub fn of(drawing: &Drawing) -> Self {
        let [first, second] = &drawing.axes;
        if !drawing.has_groups {
            let frame = Self::new(label_pixels(first), label_pixels(second), USUAL_HEIGHT, Direction::Across);
            return if drawing.boxes.is_empty() { Self { gutter: GUTTER, ..frame } } else { frame };
        }
        let upright = Self::new(0.0, label_pixels(second), USUAL_HEIGHT, Direction::Across);
        let groups = first.ticks.len() as f64;
        let lanes = LANE_HEIGHT * drawing.layers.len() as f64;
        if label_pixels(first).max(lanes) * groups <= upright.right - upright.left {
            return upright;
        }
        let height = (groups * lanes.max(GROUP_HEIGHT)).max(USUAL_HEIGHT);
        Self::new(label_pixels(second), label_pixels(first), height, Direction::Down)
    }

    /// Makes a frame for labels that are so many pixels wide `below` and `beside` it.
    fn new(below: f64, beside: f64, height: f64, direction: Direction) -> Self {
        let left = (beside + 42.0).max(84.0);
        let right = WIDTH - (below / 2.0 + 4.0).max(28.0);
        Self { left, right, top: TOP_MARGIN, bottom: TOP_MARGIN + height, direction, gutter: 0.0 }
    }

    pub fn move_down(&mut self, pixels: f64) {
        self.top += pixels;
        self.bottom += pixels;
    }

    pub fn page_height(self) -> f64 {
        self.bottom + BOTTOM_MARGIN
    }

    /// Reorders two things that belong to the first and the second axis, so that the horizontal one comes first.
    pub fn across_and_up<T>(self, [first, second]: [T; 2]) -> [T; 2] {
        if self.direction == Direction::Across { [first, second] } else { [second, first] }
    }

    /// Returns the lengths of the first and the second axis, in pixels.
    pub fn lengths(self) -> [f64; 2] {
        self.across_and_up([self.right - self.left - 2.0 * self.gutter, self.bottom - self.top])
    }

    /// Returns the position of a spot on the page, to a tenth of a pixel.
    pub fn pixel(self, [first, second]: Spot) -> [f64; 2] {
        let [x, y] = if self.direction == Direction::Across { [first, second] } else { [second, 1.0 - first] };
        let inner_width = self.right - self.left - 2.0 * self.gutter;
        let pixel = [self.left + self.gutter + x * inner_width, self.bottom - y * (self.bottom - self.top)];
        pixel.map(|at| libm::round(at * 10.0) / 10.0)
    }

    pub fn path<S: IntoIterator<Item = Spot>>(self, strokes: impl IntoIterator<Item = S>) -> Path {
        path_through(strokes.into_iter().map(|stroke| stroke.into_iter().map(move |spot| self.pixel(spot))))
    }

    /// Returns where the two sides of the frame lie along the first axis.
    pub fn sides(self) -> [f64; 2] {
        let gutter = self.gutter / self.lengths()[0];
        [-gutter, 1.0 + gutter]
    }

    /// Returns the path of the left and the lower side.
    pub fn axes(self) -> Path {
        path_through([[[self.left, self.top], [self.left, self.bottom], [self.right, self.bottom]]])
    }
}
