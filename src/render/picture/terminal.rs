//! A picture in Braille dots.

use drawille::Canvas;

use super::{Axis, Drawing, Spot};
use crate::quantity::Picture;

/// In characters, each of which has two dots across and four down.
const COLUMNS: usize = 61;
const ROWS: usize = 13;

/// The ends of the axes lie in the middle of the outermost characters, so there is room around a point on one.
fn dot([x, y]: Spot) -> (u32, u32) {
    ((x * (2 * (COLUMNS - 1)) as f64 + 0.5) as u32, ((1.0 - y) * (4 * (ROWS - 1)) as f64 + 1.5) as u32)
}

fn canvas_of(drawing: &Drawing) -> Canvas {
    let mut canvas = Canvas::new(2 * COLUMNS as u32, 4 * ROWS as u32);
    let outline =
        |[low, high]: &[Spot; 2]| [[*low, [low[0], high[1]]], [[low[0], high[1]], *high], [*high, [high[0], low[1]]]];
    let strokes = drawing.curve.array_windows().copied().chain(drawing.boxes.iter().flat_map(outline));
    for [from, to] in strokes.chain(drawing.error_bars.iter().copied()).map(|ends| ends.map(dot)) {
        canvas.line(from.0, from.1, to.0, to.1);
    }
    for (x, y) in drawing.dots.iter().copied().map(dot) {
        canvas.set_char(x, y, '●');
    }
    canvas
}

/// The line of the x axis, and the labels under it. One that would touch the one before is left out.
fn footing(axis: &Axis, indent: usize) -> [String; 2] {
    let (mut rule, mut labels) = (vec!['─'; COLUMNS], String::new());
    for (place, label) in &axis.ticks {
        let column = dot([*place, 0.0]).0 as usize / 2;
        rule[column] = '┬';
        let start = (indent + 1 + column).saturating_sub(label.len() / 2);
        if labels.is_empty() || start > labels.len() {
            labels = format!("{labels:start$}{label}");
        }
    }
    [format!("{:indent$}└{}", "", String::from_iter(rule)), labels]
}

pub fn as_text(picture: &Picture) -> String {
    let drawing = Drawing::of(picture);
    let [x, y] = &drawing.axes;
    let width = y.label_width();
    let mut lines = vec![y.title.clone()];
    for (row, dots) in canvas_of(&drawing).rows().iter().take(ROWS).enumerate() {
        let label =
            y.ticks.iter().find(|(place, _)| dot([0.0, *place]).1 as usize / 4 == row).map_or("", |(_, label)| label);
        lines.push(format!("{label:>width$} {}{dots}", if label.is_empty() { '│' } else { '┤' }));
    }
    lines.extend(footing(x, width + 1));
    lines.push(format!("{:width$}  {:^COLUMNS$}", "", x.title));
    lines.iter().map(|line| line.trim_end()).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
