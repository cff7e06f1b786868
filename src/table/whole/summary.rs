//! `--by` with `--eval`: a table with a row for each group, and a column for each result.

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

/// What one statement has given so far.
#[derive(Default)]
struct Results {
    /// That of the first, which the others are converted to. `None` until one has fitted in a cell.
    unit: Option<String>,
    /// One for each group.
    cells: Vec<String>,
    has_run: bool,
    has_array: bool,
    faults: Vec<(usize, Error)>,
}

impl Results {
    /// Runs `statement`, and gives the text of its cell.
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
                    (
                        if style.commas == Commas::Decimal { printed.text.replace('.', ",") } else { printed.text },
                        printed.notes,
                    )
                }
                _ => return Ok(None),
            };
            Ok(Some(ResultCell { text, unit: unit_of_result(value, math)?, notes }))
        };
        let mut reply = session.run(statement.text, &show)?;
        report.notes(std::mem::take(&mut reply.notes));
        self.has_run = true;
        let result = statement.assigned.unwrap_or(statement.text);
        if statement.assigned.is_some() {
            reply = session.run(result, &show).map_err(Error::unplaced)?;
        }
        let differs = |unit: &&String| matches!(reply.results.last(), Some(Some(entry)) if entry.unit != **unit);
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

fn name_of<'a>(statement: &Statement<'a>) -> &'a str {
    statement
        .assigned
        .map_or_else(|| statement.text.split("->").next().unwrap_or_default().trim(), |name| name.trim_matches('`'))
}

fn shown(key: &str) -> String {
    excerpt(&key.replace(KEY_SEPARATOR, ", "))
}

/// Refuses `od = mean(od); n = len(od)`, in which the second `od` would be the mean.
fn check_names(statements: &[Statement], results: &[Results], gathered: &Gathered) -> Result<()> {
    for (index, (statement, own)) in statements.iter().zip(results).enumerate() {
        let Some(name) = statement.assigned.filter(|_| own.unit.is_some()) else { continue };
        if gathered.columns.iter().any(|column| column.name == name)
            && statements[index + 1..].iter().any(|later| later.reads(name))
        {
            let error = Error::ambiguous(format!("`{name}` is both a column and a result, and is used again"));
            return Err(error.with_help("give the result another name"));
        }
    }
    Ok(())
}

/// Adds the cells of the next group, if `small_groups` can calculate them.
fn add_compiled(small_groups: &mut SmallGroups, rows: Rows, results: &mut [Results]) -> std::result::Result<(), Miss> {
    let mut cells = small_groups.run(rows)?.into_iter();
    // A statement may have got its column since the trace.
    if cells.len() != results.iter().filter(|own| own.unit.is_some()).count() {
        return Err(Miss::Final);
    }
    for own in results {
        own.cells.push(own.unit.as_ref().and_then(|_| cells.next()).unwrap_or_default());
    }
    Ok(())
}

/// Adds the cells of `group`, whose columns `session` has. Gives whether every statement had a result.
fn add_evaluated(
    statements: &Statements,
    group: usize,
    results: &mut [Results],
    style: &Style,
    session: &mut Session,
    report: &mut Report,
) -> bool {
    let mut failed: Vec<&Statement> = Vec::new();
    for (statement, own) in statements.all.iter().zip(results) {
        // The name of a result that failed might be read as a unit.
        let reads_failed = failed.iter().filter_map(|earlier| earlier.assigned).any(|name| statement.reads(name));
        let mut cell = None;
        if statements.has_rows_for(statement) && !reads_failed {
            cell = own.run(statement, style, session, report).map_err(|error| own.faults.push((group, error))).ok();
        }
        failed.extend(cell.is_none().then_some(statement));
        own.cells.push(cell.unwrap_or_default());
    }
    failed.is_empty()
}

/// The results of each statement. A fault in some groups leaves their cells empty, and one in all is refused.
fn calculate(
    statements: &mut Statements,
    gathered: &Gathered,
    style: &Style,
    settings: &TableSettings,
    session: &mut Session,
    report: &mut Report,
) -> std::result::Result<Vec<Results>, Refusal> {
    let (groups, mut empty) = (gathered.groups(), Vec::new());
    let largest = groups.iter().max_by_key(|rows| rows.len());
    statements.settle_hints(
        gathered,
        largest.ok_or_else(|| Error::domain("there is no row to make a group of"))?,
        session,
    );
    let mut results: Vec<Results> = statements.all.iter().map(|_| Results::default()).collect();
    let mark = if style.commas == Commas::Decimal { b',' } else { b'.' };
    let mut small_groups = SmallGroups::new(statements, gathered, mark, session).filter(|_| !settings.never_compiles);
    report.extrapolated.start_gathering(session);
    for (group, rows) in groups.iter().enumerate() {
        let compiled = small_groups.as_mut().map_or(Err(Miss::Final), |small| add_compiled(small, rows, &mut results));
        let Err(miss) = compiled else { continue };
        statements.prepare(gathered, rows, session)?;
        empty.extend((!statements.all.iter().all(|own| statements.has_rows_for(own))).then_some(group));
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
    for (statement, own) in statements.all.iter().zip(&results) {
        match own.faults.first() {
            Some((_, error)) if !own.has_run => return Err(Refusal(error.clone(), statement.text.to_owned())),
            _ if own.has_array && own.unit.is_none() => {
                report.say(format!(
                    "`{}` is not one value for each group, so it gets no column",
                    excerpt(name_of(statement))
                ));
            }
            _ => {}
        }
    }
    if results.iter().all(|own| own.unit.is_none()) {
        let error = Error::domain("no statement gives one value for each group");
        return Err(error.with_help("write one such as `level = mean(signal)`").into());
    }
    Ok(results)
}

fn write_row<'a>(cells: impl Iterator<Item = &'a str>, style: &Style, output: &mut Vec<u8>) {
    for (index, cell) in cells.enumerate() {
        output.extend((index > 0).then_some(style.separator.byte()));
        write_cell(cell, false, style.separator.byte(), output);
    }
    output.push(b'\n');
}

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
        .filter_map(|(statement, own)| Some((with_unit(name_of(statement), own.unit.as_ref()?, style.separator), own)))
        .collect();
    write_row(
        gathered.titles.iter().chain(columns.iter().map(|(title, _)| title)).map(String::as_str),
        style,
        &mut sink.buffer,
    );
    for (group, key) in gathered.keys.all.iter().enumerate() {
        let keys = key.splitn(gathered.titles.len(), KEY_SEPARATOR);
        write_row(keys.chain(columns.iter().map(|(_, own)| &*own.cells[group])), style, &mut sink.buffer);
    }
    let mut faults = pairs().flat_map(|(statement, own)| own.faults.iter().map(move |fault| (statement, fault)));
    for (statement, (group, error)) in faults.by_ref().take(MOST_FAULTS_SHOWN) {
        sink.failure(error, statement.text, None, Some(&format!("the group `{}`", shown(&gathered.keys.all[*group]))))?;
    }
    match faults.count() {
        0 => Ok(()),
        more => sink.failure(&Error::domain(format!("{more} more results are empty for an error")), "", None, None),
    }
}
