//! Holds the whole columns that formulas name, and the groups that `--by` sorts their rows into.
//!
//! A row's group is found by its key, which is the text of its cells in the columns of `--by`.

use super::lines::RowLines;
use super::store::{Rows, Store, Texts, Values};
use crate::error::{Result, excerpt};
use crate::quantity::{Quantity, Value};
use crate::session::Session;
use crate::table::layout::Layout;
use crate::table::layout::column::{self, Column, UnitLocation};
use crate::table::plan::spec::{must_be_column, texts_compared_with};
use crate::table::run::head::with_unit;
use crate::table::text::cell::Reader;
use crate::table::text::records::{Row, Separator};

/// This control character stands between the cells in the key of a group.
pub const KEY_SEPARATOR: char = '\u{1F}';

/// A column that a formula names.
pub struct WholeColumn {
    /// The name as the formula writes it, perhaps in backquotes.
    pub name: String,
    /// The name without backquotes.
    pub label: String,
    pub store: Store,
    /// The quantity 1 in the unit that the column's name hints at, and the note to give if that unit is taken.
    pub hint: Option<(Quantity, String)>,
    /// The note to give if the column is read as plain numbers in spite of its name.
    pub note_on_unread_hint: Option<String>,
    /// The index of the column among the new columns of `--add`, if it is such a column.
    pub added: Option<usize>,
    /// The texts that the formula compares the column with. If there are any, even numbers are stored as text.
    sought: Vec<String>,
}

impl WholeColumn {
    fn new(name: &str, store: Store, added: Option<usize>) -> Self {
        Self {
            name: name.to_owned(),
            label: name.trim_matches('`').to_owned(),
            store,
            hint: None,
            note_on_unread_hint: None,
            added,
            sought: Vec::new(),
        }
    }

    /// Returns the column that `name` stands for in `formula`, or `None` if the name is no column.
    pub fn named(name: &str, formula: &str, layout: &Layout, reader: &Reader) -> Option<Self> {
        let index = column::called(layout, name.trim_matches('`'), reader).first().copied();
        let sought = texts_compared_with(name, formula);
        let is_text = index.is_some_and(|index| layout.has_text(index, reader)) || !sought.is_empty();
        let store = if is_text { Store::Texts(Texts::default(), Vec::new()) } else { Store::Values(Values::default()) };
        (index.is_some() || must_be_column(name)).then(|| Self { sought, ..Self::new(name, store, None) })
    }

    pub fn added(name: &str, index: usize) -> Self {
        Self::new(name, Store::Values(Values::default()), Some(index))
    }

    fn notes(&self) -> Vec<String> {
        let Store::Texts(texts, _) = &self.store else { return Vec::new() };
        let absent = self.sought.iter().filter(|text| texts.find(text).is_none());
        let note = |text: &String| {
            format!(
                "no cell of `{}` in the rows that are used is \"{}\"; letter case counts",
                self.label,
                excerpt(text)
            )
        };
        absent.map(note).chain(texts.note_on_lookalikes()).collect()
    }

    /// Returns the note on the unit that the name hints at, which says whether that unit is taken.
    pub fn note_on_hint(&self, takes_hint: bool) -> Option<String> {
        match &self.hint {
            Some((_, note)) if takes_hint => Some(note.clone()),
            _ => self.note_on_unread_hint.clone(),
        }
    }

    /// Returns the column's values in `rows` as an array. With `takes_hint`, they are in the unit that the name hints at.
    pub fn array(&self, rows: Rows, takes_hint: bool, session: &Session) -> Result<Value> {
        let hinted = self.hint.as_ref().filter(|_| takes_hint).map(|(one, _)| one);
        session
            .inspect("", |walker| self.store.array(rows, hinted, &walker.context()))
            .map_err(|error| error.inside(&self.label))
    }
}

/// The columns of `--by` in one block.
#[derive(Clone, Default)]
pub struct KeyColumns(pub Vec<usize>);

impl KeyColumns {
    /// Finds the columns of `--by`. A column of numbers brings its column of units, since 5 mg and 5 g are two groups.
    pub fn new(layout: &Layout, reader: &Reader) -> Result<Self> {
        let mut indices = Vec::new();
        for name in &reader.settings.groups {
            let index = column::find(layout, name.trim_matches('`'), reader)?;
            let units = layout.is_numeric[index].then(|| Column::new(layout, index, reader).unit_column()).flatten();
            for index in [index].into_iter().chain(units) {
                indices.extend((!indices.contains(&index)).then_some(index));
            }
        }
        Ok(Self(indices))
    }

