//! Tells the data of a table from its comments, its footer and the tables after it.
//!
//! The rows under a header come in one at a time, and each gets a [`Role`]. Rows are streamed, so there is no looking
//! ahead: a small state machine remembers whether a blank line, a footer or another header has interrupted the data.
//! Nearly all rows pass the quick test of [`UsualRow`]. The others are compared with the sample by [`RowPattern`].

mod captions;
mod pattern;

use super::Layout;
use super::column::{by_number, short_name};
use super::header::{Likeness, likeness};
use super::hints::on_fault_code;
use super::summary::{Kind, LABEL_COLUMNS, Summary, column_of_later_level, columns_of_codes, ends_in_summaries};
use crate::error::Error;
use crate::session::Session;
use crate::table::text::cell::is_datum;
use crate::table::text::records::{Row, Separator};
use crate::table::{StrayRows, TableSettings};
use captions::{Captions, under_other_unit};
use pattern::{RowPattern, has_odd_first_row, has_values, is_summary, leading_rows};

/// What a row is to the table that is worked on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Data,
    /// The row is a blank line, a comment, or something else that is rightly left as it is.
    Aside,
    /// The row is part of a footer, or of a block that is not worked on.
    Foreign,
    /// The row stands outside the data, but looks like data and has no other header above it.
    Stray,
    /// The row is the header of a later block that is to be worked on.
    Header,
    /// The row would be data, but the text above it has another unit than the text above the first rows.
    UnderOtherUnit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The next row starts with a word, and all rows after it start with a date or a number.
    AtOddRow,
    InData,
    /// A blank line or a title has come. The data go on unless the next row looks unlike them.
    AfterBreak,
    /// A footer has begun. The data go on only if a row looks much like them.
    InFooter,
    /// Another header has come, so the data never go on.
    InOtherTable,
}

/// The quick test that shows most rows to be data. It is a copyable value, so that threads can apply it too.
#[derive(Clone, Copy)]
pub struct UsualRow {
    width: usize,
    /// The index of a column in which a row of data has a number.
    number_column: usize,
    /// Whether spaces separate the cells. A comment can then have the width of a row by chance.
    is_aligned: bool,
    /// Whether a row with a label such as `SD` or `n` needs a closer look.
    heeds_labels: bool,
    later_levels: Option<usize>,
}

impl UsualRow {
    /// Tells whether `row` is surely data. A row that fails may still be data.
    #[inline(always)]
    pub fn matches(self, row: Row) -> bool {
        if row.cells.len() != self.width {
            return false;
        }
        let cell = |index: usize| &row.text.as_bytes()[row.cells[index].clone()];
        let has_number = matches!(cell(self.number_column), [b'0'..=b'9', ..] | [b'-' | b'"' | b' ', b'0'..=b'9', ..]);
        // A first cell such as `Operator:` starts a setting.
        if !has_number || cell(0).last() == Some(&b':') {
            return false;
        }
        if self.heeds_labels
            && let Some(Summary { kind: Kind::Spread | Kind::Statistic, .. }) =
                Summary::strictest(row, self.later_levels)
        {
            return false;
        }
        !(self.is_aligned && row.is_marked_as_comment())
    }
}

/// Follows the rows under one header, and gives each row its role.
pub struct Blocks<'a> {
    state: State,
    separator: Separator,
    pattern: RowPattern<'a>,
    /// A later header that has one of these names starts a block to work on.
    wanted: &'a [String],
    /// The index and the name of each wanted column that goes by its number. A later header that has all these names
    /// at these indices starts a block to work on too.
    numbered: Vec<(usize, String)>,
    /// Whether every later header starts a block to work on.
    wants_all: bool,
    stray_rows: StrayRows,
    /// Whether the latest header of another table has a title over each used column. The rows under such a header
    /// belong to it, and are not stray.
    is_under_other_header: bool,
    /// Whether temperatures are converted. Their standard deviation must not get the offset that they get.
    pub has_temperatures: bool,
    /// Whether some column gets a new unit. A count in that column must not be converted.
    pub has_new_labels: bool,
    /// Whether there is nothing to do in this block. Rows that are left alone then need no note.
    pub is_idle: bool,
    pub fails_fast: bool,
    /// For each of the first columns, whether it has only numbers or codes, among which a label such as `SD` stands out.
    has_codes: [bool; LABEL_COLUMNS],
    ends_in_summaries: bool,
    /// The column in which a label such as `Mean` occurs after the start of a row. An `n` there is a count.
    later_levels: Option<usize>,
    captions: Option<Captions<'a>>,
    /// A unit that text has stated since the latest row of data, and that the text above the data lacks.
    other_unit: Option<String>,
    /// A note on the latest row, which the caller passes on.
    pub note: Option<String>,
}

