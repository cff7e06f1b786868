//! The last steps of a replacement on Windows. A file that is removed when it is closed cannot be kept there, so the
//! new content is copied into one that can.

use std::fs::{self, File};
use std::io::{self, BufReader, Seek};
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::path::{self, Component, Path, PathBuf, Prefix};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use tempfile::TempPath;

use super::{TEMPORARY_PREFIX, folder_of};
use crate::cli::access::{Loss, inherit};
use crate::cli::system_errors::is_held_elsewhere;

const FILE_ATTRIBUTE_HIDDEN: u32 = 0x2;
const FILE_ATTRIBUTE_ENCRYPTED: u32 = 0x4000;
/// Windows gives this exit code to a process that Ctrl-C has ended.
const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

/// Small writes are slow on a network share.
const COPY_BYTES: usize = 1 << 20;

/// Returns the path from its drive on. The canonical form is not used, since some drives have none.
pub fn full_path(path: &Path) -> io::Result<PathBuf> {
    path::absolute(path)
}

/// Tells whether `path` is the name of a device or a pipe, such as `NUL` or `\\.\pipe\data`.
pub fn names_descriptor(path: &Path) -> io::Result<bool> {
    let path = full_path(path)?;
    let Some(Component::Prefix(prefix)) = path.components().next() else { return Ok(false) };
    // A drive can be named as a device too, as in `\\.\C:\data.csv`.
    Ok(matches!(prefix.kind(), Prefix::DeviceNS(device) if !device.to_string_lossy().ends_with(':')))
}

pub fn open_descriptor(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// The whole new content, under a temporary name beside its target.
pub struct Staged {
    name: TempPath,
    losses: Vec<Loss>,
    /// This is the last field, so that it is dropped after the name is gone.
    _ctrl_c: MutexGuard<'static, ()>,
}

impl Staged {
    pub fn new(mut unnamed: File, target: &Path) -> io::Result<Self> {
        let old = fs::metadata(target).ok();
        let old_attributes = old.as_ref().map_or(0, MetadataExt::file_attributes);
        let mut options = File::options();
        options.write(true).create_new(true);
        options.attributes(old_attributes & (FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_ENCRYPTED));

        let ctrl_c = hold_ctrl_c();
        let mut copy =
            tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder_of(target), |path| options.open(path))?;
        // The copy gets the access of the old file while it is still empty.
        let losses = if old.is_some() { inherit(copy.path(), target)? } else { Vec::new() };
        unnamed.rewind()?;
        io::copy(&mut BufReader::with_capacity(COPY_BYTES, unnamed), copy.as_file_mut())?;
        copy.as_file().sync_all()?;
        Ok(Self { name: copy.into_temp_path(), losses, _ctrl_c: ctrl_c })
    }

    pub fn rename_to(mut self, target: &Path) -> io::Result<Vec<Loss>> {
        let mut renamed = fs::rename(&self.name, target);
        // A virus scanner may hold a file for a moment after it was written.
        for milliseconds in [10, 40, 150, 800] {
            if !renamed.as_ref().is_err_and(is_held_elsewhere) {
                break;
            }
            thread::sleep(Duration::from_millis(milliseconds));
            renamed = fs::rename(&self.name, target);
        }
        renamed?;
        self.name.disable_cleanup(true);
        Ok(self.losses)
    }
}

/// Keeps Ctrl-C from ending the process until the guard is dropped.
fn hold_ctrl_c() -> MutexGuard<'static, ()> {
    static TEMPORARY_NAME: Mutex<()> = Mutex::new(());

    // This fails if there is a handler already. That is this one, or that of the REPL, which does not end the process.
    let _ = ctrlc::set_handler(|| {
        let _no_temporary_name = TEMPORARY_NAME.lock();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    });
    TEMPORARY_NAME.lock().unwrap_or_else(PoisonError::into_inner)
}
