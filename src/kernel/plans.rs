//! Fills a [`PlanCache`] while a list or a column goes by.
//!
//! When the cache has no plan for a value, this module asks the session's [`Tracer`] to record how the evaluator
//! calculates it, and stores the recording under the value's suffix or shape. The tracer refuses calculations that cannot
//! be repeated with other numbers. Before that, [`PlanMaker::may_trace`] and [`may_plan_suffix`] refuse text that the
//! evaluator would not read as the kernel has split it.

use std::sync::Arc;

use super::cache::{LinearConversion, SuffixMap, SuffixPlan};
use super::linear::LinearPlan;
use super::shape::FixedNumbers;
use super::writer::Frame;
use super::{InputValue, Miss, Output, Path, Paths, Plain, PlanCache, Position, Scratch, Writer, read_plain};
use crate::error::Span;
use crate::input::{Commas, as_array, respell};
use crate::number::{Literal, Real, Slot};
use crate::quantity::{Layout, Value};
use crate::session::{Conversion, Declined, Line, Session, Tracer};

/// A map of the cache is emptied when it has this many plans, so that no input can make the memory grow without limit.
const MOST_PLANS: usize = 4096;
const LONGEST_SUFFIX: usize = 48;

/// A cache of plans, with all that is needed to add to it.
pub struct Plans {
    /// Other threads may hold this cache too. Adding a plan then copies it first.
    pub cache: Arc<PlanCache>,
    pub scratch: Scratch,
    maker: PlanMaker,
}

/// Makes the plans for one list or one column.
struct PlanMaker {
    /// This conversion is applied to each value. The lines of a script have none.
    conversion: Option<Conversion>,
    output: Output,
}

/// The outcome of tracing one line.
struct TracedLine {
    path: Path,
    /// If the path is only a factor and an offset, this does the same faster.
    linear: Option<LinearConversion>,
    fixed: FixedNumbers,
}

impl PlanMaker {
    /// Tells whether the evaluator would get `text` just as it stands, so that tracing it shows what the evaluator does.
    fn may_trace(&self, text: &str, session: &Session) -> bool {
        // Numbers such as `1'000` or `1,5` are rewritten or refused before the evaluator sees them.
        if !respell(text, Commas::Unknown).is_ok_and(|respelled| respelled == text) {
            return false;
        }
        // A line such as `1 2 3` is rewritten as an array.
        if as_array(text).is_some() {
            return false;
        }
        match self.output {
            Output::Lines(_) => true,
            // A cell may hold only a number with its unit. Arithmetic in a cell is an error.
            Output::Cells(_) => {
                self.conversion.as_ref().is_some_and(|conversion| session.is_measurement(text, conversion))
            }
        }
    }

    fn trace(&self, line: Line, session: &Session) -> Result<TracedLine, Declined> {
        if !self.may_trace(line.text, session) {
            return Err(Declined::Always);
        }
        let is_number_with_suffix = line.is_signed;
        let tracer = Tracer::new(session);
        let ((writer, plain_result), fixed) = tracer.line(line, self.conversion.as_ref(), &|value, math| {
            let plain_result = if is_number_with_suffix { self.plain_result(value, &tracer) } else { None };
            let writer = Writer::new(value, &self.output, &session.options, &tracer.tape, math);
            Ok((writer.ok(), plain_result))
        })?;
        // The kernel cannot print every kind of result.
        let writer = writer.ok_or(Declined::Always)?;
        let linear = plain_result.and_then(|(slot, frame)| {
            let plan = LinearPlan::new(&tracer.straight_line(slot)?, &session.options)?;
            Some(LinearConversion { plan, frame })
        });
        let path = Path { recording: tracer.finish()?, writers: vec![writer] };
        Ok(TracedLine { path, linear, fixed: FixedNumbers::from_flags(&fixed) })
    }

    /// If `value` is printed as one decimal number without an uncertainty, returns its slot and the text around it.
    fn plain_result(&self, value: &Value, tracer: &Tracer) -> Option<(Slot, Frame)> {
        let Value::Quantity(quantity) = value else { return None };
        if !matches!(quantity.layout, Layout::Decimal) {
            return None;
        }
        let slot = tracer.tape.slot(quantity.certain_scalar()?);
        Some((slot, Frame::new(&quantity.unit, &self.output)?))
    }

    /// Traces `number` followed by `suffix`, so that the result serves any number with that suffix.
    fn trace_suffix(&self, number: Plain, suffix: &str, session: &Session) -> Result<TracedLine, Declined> {
        if !may_plan_suffix(suffix) {
            return Err(Declined::Always);
        }
        let sample = session.with_math(|math| number.value(math)).map_err(|_| Declined::ForNow)?;
        // The `1` only holds the place of the number. The tracer calculates with the sample instead.
        let text = format!("1{suffix}");
        self.trace(Line { text: &text, numbers: vec![(Span::new(0, 1), sample)], is_signed: true }, session)
    }

    /// Traces `text`, whose numbers `scratch` has found, so that the result serves other lines of the same shape.
    fn trace_shape(&self, text: &str, scratch: &Scratch, session: &Session) -> Result<TracedLine, Declined> {
        let mut numbers: Vec<(Span, Real)> = Vec::new();
        for range in &scratch.number_ranges {
            let literal = Literal::new(&text[range.clone()]);
            let sample = session.with_math(|math| literal.value(math)).map_err(|_| Declined::ForNow)?;
            numbers.push((Span::new(range.start, range.end), sample));
        }
        self.trace(Line { text, numbers, is_signed: false }, session)
    }
}