/// Returns the index and the name of each column that is `wanted` by a number such as `$2`.
fn numbered_columns(layout: &Layout, wanted: &[String]) -> Vec<(usize, String)> {
    let indices = wanted.iter().filter_map(|name| by_number(layout, name));
    indices.map(|index| (index, short_name(&layout.title(index)).to_owned())).collect()
}

impl<'a> Blocks<'a> {
    /// Starts on the block of `layout`. `used` has the columns whose values are worked on. If it is `None`, the whole
    /// block is left as it is.
    pub fn new(layout: &Layout, used: Option<Vec<usize>>, wanted: &'a [String], settings: &'a TableSettings) -> Self {
        let state = match &used {
            None => State::InOtherTable,
            Some(used) if !used.contains(&0) && has_odd_first_row(layout, &settings.missing) => State::AtOddRow,
            Some(_) => State::InData,
        };
        Self {
            state,
            captions: None,
            other_unit: None,
            separator: layout.dialect.separator,
            pattern: RowPattern::new(layout, used.unwrap_or_default(), &settings.missing),
            wanted,
            numbered: numbered_columns(layout, wanted),
            wants_all: settings.target.is_some() || settings.only_describes(),
            stray_rows: settings.stray_rows,
            is_under_other_header: false,
            has_temperatures: false,
            has_new_labels: false,
            is_idle: false,
            fails_fast: settings.fail_fast,
            has_codes: columns_of_codes(leading_rows(layout)),
            ends_in_summaries: ends_in_summaries(layout),
            later_levels: leading_rows(layout).find_map(|row| column_of_later_level(row, layout)),
            note: None,
        }
    }

    /// Restricts the work on later blocks to the blocks that have a wanted column.
    pub fn only_named(self) -> Self {
        Self { wants_all: false, ..self }
    }

    /// Watches the text between the rows for another unit, unless the user has said that all rows are data.
    pub fn minding_units(self, layout: &Layout, session: &'a Session) -> Self {
        let is_needed = !matches!(self.stray_rows, StrayRows::Read) && !self.pattern.used.is_empty();
        Self { captions: is_needed.then(|| Captions::new(layout, self.stray_rows, session)), ..self }
    }

    /// Returns the error for the row on `line`, whose role is [`Role::UnderOtherUnit`].
    pub fn error_on_other_unit(&self, line: u64) -> Error {
        under_other_unit(self.other_unit.as_deref().unwrap_or_default(), line)
    }

    /// Returns the role of the next row of the file.
    #[inline(always)]
    pub fn role(&mut self, row: Row) -> Role {
        if self.usual().is_some_and(|usual| usual.matches(row)) { Role::Data } else { self.unusual_role(row) }
    }

    /// Returns the quick test for the next row, unless something has interrupted the data.
    #[inline(always)]
    pub fn usual(&self) -> Option<UsualRow> {
        if self.state != State::InData || self.other_unit.is_some() {
            return None;
        }
        Some(UsualRow {
            width: self.pattern.width,
            number_column: self.pattern.number_column()?,
            is_aligned: self.separator == Separator::Spaces,
            heeds_labels: self.has_new_labels,
            later_levels: self.later_levels,
        })
    }

    /// Tells whether each line of a `record` is as wide as a row. A stray quote has then probably joined several rows.
    pub fn hides_rows(&self, record: &str) -> bool {
        let delimiter = char::from(self.separator.byte());
        let width = self.pattern.width;
        width > 1 && record.lines().all(|line| line.matches(delimiter).count() + 1 == width)
    }

