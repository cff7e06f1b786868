//! The input of `table` as text that can be read more than once, whether it is a file, a pipe, a workbook or a plate.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::rc::Rc;

use super::context::{Context, Failure};
use super::files::{Input, up_to};
use super::panics::exit_on_panic;
use super::table_args::TableArguments;
use crate::error::Error;
use crate::input::{Decoder, Guessed, Unpacked, is_json};
use crate::limits;
use crate::table::workbook::{self, Sheet, Unread};
use crate::table::{TableSettings, Wells};

/// This many bytes are enough to tell a workbook or JSON from a table of text.
const FIRST_BYTES: u64 = 1 << 12;

type Text = Decoder<Box<dyn Read>>;

/// A stream, and what has been read of it.
struct Recording {
    seen: Vec<u8>,
    rest: Box<dyn Read>,
}

/// Reads a recording from its start.
struct Replay {
    recording: Rc<RefCell<Recording>>,
    at: usize,
    /// This is true if another pass will follow, and so needs the bytes that this one reads.
    records: bool,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Recording { seen, rest } = &mut *self.recording.borrow_mut();
        let count = match seen.get(self.at..).filter(|unread| !unread.is_empty()) {
            Some(mut unread) => unread.read(buffer)?,
            None => rest.read(buffer).inspect(|count| seen.extend(&buffer[..if self.records { *count } else { 0 }]))?,
        };
        self.at += count;
        Ok(count)
    }
}

enum Origin {
    /// The input is an ordinary file, with this length.
    File(PathBuf, u64),
    Stream(Rc<RefCell<Recording>>),
}

impl Origin {
    fn stream(seen: Vec<u8>, rest: Box<dyn Read>) -> Self {
        Self::Stream(Rc::new(RefCell::new(Recording { seen, rest })))
    }

    /// Returns a reader of the bytes as they are stored, from their start.
    fn open(&self, pass: Pass) -> io::Result<Box<dyn Read>> {
        match self {
            Self::File(path, length) => Ok(up_to(Some(*length), File::open(path)?)),
            Self::Stream(recording) => {
                Ok(Box::new(Replay { recording: recording.clone(), at: 0, records: pass == Pass::Early }))
            }
        }
    }

    /// Returns the first bytes of the input, after unpacking.
    fn first_bytes(&self) -> io::Result<Vec<u8>> {
        let mut start = Vec::new();
        Unpacked::new(self.open(Pass::Early)?).take(FIRST_BYTES).read_to_end(&mut start)?;
        Ok(start)
    }
}

pub struct TableInput {
    origin: Origin,
    decoder: Text,
    shows_progress: bool,
    /// Messages use this name. Stdin has none.
    pub name: Option<String>,
    pub is_workbook: bool,
    /// This is the sheet that the text was made from, as long as their rows correspond.
    pub sheet: Option<Sheet>,
}

/// Reads a sheet. Some damage makes the reader of workbooks panic, which is then reported as damage.
fn read_sheet(
    input: impl Read,
    (wanted, columns, has_grids): (Option<&str>, &[String], bool),
    name: Option<&str>,
    context: &mut Context,
) -> Result<Sheet, Failure> {
    let message = format!("cannot read {}: the workbook is damaged", name.unwrap_or("stdin"));
    let read = exit_on_panic(message, || Sheet::read(input, wanted, columns, has_grids));
    let (sheet, notes) = read.map_err(|unread| match unread {
        Unread::File(error) => Failure::reading(name, error),
        Unread::TooManyCells(error) => Failure::Input(error, String::new(), name.map(str::to_owned)),
    })?;
    notes.iter().try_for_each(|note| context.note(note)).map(|()| sheet)
}

