//! A [`Dialogue`] is what a REPL remembers beside its session, and it carries out the commands that need that memory.
//! It prints nothing. Each of its errors quotes the text that it is in.

use std::collections::HashSet;

use super::journal::Journal;
use super::line::text_to_calculate;
use crate::Options;
use crate::error::{Error, Note, Result};
use crate::input::Commas;
use crate::names::Checkpoint;
use crate::quantity::Value;
use crate::render::{Printed, Printer, Style};
use crate::session::{Effect, Reply, Session};
use crate::syntax::Names;

/// `vars` cuts the text of a value off after this many bytes.
const LONGEST_VALUE: usize = 200;

pub struct Dialogue {
    journal: Journal,
    /// These are the names as they were at the start, which `clear` goes back to.
    start: Checkpoint,
    /// This is the explanation of the last calculation.
    explanation: Vec<String>,
    /// These variables have already had the note that their name is also a unit.
    noted_names: HashSet<String>,
}

/// What a calculation has given.
pub struct Calculated {
    pub reply: Reply<(Printed, Value)>,
    /// This is empty unless the user wants every calculation explained.
    pub explanation: Vec<String>,
}

impl Dialogue {
    pub fn new(session: &mut Session) -> Self {
        session.make_interactive();
        session.start_explaining();
        Self {
            journal: Journal::default(),
            start: session.checkpoint(),
            explanation: Vec::new(),
            noted_names: HashSet::new(),
        }
    }

    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    /// Calculates a line that the user has typed.
    pub fn calculate(&mut self, session: &mut Session, line: &str, commas: Commas, style: Style) -> Result<Calculated> {
        let text = text_to_calculate(line, commas, session)?;
        let mut calculated = self.run(session, &text, style)?;
        let statements = calculated.reply.statements.iter();
        let assignments = statements.filter(|statement| statement.effect == Effect::NamesValue);
        let assigned = assignments.filter_map(|statement| statement.assigned.as_deref());
        let notes: Vec<Note> = assigned.filter_map(|name| self.note_on_unit_name(session, name)).collect();
        calculated.reply.notes.extend(notes);
        Ok(calculated)
    }

    /// Runs a script, either whole or not at all.
    pub fn load(&mut self, session: &mut Session, script: &str, style: Style) -> Result<Calculated> {
        as_written(session, |session| self.run(session, script, style))
    }

    fn run(&mut self, session: &mut Session, text: &str, style: Style) -> Result<Calculated> {
        let options = session.options.clone();
        let printer = Printer::new(&options, style);
        let reply = session.run(text, &|value, math| Ok((printer.print(value, math)?, value.clone())));
        let explanation = session.take_explanation();
        let reply = reply.map_err(|error| error.quoting(text))?;
        self.journal.record(text, &reply.statements);
        self.explanation = explanation;
        let explanation = if options.explains { self.explanation.clone() } else { Vec::new() };
        Ok(Calculated { reply, explanation })
    }

    /// Returns a note if the variable `name` is also the name of a unit. Each variable gets that note only once.
    fn note_on_unit_name(&mut self, session: &Session, name: &str) -> Option<Note> {
        let unit = session.inspect("", |walker| {
            let is_unit = walker.names.is_unit(name) && !walker.names.is_yielding_unit(name);
            walker.names.long_name(name).filter(|_| is_unit)
        })?;
        let text =
            format!("`{name}` is also the {unit}: `2 {name}` still means the unit, and `2 * {name}` your variable");
        (!session.options.denies_notes && self.noted_names.insert(name.to_owned())).then(|| text.into())
    }

    /// Explains `line` without keeping its result. If `line` is empty, it explains the last calculation.
    pub fn explain(&self, session: &mut Session, line: &str, commas: Commas) -> Result<Vec<String>> {
        let mut explanation = self.explanation.clone();
        if !line.is_empty() {
            let text = text_to_calculate(line, commas, session)?;
            let tried = session.try_out(&text);
            explanation = session.take_explanation();
            tried.map_err(|error| error.quoting(&text))?;
        }
        if explanation.is_empty() {
            return Err(Error::syntax("there is no calculation to explain"));
        }
        Ok(explanation)
    }

    /// Gives the session new options. If the Monte Carlo trials change, the variables are calculated again, since each
    /// holds the trials that it was calculated with. If that fails, nothing changes.
    pub fn set_options(&self, session: &mut Session, options: Options) -> Result<()> {
        let trials = |options: &Options| options.monte_carlo.map(|count| (count, options.seed));
        let have_trials_changed = trials(&options) != trials(&session.options);
        let old_options = session.set_options(options);
        if !have_trials_changed {
            return Ok(());
        }
        let script = self.journal.script();
        let recalculated = as_written(session, |session| session.run_afresh(&self.start, &script));
        session.take_explanation();
        if recalculated.is_err() {
            session.set_options(old_options);
        }
        let help = "the setting is not changed, since your variables cannot be calculated again with it";
        recalculated.map_err(|error| error.with_help(help).quoting(&script))
    }

    /// Forgets the variables, and the definitions that were made in this dialogue.
    pub fn clear(&mut self, session: &mut Session) {
        session.restore(&self.start);
        self.journal = Journal::default();
    }

    /// Returns a line for each variable, with its value.
    pub fn variables(session: &Session) -> Result<String> {
        let mut page = String::new();
        let print = |value: &Value, math: &_| Printer::new(&session.options, Style::Full).print(value, math);
        for (name, printed) in session.variables(&print) {
            let text = printed?.text;
            let cut = if text.len() > LONGEST_VALUE { " …" } else { "" };
            page += &format!("{name} = {}{cut}\n", &text[..text.floor_char_boundary(LONGEST_VALUE)]);
        }
        Ok(page)
    }
}

/// Runs `work` without the options that change what a script means, or refuse it.
fn as_written<T>(session: &mut Session, work: impl FnOnce(&mut Session) -> T) -> T {
    let options = session.options.clone();
    session.options.implied_errors = false;
    session.options.strict = false;
    let outcome = work(session);
    session.options = options;
    outcome
}
