//! The subcommand `table`. It checks the flags, and then reads the input as often as the work needs: to find the order
//! of dates, to calculate with whole columns, and last to write the rows. The `table` module does the work of each
//! pass.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::rc::Rc;

use super::context::{Context, Failure, Outcome, Status};
use super::files::is_in_place;
use super::outputs::{is_xlsx, packing_of};
use super::packing::{Packer, Packing};
use super::panics::exit_on_panic;
use super::picture::StagedPicture;
use super::replace::Replacement;
use super::settings::Settings;
use super::table_args::TableArguments;
use super::table_input::{Pass, TableInput};
use super::writers::Version;
use crate::Options;
use crate::error::Error;
use crate::input::{Guessed, Missing};
use crate::output::Sink;
use crate::render::{Printer, Screen, Style};
use crate::session::Session;
use crate::table::workbook::Written;
use crate::table::{
    self, Gathered, Statements, TableSettings, calculate_parts, convert_table, gather_columns, write_summary,
};

fn usage<T>(message: &str) -> Result<T, Failure> {
    Err(Failure::Usage(message.to_owned()))
}

fn settings_of(arguments: &TableArguments) -> TableSettings {
    TableSettings {
        conversions: arguments.convert.clone(),
        additions: arguments.add.clone(),
        target: arguments.to.clone(),
        units: arguments.unit.clone(),
        unit_columns: arguments.unit_column.clone(),
        conditions: arguments.conditions.clone(),
        groups: arguments.by.clone(),
        missing: Missing::new(&arguments.missing),
        stray_rows: arguments.stray_rows.unwrap_or_default().into(),
        date_order: arguments.date_order.map(Into::into),
        separator: arguments.delimiter,
        title_lines: arguments.skip,
        has_no_header: arguments.no_header,
        fail_fast: arguments.reading.fail_fast,
        copies_rows: arguments.wells,
        // A file keeps the byte-order mark, which spreadsheets need to read it as UTF-8. Pipelines trip over it.
        keeps_mark: arguments.output_file().is_some(),
        writes_workbook: arguments.output_file().is_some_and(is_xlsx),
        noted_topics: Some(Rc::default()),
        ..TableSettings::default()
    }
}

/// A table to work on.
struct Job<'a> {
    settings: TableSettings,
    input: TableInput,
    statements: Option<Statements<'a>>,
    /// This is the picture of `--plot`, which is put in place only after the table is written.
    picture: Option<StagedPicture>,
    /// This is the version of the file of `--output` from before the input was opened, if the file existed.
    old_output: Option<Version>,
    /// This is set if the table is only described, and the description goes to a terminal.
    screen: Option<Screen>,
}

impl<'a> Job<'a> {
    fn open(arguments: &'a TableArguments, context: &mut Context) -> Result<Self, Failure> {
        let mut settings = settings_of(arguments);
        settings.commas = context.preferences.commas;
        let statements = arguments.eval.as_deref().map(|text| Statements::new(text, &context.session));
        settings.evaluated_names = statements.as_ref().map(Statements::wanted).unwrap_or_default();
        settings.assigned_names = statements.as_ref().map(Statements::assigned_names).unwrap_or_default();
        let columns = settings.names_of_numbers();
        let old_output = arguments.output_file().and_then(Version::of);
        let input = TableInput::open(arguments, &columns, &mut settings, context)?;
        let shows_description = settings.only_describes() && arguments.output_file().is_none();
        let screen = context.screen().filter(|_| shows_description);
        Ok(Self { settings, input, statements, picture: None, old_output, screen })
    }

    /// Finds where the month stands in the dates that formulas read, if that may take more than the sample.
    fn scan_dates(&mut self, context: &mut Context) -> Outcome {
        let TableSettings { additions, conditions, date_order, .. } = &self.settings;
        let has_formula = self.statements.is_some() || !additions.is_empty() || !conditions.is_empty();
        if !has_formula || date_order.is_some() || !table::has_unordered_date(&self.input.start()?) {
            return Ok(Status::Done);
        }
        let (decoder, name) = self.input.rewound(Pass::Early, context)?;
        let mut scanned = Vec::new();
        let status = context.stream(name, |session, sink| {
            table::scan_dates(session, &self.settings, decoder, sink).map(|columns| scanned = columns)
        });
        context.stderr.progress.erase();
        self.settings.scanned_dates = scanned;
        status
    }

