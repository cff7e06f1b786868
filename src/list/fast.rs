//! The lines of a list or a script that need no evaluator.

use std::sync::Arc;

use crate::input::{Commas, Missing, after_line_end, line_end, plain_end, respell};
use crate::kernel::{FastPath, InputValue, Miss, Output, PlanCache, Plans, Position, Scratch, Taken, read_plain};
use crate::render::Style;
use crate::session::{Conversion, Session};

/// How the numbers of the lines are written.
#[derive(Clone)]
struct Spelling {
    commas: Commas,
    missing: Missing,
}

impl Spelling {
    fn mark(&self) -> u8 {
        if self.commas == Commas::Decimal { b',' } else { b'.' }
    }

    /// The line at `start`, unless it may be a missing value.
    #[inline(always)]
    fn entry<'t>(&self, bytes: &'t [u8], start: usize) -> Option<InputValue<'t>> {
        let may_have_shape = self.commas != Commas::Decimal && !self.missing.has_own();
        let Some((number, number_end)) = read_plain(bytes, start, self.mark()) else {
            return (start < bytes.len()).then(|| InputValue {
                text: &bytes[start..line_end(bytes, start).0],
                leading_number: None,
                may_have_shape,
            });
        };
        let is_bare = bytes.get(number_end) == Some(&b'\n');
        let suffix = if is_bare { &[] } else { &bytes[number_end..plain_end(bytes, number_end, b'\n')] };
        let is_missing = self.missing.has_own() && self.missing.may_cover(number.approximately(), suffix.is_empty());
        (!is_missing).then(|| InputValue {
            text: &bytes[start..number_end + suffix.len()],
            leading_number: Some((number, suffix)),
            may_have_shape,
        })
    }

    /// Writes lines from `start` on, up to `stop`, for as long as `cache` knows them. `line` lines came before.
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
        while let Some(entry) = self.entry(bytes, taken.end).filter(|_| taken.end < stop) {
            if let Err(miss) = cache.write(entry, position(line + taken.lines + 1), scratch, output) {
                return (taken, miss);
            }
            taken = Taken {
                last: taken.end,
                end: after_line_end(bytes, taken.end + entry.text.len()),
                lines: taken.lines + 1,
            };
            // Now and then is enough to get into a long run, and costs little where there is none.
            if taken.lines % 16 == 2 && !self.missing.has_own() {
                while cache.write_bare(bytes, stop, self.mark(), &mut taken, output) {}
            }
        }
        (taken, Miss::Final)
    }
}

#[inline(always)]
fn position(line: u64) -> Position {
    Position { mark: b'.', takes_text: true, line }
}

struct Shared(Spelling, Arc<PlanCache>);

impl FastPath for Shared {
    fn take(&self, text: &str, start: usize, line: u64, output: &mut Vec<u8>) -> Taken {
        self.0.take(&self.1, text.as_bytes(), (start, usize::MAX), line, &mut Scratch::default(), output).0
    }
}

pub struct FastLines {
    plans: Plans,
    spelling: Spelling,
    conversion: Option<Conversion>,
    /// The last line with a result, if the evaluator has not seen it.
    unseen: String,
    /// Counts the times that names have changed their meaning.
    pub era: u64,
}

impl FastLines {
    pub fn new(conversion: Option<&Conversion>, style: Style, commas: Commas, missing: &Missing) -> Self {
        let (conversion, spelling) = (conversion.cloned(), Spelling { commas, missing: missing.clone() });
        Self {
            plans: Plans::new(conversion.clone(), Output::Lines(style)),
            spelling,
            conversion,
            unseen: String::new(),
            era: 0,
        }
    }

    /// What is known so far, for other threads.
    pub(super) fn shared(&self) -> Arc<dyn FastPath> {
        Arc::new(Shared(self.spelling.clone(), self.plans.cache.clone()))
    }

    /// Writes lines of `text` from `start` on, up to `stop`, for as long as it can. `line` lines came before.
    pub(super) fn take(
        &mut self,
        text: &str,
        (start, stop): (usize, usize),
        line: u64,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Taken {
        let (bytes, Plans { cache, scratch, .. }) = (text.as_bytes(), &mut self.plans);
        let (taken, miss) = self.spelling.take(cache, bytes, (start, stop), line, scratch, output);
        match self.spelling.entry(bytes, start).filter(|_| miss == Miss::Unknown && taken.lines == 0) {
            Some(entry) if self.plans.learn(entry, position(line + 1), session, output).is_some() => {
                Taken { last: start, end: after_line_end(bytes, start + entry.text.len()), lines: 1 }
            }
            _ => taken,
        }
    }

    /// Writes the result of line `number` of a script, or makes `session` ready to do that.
    pub(super) fn take_line(&mut self, line: &str, number: u64, session: &mut Session, output: &mut Vec<u8>) -> bool {
        if self.era != session.era() {
            self.plans.forget();
            self.era = session.era();
        }
        let is_one_line = line_end(line.as_bytes(), 0).0 == line.len();
        let taken =
            is_one_line.then(|| self.take(line, (0, 1), number - 1, session, output)).filter(|taken| taken.lines > 0);
        taken.map(|taken| self.remember(line, taken)).ok_or_else(|| self.catch_up(session)).is_ok()
    }

    /// Keeps the last of the lines that were `taken`, since a later one may need `ans`.
    pub(super) fn remember(&mut self, text: &str, taken: Taken) {
        text[taken.last..taken.end].trim_end_matches(['\n', '\r']).clone_into(&mut self.unseen);
    }

    /// To be called before the evaluator gets a line, which may need `ans` or change what the last one means.
    pub(super) fn catch_up(&mut self, session: &mut Session) {
        if let Some(text) = respell(&self.unseen, self.spelling.commas).ok().filter(|text| !text.is_empty()) {
            let _ = match &self.conversion {
                Some(conversion) => session.run_converting(&text, conversion, &|_, _| Ok(())),
                None => session.run(&text, &|_, _| Ok(())),
            };
        }
        self.unseen.clear();
    }

    /// To be called when names have changed their meaning.
    pub(super) fn forget(&mut self) {
        self.plans.forget();
        self.era += 1;
    }
}
