//! Finds the number formats, merged cells, hidden rows and uncalculated formulas of xlsx and ods sheets.
//!
//! Both formats are XML files, called parts, in a ZIP archive. A part is streamed, so a large sheet takes little memory.

use std::borrow::Cow;
use std::io::{BufReader, Read, Seek};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::{Marks, Shown, Styles};

enum Node<'a> {
    Open(&'a BytesStart<'a>),
    Text(&'a str),
    Close,
}

/// Calls `visit` with each node of `part` and the name of its element. Returns `None` if the part is absent or damaged.
fn walk(archive: &mut ZipArchive<impl Read + Seek>, part: &str, mut visit: impl FnMut(&str, Node)) -> Option<()> {
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name(part).ok()?));
    let mut buffer = Vec::new();
    let mut inside = String::new();
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(element) => {
                element.local_name().as_ref().clone_into(&mut inside);
                visit(&inside, Node::Open(&element));
            }
            Event::Text(text) => visit(&inside, Node::Text(text.as_ref())),
            Event::End(element) => {
                inside.clear();
                visit(element.local_name().as_ref(), Node::Close);
            }
            Event::Eof => return Some(()),
            _ => {}
        }
    }
}

fn attribute<'a>(element: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    let found = element
        .attributes()
        .with_checks(false)
        .flatten()
        .find(|attribute| attribute.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok()
}

fn number<T: std::str::FromStr>(element: &BytesStart, name: &str) -> Option<T> {
    attribute(element, name)?.parse().ok()
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}

