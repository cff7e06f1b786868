//! Reads and edits the metadata of an ECSV file, which is YAML in comments with an entry for each column:
//!
//! ```text
//! # %ECSV 1.0
//! # datatype:
//! # - {name: mass, unit: g, datatype: int64}
//! ```
//!
//! The YAML is edited in place, and not parsed and written again, so that every other byte stays as it is.

use std::ops::Range;

/// A range of the file, and the text that is to replace it.
type Edit = (Range<usize>, String);

/// Where the entry of one column and its values stand in the file.
#[derive(Clone, Debug)]
pub struct ColumnMetadata {
    name: Range<usize>,
    pub unit: Option<Range<usize>>,
    datatype: Option<Range<usize>>,
    /// All lines of the entry, with the last line end.
    span: Range<usize>,
}

/// Returns the range of the value of `key` in the entry at `span`, without its quotes.
fn value_range(text: &str, span: &Range<usize>, key: &str) -> Option<Range<usize>> {
    let entry = &text[span.clone()];
    let starts_key = |at: &usize| entry[..*at].trim_end_matches(' ').ends_with(['{', ',', '-', '#']);
    let key_start = entry.match_indices(key).map(|(at, _)| at).find(starts_key)?;
    let rest = &entry[key_start + key.len()..];
    let start = span.end - rest.len();
    if let quote @ ('\'' | '"') = rest.chars().next()? {
        let length = rest[1..].find(quote)?;
        return Some(start + 1..start + 1 + length);
    }
    let value = rest.split([',', '}', '\n', '\r']).next()?.trim_end();
    Some(start..start + value.len())
}

/// Returns the range of each item in the list under `# datatype:`. An item may go on in indented lines.
fn entry_spans(preamble: &str) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    let mut is_in_list = false;
    for line in preamble.split_inclusive('\n') {
        match spans.last_mut() {
            _ if is_in_list && line.starts_with("# - ") => spans.push(start..start + line.len()),
            Some(last) if is_in_list && line.starts_with("#  ") => last.end += line.len(),
            _ => is_in_list = line.trim_end() == "# datatype:",
        }
        start += line.len();
    }
    spans
}

/// Returns the metadata of each column, from the lines above the header. A file that is not ECSV has none.
pub fn entries(preamble: &str) -> Vec<ColumnMetadata> {
    if !preamble.starts_with("# %ECSV") {
        return Vec::new();
    }
    entry_spans(preamble).into_iter().filter_map(|span| ColumnMetadata::at(span, preamble)).collect()
}

fn line_end_of(text: &str) -> &str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

impl ColumnMetadata {
    /// Reads the entry at `span` of `text`. An entry without a name describes no column.
    fn at(span: Range<usize>, text: &str) -> Option<Self> {
        Some(Self {
            name: value_range(text, &span, "name: ")?,
            unit: value_range(text, &span, "unit: "),
            datatype: value_range(text, &span, "datatype: "),
            span,
        })
    }

    pub fn is_called(&self, text: &str, name: &str) -> bool {
        &text[self.name.clone()] == name
    }

    /// Returns the edits that give the column `unit`. Converted integers are seldom whole, so they become floats.
    pub fn edits(&self, text: &str, unit: &str) -> Vec<Edit> {
        let mut edits = vec![self.unit_edit(text, unit)];
        if let Some(datatype) = &self.datatype
            && text[datatype.clone()].contains("int")
        {
            edits.push((datatype.clone(), "float64".to_owned()));
        }
        edits
    }

    /// Returns the edit that replaces the entry's unit, or adds a unit in the style of the entry.
    fn unit_edit(&self, text: &str, unit: &str) -> Edit {
        if let Some(range) = &self.unit {
            return (range.clone(), unit.to_owned());
        }
        let entry = &text[self.span.clone()];
        if entry.starts_with("# - {") {
            let closer = self.span.start + entry.rfind('}').unwrap_or(entry.trim_end().len());
            return (closer..closer, format!(", unit: {unit}"));
        }
        (self.span.end..self.span.end, format!("#   unit: {unit}{}", line_end_of(entry)))
    }

    /// Returns the edit that adds the entry of a new column after this entry.
    pub fn followed_by(&self, text: &str, name: &str, unit: &str) -> Edit {
        let unit = if unit.is_empty() { String::new() } else { format!(", unit: {unit}") };
        let name = name.replace('\'', "''");
        let line_end = line_end_of(&text[self.span.clone()]);
        (self.span.end..self.span.end, format!("# - {{name: '{name}'{unit}, datatype: float64}}{line_end}"))
    }
}
