//! Chooses the size of a picture in characters, and finds the character or the Braille dot for a place in it. In a pipe
//! the size is always the same. In a terminal it follows the width, and leaves equal steps between the ticks.

use super::super::thinning::Grid;
use super::super::{Axis, Spot};
use crate::render::wrap::width_of;

const COLUMNS_IN_PIPE: usize = 61;
const ROWS_IN_PIPE: usize = 13;
/// A frame in a terminal is about this many rows high.
const ROWS_IN_TERMINAL: usize = 16;
/// A picture grows no wider than this, since it would only get flat.
const MOST_WIDTH: usize = 80;
const LEAST_COLUMNS: usize = 8;
/// A space and the vertical axis stand between the labels and the frame.
const AXIS_WIDTH: usize = 2;

/// The size of the area inside the axes. Each character has two dots across and four down.
pub struct Frame {
    pub columns: usize,
    pub rows: usize,
    /// The labels of the vertical axis are padded to this width.
    label_width: usize,
    /// This is the width of the terminal, if the picture goes to one.
    pub terminal_width: Option<usize>,
}

/// Returns the most characters, up to `room`, over which the ticks of `axis` fall at equal steps.
fn evenly_divided(room: usize, axis: &Axis) -> usize {
    let steps = axis.ticks.len().saturating_sub(1).clamp(1, room - 1);
    (room - 1) / steps * steps + 1
}

/// Shortens `label` to `width` columns. It loses its middle, since names often differ only at the end.
pub fn shortened(label: &str, width: usize) -> String {
    if width_of(label) <= width {
        return label.to_owned();
    }
    let characters = Vec::from_iter(label.chars());
    let keeping = |kept: usize| {
        let ending = &characters[characters.len() - kept / 2..];
        String::from_iter(characters[..kept.div_ceil(2)].iter().chain(&['…']).chain(ending))
    };
    (0..characters.len()).rev().map(keeping).find(|short| width_of(short) <= width).unwrap_or_default()
}

impl Frame {
    pub fn for_pipe(up: &Axis) -> Self {
        Self { columns: COLUMNS_IN_PIPE, rows: ROWS_IN_PIPE, label_width: up.label_width(), terminal_width: None }
    }

    pub fn for_terminal([across, up]: [&Axis; 2], width: usize) -> Self {
        let widest_label = up.ticks.iter().map(|(_, label)| width_of(label)).max().unwrap_or(0);
        let label_width = widest_label.min(width * 2 / 5);
        // The last label is centred under the last column, so half of it stands beyond the frame.
        let overhang = across.ticks.last().map_or(0, |(_, label)| label.len().saturating_sub(1) / 2);
        let room = width.min(MOST_WIDTH).saturating_sub(label_width + AXIS_WIDTH + overhang).max(LEAST_COLUMNS);
        let columns = evenly_divided(room, across);
        Self { columns, rows: evenly_divided(ROWS_IN_TERMINAL + 1, up), label_width, terminal_width: Some(width) }
    }

    /// Returns how many columns stand before the frame.
    pub fn margin(&self) -> usize {
        self.label_width + AXIS_WIDTH
    }

    /// Returns the start of a row: the `label` of a tick if the row has one, and the vertical axis.
    pub fn row_start(&self, label: Option<&str>) -> String {
        let width = self.label_width;
        match label {
            None => format!("{:width$} │", ""),
            Some(label) if self.terminal_width.is_none() => format!("{label:>width$} ┤"),
            Some(label) => {
                let label = shortened(label, width);
                format!("{}{label} ┤", " ".repeat(width - width_of(&label)))
            }
        }
    }

    pub fn dots(&self) -> Grid {
        Grid([2 * self.columns, 4 * self.rows])
    }

    /// Returns the Braille dot for a spot. The ends of the axes lie in the middle of the outermost characters, so there
    /// is room around a point at an end.
    pub fn dot(&self, [x, y]: Spot) -> (u32, u32) {
        let across = x * (2 * (self.columns - 1)) as f64 + 0.5;
        let down = (1.0 - y) * (4 * (self.rows - 1)) as f64 + 1.5;
        (across as u32, down as u32)
    }

    pub fn column(&self, x: f64) -> usize {
        self.dot([x, 0.0]).0 as usize / 2
    }

    pub fn row(&self, y: f64) -> usize {
        self.dot([0.0, y]).1 as usize / 4
    }
}
