//! Reads one sheet of an xlsx, xlsb, xls or ods workbook.
//!
//! calamine parses the file. A small file can unpack to a huge one, or have one cell in a far corner, so the sizes are
//! checked against the limits before memory is taken.

use std::io::{self, Cursor, Read, Seek};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, XlsOptions, Xlsb, Xlsx};
use zip::ZipArchive;

use super::marks::{Marks, binary, xml};
use super::{Cell, Sheet};
use crate::error::{Error, excerpt};
use crate::input::Commas;
use crate::limits::{SHEET_CELLS, WORKBOOK_BYTES};
use crate::table::layout::header::{Likeness, likeness};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Why a workbook was not read.
pub enum Unread {
    File(io::Error),
    TooManyCells(Error),
}

impl From<io::Error> for Unread {
    fn from(error: io::Error) -> Self {
        Self::File(error)
    }
}

/// Tells whether input with this `start` is a ZIP archive or a compound file, as all workbooks are.
pub fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

/// Tells whether an xlsx file has no more than a newly written one would have: one sheet, without formulas, charts,
/// pictures or comments.
pub fn is_one_plain_sheet(file: impl Read + Seek) -> bool {
    const PLAIN_PARTS: [&str; 9] = [
        "[Content_Types].xml",
        "_rels/",
        "docProps/",
        "xl/_rels/",
        "xl/printerSettings/",
        "xl/sharedStrings.xml",
        "xl/styles.xml",
        "xl/theme/",
        "xl/workbook.xml",
    ];
    let Ok(mut archive) = ZipArchive::new(file) else { return false };
    let is_plain = |part: &str| part.ends_with('/') || PLAIN_PARTS.iter().any(|plain| part.starts_with(plain));
    let parts = (0..archive.len()).filter_map(|index| Some(archive.name_for_index(index)?.ok()?.into_owned()));
    match &parts.filter(|part| !is_plain(part)).collect::<Vec<_>>()[..] {
        [sheet] => sheet.starts_with("xl/worksheets/") && xml::has_formula(&mut archive, sheet) == Some(false),
        _ => false,
    }
}

fn damaged(cause: impl std::fmt::Display) -> Unread {
    io::Error::other(format!("the workbook is damaged or locked by a password ({})", excerpt(&cause.to_string())))
        .into()
}

fn too_large() -> Unread {
    let limit = WORKBOOK_BYTES >> 20;
    io::Error::other(format!("the workbook is too large: the limit is {limit} MiB unpacked; save the sheet as CSV"))
        .into()
}

fn too_many_cells() -> Unread {
    let error = Error::limit("the sheet is too large", format_args!("{SHEET_CELLS} cells, empty ones too"));
    Unread::TooManyCells(error.with_help("save it as CSV, or clear the cells that lie far outside the table"))
}

/// Opens the workbook in `bytes` by its format, unless it is too large.
fn open(bytes: &[u8]) -> Result<Workbook<'_>, Unread> {
    let cursor = Cursor::new(bytes);
    if !bytes.starts_with(ZIP) {
        // calamine counts a cell's value and its formula as two cells.
        let mut options = XlsOptions::default();
        options.max_cells = 2 * SHEET_CELLS as usize;
        return Xls::new_with_options(cursor, options).map(Sheets::Xls).map_err(|error| match error {
            XlsError::CellLimitExceeded { .. } => too_many_cells(),
            other => damaged(other),
        });
    }
    let mut archive = ZipArchive::new(cursor.clone()).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > WORKBOOK_BYTES.into()) {
        return Err(too_large());
    }
    // The stated sizes may be false, so each part is unpacked once. That also checks its checksum.
    let mut room = WORKBOOK_BYTES + 1;
    for index in 0..archive.len() {
        room -=
            io::copy(&mut archive.by_index(index).map_err(damaged)?.take(room), &mut io::sink()).map_err(damaged)?;
        if room == 0 {
            return Err(too_large());
        }
    }
    let [is_xlsb, is_ods, is_xlsx] =
        ["xl/workbook.bin", "content.xml", "[Content_Types].xml"].map(|part| archive.index_for_name(part).is_some());
    if is_xlsb {
        return Xlsb::new(cursor).map(Sheets::Xlsb).map_err(damaged);
    }
    if is_ods {
        if xml::ods_size(&mut archive) > SHEET_CELLS {
            return Err(too_many_cells());
        }
        return Ods::new(cursor).map(Sheets::Ods).map_err(damaged);
    }
    if is_xlsx {
        return Xlsx::new(cursor).map(Sheets::Xlsx).map_err(damaged);
    }
    Err(io::Error::other("it is a ZIP archive, not a workbook; unpack it first").into())
}

