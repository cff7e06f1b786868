//! `convert` over a list: one line out for each line in.

use std::io::Read;

use crate::Options;
use crate::error::{Error, excerpt};
use crate::input::{
    Block, Commas, Decoder, LineEnds, Missing, after_line_end, as_array, is_not_available, line_end, respell,
};
use crate::kernel::{Plans, read_plain};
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
    plans: Plans,
    /// Of the line that was read last.
    number: u64,
    /// The last line with a result, if the evaluator has not seen it.
    unseen: String,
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
    let style = sink.style;
    let tail = move |unit: &str| {
        Some(if unit.is_empty() || style == Style::ValueOnly { "\n".to_owned() } else { format!(" {unit}\n") })
    };
    let (options, plans) = (session.options.clone(), Plans::new(conversion.clone(), tail));
    let settings = ListSettings { never_fast: settings.never_fast || style == Style::Json, ..settings };
    let mut list = List {
        session,
        options,
        conversion,
        settings,
        sink,
        missing,
        plans,
        number: 0,
        unseen: String::new(),
        has_noted_groups: false,
    };
    let mut ends = LineEnds::default();
    while !list.is_stopped()
        && let Some(block) = input.next_block().map_err(StreamError::Read)?
    {
        match block {
            Block::Lines(lines) => list.convert_lines(ends.join(lines))?,
            Block::TooLong => {
                list.number += 1;
                list.fail(&Error::line_too_long(), "")?;
            }
        }
        list.sink.notes(input.take_note());
        list.sink.flush()?;
    }
    Ok(())
}

impl List<'_, '_> {
    fn is_stopped(&self) -> bool {
        self.sink.is_stopped || self.settings.fail_fast && self.sink.failures > 0
    }

    fn convert_lines(&mut self, lines: &str) -> Result<(), StreamError> {
        let mut start = 0;
        while start < lines.len() && !self.is_stopped() {
            if !self.settings.never_fast && self.number >= self.settings.header {
                start = self.convert_plain_lines(lines, start);
            }
            if start < lines.len() {
                let (end, next) = line_end(lines.as_bytes(), start);
                self.number += 1;
                self.convert_line(&lines[start..end])?;
                start = next;
            }
        }
        Ok(())
    }

    /// Converts lines from `start` on for as long as the fast path takes them. Gives where it stopped.
    fn convert_plain_lines(&mut self, lines: &str, mut start: usize) -> usize {
        let (bytes, output) = (lines.as_bytes(), &mut self.sink.buffer);
        let mark = if self.settings.commas == Commas::Decimal { b',' } else { b'.' };
        let mut last = None;
        while let Some((number, number_end)) = read_plain(bytes, start, mark) {
            let suffix = &bytes[number_end..];
            let suffix =
                &suffix[..suffix.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(suffix.len())];
            if self.missing.has_own() && self.missing.may_cover(number.approximately(), suffix.is_empty())
                || self.plans.write(number, suffix, b'.', self.session, output).is_none()
            {
                break;
            }
            let end = number_end + suffix.len();
            last = Some(start..end);
            self.number += 1;
            start = after_line_end(bytes, end);
        }
        if let Some(last) = last {
            lines[last].clone_into(&mut self.unseen);
        }
        start
    }

    fn convert_line(&mut self, line: &str) -> Result<(), StreamError> {
        if self.settings.passes(line, self.number) || self.missing.covers(line.trim_matches(is_space)) {
            return self.pass(line);
        }
        // This line may need `ans`, or change what the last one means.
        if !self.unseen.is_empty() {
            let unseen = std::mem::take(&mut self.unseen);
            let _ = respell(&unseen, self.settings.commas)
                .and_then(|text| self.session.run_converting(&text, self.conversion, &|_, _| Ok(())));
        }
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
            self.plans.forget();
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
        let array = as_array(line).filter(|_| self.session.syntax == Syntax::Own)?;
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
