//! The [`Context`] that every subcommand works with: the session, the user's preferences and stderr. A subcommand ends
//! with a [`Status`], which is its exit code, or with a [`Failure`] that this module reports as text or as JSON.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::config::{self, Preferences};
use super::picture::StagedPicture;
use super::report::Stderr;
use super::settings::Settings;
use super::system_errors::{cause, is_closed_pipe};
use super::terminal;
use crate::error::{Error, Note, Span};
use crate::input::read_all;
use crate::names::WordKind;
use crate::output::{Reporter, Sink, StreamError};
use crate::quantity::Value;
use crate::render::json::Fault;
use crate::render::{Origin, Printed, Printer, Screen, Style, json, wrap};
use crate::session::{Ran, Reply, Session, Show};
use crate::syntax::{Lexeme, Lexer};

/// The exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    BadInput = 1,
    /// The usage was wrong, or a file could not be read or written.
    Trouble = 2,
    False = 3,
}

/// What stops a subcommand, and has not been reported yet.
pub enum Failure {
    /// The input has an error. It comes with the text that it is in, and the name of the file that has that text.
    Input(Error, String, Option<String>),
    Usage(String),
    File(String),
    ClosedPipe,
}

pub type Outcome = Result<Status, Failure>;

impl Failure {
    /// Returns a function that turns an error in `text` into a failure, for use with `map_err`.
    pub fn in_text(text: &str) -> impl Fn(Error) -> Self {
        move |error| Self::Input(error, text.to_owned(), None)
    }

    pub fn reading(name: Option<&str>, error: io::Error) -> Self {
        Self::File(format!("cannot read {}: {}", name.unwrap_or("stdin"), cause(&error)))
    }

    pub fn writing_to(name: &str, error: io::Error) -> Self {
        if is_closed_pipe(&error) {
            return Self::ClosedPipe;
        }
        Self::File(format!("cannot write {name}: {}", cause(&error)))
    }

    pub fn writing(error: io::Error) -> Self {
        Self::writing_to("the output", error)
    }
}

pub struct Context {
    pub session: Session,
    pub preferences: Preferences,
    pub stderr: Stderr,
    has_plotted: bool,
}

/// Reads the text of a file, or returns `None` if the file does not exist.
fn read_if_present(path: &Path) -> io::Result<Option<(String, Option<Note>)>> {
    match File::open(path) {
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => Ok(None),
        opened => read_all(opened?).map(Some),
    }
}

fn config_folder(settings: &[&Settings]) -> Option<PathBuf> {
    config::folder().filter(|_| settings.iter().all(|settings| !settings.no_config))
}

impl Context {
    /// Takes the settings from `config.toml` and the command line.
    pub fn new(settings: &[&Settings]) -> Self {
        let (mut preferences, mut faults) = (Preferences::default(), Vec::new());
        if let Some(path) = config_folder(settings).map(|folder| folder.join("config.toml")) {
            let found = read_if_present(&path).map_or_else(
                |error| vec![cause(&error)],
                |file| file.map_or(Vec::new(), |(text, _)| preferences.read(&text)),
            );
            faults.extend(found.iter().map(|fault| format!("{}, {fault} (ignored)", path.display())));
        }
        settings.iter().for_each(|settings| preferences.overrule(settings));
        let stderr = Stderr { colour: preferences.colour, ..Stderr::default() };
        faults.iter().for_each(|fault| stderr.warning(fault));
        let session = Session::new(preferences.options.clone());
        if preferences.options.explains {
            session.start_explaining();
        }
        Self { session, preferences, stderr, has_plotted: false }
    }

    /// Loads `init.units` and the files of `--defs`. A fault in `init.units` is only a warning.
    pub fn load_definitions(&mut self, settings: &[&Settings]) -> Result<(), Failure> {
        if let Some(path) = config_folder(settings).map(|folder| folder.join("init.units")) {
            let name = path.display().to_string();
            let file = read_if_present(&path).map_err(|error| Failure::reading(Some(&name), error));
            match file.and_then(|file| file.map_or(Ok(()), |file| self.define(file, &name))) {
                Ok(()) => {}
                Err(failure) => {
                    self.report_on_stderr(failure);
                    self.stderr.warning(&format!("going on without the definitions of {name}"));
                }
            }
        }
        for path in settings.iter().flat_map(|settings| &settings.defs) {
            let name = path.display().to_string();
            let file = File::open(path).and_then(read_all).map_err(|error| Failure::reading(Some(&name), error))?;
            self.define(file, &name)?;
        }
        Ok(())
    }

