//! Fills a [`Book`] as a stream goes by, with the help of the evaluator.

use std::sync::Arc;

use super::book::Planned;
use super::fast::Plan;
use super::writer::Frame;
use super::{Book, Entry, Miss, Output, Path, Paths, Plain, Position, Scratch, Writer, read_plain};
use crate::error::Span;
use crate::input::{Commas, as_array, respell};
use crate::number::{Literal, Real};
use crate::session::{Conversion, Declined, Session, Tracer};

/// The book starts over at this size, so memory stays flat whatever the input.
const MOST_PLANS: usize = 1024;
/// A note that the sample has may be one that no real value gets.
const MOST_WAITS: usize = 256;
const LONGEST_SUFFIX: usize = 48;

pub struct Plans {
    pub book: Arc<Book>,
    pub scratch: Scratch,
    teacher: Teacher,
    /// How often a plan has waited for a note to be given.
    waits: usize,
}

struct Teacher {
    /// A script has none.
    conversion: Option<Conversion>,
    output: Output,
}

impl Teacher {
    fn straight(&self, suffix: &str, session: &Session) -> Result<Planned, Declined> {
        let affine = session.affine(suffix, self.conversion.as_ref().ok_or(Declined::Always)?)?;
        let straight = Plan::new(&affine, &session.options).zip(Frame::new(&affine.sample.unit, &self.output));
        straight.map(|straight| Planned::Straight(Arc::new(straight))).ok_or(Declined::Always)
    }

    /// Traces `text` with each of `numbers` in its place.
    fn trace(&self, text: &str, numbers: Vec<(Span, Real)>, session: &Session) -> Result<Path, Declined> {
        let is_as_typed =
            respell(text, Commas::Unknown).is_ok_and(|respelled| respelled == text) && as_array(text).is_none();
        let is_value = |conversion| session.is_measurement(text, conversion);
        if !is_as_typed || matches!(self.output, Output::Cells(_)) && !self.conversion.as_ref().is_some_and(is_value) {
            return Err(Declined::Always);
        }
        let tracer = Tracer::new(session);
        let literals = numbers.into_iter().map(|(span, sample)| (span, tracer.tape.input(sample))).collect();
        let writer = tracer.line(text, literals, self.conversion.as_ref(), &|value, math| {
            Writer::new(value, &self.output, &session.options, &tracer.tape, math)
        })?;
        Ok(Path { recording: tracer.finish()?, writers: vec![writer] })
    }
}

impl Plans {
    pub fn new(conversion: Option<Conversion>, output: Output) -> Self {
        Self { book: Arc::default(), scratch: Scratch::default(), teacher: Teacher { conversion, output }, waits: 0 }
    }

    /// Drops the plans, after names have changed their meaning.
    pub fn forget(&mut self) {
        self.book = Arc::default();
    }

    /// Appends the result of `entry`, or appends nothing and gives `None`.
    #[inline(always)]
    pub fn write(&mut self, entry: Entry, position: Position, session: &Session, output: &mut Vec<u8>) -> Option<()> {
        match self.book.write(entry, position, &mut self.scratch, output) {
            // The entry is read again there, so that the usual case can keep it in registers.
            Err(Miss::Unknown) => self.learn_and_write(entry.text, entry.may_have_shape, position, session, output),
            written => written.ok(),
        }
    }

    #[cold]
    #[inline(never)]
    fn learn_and_write(
        &mut self,
        text: &[u8],
        may_have_shape: bool,
        position: Position,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        let start = read_plain(text, 0, position.mark).map(|(number, end)| (number, &text[end..]));
        self.learn(Entry { text, start, may_have_shape }, position, session, output)
    }

    /// After a miss on `entry`: learns what it can, and appends the result if that is enough.
    pub fn learn(&mut self, entry: Entry, position: Position, session: &Session, output: &mut Vec<u8>) -> Option<()> {
        let has_learned = match entry.start.filter(|_| !self.scratch.take_shape(entry)) {
            Some((number, suffix)) => self.learn_suffix(number, std::str::from_utf8(suffix).ok()?, session),
            None => self.scratch.take_shape(entry) && self.learn_shape(std::str::from_utf8(entry.text).ok()?, session),
        };
        has_learned.then(|| self.book.write(entry, position, &mut self.scratch, output).ok())?
    }

    fn learn_suffix(&mut self, number: Plain, suffix: &str, session: &Session) -> bool {
        // A comma or an apostrophe may belong to the number.
        let is_unit =
            || !suffix.contains([',', '\'', '’', '+']) || suffix.starts_with(' ') && session.is_code(suffix.trim());
        if suffix.len() > LONGEST_SUFFIX || !is_unit() {
            return false;
        }
        let book = Arc::make_mut(&mut self.book);
        let known = if suffix.is_empty() { book.bare.take() } else { book.by_suffix.remove(suffix.as_bytes()) };
        let mut planned = match known.map_or_else(|| self.teacher.straight(suffix, session), Ok) {
            Err(Declined::ForNow) if self.waits < MOST_WAITS => {
                self.waits += 1;
                return false;
            }
            planned => planned.unwrap_or(Planned::Traced(Paths::default())),
        };
        let has_learned = match &mut planned {
            Planned::Straight(_) => true,
            Planned::Traced(paths) => paths.learn(|| {
                let sample = session.with_math(|math| number.value(math)).map_err(|_| Declined::ForNow)?;
                self.teacher.trace(&format!("1{suffix}"), vec![(Span::new(0, 1), sample)], session)
            }),
        };
        if book.by_suffix.len() == MOST_PLANS {
            book.by_suffix = Default::default();
        }
        match suffix {
            "" => book.bare = Some(planned),
            _ => book.by_suffix.insert(suffix.as_bytes(), planned),
        }
        has_learned
    }

    /// For `text`, whose shape is in the scratch space.
    fn learn_shape(&mut self, text: &str, session: &Session) -> bool {
        let (shapes, Scratch { key, places, .. }) = (&mut Arc::make_mut(&mut self.book).by_shape, &self.scratch);
        if shapes.len() == MOST_PLANS {
            shapes.clear();
        }
        shapes.entry(key[..].into()).or_default().learn(|| {
            let number = |place: &std::ops::Range<usize>| {
                let sample = session.with_math(|math| Literal::new(&text[place.clone()]).value(math));
                Ok((Span::new(place.start, place.end), sample.map_err(|_| Declined::ForNow)?))
            };
            self.teacher.trace(text, places.iter().map(number).collect::<Result<_, _>>()?, session)
        })
    }
}
