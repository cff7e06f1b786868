//! Refuses, before any work, an output that would destroy a file of another kind.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::args::{Arguments, Command};
use super::context::Failure;
use super::files::is_in_place;
use super::table_args::TableArguments;
use crate::table::workbook;

/// Enough of a file to tell its kind.
const FIRST_BYTES: u64 = 1 << 12;

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_xlsx(path: &Path) -> bool {
    extension(path) == "xlsx"
}

/// Empty unless `path` is a file that would be replaced. A descriptor is only written to.
fn first_bytes(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if path.is_file() && !super::replace::is_descriptor(path) {
        // A file that cannot be read is judged by its name alone.
        let _ = File::open(path).and_then(|file| file.take(FIRST_BYTES).read_to_end(&mut start));
    }
    start
}

/// `None` is stdin.
fn input_of(arguments: &Arguments) -> Option<&Path> {
    match arguments.command.as_ref()? {
        Command::Convert(convert) => convert.own.input.as_deref(),
        Command::Eval(eval) => eval.own.file.as_deref(),
        Command::Check(check) => check.own.file.as_deref(),
        Command::Table(table) => table.own.file.as_deref(),
        _ => None,
    }
}

fn fault_of_plot(path: &Path, is_input: bool, table: Option<&Path>) -> Option<&'static str> {
    let start = first_bytes(path);
    let is_picture = extension(path) == "svg" || start.is_empty() || memchr::memmem::find(&start, b"<svg").is_some();
    let is_table = |table: &Path| table == path || is_in_place(Some(table), path);
    match () {
        () if is_input => Some("it is an input, and the picture would replace it"),
        () if table.is_some_and(is_table) => Some("the table goes there too"),
        () if !is_picture => Some("it holds something else than a picture"),
        () => None,
    }
}

fn fault_of_table(path: &Path, table: &TableArguments, is_definitions: bool) -> Option<&'static str> {
    let is_other_workbook =
        ["xls", "xlsm", "xlsb", "xlt", "xltx", "xltm", "ods", "ots", "fods"].contains(&&*extension(path));
    let (is_input, is_workbook) = (is_in_place(table.file.as_deref(), path), workbook::is_workbook(&first_bytes(path)));
    match () {
        () if is_other_workbook => Some("the only kind of workbook that can be written is `.xlsx`"),
        () if is_definitions => Some("it has the definitions, and the table would replace them"),
        () if is_input && is_workbook => {
            Some("a workbook is never replaced, since its other sheets, formulas and formats would be lost")
        }
        () if is_input && table.reshapes() => Some("it is the input, and a table with other rows would replace it"),
        () if is_workbook && !(is_xlsx(path) && File::open(path).is_ok_and(workbook::is_one_plain_sheet)) => {
            Some("it is a workbook with more in it than the one sheet of values that would replace it")
        }
        () => None,
    }
}

pub fn check(arguments: &Arguments, plot: Option<&Path>) -> Result<(), Failure> {
    let table = if let Some(Command::Table(table)) = &arguments.command { Some(&table.own) } else { None };
    let is_definitions = |path: &Path| {
        arguments.all_settings().iter().flat_map(|settings| &settings.defs).any(|own| is_in_place(Some(own), path))
    };
    let output = table.and_then(TableArguments::output_file);
    let of_plot = plot.and_then(|path| {
        let is_input = is_in_place(input_of(arguments), path) || is_definitions(path);
        Some((path, fault_of_plot(path, is_input, output)?))
    });
    let of_table =
        || output.zip(table).and_then(|(path, table)| Some((path, fault_of_table(path, table, is_definitions(path))?)));
    match of_plot.or_else(of_table) {
        Some((path, fault)) => {
            Err(Failure::Usage(format!("{} is not written: {fault}; name another file", path.display())))
        }
        None => Ok(()),
    }
}
