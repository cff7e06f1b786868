//! Writes results and errors as JSON objects, one on each line. Numbers go in as the text that was printed and never as
//! floats, so they keep all their digits.

#[cfg(feature = "cli")]
use std::ops::Range;

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

#[cfg(feature = "cli")]
use crate::error::{Error, Note};
use crate::unit::{Dimension, Exponent, Unit};

/// The content of a field such as `value` or `uncertainty`.
#[derive(Serialize)]
#[serde(untagged)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only `check` gives a truth of its own"))]
pub enum Datum {
    /// The field is `null`, as for a line that passes through without a value.
    Nothing,
    Truth(bool),
    Text(String),
    /// The field is a number or an array, exactly as it is printed.
    Printed(Box<RawValue>),
}

impl Datum {
    pub fn printed(text: String) -> Self {
        RawValue::from_string(text).map_or(Self::Nothing, Self::Printed)
    }
}

/// The fields of a result.
#[derive(Serialize)]
pub struct Fields {
    pub value: Datum,
    pub unit: String,
    pub text: String,
    #[serde(serialize_with = "exponents")]
    pub dimension: Dimension,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<Datum>,
    /// This is the imaginary part of a complex value, whose real part is in `value` and `uncertainty`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imaginary: Option<Datum>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imaginary_uncertainty: Option<Datum>,
    /// In a Monte Carlo run, this is the range that holds 95% of the trials.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<Datum>,
    /// These are the degrees of freedom of a budget or a fit, unless they are infinite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dof: Option<Datum>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage_factor: Option<Datum>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expanded: Option<Datum>,
}

impl Fields {
    pub fn new(value: Datum, unit: &Unit, text: &str) -> Self {
        let (dimension, unit) = (unit.dimension().clone(), unit.to_string());
        Self {
            value,
            unit,
            text: text.to_owned(),
            dimension,
            uncertainty: None,
            imaginary: None,
            imaginary_uncertainty: None,
            interval: None,
            dof: None,
            coverage_factor: None,
            expanded: None,
        }
    }
}

fn exponents<S: Serializer>(dimension: &Dimension, serializer: S) -> Result<S::Ok, S::Error> {
    let number = |exponent: &Exponent| Datum::printed(exponent.to_f64().to_string());
    serializer.collect_map(dimension.powers().iter().map(|(base, exponent)| (&*base.name, number(exponent))))
}

#[cfg(feature = "cli")]
#[derive(Serialize)]
pub struct Fault<'a> {
    kind: &'static str,
    message: String,
    span: Option<[usize; 2]>,
    help: &'a [String],
}

#[cfg(feature = "cli")]
impl<'a> Fault<'a> {
    #[cfg(feature = "cli")]
    pub fn of(error: &'a Error) -> Self {
        let span = error.span().map(|Range { start, end }| [start, end]);
        Self { kind: error.kind().name(), message: error.to_string(), span, help: error.help() }
    }

    /// Describes a failure that is not in the input, such as a missing file or wrong usage.
    #[cfg(feature = "cli")]
    pub fn outside(kind: &'static str, message: &str) -> Self {
        Self { kind, message: message.to_owned(), span: None, help: &[] }
    }
}

#[cfg(feature = "cli")]
#[derive(Default, Serialize)]
struct Object<'a> {
    #[serde(flatten)]
    result: Option<&'a Fields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Fault<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    explanation: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
}

pub fn written(value: &impl Serialize) -> String {
    // Only a map whose keys are not text can fail.
    serde_json::to_string(value).unwrap_or_default()
}

#[cfg(feature = "cli")]
pub fn result(fields: &Fields, notes: &[Note], explanation: &[String], line: Option<u64>) -> String {
    let notes = notes.iter().map(|note| note.text.as_str()).collect();
    written(&Object { result: Some(fields), notes, explanation, line, ..Object::default() })
}

/// The object of a result in one unit, without its numbers and its text. A stream fills those in for each line.
#[cfg(feature = "cli")]
#[derive(Clone)]
pub struct Template {
    pub after_value: String,
    pub after_text: String,
}

#[cfg(feature = "cli")]
impl Template {
    #[cfg(feature = "cli")]
    pub const START: &str = r#"{"value":"#;
    #[cfg(feature = "cli")]
    pub const BEFORE_UNCERTAINTY: &str = r#","uncertainty":"#;
    #[cfg(feature = "cli")]
    pub const BEFORE_LINE: &str = r#","line":"#;

    #[cfg(feature = "cli")]
    pub fn of(unit: &Unit) -> Self {
        #[derive(Serialize)]
        struct Exponents(#[serde(serialize_with = "exponents")] Dimension);
        Self {
            after_value: format!(r#","unit":{},"text":"#, written(&unit.to_string())),
            after_text: format!(r#","dimension":{}"#, written(&Exponents(unit.dimension().clone()))),
        }
    }
}

#[cfg(feature = "cli")]
pub fn failure(fault: Fault, file: Option<&str>, line: Option<u64>) -> String {
    written(&Object { error: Some(fault), file, line, ..Object::default() })
}
