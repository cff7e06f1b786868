//! Says what an error of the operating system means, in the same way on Unix and on Windows.

use std::io;

// These are error codes of Windows, for which the standard library has no kind.
const ERROR_SHARING_VIOLATION: i32 = 32;
const ERROR_LOCK_VIOLATION: i32 = 33;
const ERROR_PIPE_NOT_CONNECTED: i32 = 233;

fn windows_code(error: &io::Error) -> Option<i32> {
    error.raw_os_error().filter(|_| cfg!(windows))
}

/// Tells whether a write failed because the reader has gone, as `head` does after its lines.
pub fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe || windows_code(error) == Some(ERROR_PIPE_NOT_CONNECTED)
}

/// Tells whether another program has the file open and does not share it.
pub fn is_held_elsewhere(error: &io::Error) -> bool {
    matches!(windows_code(error), Some(ERROR_SHARING_VIOLATION | ERROR_LOCK_VIOLATION))
}

/// Returns the message of `error`, without its number and without the full stop that Windows ends it with.
pub fn cause(error: &io::Error) -> String {
    if is_held_elsewhere(error) {
        return "another program has it open; close it there first".to_owned();
    }
    let message = error.to_string();
    match message.split_once(" (os error") {
        Some((words, _)) => words.trim_end_matches('.').to_owned(),
        None => message,
    }
}
