//! Tells the rows of a table from its comments, its footer and the blocks after it.

use std::borrow::Cow;

use super::Layout;
use super::header::{Likeness, likeness};
use super::summary::{Kind, LABEL_COLUMNS, Summary, columns_of_codes, ends_in_summaries};
use crate::input::Missing;
use crate::table::text::cell::{Look, is_datum};
use crate::table::text::records::{Record, Row, Separator};
use crate::table::{StrayRows, TableSettings};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Data,
    /// A blank line or a comment.
    Aside,
    /// Part of a footer, or of a block that is not worked on.
    Foreign,
    /// The same, but it looks like data and has no header of its own.
    Stray,
    /// The header of a later block that is.
    Header,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    InData,
    /// After a blank line or a title. The data go on unless the next row looks unlike them.
    AfterBreak,
    /// In a footer. They go on only if a row looks much like them.
    InFooter,
    /// Under another header, so they never do.
    InOtherTable,
}

/// What the first cells of the rows are like.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Word,
    WithDigit,
    Value,
}

impl Label {
    fn of(cell: &str) -> Self {
        match Look::of(cell) {
            Look::Word if cell.contains(|c: char| c.is_ascii_digit()) => Self::WithDigit,
            Look::Word | Look::Empty => Self::Word,
            _ => Self::Value,
        }
    }
}

/// Which cells of a row are empty, which have values and which words.
fn shape_of(row: Row, missing: &Missing) -> Vec<Look> {
    let look = |cell: Cow<str>| match Look::of(&cell) {
        Look::Number => Look::Value,
        _ if missing.covers(&cell) => Look::Value,
        look => look,
    };
    row.all().map(look).collect()
}

/// The shapes that the rows of `layout` have before anything breaks them off.
fn usual_shapes(layout: &Layout, missing: &Missing) -> Vec<Vec<Look>> {
    const MOST_ROWS: usize = 200;
    let is_unbroken = |(index, record): &(usize, &Record)| {
        (*index == 0 || !record.follows_blank) && record.row().is_as_wide(layout.width)
    };
    let mut shapes = Vec::new();
    for (_, record) in layout.rows.iter().take(MOST_ROWS).enumerate().take_while(is_unbroken) {
        let shape = shape_of(record.row(), missing);
        if !shapes.contains(&shape) {
            shapes.push(shape);
        }
    }
    shapes
}

/// What marks a row as data at a glance.
#[derive(Clone, Copy)]
pub struct UsualRow {
    width: usize,
    first_used: usize,
    is_aligned: bool,
    /// Whether a label such as `SD` must be looked at.
    heeds_labels: bool,
}

impl UsualRow {
    #[inline(always)]
    pub fn matches(self, row: Row) -> bool {
        let cell = |index: usize| &row.text.as_bytes()[row.cells[index].clone()];
        row.cells.len() == self.width
            && matches!(cell(self.first_used), [b'0'..=b'9', ..] | [b'-' | b'"' | b' ', b'0'..=b'9', ..])
            && cell(0).last() != Some(&b':')
            && !(self.heeds_labels
                && Summary::of(row).is_some_and(|own| matches!(own.kind, Kind::Spread | Kind::Statistic)))
            && !(self.is_aligned && row.is_marked_as_comment())
    }
}

pub struct Blocks<'a> {
    state: State,
    separator: Separator,
    width: usize,
    /// The columns whose values are worked on.
    used: Vec<usize>,
    numeric: Vec<usize>,
    shapes: Vec<Vec<Look>>,
    label: Label,
    /// Whether the labels end in a colon.
    has_colons: bool,
    is_ragged: bool,
    wanted: &'a [String],
    /// Whether any header starts a block to work on.
    wants_all: bool,
    missing: &'a Missing,
    stray_rows: StrayRows,
    /// Whether the last header of another table named the columns that are worked on.
    has_other_labels: bool,
    /// Whether temperatures are converted, whose spread does not convert as they do.
    pub has_temperatures: bool,
    /// Whether a column gets a new unit, which a count is not in.
    pub has_new_labels: bool,
    /// Whether there is nothing to do in the table, so that its rows are no footer.
    pub is_idle: bool,
    pub fails_fast: bool,
    has_codes: [bool; LABEL_COLUMNS],
    ends_in_summaries: bool,
    /// Whether a later column has a label such as `Mean`, so that an `n` there may be a count.
    has_later_levels: bool,
    /// On the last row.
    pub note: Option<String>,
}