    /// Calculates the parts of the first `count` formulas that take whole columns, such as `mean(x)`. Each formula that
    /// has some takes a pass.
    fn calculate_parts(&mut self, count: usize, context: &mut Context) -> Outcome {
        while self.settings.may_have_parts(count, &context.session) {
            let ((decoder, name), mut found) = (self.input.rewound(Pass::Early, context)?, None);
            let status = context.stream(name, |session, sink| {
                calculate_parts(session, &self.settings, count, decoder, sink).map(|parts| found = parts)
            });
            context.stderr.progress.erase();
            match (status?, found) {
                (Status::Done, Some(parts)) => self.settings.parts.extend(parts),
                (status, _) => return Ok(status),
            }
        }
        Ok(Status::Done)
    }

    /// Reads the columns that `statements` use. Returns `None` if the table has an error, which has then been reported.
    fn gather(
        &mut self,
        statements: &Statements,
        pass: Pass,
        context: &mut Context,
    ) -> Result<Option<(Gathered, table::Style)>, Failure> {
        let ((decoder, name), mut gathered) = (self.input.rewound(pass, context)?, None);
        let status = context.stream(name, |session, sink| {
            gather_columns(session, &self.settings, statements, decoder, sink).map(|found| gathered = Some(found))
        });
        context.stderr.progress.erase();
        status.map(|status| gathered.filter(|_| status == Status::Done))
    }

    /// Gives the session the columns that `statements` use. Returns `false` if the table has an error.
    fn provide_columns(
        &mut self,
        statements: &mut Statements,
        pass: Pass,
        context: &mut Context,
    ) -> Result<bool, Failure> {
        let Some((gathered, _)) = self.gather(statements, pass, context)? else { return Ok(false) };
        let notes = statements.provide_all(&gathered, &mut context.session).map_err(Failure::in_text(""))?;
        notes.iter().try_for_each(|note| context.note(note)).map(|()| true)
    }

    /// Runs `--eval` when it stands alone, so that its results are the output.
    fn evaluate(&mut self, mut statements: Statements, context: &mut Context) -> Outcome {
        if !self.provide_columns(&mut statements, Pass::Last, context)? {
            return Ok(Status::BadInput);
        }
        context.calculate(statements.text, |session, show| session.run(statements.text, show))
    }

    /// Runs `--eval` before the table is written. Its results go to stderr.
    fn evaluate_first(&mut self, mut statements: Statements, context: &mut Context) -> Outcome {
        if !self.provide_columns(&mut statements, Pass::Early, context)? {
            return Ok(Status::BadInput);
        }
        let (printer, text) = (Printer::new(&context.preferences.options, Style::Full), statements.text);
        let reply =
            context.session.run(text, &|value, math| printer.print(value, math)).map_err(Failure::in_text(text))?;
        if let Some(picture) = reply.results.iter().rev().find_map(|result| result.picture.as_ref())
            && let Some(path) = context.preferences.plot.take()
        {
            self.picture = Some(StagedPicture::new(picture, &path)?);
        }
        let screen = context.stderr.screen().filter(|_| context.preferences.style() == Style::Full);
        let print = |_: &mut Session, sink: &mut Sink| {
            sink.screen = screen;
            sink.results(&reply.results, reply.notes, None)
        };
        context.stream_to((&mut io::stderr(), "stderr"), Style::Full, None, print)
    }

