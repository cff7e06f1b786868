//! Gives the lines of a list or a script to the kernel, which prints their results without the evaluator.
//!
//! The session does not see those lines, so its `ans` falls behind. This module remembers the last of them, and runs it in
//! the session before the evaluator gets another line.

use std::sync::Arc;

use crate::input::{Commas, Missing, after_line_end, line_end, plain_end, respell};
use crate::kernel::{FastPath, InputValue, Miss, Output, PlanCache, Plans, Position, Scratch, Taken, read_plain};
use crate::render::Style;
use crate::session::{Conversion, Session};

/// Says how the input writes its numbers and its missing values.
#[derive(Clone)]
struct Spelling {
    commas: Commas,
    missing: Missing,
}

impl Spelling {
    /// Returns the decimal mark of the input.
    fn mark(&self) -> u8 {
        if self.commas == Commas::Decimal { b',' } else { b'.' }
    }

    /// Returns the value on the line that begins at byte `start`.
    /// Returns `None` at the end of the text, and for a number that may be the user's marker for a missing value.
    #[inline(always)]
    fn value_at<'t>(&self, bytes: &'t [u8], start: usize) -> Option<InputValue<'t>> {
        // The numbers of a shape are read with decimal points, and are not compared with the markers.
        let may_have_shape = self.commas != Commas::Decimal && !self.missing.has_own();
        let Some((number, number_end)) = read_plain(bytes, start, self.mark()) else {
            if start >= bytes.len() {
                return None;
            }
            let (end, _) = line_end(bytes, start);
            return Some(InputValue { text: &bytes[start..end], leading_number: None, may_have_shape });
        };
        let is_bare = bytes.get(number_end) == Some(&b'\n');
        let suffix = if is_bare { &[] } else { &bytes[number_end..plain_end(bytes, number_end, b'\n')] };
        if self.missing.has_own() && self.missing.may_cover(number.approximately(), suffix.is_empty()) {
            return None;
        }
        let text = &bytes[start..number_end + suffix.len()];
        Some(InputValue { text, leading_number: Some((number, suffix)), may_have_shape })
    }

    /// Writes the results for the lines that begin between the bytes `start` and `stop`, until `cache` misses one.
    /// Returns the lines that were done, and the kind of that miss. The input has `line` lines before `start`.
    #[inline(never)]
    fn take(
        &self,
        cache: &PlanCache,
        bytes: &[u8],
        (start, stop): (usize, usize),
        line: u64,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> (Taken, Miss) {
        let mut taken = Taken { last: start, end: start, lines: 0 };
        while let Some(value) = self.value_at(bytes, taken.end).filter(|_| taken.end < stop) {
            if let Err(miss) = cache.write(value, position(line + taken.lines + 1), scratch, output) {
                return (taken, miss);
            }
            taken = Taken {
                last: taken.end,
                end: after_line_end(bytes, taken.end + value.text.len()),
                lines: taken.lines + 1,
            };
            // Bare numbers are faster in groups. A try on every 16th line finds a long run, and costs little without one.
            if taken.lines % 16 == 2 && !self.missing.has_own() {
                while cache.write_bare(bytes, stop, self.mark(), &mut taken, output) {}
            }
        }
        (taken, Miss::Final)
    }
}

/// Describes the output line for input line number `line`. Results always have a decimal point.
#[inline(always)]
fn position(line: u64) -> Position {
    Position { mark: b'.', takes_text: true, line }
}

/// A snapshot of the plans, with which other threads can work ahead.
struct SharedPlans {
    spelling: Spelling,
    cache: Arc<PlanCache>,
}

impl FastPath for SharedPlans {
    fn take(&self, text: &str, start: usize, line: u64, output: &mut Vec<u8>) -> Taken {
        let scratch = &mut Scratch::default();
        let (taken, _) = self.spelling.take(&self.cache, text.as_bytes(), (start, usize::MAX), line, scratch, output);
        taken
    }
}

/// The fast path of one list or one script.
pub struct FastLines {
    plans: Plans,
    spelling: Spelling,
    conversion: Option<Conversion>,
    /// This is the last line that had a result, if the session has not seen that line. Otherwise it is empty.
    unseen: String,
    /// This count rises whenever a name changes its meaning. Work that was done ahead at a lower count is stale.
    pub era: u64,
}

impl FastLines {
    pub fn new(conversion: Option<&Conversion>, style: Style, commas: Commas, missing: &Missing) -> Self {
        Self {
            plans: Plans::new(conversion.cloned(), Output::Lines(style)),
            spelling: Spelling { commas, missing: missing.clone() },
            conversion: conversion.cloned(),
            unseen: String::new(),
            era: 0,
        }
    }

    /// Returns the plans that have been made so far, for other threads to use.
    pub(super) fn shared(&self) -> Arc<dyn FastPath> {
        Arc::new(SharedPlans { spelling: self.spelling.clone(), cache: self.plans.cache.clone() })
    }

    /// Writes the results for the lines that begin between the bytes `start` and `stop`, until one has no plan.
    /// If the very first line has no plan, it tries to make one. The input has `line` lines before `start`.
    pub(super) fn take(
        &mut self,
        text: &str,
        (start, stop): (usize, usize),
        line: u64,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Taken {
        let bytes = text.as_bytes();
        let Plans { cache, scratch, .. } = &mut self.plans;
        let (taken, miss) = self.spelling.take(cache, bytes, (start, stop), line, scratch, output);
        if taken.lines > 0 || miss == Miss::Final {
            return taken;
        }
        let Some(value) = self.spelling.value_at(bytes, start) else { return taken };
        match self.plans.learn(value, position(line + 1), session, output) {
            Some(()) => Taken { last: start, end: after_line_end(bytes, start + value.text.len()), lines: 1 },
            None => taken,
        }
    }

    /// Tries to write the result of line `number` of a script, and returns whether it did.
    /// If it did not, `session` has been brought up to date, so that the caller can run the line there.
    pub(super) fn take_line(&mut self, line: &str, number: u64, session: &mut Session, output: &mut Vec<u8>) -> bool {
        if self.era != session.era() {
            self.plans.forget();
            self.era = session.era();
        }
        // A statement with an open bracket may span several lines, and the kernel takes only single lines.
        let (first_line_end, _) = line_end(line.as_bytes(), 0);
        if first_line_end == line.len() {
            let taken = self.take(line, (0, 1), number - 1, session, output);
            if taken.lines > 0 {
                self.remember(line, taken);
                return true;
            }
        }
        self.catch_up(session);
        false
    }

    /// Keeps the last of the lines that were `taken`, since a later line may need `ans`.
    pub(super) fn remember(&mut self, text: &str, taken: Taken) {
        text[taken.last..taken.end].trim_end_matches(['\n', '\r']).clone_into(&mut self.unseen);
    }

    /// Runs the last line that the kernel took in `session`, so that `ans` has its value.
    /// Call this before the evaluator gets a line, since that line may use `ans` or redefine a name.
    pub(super) fn catch_up(&mut self, session: &mut Session) {
        if let Some(text) = respell(&self.unseen, self.spelling.commas).ok().filter(|text| !text.is_empty()) {
            let _ = match &self.conversion {
                Some(conversion) => session.run_converting(&text, conversion, &|_, _| Ok(())),
                None => session.run(&text, &|_, _| Ok(())),
            };
        }
        self.unseen.clear();
    }

    /// Drops all plans. Call this when a name has changed its meaning.
    pub(super) fn forget(&mut self) {
        self.plans.forget();
        self.era += 1;
    }
}
