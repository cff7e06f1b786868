//! What the words in the header of a column say. The files in the catalog's `data/words/` have the facts.

use super::header::words;
use crate::catalog::words::{HEADER_WORDS, MEASURED, QUANTITIES};
use crate::session::Session;
use crate::unit::Dimension;

/// The part that a word plays in a header. `header_words.tsv` explains each.
#[derive(Clone, Copy)]
pub enum WordRole {
    Spread,
    Change,
    DatePart,
    Calendar,
    Coded,
    Code,
    Identifier,
    Value,
    Companion,
    Unrelated,
    AlsoWord,
    PlainSymbol,
    Loose,
    Unsized,
    Weight,
}

impl WordRole {
    fn name(self) -> &'static str {
        match self {
            Self::Spread => "spread",
            Self::Change => "change",
            Self::DatePart => "date-part",
            Self::Calendar => "calendar",
            Self::Coded => "coded",
            Self::Code => "code",
            Self::Identifier => "identifier",
            Self::Value => "value",
            Self::Companion => "companion",
            Self::Unrelated => "unrelated",
            Self::AlsoWord => "also-word",
            Self::PlainSymbol => "plain-symbol",
            Self::Loose => "loose",
            Self::Unsized => "unsized",
            Self::Weight => "weight",
        }
    }

    pub fn has(self, word: &str) -> bool {
        HEADER_WORDS.rows(word).any(|row| row.column(2) == self.name())
    }

    /// Whether a word of the column's `name` has this role.
    pub fn is_in(self, name: &str) -> bool {
        words(name).iter().any(|word| self.has(word))
    }
}

pub fn dimension_of(unit: &str, session: &Session) -> Option<Dimension> {
    session.unit_of(unit).ok().map(|unit| unit.dimension().clone())
}

/// The dimensions that the words of `name` say that a column has: a length for `Water depth`.
pub fn dimensions_in_words(name: &str, session: &Session) -> Vec<Dimension> {
    let words = words(name);
    let rows = words.iter().filter_map(|word| QUANTITIES.row(word)).filter(|row| row.column(3) != "symbol");
    rows.filter_map(|row| dimension_of(row.column(2), session)).collect()
}

/// The dimension that `name` stands for as a symbol: a temperature for `T2` and `T_air`.
pub fn dimension_of_symbol(name: &str, session: &Session) -> Option<Dimension> {
    let symbol = name.split(|c: char| !c.is_alphabetic()).next()?;
    let row = QUANTITIES.row(symbol).filter(|row| row.column(3) == "symbol")?;
    dimension_of(row.column(2), session)
}

/// Whether people measure something of this dimension, whatever substance it is of.
pub fn is_measured(dimension: &Dimension, session: &Session) -> bool {
    let dimension = dimension.keeping(|base| !base.is_substance());
    let is_it = |unit: &str| dimension_of(unit, session).as_ref() == Some(&dimension);
    session.inspect("", |walker| walker.names.name_of(&dimension)).is_some()
        || MEASURED.all().any(|row| is_it(row.column(1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_quantity_has_a_unit() {
        let session = Session::default();
        for row in QUANTITIES.all() {
            assert!(dimension_of(row.column(2), &session).is_some(), "{}", row.column(2));
        }
    }

    #[test]
    fn each_measured_dimension_is_one_without_a_name() {
        let session = Session::default();
        for unit in MEASURED.all().map(|row| row.column(1)) {
            let dimension = dimension_of(unit, &session).expect(unit);
            assert_eq!(session.inspect("", |walker| walker.names.name_of(&dimension)), None, "{unit}");
        }
    }
}