impl<'a> Blocks<'a> {
    /// With no `used`, all of the block is left as it is.
    pub fn new(layout: &Layout, used: Option<Vec<usize>>, wanted: &'a [String], settings: &'a TableSettings) -> Self {
        let first_run = || {
            let rows = layout.rows.iter().enumerate();
            rows.take_while(|(index, record)| *index == 0 || !record.follows_blank).map(|(_, record)| record.row())
        };
        let is_usual = |row: &Row| !Self::is_summary(*row) && row.all().any(|cell| Look::of(&cell).is_value());
        let labels = first_run()
            .filter(is_usual)
            .map(|row| row.get(0))
            .filter(|cell| !cell.is_empty() && !settings.missing.covers(cell));
        Self {
            state: if used.is_some() { State::InData } else { State::InOtherTable },
            separator: layout.dialect.separator,
            width: layout.width,
            used: used.unwrap_or_default(),
            numeric: (0..layout.width).filter(|index| layout.is_numeric[*index]).collect(),
            shapes: usual_shapes(layout, &settings.missing),
            // One row shows no pattern.
            label: labels
                .take(200)
                .map(|cell| Label::of(&cell))
                .min()
                .filter(|_| first_run().nth(1).is_some())
                .unwrap_or(Label::Word),
            has_colons: first_run().next().is_some_and(|row| row.get(0).ends_with(':')),
            is_ragged: first_run().any(|row| row.cells.len() < layout.width),
            wanted,
            wants_all: settings.target.is_some() || settings.only_describes(),
            missing: &settings.missing,
            stray_rows: settings.stray_rows,
            has_other_labels: false,
            has_temperatures: false,
            has_new_labels: false,
            is_idle: false,
            has_codes: columns_of_codes(first_run()),
            ends_in_summaries: ends_in_summaries(layout),
            has_later_levels: first_run().any(|row| {
                Summary::of(row)
                    .is_some_and(|own| own.kind == Kind::Level && !own.leads(row) && row.get(own.column) != "min")
            }),
            note: None,
            fails_fast: settings.fail_fast,
        }
    }

    /// The same, going on only in later blocks that have a wanted column.
    pub fn only_named(self) -> Self {
        Self { wants_all: false, ..self }
    }

    #[inline(always)]
    pub fn role(&mut self, row: Row) -> Role {
        if self.usual().is_some_and(|usual| usual.matches(row)) { Role::Data } else { self.unusual_role(row) }
    }

    /// What the next row is data by, if nothing has broken the data off.
    #[inline(always)]
    pub fn usual(&self) -> Option<UsualRow> {
        // A formula such as `cumsum(x)` reads no cell of its row, and then any number shows that the row is data.
        let first_used = *self.used.first().or(self.numeric.first()).filter(|_| self.state == State::InData)?;
        Some(UsualRow {
            width: self.width,
            first_used,
            is_aligned: self.separator == Separator::Spaces,
            heeds_labels: self.has_new_labels,
        })
    }

    /// Whether each line of a record is as wide as a row.
    pub fn hides_rows(&self, record: &str) -> bool {
        let delimiter = char::from(self.separator.byte());
        self.width > 1 && record.lines().all(|line| line.matches(delimiter).count() + 1 == self.width)
    }

    fn look(&self, row: Row, index: usize) -> Look {
        let cell = row.get(index);
        if self.missing.covers(&cell) { Look::Empty } else { Look::of(&cell) }
    }

    #[cold]
    fn unusual_role(&mut self, row: Row) -> Role {
        let is_set_off = self.state != State::InData;
        let role = match self.judge(row) {
            Role::Data if self.has_new_labels => self.role_by_label(row, is_set_off),
            Role::Foreign if self.is_idle => Role::Aside,
            Role::Foreign if !self.has_other_labels && self.looks_like_data(row) => Role::Stray,
            role => role,
        };
        match (role, self.stray_rows) {
            (Role::Stray, StrayRows::Read) => Role::Data,
            (Role::Stray, StrayRows::Skipped) => Role::Foreign,
            _ => role,
        }
    }

