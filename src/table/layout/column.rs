//! Where a column's unit lives. Reading it and writing the new one both go through [`UnitLocation`].

use super::Layout;
use super::header::{Likeness, bracket_groups, folded, likeness, without_brackets};
use super::unit_span::UnitSpan;
use super::{ecsv, unit_span, unit_text};
use crate::catalog::nearest;
use crate::error::{Error, excerpt};
use crate::table::Refusal;
use crate::table::plan::spec::split_spec;
use crate::table::text::cell::{Look, Reader, is_money};
use crate::table::text::records::Separator;

pub const POINTER: &str = "`unitcalc table FILE` alone says what it finds";

#[derive(Clone, Debug)]
pub enum UnitLocation {
    Header(UnitSpan),
    /// In the row under the header.
    Row(UnitSpan),
    /// In this column, row by row.
    Column(usize),
    Metadata(ecsv::ColumnMetadata),
}

impl UnitLocation {
    /// The unit that stands here, if there is one for all rows.
    pub fn unit<'a>(&'a self, layout: &'a Layout) -> Option<&'a str> {
        match self {
            Self::Header(unit_span) | Self::Row(unit_span) => unit_span.unit.as_deref(),
            Self::Metadata(entry) => {
                entry.unit.clone().map(|range| &layout.text[range]).filter(|unit| !unit.is_empty())
            }
            Self::Column(_) => None,
        }
    }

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
    /// All that must be rewritten. The first with a unit is the one that is read.
    pub locations: Vec<UnitLocation>,
    /// Other ways to read the header, which count only if they fit the target.
    pub guesses: Vec<UnitSpan>,
    /// From `--unit`.
    pub given: Option<String>,
}

/// The header up to its last brackets or its first slash.
fn short_name(title: &str) -> &str {
    let group = bracket_groups(title).pop().filter(|group| group.end == title.len() && group.start > 0);
    let end = group.map(|group| group.start).or(title.find('/').filter(|at| *at > 0));
    title[..end.unwrap_or(title.len())].trim_end()
}

