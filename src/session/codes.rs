//! Reads a value under `--syntax ucum`, such as `5.2 mg/dL` or `4.5 10*9/L`.
//!
//! UCUM is a standard for the codes of units. The value is split into an amount, which is written in unitcalc's own
//! language, and the code after it. No rule of reading applies, since a code has exactly one meaning.

use super::Evaluator;
use crate::error::{Error, Result, Span};
use crate::reading::Corrected;
use crate::syntax::{self, Expr, Factor, Join, Kind, Lexeme, Lexer, Parsed, Statement, is_space};

/// The language in which units are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    /// Units are written in unitcalc's own language.
    #[default]
    Native,
    Ucum,
}

/// Returns a tree that stands for the UCUM code at `span` of `text`, without the spaces around it.
pub(super) fn code_at(text: &str, span: Span) -> Expr {
    let from_code = text[span.range()].trim_start_matches(is_space);
    let start = span.end() - from_code.len();
    let code = Span::new(start, start + from_code.trim_end_matches(is_space).len());
    Expr::new(Kind::Code(code), code)
}

/// Returns the offset at which the amount ends, in the value at `span`.
/// An amount consists of numbers with the signs and brackets between them, as in `-5`, `(5 ± 0.1)` or `[1, 2]`.
fn amount_end(text: &str, span: Span) -> usize {
    let mut end = span.start();
    let mut expects_number = true;
    let mut open_brackets = 0;
    for (lexeme, token) in Lexer::within(text, span).code() {
        // In UCUM, `10*9` and `10^9` are units.
        let rest = &text[token.start()..];
        let is_power_of_ten = rest.starts_with("10*") || rest.starts_with("10^");
        match lexeme {
            Lexeme::Number if expects_number && !is_power_of_ten => {
                expects_number = false;
                if open_brackets == 0 {
                    end = token.end();
                }
            }
            Lexeme::Symbol('-' | '+' | '−') if expects_number => {}
            Lexeme::Symbol('(' | '[') if expects_number => open_brackets += 1,
            Lexeme::Symbol(')' | ']') if open_brackets > 0 => {
                open_brackets -= 1;
                end = token.end();
            }
            Lexeme::Symbol('±' | ',') if !expects_number => expects_number = true,
            _ => break,
        }
    }
    end
}

/// Reads the value at `span` of `text`. It may be an amount, a code, or an amount followed by a code.
pub(super) fn read_coded(evaluator: Evaluator, text: &str, span: Span) -> Result<Corrected<Statement>> {
    let expr = parse_coded(evaluator, text, span)?;
    Ok(Corrected::plain(Parsed::fixed(Statement::Expression(expr))))
}

fn parse_coded(evaluator: Evaluator, text: &str, span: Span) -> Result<Expr> {
    let amount_span = Span::new(span.start(), amount_end(text, span));
    let code = code_at(text, Span::new(amount_span.end(), span.end()));
    if amount_span.range().is_empty() {
        return Ok(code);
    }
    let statement = evaluator.inspect(text, |walker| syntax::parse_plainly(text, amount_span, &walker.names))?;
    let Statement::Expression(amount) = statement else {
        return Err(Error::syntax("expected a value").at(span));
    };
    let code_text = &text[code.span.range()];
    if code_text.is_empty() {
        return Ok(amount);
    }
    // The code `1` is UCUM's way to say that there is no unit. Any other number there is likely a slip.
    let is_number = code_text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if is_number && code_text != "1" {
        return Err(Error::ambiguous("two numbers stand side by side").at(code.span));
    }
    let factors = [amount, code].map(|expr| Factor { join: Join::Space, has_dash: false, expr });
    Ok(Expr::new(Kind::Phrase(factors.into()), span))
}
