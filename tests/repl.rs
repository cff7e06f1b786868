//! The REPL, through a pseudo-terminal.

#![cfg(unix)]

mod support;

use std::fs;
use std::path::Path;

use rexpect::session::{PtySession, spawn_command};

const PATIENCE_MS: u64 = 60_000;
/// The line editor turns bracketed paste on when it is ready for keys.
const READY: &str = "\x1b[?2004h";
const HISTORY: &str = ".local/state/unitcalc/history";

struct Repl(PtySession);

impl Repl {
    /// Also gives what it printed at the start.
    fn start(home: &Path, arguments: &[&str]) -> (Self, String) {
        let mut command = support::command_in(support::BINARY, home);
        command.env("TERM", "xterm").args(arguments);
        let mut session = spawn_command(command, Some(PATIENCE_MS)).unwrap();
        let greeting = session.exp_string(READY).unwrap();
        (Self(session), greeting)
    }

    fn plain(home: &Path) -> Self {
        Self::start(home, &["--color", "never"]).0
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// What is printed after `keys` and Enter.
    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.0.exp_string("\x1b[?2004l").unwrap();
        self.0.exp_string(READY).unwrap().trim().replace("\r\n", "\n")
    }

    fn leave(mut self) {
        self.press("\x04");
        self.0.exp_eof().unwrap();
    }
}

#[test]
fn it_goes_on_from_the_last_result() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Repl::plain(home.path());
    assert_eq!(repl.enter("5 mL"), "5 mL");
    assert_eq!(repl.enter("+ 20 mL"), "25 mL");
    assert_eq!(repl.enter("* 2"), "50 mL");
    assert_eq!(repl.enter("in L"), "0.05 L");
    assert_eq!(repl.enter("100 C"), "100 C");
    assert!(repl.enter("-> F").ends_with("212 F"));
    assert_eq!(repl.enter("981 N * 1 cm"), "981 N*cm  = 9.81 N*m");
    assert!(repl.enter("h = 3 m").contains("hour"));
    assert_eq!(repl.enter("del h"), "");
    assert!(!repl.enter("vars").contains("h ="));
    assert!(repl.enter("explain 1 ft -> m").contains("0.3048"));
    repl.leave();
}

#[test]
fn a_saved_session_has_the_values_of_corrected_input() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Repl::plain(home.path());
    let arrays = ["x = [1, 2] m", "x[2-1] = 1-1/2 m"];
    let complex = ["f(a) = 2j * a", "z = (3 + 4i + j1 + 2 pi i / pi) V + 1∠90°V", "i = 2", "j = 3", "y = f(1) + 2 i"];
    let corrected = ["w = 1-1/2 in", "dose = 250 mg / 125 mg/5 ml -> ml"];
    for line in [&arrays[..], &complex, &corrected, &["save s.units", "clear"]].concat() {
        repl.enter(line);
    }
    assert_eq!(repl.enter("load s.units"), "loaded s.units");
    assert_eq!(
        repl.enter("vars"),
        "dose = 10 ml\ni = 2\nj = 3\nw = 1.5 in\nx = [1, 1.5] m\ny = 4 + 2i\nz = (3 + 8i) V"
    );
    repl.leave();
}

#[test]
fn it_calculates_and_survives_errors() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Repl::plain(home.path());
    assert_eq!(repl.enter("x = 3 ft"), "");
    assert!(repl.enter("x = 4 ft; 1 m + 1 s").contains("cannot add a length and a time"));
    assert_eq!(repl.enter("x"), "3 ft");
    assert_eq!(repl.enter("-> in"), "36 in");
    assert_eq!(repl.enter("sum([1,\r2]) m"), "3 m");
    assert_eq!(repl.enter("set digits 3"), "");
    assert_eq!(repl.enter("2/3"), "0.667");
    assert!(repl.enter("set digits 0").contains("1000"));
    assert_eq!(repl.enter("vars"), "ans = 0.667\nx = 3 ft");
    assert!(repl.enter("help").contains("save FILE"));
    assert!(repl.enter("info ft").contains("0.3048"));
    assert!(repl.enter("list prefixes yot").contains("yotta"));
    assert_eq!(repl.enter("load = 5 kN"), "");
    assert_eq!(repl.enter("load * 2"), "10 kN");
    repl.press("quit\r");
    repl.0.exp_eof().unwrap();
}

#[test]
fn it_completes_highlights_and_previews() {
    let home = tempfile::tempdir().unwrap();
    let (mut repl, _) = Repl::start(home.path(), &[]);
    repl.enter("wavelength = 2 nm");
    assert_eq!(repl.enter("cums\t[wavel\t]) + 1 nanomete\t"), "[3] nm");
    repl.press("3 ft -> cm");
    repl.0.exp_string("\x1b[32mft").unwrap();
    repl.0.exp_string("\x1b[2m  = 91.44 cm").unwrap();
    assert_eq!(repl.enter("\x15ans"), "[3] nm", "a preview must not change `ans`");
    repl.leave();
}