    /// Returns the header of each column for a summary. A unit that is stated outside the header is added to it.
    pub fn titles(&self, layout: &Layout, reader: &Reader) -> Vec<String> {
        let title = |index: &usize| {
            let column = Column::new(layout, *index, reader);
            let is_in_header =
                matches!(column.stated_unit(layout), Some((_, UnitLocation::Header(_)))) && column.given.is_none();
            match column.unit(layout).filter(|_| !is_in_header && layout.is_numeric[*index]) {
                Some(unit) => with_unit(&column.name, unit, Separator::Byte(b',')),
                None => layout.title(*index).into_owned(),
            }
        };
        self.0.iter().map(title).collect()
    }

    /// Replaces `key` with the key of the group of `row`.
    #[inline]
    pub fn write_key(&self, row: Row, key: &mut String) {
        key.clear();
        for (position, index) in self.0.iter().enumerate() {
            key.extend((position > 0).then_some(KEY_SEPARATOR));
            key.push_str(&row.get(*index));
        }
    }
}

/// What has been read of all blocks so far.
#[derive(Default)]
pub struct Gathered {
    pub columns: Vec<WholeColumn>,
    pub rows: usize,
    /// The headers of the columns of `--by`.
    pub titles: Vec<String>,
    pub keys: Texts,
    pub group_of_row: Vec<u32>,
    /// The line of each row, if results are to find their rows again.
    pub lines: Option<RowLines>,
    /// The index of each row that directly follows rows which `--where` has left out, in rising order.
    pub gaps: Vec<usize>,
}

/// The rows of each group.
pub struct Groups {
    /// The rows, sorted by group. It is `None` if all rows form one group.
    rows: Option<Vec<u32>>,
    /// For each group, the position in `rows` where the group ends.
    ends: Vec<usize>,
}

impl Groups {
    pub fn iter(&self) -> impl Iterator<Item = Rows<'_>> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, end)| self.rows.as_ref().map_or(Rows::First(*end), |rows| Rows::Listed(&rows[start..*end])))
    }
}

impl Gathered {
    pub fn with_lines() -> Self {
        Self { lines: Some(RowLines::default()), ..Self::default() }
    }

    /// Records that a row is left out here, because it does not meet the conditions.
    pub fn leave_out_row(&mut self) {
        if self.gaps.last() != Some(&self.rows) {
            self.gaps.push(self.rows);
        }
    }

    /// Makes the columns ready for use. This must be called after the last row.
    pub fn finish(&mut self) {
        for column in &mut self.columns {
            if let Store::Values(values) = &mut column.store {
                values.finish();
            }
        }
    }

    /// Returns the groups in the order of their first rows. Without `--by`, all rows form one group.
    pub fn groups(&self) -> Groups {
        if self.titles.is_empty() {
            return Groups { rows: None, ends: vec![self.rows] };
        }
        // This is a counting sort. `next` first has the size of each group, and then the position for its next row.
        let mut next = vec![0; self.keys.all.len()];
        for group in &self.group_of_row {
            next[*group as usize] += 1;
        }
        let mut start = 0;
        for position in &mut next {
            let size = std::mem::replace(position, start);
            start += size;
        }
        let mut rows = vec![0; self.rows];
        for (row, group) in self.group_of_row.iter().enumerate() {
            rows[next[*group as usize]] = row as u32;
            next[*group as usize] += 1;
        }
        Groups { rows: Some(rows), ends: next }
    }

    /// Returns the columns of `--by` that have a key such as `1.10`, which would lose its last zero as a number.
    pub fn identifiers(&self) -> Vec<usize> {
        let is_padded = |cell: &str| cell.contains(['.', ',']) && cell.ends_with('0');
        let has_padded =
            |index: &usize| self.keys.all.iter().any(|key| key.split(KEY_SEPARATOR).nth(*index).is_some_and(is_padded));
        (0..self.titles.len()).filter(has_padded).collect()
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.keys.note_on_lookalikes().into_iter().chain(self.columns.iter().flat_map(WholeColumn::notes))
    }
}
