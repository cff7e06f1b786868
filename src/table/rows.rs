//! Writes the rows of a table, with the changes that were planned.

use super::columns::{Added, Columns, Input, Tail, unit_of_cell};
use super::dialect::Dialect;
use super::header::Header;
use super::records::{Splitter, content, write_cell};
use crate::error::{Error, Note, Span, excerpt};
use crate::input::{Commas, after_line_end, is_missing, respell};
use crate::kernel::{Plans, read_plain};
use crate::number::Math;
use crate::output::{Sink, StreamError};
use crate::quantity::Value;
use crate::render::{Printed, Printer, Style};
use crate::session::Session;

pub struct Rows<'a> {
    session: &'a Session,
    columns: &'a Columns,
    dialect: &'a Dialect,
    fail_fast: bool,
    splitter: Splitter,
    /// For each converted column.
    plans: Vec<Plans<'a>>,
    /// Where the next record starts, as a line of the file and as a row of a spreadsheet.
    pub line: u64,
    row: u64,
    after_return: bool,
    /// The faults of the record at hand: the error, the text that it is in, and the column.
    faults: Vec<(Error, String, String)>,
}

/// What a formula has for an input, or gives.
enum Cell {
    Value(Value),
    /// Empty, `NA`, or reported as bad: what to write in its place.
    Missing(String),
}

fn line_ends(text: &str) -> u64 {
    (text.matches(['\n', '\r']).count() - text.matches("\r\n").count()) as u64
}

