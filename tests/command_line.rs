//! JSON, exit codes and pipes.

mod support;

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use predicates::str::{contains, is_empty};
use serde_json::json;
use support::{BINARY, isolated, json_lines, stdout_of, unitcalc};

#[test]
fn json_has_the_documented_fields() {
    let results = json_lines(stdout_of(&["--json", "5 uM -> M; [1, 2] ± 0.5 Hz^0.5; 1 < 2; log(10)"]).as_bytes());
    assert_eq!(
        results[0],
        json!({"value": 5e-6, "unit": "M", "text": "5e-6 M", "dimension": {"length": -3, "amount": 1}})
    );
    assert_eq!((&results[1]["uncertainty"], &results[1]["dimension"]), (&json!([0.5, 0.5]), &json!({"time": -0.5})));
    assert_eq!(results[2]["value"], true);
    assert!(results[3]["notes"][0].as_str().unwrap().contains("base 10"));
}

#[test]
fn a_json_error_keeps_its_exit_code() {
    let run = unitcalc(&["--json", "1 m + 1 s"]).assert().code(1).stderr(is_empty());
    let help = ["`1 min + 1 s` gives 1.01667 min (minutes)"];
    let error = json!({"kind": "dimension", "message": "cannot add a length and a time", "span": [0, 9], "help": help});
    assert_eq!(json_lines(&run.get_output().stdout), [json!({ "error": error })]);
    let run = unitcalc(&["--json", "eval", "-f", "no such file"]).assert().code(2);
    assert_eq!(json_lines(&run.get_output().stdout)[0]["error"]["kind"], "io");
}

#[test]
fn a_json_list_has_an_object_for_each_line() {
    let run =
        unitcalc(&["convert", "--json", "m"]).write_stdin(&b"1 km\nNA\n\x1b\"\\\xff\n# \x07\n"[..]).assert().code(1);
    let objects = json_lines(&run.get_output().stdout);
    assert_eq!(objects.iter().map(|object| object["line"].as_u64().unwrap()).collect::<Vec<_>>(), [1, 2, 3, 4]);
    assert_eq!((&objects[0]["value"], &objects[1]["value"]), (&json!(1000), &json!(null)));
    assert_eq!(objects[2]["error"]["kind"], "syntax");
}

#[test]
fn utf16_is_read() {
    let bytes: Vec<u8> = "\u{FEFF}5 µM\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    unitcalc(&["convert", "nM"]).write_stdin(bytes).assert().success().stdout("5000 nM\n");
}

#[test]
fn a_result_comes_before_the_input_ends() {
    for arguments in [&["convert", "m"][..], &["eval"]] {
        let mut child = isolated(BINARY)
            .arg("--no-config")
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        stdin.write_all(b"2 m\n").unwrap();
        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::spawn(move || sender.send(BufReader::new(stdout).lines().next().unwrap().unwrap()));
        let line = receiver.recv_timeout(std::time::Duration::from_secs(60));
        drop(stdin);
        assert!(child.wait().unwrap().success());
        assert_eq!(line.as_deref(), Ok("2 m"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_is_an_error() {
    for arguments in [&["convert", "1 km", "m"][..], &["list"], &["--json", "1/0"], &["--help"]] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        assert_eq!(
            isolated(BINARY).args(arguments).stdout(full).output().unwrap().status.code(),
            Some(2),
            "{arguments:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn without_a_home_only_the_xdg_variable_names_a_configuration() {
    let folder = tempfile::tempdir().unwrap();
    for place in ["unitcalc", ".config/unitcalc"].map(|place| folder.path().join(place)) {
        std::fs::create_dir_all(&place).unwrap();
        std::fs::write(place.join("config.toml"), "digits = 3").unwrap();
    }
    let third = |variables: &[(&str, &str)]| {
        let output = isolated(BINARY).current_dir(&folder).envs(variables.iter().copied()).arg("1/3").output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert_eq!(third(&[("XDG_CONFIG_HOME", folder.path().to_str().unwrap())]), "0.333\n");
    for variables in [&[][..], &[("HOME", "")], &[("XDG_CONFIG_HOME", ".")]] {
        assert_eq!(third(variables), "0.333333333333333\n", "{variables:?}");
    }
}

/// Runs `command` in bash, and returns its exit code, its messages and the names of the files that it leaves.
#[cfg(unix)]
fn run_in_empty_folder(command: &str) -> (Option<i32>, String, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let output = support::command_in("bash", folder.path()).args(["-c", command]).output().unwrap();
    let files = std::fs::read_dir(&folder).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    (output.status.code(), String::from_utf8(output.stderr).unwrap(), files.collect())
}

#[cfg(unix)]
#[test]
fn an_unquoted_arrow_says_what_the_shell_did() {
    for command in ["", "eval", "convert", "--json"] {
        let (code, message, files) = run_in_empty_folder(&format!("unitcalc {command} 5 m -> ft"));
        assert_eq!((code, files), (Some(1), vec!["ft".to_owned()]), "{command}");
        for words in ["quotes", "`to`", "has made a file"] {
            assert!(message.contains(words), "{command}: {message}");
        }
    }
    let (code, message, _) = run_in_empty_folder("unitcalc table t.csv --convert conc -> nM");
    assert!(code == Some(2) && message.contains("use quotes"), "{message}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_advice_for_an_unquoted_arrow_has_the_whole_calculation() {
    for (typed, meant) in [("5 m -> ft", "5 m to ft"), ("5 m->ft", "5 m to ft"), ("2 m -> ft, in", "2 m to ft, in")] {
        let (_, message, _) = run_in_empty_folder(&format!("unitcalc {typed}"));
        assert!(message.contains(meant), "{typed}: {message}");
    }
}

#[cfg(unix)]
#[test]
fn a_dash_that_is_meant_is_not_taken_for_an_arrow() {
    for command in ["echo 5 km | unitcalc convert - > m", "unitcalc 5 m - 2 m > ft", "unitcalc 5 mg Cl- > g"] {
        let (code, message, _) = run_in_empty_folder(command);
        assert_eq!((code, message.as_str()), (Some(0), ""), "{command}");
    }
    let (_, message, _) = run_in_empty_folder("unitcalc 5 m - 2 kg > result.txt");
    assert!(message.contains("cannot subtract"), "{message}");
}

#[test]
fn where_says_what_it_needs() {
    unitcalc(&["table", "--where"]).assert().code(2).stderr(contains("depth > 5 m"));
    unitcalc(&["table", "--where", "x > 1"]).write_stdin("x\n2\n").assert().code(2).stderr(contains("`--add`"));
}

#[test]
fn a_table_longer_than_its_sample_keeps_every_row() {
    let row = |value: u32| format!("\"line\r\nbreak\",{value}\r\n");
    let input: String = (1..30_000).map(row).collect();
    let wanted: String = (1..30_000).map(|value| row(value * 1000)).collect();
    let run =
        unitcalc(&["table", "--convert", "x -> m"]).write_stdin(format!("note,x (km)\r\n{input}")).assert().success();
    assert!(run.get_output().stdout == format!("note,x (m)\r\n{wanted}").as_bytes());
}
