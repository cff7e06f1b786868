//! One column of a table, with its name and the locations that state its unit.
//!
//! A unit may stand in the header, in a row of units, in another column or in metadata, and often in several of these.
//! Reading the unit and writing the new unit both go through [`UnitLocation`], so that no location keeps the old unit.

mod lookup;

pub use lookup::{POINTER, by_number, called, find};

use super::argument::{self, Bracketed};
use super::header::{Likeness, bracket_groups, final_bracket_group, likeness, without_brackets};
use super::hints::quoted;
use super::unit_span::{UnitSpan, span_in_unit_row, unit_spans, unknown_quotient};
use super::{Layout, commas, declaration, ecsv, hints, misread, unit_text};
use crate::error::{Error, excerpt};
use crate::table::Refusal;
use crate::table::plan::route::{fits, is_same_unit};
use crate::table::plan::spec::split_spec;
use crate::table::text::cell::{Look, Reader, is_money};
use crate::table::text::records::Separator;

/// Where a file states the unit of a column.
#[derive(Clone, Debug)]
pub enum UnitLocation {
    Header(UnitSpan),
    /// The unit is in the row of units, which is next to the header.
    Row(UnitSpan),
    /// Each row has its unit in the column with this index.
    Column(usize),
    /// The unit is in the metadata of an ECSV file.
    Metadata(ecsv::ColumnMetadata),
}

impl UnitLocation {
    /// Returns the unit that stands here, if it is one unit for all rows.
    pub fn unit<'a>(&'a self, layout: &'a Layout) -> Option<&'a str> {
        match self {
            Self::Header(span) | Self::Row(span) => span.unit.as_deref(),
            Self::Metadata(metadata) => {
                let unit = &layout.text[metadata.unit.clone()?];
                (!unit.is_empty()).then_some(unit)
            }
            Self::Column(_) => None,
        }
    }

    /// Names the location for a message.
    pub fn described(&self, layout: &Layout) -> String {
        match self {
            Self::Header(_) => "the header".to_owned(),
            Self::Row(_) => "the row of units".to_owned(),
            Self::Column(index) => format!("the column `{}`", excerpt(&layout.title(*index))),
            Self::Metadata(_) => "the metadata".to_owned(),
        }
    }
}

pub struct Column {
    pub index: usize,
    /// The header without its unit.
    pub name: String,
    /// A conversion rewrites all of these locations. The unit is read from the first location that has one.
    pub locations: Vec<UnitLocation>,
    /// These parts of the header may be a unit or part of the name. A guess counts only if it fits the target.
    pub guesses: Vec<UnitSpan>,
    /// The unit that `--unit` gives the column.
    pub given: Option<String>,
}

/// Returns `title` up to its final brackets or else its first slash, whether or not a unit follows.
pub(super) fn short_name(title: &str) -> &str {
    let brackets = final_bracket_group(title).map(|group| group.start).filter(|start| *start > 0);
    let slash = title.find('/').filter(|at| *at > 0);
    title[..brackets.or(slash).unwrap_or(title.len())].trim_end()
}

/// Returns the value that the last of the `options`, each written `COLUMN=VALUE`, gives the column at `index`.
fn option_for<'o>(index: usize, options: &'o [String], layout: &Layout, reader: &Reader) -> Option<&'o str> {
    let names_column = |name: &str| {
        // The cheap comparison comes first, because `find` looks at every column.
        let may_match = likeness(&layout.title(index), name) > Likeness::None || name == format!("${}", index + 1);
        may_match && find(layout, name, reader).is_ok_and(|found| found == index)
    };
    let mut pairs = options.iter().rev().filter_map(|option| split_spec(option, &["="]));
    pairs.find(|(name, _)| names_column(name)).map(|(_, value)| value)
}

