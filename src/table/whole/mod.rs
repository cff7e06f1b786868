//! Whole columns. `gather` reads the `columns` that are named, each into a `store`. `statements` gives them to `--eval`
//! as arrays, `summary` does so for each group of `--by`, and `parts` for the formulas that otherwise go row by row.
//! `small_groups` and `part_inputs` hand those two to the kernel.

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

/// The columns to read, and how many of the steps come before them. `None` if there is nothing to read.
type Request = Result<Option<(Vec<WholeColumn>, usize)>, Refusal>;

/// One pass over the blocks that have a `wanted` column. `request` sees the first. It gives the delimiter for results.
fn read_blocks(
    gathered: &mut Gathered,
    wanted: &[String],
    mut request: impl FnMut(&Layout, &Reader) -> Request,
    (input, reader): (&mut Decoder<impl Read>, &mut Reader),
    sink: &mut Sink,
) -> Result<u8, StreamError> {
    let (settings, mut source) = (reader.settings, Source::new(Ahead::new(input, reader.settings.threads)));
    let (mut next, mut delimiter, mut steps) = (first_dialect(&mut source, reader, sink)?, b',', 0);
    let mut first_width = None;
    while let Some(dialect) = next.take() {
        let (layout, line) = (layout_of(&source, dialect, reader), (!dialect.is_first_block).then_some(source.line));
        let mut refuse = |Refusal(error, text)| sink.failure(&error, &text, line, None).map(|()| b',');
        if dialect.is_first_block {
            delimiter = if dialect.separator == Separator::Spaces { b'\t' } else { layout.added_delimiter(reader) };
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
        let mut blocks = Blocks::new(&layout, Some(gatherer.used()), wanted, settings).only_named();
        source.skip(layout.data_start);
        let goes_on = source.walk(dialect.separator, &mut blocks, &mut gatherer, sink)? == Stop::Header;
        next = (goes_on && source.fill_sample(sink)?).then(|| dialect.for_later_block());
    }
    gathered.finish();
    Ok(delimiter)
}

/// Reads the columns of `statements`, and gives the style of a table of results. What is at fault goes to `sink`.
pub fn gather_columns(
    session: &Session,
    settings: &TableSettings,
    statements: &Statements,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<(Gathered, Style), StreamError> {
    let (mut reader, mut gathered) = (Reader::new(session, settings), Gathered::default());
    let request =
        |layout: &Layout, reader: &Reader| Ok(Some((statements.columns(layout, reader)?, settings.conditions.len())));
    let delimiter = read_blocks(&mut gathered, &statements.wanted(), request, (input, &mut reader), sink)?;
    reader.report.finish(sink)?;
    let style =
        Style { separator: Separator::Byte(delimiter), commas: reader.commas, identifiers: gathered.identifiers() };
    Ok((gathered, style))
}

/// Calculates the whole parts of the next formula that has any, among the steps before `end`. If none has, it reads only
/// the sample, and gives `None`.
pub fn calculate_parts(
    session: &Session,
    settings: &TableSettings,
    end: usize,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<Option<Parts>, StreamError> {
    let (mut reader, mut gathered, mut pending) = (Reader::new(session, settings), Gathered::with_lines(), None);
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
