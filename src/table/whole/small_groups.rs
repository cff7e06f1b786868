//! The statements of `--eval` for many small groups, traced once for each size of group and then run on machine words.
//!
//! Each number of a group is an input of the trace, so `mean(x)` for three rows becomes two additions and a division.
//! The evaluator takes a large group, since it spends its time on the numbers there anyway. It also takes any group
//! that has a missing or unusual cell.

use super::columns::Gathered;
use super::statements::Statements;
use super::store::{Rows, Store};
use crate::kernel::{Miss, Output, Path, Paths, Position, Writer};
use crate::number::Machine;
use crate::quantity::Value;
use crate::session::{Conversion, Declined, Formula, Session, TracedValue, Tracer};
use crate::table::plan::spec::name_spans;

const MOST_ROWS: usize = 100;
/// The groups of one size may miss their paths this many times more often than they hit them. Then tracing is given up.
const FREE_MISSES: usize = 100;

/// What is known of the groups of one size.
#[derive(Clone, Default)]
struct Size {
    paths: Paths,
    hits: usize,
    misses: usize,
}

impl Size {
    /// Tells whether the paths still pay off. `median` takes another path for each order of the values, so trying the
    /// known paths may only cost time.
    fn is_worth_trying(&self) -> bool {
        !self.paths.is_hopeless() && self.misses <= FREE_MISSES + self.hits
    }
}

/// What the evaluator has made of one statement in one group.
pub struct Evaluated<'a> {
    /// The unit of the statement's column. It is `None` if the statement gets no column, as with an array.
    pub unit: Option<&'a str>,
    pub cell: &'a str,
}

pub struct SmallGroups<'a> {
    gathered: &'a Gathered,
    /// The formula of each statement. The columns and the earlier results are its inputs.
    formulas: Vec<Formula>,
    by_size: Vec<Size>,
    registers: Vec<Machine>,
    position: Position,
}

/// Returns the text of the cell of each statement that has a column.
fn write_cells(path: &Path, registers: &[Machine], position: Position) -> Option<Vec<String>> {
    let cell = |writer: &Writer| {
        let mut text = Vec::new();
        writer.write(path, registers, position, &mut text)?;
        String::from_utf8(text).ok()
    };
    path.writers.iter().map(cell).collect()
}

impl<'a> SmallGroups<'a> {
    /// Returns `None` if some statement is more than a formula of its inputs. `mark` is the decimal mark of the results.
    pub fn new(statements: &Statements, gathered: &'a Gathered, mark: u8, session: &mut Session) -> Option<Self> {
        statements.take_back_columns(session);
        // A function of the user's may read a column by its name, and a trace would not see that.
        if name_spans(statements.text).any(|name| session.is_user_function(&statements.text[name.range()])) {
            return None;
        }
        let mut names: Vec<&str> = gathered.columns.iter().map(|column| &*column.name).collect();
        let mut formulas = Vec::new();
        for statement in &statements.all {
            formulas.push(session.prepare_formula(statement.expression(), &names).ok()?);
            names.extend(statement.assigned);
        }
        Some(Self {
            gathered,
            formulas,
            by_size: vec![Size::default(); MOST_ROWS + 1],
            registers: Vec::new(),
            position: Position { mark, takes_text: mark == b'.', line: 0 },
        })
    }

    /// Puts the numbers of `rows` into the registers, column by column.
    fn load(&mut self, rows: Rows) -> Option<()> {
        self.registers.clear();
        for column in &self.gathered.columns {
            let Store::Values(values) = &column.store else { return None };
            for row in rows.iter() {
                self.registers.push(Machine::of_fraction(values.usual_number(row)?)?);
            }
        }
        Some(())
    }

    /// Calculates the group with these `rows`. Returns a cell for each statement that had a column when groups of this
    /// size were traced.
    pub fn run(&mut self, rows: Rows) -> Result<Vec<String>, Miss> {
        if !self.by_size.get(rows.len()).is_some_and(Size::is_worth_trying) {
            return Err(Miss::Final);
        }
        self.load(rows).ok_or(Miss::Final)?;
        let size = &mut self.by_size[rows.len()];
        let path = size.paths.run(&mut self.registers).inspect_err(|_| size.misses += 1)?;
        size.hits += 1;
        write_cells(path, &self.registers, self.position).ok_or(Miss::Final)
    }

    /// Records a new path after the group with these `rows` has missed. The evaluator has given `results` for the group.
    pub fn learn(&mut self, rows: Rows, results: &[Evaluated], statements: &Statements, session: &mut Session) {
        let mut paths = std::mem::take(&mut self.by_size[rows.len()].paths);
        paths.learn(|| {
            statements.take_back_columns(session);
            let path = self.trace(rows, results, statements, session)?;
            self.check(&path, rows, results)?;
            Ok(path)
        });
        self.by_size[rows.len()].paths = paths;
    }

    fn trace(
        &self,
        rows: Rows,
        results: &[Evaluated],
        statements: &Statements,
        session: &Session,
    ) -> Result<Path, Declined> {
        let tracer = Tracer::new(session);
        let mut known: Vec<(&str, TracedValue)> = Vec::new();
        for column in &self.gathered.columns {
            let Ok(Value::Quantity(array)) = column.array(rows, statements.takes_hints, session) else {
                return Err(Declined::ForNow);
            };
            known.push((&column.name, TracedValue::of_inputs(array, &tracer.tape)?));
        }
        let mut writers = Vec::new();
        for ((statement, formula), result) in statements.all.iter().zip(&self.formulas).zip(results) {
            let latest = |input: &String| {
                known.iter().rfind(|(name, _)| name == input).map(|(_, traced_value)| traced_value.clone())
            };
            let inputs: Vec<TracedValue> =
                formula.inputs.iter().map(latest).collect::<Option<_>>().ok_or(Declined::Always)?;
            let output = result.unit.map(|unit| Output::Cells(unit.to_owned()));
            let show = |value: &_, math: &_| {
                output
                    .as_ref()
                    .map(|output| Writer::new(value, output, &session.options, &tracer.tape, math))
                    .transpose()
            };
            let (traced_value, writer) = tracer.formula(formula, &inputs, &Conversion::default(), &show)?;
            if writer.is_none() && traced_value.sample.length().is_none() {
                return Err(Declined::ForNow);
            }
            writers.extend(writer);
            known.extend(statement.assigned.map(|name| (name, traced_value)));
        }
        Ok(Path { recording: tracer.finish()?, writers })
    }

    /// Checks that `path` gives the evaluator's `results`. It may not, because the evaluator has the columns as
    /// variables and a formula has them as inputs, which can change how a statement is read.
    fn check(&mut self, path: &Path, rows: Rows, results: &[Evaluated]) -> Result<(), Declined> {
        self.load(rows).ok_or(Declined::ForNow)?;
        path.run(&mut self.registers).map_err(|_| Declined::ForNow)?;
        let cells = write_cells(path, &self.registers, self.position).ok_or(Declined::ForNow)?;
        let wanted = results.iter().filter(|result| result.unit.is_some()).map(|result| result.cell);
        if cells.iter().eq(wanted) { Ok(()) } else { Err(Declined::Always) }
    }
}
