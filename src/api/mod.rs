//! The part of the public API that works with values and not with text. The bindings are built on it.
//!
//! The core shares its values through `Rc`, which keeps the command fast and ties each value to its thread. A public
//! [`Quantity`] is plain data instead. For each operation, `transfer` rebuilds the operands in the calculator's session,
//! the ordinary rules run on them, and the result is taken out again. `shortcuts` spares that for the commonest case.

mod arithmetic;
mod converter;
mod errors;
mod formulas;
mod host;
mod lookup;
mod portable;
mod quantity;
mod shortcuts;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod transfer;
mod units;
mod value;

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use arithmetic::{Comparison, Operator};
pub use converter::Converter;
pub use quantity::Quantity;
pub use value::{Noted, Value};

use crate::session::{Conversion, Formula};

/// A cache starts anew when it has this many entries.
const MOST_CACHED: usize = 4096;

/// What a calculator keeps for the methods of this module.
#[derive(Default)]
pub(crate) struct State {
    transfer: transfer::Transfer,
    interruption: Rc<host::Interruption>,
    prepared: Prepared,
}

/// The work that is done once for a text or a pair of units. It holds until a name gets a new meaning.
#[derive(Default)]
struct Prepared {
    formulas: Cache<String, Rc<Formula>>,
    units: Cache<String, Noted<Quantity>>,
    targets: Cache<String, Conversion>,
    shortcuts: Cache<shortcuts::Case, Option<shortcuts::Shortcut>>,
}

/// A map that cannot grow without bound.
struct Cache<K, V>(FxHashMap<K, V>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Hash + Eq, V> Cache<K, V> {
    fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: std::borrow::Borrow<Q>,
    {
        self.0.get(key)
    }

    fn insert(&mut self, key: K, value: V) {
        if self.0.len() == MOST_CACHED {
            self.0.clear();
        }
        self.0.insert(key, value);
    }
}
