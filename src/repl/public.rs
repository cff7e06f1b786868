//! [`Repl`] is the interactive calculator for a program that has its own screen, such as the web page. It takes lines
//! and gives plain data, so that no inner type becomes part of the API.

use std::collections::HashMap;

use super::dialogue::{Calculated, Dialogue};
use super::help::help_page;
use super::line::{Command, Line, text_to_calculate, without_prompts};
use super::settings::{SETTING_NAMES, Setting, name_and_value};
use super::typing;
use crate::Calculator;
use crate::error::{Error, Note, Result};
use crate::input::Commas;
use crate::reference::{self, Listed, Listing};
use crate::render::picture::as_svg;
use crate::render::{Style, brief};
use crate::session::{Ran, Session};

/// The REPL without its terminal: commands such as `help` and `set`, lines that go on from the last result, previews,
/// completion and saved sessions.
///
/// ```
/// use unitcalc::{Calculator, Repl, Response};
///
/// let mut repl = Repl::new(Calculator::new());
/// repl.enter("side = 3 ft; side")?;
/// assert_eq!(repl.preview("-> in").as_deref(), Some("= 36 in"));
///
/// let mut other = Repl::new(Calculator::new());
/// other.load(&repl.save())?;
/// let Response::Calculated { results, .. } = other.enter("side * 2")? else { unreachable!() };
/// assert_eq!(results[0].text, "6 ft");
/// # Ok::<(), unitcalc::Error>(())
/// ```
pub struct Repl {
    calculator: Calculator,
    dialogue: Dialogue,
    commas: Commas,
}

/// What a [`Repl`] says to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// The line was a calculation.
    #[non_exhaustive]
    Calculated {
        /// Each statement that is an expression has a result.
        results: Vec<Shown>,
        /// These are the variables that the line has set, apart from `ans`.
        assigned: Vec<Assigned>,
        /// These are the remarks on how the input was read.
        notes: Vec<String>,
        /// These lines say in full how it was read, after `set explain`.
        explanation: Vec<String>,
        /// This is the line with the earlier statements that it needs, so that it gives the same in a new REPL.
        standalone: String,
    },
    /// This is a page of `help`. A paragraph is one line, a line of a table is indented, and an example follows `> `.
    Help(String),
    /// These lines of `info`, `vars` or `explain` are aligned by spaces.
    Page(String),
    /// `list` has found these names.
    List(Vec<Listed>),
    /// A setting has changed. Entering the same line in a new REPL changes it there.
    Set,
    /// The variables and definitions are forgotten.
    Cleared,
    /// The user wants [`Repl::save`] written to the file with this name, which may be empty.
    Save(String),
    /// The user wants the file with this name, which may be empty, given to [`Repl::load`].
    Load(String),
    /// The user wants to leave.
    Quit,
}

/// One result, as a person sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shown {
    /// This is the text that the command prints.
    pub text: String,
    /// This stands beside the text and is no part of it, as the same value in a tidier unit does. It may be empty.
    pub aside: String,
    /// If the result is a picture, this is its SVG document.
    pub svg: Option<String>,
}

/// A variable that a line has set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assigned {
    /// This is the name of the variable.
    pub name: String,
    /// This is its value in brief, to six digits.
    pub value: String,
    /// If the line has changed the variable, this is the value from before.
    pub old_value: Option<String>,
}

impl Repl {
    /// Makes a REPL with the options, the definitions and the clock of `calculator`.
    pub fn new(mut calculator: Calculator) -> Self {
        let dialogue = Dialogue::new(&mut calculator.session);
        Self { calculator, dialogue, commas: Commas::Unknown }
    }

    /// Carries out one line, which is a command or a calculation.
    ///
    /// # Errors
    /// A line that fails changes nothing.
    pub fn enter(&mut self, line: &str) -> Result<Response> {
        let line = without_prompts(line);
        let line = Line::read(&line, &self.calculator.session);
        if let Some(misuse) = line.misuse() {
            return Err(Error::syntax(misuse));
        }
        match line {
            Line::Command(command, argument) => self.obey(command, argument),
            Line::Calculation(text) => {
                let continued = text_to_calculate(text, self.commas, &self.calculator.session)?;
                let standalone = self.dialogue.journal().prerequisites(&continued) + &continued;
                let commas = self.commas;
                self.respond(standalone, |dialogue, session| dialogue.calculate(session, text, commas, Style::Full))
            }
        }
    }

