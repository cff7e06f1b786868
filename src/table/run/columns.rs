//! `--eval`: whole columns as arrays.

use std::ops::Range;

use super::input::{CellInput, Datum};
use crate::error::{Error, Span};
use crate::limits;
use crate::quantity::{self, Operand, Quantity, Value};
use crate::syntax::{self, Lexeme, Lexer};
use crate::table::Refusal;
use crate::table::layout::Layout;
use crate::table::layout::column;
use crate::table::plan::condition::Condition;
use crate::table::plan::formula::Trial;
use crate::table::plan::spec::{must_be_column, names_in};
use crate::table::report::Report;
use crate::table::text::cell::Reader;
use crate::table::text::records::Row;
use crate::table::text::source::Visitor;

/// A column that the statements name.
pub struct Gathered {
    /// As the statements have it, and as the user wrote it.
    pub name: String,
    pub label: String,
    values: Vec<Quantity>,
}

/// The statements of `--eval`, and their columns.
pub struct Columns {
    pub text: String,
    /// Each name that may be a column, with the column that it would be.
    names: Vec<(String, String)>,
    pub gathered: Vec<Gathered>,
    left_out: u64,
}

/// The names that `text` assigns to before it reads them.
fn own_names(text: &str) -> Vec<&str> {
    let assigned = |statement: Span| {
        let mut lexemes = Lexer::within(text, statement).code();
        let (name, rest) = (lexemes.next()?.1, &text[lexemes.next()?.1.start()..statement.end()]);
        let is_read = || {
            syntax::names_in(&text[..name.start()])
                .chain(syntax::names_in(rest))
                .any(|other| *other == text[name.range()])
        };
        (rest.starts_with('=') && lexemes.next()?.0 != Lexeme::Symbol('=') && !is_read()).then(|| &text[name.range()])
    };
    syntax::statements(text).filter_map(assigned).collect()
}

impl Columns {
    pub fn new(statements: &str) -> Self {
        let (text, mut names) = (statements.to_owned(), names_in(statements));
        let own = own_names(&text);
        let is_only_called = |name: &str| {
            Lexer::new(&text).all(|(_, span)| text[span.range()] != *name || text[span.end()..].starts_with('('))
        };
        names.retain(|(name, _)| !own.contains(&&**name) && (must_be_column(name) || !is_only_called(name)));
        names.sort();
        names.dedup();
        Self { text, names, gathered: Vec::new(), left_out: 0 }
    }

    pub fn wanted(&self) -> Vec<String> {
        self.names.iter().map(|(_, column)| column.clone()).collect()
    }

    /// Prepares for a block. A later one counts only if it has all the columns.
    pub(in crate::table) fn visitor<'a, 'r>(
        &'a mut self,
        layout: &Layout,
        reader: &'a mut Reader<'r>,
    ) -> Result<Gatherer<'a, 'r>, Refusal> {
        let is_column = |(name, column): &&(String, String)| {
            must_be_column(name) || !column::called(layout, column, reader).is_empty()
        };
        if layout.dialect.is_first_block {
            let gathered = |(name, label): &(String, String)| Gathered {
                name: name.clone(),
                label: label.clone(),
                values: Vec::new(),
            };
            self.gathered = self.names.iter().filter(is_column).map(gathered).collect();
        }
        if self.gathered.is_empty() {
            let titles: Vec<_> = (0..layout.width.min(12)).map(|index| layout.title(index)).collect();
            return Err(Error::name("`--eval` names no column")
                .with_help(format!("the columns are: {}", titles.join(", ")))
                .into());
        }
        let (mut inputs, mut guesses) = (Vec::new(), Vec::new());
        for column in &self.gathered {
            inputs.push(CellInput::new(&column.label, false, &mut guesses, layout, reader)?);
        }
        guesses.into_iter().for_each(|text| reader.report.say(text));
        let rows: Vec<Trial> =
            layout.rows.iter().take(50).map(|record| Trial { row: Some(record.row()), added: Vec::new() }).collect();
        let conditions = reader
            .settings
            .conditions
            .iter()
            .map(|spec| Condition::new(spec, &rows, layout, reader))
            .collect::<Result<_, _>>()?;
        Ok(Gatherer { columns: self, inputs, conditions, width: layout.width, reader })
    }

    /// The note on the rows that were left out, if there are any.
    pub fn note(&self) -> Option<String> {
        let rows = if self.left_out == 1 { "1 row is".to_owned() } else { format!("{} rows are", self.left_out) };
        (self.left_out > 0).then(|| format!("{rows} left out of `--eval`, for a missing value"))
    }
}

impl Gathered {
    /// In the unit of its first value.
    pub fn array(&self, context: &quantity::Context) -> Result<Value, Error> {
        let element = |index: usize| Ok(Operand { quantity: self.values[index].clone(), span: Span::default() });
        quantity::gather(context, self.values.len(), element)
            .map(Value::from)
            .map_err(|error| error.inside(&self.label))
    }
}

pub struct Gatherer<'a, 'r> {
    columns: &'a mut Columns,
    inputs: Vec<CellInput>,
    conditions: Vec<Condition>,
    width: usize,
    reader: &'a mut Reader<'r>,
}

impl Gatherer<'_, '_> {
    pub fn used(&self) -> Vec<usize> {
        self.inputs.iter().map(|input| input.index).collect()
    }
}

impl Visitor for Gatherer<'_, '_> {
    fn data(&mut self, row: Row, span: Range<usize>, _: &mut Vec<u8>) {
        let Self { columns, reader, .. } = self;
        let first = &columns.gathered[0];
        if row.cells.len() > self.width && !row.is_as_wide(self.width) {
            let error = Error::syntax(format!("the row has {} cells, and the header {}", row.cells.len(), self.width));
            return reader.report.fault(error, &row.text[span], &first.label);
        }
        if first.values.len() == limits::ARRAY_LENGTH {
            return reader.report.fault(Error::array_too_long(), "", &first.label);
        }
        if !self.conditions.iter_mut().all(|condition| condition.holds(row, reader)) {
            return;
        }
        let values: Vec<Option<Quantity>> = self
            .inputs
            .iter_mut()
            .map(|input| match input.read(row, reader) {
                Datum::Value(value) => Operand::new(value, Span::default())
                    .map_err(|error| reader.report.fault(error, &row.get(input.index), &input.name))
                    .ok()
                    .map(|own| own.quantity),
                Datum::Missing(_) => None,
            })
            .collect();
        match values.into_iter().collect::<Option<Vec<_>>>() {
            Some(values) => {
                columns.gathered.iter_mut().zip(values).for_each(|(column, value)| column.values.push(value))
            }
            None => columns.left_out += 1,
        }
    }

    fn copy(&mut self, _: &[u8], _: &mut Vec<u8>) {}

    fn report(&mut self) -> &mut Report {
        &mut self.reader.report
    }
}
