//! `-h`, `--help`, the manual page, and the names that the completion scripts offer.

mod support;

use support::{BINARY, isolated, stdout_of};

const SUBCOMMANDS: [&str; 8] = ["convert", "eval", "check", "table", "list", "info", "completions", "man"];

/// The help of unitcalc itself and then of each subcommand, for a terminal of `width` columns.
fn helps(flag: &str, width: usize) -> Vec<String> {
    let help = |subcommand: Option<&str>| {
        let output = isolated(BINARY).env("COLUMNS", width.to_string()).args(subcommand).arg(flag).output().unwrap();
        assert!(output.status.success(), "{subcommand:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    [None].into_iter().chain(SUBCOMMANDS.map(Some)).map(help).collect()
}

fn widest_line(text: &str) -> usize {
    text.lines().map(|line| line.chars().count()).max().unwrap()
}

/// The long options that `help` explains, in their order.
fn options_in(help: &str) -> Vec<&str> {
    // Clap starts a long name in this column, whether or not a short name is before it.
    const NAME_COLUMN: usize = 6;
    let options = help.split_once("\nOptions:\n").unwrap().1.split("\nExample").next().unwrap();
    let names = options.lines().filter_map(|line| line.get(NAME_COLUMN..)?.strip_prefix("--"));
    names.map(|name| name.split(' ').next().unwrap()).collect()
}

fn without_escapes(roff: &str) -> String {
    let escapes = [(r"\-", "-"), (r"\*(Aq", "'"), (r"\fB", ""), (r"\fI", ""), (r"\fR", ""), (r"\&", ""), (r"\\", r"\")];
    escapes.iter().fold(roff.to_owned(), |text, (escape, plain)| text.replace(escape, plain))
}

#[test]
fn short_help_fits_one_screen_with_the_prompt() {
    for help in helps("-h", 80) {
        assert!(help.lines().count() < 24 && widest_line(&help) <= 80, "{help}");
    }
}

#[test]
fn help_fits_a_narrow_terminal() {
    for help in [helps("-h", 60), helps("--help", 60)].concat() {
        assert!(widest_line(&help) <= 60, "{help}");
    }
}

#[test]
fn long_help_starts_with_the_options_of_short_help_and_has_examples() {
    for (short, long) in helps("-h", 80).iter().zip(helps("--help", 80)) {
        assert!(options_in(short).contains(&"help"), "{short}");
        assert!(options_in(&long).starts_with(&options_in(short)), "{long}");
        assert!(options_in(&long).contains(&"no-config"), "{long}");
        assert!(!long.starts_with('\n'), "{long}");
        assert!(long.split_once("\nExamples:\n").unwrap().1.contains("$ unitcalc "), "{long}");
    }
}

#[test]
fn the_manual_page_has_text_for_every_option() {
    let page = without_escapes(&stdout_of(&["man"]));
    let entries: Vec<Vec<&str>> = page.split("\n.TP\n").skip(1).map(|entry| entry.lines().take(2).collect()).collect();
    for entry in &entries {
        assert!(entry.len() == 2 && entry[1].len() > 10 && !entry[1].starts_with(['.', ' ']), "{entry:?} has no text");
    }
    for help in helps("--help", 80) {
        for option in options_in(&help) {
            let is_listed = entries.iter().any(|entry| entry[0].split(' ').any(|word| word == format!("--{option}")));
            assert!(is_listed, "the page lacks --{option}");
        }
    }
}

#[test]
fn no_section_of_the_manual_page_is_empty() {
    let page = stdout_of(&["man"]);
    for title in ["DESCRIPTION", "EXAMPLES", "\"THE LANGUAGE IN BRIEF\"", "\"EXIT STATUS\"", "ENVIRONMENT", "FILES"] {
        let (_, section) = page.split_once(&format!("\n.SH {title}\n")).expect(title);
        assert!(!section.starts_with(".SH"), "{title}");
    }
}

/// An example that shows no output must only succeed. `cat FILE` shows a file that later examples read.
#[cfg(unix)]
#[test]
fn each_example_of_the_manual_page_prints_what_it_shows() {
    let page = without_escapes(&stdout_of(&["man"])).replace("\\\n", "");
    let home = tempfile::tempdir().unwrap();
    let sessions = page.split("\n.nf").skip(1).map(|rest| rest.split_once("\n.fi").unwrap().0);
    let examples: Vec<&str> = sessions.flat_map(|session| session.split("\n$ ").skip(1)).collect();
    assert!(examples.len() > 30, "only {} examples were found", examples.len());
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        if let Some(file) = command.strip_prefix("cat ") {
            std::fs::write(home.path().join(file), format!("{shown}\n")).unwrap();
            continue;
        }
        let output = support::command_in("bash", home.path()).args(["-c", command]).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
        if !shown.is_empty() {
            assert_eq!(String::from_utf8(output.stdout).unwrap().trim_end(), shown, "{command}");
        }
    }
}

/// What a shell is offered for the last word of `typed`.
fn offered(typed: &[&str]) -> Vec<String> {
    stdout_of(&[&["completions", "bash", "--"], typed].concat()).lines().map(str::to_owned).collect()
}

#[test]
fn list_completes_its_kinds_and_then_names_of_that_kind() {
    assert_eq!(offered(&["list", ""]), ["constants", "functions", "prefixes", "readings", "substances", "units"]);
    assert_eq!(offered(&["-d", "3", "list", "su"]), ["substances"]);
    assert_eq!(offered(&["list", "functions", "stde"]), ["stdev"]);
    assert_eq!(offered(&["list", "units", "pressu"]), ["pressure"]);
    assert_eq!(offered(&["list", "prefixes", "ki"]), ["kibi", "kilo"]);
}

#[test]
fn info_completes_units_functions_and_substances() {
    assert_eq!(offered(&["info", "nautical_m"]), ["nautical_mile"]);
    assert_eq!(offered(&["info", "stde"]), ["stdev"]);
    assert_eq!(offered(&["info", "uric\\ a"]), ["uric acid"]);
}

#[test]
fn units_are_offered_only_where_one_may_stand() {
    assert_eq!(offered(&["eval", "\"5 kg/nautical_m"]), ["5 kg/nautical_mile"]);
    assert_eq!(offered(&["convert", "--to", "=", "nautical_m"]), ["nautical_mile"]);
    for typed in [&["convert", "--input", "m"][..], &["eval", "-f", "m"], &["table", "m"], &["info", "--j"], &["co"]] {
        assert!(offered(typed).is_empty(), "{typed:?}");
    }
}
