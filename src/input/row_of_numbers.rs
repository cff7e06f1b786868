//! Takes a line that holds several numbers for an array.

use crate::number::vulgar_fraction;
use crate::syntax::{Lexeme, Lexer};

/// Rewrites a list such as `1 2 3` or `1, 2, 3 uM` as an array. Returns `None` if `line` is not such a list.
pub fn as_array(line: &str) -> Option<String> {
    let (mut rest, mut numbers) = (line.trim_start(), Vec::new());
    while let Some(length) = number_length(rest) {
        let after = &rest[length..];
        // `3000 1/min` and `2 1/2 in` are not lists.
        if after.starts_with(['/', '^', '(', '×', '_', '.', ':', '|', '*'])
            || after.starts_with(is_exponent)
            || rest.starts_with(|c| vulgar_fraction(c).is_some())
        {
            return None;
        }
        numbers.push(&rest[..length]);
        rest = after.strip_prefix(',').unwrap_or(after).trim_start_matches([' ', '\t']);

        if rest.len() == after.len() {
            break;
        }
    }
    // `3 +4i` is one complex number.
    let is_complex = rest.strip_prefix(['i', 'j']).is_some_and(|after| !after.starts_with(char::is_alphanumeric));
    (numbers.len() > 1 && !is_complex).then(|| format!("[{}] {rest}", numbers.join(", ")))
}

fn is_exponent(c: char) -> bool {
    "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)
}

/// Returns the length of the signed number at the start of `text`.
fn number_length(text: &str) -> Option<usize> {
    let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
    let (lexeme, span) = Lexer::new(unsigned).next()?;
    (lexeme == Lexeme::Number).then_some(text.len() - unsigned.len() + span.end())
}
