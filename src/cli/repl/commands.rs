//! Runs one line of the REPL. A line is either a command, such as `save` or `vars`, or a calculation. A calculation
//! that opens with an operator goes on from the last result.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::{self, File};
use std::path::PathBuf;

use super::journal::Journal;
use super::scripts::{SeenScripts, back_up};
use crate::cli::args::ListArguments;
use crate::cli::context::{Context, Failure};
use crate::cli::replace::Replacement;
use crate::cli::writers::Version;
use crate::cli::{config, lookup};
use crate::error::Note;
use crate::input::read_all;
use crate::names::{Checkpoint, WordKind};
use crate::output::Sink;
use crate::render::{Printer, Style, escaped};
use crate::session::Session;
use crate::syntax::{ARROWS, Names};

pub const COMMANDS: [&str; 11] =
    ["help", "explain", "list", "info", "vars", "set", "save", "load", "clear", "quit", "exit"];

const HELP: &str = "\
Type a calculation:
  5 µM + 2 nM -> M                 convert with ->, to or in
  -> nM    in nM    * 2    + 1 nM  go on from the last result, which is also `ans`
  x = (23 ± 0.34) cm               variables and uncertainties
  mean([1, 2, 3] g)                arrays and functions
  1 L -> kg via 0.789 g/mL         bridge two dimensions
  solve(2 mM * v == 5 nmol, v)     equations; also `fit`, `budget`, `plot` and `hist`
  2026-12-25 - today               dates and times
  unit scoop = 15 g                your own units; also `const` and `f(x) = …`

Commands:
  list [KIND] [QUERY]              units, prefixes, constants, functions, substances or readings
  info NAME                        definition, dimension and source
  explain [CALCULATION]            how it is read, or how the last line was
  vars, del NAME                   show your variables, and forget one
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
    seen_scripts: SeenScripts,
    /// These are the names as they were at the start, which `clear` goes back to.
    start: Checkpoint,
    /// This is the explanation of the last calculation.
    explanation: Vec<String>,
    /// If this is set, every calculation is explained without being asked.
    explains_all: bool,
    /// These variables have already had the note that their name is also a unit.
    noted_names: HashSet<String>,
}

/// Returns the command on `line` and its argument, or `None` if the line is a calculation.
pub fn command<'l>(line: &'l str, context: &Context) -> Option<(&'l str, &'l str)> {
    let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
    // A variable may have the name of a command, as in `load = 5 kN; load * 2`.
    let is_variable = context.session.word_kind(word, false, false) == WordKind::Variable;
    let next_word = rest.split(' ').next().unwrap_or(rest);
    let is_arrow = ARROWS.iter().any(|arrow| arrow.trim() == next_word);
    let goes_on = is_arrow || ["", "*", "/", "+", "-", "^", "in", "<", ">", "±"].contains(&next_word);
    let is_calculation = rest.starts_with('=') || (is_variable && goes_on);
    (COMMANDS.contains(&word) && !is_calculation).then_some((word, rest))
}

/// Returns the text to calculate for `line`. If it opens with an operator or a conversion, `ans` is put before it.
pub fn calculation<'l>(line: &'l str, context: &Context) -> Cow<'l, str> {
    let has_result = context.session.word_kind("ans", false, false) == WordKind::Variable;
    // `-5`, `+5` and `/s` are values.
    let goes_on = ["*", "×", "·", "^", "÷", "+ ", "- ", "/ ", "± ", "% ", "mod "]
        .iter()
        .any(|operator| line.starts_with(operator))
        || line.strip_prefix('/').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '('));
    let opens_with_arrow = ARROWS.iter().any(|arrow| line.starts_with(arrow.trim_start()));
    match line.strip_prefix("in ").or_else(|| line.strip_prefix("as ")) {
        Some(target) if has_result && context.session.is_target(target.trim()) => format!("ans -> {target}").into(),
        _ if opens_with_arrow || has_result && goes_on => format!("ans {line}").into(),
        _ => line.into(),
    }
}

fn path_of(argument: &str, command: &str) -> Result<PathBuf, Failure> {
    let name = argument.trim_matches(['"', '\'']);
    if name.is_empty() {
        return Err(Failure::Usage(format!("`{command}` needs the name of a file")));
    }
    Ok(name.strip_prefix("~/").zip(config::home()).map_or_else(|| name.into(), |(rest, home)| home.join(rest)))
}

