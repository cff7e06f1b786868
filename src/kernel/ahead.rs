//! Threads that work ahead in a file.
//!
//! They only ever run the fast path, on the guess that nothing before a line changes what it means. The main thread goes
//! through the lines in order as it would alone, and takes their output where the guess holds. So output and messages
//! are the same for any number of threads.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use crate::error::Note;
use crate::input::{Block, Decoder, line_end};

/// A shorter input is done before a thread has started.
const BLOCKS_ALONE: u64 = 3;
const MOST_BLOCKS_AHEAD: usize = 16;
const MOST_BYTES_AHEAD: usize = 1 << 21;

/// The lines that a fast path took in a row.
#[derive(Clone, Copy)]
pub struct Taken {
    /// Where the last of them starts, and where the next line does.
    pub last: usize,
    pub end: usize,
    pub lines: u64,
}

pub trait FastPath: Send + Sync {
    /// Takes lines of `text` from `start` on for as long as it can. `line` lines came before.
    fn take(&self, text: &str, start: usize, line: u64, output: &mut Vec<u8>) -> Taken;
}

struct Run {
    start: usize,
    line: u64,
    taken: Taken,
    output: Range<usize>,
}

/// What was done ahead in one block.
#[derive(Default)]
pub struct Runs {
    list: VecDeque<Run>,
    output: Vec<u8>,
    /// The guess that it was done on.
    guess: u64,
}

impl Runs {
    /// Appends the output of the lines from `start` on, if they were done on `guess` and after so many lines.
    #[inline]
    pub fn take(&mut self, start: usize, guess: u64, line: u64, output: &mut Vec<u8>) -> Option<Taken> {
        while self.list.pop_front_if(|run| run.start < start).is_some() {}
        let run = self.list.pop_front_if(|run| run.start == start)?;
        if guess != self.guess || line != run.line {
            return None;
        }
        match output.is_empty() && run.output == (0..self.output.len()) {
            true => std::mem::swap(output, &mut self.output),
            false => output.extend_from_slice(&self.output[run.output]),
        }
        Some(run.taken)
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Where the next run after `start` begins.
    pub fn next_start(&self, start: usize) -> usize {
        self.list.iter().find(|run| run.start > start).map_or(usize::MAX, |run| run.start)
    }
}

/// A block of the input.
#[derive(Default)]
pub struct Batch {
    /// Whole lines, as [`Block::Lines`] has them.
    pub text: String,
    /// Past the second half of a CRLF that was split.
    pub start: usize,
    /// Whether it stands for a line that was dropped instead.
    pub is_too_long: bool,
    /// On the encoding.
    pub note: Option<Note>,
    pub runs: Runs,
    /// How many lines came before.
    line: u64,
}

struct Job {
    batch: Batch,
    path: Arc<dyn FastPath>,
    done: Sender<Batch>,
}

impl Job {
    fn run(self) {
        let Self { mut batch, path, done } = self;
        let (text, runs, mut start, mut line) = (&batch.text, &mut batch.runs, batch.start, batch.line);
        while start < text.len() {
            let from = runs.output.len();
            let taken = path.take(text, start, line, &mut runs.output);
            runs.list.extend((taken.lines > 0).then_some(Run { start, line, taken, output: from..runs.output.len() }));
            (start, line) = (line_end(text.as_bytes(), taken.end).1, line + taken.lines + 1);
        }
        // Nobody waits for it if the run has stopped.
        let _ = done.send(batch);
    }
}

enum Pending {
    Ready(io::Result<Option<Batch>>),
    AtWork(Receiver<Batch>, usize),
}

pub struct Ahead<'a, R> {
    pub decoder: &'a mut Decoder<R>,
    threads: usize,
    path: Option<(Arc<dyn FastPath>, u64)>,
    pending: VecDeque<Pending>,
    jobs: Option<(Sender<Job>, Receiver<Job>)>,
    spare: Vec<Batch>,
    blocks: u64,
    lines: u64,
    after_return: bool,
}

