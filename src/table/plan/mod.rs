//! Turns the options into a plan of what to do with each column of a block.
//!
//! The [`Layout`] of the block comes in, and a [`Plan`] goes out. Conversions and formulas are tried on the sample
//! here, so that a wrong unit or name is refused before any output is written.

pub mod all;
pub mod condition;
pub mod exact_names;
pub mod formula;
pub mod names;
mod place;
pub mod route;
mod shared_units;
pub mod spec;
pub mod step;
mod substance;
pub mod sure;

use crate::error::{Error, excerpt};
use crate::session::Session;
use crate::syntax::ARROWS;
use crate::table::Refusal;
use crate::table::layout::column::{self, Column, POINTER, UnitLocation};
use crate::table::layout::hints::quoted;
use crate::table::layout::meaning::{check_against_name, check_familiar, check_namesake};
use crate::table::layout::misread;
use crate::table::layout::unit_span::{Style, UnitSpan, is_subscript};
use crate::table::layout::{Layout, declaration, hints, summary};
use crate::table::run::agreement;
use crate::table::run::convert::{ByUnit, Converted, Routes};
use crate::table::run::sentinel::{Sentinels, is_sentinel};
use crate::table::text::cell::{Look, Reader, split_bound};
use crate::table::text::records::Row;
use crate::table::whole::columns::KeyColumns;
use all::convert_all;
use condition::Condition;
use formula::{Added, Trial};
use names::NameEdit;
use route::{Aim, Route, doubt_on_reading, fits, is_same_unit, names_hba1c, names_spread};
use rustc_hash::FxHashMap;
use spec::split_spec;

/// This many rows of the sample are tried, to learn the unit of a result.
const TRIED_ROWS: usize = 50;

#[derive(Default)]
pub struct Plan {
    /// The columns to convert, from left to right.
    pub converted: Vec<Converted>,
    pub added: Vec<Added>,
    pub conditions: Vec<Condition>,
    pub keys: KeyColumns,
}

/// Splits the option `spec` at one of `marks`. If it has no mark, the error shows the expected `form`.
fn split<'a>(spec: &'a str, marks: &[&str], form: &str) -> Result<(&'a str, &'a str), Refusal> {
    split_spec(spec, marks).ok_or_else(|| Error::syntax(format!("`{spec}` is not of the form `{form}`")).into())
}

/// Refuses a `--unit` or a `--unit-column` that is malformed, or names a column that the table lacks.
fn check_unit_options(layout: &Layout, reader: &Reader) -> Result<(), Refusal> {
    for spec in &reader.settings.units {
        let (name, _) = split(spec, &["="], "column=unit")?;
        column::find(layout, name, reader)?;
    }
    for spec in &reader.settings.unit_columns {
        let (name, unit_column) = split(spec, &["="], "column=column")?;
        let index = column::find(layout, name, reader)?;
        let units = column::find(layout, unit_column.trim_matches('`'), reader)?;
        if index == units {
            return Err(Error::syntax(format!("the column `{name}` cannot hold its own units")).into());
        }
        shared_units::check_owner(index, units, layout, reader)?;
    }
    Ok(())
}

