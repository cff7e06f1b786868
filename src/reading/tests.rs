//! The table of rules against its own examples.

use super::TABLE;
use crate::session::{SAVED_HEADING, Session};
use crate::{Options, render};

/// Forms of the grammar, which the generators take beside the examples of the rules.
const FORMS: [&str; 26] = [
    "2.5 g CuSO4·5H2O -> mmol",
    "5 mEq/L Ca2+ -> mmol/L",
    "5 mg/L SO4-2 -> mM",
    "0.9% NaCl -> mM",
    "2 mol * molar mass of Ca(OH)2",
    "10 + (6 & 3)",
    "-60 dBm ± 5%",
    "10 V ± (0.05% + 2 mV)",
    "6.5e-6 /degF * 100 ft * 80 degF -> in",
    "500 g * 4.18 J/g/K * (80 C - 20 C)",
    "5'10\"",
    "5'-10\" -> cm",
    "5 ft 10 -> cm",
    "12°30'15\"",
    "1h30 -> min",
    "1-1/2 in -> mm",
    "5:30 min/km",
    "1-02:03:04 -> s",
    "2026-12-25 - 2026-12-18",
    "3 x 10^8 m/s",
    "6.674e-11(15) m",
    "$2.4 * 3",
    "tempF(212) -> degC",
    "25 degC + 273",
    "(3.5 m)^2 / 2 s + sqrt(4 m^4) / 3 s -> m^2/h",
    "5.1 ± 0.2 km -> mi",
];

/// Returns an example of each rule and each form: the statements that prepare it, and the line.
pub(crate) fn examples() -> Vec<(&'static str, &'static str)> {
    let all = TABLE.iter().map(|rule| rule.example).chain(FORMS);
    all.map(|example| example.rsplit_once("; ").unwrap_or(("", example))).collect()
}

#[test]
fn an_error_after_an_alternative_points_at_what_was_typed() {
    for typed in ["5 ML", "4.7k", "1000 mL over 8 h", "12 345 m", "5 mg N/L", "$1.5M", "10% 250 mL"] {
        let text = format!("3 K + ({typed}) * 1 mol");
        let error = Session::default().run(&text, &|_, _| Ok(())).err().unwrap();
        let labelled: Vec<&str> = error.labels().iter().map(|(span, _)| &text[span.range()]).collect();
        assert_eq!(labelled, ["3 K", &text[6..]]);
    }
}

#[test]
fn what_a_session_saves_has_the_same_value_with_no_rule() {
    for implied_errors in [false, true] {
        for (prelude, line) in examples() {
            let mut session = Session::new(Options { implied_errors, ..Options::default() });
            session.make_interactive();
            let text = format!("{prelude}; {line}");
            let Ok(reply) = session.run(&text, &render::brief) else { continue };
            let saved = reply.statements.iter().map(|ran| ran.saved.as_deref().unwrap_or(&text[ran.span.range()]));
            let script = [SAVED_HEADING].into_iter().chain(saved).collect::<Vec<_>>().join("\n");
            let loaded = Session::default().run(&script, &render::brief).expect(&script);
            // A target prints as it is spelled.
            let number = |results: &[String]| results[0].split(char::is_alphabetic).next().map(str::to_owned);
            assert_eq!(number(&loaded.results), number(&reply.results), "{script}");
            assert!(loaded.notes.iter().all(|note| !note.text.contains("saved session")), "{script}");
        }
    }
}

#[test]
fn ans_is_not_inverted_if_it_came_from_a_long_calculation() {
    let mut session = Session::default();
    session.make_interactive();
    let mut run = |text| session.run(text, &render::brief).map(|reply| reply.results).map_err(|error| error.kind());
    assert!(run("50 uM / 2 mL / 10 mM").is_ok());
    assert_eq!(run("ans -> uL"), Err(crate::ErrorKind::Dimension));
    assert!(run("20 min / 5 km").is_ok());
    assert_eq!(run("ans -> km/h"), Ok(vec!["15 km/h".to_owned()]));
}
