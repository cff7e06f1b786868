//! Writes a statement as the command `save` stores it.
//!
//! A saved session must give the same values in every later version. So a statement is saved in the syntax of the first
//! release, with all that a rule or a newer form has made of it spelled out. On loading, no rule has to guess again.

use crate::error::Span;
use crate::eval::Attempt;
use crate::reading::{Corrected, InputPart};
use crate::syntax::{self, Edit, Expr, Kind, Piece, Source, Statement};

/// A saved session starts with this line. It is a comment, so a saved session is also an ordinary script.
pub const SAVED_HEADING: &str = "# unitcalc session, format 1";

/// This comment follows a saved statement that needs the arithmetic which was corrected after version 0.3.0. Any other
/// statement of a saved session is calculated as that version did.
const CORRECTED_MARK: &str = "# arithmetic of 0.4";

/// Tells whether the statement at `span` of a saved session needs the corrected arithmetic.
pub(super) fn is_marked_as_corrected(text: &str, span: Span) -> bool {
    text[span.end()..].trim_start_matches(' ').starts_with(CORRECTED_MARK)
}

/// Returns `statement` with the comment which says that it needs the corrected arithmetic.
pub(super) fn marked_as_corrected(statement: &str) -> String {
    format!("{statement}  {CORRECTED_MARK}")
}

/// Writes out the uncertainty that the digits of `number` imply, which is half of its last place: `10.0` becomes `10.00(5)`.
fn with_implied_uncertainty(number: &str) -> String {
    let end = number.find(|c| !matches!(c, '0'..='9' | '.' | '_' | ' ')).unwrap_or(number.len());
    let (digits, exponent) = number.split_at(number[..end].trim_end().len());
    let uncertainty = if digits.contains('.') { "0(5)" } else { ".0(5)" };
    format!("{digits}{uncertainty}{exponent}")
}

/// Returns the unambiguous spelling of `expr`, if it is a date or an imaginary number. `now` and `today` become the date
/// that they gave, since they would give another when the session is loaded.
fn unambiguous_piece(expr: &Expr, source: Source, attempt: &Attempt) -> Option<Piece> {
    let typed = |expr| source.of(expr).trim_start_matches('@').to_owned();
    match &expr.kind {
        Kind::Date => Some(Piece::Date(typed(expr))),
        Kind::Imaginary(size) => Some(Piece::Imaginary(size.as_deref().map_or("1".to_owned(), typed))),
        Kind::Name => {
            let readings = attempt.clock_readings.borrow();
            let (_, moment) = readings.iter().find(|(name, _)| name == source.of(expr))?;
            Some(Piece::Date(moment.to_string()))
        }
        _ => None,
    }
}

/// Returns the text to save for `statement`, which was read from `source`, or `None` if it can be saved as it was typed.
/// `attempt` is the calculation that it had.
pub(super) fn saved_text(statement: &Corrected<Statement>, source: &str, attempt: &Attempt) -> Option<String> {
    let replace = |span, piece| Edit { span, brackets: false, pieces: vec![piece] };
    let mut edits = Vec::new();
    for (span, number) in attempt.implied.borrow().iter() {
        edits.push(replace(*span, Piece::Number(with_implied_uncertainty(number))));
    }
    // A number that was evaluated several times is listed several times.
    edits.sort_by_key(|edit| edit.span.start());
    edits.dedup_by_key(|edit| edit.span);

    for tree in statement.trees(InputPart::Value, source) {
        tree.expr.walk(&mut |expr| {
            if let Some(piece) = unambiguous_piece(expr, Source::new(source), attempt) {
                edits.push(replace(expr.span, piece));
            }
        });
    }
    let tokens = syntax::edited(&statement.parsed.tokens, source, &edits)?;
    let differs_from_typed = statement.is_respelled || !syntax::are_typed(&tokens);
    differs_from_typed.then(|| syntax::written(&tokens, source))
}
