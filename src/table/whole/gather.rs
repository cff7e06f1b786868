//! Reads whole columns of a table into memory, together with the group of each row.
//!
//! A [`Gatherer`] visits the rows of one block and appends their cells to [`Gathered`]. It leaves out the rows that
//! `--where` rejects, and rows such as `Total` that would spoil a sum or a mean.

use std::ops::Range;
use std::sync::Arc;

use super::ahead::{Packed, PlainRows, Short};
use super::columns::{Gathered, KeyColumns, WholeColumn};
use super::store::{Store, is_in_unit_of};
use crate::error::{Error, excerpt};
use crate::kernel::FastPath;
use crate::limits;
use crate::number::Number;
use crate::table::Refusal;
use crate::table::layout::Layout;
use crate::table::layout::blocks::UsualRow;
use crate::table::layout::column;
use crate::table::layout::summary::{Kind, LABEL_COLUMNS, Summary, columns_of_codes};
use crate::table::plan::condition::Condition;
use crate::table::plan::formula::Added;
use crate::table::report::Report;
use crate::table::run::agreement::stray_row;
use crate::table::run::fast::Spelling;
use crate::table::run::input::{CellInput, Datum};
use crate::table::text::cell::Reader;
use crate::table::text::records::{Row, Separator};
use crate::table::text::source::Visitor;

/// Where the cells of a column come from in one block.
enum Origin {
    Text(usize),
    Added(usize),
    Cell {
        input: Box<CellInput>,
        /// Whether a plain number can be stored as it is, because this block has the same unit as the first block.
        takes_plain: bool,
    },
}

impl Origin {
    /// Finds `column` in the block of `layout`. The first block also settles the unit in which the column is stored.
    fn new(column: &mut WholeColumn, layout: &Layout, reader: &mut Reader) -> std::result::Result<Self, Refusal> {
        if let Some(index) = column.added {
            return Ok(Self::Added(index));
        }
        let Store::Values(values) = &mut column.store else {
            return Ok(Self::Text(column::find(layout, &column.label, reader)?));
        };
        let mut guesses = Vec::new();
        let input = CellInput::new(&column.label, false, &mut guesses, layout, reader)?;
        column.note_on_unread_hint = guesses.pop();
        let one = input.plain_unit(reader);
        if layout.dialect.is_first_block {
            let may_have_hint = one.is_some() && input.has_guess;
            let hinted =
                may_have_hint.then(|| CellInput::new(&column.label, true, &mut guesses, layout, reader).ok()).flatten();
            let hint = hinted.zip(guesses.pop());
            column.hint = hint.and_then(|(hinted, note)| Some((hinted.plain_unit(reader)?, note)));
            values.one.clone_from(&one);
        }
        let takes_plain = one.zip(values.one.as_ref()).is_some_and(|(here, first)| is_in_unit_of(&here, first));
        Ok(Self::Cell { input: Box::new(input), takes_plain })
    }
}

/// Reads the rows of one block.
pub struct Gatherer<'a, 'r> {
    gathered: &'a mut Gathered,
    origins: Vec<Origin>,
    conditions: Vec<Condition>,
    /// The new columns of `--add`, up to the last that is gathered.
    added: Vec<Added>,
    key_columns: KeyColumns,
    key: String,
    width: usize,
    /// For each of the first columns, whether it has only codes or numbers, so that `Total` cannot be an ordinary name.
    has_codes: [bool; LABEL_COLUMNS],
    /// The number of rows that earlier blocks gave.
    earlier_rows: usize,
    reader: &'a mut Reader<'r>,
}

