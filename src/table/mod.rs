//! Tables in text: converts columns and adds new ones, and leaves every other byte as it is.
//!
//! `layout` finds the shape of a block and the unit of each column in a sample, `plan` settles what to do, and `run` does
//! it to each row. All three read through `text`. A sheet of a `workbook` and the `wells` of a plate take the same way, as
//! CSV. What needs `whole` columns reads them in a pass of its own.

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

/// What becomes of rows that look like data, but stand after lines that break the table off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StrayRows {
    #[default]
    Refused,
    Read,
    Skipped,
}

/// What to do, as the user wrote it.
#[derive(Default)]
pub struct TableSettings {
    /// `conc -> nM`.
    pub conversions: Vec<String>,
    /// `amount = conc * vol -> pmol`.
    pub additions: Vec<String>,
    /// For every column that has a unit.
    pub target: Option<String>,
    /// `conc=uM`.
    pub units: Vec<String>,
    /// `conc=Units`.
    pub unit_columns: Vec<String>,
    /// `analyte == "glucose"`.
    pub conditions: Vec<String>,
    /// The columns of `--by`.
    pub groups: Vec<String>,
    /// The names in `--eval` that may be those of columns.
    pub evaluated_names: Vec<String>,
    pub missing: Missing,
    pub stray_rows: StrayRows,
    pub date_order: Option<DateOrder>,
    /// What a pass over all rows has shown of that, for the columns whose sample does not.
    pub scanned_dates: Vec<ColumnOrders>,
    pub separator: Option<Separator>,
    /// Lines above the header.
    pub title_lines: Option<usize>,
    pub has_no_header: bool,
    pub commas: Commas,
    /// Whether the text may not change `commas`, even if that is unknown.
    pub has_settled_commas: bool,
    pub fail_fast: bool,
    /// More than one only for input that never keeps a reader waiting.
    pub threads: usize,
    /// Sends every formula to the evaluator, which is the oracle of the kernel.
    pub never_compiles: bool,
    /// Whether a byte-order mark in the input gives one in the output.
    pub keeps_mark: bool,
    pub writes_workbook: bool,
    /// Whether the table is written even if no column changes.
    pub copies_rows: bool,
    /// What earlier passes over the table have said, if there may be several.
    pub noted_topics: Option<report::NotedTopics>,
    /// What they have calculated.
    pub parts: whole::parts::Parts,
}

impl TableSettings {
    /// The names in the settings that may be those of columns.
    pub fn mentioned_names(&self) -> Vec<String> {
        plan::spec::mentioned_names(self)
    }

    fn names_in_conditions(&self) -> Vec<String> {
        self.conditions.iter().flat_map(|text| plan::spec::names_in_condition(text)).collect()
    }

    /// The names of the columns whose numbers any option may read. Every pass finds the decimal mark by all of them.
    pub fn names_of_numbers(&self) -> Vec<String> {
        let formulas = self.conditions.iter().filter(|text| plan::spec::split_text_condition(text).is_none());
        let compared = formulas.flat_map(|text| plan::spec::names_outside_targets(text)).collect();
        [self.mentioned_names(), self.evaluated_names.clone(), compared].concat()
    }

    /// The names that any option mentions. Every pass finds the header by all of them, so that all see the same rows.
    pub fn names_in_header(&self) -> Vec<String> {
        let groups = self.groups.iter().map(|name| name.trim_matches('`').to_owned()).collect();
        let mut names = [self.names_of_numbers(), self.names_in_conditions(), groups].concat();
        names.sort();
        names.dedup();
        names
    }

    /// Whether one of the first `count` formulas may have whole parts that are not calculated yet.
    pub fn may_have_parts(&self, count: usize, session: &Session) -> bool {
        plan::step::Step::all(self).take(count).skip(self.parts.next_step).any(|step| step.may_have_parts(session))
    }

    pub fn only_describes(&self) -> bool {
        self.conversions.is_empty() && self.additions.is_empty() && self.target.is_none() && !self.copies_rows
    }
}

/// A fault that stops a block before any of it is written, and the text that it is in.
struct Refusal(Error, String);

impl Refusal {
    /// With the options that would read the file in another way, if the refusal may come from its layout.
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

/// How the text that was written is to be read.
pub struct Style {
    separator: Separator,
    commas: Commas,
    /// The columns whose numbers are names, as `1.10` may be.
    identifiers: Vec<usize>,
}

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

fn layout_of<'a>(source: &'a Source<impl Read>, dialect: Dialect, reader: &mut Reader) -> Layout<'a> {
    reader.first_line = source.line;
    let layout = Layout::new(source.text(), dialect, reader);
    layout::commas::detect(&layout, reader);
    if layout.has_lower_titles {
        reader.report.say("the row under the header has only words, so it is taken for its second row");
    }
    layout
}

/// `None` if there is no table, which has been reported.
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
        reader.report.say("the first row has numbers, so it is taken for data; `--skip 0` makes it the header");
    }
    Ok(Some(dialect))
}

/// The columns that a new workbook gets as text, though they look like numbers.
fn text_columns(layout: &Layout, plan: &Plan, reader: &mut Reader) -> Vec<usize> {
    let mut columns = Vec::new();
    for index in (0..layout.width).filter(|index| !plan.converts(*index)) {
        let reason = if layout.has_other_mark(index, reader) {
            "some of its cells do not fit the decimal mark of the table"
        } else if layout.has_identifiers(index, reader) {
            "as numbers its cells would lose a last zero"
        } else {
            continue;
        };
        reader.report.say(format!("`{}` is written as text, since {reason}", excerpt(&layout.title(index))));
        columns.push(index);
    }
    columns
}

fn convert_blocks(
    mut source: Source<impl Read>,
    identifiers: &mut Vec<usize>,
    reader: &mut Reader,
    sink: &mut Sink,
) -> Result<(), StreamError> {
    let (settings, wanted) = (reader.settings, plan::spec::mentioned_names(reader.settings));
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
        let used = plan.value_columns().or(settings.copies_rows.then(Vec::new));
        let mut blocks = Blocks::new(&layout, used, &wanted, settings);
        blocks.has_temperatures = plan.converted.iter().any(|converted| converted.is_temperature());
        blocks.has_new_labels =
            plan.converted.iter().any(|converted| converted.label.is_some()) || blocks.has_temperatures;
        blocks.is_idle = dialect.is_first_block && plan.value_columns().is_none() && !settings.copies_rows;
        let added_delimiter = layout.added_delimiter(reader);
        let (data_start, mut rows) = (layout.data_start, Rows::new(&layout, plan, reader));
        source.skip(data_start);
        if source.walk(dialect.separator, &mut blocks, &mut rows, sink)? == Stop::End || !source.fill_sample(sink)? {
            if !settings.additions.is_empty() && dialect.separator != Separator::Spaces {
                reader.separator = Separator::Byte(added_delimiter);
            }
            return reader.report.finish(sink);
        }
        dialect = dialect.for_later_block();
    }
}
