//! Lines that are a number and nothing else, a few at a time.
//!
//! The work on one line is a long chain of steps that wait for each other. With each stage in a loop of its own, the
//! processor works on several lines at once.

use super::book::Planned;
use super::fast::Converted;
use super::{Book, Plain, Taken, read_plain};

const GROUP: usize = 32;

impl Book {
    /// Goes on from `taken` for up to a group of lines that start before `stop`, and says whether the group was full.
    /// `line` lines came before `taken`, and `mark` is the decimal mark of the input.
    #[inline(never)]
    pub fn write_bare(
        &self,
        bytes: &[u8],
        (stop, mark): (usize, u8),
        line: u64,
        taken: &mut Taken,
        output: &mut Vec<u8>,
    ) -> bool {
        let Some(Planned::Straight(straight)) = &self.bare else { return false };
        let (plan, frame) = &**straight;
        let (mut numbers, mut ends, mut count) = ([Plain::default(); GROUP], [0; GROUP], 0);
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
            (numbers[count], ends[count]) = (number, at);
            count += 1;
        }
        let mut results: [Option<Converted>; GROUP] = [None; GROUP];
        for (result, number) in results.iter_mut().zip(&numbers[..count]) {
            *result = plan.convert(*number);
        }
        let mut done = *taken;
        for (result, end) in results.iter().map_while(|result| *result).zip(ends) {
            let before = output.len();
            let start = frame.open(output);
            if plan.lay_out(result, b'.', output).is_none() {
                output.truncate(before);
                break;
            }
            done = Taken { last: done.end, end, lines: done.lines + 1 };
            frame.close(start, line + done.lines, output);
        }
        done.lines - std::mem::replace(taken, done).lines == GROUP as u64
    }
}
