//! The lines of earlier runs. Each line is appended as it is entered, so a crash loses none.
//!
//! The format is the line editor's. The writing is not, because the editor empties the file before it rewrites it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustyline::history::FileHistory;
use rustyline::{Editor, Helper};

use crate::cli::config;
use crate::cli::replace::Replacement;
use crate::cli::report::Stderr;

pub const MOST_LINES: usize = 100_000;

const HEADING: &str = "#V2\n";

fn escaped(line: &str) -> String {
    line.replace('\\', "\\\\").replace('\n', "\\n") + "\n"
}

/// Writes the file anew if it has too many lines, or is a plain list. If that fails, it stays as it is.
fn tidy(path: &Path) -> io::Result<()> {
    let text = fs::read_to_string(path)?;
    let lines: Vec<&str> = text.lines().collect();
    let (lines, is_escaped) =
        lines.strip_prefix(&[HEADING.trim_end()]).map_or((&lines[..], false), |rest| (rest, true));
    if lines.is_empty() || is_escaped && lines.len() <= MOST_LINES {
        return Ok(());
    }
    let kept = lines[lines.len().saturating_sub(MOST_LINES)..].iter();
    let kept: String = kept.map(|line| if is_escaped { format!("{line}\n") } else { escaped(line) }).collect();
    Replacement::write(path, (HEADING.to_owned() + &kept).as_bytes()).map(drop)
}

fn append(path: &Path, line: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.read(true).append(true).create(true).open(path)?;
    // Some file systems have no locks, and appending is nearly safe without one.
    let _ = file.lock();
    let mut last = [0];
    let before = match file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last)) {
        Err(_) => HEADING,
        Ok(()) if last == *b"\n" => "",
        Ok(()) => "\n",
    };
    file.write_all((before.to_owned() + &escaped(line)).as_bytes())
}

/// The file, for as long as it is safe to write.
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
            && let Err(error) = tidy(path)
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
