//! JSON objects, one a line. Numbers are written as the text that was printed, so they keep all their digits.

use crate::error::{Error, Note};
use crate::unit::{Dimension, Unit};

pub fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub fn strings<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> String {
    serde_json::Value::from_iter(texts.into_iter().map(|text| text.as_ref().to_owned())).to_string()
}

pub fn dimension(dimension: &Dimension) -> String {
    let powers: Vec<String> = dimension
        .powers()
        .iter()
        .map(|(base, exponent)| format!("{}:{}", string(&base.name), exponent.to_f64()))
        .collect();
    format!("{{{}}}", powers.join(","))
}

/// The fields that every result has. `value` is JSON already.
pub fn result_fields(value: &str, unit: &Unit, text: &str) -> String {
    let (name, text, dimension) = (string(&unit.to_string()), string(text), dimension(unit.dimension()));
    format!("\"value\":{value},\"unit\":{name},\"text\":{text},\"dimension\":{dimension}")
}

pub fn error_fields(error: &Error) -> String {
    let span = error.span().map_or("null".to_owned(), |span| format!("[{},{}]", span.start, span.end));
    let (kind, message, help) = (error.kind().name(), string(&error.to_string()), strings(error.help()));
    format!("\"error\":{{\"kind\":\"{kind}\",\"message\":{message},\"span\":{span},\"help\":{help}}}")
}

/// The fields for a failure that is not in the input: a file, or the usage.
pub fn failure_fields(kind: &str, message: &str) -> String {
    format!("\"error\":{{\"kind\":\"{kind}\",\"message\":{},\"span\":null,\"help\":[]}}", string(message))
}

/// A whole object.
pub fn object(fields: &str, notes: &[Note], line: Option<u64>) -> String {
    let mut text = format!("{{{fields}");
    if !notes.is_empty() {
        text += &format!(",\"notes\":{}", strings(notes.iter().map(|note| &note.text)));
    }
    if let Some(line) = line {
        text += &format!(",\"line\":{line}");
    }
    text + "}"
}
