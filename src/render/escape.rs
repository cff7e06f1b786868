//! Escapes control characters in text that is shown to the user. Messages quote the input, and a terminal would
//! otherwise act on any escape sequence in it.

use std::borrow::Cow;

/// Tells whether a terminal would act on `c`, or not show it.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

/// Returns `text` with control characters written as escapes.
pub fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return text.into();
    }
    text.chars().map(|c| if is_hidden(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}
