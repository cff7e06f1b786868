//! `convert` over a list: one line out for each line in.

use std::io::Read;

use super::FastLines;
use crate::Options;
use crate::error::{Error, excerpt};
use crate::input::{Commas, Decoder, Missing, as_array, is_not_available, line_end, respell};
use crate::kernel::{Ahead, Batch};
use crate::output::{Sink, StreamError};
use crate::render::{Printed, Printer, Style, json};
use crate::session::{Conversion, Effect, Session, Syntax};
use crate::syntax::is_space;
use crate::unit::Unit;

#[derive(Clone, Copy, Default)]
pub struct ListSettings {
    /// Lines at the start that pass through.
    pub header: u64,
    pub fail_fast: bool,
    pub commas: Commas,
    /// More than one only for input that never keeps a reader waiting.
    pub threads: usize,
    /// Sends every line to the evaluator, which is the oracle of the fast path.
    pub never_fast: bool,
}

impl ListSettings {
    /// Whether line `number` holds no value.
    pub(super) fn passes(&self, line: &str, number: u64) -> bool {
        let content = line.trim_matches(is_space);
        number <= self.header || content.is_empty() || content.starts_with('#') || is_not_available(content)
    }
}

struct List<'a, 's> {
    session: &'a mut Session,
    options: Options,
    conversion: &'a Conversion,
    settings: ListSettings,
    sink: &'a mut Sink<'s>,
    missing: &'a Missing,
    fast: FastLines,
    /// Of the line that was read last.
    number: u64,
    has_noted_groups: bool,
}

pub fn convert_list(
    session: &mut Session,
    conversion: &Conversion,
    settings: ListSettings,
    missing: &Missing,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<(), StreamError> {
    // An explanation goes into each JSON object.
    let never_fast = settings.never_fast || sink.style == Style::Json && session.is_explaining();
    let (options, fast) =
        (session.options.clone(), FastLines::new(Some(conversion), sink.style, settings.commas, missing));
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

impl List<'_, '_> {
    fn is_stopped(&self) -> bool {
        self.sink.is_stopped || self.settings.fail_fast && self.sink.failures > 0
    }

    fn convert_lines(&mut self, Batch { text, start, runs, .. }: &mut Batch) -> Result<(), StreamError> {
        let mut start = *start;
        while start < text.len() && !self.is_stopped() {
            let (fast, output, line) = (&mut self.fast, &mut self.sink.buffer, self.number);
            let taken = (!self.settings.never_fast && line >= self.settings.header).then(|| {
                let done = runs.take(start, fast.era, line, output);
                done.unwrap_or_else(|| fast.take(text, (start, runs.next_start(start)), line, self.session, output))
            });
            if let Some(taken) = taken.filter(|taken| taken.lines > 0) {
                fast.remember(text, taken);
                (self.number, start) = (line + taken.lines, taken.end);
                continue;
            }
            let (end, next) = line_end(text.as_bytes(), start);
            self.number += 1;
            self.convert_line(&text[start..end])?;
            start = next;
        }
        Ok(())
    }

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
        let Some(joined) = Self::joined(reply.results, self.sink.style) else {
            self.sink.notes(reply.notes);
            return self.pass("");
        };
        if self.sink.style == Style::Json {
            self.sink.explanation = self.session.take_explanation();
        }
        self.sink.results(&[joined], reply.notes, Some(self.number))
    }

    /// `1 2 3` as an array. `1 000 000` is one too, with a note.
    fn as_array(&mut self, line: &str) -> Option<String> {
        let array = as_array(line).filter(|_| self.session.syntax == Syntax::Native)?;
        let is_group =
            |word: &str| word.len() == 3 && word.starts_with('0') && word.bytes().all(|byte| byte.is_ascii_digit());
        if line.split(' ').skip(1).any(is_group) && !std::mem::replace(&mut self.has_noted_groups, true) {
            let text = format!(
                "`{}` is read as several numbers; in a list, one number has no plain spaces in it",
                excerpt(line)
            );
            self.sink.notes([text.into()]);
        }
        Some(array)
    }

    /// The results of one line as one: all of them in text, the last in JSON.
    fn joined(results: Vec<Printed>, style: Style) -> Option<Printed> {
        results.into_iter().reduce(|all, next| match style {
            Style::Json => next,
            _ => Printed { text: all.text + "; " + &next.text, notes: [all.notes, next.notes].concat(), ..next },
        })
    }

    fn pass(&mut self, line: &str) -> Result<(), StreamError> {
        match self.sink.style {
            Style::Json => self.sink.line(&json::result(
                &json::Fields::new(json::Datum::Nothing, &Unit::NONE, line),
                &[],
                &[],
                Some(self.number),
            )),
            _ => self.sink.line(line),
        }
    }

    fn fail(&mut self, error: &Error, line: &str) -> Result<(), StreamError> {
        self.sink.failure(error, line, Some(self.number), None)?;
        if self.sink.style == Style::Json || self.settings.fail_fast { Ok(()) } else { self.sink.line("") }
    }
}
