//! The metadata of an ECSV file: YAML in comments, with an entry for each column.
//!
//! It is edited in place and not parsed and written again, so that every other byte stays.

use std::ops::Range;

/// Where a column's entry has what may change.
#[derive(Clone, Debug)]
pub struct ColumnMetadata {
    name: Range<usize>,
    pub unit: Option<Range<usize>>,
    datatype: Option<Range<usize>>,
    span: Range<usize>,
}

/// The value of `key` in the entry at `span`, without its quotes.
fn value(text: &str, span: &Range<usize>, key: &str) -> Option<Range<usize>> {
    let entry = &text[span.clone()];
    let is_key = |at: &usize| entry[..*at].trim_end_matches(' ').ends_with(['{', ',', '-', '#']);
    let start = entry.match_indices(key).map(|(at, _)| at).find(is_key)? + key.len();
    let rest = &entry[start..];
    let (start, length) = match rest.chars().next()? {
        quote @ ('\'' | '"') => (start + 1, rest[1..].find(quote)?),
        _ => (start, rest[..rest.find([',', '}', '\n', '\r']).unwrap_or(rest.len())].trim_end().len()),
    };
    Some(span.start + start..span.start + start + length)
}

/// The entries of the columns in `preamble`. There are none unless it is ECSV.
pub fn entries(preamble: &str) -> Vec<ColumnMetadata> {
    let (mut spans, mut start, mut is_in_list) = (Vec::<Range<usize>>::new(), 0, false);
    for line in preamble.split_inclusive('\n').take_while(|_| preamble.starts_with("# %ECSV")) {
        match spans.last_mut() {
            _ if is_in_list && line.starts_with("# - ") => spans.push(start..start + line.len()),
            Some(last) if is_in_list && line.starts_with("#  ") => last.end += line.len(),
            _ => is_in_list = line.trim_end() == "# datatype:",
        }
        start += line.len();
    }
    let entry = |span: Range<usize>| {
        let [name, unit, datatype] = ["name: ", "unit: ", "datatype: "].map(|key| value(preamble, &span, key));
        Some(ColumnMetadata { name: name?, unit, datatype, span })
    };
    spans.into_iter().filter_map(entry).collect()
}

fn line_end_of(text: &str) -> &str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

impl ColumnMetadata {
    pub fn is_called(&self, text: &str, name: &str) -> bool {
        &text[self.name.clone()] == name
    }

    /// What gives the column `unit`. Whole numbers seldom stay so, so their type goes too.
    pub fn edits(&self, text: &str, unit: &str) -> Vec<(Range<usize>, String)> {
        let own = &text[self.span.clone()];
        let at = |at: usize| self.span.start + at..self.span.start + at;
        let unit = match (&self.unit, own.starts_with("# - {")) {
            (Some(range), _) => (range.clone(), unit.to_owned()),
            (None, true) => (at(own.rfind('}').unwrap_or(own.trim_end().len())), format!(", unit: {unit}")),
            (None, false) => (at(own.len()), format!("#   unit: {unit}{}", line_end_of(own))),
        };
        let whole = self.datatype.clone().filter(|range| text[range.clone()].contains("int"));
        [unit].into_iter().chain(whole.map(|range| (range, "float64".to_owned()))).collect()
    }

    /// What adds an entry after this one.
    pub fn followed_by(&self, text: &str, name: &str, unit: &str) -> (Range<usize>, String) {
        let unit = if unit.is_empty() { String::new() } else { format!(", unit: {unit}") };
        let (name, end) = (name.replace('\'', "''"), line_end_of(&text[self.span.clone()]));
        (self.span.end..self.span.end, format!("# - {{name: '{name}'{unit}, datatype: float64}}{end}"))
    }
}
