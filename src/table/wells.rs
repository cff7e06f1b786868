//! Turns the grids of a microplate into a table with a row for each well, for `--wells`.
//!
//! A grid has a head row that counts 1, 2, 3 …, and under it rows that start with A, B, C …. A file may have several
//! grids, and each becomes one column. The result is CSV text, which the rest of `table` reads like any other file.

use std::io::Read;
use std::ops::Range;

use super::TableSettings;
use super::layout::dialect::SEPARATORS;
use super::text::records::{Record, Row, Separator, records, write_cell};
use super::text::source::line_ends;
use crate::error::{Error, Result, excerpt};
use crate::input::{Block, Decoder, line_end};
use crate::limits;

/// The largest plates have 48 rows and 72 columns.
const MOST_ROWS: usize = 52;
const MOST_COLUMNS: u32 = 96;

/// One grid, with a value for each well.
struct Grid {
    title: String,
    /// The position of the grid's head row in the text.
    start: usize,
    letters: Vec<String>,
    numbers: Vec<u32>,
    /// The values of the wells, row after row.
    cells: Vec<String>,
}

/// Returns the index of the plate's row with these `letters`: 0 for `A`, 25 for `Z`, and 31 for `AF`.
pub(super) fn row_number(letters: &str) -> Option<usize> {
    match *letters.to_ascii_uppercase().as_bytes() {
        [letter @ b'A'..=b'Z'] => Some(usize::from(letter - b'A')),
        [b'A', letter @ b'A'..=b'Z'] => Some(26 + usize::from(letter - b'A')),
        _ => None,
    }
}

/// Finds each run of rising numbers in `row`, and returns it with the index of its first cell. A run starts with two
/// consecutive numbers in adjacent cells. After these, it may skip numbers and have blank cells, which are `None`.
fn counting_runs(row: Row) -> Vec<(usize, Vec<Option<u32>>)> {
    let mut runs: Vec<(usize, Vec<Option<u32>>)> = Vec::new();
    let mut last = None;
    for (index, cell) in row.all().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let number = cell.trim_end_matches(".0").parse().ok().filter(|number| (1..=MOST_COLUMNS).contains(number));
        let before = std::mem::replace(&mut last, number);
        match (runs.last_mut(), before, number) {
            (_, _, None) => {}
            (Some((first, run)), Some(before), Some(current))
                if current > before && (run.len() > 1 || current == before + 1 && index == *first + 1) =>
            {
                run.resize(index - *first, None);
                run.push(number);
            }
            _ => runs.push((index, vec![number])),
        }
    }
    runs.retain(|(_, run)| run.len() > 1);
    runs
}

/// Searches a text for grids, with one separator.
struct Finder<'a> {
    text: &'a str,
    separator: Separator,
    rows: Vec<Record<'a>>,
    /// For each row, whether it is part of a grid or its title.
    is_used: Vec<bool>,
    notes: Vec<String>,
}

