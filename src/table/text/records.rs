//! Splits the text of a table into records and cells.
//!
//! A cell is a range of the input and not a copy, so that an unchanged cell is written again with its quotes and
//! spaces as they are. A record is usually one line, but a quoted cell may have line ends in it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;

use csv_core::ReadFieldResult;

use crate::input::{after_line_end, line_end, plain_end};
use crate::syntax::is_space;

/// What stands between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs separates cells, as between aligned columns.
    Spaces,
}

impl Separator {
    pub fn byte(self) -> u8 {
        if let Self::Byte(byte) = self { byte } else { b' ' }
    }
}

/// Splits one record after another, and reuses its list of cells.
pub struct Splitter {
    separator: Separator,
    /// The cells of the record that was split last.
    pub cells: Vec<Range<usize>>,
    /// Whether that record has quotes, and so perhaps line ends, inside it.
    pub has_quotes: bool,
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Returns where the quoted field at `start` ends, or `None` if its quotes stay open.
fn field_end(bytes: &[u8], start: usize, delimiter: u8) -> Option<usize> {
    thread_local! {
        /// The reader is kept with its delimiter, because building a reader takes as long as splitting hundreds of rows.
        static READER: RefCell<Option<(u8, csv_core::Reader)>> = const { RefCell::new(None) };
    }
    READER.with_borrow_mut(|kept| {
        kept.take_if(|(kept_delimiter, _)| *kept_delimiter != delimiter);
        let (_, reader) =
            kept.get_or_insert_with(|| (delimiter, csv_core::ReaderBuilder::new().delimiter(delimiter).build()));
        reader.reset();
        let mut at = start;
        let mut unused = [0; 64];
        while at < bytes.len() {
            let (result, read, _) = reader.read_field(&bytes[at..], &mut unused);
            at += read;
            if let ReadFieldResult::Field { .. } = result {
                return Some(at - 1);
            }
        }
        // The last line of a file needs no line end, but its quotes must pair up.
        memchr::memchr_iter(b'"', &bytes[start..]).count().is_multiple_of(2).then_some(at)
    })
}

impl Splitter {
    pub fn new(separator: Separator) -> Self {
        Self { separator, cells: Vec::new(), has_quotes: false }
    }

    /// Splits the record at `start`, and returns the position of its line end. Returns `None` if a quote is still open.
    #[inline(always)]
    pub fn split(&mut self, bytes: &[u8], start: usize) -> Option<usize> {
        self.cells.clear();
        self.has_quotes = false;
        let Separator::Byte(delimiter) = self.separator else { return Some(self.split_aligned(bytes, start)) };
        let mut cell_start = start;
        loop {
            let end = match bytes.get(cell_start) {
                Some(b'"') => self.quoted_end(bytes, cell_start, bytes[start] == b'#')?,
                _ => plain_end(bytes, cell_start, delimiter),
            };
            self.cells.push(cell_start..end);
            if bytes.get(end) != Some(&delimiter) {
                return Some(end);
            }
            cell_start = end + 1;
        }
    }

    /// Splits the line at `at` at its runs of blanks, and returns the position of its line end.
    #[inline(never)]
    fn split_aligned(&mut self, bytes: &[u8], mut at: usize) -> usize {
        let line = &bytes[..line_end(bytes, at).0];
        loop {
            at += line[at..].iter().take_while(|byte| is_blank(byte)).count();
            let Some(first) = line.get(at) else { return at };
            let mut is_quoted = false;
            let is_inside = |byte: &&u8| {
                is_quoted ^= *first == b'"' && **byte == b'"';
                is_quoted || !is_blank(byte)
            };
            let end = at + line[at..].iter().take_while(is_inside).count();
            self.cells.push(at..end);
            at = end;
        }
    }

    /// Returns where the cell that starts with a quote at `start` ends.
    #[inline(never)]
    fn quoted_end(&mut self, bytes: &[u8], start: usize, is_in_comment: bool) -> Option<usize> {
        self.has_quotes = true;
        let end = field_end(bytes, start, self.separator.byte());
        // A cell that spans lines and does not end in a quote began with a stray quote. It must not swallow the next rows.
        let is_stray = match end.map(|end| &bytes[start..end]) {
            Some(cell) => !cell.trim_ascii_end().ends_with(b"\"") && memchr::memchr2(b'\n', b'\r', cell).is_some(),
            None => is_in_comment,
        };
        if is_stray { Some(plain_end(bytes, start, self.separator.byte())) } else { end }
    }
}

/// The cells of one record.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub text: &'a str,
    pub cells: &'a [Range<usize>],
}