    /// A count does not convert, and a spread of temperatures not as they do.
    fn role_by_label(&mut self, row: Row, is_set_off: bool) -> Role {
        let is_odd = |own: &Summary| own.kind == Kind::Statistic || own.kind == Kind::Spread && self.has_temperatures;
        let Some(own) = Summary::of(row).filter(is_odd).filter(|own| !self.used.contains(&own.column)) else {
            return Role::Data;
        };
        // Among names, `SD` may be one more, and `N` even among codes.
        let label = row.get(own.column);
        let is_sure = self.has_codes[own.column] && label != "N"
            || own.leads(row) && (label.len() > 2 || is_set_off || self.ends_in_summaries);
        let (role, fate) = match own.kind {
            Kind::Spread if is_sure => return Role::Stray,
            _ if is_sure => (Role::Aside, "is taken for a statistic without the column's unit, and left as it is"),
            _ if own.leads(row) || label.len() > 2 || self.has_later_levels => {
                (Role::Data, "is converted as any other, which is wrong if it sums up others")
            }
            _ => return Role::Data,
        };
        self.note = Some(format!("the row `{label}` {fate}"));
        role
    }

    fn looks_like_data(&self, row: Row) -> bool {
        let count = |test: fn(Look) -> bool| self.numeric.iter().filter(|index| test(self.look(row, **index))).count();
        let (values, words) = (count(Look::is_value), count(|look| look == Look::Word));
        let has_like_label = row.get(0).is_empty() || Label::of(&row.get(0)) >= self.label;
        let is_like_in_width =
            row.is_as_wide(self.width) && 2 * values > self.numeric.len() && (has_like_label || values > 1);
        let is_like_in_values = values > 1 && values == self.numeric.len() && has_like_label;
        let is_like_in_shape = values > 1 && self.shapes.contains(&shape_of(row, self.missing));
        self.used.iter().any(|index| self.look(row, *index).is_value())
            && words <= usize::from(self.label == Label::Value)
            && (is_like_in_width || is_like_in_values || is_like_in_shape)
            && !self.is_about_the_table(row)
    }

    fn judge(&mut self, row: Row) -> Role {
        let (filled, is_full) = (row.filled(), row.is_as_wide(self.width));
        if filled == 0 {
            let is_in_table = matches!(self.state, State::InData | State::AfterBreak);
            self.state = if is_in_table { State::AfterBreak } else { self.state };
            return if is_in_table && is_full && self.width > 1 { Role::Data } else { Role::Aside };
        }
        let has_value = self.used.iter().any(|index| self.look(row, *index).is_value());
        let has_word = self.used.iter().any(|index| self.look(row, *index) == Look::Word);
        let is_wordy = row.all().all(|cell| !is_datum(&cell));
        let is_marked = row.is_marked_as_comment();
        let may_be_header =
            is_wordy && (filled > 1 || self.width == 1) && (self.state != State::InData || has_word || !is_full);
        let least = if is_marked || self.state == State::InData && !is_full { Likeness::Name } else { Likeness::Start };
        if may_be_header && row.all().any(|cell| self.wanted.iter().any(|name| likeness(&cell, name) >= least)) {
            return Role::Header;
        }
        let is_shifted = self.separator == Separator::Spaces && (row.raw(0).len() == 1 || !is_full);
        if is_marked && (is_shifted || !has_value && (has_word || !is_full) && !self.missing.covers(&row.get(0))) {
            return Role::Aside;
        }
        let is_title = self.width > 1 && filled == 1 && self.look(row, 0) == Look::Word;
        match self.state {
            State::InData if is_title && !is_full && (!self.is_ragged || has_word) => {
                self.state = State::AfterBreak;
                if has_word { Role::Foreign } else { Role::Aside }
            }
            State::InData if !is_full && self.is_footer(row, has_word) || self.is_setting(row) => {
                self.state = State::InFooter;
                Role::Foreign
            }
            State::InData if is_full && self.is_remark(row, has_word) => {
                self.state = State::InOtherTable;
                Role::Foreign
            }
            State::InData => Role::Data,
            _ if may_be_header && !is_title && self.is_other_header(row) => {
                self.state = State::InOtherTable;
                self.has_other_labels = self.used.iter().all(|index| !row.get(*index).is_empty());
                if self.wants_all { Role::Header } else { Role::Foreign }
            }
            State::InOtherTable => Role::Foreign,
            state => {
                let goes_on = has_value && self.is_much_like_data(row)
                    || state == State::AfterBreak && !is_title && !self.is_unlike_data(row);
                self.state = match goes_on {
                    true if Self::is_summary(row) => State::AfterBreak,
                    true => State::InData,
                    false => State::InFooter,
                };
                if goes_on { Role::Data } else { Role::Foreign }
            }
        }
    }

