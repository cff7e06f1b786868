//! Applies the marks of a sheet, which are what a person sees and calamine does not report: percent signs, merged
//! cells, hidden rows, and formulas that were never calculated.
//!
//! `xml` and `binary` find the marks in each file format. [`Marks`] changes the cells to match, and makes the notes.

pub mod binary;
pub mod xml;

use std::ops::Range;

use calamine::Data;
use rustc_hash::FxHashMap;

use super::{Cell, Sheet};
use crate::table::text::cell::Look;
use crate::table::wells::row_number;

/// A number of days above this has a date too, even if it is shown as a time of day.
const LONGEST_CLOCK_DAYS: f64 = 10_000.0;

/// How a number is shown, where that changes what it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    AsStored,
    Percent,
    Clock,
}

impl Shown {
    /// Interprets a number format such as `0.0%` or `hh:mm`. Quoted, escaped and bracketed text in it does not count.
    fn by_code(code: &str) -> Self {
        let mut chars = code.chars();
        let mut symbols = String::new();
        while let Some(c) = chars.next() {
            match c {
                '"' => drop(chars.find(|c| *c == '"')),
                '[' => drop(chars.find(|c| *c == ']')),
                '\\' | '_' | '*' => drop(chars.next()),
                _ => symbols.push(c.to_ascii_lowercase()),
            }
        }
        if symbols.contains('%') {
            return Self::Percent;
        }
        let is_time_without_date = symbols.contains(['h', 's']) && !symbols.contains(['d', 'y']);
        if is_time_without_date { Self::Clock } else { Self::AsStored }
    }
}

/// The number formats of a workbook. Excel's three file formats give their built-in formats the same numbers.
#[derive(Default)]
struct Styles {
    custom: FxHashMap<u16, Shown>,
    /// The format of each style.
    formats: Vec<u16>,
}

impl Styles {
    fn define(&mut self, format: usize, code: &str) {
        self.custom.insert(format as u16, Shown::by_code(code));
    }

    fn shown(&self, style: usize) -> Shown {
        let Some(format) = self.formats.get(style) else { return Shown::AsStored };
        self.custom.get(format).copied().unwrap_or(match format {
            9 | 10 => Shown::Percent,
            18..=21 | 45..=47 => Shown::Clock,
            _ => Shown::AsStored,
        })
    }
}

/// Counts the marks of one kind, for a note.
#[derive(Default)]
struct Tally {
    count: usize,
    first_row: usize,
}

impl Tally {
    fn add(&mut self, row: usize) {
        self.first_row = if self.count == 0 { row } else { self.first_row.min(row) };
        self.count += 1;
    }
}

const MOST_MERGED_WELLS: usize = 1 << 20;

/// Applies marks to the cells of a sheet.
pub struct Marks<'a> {
    rows: &'a mut [Vec<Cell>],
    /// The columns and rows of each merged range.
    merged: Vec<(Range<usize>, Range<usize>)>,
    hidden: Tally,
    uncalculated: Tally,
}

impl<'a> Marks<'a> {
    pub fn new(sheet: &'a mut Sheet) -> Self {
        Self { rows: &mut sheet.rows, merged: Vec::new(), hidden: Tally::default(), uncalculated: Tally::default() }
    }

    fn cell(&mut self, row: usize, column: usize) -> Option<&mut Cell> {
        self.rows.get_mut(row)?.get_mut(column)
    }

    /// Records how the cell at `row` and `column` is shown.
    fn show(&mut self, row: usize, column: usize, shown: Shown) {
        let Some(cell) = self.cell(row, column) else { return };
        *cell = match (shown, &*cell) {
            (Shown::Percent, Cell::Stored(Data::Float(number))) => Cell::Percent(*number),
            (Shown::Percent, Cell::Stored(Data::Int(number))) => Cell::Percent(*number as f64),
            (Shown::Clock, Cell::Stored(Data::DateTime(time))) if time.as_f64() < LONGEST_CLOCK_DAYS => {
                Cell::Clock(time.as_f64())
            }
            _ => return,
        };
    }

