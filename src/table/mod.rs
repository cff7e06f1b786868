//! Converts the columns of a table and adds new columns, and leaves every other byte as it is.
//!
//! The work has three stages. `layout` finds the shape of a block and the unit of each column in a sample, `plan`
//! settles what to do, and `run` does that to each row. All three read cells through `text`. A sheet of a `workbook`
//! and the `wells` of a plate are first turned into CSV. A formula that needs `whole` columns gets an earlier pass.

mod extrapolated;
mod layout;
mod plan;
mod report;
mod run;
#[cfg(test)]
mod tests;
mod text;
mod wells;
mod whole;
pub mod workbook;

use std::io::Read;

use crate::ErrorKind;
use crate::error::{Error, excerpt};
use crate::input::{Commas, Decoder, Missing};
use crate::kernel::Ahead;
use crate::output::{Sink, StreamError};
use crate::quantity::DateOrder;
use crate::session::Session;
use layout::Layout;
use layout::blocks::Blocks;
use layout::dialect::Dialect;
use plan::Plan;
use run::date_scan::ColumnOrders;
pub use run::date_scan::{has_unordered_date, scan_dates};
use run::rows::Rows;
use text::cell::Reader;
pub use text::records::Separator;
use text::source::{Source, Stop};
pub use wells::Wells;
pub use whole::columns::Gathered;
pub use whole::statements::Statements;
pub use whole::summary::write_summary;
pub use whole::{calculate_parts, gather_columns};

/// What to do with rows that look like data, but stand after lines that interrupt the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StrayRows {
    #[default]
    Refused,
    Read,
    Skipped,
}

/// The options of `unitcalc table`, as the user wrote them.
#[derive(Default)]
pub struct TableSettings {
    /// Each `--convert` is written as `conc -> nM`.
    pub conversions: Vec<String>,
    /// Each `--add` is written as `amount = conc * vol -> pmol`.
    pub additions: Vec<String>,
    /// `--to` gives this target for every column that has a unit.
    pub target: Option<String>,
    /// Each `--unit` is written as `conc=uM`.
    pub units: Vec<String>,
    /// Each `--unit-column` is written as `conc=Units`.
    pub unit_columns: Vec<String>,
    /// Each `--where` is written as `analyte == "glucose"`.
    pub conditions: Vec<String>,
    /// The columns of `--by`.
    pub groups: Vec<String>,
    /// The names in `--eval` that may be those of columns.
    pub evaluated_names: Vec<String>,
    /// The names that `--eval` gives a value.
    pub assigned_names: Vec<String>,
    pub missing: Missing,
    pub stray_rows: StrayRows,
    pub date_order: Option<DateOrder>,
    /// The orders of day and month that a pass over all rows has found, for columns whose sample does not show them.
    pub scanned_dates: Vec<ColumnOrders>,
    pub separator: Option<Separator>,
    /// The number of lines above the header, if `--skip` gives it.
    pub title_lines: Option<usize>,
    pub has_no_header: bool,
    pub commas: Commas,
    /// If this is set, the cells of the table cannot change `commas`, even if that is `Unknown`.
    pub has_settled_commas: bool,
    pub fail_fast: bool,
    /// Several threads are used only for input such as a file, where reading ahead never waits.
    pub threads: usize,
    /// If this is set, the evaluator calculates every row. Tests compare the kernel's results with those rows.
    pub never_compiles: bool,
    /// Whether a byte-order mark in the input gives one in the output.
    pub keeps_mark: bool,
    pub writes_workbook: bool,
    /// Whether the table is written even if no column changes.
    pub copies_rows: bool,
    /// The topics of the notes that earlier passes over the table have given, if there may be several passes.
    pub noted_topics: Option<report::NotedTopics>,
    /// The parts of formulas that earlier passes have calculated from whole columns.
    pub parts: whole::parts::Parts,
}

impl TableSettings {
    /// Returns the names in `--convert` and `--add` that may be the names of columns.
    pub fn mentioned_names(&self) -> Vec<String> {
        plan::spec::mentioned_names(self)
    }

