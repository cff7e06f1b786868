//! Finds the rows of one pass over a table again in a later pass, by the lines that they start on.

/// A run of rows that stand on consecutive lines.
#[derive(Clone, Copy)]
struct Run {
    first_line: u64,
    first_row: usize,
    rows: usize,
}

/// The line of each row. Nearly all rows stand on consecutive lines, so there are few runs to store and to search.
#[derive(Clone, Default)]
pub struct RowLines(Vec<Run>);

impl RowLines {
    /// Adds the next `rows` rows, of which the first is on `line`.
    #[inline]
    pub fn push(&mut self, line: u64, rows: usize) {
        match self.0.last_mut() {
            Some(last) if last.first_line + last.rows as u64 == line => last.rows += rows,
            last => {
                let first_row = last.map_or(0, |last| last.first_row + last.rows);
                self.0.push(Run { first_line: line, first_row, rows });
            }
        }
    }

    /// Returns the index of the row that starts on `line`, if such a row was read.
    #[inline]
    pub fn row_on(&self, line: u64) -> Option<usize> {
        let run = self.0[..self.0.partition_point(|run| run.first_line <= line)].last()?;
        let offset = line - run.first_line;
        (offset < run.rows as u64).then(|| run.first_row + offset as usize)
    }
}

/// The rows that were read, and their groups.
pub struct RowIndex {
    pub lines: RowLines,
    /// The index of each row's group. The list is empty without `--by`.
    pub group_of_row: Vec<u32>,
}

impl RowIndex {
    pub fn has_groups(&self) -> bool {
        !self.group_of_row.is_empty()
    }

    /// Returns the group of the row on `line`. Without `--by`, every line is in group 0, even if its row was left out.
    #[inline]
    pub fn group_on(&self, line: u64) -> Option<usize> {
        if !self.has_groups() {
            return Some(0);
        }
        self.lines.row_on(line).map(|row| self.group_of_row[row] as usize)
    }
}