impl Column {
    /// Gathers all that the file and the options say about the unit of the column at `index`.
    pub fn new(layout: &Layout, index: usize, reader: &Reader) -> Self {
        let title = layout.title(index);
        let mut column = Self {
            index,
            name: title.to_string(),
            locations: Vec::new(),
            guesses: Vec::new(),
            given: option_for(index, &reader.settings.units, layout, reader).map(str::to_owned),
        };
        if layout.header.is_some() {
            column.read_header(&title, reader);
        }
        if column.given.is_none() {
            column.guesses.retain(|guess| !misread::is_minimum(guess, &title, layout, reader.session));
        }
        column.read_unit_row(&title, layout, reader);
        if let Some(metadata) = layout.metadata().iter().find(|metadata| metadata.is_called(layout.text, &title)) {
            column.locations.push(UnitLocation::Metadata(metadata.clone()));
        }
        if let Some(unit_column) = column.find_unit_column(layout, reader) {
            column.locations.push(UnitLocation::Column(unit_column));
        }
        column
    }

    /// Takes a sure unit in `title` as a location, and keeps the other possible units as guesses.
    fn read_header(&mut self, title: &str, reader: &Reader) {
        self.guesses = unit_spans(title, reader.session);
        if self.guesses.first().is_none_or(|span| !span.is_sure) {
            return;
        }
        let span = misread::with_unit_after_comma(self.guesses.remove(0), title, reader.session);
        let name = span.name(title);
        if !name.is_empty() {
            self.name = name.to_owned();
        }
        if !self.is_argument(&span, title, reader) && !self.is_part_of_name(&span, title, reader) {
            self.locations.push(UnitLocation::Header(span));
        }
    }

    /// Tells whether `--unit` shows that `span` has the argument of a function, as the `h` of `G(h)` is in W/m².
    fn is_argument(&self, span: &UnitSpan, title: &str, reader: &Reader) -> bool {
        let Some((given, written)) = self.given.as_deref().zip(span.unit.as_deref()) else { return false };
        argument::judge(title, span.range.start, written) != Bracketed::Unit && !fits(written, given, reader.session)
    }

    /// Tells whether `--unit` shows that `span`, which no brackets mark, belongs to the name, as the `kg` of `VO2/kg` does.
    fn is_part_of_name(&self, span: &UnitSpan, title: &str, reader: &Reader) -> bool {
        let Some((given, written)) = self.given.as_deref().zip(span.unit.as_deref()) else { return false };
        let is_in_brackets = bracket_groups(title).iter().any(|group| group.contains(&span.range.start));
        !is_in_brackets && !misread::may_mean(written, given, reader.session)
    }

    /// Adds the column's cell in the row of units as a location, if the table has such a row.
    fn read_unit_row(&mut self, title: &str, layout: &Layout, reader: &Reader) {
        let Some(units) = layout.units.as_ref().filter(|units| self.index < units.cells.len()) else { return };
        let cell = units.row().get(self.index);
        let mut span = span_in_unit_row(&cell, reader.session);
        // Among data, `MM` marks a missing value. In a row of units, it is a unit in capitals.
        if reader.is_missing(&cell) && cell != "MM" {
            span.unit = None;
        }
        if span.unit.is_some() {
            self.demote_last_word(title);
            self.locations.push(UnitLocation::Row(span));
            return;
        }
        // A new unit may go into a blank cell, but columns that are aligned with spaces have no blank cells.
        let has_room = !cell.is_empty() || layout.dialect.separator != Separator::Spaces;
        if self.locations.is_empty() && has_room {
            self.locations.push(UnitLocation::Row(span));
        }
    }

    /// Turns a unit that is only the last word of `title` into a guess, because a row of units outranks it.
    fn demote_last_word(&mut self, title: &str) {
        if let [UnitLocation::Header(span)] = &self.locations[..]
            && title[..span.range.start].ends_with(' ')
        {
            self.guesses.insert(0, span.clone());
            self.locations.clear();
        }
    }