    fn names_in_conditions(&self) -> Vec<String> {
        self.conditions.iter().flat_map(|text| plan::spec::names_in_condition(text)).collect()
    }

    /// Returns the names of the columns whose numbers any option may read. Every pass finds the decimal mark from all
    /// of these columns, so that the passes agree.
    pub fn names_of_numbers(&self) -> Vec<String> {
        let formulas = self.conditions.iter().filter(|text| plan::spec::split_text_condition(text).is_none());
        let compared = formulas.flat_map(|text| plan::spec::names_outside_targets(text)).collect();
        [self.mentioned_names(), self.evaluated_names.clone(), compared].concat()
    }

    /// Returns the names that any option mentions. Every pass finds the header by all of these names, so that the
    /// passes see the same rows.
    pub fn names_in_header(&self) -> Vec<String> {
        let groups = self.groups.iter().map(|name| name.trim_matches('`').to_owned()).collect();
        let mut names = [self.names_of_numbers(), self.names_in_conditions(), groups].concat();
        names.sort();
        names.dedup();
        names
    }

    /// Tells whether one of the first `count` formulas may need whole columns that no pass has read yet.
    pub fn may_have_parts(&self, count: usize, session: &Session) -> bool {
        plan::step::Step::all(self).take(count).skip(self.parts.next_step).any(|step| step.may_have_parts(session))
    }

    /// Tells whether no option asks for a change, so that the table is only to be described.
    pub fn only_describes(&self) -> bool {
        self.conversions.is_empty() && self.additions.is_empty() && self.target.is_none() && !self.copies_rows
    }
}

/// An error that stops a block before any of the block is written, and the text that the error points into.
struct Refusal(Error, String);

impl Refusal {
    /// Adds help on options that would read the file in another way, if a misread layout may have caused the error.
    fn with_hints(self, layout: &Layout, reader: &Reader) -> Self {
        let Self(error, text) = self;
        let may_be_layout = matches!(error.kind(), ErrorKind::Name | ErrorKind::Dimension);
        let hints = if may_be_layout { layout::hints::on_layout(layout, reader) } else { Vec::new() };
        Self(error.with_any_help(hints), text)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(error, String::new())
    }
}

/// How the text of a converted table is written. A later stage needs this to read that text again.
pub struct Style {
    separator: Separator,
    commas: Commas,
    /// The columns whose cells look like numbers and must stay text, as the sample name `1.10` must.
    identifiers: Vec<usize>,
}

/// Converts the table in `input` as `settings` say, and writes the result to `sink`.
pub fn convert_table(
    session: &Session,
    settings: &TableSettings,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<Style, StreamError> {
    let mut reader = Reader::new(session, settings);
    let mut identifiers = Vec::new();
    convert_blocks(Source::new(Ahead::new(input, settings.threads)), &mut identifiers, &mut reader, sink)?;
    Ok(Style { separator: reader.separator, commas: reader.commas, identifiers })
}

/// Lays out the block that `source` has reached, and settles its decimal mark.
fn layout_of<'a>(source: &'a Source<impl Read>, dialect: Dialect, reader: &mut Reader) -> Layout<'a> {
    reader.first_line = source.line;
    let layout = Layout::new(source.text(), dialect, reader);
    layout::commas::detect(&layout, reader);
    if layout.has_lower_titles {
        reader.report.say("the row under the header has only words, so it is read as a second row of the header");
    }
    layout
}

/// Finds the dialect of the first block. Returns `None` if there is no table, which has then been reported.
fn first_dialect(
    source: &mut Source<impl Read>,
    reader: &mut Reader,
    sink: &mut Sink,
) -> Result<Option<Dialect>, StreamError> {
    if !source.fill_sample(sink)? {
        return Ok(None);
    }
    if source.text().trim().is_empty() {
        return sink.failure(&Error::syntax("the table is empty, so it has no header"), "", None, None).map(|()| None);
    }
    let wanted = reader.settings.names_in_header();
    let dialect = layout::dialect::detect(source.text(), reader.settings, &wanted);
    reader.separator = dialect.separator;
    let is_described = reader.settings.only_describes() && wanted.is_empty();
    if !dialect.has_header && !reader.settings.has_no_header && !is_described {
        reader.report.say("the first row has numbers, so it is read as data; if it is the header, pass `--skip 0`");
    }
    Ok(Some(dialect))
}