    /// Writes the summary of `--by`, or else the rows. Also returns the style of the table that was written.
    fn write_text(
        &mut self,
        output: (&mut dyn Write, &str),
        context: &mut Context,
    ) -> Result<(Status, Option<table::Style>), Failure> {
        if let Some(mut statements) = self.statements.take() {
            let Some((gathered, style)) = self.gather(&statements, Pass::Last, context)? else {
                return Ok((Status::BadInput, None));
            };
            self.input.sheet = None;
            let write = |session: &mut Session, sink: &mut Sink| {
                write_summary(&mut statements, &gathered, &style, &self.settings, session, sink)
            };
            return Ok((context.stream_to(output, Style::ValueOnly, None, write)?, Some(style)));
        }
        context.expect_many_lines();
        let ((decoder, name), mut style) = (self.input.rewound(Pass::Last, context)?, None);
        let outcome = context.stream_to(output, Style::ValueOnly, name, |session, sink| {
            sink.screen = self.screen;
            convert_table(session, &self.settings, decoder, sink).map(|found| style = Some(found))
        });
        context.stderr.progress.erase();
        context.explain_stream();
        Ok((outcome?, style))
    }

    /// Writes the table. From text to text it is streamed, but with a workbook on either side it is held in memory.
    fn write(&mut self, (output, output_name): (&mut dyn Write, &str), context: &mut Context) -> Outcome {
        let (is_xlsx, is_description) =
            (self.settings.writes_workbook, self.settings.only_describes() && self.statements.is_none());
        if is_description || !is_xlsx && !self.input.is_workbook {
            return Ok(self.write_text((output, output_name), context)?.0);
        }
        let mut text = Vec::new();
        let (status, style) = self.write_text((&mut text, output_name), context)?;
        let Some(style) = style.filter(|_| !is_xlsx || status == Status::Done) else { return Ok(status) };
        let table =
            Written { text: &String::from_utf8_lossy(&text), style: &style, original: self.input.sheet.as_ref() };
        let unwritable = |error| Failure::writing_to(output_name, error);
        let (bytes, note) = if is_xlsx { (as_xlsx(&table, output_name)?, None) } else { table.as_csv() };
        note.map_or(Ok(()), |note| context.note(note))?;
        output.write_all(&bytes).and_then(|()| output.flush()).map_err(unwritable).map(|()| status)
    }

    fn replace(&mut self, path: &Path, is_in_place: bool, context: &mut Context) -> Outcome {
        let name = path.display().to_string();
        let unwritable = |error| Failure::writing_to(&name, error);
        let mut replacement = Replacement::of_version(path, self.old_output).map_err(unwritable)?;
        let packing = packing_of(path, is_in_place);
        let mut output = Packer::new(replacement.writer(), packing);
        let status = self.write((output.writer(), &name), context)?;
        output.finish().map_err(unwritable)?;
        if status != Status::Done {
            context.stderr.warning(&format!("{name} was not written"));
            return Ok(status);
        }
        if let Some(guessed) = self.input.guessed_encoding().filter(|_| is_in_place && !self.settings.writes_workbook) {
            replacement = in_old_encoding(replacement, guessed, packing, &name)?;
        }
        self.input.close();
        for loss in replacement.finish().map_err(unwritable)? {
            context.stderr.warning(&loss.warning(&name));
        }
        Ok(status)
    }
}

/// Returns `table` as an xlsx file. The crate that writes it keeps the rows in a temporary file, and panics if it
/// cannot write to that.
fn as_xlsx(table: &Written, name: &str) -> Result<Vec<u8>, Failure> {
    let folder = std::env::temp_dir();
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let message = format!(
        "cannot write {name}: the temporary folder {} may be full; set `{variable}` to another folder",
        folder.display()
    );
    exit_on_panic(message, || table.as_xlsx()).map_err(|error| Failure::writing_to(name, error))
}

/// Converts `replacement` back to the encoding that was guessed for the input. The guess may be wrong, so only the old
/// bytes are sure to keep the old text.
fn in_old_encoding(
    replacement: Replacement,
    guessed: Guessed,
    packing: Packing,
    name: &str,
) -> Result<Replacement, Failure> {
    let encoded = if guessed.is_reversible { replacement.encoded(guessed.encoding, packing) } else { Ok(None) };
    encoded.map_err(|error| Failure::writing_to(name, error))?.ok_or_else(|| {
        let error =
            Error::ambiguous(format!("{name} was not replaced, because its encoding is in doubt and cannot be kept"));
        let help = format!(
            "pass `--encoding {}` if that is right, or write to another file and look at it",
            guessed.encoding.name()
        );
        Failure::in_text("")(error.with_help(help))
    })
}

