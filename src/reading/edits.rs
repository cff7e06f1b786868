//! The alternatives that a rule can make: each method gives one that edits the tokens at a span.
//!
//! [`Alternative::and`] joins several edits into one alternative.

use super::Alternative;
use super::node::Node;
use crate::error::Span;
use crate::syntax::{Edit, Expr, Operator, Piece};

impl Node<'_> {
    fn edit(&self, edit: Edit) -> Alternative {
        Alternative { edits: vec![(self.part, edit)], ..Alternative::default() }
    }

    /// Puts `pieces` in the place of what is at `span`.
    pub fn replace(&self, span: Span, pieces: impl Into<Vec<Piece>>) -> Alternative {
        self.edit(Edit { span, brackets: false, pieces: pieces.into() })
    }

    /// Leaves out what is at `span`.
    pub fn remove(&self, span: Span) -> Alternative {
        self.replace(span, [])
    }

    /// Puts `pieces` in at the byte `offset`.
    pub fn insert(&self, offset: usize, pieces: impl Into<Vec<Piece>>) -> Alternative {
        self.replace(Span::new(offset, offset), pieces)
    }

    /// Puts other unit text, such as `ft lbf`, in the place of that at `span`.
    pub fn rename(&self, span: Span, units: impl Into<String>) -> Alternative {
        self.replace(span, [Piece::Units(units.into())])
    }

    /// Puts a space and `unit` in the place of what is at `span`, which may have touched its number.
    pub fn replace_by_unit(&self, span: Span, unit: &str) -> Alternative {
        self.replace(span, [Piece::Space, Piece::Name(unit.to_owned())])
    }

    /// Puts a space and `unit` after what is at `span`.
    pub fn append(&self, span: Span, unit: &str) -> Alternative {
        self.replace_by_unit(Span::new(span.end(), span.end()), unit)
    }

    /// Puts `operator` in the place of what is at `span`, with a space on each side.
    pub fn operate(&self, span: Span, operator: Operator) -> Alternative {
        self.replace(span, spaced(operator))
    }

    /// Puts brackets around what is at `span`.
    pub fn bracket(&self, span: Span) -> Alternative {
        self.bracket_then(span, [])
    }

    /// Puts brackets around what is at `span`, and `pieces` after the closing one.
    pub fn bracket_then(&self, span: Span, pieces: impl Into<Vec<Piece>>) -> Alternative {
        self.edit(Edit { span, brackets: true, pieces: pieces.into() })
    }

    /// Copies the number `expr` into a piece, for an edit that moves or repeats it.
    pub fn number_piece(&self, expr: &Expr) -> Piece {
        Piece::Number(self.digits(expr).to_owned())
    }
}

/// Returns `operator` with a space on each side.
pub fn spaced(operator: Operator) -> [Piece; 3] {
    [Piece::Space, Piece::Operator(operator), Piece::Space]
}

/// A comma and a space, as between the elements of an array.
pub const COMMA: [Piece; 2] = [Piece::Operator(Operator::Comma), Piece::Space];

/// These pieces spell `^-`. In the place of a minus, they turn a subtraction into a negative power.
pub const NEGATIVE_POWER: [Piece; 2] = [Piece::Caret, Piece::Operator(Operator::Subtract)];
