//! Reads a file in blocks, and lets other threads work ahead on the blocks that the main thread has not reached.
//!
//! The other threads run only the fast path, and skip each line that it declines. They assume that no earlier line
//! changes what a later line means, as a definition would. The main thread goes through all lines in order, and uses
//! the output of the other threads only where that assumption has held. So the output and the messages are the same
//! for any number of threads.
//!
//! The caller checks the assumption with an `era`: a counter that it raises whenever the meaning of lines changes.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use crate::error::Note;
use crate::input::{Block, Decoder, line_end};

/// The main thread does this many blocks alone, since a shorter input is done before another thread has started.
const BLOCKS_ALONE: u64 = 3;
const BLOCKS_AHEAD_PER_THREAD: usize = 8;
const MOST_BLOCKS_AHEAD: usize = 16;
const MOST_BYTES_AHEAD: usize = 1 << 21;

/// Describes consecutive lines for which a fast path has written the results.
#[derive(Clone, Copy)]
pub struct Taken {
    /// The byte offset at which the last of the lines starts.
    pub last: usize,
    /// The byte offset at which the line after them starts.
    pub end: usize,
    pub lines: u64,
}

/// Work on lines that needs no evaluator, so that any thread can do it.
pub trait FastPath: Send + Sync {
    /// Appends the results for the lines of `text` from byte `start` on, and stops at the first line that it cannot do.
    /// The input has `line` lines before that byte.
    fn take(&self, text: &str, start: usize, line: u64, output: &mut Vec<u8>) -> Taken;
}

/// Consecutive lines that were done ahead.
struct Run {
    /// The byte offset of the first line in its block.
    start: usize,
    lines_before: u64,
    taken: Taken,
    /// The results of the lines are this part of [`Runs::output`].
    output: Range<usize>,
}

/// The work that was done ahead in one block. Between two runs lie lines that the fast path declined.
#[derive(Default)]
pub struct Runs {
    list: VecDeque<Run>,
    output: Vec<u8>,
    /// The era in which the work was started.
    era: u64,
}

impl Runs {
    /// Appends the output of the run that begins at byte `start`, if there is one and it is still valid.
    /// It is valid if it was made in this `era`, and with the right line numbers.
    #[inline]
    pub fn take(&mut self, start: usize, era: u64, lines_before: u64, output: &mut Vec<u8>) -> Option<Taken> {
        // The main thread has already passed these runs.
        while self.list.pop_front_if(|run| run.start < start).is_some() {}
        let run = self.list.pop_front_if(|run| run.start == start)?;
        if era != self.era || lines_before != run.lines_before {
            return None;
        }
        // One run usually covers the whole block, and then a swap saves the copy.
        if output.is_empty() && run.output == (0..self.output.len()) {
            std::mem::swap(output, &mut self.output);
        } else {
            output.extend_from_slice(&self.output[run.output]);
        }
        Some(run.taken)
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Returns the byte offset of the first run that begins after `start`, or `usize::MAX` if there is none.
    pub fn next_start(&self, start: usize) -> usize {
        self.list.iter().find(|run| run.start > start).map_or(usize::MAX, |run| run.start)
    }
}

/// A block of the input, with the work that was done ahead in it.
#[derive(Default)]
pub struct Batch {
    /// The text consists of whole lines with their line ends, as in [`Block::Lines`].
    pub text: String,
    /// The first line starts at this offset. It is 1 if the block before ended in the middle of a CRLF, and otherwise 0.
    pub start: usize,
    /// If set, the batch has no text, and stands for one line that was dropped because it is too long.
    pub is_too_long: bool,
    /// The decoder may have a note about the encoding of the input.
    pub note: Option<Note>,
    pub runs: Runs,
    lines_before: u64,
}

/// A batch that waits for a thread to run the fast path over it.
struct Job {
    batch: Batch,
    fast_path: Arc<dyn FastPath>,
    done: Sender<Batch>,
}

impl Job {
    fn run(self) {
        let Self { mut batch, fast_path, done } = self;
        let runs = &mut batch.runs;
        let mut start = batch.start;
        let mut lines_before = batch.lines_before;
        while start < batch.text.len() {
            let output_start = runs.output.len();
            let taken = fast_path.take(&batch.text, start, lines_before, &mut runs.output);
            if taken.lines > 0 {
                runs.list.push_back(Run { start, lines_before, taken, output: output_start..runs.output.len() });
            }
            // The line at which the fast path stopped is left to the main thread.
            (_, start) = line_end(batch.text.as_bytes(), taken.end);
            lines_before += taken.lines + 1;
        }
        // Sending fails only if the main thread has stopped early, and then nobody needs the batch.
        let _ = done.send(batch);
    }
}

/// The jobs that no thread has begun. The main thread holds a receiver too, so that it can help.
struct JobQueue {
    sender: Sender<Job>,
    receiver: Receiver<Job>,
}

impl JobQueue {
    /// Starts the workers. The main thread counts as one of the `threads`.
    fn start(threads: usize) -> Self {
        let (sender, receiver) = unbounded::<Job>();
        for _ in 1..threads.min(MOST_BLOCKS_AHEAD) {
            let jobs = receiver.clone();
            // If the system refuses to start a thread, the main thread does the jobs.
            let _ = std::thread::Builder::new().spawn(move || jobs.iter().for_each(Job::run));
        }
        Self { sender, receiver }
    }
}

/// A block that has been read, and that the caller has not received yet.
enum Pending {
    /// No job was made, because there is no fast path, the input has ended, or reading has failed.
    Ready(io::Result<Option<Batch>>),
    AtWork {
        result: Receiver<Batch>,
        bytes: usize,
    },
}

impl Pending {
    fn bytes_at_work(&self) -> usize {
        match self {
            Self::Ready(_) => 0,
            Self::AtWork { bytes, .. } => *bytes,
        }
    }
}

/// Hands out the blocks of an input in order, each with the work that was done ahead in it.
pub struct Ahead<'a, R> {
    pub decoder: &'a mut Decoder<R>,
    threads: usize,
    /// New blocks get this fast path, which is valid in this era.
    fast_path: Option<(Arc<dyn FastPath>, u64)>,
    pending: VecDeque<Pending>,
    /// The queue and its threads start with the first job.
    queue: Option<JobQueue>,
    spare_batches: Vec<Batch>,
    blocks_read: u64,
    lines_read: u64,
    last_block_ended_in_cr: bool,
}