impl Column {
    /// The columns are those of `layout`; what `--unit` says of others is not looked at.
    pub fn new(layout: &Layout, index: usize, reader: &Reader) -> Self {
        let title = layout.title(index);
        let mut guesses =
            if layout.header.is_some() { unit_span::unit_spans(&title, reader.session) } else { Vec::new() };
        let mut locations = Vec::new();
        let own = guesses.first().is_some_and(|unit_span| unit_span.is_sure).then(|| guesses.remove(0));
        let name = own
            .as_ref()
            .map(|unit_span| unit_span.name(&title))
            .filter(|name| !name.is_empty())
            .unwrap_or(&title)
            .to_owned();
        locations.extend(own.map(UnitLocation::Header));
        if let Some(units) = layout.units.as_ref().filter(|units| index < units.cells.len()) {
            let cell = units.row().get(index);
            let mut unit_span = unit_span::span_in_unit_row(&cell, reader.session);
            unit_span.unit.take_if(|_| reader.is_missing(&cell) && cell != "MM");
            // A row of units outranks a word at the end of a name.
            let is_enclosed = |place: &UnitLocation| matches!(place, UnitLocation::Header(unit_span) if !title[..unit_span.range.start].ends_with(' '));
            if unit_span.unit.is_some() && !locations.iter().all(is_enclosed) {
                guesses.splice(
                    0..0,
                    locations.drain(..).filter_map(|place| {
                        if let UnitLocation::Header(unit_span) = place { Some(unit_span) } else { None }
                    }),
                );
            }
            // Between aligned columns, a blank is no room for a unit.
            let has_room = !cell.is_empty() || layout.dialect.separator != Separator::Spaces;
            locations.extend(
                (unit_span.unit.is_some() || locations.is_empty() && has_room).then_some(UnitLocation::Row(unit_span)),
            );
        }
        locations.extend(
            layout
                .metadata()
                .iter()
                .find(|entry| entry.is_called(layout.text, &title))
                .cloned()
                .map(UnitLocation::Metadata),
        );
        let said = |specs: &'_ [String]| {
            let pairs = specs.iter().rev().filter_map(|spec| split_spec(spec, &["="]));
            pairs
                .filter(|(name, _)| likeness(&title, name) > Likeness::None || *name == format!("${}", index + 1))
                .filter(|(name, _)| find(layout, name, reader).is_ok_and(|own| own == index))
                .map(|(_, said)| said.to_owned())
                .next()
        };
        let named =
            said(&reader.settings.unit_columns).and_then(|name| find(layout, name.trim_matches('`'), reader).ok());
        let stated_unit = locations.iter().find_map(|place| place.unit(layout));
        let agrees = |other: &usize| {
            stated_unit.is_none_or(|unit| {
                layout.cells(*other).take(30).any(|cell| {
                    cell == unit || *other == index + 1 && crate::table::plan::route::fits(&cell, unit, reader.session)
                })
            })
        };
        locations.extend(
            named.or_else(|| layout.unit_columns().of(index, layout, reader).filter(agrees)).map(UnitLocation::Column),
        );
        Self { index, name, locations, guesses, given: said(&reader.settings.units) }
    }

    /// The unit that the file gives all rows, and where.
    pub fn stated_unit<'a>(&'a self, layout: &'a Layout) -> Option<(&'a str, &'a UnitLocation)> {
        self.locations.iter().find_map(|place| Some((place.unit(layout)?, place)))
    }

    pub fn unit<'a>(&'a self, layout: &'a Layout) -> Option<&'a str> {
        self.given.as_deref().or(self.stated_unit(layout).map(|(unit, _)| unit))
    }

    /// Where its header has the unit.
    pub fn header_spans(&self) -> impl Iterator<Item = &UnitSpan> {
        self.locations
            .iter()
            .filter_map(|place| if let UnitLocation::Header(unit_span) = place { Some(unit_span) } else { None })
    }

    /// The unit that the name hints at, where no target can tell.
    pub fn likeliest_guess(&self) -> Option<&str> {
        // A quotient such as `mg_L` comes after the product of the same words, and is likelier.
        let longest = self.guesses.iter().take_while(|unit_span| unit_span.range == self.guesses[0].range).last()?;
        longest.unit.as_deref()
    }

    pub fn unit_column(&self) -> Option<usize> {
        self.locations
            .iter()
            .find_map(|place| if let UnitLocation::Column(index) = place { Some(*index) } else { None })
    }

    /// Whether the cells of the sample have units of their own, or are clocks.
    pub fn has_units_in_cells(&self, layout: &Layout, reader: &Reader) -> bool {
        let is_measure = |cell: &str| {
            let unit = cell.trim_start_matches(|c: char| c.is_numeric() || "+-−.,<> ".contains(c));
            is_money(cell) || Look::of(cell) == Look::Value && unit_text::is_unit(unit, reader.session)
        };
        layout.cells(self.index).take(50).any(|cell| is_measure(&cell))
    }

    /// Refuses a column whose places say different things, or whose header has what looks like a unit and is none.
    pub fn check(&self, layout: &Layout, reader: &mut Reader) -> Result<(), Refusal> {
        let name = excerpt(&self.name);
        let differ = |a: &str, b: &str| !crate::table::plan::route::is_same_unit(a, b, reader.session);
        if let Some((other, unit)) = self.unit_column().zip(self.unit(layout))
            && let Some(own) = layout.cells(other).take(200).find(|own| !reader.is_missing(own) && differ(own, unit))
        {
            let from = if self.given.is_some() { "`--unit`" } else { "its header" };
            let column = excerpt(&layout.title(other));
            return Err(Error::ambiguous(format!(
                "{from} makes `{name}` {unit}, but the column `{column}` says {own}"
            ))
            .into());
        }
        if let Some((own, _)) = self.stated_unit(layout).filter(|_| self.given.is_none())
            && unit_text::leading_number(own).is_some()
        {
            reader.report.say(format!("in `{name}`, 1 is read as {own}; `--unit` says otherwise"));
        }
        match (self.stated_unit(layout), &self.given) {
            (Some((own, place)), Some(given)) if differ(own, given) => {
                let place = place.described(layout).replace("the header", "its header");
                reader.report.say(format!("`--unit` makes `{name}` {given}, though {place} says {own}"));
            }
            (Some((own, place)), None) => {
                if let Some((unit, other)) = self
                    .locations
                    .iter()
                    .find_map(|other| Some((other.unit(layout).filter(|unit| differ(own, unit))?, other)))
                {
                    let (place, other) = (place.described(layout), other.described(layout));
                    let error = Error::ambiguous(format!("`{name}` is in {own} by {place}, and in {unit} by {other}"));
                    return Err(error.with_help(format!("`--unit '{name}=…'` says which is right")).into());
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Why what stands in the place of a unit is none, if there is such a thing.
    pub fn unknown_unit(&self, layout: &Layout, reader: &Reader) -> Option<Refusal> {
        let title = layout.title(self.index);
        let in_row = layout.units.as_ref().map(|units| units.row().get(self.index));
        let in_header = title[short_name(&title).len()..].trim_start_matches([' ', '/']);
        let (text, place) = match in_row.as_deref().filter(|cell| !reader.is_missing(cell)) {
            Some(cell) => (without_brackets(cell), "the row of units".to_owned()),
            None => (without_brackets(in_header), format!("the header `{}`", excerpt(&title))),
        };
        let error = reader.session.unit_of(text).err().filter(|_| Look::of(text) == Look::Word)?;
        let help = format!("it stands in {place}; `--unit '{}=…'` gives the column's unit", short_name(&title));
        Some(Refusal(error.with_help(help), text.to_owned()))
    }
}

/// Each name that the column at `index` goes by, the surest first.
fn names(layout: &Layout, index: usize, reader: &Reader) -> [Vec<String>; 3] {
    let title = layout.title(index);
    let (sure, guessed): (Vec<UnitSpan>, Vec<UnitSpan>) =
        unit_span::unit_spans(&title, reader.session).into_iter().partition(|unit_span| unit_span.is_sure);
    let named = |unit_spans: &[UnitSpan]| {
        unit_spans.iter().map(|unit_span| unit_span.name(&title).to_owned()).collect::<Vec<_>>()
    };
    let without_unit = sure.iter().map(|unit_span| unit_span.rewritten(&title, ""));
    let short = Some(short_name(&title).to_owned()).filter(|_| sure.iter().all(|unit_span| unit_span.range.start > 0));
    let short = short.filter(|short| sure.iter().all(|unit_span| !unit_span.range.contains(&short.len())));
    [vec![title.to_string()], named(&sure).into_iter().chain(without_unit).chain(short).collect(), named(&guessed)]
}

/// The columns that are called `name` most exactly. Letter case decides only between several.
pub fn called(layout: &Layout, name: &str, reader: &Reader) -> Vec<usize> {
    let alike = (0..layout.width).filter(|index| likeness(&layout.title(*index), name) > Likeness::None);
    let alike: Vec<(usize, [Vec<String>; 3])> = alike.map(|index| (index, names(layout, index, reader))).collect();
    let matching = |tier: usize, is_exact: bool| -> Vec<usize> {
        let is_it = |own: &String| if is_exact { own == name } else { folded(own) == folded(name) };
        alike.iter().filter(|(_, names)| names[tier].iter().any(is_it)).map(|(index, _)| *index).collect()
    };
    let by_name = [(0, true), (1, true), (0, false), (1, false), (2, true), (2, false)]
        .into_iter()
        .map(|(tier, is_exact)| matching(tier, is_exact));
    let number = name.strip_prefix('$').and_then(|number| number.parse::<usize>().ok());
    let by_number = number.filter(|number| (1..=layout.width).contains(number)).map(|number| vec![number - 1]);
    let is_stacked_so = |index: &usize| {
        layout
            .stacked_titles(*index)
            .any(|title| [&title, short_name(&title)].iter().any(|own| folded(own) == folded(name)))
    };
    let stacked =
        std::iter::once_with(|| (0..layout.width).filter(|_| name.contains(' ')).filter(is_stacked_so).collect());
    by_name.chain(by_number).chain(stacked).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The one column called `name`.
pub fn find(layout: &Layout, name: &str, reader: &Reader) -> Result<usize, Error> {
    let list = |indices: &mut dyn Iterator<Item = usize>| {
        indices.take(12).map(|index| format!("`{}`", excerpt(&layout.title(index)))).collect::<Vec<_>>().join(", ")
    };
    let found = called(layout, name, reader);
    match found[..] {
        [index] => Ok(index),
        [] => {
            let titles: Vec<_> = (0..layout.width.min(1000)).map(|index| layout.title(index)).collect();
            Err(Error::name(format!("no column is called `{}`", excerpt(name)))
                .with_suggestions(&nearest(name, titles.iter().map(|title| short_name(title))))
                .with_help(format!(
                    "the header row has {}; `--delimiter` and `--skip` say where it is",
                    list(&mut (0..layout.width))
                ))
                .with_help(POINTER))
        }
        _ => Err(Error::ambiguous(format!("several columns are called `{}`", excerpt(name)))
            .with_help(format!(
                "write the whole header in backquotes, or a number such as `${}`: {}",
                found[0] + 1,
                list(&mut found.iter().copied())
            ))
            .with_help(POINTER)),
    }
}
