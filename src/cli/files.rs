//! Opening input.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::Path;

use super::context::Failure;
use same_file::Handle;

/// A file or stdin.
pub struct Input {
    pub reader: Box<dyn Read>,
    /// For messages. Stdin has none.
    pub name: Option<String>,
    /// In bytes, for an ordinary file.
    pub length: Option<u64>,
}

impl Input {
    /// No path, or `-`, is stdin.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self { reader: Box::new(io::stdin().lock()), name: None, length: None });
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Failure::reading(Some(&name), error))?;
        let length = file.metadata().ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len());
        Ok(Self { reader: Box::new(file), name: Some(name), length })
    }

    /// How many threads are to work on it. They read ahead, which would hold up the lines of a slow pipe.
    pub fn threads(&self, wanted: Option<u8>) -> usize {
        const MOST_BY_DEFAULT: usize = 8;
        let stdin_is_file =
            || Handle::stdin().and_then(|handle| handle.as_file().metadata()).is_ok_and(|own| own.is_file());
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_BY_DEFAULT));
        if self.length.is_some() || self.name.is_none() && stdin_is_file() {
            wanted.map_or_else(cores, usize::from)
        } else {
            1
        }
    }
}

/// Whether stdin is a pipe: no terminal, and nothing that can be wound back.
pub fn stdin_is_pipe() -> bool {
    !io::IsTerminal::is_terminal(&io::stdin())
        && Handle::stdin().is_ok_and(|handle| handle.as_file().stream_position().is_err())
}

/// Whether `output` is the file that is read, by name or as stdin.
pub fn is_in_place(input: Option<&Path>, output: &Path) -> bool {
    let input = input.filter(|path| *path != Path::new("-"));
    // Opening a named pipe again would block.
    if input.is_some_and(|path| !path.is_file()) {
        return false;
    }
    let input = input.map_or_else(Handle::stdin, Handle::from_path);
    output.is_file() && input.is_ok_and(|input| Handle::from_path(output).is_ok_and(|output| output == input))
}
