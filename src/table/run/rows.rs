//! Writes the rows of a block, with the changes that were planned.
//!
//! The bytes between changed cells are copied as they are. Usually each cell is converted straight into the output.
//! With `--where`, a column of units or aligned columns, the changes of a row are first collected and then applied.

use std::ops::Range;
use std::sync::Arc;

use super::agreement::{Relabelled, fault_of_stray_row};
use super::compiled::Compiled;
use super::convert::{Converted, Outcome};
use super::fast::{FastRows, Spelling};
use super::input::Datum;
use crate::error::Error;
use crate::kernel::{FastPath, Miss};
use crate::table::layout::Layout;
use crate::table::layout::blocks::UsualRow;
use crate::table::plan::Plan;
use crate::table::plan::condition::Condition;
use crate::table::plan::formula::Added;
use crate::table::report::Report;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Row, Separator, write_aligned, write_cell};
use crate::table::text::source::Visitor;

/// A cell that changes.
struct Change {
    index: usize,
    /// The range of the cell's new text in `Rows::texts`.
    text: Range<usize>,
    /// The column of units that goes with the cell. All changes that share such a column are made or dropped together.
    unit_column: Option<usize>,
}

pub struct Rows<'a, 'r> {
    plan: Plan,
    reader: &'a mut Reader<'r>,
    width: usize,
    added_delimiter: u8,
    /// Whether each cell can be written as it is converted.
    is_simple: bool,
    /// The formulas of all new columns.
    compiled: Compiled,
    /// The changes to the current row.
    changes: Vec<Change>,
    texts: Vec<u8>,
    relabelled: Vec<Relabelled>,
    /// The error for a copied row that has an old unit, with the name of its column. It holds once data follow.
    stale_label: Option<(Error, String)>,
}

impl<'a, 'r> Rows<'a, 'r> {
    pub fn new(layout: &Layout, plan: Plan, reader: &'a mut Reader<'r>) -> Self {
        let has_unit_columns = plan.converted.iter().any(|converted| converted.column.unit_column().is_some());
        let is_simple = !has_unit_columns && plan.conditions.is_empty() && reader.separator != Separator::Spaces;
        let width = layout.width;
        let added_delimiter = layout.added_delimiter(reader);
        let compiled = Compiled::new(
            plan.added.iter().flat_map(|added| added.calculation.operands()),
            plan.added.iter().flat_map(|added| added.calculation.part_inputs()),
            &plan.keys,
        );
        let relabelled = Relabelled::all(&plan, layout, reader.session);
        Self {
            plan,
            compiled,
            reader,
            width,
            added_delimiter,
            is_simple,
            changes: Vec::new(),
            texts: Vec::new(),
            relabelled,
            stale_label: None,
        }
    }

    #[cold]
    fn report_stale_label(&mut self) {
        if let Some((error, name)) = self.stale_label.take() {
            self.reader.report.fault(error, "", &name);
        }
    }

    /// Tells whether the cells of `row` may not stand under their headers, and reports that as a fault.
    #[cold]
    fn is_shifted(&mut self, row: Row, span: &Range<usize>) -> bool {
        let count = row.cells.len();
        let width = self.width;
        let is_aligned = self.reader.separator == Separator::Spaces;
        if row.is_as_wide(width) || count < width && !is_aligned {
            return false;
        }
        let help = if is_aligned {
            "between aligned columns, no cell may be blank or have a space"
        } else {
            "a cell with the delimiter in it needs quotes"
        };
        let error = Error::syntax(format!("the row has {count} cells, and the header {width}")).with_help(help);
        let converted_names = self.plan.converted.iter().map(|converted| converted.column.name.as_str());
        let mut names = converted_names.chain(self.plan.added.iter().map(|added| added.name.as_str()));
        self.reader.report.fault(error, &row.text[span.clone()], names.next().unwrap_or_default());
        true
    }

