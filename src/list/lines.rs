//! Runs `convert` over a list of values, and writes one line of output for each line of input.
//!
//! A header, a comment or a missing value is copied, and a line that fails leaves an empty line. So the output lines up
//! with the input, and the two can be pasted side by side.

use std::io::Read;

use super::FastLines;
use crate::Options;
use crate::error::{Error, excerpt};
use crate::input::{Commas, Decoder, Missing, as_array, is_not_available, line_end, respell};
use crate::kernel::{Ahead, Batch, Taken};
use crate::output::{Sink, StreamError};
use crate::render::{Printed, Printer, Style, json};
use crate::session::{Conversion, Effect, Ran, Session, Syntax};
use crate::syntax::is_space;
use crate::unit::Unit;

/// In a terminal, this many lines go to the evaluator, which names the size of a word such as `gal` beside each result.
/// Nobody reads more lines than that, so the rest take the fast path.
const MOST_LINES_WITH_REMARKS: u64 = 1000;

#[derive(Clone, Copy, Default)]
pub struct ListSettings {
    /// This many lines at the start are copied unchanged.
    pub header: u64,
    /// If set, the run stops at the first line that fails.
    pub fail_fast: bool,
    pub commas: Commas,
    /// Use more than one thread only for an input that never keeps a reader waiting, such as a file.
    pub threads: usize,
    /// If set, every line goes to the evaluator. Tests use this to check the fast path against it.
    pub never_fast: bool,
}

impl ListSettings {
    /// Tells whether `line`, which has this `number`, holds no value: it is a header, a blank, a comment or `NA`.
    pub(super) fn passes(&self, line: &str, number: u64) -> bool {
        let content = line.trim_matches(is_space);
        number <= self.header || content.is_empty() || content.starts_with('#') || is_not_available(content)
    }
}

/// The state of one run over a list.
struct List<'a, 's> {
    session: &'a mut Session,
    options: Options,
    conversion: &'a Conversion,
    settings: ListSettings,
    sink: &'a mut Sink<'s>,
    missing: &'a Missing,
    fast: FastLines,
    /// The line that was read last has this number, counting from 1.
    number: u64,
    /// This is set once the note on a line such as `1 000 000` has been given.
    has_noted_groups: bool,
}

