//! Runs the lines of a script, going on after a bad one.

use std::io::Read;

use super::{FastLines, ListSettings};
use crate::error::Error;
use crate::input::{Commas, Decoder, line_end, respell};
use crate::kernel::{Ahead, Batch};
use crate::limits;
use crate::output::{Sink, StreamError};
use crate::session::{SAVED_HEADING, Session};
use crate::syntax::{continues, open_brackets};

/// Gathers lines into pieces of input: one line, or several if a bracket stays open across them.
#[derive(Default)]
struct Statements {
    open: String,
    depth: isize,
    first: u64,
    /// Where the last line with code starts in `open`.
    last_start: usize,
}

impl Statements {
    /// Takes line `number`, and calls `run` with each piece that it completes, and the number of its first line.
    fn push<E>(&mut self, line: &str, number: u64, run: &mut impl FnMut(&str, u64) -> Result<(), E>) -> Result<(), E> {
        if self.depth > 0 && (!continues(&self.open[self.last_start..], line) || self.open.len() > limits::LINE_BYTES) {
            self.finish(run)?;
        }
        let change = if self.depth > 0 || line.contains(['(', '[']) { open_brackets(line) } else { 0 };
        if self.depth == 0 && change <= 0 {
            return run(line, number);
        }
        if self.depth == 0 {
            self.first = number;
        } else {
            self.open.push('\n');
        }
        if !line.trim_start().starts_with('#') && !line.trim().is_empty() {
            self.last_start = self.open.len();
        }
        self.open.push_str(line);
        self.depth += change;
        if self.depth > 0 {
            return Ok(());
        }
        let Self { open, first, .. } = std::mem::take(self);
        run(&open, first)
    }

    /// Gives up on an open bracket. Each line that waited for it runs alone, so that none is lost.
    fn finish<E>(&mut self, run: &mut impl FnMut(&str, u64) -> Result<(), E>) -> Result<(), E> {
        let Self { open, first, .. } = std::mem::take(self);
        (first..).zip(open.lines()).try_for_each(|(number, line)| run(line, number))
    }
}

/// Calls `run` with each piece of the input and its line number, unless `fast` has printed its result. An error from it is
/// reported, and the run goes on.
pub fn run_script(
    settings: ListSettings,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
    session: &mut Session,
    fast: Option<FastLines>,
    mut run: impl FnMut(&mut Session, &str, u64, &mut Sink) -> Result<Result<(), Error>, StreamError>,
) -> Result<(), StreamError> {
    let is_stopped = |sink: &Sink| sink.is_stopped || settings.fail_fast && sink.failures > 0;
    let mut fast = fast.filter(|_| !settings.never_fast);
    let mut commas = settings.commas;
    let mut run_piece = |piece: &str, number: u64, sink: &mut Sink| match respell(piece, commas) {
        _ if number == 1 && piece.starts_with(SAVED_HEADING) => {
            session.reads_saved_session = true;
            // `save` writes decimal points, whatever the user types.
            if commas == Commas::Decimal {
                commas = Commas::Unknown;
                fast = None;
            }
            Ok(())
        }
        _ if is_stopped(sink) || (settings.passes(piece, number) && !piece.contains('\n')) => Ok(()),
        Ok(_) if fast.as_mut().is_some_and(|fast| fast.take_line(piece, number, session, &mut sink.buffer)) => Ok(()),
        Ok(text) => run(session, &text, number, sink)?.or_else(|error| sink.failure(&error, &text, Some(number), None)),
        Err(error) => sink.failure(&error, piece, Some(number), None),
    };
    let (mut statements, mut input, mut number) = (Statements::default(), Ahead::new(input, 1), 0);
    while !is_stopped(sink)
        && let Some(Batch { text, mut start, is_too_long, note, .. }) = input.next_batch().map_err(StreamError::Read)?
    {
        while start < text.len() {
            let (end, next) = line_end(text.as_bytes(), start);
            number += 1;
            if number > settings.header {
                statements.push(&text[start..end], number, &mut |piece, number| run_piece(piece, number, sink))?;
            }
            start = next;
        }
        if is_too_long {
            number += 1;
            sink.failure(&Error::line_too_long(), "", Some(number), None)?;
        }
        sink.notes(note);
        sink.flush()?;
    }
    statements.finish(&mut |piece, number| run_piece(piece, number, sink))?;
    sink.flush()
}
