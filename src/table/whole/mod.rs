//! Reads whole columns into memory, for the work that cannot go row by row, such as `mean(x)`.
//!
//! `gather` reads the `columns` that are named, each into a `store`. Three modules use them. `statements` gives them to
//! `--eval` as arrays, `summary` does so for each group of `--by`, and `parts` calculates the `mean(x)` in a formula of
//! `--add` or `--where`. For speed, `small_groups` compiles the work of `summary`, and `part_inputs` that of `parts`.

mod ahead;
pub mod columns;
mod gather;
mod lines;
pub mod part_inputs;
pub mod parts;
mod small_groups;
pub mod statements;
mod store;
mod stretches;
pub mod summary;
#[cfg(test)]
mod tests;

use std::io::Read;

use super::layout::Layout;
use super::layout::blocks::Blocks;
use super::plan::step::Step;
use super::run::agreement::is_pooled;
use super::text::cell::Reader;
use super::text::records::Separator;
use super::text::source::{Source, Stop};
use super::{Refusal, Style, TableSettings, first_dialect, layout_of};
use crate::input::Decoder;
use crate::kernel::Ahead;
use crate::output::{Sink, StreamError};
use crate::session::Session;
use columns::{Gathered, WholeColumn};
use gather::Gatherer;
use parts::{Parts, Pending};
use statements::Statements;

/// The columns to read, and how many formulas are calculated before them. It is `None` if there is nothing to read.
type Request = Result<Option<(Vec<WholeColumn>, usize)>, Refusal>;

/// Reads columns into `gathered`, in one pass over the blocks that have a `wanted` column. `request` sees the first
/// block, and says which columns to read. Returns the delimiter for a table of results.
fn read_blocks(
    gathered: &mut Gathered,
    wanted: &[String],
    mut request: impl FnMut(&Layout, &Reader) -> Request,
    (input, reader): (&mut Decoder<impl Read>, &mut Reader),
    sink: &mut Sink,
) -> Result<u8, StreamError> {
    let settings = reader.settings;
    let session = reader.session;
    let mut source = Source::new(Ahead::new(input, settings.threads));
    let mut next = first_dialect(&mut source, reader, sink)?;
    let mut delimiter = b',';
    let mut steps = 0;
    let mut first_width = None;
    while let Some(dialect) = next.take() {
        let layout = layout_of(&source, dialect, reader);
        let line = (!dialect.is_first_block).then_some(source.line);
        let mut refuse = |Refusal(error, text)| sink.failure(&error, &text, line, None).map(|()| b',');
        if dialect.is_first_block {
            delimiter = if dialect.separator == Separator::Spaces { b'\t' } else { layout.added_delimiter(reader) };
            if let Err(error) = layout.check_header(reader) {
                return refuse(error.into());
            }
            match request(&layout, reader) {
                Ok(Some(found)) => (gathered.columns, steps) = found,
                Ok(None) => break,
                Err(refusal) => return refuse(refusal.with_hints(&layout, reader)),
            }
        }
        match is_pooled(&layout, *first_width.get_or_insert(layout.width), reader) {
            Ok(true) => {}
            Ok(false) => break,
            Err(error) => return refuse(error.into()),
        }
        let mut gatherer = match Gatherer::new(gathered, steps, &layout, reader) {
            Ok(gatherer) => gatherer,
            Err(refusal) if dialect.is_first_block => return refuse(refusal.with_hints(&layout, reader)),
            Err(refusal) => return refuse(refusal),
        };
        let blocks = Blocks::new(&layout, Some(gatherer.used()), wanted, settings);
        let mut blocks = blocks.only_named().minding_units(&layout, session);
        source.skip(layout.data_start);
        let goes_on = source.walk(dialect.separator, &mut blocks, &mut gatherer, sink)? == Stop::Header;
        next = (goes_on && source.fill_sample(sink)?).then(|| dialect.for_later_block());
    }
    gathered.finish();
    Ok(delimiter)
}

/// Reads the columns that `statements` name, and returns them with the style for a table of results. Errors in the
/// table are reported to `sink`.
pub fn gather_columns(
    session: &Session,
    settings: &TableSettings,
    statements: &Statements,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<(Gathered, Style), StreamError> {
    let mut reader = Reader::new(session, settings);
    let mut gathered = Gathered::default();
    let request =
        |layout: &Layout, reader: &Reader| Ok(Some((statements.columns(layout, reader)?, settings.conditions.len())));
    let delimiter = read_blocks(&mut gathered, &statements.wanted(), request, (input, &mut reader), sink)?;
    reader.report.finish(sink)?;
    let style =
        Style { separator: Separator::Byte(delimiter), commas: reader.commas, identifiers: gathered.identifiers() };
    Ok((gathered, style))
}

/// Calculates the whole-column parts of the next formula that has any, among the steps before `end`. If no formula
/// has any, only the sample is read, and `None` is returned.
pub fn calculate_parts(
    session: &Session,
    settings: &TableSettings,
    end: usize,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<Option<Parts>, StreamError> {
    let mut reader = Reader::new(session, settings);
    let mut gathered = Gathered::with_lines();
    let mut pending = None;
    let steps: Vec<Step> =
        Step::all(settings).filter(|step| (settings.parts.next_step..end).contains(&step.number)).collect();
    let request = |layout: &Layout, reader: &Reader| {
        pending = Pending::first(&steps, layout, reader);
        let step = |pending: &Pending| steps.iter().find(|step| step.number == pending.step);
        Ok(pending.as_ref().and_then(|pending| Some((pending.columns(step(pending)?, layout, reader), pending.step))))
    };
    let wanted = [settings.mentioned_names(), settings.names_in_conditions()].concat();
    read_blocks(&mut gathered, &wanted, request, (input, &mut reader), sink)?;
    let parts = pending.filter(|_| sink.failures == 0).map(|pending| pending.calculate(&gathered, &mut reader));
    reader.report.finish(sink).map(|()| parts)
}
