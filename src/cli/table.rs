//! `unitcalc table`.

use std::io::{self, Cursor, IsTerminal, Read, Write};
use std::path::Path;
use std::rc::Rc;

use encoding_rs::Encoding;

use super::context::{Context, Failure, Outcome, Status};
use super::files::{Input, is_in_place};
use super::outputs::is_xlsx;
use super::replace::{Owner, Replacement};
use super::settings::Settings;
use super::table_args::TableArguments;
use crate::Options;
use crate::error::Error;
use crate::input::{Decoder, Guessed, Missing};
use crate::output::Sink;
use crate::render::{Printer, Style};
use crate::session::Session;
use crate::table::workbook::{self, Sheet, Unread, Written};
use crate::table::{self, Columns, TableSettings, convert_table, gather_columns};

/// Enough to tell a workbook from text, and to show the encoding of that.
const FIRST_BYTES: u64 = 1 << 12;

fn usage<T>(message: &str) -> Result<T, Failure> {
    Err(Failure::Usage(message.to_owned()))
}

/// Reads a sheet. Some damage makes the reader of workbooks panic, which is then reported as damage.
fn read_sheet(
    input: impl Read,
    (wanted, columns): (Option<&str>, &[String]),
    name: Option<&str>,
    context: &mut Context,
) -> Result<Sheet, Failure> {
    let (usual, message) =
        (std::panic::take_hook(), format!("error: cannot read {}: the workbook is damaged\n", name.unwrap_or("stdin")));
    std::panic::set_hook(Box::new(move |_| {
        let _ = io::stderr().write_all(message.as_bytes());
        std::process::exit(Status::Trouble as i32);
    }));
    let read = Sheet::read(input, wanted, columns);
    std::panic::set_hook(usual);
    let (sheet, notes) = read.map_err(|unread| match unread {
        Unread::File(error) => Failure::reading(name, error),
        Unread::TooManyCells(error) => Failure::Input(error, String::new(), name.map(str::to_owned)),
    })?;
    notes.iter().try_for_each(|note| context.note(note)).map(|()| sheet)
}

/// A table to work on, as text.
struct Job {
    settings: TableSettings,
    decoder: Decoder<Box<dyn Read>>,
    encoding: Option<&'static Encoding>,
    name: Option<String>,
    /// What the text was made from.
    sheet: Option<Sheet>,
}

impl Job {
    fn open(arguments: &TableArguments, output: Option<&Path>, context: &mut Context) -> Result<Self, Failure> {
        let input = Input::open(arguments.file.as_deref())?;
        let (threads, Input { mut reader, name, length }) = (input.threads(arguments.threads), input);
        let mut start = Vec::new();
        reader
            .by_ref()
            .take(FIRST_BYTES)
            .read_to_end(&mut start)
            .map_err(|error| Failure::reading(name.as_deref(), error))?;
        let is_workbook = workbook::is_workbook(&start);
        let mut reader: Box<dyn Read> = Box::new(Cursor::new(start).chain(reader));
        let settings = TableSettings {
            conversions: arguments.convert.clone(),
            additions: arguments.add.clone(),
            target: arguments.to.clone(),
            units: arguments.unit.clone(),
            unit_columns: arguments.unit_column.clone(),
            conditions: arguments.conditions.clone(),
            missing: Missing::new(&arguments.missing),
            separator: if is_workbook { Some(workbook::SEPARATOR) } else { arguments.delimiter },
            title_lines: arguments.skip,
            has_no_header: arguments.no_header,
            commas: arguments.reading.commas(),
            threads,
            never_compiles: false,
            fail_fast: arguments.reading.fail_fast,
            // Spreadsheets need the mark to read a file as UTF-8, and pipelines trip over it.
            keeps_mark: output.is_some(),
            writes_workbook: output.is_some_and(is_xlsx),
        };
        let mut sheet = None;
        if is_workbook {
            let read = read_sheet(
                reader,
                (arguments.sheet.as_deref(), &settings.mentioned_names()),
                name.as_deref(),
                context,
            )?;
            reader = Box::new(Cursor::new(sheet.insert(read).as_text()));
        } else if arguments.sheet.is_some() {
            return usage("`--sheet` needs a workbook, and the input is text");
        } else if let Some(length) = length {
            // A bar among the rows on one screen would garble both.
            if io::stderr().is_terminal() && (output.is_some() || !io::stdout().is_terminal()) {
                reader = Box::new(context.stderr.progress.watch(reader, length));
            }
        }
        let encoding = if is_workbook { Some(encoding_rs::UTF_8) } else { arguments.reading.encoding };
        Ok(Self { settings, decoder: Decoder::new(reader, encoding), encoding, name, sheet })
    }

    /// Gives the columns of `statements` their arrays. `None` if the table is at fault, which has been reported.
    fn provide_columns(&mut self, statements: &str, context: &mut Context) -> Result<Option<String>, Failure> {
        let mut columns = Columns::new(statements);
        let status = context.stream(self.name.as_deref(), |session, sink| {
            gather_columns(session, &self.settings, &mut columns, &mut self.decoder, sink)
        })?;
        context.stderr.progress.erase();
        for column in columns.gathered.iter().filter(|_| status == Status::Done) {
            let array =
                context.session.inspect("", |walker| column.array(&walker.context())).map_err(Failure::in_text(""))?;
            context.session.provide(&column.name, &column.label, array);
        }
        Ok((status == Status::Done).then_some(columns.text))
    }

    fn evaluate(&mut self, statements: &str, context: &mut Context) -> Outcome {
        let Some(text) = self.provide_columns(statements, context)? else { return Ok(Status::BadInput) };
        context.calculate(&text, |session, show| session.run(&text, show))
    }