impl<'a, 'r> Gatherer<'a, 'r> {
    /// Prepares to read the block of `layout`. Only the conditions among the first `steps` formulas pick the rows.
    pub fn new(
        gathered: &'a mut Gathered,
        steps: usize,
        layout: &Layout,
        reader: &'a mut Reader<'r>,
    ) -> std::result::Result<Self, Refusal> {
        let origins = gathered.columns.iter_mut().map(|column| Origin::new(column, layout, reader));
        let origins = origins.collect::<std::result::Result<_, _>>()?;
        let key_columns = KeyColumns::new(layout, reader)?;
        let (conditions, rows) = Condition::all(steps, layout, reader)?;
        let last_added = gathered.columns.iter().filter_map(|column| column.added).max();
        let added = Added::all(last_added.map_or(0, |last| last + 1), &rows, layout, reader)?;
        if layout.dialect.is_first_block {
            gathered.titles = key_columns.titles(layout, reader);
        }
        let mut has_codes = columns_of_codes(rows.iter().copied());
        for (column, has_codes) in has_codes.iter_mut().enumerate() {
            *has_codes &= conditions.is_empty() && !key_columns.0.contains(&column);
        }
        let is_bound = |cell: &str| matches!(cell, "<" | ">" | "<=" | ">=" | "≤" | "≥");
        if let Some(index) = (0..layout.width).find(|index| rows.iter().any(|row| is_bound(&row.get(*index)))) {
            reader.report.say(format!(
                "`{}` marks some values as bounds, but they are used as plain values; use `--where` to leave them out",
                excerpt(&layout.title(index))
            ));
        }
        let width = layout.width;
        let earlier_rows = gathered.rows;
        Ok(Self {
            gathered,
            origins,
            conditions,
            added,
            key_columns,
            key: String::new(),
            width,
            has_codes,
            earlier_rows,
            reader,
        })
    }

    /// Returns the columns whose cells show that a row is data. Columns of text serve only if no numbers are read.
    pub fn used(&self) -> Vec<usize> {
        let mut numbers: Vec<usize> = self.added.iter().flat_map(|added| added.calculation.columns()).collect();
        let mut texts = Vec::new();
        for origin in &self.origins {
            match origin {
                Origin::Text(index) => texts.push(*index),
                Origin::Cell { input, .. } => numbers.push(input.index),
                Origin::Added(_) => {}
            }
        }
        if numbers.is_empty() { texts } else { numbers }
    }

    /// Tells whether another row fits. Without groups, the rows must also fit in one array. Threads may read a few
    /// rows too many, and the array is then refused when it is made.
    fn has_room(&self) -> bool {
        let Gathered { rows, columns, titles, .. } = &*self.gathered;
        rows * columns.len() * size_of::<Number>() < limits::ARRAY_BYTES
            && (*rows < limits::ARRAY_LENGTH || !titles.is_empty())
    }

    /// Tells whether `row`, which has the label `summary`, is left out because it surely sums up other rows.
    /// A row that only may sum up others is kept, with a note.
    #[cold]
    fn is_summary(&mut self, summary: Summary, row: Row, line: u64) -> bool {
        let label = row.get(summary.column);
        let leads = summary.leads(row);
        let is_read = |origin: &Origin| matches!(origin, Origin::Cell { input, .. } if input.index == summary.column);
        if !leads && self.origins.iter().any(is_read) {
            return false;
        }
        let stands_out = self.has_codes[if leads { 0 } else { summary.column }];
        let is_sure = stands_out && summary.kind != Kind::Partial && label != "N";
        // `min` may be a unit, and `N` an element.
        let is_key = self.key_columns.0.contains(&summary.column);
        let may_be_name = label.len() == 1 || !leads && (label.len() < 4 || is_key);
        if may_be_name && !is_sure {
            return false;
        }
        let fate = if is_sure { "is left out" } else { "counts as data; use `--where` to leave it out" };
        let topic = format!("summary {}", if summary.kind == Kind::Partial { "" } else { &label });
        self.reader.report.say_once(
            topic,
            format!("the row `{}` on line {line} may be a summary of other rows, and {fate}", excerpt(&label)),
        );
        is_sure
    }

    /// Tells whether `row` can be stored. If it cannot, the reason is reported.
    #[inline]
    fn admits(&mut self, row: Row, span: Range<usize>) -> bool {
        let count = row.cells.len();
        // A short row only lacks its last cells, unless spaces separate the cells. Then any cell may be the missing one.
        let may_be_shifted = count > self.width || self.reader.separator == Separator::Spaces;
        let (error, text) = if count != self.width && may_be_shifted && !row.is_as_wide(self.width) {
            (Error::syntax(format!("the row has {count} cells, and the header {}", self.width)), &row.text[span])
        } else if self.has_room() {
            return true;
        } else if self.gathered.titles.is_empty() {
            (Error::array_too_long(), "")
        } else {
            (Error::arrays_too_large(), "")
        };
        self.reader.report.fault(error, text, self.gathered.columns.first().map_or("", |column| &column.label));
        false
    }
}

