//! A picture as SVG. Titles may come from a user's file, so they only ever go into text nodes.

use svg::Document;
use svg::node::element::{Circle, Group, Path, Rectangle, Text};

use super::{Drawing, Spot};
use crate::quantity::Picture;

const SIZE: [f64; 2] = [640.0, 420.0];
const FONT_SIZE: f64 = 14.0;
/// No less than the width of a digit, in pixels.
const CHARACTER: f64 = 9.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = SIZE[1] - 60.0;
const INK: &str = "#1f5fa8";

/// The sides of the frame, in pixels. They leave room for the labels.
#[derive(Clone, Copy)]
struct Frame {
    left: f64,
    right: f64,
}

impl Frame {
    fn of(drawing: &Drawing) -> Self {
        let [across, up] = drawing.axes.each_ref().map(|axis| axis.label_width() as f64 * CHARACTER);
        Self { left: (up + 42.0).max(84.0), right: SIZE[0] - (across / 2.0 + 4.0).max(28.0) }
    }

    /// To a tenth of a pixel.
    fn pixel(self, [x, y]: Spot) -> [f64; 2] {
        [self.left + x * (self.right - self.left), BOTTOM - y * (BOTTOM - TOP)].map(|at| libm::round(at * 10.0) / 10.0)
    }

    fn path<S: IntoIterator<Item = Spot>>(self, strokes: impl IntoIterator<Item = S>, colour: &str) -> Path {
        let through = |stroke: S| {
            let pixels = stroke.into_iter().map(move |spot| self.pixel(spot)).enumerate();
            pixels.map(|(index, [x, y])| format!("{}{x},{y}", if index == 0 { 'M' } else { 'L' }))
        };
        Path::new()
            .set("d", strokes.into_iter().flat_map(through).collect::<String>())
            .set("fill", "none")
            .set("stroke", colour)
    }
}

fn text(words: &str, [x, y]: [f64; 2]) -> Text {
    // XML has no way to write these two.
    Text::new(words.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")).set("x", x).set("y", y)
}

/// In smaller letters, if it would be longer than `room`.
fn title(words: &str, at: [f64; 2], room: f64) -> Text {
    let share = room / (words.chars().count() as f64 * CHARACTER);
    if share < 1.0 {
        text(words, at).set("font-size", libm::floor(FONT_SIZE * share * 10.0) / 10.0)
    } else {
        text(words, at)
    }
}

fn grid_and_labels(drawing: &Drawing, frame: Frame) -> Group {
    let [x, y] = &drawing.axes;
    let upright = x.ticks.iter().map(|(at, _)| [[*at, 0.0], [*at, 1.0]]);
    let grid = upright.chain(y.ticks.iter().map(|(at, _)| [[0.0, *at], [1.0, *at]]));
    let below = x.ticks.iter().map(|(at, label)| text(label, [frame.pixel([*at, 0.0])[0], BOTTOM + 20.0]));
    let beside = y
        .ticks
        .iter()
        .map(|(at, label)| text(label, [frame.left - 8.0, frame.pixel([0.0, *at])[1] + 4.0]).set("text-anchor", "end"));
    let titles = [
        title(&x.title, [(frame.left + frame.right) / 2.0, BOTTOM + 46.0], frame.right - frame.left),
        title(&y.title, [-(TOP + BOTTOM) / 2.0, 22.0], BOTTOM + TOP).set("transform", "rotate(-90)"),
    ];
    below.chain(beside).chain(titles).fold(Group::new().add(frame.path(grid, "#e4e4e4")), Group::add)
}

pub fn as_svg(picture: &Picture) -> String {
    let drawing = Drawing::of(picture);
    let frame = Frame::of(&drawing);
    let bars = drawing.boxes.iter().map(|corners| {
        let [[left, bottom], [right, top]] = corners.map(|spot| frame.pixel(spot));
        Rectangle::new()
            .set("x", left)
            .set("y", top)
            .set("width", right - left)
            .set("height", bottom - top)
            .set("stroke", "white")
    });
    let dots = drawing
        .dots
        .iter()
        .copied()
        .map(|spot| frame.pixel(spot))
        .map(|[x, y]| Circle::new().set("cx", x).set("cy", y).set("r", 3.5));
    let curve = frame.path([drawing.curve.iter().copied()], if drawing.dots.is_empty() { INK } else { "#d1603d" });
    let strokes =
        Group::new().set("stroke-width", 1.6).add(curve).add(frame.path(drawing.error_bars.iter().copied(), INK));
    // The white edges of the bars would rub out axes under them.
    let axes = frame.path([[[0.0, 1.0], [0.0, 0.0], [1.0, 0.0]]], "#333");
    let marks = dots.fold(bars.fold(Group::new().set("fill", INK), Group::add).add(axes).add(strokes), Group::add);
    let document = Document::new()
        .set("viewBox", (0, 0, SIZE[0], SIZE[1]))
        .set("width", SIZE[0])
        .set("height", SIZE[1])
        .set("font-family", "sans-serif")
        .set("font-size", FONT_SIZE)
        .set("text-anchor", "middle")
        .add(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"));
    format!("{}\n", document.add(grid_and_labels(&drawing, frame)).add(marks))
}
