//! Converts lines that hold a number and nothing else, in groups.
//!
//! The work on one line is a long chain of steps, each of which waits for the one before. So this module reads a whole
//! group of numbers, then converts them all, and then prints them all. With each stage in a loop of its own, the
//! processor overlaps the work on several lines.

use super::cache::SuffixPlan;
use super::digits::{Digits, NumberBuffer};
use super::linear::{Converted, LinearPlan};
use super::writer::ShortTail;
use super::{Plain, PlanCache, Taken, read_plain};

/// A group has at most this many lines.
const GROUP: usize = 32;

impl PlanCache {
    /// Converts up to one group of the lines that follow `taken` and start before byte `stop`, and adds them to `taken`.
    /// Returns whether the group was full, in which case another call is worthwhile. `mark` is the input's decimal mark.
    #[inline(never)]
    pub fn write_bare(&self, bytes: &[u8], stop: usize, mark: u8, taken: &mut Taken, output: &mut Vec<u8>) -> bool {
        let Some(SuffixPlan::Linear(linear)) = &self.bare else { return false };
        let Some(tail) = linear.frame.only_short_tail() else { return false };

        let mut numbers = [Plain::default(); GROUP];
        let mut line_starts = [taken.end; GROUP + 1];
        let mut count = 0;
        let mut at = taken.end;
        while count < GROUP
            && at < stop
            && let Some((number, end)) = read_plain(bytes, at, mark)
        {
            at = match bytes[end..] {
                [b'\n', ..] => end + 1,
                [b'\r', b'\n', ..] => end + 2,
                _ => break,
            };
            numbers[count] = number;
            count += 1;
            line_starts[count] = at;
        }

        // The first arm passes a constant, so the compiler drops the tables and branches that other settings need.
        let plan = &linear.plan;
        let written = match plan.digits {
            Digits::USUAL => write_group(plan, Digits::USUAL, &numbers[..count], tail, output),
            digits => write_group(plan, digits, &numbers[..count], tail, output),
        };
        if written > 0 {
            taken.last = line_starts[written - 1];
            taken.end = line_starts[written];
            taken.lines += written as u64;
        }
        written == GROUP
    }
}

/// Converts `numbers`, and appends each result followed by `tail`. It stops at the first number that needs the
/// evaluator, and returns how many results it wrote.
#[inline(always)]
fn write_group(plan: &LinearPlan, digits: Digits, numbers: &[Plain], tail: ShortTail, output: &mut Vec<u8>) -> usize {
    let mut results: [Option<Converted>; GROUP] = [None; GROUP];
    for (result, number) in results.iter_mut().zip(numbers) {
        *result = plan.convert(*number, digits);
    }

    // The output grows once for the whole group, and is cut to its true length afterwards.
    let mut end = output.len();
    let mut written = 0;
    output.resize(end + numbers.len() * size_of::<NumberBuffer>(), 0);
    for Converted { negative, size } in results.iter().map_while(|result| *result) {
        let Some(buffer) = output[end..].first_chunk_mut() else { break };
        let Some(length) = digits.lay_out_in(negative, size, b'.', buffer) else { break };
        buffer[length..length + tail.padded.len()].copy_from_slice(&tail.padded);
        end += length + tail.length;
        written += 1;
    }
    output.truncate(end);
    written
}
