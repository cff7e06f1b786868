//! Writes the summary that `--by` with `--eval` asks for: a row for each group, and a column for each statement.
//!
//! The statements run once for each group, with that group's rows as the columns' values. The first result of a
//! statement picks the unit of its column. A group in which a statement fails gets an empty cell and an error.

use super::columns::{Gathered, KEY_SEPARATOR};
use super::small_groups::{Evaluated, SmallGroups};
use super::statements::{Statement, Statements};
use super::store::Rows;
use crate::error::{Error, Note, Result, excerpt};
use crate::input::Commas;
use crate::kernel::Miss;
use crate::number::Math;
use crate::output::{Sink, StreamError};
use crate::quantity::Value;
use crate::render::{self, Printer};
use crate::session::{Conversion, Session};
use crate::syntax::ARROWS;
use crate::table::report::Report;
use crate::table::run::head::with_unit;
use crate::table::text::cell::unit_of_result;
use crate::table::text::records::write_cell;
use crate::table::{Refusal, Style, TableSettings};

const MOST_FAULTS_SHOWN: usize = 10;

/// A result that fits in a cell.
struct ResultCell {
    text: String,
    unit: String,
    notes: Vec<Note>,
}

/// The results that one statement has given so far.
#[derive(Default)]
struct Results {
    /// The unit of the first result, to which later results are converted. It is `None` until a result fits in a cell.
    unit: Option<String>,
    /// The text of the result in each group.
    cells: Vec<String>,
    has_run: bool,
    has_array: bool,
    /// The errors, each with the index of its group.
    faults: Vec<(usize, Error)>,
}

impl Results {
    /// Runs `statement` for the current group, and returns the text of its cell.
    fn run(
        &mut self,
        statement: &Statement,
        style: &Style,
        session: &mut Session,
        report: &mut Report,
    ) -> Result<String> {
        let options = session.options.clone();
        let show = |value: &Value, math: &Math| {
            let (text, notes) = match value {
                _ if value.length().is_some() => return Ok(None),
                Value::Text(text) => (text.to_string(), Vec::new()),
                Value::Quantity(_) | Value::Complex(_) | Value::Truths(_) | Value::Date(_) => {
                    let printed = Printer::new(&options, render::Style::ValueOnly).print(value, math)?;
                    let text =
                        if style.commas == Commas::Decimal { printed.text.replace('.', ",") } else { printed.text };
                    (text, printed.notes)
                }
                _ => return Ok(None),
            };
            Ok(Some(ResultCell { text, unit: unit_of_result(value, math)?, notes }))
        };
        let mut reply = session.run(statement.text, &show)?;
        report.notes(std::mem::take(&mut reply.notes));
        self.has_run = true;
        let result = statement.assigned.unwrap_or(statement.text);
        // An assignment shows nothing, so its name is evaluated to get the value.
        if statement.assigned.is_some() {
            reply = session.run(result, &show).map_err(Error::unplaced)?;
        }
        let differs = |unit: &&String| matches!(reply.results.last(), Some(Some(cell)) if cell.unit != **unit);
        if let Some(unit) = self.unit.as_ref().filter(differs) {
            let conversion =
                Conversion::new(None, Some(session.prepare_native_target(if unit.is_empty() { "1" } else { unit })?));
            reply = session.run_converting(result, &conversion, &show).map_err(Error::unplaced)?;
        }
        self.has_array |= matches!(reply.results.last(), Some(None));
        let Some(Some(ResultCell { text, unit, notes })) = reply.results.pop() else { return Ok(String::new()) };
        report.notes(notes);
        self.unit.get_or_insert(unit);
        Ok(text)
    }

    fn last(&self) -> Evaluated<'_> {
        Evaluated { unit: self.unit.as_deref(), cell: self.cells.last().map_or("", String::as_str) }
    }
}

/// Returns the title of a statement's column: the name that it assigns, or else its text up to the arrow.
fn name_of<'a>(statement: &Statement<'a>) -> &'a str {
    if let Some(name) = statement.assigned {
        return name.trim_matches('`');
    }
    let [ascii_arrow, ..] = ARROWS;
    statement.text.split(ascii_arrow).next().unwrap_or_default().trim()
}

