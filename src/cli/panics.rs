//! Turns the panic of a crate into an error message. The release build aborts on a panic, so it cannot be caught.

use std::io::{self, Write};

use super::context::Status;

/// Runs `work`. If that panics, the process prints `message` as its error and exits.
pub fn exit_on_panic<T>(message: String, work: impl FnOnce() -> T) -> T {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |_| {
        let _ = writeln!(io::stderr(), "error: {message}");
        std::process::exit(Status::Trouble as i32);
    }));
    let result = work();
    std::panic::set_hook(usual_hook);
    result
}
