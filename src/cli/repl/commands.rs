//! Carries out one line of the REPL on a terminal. The `repl` module reads the line and calculates, and this one prints
//! and handles the files of `save` and `load`.

use std::fs::{self, File};
use std::path::PathBuf;

use super::scripts::{SeenScripts, back_up};
use crate::cli::args::ListArguments;
use crate::cli::context::{Context, Failure};
use crate::cli::replace::Replacement;
use crate::cli::writers::Version;
use crate::cli::{config, lookup};
use crate::error::Error;
use crate::input::read_all;
use crate::output::Sink;
use crate::render::escaped;
use crate::repl::{Calculated, Command, Dialogue, Line, help_page, name_and_value, without_prompts};
use crate::session::Session;

const KEYS: &str = "\nTab completes a name. Ctrl-C cancels the line or the calculation, and `quit` or Ctrl-D leaves.\n";

pub enum Flow {
    Continue,
    Leave,
}

pub struct Repl<'a> {
    pub context: &'a mut Context,
    dialogue: Dialogue,
    seen_scripts: SeenScripts,
}

/// Makes a failure of an error that quotes its text. That text is from `file`, if one is given.
fn failure_in(file: Option<&str>) -> impl Fn(Error) -> Failure {
    move |error| {
        let text = error.input().unwrap_or_default().to_owned();
        Failure::Input(error, text, file.map(str::to_owned))
    }
}

fn path_of(argument: &str, command: &str) -> Result<PathBuf, Failure> {
    let name = argument.trim_matches(['"', '\'']);
    if name.is_empty() {
        return Err(Failure::Usage(format!("`{command}` needs the name of a file")));
    }
    let in_home = name.strip_prefix('~').and_then(|rest| rest.strip_prefix(std::path::is_separator));
    Ok(in_home.zip(config::home()).map_or_else(|| name.into(), |(rest, home)| home.join(rest)))
}

impl<'a> Repl<'a> {
    pub fn new(context: &'a mut Context) -> Self {
        Self { dialogue: Dialogue::new(&mut context.session), context, seen_scripts: SeenScripts::default() }
    }

    pub fn enter(&mut self, line: &str) -> Result<Flow, Failure> {
        let line = without_prompts(line);
        let line = Line::read(&line, &self.context.session);
        if let Some(misuse) = line.misuse() {
            return Err(Failure::Usage(misuse.to_owned()));
        }
        match line {
            Line::Calculation(text) => self.calculate(text)?,
            Line::Command(Command::Quit, _) => return Ok(Flow::Leave),
            Line::Command(Command::Help, topic) => self.help(topic)?,
            Line::Command(Command::Explain, text) => self.explain(text)?,
            Line::Command(Command::Info, name) => drop(lookup::info(name, self.context)?),
            Line::Command(Command::List, words) => self.list(words)?,
            Line::Command(Command::Vars, _) => self.show_variables()?,
            Line::Command(Command::Set, setting) => self.set(setting)?,
            Line::Command(Command::Save, file) => self.save(path_of(file, "save")?)?,
            Line::Command(Command::Load, file) => self.load(path_of(file, "load")?)?,
            Line::Command(Command::Clear, _) => self.dialogue.clear(&mut self.context.session),
        }
        Ok(Flow::Continue)
    }

    fn calculate(&mut self, text: &str) -> Result<(), Failure> {
        let Context { session, preferences, .. } = &mut *self.context;
        let calculated = self.dialogue.calculate(session, text, preferences.commas, preferences.style());
        self.print(calculated.map_err(failure_in(None))?)
    }

    fn print(&mut self, Calculated { reply, explanation }: Calculated) -> Result<(), Failure> {
        let results = self.context.with_second_forms(reply.results, &reply.statements, true);
        let print = |_: &mut Session, sink: &mut Sink| {
            sink.explanation = explanation;
            sink.results(&results, reply.notes, None)
        };
        self.context.stream(None, print).map(drop)
    }

    /// Prints the page on `topic`. A name that has no page gets what `info` says of it.
    fn help(&mut self, topic: &str) -> Result<(), Failure> {
        let Some(page) = help_page(topic) else { return lookup::info(topic, self.context).map(drop) };
        let keys = if topic.is_empty() { KEYS } else { "" };
        self.context.print_page(&format!("{}\n{keys}", page.trim_end())).map(drop)
    }

    fn explain(&mut self, text: &str) -> Result<(), Failure> {
        let Context { session, preferences, .. } = &mut *self.context;
        let lines = self.dialogue.explain(session, text, preferences.commas).map_err(failure_in(None))?;
        let page: String = lines.iter().map(|line| format!("{}\n", escaped(line))).collect();
        self.context.print_page(&page).map(drop)
    }

    fn list(&mut self, words: &str) -> Result<(), Failure> {
        let words = words.split_whitespace().map(str::to_owned).collect();
        lookup::list(&ListArguments { words, names: false }, self.context).map(drop)
    }

    fn show_variables(&self) -> Result<(), Failure> {
        let page = Dialogue::variables(&self.context.session).map_err(failure_in(None))?;
        let dimmed = self.context.screen().map(|screen| screen.with_dim_digits(&page));
        self.context.print(&dimmed.unwrap_or(page)).map(drop)
    }

    fn set(&mut self, setting: &str) -> Result<(), Failure> {
        let (name, value) = name_and_value(setting).map_err(Failure::Usage)?;
        let context = &mut *self.context;
        let mut preferences = context.preferences.clone();
        preferences.set(name, value).map_err(Failure::Usage)?;
        self.dialogue.set_options(&mut context.session, preferences.options.clone()).map_err(failure_in(None))?;
        context.stderr.colour = preferences.colour;
        context.preferences = preferences;
        Ok(())
    }

    fn save(&mut self, path: PathBuf) -> Result<(), Failure> {
        let name = path.display().to_string();
        let unwritable = |error| Failure::writing_to(&name, error);
        let version = Version::of(&path);
        let old = if path.is_file() { fs::read(&path).map_err(unwritable)? } else { Vec::new() };
        if !self.dialogue.journal().may_replace(&old) {
            return Err(Failure::File(format!(
                "{name} holds something that `save` did not write; choose another name, or remove it first"
            )));
        }
        let script = self.dialogue.journal().script();
        let mut replacement = Replacement::of_version(&path, version).map_err(unwritable)?;
        replacement.writer().write_all(script.as_bytes()).map_err(unwritable)?;
        let mut message = format!("saved to {name}");
        let has_other_work = !old.is_empty() && old != script.as_bytes() && !self.seen_scripts.contains(&path);
        if has_other_work {
            let backup = back_up(&path).map_err(unwritable)?;
            message += &format!("; what it held before is now in {}", backup.display());
        }
        for loss in replacement.finish().map_err(unwritable)? {
            self.context.stderr.warning(&loss.warning(&name));
        }
        self.seen_scripts.add(&path, Version::of(&path));
        self.context.print_page(&(message + "\n")).map(drop)
    }

    fn load(&mut self, path: PathBuf) -> Result<(), Failure> {
        let name = path.display().to_string();
        let version = Version::of(&path);
        let (text, note) =
            File::open(&path).and_then(read_all).map_err(|error| Failure::reading(Some(&name), error))?;
        note.map_or(Ok(()), |note| self.context.note(&note.text))?;
        let Context { session, preferences, .. } = &mut *self.context;
        let calculated = self.dialogue.load(session, &text, preferences.style());
        self.print(calculated.map_err(failure_in(Some(&name)))?)?;
        self.seen_scripts.add(&path, version);
        self.context.print(&format!("loaded {name}\n")).map(drop)
    }
}
