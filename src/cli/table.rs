//! `unitcalc table`.

use std::io::{self, IsTerminal};

use super::args::{Settings, TableArguments};
use super::context::{Context, Failure, Outcome, Status};
use super::files::{Input, is_in_place};
use super::replace::{Owner, Replacement};
use crate::Options;
use crate::error::Error;
use crate::input::Decoder;
use crate::render::Style;
use crate::table::{TableSettings, convert_table};

pub fn run(arguments: TableArguments, given: &Settings, context: &mut Context) -> Outcome {
    if given.json {
        return Err(Failure::Usage("`table` writes a table, so it does not take `--json`".to_owned()));
    }
    context.preferences.leave_json();
    let digits = context.preferences.options.digits;
    if given.digits.is_none() && digits < Options::default().digits {
        context
            .note(&format!("results are rounded to {digits} digits, as config.toml says; `--digits` overrules it"))?;
    }
    let Input { mut reader, name, length } = Input::open(arguments.file.as_deref())?;
    let output = arguments.output.filter(|path| path.as_os_str() != "-");
    // A bar among the rows on one screen would garble both.
    if let Some(length) =
        length.filter(|_| io::stderr().is_terminal() && (output.is_some() || !io::stdout().is_terminal()))
    {
        reader = Box::new(context.stderr.progress.watch(reader, length));
    }
    let settings = TableSettings {
        conversions: arguments.convert,
        additions: arguments.add,
        units: arguments.unit,
        delimiter: arguments.delimiter,
        title_lines: arguments.skip,
        commas: arguments.reading.commas(),
        fail_fast: arguments.reading.fail_fast,
        // Spreadsheets need the mark to read a file as UTF-8, and pipelines trip over it.
        keeps_mark: output.is_some(),
    };
    let mut decoder = Decoder::new(reader, arguments.reading.encoding);
    context.expect_many_lines();
    let mut convert = |context: &mut Context, output: (&mut dyn io::Write, &str)| {
        let outcome = context.stream_to(output, Style::ValueOnly, name.as_deref(), |session, sink| {
            convert_table(session, &settings, &mut decoder, sink)
        });
        context.stderr.progress.erase();
        context.explain_stream();
        outcome
    };
    let Some(path) = output else { return convert(context, (&mut io::stdout().lock(), "the output")) };

    let output_name = path.display().to_string();
    let unwritable = |error| Failure::writing_to(&output_name, error);
    let mut replacement = Replacement::new(&path).map_err(unwritable)?;
    let status = convert(context, (replacement.writer(), &output_name))?;
    if status != Status::Done {
        context.stderr.warning(&format!("{output_name} was not written"));
    } else if let Some(guess) = decoder.doubtful_guess().filter(|_| is_in_place(arguments.file.as_deref(), &path)) {
        let error = Error::ambiguous(format!("{output_name} was not replaced, because its encoding is in doubt"));
        let help = format!("pass `--encoding {guess}` if that is right, or write to another file and look at it");
        return Err(Failure::in_text("")(error.with_help(help)));
    } else if replacement.finish().map_err(unwritable)? == Owner::Lost {
        context.stderr.warning(&format!("{output_name} is yours now, since you may not give it to its old owner"));
    }
    Ok(status)
}