impl<'a> Row<'a> {
    /// Returns a cell with its quotes and spaces. A cell that the row lacks is empty.
    #[inline]
    pub fn raw(&self, index: usize) -> &'a str {
        self.cells.get(index).map_or("", |cell| &self.text[cell.clone()])
    }

    /// Returns the content of a cell, without its quotes and the space around it.
    pub fn get(&self, index: usize) -> Cow<'a, str> {
        content(self.raw(index))
    }

    pub fn all(self) -> impl Iterator<Item = Cow<'a, str>> {
        (0..self.cells.len()).map(move |index| self.get(index))
    }

    /// Counts the cells that are not empty.
    pub fn filled(self) -> usize {
        self.all().filter(|cell| !cell.is_empty()).count()
    }

    /// Tells whether the row has `width` cells. Further empty cells at its end do not count.
    pub fn is_as_wide(&self, width: usize) -> bool {
        self.cells.len() >= width && (width..self.cells.len()).all(|index| self.get(index).is_empty())
    }

    /// Counts the spaces before the content of a cell.
    #[inline]
    pub fn indent(&self, index: usize) -> usize {
        self.cells
            .get(index)
            .map_or(0, |cell| self.text.as_bytes()[cell.clone()].iter().take_while(|byte| **byte == b' ').count())
    }

    /// Returns the lines above the row that are not blank, the nearest first.
    pub fn lines_above(&self) -> impl Iterator<Item = &'a str> {
        lines_before(self.text, self.cells.first().map_or(0, |cell| cell.start))
    }

    pub fn is_marked_as_comment(&self) -> bool {
        matches!(self.raw(0).as_bytes(), [b'#' | b'@', ..] | [b'/', b'/', ..] | [b'%', b' ', ..] | [b'%'])
    }
}

/// Returns the last few lines of `text` that end before `end` and are not blank, from the last to the first.
pub fn lines_before(text: &str, end: usize) -> impl Iterator<Item = &str> {
    const MOST_BLANK: usize = 64;
    text[..end].rsplit(['\n', '\r']).take(MOST_BLANK).filter(|line| !line.trim().is_empty())
}

/// A record of the sample.
#[derive(Clone)]
pub struct Record<'a> {
    text: &'a str,
    pub cells: Vec<Range<usize>>,
    pub span: Range<usize>,
    pub follows_blank: bool,
}

impl Record<'_> {
    pub fn row(&self) -> Row<'_> {
        Row { text: self.text, cells: &self.cells }
    }

    fn follows_comment(&self) -> bool {
        let before = self.text[..self.span.start].trim_end();
        before[before.rfind(['\n', '\r']).map_or(0, |end| end + 1)..].starts_with(['#', '%'])
    }

    /// Returns the record as a row of the head: without a leading `#`, and with aligned words joined to give `width` cells.
    pub fn as_head(&self, separator: Separator, width: usize) -> Self {
        let mut cells = self.cells.clone();
        let first = self.row().raw(0);
        let name = first.trim_start_matches(['#', ' ']);
        // The `~A` of a well log marks the line, and has no column under it.
        let is_section_mark = separator == Separator::Spaces && first.starts_with('~') && cells.len() == width + 1;
        if is_section_mark {
            cells.remove(0);
        } else if first.starts_with('#') && !name.is_empty() && !name.starts_with('/') {
            cells[0].start = cells[0].end - name.len();
        } else if separator == Separator::Spaces
            && matches!(first, "#" | "%")
            && (cells.len() != width || self.follows_comment())
        {
            cells.remove(0);
        }
        if separator == Separator::Spaces && cells.len() > width {
            // The words of `Mass (dry g)` belong together by their brackets. Failing that, a single space joins words.
            let is_in_brackets = |before: &Range<usize>, cell: &Range<usize>| {
                let before = &self.text[before.clone()];
                let is_open = before.matches(['(', '[']).count() > before.matches([')', ']']).count();
                let follows_name = !before.starts_with(['(', '[']);
                is_open || follows_name && self.text[cell.clone()].starts_with(['(', '['])
            };
            let is_close = |before: &Range<usize>, cell: &Range<usize>| &self.text[before.end..cell.start] == " ";
            let ways = [joined(&cells, is_in_brackets), joined(&cells, is_close)];
            cells = ways.into_iter().find(|cells| cells.len() == width).unwrap_or(cells);
        }
        Self { cells, span: self.span.clone(), ..*self }
    }

    /// Returns the record with one cell for each cell of `header`: the word that stands under that cell, or else an
    /// empty cell. Returns `None` if some word does not stand under exactly one cell.
    pub fn placed_under(&self, header: &Self) -> Option<Self> {
        let columns = |record: &Self, cell: &Range<usize>| {
            let start = record.text[record.span.start..cell.start].chars().count();
            start..start + record.text[cell.clone()].chars().count()
        };
        let mut words = self.cells.iter().peekable();
        let mut cells = Vec::new();
        let titles: Vec<_> = header.cells.iter().map(|title| columns(header, title)).collect();
        for (index, title) in titles.iter().enumerate() {
            let is_under = |cell: &&Range<usize>| {
                let overlaps = |title: &Range<usize>| {
                    let cell = columns(self, cell);
                    cell.start < title.end && title.start < cell.end
                };
                overlaps(title) && !titles.get(index + 1).is_some_and(overlaps)
            };
            let at = words.peek().map_or(self.span.end, |next| next.start);
            cells.push(words.next_if(is_under).cloned().unwrap_or(at..at));
        }
        words.next().is_none().then(|| Self { cells, span: self.span.clone(), ..*self })
    }
}

