//! The lines of earlier runs. Each line is appended as it is entered, so a crash loses none.

use std::fs;
use std::path::PathBuf;

use rustyline::history::FileHistory;
use rustyline::{Editor, Helper};

use crate::cli::config;
use crate::cli::report::Stderr;

pub const MOST_LINES: usize = 100_000;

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
        Self(path)
    }

    pub fn add<H: Helper>(&mut self, editor: &mut Editor<H, FileHistory>, line: &str, stderr: &Stderr) {
        let is_new = !line.trim().is_empty() && editor.add_history_entry(line).unwrap_or(false);
        let Some(path) = self.0.as_ref().filter(|_| is_new) else { return };
        let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
        if let Err(error) = folder.map_err(Into::into).and_then(|()| editor.append_history(path)) {
            stderr.warning(&format!(
                "cannot write the history to {}, so it lasts only for this run: {error}",
                path.display()
            ));
            self.0 = None;
        }
    }
}
