//! The memory that arrays take.

use std::cell::Cell;
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::limits;
use crate::number::Number;

/// The bytes held by all live arrays of a session.
#[derive(Clone, Debug, Default)]
pub struct Memory(Rc<Account>);

#[derive(Debug, Default)]
struct Account {
    bytes: Cell<usize>,
    thinning: Cell<Option<Thinning>>,
}

/// In a rehearsal, a long array has only some of its elements.
#[derive(Clone, Copy, Debug)]
pub struct Thinning {
    pub stride: usize,
    /// The true length of the longest array.
    pub longest: usize,
    pub peak_bytes: usize,
}

/// Elements whose memory counts against the limit for as long as they live.
#[derive(Debug)]
pub struct Array {
    pub(super) items: Vec<Number>,
    bytes: usize,
    memory: Memory,
}

impl Memory {
    pub fn bytes(&self) -> usize {
        self.0.bytes.get()
    }

    /// Starts a rehearsal with `stride`, or ends one and gives what it found.
    pub fn thin(&self, stride: Option<usize>) -> Option<Thinning> {
        self.0.thinning.replace(stride.map(|stride| Thinning { stride, longest: 0, peak_bytes: 0 }))
    }

    pub fn is_thinning(&self) -> bool {
        self.0.thinning.get().is_some()
    }

    /// One in how many of `length` new elements are to be made.
    pub fn stride_for(&self, length: usize) -> usize {
        let Some(thinning) = self.0.thinning.get().filter(|thinning| length > thinning.stride) else { return 1 };
        self.0.thinning.set(Some(Thinning { longest: thinning.longest.max(length), ..thinning }));
        thinning.stride
    }
}

impl Array {
    pub fn with_capacity(length: usize, memory: &Memory) -> Self {
        Self { items: Vec::with_capacity(length), bytes: 0, memory: memory.clone() }
    }

    pub fn push(&mut self, number: Number) -> Result<()> {
        let (bytes, account) = (number.bytes(), &self.memory.0);
        let total = account.bytes.get() + bytes;
        if total > limits::ARRAY_BYTES {
            return Err(Error::arrays_too_large());
        }
        account.bytes.set(total);
        if let Some(thinning) = account.thinning.get() {
            account.thinning.set(Some(Thinning { peak_bytes: thinning.peak_bytes.max(total), ..thinning }));
        }
        self.bytes += bytes;
        self.items.push(number);
        Ok(())
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        self.memory.0.bytes.update(|bytes| bytes - self.bytes);
    }
}