    fn words_for_numbers(&self, row: Row) -> usize {
        self.numeric.iter().filter(|index| self.look(row, **index) == Look::Word).count()
    }

    /// Whether a row of another width is no data, though nothing sets it off. One bad cell does not show that.
    fn is_footer(&self, row: Row, has_bad_cell: bool) -> bool {
        let has_other_label =
            self.label > Label::Word && self.look(row, 0) == Look::Word && Label::of(&row.get(0)) == Label::Word;
        let is_short = row.cells.len() < self.width;
        self.words_for_numbers(row) > usize::from(has_bad_cell || !is_short)
            || is_short && (has_other_label && !Self::is_summary(row) || self.is_about_the_table(row))
    }

    /// `NOTE,run was stopped early`, as wide as the table. `blank,oops` is a row with a bad cell.
    fn is_remark(&self, row: Row, has_bad_cell: bool) -> bool {
        let has_other_label =
            self.label > Label::Word && self.look(row, 0) == Look::Word && Label::of(&row.get(0)) == Label::Word;
        let is_prose = row.all().any(|cell| cell.contains(' '));
        let has_values = row.all().any(|cell| Look::of(&cell).is_value());
        has_bad_cell && has_other_label && !has_values && (self.words_for_numbers(row) > 1 || is_prose)
    }

    /// Whether a row without numbers is a header, and not a row with a bad cell.
    fn is_other_header(&self, row: Row) -> bool {
        let words = self.words_for_numbers(row);
        let has_unit = self.used.iter().any(|index| row.get(*index).ends_with([')', ']']));
        let has_values = row.all().any(|cell| Look::of(&cell).is_value());
        let is_odd = !row.is_as_wide(self.width) || words > 1 || words == 1 && Label::of(&row.get(0)) == Label::Word;
        !row.get(0).ends_with(':') && (has_unit || !has_values && (is_odd || self.state == State::InOtherTable))
    }

    fn is_summary(row: Row) -> bool {
        Summary::of(row).is_some_and(|own| own.leads(row) && matches!(own.kind, Kind::Level | Kind::Spread))
    }

    /// `Operator:,7`.
    fn is_setting(&self, row: Row) -> bool {
        !self.has_colons && row.get(0).ends_with(':') && !Self::is_summary(row) && !row.is_marked_as_comment()
    }

    fn is_about_the_table(&self, row: Row) -> bool {
        self.is_setting(row) || Summary::of(row).is_some_and(|own| own.column == 0 && own.kind == Kind::Statistic)
    }

    fn is_much_like_data(&self, row: Row) -> bool {
        let label = row.get(0);
        let is_telling = self.numeric.len() > 1 && self.numeric.iter().all(|index| self.look(row, *index).is_value())
            || self.label > Label::Word && Label::of(&label) == self.label
            || Self::is_summary(row);
        let is_as_wide = row.is_as_wide(self.width) || row.cells.len() < self.width && self.label > Label::Word;
        is_telling && is_as_wide && !self.is_about_the_table(row)
    }

    fn is_unlike_data(&self, row: Row) -> bool {
        let is_as_wide = row.is_as_wide(self.width) || self.is_ragged && row.cells.len() < self.width;
        let has_other_label = self.width > 1 && !row.get(0).is_empty() && Label::of(&row.get(0)) < self.label;
        // A footer's rows are a label and a value.
        let is_pair = row.filled() <= 2 || self.words_for_numbers(row) > usize::from(self.label == Label::Value);
        !is_as_wide || has_other_label && is_pair || self.is_about_the_table(row)
    }
}
