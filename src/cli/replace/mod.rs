//! Replaces a file all at once, or not at all.
//!
//! The new content goes into a file that the system removes when it is closed. So whatever ends the process leaves the
//! old file and nothing else. Only when it is whole does it get a lasting name, and Ctrl-C waits for that last step. A
//! file that someone else has written to in the meantime is not replaced.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use same_file::Handle;

use super::access::Loss;
use super::packing::{Packer, Packing};
use super::writers::{Version, check_not_held};
use crate::input::Unpacked;
use system::Staged;

/// The system follows no more symbolic links than this.
const MOST_LINKS: usize = 40;
/// A temporary file starts its name with this.
const TEMPORARY_PREFIX: &str = ".unitcalc-";

/// New content for a file, which replaces the old only on [`Self::finish`]. Dropping it leaves no trace.
pub enum Replacement {
    Beside {
        unnamed: File,
        target: PathBuf,
        /// This is the version of the target at the start, or `None` if it did not exist.
        old: Option<Version>,
    },
    /// The output is a device, a pipe or an open descriptor, which cannot be replaced and is written to directly.
    Direct(Box<dyn Write>),
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Returns where the links at `path` lead, even if nothing is there. Returns `None` if that is a descriptor, as
/// `/dev/stdout` is.
fn final_target(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if system::names_descriptor(&path)? {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = system::full_path(folder_of(&path))?.join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

pub fn is_descriptor(path: &Path) -> bool {
    matches!(final_target(path), Ok(None))
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Self> {
        Self::of_version(path, Version::of(path))
    }

    /// Starts a replacement for work that began earlier, when the file had the version `old`.
    pub fn of_version(path: &Path, old: Option<Version>) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        let Some(target) = final_target(path)?.filter(|_| existing.as_ref().is_none_or(Metadata::is_file)) else {
            // Only the descriptor itself has the position at which the shell goes on writing.
            let is_same = |stream: io::Result<Handle>| {
                path.is_file()
                    && stream.is_ok_and(|stream| Handle::from_path(path).is_ok_and(|handle| handle == stream))
            };
            return Ok(Self::Direct(match () {
                () if path == Path::new("/dev/stdout") || is_same(Handle::stdout()) => Box::new(io::stdout()),
                () if is_same(Handle::stderr()) => Box::new(io::stderr()),
                () => Box::new(system::open_descriptor(path)?),
            }));
        };
        if existing.is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        check_not_held(&target)?;
        Ok(Self::Beside { unnamed: tempfile::tempfile_in(folder_of(&target))?, target, old })
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Beside { unnamed, .. } => unnamed,
            Self::Direct(writer) => writer,
        }
    }

    /// Converts the content from UTF-8 to `encoding`. Returns `None` if that encoding lacks one of its characters.
    pub fn encoded(self, encoding: &'static Encoding, packing: Packing) -> io::Result<Option<Self>> {
        let Self::Beside { mut unnamed, target, old } = self else { return Ok(Some(self)) };
        unnamed.rewind()?;
        let mut text = BufReader::new(Unpacked::new(unnamed));
        let mut encoded = Packer::new(BufWriter::new(tempfile::tempfile_in(folder_of(&target))?), packing);
        let mut line = String::new();
        while text.read_line(&mut line)? > 0 {
            let (bytes, _, false) = encoding.encode(&line) else { return Ok(None) };
            encoded.writer().write_all(&bytes)?;
            line.clear();
        }
        Ok(Some(Self::Beside { unnamed: encoded.finish()?.into_inner()?, target, old }))
    }

    /// Puts the new content in the place of the old. Returns any parts of the old file's access that could not be kept.
    /// The caller must have closed the old file, since Windows may refuse to replace one that is open.
    pub fn finish(self) -> io::Result<Vec<Loss>> {
        let (unnamed, target, old) = match self {
            Self::Beside { unnamed, target, old } => (unnamed, target, old),
            Self::Direct(mut writer) => return writer.flush().map(|()| Vec::new()),
        };
        let staged = Staged::new(unnamed, &target)?;
        check_not_held(&target)?;
        // This check comes last, to leave the least time in which another write could go unnoticed.
        if Version::of(&target) != old {
            return Err(io::Error::other("it was changed during the run, so it is left as it is"));
        }
        staged.rename_to(&target)
    }
}