    fn obey(&mut self, command: Command, argument: &str) -> Result<Response> {
        let session = &mut self.calculator.session;
        let file = || argument.trim_matches(['"', '\'']).to_owned();
        Ok(match command {
            Command::Help => match help_page(argument) {
                Some(page) => Response::Help(page.to_owned()),
                None => Response::Page(self.calculator.info(argument)?),
            },
            Command::Info => Response::Page(self.calculator.info(argument)?),
            Command::List => Response::List(self.list(argument)?),
            Command::Explain => Response::Page(self.dialogue.explain(session, argument, self.commas)?.join("\n")),
            Command::Vars => Response::Page(Dialogue::variables(session)?),
            Command::Set => self.set(argument).map(|()| Response::Set)?,
            Command::Clear => {
                self.dialogue.clear(session);
                Response::Cleared
            }
            Command::Save => Response::Save(file()),
            Command::Load => Response::Load(file()),
            Command::Quit => Response::Quit,
        })
    }

    fn set(&mut self, text: &str) -> Result<()> {
        let (name, value) = name_and_value(text).map_err(Error::syntax)?;
        let setting = Setting::read(name, value).map_err(|error| Error::syntax(error.message(name, &SETTING_NAMES)))?;
        let mut options = self.calculator.session.options.clone();
        setting.apply(&mut options, &mut self.commas);
        self.calculator.changing_names(|calculator| self.dialogue.set_options(&mut calculator.session, options))
    }

    /// Returns what `list` finds for `words`, such as `pressure` or `substances sodium`. The everyday names come first.
    ///
    /// # Errors
    /// If nothing matches.
    pub fn list(&self, words: &str) -> Result<Vec<Listed>> {
        let words: Vec<&str> = words.split_whitespace().collect();
        reference::list(&self.calculator.session, &words).map(Listing::rows)
    }

    /// Returns the text to show while `line` is typed, if the line has a result that comes quickly. Nothing changes.
    pub fn preview(&mut self, line: &str) -> Option<String> {
        typing::preview(line, self.commas, &mut self.calculator.session)
    }

    /// Completes the text `before` the cursor. Returns the byte offset from which to replace it, and the names that can
    /// stand there.
    pub fn completions(&self, before: &str) -> (usize, Vec<String>) {
        typing::completions(before, &SETTING_NAMES, &self.calculator.session)
    }

    /// Returns the script that the command `save` writes. It gives back the variables and definitions, but no settings.
    pub fn save(&self) -> String {
        self.dialogue.journal().script()
    }

    /// Runs a script, as the command `load` does.
    ///
    /// # Errors
    /// If a statement fails, none has any effect.
    pub fn load(&mut self, script: &str) -> Result<Response> {
        self.respond(script.to_owned(), |dialogue, session| dialogue.load(session, script, Style::Full))
    }

    /// Runs `calculate`, and describes what it has given.
    fn respond(
        &mut self,
        standalone: String,
        calculate: impl FnOnce(&mut Dialogue, &mut Session) -> Result<Calculated>,
    ) -> Result<Response> {
        let old_values = brief_values(&self.calculator.session);
        let Calculated { reply, explanation } =
            self.calculator.changing_names(|calculator| calculate(&mut self.dialogue, &mut calculator.session))?;
        let session = &self.calculator.session;

        let mut results = Vec::new();
        let mut notes = reply.notes;
        for printed in session.with_remarks(reply.results, &reply.statements) {
            let svg = printed.picture.as_deref().map(as_svg);
            results.push(Shown { text: printed.text, aside: printed.remarks.join("  "), svg });
            notes.extend(printed.notes);
        }
        let notes = if session.options.hides_notes { Vec::new() } else { distinct_texts(notes) };
        let assigned = assigned(&reply.statements, old_values, brief_values(session));
        Ok(Response::Calculated { results, assigned, notes, explanation, standalone })
    }
}

impl std::fmt::Debug for Repl {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Repl").field("calculator", &self.calculator).finish_non_exhaustive()
    }
}

fn distinct_texts(notes: Vec<Note>) -> Vec<String> {
    let mut texts = Vec::new();
    for note in notes {
        if !texts.contains(&note.text) {
            texts.push(note.text);
        }
    }
    texts
}

/// Returns the value of each variable in brief, by its name.
fn brief_values(session: &Session) -> HashMap<String, String> {
    let variables = session.variables(&brief).into_iter();
    variables.filter_map(|(name, value)| Some((name, value.ok()?))).collect()
}

/// Returns each variable that `statements` have set, once.
fn assigned(statements: &[Ran], mut old: HashMap<String, String>, mut new: HashMap<String, String>) -> Vec<Assigned> {
    let names = statements.iter().filter_map(|statement| statement.assigned.as_deref()).filter(|name| *name != "ans");
    let describe = |name: &str| {
        let value = new.remove(name)?;
        let old_value = old.remove(name).filter(|old_value| *old_value != value);
        Some(Assigned { name: name.to_owned(), value, old_value })
    };
    names.filter_map(describe).collect()
}
