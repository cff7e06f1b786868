//! Draws a picture as text for the terminal. Curves are drawn in Braille characters, whose dots are finer than the grid
//! of text. A picture of groups is turned on its side, so that each group has a line with its name.

use drawille::Canvas;

use super::thinning::Grid;
use super::{Axis, BAND_CAPTION, Drawing, Layer, MEANS_CAPTION, Spot};
use crate::quantity::Picture;

/// The size of the frame is in characters, each of which has two dots across and four down.
const COLUMNS: usize = 61;
const ROWS: usize = 13;
const DOTS: Grid = Grid([2 * COLUMNS, 4 * ROWS]);
/// Each series has its own marker.
const MARKERS: [char; 12] = ['●', '○', '▲', '□', '◆', '△', '■', '◇', '▼', '+', '▽', '×'];
/// A lone series with more points than this is drawn in single dots, and not with markers.
const MOST_MARKERS: usize = 400;
/// A joined curve gets this many markers, if it must be told from other curves.
const MARKERS_ON_CURVE: usize = 5;
/// The edge of a band has a dot at every this many spots of its curve.
const BAND_DOT_SPACING: usize = 3;
const READING: char = '·';

/// Returns the Braille dot for a spot. The ends of the axes lie in the middle of the outermost characters, so there is
/// room around a point at an end.
fn dot([x, y]: Spot) -> (u32, u32) {
    ((x * (2 * (COLUMNS - 1)) as f64 + 0.5) as u32, ((1.0 - y) * (4 * (ROWS - 1)) as f64 + 1.5) as u32)
}

fn marker(series: usize) -> char {
    MARKERS[series % MARKERS.len()]
}

/// Returns the dots along the edges of the band of `layer`, wherever those stand clear of its curve.
fn band_dots(layer: &Layer) -> impl Iterator<Item = (u32, u32)> {
    let places = layer.band.iter().zip(&layer.curve).step_by(BAND_DOT_SPACING);
    places.flat_map(|(edges, middle)| {
        let is_clear = |edge: &&Spot| dot(**edge).1.abs_diff(dot(*middle).1) > 2 && 0.0 < edge[1] && edge[1] < 1.0;
        edges.iter().filter(is_clear).map(|edge| dot(*edge)).collect::<Vec<_>>()
    })
}

/// Returns the spots on a joined curve that get its marker. Each series has them at different places.
fn marked_on_curve(layer: &Layer, index: usize, count: usize) -> impl Iterator<Item = &Spot> {
    let spacing = (layer.curve.len() / MARKERS_ON_CURVE).max(1);
    layer.curve.iter().skip(spacing * (index + 1) / (count + 1)).step_by(spacing)
}

fn canvas_of(drawing: &Drawing) -> Canvas {
    let mut canvas = Canvas::new(2 * COLUMNS as u32, 4 * ROWS as u32);
    let outline =
        |[low, high]: &[Spot; 2]| [[*low, [low[0], high[1]]], [[low[0], high[1]], *high], [*high, [high[0], low[1]]]];
    let is_crowded = drawing.count() > MOST_MARKERS;
    let mut strokes: Vec<[Spot; 2]> = drawing.boxes.iter().flat_map(outline).collect();
    for layer in &drawing.layers {
        strokes.extend(layer.curve.array_windows());
        strokes.extend(if is_crowded { DOTS.merged(&layer.error_bars) } else { layer.error_bars.clone() });
        band_dots(layer).for_each(|(x, y)| canvas.set(x, y));
    }
    for [from, to] in strokes.into_iter().map(|ends| ends.map(dot)) {
        canvas.line(from.0, from.1, to.0, to.1);
    }
    let count = drawing.layers.len();
    for (index, layer) in drawing.layers.iter().enumerate() {
        let on_curve = marked_on_curve(layer, index, count).filter(|_| count > 1 && layer.dots.is_empty());
        for (x, y) in layer.dots.iter().chain(on_curve).copied().map(dot) {
            if is_crowded && count == 1 { canvas.set(x, y) } else { canvas.set_char(x, y, marker(index)) }
        }
    }
    canvas
}