impl TableInput {
    /// Opens the input, and adjusts `settings` to how its text must be read. `columns` are the names that the work
    /// mentions, which help to pick a sheet.
    pub fn open(
        arguments: &TableArguments,
        columns: &[String],
        settings: &mut TableSettings,
        context: &mut Context,
    ) -> Result<Self, Failure> {
        let input = Input::open(arguments.file.as_deref())?;
        settings.threads = input.threads(arguments.threads);
        let Input { reader, name, length } = input;
        let origin = match (&arguments.file, length) {
            (Some(path), Some(length)) if name.is_some() => Origin::File(path.clone(), length),
            _ => Origin::stream(Vec::new(), reader),
        };
        let unreadable = |error| Failure::reading(name.as_deref(), error);
        let start = origin.first_bytes().map_err(unreadable)?;
        // A long line of JSON above a table would also fill the first bytes. `--skip` says that there is such a line.
        if is_json(&start) && arguments.skip.is_none() {
            return Err(unreadable(io::Error::other(
                "the input is JSON; convert it to CSV first, for example with Miller or jq",
            )));
        }
        let is_workbook = workbook::is_workbook(&start);
        // A progress bar among the rows on one screen would garble both.
        let shows_progress =
            io::stderr().is_terminal() && (arguments.output_file().is_some() || !io::stdout().is_terminal());
        let sheet = if is_workbook {
            let bytes = Unpacked::new(origin.open(Pass::Last).map_err(unreadable)?);
            let wanted = (arguments.sheet.as_deref(), columns, arguments.wells);
            Some(read_sheet(bytes, wanted, name.as_deref(), context)?)
        } else if arguments.sheet.is_some() {
            return Err(Failure::Usage("`--sheet` needs a workbook, and the input is text".to_owned()));
        } else {
            None
        };
        let decoder = Decoder::new(Box::new(io::empty()) as Box<dyn Read>, arguments.reading.encoding);
        let mut input = Self { origin, decoder, shows_progress, name, is_workbook, sheet };
        if let Some(sheet) = &mut input.sheet {
            if let Some(note) = sheet.settle(settings, &context.session) {
                context.note(note)?;
            }
            let text = sheet.as_text();
            input.replace_text(text);
        }
        if arguments.wells {
            input.unfold_wells(settings, context)?;
        }
        Ok(input)
    }

    /// Returns the first bytes of the text.
    pub fn start(&self) -> Result<Vec<u8>, Failure> {
        self.origin.first_bytes().map_err(|error| Failure::reading(self.name.as_deref(), error))
    }

    fn replace_text(&mut self, text: Vec<u8>) {
        self.origin = Origin::stream(text, Box::new(io::empty()));
        self.decoder = Decoder::new(Box::new(io::empty()), Some(encoding_rs::UTF_8));
    }

    fn unfold_wells(&mut self, settings: &mut TableSettings, context: &mut Context) -> Result<(), Failure> {
        let (decoder, name) = self.rewound(Pass::Last, context)?;
        let text = Wells::read_text(decoder).map_err(|error| Failure::reading(name, error))?;
        let too_large =
            || Error::limit("the file is too large for `--wells`", format_args!("{} MiB", limits::LINE_BYTES >> 20));
        let wells = text.ok_or_else(too_large).and_then(|text| Wells::new(&text, settings));
        let wells = wells.map_err(|error| Failure::Input(error, String::new(), name.map(str::to_owned)))?;
        decoder
            .take_note()
            .map(|note| note.text)
            .into_iter()
            .chain(wells.notes)
            .try_for_each(|note| context.note(&note))?;
        (settings.separator, settings.title_lines, self.sheet) = (Some(wells.separator), Some(0), None);
        self.replace_text(wells.text);
        Ok(())
    }

    /// Returns the text from its start, and its name.
    pub fn rewound(&mut self, pass: Pass, context: &mut Context) -> Result<(&mut Text, Option<&str>), Failure> {
        let mut bytes = self.origin.open(pass).map_err(|error| Failure::reading(self.name.as_deref(), error))?;
        if self.shows_progress
            && let Origin::File(_, length) = self.origin
        {
            bytes = Box::new(context.stderr.progress.watch(bytes, length));
        }
        self.decoder.start_again(Box::new(Unpacked::new(bytes)));
        Ok((&mut self.decoder, self.name.as_deref()))
    }

    /// Closes the file, so that it can be replaced. The text is empty from then on.
    pub fn close(&mut self) {
        self.replace_text(Vec::new());
    }

    /// Returns the encoding that was guessed in the last pass.
    pub fn guessed_encoding(&self) -> Option<Guessed> {
        self.decoder.guessed()
    }
}

/// Says whether the text will be read again after this pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Early,
    Last,
}