/// Counts the line ends in `bytes`. Each of LF, CRLF and a lone CR counts once.
fn count_lines(bytes: &[u8]) -> u64 {
    let line_feeds = memchr::memchr_iter(b'\n', bytes).count();
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).count();
    (line_feeds + lone_returns) as u64
}

impl<'a, R: Read> Ahead<'a, R> {
    /// With more than one thread, blocks are read before they are needed. So pass more than one only for an input that
    /// never keeps a reader waiting, such as a file. A single thread still makes jobs, because their loop is faster.
    pub fn new(decoder: &'a mut Decoder<R>, threads: usize) -> Self {
        Self {
            decoder,
            threads,
            fast_path: None,
            pending: VecDeque::new(),
            queue: None,
            spare_batches: Vec::new(),
            blocks_read: 0,
            lines_read: 0,
            last_block_ended_in_cr: false,
        }
    }

    /// Sets the fast path for the blocks that are read from now on. Its output is used only while `era` lasts.
    pub fn set_fast_path(&mut self, era: u64, make: impl FnOnce() -> Option<Arc<dyn FastPath>>) {
        if self.blocks_read >= BLOCKS_ALONE {
            self.fast_path = make().map(|fast_path| (fast_path, era));
        }
    }

    /// Takes back a batch that the caller has finished, to use its memory again.
    pub fn recycle(&mut self, batch: Batch) {
        if batch.text.len() < MOST_BYTES_AHEAD && self.spare_batches.len() < MOST_BLOCKS_AHEAD {
            self.spare_batches.push(batch);
        }
    }

    /// Returns the next block of lines, or `None` at the end. It waits for input only if no whole line has arrived.
    pub fn next_batch(&mut self) -> io::Result<Option<Batch>> {
        while self.should_read_another_block() {
            let pending = match (self.read_block(), self.fast_path.clone()) {
                (Ok(Some(batch)), Some((fast_path, era))) => self.submit(batch, fast_path, era),
                (read, _) => Pending::Ready(read),
            };
            self.pending.push_back(pending);
        }
        match self.pending.pop_front() {
            Some(Pending::AtWork { result, .. }) => self.help_until_done(&result).map(Some),
            Some(Pending::Ready(read)) => read,
            None => Ok(None),
        }
    }

    fn should_read_another_block(&self) -> bool {
        let Some(newest) = self.pending.back() else { return true };
        // Without a job for the block, nothing is gained by reading it early.
        if matches!(newest, Pending::Ready(_)) {
            return false;
        }
        let other_threads = self.threads.saturating_sub(1);
        if self.pending.len() >= MOST_BLOCKS_AHEAD.min(BLOCKS_AHEAD_PER_THREAD * other_threads) {
            return false;
        }
        self.pending.iter().map(Pending::bytes_at_work).sum::<usize>() < MOST_BYTES_AHEAD
    }

    fn submit(&mut self, mut batch: Batch, fast_path: Arc<dyn FastPath>, era: u64) -> Pending {
        let (done, result) = bounded(1);
        let bytes = batch.text.len();
        batch.runs.era = era;
        // Sending cannot fail, because the queue itself holds a receiver.
        let _ = self.queue().sender.send(Job { batch, fast_path, done });
        Pending::AtWork { result, bytes }
    }

    /// Waits for the batch from `result`, and meanwhile runs the jobs that no other thread has begun.
    fn help_until_done(&mut self, result: &Receiver<Batch>) -> io::Result<Batch> {
        while result.is_empty()
            && let Ok(job) = self.queue().receiver.try_recv()
        {
            job.run();
        }
        result.recv().map_err(io::Error::other)
    }

    fn read_block(&mut self) -> io::Result<Option<Batch>> {
        let mut batch = self.spare_batches.pop().unwrap_or_default();
        let lines = match self.decoder.next_block()? {
            Some(Block::Lines(lines)) => lines,
            Some(Block::TooLong) => "",
            None => return Ok(None),
        };
        let starts_inside_crlf = self.last_block_ended_in_cr && lines.starts_with('\n');
        self.last_block_ended_in_cr = lines.ends_with('\r');

        lines.clone_into(&mut batch.text);
        batch.start = usize::from(starts_inside_crlf);
        batch.is_too_long = lines.is_empty();
        batch.note = self.decoder.take_note();
        batch.lines_before = self.lines_read;
        batch.runs.list.clear();
        batch.runs.output.clear();

        self.blocks_read += 1;
        self.lines_read += count_lines(&batch.text.as_bytes()[batch.start..]) + u64::from(batch.is_too_long);
        Ok(Some(batch))
    }

    fn queue(&mut self) -> &JobQueue {
        self.queue.get_or_insert_with(|| JobQueue::start(self.threads))
    }
}
