//! Says which units are everyday ones, and which prefixes people put on them. The facts are in
//! `data/words/everyday.tsv`.

use super::Prefix;
use super::words::{EVERYDAY, Row};

/// These are the customary prefixes of a unit for which the file lists none.
const USUAL_PREFIXES: &str = "n µ m k";

fn lists_prefix(row: Option<Row>, prefix: &Prefix) -> bool {
    let listed = row.map(|row| row.column(2)).filter(|listed| !listed.is_empty());
    listed.unwrap_or(USUAL_PREFIXES).split(' ').any(|symbol| symbol == prefix.symbol)
}

/// Tells whether people put `prefix` on the unit that the catalog calls `name`.
pub fn is_customary_prefix(name: &str, prefix: &Prefix) -> bool {
    lists_prefix(EVERYDAY.row(name), prefix)
}

/// Tells whether the unit that the catalog calls `name` is an everyday one with this `prefix`.
pub fn is_everyday(name: &str, prefix: Option<&Prefix>) -> bool {
    let Some(row) = EVERYDAY.row(name) else { return false };
    match prefix {
        Some(prefix) => lists_prefix(Some(row), prefix),
        None => row.column(3) != "prefixed",
    }
}