    /// Returns the role of a row that has failed the quick test.
    #[cold]
    fn unusual_role(&mut self, row: Row) -> Role {
        let follows_break = self.state != State::InData;
        let role = match self.advance(row) {
            Role::Data if self.has_new_labels => self.role_by_label(row, follows_break),
            Role::Foreign if self.is_idle => Role::Aside,
            Role::Foreign if !self.is_under_other_header && self.pattern.looks_like_data(row) => Role::Stray,
            role => role,
        };
        if role != Role::Data && self.state != State::InOtherTable && self.other_unit.is_none() {
            self.other_unit = self.captions.as_ref().and_then(|captions| captions.other_unit(row, &self.pattern.used));
        }
        match (role, self.stray_rows) {
            (Role::Data, _) if self.other_unit.is_some() && self.pattern.has_used_value(row) => Role::UnderOtherUnit,
            (Role::Stray, StrayRows::Read) => Role::Data,
            (Role::Stray, StrayRows::Skipped) => Role::Foreign,
            (Role::Stray, StrayRows::Refused) => {
                self.note = self.pattern.misplaced_word(row).and_then(|word| on_fault_code(&word));
                Role::Stray
            }
            _ => role,
        }
    }

    /// Returns the role of a row of data that may have a label such as `n` or `SD`. A count must not be converted,
    /// and a spread of temperatures must not be converted as the temperatures are.
    fn role_by_label(&mut self, row: Row, follows_break: bool) -> Role {
        let Some(summary) = Summary::strictest(row, self.later_levels) else { return Role::Data };
        let converts_otherwise = match summary.kind {
            Kind::Statistic => true,
            Kind::Spread => self.has_temperatures,
            Kind::Level | Kind::Partial => false,
        };
        if !converts_otherwise || self.pattern.used.contains(&summary.column) {
            return Role::Data;
        }
        // Among names, `SD` may be one more name. `N` may be a name even among codes.
        let label = row.get(summary.column);
        let is_long = label.len() > 2;
        let is_among_codes = self.has_codes.get(summary.column) == Some(&true);
        let stands_out = is_among_codes && label != "N";
        let follows_label = Summary::of(row).is_some_and(|first| first.leads(row) && first.kind == Kind::Level);
        let is_among_labels = follows_label && is_among_codes || self.later_levels == Some(summary.column);
        let is_sure =
            stands_out || is_among_labels || summary.leads(row) && (is_long || follows_break || self.ends_in_summaries);
        if is_sure && summary.kind == Kind::Spread {
            return Role::Stray;
        }
        if is_sure {
            let fate = "is taken to be a statistic that does not have the column's unit, so it is left as it is";
            self.note = Some(format!("the row `{label}` {fate}"));
            return Role::Aside;
        }
        if summary.leads(row) || is_long || follows_label || self.later_levels.is_some() {
            self.note = Some(format!(
                "the row `{label}` is converted like any other row, which may be wrong if it is a summary of other rows"
            ));
        }
        Role::Data
    }

    /// Moves the state machine on by one row, and returns the role that the row has by its position and shape.
    fn advance(&mut self, row: Row) -> Role {
        if self.state == State::AtOddRow {
            return self.advance_at_odd_row(row);
        }
        if row.filled() == 0 {
            return self.advance_over_blank(row);
        }
        let may_be_header = self.may_be_header(row);
        if may_be_header && self.has_wanted_name(row) {
            return Role::Header;
        }
        if self.is_comment(row) {
            return Role::Aside;
        }
        if self.state == State::InData {
            return self.advance_in_data(row);
        }
        if may_be_header && !self.pattern.is_title(row) && self.is_other_header(row) {
            self.state = State::InOtherTable;
            self.is_under_other_header = self.pattern.used.iter().all(|index| !row.get(*index).is_empty());
            return if self.wants_all { Role::Header } else { Role::Foreign };
        }
        if self.state == State::InOtherTable {
            return Role::Foreign;
        }
        self.advance_after_break(row)
    }