/// Converts each line of `input`, and writes the results and the messages to `sink`.
pub fn convert_list(
    session: &mut Session,
    conversion: &Conversion,
    settings: ListSettings,
    missing: &Missing,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<(), StreamError> {
    // Each JSON object gets its own explanation, which only the evaluator can write.
    let never_fast = settings.never_fast || sink.style == Style::Json && session.options.explains;
    session.names_sizes = sink.screen.is_some();
    let options = session.options.clone();
    let fast = FastLines::new(Some(conversion), sink.style, settings.commas, missing);
    let settings = ListSettings { never_fast, ..settings };
    let mut list =
        List { session, options, conversion, settings, sink, missing, fast, number: 0, has_noted_groups: false };
    let mut input = Ahead::new(input, settings.threads);
    while !list.is_stopped()
        && let Some(mut batch) = input.next_batch().map_err(StreamError::Read)?
    {
        if batch.is_too_long {
            list.number += 1;
            list.fail(&Error::line_too_long(), "")?;
        }
        list.convert_lines(&mut batch)?;
        list.sink.notes(batch.note.take());
        list.sink.flush()?;
        input.recycle(batch);
        input.set_fast_path(list.fast.era, || (!never_fast).then(|| list.fast.shared()));
    }
    Ok(())
}

/// Tells whether `word` is three digits with a leading zero, which is more likely a group of thousands than a number.
fn looks_like_digit_group(word: &str) -> bool {
    word.len() == 3 && word.starts_with('0') && word.bytes().all(|byte| byte.is_ascii_digit())
}

impl List<'_, '_> {
    fn is_stopped(&self) -> bool {
        self.sink.is_stopped || self.settings.fail_fast && self.sink.failures > 0
    }

    fn convert_lines(&mut self, batch: &mut Batch) -> Result<(), StreamError> {
        let mut start = batch.start;
        while start < batch.text.len() && !self.is_stopped() {
            if let Some(taken) = self.take_fast(batch, start) {
                self.fast.remember(&batch.text, taken);
                self.number += taken.lines;
                start = taken.end;
                continue;
            }
            let text = &batch.text;
            let (end, next) = line_end(text.as_bytes(), start);
            self.number += 1;
            self.convert_line(&text[start..end])?;
            start = next;
        }
        Ok(())
    }

    /// Writes as many lines from byte `start` on as the fast path can do. Returns `None` if it can do none.
    fn take_fast(&mut self, batch: &mut Batch, start: usize) -> Option<Taken> {
        if self.settings.never_fast || self.number < self.settings.header {
            return None;
        }
        if self.sink.screen.is_some() && self.number < MOST_LINES_WITH_REMARKS {
            return None;
        }
        let output = &mut self.sink.buffer;
        let done_ahead = batch.runs.take(start, self.fast.era, self.number, output);
        let taken = done_ahead.unwrap_or_else(|| {
            // This thread stops where the work of another thread begins.
            let stop = batch.runs.next_start(start);
            self.fast.take(&batch.text, (start, stop), self.number, self.session, output)
        });
        (taken.lines > 0).then_some(taken)
    }

    /// Converts one line with the evaluator.
    fn convert_line(&mut self, line: &str) -> Result<(), StreamError> {
        if self.settings.passes(line, self.number) || self.missing.covers(line.trim_matches(is_space)) {
            return self.pass(line);
        }
        self.fast.catch_up(self.session);
        let text = match respell(line, self.settings.commas) {
            Ok(text) => self.as_array(&text).map_or(text, Into::into),
            Err(error) => return self.fail(&error, line),
        };
        let printer = Printer::new(&self.options, self.sink.style);
        let reply = match self.session.run_converting(&text, self.conversion, &|value, math| printer.print(value, math))
        {
            Ok(reply) => reply,
            Err(error) => return self.fail(&error, &text),
        };
        if reply.statements.iter().any(|statement| statement.effect != Effect::GivesResult) {
            self.fast.forget();
        }
        let Some(mut joined) = Self::joined(reply.results, self.sink.style) else {
            self.sink.notes(reply.notes);
            return self.pass("");
        };
        joined.remarks.extend(reply.statements.iter().filter_map(Ran::remark_on_sizes));
        if self.sink.style == Style::Json {
            self.sink.explanation = self.session.take_explanation();
        }
        self.sink.results(&[joined], reply.notes, Some(self.number))
    }

    /// Rewrites a line such as `1 2 3` as an array. `1 000 000` is an array too, but the first such line gets a note.
    fn as_array(&mut self, line: &str) -> Option<String> {
        if self.session.syntax != Syntax::Native {
            return None;
        }
        let array = as_array(line)?;
        if !self.has_noted_groups && line.split(' ').skip(1).any(looks_like_digit_group) {
            self.has_noted_groups = true;
            let text =
                format!("`{}` is read as several numbers; if it is one number, write it without spaces", excerpt(line));
            self.sink.notes([text.into()]);
        }
        Some(array)
    }

    /// Merges the results of the statements on one line. Text shows all of them, and JSON only the last.
    fn joined(results: Vec<Printed>, style: Style) -> Option<Printed> {
        results.into_iter().reduce(|all, next| match style {
            Style::Json => next,
            _ => Printed { text: all.text + "; " + &next.text, notes: [all.notes, next.notes].concat(), ..next },
        })
    }

    /// Copies a line that has no result to the output.
    fn pass(&mut self, line: &str) -> Result<(), StreamError> {
        if self.sink.style != Style::Json {
            return self.sink.line(line);
        }
        let fields = json::Fields::new(json::Datum::Nothing, &Unit::NONE, line);
        self.sink.line(&json::result(&fields, &[], &[], Some(self.number)))
    }

    /// Reports `error`. In text, an empty line takes the place of the result, unless the run stops here.
    fn fail(&mut self, error: &Error, line: &str) -> Result<(), StreamError> {
        self.sink.failure(error, line, Some(self.number), None)?;
        if self.sink.style == Style::Json || self.settings.fail_fast { Ok(()) } else { self.sink.line("") }
    }
}