impl Visitor for Gatherer<'_, '_> {
    #[inline]
    fn data(&mut self, row: Row, span: Range<usize>, line: u64, _: &mut Vec<u8>) {
        self.reader.line = Some(line);
        if !self.admits(row, span) {
            return;
        }
        if !self.conditions.iter_mut().all(|condition| condition.holds(row, self.reader)) {
            return self.gathered.leave_out_row();
        }
        if Summary::of(row).is_some_and(|summary| self.is_summary(summary, row, line)) {
            return;
        }
        let Self { gathered, reader, .. } = self;
        if gathered.rows == self.earlier_rows && self.earlier_rows > 0 {
            let text = format!("rows of a later block, from line {line} on, are pooled with those of the first");
            reader.report.say_once("pooled".to_owned(), text);
        }
        let mut results = Vec::new();
        for added in &mut self.added {
            results.push(added.calculate(row, &results, reader).0);
        }
        for (column, origin) in gathered.columns.iter_mut().zip(&mut self.origins) {
            match (&mut column.store, origin) {
                (Store::Texts(texts, numbers), Origin::Text(index)) => numbers.push(texts.number(&row.get(*index))),
                (Store::Values(values), Origin::Cell { input, takes_plain }) => {
                    let plain = takes_plain.then(|| Spelling::of(reader).plain(row, input.operand())).flatten();
                    match plain.and_then(Short::new) {
                        Some(short) => values.push_number(short.value()),
                        None => values.push(input.read(row, reader).into_value()),
                    }
                }
                (Store::Values(values), Origin::Added(index)) => {
                    values.push(results.get(*index).cloned().and_then(Datum::into_value))
                }
                _ => {}
            }
        }
        if !self.key_columns.0.is_empty() {
            self.key_columns.write_key(row, &mut self.key);
            gathered.group_of_row.push(gathered.keys.number(&self.key));
        }
        gathered.lines.iter_mut().for_each(|lines| lines.push(line, 1));
        gathered.rows += 1;
    }

    fn stray(&mut self, row: Row, span: Range<usize>, line: u64) {
        self.reader.line = Some(line);
        if Condition::picks_stray(&mut self.conditions, row, self.reader) {
            let column = self.gathered.columns.first().map_or("", |column| &column.label);
            self.reader.report.fault(stray_row("be left out"), &row.text[span], column);
        }
    }

    fn fast_path(&self, usual: UsualRow) -> Option<Arc<dyn FastPath>> {
        let operand = |origin: &Origin| {
            if let Origin::Cell { input, takes_plain: true } = origin { Some(input.operand()) } else { None }
        };
        let is_simple = self.conditions.is_empty() && self.reader.separator != Separator::Spaces;
        let columns =
            self.origins.iter().map(operand).collect::<Option<_>>().filter(|_| is_simple && self.has_room())?;
        let Spelling { mark, delimiter, missing } = Spelling::of(self.reader);
        Some(Arc::new(PlainRows {
            usual,
            mark,
            delimiter,
            missing: missing.clone(),
            columns,
            keys: self.key_columns.clone(),
        }))
    }

    fn done_ahead(&mut self, output: &mut Vec<u8>, start: usize, line: u64) {
        let mut packed = Packed(&output[start..]);
        let gathered = &mut *self.gathered;
        let earlier_rows = gathered.rows;
        while !packed.0.is_empty() {
            for column in &mut gathered.columns {
                if let (Store::Values(values), Some(short)) = (&mut column.store, packed.number()) {
                    values.push_number(short.value());
                }
            }
            if !self.key_columns.0.is_empty() {
                gathered.group_of_row.push(gathered.keys.number(packed.key().unwrap_or_default()));
            }
            gathered.rows += 1;
        }
        if let Some(lines) = &mut gathered.lines {
            lines.push(line, gathered.rows - earlier_rows);
        }
        output.truncate(start);
    }

    #[inline]
    fn copy(&mut self, _: &[u8], _: &mut Vec<u8>) {}

    #[inline]
    fn report(&mut self) -> &mut Report {
        &mut self.reader.report
    }
}
