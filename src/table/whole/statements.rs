//! Finds which columns the statements of `--eval` name, and gives the session those columns as arrays.
//!
//! A row with a missing value must be left out. Statements that share columns or results form a [`Cluster`] and lose
//! the same rows, so that their arrays line up. Unrelated statements keep their rows.

use super::columns::{Gathered, WholeColumn};
use super::store::Rows;
use super::stretches;
use crate::error::{Error, Result, Span};
use crate::names::Checkpoint;
use crate::quantity::{Truths, Value};
use crate::session::Session;
use crate::syntax::{self, Lexer};
use crate::table::layout::Layout;
use crate::table::plan::spec::{is_in_target, must_be_column, name_spans};
use crate::table::text::cell::Reader;

/// A name as it stands in a statement.
struct Mention<'a> {
    name: &'a str,
    /// The text in the square brackets after the name, which may be a mask such as `x > 0`.
    index: Option<&'a str>,
    is_in_target: bool,
}

pub struct Statement<'a> {
    pub text: &'a str,
    /// The name that the statement assigns a value to.
    pub assigned: Option<&'a str>,
    reads: Vec<Mention<'a>>,
}

/// Returns the text inside the square brackets that `text` starts with.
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
        let mention = |name: Span| Mention {
            name: &text[name.range()],
            index: bracketed(after(name)),
            is_in_target: is_in_target(name, text),
        };
        Self { text, assigned, reads: names.filter(|name| !is_called(name)).map(mention).collect() }
    }

    /// Returns the statement's text without the `name =` of an assignment.
    pub fn expression(&self) -> &'a str {
        match self.assigned.and_then(|name| self.text.split_once(name)) {
            Some((_, rest)) => rest.trim_start().trim_start_matches('=').trim_start(),
            None => self.text,
        }
    }

    pub fn reads(&self, name: &str) -> bool {
        self.reads.iter().any(|mention| mention.name == name)
    }

    /// Tells whether the statement defines something other than a variable. An `=` inside brackets only names an argument.
    fn is_definition(&self) -> bool {
        let text = self.text.replace("==", "");
        let is_outside_brackets = |(at, _)| syntax::open_brackets(&text[..at]) == 0;
        self.assigned.is_none() && text.match_indices('=').any(is_outside_brackets)
    }
}

pub struct Statements<'a> {
    pub text: &'a str,
    pub all: Vec<Statement<'a>>,
    /// The state of the session before it was given any column.
    start: Checkpoint,
    /// Whether columns without a unit take the unit that their name hints at.
    pub(super) takes_hints: bool,
    /// The first function in the statements that goes from each row to the next, such as `diff`.
    stepwise_function: Option<&'static str>,
    clusters: Vec<Cluster<'a>>,
}

