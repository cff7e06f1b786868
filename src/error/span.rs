//! Places in the input.

use std::ops::Range;

/// A range of bytes in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// All of any text.
    pub const ALL: Self = Self { start: 0, end: u32::MAX };

    /// The limit on the length of a line keeps offsets within 32 bits.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// All of `text`.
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

    /// From the start of this span to the end of `last`. In a question, the target stands before its value.
    pub fn to(self, last: Self) -> Self {
        if last.end < self.start {
            Self { start: last.start, end: self.end }
        } else {
            Self { start: self.start, end: last.end }
        }
    }

    /// The same span in text that has `offset` more bytes before it.
    pub fn shifted(self, offset: usize) -> Self {
        Self::new(self.start() + offset, self.end() + offset)
    }

    pub fn touches(self, next: Self) -> bool {
        self.end == next.start
    }
}
