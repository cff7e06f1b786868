//! Finds the cells of a record as ranges of the input, so that they can be copied with their quotes as they are.

use std::borrow::Cow;
use std::ops::Range;

use csv_core::ReadFieldResult;

use crate::syntax::is_space;

pub struct Splitter {
    delimiter: u8,
    quoted: csv_core::Reader,
    /// Of the record that was split last.
    pub cells: Vec<Range<usize>>,
    /// Whether that record has quotes, and so perhaps line ends, inside it.
    pub has_quotes: bool,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self {
            delimiter,
            quoted: csv_core::ReaderBuilder::new().delimiter(delimiter).build(),
            cells: Vec::new(),
            has_quotes: false,
        }
    }

    /// Splits the record at `start`, and gives where it ends, before its line end. `None` if a quote is still open.
    #[inline]
    pub fn split(&mut self, bytes: &[u8], start: usize) -> Option<usize> {
        self.cells.clear();
        self.has_quotes = false;
        let mut cell_start = start;
        loop {
            let end = match bytes.get(cell_start) {
                Some(b'"') => self.quoted_end(bytes, cell_start)?,
                _ => plain_end(bytes, cell_start, self.delimiter),
            };
            self.cells.push(cell_start..end);
            if bytes.get(end) != Some(&self.delimiter) {
                return Some(end);
            }
            cell_start = end + 1;
        }
    }

    fn quoted_end(&mut self, bytes: &[u8], mut at: usize) -> Option<usize> {
        self.has_quotes = true;
        self.quoted.reset();
        let (start, mut unused) = (at, [0; 64]);
        while at < bytes.len() {
            let (result, read, _) = self.quoted.read_field(&bytes[at..], &mut unused);
            at += read;
            if let ReadFieldResult::Field { .. } = result {
                return Some(at - 1);
            }
        }
        // The last line needs no end, but its quotes must pair up.
        memchr::memchr_iter(b'"', &bytes[start..]).count().is_multiple_of(2).then_some(at)
    }
}

/// Where the next delimiter or line end is, looking at eight bytes at a time.
#[inline(always)]
fn plain_end(bytes: &[u8], mut at: usize, delimiter: u8) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    while let Some(word) = bytes[at..].first_chunk::<8>().map(|word| u64::from_le_bytes(*word)) {
        let zeros = |sought: u8| {
            let differences = word ^ (ONES * u64::from(sought));
            differences.wrapping_sub(ONES) & !differences & (ONES << 7)
        };
        let found = zeros(delimiter) | zeros(b'\n') | zeros(b'\r');
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|byte| ![delimiter, b'\n', b'\r'].contains(byte)).count()
}

/// What a cell holds, without its quotes and the space around it.
pub fn content(cell: &str) -> Cow<'_, str> {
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