/// Returns the key of a group as a message shows it.
fn shown(key: &str) -> String {
    excerpt(&key.replace(KEY_SEPARATOR, ", "))
}

/// Refuses `od = mean(od); n = len(od)`, in which the second `od` would be the mean.
fn check_names(statements: &[Statement], results: &[Results], gathered: &Gathered) -> Result<()> {
    for (index, (statement, column)) in statements.iter().zip(results).enumerate() {
        let Some(name) = statement.assigned.filter(|_| column.unit.is_some()) else { continue };
        let hides_column = gathered.columns.iter().any(|input| input.name == name);
        if hides_column && statements[index + 1..].iter().any(|later| later.reads(name)) {
            let error = Error::ambiguous(format!("`{name}` is both a column and a result, and is used again"));
            return Err(error.with_help("give the result another name"));
        }
    }
    Ok(())
}

/// Adds the cells of the next group, if `small_groups` can calculate them.
fn add_compiled(small_groups: &mut SmallGroups, rows: Rows, results: &mut [Results]) -> std::result::Result<(), Miss> {
    let mut cells = small_groups.run(rows)?.into_iter();
    // The trace is out of date if a statement has had its first result since the trace was made.
    if cells.len() != results.iter().filter(|column| column.unit.is_some()).count() {
        return Err(Miss::Final);
    }
    for column in results {
        let cell = if column.unit.is_some() { cells.next() } else { None };
        column.cells.push(cell.unwrap_or_default());
    }
    Ok(())
}

/// Evaluates the statements for `group`, whose columns `session` must have, and adds the cells. Returns whether every
/// statement had a result.
fn add_evaluated(
    statements: &Statements,
    group: usize,
    results: &mut [Results],
    style: &Style,
    session: &mut Session,
    report: &mut Report,
) -> bool {
    let mut failed: Vec<&Statement> = Vec::new();
    for (statement, column) in statements.all.iter().zip(results) {
        // A statement that reads a failed result is skipped, because the undefined name might be read as a unit.
        let reads_failed = failed.iter().filter_map(|earlier| earlier.assigned).any(|name| statement.reads(name));
        let mut cell = None;
        if statements.has_rows_for(statement) && !reads_failed {
            match column.run(statement, style, session, report) {
                Ok(text) => cell = Some(text),
                Err(error) => column.faults.push((group, error)),
            }
        }
        if cell.is_none() {
            failed.push(statement);
        }
        column.cells.push(cell.unwrap_or_default());
    }
    failed.is_empty()
}

/// Calculates the results of each statement in each group. A statement that fails in all groups is refused.
fn calculate(
    statements: &mut Statements,
    gathered: &Gathered,
    style: &Style,
    settings: &TableSettings,
    session: &mut Session,
    report: &mut Report,
) -> std::result::Result<Vec<Results>, Refusal> {
    let groups = gathered.groups();
    let Some(largest) = groups.iter().max_by_key(|rows| rows.len()) else {
        return Err(Error::domain("there is no row to make a group of").into());
    };
    statements.settle_hints(gathered, largest, session);
    let mut empty = Vec::new();
    let mut results: Vec<Results> = statements.all.iter().map(|_| Results::default()).collect();
    let mark = if style.commas == Commas::Decimal { b',' } else { b'.' };
    let mut small_groups = SmallGroups::new(statements, gathered, mark, session).filter(|_| !settings.never_compiles);
    report.extrapolated.start_gathering(session);
    for (group, rows) in groups.iter().enumerate() {
        let compiled = small_groups.as_mut().map_or(Err(Miss::Final), |small| add_compiled(small, rows, &mut results));
        let Err(miss) = compiled else { continue };
        statements.prepare(gathered, rows, session)?;
        if !statements.all.iter().all(|statement| statements.has_rows_for(statement)) {
            empty.push(group);
        }
        let is_complete = add_evaluated(statements, group, &mut results, style, session, report);
        report.extrapolated.place_in_row(group as u64);
        if let Some(small_groups) = small_groups.as_mut().filter(|_| is_complete && miss == Miss::Unknown) {
            small_groups.learn(rows, &Vec::from_iter(results.iter().map(Results::last)), statements, session);
        }
    }
    let extrapolated = report.extrapolated.take_note_on_groups(|group| shown(&gathered.keys.all[group]));
    report.notes(extrapolated);
    statements.notes(gathered).into_iter().for_each(|text| report.say(text));
    if let Some(first) = empty.first() {
        let others = if empty.len() > 1 { format!(" and {} more", empty.len() - 1) } else { String::new() };
        report.say(format!(
            "no row has all the values in the group `{}`{others}, so the results that need them are empty",
            shown(&gathered.keys.all[*first])
        ));
    }
    check_names(&statements.all, &results, gathered)?;
    check_results(&statements.all, &results, report)?;
    Ok(results)
}

