//! Reads a whole column of dates to find whether the day or the month comes first.
//!
//! This extra pass is needed only if the sample does not show the order. A logger that writes every minute fills the
//! sample long before it reaches the thirteenth day of a month.

use std::io::Read;
use std::ops::Range;

use crate::input::Decoder;
use crate::kernel::Ahead;
use crate::output::{Sink, StreamError};
use crate::quantity::{DateOrder, NumericDate};
use crate::session::Session;
use crate::table::layout::blocks::Blocks;
use crate::table::layout::{column, dates};
use crate::table::report::Report;
use crate::table::text::cell::Reader;
use crate::table::text::records::Row;
use crate::table::text::source::{Source, Visitor};
use crate::table::{TableSettings, first_dialect, layout_of};

/// The orders that all the dates of one column can be in.
pub struct ColumnOrders {
    pub index: usize,
    pub orders: Vec<DateOrder>,
}

/// Tells whether the `start` of a table has a date such as `03/04/2030`, so that a scan may be needed.
pub fn has_unordered_date(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let words = text.split(|c: char| !c.is_ascii_digit() && !"/.-".contains(c));
    words.filter_map(NumericDate::new).any(|date| date.days_in(&DateOrder::ALL).len() > 1)
}

struct Scanner<'a> {
    columns: &'a mut [ColumnOrders],
    report: &'a mut Report,
}

impl Visitor for Scanner<'_> {
    fn data(&mut self, row: Row, _: Range<usize>, _: u64, _: &mut Vec<u8>) {
        for ColumnOrders { index, orders } in self.columns.iter_mut().filter(|column| column.orders.len() > 1) {
            let cell = row.get(*index);
            // A date that fits none of the orders is reported when its row is worked on.
            if let Some(date) = NumericDate::new(&cell).filter(|date| !date.days_in(orders).is_empty()) {
                orders.retain(|order| date.day_in(*order).is_some());
            }
        }
    }

    fn copy(&mut self, _: &[u8], _: &mut Vec<u8>) {}

    fn report(&mut self) -> &mut Report {
        self.report
    }
}

/// Returns the possible orders of each column that the options name and whose sample leaves its dates in doubt.
/// If there is no such column, only the sample is read.
pub fn scan_dates(
    session: &Session,
    settings: &TableSettings,
    input: &mut Decoder<impl Read>,
    sink: &mut Sink,
) -> Result<Vec<ColumnOrders>, StreamError> {
    let mut reader = Reader::new(session, settings);
    let mut source = Source::new(Ahead::new(input, 1));
    let Some(dialect) = first_dialect(&mut source, &mut reader, sink)? else { return Ok(Vec::new()) };
    let layout = layout_of(&source, dialect, &mut reader);
    let names = settings.names_in_header();
    let named = names.iter().flat_map(|name| column::called(&layout, name, &reader));
    let doubtful: Vec<usize> = named.filter(|index| dates::orders_of(*index, &layout, &reader).is_err()).collect();
    let mut columns: Vec<ColumnOrders> =
        doubtful.iter().map(|index| ColumnOrders { index: *index, orders: DateOrder::ALL.to_vec() }).collect();
    if !columns.is_empty() {
        let mut blocks = Blocks::new(&layout, Some(doubtful), &[], settings).only_named();
        source.skip(layout.data_start);
        let mut scanner = Scanner { columns: &mut columns, report: &mut reader.report };
        source.walk(dialect.separator, &mut blocks, &mut scanner, sink)?;
    }
    reader.report.finish(sink).map(|()| columns)
}
