//! The words in the names of columns, from the catalog's data files. They are read when a header is judged, and not at start-up.

use super::header::words;
use crate::session::Session;
use crate::unit::Dimension;

const QUANTITIES: &str = include_str!("../../catalog/data/quantities.tsv");

fn rows(file: &'static str) -> impl Iterator<Item = &'static str> {
    file.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// A row of `quantities.tsv`.
struct QuantityRow {
    unit: &'static str,
    words: &'static str,
    symbols: &'static str,
}

fn quantities() -> impl Iterator<Item = QuantityRow> {
    rows(QUANTITIES).map(|row| {
        let mut fields = row.split('\t');
        let mut field = || fields.next().unwrap_or_default();
        QuantityRow { unit: field(), words: field(), symbols: field() }
    })
}

pub fn dimension_of(unit: &str, session: &Session) -> Option<Dimension> {
    session.unit_of(unit).ok().map(|unit| unit.dimension().clone())
}

/// The dimensions that the words of `name` say that a column has: a length for `Water depth`.
pub fn dimensions_in_words(name: &str, session: &Session) -> Vec<Dimension> {
    let words = words(name);
    let named = quantities().filter(|row| words.iter().any(|word| is_among(word, row.words)));
    named.filter_map(|row| dimension_of(row.unit, session)).collect()
}

/// The dimension that `name` stands for as a symbol: a temperature for `T2` and `T_air`.
pub fn dimension_of_symbol(name: &str, session: &Session) -> Option<Dimension> {
    let symbol = name.split(|c: char| !c.is_alphabetic()).next().filter(|symbol| !symbol.is_empty())?;
    dimension_of(quantities().find(|row| is_among(symbol, row.symbols))?.unit, session)
}

/// Whether people measure something of this dimension, whatever substance it is of.
pub fn is_measured(dimension: &Dimension, session: &Session) -> bool {
    let dimension = dimension.keeping(|base| !base.is_substance());
    session.inspect("", |walker| walker.names.name_of(&dimension)).is_some()
        || quantities().any(|row| dimension_of(row.unit, session).as_ref() == Some(&dimension))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_quantity_has_a_unit() {
        let session = Session::default();
        for row in quantities() {
            assert!(dimension_of(row.unit, &session).is_some(), "{}", row.unit);
        }
    }
}