impl Plan {
    /// Plans one block. The first block must have every column that the options name, but a later block need not.
    pub fn new(layout: &Layout, reader: &mut Reader) -> Result<Self, Refusal> {
        let settings = reader.settings;
        let is_first = layout.dialect.is_first_block;
        if is_first {
            layout.check_header(reader)?;
            check_unit_options(layout, reader)?;
        }
        let mut plan = Self::default();
        let (conditions, rows) = Condition::all(usize::MAX, layout, reader)?;
        plan.conditions = conditions;
        for spec in &settings.conversions {
            let (name, target) = split(spec, &ARROWS, "column -> unit")?;
            if !is_first && column::called(layout, name, reader).is_empty() {
                continue;
            }
            let index = column::find(layout, name, reader)?;
            if plan.converts(index) {
                return Err(Error::syntax(format!("the column `{name}` is converted twice")).into());
            }
            let mut converted = convert(Column::new(layout, index, reader), target, &rows, layout, reader)?;
            names::relabel(&mut converted, layout, reader)?;
            plan.converted.push(converted);
        }
        if let Some(target) = &settings.target {
            let others = convert_all(target, &plan.converted, &rows, layout, reader)?;
            plan.converted.extend(others);
        }
        plan.converted.sort_by_key(|converted| converted.column.index);
        plan.check_shared_units(layout, reader)?;
        shared_units::check_neighbours(&plan, layout, reader)?;
        agreement::check_labels(&plan, layout, reader)?;
        if !plan.converted.is_empty() {
            summary::note_on_statistic(layout).into_iter().for_each(|note| reader.report.say(note));
        }
        reader.report.extrapolated.start_gathering(reader.session);
        plan.added = Added::all(usize::MAX, &rows, layout, reader)?;
        reader.report.extrapolated.forget_trials();
        plan.keys = KeyColumns::new(layout, reader)?;
        Ok(plan)
    }

    pub fn converts(&self, index: usize) -> bool {
        self.converted.iter().any(|converted| converted.column.index == index)
    }

    /// Returns the columns whose values are read, or `None` if there is nothing to do.
    pub fn value_columns(&self) -> Option<Vec<usize>> {
        if self.converted.is_empty() && self.added.is_empty() {
            return None;
        }
        let converted = self.converted.iter().map(|converted| converted.column.index);
        let inputs = self.added.iter().flat_map(|added| added.calculation.columns());
        Some(converted.chain(inputs).collect())
    }

    /// Returns the target of the column at `index`, if that column is converted.
    fn target_of(&self, index: usize) -> Option<&str> {
        let position = self.converted.binary_search_by_key(&index, |converted| converted.column.index).ok()?;
        Some(&self.converted[position].aim.target)
    }

    /// Refuses to rewrite a column of units, unless all columns that rely on it are converted to the same target.
    fn check_shared_units(&self, layout: &Layout, reader: &Reader) -> Result<(), Refusal> {
        let target_by_unit_column: FxHashMap<usize, &str> = self
            .converted
            .iter()
            .filter_map(|converted| Some((converted.column.unit_column()?, &*converted.aim.target)))
            .collect();
        if target_by_unit_column.is_empty() {
            return Ok(());
        }
        for index in (0..layout.width).filter(|index| layout.is_numeric[*index]) {
            let column = Column::new(layout, index, reader);
            let Some(unit_column) = column.unit_column() else { continue };
            let Some(&target) = target_by_unit_column.get(&unit_column) else { continue };
            if self.target_of(index) == Some(target) {
                continue;
            }
            let name = excerpt(&column.name);
            let units = excerpt(&layout.title(unit_column));
            let message = format!(
                "the column `{units}` gives the unit of `{name}` too, and would be wrong for it after the conversion"
            );
            let help = format!(
                "add `--convert {}`, or put the results in a new column with `--add`",
                quoted(&format!("{name} -> {target}"))
            );
            return Err(Error::ambiguous(message).with_help(help).into());
        }
        Ok(())
    }
}

/// Returns the first `rows` as trials for a formula, and then one made-up row in which every cell is 1.
fn trials_of<'a>(rows: &[Row<'a>]) -> Vec<Trial<'a>> {
    rows.iter().take(TRIED_ROWS).copied().map(Some).chain([None]).map(|row| Trial { row, added: Vec::new() }).collect()
}

/// Returns the first values of `column`, spelled as the calculator reads them.
pub fn samples(column: &Column, rows: &[Row], reader: &Reader) -> Vec<String> {
    let cells = rows.iter().map(|row| row.get(column.index));
    let values =
        cells.filter(|cell| !reader.is_missing(cell) && !reader.number(cell).is_some_and(is_sentinel)).take(TRIED_ROWS);
    values.filter_map(|cell| Some(reader.spelled(split_bound(&cell).1, None).ok()?.into_owned())).collect()
}