    fn hide(&mut self, row: usize) {
        if self.rows.get(row).is_some_and(|cells| !cells.is_empty()) {
            self.hidden.add(row);
        }
    }

    /// Empties the cell of a formula that was never calculated.
    fn lacks_result(&mut self, row: usize, column: usize) {
        self.uncalculated.add(row);
        if let Some(cell) = self.cell(row, column) {
            *cell = Cell::EMPTY;
        }
    }

    /// Copies each merged cell into its other rows. A row without values is part of a header, and gets no copy.
    fn fill_merged(&mut self) -> Tally {
        let has_value = |cell: &Cell| Look::of(&cell.text_with_point()).is_value();
        let mut is_data: FxHashMap<usize, bool> = FxHashMap::default();
        let mut filled = Tally::default();
        // For each column, this has the end of the rows that are filled already.
        let mut ends: FxHashMap<usize, usize> = FxHashMap::default();
        self.merged.sort_by_key(|(_, rows)| rows.start);
        for (Range { start: column, .. }, rows) in std::mem::take(&mut self.merged) {
            let Some(cell) = self.cell(rows.start, column).filter(|cell| **cell != Cell::EMPTY).cloned() else {
                continue;
            };
            // No row is filled twice, because the overlapping ranges of a damaged file could take forever.
            let end = ends.entry(column).or_default();
            let start = (rows.start + 1).max(*end);
            let before = filled.count;
            *end = rows.end.max(*end);
            for (row, cells) in self.rows.iter_mut().enumerate().take(rows.end).skip(start) {
                if *is_data.entry(row).or_insert_with(|| cells.iter().any(has_value)) {
                    cells.resize(cells.len().max(column + 1), Cell::EMPTY);
                    cells[column] = cell.clone();
                    if filled.count == before {
                        filled.add(rows.start);
                    }
                }
            }
        }
        filled
    }

    /// Copies each merged cell of a plate's grid, which has a row's letter to its left, into all its wells.
    fn fill_wells(&mut self) -> Tally {
        let mut filled = Tally::default();
        // The work is limited, because the overlapping ranges of a damaged file could take forever.
        let mut room = MOST_MERGED_WELLS;
        for (columns, rows) in &self.merged {
            let Some(cell) = self.rows.get(rows.start).and_then(|cells| cells.get(columns.start)).cloned() else {
                continue;
            };
            let is_lettered = |cells: &&mut Vec<Cell>| {
                cells.iter().take(columns.start).any(|cell| row_number(&cell.text_with_point()).is_some())
            };
            let before = room;
            for cells in self.rows.iter_mut().take(rows.end).skip(rows.start).take_while(is_lettered) {
                let Some(left) = room.checked_sub(columns.len().max(1)) else { return filled };
                room = left;
                cells.resize(cells.len().max(columns.end), Cell::EMPTY);
                cells.get_mut(columns.clone()).unwrap_or_default().fill(cell.clone());
            }
            if room < before {
                filled.add(rows.start);
            }
        }
        filled
    }

    /// Fills the merged cells, and returns the notes on all marks. `has_grids` says that the sheet is read as a plate.
    pub fn finish(mut self, has_grids: bool) -> Vec<String> {
        let tallies = [
            (
                if has_grids { self.fill_wells() } else { Tally::default() },
                "a merged cell counts for each of its wells",
            ),
            (self.fill_merged(), "a merged cell counts for each of its rows"),
            (self.hidden, "a hidden row is read like any other"),
            (
                self.uncalculated,
                "a formula has no stored result, so its cell is empty; open the file \
                 in a spreadsheet program and save it again",
            ),
        ];
        let note = |(Tally { count, first_row }, text): (Tally, &str)| match count {
            0 => None,
            1 => Some(format!("{text} (row {})", first_row + 1)),
            _ => Some(format!("{text} ({count} times, from row {} on)", first_row + 1)),
        };
        tallies.into_iter().filter_map(note).collect()
    }
}
