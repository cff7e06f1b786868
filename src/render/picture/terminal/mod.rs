//! Draws a picture as text. `frame` chooses its size and `plot` draws the data, and this module puts the axes and the
//! legend around them. A picture of groups is turned on its side, so that each group has a line with its name.

mod frame;
mod plot;

use super::{Axis, BAND_CAPTION, Drawing, Layer, MEANS_CAPTION, Spot};
use crate::quantity::Picture;
use crate::render::wrap::{self, width_of};
use frame::Frame;

/// Each series has its own marker.
const MARKERS: [char; 12] = ['●', '○', '▲', '□', '◆', '△', '■', '◇', '▼', '+', '▽', '×'];
const READING: char = '·';
const LEGEND_GAP: &str = "   ";

fn marker(series: usize) -> char {
    MARKERS[series % MARKERS.len()]
}

/// Returns the line of the x axis, and the line of labels under it. A label that would touch the one before, or not fit
/// the terminal, is left out.
fn footing(axis: &Axis, frame: &Frame) -> [String; 2] {
    let mut rule = vec!['─'; frame.columns];
    let mut labels = String::new();
    for (place, label) in &axis.ticks {
        let column = frame.column(*place);
        rule[column] = '┬';
        let start = (frame.margin() + column).saturating_sub(label.len() / 2);
        let is_clear = labels.is_empty() || start > labels.len();
        let fits = frame.terminal_width.is_none_or(|width| start + label.len() <= width);
        if is_clear && fits {
            labels = format!("{labels:start$}{label}");
        }
    }
    [format!("{:>1$}{2}", '└', frame.margin(), String::from_iter(rule)), labels]
}

/// Returns the title of the x axis, centred under the frame.
fn footer(title: &str, frame: &Frame) -> Vec<String> {
    match frame.terminal_width {
        None => vec![format!("{:1$}{title:^2$}", "", frame.margin(), frame.columns)],
        Some(width) => {
            let centred = |line: String| {
                let start = (frame.margin() + frame.columns / 2).saturating_sub(width_of(&line) / 2);
                " ".repeat(start.min(width.saturating_sub(width_of(&line)))) + &line
            };
            title_lines(title, frame).into_iter().map(centred).collect()
        }
    }
}

fn title_lines(title: &str, frame: &Frame) -> Vec<String> {
    let Some(width) = frame.terminal_width else { return vec![title.to_owned()] };
    wrap::lines(title, width).iter().map(|line| frame::shortened(line, width)).collect()
}

/// Returns what the markers and the dotted edges are.
fn legend_entries(drawing: &Drawing, frame: &Frame) -> Vec<String> {
    let named = drawing.named_layers().iter().enumerate();
    let mut entries: Vec<String> = named.map(|(index, layer)| format!("{} {}", marker(index), layer.name)).collect();
    if drawing.layers.iter().any(|layer| !plot::band_dots(layer, frame).is_empty()) {
        entries.push(format!("⠂⠂⠂ {BAND_CAPTION}"));
    }
    if drawing.has_means() {
        entries.extend([format!("├─┤ {MEANS_CAPTION}"), format!("{READING} reading")]);
    }
    if !drawing.has_groups && plot::hides_bars(drawing, frame) {
        entries.push("(markers hide short error bars)".to_owned());
    }
    entries
}

/// Returns the lines of the legend. They stand over the frame, unless an entry needs more room than that.
fn legend(drawing: &Drawing, frame: &Frame) -> Vec<String> {
    let entries = legend_entries(drawing, frame);
    let Some(width) = frame.terminal_width else { return legend_in_pipe(entries, frame) };
    let widest = entries.iter().map(|entry| width_of(entry)).max().unwrap_or(0);
    let indent = frame.margin().min(width.saturating_sub(widest));
    let room = frame.columns.max(widest).min(width - indent);
    let spaced = Vec::from_iter(entries.into_iter().map(|entry| entry + LEGEND_GAP));
    let lines = wrap::filled(&Vec::from_iter(spaced.iter().map(String::as_str)), [room; 2]);
    lines.iter().map(|line| format!("{:indent$}{line}", "")).collect()
}

/// Lays out a legend by counting characters, since a pipe has no columns.
fn legend_in_pipe(entries: Vec<String>, frame: &Frame) -> Vec<String> {
    let indent = frame.margin();
    let mut lines: Vec<String> = Vec::new();
    for entry in entries {
        let needed = LEGEND_GAP.len() + entry.chars().count();
        match lines.last_mut().filter(|line| line.chars().count() + needed <= indent + frame.columns) {
            Some(line) => line.extend([LEGEND_GAP, &entry]),
            None => lines.push(format!("{:indent$}{entry}", "")),
        }
    }
    lines
}

/// Returns the lines of a plot or a histogram, with the labels of `axis` before them.
fn plot_rows(drawing: &Drawing, axis: &Axis, frame: &Frame) -> Vec<String> {
    let line = |(row, marks): (usize, String)| {
        let tick = axis.ticks.iter().find(|(place, _)| frame.row(*place) == row);
        frame.row_start(tick.map(|(_, label)| label.as_str())) + &marks
    };
    plot::rows(drawing, frame).into_iter().enumerate().map(line).collect()
}

/// Returns the line of one series in the group that `is_in_group` picks out. Its values run from left to right.
fn group_row(layer: &Layer, marker: char, is_in_group: impl Fn(&Spot) -> bool, frame: &Frame) -> String {
    let column = |spot: &Spot| frame.column(spot[1]);
    let mut row = vec![' '; frame.columns];
    for reading in layer.readings.iter().filter(|spot| is_in_group(spot)) {
        row[column(reading)] = READING;
    }
    for [low, high] in layer.error_bars.iter().filter(|[low, _]| is_in_group(low)) {
        let first = column(low).min(column(high));
        let last = column(low).max(column(high));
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
fn group_rows(drawing: &Drawing, names: &Axis, frame: &Frame) -> Vec<String> {
    let mut rows = Vec::new();
    for (group, (_, name)) in names.ticks.iter().enumerate() {
        let is_in_group = |spot: &Spot| (spot[0] * names.ticks.len() as f64) as usize == group;
        for (index, layer) in drawing.layers.iter().enumerate() {
            let start = frame.row_start((index == 0).then_some(name));
            rows.push(start + &group_row(layer, marker(index), is_in_group, frame));
        }
    }
    rows
}

/// Draws `picture` in the frame that `frame_for` chooses for its horizontal and its vertical axis.
fn drawn(picture: &Picture, frame_for: impl FnOnce([&Axis; 2]) -> Frame) -> String {
    let drawing = Drawing::of(picture);
    let [first, second] = &drawing.axes;
    let [across, up] = if drawing.has_groups { [second, first] } else { [first, second] };
    let frame = frame_for([across, up]);

    let mut lines = legend(&drawing, &frame);
    lines.extend(title_lines(&up.title, &frame));
    lines.extend(if drawing.has_groups { group_rows(&drawing, up, &frame) } else { plot_rows(&drawing, up, &frame) });
    lines.extend(footing(across, &frame));
    lines.extend(footer(&across.title, &frame));
    lines.iter().map(|line| line.trim_end()).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// Draws `picture` for a pipe or a file, where its size never changes.
pub fn as_text(picture: &Picture) -> String {
    drawn(picture, |[_, up]| Frame::for_pipe(up))
}

/// Draws `picture` for a terminal of this `width`.
pub fn as_text_within(picture: &Picture, width: usize) -> String {
    drawn(picture, |axes| Frame::for_terminal(axes, width))
}
