//! One plan for each distinct text that follows a number in a stream.

use rustc_hash::FxHashMap;

use super::fast::Plan;
use super::plain::Plain;
use crate::error::Note;
use crate::session::{Conversion, Session};

/// The cache starts over at this size, so memory stays flat whatever the input.
const MOST_PLANS: usize = 1024;
const LONGEST_SUFFIX: usize = 48;

struct Planned {
    plan: Plan,
    /// What follows the number in the output.
    tail: Vec<u8>,
    /// The same in one word, which is quicker to copy, if it fits.
    short_tail: Option<[u8; 8]>,
}

pub struct Plans<'a> {
    conversion: &'a Conversion,
    /// What follows a number in the output, given the result's unit. `None` leaves it to the evaluator.
    tail: &'a dyn Fn(&str) -> Option<String>,
    /// For a number alone, once it is known.
    bare: Option<Option<Planned>>,
    by_suffix: FxHashMap<Box<[u8]>, Option<Planned>>,
    /// From planning, for the caller to take.
    pub notes: Vec<Note>,
}

impl<'a> Plans<'a> {
    pub fn new(conversion: &'a Conversion, tail: &'a dyn Fn(&str) -> Option<String>) -> Self {
        Self { conversion, tail, bare: None, by_suffix: FxHashMap::default(), notes: Vec::new() }
    }

    /// Drops the plans, after names have changed their meaning.
    pub fn forget(&mut self) {
        self.bare = None;
        self.by_suffix.clear();
    }

    #[cold]
    fn plan(&mut self, suffix: &[u8], session: &Session) -> Option<Planned> {
        // A comma or an apostrophe may belong to the number.
        let suffix = std::str::from_utf8(suffix).ok().filter(|suffix| !suffix.contains([',', '\'', '’', '+']))?;
        let affine = session.affine(suffix, self.conversion)?;
        self.notes.extend(affine.notes.iter().cloned());
        let tail = (self.tail)(&affine.sample.unit.to_string())?.into_bytes();
        let short_tail = (tail.len() <= 8).then(|| std::array::from_fn(|at| tail.get(at).copied().unwrap_or(0)));
        Some(Planned { plan: Plan::new(&affine, &session.options)?, tail, short_tail })
    }

    /// Appends the result for `number` followed by `suffix`, or appends nothing and gives `None`.
    #[inline(always)]
    pub fn write(
        &mut self,
        number: Plain,
        suffix: &[u8],
        mark: u8,
        session: &Session,
        output: &mut Vec<u8>,
    ) -> Option<()> {
        let known = if suffix.is_empty() { self.bare.as_ref() } else { self.by_suffix.get(suffix) };
        let planned = match known {
            Some(planned) => planned.as_ref()?,
            None => self.learn(suffix, session)?,
        };
        planned.plan.write(number, mark, output)?;
        match planned.short_tail {
            Some(word) => {
                let end = output.len() + planned.tail.len();
                output.extend(word);
                output.truncate(end);
            }
            None => output.extend_from_slice(&planned.tail),
        }
        Some(())
    }

    #[cold]
    fn learn(&mut self, suffix: &[u8], session: &Session) -> Option<&Planned> {
        if suffix.len() > LONGEST_SUFFIX {
            return None;
        }
        let planned = self.plan(suffix, session);
        if suffix.is_empty() {
            return self.bare.insert(planned).as_ref();
        }
        if self.by_suffix.len() == MOST_PLANS {
            self.by_suffix.clear();
        }
        self.by_suffix.entry(suffix.into()).or_insert(planned).as_ref()
    }
}
