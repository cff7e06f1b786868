//! How text is grouped, shown with every bracket.

use super::*;
use crate::error::Span;
use crate::eval::Engine;

fn parsed(text: &str, dialect: Dialect) -> crate::error::Result<Parsed<Statement>> {
    Parsed::new(text, Span::of(text), &Engine::default().names(), dialect, false)
}

fn bracketed(statement: &Statement, text: &str) -> String {
    Bracketed { source: Source::new(text), rename: &|_| None }.write(statement.value().unwrap())
}

fn assert_grouped(dialect: Dialect, cases: &[(&str, &str)]) {
    for (text, wanted) in cases {
        assert_eq!(bracketed(&parsed(text, dialect).unwrap().tree, text), *wanted, "{text}");
    }
}

#[test]
fn operators_bind_by_their_level() {
    assert_grouped(
        Dialect::Current,
        &[
            ("1 + 2 * 3 ± 4", "1 + (2 * (3 ± 4))"),
            ("1 - 2 - 3", "(1 - 2) - 3"),
            ("not 1 < 2 and true or false", "((not (1 < 2)) and true) or false"),
            ("-2^3^4", "-2^3^4"),
            ("5 g / 2 g/mol -> mmol", "((5 g) / (2 g/mol)) -> mmol"),
            ("1 L -> kg via 2 g/mL, c", "(1 L) -> kg via 2 g/mL, c"),
            ("5 ft in cm", "(5 ft) -> cm"),
            ("1 m -> feet and inches", "(1 m) -> feet, inches"),
        ],
    );
}

#[test]
fn forms_have_their_meaning() {
    assert_grouped(
        Dialect::Current,
        &[
            ("5'10\"", "(5 ft) + (10 in)"),
            ("5'-10\"", "(5 ft) + (10 in)"),
            ("5 feet and 7", "(5 feet) + (7 inch)"),
            ("12°30'15\"", "(12 °) + (30 ') + (15 ″)"),
            ("1h30m", "(1 h) + (30 min)"),
            ("1h30/km", "((1 h) + (30 min)) / km"),
            ("1-1/2 in", "(1 1/2) in"),
            ("6 / 3 x 10^8", "6 / 3e8"),
            ("6.674e-11(15)", "6.674(15)e-11"),
            ("2026-12-25 - 1 d", "2026-12-25 - (1 d)"),
            ("2000-50-25", "(2000 - 50) - 25"),
            ("5 mg/(24.h)", "5 ucum(\"mg/(24.h)\")"),
        ],
    );
}

#[test]
fn in_the_first_dialect_forms_fall_apart() {
    assert_grouped(
        Dialect::First,
        &[
            ("2026-12-25", "(2026 - 12) - 25"),
            ("@2026-12-25", "@2026-12-25"),
            ("1-1/2 in", "1 - ((1/2) in)"),
            ("1h30", "1 h30"),
            ("2x10^6", "2 x10^6"),
            ("6.674e-11(15)", "6.674e-11 15"),
            ("5'10\"", "(5 ft) + (10 in)"),
        ],
    );
}

#[test]
fn nodes_keep_the_spans_of_what_was_typed() {
    for operands in
        [["5'10\"", "3 kg"], ["1h30", "1-1/2 in"], ["2026-12-25", "3 x 10^8 m"], ["$2.4e-3(22)", "5 mm[Hg]"]]
    {
        let text = operands.join(" + ");
        let statement = parsed(&text, Dialect::Current).unwrap().tree;
        let Kind::Chain(first, links) = &statement.value().unwrap().kind else { panic!("{text}") };
        assert_eq!([&**first, &links[0].operand].map(|operand| &text[operand.span.range()]), operands);
    }
}

#[test]
fn an_edit_is_grouped_anew_and_keeps_the_spans() {
    let text = "8 over 2 kgK";
    let edit = |word: &str, pieces| {
        let start = text.find(word).unwrap();
        Edit { span: Span::new(start, start + word.len()), brackets: false, pieces }
    };
    let edits =
        [edit("over", vec![Piece::Operator(Operator::Divide)]), edit("kgK", vec![Piece::Units("kg K".to_owned())])];
    let tokens = parsed(text, Dialect::Current).unwrap().tokens;
    assert!(edited(&tokens, text, [&edits[0], &edits[0]]).is_none());

    let tokens = edited(&tokens, text, &edits).unwrap();
    assert_eq!(written(&tokens, text), "8 / 2 kg K");
    let statement: Statement = Parsed::of_tokens(tokens, text, &Engine::default().names()).unwrap().tree;
    let mut names = Vec::new();
    statement
        .value()
        .unwrap()
        .walk(&mut |expr| names.extend(matches!(expr.kind, Kind::UnitName).then(|| &text[expr.span.range()])));
    assert_eq!((&*bracketed(&statement, text), names), ("8 / (2 kg K)", vec!["kg", "K"]));
}
