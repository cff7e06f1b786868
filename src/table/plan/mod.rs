//! Turns the settings into what to do with each column of a block.

pub mod all;
pub mod condition;
pub mod formula;
pub mod names;
mod place;
pub mod route;
pub mod spec;
pub mod step;
pub mod sure;

use crate::error::{Error, excerpt};
use crate::table::Refusal;
use crate::table::layout::column::{self, Column, POINTER, UnitLocation};
use crate::table::layout::unit_span::{Style, UnitSpan, is_subscript};
use crate::table::layout::vocabulary::WordRole;
use crate::table::layout::{Layout, hints};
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
use spec::{ARROWS, split_spec};

/// Rows of the sample that are tried, to learn the unit of a result.
const TRIED_ROWS: usize = 50;

#[derive(Default)]
pub struct Plan {
    /// From left to right.
    pub converted: Vec<Converted>,
    pub added: Vec<Added>,
    pub conditions: Vec<Condition>,
    pub keys: KeyColumns,
}

fn split<'a>(spec: &'a str, marks: &[&str], form: &str) -> Result<(&'a str, &'a str), Refusal> {
    split_spec(spec, marks).ok_or_else(|| Error::syntax(format!("`{spec}` is not of the form `{form}`")).into())
}

impl Plan {
    /// A later block need not have every column that is named.
    pub fn new(layout: &Layout, reader: &mut Reader) -> Result<Self, Refusal> {
        let (settings, is_first, mut plan) = (reader.settings, layout.dialect.is_first_block, Self::default());
        for spec in settings.units.iter().filter(|_| is_first) {
            column::find(layout, split(spec, &["="], "column=unit")?.0, reader)?;
        }
        for spec in settings.unit_columns.iter().filter(|_| is_first) {
            let (name, other) = split(spec, &["="], "column=column")?;
            if column::find(layout, name, reader)? == column::find(layout, other.trim_matches('`'), reader)? {
                return Err(Error::syntax(format!("the column `{name}` cannot hold its own units")).into());
            }
        }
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
            plan.converted.push(convert(Column::new(layout, index, reader), target, &rows, layout, reader)?);
        }
        if let Some(target) = &settings.target {
            let others = convert_all(target, &plan.converted, &rows, layout, reader)?;
            plan.converted.extend(others);
        }
        plan.converted.sort_by_key(|converted| converted.column.index);
        plan.check_shared_units(layout, reader)?;
        plan.note_neighbours(layout, reader);
        agreement::check_labels(&plan, layout, reader)?;
        for converted in &mut plan.converted {
            names::relabel(converted, layout, reader);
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

    /// The columns whose values are read. `None` if there is nothing to do.
    pub fn value_columns(&self) -> Option<Vec<usize>> {
        let converted = self.converted.iter().map(|converted| converted.column.index);
        let columns = converted.chain(self.added.iter().flat_map(|added| added.calculation.columns())).collect();
        Some(columns).filter(|_| !self.converted.is_empty() || !self.added.is_empty())
    }

    /// Names the numbers without a unit that may rely on a column of units, which is rewritten.
    fn note_neighbours(&self, layout: &Layout, reader: &mut Reader) {
        let Some(units) = self.converted.iter().find_map(|own| own.column.unit_column()) else { return };
        let may_rely = |index: &usize| {
            let other = Column::new(layout, *index, reader);
            other.unit(layout).is_none()
                && other.unit_column().is_none()
                && !other.has_units_in_cells(layout, reader)
                && !WordRole::Unrelated.is_in(&other.name)
        };
        let others =
            (1..layout.width).filter(|index| layout.is_numeric[*index] && *index != units && !self.converts(*index));
        let names: Vec<_> = others.filter(may_rely).take(10).map(|index| excerpt(&layout.title(index))).collect();
        if let Some(first) = names.first() {
            let (all, units) = (names.join("`, `"), excerpt(&layout.title(units)));
            reader.report.say(format!(
                "not converted with `{units}`: `{all}`; for a column in that unit, pass `--unit-column '{first}={units}'`"
            ));
        }
    }

    /// Refuses to rewrite a column of units while other numbers rely on it.
    fn check_shared_units(&self, layout: &Layout, reader: &Reader) -> Result<(), Refusal> {
        let shared: FxHashMap<usize, &str> =
            self.converted.iter().filter_map(|own| Some((own.column.unit_column()?, &*own.aim.target))).collect();
        for index in (0..layout.width).filter(|index| layout.is_numeric[*index] && !shared.is_empty()) {
            let other = Column::new(layout, index, reader);
            let own = self
                .converted
                .binary_search_by_key(&index, |own| own.column.index)
                .map(|at| &*self.converted[at].aim.target);
            if let Some((&shared, &target)) = other.unit_column().and_then(|column| shared.get_key_value(&column))
                && own != Ok(target)
            {
                let (name, units) = (excerpt(&other.name), excerpt(&layout.title(shared)));
                let error = Error::ambiguous(format!(
                    "the column `{units}` has the unit of `{name}` too, and would no longer be true of it"
                ));
                return Err(error
                    .with_help(format!(
                        "add `--convert '{name} -> {target}'`, or put the results in a new column with `--add`"
                    ))
                    .into());
            }
        }
        Ok(())
    }
}

fn trials_of<'a>(rows: &[Row<'a>]) -> Vec<Trial<'a>> {
    rows.iter().take(TRIED_ROWS).copied().map(Some).chain([None]).map(|row| Trial { row, added: Vec::new() }).collect()
}

