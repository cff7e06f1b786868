//! Holds the user's [`Preferences`], and finds the files in which they are stored. A setting comes from `config.toml`,
//! from a flag that overrules the file, or from `set` in the REPL. The file and `set` use the same names.

use std::borrow::Cow;
use std::path::PathBuf;

use clap::ValueEnum;

use super::settings::{Colour, Settings};
use crate::Options;
use crate::error::Error;
use crate::input::{Commas, respell};
use crate::render::Style;
use crate::repl::{SETTING_NAMES, Setting, SettingError, switch};

/// These settings are the command line's own, beside those that any REPL has.
const OUTPUT_SETTINGS: [&str; 3] = ["value-only", "json", "color"];

pub fn setting_names() -> Vec<&'static str> {
    [&SETTING_NAMES[..], &OUTPUT_SETTINGS].concat()
}

fn path_in(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// Returns the home folder, from the environment alone. Without `HOME`, the standard library would ask the user
/// database, whose plug-ins can crash a static binary.
pub fn home() -> Option<PathBuf> {
    path_in(if cfg!(windows) { "USERPROFILE" } else { "HOME" })
}

fn own_folder(xdg_variable: &str, in_home: &str) -> Option<PathBuf> {
    let base = if cfg!(windows) {
        path_in("APPDATA")
    } else {
        path_in(xdg_variable).filter(|path| path.is_absolute()).or_else(|| Some(home()?.join(in_home)))
    };
    Some(base?.join("unitcalc"))
}

/// Returns the folder of `config.toml` and `init.units`.
pub fn folder() -> Option<PathBuf> {
    own_folder("XDG_CONFIG_HOME", ".config")
}

pub fn history_file() -> Option<PathBuf> {
    Some(own_folder("XDG_STATE_HOME", ".local/state")?.join("history"))
}

#[derive(Clone, Default)]
pub struct Preferences {
    pub options: Options,
    pub colour: Colour,
    pub commas: Commas,
    /// Pictures are written to this file.
    pub plot: Option<PathBuf>,
    value_only: bool,
    json: bool,
    /// This is true if `json` comes from a flag, which `--value-only` does not overrule.
    is_json_asked_for: bool,
}

fn colour(value: &str) -> Result<Colour, String> {
    Colour::from_str(value, true).map_err(|_| "expected one of auto, always, never".to_owned())
}

impl Preferences {
    pub fn style(&self) -> Style {
        match (self.json, self.value_only) {
            (true, _) => Style::Json,
            (_, true) => Style::ValueOnly,
            _ => Style::Full,
        }
    }

    /// Returns `text` with its numbers in the language's own spelling, if the user has said what a comma is.
    pub fn respelled<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, Error> {
        match self.commas {
            Commas::Unknown => Ok(text.into()),
            commas => respell(text, commas),
        }
    }

    /// Turns JSON off, since a table is always written as text.
    pub fn leave_json(&mut self) {
        self.json = false;
    }

    /// Sets one setting, or says what is wrong and changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let outcome = match &*name.replace('_', "-") {
            "value-only" => switch(value).map(|is_on| self.value_only = is_on).map_err(SettingError::BadValue),
            "json" => switch(value).map(|is_on| self.json = is_on).map_err(SettingError::BadValue),
            "color" => colour(value).map(|colour| self.colour = colour).map_err(SettingError::BadValue),
            _ => Setting::read(name, value).map(|setting| setting.apply(&mut self.options, &mut self.commas)),
        };
        outcome.map_err(|error| error.message(name, &setting_names()))
    }

    /// Applies the settings in the text of a `config.toml`. Returns what is wrong with it. The other settings still
    /// apply.
    pub fn read(&mut self, text: &str) -> Vec<String> {
        let (table, errors) = toml::de::DeTable::parse_recoverable(text);
        let line = |at: usize| 1 + text.bytes().take(at).filter(|byte| *byte == b'\n').count();
        let mut faults: Vec<(usize, String)> = errors
            .iter()
            .map(|error| (line(error.span().map_or(0, |span| span.start)), error.message().to_owned()))
            .collect();
        for (name, value) in table.get_ref() {
            let at = line(name.span().start);
            let written = value.get_ref().as_str().or(text.get(value.span())).unwrap_or_default();
            if faults.iter().all(|(faulty, _)| *faulty != at)
                && let Err(cause) = self.set(name.get_ref(), written)
            {
                faults.push((at, cause));
            }
        }
        faults.sort_by_key(|(line, _)| *line);
        faults.dedup_by_key(|(line, _)| *line);
        faults.into_iter().map(|(line, cause)| format!("line {line}: {cause}")).collect()
    }

    /// Lets the command line overrule the file.
    pub fn overrule(&mut self, settings: &Settings) {
        let options = &mut self.options;
        options.digits = settings.digits.unwrap_or(options.digits);
        options.notation = settings.notation.map_or(options.notation, Into::into);
        options.uncertainty = settings.uncertainty.map_or(options.uncertainty, Into::into);
        let switch = |setting: &mut bool, on: bool, off: bool| *setting = on || *setting && !off;
        switch(&mut options.strict, settings.strict, settings.no_strict);
        switch(&mut options.implied_errors, settings.implied_errors, settings.no_implied_errors);
        switch(&mut options.hides_notes, settings.no_notes, settings.notes);
        switch(&mut self.value_only, settings.value_only, settings.no_value_only);
        switch(&mut self.json, settings.json, settings.no_json || settings.value_only && !self.is_json_asked_for);
        self.is_json_asked_for |= settings.json;
        options.uncertainty_digits = settings.uncertainty_digits.map_or(options.uncertainty_digits, Into::into);
        options.seed = settings.seed.unwrap_or(options.seed);
        options.monte_carlo = settings.monte_carlo.or(options.monte_carlo);
        options.explains |= settings.explain;
        self.plot = settings.plot.clone().or(self.plot.take());
        options.denies_notes |= settings.deny_notes;
        self.commas = settings.commas().or(self.commas);
        self.colour = settings.color.unwrap_or(self.colour);
    }
}
