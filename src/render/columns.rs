//! Lays out rows of cells in columns. [`aligned`] gives each column the width that it needs. [`Table`] fits a terminal:
//! it wraps cells within their columns, and where even that fails, it writes a row as a short paragraph.

use std::cmp::Reverse;

use super::wrap::{self, GAP, INDENT, longest_phrase, width_of};

/// A column is too narrow to read if its cells take more lines than this.
const MOST_LINES: usize = 3;
/// One cell in this many may be too wide for its column, so that a few long names do not decide a whole list.
const CELLS_FOR_EACH_OUTLIER: usize = 10;

/// The cells of one row. If it has fewer than other rows, its last cell spans the remaining columns.
pub type Row = Vec<String>;

fn column_count(rows: &[Row]) -> usize {
    rows.iter().map(Vec::len).max().unwrap_or(0)
}

/// Joins `rows` into lines whose columns line up.
pub fn aligned(rows: &[Row]) -> String {
    let width = |column: usize| {
        let padded = rows.iter().filter(|row| column + 1 < row.len());
        padded.map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..column_count(rows)).map(width).collect();
    let line = |row: &Row| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}{GAP}")).collect();
        cells.trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Rows that are to fit a terminal.
pub enum Table<'a> {
    Plain(&'a [Row]),
    /// The first row has the names of the columns.
    Headed(&'a [Row]),
}

/// Returns the least width at which a column of `cells` reads well.
fn least_width(cells: &[&str]) -> usize {
    let need = |cell: &&str| longest_phrase(cell).max(width_of(cell).div_ceil(MOST_LINES));
    let mut needs = Vec::from_iter(cells.iter().map(need));
    needs.sort_unstable();
    needs.into_iter().nth_back(cells.len() / CELLS_FOR_EACH_OUTLIER).unwrap_or(0)
}

/// Shares `width` among the columns of `rows`. Returns `None` if they cannot all be read in it.
fn column_widths(rows: &[Row], width: usize) -> Option<Vec<usize>> {
    let count = column_count(rows);
    let cells_of = |column: usize| {
        let not_spanning = rows.iter().filter(|row| row.len() == count || column + 1 < row.len());
        Vec::from_iter(not_spanning.map(|row| row[column].as_str()))
    };
    let columns = Vec::from_iter((0..count).map(cells_of));
    let mut widths = Vec::from_iter(columns.iter().map(|cells| least_width(cells)));
    let spare = width.checked_sub(widths.iter().sum::<usize>() + GAP.len() * count.saturating_sub(1))?;

    // Each spare place goes to the column in which the most cells still wrap. Among equals, it goes to the one
    // that lacks least.
    let cell_widths: Vec<Vec<usize>> =
        columns.iter().map(|cells| cells.iter().map(|cell| width_of(cell)).collect()).collect();
    for _ in 0..spare {
        let need = |column: &usize| {
            let wrapping = cell_widths[*column].iter().filter(|cell| **cell > widths[*column]);
            let least_lack = wrapping.clone().min().map(|cell| cell - widths[*column]);
            (wrapping.count(), Reverse(least_lack))
        };
        let Some(neediest) = (0..count).max_by_key(need).filter(|column| need(column).0 > 0) else { break };
        widths[neediest] += 1;
    }
    Some(widths)
}

/// Wraps the first cell of a row. Its further lines are indented where they have room, so as not to look like new rows.
fn first_cell_lines(cell: &str, room: usize) -> Vec<String> {
    let mut lines = wrap::lines(cell, room);
    for line in lines.iter_mut().skip(1).filter(|line| GAP.len() + width_of(line) <= room) {
        line.insert_str(0, GAP);
    }
    lines
}

/// Writes `row` in columns of these `widths`. Returns `None` if a phrase is too long for its column.
fn in_columns(row: &Row, widths: &[usize], table_width: usize) -> Option<Vec<String>> {
    // A row of one cell is a sentence, which gets a hanging indent.
    if row.len() == 1 {
        return Some(flowing(row, 0, table_width));
    }
    let mut lines: Vec<String> = Vec::new();
    let mut start = 0;
    for (index, cell) in row.iter().enumerate() {
        let is_last = index + 1 == row.len();
        let room = if is_last { table_width.saturating_sub(start) } else { widths[index] };
        if longest_phrase(cell) > room {
            return None;
        }
        let parts = if index == 0 { first_cell_lines(cell, room) } else { wrap::lines(cell, room) };
        lines.resize(lines.len().max(parts.len()), String::new());
        for (line, part) in lines.iter_mut().zip(parts).filter(|(_, part)| !part.is_empty()) {
            *line += &" ".repeat(start.saturating_sub(width_of(line)));
            *line += &part;
        }
        start += room + GAP.len();
    }
    Some(lines)
}

/// Writes `cells` one after the other. The first line is indented by `first_indent`, and the others by [`INDENT`].
fn flowing(cells: &[String], first_indent: usize, width: usize) -> Vec<String> {
    if cells.is_empty() {
        return Vec::new();
    }
    let spaced = Vec::from_iter(cells.iter().map(|cell| format!("{}{GAP}", cell.trim_start())));
    let pieces = Vec::from_iter(spaced.iter().map(String::as_str));
    let lines = wrap::filled(&pieces, [first_indent, INDENT].map(|indent| width.saturating_sub(indent)));
    let indents = std::iter::once(first_indent).chain(std::iter::repeat(INDENT));
    lines.iter().zip(indents).map(|(line, indent)| format!("{:indent$}{line}", "")).collect()
}

impl Table<'_> {
    /// Writes `row` without columns. Under a heading, each cell follows the name of its column. Otherwise the first
    /// cell has a line of its own, and the others are indented under it.
    fn as_paragraph(&self, row: &Row, width: usize) -> Vec<String> {
        let Some((first, others)) = row.split_first() else { return Vec::new() };
        let Self::Headed([heading, ..]) = self else {
            let others = Vec::from_iter(others.iter().filter(|cell| !cell.is_empty()).cloned());
            let mut lines = flowing(std::slice::from_ref(first), 0, width);
            lines.extend(flowing(&others, INDENT, width));
            return lines;
        };
        let named = heading.iter().skip(1).zip(others).filter(|(_, cell)| !cell.is_empty());
        let mut cells = vec![first.clone()];
        cells.extend(named.map(|(name, cell)| format!("{name}: {cell}")));
        flowing(&cells, 0, width)
    }

    /// Writes the rows in lines of at most `width` columns. The text does not end in a newline.
    pub fn within(&self, width: usize) -> String {
        let (Self::Plain(rows) | Self::Headed(rows)) = self;
        let lines: Vec<String> = match column_widths(rows, width) {
            Some(widths) => {
                let lines_of = |row| in_columns(row, &widths, width).unwrap_or_else(|| self.as_paragraph(row, width));
                rows.iter().flat_map(lines_of).collect()
            }
            None => {
                let heading_rows = usize::from(matches!(self, Self::Headed(_)));
                rows.iter().skip(heading_rows).flat_map(|row| self.as_paragraph(row, width)).collect()
            }
        };
        lines.join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_wraps_its_cells_and_then_gives_up_its_columns() {
        let rows = [["column", "name", "values"], ["$1", "heat of the sample", "20 degC"]];
        let rows = rows.map(|row| Vec::from(row.map(str::to_owned)));
        let table = Table::Headed(&rows);
        assert_eq!(table.within(80), aligned(&rows));
        assert_eq!(table.within(28), "column  name         values\n$1      heat of the  20 degC\n        sample");
        assert_eq!(table.within(22), "$1  name: heat of the\n    sample\n    values: 20 degC");
    }
}