impl<'a> Rows<'a> {
    pub fn new(
        session: &'a Session,
        columns: &'a Columns,
        tails: &'a [Tail<'a>],
        dialect: &'a Dialect,
        fail_fast: bool,
    ) -> Self {
        let plans =
            columns.converted.iter().zip(tails).map(|(column, tail)| Plans::new(&column.conversion, &**tail)).collect();
        let splitter = Splitter::new(dialect.delimiter);
        Self {
            session,
            columns,
            dialect,
            fail_fast,
            splitter,
            plans,
            line: 1,
            row: 1,
            after_return: false,
            faults: Vec::new(),
        }
    }

    /// Writes the title rows and the header. Gives how much of `text` that was.
    pub fn write_head(&mut self, text: &str, sink: &mut Sink) -> usize {
        let (start, delimiter, output) = (self.dialect.header_start, self.dialect.delimiter, &mut sink.buffer);
        let Some(end) = self.splitter.split(text.as_bytes(), start) else { return 0 };
        let mut copied = 0;
        for column in &self.columns.converted {
            let Some(cell) = self.splitter.cells.get(column.index).cloned() else { continue };
            let raw = &text[cell.clone()];
            output.extend_from_slice(&text.as_bytes()[copied..cell.end - raw.trim_start_matches(' ').len()]);
            write_cell(&column.header, raw.starts_with('"'), delimiter, output);
            copied = cell.end;
        }
        output.extend_from_slice(&text.as_bytes()[copied..end]);
        for added in &self.columns.added {
            output.push(self.dialect.added_delimiter());
            write_cell(
                &Header::new(&added.name).without_unit().with_unit(&added.unit),
                false,
                self.dialect.added_delimiter(),
                output,
            );
        }
        let next = after_line_end(text.as_bytes(), end);
        output.extend_from_slice(if end == next { b"\n" } else { &text.as_bytes()[end..next] });
        (self.line, self.row) = (1 + line_ends(&text[..next]), 2 + line_ends(&text[..start]));
        next
    }

    /// Writes the whole records at the start of `text`. Gives how much of it that was.
    pub fn convert(&mut self, text: &str, sink: &mut Sink) -> Result<usize, StreamError> {
        let bytes = text.as_bytes();
        let mut start = usize::from(self.after_return && text.starts_with('\n'));
        sink.buffer.extend_from_slice(&bytes[..start]);
        while start < bytes.len()
            && let Some(end) = self.splitter.split(bytes, start)
        {
            let (row_start, next) = (sink.buffer.len(), after_line_end(bytes, end));
            self.write_record(text, start, end, sink);
            sink.buffer.extend_from_slice(if end == next { b"\n" } else { &bytes[end..next] });
            if !self.faults.is_empty() {
                if self.fail_fast {
                    sink.buffer.truncate(row_start);
                }
                self.report(sink)?;
                if self.fail_fast {
                    return Ok(bytes.len());
                }
            }
            self.line += 1 + if self.splitter.has_quotes { line_ends(&text[start..end]) } else { 0 };
            self.row += 1;
            start = next;
        }
        self.after_return = text[..start].ends_with('\r');
        Ok(start)
    }

    #[cold]
    fn report(&mut self, sink: &mut Sink) -> Result<(), StreamError> {
        for (error, text, column) in self.faults.drain(..) {
            let place = format!("row {}, column `{}`", self.row, excerpt(&column));
            let error = if text.is_empty() { error.unplaced() } else { error.at(Span::new(0, text.len())) };
            sink.failure(&error, &text, Some(self.line), Some(&place))?;
        }
        Ok(())
    }

    #[inline]
    fn write_record(&mut self, text: &str, start: usize, end: usize, sink: &mut Sink) {
        let (bytes, width) = (text.as_bytes(), self.dialect.headers.len());
        let count = self.splitter.cells.len();
        if count != width && (text[start..end].trim().is_empty() || bytes[start] == b'#') || start == end {
            return sink.buffer.extend_from_slice(&bytes[start..end]);
        }
        let is_shifted =
            count > width && self.splitter.cells[width..].iter().any(|cell| !text[cell.clone()].trim().is_empty());
        if is_shifted {
            let error = Error::syntax(format!("the row has {count} cells, and the header {width}"))
                .with_help("a cell with the delimiter in it needs quotes");
            let column = self.columns.converted.first().map_or_else(
                || self.columns.added[0].name.as_str(),
                |column| self.dialect.headers[column.index].name(),
            );
            self.faults.push((error, text[start..end].to_owned(), column.to_owned()));
        }
        let mark = if self.dialect.commas == Commas::Decimal { b',' } else { b'.' };
        let mut copied = start;
        for (position, column) in self.columns.converted.iter().enumerate() {
            let Some(cell) = self.splitter.cells.get(column.index).cloned() else { break };
            sink.buffer.extend_from_slice(&bytes[copied..cell.start]);
            copied = cell.end;
            if is_shifted {
                continue;
            }
            let quote = usize::from(cell.len() > 2 && bytes[cell.start] == b'"' && bytes[cell.end - 1] == b'"');
            let inside = &bytes[..cell.end - quote];
            let cell_start = sink.buffer.len();
            sink.buffer.extend_from_slice(&b"\""[..quote]);
            // An unquoted result must not have the delimiter in it.
            let plain =
                read_plain(inside, cell.start + quote, mark).filter(|_| quote == 1 || mark != self.dialect.delimiter);
            match plain.and_then(|(number, end)| {
                self.plans[position].write(number, &inside[end..], mark, self.session, &mut sink.buffer)
            }) {
                Some(()) => sink.buffer.extend_from_slice(&b"\""[..quote]),
                None => {
                    sink.buffer.truncate(cell_start);
                    self.convert_cell(&text[cell], position, sink);
                }
            }
        }
        if self.columns.added.is_empty() {
            return sink.buffer.extend_from_slice(&bytes[copied..end]);
        }
        // New cells go right under their headers, whatever the width of the row.
        let own_end = if is_shifted { end } else { self.splitter.cells[count.min(width) - 1].end };
        sink.buffer.extend_from_slice(&bytes[copied..own_end]);
        sink.buffer.extend(std::iter::repeat_n(self.dialect.delimiter, width.saturating_sub(count)));
        self.add_cells(text, is_shifted, sink);
        sink.buffer.extend_from_slice(&bytes[own_end..end]);
    }

    /// Prints a result for a column whose header says `unit`.
    fn show(&self, unit: &str, value: &Value, math: &Math) -> crate::error::Result<Printed> {
        match unit_of_cell(value, math)? {
            own if own == unit => Printer::new(&self.session.options, Style::ValueOnly).print(value, math),
            own => Err(Error::dimension(format!("the result is in `{own}`, and the column in `{unit}`"))),
        }
    }

    fn write_result(&self, printed: Printed, notes: Vec<Note>, was_quoted: bool, sink: &mut Sink) {
        let notes = sink.notes_with(notes, std::slice::from_ref(&printed));
        sink.notes(notes);
        let text = if self.dialect.commas == Commas::Decimal { printed.text.replace('.', ",") } else { printed.text };
        write_cell(&text, was_quoted, self.dialect.added_delimiter(), &mut sink.buffer);
    }

    /// What `read` makes of a cell with a value. A bad one is recorded as a fault.
    fn read<T>(
        &mut self,
        cell: &str,
        index: usize,
        read: impl FnOnce(&Self, &str) -> crate::error::Result<T>,
    ) -> Option<T> {
        let (result, text) = match respell(cell, self.dialect.commas) {
            Ok(text) => (read(self, &text), text),
            Err(error) => (Err(error), cell.into()),
        };
        let column = self.dialect.headers[index].name();
        if let Err(error) = &result
            && self.faults.iter().all(|(.., known)| known != column)
        {
            self.faults.push((error.clone(), text.into_owned(), column.to_owned()));
        }
        result.ok()
    }

    #[cold]
    fn convert_cell(&mut self, raw: &str, position: usize, sink: &mut Sink) {
        let (cell, column) = (content(raw), &self.columns.converted[position]);
        if cell.is_empty() || is_missing(&cell) {
            return sink.buffer.extend_from_slice(raw.as_bytes());
        }
        let convert = |rows: &Self, text: &str| {
            rows.session.convert_cell(text, &column.conversion, &|value, math| rows.show(&column.unit, value, math))
        };
        if let Some((printed, notes)) = self.read(&cell, column.index, convert) {
            self.write_result(printed, notes, raw.starts_with('"'), sink);
        }
    }

    fn add_cells(&mut self, text: &str, is_shifted: bool, sink: &mut Sink) {
        let mut results: Vec<Cell> = Vec::with_capacity(self.columns.added.len());
        for added in &self.columns.added {
            sink.buffer.push(self.dialect.added_delimiter());
            let result =
                if is_shifted { Cell::Missing(String::new()) } else { self.add_cell(text, added, &results, sink) };
            if let Cell::Missing(marker) = &result {
                sink.buffer.extend_from_slice(marker.as_bytes());
            }
            results.push(result);
        }
    }

    fn add_cell(&mut self, text: &str, added: &Added, earlier: &[Cell], sink: &mut Sink) -> Cell {
        let (mut values, mut missing) = (Vec::with_capacity(added.inputs.len()), None);
        for input in &added.inputs {
            match input {
                Input::Added(index) => match &earlier[*index] {
                    Cell::Value(value) => values.push(value.clone()),
                    Cell::Missing(marker) => missing = Some(marker.clone()),
                },
                Input::Cell(index, from) => {
                    let cell =
                        self.splitter.cells.get(*index).map(|cell| content(&text[cell.clone()])).unwrap_or_default();
                    if cell.is_empty() || is_missing(&cell) {
                        missing = Some(cell.into_owned());
                    } else if let Some((value, notes)) =
                        self.read(&cell, *index, |rows, text| rows.session.read_cell(text, from))
                    {
                        sink.notes(notes);
                        values.push(value);
                    } else {
                        missing = Some(String::new());
                    }
                }
            }
        }
        if let Some(marker) = missing {
            return Cell::Missing(marker);
        }
        match self
            .session
            .apply(&added.formula, values, &added.conversion, &|value, math| self.show(&added.unit, value, math))
        {
            Ok(((value, printed), notes)) => {
                self.write_result(printed, notes, false, sink);
                Cell::Value(value)
            }
            Err(error) => {
                self.faults.push((error, String::new(), added.name.clone()));
                Cell::Missing(String::new())
            }
        }
    }
}