/// Returns the line of the x axis, and the line of labels under it. A label that would touch the one before is left
/// out.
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

/// Returns the lines that say what the markers and the dotted edges are. They are no wider than the frame.
fn legend(drawing: &Drawing, indent: usize) -> Vec<String> {
    let named = drawing.named_layers().iter().enumerate();
    let mut entries: Vec<String> = named.map(|(index, layer)| format!("{} {}", marker(index), layer.name)).collect();
    if drawing.layers.iter().any(|layer| band_dots(layer).next().is_some()) {
        entries.push(format!("⠂⠂⠂ {BAND_CAPTION}"));
    }
    if drawing.has_means() {
        entries.extend([format!("├─┤ {MEANS_CAPTION}"), format!("{READING} reading")]);
    }
    let mut lines: Vec<String> = Vec::new();
    for entry in entries {
        let has_room = |line: &&mut String| line.chars().count() + 3 + entry.chars().count() <= indent + COLUMNS;
        match lines.last_mut().filter(has_room) {
            Some(line) => *line += &format!("   {entry}"),
            None => lines.push(format!("{:indent$}{entry}", "")),
        }
    }
    lines
}

/// Returns the lines of the frame, with the labels of `axis` before them.
fn frame_rows(drawing: &Drawing, axis: &Axis) -> Vec<String> {
    let width = axis.label_width();
    let line = |(row, dots): (usize, &String)| {
        let tick = axis.ticks.iter().find(|(place, _)| dot([0.0, *place]).1 as usize / 4 == row);
        match tick {
            Some((_, label)) => format!("{label:>width$} ┤{dots}"),
            None => format!("{:width$} │{dots}", ""),
        }
    };
    canvas_of(drawing).rows().iter().take(ROWS).enumerate().map(line).collect()
}

/// Returns the line of one series in the group that `is_in_group` picks out. Its values run from left to right.
fn group_row(layer: &Layer, marker: char, is_in_group: impl Fn(&Spot) -> bool) -> String {
    let column = |spot: &Spot| dot([spot[1], 0.0]).0 as usize / 2;
    let mut row = vec![' '; COLUMNS];
    for reading in layer.readings.iter().filter(|spot| is_in_group(spot)) {
        row[column(reading)] = READING;
    }
    for [low, high] in layer.error_bars.iter().filter(|[low, _]| is_in_group(low)) {
        let [first, last] = [column(low).min(column(high)), column(low).max(column(high))];
        row[first..=last].iter_mut().filter(|cell| **cell == ' ').for_each(|cell| *cell = '─');
        row[first] = '├';
        row[last] = '┤';
    }
    for mean in layer.dots.iter().filter(|spot| is_in_group(spot)) {
        row[column(mean)] = marker;
    }
    String::from_iter(row)
}

/// Returns a line for each series of each group. The name of the group stands before its first line.
fn group_rows(drawing: &Drawing, names: &Axis) -> Vec<String> {
    let width = names.label_width();
    let mut rows = Vec::new();
    for (group, (_, name)) in names.ticks.iter().enumerate() {
        let is_in_group = |spot: &Spot| (spot[0] * names.ticks.len() as f64) as usize == group;
        for (index, layer) in drawing.layers.iter().enumerate() {
            let marks = group_row(layer, marker(index), is_in_group);
            rows.push(if index == 0 {
                format!("{name:>width$} ┤{marks}")
            } else {
                format!("{:width$} │{marks}", "")
            });
        }
    }
    rows
}

pub fn as_text(picture: &Picture) -> String {
    let drawing = Drawing::of(picture);
    let [first, second] = &drawing.axes;
    let [across, up] = if drawing.has_groups { [second, first] } else { [first, second] };
    let width = up.label_width();
    let mut lines = legend(&drawing, width + 2);
    lines.push(up.title.clone());
    lines.extend(if drawing.has_groups { group_rows(&drawing, up) } else { frame_rows(&drawing, up) });
    lines.extend(footing(across, width + 1));
    lines.push(format!("{:width$}  {:^COLUMNS$}", "", across.title));
    lines.iter().map(|line| line.trim_end()).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