    fn define(&mut self, (text, note): (String, Option<Note>), name: &str) -> Result<(), Failure> {
        let notes = self
            .session
            .load_definitions(&text)
            .map_err(|error| Failure::Input(error, text.clone(), Some(name.to_owned())))?;
        for note in note.into_iter().chain(notes) {
            self.note(&format!("{name}: {}", note.text))?;
        }
        Ok(())
    }

    pub fn note(&mut self, text: &str) -> Result<(), Failure> {
        let note = Note::from(text.to_owned());
        if self.preferences.options.denies_notes {
            return Err(Failure::in_text("")(note.denied()));
        }
        if !self.preferences.options.hides_notes {
            self.stderr.note(&note);
        }
        Ok(())
    }

    /// Refuses arguments that look as if a shell variable had been empty: `"$n" GB`, or `"$n GB"`.
    pub fn check_for_lost_value(&self, words: &[String]) -> Result<(), Failure> {
        let help = "a shell variable may be unset";
        if words.iter().any(|word| word.trim().is_empty()) {
            return Err(Failure::in_text("")(Error::syntax("an argument is empty").with_help(help)));
        }
        let Some(first) = words.first().filter(|first| first.starts_with([' ', '\t'])) else { return Ok(()) };
        match Lexer::new(first).code().next() {
            Some((Lexeme::Name, name))
                if self.session.word_kind(&first[name.range()], false, false) == WordKind::Unit
                    && !first[name.end()..]
                        .trim_start()
                        .starts_with(|c: char| c.is_ascii_digit() || "=(".contains(c)) =>
            {
                let error = Error::syntax("there is a blank in place of the number").at(Span::new(0, name.start()));
                Err(Failure::in_text(first)(error.with_help(help)))
            }
            _ => Ok(()),
        }
    }

    pub fn report(&mut self, failure: Failure) -> Status {
        let (object, status) = match &failure {
            _ if self.preferences.style() != Style::Json || self.stderr.is_quiet => {
                return self.report_on_stderr(failure);
            }
            Failure::Input(error, text, file) => {
                let line = error
                    .span()
                    .and_then(|span| text.get(..span.start))
                    .map_or(1, |before| 1 + before.matches('\n').count());
                let line = file.is_some().then_some(line as u64);
                (json::failure(Fault::of(error), file.as_deref(), line), Status::BadInput)
            }
            Failure::Usage(message) => (json::failure(Fault::outside("usage", message), None, None), Status::Trouble),
            Failure::File(message) => (json::failure(Fault::outside("io", message), None, None), Status::Trouble),
            Failure::ClosedPipe => return Status::Done,
        };
        match self.print(&(object + "\n")) {
            Ok(_) | Err(Failure::ClosedPipe) => status,
            Err(unwritable) => self.report_on_stderr(unwritable),
        }
    }

    fn report_on_stderr(&mut self, failure: Failure) -> Status {
        match failure {
            Failure::Input(error, text, file) => {
                let line = (file.is_some() && error.span().is_some()).then_some(1);
                self.stderr.error(&error, &text, Origin { file: file.as_deref(), line, detail: None });
                Status::BadInput
            }
            Failure::Usage(message) | Failure::File(message) => {
                self.stderr.trouble(&message);
                Status::Trouble
            }
            Failure::ClosedPipe => Status::Done,
        }
    }

