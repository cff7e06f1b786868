//! What a line in the REPL does.

use std::borrow::Cow;
use std::fs::{self, File};
use std::path::PathBuf;

use super::journal::Journal;
use crate::cli::args::ListArguments;
use crate::cli::context::{Context, Failure};
use crate::cli::files::Replacement;
use crate::cli::{config, lookup};
use crate::input::read_all;
use crate::names::{Checkpoint, WordKind};
use crate::render::{Printer, Style};

pub const COMMANDS: [&str; 10] = ["help", "list", "info", "vars", "set", "save", "load", "clear", "quit", "exit"];

const HELP: &str = "\
Type a calculation:
  5 µM + 2 nM -> M                 convert with ->, to or in
  -> nM                            convert the last result, which is also `ans`
  x = (23 ± 0.34) cm               variables and uncertainties
  mean([1, 2, 3] g)                arrays and functions
  1 L -> kg via 0.789 g/mL         bridge two dimensions
  unit scoop = 15 g                your own units; also `const` and `f(x) = …`

Commands:
  list [KIND] [QUERY]              units, prefixes, constants or functions
  info NAME                        definition, dimension and source
  vars                             your variables
  set NAME VALUE                   digits, notation, uncertainty, strict, implied-errors, notes
  save FILE, load FILE             write your work as a script, and run one
  clear                            forget your variables and definitions
  quit                             or Ctrl-D

Tab completes a name. Ctrl-C cancels the line or the calculation.
";

pub enum Flow {
    Continue,
    Leave,
}

pub struct Repl<'a> {
    pub context: &'a mut Context,
    journal: Journal,
    /// The names as they were at the start.
    start: Checkpoint,
}

/// The command on `line` and its argument, unless the line is a calculation.
pub fn command<'l>(line: &'l str, context: &Context) -> Option<(&'l str, &'l str)> {
    let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
    // A variable may have the name of a command, as in `load = 5 kN; load * 2`.
    let is_variable = context.session.word_kind(word, false, false) == WordKind::Variable;
    let goes_on = ["", "*", "/", "+", "-", "^", "->", "to", "in", "<", ">", "±"]
        .contains(&rest.split(' ').next().unwrap_or(rest));
    let is_calculation = rest.starts_with('=') || (is_variable && goes_on);
    (COMMANDS.contains(&word) && !is_calculation).then_some((word, rest))
}

/// `line` as a calculation. A conversion on its own applies to the last result.
pub fn calculation(line: &str) -> Cow<'_, str> {
    if ["->", "→", "to "].iter().any(|arrow| line.starts_with(arrow)) {
        format!("ans {line}").into()
    } else {
        line.into()
    }
}

fn path_of(argument: &str, command: &str) -> Result<PathBuf, Failure> {
    let name = argument.trim_matches(['"', '\'']);
    if name.is_empty() {
        return Err(Failure::Usage(format!("`{command}` needs the name of a file")));
    }
    Ok(name.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| name.into(), |(rest, home)| home.join(rest)))
}

impl<'a> Repl<'a> {
    pub fn new(context: &'a mut Context) -> Self {
        Self { start: context.session.checkpoint(), context, journal: Journal::default() }
    }

    pub fn enter(&mut self, line: &str) -> Result<Flow, Failure> {
        match command(line, self.context) {
            None => self.calculate(&calculation(line), None)?,
            Some(("quit" | "exit", _)) => return Ok(Flow::Leave),
            Some(("help", "")) => drop(self.context.print(HELP)?),
            Some(("info", "")) => return Err(Failure::Usage("`info` needs a name, as in `info ft`".to_owned())),
            Some(("info" | "help", name)) => drop(lookup::info(name, self.context)?),
            Some(("list", words)) => {
                let words = words.split_whitespace().map(str::to_owned).collect();
                lookup::list(&ListArguments { words, names: false }, self.context)?;
            }
            Some(("set", setting)) => self.set(setting)?,
            Some(("save", file)) => self.save(path_of(file, "save")?)?,
            Some(("load", file)) => self.load(path_of(file, "load")?)?,
            Some(("vars", "")) => self.show_variables()?,
            Some(("clear", "")) => {
                self.context.session.restore(&self.start);
                self.journal = Journal::default();
            }
            Some((command, _)) => return Err(Failure::Usage(format!("`{command}` takes nothing after it"))),
        }
        Ok(Flow::Continue)
    }

    fn calculate(&mut self, text: &str, file: Option<String>) -> Result<(), Failure> {
        let context = &mut *self.context;
        let printer = Printer::new(&context.preferences.options, context.preferences.style());
        let reply = context.session.run(text, &|value, math| printer.print(value, math));
        let reply = reply.map_err(|error| Failure::Input(error, text.to_owned(), file))?;
        self.journal.record(text, &reply.statements);
        context.stream(None, |_, sink| sink.results(&reply.results, reply.notes, None)).map(drop)
    }

    fn set(&mut self, setting: &str) -> Result<(), Failure> {
        let words: Vec<&str> = setting.split([' ', '=']).filter(|word| !word.is_empty()).collect();
        let [name, value] = words[..] else {
            return Err(Failure::Usage(format!("write `set NAME VALUE`; the names are {}", config::NAMES.join(", "))));
        };
        let context = &mut *self.context;
        context.preferences.set(name, value).map_err(Failure::Usage)?;
        (context.session.options, context.stderr.colour) =
            (context.preferences.options.clone(), context.preferences.colour);
        Ok(())
    }

    fn show_variables(&self) -> Result<(), Failure> {
        const WIDEST: usize = 200;
        let options = &self.context.preferences.options;
        for (name, printed) in
            self.context.session.variables(&|value, math| Printer::new(options, Style::Full).print(value, math))
        {
            let text = printed.map_err(Failure::in_text(""))?.text;
            let cut = if text.len() > WIDEST { " …" } else { "" };
            self.context.print(&format!("{name} = {}{cut}\n", &text[..text.floor_char_boundary(WIDEST)]))?;
        }
        Ok(())
    }

    fn save(&mut self, path: PathBuf) -> Result<(), Failure> {
        let name = path.display().to_string();
        if path.is_file() && fs::read(&path).is_ok_and(|old| !old.is_empty() && !Journal::is_script(&old)) {
            return Err(Failure::File(format!(
                "{name} holds something that `save` did not write; choose another name, or remove it first"
            )));
        }
        let write = |mut file: Replacement| {
            file.writer().write_all(self.journal.script().as_bytes()).and_then(|()| file.finish())
        };
        Replacement::new(&path).and_then(write).map_err(|error| Failure::writing_to(&name, error))?;
        self.context.print(&format!("saved to {name}\n")).map(drop)
    }

    /// Runs a script whole or not at all, and as it was written: no uncertainty is implied, and no reading refused.
    fn load(&mut self, path: PathBuf) -> Result<(), Failure> {
        let name = path.display().to_string();
        let (text, note) =
            File::open(&path).and_then(read_all).map_err(|error| Failure::reading(Some(&name), error))?;
        note.inspect(|note| self.context.note(&note.text));
        let options = &mut self.context.session.options;
        (options.implied_errors, options.strict) = (false, false);
        let loaded = self.calculate(&text, Some(name.clone()));
        self.context.session.options = self.context.preferences.options.clone();
        loaded.and_then(|()| self.context.print(&format!("loaded {name}\n")).map(drop))
    }
}