#[test]
fn ctrl_c_cancels_the_line_or_the_calculation() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Repl::plain(home.path());
    repl.press("1 +\x03");
    repl.0.exp_string(READY).unwrap();
    repl.press("x = 1; sum(atan(linspace(0, 1, 1e6)))\r");
    repl.0.exp_string("\x1b[?2004l").unwrap();
    repl.press("\x03");
    assert!(repl.0.exp_string(READY).unwrap().contains("cancelled"));
    assert!(repl.enter("x").contains("unknown name"));
    repl.leave();
}

#[test]
fn a_saved_session_loads_back_the_same() {
    let home = tempfile::tempdir().unwrap();
    let (mut repl, _) = Repl::start(home.path(), &["--color", "never", "--implied-errors"]);
    for line in ["unit scoop = 15 g", "x = 2.0 scoop", "1/3", "y = ans * x", "twice(a) = 2 * a", "oops +", "sqrt(2)"] {
        repl.enter(line);
    }
    let before = repl.enter("vars");
    repl.enter("save work.units");
    repl.enter("clear");
    assert_eq!(repl.enter("vars"), "");
    fs::write(home.path().join("thesis.txt"), "years of work").unwrap();
    assert!(repl.enter("save thesis.txt").contains("another name"));
    repl.leave();

    let mut repl = Repl::plain(home.path());
    repl.enter("load work.units");
    assert_eq!(repl.enter("vars"), before);
    assert_eq!(repl.enter("twice(3 * y) - 2 * x"), "0 scoop");
    assert_eq!(fs::read_to_string(home.path().join("thesis.txt")).unwrap(), "years of work");
    repl.leave();
}

#[test]
fn a_saved_session_keeps_named_arguments() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Repl::plain(home.path());
    // The mixed number makes the second line be written anew.
    for line in ["bits(x) = log(x, base = 2)", "cut = round(step=1-1/2 in, x = 4 in)", "save work.units", "clear"] {
        repl.enter(line);
    }
    repl.enter("load work.units");
    assert_eq!(repl.enter("bits(x = 8)"), "3");
    assert_eq!(repl.enter("cut"), "4.5 in");
    repl.leave();
}

#[test]
fn save_keeps_what_a_user_has_edited() {
    let home = tempfile::tempdir().unwrap();
    let (mut repl, path) = (Repl::plain(home.path()), home.path().join("s.units"));
    for line in ["x = 1 m", "save s.units", "clear", "y = 2 m"] {
        repl.enter(line);
    }
    assert_eq!(repl.enter("save s.units"), "saved to s.units");
    let saved = fs::read_to_string(&path).unwrap();
    let unsealed = saved.split("# checksum").next().unwrap();
    for edited in [saved.replace("2 m", "3 m"), format!("{saved}z = 4\n"), format!("{unsealed}# mine\n")] {
        fs::write(&path, &edited).unwrap();
        assert!(repl.enter("save s.units").contains("did not write"));
        assert_eq!(fs::read_to_string(&path).unwrap(), edited);
    }
    fs::write(&path, unsealed).unwrap();
    repl.enter("load s.units");
    assert_eq!(repl.enter("save s.units"), "saved to s.units");
    repl.leave();
}

#[test]
fn save_keeps_the_work_of_another_run_beside_the_new_file() {
    let home = tempfile::tempdir().unwrap();
    let has = |file: &str, text: &str| fs::read_to_string(home.path().join(file)).unwrap().contains(text);
    let mut first = Repl::plain(home.path());
    let mut second = Repl::plain(home.path());
    first.enter("x = 1 m");
    second.enter("y = 2 m");
    assert_eq!(first.enter("save s.units"), "saved to s.units");
    assert_eq!(second.enter("save s.units"), "saved to s.units; what it held before is now in s.units.bak");
    assert!(first.enter("save ./s.units").ends_with("s.units.bak2"));
    assert!(has("s.units", "x = 1 m") && has("s.units.bak", "x = 1 m") && has("s.units.bak2", "y = 2 m"));

    second.enter("load s.units");
    assert_eq!(second.enter("save ./s.units"), "saved to ./s.units");
    first.leave();
    second.leave();
}

#[test]
fn a_decimal_comma_holds_for_the_preview_and_for_explain() {
    let home = tempfile::tempdir().unwrap();
    let (mut repl, _) = Repl::start(home.path(), &["--color", "never", "--decimal-comma"]);
    repl.press("1.500 km -> m");
    repl.0.exp_string("= 1500000 m").unwrap();
    assert_eq!(repl.enter(""), "1500000 m");
    assert!(repl.enter("explain 3,5 bar -> kPa").contains("3.5 bar"));
    repl.leave();
}

