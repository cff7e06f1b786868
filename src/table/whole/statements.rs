//! The statements of `--eval`: which columns they name, and which rows they get.

use super::columns::{Gathered, WholeColumn};
use super::store::Rows;
use crate::error::{Error, Result, Span};
use crate::names::Checkpoint;
use crate::quantity::{Truths, Value};
use crate::session::Session;
use crate::syntax::{self, Lexer};
use crate::table::layout::Layout;
use crate::table::plan::spec::{must_be_column, name_spans};
use crate::table::text::cell::Reader;

/// A name as it stands in a statement.
struct Mention<'a> {
    name: &'a str,
    /// What is in the square brackets after it, which may be a mask.
    index: Option<&'a str>,
}

pub struct Statement<'a> {
    pub text: &'a str,
    /// The name that it gives a value.
    pub assigned: Option<&'a str>,
    reads: Vec<Mention<'a>>,
}

/// What is inside the square brackets that `text` starts with.
fn bracketed(text: &str) -> Option<&str> {
    let mut depth = 0;
    let (_, closer) = Lexer::new(text).take_while(|_| text.starts_with('[')).find(|(lexeme, _)| {
        depth += lexeme.nesting();
        depth == 0
    })?;
    text.get(1..closer.start())
}

impl<'a> Statement<'a> {
    fn new(text: &'a str) -> Self {
        let after = |name: Span| &text[name.end()..];
        let mut names = name_spans(text).peekable();
        let is_assigned = |name: &Span| {
            text[..name.start()].trim().is_empty()
                && after(*name).trim_start().strip_prefix('=').is_some_and(|rest| !rest.starts_with('='))
        };
        let assigned = names.next_if(is_assigned).map(|name| &text[name.range()]);
        let is_called = |name: &Span| after(*name).starts_with('(') && !must_be_column(&text[name.range()]);
        let mention = |name: Span| Mention { name: &text[name.range()], index: bracketed(after(name)) };
        Self { text, assigned, reads: names.filter(|name| !is_called(name)).map(mention).collect() }
    }

    pub fn reads(&self, name: &str) -> bool {
        self.reads.iter().any(|mention| mention.name == name)
    }
}

