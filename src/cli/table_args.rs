//! Declares the arguments of `table`. Their doc comments are the text of `--help`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};

use super::args::{ReadingArguments, SyntaxName};
use super::shield::{path, text};
use crate::quantity::DateOrder;
use crate::table::{Separator, StrayRows};

#[derive(Args, Debug)]
#[group(skip)]
pub struct TableArguments {
    /// A text table or a workbook. Without one, stdin is read
    #[arg(value_hint = ValueHint::FilePath, value_parser = path())]
    pub file: Option<PathBuf>,
    /// Convert a column, as in 'conc -> nM'
    #[arg(long, value_name = "SPEC", value_parser = text())]
    pub convert: Vec<String>,
    /// Add a column, as in 'n = conc * vol -> pmol'
    #[arg(long, value_name = "SPEC", value_parser = text())]
    pub add: Vec<String>,
    /// Calculate with whole columns, as in 'mean(conc)'
    #[arg(long, value_name = "EXPR", value_parser = text())]
    pub eval: Option<String>,
    /// Group the rows by a column, for `--eval` or `--add`
    #[arg(long, value_name = "COLUMN", value_parser = text())]
    pub by: Vec<String>,
    /// Read the grids of a plate as one row for each well
    #[arg(long)]
    pub wells: bool,
    /// Give a column its unit, as in conc=uM
    #[arg(long, value_name = "SPEC", value_parser = text())]
    pub unit: Vec<String>,
    /// Name the column that has each row's unit, as in conc=Units
    #[arg(long, value_name = "SPEC", value_parser = text())]
    pub unit_column: Vec<String>,
    /// Convert all columns with a clear unit, as in --to SI
    #[arg(long, value_name = "TARGET", value_parser = text())]
    pub to: Option<String>,
    /// Pick the rows to calculate on, as in 'depth > 5 m'
    #[arg(long = "where", value_name = "CONDITION", value_parser = text())]
    pub conditions: Vec<String>,
    /// More words or numbers that mark a missing value, as in 99.0,999. With `none`, -9999 and the like count as data
    #[arg(long, value_name = "LIST", value_parser = text())]
    pub missing: Vec<String>,
    /// Write to a file, which may be the input or an .xlsx
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = path())]
    pub output: Option<PathBuf>,
    /// What separates the cells: a character, `tab`, or `spaces` for aligned columns [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    pub delimiter: Option<Separator>,
    /// The number of lines above the header [default: detected]
    #[arg(long, value_name = "N")]
    pub skip: Option<usize>,
    /// What to do with rows that look like data, but come after a break in the table [default: refuse]
    #[arg(long, value_name = "ACTION")]
    pub stray_rows: Option<StrayRowsName>,
    /// The order of day, month and year in dates such as 03/04/2030 [default: detected]
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrderName>,
    /// The sheet of a workbook, by name or number [default: the first that has the columns you name]
    #[arg(long, value_name = "NAME", value_parser = text())]
    pub sheet: Option<String>,
    /// How units are written: in the usual way, or as UCUM codes [default: unitcalc]
    #[arg(long, value_name = "NAME")]
    pub syntax: Option<SyntaxName>,
    /// How many threads work on a file [default: one for each core, up to 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    pub threads: Option<u8>,
    /// The table has no header, so its columns are called $1, $2 and so on
    #[arg(long)]
    pub no_header: bool,
    #[command(flatten)]
    pub reading: ReadingArguments,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum StrayRowsName {
    #[default]
    Refuse,
    Read,
    Skip,
}

impl From<StrayRowsName> for StrayRows {
    fn from(name: StrayRowsName) -> Self {
        match name {
            StrayRowsName::Refuse => Self::Refused,
            StrayRowsName::Read => Self::Read,
            StrayRowsName::Skip => Self::Skipped,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum DateOrderName {
    Dmy,
    Mdy,
    Ymd,
}

impl From<DateOrderName> for DateOrder {
    fn from(name: DateOrderName) -> Self {
        match name {
            DateOrderName::Dmy => Self::DayMonthYear,
            DateOrderName::Mdy => Self::MonthDayYear,
            DateOrderName::Ymd => Self::YearMonthDay,
        }
    }
}

impl TableArguments {
    /// Returns the file to write, or `None` for stdout.
    pub fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    pub fn changes_columns(&self) -> bool {
        !self.convert.is_empty() || !self.add.is_empty() || self.to.is_some()
    }

    /// Tells whether the rows that come out are other rows than those that go in.
    pub fn reshapes(&self) -> bool {
        self.wells || !self.by.is_empty() && self.eval.is_some()
    }

    /// Tells whether the output is the results of `--eval`, and not a table.
    pub fn only_evaluates(&self) -> bool {
        self.eval.is_some() && self.by.is_empty() && !self.changes_columns()
    }
}

fn delimiter(text: &str) -> Result<Separator, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(Separator::Byte(b'\t')),
        b"spaces" => Ok(Separator::Spaces),
        [byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n.-+".contains(byte) => Ok(Separator::Byte(*byte)),
        _ => Err("expected one ASCII character that is not part of numbers, `tab` or `spaces`"),
    }
}
