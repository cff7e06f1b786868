//! The part of the REPL that needs no terminal, which the command line and the web page share.
//!
//! `line` tells a command from a calculation, and a [`Dialogue`] carries either out on a session. `journal` remembers
//! the statements for `save`, `settings` reads what follows `set`, and `typing` serves a line that is still being typed.
//! The command line adds files, keys and colours in `cli/repl`. Any other program uses the [`Repl`] of `public`.

mod dialogue;
mod help;
mod journal;
mod line;
mod public;
mod settings;
#[cfg(test)]
mod tests;
mod typing;

#[cfg(feature = "cli")]
pub use dialogue::{Calculated, Dialogue};
#[cfg(feature = "cli")]
pub use help::help_page;
#[cfg(feature = "cli")]
pub use line::{Command, Line, without_prompts};
pub use public::{Assigned, Repl, Response, Shown};
#[cfg(feature = "cli")]
pub use settings::{SETTING_NAMES, Setting, SettingError, digits, name_and_value, switch, trials};
#[cfg(feature = "cli")]
pub use typing::{completions, preview};
