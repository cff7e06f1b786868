//! A progress bar for a long run over a file.
//!
//! It is drawn here because the usual crates link the C maths library, which adds a tenth to every start.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const WIDTH: usize = 30;

/// The bar. It holds the percentage on the screen, or `None` while it is not shown.
#[derive(Clone, Default)]
pub struct Bar(Rc<Cell<Option<usize>>>);

impl Bar {
    fn draw(&self, percent: usize) {
        if self.0.replace(Some(percent)) != Some(percent) {
            let done = "#".repeat(WIDTH * percent / 100);
            let _ = io::stderr().write_all(format!("\r[{done:<WIDTH$}] {percent:>3}%").as_bytes());
        }
    }

    /// Takes the bar off the screen, before a message or at the end.
    pub fn erase(&self) {
        if self.0.take().is_some() {
            let _ = io::stderr().write_all(format!("\r{}\r", " ".repeat(WIDTH + 7)).as_bytes());
        }
    }

    /// Wraps `reader`, which has `length` bytes, so that reading from it moves this bar.
    pub fn watch<R: Read>(&self, reader: R, length: u64) -> impl Read + use<R> {
        Watched { reader, bar: self.clone(), started: Instant::now(), read: 0, length }
    }
}

struct Watched<R> {
    reader: R,
    bar: Bar,
    started: Instant,
    read: u64,
    length: u64,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.started.elapsed() > PATIENCE {
            self.bar.draw((100 * self.read / self.length.max(1)).min(100) as usize);
        }
        self.reader.read(buffer).inspect(|count| self.read += *count as u64)
    }
}
