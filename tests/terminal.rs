//! What a person sees in a terminal, through a pseudo-terminal of a given width.

#![cfg(unix)]

mod support;

use std::fs;

use rexpect::session::{PtySession, spawn_command};
use textwrap::core::display_width;

const PATIENCE_MS: u64 = 60_000;
const TABLE: &str = "time [s],temperature of the sample (degC),p/bar,remark\n1,20,1.5,ok\n2,21,1.6,fine\n";
const FITTED: &str = "c = [0, 2, 4, 6, 8] uM; A = [0.02, 0.21, 0.39, 0.62, 0.79] ± 0.08";

/// Starts the shell's `script` in a terminal of this `width`, in `home`.
fn start(width: usize, script: &str, home: &tempfile::TempDir) -> PtySession {
    fs::write(home.path().join("run.csv"), TABLE).unwrap();
    let mut command = support::command_in("sh", home.path());
    command.env("TERM", "xterm").args(["-c", &format!("stty cols {width} rows 24; {script}")]);
    spawn_command(command, Some(PATIENCE_MS)).unwrap()
}

/// The text of `output`, in which rexpect has made a character of each byte.
fn decoded(output: &str) -> String {
    let bytes = output.chars().map(|byte| u8::try_from(byte).unwrap()).collect();
    String::from_utf8(bytes).unwrap().trim_end().replace("\r\n", "\n")
}

/// What `script` shows, with `<` and `>` around dimmed text.
fn in_colour(width: usize, script: &str) -> String {
    let home = tempfile::tempdir().unwrap();
    let shown = start(width, script, &home).exp_eof().unwrap();
    decoded(&shown).replace("\x1b[2m", "<").replace("\x1b[0m", ">")
}

fn shown(width: usize, script: &str) -> String {
    in_colour(width, &format!("export NO_COLOR=1; {script}"))
}

fn assert_fits(width: usize, text: &str) {
    for line in text.lines() {
        assert!(display_width(line) <= width, "wider than {width}: {line}\n{text}");
    }
}

/// The words of `text` in sorted order, which wrapping must not change.
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::from_iter(text.split_whitespace());
    words.sort_unstable();
    words
}

#[test]
fn text_fits_the_width_and_loses_no_word() {
    let script = "unitcalc list units pressure; unitcalc list functions fit; unitcalc list readings; unitcalc info gal
        unitcalc list substances alcohol; unitcalc check 'W/(m*K)' 'Btu/(h*ft*degF)'
        unitcalc 'length_of_the_rod = (2 ± 0.1) m; width_of_the_plate = (3 ± 0.2) m
                  budget(length_of_the_rod * width_of_the_plate); t_test([1, 2, 4] mg, [3, 5, 9] mg)'
        unitcalc --explain '20 degC * 3 mol * 8.314 J/(mol*K) / (1.01325 bar + 20 mbar) -> L'
        unitcalc 'fit([1, 2, 3, 4] s, [2.1, 3.9, 6.2, 7.9] kg*m/mol)'; unitcalc '5 m + 3 s'";
    let piped = shown(40, &format!("({script}) 2>&1 | cat"));
    assert!(piped.lines().any(|line| line.len() > 120));
    for width in [40, 60, 120] {
        let text = shown(width, script);
        assert_fits(width, &text);
        assert_eq!(words(&text), words(&piped));
    }
}