    /// Converts each cell straight into `output`, which is the common case. Returns how far the row has been copied.
    #[inline(always)]
    fn write_directly(&mut self, row: Row, mut copied: usize, output: &mut Vec<u8>) -> usize {
        for converted in &mut self.plan.converted {
            let Some(cell) = row.cells.get(converted.column.index) else { break };
            let start = cell.start + row.indent(converted.column.index);
            output.extend_from_slice(&row.text.as_bytes()[copied..start]);
            copied = if converted.write(row, self.reader, output).0 == Outcome::Kept { start } else { cell.end };
        }
        copied
    }

    /// Collects the changes to `row`. A bad cell is emptied if its column gets a new unit, under which the old number
    /// would be wrong. If the row keeps its unit, the cell stays as it is.
    #[inline(never)]
    fn find_changes(&mut self, row: Row, is_shifted: bool) {
        let Self { plan, reader, changes, texts, .. } = self;
        let mut failed = Vec::new();
        for converted in plan.converted.iter_mut().filter(|converted| converted.column.index < row.cells.len()) {
            let index = converted.column.index;
            let unit_column = converted.column.unit_column();
            let start = texts.len();
            let is_still_true = converted.label.is_none();
            let (outcome, label) = if is_shifted { (Outcome::Bad, None) } else { converted.write(row, reader, texts) };
            match outcome {
                Outcome::Bad if is_still_true => failed.extend(unit_column),
                Outcome::Bad => texts.extend_from_slice(reader.blank().as_bytes()),
                _ => {}
            }
            if outcome == Outcome::Written || outcome == Outcome::Bad && !is_still_true {
                changes.push(Change { index, text: start..texts.len(), unit_column });
            }
            let unit_cell = unit_column
                .filter(|other| *other < row.cells.len() && changes.iter().all(|change| change.index != *other));
            if let Some((index, label)) = unit_cell.zip(label) {
                let start = texts.len();
                write_cell(label, row.raw(index).starts_with('"'), reader.separator.byte(), texts);
                changes.push(Change { index, text: start..texts.len(), unit_column });
            }
        }
        if !failed.is_empty() {
            changes.retain(|change| change.unit_column.is_none_or(|column| !failed.contains(&column)));
        }
        changes.sort_unstable_by_key(|change| change.index);
    }

    /// Appends `row` from `copied` on with the collected changes, and returns how far the row has been copied.
    fn write_changes(&mut self, row: Row, mut copied: usize, output: &mut Vec<u8>) -> usize {
        for change in self.changes.drain(..) {
            let cell = &row.cells[change.index];
            let new = &self.texts[change.text];
            let Some(before) = row.text.as_bytes().get(copied..cell.start + row.indent(change.index)) else { continue };
            output.extend_from_slice(before);
            match self.reader.separator {
                Separator::Spaces => write_aligned(new, cell.len(), output),
                Separator::Byte(_) => output.extend_from_slice(new),
            }
            copied = cell.end;
        }
        self.texts.clear();
        copied
    }

    /// Appends the cells of the new columns. They are blank unless the row `has_values` to calculate with.
    #[inline(never)]
    fn add_cells(&mut self, row: Row, line: u64, has_values: bool, output: &mut Vec<u8>) {
        let spelling = Spelling::of(self.reader);
        let Compiled { formulas, scratch } = &mut self.compiled;
        let written = if has_values && !self.reader.settings.never_compiles {
            formulas.write(row, line, spelling, self.added_delimiter, scratch, output)
        } else {
            Err(Miss::Final)
        };
        let Err(miss) = written else { return };
        self.evaluate_cells(row, has_values, output);
        if miss == Miss::Unknown && !self.reader.report.has_faults() {
            self.compiled.learn(row, spelling, |numbers| Added::trace(&mut self.plan.added, row, numbers, self.reader));
        }
    }