#[test]
fn a_long_history_is_cut_whole_or_not_at_all() {
    let home = tempfile::tempdir().unwrap();
    let (path, lines) =
        (home.path().join(HISTORY), |from| (from..100_010).map(|n| format!("{n}\n")).collect::<String>());
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, format!("#V2\n{}", lines(0))).unwrap();
    let mut limited = support::command_in("bash", home.path());
    limited.env("TERM", "xterm").args(["-c", "trap '' XFSZ; ulimit -f 8; exec unitcalc --color never"]);
    let mut repl = Repl(spawn_command(limited, Some(PATIENCE_MS)).unwrap());
    assert!(repl.0.exp_string(READY).unwrap().contains("left as it is"));
    assert_eq!(repl.enter("6 * 7"), "42");
    repl.leave();
    assert!(fs::read_to_string(&path).unwrap() == format!("#V2\n{}", lines(0)));

    let mut repl = Repl::plain(home.path());
    repl.enter("6 * 7");
    repl.leave();
    assert!(fs::read_to_string(&path).unwrap() == format!("#V2\n{}6 * 7\n", lines(10)));
}

#[test]
fn history_lasts_between_runs() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Repl::plain(home.path());
    repl.enter("6 * 7");
    repl.enter("1 +");
    repl.leave();
    let mut repl = Repl::plain(home.path());
    assert_eq!(repl.enter("\x1b[A\x1b[A"), "42");
    repl.leave();
}

#[test]
fn a_history_that_cannot_be_used_gives_a_message_and_loses_nothing() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join(".local"), "a file where a folder should be").unwrap();
    let mut repl = Repl::plain(home.path());
    let printed = repl.enter("6 * 7");
    assert!(printed.contains("cannot write the history") && printed.ends_with("42"), "{printed}");
    assert_eq!(repl.enter("\x1b[A + 1"), "43");
    repl.leave();

    let (path, damaged) = (home.path().join(HISTORY), b"#V2\n1 \xb5m\n");
    fs::remove_file(home.path().join(".local")).unwrap();
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, damaged).unwrap();
    let (mut repl, greeting) = Repl::start(home.path(), &[]);
    assert!(greeting.contains("cannot read the history"));
    repl.enter("1 + 1");
    repl.leave();
    assert_eq!(fs::read(path).unwrap(), damaged);
}

/// Files as format 1 has them. Every later release must open these unchanged.
#[test]
fn stored_files_of_format_1_open() {
    let (home, stored) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1"));
    for place in [".config/unitcalc/config.toml", ".config/unitcalc/init.units", HISTORY, "session.units"] {
        let path = home.path().join(place);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::copy(stored.join(path.file_name().unwrap()), path).unwrap();
    }
    let (mut repl, greeting) = Repl::start(home.path(), &[]);
    assert!(!greeting.contains("warning"), "{greeting}");
    assert_eq!(repl.enter("\x1b[A"), "45 g");
    assert_eq!(
        repl.enter("80 degX -> degC; 4 dBref -> V; 1 mm -> wire; 1 kflow; 2 fish; dilute(1 M, 1 mM, 1 L); rho"),
        "100 degC\n1.228 V\n18.2 wire\n1 kflow\n2 fish\n1e3 uL  = 1 mL\n997.1e-3 g/mL"
    );
    repl.enter("load session.units");
    assert_eq!(repl.enter("ans; y - 2 * x"), "10.00(60) m\n0 m");
    repl.leave();
}

#[test]
fn a_session_with_dates_fits_and_substances_opens() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("session.units"), include_str!("stored/1/session-0.2.0.units")).unwrap();
    let mut repl = Repl::plain(home.path());
    assert_eq!(repl.enter("load session.units"), "loaded session.units");
    let asked = "start + 90 min; due - 7 days; curve(5 uM); nitrate -> mmol/L; hardness -> mmol/L; height -> cm; gap -> mm; lap -> min; pressure -> kPa; r; dose; left(due - 1 d)";
    let wanted = "2026-03-01T09:30:00Z\n2026-12-18\n0.5035 ± 0.0071\n1 mmol/L\n0.999140738964491 mmol/L\n177.8 cm\n38.1 mm\n90 min\n15.99864 kPa\n4700 ohm  = 4.7 kΩ\n10 ml\n1 days";
    let printed = repl.enter(asked);
    // The terminal is read a byte at a time.
    assert!(printed.ends_with(&String::from_iter(wanted.bytes().map(char::from))), "{printed}");
    repl.leave();
}

#[test]
fn a_long_table_shows_progress_on_a_terminal() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("t.csv"), format!("x\n{}", "0.5\n".repeat(5_000_000))).unwrap();
    let mut command = support::interruptible_in(support::BINARY, home.path());
    command.args(["table", "t.csv", "--add", "y = x * 2", "--output", "out.csv"]);
    let mut session = spawn_command(command, Some(PATIENCE_MS)).unwrap();
    session.exp_regex(r"\] +\d+%").unwrap();
    session.send_control('c').unwrap();
    session.exp_eof().unwrap();
    let left: Vec<_> = fs::read_dir(home.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(left, ["t.csv"], "an interrupted run leaves nothing behind");
}
