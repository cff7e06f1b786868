//! Finds out whether the dates in a column have the day or the month first.
//!
//! A date such as `25/12/2026` fits only one order, and settles the order for dates such as `03/04/2026`. If no date
//! settles it, the user is asked for `--date-order`, since a guess would be silently wrong.

use super::Layout;
use crate::error::{Error, Result, excerpt};
use crate::quantity::{DateOrder, NumericDate};
use crate::table::text::cell::Reader;

pub const ORDER_HELP: &str = "pass `--date-order dmy` if the day comes first, `mdy` if the month does, or `ymd`";

/// Returns the orders that all dates in the column at `index` fit. It is an error if no order fits them all, or if
/// the remaining orders disagree on some date.
pub fn orders_of(index: usize, layout: &Layout, reader: &Reader) -> Result<Vec<DateOrder>> {
    if let Some(order) = reader.settings.date_order {
        return Ok(vec![order]);
    }
    let cells: Vec<_> = layout.cells(index).filter(|cell| NumericDate::new(cell).is_some()).collect();
    // A cell that is no valid date in any order shows nothing. It is reported later, with its row.
    let dates = || {
        let dates = cells.iter().filter_map(|cell| Some((cell, NumericDate::new(cell)?)));
        dates.filter(|(_, date)| !date.days_in(&DateOrder::ALL).is_empty())
    };
    let title = layout.title(index);
    // An earlier pass over the whole file may have ruled out some orders already.
    let scanned = reader.settings.scanned_dates.iter().find(|column| column.index == index);
    let mut orders = scanned.map_or(DateOrder::ALL.to_vec(), |column| column.orders.clone());
    for (cell, date) in dates() {
        orders.retain(|order| date.day_in(*order).is_some());
        if orders.is_empty() {
            let message = format!("`{}` has its month in another place than the other dates", excerpt(cell));
            return Err(Error::ambiguous(message).inside(&title).with_help("write all the dates in one order"));
        }
    }
    for (_, date) in dates() {
        date.with_iso_day(&orders).map_err(|error| error.inside(&title).with_help(ORDER_HELP))?;
    }
    Ok(orders)
}
