//! How a statement is saved. It is written in the first release's dialect, with every form and rival spelled out, so that
//! no later rule can change its value.

use crate::error::Span;
use crate::reading::{Corrected, InputPart};
use crate::syntax::{self, Edit, Kind, Piece, Source, Statement};

/// The first line of a saved session. It is a comment, so any script can be loaded.
pub const SAVED_HEADING: &str = "# unitcalc session, format 1";

/// The comment after a saved statement that needs the arithmetic which was corrected after version 0.3.0. Any other
/// statement of a saved session is calculated as that version did.
const CORRECTED_MARK: &str = "# arithmetic of 0.4";

/// Whether the statement at `span` of a saved session needs the corrected arithmetic.
pub(super) fn is_marked_as_corrected(text: &str, span: Span) -> bool {
    text[span.end()..].trim_start_matches(' ').starts_with(CORRECTED_MARK)
}

/// `statement` with the comment which says that it needs the corrected arithmetic.
pub(super) fn marked_as_corrected(statement: &str) -> String {
    format!("{statement}  {CORRECTED_MARK}")
}

/// `10.0` with the uncertainty that it implies: `10.00(5)`.
fn with_uncertainty(number: &str) -> String {
    let end = number.find(|c| !matches!(c, '0'..='9' | '.' | '_' | ' ')).unwrap_or(number.len());
    let (digits, exponent) = number.split_at(number[..end].trim_end().len());
    format!("{digits}{}{exponent}", if digits.contains('.') { "0(5)" } else { ".0(5)" })
}

/// The statement that was `read` from `source`, unless it can be saved as it was typed. The `implied` numbers were given
/// an uncertainty.
pub(super) fn saved_text(read: &Corrected<Statement>, source: &str, implied: &[(Span, String)]) -> Option<String> {
    let edit = |span, piece| Edit { span, brackets: false, pieces: vec![piece] };
    let mut edits: Vec<Edit> =
        implied.iter().map(|(span, number)| edit(*span, Piece::Number(with_uncertainty(number)))).collect();
    edits.sort_by_key(|edit| edit.span.start());
    edits.dedup_by_key(|edit| edit.span);
    for tree in read.trees(InputPart::Value, source) {
        tree.expr.walk(&mut |expr| {
            let typed = |expr| Source::new(source).of(expr).trim_start_matches('@').to_owned();
            match &expr.kind {
                Kind::Date => edits.push(edit(expr.span, Piece::Date(typed(expr)))),
                Kind::Imaginary(size) => {
                    edits.push(edit(expr.span, Piece::Imaginary(size.as_deref().map_or("1".to_owned(), typed))))
                }
                _ => {}
            }
        });
    }
    let tokens = syntax::edited(&read.parsed.tokens, source, &edits)?;
    (read.is_respelled || !syntax::are_typed(&tokens)).then(|| syntax::written(&tokens, source))
}
