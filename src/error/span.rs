//! A [`Span`] is a place in the input. Tokens, tree nodes and operands carry one, so that an error can point at the
//! text that caused it.

use std::ops::Range;

/// A range of bytes in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// This span covers the whole of any text.
    pub const ALL: Self = Self { start: 0, end: u32::MAX };

    /// Makes a span from two offsets. The limit on the length of a line keeps them within 32 bits.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// Returns the span of the whole of `text`.
    pub fn of(text: &str) -> Self {
        Self::new(0, text.len())
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Returns the span from the start of this one to the end of `last`. The two are swapped if `last` comes first, as
    /// the target does in "how many feet in a mile".
    pub fn to(self, last: Self) -> Self {
        if last.end < self.start {
            Self { start: last.start, end: self.end }
        } else {
            Self { start: self.start, end: last.end }
        }
    }

    /// Returns the same span in a text that has `offset` more bytes before it.
    pub fn shifted(self, offset: usize) -> Self {
        Self::new(self.start() + offset, self.end() + offset)
    }

    pub fn touches(self, next: Self) -> bool {
        self.end == next.start
    }
}
