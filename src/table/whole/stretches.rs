//! Finds groups whose rows come in separate stretches, as the charging steps of a battery test do.
//!
//! Functions such as `trapz` go from each row of a group to the next, so they also span the gap between two stretches.
//! That gets a note. If the rows simply alternate between groups, as with several channels, spanning is what is wanted.

use super::columns::{Gathered, KEY_SEPARATOR};
use crate::error::excerpt;
use crate::session::Session;
use crate::table::plan::spec::name_spans;

const STEPWISE_FUNCTIONS: [&str; 4] = ["trapz", "cumtrapz", "gradient", "diff"];

/// Returns the first function that `formula` calls which goes from each row to the next.
pub fn stepwise_function(formula: &str, session: &Session) -> Option<&'static str> {
    let calls = name_spans(formula).filter(|name| formula[name.end()..].trim_start().starts_with('('));
    let names: Vec<&str> = calls.map(|name| &formula[name.range()]).collect();
    session.first_called(&names, &STEPWISE_FUNCTIONS)
}

#[derive(Clone, Copy, Default)]
struct Tally {
    rows: usize,
    stretches: usize,
}

impl Tally {
    /// Tells whether the group's rows come in several stretches of some length. Rows that merely alternate make
    /// stretches of one row, and now and then of two.
    fn is_interrupted(self) -> bool {
        self.stretches > 1 && 2 * self.rows >= 3 * self.stretches
    }
}

/// Counts the rows and the stretches of each group.
fn tallies(gathered: &Gathered) -> Vec<Tally> {
    let mut tallies = vec![Tally::default(); gathered.keys.all.len().max(1)];
    let mut gaps = gathered.gaps.iter().peekable();
    let mut previous = None;
    for row in 0..gathered.rows {
        let group = gathered.group_of_row.get(row).map_or(0, |group| *group as usize);
        let follows_gap = gaps.next_if_eq(&&row).is_some();
        tallies[group].rows += 1;
        tallies[group].stretches += usize::from(follows_gap || previous != Some(group));
        previous = Some(group);
    }
    tallies
}

/// Returns a note if the rows that the stepwise `function` gets are interrupted by other rows.
pub fn note(function: &str, gathered: &Gathered) -> Option<String> {
    let tallies = tallies(gathered);
    let mut interrupted = tallies.iter().enumerate().filter(|(_, tally)| tally.is_interrupted());
    let (group, Tally { stretches, .. }) = interrupted.next()?;
    let rows = match gathered.keys.all.get(group) {
        Some(key) => format!("the rows of the group `{}`", excerpt(&key.replace(KEY_SEPARATOR, ", "))),
        None => "the rows that `--where` picks".to_owned(),
    };
    let others = match interrupted.count() {
        0 => String::new(),
        count => format!(" (and those of {count} more in several)"),
    };
    Some(format!(
        "{rows} come in {stretches} separate stretches{others}, and `{function}` also spans the gaps between them; \
         to keep them apart, add a column that numbers the stretches, and pass it to `--by`"
    ))
}
