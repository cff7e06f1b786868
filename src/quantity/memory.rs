//! Counts the memory that arrays take, so that a calculation gets an error before it can exhaust the machine. An array
//! adds to the count as it grows, and subtracts from it when it is dropped.

use std::cell::Cell;
use std::rc::Rc;

use super::Numbers;
use crate::error::{Error, Result};
use crate::limits;
use crate::number::Number;

/// The bytes held by all live arrays of a session.
#[derive(Clone, Debug, Default)]
pub struct Memory(Rc<Cell<usize>>);

/// Elements whose memory counts against the limit for as long as they live.
#[derive(Debug)]
pub struct Array {
    pub(super) items: Vec<Number>,
    bytes: usize,
    memory: Memory,
}

impl Array {
    pub fn with_capacity(length: usize, memory: &Memory) -> Self {
        Self { items: Vec::with_capacity(length), bytes: 0, memory: memory.clone() }
    }

    pub fn push(&mut self, number: Number) -> Result<()> {
        let bytes = number.bytes();
        let total = self.memory.0.get() + bytes;
        if total > limits::ARRAY_BYTES {
            return Err(Error::arrays_too_large());
        }
        self.memory.0.set(total);
        self.bytes += bytes;
        self.items.push(number);
        Ok(())
    }
}

/// Wraps numbers from outside the calculation without copying them. They do not count against the limit.
impl From<Vec<Number>> for Numbers {
    fn from(items: Vec<Number>) -> Self {
        Self::Many(Rc::new(Array { items, bytes: 0, memory: Memory::default() }))
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        self.memory.0.update(|bytes| bytes - self.bytes);
    }
}