pub struct Statements<'a> {
    pub text: &'a str,
    pub all: Vec<Statement<'a>>,
    /// The session without any column.
    start: Checkpoint,
    takes_hints: bool,
    left_out: usize,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str, session: &Session) -> Self {
        let all = syntax::statements(text).map(|span| Statement::new(&text[span.range()])).collect();
        Self { text, all, start: session.checkpoint(), takes_hints: false, left_out: 0 }
    }

    /// The names that are read before they are assigned, and so may be columns.
    fn free_names(&self) -> Vec<&'a str> {
        let (mut assigned, mut free) = (Vec::new(), Vec::new());
        for statement in &self.all {
            free.extend(statement.reads.iter().map(|mention| mention.name).filter(|name| !assigned.contains(name)));
            assigned.extend(statement.assigned);
        }
        free.sort_unstable();
        free.dedup();
        free
    }

    pub fn wanted(&self) -> Vec<String> {
        self.free_names().iter().map(|name| name.trim_matches('`').to_owned()).collect()
    }

    pub(in crate::table) fn columns(&self, layout: &Layout, reader: &Reader) -> Result<Vec<WholeColumn>> {
        let column = |name: &str| WholeColumn::named(name, self.text, layout, reader);
        let columns: Vec<_> = self.free_names().into_iter().filter_map(column).collect();
        if columns.is_empty() {
            let titles: Vec<_> = (0..layout.width.min(12)).map(|index| layout.title(index)).collect();
            return Err(
                Error::name("`--eval` names no column").with_help(format!("the columns are: {}", titles.join(", ")))
            );
        }
        Ok(columns)
    }

    fn provide(&self, gathered: &Gathered, rows: Rows, session: &mut Session) -> Result<()> {
        session.restore(&self.start);
        for column in &gathered.columns {
            let array = column.array(rows, self.takes_hints, session)?;
            session.provide(&column.name, &column.label, array);
        }
        Ok(())
    }

    /// Those of `rows` in which a statement would meet a missing value. A mask meets only the rows that it picks.
    fn first_gaps(&self, gathered: &Gathered, rows: Rows, session: &mut Session) -> Result<Vec<usize>> {
        let gaps = |column: &WholeColumn, mask: Option<&[bool]>| -> Vec<usize> {
            let picked = (0..rows.len()).filter(|index| mask.is_none_or(|mask| mask[*index]));
            picked.map(|index| rows.at(index)).filter(|row| column.store.is_missing(*row)).collect()
        };
        let with_gaps = |mention: &Mention| {
            gathered.columns.iter().find(|column| column.name == mention.name && column.store.has_missing())
        };
        let mentions = self.all.iter().flat_map(|statement| &statement.reads);
        let unmasked = mentions.clone().filter(|mention| mention.index.is_none()).filter_map(with_gaps);
        let plain_gaps = unmasked.map(|column| gaps(column, None)).find(|found| !found.is_empty());
        if plain_gaps.is_some()
            || !mentions.clone().any(|mention| mention.index.is_some() && with_gaps(mention).is_some())
        {
            return Ok(plain_gaps.unwrap_or_default());
        }
        self.provide(gathered, rows, session)?;
        for statement in &self.all {
            for (column, index) in statement.reads.iter().filter_map(|mention| with_gaps(mention).zip(mention.index)) {
                let value =
                    session.run(index, &|value, _| Ok(value.clone())).ok().and_then(|mut reply| reply.results.pop());
                let found = match value {
                    Some(Value::Truths(Truths::Many(mask))) if mask.len() == rows.len() => gaps(column, Some(&mask)),
                    _ => gaps(column, None),
                };
                if !found.is_empty() {
                    return Ok(found);
                }
            }
            // A later mask may need it. If it fails, it does so again in the real run.
            let _ = session.run(statement.text, &|_, _| Ok(()));
        }
        Ok(Vec::new())
    }

    /// Gives `session` the columns in those of `rows` that have all the values that are used. Gives how many that is.
    pub(in crate::table) fn prepare(&mut self, gathered: &Gathered, all: Rows, session: &mut Session) -> Result<usize> {
        let mut kept: Option<Vec<u32>> = None;
        loop {
            let rows = kept.as_deref().map_or(all, Rows::Listed);
            let gaps = self.first_gaps(gathered, rows, session)?;
            if gaps.is_empty() {
                self.left_out += all.len() - rows.len();
                return self.provide(gathered, rows, session).map(|()| rows.len());
            }
            kept = Some(rows.iter().filter(|row| gaps.binary_search(row).is_err()).map(|row| row as u32).collect());
        }
    }

    /// Takes the units that names hint at, if the statements fail or need notes without them.
    pub(in crate::table) fn settle_hints(&mut self, gathered: &Gathered, rows: Rows, session: &mut Session) {
        let mut notes_of = |takes_hints: bool| {
            self.takes_hints = takes_hints;
            let reply = self.prepare(gathered, rows, session).and_then(|_| session.run(self.text, &|_, _| Ok(())));
            reply.map_or(usize::MAX, |reply| reply.notes.len())
        };
        let has_hints = gathered.columns.iter().any(|column| column.hint.is_some());
        let without = if has_hints { notes_of(false) } else { 0 };
        (self.takes_hints, self.left_out) = (without > 0 && notes_of(true) < without, 0);
    }

    /// On the hints that were taken and the rows that were left out.
    pub(in crate::table) fn notes(&self, gathered: &Gathered) -> Vec<String> {
        let hints = gathered
            .columns
            .iter()
            .filter(|_| self.takes_hints)
            .filter_map(|column| Some(column.hint.as_ref()?.1.clone()));
        let rows = if self.left_out == 1 { "1 row is".to_owned() } else { format!("{} rows are", self.left_out) };
        let left_out = (self.left_out > 0).then(|| format!("{rows} left out of `--eval`, for a missing value"));
        gathered.notes().chain(hints).chain(left_out).collect()
    }

    /// Gives `session` the columns of all rows, and gives the notes of that.
    pub fn provide_all(&mut self, gathered: &Gathered, session: &mut Session) -> Result<Vec<String>> {
        for rows in gathered.groups().iter() {
            self.settle_hints(gathered, rows, session);
            self.prepare(gathered, rows, session)?;
        }
        Ok(self.notes(gathered))
    }
}
