//! Replaces a file all at once, or not at all.
//!
//! The new content has no name until it is whole. So no signal needs a handler: whatever ends the process leaves the old
//! file and nothing else. A file that someone else has written to in the meantime is not replaced.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use same_file::Handle;
use tempfile::TempPath;

use super::access::{Loss, inherit};
use super::packing::{Packer, Packing};
use super::writers::Version;
use crate::input::Unpacked;

/// The system follows no more symbolic links than this.
const MOST_LINKS: usize = 40;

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
        let folder = fs::canonicalize(folder_of(&path))?;
        if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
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
                () => Box::new(File::options().append(true).open(path)?),
            }));
        };
        if existing.is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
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
    pub fn finish(self) -> io::Result<Vec<Loss>> {
        let (mut unnamed, target, old) = match self {
            Self::Beside { unnamed, target, old } => (unnamed, target, old),
            Self::Direct(mut writer) => return writer.flush().map(|()| Vec::new()),
        };
        let losses = if target.exists() { inherit(&unnamed, &target)? } else { Vec::new() };
        unnamed.sync_all()?;
        let _signals = system::HeldSignals::new();
        let named = name_beside(&mut unnamed, &target)?;
        // This check comes last, to leave the least time in which another write could go unnoticed.
        if Version::of(&target) != old {
            return Err(io::Error::other("it was changed during the run, so it is left as it is"));
        }
        named.persist(target).map_err(|failure| failure.error)?;
        Ok(losses)
    }
}

/// Gives `unnamed` a temporary name beside `target`. If the system cannot do that, a copy gets the name.
fn name_beside(unnamed: &mut File, target: &Path) -> io::Result<TempPath> {
    let folder = folder_of(target);
    let mut names = tempfile::Builder::new();
    names.prefix(".unitcalc-");
    if let Ok(linked) = names.make_in(folder, |path| system::link(unnamed, path)) {
        return Ok(linked.into_temp_path());
    }
    let mut copy;
    if target.exists() {
        // Only its owner can open this copy before it has the permissions of the old file.
        copy = names.tempfile_in(folder)?;
        inherit(copy.as_file(), target)?;
    } else {
        copy = names.make_in(folder, |path| File::create_new(path))?;
    }
    unnamed.rewind()?;
    io::copy(unnamed, copy.as_file_mut())?;
    copy.as_file().sync_all()?;
    Ok(copy.into_temp_path())
}

#[cfg(unix)]
mod system {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use nix::fcntl::{AT_FDCWD, AtFlags};
    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    /// Puts off the signals that end a process, for the moment in which a temporary name exists.
    pub struct HeldSignals(nix::Result<SigSet>);

    impl HeldSignals {
        pub fn new() -> Self {
            let held = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT]);
            Self(held.thread_swap_mask(SigmaskHow::SIG_BLOCK))
        }
    }

    impl Drop for HeldSignals {
        fn drop(&mut self) {
            let _ = self.0.and_then(|before| before.thread_set_mask());
        }
    }

    pub fn link(unnamed: &File, path: &Path) -> io::Result<()> {
        let descriptor = format!("/proc/self/fd/{}", unnamed.as_raw_fd());
        Ok(nix::unistd::linkat(AT_FDCWD, Path::new(&descriptor), AT_FDCWD, path, AtFlags::AT_SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub struct HeldSignals;

    impl HeldSignals {
        pub fn new() -> Self {
            Self
        }
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