    /// Handles a first row such as `height,0,2` over rows of dates. It may describe the columns, so it is stray.
    fn advance_at_odd_row(&mut self, row: Row) -> Role {
        if row.filled() == 0 || self.is_comment(row) {
            return Role::Aside;
        }
        self.state = State::InData;
        if self.pattern.has_used_value(row) { Role::Stray } else { self.advance(row) }
    }

    /// Handles a row with no filled cell. Within the table, a row such as `,,,` is data whose values are all missing.
    fn advance_over_blank(&mut self, row: Row) -> Role {
        if matches!(self.state, State::InFooter | State::InOtherTable) {
            return Role::Aside;
        }
        self.state = State::AfterBreak;
        if self.pattern.width > 1 && self.pattern.is_full(row) { Role::Data } else { Role::Aside }
    }

    /// Handles a row that follows data directly. It is data too, unless it is a title, a footer or a remark.
    fn advance_in_data(&mut self, row: Row) -> Role {
        let pattern = &self.pattern;
        if pattern.is_interrupting_title(row) {
            self.state = State::AfterBreak;
            return if pattern.has_bad_cell(row) { Role::Foreign } else { Role::Aside };
        }
        if pattern.is_footer(row) || pattern.is_setting(row) {
            self.state = State::InFooter;
            return Role::Foreign;
        }
        if pattern.is_remark(row) {
            self.state = State::InOtherTable;
            return Role::Foreign;
        }
        Role::Data
    }

    /// Handles a row after a break or in a footer, where the data may go on.
    fn advance_after_break(&mut self, row: Row) -> Role {
        let pattern = &self.pattern;
        let may_resume = self.state == State::AfterBreak && !pattern.is_title(row) && !pattern.is_unlike_data(row);
        if !may_resume && !pattern.is_much_like_data(row) {
            self.state = State::InFooter;
            return Role::Foreign;
        }
        // A row such as `Mean` is converted, but does not show that ordinary rows follow.
        self.state = if is_summary(row) { State::AfterBreak } else { State::InData };
        Role::Data
    }

    /// Tells whether `row` has only words, and cannot be a row of data whose values are missing.
    fn may_be_header(&self, row: Row) -> bool {
        let has_enough_cells = row.filled() > 1 || self.pattern.width == 1;
        if !has_enough_cells || row.all().any(|cell| is_datum(&cell)) {
            return false;
        }
        self.state != State::InData || self.pattern.has_bad_cell(row) || !self.pattern.is_full(row)
    }

    /// Tells whether a cell of `row` names a wanted column. In a row that may be prose, a sentence that merely starts
    /// with the name does not count.
    fn has_wanted_name(&self, row: Row) -> bool {
        let may_be_prose = row.is_marked_as_comment() || self.state == State::InData && !self.pattern.is_full(row);
        let least = if may_be_prose { Likeness::Name } else { Likeness::Start };
        let is_repeated = |(index, name): &(usize, String)| likeness(&row.get(*index), name) >= least;
        if !self.numbered.is_empty() && self.numbered.iter().all(is_repeated) {
            return true;
        }
        row.all().any(|cell| self.wanted.iter().any(|name| likeness(&cell, name) >= least))
    }

    /// Tells whether `row` is a comment. A row of data may start with the same mark, as in `#1` or `#N/A`.
    fn is_comment(&self, row: Row) -> bool {
        if !row.is_marked_as_comment() {
            return false;
        }
        let pattern = &self.pattern;
        let is_lone_mark = row.raw(0).len() == 1;
        if self.separator == Separator::Spaces && (is_lone_mark || !pattern.is_full(row)) {
            return true;
        }
        if pattern.has_used_value(row) || pattern.missing.covers(&row.get(0)) {
            return false;
        }
        pattern.has_bad_cell(row) || !pattern.is_full(row)
    }

    /// Tells whether a row of words is the header of another table, and not a row of data with a bad cell.
    fn is_other_header(&self, row: Row) -> bool {
        if row.get(0).ends_with(':') {
            return false;
        }
        let has_unit = self.pattern.used.iter().any(|index| row.get(*index).ends_with([')', ']']));
        if has_unit {
            return true;
        }
        !has_values(row) && (self.state == State::InOtherTable || self.pattern.is_too_wordy(row))
    }
}
