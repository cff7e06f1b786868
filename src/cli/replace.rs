//! Replaces a file all at once, or not at all.
//!
//! The new content has no name until it is whole. So no signal needs a handler: whatever ends the process leaves the old
//! file and nothing else.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use same_file::Handle;
use tempfile::TempPath;

/// As many links as the system follows.
const MOST_LINKS: usize = 40;

/// New content for a file, which replaces the old only on [`Self::finish`]. Dropping it leaves no trace.
pub enum Replacement {
    Beside {
        unnamed: File,
        target: PathBuf,
    },
    /// A device, a pipe or an open descriptor, which cannot be replaced.
    Direct(Box<dyn Write>),
}

/// What the new file has of the old one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Kept,
    Lost,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where the links at `path` lead, even if nothing is there. `None` if that is a descriptor, as `/dev/stdout` is.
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
        let existing = fs::metadata(path).ok();
        let Some(target) = final_target(path)?.filter(|_| existing.as_ref().is_none_or(Metadata::is_file)) else {
            // Only the descriptor itself has the position at which the shell goes on writing.
            let is_same = |stream: io::Result<Handle>| {
                path.is_file() && stream.is_ok_and(|stream| Handle::from_path(path).is_ok_and(|own| own == stream))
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
        Ok(Self::Beside { unnamed: tempfile::tempfile_in(folder_of(&target))?, target })
    }

    /// Replaces the file at `path` by `content`.
    pub fn write(path: &Path, content: &[u8]) -> io::Result<Owner> {
        let mut replacement = Self::new(path)?;
        replacement.writer().write_all(content)?;
        replacement.finish()
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Beside { unnamed, .. } => unnamed,
            Self::Direct(writer) => writer,
        }
    }

    /// The same with its content, which is UTF-8, in `encoding`. `None` if that lacks one of its characters.
    pub fn encoded(self, encoding: &'static Encoding) -> io::Result<Option<Self>> {
        let Self::Beside { mut unnamed, target } = self else { return Ok(Some(self)) };
        unnamed.rewind()?;
        let (mut text, mut line) = (BufReader::new(unnamed), String::new());
        let mut encoded = BufWriter::new(tempfile::tempfile_in(folder_of(&target))?);
        while text.read_line(&mut line)? > 0 {
            let (bytes, _, false) = encoding.encode(&line) else { return Ok(None) };
            encoded.write_all(&bytes)?;
            line.clear();
        }
        Ok(Some(Self::Beside { unnamed: encoded.into_inner()?, target }))
    }

    pub fn finish(self) -> io::Result<Owner> {
        let (mut unnamed, target) = match self {
            Self::Beside { unnamed, target } => (unnamed, target),
            Self::Direct(mut writer) => return writer.flush().map(|()| Owner::Kept),
        };
        let old = fs::metadata(&target).ok();
        let owner = inherit(&unnamed, old.as_ref())?;
        unnamed.sync_all()?;
        let _signals = system::HeldSignals::new();
        name_beside(&mut unnamed, folder_of(&target), old.as_ref())?
            .persist(target)
            .map_err(|failure| failure.error)?;
        Ok(owner)
    }
}

/// Gives `file` the owner and the permissions of `old`, as far as the user may.
fn inherit(file: &File, old: Option<&Metadata>) -> io::Result<Owner> {
    let Some(old) = old else { return Ok(Owner::Kept) };
    let owner = system::take_owner(file, old);
    file.set_permissions(old.permissions()).map(|()| owner)
}

/// A temporary name for `unnamed`, or for a copy where the system cannot give it one.
fn name_beside(unnamed: &mut File, folder: &Path, old: Option<&Metadata>) -> io::Result<TempPath> {
    let mut names = tempfile::Builder::new();
    names.prefix(".unitcalc-");
    if let Ok(linked) = names.make_in(folder, |path| system::link(unnamed, path)) {
        return Ok(linked.into_temp_path());
    }
    let mut copy = names.make_in(folder, |path| File::create_new(path))?;
    inherit(copy.as_file(), old)?;
    unnamed.rewind()?;
    io::copy(unnamed, copy.as_file_mut())?;
    copy.as_file().sync_all()?;
    Ok(copy.into_temp_path())
}

#[cfg(unix)]
mod system {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{MetadataExt, fchown};
    use std::path::Path;

    use nix::fcntl::{AT_FDCWD, AtFlags};
    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    use super::Owner;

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

    pub fn take_owner(file: &File, old: &Metadata) -> Owner {
        let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
        let is_kept = file.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
        if is_kept { Owner::Kept } else { Owner::Lost }
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    use super::Owner;

    pub struct HeldSignals;

    impl HeldSignals {
        pub fn new() -> Self {
            Self
        }
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn take_owner(_: &File, _: &Metadata) -> Owner {
        Owner::Kept
    }
}
