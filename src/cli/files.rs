//! Opens the input of a subcommand, which is a file or stdin. It also finds out whether an output is that same file,
//! since writing there could destroy the input.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::Encoding;
use same_file::Handle;

use super::context::Failure;
use crate::input::{Decoder, Unpacked};

/// A file or stdin.
pub struct Input {
    /// This gives the bytes as they are stored, which may be packed with gzip.
    pub reader: Box<dyn Read>,
    /// Messages use this name. Stdin has none.
    pub name: Option<String>,
    /// This is the length in bytes, if the input is an ordinary file.
    pub length: Option<u64>,
}

/// Returns the length of `file`, if it is an ordinary file.
fn length_of(file: &File) -> Option<u64> {
    file.metadata().ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len())
}

/// Limits `reader` to the `length` that its file had when it was opened. So every pass over a growing file sees the
/// same rows, and messages that are added to it are never read. A length of zero sets no limit, since the files of
/// `/proc` have content but report that length.
pub fn up_to(length: Option<u64>, reader: impl Read + 'static) -> Box<dyn Read> {
    Box::new(reader.take(length.filter(|length| *length > 0).unwrap_or(u64::MAX)))
}

/// Refuses `>> input`, which mixes the results into the data, and `> input`, by which the shell has emptied it.
fn check_stdout(input: Handle, name: Option<&str>) -> Result<(), Failure> {
    let is_stdout = length_of(input.as_file()).is_some() && Handle::stdout().is_ok_and(|stdout| stdout == input);
    if !is_stdout {
        return Ok(());
    }
    let name = name.unwrap_or("the file on stdin");
    Err(Failure::Usage(format!("{name} is both the input and the output; send the output to another file")))
}

impl Input {
    /// Opens the file at `path`. Without a path, or with `-`, it opens stdin.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Self::stdin() };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Failure::reading(Some(&name), error))?;
        if let Ok(handle) = file.try_clone().and_then(Handle::from_file) {
            check_stdout(handle, Some(&name))?;
        }
        let length = length_of(&file);
        Ok(Self { reader: up_to(length, file), name: Some(name), length })
    }

    fn stdin() -> Result<Self, Failure> {
        let mut length = None;
        if let Ok(handle) = Handle::stdin() {
            length = length_of(handle.as_file());
            check_stdout(handle, None)?;
        }
        Ok(Self { reader: up_to(length, io::stdin().lock()), name: None, length })
    }

    /// Returns a decoder for the input's text, and the input's name.
    pub fn decoded(self, encoding: Option<&'static Encoding>) -> (Decoder<impl Read>, Option<String>) {
        (Decoder::new(Unpacked::new(self.reader), encoding), self.name)
    }

    /// Returns how many threads are to work on the input. A pipe gets only one, since threads read ahead, which would
    /// hold up the lines of a slow pipe.
    pub fn threads(&self, wanted: Option<u8>) -> usize {
        const MOST_BY_DEFAULT: usize = 8;
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_BY_DEFAULT));
        if self.length.is_some() { wanted.map_or_else(cores, usize::from) } else { 1 }
    }
}

/// Tells whether stdin is a pipe, which is neither a terminal nor anything that can be rewound.
#[cfg(unix)]
pub fn stdin_is_pipe() -> bool {
    use std::io::{IsTerminal, Seek};

    !io::stdin().is_terminal() && Handle::stdin().is_ok_and(|handle| handle.as_file().stream_position().is_err())
}

/// Tells whether stdin is a pipe. The terminal of Git Bash is made of pipes, but does not count.
#[cfg(windows)]
pub fn stdin_is_pipe() -> bool {
    use std::io::IsTerminal;

    !io::stdin().is_terminal() && winapi_util::file::typ(io::stdin()).is_ok_and(|kind| kind.is_pipe())
}

/// Tells whether `output` is the file that is being read, by name or as stdin.
pub fn is_in_place(input: Option<&Path>, output: &Path) -> bool {
    let input = input.filter(|path| *path != Path::new("-"));
    // Opening a named pipe again would block.
    if input.is_some_and(|path| !path.is_file()) {
        return false;
    }
    let input = input.map_or_else(Handle::stdin, Handle::from_path);
    output.is_file() && input.is_ok_and(|input| Handle::from_path(output).is_ok_and(|output| output == input))
}
