//! The last steps of a replacement on Unix, where a file without a name can be given one.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use nix::fcntl::{AT_FDCWD, AtFlags};
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use tempfile::TempPath;

use super::{TEMPORARY_PREFIX, folder_of};
use crate::cli::access::{Loss, inherit};

pub fn full_path(folder: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(folder)
}

/// Tells whether `path` is the name of an open descriptor, such as `/dev/fd/3`.
pub fn names_descriptor(path: &Path) -> io::Result<bool> {
    let folder = full_path(folder_of(path))?;
    Ok(folder.starts_with("/proc") || folder.starts_with("/dev/fd"))
}

pub fn open_descriptor(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// The whole new content, under a temporary name beside its target.
pub struct Staged {
    name: TempPath,
    losses: Vec<Loss>,
    /// This is the last field, so that it is dropped after the name is gone.
    _signals: HeldSignals,
}

impl Staged {
    pub fn new(mut unnamed: File, target: &Path) -> io::Result<Self> {
        let losses = if target.exists() { inherit(&unnamed, target)? } else { Vec::new() };
        unnamed.sync_all()?;
        let signals = HeldSignals::new();
        let name = name_beside(&mut unnamed, target)?;
        Ok(Self { name, losses, _signals: signals })
    }

    pub fn rename_to(self, target: &Path) -> io::Result<Vec<Loss>> {
        self.name.persist(target).map_err(|failure| failure.error)?;
        Ok(self.losses)
    }
}

/// Gives `unnamed` a temporary name beside `target`. If the system cannot do that, a copy gets the name.
fn name_beside(unnamed: &mut File, target: &Path) -> io::Result<TempPath> {
    let folder = folder_of(target);
    let mut names = tempfile::Builder::new();
    names.prefix(TEMPORARY_PREFIX);
    if let Ok(linked) = names.make_in(folder, |path| link(unnamed, path)) {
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

fn link(unnamed: &File, path: &Path) -> io::Result<()> {
    let descriptor = format!("/proc/self/fd/{}", unnamed.as_raw_fd());
    Ok(nix::unistd::linkat(AT_FDCWD, Path::new(&descriptor), AT_FDCWD, path, AtFlags::AT_SYMLINK_FOLLOW)?)
}

/// Puts off the signals that end a process, for the moment in which a temporary name exists.
struct HeldSignals(nix::Result<SigSet>);

impl HeldSignals {
    fn new() -> Self {
        let held = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT]);
        Self(held.thread_swap_mask(SigmaskHow::SIG_BLOCK))
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        let _ = self.0.and_then(|before| before.thread_set_mask());
    }
}
