//! Opening input, and replacing a file all at once.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::context::Failure;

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
}

/// Whether stdin is a pipe: no terminal, and nothing that can be wound back.
pub fn stdin_is_pipe() -> bool {
    !io::IsTerminal::is_terminal(&io::stdin())
        && same_file::Handle::stdin().is_ok_and(|handle| handle.as_file().stream_position().is_err())
}

/// New content for a file, which replaces the old only on [`Self::finish`]. Dropping it leaves no trace.
pub enum Replacement {
    Beside {
        temporary: NamedTempFile,
        target: PathBuf,
    },
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return File::options().write(true).open(path).map(Self::Direct);
        }
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // A link stays a link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Made like any new file, so that it gets the usual permissions.
        let temporary = tempfile::Builder::new().prefix(".unitcalc-").make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self::Beside { temporary, target })
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Beside { temporary, .. } => temporary.as_file_mut(),
            Self::Direct(file) => file,
        }
    }

    /// Removes the unfinished file if the user interrupts the run.
    pub fn clean_up_on_interrupt(&self) {
        if let Self::Beside { temporary, .. } = self {
            let path = temporary.path().to_owned();
            // Without a handler the target is still whole.
            let _ = ctrlc::set_handler(move || {
                let _ = fs::remove_file(&path);
                std::process::exit(130);
            });
        }
    }

    pub fn finish(self) -> io::Result<()> {
        let Self::Beside { temporary, target } = self else { return Ok(()) };
        temporary.as_file().sync_all()?;
        temporary.persist(target).map(drop).map_err(|failure| failure.error)
    }
}