/// Reads the cells of the sheet called `name`.
fn sheet_of(workbook: &mut Workbook, name: &str) -> Result<Sheet, Unread> {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    let mut width = 0;
    let mut put = |(row, column): (u32, u32), cell: Data| {
        if cell == Data::Empty {
            return Ok(());
        }
        let row = row as usize;
        let column = column as usize;
        width = width.max(column + 1);
        if (rows.len().max(row + 1) as u64).saturating_mul(width as u64) > SHEET_CELLS {
            return Err(too_many_cells());
        }
        rows.resize(rows.len().max(row + 1), Vec::new());
        let cells = &mut rows[row];
        cells.resize(cells.len().max(column + 1), Cell::EMPTY);
        cells[column] = cell.into();
        Ok(())
    };
    // The cells are read one by one where the format allows it, so that a cell in a far corner cannot fill the memory.
    match workbook {
        Sheets::Xlsx(xlsx) => {
            let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                put(cell.get_position(), cell.get_value().clone().into())?;
            }
        }
        Sheets::Xlsb(xlsb) => {
            let mut cells = xlsb.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                put(cell.get_position(), cell.get_value().clone().into())?;
            }
        }
        _ => {
            let range = workbook.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, cell) in range.used_cells() {
                put((top + row as u32, left + column as u32), cell.clone())?;
            }
        }
    }
    Ok(Sheet { name: name.to_owned(), rows, commas: Commas::Unknown })
}

/// Reads the sheet that is `wanted`, by name or by number. Otherwise it reads the first sheet that has one of `columns`,
/// or the first that is not empty, and returns a note if there were other sheets to choose from.
fn choose(
    workbook: &mut Workbook,
    wanted: Option<&str>,
    columns: &[String],
) -> Result<(Sheet, Option<String>), Unread> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let listed =
        sheets.iter().take(12).map(|sheet| format!("`{}`", excerpt(&sheet.name))).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = wanted {
        let by_name = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let sheet = by_name.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
        let absent = || io::Error::other(format!("it has no sheet `{}`, only {listed}", excerpt(wanted)));
        let name = sheet.ok_or_else(absent)?.name.clone();
        return Ok((sheet_of(workbook, &name)?, None));
    }
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    let mut found = None;
    for sheet in &sheets {
        let sheet = sheet_of(workbook, &sheet.name)?;
        let is_named = sheet.has_column(columns);
        if !sheet.rows.is_empty() && (is_named || found.is_none()) {
            found = Some(sheet);
        }
        if is_named || columns.is_empty() && found.is_some() {
            break;
        }
    }
    let sheet = found.ok_or_else(|| io::Error::other("the workbook has no sheet with anything in it"))?;
    let note = format!("of the sheets {listed}, only `{}` is read; pick another with `--sheet`", excerpt(&sheet.name));
    Ok((sheet, Some(note).filter(|_| sheets.len() > 1)))
}

impl Sheet {
    /// Reads the sheet that is `wanted`, or else a sheet with one of `columns`, and returns it with its notes.
    /// `has_grids` says that the sheet will be read as the grids of a plate.
    pub fn read(
        input: impl Read,
        wanted: Option<&str>,
        columns: &[String],
        has_grids: bool,
    ) -> Result<(Self, Vec<String>), Unread> {
        let mut bytes = Vec::new();
        if input.take(WORKBOOK_BYTES + 1).read_to_end(&mut bytes)? as u64 > WORKBOOK_BYTES {
            return Err(too_large());
        }
        let mut workbook = open(&bytes)?;
        let (mut sheet, choice) = choose(&mut workbook, wanted, columns)?;
        let name = sheet.name.clone();
        let index = workbook.sheets_metadata().iter().position(|listed| listed.name == name).unwrap_or_default();
        let mut marks = Marks::new(&mut sheet);
        let archive = ZipArchive::new(Cursor::new(&bytes)).ok();
        let marked = match workbook {
            Sheets::Xls(_) => binary::mark_xls(&bytes, index, &mut marks),
            Sheets::Xlsb(_) => archive.and_then(|mut archive| binary::mark_xlsb(&mut archive, index, &mut marks)),
            Sheets::Xlsx(_) => archive.and_then(|mut archive| xml::mark_xlsx(&mut archive, &name, &mut marks)),
            Sheets::Ods(_) => archive.and_then(|mut archive| xml::mark_ods(&mut archive, &name, &mut marks)),
        };
        let unmarked = "the formats of the sheet could not be read, so a cell shown as 25% counts as 0.25";
        let notes =
            choice.into_iter().chain(marks.finish(has_grids)).chain(marked.is_none().then(|| unmarked.to_owned()));
        Ok((sheet, notes.collect()))
    }

    fn has_column(&self, names: &[String]) -> bool {
        let is_named = |title: &str| names.iter().any(|name| likeness(title, name) > Likeness::None);
        self.rows.iter().flatten().filter_map(Cell::as_string).any(is_named)
    }
}