fn count_lines(bytes: &[u8]) -> u64 {
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).count();
    (memchr::memchr_iter(b'\n', bytes).count() + lone_returns) as u64
}

impl<'a, R: Read> Ahead<'a, R> {
    /// A lone thread does the jobs too, whose loop is the tighter. With more, it reads ahead, so the input must never keep it waiting.
    pub fn new(decoder: &'a mut Decoder<R>, threads: usize) -> Self {
        let (pending, spare) = (VecDeque::new(), Vec::new());
        Self { decoder, threads, path: None, pending, jobs: None, spare, blocks: 0, lines: 0, after_return: false }
    }

    /// Sets what the blocks that are read from now on get. `guess` names the state of things in which that is right.
    pub fn guess(&mut self, guess: u64, path: impl FnOnce() -> Option<Arc<dyn FastPath>>) {
        if self.blocks >= BLOCKS_ALONE {
            self.path = path().map(|path| (path, guess));
        }
    }

    /// Takes back a batch, to use its memory again.
    pub fn recycle(&mut self, batch: Batch) {
        self.spare
            .extend((batch.text.len() < MOST_BYTES_AHEAD && self.spare.len() < MOST_BLOCKS_AHEAD).then_some(batch));
    }

    /// The lines that have arrived. It blocks only if there are none.
    pub fn next_batch(&mut self) -> io::Result<Option<Batch>> {
        while self.wants_more() {
            let pending = match (self.read(), self.path.clone()) {
                (Ok(Some(mut batch)), Some((path, guess))) => {
                    let ((done, result), length) = (bounded(1), batch.text.len());
                    batch.runs.guess = guess;
                    // This thread holds a receiver, so the job always arrives.
                    let _ = self.jobs().0.send(Job { batch, path, done });
                    Pending::AtWork(result, length)
                }
                (read, _) => Pending::Ready(read),
            };
            self.pending.push_back(pending);
        }
        match self.pending.pop_front() {
            Some(Pending::AtWork(result, _)) => {
                while result.is_empty()
                    && let Ok(job) = self.jobs().1.try_recv()
                {
                    job.run();
                }
                result.recv().map(Some).map_err(io::Error::other)
            }
            Some(Pending::Ready(read)) => read,
            None => Ok(None),
        }
    }

    fn wants_more(&self) -> bool {
        let bytes = |pending: &Pending| if let Pending::AtWork(_, length) = pending { *length } else { 0 };
        self.pending.back().is_none_or(|last| {
            matches!(last, Pending::AtWork(..))
                && self.pending.len() < MOST_BLOCKS_AHEAD.min(8 * self.threads.saturating_sub(1))
                && self.pending.iter().map(bytes).sum::<usize>() < MOST_BYTES_AHEAD
        })
    }

    fn read(&mut self) -> io::Result<Option<Batch>> {
        let mut batch = self.spare.pop().unwrap_or_default();
        let Some(block) = self.decoder.next_block()? else { return Ok(None) };
        let lines = if let Block::Lines(lines) = block { lines } else { "" };
        lines.clone_into(&mut batch.text);
        let was_after_return = std::mem::replace(&mut self.after_return, lines.ends_with('\r'));
        (batch.start, batch.is_too_long) = (usize::from(was_after_return && lines.starts_with('\n')), lines.is_empty());
        (batch.note, batch.line) = (self.decoder.take_note(), self.lines);
        batch.runs.list.clear();
        batch.runs.output.clear();
        self.blocks += 1;
        self.lines += count_lines(&batch.text.as_bytes()[batch.start..]) + u64::from(batch.is_too_long);
        Ok(Some(batch))
    }

    fn jobs(&mut self) -> &(Sender<Job>, Receiver<Job>) {
        self.jobs.get_or_insert_with(|| {
            let (sender, receiver) = unbounded::<Job>();
            for _ in 1..self.threads.min(MOST_BLOCKS_AHEAD) {
                let jobs = receiver.clone();
                // If the system has no thread to give, this one does the work.
                let _ = std::thread::Builder::new().spawn(move || jobs.iter().for_each(Job::run));
            }
            (sender, receiver)
        })
    }
}
