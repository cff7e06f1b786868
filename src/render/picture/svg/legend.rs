//! Lays out and draws the legend of an SVG picture. It stands above the frame, where it hides no point, on as many
//! lines as it needs.

use svg::node::element::Group;

use super::frame::{Frame, WIDTH, path_through};
use super::marks::{BAND_OPACITY, MARKER_RADIUS, STROKE_WIDTH, bar_with_caps, colour_of, curve_colour, markers};
use super::{AXIS_COLOUR, text};
use crate::render::picture::{BAND_CAPTION, Drawing, MEANS_CAPTION};

const FONT_SIZE: f64 = 13.0;
/// A letter is usually this many pixels wide.
const LETTER: f64 = 7.4;
const FIRST_LINE: f64 = 18.0;
const LINE_HEIGHT: f64 = 20.0;
const SAMPLE_WIDTH: f64 = 22.0;
const SAMPLE_GAP: f64 = 6.0;
const ENTRY_GAP: f64 = 18.0;

/// The symbol that is drawn before the words of an item.
#[derive(Clone, Copy)]
enum Sample {
    Marker(usize),
    Line(usize),
    MarkerOnLine(usize),
    Band(&'static str),
    ErrorBar,
}

struct LegendItem<'a> {
    sample: Sample,
    words: &'a str,
    /// This is the pixel at the middle of the item's left end.
    at: [f64; 2],
}

pub struct Legend<'a> {
    items: Vec<LegendItem<'a>>,
}

fn contents(drawing: &Drawing) -> Vec<(Sample, &str)> {
    let mut contents = Vec::new();
    for (index, layer) in drawing.named_layers().iter().enumerate() {
        let sample = match (layer.dots.is_empty(), layer.curve.is_empty()) {
            (true, _) => Sample::Line(index),
            (false, true) => Sample::Marker(index),
            (false, false) => Sample::MarkerOnLine(index),
        };
        contents.push((sample, layer.name.as_str()));
    }
    if drawing.has_band() {
        let colour = if drawing.layers.len() == 1 { curve_colour(drawing, 0) } else { AXIS_COLOUR };
        contents.push((Sample::Band(colour), BAND_CAPTION));
    }
    if drawing.has_means() {
        contents.push((Sample::ErrorBar, MEANS_CAPTION));
    }
    contents
}

impl LegendItem<'_> {
    fn drawn(&self) -> Group {
        let [x, y] = self.at;
        let line = |colour: &str| path_through([[[x, y], [x + SAMPLE_WIDTH, y]]]).set("stroke", colour);
        let marker = |index: usize| markers(index, &[[x + SAMPLE_WIDTH / 2.0, y]], MARKER_RADIUS);
        let group = Group::new().add(text(self.words, [x + SAMPLE_WIDTH + SAMPLE_GAP, y + 4.5]));
        match self.sample {
            Sample::Marker(index) => group.add(marker(index)),
            Sample::Line(index) => group.add(line(colour_of(index))),
            Sample::MarkerOnLine(index) => group.add(line(colour_of(index))).add(marker(index)),
            Sample::Band(colour) => {
                group.add(line(colour).set("stroke-width", 12).set("stroke-opacity", BAND_OPACITY)).add(line(colour))
            }
            Sample::ErrorBar => {
                let middle = x + SAMPLE_WIDTH / 2.0;
                group
                    .add(path_through(bar_with_caps([[middle, y - 6.0], [middle, y + 6.0]])).set("stroke", AXIS_COLOUR))
            }
        }
    }
}

impl<'a> Legend<'a> {
    pub fn of(drawing: &'a Drawing, frame: Frame) -> Self {
        let mut items = Vec::new();
        let mut at = [frame.left, FIRST_LINE];
        for (sample, words) in contents(drawing) {
            let width = libm::round(SAMPLE_WIDTH + SAMPLE_GAP + words.chars().count() as f64 * LETTER);
            if at[0] + width > WIDTH && at[0] > frame.left {
                at = [frame.left, at[1] + LINE_HEIGHT];
            }
            items.push(LegendItem { sample, words, at });
            at[0] += width + ENTRY_GAP;
        }
        Self { items }
    }

    /// Returns how many pixels the frame must move down to make room for the legend.
    pub fn height(&self) -> f64 {
        self.items.last().map_or(0.0, |last| last.at[1])
    }

    pub fn drawn(&self) -> Group {
        let group =
            Group::new().set("font-size", FONT_SIZE).set("text-anchor", "start").set("stroke-width", STROKE_WIDTH);
        self.items.iter().map(LegendItem::drawn).fold(group, Group::add)
    }
}
