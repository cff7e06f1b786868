//! Finds out whether a stream is a terminal, and how wide that is. It asks anew for each output, since the window may
//! have been resized. A pipe is never asked for a width.

use std::io::{self, IsTerminal};

use terminal_size::{Width, terminal_size_of};

use super::settings::Colour;
use crate::render::Screen;

/// A narrower terminal is treated as this wide, since nothing can be laid out in less.
const LEAST_WIDTH: usize = 20;
/// A wider terminal is treated as this wide. So is one that does not tell its width, which leaves lines unbroken.
const MOST_WIDTH: usize = 1000;

/// Returns the width that `COLUMNS` asks for, or else the one that `measure` finds.
fn width(measure: impl FnOnce() -> Option<Width>) -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.trim().parse::<usize>().ok());
    let width = asked.filter(|width| *width > 0).or_else(|| measure().map(|width| width.0.into()));
    width.unwrap_or(MOST_WIDTH).clamp(LEAST_WIDTH, MOST_WIDTH)
}

pub fn of_stdout(colour: Colour) -> Option<Screen> {
    io::stdout().is_terminal().then(|| Screen {
        width: width(|| terminal_size_of(io::stdout()).map(|(width, _)| width)),
        has_colour: colour.applies_to(&io::stdout()),
    })
}

pub fn of_stderr(colour: Colour) -> Option<Screen> {
    io::stderr().is_terminal().then(|| Screen {
        width: width(|| terminal_size_of(io::stderr()).map(|(width, _)| width)),
        has_colour: colour.applies_to(&io::stderr()),
    })
}