impl Finder<'_> {
    /// Returns the number of the line that has the position `start`.
    fn line(&self, start: usize) -> u64 {
        1 + line_ends(&self.text[..start])
    }

    /// Returns the title of the grid whose head is the row `head`. The title is in the `corner` cell, or else in the
    /// row above, before the cell `end`.
    fn title(&mut self, head: usize, corner: Option<usize>, end: usize) -> String {
        let is_title = |cell: &str| cell.contains(char::is_alphanumeric);
        let in_corner = corner.map(|index| self.rows[head].row().get(index)).filter(|cell| is_title(cell));
        if let Some(title) = in_corner {
            return title.into_owned();
        }
        // A head row that is used already has another grid on the left, and the two grids share the row above.
        let Some(above) = head.checked_sub(1).filter(|above| !self.is_used[*above] || self.is_used[head]) else {
            return String::new();
        };
        let row = self.rows[above].row();
        let start = if self.is_used[head] { corner.unwrap_or(0) } else { 0 };
        let end = if self.separator == Separator::Spaces { row.cells.len() } else { end };
        let words: Vec<_> = (start..end).map(|index| row.get(index)).filter(|cell| is_title(cell)).collect();
        self.is_used[above] |= !words.is_empty();
        words.join(" ").trim_end_matches(':').to_owned()
    }

    /// Returns the range of rows for each letter under the row `head`. A letter has several rows if the plate reader
    /// has several channels, and only the first of these rows has the letter.
    fn lettered_rows(&self, head: usize, letter_index: usize, cells: &Range<usize>) -> Vec<Range<usize>> {
        let mut found: Vec<Range<usize>> = Vec::new();
        let mut last = None;
        for (index, record) in self.rows.iter().enumerate().skip(head + 1) {
            let row = record.row();
            let letter = row.get(letter_index);
            let is_next_head = || counting_runs(row).iter().any(|(first, run)| (*first..first + run.len()) == *cells);
            let is_channel =
                letter.is_empty() && !record.follows_blank && cells.clone().any(|index| !row.get(index).is_empty());
            let has_room = found.len() < MOST_ROWS;
            match (row_number(&letter), found.last_mut()) {
                (Some(number), _) if Some(number) > last && has_room && !(record.follows_blank && is_next_head()) => {
                    last = Some(number);
                    found.push(index..index + 1);
                }
                (None, Some(rows)) if is_channel && !is_next_head() => rows.end += 1,
                _ => break,
            }
        }
        found
    }

    /// Returns the name of the channel, which is the word that each of `rows` has after its last well. It is an error
    /// if the rows differ there, unless another column or grid stands beside this grid.
    fn channel(&self, head: usize, rows: &[&Record], cells: &Range<usize>) -> Result<String> {
        let after = |record: &Record| record.row().get(cells.end).into_owned();
        let has_neighbour = !after(&self.rows[head]).is_empty()
            || counting_runs(self.rows[head].row()).iter().any(|(first, _)| *first == cells.end + 1);
        let is_ragged =
            |record: &&&Record| record.cells.len() < cells.end || !has_neighbour && after(record) != after(rows[0]);
        let Some(odd) = rows.iter().find(is_ragged) else {
            return Ok(if has_neighbour { String::new() } else { after(rows[0]) });
        };
        // The first row may be the one that is too long.
        let odd = if odd.cells.len() >= cells.end && after(odd).is_empty() { &rows[0] } else { odd };
        let error = Error::syntax(format!(
            "the grid is ragged: line {} does not have one cell for each of {} columns",
            self.line(odd.span.start),
            cells.len()
        ));
        Err(error.with_help("an empty well needs an empty cell"))
    }

    /// Reads the grids, one for each channel, under a run of `numbers` that starts at cell `first` of the row `head`.
    fn grids_under(&mut self, head: usize, first: usize, numbers: &[Option<u32>]) -> Result<Vec<Grid>> {
        // Among aligned columns, a blank corner is not a cell, so the letters are always in the first cell.
        let corner = first.checked_sub(1);
        let letter_index = if self.separator == Separator::Spaces { Some(0) } else { corner };
        let Some(letter_index) = letter_index else { return Ok(Vec::new()) };
        let cells = letter_index + 1..letter_index + 1 + numbers.len();
        let lettered = self.lettered_rows(head, letter_index, &cells);
        let Some(channels) = lettered.first().map(Range::len) else { return Ok(Vec::new()) };
        let start = self.rows[head].span.start;
        let letters: Vec<String> =
            lettered.iter().map(|rows| self.rows[rows.start].row().get(letter_index).to_uppercase()).collect();
        // Further rows under the last letter may be a footer, so only there are more rows allowed.
        let has_uneven_rows = lettered[..lettered.len() - 1].iter().any(|rows| rows.len() != channels);
        if has_uneven_rows || lettered[lettered.len() - 1].len() < channels {
            return Err(Error::syntax(format!(
                "the grid at line {} is ragged: some of its rows have no letter",
                self.line(start)
            )));
        }
        let title = self.title(head, corner, cells.end);
        let columns = || cells.clone().zip(numbers);
        let is_filled = |index| lettered.iter().any(|rows| !self.rows[rows.start].row().get(index).is_empty());
        if columns().any(|(index, number)| number.is_none() && is_filled(index)) {
            self.notes
                .push(format!("a column of the grid at line {} has no number, and is left out", self.line(start)));
        }
        let grid = |channel: usize| {
            let rows: Vec<&Record> = lettered.iter().map(|rows| &self.rows[rows.start + channel]).collect();
            let title = format!("{title} {}", self.channel(head, &rows, &cells)?).trim().to_owned();
            let numbered = || columns().filter_map(|(index, number)| number.map(|_| index));
            let cells =
                rows.iter().flat_map(|record| numbered().map(|index| record.row().get(index).into_owned())).collect();
            let numbers = numbers.iter().flatten().copied().collect();
            Ok(Grid { title, start, letters: letters.clone(), numbers, cells })
        };
        let grids = (0..channels).map(grid).collect();
        self.is_used[head] = true;
        lettered.iter().for_each(|rows| self.is_used[rows.start..rows.start + channels].fill(true));
        grids
    }

    /// Finds all grids in the text.
    fn grids(&mut self) -> Result<Vec<Grid>> {
        let mut grids = Vec::new();
        for head in 0..self.rows.len() {
            let runs = if self.is_used[head] { Vec::new() } else { counting_runs(self.rows[head].row()) };
            let mut taken = Vec::new();
            for (first, numbers) in runs {
                let found = self.grids_under(head, first, &numbers)?;
                taken.extend((!found.is_empty()).then(|| first.saturating_sub(1)..first + numbers.len()));
                grids.extend(found);
            }
            self.note_column_outside(head, &taken);
        }
        Ok(grids)
    }

    /// Notes the first filled cell of the row `head` that stands right of a grid and in none of the `grids`.
    fn note_column_outside(&mut self, head: usize, grids: &[Range<usize>]) {
        let Some(first) = grids.first() else { return };
        let is_outside = |index: &usize| !grids.iter().any(|cells| cells.contains(index));
        let row = self.rows[head].row();
        let mut outside = (first.end..row.cells.len()).filter(is_outside).map(|index| row.get(index));
        let Some(title) = outside.find(|cell| !cell.is_empty()) else { return };
        let note = format!("the column `{}` is outside the grids, and left out", excerpt(&title));
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Refuses `grids` that do not all have the same wells, since they could not share the rows of one table.
    fn check_sizes(&self, grids: &[Grid]) -> Result<()> {
        let Some(other) =
            grids.iter().find(|grid| grid.letters != grids[0].letters || grid.numbers != grids[0].numbers)
        else {
            return Ok(());
        };
        let described = |Grid { letters, numbers, start, cells, .. }: &Grid| {
            let first = &letters[0];
            let last = &letters[letters.len() - 1];
            format!(
                "{} wells from {first}{} to {last}{} at line {}",
                cells.len(),
                numbers[0],
                numbers[numbers.len() - 1],
                self.line(*start)
            )
        };
        Err(Error::dimension(format!("the grids differ in size: {}, and {}", described(&grids[0]), described(other))))
    }

    fn note_on_other_lines(&self) -> Option<String> {
        let mut others =
            self.rows.iter().zip(&self.is_used).filter(|(_, is_used)| !**is_used).map(|(record, _)| record);
        let first = others.next()?;
        let more = match others.count() {
            0 => "is".to_owned(),
            count => format!("and {count} more are"),
        };
        let text = excerpt(self.text[first.span.clone()].trim_end_matches([',', ';', '\t']));
        Some(format!("line {} (`{text}`) {more} outside the grids, and left out", self.line(first.span.start)))
    }
}