/// Merges each cell into the cell before it, if `belong` says that the two belong together.
fn joined(cells: &[Range<usize>], belong: impl Fn(&Range<usize>, &Range<usize>) -> bool) -> Vec<Range<usize>> {
    const LONGEST_NAME: usize = 200;
    let mut joined: Vec<Range<usize>> = Vec::new();
    for cell in cells {
        match joined.last_mut() {
            Some(last) if last.len() < LONGEST_NAME && belong(last, cell) => last.end = cell.end,
            _ => joined.push(cell.clone()),
        }
    }
    joined
}

/// Returns the records of `text` from `start` on, without the blank ones.
pub fn records(text: &str, mut start: usize, separator: Separator) -> impl Iterator<Item = Record<'_>> {
    let mut splitter = Splitter::new(separator);
    std::iter::from_fn(move || {
        let mut follows_blank = false;
        while start < text.len() {
            let span = start..splitter.split(text.as_bytes(), start)?;
            start = after_line_end(text.as_bytes(), span.end);
            if (Row { text, cells: &splitter.cells }).all().any(|cell| !cell.is_empty()) {
                return Some(Record { text, cells: splitter.cells.clone(), span, follows_blank });
            }
            follows_blank = true;
        }
        None
    })
}

/// Returns what a cell holds, without its quotes and the space around it.
#[inline]
pub fn content(cell: &str) -> Cow<'_, str> {
    let is_bare = |byte: &u8| byte.is_ascii_graphic() && *byte != b'"';
    if cell.as_bytes().first().is_some_and(is_bare) && cell.as_bytes().last().is_some_and(is_bare) {
        return cell.into();
    }
    let cell = cell.trim_matches(is_space);
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if inside.contains('"') => inside.replace("\"\"", "\"").trim().to_owned().into(),
        Some(inside) => inside.trim_matches(is_space).into(),
        None => cell.into(),
    }
}

/// Appends `text` as a cell, in quotes if it `was_quoted` or needs them.
pub fn write_cell(text: &str, was_quoted: bool, delimiter: u8, output: &mut Vec<u8>) {
    if was_quoted || text.bytes().any(|byte| [delimiter, b'"', b'\n', b'\r'].contains(&byte)) {
        output.extend_from_slice(format!("\"{}\"", text.replace('"', "\"\"")).as_bytes());
    } else {
        output.extend_from_slice(text.as_bytes());
    }
}

/// Appends `new` in place of an aligned cell of `old_width`. If there is room, the new cell ends where the old one did.
pub fn write_aligned(new: &[u8], old_width: usize, output: &mut Vec<u8>) {
    let blanks = output.iter().rev().take_while(|byte| **byte == b' ').count();
    let spare = if blanks > 1 { new.len().saturating_sub(old_width).min(blanks - 1) } else { 0 };
    output.truncate(output.len() - spare);
    output.extend(std::iter::repeat_n(b' ', if blanks > 1 { old_width.saturating_sub(new.len()) } else { 0 }));
    output.extend_from_slice(new);
}
