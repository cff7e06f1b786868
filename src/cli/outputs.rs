//! Checks the files of `--output` and `--plot` before any work is done. It refuses an output that would destroy a file
//! of another kind, or whose name promises a format that unitcalc does not write.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::args::{Arguments, Command};
use super::context::Failure;
use super::files::is_in_place;
use super::packing::Packing;
use super::picture;
use super::replace::is_descriptor;
use super::system_errors::is_held_elsewhere;
use super::table_args::TableArguments;
use super::writers::{check_not_held, process_writing_to};
use crate::input::{GZIP_MARK, Unpacked};
use crate::table::workbook;

/// This many bytes of a file are enough to tell its kind.
const FIRST_BYTES: u64 = 1 << 12;

// These are the extensions of formats that unitcalc does not write. Any other name is accepted, such as one that
// `mktemp` has made.
const OTHER_WORKBOOKS: &str = "xls xlsm xlsb xlt xltx xltm ods ots fods";
const OTHER_DATA: &str = "json jsonl ndjson parquet arrow feather h5 hdf5 nc zip bz2 xz zst";
const OTHER_PICTURES: &str = "png jpg jpeg gif bmp tif tiff webp avif heic ico pdf eps ps emf wmf svgz";
const DOCUMENTS: &str = "html htm md tex txt csv tsv doc docx odt ppt pptx xlsx gz";

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Returns the extension of the unpacked content, such as `csv` for `t.csv.gz`.
fn unpacked_extension(path: &Path) -> String {
    if extension(path) == "gz" { extension(&path.with_extension("")) } else { extension(path) }
}

fn is_among(extension: &str, lists: &[&str]) -> bool {
    lists.iter().flat_map(|list| list.split(' ')).any(|listed| listed == extension)
}

pub fn is_xlsx(path: &Path) -> bool {
    unpacked_extension(path) == "xlsx"
}

/// Opens the file that an output to `path` would replace. Returns `None` for a descriptor, which is only written to,
/// and for a file that cannot be read, which is then judged by its name alone.
fn replaced_file(path: &Path) -> Option<File> {
    (path.is_file() && !is_descriptor(path)).then(|| File::open(path).ok())?
}

fn first_bytes(file: Option<impl Read>) -> Vec<u8> {
    let mut start = Vec::new();
    if let Some(file) = file {
        // An error is ignored, since the bytes before it are still the start of the file.
        let _ = file.take(FIRST_BYTES).read_to_end(&mut start);
    }
    start
}

/// Tells how an output to `path` is packed. A name that ends in `.gz` asks for gzip, and a packed input that is
/// replaced stays packed whatever its name.
pub fn packing_of(path: &Path, is_input: bool) -> Packing {
    let is_packed_input = is_input && first_bytes(replaced_file(path)).starts_with(GZIP_MARK);
    if extension(path) == "gz" || is_packed_input { Packing::Gzip } else { Packing::Plain }
}

/// Returns the file that the subcommand reads, or `None` for stdin.
fn input_of(arguments: &Arguments) -> Option<&Path> {
    match arguments.command.as_ref()? {
        Command::Convert(convert) => convert.arguments.input.as_deref(),
        Command::Eval(eval) => eval.arguments.file.as_deref(),
        Command::Check(check) => check.arguments.file.as_deref(),
        Command::Table(table) => table.arguments.file.as_deref(),
        _ => None,
    }
}

fn is_definitions(path: &Path, arguments: &Arguments) -> bool {
    let mut files = arguments.all_settings().into_iter().flat_map(|settings| &settings.defs);
    files.any(|file| is_in_place(Some(file), path))
}

fn fault_of_plot(path: &Path, table_output: Option<&Path>, arguments: &Arguments) -> Option<&'static str> {
    if is_in_place(input_of(arguments), path) || is_definitions(path, arguments) {
        return Some("it is an input, and the picture would replace it");
    }
    if table_output.is_some_and(|table| table == path || is_in_place(Some(table), path)) {
        return Some("`--output` writes the table to the same file");
    }
    if picture::would_destroy(path) {
        return Some(picture::NOT_A_PICTURE);
    }
    let names_other_format = is_among(&extension(path), &[OTHER_PICTURES, DOCUMENTS, OTHER_WORKBOOKS, OTHER_DATA]);
    names_other_format.then_some("a picture can be written only as `.svg`")
}

fn fault_of_table(path: &Path, table: &TableArguments, arguments: &Arguments) -> Option<&'static str> {
    if is_among(&unpacked_extension(path), &[OTHER_WORKBOOKS]) {
        return Some("the only kind of workbook that can be written is `.xlsx`");
    }
    if is_among(&unpacked_extension(path), &[OTHER_DATA]) {
        return Some("a table can be written only as text such as `.csv`, as `.gz` or as `.xlsx`");
    }
    if is_definitions(path, arguments) {
        return Some("it holds the definitions of `--defs`, and the table would replace them");
    }
    let is_workbook = workbook::is_workbook(&first_bytes(replaced_file(path).map(Unpacked::new)));
    if is_in_place(table.file.as_deref(), path) {
        return fault_in_place(path, table, is_workbook);
    }
    let is_plain_xlsx = || is_xlsx(path) && File::open(path).is_ok_and(workbook::is_one_plain_sheet);
    (is_workbook && !is_plain_xlsx())
        .then_some("it is a workbook with other sheets, formulas or formats, which would be lost")
}

fn fault_in_place(path: &Path, table: &TableArguments, is_workbook: bool) -> Option<&'static str> {
    if is_descriptor(path) {
        return Some("it leads to the input file, so the table would be added to its own input");
    }
    if is_workbook {
        return Some("a workbook is never replaced, since its other sheets, formulas and formats would be lost");
    }
    table.reshapes().then_some("it is the input, and its rows would be lost, since the new table has other rows")
}

fn refusal(path: &Path, fault: &str) -> Result<(), Failure> {
    Err(Failure::Usage(format!("{} is not written: {fault}; name another file", path.display())))
}

fn check_table(path: &Path, table: &TableArguments, arguments: &Arguments) -> Result<(), Failure> {
    if let Some(fault) = fault_of_table(path, table, arguments) {
        return refusal(path, fault);
    }
    if is_in_place(table.file.as_deref(), path)
        && let Some(process) = process_writing_to(path)
    {
        return refusal(path, &format!("process {process} has it open for writing, and would lose its next rows"));
    }
    Ok(())
}

pub fn check(arguments: &Arguments, plot: Option<&Path>) -> Result<(), Failure> {
    let table = if let Some(Command::Table(table)) = &arguments.command { Some(&table.arguments) } else { None };
    let table_output = table.and_then(TableArguments::output_file);
    // A file that is held cannot be read either, so the checks below could not tell what is in it.
    for path in plot.into_iter().chain(table_output) {
        if let Err(error) = check_not_held(path)
            && is_held_elsewhere(&error)
        {
            return Err(Failure::writing_to(&path.display().to_string(), error));
        }
    }
    if let Some(path) = plot
        && let Some(fault) = fault_of_plot(path, table_output, arguments)
    {
        return refusal(path, fault);
    }
    match table_output.zip(table) {
        Some((path, table)) => check_table(path, table, arguments),
        None => Ok(()),
    }
}