#[test]
fn pictures_fit_the_width() {
    let script = format!(
        "unitcalc '{FITTED}; plot(fit(c, A)); hist(A); plot(c, the_first_long_name_of_a_series = A, second = 2 A)
         plot([\"the control group of the first week\", \"温度の高い試料のグループ\"], [4.1, 7.2] mg)
         plot([2026-01-01, 2026-02-01, 2026-03-01], [1, 3, 2] kg)'"
    );
    for width in [40, 60, 120] {
        let text = shown(width, &script);
        assert_eq!(text.matches('└').count(), 5, "{text}");
        assert_fits(width, &text);
    }
}

#[test]
fn error_bars_have_caps() {
    let text = shown(60, "unitcalc 'plot([1, 2] ± 0.1, [1, 3] ± 0.5)'");
    let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.chars())));
    let row = rows.iter().position(|row| row.contains(&'●')).unwrap();
    let column = rows[row].iter().position(|mark| *mark == '●').unwrap();
    let upright = String::from_iter(rows.iter().filter_map(|row| row.get(column)));
    assert!(upright.contains("┬│●│┴"), "{text}");
    assert!(text.contains("─●─") && text.contains("├─") && text.contains("─┤"), "{text}");
    assert!(shown(60, "unitcalc 'plot([1, 2], [1, 3] ± 0.001)'").contains("markers hide short error bars"));
}

#[test]
fn a_description_keeps_its_columns_while_they_can_be_read() {
    let medium = shown(60, "unitcalc table run.csv");
    assert_fits(60, &medium);
    assert!(
        medium.contains("\n$2      temperature    degC  the header  20 to 21    0\n        of the sample\n"),
        "{medium}"
    );
    let narrow = shown(40, "unitcalc table run.csv");
    assert_fits(40, &narrow);
    assert!(narrow.contains("$2  name: temperature of the sample\n    unit: degC"), "{narrow}");
    let beside_table = shown(40, "unitcalc table run.csv --eval 'plot(time, p)' --add 'q = 2 * p' > new.csv");
    assert!(beside_table.contains('└'), "{beside_table}");
    assert_fits(40, &beside_table);
}

#[test]
fn an_error_keeps_its_marks_and_labels() {
    let text = shown(40, "unitcalc '1234.5 N * 17.25 m * 1.000001 * 2.5 / 3 + 3 W/(m^2*K)'");
    assert_fits(40, &text);
    let lines = Vec::from_iter(text.lines());
    let input = lines.iter().position(|line| line.starts_with("1 | …")).unwrap();
    assert!(lines[input].ends_with("+ 3 W/(m^2*K)") && lines[input + 1].ends_with("^   ^^^^^^^^^^^"), "{text}");
    assert_eq!(display_width(lines[input]), display_width(lines[input + 1]));
    assert!(text.contains("energy"), "{text}");
    assert!(
        shown(40, "unitcalc '8 oz -> mL'").starts_with("note: `oz` is read as `floz`: the US\n      fluid ounce\n")
    );
}

#[test]
fn a_help_gives_a_result_in_rows_on_one_line() {
    let text = shown(200, "unitcalc 'ttest([1, 2, 4] mg, [3, 5, 9] mg)'");
    assert!(text.contains("gives difference (-3.3 ± 2.0) mg; interval ["), "{text}");
}

#[test]
fn a_value_is_never_broken() {
    let array = "unitcalc '[1, 2, 4, 5] / 3 * 1 m'";
    assert_eq!(shown(40, array), shown(40, &format!("{array} | cat")));
    assert_eq!(shown(30, "unitcalc '1 L -> gal'"), "0.264172052358148 gal\n  (US liquid gallon)");
}

#[test]
fn digits_after_the_sixth_are_dimmed_only_for_a_person() {
    assert_eq!(in_colour(80, "unitcalc '1 m -> ft'"), "3.28083<989501312> ft");
    assert_eq!(in_colour(80, "echo 1 | unitcalc convert --from m ft"), "3.28083<989501312> ft");
    assert_eq!(in_colour(80, "unitcalc --color never '1 m -> ft'"), "3.28083989501312 ft");
    assert_eq!(in_colour(80, "unitcalc --color always '1 L -> gal' | cat"), "0.264172052358148 gal");
    assert_eq!(in_colour(80, "unitcalc --value-only '1 L -> gal'"), "0.264172052358148");
    let json = "unitcalc --json '1 L -> gal'; unitcalc --json list units pressure";
    assert_eq!(in_colour(40, json), in_colour(40, &format!("({json}) | cat")));
}