/// Tells whether one plan may serve all values that consist of a number and `suffix`.
fn may_plan_suffix(suffix: &str) -> bool {
    // A long suffix is seldom a unit, and would only fill the cache.
    if suffix.len() > LONGEST_SUFFIX {
        return false;
    }
    // A letter or a space ends the number for certain.
    if suffix.starts_with(|c: char| c.is_alphabetic() || c == ' ') {
        return true;
    }
    // After another character, such as the comma in `1,500`, more digits may belong to the number.
    !suffix.contains(char::is_numeric)
}

impl Plans {
    pub fn new(conversion: Option<Conversion>, output: Output) -> Self {
        Self { cache: Arc::default(), scratch: Scratch::default(), maker: PlanMaker { conversion, output } }
    }

    /// Drops all plans. Call this when a name has changed its meaning.
    pub fn forget(&mut self) {
        self.cache = Arc::default();
    }

    /// Appends the result for `value`, making a plan for it if need be.
    /// Returns `None`, and appends nothing, if the evaluator must calculate the value.
    #[inline(always)]
    pub fn write(
        &mut self,
        value: InputValue,
        position: Position,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        match self.cache.write(value, position, &mut self.scratch, output) {
            Ok(()) => Some(()),
            Err(Miss::Final) => None,
            Err(Miss::Unknown) => {
                self.read_again_and_learn(value.text, value.may_have_shape, position, session, output)
            }
        }
    }

    /// Calls [`Self::learn`] for `text`. It reads the number again instead of taking an [`InputValue`], because passing
    /// one here would force the caller's hot loop to keep it in memory, and not in the processor's registers.
    #[cold]
    #[inline(never)]
    fn read_again_and_learn(
        &mut self,
        text: &[u8],
        may_have_shape: bool,
        position: Position,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        let leading_number = read_plain(text, 0, position.mark).map(|(number, end)| (number, &text[end..]));
        self.learn(InputValue { text, leading_number, may_have_shape }, position, session, output)
    }

    /// Tries to make a plan for a `value` that the cache has missed, and then appends its result.
    /// Returns `None`, and appends nothing, if the evaluator must calculate the value.
    pub fn learn(
        &mut self,
        value: InputValue,
        position: Position,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        let number_count = self.scratch.split_into_shape_and_numbers(value.shape_text());
        let has_new_plan = match value.leading_number {
            Some((number, suffix)) if number_count <= 1 && !self.is_left_to_shape(suffix) => {
                self.learn_suffix(number, std::str::from_utf8(suffix).ok()?, session)
            }
            _ if number_count == 0 => false,
            _ => self.learn_shape(std::str::from_utf8(value.text).ok()?, session),
        };
        if !has_new_plan {
            return None;
        }
        self.cache.write(value, position, &mut self.scratch, output).ok()
    }

    /// Tells whether an earlier trace has shown that `suffix` cannot have a plan of its own.
    fn is_left_to_shape(&self, suffix: &[u8]) -> bool {
        matches!(self.cache.plan_for_suffix(suffix), Some(SuffixPlan::ByShape))
    }

    /// Counts a miss for `suffix`, and traces it if that is due. Returns whether the cache has a new plan or path.
    fn learn_suffix(&mut self, number: Plain, suffix: &str, session: &Session) -> bool {
        let cache = Arc::make_mut(&mut self.cache);
        let old_plan = if suffix.is_empty() { cache.bare.take() } else { cache.by_suffix.remove(suffix.as_bytes()) };
        let mut paths = match old_plan {
            Some(SuffixPlan::Traced(paths)) => paths,
            _ => Paths::default(),
        };
        let mut linear = None;
        let has_new_path = paths.learn(|| {
            let traced = self.maker.trace_suffix(number, suffix, session)?;
            linear = traced.linear;
            Ok(traced.path)
        });
        let plan = match linear {
            Some(linear) => SuffixPlan::Linear(Arc::new(linear)),
            None if paths.is_hopeless() => SuffixPlan::ByShape,
            None => SuffixPlan::Traced(paths),
        };

        if cache.by_suffix.len() == MOST_PLANS {
            cache.by_suffix = SuffixMap::default();
        }
        if suffix.is_empty() {
            cache.bare = Some(plan);
        } else {
            cache.by_suffix.insert(suffix.as_bytes(), plan);
        }
        has_new_path
    }

    /// Counts a miss for the shape of `text`, and traces it if that is due. Returns whether the cache has a new path.
    /// `self.scratch` must already hold the shape and the numbers of `text`.
    ///
    /// A number is "fixed" if a rule has read its digits, so that a trace holds only for those digits. The entry under the
    /// bare shape says which numbers are fixed. If any are, the paths stand under a longer key that has their digits too.
    fn learn_shape(&mut self, text: &str, session: &Session) -> bool {
        let by_shape = &mut Arc::make_mut(&mut self.cache).by_shape;
        if by_shape.len() >= MOST_PLANS {
            by_shape.clear();
        }
        let scratch = &mut self.scratch;
        let shape_length = scratch.key.len();
        let fixed_in_key = by_shape.get(&*scratch.key).map(|plan| plan.fixed).unwrap_or_default();
        if !fixed_in_key.is_empty() {
            scratch.add_to_key(fixed_in_key, text.as_bytes());
        }

        let mut fixed = fixed_in_key;
        let plan = by_shape.entry(scratch.key[..].into()).or_default();
        let has_new_path = plan.paths.learn(|| {
            let traced = self.maker.trace_shape(text, scratch, session)?;
            fixed = fixed.union(traced.fixed);
            // The path depends on digits that this key leaves out. A later line will be traced under the longer key.
            if fixed != fixed_in_key {
                return Err(Declined::ForNow);
            }
            Ok(traced.path)
        });
        if let Some(plan) = by_shape.get_mut(&scratch.key[..shape_length]) {
            plan.fixed = fixed;
        }
        has_new_path
    }
}
