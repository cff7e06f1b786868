//! Writes notes, warnings and errors to stderr, in colour where that is wanted, and wrapped if stderr is a terminal.
//! The progress bar shares stderr, so it is erased before each message.

use std::io::{self, IsTerminal, Write};

use colored::{Color, Colorize};

use super::progress::Bar;
use super::settings::Colour;
use super::terminal;
use crate::error::{Error, Note};
use crate::output::Reporter;
use crate::render::{Origin, Screen, diagnostic, diagnostic_on, escaped, wrap};

/// Stdout or stderr.
pub trait Stream: IsTerminal {
    /// Has the terminal obey escape sequences. Returns `false` if it would print them as text.
    fn enable_escapes(&self) -> bool;
}

#[cfg(unix)]
impl<T: IsTerminal> Stream for T {
    fn enable_escapes(&self) -> bool {
        true
    }
}

#[cfg(windows)]
impl<T: IsTerminal + winapi_util::AsHandleRef> Stream for T {
    fn enable_escapes(&self) -> bool {
        use winapi_util::console;

        const ENABLE_VIRTUAL_TERMINAL_PROCESSING: u32 = 0x4;

        // Only a console has a mode. Any other terminal, such as that of Git Bash, needs none.
        let Ok(mode) = console::mode(self) else { return true };
        console::set_mode(self, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING).is_ok()
    }
}

impl Colour {
    pub fn applies_to(self, stream: &impl Stream) -> bool {
        let is_wanted = || {
            std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        };
        let applies = match self {
            Self::Never => false,
            Self::Auto => stream.is_terminal() && is_wanted() && stream.enable_escapes(),
            Self::Always => {
                stream.enable_escapes();
                true
            }
        };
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
    pub fn screen(&self) -> Option<Screen> {
        terminal::of_stderr(self.colour)
    }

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
        match self.screen() {
            Some(screen) => self.write(&wrap::hanging(&format!("{label}: "), &escaped(text), screen.width)),
            None => self.write(&format!("{label}: {}", escaped(text))),
        }
    }

    pub fn plain(&self, text: &str) {
        match self.screen() {
            Some(screen) => self.write(&wrap::page(&escaped(text), screen.width)),
            None => self.write(&escaped(text)),
        }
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
        match self.screen() {
            Some(screen) => self.write(&diagnostic_on(screen, error, input, origin)),
            None => self.write(&diagnostic(error, input, origin, self.colour.applies_to(&io::stderr()))),
        }
    }
}