    /// Appends the cells of the new columns as the evaluator calculates them, which is the slow path.
    #[cold]
    fn evaluate_cells(&mut self, row: Row, has_values: bool, output: &mut Vec<u8>) {
        let mut results: Vec<Datum> = Vec::with_capacity(self.plan.added.len());
        for added in &mut self.plan.added {
            let (result, text) = match has_values {
                true => added.calculate(row, &results, self.reader),
                false => (Datum::Missing(String::new()), String::new()),
            };
            output.push(self.added_delimiter);
            write_cell(if text.is_empty() { self.reader.blank() } else { &text }, false, self.added_delimiter, output);
            results.push(result);
        }
    }
}

impl Visitor for Rows<'_, '_> {
    #[inline(always)]
    fn data(&mut self, row: Row, span: Range<usize>, line: u64, output: &mut Vec<u8>) {
        self.reader.line = Some(line);
        if self.stale_label.is_some() {
            self.report_stale_label();
        }
        let bytes = row.text.as_bytes();
        let count = row.cells.len();
        let is_shifted = count != self.width && self.is_shifted(row, &span);
        let is_simple = self.is_simple && !is_shifted;
        let is_selected = is_simple
            || is_shifted
            || self.plan.conditions.iter_mut().all(|condition| condition.holds(row, self.reader));
        let copied = if is_simple {
            self.write_directly(row, span.start, output)
        } else {
            if is_selected {
                self.find_changes(row, is_shifted);
            }
            self.write_changes(row, span.start, output)
        };
        if self.plan.added.is_empty() {
            return output.extend_from_slice(&bytes[copied..span.end]);
        }
        // New cells go right under their headers, whatever the width of the row.
        let last = row.cells[..count.min(self.width)].last().filter(|_| !is_shifted);
        let columns_end = last.map_or(span.end, |cell| cell.end).max(copied);
        output.extend_from_slice(&bytes[copied..columns_end]);
        output.extend(std::iter::repeat_n(self.reader.separator.byte(), self.width.saturating_sub(count)));
        self.add_cells(row, line, is_selected && !is_shifted, output);
        output.extend_from_slice(&bytes[columns_end..span.end]);
    }

    #[inline(always)]
    fn copy(&mut self, bytes: &[u8], output: &mut Vec<u8>) {
        match bytes {
            [byte] => output.push(*byte),
            _ => output.extend_from_slice(bytes),
        }
    }

    fn remark(&mut self, row: Row, line: u64) {
        if self.stale_label.is_some() || row.is_marked_as_comment() || row.cells.len() != self.width {
            return;
        }
        self.stale_label = self.relabelled.iter().find_map(|column| {
            let error = column.check(row, || format!("line {line}"), self.reader.session).err()?;
            Some((error, column.name.clone()))
        });
    }

    fn stray(&mut self, row: Row, span: Range<usize>, line: u64) {
        self.reader.line = Some(line);
        let has_new_label = self.plan.converted.iter().any(|converted| converted.label.is_some());
        if !has_new_label && !Condition::picks_stray(&mut self.plan.conditions, row, self.reader) {
            return;
        }
        if let Some((error, column)) = fault_of_stray_row(&self.plan) {
            self.reader.report.fault(error, &row.text[span], column);
        }
    }

    #[inline(always)]
    fn report(&mut self) -> &mut Report {
        &mut self.reader.report
    }

    fn fast_path(&self, usual: UsualRow) -> Option<Arc<dyn FastPath>> {
        let Spelling { mark, delimiter, missing } = Spelling::of(self.reader);
        if !self.is_simple || self.reader.settings.never_compiles {
            return None;
        }
        let columns = self.plan.converted.iter().map(Converted::shared).collect::<Option<_>>()?;
        let added = (!self.plan.added.is_empty()).then(|| self.compiled.formulas.clone());
        Some(Arc::new(FastRows {
            usual,
            mark,
            delimiter,
            added_delimiter: self.added_delimiter,
            missing: missing.clone(),
            columns,
            added,
        }))
    }
}
