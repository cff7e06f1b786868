//! The columns that formulas name, and the groups of their rows.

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

/// Stands between the cells in the key of a group.
pub const KEY_SEPARATOR: char = '\u{1F}';

/// A column that a formula names.
pub struct WholeColumn {
    /// As the formula has it, and without its backquotes.
    pub name: String,
    pub label: String,
    pub store: Store,
    /// One of the unit that its name hints at, and the note on taking that.
    pub hint: Option<(Quantity, String)>,
    /// Its place among the new columns, if it is one.
    pub added: Option<usize>,
    /// The texts that it is compared with, which make even a column of numbers one of text.
    sought: Vec<String>,
}

impl WholeColumn {
    fn new(name: &str, store: Store, added: Option<usize>) -> Self {
        Self {
            name: name.to_owned(),
            label: name.trim_matches('`').to_owned(),
            store,
            hint: None,
            added,
            sought: Vec::new(),
        }
    }

    /// The column that `name` stands for in `formula`, if it is one.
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
            format!("no cell of `{}` that is read is \"{}\"; letter case counts", self.label, excerpt(text))
        };
        absent.map(note).chain(texts.note_on_twins()).collect()
    }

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
    /// A column of units goes with its numbers, since 5 mg and 5 g are two groups.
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

    /// Each header, with the unit if that stands elsewhere.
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
    /// Of the columns of `--by`.
    pub titles: Vec<String>,
    pub keys: Texts,
    pub group_of_row: Vec<u32>,
    /// The line of each row, if results are to find their rows again.
    pub lines: Option<RowLines>,
    /// The rows right before which `--where` has left others out, in order.
    pub gaps: Vec<usize>,
}

/// The rows of each group.
pub struct Groups {
    rows: Option<Vec<u32>>,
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

    /// Takes a row that does not meet the conditions.
    pub fn leave_out_row(&mut self) {
        if self.gaps.last() != Some(&self.rows) {
            self.gaps.push(self.rows);
        }
    }

    /// After the last row.
    pub fn finish(&mut self) {
        for column in &mut self.columns {
            if let Store::Values(values) = &mut column.store {
                values.finish();
            }
        }
    }

    /// In order of first appearance. Without `--by`, all rows are one.
    pub fn groups(&self) -> Groups {
        if self.titles.is_empty() {
            return Groups { rows: None, ends: vec![self.rows] };
        }
        let (mut rows, mut places) = (vec![0; self.rows], vec![0; self.keys.all.len()]);
        self.group_of_row.iter().for_each(|group| places[*group as usize] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        for (row, group) in self.group_of_row.iter().enumerate() {
            rows[places[*group as usize]] = row as u32;
            places[*group as usize] += 1;
        }
        Groups { rows: Some(rows), ends: places }
    }

    /// The columns of `--by` that would lose a last zero as numbers.
    pub fn identifiers(&self) -> Vec<usize> {
        let is_padded = |cell: &str| cell.contains(['.', ',']) && cell.ends_with('0');
        let has_padded =
            |index: &usize| self.keys.all.iter().any(|key| key.split(KEY_SEPARATOR).nth(*index).is_some_and(is_padded));
        (0..self.titles.len()).filter(has_padded).collect()
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.keys.note_on_twins().into_iter().chain(self.columns.iter().flat_map(WholeColumn::notes))
    }
}
