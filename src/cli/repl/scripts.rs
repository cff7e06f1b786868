//! Remembers which scripts `save` may replace without a backup: those that this run has loaded or saved, if they have
//! not changed since.
//!
//! Any other script holds the work of another run, and is kept beside the new one.

use std::collections::HashMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::writers::Version;

#[derive(Default)]
pub struct SeenScripts(HashMap<PathBuf, Version>);

impl SeenScripts {
    pub fn add(&mut self, path: &Path, version: Option<Version>) {
        self.0.extend(fs::canonicalize(path).ok().zip(version));
    }

    pub fn contains(&self, path: &Path) -> bool {
        let seen = fs::canonicalize(path).ok().and_then(|path| self.0.get(&path));
        seen.is_some_and(|seen| Version::of(path) == Some(*seen))
    }
}

/// Keeps the file at `path` under the first free name of `path.bak`, `path.bak2` and so on. Returns that name.
pub fn back_up(path: &Path) -> io::Result<PathBuf> {
    let mut backup = path.with_added_extension("bak");
    let mut number = 1;
    while backup.symlink_metadata().is_ok() {
        number += 1;
        backup = path.with_added_extension(format!("bak{number}"));
    }
    // A link has all the permissions of the file, but some file systems have no links.
    match fs::hard_link(fs::canonicalize(path)?, &backup) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => fs::copy(path, &backup).map(drop)?,
        linked => linked?,
    }
    Ok(backup)
}
