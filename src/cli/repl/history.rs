//! Keeps the lines of earlier runs in a file. Each line is appended as it is entered, so a crash loses none.
//!
//! The file has the line editor's format. It is written here and not by the editor, because the editor empties the file
//! before it rewrites it. Several REPLs share the file, so each holds a lock on it while it appends or trims.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustyline::history::FileHistory;
use rustyline::{Editor, Helper};
use same_file::Handle;

use crate::cli::config;
use crate::cli::replace::Replacement;
use crate::cli::report::Stderr;

pub const MOST_LINES: usize = 100_000;

const HEADING: &str = "#V2\n";

fn escaped(line: &str) -> String {
    line.replace('\\', "\\\\").replace('\n', "\\n") + "\n"
}

/// Opens and locks the file at `path`. It stays locked until the handle is dropped.
fn open_locked(path: &Path, options: &OpenOptions) -> io::Result<Handle> {
    const MOST_TRIES: usize = 1000;
    for _ in 0..MOST_TRIES {
        let file = options.open(path)?;
        // Some file systems have no locks, and appending is nearly safe without one.
        let _ = file.lock();
        let locked = Handle::from_file(file)?;
        // The REPL that had the lock may have put a trimmed file in the place of this one.
        if Handle::from_path(path)? == locked {
            return Ok(locked);
        }
    }
    Err(io::Error::other("another program keeps replacing it"))
}

/// Rewrites the file if it has too many lines, or is a plain list without the editor's heading. If that fails, the file
/// stays as it is.
fn tidy(path: &Path, most_lines: usize) -> io::Result<()> {
    let locked = open_locked(path, File::options().read(true))?;
    let text = io::read_to_string(locked.as_file())?;
    let lines: Vec<&str> = text.lines().collect();
    let (lines, is_escaped) =
        lines.strip_prefix(&[HEADING.trim_end()]).map_or((&lines[..], false), |rest| (rest, true));
    if lines.is_empty() || is_escaped && lines.len() <= most_lines {
        return Ok(());
    }
    let kept = lines[lines.len().saturating_sub(most_lines)..].iter();
    let kept: String = kept.map(|line| if is_escaped { format!("{line}\n") } else { escaped(line) }).collect();
    let mut replacement = Replacement::new(path)?;
    replacement.writer().write_all((HEADING.to_owned() + &kept).as_bytes())?;
    // Windows cannot replace a file that is open, so the lock is released first. A line that is added in between makes
    // the replacement fail.
    #[cfg(windows)]
    drop(locked);
    replacement.finish().map(drop)
}

fn append(path: &Path, line: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut locked = open_locked(path, options.read(true).append(true).create(true))?;
    let file = locked.as_file_mut();
    let mut last = [0];
    let before = match file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last)) {
        Err(_) => HEADING,
        Ok(()) if last == *b"\n" => "",
        Ok(()) => "\n",
    };
    file.write_all((before.to_owned() + &escaped(line)).as_bytes())
}

/// The history file. It becomes `None` after an error, so that a damaged file is not written to.
pub struct History(Option<PathBuf>);

impl History {
    pub fn load<H: Helper>(editor: &mut Editor<H, FileHistory>, stderr: &Stderr) -> Self {
        let path = config::history_file();
        if let Some(path) = path.as_ref().filter(|path| path.exists())
            && let Err(error) = editor.load_history(path)
        {
            stderr.warning(&format!("cannot read the history in {}, so it is left as it is: {error}", path.display()));
            return Self(None);
        }
        if let Some(path) = path.as_ref().filter(|path| path.is_file())
            && let Err(error) = tidy(path, MOST_LINES)
        {
            stderr
                .warning(&format!("cannot rewrite the history in {}, so it is left as it is: {error}", path.display()));
            return Self(None);
        }
        Self(path)
    }

    pub fn add<H: Helper>(&mut self, editor: &mut Editor<H, FileHistory>, line: &str, stderr: &Stderr) {
        let is_new = !line.trim().is_empty() && editor.add_history_entry(line).unwrap_or(false);
        let Some(path) = self.0.as_ref().filter(|_| is_new) else { return };
        if let Err(error) = append(path, line) {
            stderr.warning(&format!(
                "cannot write the history to {}, so it lasts only for this run: {error}",
                path.display()
            ));
            self.0 = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trimming_loses_no_line_that_another_repl_appends() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("history");
        fs::write(&path, HEADING.to_owned() + &"old\n".repeat(500)).unwrap();
        let lines: Vec<String> = (0..300).map(|number| number.to_string()).collect();
        std::thread::scope(|scope| {
            let other = scope.spawn(|| lines.iter().for_each(|line| append(&path, line).unwrap()));
            while !other.is_finished() {
                tidy(&path, 400).unwrap();
                std::thread::yield_now();
            }
        });
        tidy(&path, 400).unwrap();
        let wanted = format!("{HEADING}{}{}\n", "old\n".repeat(100), lines.join("\n"));
        assert_eq!(fs::read_to_string(&path).unwrap(), wanted);
    }
}