/// Returns the header of the table. A title that repeats gets a number, as in `OD_2`.
fn titles(grids: &[Grid], notes: &mut Vec<String>) -> Vec<String> {
    let mut titles = vec!["well".to_owned()];
    let mut counts = rustc_hash::FxHashMap::from_iter([("well".to_owned(), 1)]);
    for grid in grids {
        let title = if grid.title.is_empty() { "value" } else { &grid.title };
        let count = counts.entry(title.to_lowercase()).and_modify(|count| *count += 1).or_insert(1);
        let (name, unit) = title.split_at(title.rfind(" (").or(title.rfind(" [")).unwrap_or(title.len()));
        titles.push(if *count == 1 { title.to_owned() } else { format!("{name}_{count}{unit}") });
        if *count == 2 && !grid.title.is_empty() {
            notes.push(format!(
                "`{}` is the title of more than one grid, so the next such column is called `{}`",
                excerpt(title),
                excerpt(&titles[titles.len() - 1])
            ));
        }
    }
    titles
}

/// The grids of a file as a table.
pub struct Wells {
    pub text: Vec<u8>,
    pub separator: Separator,
    pub notes: Vec<String>,
}

impl Wells {
    /// Reads all of `input` into memory. Returns `None` if the input is too large for that.
    pub fn read_text(input: &mut Decoder<impl Read>) -> std::io::Result<Option<String>> {
        let mut text = String::new();
        while let Some(block) = input.next_block()? {
            match block {
                Block::Lines(lines) if text.len() + lines.len() <= limits::LINE_BYTES => text.push_str(lines),
                _ => return Ok(None),
            }
        }
        Ok(Some(text))
    }

    /// Finds the grids in `text`, with the first separator that gives any.
    pub fn new(text: &str, settings: &TableSettings) -> Result<Self> {
        let start =
            (0..settings.title_lines.unwrap_or(0).min(text.len())).fold(0, |at, _| line_end(text.as_bytes(), at).1);
        for &separator in settings.separator.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref) {
            let rows: Vec<Record> = records(text, start, separator).collect();
            let mut finder = Finder { text, separator, is_used: vec![false; rows.len()], rows, notes: Vec::new() };
            let grids = finder.grids()?;
            if !grids.is_empty() {
                finder.check_sizes(&grids)?;
                let delimiter = if separator == Separator::Spaces { b'\t' } else { separator.byte() };
                finder.notes.extend(finder.note_on_other_lines());
                let text = as_table(&titles(&grids, &mut finder.notes), &grids, delimiter);
                return Ok(Self { text, separator: Separator::Byte(delimiter), notes: finder.notes });
            }
        }
        let help = "a grid has a row that counts 1, 2, 3 …, and under it rows that start with A, B, C …";
        Err(Error::syntax("`--wells` finds no grid of a plate").with_help(help))
    }
}

/// Writes the table: a row for each well, with the well's name and its value in each of `grids`.
fn as_table(titles: &[String], grids: &[Grid], delimiter: u8) -> Vec<u8> {
    let mut text = Vec::new();
    let mut write_row = |cells: &mut dyn Iterator<Item = &String>| {
        for (index, cell) in cells.enumerate() {
            text.extend((index > 0).then_some(delimiter));
            write_cell(cell, false, delimiter, &mut text);
        }
        text.push(b'\n');
    };
    write_row(&mut titles.iter());
    let wells = grids[0]
        .letters
        .iter()
        .flat_map(|letter| grids[0].numbers.iter().map(move |number| format!("{letter}{number}")));
    for (index, well) in wells.enumerate() {
        write_row(&mut [&well].into_iter().chain(grids.iter().map(|grid| &grid.cells[index])));
    }
    text
}