/// The first values of `column`, in the language's own spelling.
pub fn samples(column: &Column, rows: &[Row], reader: &Reader) -> Vec<String> {
    let cells = rows.iter().map(|row| row.get(column.index));
    let values =
        cells.filter(|cell| !reader.is_missing(cell) && !reader.number(cell).is_some_and(is_sentinel)).take(TRIED_ROWS);
    values.filter_map(|cell| Some(reader.spelled(split_bound(&cell).1, None).ok()?.into_owned())).collect()
}

/// Takes what the header only hints at for the unit's place, if that fits `target` and nothing surer does.
fn take_guess(column: &mut Column, target: &str, layout: &Layout, reader: &mut Reader) {
    let session = reader.session;
    let is_fit = |unit_span: &&UnitSpan| unit_span.unit.as_ref().is_some_and(|unit| fits(unit, target, session));
    let (title, known) = (layout.title(column.index), column.unit(layout));
    let in_header = column.locations.iter().position(|place| matches!(place, UnitLocation::Header(_)));
    let guess = match known {
        None if column.unit_column().is_some() => None,
        None => column.guesses.iter().find(is_fit),
        // `m/g` may be a unit after all, and `t/h` too.
        Some(unit) if in_header.is_some() => {
            column.guesses.iter().find(is_fit).filter(|_| column.given.is_none() && !fits(unit, target, session))
        }
        // The same unit once more, which must not go stale.
        Some(unit) => column
            .guesses
            .iter()
            .filter(|unit_span| {
                unit_span.range.len() > 1 || unit_span.style == Style::Underscored && column.given.is_some()
            })
            .filter(|unit_span| !is_subscript(&title, &unit_span.range))
            .find(|unit_span| unit_span.unit.as_ref().is_some_and(|own| is_same_unit(own, unit, session))),
    };
    let Some(guess) = guess.cloned() else { return };
    if known.is_some() && in_header.is_none() {
        return column.locations.push(UnitLocation::Header(guess));
    }
    let unit = guess.unit.as_deref().unwrap_or_default();
    reader.report.say(format!("`{}` is taken to be in {unit}, by its name", excerpt(&title)));
    column.locations.retain(|place| !matches!(place, UnitLocation::Header(_)));
    column.locations.insert(0, UnitLocation::Header(guess));
}

fn lacks_unit(column: &Column, layout: &Layout, reader: &Reader) -> Refusal {
    column.unknown_unit(layout, reader).unwrap_or_else(|| {
        // An example that could be pasted would be a guess.
        let name = excerpt(&column.name);
        let help = format!("pass the unit that its numbers are in now, as `--unit '{name}=UNIT'`, or write that in the header: `{name} (UNIT)`");
        let error = Error::dimension(format!("the column `{name}` has no unit"));
        error.with_any_help(hints::on_unit_column(column, layout, reader)).with_help(help).with_help(POINTER).into()
    })
}

/// Plans the conversion of `column`, by the `rows` that are worked on.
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
    let title = layout.title(column.index);
    let aim = Aim { column: column.name.clone(), target: target.to_owned(), is_spread: names_spread(&title) };
    let (unit, cells) = (column.unit(layout), samples(&column, rows, reader));
    let is_selective = !reader.settings.conditions.is_empty();
    if is_selective && let Some((own, place)) = column.stated_unit(layout) {
        let error = Error::ambiguous(format!(
            "with `--where`, some rows of `{}` would stay in {own}, and {} can say only one unit",
            aim.column,
            place.described(layout)
        ));
        return Err(error
            .with_help(format!("put the results in a new column: `--add 'new = `{}` -> {target}'`", aim.column))
            .into());
    }
    let inside = |Refusal(error, text): Refusal| {
        if text.is_empty() { Refusal(error.inside(&title).with_help(POINTER), text) } else { Refusal(error, text) }
    };
    let sentinels = Sentinels::new(layout, column.index, reader);
    if let Some(other) = column.unit_column() {
        let usual = unit.map(|unit| Route::new(&aim, Some(unit), &cells, session)).transpose().map_err(inside)?;
        let label = usual.filter(|_| column.stated_unit(layout).is_some()).map(|(route, notes)| {
            reader.report.notes(notes);
            route.label
        });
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
    let is_bare = |cell: &String| Look::of(cell) == Look::Number;
    let (route, notes) = Route::new(&aim, unit, &cells, session).map_err(inside)?;
    if unit.is_none() && cells.iter().any(is_bare) {
        let has_result = |cell: &String| session.try_cell(cell, &route.conversion, &|_, _| Ok(())).is_ok();
        // A plain number converts to `%`, but not if the header has something else where a unit would be.
        let has_other_word = title.ends_with([')', ']']) || column.unknown_unit(layout, reader).is_some();
        if !cells.iter().any(|cell| !(is_bare(cell) && has_other_word) && has_result(cell)) {
            return Err(lacks_unit(&column, layout, reader));
        }
    }
    if route.is_hba1c_like && names_hba1c(&title) {
        return Err(route.hba1c_refusal(&aim.column).into());
    }
    reader
        .report
        .notes(notes.into_iter().chain(unit.and_then(|unit| doubt_on_reading(&title, unit, session)).map(Into::into)));
    let label = Some(route.label.clone()).filter(|_| !is_selective);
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
