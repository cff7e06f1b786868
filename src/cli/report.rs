//! Writes notes, warnings and errors to stderr, in colour where that is wanted. The progress bar shares stderr, so it
//! is erased before each message.

use std::io::{self, IsTerminal, Write};

use colored::{Color, Colorize};

use super::progress::Bar;
use super::settings::Colour;
use crate::error::{Error, Note};
use crate::output::Reporter;
use crate::render::{Origin, diagnostic, escaped};

impl Colour {
    pub fn applies_to(self, stream: &impl IsTerminal) -> bool {
        let is_wanted = || {
            std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        };
        let applies = self == Self::Always || (self == Self::Auto && stream.is_terminal() && is_wanted());
        if applies {
            // Without this, the `colored` crate would decide by stdout alone.
            colored::control::set_override(true);
        }
        applies
    }
}

#[derive(Default)]
pub struct Stderr {
    pub colour: Colour,
    pub is_quiet: bool,
    pub progress: Bar,
}

impl Stderr {
    fn write(&self, text: &str) {
        self.progress.erase();
        if !self.is_quiet {
            // If stderr cannot be written, there is nowhere to report that.
            let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
        }
    }

    fn labelled(&self, label: &str, colour: Color, text: &str) {
        let label = if self.colour.applies_to(&io::stderr()) {
            label.color(colour).bold().to_string()
        } else {
            label.to_owned()
        };
        self.write(&format!("{label}: {}", escaped(text)));
    }

    pub fn plain(&self, text: &str) {
        self.write(&escaped(text));
    }

    pub fn warning(&self, text: &str) {
        self.labelled("warning", Color::Yellow, text);
    }

    pub fn trouble(&self, text: &str) {
        self.labelled("error", Color::BrightRed, text);
    }
}

impl Reporter for Stderr {
    fn note(&mut self, note: &Note) {
        self.labelled("note", Color::Cyan, &note.text);
    }

    fn error(&mut self, error: &Error, input: &str, origin: Origin) {
        self.write(&diagnostic(error, input, origin, self.colour.applies_to(&io::stderr())));
    }
}
