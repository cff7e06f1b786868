//! `unitcalc table`.

use std::io::{self, IsTerminal, Read};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::args::TableArguments;
use super::context::{Context, Failure, Outcome, Status};
use super::files::{Input, Replacement};
use crate::render::Style;
use crate::stream::Decoder;
use crate::stream::table::{TableSettings, convert_table};

/// A shorter run shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// A reader that moves a progress bar, and shows it once the run is long.
struct Watched {
    reader: Box<dyn Read>,
    bar: ProgressBar,
    started: Instant,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bar.is_hidden() && self.started.elapsed() > PATIENCE {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.reader.read(buffer).inspect(|count| self.bar.inc(*count as u64))
    }
}

pub fn run(arguments: TableArguments, context: &mut Context) -> Outcome {
    if context.preferences.style() == Style::Json {
        return Err(Failure::Usage("`table` writes a table, so it does not take `--json`".to_owned()));
    }
    let Input { mut reader, name, length } = Input::open(arguments.file.as_deref())?;
    let output = arguments.output.filter(|path| path.as_os_str() != "-");
    // A bar among the rows on one screen would garble both.
    if let Some(length) =
        length.filter(|_| io::stderr().is_terminal() && (output.is_some() || !io::stdout().is_terminal()))
    {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden()).with_style(style);
        context.stderr.progress = Some(bar.clone());
        reader = Box::new(Watched { reader, bar, started: Instant::now() });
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
        context.stderr.progress.take().inspect(|bar| bar.finish_and_clear());
        outcome
    };
    let Some(path) = output else { return convert(context, (&mut io::stdout().lock(), "the output")) };

    let output_name = path.display().to_string();
    let unwritable = |error| Failure::writing_to(&output_name, error);
    let mut replacement = Replacement::new(&path).map_err(unwritable)?;
    replacement.clean_up_on_interrupt();
    let status = convert(context, (replacement.writer(), &output_name))?;
    if status == Status::Done {
        replacement.finish().map_err(unwritable)?;
    } else {
        context.stderr.warning(&format!("{output_name} was not written"));
    }
    Ok(status)
}
