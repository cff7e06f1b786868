//! Runs the lines of a script, and goes on after a line that fails.
//!
//! The script is run in pieces. A piece is one line, or several lines if a bracket stays open across them. A bracket that
//! was left open by mistake must not swallow the rest of the script, so its lines then run one by one.

use std::io::Read;

use super::{FastLines, ListSettings};
use crate::error::Error;
use crate::input::{Commas, Decoder, line_end, respell};
use crate::kernel::{Ahead, Batch};
use crate::limits;
use crate::output::{Sink, StreamError};
use crate::session::{SAVED_HEADING, Session};
use crate::syntax::{continues, open_brackets};

/// Gathers lines into pieces.
#[derive(Default)]
struct Pieces {
    /// These lines wait for a bracket to close.
    waiting: String,
    open_brackets: isize,
    /// The first waiting line has this number.
    first_number: u64,
    /// The last waiting line that is neither blank nor a comment starts at this offset.
    last_code_start: usize,
}

impl Pieces {
    /// Tells whether the open bracket was a slip, because `line` cannot continue it or because too much text is waiting.
    fn should_give_up_before(&self, line: &str) -> bool {
        !continues(&self.waiting[self.last_code_start..], line) || self.waiting.len() > limits::LINE_BYTES
    }

    /// Takes the line with this `number`. Calls `run` with each piece that is now complete, and its first line's number.
    fn push<E>(&mut self, line: &str, number: u64, run: &mut impl FnMut(&str, u64) -> Result<(), E>) -> Result<(), E> {
        if self.open_brackets > 0 && self.should_give_up_before(line) {
            self.finish(run)?;
        }
        // Most lines have no bracket, and need not go through the lexer.
        let change = if self.open_brackets > 0 || line.contains(['(', '[']) { open_brackets(line) } else { 0 };
        if self.open_brackets == 0 && change <= 0 {
            return run(line, number);
        }
        if self.open_brackets == 0 {
            self.first_number = number;
        } else {
            self.waiting.push('\n');
        }
        if !line.trim_start().starts_with('#') && !line.trim().is_empty() {
            self.last_code_start = self.waiting.len();
        }
        self.waiting.push_str(line);
        self.open_brackets += change;
        if self.open_brackets > 0 {
            return Ok(());
        }
        let Self { waiting, first_number, .. } = std::mem::take(self);
        run(&waiting, first_number)
    }

    /// Gives up on an open bracket. Each line that waited for it runs alone, so that none is lost.
    fn finish<E>(&mut self, run: &mut impl FnMut(&str, u64) -> Result<(), E>) -> Result<(), E> {
        let Self { waiting, first_number, .. } = std::mem::take(self);
        (first_number..).zip(waiting.lines()).try_for_each(|(number, line)| run(line, number))
    }
}

/// Calls `run` with each piece of `input` and its line number, unless `fast` can print the result of the piece.
/// An inner error from `run` is reported, and the script goes on. An outer error, such as a closed pipe, ends it.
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
    let mut run_piece = |piece: &str, number: u64, sink: &mut Sink| {
        if number == 1 && piece.starts_with(SAVED_HEADING) {
            session.reads_saved_session = true;
            // `save` writes decimal points, whatever the user types.
            if commas == Commas::Decimal {
                commas = Commas::Unknown;
                fast = None;
            }
            return Ok(());
        }
        let has_no_statement = settings.passes(piece, number) && !piece.contains('\n');
        if has_no_statement || is_stopped(sink) {
            return Ok(());
        }
        let text = match respell(piece, commas) {
            Ok(text) => text,
            Err(error) => return sink.failure(&error, piece, Some(number), None),
        };
        if let Some(fast) = &mut fast
            && fast.take_line(piece, number, session, &mut sink.buffer)
        {
            return Ok(());
        }
        run(session, &text, number, sink)?.or_else(|error| sink.failure(&error, &text, Some(number), None))
    };

    let mut pieces = Pieces::default();
    let mut input = Ahead::new(input, 1);
    let mut number = 0;
    while !is_stopped(sink)
        && let Some(Batch { text, mut start, is_too_long, note, .. }) = input.next_batch().map_err(StreamError::Read)?
    {
        while start < text.len() {
            let (end, next) = line_end(text.as_bytes(), start);
            number += 1;
            if number > settings.header {
                pieces.push(&text[start..end], number, &mut |piece, number| run_piece(piece, number, sink))?;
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
    pieces.finish(&mut |piece, number| run_piece(piece, number, sink))?;
    sink.flush()
}
