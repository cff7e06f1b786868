//! A file is replaced whole or not at all, whatever happens to the process.

#![cfg(unix)]

mod support;

use std::fs;
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Output, Stdio};

use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;

const CONVERT: &str = "unitcalc table --convert 'c -> nM'";

fn shell(home: &Path, command: &str) -> Output {
    support::command_in("bash", home).args(["-c", command]).output().unwrap()
}

fn files_in(folder: &Path) -> Vec<(String, String)> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap());
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())).collect()
}

fn folder_with_old_file() -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("out.csv"), "old").unwrap();
    home
}

/// A run that is in the middle of its input: more has been written to it than a pipe holds.
fn start_converting(home: &Path, before: &str) -> Child {
    let mut command = support::interruptible_in("bash", home);
    command.args(["-c", &format!("{before} exec {CONVERT} -o out.csv")]).stdin(Stdio::piped()).process_group(0);
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(format!("c (uM)\n{}", "5\n".repeat(200_000)).as_bytes()).unwrap();
    child
}

fn id_of(child: &Child) -> Pid {
    Pid::from_raw(child.id().try_into().unwrap())
}

#[test]
fn a_signal_leaves_the_old_file_and_ends_the_process() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGKILL].repeat(2) {
        let home = folder_with_old_file();
        let mut child = start_converting(home.path(), "");
        killpg(id_of(&child), signal).unwrap();
        // Waiting closes the pipe, so the end of the input races with the signal.
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
        assert_eq!(files_in(home.path()), [("out.csv".to_owned(), "old".to_owned())]);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let home = folder_with_old_file();
    let mut child = start_converting(home.path(), "trap '' HUP INT;");
    [Signal::SIGHUP, Signal::SIGINT].into_iter().for_each(|signal| kill(id_of(&child), signal).unwrap());
    assert!(child.wait().unwrap().success());
    assert_eq!(files_in(home.path()), [("out.csv".to_owned(), format!("c (nM)\n{}", "5000\n".repeat(200_000)))]);
}

#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let home = folder_with_old_file();
    let output =
        shell(home.path(), &format!("trap '' XFSZ; ulimit -f 1; (echo 'c (uM)'; seq 9000) | {CONVERT} -o out.csv"));
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(files_in(home.path()), [("out.csv".to_owned(), "old".to_owned())]);
}

#[test]
fn links_permissions_and_the_owner_are_kept() {
    let home = folder_with_old_file();
    let path = |name: &str| home.path().join(name);
    fs::set_permissions(path("out.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    // Only root may give a file away; anyone else checks that it stays their own.
    let _ = std::os::unix::fs::chown(path("out.csv"), Some(12), Some(34));
    let attributes = |name| fs::metadata(path(name)).map(|file| (file.mode() & 0o777, file.uid(), file.gid())).unwrap();
    let before = attributes("out.csv");
    for (link, target) in [("link", "out.csv"), ("dangling", "new.csv")] {
        symlink(target, path(link)).unwrap();
        assert!(
            shell(home.path(), &format!("umask 022; printf 'c (uM)\\n5\\n' | {CONVERT} -o {link}")).status.success()
        );
        assert!(path(link).is_symlink());
        assert_eq!(fs::read_to_string(path(target)).unwrap(), "c (nM)\n5000\n");
    }
    assert_eq!(attributes("out.csv"), before);
    assert_eq!(attributes("new.csv").0, 0o644);
}

#[test]
fn a_file_that_changes_during_the_run_is_left() {
    for (change, left) in [("printf ' row' >> out.csv", "old row"), ("printf new > n; mv n out.csv", "new")] {
        let home = folder_with_old_file();
        let child = start_converting(home.path(), "");
        shell(home.path(), change);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("changed during the run"));
        assert_eq!(files_in(home.path()), [("out.csv".to_owned(), left.to_owned())]);
    }
}

#[test]
fn a_file_that_appears_during_an_early_pass_is_left() {
    let home = tempfile::tempdir().unwrap();
    let rows = "echo x; seq 30000; printf mine > out.csv";
    let output = shell(home.path(), &format!("({rows}) | unitcalc table --add 'y = x - x[0]' -o out.csv"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("changed during the run"));
    assert_eq!(files_in(home.path()), [("out.csv".to_owned(), "mine".to_owned())]);
}

#[test]
#[cfg(target_os = "linux")]
fn an_input_that_a_logger_holds_open_is_left() {
    let home = tempfile::tempdir().unwrap();
    let logger = format!("exec 3> t; printf 'c (uM)\\n5\\n' >&3; {CONVERT} t -o t 3>&-; echo 6 >&3");
    let output = shell(home.path(), &logger);
    assert!(String::from_utf8_lossy(&output.stderr).contains("has it open for writing"));
    assert_eq!(files_in(home.path()), [("t".to_owned(), "c (uM)\n5\n6\n".to_owned())]);
}

#[test]
fn a_full_temporary_folder_is_an_error() {
    let home = folder_with_old_file();
    // A limit on the size of files fails a write as a full disk does.
    let output =
        shell(home.path(), &format!("trap '' XFSZ; ulimit -f 8; (echo 'c (uM)'; seq 900) | {CONVERT} -o out.xlsx"));
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the temporary folder"));
    assert_eq!(files_in(home.path()), [("out.csv".to_owned(), "old".to_owned())]);
}

/// An access control list as Linux stores it, by which the owner and the user 1234 may read and write, and nobody else.
#[cfg(target_os = "linux")]
fn acl_for_one_user() -> Vec<u8> {
    const NO_ID: u32 = u32::MAX;
    let entries: [(u16, u16, u32); 5] = [(1, 6, NO_ID), (2, 6, 1234), (4, 0, NO_ID), (16, 6, NO_ID), (32, 0, NO_ID)];
    let entries =
        entries.map(|(tag, rights, id)| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    [2_u32.to_le_bytes().to_vec(), entries.concat()].concat()
}

#[test]
#[cfg(target_os = "linux")]
fn the_access_control_list_and_the_attributes_are_those_of_the_old_file() {
    const ACL: &str = "system.posix_acl_access";
    let home = folder_with_old_file();
    let path = home.path().join("out.csv");
    let replace =
        || assert!(shell(home.path(), &format!("printf 'c (uM)\\n5\\n' | {CONVERT} -o out.csv")).status.success());
    let handed_down = xattr::set(home.path(), "system.posix_acl_default", &acl_for_one_user());
    if let Err(error) = handed_down.and_then(|()| xattr::set(&path, "user.sample", b"pond")) {
        assert_eq!(error.kind(), std::io::ErrorKind::Unsupported);
        return eprintln!("not tested: the temporary folder has no extended attributes");
    }
    replace();
    assert_eq!(xattr::get(&path, ACL).unwrap(), None);
    assert_eq!(xattr::get(&path, "user.sample").unwrap().unwrap(), b"pond");

    xattr::remove(home.path(), "system.posix_acl_default").unwrap();
    xattr::set(&path, ACL, &acl_for_one_user()).unwrap();
    replace();
    assert_eq!(xattr::get(&path, ACL).unwrap(), Some(acl_for_one_user()));
}
