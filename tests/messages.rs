//! Errors as they are rendered. `INSTA_UPDATE=always cargo test --test messages` accepts a change.

mod support;

#[test]
fn errors() {
    let long_line = format!("{} + 1 s + 2 m", ["1 m"; 100].join(" + "));
    let inputs = [
        "1 m + 1 s",
        "5 uM -> mg/dL",
        "1/50 Hz -> ms",
        "1 mt -> kg",
        "1 m°C -> K",
        "sum([1,000, 2,000])",
        "5'10\" + 3 s",
        "5 secnods -> ms",
        "5 mpa -> psi",
        "5 fish + 3 cats",
        "sqr(4)",
        "sin 30",
        "sin(1 m)",
        "(5 m + 2 m",
        "[1, 2) m",
        "5 m +",
        "5 m ->",
        "mol/µm. s",
        "mol.µm-1.5.s-2",
        "5 m-2 cm",
        "5 km + m",
        "1,5 km",
        "20 degC + 5 degC",
        "1 Hz -> rad/s",
        "100 -> dB",
        "[1, 2] m + [1, 2, 3] m",
        "f(x) = x + 1 s; f(2 m)",
        "unit cable: length = 185.2 s",
        "x = 1\ny = x / 0",
        "1 \u{1b}[2J] m",
        "1 m \u{202e}+ 2",
        &long_line,
    ];
    let rendered = inputs.map(|input| {
        let run = support::unitcalc(&["eval", input]).assert().code(1).stdout("");
        String::from_utf8(run.get_output().stderr.clone()).unwrap()
    });
    insta::assert_snapshot!(rendered.join("\n"));
}