/// Finds the guess at a unit in the header of `column` that fits `target`, unless a surer unit is to be used.
fn guess_that_fits<'c>(column: &'c Column, target: &str, layout: &Layout, session: &Session) -> Option<&'c UnitSpan> {
    let may_guess = match column.unit(layout) {
        None => column.unit_column().is_none(),
        // `m/g` has been read as a mass in grams. If grams do not fit the target, all of `m/g` may be the unit.
        Some(unit) => column.given.is_none() && !fits(unit, target, session),
    };
    if !may_guess {
        return None;
    }
    column.guesses.iter().find(|guess| guess.unit.as_ref().is_some_and(|unit| fits(unit, target, session)))
}

/// Finds the guess in the header of `column` that repeats the `unit` which is stated elsewhere.
fn guess_that_repeats<'c>(column: &'c Column, unit: &str, title: &str, session: &Session) -> Option<&'c UnitSpan> {
    column.guesses.iter().find(|guess| {
        // A lone letter is more often part of the name, unless `--unit` confirms a suffix such as `_g`.
        let is_distinct = guess.range.len() > 1 || guess.style == Style::Underscored && column.given.is_some();
        if !is_distinct || is_subscript(title, &guess.range) {
            return false;
        }
        guess.unit.as_ref().is_some_and(|guessed| is_same_unit(guessed, unit, session))
    })
}

/// Makes a guess in the header a location of the column's unit, if the guess repeats the known unit or fits `target`.
fn take_guess(column: &mut Column, target: &str, layout: &Layout, reader: &mut Reader) {
    let title = layout.title(column.index);
    let has_unit_in_header = column.header_spans().next().is_some();
    if !has_unit_in_header && let Some(unit) = column.unit(layout) {
        // The repeated unit must be rewritten too, or it would be wrong afterwards.
        let repeat = guess_that_repeats(column, unit, &title, reader.session).cloned();
        column.locations.extend(repeat.map(UnitLocation::Header));
        return;
    }
    let Some(guess) = guess_that_fits(column, target, layout, reader.session).cloned() else { return };
    let unit = guess.unit.as_deref().unwrap_or_default();
    reader.report.say(format!("`{}` is taken to be in {unit}, by its name", excerpt(&title)));
    column.locations.retain(|location| !matches!(location, UnitLocation::Header(_)));
    column.locations.insert(0, UnitLocation::Header(guess));
}

/// Returns the error for a column that is to be converted and has no unit.
fn lacks_unit(column: &Column, layout: &Layout, reader: &Reader) -> Refusal {
    column.unknown_unit(layout, reader).unwrap_or_else(|| {
        // The help says `UNIT`, because a real unit would be a guess that the user might paste.
        let name = excerpt(&column.name);
        let help = format!(
            "pass the unit that its numbers are in now, as `--unit {}`, or write that in the header: `{name} (UNIT)`",
            quoted(&format!("{name}=UNIT"))
        );
        let error = Error::dimension(format!("the column `{name}` has no unit"));
        error.with_any_help(hints::on_unit_column(column, layout, reader)).with_help(help).with_help(POINTER).into()
    })
}

/// Refuses to convert only some rows of a column whose header, or another location, states one unit for all rows.
fn check_partial_conversion(column: &Column, target: &str, layout: &Layout) -> Result<(), Error> {
    let Some((unit, location)) = column.stated_unit(layout) else { return Ok(()) };
    let name = &column.name;
    let location = location.described(layout);
    let message =
        format!("with `--where`, some rows of `{name}` would stay in {unit}, and {location} can say only one unit");
    Err(Error::ambiguous(message).with_help(format!(
        "put the results in a new column: `--add {}`",
        quoted(&format!("new = `{name}` -> {target}"))
    )))
}