/// Statements that share columns or results, and so get the same rows.
#[derive(Default)]
struct Cluster<'a> {
    /// The names of the shared columns and results.
    names: Vec<&'a str>,
    /// Whether the current group has no rows left for these statements.
    is_empty: bool,
    /// The number of rows that were left out for a missing value, in all groups.
    left_out: usize,
    /// The columns that lacked a value.
    lacking: Vec<String>,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str, session: &Session) -> Self {
        let mut all: Vec<Statement> =
            syntax::statements(text).map(|span| Statement::new(&text[span.range()])).collect();
        // The `g` of `-> g` is the gram, whatever columns there are. Only an earlier result can be a target.
        let assigned: Vec<&str> = all.iter().filter_map(|statement| statement.assigned).collect();
        for statement in &mut all {
            statement.reads.retain(|mention| !mention.is_in_target || assigned.contains(&mention.name));
        }
        let stepwise_function = stretches::stepwise_function(text, session);
        Self { text, all, start: session.checkpoint(), takes_hints: false, stepwise_function, clusters: Vec::new() }
    }

    /// Returns the names that are read before they are assigned, and so may be columns.
    fn free_names(&self) -> Vec<&'a str> {
        let mut assigned = Vec::new();
        let mut free = Vec::new();
        for statement in &self.all {
            free.extend(statement.reads.iter().map(|mention| mention.name).filter(|name| !assigned.contains(name)));
            assigned.extend(statement.assigned);
        }
        free.sort_unstable();
        free.dedup();
        free
    }

    /// Returns the names that may be columns, without their backquotes.
    pub fn wanted(&self) -> Vec<String> {
        self.free_names().iter().map(|name| name.trim_matches('`').to_owned()).collect()
    }

    pub fn assigned_names(&self) -> Vec<String> {
        self.all.iter().filter_map(|statement| statement.assigned).map(str::to_owned).collect()
    }

    /// Finds the columns of `layout` that the statements name. It is an error if they name none.
    pub(in crate::table) fn columns(&self, layout: &Layout, reader: &Reader) -> Result<Vec<WholeColumn>> {
        let column = |name: &str| WholeColumn::named(name, self.text, layout, reader);
        let columns: Vec<_> = self.free_names().into_iter().filter_map(column).collect();
        if columns.is_empty() {
            let titles: Vec<_> = (0..layout.width.min(12)).map(|index| layout.title(index)).collect();
            let error = Error::name("`--eval` names no column");
            let needs_backquotes = |title: &str| title.contains(|c: char| !c.is_alphanumeric() && c != '_');
            let unquoted = (0..layout.width).map(|index| layout.title(index)).find(|title| {
                let name = title.split(['(', '[']).next().unwrap_or_default().trim_end();
                needs_backquotes(name) && self.text.contains(name)
            });
            let help = unquoted.map(|title| format!("put backquotes around a name with spaces or signs: `{title}`"));
            return Err(error.with_help(format!("the columns are: {}", titles.join(", "))).with_any_help(help));
        }
        Ok(columns)
    }

    /// Sorts the statements into clusters. A statement merges all earlier clusters with which it shares a name.
    fn find_clusters(&self, gathered: &Gathered) -> Vec<Cluster<'a>> {
        let is_shared = |name: &&str| {
            gathered.columns.iter().any(|column| column.name == *name)
                || self.all.iter().any(|statement| statement.assigned == Some(*name))
        };
        // `ans` and a function that is defined here can tie any statements together without naming a column.
        let are_all_tied = self.all.iter().any(|statement| statement.reads("ans") || statement.is_definition());
        let mut clusters: Vec<Cluster> = Vec::new();
        for statement in &self.all {
            let read_names = statement.reads.iter().map(|mention| mention.name);
            let mut names: Vec<_> = read_names.chain(statement.assigned).filter(is_shared).collect();
            let is_tied = |cluster: &mut Cluster| are_all_tied || cluster.names.iter().any(|name| names.contains(name));
            let tied: Vec<_> = clusters.extract_if(.., is_tied).collect();
            names.extend(tied.into_iter().flat_map(|cluster| cluster.names));
            names.sort_unstable();
            names.dedup();
            clusters.push(Cluster { names, ..Cluster::default() });
        }
        clusters
    }

    /// Tells whether the group that was last prepared has rows for `statement`.
    pub(in crate::table) fn has_rows_for(&self, statement: &Statement) -> bool {
        !self.clusters.iter().any(|cluster| cluster.is_empty && cluster.names.iter().any(|name| statement.reads(name)))
    }

    /// Removes all columns and results from `session`.
    pub(super) fn take_back_columns(&self, session: &mut Session) {
        session.restore(&self.start);
    }

    /// Gives `session` each column as an array of the `rows` that are chosen for that column.
    fn provide<'r>(
        &self,
        gathered: &Gathered,
        rows: impl Fn(&WholeColumn) -> Rows<'r>,
        session: &mut Session,
    ) -> Result<()> {
        self.take_back_columns(session);
        for column in &gathered.columns {
            let array = column.array(rows(column), self.takes_hints, session)?;
            session.provide(&column.name, &column.label, array);
        }
        Ok(())
    }

    /// Finds the first of the columns called `names` in which a statement would meet missing values among `rows`, and
    /// returns the rows of those values with the column. A column with a mask is only met in the rows that the mask picks.
    fn first_gaps<'g>(
        &self,
        gathered: &'g Gathered,
        names: &[&str],
        rows: Rows,
        session: &mut Session,
    ) -> Result<Option<(Vec<usize>, &'g WholeColumn)>> {
        let gaps = |column: &WholeColumn, mask: Option<&[bool]>| -> Vec<usize> {
            let picked = (0..rows.len()).filter(|index| mask.is_none_or(|mask| mask[*index]));
            picked.map(|index| rows.at(index)).filter(|row| column.store.is_missing(*row)).collect()
        };
        let with_gaps = |mention: &Mention| {
            gathered
                .columns
                .iter()
                .find(|column| column.name == mention.name && column.store.has_missing())
                .filter(|_| names.contains(&mention.name))
        };
        let mentions = self.all.iter().flat_map(|statement| &statement.reads);
        let unmasked = mentions.clone().filter(|mention| mention.index.is_none()).filter_map(with_gaps);
        let plain_gaps = unmasked.map(|column| (gaps(column, None), column)).find(|(found, _)| !found.is_empty());
        let has_masked_gaps =
            || mentions.clone().any(|mention| mention.index.is_some() && with_gaps(mention).is_some());
        if plain_gaps.is_some() || !has_masked_gaps() {
            return Ok(plain_gaps);
        }
        self.provide(gathered, |_| rows, session)?;
        for statement in &self.all {
            for (column, index) in statement.reads.iter().filter_map(|mention| with_gaps(mention).zip(mention.index)) {
                let value =
                    session.run(index, &|value, _| Ok(value.clone())).ok().and_then(|mut reply| reply.results.pop());
                let found = match value {
                    Some(Value::Truths(Truths::Many(mask))) if mask.len() == rows.len() => gaps(column, Some(&mask)),
                    _ => gaps(column, None),
                };
                if !found.is_empty() {
                    return Ok(Some((found, column)));
                }
            }
            // A later mask may need this statement's result. An error is ignored, since the real run will report it.
            let _ = session.run(statement.text, &|_, _| Ok(()));
        }
        Ok(None)
    }

    /// Gives `session` the columns for the group with the rows `all`. Each cluster loses the rows in which it would
    /// meet a missing value.
    pub(in crate::table) fn prepare(&mut self, gathered: &Gathered, all: Rows, session: &mut Session) -> Result<()> {
        let mut kept: Vec<Option<Vec<u32>>> = vec![None; self.clusters.len()];
        for (index, kept) in kept.iter_mut().enumerate() {
            loop {
                let rows = kept.as_deref().map_or(all, Rows::Listed);
                let found = self.first_gaps(gathered, &self.clusters[index].names, rows, session)?;
                let cluster = &mut self.clusters[index];
                cluster.is_empty = rows.len() == 0;
                let Some((gaps, column)) = found else { break };
                cluster.left_out += gaps.len();
                cluster.lacking.extend((!cluster.lacking.contains(&column.label)).then(|| column.label.clone()));
                *kept =
                    Some(rows.iter().filter(|row| gaps.binary_search(row).is_err()).map(|row| row as u32).collect());
            }
        }
        let rows = |column: &WholeColumn| {
            let index = self.clusters.iter().position(|cluster| cluster.names.contains(&&*column.name));
            index.and_then(|index| kept[index].as_deref()).map_or(all, Rows::Listed)
        };
        self.provide(gathered, rows, session)
    }

    /// Decides whether columns take the units that their names hint at. They do if the statements then succeed on
    /// `rows` with fewer notes.
    pub(in crate::table) fn settle_hints(&mut self, gathered: &Gathered, rows: Rows, session: &mut Session) {
        self.clusters = self.find_clusters(gathered);
        let mut notes_of = |takes_hints: bool| {
            self.takes_hints = takes_hints;
            let reply = self.prepare(gathered, rows, session).and_then(|_| session.run(self.text, &|_, _| Ok(())));
            reply.map_or(usize::MAX, |reply| reply.notes.len())
        };
        let has_hints = gathered.columns.iter().any(|column| column.hint.is_some());
        let without = if has_hints { notes_of(false) } else { 0 };
        self.takes_hints = without > 0 && notes_of(true) < without;
        // The trial runs have counted rows as left out, so the clusters start afresh.
        self.clusters = self.find_clusters(gathered);
    }

    /// Returns the notes on the hints in names and on the rows that were left out.
    pub(in crate::table) fn notes(&self, gathered: &Gathered) -> Vec<String> {
        let hints = gathered.columns.iter().filter_map(|column| column.note_on_hint(self.takes_hints));
        let left_out = self.clusters.iter().filter(|cluster| cluster.left_out > 0).map(|cluster| {
            let rows =
                if cluster.left_out == 1 { "1 row is".to_owned() } else { format!("{} rows are", cluster.left_out) };
            let columns = gathered.columns.iter().filter(|column| cluster.names.contains(&&*column.name));
            let columns: Vec<_> = columns.map(|column| &*column.label).collect();
            format!(
                "{rows} left out of every statement that uses `{}`, because of a missing value in `{}`",
                columns.join("` or `"),
                cluster.lacking.join("` or `")
            )
        });
        let stretches = self.stepwise_function.and_then(|function| stretches::note(function, gathered));
        gathered.notes().chain(stretches).chain(hints).chain(left_out).collect()
    }

    /// Gives `session` the columns of a table without groups, and returns the notes on them.
    pub fn provide_all(&mut self, gathered: &Gathered, session: &mut Session) -> Result<Vec<String>> {
        for rows in gathered.groups().iter() {
            self.settle_hints(gathered, rows, session);
            self.prepare(gathered, rows, session)?;
        }
        Ok(self.notes(gathered))
    }
}
