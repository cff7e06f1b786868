//! Finds the rows of one pass over a table again in a later pass, by the lines that they start on.

/// Some rows on one line after the other.
#[derive(Clone, Copy)]
struct Run {
    first_line: u64,
    first_row: usize,
    rows: usize,
}

/// The line of each row. Nearly all rows follow one another, so this is small, and a search in it short.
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
    /// Empty without `--by`.
    pub group_of_row: Vec<u32>,
}

impl RowIndex {
    pub fn has_groups(&self) -> bool {
        !self.group_of_row.is_empty()
    }

    /// Without `--by`, every line belongs to the one group, even if its row was left out.
    #[inline]
    pub fn group_on(&self, line: u64) -> Option<usize> {
        if !self.has_groups() {
            return Some(0);
        }
        self.lines.row_on(line).map(|row| self.group_of_row[row] as usize)
    }
}