    pub fn print(&self, text: &str) -> Outcome {
        let mut stdout = io::stdout().lock();
        if !self.stderr.is_quiet {
            stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Failure::writing)?;
        }
        Ok(Status::Done)
    }

    /// Returns the terminal that stdout is, if a person reads it there. `--value-only` and JSON are for programs.
    pub fn screen(&self) -> Option<Screen> {
        if self.preferences.style() == Style::Full { terminal::of_stdout(self.preferences.colour) } else { None }
    }

    /// Prints sentences, or labels with their explanations. In a terminal they wrap as [`wrap::page`] describes.
    pub fn print_page(&self, text: &str) -> Outcome {
        match self.screen() {
            Some(screen) => self.print(&wrap::page(text, screen.width)),
            None => self.print(text),
        }
    }

    /// Runs `work` with a sink that writes to stdout. `file` names the input.
    pub fn stream(
        &mut self,
        file: Option<&str>,
        work: impl FnOnce(&mut Session, &mut Sink) -> Result<(), StreamError>,
    ) -> Outcome {
        let mut output: Box<dyn Write> =
            if self.stderr.is_quiet { Box::new(io::sink()) } else { Box::new(io::stdout().lock()) };
        let screen = self.screen();
        self.stream_to((&mut output, "the output"), self.preferences.style(), file, |session, sink| {
            sink.screen = screen;
            work(session, sink)
        })
    }

    pub fn stream_to(
        &mut self,
        (output, output_name): (&mut dyn Write, &str),
        style: Style,
        file: Option<&str>,
        work: impl FnOnce(&mut Session, &mut Sink) -> Result<(), StreamError>,
    ) -> Outcome {
        let mut sink = Sink::new(output, &mut self.stderr, style);
        (sink.file, sink.gives_notes) = (file, !self.preferences.options.hides_notes);
        sink.denies_notes = self.preferences.options.denies_notes;
        let result = work(&mut self.session, &mut sink).and_then(|()| sink.flush());
        let status = if sink.failures > 0 { Status::BadInput } else { Status::Done };
        if let Some((picture, path)) = sink.picture.zip(self.preferences.plot.as_ref()) {
            StagedPicture::new(&picture, path)?.finish()?;
            self.has_plotted = true;
        }
        match result {
            Ok(()) => Ok(status),
            Err(StreamError::Write(error)) if is_closed_pipe(&error) => Ok(status),
            Err(StreamError::Write(error)) => Err(Failure::writing_to(output_name, error)),
            Err(StreamError::Read(error)) => Err(Failure::reading(file, error)),
        }
    }

    /// Ends a run that has gone well. It is an error if `--plot` was given and there was no picture to write.
    pub fn finish(&self, status: Status) -> Outcome {
        match &self.preferences.plot {
            Some(path) if !self.has_plotted && status == Status::Done => Err(Failure::Usage(format!(
                "{} was not written, since no result is a `plot` or a `hist`",
                path.display()
            ))),
            _ => Ok(status),
        }
    }

    /// Prepares for many lines. In JSON each object has its own notes; otherwise each is printed once.
    pub fn expect_many_lines(&mut self) {
        if self.preferences.style() != Style::Json {
            self.session.give_notes_once();
        }
    }

    /// Prints the results of `run`, whose errors point into `text`.
    pub fn calculate(
        &mut self,
        text: &str,
        run: impl FnOnce(&mut Session, Show<(Printed, Value)>) -> Result<Reply<(Printed, Value)>, Error>,
    ) -> Outcome {
        let is_for_person = self.screen().is_some();
        self.session.names_sizes |= is_for_person;
        let printer = Printer::new(&self.preferences.options, self.preferences.style());
        let reply = run(&mut self.session, &|value, math| Ok((printer.print(value, math)?, value.clone())))
            .map_err(Failure::in_text(text))?;
        if reply.statements.is_empty() {
            return Err(Failure::in_text(text)(Error::syntax("there is nothing to calculate")));
        }
        let results = self.with_second_forms(reply.results, &reply.statements, is_for_person);
        self.stream(None, |session, sink| {
            sink.explanation = session.take_explanation();
            sink.results(&results, reply.notes, None)
        })
    }

    /// Returns the printed `results` of `statements`. If a person reads them, they get their remarks.
    pub fn with_second_forms(
        &self,
        results: Vec<(Printed, Value)>,
        statements: &[Ran],
        is_for_person: bool,
    ) -> Vec<Printed> {
        if is_for_person && self.preferences.style() == Style::Full {
            return self.session.with_remarks(results, statements);
        }
        results.into_iter().map(|(printed, _)| printed).collect()
    }

    /// Prints how the first lines of a stream were read. That goes to stderr, so that stdout still has one line for
    /// each line of input.
    pub fn explain_stream(&self) {
        self.session.take_explanation().iter().for_each(|line| self.stderr.plain(line));
    }
}
