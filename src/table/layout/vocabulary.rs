//! Looks up what the words in the header of a column say about the column.
//!
//! The facts are in the catalog's `data/words/`, so that adding a word needs no code. This module gives each role in
//! those files a type, and turns words such as `depth` into dimensions.

use super::header::words;
use crate::catalog::words::{HEADER_WORDS, MEASURED, QUANTITIES, SYMBOLS, UNIT_PHRASES};
use crate::session::Session;
use crate::unit::Dimension;

/// The part that a word plays in a header. `header_words.tsv` explains each role.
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
    Coordinate,
    Function,
    Transform,
    MaybeStatistic,
    Current,
    Degree,
    Reference,
    BesideMinimum,
}

impl WordRole {
    /// Returns the role as the file spells it.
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
            Self::Coordinate => "coordinate",
            Self::Function => "function",
            Self::Transform => "transform",
            Self::MaybeStatistic => "maybe-statistic",
            Self::Current => "current",
            Self::Degree => "degree",
            Self::Reference => "reference",
            Self::BesideMinimum => "beside-minimum",
        }
    }

    /// Tells whether the file lists `word` with this role.
    pub fn has(self, word: &str) -> bool {
        HEADER_WORDS.rows(word).any(|row| row.column(2) == self.name())
    }

    /// Tells whether a word of the column's `name` has this role.
    pub fn is_in(self, name: &str) -> bool {
        words(name).iter().any(|word| self.has(word))
    }
}

/// The part that a word plays in or beside a unit. `unit_phrases.tsv` lists the words.
#[derive(Clone, Copy)]
pub enum PhraseRole {
    /// The word is no unit but may be part of one, as `per` is.
    Joining,
    /// The word starts a remark after the unit, as `vs.` does.
    Qualifier,
    /// The word forms one unit with the next word, as `deg` does in `deg C`.
    Leading,
    /// The word is a typewriter's `‰`, as `o/oo` is.
    PerMille,
}

impl PhraseRole {
    /// Tells whether the file lists `word` with this role.
    pub fn has(self, word: &str) -> bool {
        let name = match self {
            Self::Joining => "joining",
            Self::Qualifier => "qualifier",
            Self::Leading => "leading",
            Self::PerMille => "per-mille",
        };
        UNIT_PHRASES.rows(word).any(|row| row.column(2) == name)
    }
}

/// Returns the dimension of `unit`, if that is a unit exactly as it is spelled.
pub fn dimension_of(unit: &str, session: &Session) -> Option<Dimension> {
    session.unit_of(unit).ok().map(|unit| unit.dimension().clone())
}

/// Returns the dimensions that the words of a column's `name` stand for: a length for `Water depth`.
pub fn dimensions_in_words(name: &str, session: &Session) -> Vec<Dimension> {
    let words = words(name);
    let rows = words.iter().filter_map(|word| QUANTITIES.row(word)).filter(|row| row.column(3) != "symbol");
    rows.filter_map(|row| dimension_of(row.column(2), session)).collect()
}

/// Returns the dimension that `name` stands for as a symbol: a temperature for `T2` and `T_air`.
pub fn dimension_of_symbol(name: &str, session: &Session) -> Option<Dimension> {
    let symbol = name.split(|c: char| !c.is_alphabetic()).next()?;
    let row = QUANTITIES.row(symbol).filter(|row| row.column(3) == "symbol")?;
    dimension_of(row.column(2), session)
}

/// Tells whether `unit` is a letter that usually follows the short `name`, as `A` follows `I` and `Id`.
pub fn is_usual_for_symbol(name: &str, unit: &str) -> bool {
    let Some(initial) = name.get(..1) else { return false };
    SYMBOLS.rows(initial).any(|row| row.column(2).split(' ').any(|usual| usual == unit))
}

/// Tells whether people measure anything of this dimension. Substances are ignored, so `mg N/L` counts as `mg/L`.
pub fn is_measured(dimension: &Dimension, session: &Session) -> bool {
    let dimension = dimension.keeping(|base| !base.is_substance());
    let has_name = session.inspect("", |walker| walker.names.name_of(&dimension)).is_some();
    has_name || MEASURED.all().any(|row| dimension_of(row.column(1), session).as_ref() == Some(&dimension))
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