#[test]
fn the_size_that_was_taken_is_named() {
    assert_eq!(in_colour(80, "unitcalc '1 ton -> lb'"), "2000 lb<  (US short ton)>");
    for (script, expected) in [
        ("unitcalc convert 2 pints cups", "4 cups  (US liquid pint, US cup)"),
        ("unitcalc '4184 J -> kcal'", "1 kcal  (thermochemical calorie)"),
        ("unitcalc --no-notes '16 oz -> US_pint'", "1 US_pint  (US fluid ounce)"),
        ("unitcalc 'x = 2 bbl; x'", "2 bbl  (oil barrel of 42 US gallons)"),
        ("echo '2 lb -> oz' | unitcalc", "32 oz  (avoirdupois ounce)"),
        ("echo 1 | unitcalc convert --from lb oz", "16 oz  (avoirdupois ounce)"),
        ("unitcalc '1 UK_gal -> UK_pint'", "8 UK_pint"),
        ("unitcalc --no-notes '72 pt -> in'", "1 in"),
        ("unitcalc --no-notes 'cup = 3 L; 2 * cup'", "6 L"),
        ("unitcalc --no-notes 'unit cup = 250 mL; 4 cup -> L'", "1 L"),
    ] {
        assert_eq!(shown(80, script), expected, "{script}");
    }
}

#[test]
fn a_list_starts_with_what_was_asked_for_and_the_everyday_units() {
    let first_names = |script: &str| {
        let text = shown(400, script);
        Vec::from_iter(text.lines().take(3).map(|line| line.split([',', ' ']).next().unwrap().to_owned()))
    };
    assert_eq!(first_names("unitcalc list units pressure"), ["Pa", "bar", "atm"]);
    assert_eq!(first_names("unitcalc list units barye")[..2], ["Ba", "Pa"]);
    assert_eq!(first_names("unitcalc list units pressure | cat")[0], "atomic_unit_of_pressure");
}

#[test]
fn columns_overrules_the_terminal_but_not_a_pipe() {
    assert_eq!(shown(120, "COLUMNS=45 unitcalc info gal"), shown(45, "unitcalc info gal"));
    assert_eq!(shown(45, "COLUMNS=wide unitcalc info gal"), shown(45, "unitcalc info gal"));
    assert_eq!(shown(120, "COLUMNS=45 unitcalc info gal | cat"), shown(120, "unitcalc info gal"));
}

#[test]
fn the_repl_follows_a_window_that_is_resized() {
    const READY: &str = "\x1b[?2004h";
    let home = tempfile::tempdir().unwrap();
    let mut session = start(120, "tty > terminal; exec unitcalc --color never", &home);
    session.exp_string(READY).unwrap();
    let mut enter = |line: &str| {
        session.send(&format!("{line}\r")).unwrap();
        session.flush().unwrap();
        session.exp_string("\x1b[?2004l").unwrap();
        decoded(&session.exp_string(READY).unwrap()).trim_start().to_owned()
    };
    assert_eq!(enter("1 L -> gal"), "0.264172052358148 gal  (US liquid gallon)");
    let resize = support::command_in("sh", home.path()).args(["-c", "stty cols 40 < \"$(cat terminal)\""]).status();
    assert!(resize.unwrap().success());
    assert_eq!(enter("1 L -> gal"), "0.264172052358148 gal\n  (US liquid gallon)");
    assert_fits(40, &enter("info gal"));
    assert_fits(40, &enter(&format!("{FITTED}; plot(fit(c, A))")));
}

#[test]
fn a_preview_that_does_not_fit_goes_under_the_line() {
    let home = tempfile::tempdir().unwrap();
    let mut session = start(40, "exec unitcalc --color never", &home);
    session.exp_string("\x1b[?2004h").unwrap();
    session.send("1 kg * 4.186 kJ/kg/K * 1 K/3 -> kJ").unwrap();
    session.flush().unwrap();
    session.exp_string("-> kJ\r\n  = 1.39533333333333 kJ").unwrap();
}