impl<'a> Repl<'a> {
    pub fn new(context: &'a mut Context) -> Self {
        let explains_all = context.session.is_explaining();
        context.session.start_explaining();
        Self {
            start: context.session.checkpoint(),
            context,
            journal: Journal::default(),
            seen_scripts: SeenScripts::default(),
            explanation: Vec::new(),
            explains_all,
            noted_names: HashSet::new(),
        }
    }

    pub fn enter(&mut self, line: &str) -> Result<Flow, Failure> {
        match command(line, self.context) {
            None => {
                let typed = calculation(line, self.context);
                let text = self.context.preferences.respelled(&typed).map_err(Failure::in_text(&typed))?;
                self.calculate(&text, None)?;
            }
            Some(("explain", text)) => self.explain(text)?,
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
        let reply = context.session.run(text, &|value, math| Ok((printer.print(value, math)?, value.clone())));
        let explanation = context.session.take_explanation();
        let reply = reply.map_err(|error| Failure::Input(error, text.to_owned(), file.clone()))?;
        self.journal.record(text, &reply.statements);
        self.explanation = explanation;

        let results = self.context.with_second_forms(reply.results, &reply.statements, true);
        let mut notes = reply.notes;
        let assigned = reply.statements.iter().filter_map(|statement| statement.assigned.as_deref());
        notes.extend(assigned.filter(|_| file.is_none()).filter_map(|name| self.note_on_unit_name(name)));
        let explanation = if self.explains_all { self.explanation.clone() } else { Vec::new() };
        let print = |_: &mut Session, sink: &mut Sink| {
            sink.explanation = explanation;
            sink.results(&results, notes, None)
        };
        self.context.stream(None, print).map(drop)
    }

    /// Returns a note if the variable `name` is also the name of a unit. Each variable gets that note only once.
    fn note_on_unit_name(&mut self, name: &str) -> Option<Note> {
        let session = &self.context.session;
        let unit = session.inspect("", |walker| {
            walker.names.long_name(name).filter(|_| walker.names.is_unit(name) && !walker.names.is_yielding_unit(name))
        })?;
        let text = format!("`{name}` is also the {unit}: `2 {name}` is still that, and `2 * {name}` has your variable");
        (!session.options.denies_notes && self.noted_names.insert(name.to_owned())).then(|| text.into())
    }

    /// Explains `text` without keeping its result. If `text` is empty, it explains the last calculation.
    fn explain(&mut self, text: &str) -> Result<(), Failure> {
        let lines = if text.is_empty() {
            self.explanation.clone()
        } else {
            let typed = calculation(text, self.context);
            let text = self.context.preferences.respelled(&typed).map_err(Failure::in_text(&typed))?;
            let tried = self.context.session.try_out(&text).map_err(Failure::in_text(&text));
            let lines = self.context.session.take_explanation();
            tried.map(|()| lines)?
        };
        if lines.is_empty() {
            return Err(Failure::Usage("there is no calculation to explain".to_owned()));
        }
        lines.iter().try_for_each(|line| self.context.print(&format!("{}\n", escaped(line))).map(drop))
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
        let unwritable = |error| Failure::writing_to(&name, error);
        let version = Version::of(&path);
        let old = if path.is_file() { fs::read(&path).map_err(unwritable)? } else { Vec::new() };
        if !self.journal.may_replace(&old) {
            return Err(Failure::File(format!(
                "{name} holds something that `save` did not write; choose another name, or remove it first"
            )));
        }
        let script = self.journal.script();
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
        self.context.print(&(message + "\n")).map(drop)
    }

    /// Runs a script, either whole or not at all. It runs as it was written, so `--implied-errors` and `--strict` do
    /// not apply.
    fn load(&mut self, path: PathBuf) -> Result<(), Failure> {
        let name = path.display().to_string();
        let version = Version::of(&path);
        let (text, note) =
            File::open(&path).and_then(read_all).map_err(|error| Failure::reading(Some(&name), error))?;
        note.map_or(Ok(()), |note| self.context.note(&note.text))?;
        let options = &mut self.context.session.options;
        (options.implied_errors, options.strict) = (false, false);
        let loaded = self.calculate(&text, Some(name.clone()));
        self.context.session.options = self.context.preferences.options.clone();
        loaded?;
        self.seen_scripts.add(&path, version);
        self.context.print(&format!("loaded {name}\n")).map(drop)
    }
}
