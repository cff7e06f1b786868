//! Finds the number formats, merged cells and hidden rows of xls and xlsb sheets, and passes them to [`Marks`].
//!
//! Both formats are streams of binary records, each with a type and a length. The constants and the offsets here are
//! those of Microsoft's specifications MS-XLS and MS-XLSB.

use std::io::{Cursor, Read, Seek};

use zip::ZipArchive;

use super::xml::related_part;
use super::{Marks, Styles};

mod xls {
    pub const FORMULA: usize = 0x06;
    pub const EOF: usize = 0x0A;
    pub const BOUND_SHEET: usize = 0x85;
    pub const MUL_RK: usize = 0xBD;
    pub const XF: usize = 0xE0;
    pub const MERGE_CELLS: usize = 0xE5;
    pub const NUMBER: usize = 0x203;
    pub const ROW: usize = 0x208;
    pub const RK: usize = 0x27E;
    pub const FORMAT: usize = 0x41E;
    pub const BOF: usize = 0x809;
    pub const VERSION_8: usize = 0x600;
    pub const HIDDEN: usize = 0x20;
}

mod xlsb {
    pub const ROW: usize = 0;
    pub const RK: usize = 2;
    pub const REAL: usize = 5;
    pub const FORMULA: usize = 9;
    pub const FORMAT: usize = 44;
    pub const XF: usize = 47;
    pub const SHEET: usize = 156;
    pub const MERGE_CELL: usize = 176;
    pub const BEGIN_CELL_XFS: usize = 617;
    pub const HIDDEN: usize = 0x10;
}

/// Reads the little-endian number of `length` bytes that starts at `at`.
fn field(data: &[u8], at: usize, length: usize) -> Option<usize> {
    Some(data.get(at..at + length)?.iter().rev().fold(0, |number, byte| number << 8 | usize::from(*byte)))
}

/// Returns the ASCII characters of a text with one or two bytes a character. Only these matter in a format or an id.
fn ascii(bytes: &[u8]) -> String {
    bytes.iter().filter(|byte| (1..128).contains(*byte)).map(|byte| char::from(*byte)).collect()
}

fn xls_records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let kind = field(stream, 0, 2)?;
        let length = field(stream, 2, 2)?;
        Some((kind, &stream.split_off(..4 + length)?[4..]))
    })
}

/// Applies the marks of an xls sheet. `sheet` is its index among all sheets. Returns `None` if the file is damaged.
pub fn mark_xls(bytes: &[u8], sheet: usize, marks: &mut Marks) -> Option<()> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let mut stream = Vec::new();
    let name = ["Workbook", "Book"].into_iter().find(|name| file.exists(name))?;
    file.open_stream(name).ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    let mut styles = Styles::default();
    let mut starts = Vec::new();
    let code_start = if field(&stream, 4, 2)? == xls::VERSION_8 { 5 } else { 3 };
    for (kind, data) in xls_records(&stream).take_while(|(kind, _)| *kind != xls::EOF) {
        match kind {
            xls::FORMAT => styles.define(field(data, 0, 2)?, &ascii(data.get(code_start..)?)),
            xls::XF => styles.formats.push(field(data, 2, 2)? as u16),
            xls::BOUND_SHEET => starts.push(field(data, 0, 4)?),
            _ => {}
        }
    }
    // A chart in the sheet has a nested stream of records, which is skipped.
    let mut depth = 0;
    for (kind, data) in xls_records(stream.get(*starts.get(sheet)?..)?) {
        let word = |at: usize| field(data, at, 2);
        match kind {
            xls::BOF => depth += 1,
            xls::EOF if depth <= 1 => break,
            xls::EOF => depth -= 1,
            _ if depth > 1 => {}
            xls::ROW if word(12)? & xls::HIDDEN != 0 => marks.hide(word(0)?),
            xls::NUMBER | xls::RK | xls::FORMULA => marks.show(word(0)?, word(2)?, styles.shown(word(4)?)),
            xls::MUL_RK => {
                for (offset, cell) in data.get(4..)?.chunks_exact(6).enumerate() {
                    marks.show(word(0)?, word(2)? + offset, styles.shown(field(cell, 0, 2)?));
                }
            }
            xls::MERGE_CELLS => {
                for range in data.get(2..)?.chunks_exact(8) {
                    marks.merged.push((
                        field(range, 4, 2)?..field(range, 6, 2)? + 1,
                        field(range, 0, 2)?..field(range, 2, 2)? + 1,
                    ));
                }
            }
            _ => {}
        }
    }
    Some(())
}

/// Takes a number from the start of `stream`. Each byte has seven of its bits, and a high bit says that more follow.
fn take_varying(stream: &mut &[u8]) -> Option<usize> {
    let bytes = stream.split_off(..=stream.iter().take(4).position(|byte| *byte < 0x80)?)?;
    Some(bytes.iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7F)))
}

fn xlsb_records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let kind = take_varying(&mut stream)?;
        let length = take_varying(&mut stream)?;
        Some((kind, stream.split_off(..length)?))
    })
}

fn read_part(archive: &mut ZipArchive<impl Read + Seek>, part: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    archive.by_name(part).ok()?.read_to_end(&mut bytes).ok().map(|_| bytes)
}

/// Applies the marks of an xlsb sheet. `sheet` is its index among all sheets. Returns `None` if the file is damaged.
pub fn mark_xlsb(archive: &mut ZipArchive<impl Read + Seek>, sheet: usize, marks: &mut Marks) -> Option<()> {
    let workbook = read_part(archive, "xl/workbook.bin")?;
    let id_of = |data: &[u8]| Some(ascii(data.get(12..)?.get(..field(data, 8, 4)?.checked_mul(2)?)?));
    let id = xlsb_records(&workbook)
        .filter(|(kind, _)| *kind == xlsb::SHEET)
        .filter_map(|(_, data)| id_of(data))
        .nth(sheet)?;
    let mut styles = Styles::default();
    for (kind, data) in xlsb_records(&read_part(archive, "xl/styles.bin").unwrap_or_default()) {
        match kind {
            xlsb::FORMAT => styles.define(field(data, 0, 2)?, &ascii(data.get(6..)?)),
            // The records before this one describe named styles, and not the styles of cells.
            xlsb::BEGIN_CELL_XFS => styles.formats.clear(),
            xlsb::XF => styles.formats.push(field(data, 2, 2)? as u16),
            _ => {}
        }
    }
    let part = related_part(archive, "workbook.bin", &id)?;
    let mut row = 0;
    for (kind, data) in xlsb_records(&read_part(archive, &part)?) {
        let long = |at: usize| field(data, at, 4);
        match kind {
            xlsb::ROW => {
                row = long(0)?;
                if field(data, 11, 1)? & xlsb::HIDDEN != 0 {
                    marks.hide(row);
                }
            }
            xlsb::RK | xlsb::REAL | xlsb::FORMULA => marks.show(row, long(0)?, styles.shown(field(data, 4, 3)?)),
            xlsb::MERGE_CELL => {
                marks.merged.push((long(8)?..long(12)?.saturating_add(1), long(0)?..long(4)?.saturating_add(1)))
            }
            _ => {}
        }
    }
    Some(())
}
