//! Rewrites numbers as other programs and other countries write them, such as `1.234,5` or `1'000`, in the language's
//! own spelling. This happens before parsing, so the grammar knows only one spelling. A comma that could mean two
//! things is an error.

use std::borrow::Cow;

use crate::error::{Error, Result, Span, excerpt};
use crate::syntax::{Lexeme, Lexer};

/// What a comma between digits is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Commas {
    /// A comma groups thousands where nothing else is possible, and is refused otherwise.
    #[default]
    Unknown,
    Decimal,
    Thousands,
}

#[cfg(feature = "cli")]
impl Commas {
    pub fn or(self, preferred: Self) -> Self {
        if self == Self::Unknown { preferred } else { self }
    }
}

/// These characters only ever group digits, and are never a decimal mark.
const GROUP_MARKS: [char; 6] = ['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}', '\'', '’'];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Tells whether `text` is a whole number whose digits `mark` groups in threes.
fn is_grouped(text: &str, mark: char) -> bool {
    let mut groups = text.split(mark);
    let first = groups.next().unwrap_or_default();
    text.contains(mark)
        && is_digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Returns `token` in the language's own spelling, if it is valid with `decimal` as its decimal mark and `group`
/// between its groups of digits.
fn reading(token: &str, decimal: char, group: char) -> Option<String> {
    let (whole, fraction) =
        token.split_once(decimal).map_or((token, None), |(whole, fraction)| (whole, Some(fraction)));
    let fits = (is_digits(whole) || is_grouped(whole, group)) && fraction.is_none_or(is_digits);
    fits.then(|| token.replace(group, "").replace(decimal, "."))
}

/// Returns what `token` is if the point is the decimal mark, and what it is if the comma is.
pub fn readings(token: &str) -> (Option<String>, Option<String>) {
    let token = token.replace(GROUP_MARKS, "");
    (reading(&token, '.', ','), reading(&token, ',', '.'))
}

/// Returns the length of the digits at the start of `text`, including the marks between them.
pub fn token_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let (mut end, mut last_group) = (digits(text), digits(text));
    let mut in_fraction = false;
    while let Some(mark) = text[end..].chars().next().filter(|_| end > 0) {
        let next = digits(&text[end + mark.len_utf8()..]);
        let groups = GROUP_MARKS.contains(&mark)
            && if in_fraction { last_group == 3 && (1..=3).contains(&next) } else { last_group <= 3 && next == 3 };
        if !(groups || matches!(mark, '.' | ',') && next > 0) {
            break;
        }
        in_fraction |= !groups;
        (end, last_group) = (end + mark.len_utf8() + next, next);
    }
    end
}

fn respell_token(token: &str, commas: Commas) -> Result<String> {
    let shown = excerpt(token);
    match (readings(token), commas) {
        ((Some(point), Some(comma)), _) if point == comma => Ok(point),
        ((_, Some(comma)), Commas::Decimal) => Ok(comma),
        ((Some(_), None), Commas::Decimal) => {
            Err(Error::ambiguous(format!("`{shown}` has a decimal point, but the decimal mark here is the comma"))
                .with_help(
                    "use one decimal mark throughout; `--decimal-comma` makes it the \
                     comma, and `--thousands-comma` the point",
                ))
        }
        ((Some(point), comma), Commas::Unknown) if comma.is_none() || !token.contains(',') => Ok(point),
        ((Some(point), _), Commas::Thousands) => Ok(point),
        ((None, None), _) if !token.contains(',') => Ok(token.to_owned()),
        ((None, Some(_)), _) if !token.contains(',') => {
            Err(Error::ambiguous(format!("`{shown}` has more than one point"))
                .with_help("pass `--decimal-comma` if points group thousands"))
        }
        _ => Err(Error::ambiguous(format!("the comma in `{shown}` is ambiguous")).with_help(
            "pass `--decimal-comma` if it is a decimal mark, or `--thousands-comma` if it groups \
             digits in threes; to separate numbers, put a space after each comma",
        )),
    }
}

fn is_full_width(c: char) -> bool {
    ('！'..='～').contains(&c)
}

/// Returns `text` with ASCII in place of the full-width forms of East Asian keyboards.
pub fn narrowed(text: &str) -> String {
    let narrow = |c: char| char::from_u32(c as u32 - ('！' as u32 - '!' as u32)).unwrap_or(c);
    text.chars().map(|c| if is_full_width(c) { narrow(c) } else { c }).collect()
}

/// Returns `line` with each number in the language's own spelling.
pub fn respell(line: &str, commas: Commas) -> Result<Cow<'_, str>> {
    if !line.is_ascii() && line.contains(is_full_width) {
        return respell(&narrowed(line), commas).map(|text| text.into_owned().into()).map_err(Error::unplaced);
    }
    if !line.bytes().any(|byte| matches!(byte, b',' | b'\'' | 0x80..) || byte == b'.' && commas == Commas::Decimal) {
        return Ok(line.into());
    }
    let (mut result, mut copied, mut depth) = (String::new(), 0, 0usize);
    let (mut lexer, mut previous) = (Lexer::new(line), Lexeme::Space);
    while let Some((lexeme, span)) = lexer.next() {
        depth = depth.saturating_add_signed(lexeme.nesting());
        let is_exponent = matches!(std::mem::replace(&mut previous, lexeme), Lexeme::Symbol('^' | '.'));
        // Inside brackets a comma separates items, unless it is known to be a decimal mark.
        if lexeme != Lexeme::Number || is_exponent || (depth > 0 && commas != Commas::Decimal) {
            continue;
        }
        let place = Span::new(span.start(), span.start() + token_length(&line[span.start()..]));
        let token = &line[place.range()];
        if !token.is_empty() && !is_digits(token) {
            let respelled = respell_token(token, commas).map_err(|error| error.at(place))?;
            result = result + &line[copied..place.start()] + &respelled;
            copied = place.end();
            lexer.skip_to(place.end());
        }
    }
    Ok(if copied == 0 { line.into() } else { (result + &line[copied..]).into() })
}