    /// Finds the column that has this column's unit in each row, from `--unit-column` or else from the headers.
    fn find_unit_column(&self, layout: &Layout, reader: &Reader) -> Option<usize> {
        if let Some(name) = option_for(self.index, &reader.settings.unit_columns, layout, reader)
            && let Ok(named) = find(layout, name.trim_matches('`'), reader)
        {
            return Some(named);
        }
        let candidate = layout.unit_columns().of(self.index, layout, reader)?;
        let Some((unit, _)) = self.stated_unit(layout) else { return Some(candidate) };
        // This column has a unit already, so the candidate may be about another column. It must agree with that unit.
        let is_next = candidate == self.index + 1;
        let agrees = |cell: &str| cell == unit || is_next && fits(cell, unit, reader.session);
        layout.cells(candidate).take(30).any(|cell| agrees(&cell)).then_some(candidate)
    }

    /// Returns the unit that the file states for all rows, and where the file states it.
    pub fn stated_unit<'a>(&'a self, layout: &'a Layout) -> Option<(&'a str, &'a UnitLocation)> {
        self.locations.iter().find_map(|location| Some((location.unit(layout)?, location)))
    }

    /// Returns the unit of all rows. `--unit` outranks the file.
    pub fn unit<'a>(&'a self, layout: &'a Layout) -> Option<&'a str> {
        self.given.as_deref().or(self.stated_unit(layout).map(|(unit, _)| unit))
    }

    /// Returns the spans of the header that have the unit.
    pub fn header_spans(&self) -> impl Iterator<Item = &UnitSpan> {
        self.locations.iter().filter_map(|location| match location {
            UnitLocation::Header(span) => Some(span),
            _ => None,
        })
    }

    /// Returns the unit that the name hints at. This is used when there is no target to choose among the guesses.
    pub fn likeliest_guess(&self) -> Option<&str> {
        let first = self.guesses.first()?;
        // `mg_L` gives the guesses `mg L` and then `mg/L` for the same range, and the quotient is likelier.
        let likeliest = self.guesses.iter().take_while(|span| span.range == first.range).last()?;
        likeliest.unit.as_deref()
    }

    /// Returns the index of the column that has this column's unit in each row.
    pub fn unit_column(&self) -> Option<usize> {
        self.locations.iter().find_map(|location| match location {
            UnitLocation::Column(index) => Some(*index),
            _ => None,
        })
    }

    /// Tells whether `--unit-column` says where this column's units are.
    pub fn is_given_unit_column(&self, layout: &Layout, reader: &Reader) -> bool {
        option_for(self.index, &reader.settings.unit_columns, layout, reader).is_some()
    }

    /// Tells whether one of the first cells brings its unit with it, as `5 mg` and `$3` do.
    pub fn has_units_in_cells(&self, layout: &Layout, reader: &Reader) -> bool {
        layout.cells(self.index).take(50).any(|cell| {
            let after_number = cell.trim_start_matches(|c: char| c.is_numeric() || "+-−.,<> ".contains(c));
            is_money(&cell) || Look::of(&cell) == Look::Value && unit_text::is_unit(after_number, reader.session)
        })
    }

    /// Refuses a column whose numbers or unit would be misread, or whose locations state different units. Notes a unit
    /// that `--unit` overrides, and a unit that starts with a number.
    pub fn check(&self, layout: &Layout, reader: &mut Reader) -> Result<(), Refusal> {
        commas::check_option(self.index, layout, reader.settings)?;
        misread::check_compass_points(self, layout, reader)?;
        self.check_unit_column(layout, reader)?;
        self.check_units_beside(layout, reader)?;
        declaration::check_given_unit(self, layout, reader.session)?;
        let Some((stated, location)) = self.stated_unit(layout) else { return Ok(()) };
        let name = excerpt(&self.name);
        if let Some(given) = &self.given {
            if !is_same_unit(stated, given, reader.session) {
                let location = location.described(layout).replace("the header", "its header");
                reader.report.say(format!("`--unit` makes `{name}` {given}, though {location} says {stated}"));
            }
            return Ok(());
        }
        misread::check_minimum(self, layout)?;
        misread::check_stated_unit(&self.name, stated, reader.session)?;
        if unit_text::leading_number(stated).is_some() {
            reader.report.say(format!(
                "in `{name}`, the number 1 is read as {stated}; if that is wrong, give the unit with `--unit`"
            ));
        }
        for other in &self.locations {
            let Some(unit) = other.unit(layout) else { continue };
            if !is_same_unit(stated, unit, reader.session) {
                let first = location.described(layout);
                let second = other.described(layout);
                let error = Error::ambiguous(format!(
                    "`{name}` is in {stated} according to {first}, but in {unit} according to {second}"
                ));
                return Err(error
                    .with_help(format!("say which is right with `--unit {}`", quoted(&format!("{name}=…"))))
                    .into());
            }
        }
        Ok(())
    }

    /// Refuses a column that has one unit for all rows, if its column of units gives some row another unit.
    fn check_unit_column(&self, layout: &Layout, reader: &Reader) -> Result<(), Refusal> {
        let Some(unit_column) = self.unit_column() else { return Ok(()) };
        let Some(unit) = self.unit(layout) else { return Ok(()) };
        let mut row_units = layout.cells(unit_column).take(200).filter(|cell| !reader.is_missing(cell));
        let Some(other) = row_units.find(|cell| !is_same_unit(cell, unit, reader.session)) else { return Ok(()) };

        let source = if self.given.is_some() { "`--unit`" } else { "its header" };
        let name = excerpt(&self.name);
        let column = excerpt(&layout.title(unit_column));
        Err(Error::ambiguous(format!("{source} makes `{name}` {unit}, but the column `{column}` says {other}")).into())
    }

    /// Refuses a `--unit` that the next column contradicts, if that column has nothing but units and is the only place
    /// that may state this column's unit.
    fn check_units_beside(&self, layout: &Layout, reader: &Reader) -> Result<(), Refusal> {
        let Some(given) = &self.given else { return Ok(()) };
        let next = self.index + 1;
        let has_unit_in_file = self.stated_unit(layout).is_some() || self.unit_column().is_some();
        if has_unit_in_file || next >= layout.width || !hints::has_only_units(next, layout, reader) {
            return Ok(());
        }
        let contradicts = |cell: &str| fits(cell, given, reader.session) && !is_same_unit(cell, given, reader.session);
        let Some(other) = layout.cells(next).take(200).find(|cell| contradicts(cell)) else { return Ok(()) };

        let name = excerpt(&self.name);
        let column = excerpt(&layout.title(next));
        let message = format!("`--unit` makes `{name}` {given}, but the column `{column}` says {}", excerpt(&other));
        Err(Error::ambiguous(message)
            .with_help(format!("pass `--unit-column {}` instead", quoted(&format!("{name}={column}"))))
            .into())
    }

    /// Returns the error for a word that stands where a unit belongs and is no unit, as in `Mass (grms)`.
    pub fn unknown_unit(&self, layout: &Layout, reader: &Reader) -> Option<Refusal> {
        let title = layout.title(self.index);
        let name = short_name(&title);
        let in_row = layout.units.as_ref().map(|units| units.row().get(self.index));
        let after_name = title[name.len()..].trim_start_matches([' ', '/']);
        let in_header = unknown_quotient(&title, reader.session).unwrap_or(after_name);
        let (text, location) = match in_row.as_deref().filter(|cell| !reader.is_missing(cell)) {
            Some(cell) => (without_brackets(cell), "the row of units".to_owned()),
            None => (without_brackets(in_header), format!("the header `{}`", excerpt(&title))),
        };
        if Look::of(text) != Look::Word {
            return None;
        }
        let error = reader.session.unit_of(text).err()?;
        let help = format!(
            "this comes from {location}; give the column's unit with `--unit {}`",
            quoted(&format!("{name}=…"))
        );
        Some(Refusal(error.with_help(help), text.to_owned()))
    }
}