/// Tells whether the plain numbers among the `cells` of a column without a unit are useless on `route`.
fn needs_unit(column: &Column, cells: &[String], route: &Route, layout: &Layout, reader: &Reader) -> bool {
    let is_plain = |cell: &String| Look::of(cell) == Look::Number;
    if !cells.iter().any(is_plain) {
        return false;
    }
    // A plain number converts to `%`, but not if the header has something else where a unit would be.
    let has_other_word =
        layout.title(column.index).ends_with([')', ']']) || column.unknown_unit(layout, reader).is_some();
    let mut usable = cells.iter().filter(|cell| !has_other_word || !is_plain(cell));
    !usable.any(|cell| reader.session.try_cell(cell, &route.conversion, &|_, _| Ok(())).is_ok())
}

/// Plans the conversion of `column` to `target`. `rows` are the rows of the sample that `--where` picks.
pub fn convert(
    mut column: Column,
    target: &str,
    rows: &[Row],
    layout: &Layout,
    reader: &mut Reader,
) -> Result<Converted, Refusal> {
    let session = reader.session;
    session.prepare_target(target).map_err(|error| Refusal(error, target.to_owned()))?;
    take_guess(&mut column, target, layout, reader);
    column.check(layout, reader)?;
    misread::check_replaced_word(&column, layout, reader)?;
    let title = layout.title(column.index);
    let aim = Aim { column: column.name.clone(), target: target.to_owned(), is_spread: names_spread(&title) };
    let unit = column.unit(layout);
    let cells = samples(&column, rows, reader);
    let is_selective = !reader.settings.conditions.is_empty();
    if is_selective {
        check_partial_conversion(&column, target, layout)?;
    }
    // An error that points into no text must at least name the column.
    let inside = |Refusal(error, text): Refusal| {
        let help = hints::on_stated_unit(&error, &column).filter(|_| unit.is_some());
        let error = error.with_any_help(help);
        if text.is_empty() { Refusal(error.inside(&title).with_help(POINTER), text) } else { Refusal(error, text) }
    };
    let sentinels = Sentinels::new(layout, column.index, reader);
    sentinels.check_fill(&title, reader)?;
    if let Some(other) = column.unit_column() {
        let usual = unit.map(|unit| Route::new(&aim, Some(unit), &cells, session)).transpose().map_err(inside)?;
        let label = usual.filter(|_| column.stated_unit(layout).is_some()).map(|(route, notes)| {
            reader.report.notes(notes);
            route.label
        });
        declaration::check_conversion(&column, label.as_deref().unwrap_or(target), layout, session)?;
        let routes = Routes::ByUnit(ByUnit::new(other, unit));
        return Ok(Converted {
            column,
            aim,
            routes,
            sentinels,
            label,
            name_edit: NameEdit::default(),
            writes_unit: false,
            is_unseen: false,
        });
    }
    let (route, notes) = Route::new(&aim, unit, &cells, session).map_err(inside)?;
    if unit.is_none() && needs_unit(&column, &cells, &route, layout, reader) {
        return Err(lacks_unit(&column, layout, reader));
    }
    if route.is_hba1c_like && names_hba1c(&title) {
        return Err(route.hba1c_refusal(&aim.column).into());
    }
    let unit_in_file = unit.filter(|_| column.given.is_none());
    if let Some(unit) = unit_in_file {
        check_against_name(&column.name, unit, &route.unit, session)?;
        check_namesake(&column.name, unit, Some(target), session)?;
        if sure::Target::new(target, session)?.picks_unit {
            misread::check_missing_space(&column.name, unit)?;
            check_familiar(&column.name, unit, session)?;
        }
    }
    declaration::check_conversion(&column, &route.label, layout, session)?;
    reader.report.notes(notes);
    if let Some(doubt) = unit.and_then(|unit| doubt_on_reading(&title, unit, session)) {
        reader.report.say(doubt);
    }
    let label = (!is_selective).then(|| route.label.clone());
    Ok(Converted {
        column,
        aim,
        routes: Routes::One(Box::new(route)),
        sentinels,
        label,
        name_edit: NameEdit::default(),
        writes_unit: is_selective,
        is_unseen: false,
    })
}
