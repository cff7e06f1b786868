//! Reads one sheet of an xlsx, xlsb, xls or ods workbook, within the limits.

use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};

use super::Sheet;
use crate::error::excerpt;
use crate::limits::{SHEET_CELLS, WORKBOOK_BYTES};
use crate::table::TableSettings;
use crate::table::layout::header::{Likeness, likeness};
use crate::table::plan::spec::mentioned_names;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Whether input with this `start` is a workbook, or packed as one is.
pub fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the workbook is damaged or locked by a password ({})", excerpt(&cause.to_string())))
}

fn too_large() -> io::Error {
    io::Error::other(format!(
        "the workbook is too large: the limit is {} MiB unpacked; save the sheet as CSV",
        WORKBOOK_BYTES >> 20
    ))
}

fn open(bytes: &[u8]) -> io::Result<Workbook<'_>> {
    let cursor = Cursor::new(bytes);
    if !bytes.starts_with(ZIP) {
        return Xls::new(cursor).map(Sheets::Xls).map_err(damaged);
    }
    let mut archive = zip::ZipArchive::new(cursor.clone()).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > WORKBOOK_BYTES.into()) {
        return Err(too_large());
    }
    // The stated sizes may be false. This also checks each part's checksum.
    let mut room = WORKBOOK_BYTES + 1;
    for index in 0..archive.len() {
        room -=
            io::copy(&mut archive.by_index(index).map_err(damaged)?.take(room), &mut io::sink()).map_err(damaged)?;
        if room == 0 {
            return Err(too_large());
        }
    }
    let has = |name: &str| archive.index_for_name(name).is_some();
    match () {
        () if has("xl/workbook.bin") => Xlsb::new(cursor).map(Sheets::Xlsb).map_err(damaged),
        () if has("content.xml") => Ods::new(cursor).map(Sheets::Ods).map_err(damaged),
        () if has("[Content_Types].xml") => Xlsx::new(cursor).map(Sheets::Xlsx).map_err(damaged),
        () => Err(io::Error::other("it is a ZIP archive and no workbook; unpack it first")),
    }
}

fn rows_of(workbook: &mut Workbook, name: &str) -> io::Result<Vec<Vec<Data>>> {
    let (mut rows, mut width) = (Vec::<Vec<Data>>::new(), 0);
    let mut put = |(row, column): (u32, u32), cell: Data| {
        if cell == Data::Empty {
            return Ok(());
        }
        let (row, column) = (row as usize, column as usize);
        width = width.max(column + 1);
        if (rows.len().max(row + 1) as u64).saturating_mul(width as u64) > SHEET_CELLS {
            return Err(io::Error::other(format!(
                "the sheet is too large: the limit is {SHEET_CELLS} cells, empty ones too; save it as CSV"
            )));
        }
        rows.resize(rows.len().max(row + 1), Vec::new());
        let cells = &mut rows[row];
        cells.resize(cells.len().max(column + 1), Data::Empty);
        cells[column] = cell;
        Ok(())
    };
    // Cell by cell, so that one far corner does not fill the memory.
    if let Sheets::Xlsx(xlsx) = workbook {
        let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            put(cell.get_position(), cell.get_value().clone().into())?;
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        range
            .used_cells()
            .try_for_each(|(row, column, cell)| put((top + row as u32, left + column as u32), cell.clone()))?;
    }
    Ok(rows)
}

impl Sheet {
    /// The sheet that is `wanted`, by name or by number, or else the first with a column that `settings` name.
    /// With others to choose from, it also gives a note.
    pub fn read(
        input: impl Read,
        wanted: Option<&str>,
        settings: &TableSettings,
    ) -> io::Result<(Self, Option<String>)> {
        let mut bytes = Vec::new();
        if input.take(WORKBOOK_BYTES + 1).read_to_end(&mut bytes)? as u64 > WORKBOOK_BYTES {
            return Err(too_large());
        }
        let mut workbook = open(&bytes)?;
        let mut sheets = workbook.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
        let listed =
            sheets.iter().take(12).map(|sheet| format!("`{}`", excerpt(&sheet.name))).collect::<Vec<_>>().join(", ");
        if let Some(wanted) = wanted {
            let by_name = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
            let sheet = by_name.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
            let absent = || io::Error::other(format!("it has no sheet `{}`, only {listed}", excerpt(wanted)));
            let name = sheet.ok_or_else(absent)?.name.clone();
            return Ok((Self { rows: rows_of(&mut workbook, &name)?, name }, None));
        }
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        let (names, mut found) = (mentioned_names(settings), None);
        for sheet in &sheets {
            let sheet = Self { rows: rows_of(&mut workbook, &sheet.name)?, name: sheet.name.clone() };
            let is_named = sheet.has_column(&names);
            if !sheet.rows.is_empty() && (is_named || found.is_none()) {
                found = Some(sheet);
            }
            if is_named || names.is_empty() && found.is_some() {
                break;
            }
        }
        let sheet = found.ok_or_else(|| io::Error::other("the workbook has no sheet with anything in it"))?;
        let note = format!("of the sheets {listed}, only `{}` is read; `--sheet` names another", excerpt(&sheet.name));
        Ok((sheet, Some(note).filter(|_| sheets.len() > 1)))
    }

    fn has_column(&self, names: &[String]) -> bool {
        let is_named = |title: &str| names.iter().any(|name| likeness(title, name) > Likeness::None);
        self.rows.iter().flatten().any(|cell| matches!(cell, Data::String(title) if is_named(title)))
    }
}
