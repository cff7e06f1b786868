//! Draws what is inside the axes of a plot or a histogram. Curves are in Braille characters, whose dots are finer than
//! the grid of text. Over them go the error bars, as lines with caps, and then the markers of the points.

use drawille::Canvas;

use super::super::{Drawing, Layer, Spot};
use super::frame::Frame;
use super::marker;

/// A lone series with more points than this is drawn in single dots, and not with markers.
const MOST_MARKERS: usize = 400;
/// A joined curve gets this many markers, if it must be told from other curves.
const MARKERS_ON_CURVE: usize = 5;
/// The edge of a band has a dot at every this many spots of its curve.
const BAND_DOT_SPACING: usize = 3;

/// A character at a column and a row of the frame.
type Cell = ([usize; 2], char);

/// Returns the dots along the edges of the band of `layer`, wherever those stand clear of its curve.
pub fn band_dots(layer: &Layer, frame: &Frame) -> Vec<(u32, u32)> {
    let mut dots = Vec::new();
    for (edges, middle) in layer.band.iter().zip(&layer.curve).step_by(BAND_DOT_SPACING) {
        for edge in edges {
            let is_inside_frame = 0.0 < edge[1] && edge[1] < 1.0;
            let is_clear = frame.dot(*edge).1.abs_diff(frame.dot(*middle).1) > 2;
            dots.extend((is_inside_frame && is_clear).then(|| frame.dot(*edge)));
        }
    }
    dots
}

/// Returns the spots on a joined curve that get its marker. Each series has them at different places.
fn marked_on_curve(layer: &Layer, index: usize, count: usize) -> impl Iterator<Item = &Spot> {
    let spacing = (layer.curve.len() / MARKERS_ON_CURVE).max(1);
    layer.curve.iter().skip(spacing * (index + 1) / (count + 1)).step_by(spacing)
}

/// Tells whether the error bars are drawn as lines with caps. With more points than columns, those would form a wall,
/// so the bars are then in Braille dots, as they are in a pipe.
fn has_capped_bars(drawing: &Drawing, frame: &Frame) -> bool {
    frame.terminal_width.is_some() && drawing.layers.iter().all(|layer| layer.dots.len() <= frame.columns)
}

/// Returns the characters of an error bar of `layer`, or none if the marker of its point covers it.
fn capped_bar([from, to]: [Spot; 2], layer: &Layer, frame: &Frame) -> Vec<Cell> {
    let halfway = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
    // A rounding error must not put the bar into the character beside its point.
    let is_halfway = |dot: &&Spot| (0..2).all(|axis| (dot[axis] - halfway[axis]).abs() < 1e-9);
    let [x, y] = *layer.dots.iter().find(is_halfway).unwrap_or(&halfway);
    let middle = [frame.column(x), frame.row(y)];
    let is_vertical = from[0] == to[0];
    let (axis, cells, [first_cap, stem, last_cap]) =
        if is_vertical { (1, frame.rows, ['┬', '│', '┴']) } else { (0, frame.columns, ['├', '─', '┤']) };
    // Both arms are rounded alike. Rounding each end by itself would make many bars look lopsided.
    let arm = ((to[axis] - from[axis]).abs() / 2.0 * (cells - 1) as f64).round() as usize;
    if arm == 0 {
        return Vec::new();
    }
    let first = middle[axis].saturating_sub(arm);
    let last = (middle[axis] + arm).min(cells - 1);
    let cell = |index: usize| {
        let place = if is_vertical { [middle[0], index] } else { [index, middle[1]] };
        match index {
            _ if index == first => (place, first_cap),
            _ if index == last => (place, last_cap),
            _ => (place, stem),
        }
    };
    (first..=last).map(cell).collect()
}

/// Tells whether some point has error bars that are too short to be seen.
pub fn hides_bars(drawing: &Drawing, frame: &Frame) -> bool {
    let hides_some = |layer: &Layer| layer.error_bars.iter().any(|bar| capped_bar(*bar, layer, frame).is_empty());
    has_capped_bars(drawing, frame) && drawing.layers.iter().any(hides_some)
}

/// Returns the straight lines that are drawn in Braille dots.
fn strokes(drawing: &Drawing, frame: &Frame) -> Vec<[Spot; 2]> {
    let outline =
        |[low, high]: &[Spot; 2]| [[*low, [low[0], high[1]]], [[low[0], high[1]], *high], [*high, [high[0], low[1]]]];
    let mut strokes: Vec<[Spot; 2]> = drawing.boxes.iter().flat_map(outline).collect();
    for layer in &drawing.layers {
        strokes.extend(layer.curve.array_windows());
        if has_capped_bars(drawing, frame) {
            continue;
        }
        if drawing.count() > MOST_MARKERS {
            strokes.extend(frame.dots().merged(&layer.error_bars));
        } else {
            strokes.extend(&layer.error_bars);
        }
    }
    strokes
}

/// Returns the rows of the frame, from the top.
pub fn rows(drawing: &Drawing, frame: &Frame) -> Vec<String> {
    let mut canvas = Canvas::new(2 * frame.columns as u32, 4 * frame.rows as u32);
    for (x, y) in drawing.layers.iter().flat_map(|layer| band_dots(layer, frame)) {
        canvas.set(x, y);
    }
    for [from, to] in strokes(drawing, frame).into_iter().map(|ends| ends.map(|end| frame.dot(end))) {
        canvas.line(from.0, from.1, to.0, to.1);
    }
    for layer in drawing.layers.iter().filter(|_| has_capped_bars(drawing, frame)) {
        for ([column, row], character) in layer.error_bars.iter().flat_map(|bar| capped_bar(*bar, layer, frame)) {
            canvas.set_char(2 * column as u32, 4 * row as u32, character);
        }
    }
    let count = drawing.layers.len();
    let is_cloud = count == 1 && drawing.count() > MOST_MARKERS;
    for (index, layer) in drawing.layers.iter().enumerate() {
        let on_curve = marked_on_curve(layer, index, count).filter(|_| count > 1 && layer.dots.is_empty());
        for (x, y) in layer.dots.iter().chain(on_curve).map(|spot| frame.dot(*spot)) {
            if is_cloud { canvas.set(x, y) } else { canvas.set_char(x, y, marker(index)) }
        }
    }
    canvas.rows().into_iter().take(frame.rows).collect()
}
