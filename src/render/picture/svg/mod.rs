//! Draws a picture as an SVG document, with its frame, labels, marks and legend. Titles and names may come from a
//! user's file, so they only ever go into text nodes, where they are escaped.

mod frame;
mod legend;
mod marks;

use svg::Document;
use svg::node::element::{Group, Rectangle, Text};

use super::Drawing;
use crate::quantity::Picture;
use frame::{Frame, WIDTH};
use legend::Legend;
use marks::{Crowding, colour_of};

const FONT_SIZE: f64 = 14.0;
/// No digit is wider than this many pixels.
const CHARACTER: f64 = 9.0;
const GRID_COLOUR: &str = "#e4e4e4";
const AXIS_COLOUR: &str = "#333";

fn text(words: &str, [x, y]: [f64; 2]) -> Text {
    // XML has no way to write these two characters.
    Text::new(words.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")).set("x", x).set("y", y)
}

/// Makes the text of a title, in smaller letters if it would be longer than `room`.
fn title(words: &str, at: [f64; 2], room: f64) -> Text {
    let share = room / (words.chars().count() as f64 * CHARACTER);
    if share < 1.0 {
        text(words, at).set("font-size", libm::floor(FONT_SIZE * share * 10.0) / 10.0)
    } else {
        text(words, at)
    }
}

fn grid_and_labels(drawing: &Drawing, frame: Frame) -> Group {
    let [first, second] = &drawing.axes;
    // A line through a group would hide its error bar, so the lines go between the groups.
    let first_lines: Vec<f64> = match drawing.has_groups {
        true => (1..first.ticks.len()).map(|index| index as f64 / first.ticks.len() as f64).collect(),
        false => first.ticks.iter().map(|(at, _)| *at).collect(),
    };
    let second_lines = second.ticks.iter().map(|(at, _)| frame.sides().map(|side| [side, *at]));
    let lines = first_lines.into_iter().map(|at| [[at, 0.0], [at, 1.0]]).chain(second_lines);
    let mut group = Group::new().add(frame.path(lines).set("stroke", GRID_COLOUR));

    let [across, up] = frame.across_and_up([first, second]);
    for (at, label) in &across.ticks {
        let [x, _] = frame.pixel([*at, *at]);
        group = group.add(text(label, [x, frame.bottom + 20.0]));
    }
    for (at, label) in &up.ticks {
        let [_, y] = frame.pixel([*at, *at]);
        group = group.add(text(label, [frame.left - 8.0, y + 4.0]).set("text-anchor", "end"));
    }
    let below = title(&across.title, [(frame.left + frame.right) / 2.0, frame.bottom + 46.0], frame.right - frame.left);
    let beside = title(&up.title, [-(frame.top + frame.bottom) / 2.0, 22.0], frame.bottom + frame.top);
    group.add(below).add(beside.set("transform", "rotate(-90)"))
}

fn boxes(drawing: &Drawing, frame: Frame) -> Group {
    let rectangles = drawing.boxes.iter().map(|corners| {
        let [[left, bottom], [right, top]] = corners.map(|spot| frame.pixel(spot));
        Rectangle::new().set("x", left).set("y", top).set("width", right - left).set("height", bottom - top)
    });
    rectangles.fold(Group::new().set("fill", colour_of(0)).set("stroke", "white"), Group::add)
}

pub fn as_svg(picture: &Picture) -> String {
    let drawing = Drawing::of(picture);
    let mut frame = Frame::of(&drawing);
    let legend = Legend::of(&drawing, frame);
    frame.move_down(legend.height());
    let mut document = Document::new()
        .set("viewBox", (0, 0, WIDTH, frame.page_height()))
        .set("width", WIDTH)
        .set("height", frame.page_height())
        .set("font-family", "sans-serif")
        .set("font-size", FONT_SIZE)
        .set("text-anchor", "middle")
        .add(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"))
        .add(grid_and_labels(&drawing, frame))
        .add(boxes(&drawing, frame))
        // The white edges of the boxes would rub out axes under them.
        .add(frame.axes().set("stroke", AXIS_COLOUR));
    for group in marks::of(&drawing, frame, Crowding::of(drawing.count())) {
        document = document.add(group);
    }
    format!("{}\n", document.add(legend.drawn()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quantity::{Axis, Point, Series, Ticks};

    /// Makes points that are spread evenly over the frame, with short error bars. That is the worst case for the size
    /// of the file.
    fn filling(count: u32) -> Series {
        let point = |index: u32| {
            let [x, y] = [0.754_877_666, 0.569_840_291].map(|step| (f64::from(index) * step).fract());
            Point { at: [x, y], error_bars: [[x, x + 1e-3], [y, y + 1e-3]] }
        };
        Series { points: (0..count).map(point).collect(), ..Series::default() }
    }

    #[test]
    fn a_full_frame_takes_less_than_a_mebibyte() {
        for (series, points) in [(1, 3000), (1, 60_000), (12, 5000)] {
            let axes = [(); 2].map(|()| Axis { title: String::new(), ticks: Ticks::Linear });
            let picture = Picture { axes, series: (0..series).map(|_| filling(points)).collect(), bars: Vec::new() };
            let bytes = as_svg(&picture).len();
            assert!(bytes < 1 << 20, "{series} series of {points} points take {bytes} bytes");
        }
    }
}
