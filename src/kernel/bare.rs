//! Lines that are a number and nothing else, a few at a time.
//!
//! The work on one line is a long chain of steps that wait for each other. With each stage in a loop of its own, the
//! processor works on several lines at once.

use super::cache::Planned;
use super::digits::{Digits, Space};
use super::linear::{Converted, LinearPlan};
use super::{Plain, PlanCache, Taken, read_plain};

const GROUP: usize = 32;

/// Appends the results of `numbers`, each with `tail`, and counts those that it could.
#[inline(always)]
fn write_group(
    plan: &LinearPlan,
    digits: Digits,
    numbers: &[Plain],
    (tail, tail_length): ([u8; 8], usize),
    output: &mut Vec<u8>,
) -> usize {
    let mut results: [Option<Converted>; GROUP] = [None; GROUP];
    for (result, number) in results.iter_mut().zip(numbers) {
        *result = plan.convert(*number, digits);
    }
    let (mut end, mut count) = (output.len(), 0);
    output.resize(end + numbers.len() * size_of::<Space>(), 0);
    for Converted { negative, size } in results.iter().map_while(|result| *result) {
        let Some(space) = output[end..].first_chunk_mut() else { break };
        let Some(length) = digits.lay_out_in(negative, size, b'.', space) else { break };
        space[length..length + tail.len()].copy_from_slice(&tail);
        (end, count) = (end + length + tail_length, count + 1);
    }
    output.truncate(end);
    count
}

impl PlanCache {
    /// Goes on from `taken` for up to a group of lines that start before `stop`, and says whether the group was full.
    /// `mark` is the decimal mark of the input.
    #[inline(never)]
    pub fn write_bare(&self, bytes: &[u8], stop: usize, mark: u8, taken: &mut Taken, output: &mut Vec<u8>) -> bool {
        let Some(Planned::Straight(straight)) = &self.bare else { return false };
        let (plan, Some(tail)) = (&straight.0, straight.1.only_short_tail()) else { return false };
        let (mut numbers, mut starts, mut count) = ([Plain::default(); GROUP], [taken.end; GROUP + 1], 0);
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
            (numbers[count], starts[count + 1]) = (number, at);
            count += 1;
        }
        // With a constant, the compiler drops the tables and the branches that other settings need.
        let count = match plan.digits {
            Digits::USUAL => write_group(plan, Digits::USUAL, &numbers[..count], tail, output),
            digits => write_group(plan, digits, &numbers[..count], tail, output),
        };
        if count > 0 {
            *taken = Taken { last: starts[count - 1], end: starts[count], lines: taken.lines + count as u64 };
        }
        count == GROUP
    }
}