/// Refuses flags that would do nothing, or have no one meaning together.
fn check_flags(arguments: &TableArguments) -> Result<(), Failure> {
    let has_groups = !arguments.by.is_empty();
    let has_statements = arguments.eval.is_some();
    if has_groups && has_statements && arguments.changes_columns() {
        return usage(
            "`--by` with `--eval` writes a new table; pipe that into another `unitcalc table` to change its columns",
        );
    }
    if has_groups && !has_statements && arguments.add.is_empty() {
        return usage("`--by` needs `--eval` or `--add`");
    }
    let has_calculation = arguments.changes_columns() || has_statements;
    if !arguments.conditions.is_empty() && !has_calculation {
        return usage(
            "`--where` needs `--convert`, `--add`, `--to` or `--eval`; it picks the rows \
             that they work on, and removes no rows from the table",
        );
    }
    if has_nothing_to_do(arguments) {
        return usage(
            "there is nothing to do; name a file to describe, or pass `--convert`, `--add`, `--to` or `--eval`",
        );
    }
    if arguments.wells && arguments.no_header {
        return usage("`--wells` gives the table a header, so it does not take `--no-header`");
    }
    if arguments.only_evaluates() && arguments.output.is_some() {
        return usage("`--eval` alone writes no table, so it does not take `--output`");
    }
    Ok(())
}

/// Tells whether the flags ask neither for a calculation, nor for the wells or the description of a table.
fn has_nothing_to_do(arguments: &TableArguments) -> bool {
    if arguments.changes_columns() || arguments.eval.is_some() {
        return false;
    }
    if arguments.wells {
        return false;
    }
    // What is left is a description, which needs an input and goes to stdout.
    let lacks_input = arguments.file.is_none() && io::stdin().is_terminal();
    lacks_input || arguments.output_file().is_some()
}

pub fn run(arguments: &TableArguments, given: &[&Settings], context: &mut Context) -> Outcome {
    check_flags(arguments)?;
    context.session.syntax = arguments.syntax.unwrap_or_default().into();
    if !arguments.only_evaluates() {
        if given.iter().any(|settings| settings.json) {
            return usage("`table` writes a table, so it does not take `--json`");
        }
        context.preferences.leave_json();
        let digits = context.preferences.options.digits;
        let has_results = arguments.changes_columns() || arguments.eval.is_some();
        if has_results && given.iter().all(|settings| settings.digits.is_none()) && digits < Options::default().digits {
            context.note(&format!(
                "results are rounded to {digits} digits, as config.toml says; `--digits` overrules it"
            ))?;
        }
    }
    let mut job = Job::open(arguments, context)?;
    let mut status = job.scan_dates(context)?;
    if status == Status::Done {
        // The conditions pick the rows of `--eval`, and the new columns may use its variables.
        status = job.calculate_parts(arguments.conditions.len(), context)?;
    }
    match job.statements.take_if(|_| arguments.by.is_empty() && status == Status::Done) {
        Some(statements) if arguments.only_evaluates() => return job.evaluate(statements, context),
        Some(statements) => status = job.evaluate_first(statements, context)?,
        None => {}
    }
    if status == Status::Done {
        status = job.calculate_parts(arguments.conditions.len() + arguments.add.len(), context)?;
    }
    if status != Status::Done {
        return Ok(status);
    }
    if !arguments.by.is_empty() && arguments.eval.is_none() && job.settings.parts.is_empty() {
        context.note("`--by` changes nothing, since no formula uses a whole column, as `mean(x)` would")?;
    }
    // If `--plot` has no picture by now, it fails before a table is written.
    context.finish(Status::Done)?;
    let status = match arguments.output_file() {
        Some(path) => job.replace(path, is_in_place(arguments.file.as_deref(), path), context)?,
        None => job.write((&mut io::stdout().lock(), "the output"), context)?,
    };
    if let Some(picture) = job.picture.filter(|_| status == Status::Done) {
        picture.finish()?;
    }
    Ok(status)
}