/// Returns the columns that a new workbook gets as text, though they look like numbers.
fn text_columns(layout: &Layout, plan: &Plan, reader: &mut Reader) -> Vec<usize> {
    let mut columns = Vec::new();
    for index in (0..layout.width).filter(|index| !plan.converts(*index)) {
        let reason = if layout.has_other_mark(index, reader) {
            "some of its cells do not fit the decimal mark of the table"
        } else if layout.has_identifiers(index, reader) {
            "its cells would lose a last zero if they were written as numbers"
        } else {
            continue;
        };
        reader.report.say(format!("`{}` is written as text, since {reason}", excerpt(&layout.title(index))));
        columns.push(index);
    }
    columns
}

/// Prepares to tell the data of a block from the rows around them, with the care that `plan` calls for.
fn blocks_for<'a>(layout: &Layout, plan: &Plan, wanted: &'a [String], settings: &'a TableSettings) -> Blocks<'a> {
    let used = plan.value_columns().or(settings.copies_rows.then(Vec::new));
    let is_idle = layout.dialect.is_first_block && used.is_none();
    let mut blocks = Blocks::new(layout, used, wanted, settings);
    blocks.is_idle = is_idle;
    blocks.has_temperatures = plan.converted.iter().any(|converted| converted.is_temperature());
    blocks.has_new_labels = blocks.has_temperatures || plan.converted.iter().any(|converted| converted.label.is_some());
    blocks
}

/// Plans and converts one block after another. `identifiers` gets the columns that a workbook must keep as text.
fn convert_blocks(
    mut source: Source<impl Read>,
    identifiers: &mut Vec<usize>,
    reader: &mut Reader,
    sink: &mut Sink,
) -> Result<(), StreamError> {
    let settings = reader.settings;
    let wanted = settings.mentioned_names();
    let Some(mut dialect) = first_dialect(&mut source, reader, sink)? else { return Ok(()) };
    loop {
        let layout = layout_of(&source, dialect, reader);
        if settings.only_describes() {
            let survey = run::describe::Survey::new(&layout, reader);
            return match survey {
                Ok(survey) => survey.finish(&mut source, reader, sink),
                Err(Refusal(error, text)) => sink.failure(&error, &text, None, None),
            };
        }
        let plan = match Plan::new(&layout, reader) {
            Ok(plan) => plan,
            Err(refusal) if dialect.is_first_block => {
                let Refusal(error, text) = refusal.with_hints(&layout, reader);
                return sink.failure(&error, &text, None, None);
            }
            Err(Refusal(error, text)) => {
                sink.failure(&error, &text, Some(source.line), Some("the header of a later block"))?;
                Plan::default()
            }
        };
        if dialect.is_first_block && settings.keeps_mark && source.has_mark() {
            sink.buffer.extend_from_slice("\u{FEFF}".as_bytes());
        }
        if dialect.is_first_block && settings.writes_workbook {
            *identifiers = text_columns(&layout, &plan, reader);
        }
        run::head::write(&layout, &plan, reader, &mut sink.buffer);
        let mut blocks = blocks_for(&layout, &plan, &wanted, settings).minding_units(&layout, reader.session);
        let added_delimiter = layout.added_delimiter(reader);
        let data_start = layout.data_start;
        let mut rows = Rows::new(&layout, plan, reader);
        source.skip(data_start);
        let stop = source.walk(dialect.separator, &mut blocks, &mut rows, sink)?;
        let has_next_block = stop != Stop::End && source.fill_sample(sink)?;
        if !has_next_block {
            if !settings.additions.is_empty() && dialect.separator != Separator::Spaces {
                reader.separator = Separator::Byte(added_delimiter);
            }
            return reader.report.finish(sink);
        }
        dialect = dialect.for_later_block();
    }
}
