//! Detects the delimiter, the header row and the decimal mark from the start of a table.

use super::TableSettings;
use super::header::Header;
use super::records::{Splitter, content};
use super::spec::mentioned_names;
use crate::error::Note;
use crate::input::{Commas, after_line_end, line_end, readings, token_length};

/// In the order in which they win a tie. A table of one column gets the first, which leaves commas in its cells.
const DELIMITERS: [u8; 4] = [b'\t', b',', b';', b'|'];
/// The header is looked for in this many records.
const MOST_TITLE_ROWS: usize = 200;

pub struct Dialect {
    pub delimiter: u8,
    is_delimiter_unknown: bool,
    pub commas: Commas,
    /// Where the header row starts.
    pub header_start: usize,
    pub headers: Vec<Header>,
    /// The rows of the sample under the header.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<Note>,
}

/// The records of `sample` that have something in them, each with where it starts.
fn records(sample: &str, delimiter: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let (mut splitter, mut next) = (Splitter::new(delimiter), 0);
    let record = move || {
        let start = Some(next).filter(|start| *start < sample.len())?;
        next = after_line_end(sample.as_bytes(), splitter.split(sample.as_bytes(), start)?);
        Some((start, splitter.cells.iter().map(|cell| content(&sample[cell.clone()]).into_owned()).collect::<Vec<_>>()))
    };
    std::iter::from_fn(record).filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
}

/// How much a row looks like the header: the `wanted` names in it, and whether the rows below are as wide.
fn score(row: &[String], below: &[(usize, Vec<String>)], wanted: &[String]) -> (usize, bool, usize) {
    let headers: Vec<Header> = row.iter().map(|cell| Header::new(cell)).collect();
    let named = wanted.iter().filter(|name| headers.iter().any(|header| header.matches(name))).count();
    let filled = row.iter().filter(|cell| !cell.is_empty()).count();
    (named, row.len() > 1 && below.first().is_none_or(|(_, next)| next.len() == row.len()), filled)
}

pub fn detect(sample: &str, settings: &TableSettings) -> Dialect {
    let skip_line = |start: usize, _| line_end(sample.as_bytes(), start).1;
    let start = (0..settings.title_lines.unwrap_or(0).min(sample.len())).fold(0, skip_line);
    let wanted = mentioned_names(settings);
    let mut best = None;
    for delimiter in settings.delimiter.map_or(DELIMITERS.to_vec(), |given| vec![given]) {
        let rows: Vec<_> = records(&sample[start..], delimiter).take(MOST_TITLE_ROWS).collect();
        for (index, (offset, row)) in
            rows.iter().enumerate().take(if settings.title_lines.is_some() { 1 } else { rows.len() })
        {
            let score = score(row, &rows[index + 1..], &wanted);
            if best.is_none_or(|(best, _, _)| score > best) {
                best = Some((score, delimiter, start + offset));
            }
        }
    }
    let (_, delimiter, header_start) = best.unwrap_or((Default::default(), DELIMITERS[0], start));
    let mut rows = records(&sample[header_start..], delimiter).map(|(_, row)| row);
    let headers: Vec<Header> =
        rows.next().map_or_else(Vec::new, |row| row.iter().map(|cell| Header::new(cell)).collect());
    let is_delimiter_unknown = headers.len() == 1 && settings.delimiter.is_none();
    let mut dialect = Dialect {
        delimiter,
        is_delimiter_unknown,
        commas: settings.commas,
        header_start,
        headers,
        rows: rows.collect(),
        notes: Vec::new(),
    };
    if settings.title_lines.is_none() && !sample[..header_start].trim().is_empty() {
        dialect.notes.push(
            "the lines above the header are kept as they are; `--skip` says how many there are".to_owned().into(),
        );
    }
    if settings.commas == Commas::Unknown {
        dialect.detect_commas(&wanted);
    }
    dialect
}

/// What the numbers in some cells show of their decimal mark.
#[derive(Default)]
struct Evidence {
    point: bool,
    comma: bool,
    /// `1,234` or `1.234`.
    unclear_comma: bool,
    unclear_point: bool,
}

impl Dialect {
    /// The delimiter before a new column. A table of one column shows none, so it gets the usual one.
    pub fn added_delimiter(&self) -> u8 {
        match (self.is_delimiter_unknown, self.commas) {
            (false, _) => self.delimiter,
            (true, Commas::Decimal) => b';',
            (true, _) => b',',
        }
    }

    fn evidence(&self, counts: impl Fn(&Header) -> bool) -> Evidence {
        let columns: Vec<usize> = (0..self.headers.len()).filter(|index| counts(&self.headers[*index])).collect();
        let mut evidence = Evidence::default();
        for cell in self.rows.iter().flat_map(|row| columns.iter().filter_map(|index| row.get(*index))) {
            let unsigned = cell.trim_start_matches(['-', '+', '−']);
            let token = &unsigned[..token_length(unsigned)];
            match readings(token) {
                (Some(_), None) => evidence.point = true,
                (None, Some(_)) => evidence.comma = true,
                (Some(point), Some(comma)) if point != comma && token.contains(',') => evidence.unclear_comma = true,
                (Some(point), Some(comma)) if point != comma => evidence.unclear_point = true,
                _ => {}
            }
        }
        evidence
    }

    /// The columns that are used speak first. The others may hold versions, lists or dates.
    fn detect_commas(&mut self, wanted: &[String]) {
        let used = self.evidence(|header| wanted.iter().any(|name| header.matches(name)));
        let is_semicolon = self.delimiter == b';';
        let (point, comma) = match used.point || used.comma || self.delimiter == b',' {
            true => (used.point, used.comma),
            false => {
                let all = self.evidence(|_| true);
                (all.point, all.comma)
            }
        };
        if !point && (comma || is_semicolon && used.unclear_comma) {
            self.commas = Commas::Decimal;
            self.notes.push(
                "commas in numbers are read as decimal marks; `--thousands-comma` says otherwise".to_owned().into(),
            );
        } else if used.point && !comma {
            self.commas = Commas::Thousands;
        } else if !point && is_semicolon && used.unclear_point {
            self.notes.push("points in numbers are read as decimal marks, not as grouping thousands; `--decimal-comma` says otherwise".to_owned().into());
        }
    }
}