    /// The same before the table is written, which takes a second reading of it. Results go to stderr.
    fn evaluate_first(&mut self, statements: &str, context: &mut Context) -> Outcome {
        let mut bytes = Vec::new();
        self.decoder.input.read_to_end(&mut bytes).map_err(|error| Failure::reading(self.name.as_deref(), error))?;
        let bytes = Rc::<[u8]>::from(bytes);
        let decoder = || Decoder::new(Box::new(Cursor::new(bytes.clone())) as Box<dyn Read>, self.encoding);
        let second = decoder();
        self.decoder = decoder();
        let Some(text) = self.provide_columns(statements, context)? else { return Ok(Status::BadInput) };
        self.decoder = second;
        let printer = Printer::new(&context.preferences.options, Style::Full);
        let reply =
            context.session.run(&text, &|value, math| printer.print(value, math)).map_err(Failure::in_text(&text))?;
        let print = |_: &mut Session, sink: &mut Sink| sink.results(&reply.results, reply.notes, None);
        context.stream_to((&mut io::stderr(), "stderr"), Style::Full, None, print)
    }

    fn write_text(
        &mut self,
        output: (&mut dyn Write, &str),
        context: &mut Context,
    ) -> Result<(Status, Option<table::Style>), Failure> {
        let mut format = None;
        let outcome = context.stream_to(output, Style::ValueOnly, self.name.as_deref(), |session, sink| {
            convert_table(session, &self.settings, &mut self.decoder, sink).map(|found| format = Some(found))
        });
        context.stderr.progress.erase();
        context.explain_stream();
        Ok((outcome?, format))
    }

    /// Text to text is a stream. With a workbook on either side, the table is held in memory.
    fn write(
        &mut self,
        (output, output_name): (&mut dyn Write, &str),
        is_xlsx: bool,
        context: &mut Context,
    ) -> Outcome {
        if self.settings.only_describes() || !is_xlsx && self.sheet.is_none() {
            return Ok(self.write_text((output, output_name), context)?.0);
        }
        let mut text = Vec::new();
        let (status, format) = self.write_text((&mut text, output_name), context)?;
        let Some(format) = format.filter(|_| !is_xlsx || status == Status::Done) else { return Ok(status) };
        let text = String::from_utf8_lossy(&text);
        let sheet = Written { text: &text, style: &format, original: self.sheet.as_ref() };
        let unwritable = |error| Failure::writing_to(output_name, error);
        let (bytes, note) = if is_xlsx { (sheet.as_xlsx().map_err(unwritable)?, None) } else { sheet.as_csv() };
        note.map_or(Ok(()), |note| context.note(note))?;
        output.write_all(&bytes).and_then(|()| output.flush()).map_err(unwritable).map(|()| status)
    }
}

pub fn run(arguments: &TableArguments, given: &[&Settings], context: &mut Context) -> Outcome {
    let has_work = arguments.changes_columns();
    context.session.syntax = arguments.syntax.unwrap_or_default().into();
    if let Some(statements) = arguments.eval.as_deref().filter(|_| !has_work) {
        if arguments.output.is_some() {
            return usage("`--eval` alone writes no table, so it does not take `--output`");
        }
        return Job::open(arguments, None, context)?.evaluate(statements, context);
    }
    if given.iter().any(|settings| settings.json) {
        return usage("`table` writes a table, so it does not take `--json`");
    }
    context.preferences.leave_json();
    let output = arguments.output_file();
    if !has_work
        && (output.is_some()
            || !arguments.conditions.is_empty()
            || arguments.file.is_none() && io::stdin().is_terminal())
    {
        return usage(
            "there is nothing to do; name a file to describe, or pass `--convert`, `--add`, `--to` or `--eval`",
        );
    }
    let digits = context.preferences.options.digits;
    if has_work && given.iter().all(|settings| settings.digits.is_none()) && digits < Options::default().digits {
        context
            .note(&format!("results are rounded to {digits} digits, as config.toml says; `--digits` overrules it"))?;
    }
    let is_xlsx = output.is_some_and(is_xlsx);
    let mut job = Job::open(arguments, output, context)?;
    context.expect_many_lines();
    if let Some(statements) = &arguments.eval {
        match job.evaluate_first(statements, context)? {
            Status::Done => {}
            failed => return Ok(failed),
        }
    }
    let Some(path) = output else { return job.write((&mut io::stdout().lock(), "the output"), false, context) };

    let name = path.display().to_string();
    let unwritable = |error| Failure::writing_to(&name, error);
    let mut replacement = Replacement::new(path).map_err(unwritable)?;
    let status = job.write((replacement.writer(), &name), is_xlsx, context)?;
    if status != Status::Done {
        context.stderr.warning(&format!("{name} was not written"));
        return Ok(status);
    }
    if let Some(guessed) = job.decoder.guessed().filter(|_| !is_xlsx && is_in_place(arguments.file.as_deref(), path)) {
        replacement = in_old_encoding(replacement, guessed, &name)?;
    }
    if replacement.finish().map_err(unwritable)? == Owner::Lost {
        context.stderr.warning(&format!("{name} is yours now, since you may not give it to its old owner"));
    }
    Ok(status)
}

/// The guess may be wrong, so only the old bytes are sure to be the old text.
fn in_old_encoding(replacement: Replacement, guessed: Guessed, name: &str) -> Result<Replacement, Failure> {
    let encoded = if guessed.is_reversible { replacement.encoded(guessed.encoding) } else { Ok(None) };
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