/// Returns the indices of the row and the column of a reference such as `B7`.
fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| !c.is_ascii_uppercase()).filter(|at| *at < 4)?);
    let column = letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'@'));
    Some((digits.parse::<usize>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// Returns the path of the part that the workbook refers to as `id`.
pub fn related_part(archive: &mut ZipArchive<impl Read + Seek>, workbook: &str, id: &str) -> Option<String> {
    let mut target = None;
    walk(archive, &format!("xl/_rels/{workbook}.rels"), |_, node| {
        if let Node::Open(element) = node
            && attribute(element, "Id").as_deref() == Some(id)
        {
            target = attribute(element, "Target").map(Cow::into_owned);
        }
    })?;
    target.map(|target| target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
}

fn xlsx_styles(archive: &mut ZipArchive<impl Read + Seek>) -> Styles {
    let mut styles = Styles::default();
    let mut is_of_cells = false;
    // A workbook need not have styles.
    let _ = walk(archive, "xl/styles.xml", |name, node| match (name, node) {
        ("cellXfs", node) => is_of_cells = !matches!(node, Node::Close),
        ("xf", Node::Open(element)) if is_of_cells => styles.formats.push(number(element, "numFmtId").unwrap_or(0)),
        // A format that comes after the styles of cells belongs to conditional formatting, and is ignored.
        ("numFmt", Node::Open(element)) if styles.formats.is_empty() => {
            let shown = attribute(element, "formatCode").map(|code| Shown::by_code(&code));
            styles.custom.extend(number(element, "numFmtId").zip(shown));
        }
        _ => {}
    });
    styles
}

/// The cell of an xlsx sheet that is being read.
#[derive(Default)]
struct XlsxCell {
    row: usize,
    column: usize,
    has_formula: bool,
    has_result: bool,
}

/// Applies the marks of the xlsx sheet called `sheet`. Returns `None` if the file is damaged.
pub fn mark_xlsx(archive: &mut ZipArchive<impl Read + Seek>, sheet: &str, marks: &mut Marks) -> Option<()> {
    let mut id = None;
    let mut awaits_calculation = false;
    walk(archive, "xl/workbook.xml", |name, node| match (name, node) {
        ("sheet", Node::Open(element)) if attribute(element, "name").as_deref() == Some(sheet) => {
            id = attribute(element, "id").map(Cow::into_owned);
        }
        ("calcPr", Node::Open(element)) => awaits_calculation = is_set(element, "fullCalcOnLoad"),
        _ => {}
    })?;
    let part = related_part(archive, "workbook.xml", &id?)?;
    let styles = xlsx_styles(archive);
    // A row or a cell need not state its position, and then follows the one before it.
    let mut next_row = 0;
    let mut next_column = 0;
    let mut cell = XlsxCell::default();
    walk(archive, &part, |name, node| match (name, node) {
        ("row", Node::Open(element)) => {
            cell.row = number::<u32>(element, "r").map_or(next_row, |row| row.saturating_sub(1) as usize);
            next_row = cell.row + 1;
            next_column = 0;
            if is_set(element, "hidden") {
                marks.hide(cell.row);
            }
        }
        ("c", Node::Open(element)) => {
            let (row, column) = attribute(element, "r").and_then(|at| position(&at)).unwrap_or((cell.row, next_column));
            // A result that is text may be empty.
            let has_result = !awaits_calculation && attribute(element, "t").as_deref() == Some("str");
            cell = XlsxCell { row, column, has_formula: false, has_result };
            next_column = column + 1;
            marks.show(row, column, styles.shown(number(element, "s").unwrap_or(0)));
        }
        ("f", Node::Open(_)) => cell.has_formula = true,
        // Programs that cannot calculate store a zero, and ask for a calculation.
        ("v", Node::Text(result)) => cell.has_result = !(awaits_calculation && result == "0"),
        ("c", Node::Close) if cell.has_formula && !cell.has_result => marks.lacks_result(cell.row, cell.column),
        ("mergeCell", Node::Open(element)) => {
            let corners = attribute(element, "ref")
                .and_then(|range| range.split_once(':').and_then(|(first, last)| position(first).zip(position(last))));
            marks.merged.extend(
                corners.map(|((top, left), (bottom, right))| {
                    (left..right.saturating_add(1), top..bottom.saturating_add(1))
                }),
            );
        }
        _ => {}
    })
}

/// A cell of an ods file that has content. One element may stand for many equal cells, so it covers ranges.
struct OdsCell<'a> {
    sheet: &'a str,
    rows: Range<usize>,
    columns: Range<usize>,
    is_hidden: bool,
    element: &'a BytesStart<'a>,
}

/// Calls `visit` with each cell that has content, in all sheets.
fn ods_cells(archive: &mut ZipArchive<impl Read + Seek>, mut visit: impl FnMut(OdsCell)) -> Option<()> {
    let mut sheet = String::new();
    let mut rows = 0..0;
    let mut columns = 0..0;
    let mut is_hidden = false;
    let after = |before: &Range<usize>, count: Option<usize>| before.end..before.end.saturating_add(count.unwrap_or(1));
    walk(archive, "content.xml", |name, node| match (name, node) {
        ("table", Node::Open(element)) => {
            sheet = attribute(element, "name").unwrap_or_default().into_owned();
            rows = 0..0;
        }
        ("table-row", Node::Open(element)) => {
            rows = after(&rows, number(element, "number-rows-repeated"));
            columns = 0..0;
            is_hidden = attribute(element, "visibility").is_some_and(|visibility| visibility != "visible");
        }
        ("table-cell" | "covered-table-cell", Node::Open(element)) => {
            columns = after(&columns, number(element, "number-columns-repeated"));
            let is_content = |name: &str| name.contains("value") || name == "formula";
            if element
                .attributes()
                .with_checks(false)
                .flatten()
                .any(|attribute| is_content(attribute.key.local_name().as_ref()))
            {
                visit(OdsCell { sheet: &sheet, rows: rows.clone(), columns: columns.clone(), is_hidden, element });
            }
        }
        _ => {}
    })
}

/// Counts the cells of all sheets, from A1 to the last used cell of each. calamine would allocate them all at once.
pub fn ods_size(archive: &mut ZipArchive<impl Read + Seek>) -> u64 {
    let mut earlier = 0u64;
    let mut sheet = String::new();
    let mut height = 0u64;
    let mut width = 0u64;
    // calamine reports the damage, if there is any.
    let _ = ods_cells(archive, |cell| {
        if cell.sheet != sheet || (cell.rows.end as u64) < height {
            earlier = earlier.saturating_add(height.saturating_mul(width));
            sheet = cell.sheet.to_owned();
            width = 0;
        }
        height = cell.rows.end as u64;
        width = width.max(cell.columns.end as u64);
    });
    earlier.saturating_add(height.saturating_mul(width))
}

/// Applies the marks of the ods sheet called `sheet`. Returns `None` if the file is damaged.
pub fn mark_ods(archive: &mut ZipArchive<impl Read + Seek>, sheet: &str, marks: &mut Marks) -> Option<()> {
    let mut last_hidden = 0..0;
    ods_cells(archive, |OdsCell { sheet: sheet_of_cell, rows, columns, is_hidden, element }| {
        if sheet_of_cell != sheet {
            return;
        }
        if is_hidden && std::mem::replace(&mut last_hidden, rows.clone()) != rows {
            rows.clone().for_each(|row| marks.hide(row));
        }
        let kind = attribute(element, "value-type");
        let spanned = number::<usize>(element, "number-rows-spanned");
        let width = number::<usize>(element, "number-columns-spanned").unwrap_or(1);
        let spanned = spanned.or((width > 1).then_some(1));
        let has_formula = attribute(element, "formula").is_some();
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            marks
                .merged
                .extend(spanned.map(|count| (column..column.saturating_add(width), row..row.saturating_add(count))));
            match kind.as_deref() {
                Some("percentage") => marks.show(row, column, Shown::Percent),
                None if has_formula => marks.lacks_result(row, column),
                _ => {}
            }
        }
    })
}

/// Tells whether the xlsx sheet in `part` has a formula. Returns `None` if the part is damaged.
pub fn has_formula(archive: &mut ZipArchive<impl Read + Seek>, part: &str) -> Option<bool> {
    let mut is_found = false;
    walk(archive, part, |name, _| is_found |= name == "f").map(|()| is_found)
}
