//! Spares pest a statement that differs from an earlier one only in its digits, as the lines of a long script do.
//!
//! The pairs are only rules and places. What stands in those places is read from the statement itself.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use pest::Parser;
use pest::error::Error;
use pest::iterators::Pairs;
use rustc_hash::FxHashMap;

use super::{Grammar, Rule};

/// A short run never gets this far, and so keeps nothing.
const PARSES_ALONE: u32 = 32;
const LONGEST: usize = 200;
const MOST_KEPT: usize = 512;

type StatementPairs<'i> = Pairs<'i, Rule>;

self_cell::self_cell!(
    struct Kept {
        owner: Rc<str>,
        #[covariant]
        dependent: StatementPairs,
    }
);

thread_local! {
    static PARSES: Cell<u32> = const { Cell::new(0) };
    static KEPT: RefCell<FxHashMap<Rc<str>, Rc<Kept>>> = RefCell::default();
}

/// `text` with every digit the same, unless the grammar would tell: in `0b101` and `×10³`.
fn blurred(text: &str) -> Option<String> {
    let has_radix = text.as_bytes().windows(2).any(|pair| matches!(pair, [b'0', b'x' | b'o' | b'b']));
    (text.len() <= LONGEST && !has_radix && !text.contains('×')).then(|| {
        String::from_utf8(text.bytes().map(|byte| if byte.is_ascii_digit() { b'7' } else { byte }).collect()).ok()
    })?
}

pub(super) fn with_pairs<T>(text: &str, work: impl FnOnce(StatementPairs) -> T) -> Result<T, Error<Rule>> {
    let is_long_run = PARSES.replace(PARSES.get().saturating_add(1)) >= PARSES_ALONE;
    let Some(key) = is_long_run.then(|| blurred(text)).flatten() else {
        return Grammar::parse(Rule::statement, text).map(work);
    };
    let kept = match KEPT.with_borrow(|all| all.get(&*key).cloned()) {
        Some(kept) => kept,
        None => {
            let kept = Rc::new(Kept::try_new(key.into(), |key| Grammar::parse(Rule::statement, key))?);
            KEPT.with_borrow_mut(|all| {
                if all.len() == MOST_KEPT {
                    all.clear();
                }
                all.insert(kept.borrow_owner().clone(), kept.clone());
            });
            kept
        }
    };
    Ok(work(kept.borrow_dependent().clone()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::fuzzing::seeded(3000))]

        #[test]
        fn the_grammar_does_not_tell_blurred_digits_apart(text in "([0-9]{1,2}|10|0[xob]?|[-.e_:^ ×m²]){1,7}") {
            let outline = |text: &str| {
                let pairs = Grammar::parse(Rule::statement, text).map_err(|error| error.location)?.flatten();
                Ok(pairs.map(|pair| (pair.as_rule(), pair.as_span().start(), pair.as_span().end())).collect())
            };
            let [own, other]: [Result<Vec<_>, pest::error::InputLocation>; 2] = [&text, &blurred(&text).unwrap_or(text.clone())].map(|text| outline(text));
            prop_assert_eq!(own, other);
        }
    }
}
