//! Input under `--syntax ucum`: a number in our language, and a code after it.

use super::Evaluator;
use crate::error::{Error, Result, Span};
use crate::reading::Corrected;
use crate::syntax::{self, Expr, Factor, Join, Kind, Lexeme, Lexer, Parsed, Statement, is_space};

/// The language in which units are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Native,
    Ucum,
}

/// The tree of the code at `span`.
pub(super) fn code_at(text: &str, span: Span) -> Expr {
    let start = span.end() - text[span.range()].trim_start_matches(is_space).len();
    let span = Span::new(start, start + text[start..span.end()].trim_end_matches(is_space).len());
    Expr::new(Kind::Code(span), span)
}

/// Where the amount ends in the value at `span`: after its numbers, and the signs and brackets between them.
fn amount_end(text: &str, span: Span) -> usize {
    let (mut end, mut wants_number) = (span.start(), true);
    let mut depth = 0;
    for (lexeme, place) in Lexer::within(text, span).code() {
        let is_power_of_ten = text[place.start()..].starts_with("10*") || text[place.start()..].starts_with("10^");
        match lexeme {
            Lexeme::Number if wants_number && !is_power_of_ten => {
                wants_number = false;
                end = if depth == 0 { place.end() } else { end };
            }
            Lexeme::Symbol('-' | '+' | '−') if wants_number => {}
            Lexeme::Symbol('(' | '[') if wants_number => depth += 1,
            Lexeme::Symbol(')' | ']') if depth > 0 => {
                depth -= 1;
                end = place.end();
            }
            Lexeme::Symbol('±' | ',') if !wants_number => wants_number = true,
            _ => break,
        }
    }
    end
}

/// The value at `span`. No rule of reading applies, since a code has one meaning.
pub(super) fn read_coded(evaluator: Evaluator, text: &str, span: Span) -> Result<Corrected<Statement>> {
    let end = amount_end(text, span);
    let code = code_at(text, Span::new(end, span.end()));
    let expr = if end == span.start() {
        code
    } else {
        let parsed =
            evaluator.inspect(text, |walker| syntax::parse_plainly(text, Span::new(span.start(), end), &walker.names));
        let Statement::Expression(amount) = parsed? else {
            return Err(Error::syntax("expected a value").at(span));
        };
        match &text[code.span.range()] {
            "" => amount,
            digits if digits != "1" && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => {
                return Err(Error::ambiguous("two numbers stand side by side").at(code.span));
            }
            _ => {
                let factors = [amount, code].map(|expr| Factor { join: Join::Space, has_dash: false, expr });
                Expr::new(Kind::Phrase(factors.into()), span)
            }
        }
    };
    Ok(Corrected::plain(Parsed::fixed(Statement::Expression(expr))))
}
