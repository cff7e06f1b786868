//! One plan for each distinct text that follows a number in a stream.

use rustc_hash::FxHashMap;

use super::fast::Plan;
use super::plain::Plain;
use crate::session::{Conversion, Declined, Session};

/// The cache starts over at this size, so memory stays flat whatever the input.
const MOST_PLANS: usize = 1024;
/// A note that the sample has may be one that no real value gets.
const MOST_WAITS: usize = 256;
const LONGEST_SUFFIX: usize = 48;

struct Planned {
    plan: Plan,
    /// What follows the number in the output.
    tail: Vec<u8>,
    /// The same in one word, which is quicker to copy, if it fits.
    short_tail: Option<[u8; 8]>,
}

type Tail = Box<dyn Fn(&str) -> Option<String>>;

pub struct Plans {
    conversion: Conversion,
    /// What follows a number in the output, given the result's unit. `None` leaves it to the evaluator.
    tail: Tail,
    /// For a number alone, once it is known.
    bare: Option<Option<Planned>>,
    by_suffix: FxHashMap<Box<[u8]>, Option<Planned>>,
    /// How often a plan has waited for a note to be given.
    waits: usize,
}

impl Plans {
    pub fn new(conversion: Conversion, tail: impl Fn(&str) -> Option<String> + 'static) -> Self {
        Self { conversion, tail: Box::new(tail), bare: None, by_suffix: FxHashMap::default(), waits: 0 }
    }

    /// Drops the plans, after names have changed their meaning.
    pub fn forget(&mut self) {
        self.bare = None;
        self.by_suffix.clear();
    }

    #[cold]
    fn plan(&self, suffix: &[u8], session: &Session) -> Result<Planned, Declined> {
        // A comma or an apostrophe may belong to the number.
        let suffix = std::str::from_utf8(suffix).ok().filter(|suffix| {
            !suffix.contains([',', '\'', '’', '+']) || suffix.starts_with(' ') && session.is_code(suffix.trim())
        });
        let affine = session.affine(suffix.ok_or(Declined::Always)?, &self.conversion)?;
        let tail = (self.tail)(&affine.sample.unit.to_string()).ok_or(Declined::Always)?.into_bytes();
        let short_tail = (tail.len() <= 8).then(|| std::array::from_fn(|at| tail.get(at).copied().unwrap_or(0)));
        Ok(Planned { plan: Plan::new(&affine, &session.options).ok_or(Declined::Always)?, tail, short_tail })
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
        let planned = match self.plan(suffix, session) {
            Err(Declined::UntilNoted) if self.waits < MOST_WAITS => {
                self.waits += 1;
                return None;
            }
            planned => planned.ok(),
        };
        if suffix.is_empty() {
            return self.bare.insert(planned).as_ref();
        }
        if self.by_suffix.len() == MOST_PLANS {
            self.by_suffix.clear();
        }
        self.by_suffix.entry(suffix.into()).or_insert(planned).as_ref()
    }
}