/// Refuses a statement that never had a result, and a summary without any column. Notes a statement that gives arrays.
fn check_results(
    statements: &[Statement],
    results: &[Results],
    report: &mut Report,
) -> std::result::Result<(), Refusal> {
    for (statement, column) in statements.iter().zip(results) {
        if !column.has_run
            && let Some((_, error)) = column.faults.first()
        {
            return Err(Refusal(error.clone(), statement.text.to_owned()));
        }
        if column.has_array && column.unit.is_none() {
            let name = excerpt(name_of(statement));
            report.say(format!("`{name}` is not one value for each group, so it gets no column"));
        }
    }
    if results.iter().all(|column| column.unit.is_none()) {
        let error = Error::domain("no statement gives one value for each group");
        return Err(error.with_help("write one such as `level = mean(signal)`").into());
    }
    Ok(())
}

fn write_row<'a>(cells: impl Iterator<Item = &'a str>, style: &Style, output: &mut Vec<u8>) {
    for (index, cell) in cells.enumerate() {
        output.extend((index > 0).then_some(style.separator.byte()));
        write_cell(cell, false, style.separator.byte(), output);
    }
    output.push(b'\n');
}

/// Calculates the summary of the `gathered` columns and writes it to `sink`, followed by its errors.
pub fn write_summary(
    statements: &mut Statements,
    gathered: &Gathered,
    style: &Style,
    settings: &TableSettings,
    session: &mut Session,
    sink: &mut Sink,
) -> std::result::Result<(), StreamError> {
    let mut report = Report::default();
    let calculated = calculate(statements, gathered, style, settings, session, &mut report);
    report.finish(sink)?;
    let results = match calculated {
        Ok(results) => results,
        Err(Refusal(error, text)) => return sink.failure(&error, &text, None, None),
    };
    let pairs = || statements.all.iter().zip(&results);
    let columns: Vec<(String, &Results)> = pairs()
        .filter_map(|(statement, column)| {
            Some((with_unit(name_of(statement), column.unit.as_ref()?, style.separator), column))
        })
        .collect();
    write_row(
        gathered.titles.iter().chain(columns.iter().map(|(title, _)| title)).map(String::as_str),
        style,
        &mut sink.buffer,
    );
    for (group, key) in gathered.keys.all.iter().enumerate() {
        let keys = key.splitn(gathered.titles.len(), KEY_SEPARATOR);
        write_row(keys.chain(columns.iter().map(|(_, column)| &*column.cells[group])), style, &mut sink.buffer);
    }
    let mut faults = pairs().flat_map(|(statement, column)| column.faults.iter().map(move |fault| (statement, fault)));
    for (statement, (group, error)) in faults.by_ref().take(MOST_FAULTS_SHOWN) {
        sink.failure(error, statement.text, None, Some(&format!("the group `{}`", shown(&gathered.keys.all[*group]))))?;
    }
    match faults.count() {
        0 => Ok(()),
        more => {
            sink.failure(&Error::domain(format!("{more} more results are empty because of an error")), "", None, None)
        }
    }
}
