//! The statements of `--eval`: which columns they name, and which rows they get.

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
    /// What is in the square brackets after it, which may be a mask.
    index: Option<&'a str>,
    is_in_target: bool,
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
        let mention = |name: Span| Mention {
            name: &text[name.range()],
            index: bracketed(after(name)),
            is_in_target: is_in_target(name, text),
        };
        Self { text, assigned, reads: names.filter(|name| !is_called(name)).map(mention).collect() }
    }

    /// Its text without the name that it gives a value.
    pub fn expression(&self) -> &'a str {
        match self.assigned.and_then(|name| self.text.split_once(name)) {
            Some((_, rest)) => rest.trim_start().trim_start_matches('=').trim_start(),
            None => self.text,
        }
    }

    pub fn reads(&self, name: &str) -> bool {
        self.reads.iter().any(|mention| mention.name == name)
    }

    /// Whether it defines something other than a variable. An `=` inside brackets only names an argument.
    fn is_definition(&self) -> bool {
        let text = self.text.replace("==", "");
        let is_outside_brackets = |(at, _)| syntax::open_brackets(&text[..at]) == 0;
        self.assigned.is_none() && text.match_indices('=').any(is_outside_brackets)
    }
}

pub struct Statements<'a> {
    pub text: &'a str,
    pub all: Vec<Statement<'a>>,
    /// The session without any column.
    start: Checkpoint,
    pub(super) takes_hints: bool,
    /// The first function in it that goes from each row to the next.
    stepwise_function: Option<&'static str>,
    circles: Vec<Circle<'a>>,
}

/// Statements that share columns or results, and so get the same rows.
#[derive(Default)]
struct Circle<'a> {
    /// Of those columns and results.
    names: Vec<&'a str>,
    /// Whether the group at hand has no rows for it.
    is_empty: bool,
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
        Self { text, all, start: session.checkpoint(), takes_hints: false, stepwise_function, circles: Vec::new() }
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

    fn find_circles(&self, gathered: &Gathered) -> Vec<Circle<'a>> {
        let is_shared = |name: &&str| {
            gathered.columns.iter().any(|column| column.name == *name)
                || self.all.iter().any(|own| own.assigned == Some(*name))
        };
        // `ans` and a function that is defined here tie statements without naming a column.
        let is_one = self.all.iter().any(|own| own.reads("ans") || own.is_definition());
        let mut circles: Vec<Circle> = Vec::new();
        for statement in &self.all {
            let mut names: Vec<_> =
                statement.reads.iter().map(|own| own.name).chain(statement.assigned).filter(is_shared).collect();
            let tied: Vec<_> =
                circles.extract_if(.., |own| is_one || own.names.iter().any(|name| names.contains(name))).collect();
            names.extend(tied.into_iter().flat_map(|own| own.names));
            names.sort_unstable();
            names.dedup();
            circles.push(Circle { names, ..Circle::default() });
        }
        circles
    }

    /// Whether the group that was last prepared has rows for `statement`.
    pub(in crate::table) fn has_rows_for(&self, statement: &Statement) -> bool {
        !self.circles.iter().any(|own| own.is_empty && own.names.iter().any(|name| statement.reads(name)))
    }

    /// Leaves `session` without any column or result.
    pub(super) fn take_back_columns(&self, session: &mut Session) {
        session.restore(&self.start);
    }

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

    /// Those of `rows` in which a statement would meet a missing value in one of `names`, and that column. A mask meets
    /// only the rows that it picks.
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
        if plain_gaps.is_some()
            || !mentions.clone().any(|mention| mention.index.is_some() && with_gaps(mention).is_some())
        {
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
            // A later mask may need it. If it fails, it does so again in the real run.
            let _ = session.run(statement.text, &|_, _| Ok(()));
        }
        Ok(None)
    }

    /// Gives `session` each column in the rows of `all` that have the values which are used with it.
    pub(in crate::table) fn prepare(&mut self, gathered: &Gathered, all: Rows, session: &mut Session) -> Result<()> {
        let mut kept: Vec<Option<Vec<u32>>> = vec![None; self.circles.len()];
        for (index, kept) in kept.iter_mut().enumerate() {
            loop {
                let rows = kept.as_deref().map_or(all, Rows::Listed);
                let found = self.first_gaps(gathered, &self.circles[index].names, rows, session)?;
                let circle = &mut self.circles[index];
                circle.is_empty = rows.len() == 0;
                let Some((gaps, column)) = found else { break };
                circle.left_out += gaps.len();
                circle.lacking.extend((!circle.lacking.contains(&column.label)).then(|| column.label.clone()));
                *kept =
                    Some(rows.iter().filter(|row| gaps.binary_search(row).is_err()).map(|row| row as u32).collect());
            }
        }
        let rows = |column: &WholeColumn| {
            let own = self.circles.iter().position(|own| own.names.contains(&&*column.name));
            own.and_then(|index| kept[index].as_deref()).map_or(all, Rows::Listed)
        };
        self.provide(gathered, rows, session)
    }

    /// Takes the units that names hint at, if the statements fail or need notes without them.
    pub(in crate::table) fn settle_hints(&mut self, gathered: &Gathered, rows: Rows, session: &mut Session) {
        self.circles = self.find_circles(gathered);
        let mut notes_of = |takes_hints: bool| {
            self.takes_hints = takes_hints;
            let reply = self.prepare(gathered, rows, session).and_then(|_| session.run(self.text, &|_, _| Ok(())));
            reply.map_or(usize::MAX, |reply| reply.notes.len())
        };
        let has_hints = gathered.columns.iter().any(|column| column.hint.is_some());
        let without = if has_hints { notes_of(false) } else { 0 };
        self.takes_hints = without > 0 && notes_of(true) < without;
        self.circles = self.find_circles(gathered);
    }

    /// On the hints that were taken and the rows that were left out.
    pub(in crate::table) fn notes(&self, gathered: &Gathered) -> Vec<String> {
        let hints = gathered
            .columns
            .iter()
            .filter(|_| self.takes_hints)
            .filter_map(|column| Some(column.hint.as_ref()?.1.clone()));
        let left_out = self.circles.iter().filter(|own| own.left_out > 0).map(|own| {
            let rows = if own.left_out == 1 { "1 row is".to_owned() } else { format!("{} rows are", own.left_out) };
            let columns = gathered.columns.iter().filter(|column| own.names.contains(&&*column.name));
            let columns: Vec<_> = columns.map(|column| &*column.label).collect();
            format!(
                "{rows} left out of every statement on `{}`, for a missing value in `{}`",
                columns.join("` or `"),
                own.lacking.join("` or `")
            )
        });
        let stretches = self.stepwise_function.and_then(|function| stretches::note(function, gathered));
        gathered.notes().chain(stretches).chain(hints).chain(left_out).collect()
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
