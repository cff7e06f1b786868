//! Fills a [`PlanCache`] as a stream goes by, with the help of the evaluator.

use std::sync::Arc;

use super::cache::Planned;
use super::linear::LinearPlan;
use super::shape::Fixed;
use super::writer::Frame;
use super::{InputValue, Miss, Output, Path, Paths, Plain, PlanCache, Position, Scratch, Writer, read_plain};
use crate::error::Span;
use crate::input::{Commas, as_array, respell};
use crate::number::Literal;
use crate::quantity::{Layout, Value};
use crate::session::{Conversion, Declined, Line, Session, Tracer};

/// The book starts over at this size, so memory stays flat whatever the input.
const MOST_PLANS: usize = 4096;
const LONGEST_SUFFIX: usize = 48;

pub struct Plans {
    pub cache: Arc<PlanCache>,
    pub scratch: Scratch,
    teacher: Teacher,
}

struct Teacher {
    /// A script has none.
    conversion: Option<Conversion>,
    output: Output,
}

/// What the trace of a line gives.
struct Lesson {
    path: Path,
    /// The same as a factor and an offset, if it is one.
    straight: Option<(LinearPlan, Frame)>,
    fixed: Fixed,
}

impl Teacher {
    fn trace(&self, line: Line, session: &Session) -> Result<Lesson, Declined> {
        let (text, is_signed) = (line.text, line.is_signed);
        let is_as_typed =
            respell(text, Commas::Unknown).is_ok_and(|respelled| respelled == text) && as_array(text).is_none();
        let is_value = |conversion| session.is_measurement(text, conversion);
        if !is_as_typed || matches!(self.output, Output::Cells(_)) && !self.conversion.as_ref().is_some_and(is_value) {
            return Err(Declined::Always);
        }
        let tracer = Tracer::new(session);
        let ((writer, plain), fixed) = tracer.line(line, self.conversion.as_ref(), &|value, math| {
            let plain = match value {
                Value::Quantity(own) if is_signed && matches!(own.layout, Layout::Decimal) => {
                    own.certain_scalar().map(|number| tracer.tape.slot(number)).zip(Frame::new(&own.unit, &self.output))
                }
                _ => None,
            };
            Ok((Writer::new(value, &self.output, &session.options, &tracer.tape, math).ok(), plain))
        })?;
        let writer = writer.ok_or(Declined::Always)?;
        let straight = plain
            .and_then(|(slot, frame)| Some((LinearPlan::new(&tracer.straight_line(slot)?, &session.options)?, frame)));
        let fixed = fixed.iter().rev().fold(0, |bits, is_fixed| bits << 1 | Fixed::from(*is_fixed));
        Ok(Lesson { path: Path { recording: tracer.finish()?, writers: vec![writer] }, straight, fixed })
    }
}

impl Plans {
    pub fn new(conversion: Option<Conversion>, output: Output) -> Self {
        Self { cache: Arc::default(), scratch: Scratch::default(), teacher: Teacher { conversion, output } }
    }

    /// Drops the plans, after names have changed their meaning.
    pub fn forget(&mut self) {
        self.cache = Arc::default();
    }

    /// Appends the result of `entry`, or appends nothing and gives `None`.
    #[inline(always)]
    pub fn write(
        &mut self,
        entry: InputValue,
        position: Position,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        match self.cache.write(entry, position, &mut self.scratch, output) {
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
        self.learn(InputValue { text, leading_number: start, may_have_shape }, position, session, output)
    }

    /// After a miss on `entry`: learns what it can, and appends the result if that is enough.
    pub fn learn(
        &mut self,
        entry: InputValue,
        position: Position,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        let is_by_suffix = |(_, suffix): &(Plain, &[u8])| !matches!(self.cache.planned(suffix), Some(Planned::ByShape));
        let count = self.scratch.take_apart(entry.shape_text());
        let has_learned = match entry.leading_number.filter(|start| count <= 1 && is_by_suffix(start)) {
            Some((number, suffix)) => self.learn_suffix(number, std::str::from_utf8(suffix).ok()?, session),
            None => count > 0 && self.learn_shape(std::str::from_utf8(entry.text).ok()?, session),
        };
        has_learned.then(|| self.cache.write(entry, position, &mut self.scratch, output).ok())?
    }

    fn learn_suffix(&mut self, number: Plain, suffix: &str, session: &Session) -> bool {
        let cache = Arc::make_mut(&mut self.cache);
        let known = if suffix.is_empty() { cache.bare.take() } else { cache.by_suffix.remove(suffix.as_bytes()) };
        let (mut paths, mut straight) =
            (if let Some(Planned::Traced(paths)) = known { paths } else { Paths::default() }, None);
        let has_learned = paths.learn(|| {
            // Digits after a comma or an apostrophe may belong to the number.
            let is_doubtful =
                suffix.starts_with(|c: char| !c.is_alphabetic() && c != ' ') && suffix.contains(char::is_numeric);
            if is_doubtful || suffix.len() > LONGEST_SUFFIX {
                return Err(Declined::Always);
            }
            let sample = session.with_math(|math| number.value(math)).map_err(|_| Declined::ForNow)?;
            let line = Line { text: &format!("1{suffix}"), numbers: vec![(Span::new(0, 1), sample)], is_signed: true };
            let lesson = self.teacher.trace(line, session)?;
            straight = lesson.straight;
            Ok(lesson.path)
        });
        let planned = match straight {
            Some(straight) => Planned::Straight(Arc::new(straight)),
            None if paths.is_hopeless() => Planned::ByShape,
            None => Planned::Traced(paths),
        };
        if cache.by_suffix.len() == MOST_PLANS {
            cache.by_suffix = Default::default();
        }
        match suffix {
            "" => cache.bare = Some(planned),
            _ => cache.by_suffix.insert(suffix.as_bytes(), planned),
        }
        has_learned
    }

    /// For `text`, whose shape is in the scratch space.
    fn learn_shape(&mut self, text: &str, session: &Session) -> bool {
        let (shapes, scratch) = (&mut Arc::make_mut(&mut self.cache).by_shape, &mut self.scratch);
        if shapes.len() >= MOST_PLANS {
            shapes.clear();
        }
        let (length, known) = (scratch.key.len(), shapes.get(&*scratch.key).map_or(0, |shape| shape.fixed));
        if known != 0 {
            scratch.add_to_key(known, text.as_bytes());
        }
        let mut fixed = known;
        let has_learned = shapes.entry(scratch.key[..].into()).or_default().paths.learn(|| {
            let number = |place: &std::ops::Range<usize>| {
                let sample = session.with_math(|math| Literal::new(&text[place.clone()]).value(math));
                Ok((Span::new(place.start, place.end), sample.map_err(|_| Declined::ForNow)?))
            };
            let numbers = scratch.places.iter().map(number).collect::<Result<_, _>>()?;
            let lesson = self.teacher.trace(Line { text, numbers, is_signed: false }, session)?;
            fixed |= lesson.fixed;
            // Otherwise the path holds for fewer lines than its key has.
            if fixed == known { Ok(lesson.path) } else { Err(Declined::ForNow) }
        });
        if let Some(shape) = shapes.get_mut(&scratch.key[..length]) {
            shape.fixed = fixed;
        }
        has_learned
    }
}
