//! Tells which cells and lines stand for a missing value, such as `NA`, `n.d.` or a spreadsheet's `#DIV/0!`.
//! `--missing` adds the user's own words and numbers to the usual ones.

const WORDS: [&str; 42] = [
    "-",
    "--",
    "---",
    "–",
    "—",
    ".",
    "..",
    "...",
    "?",
    "*",
    "na",
    "n/a",
    "n.a.",
    "<na>",
    "nan",
    "-nan",
    "null",
    "nil",
    "none",
    "missing",
    "nd",
    "n.d.",
    "n/d",
    "bdl",
    "bql",
    "blq",
    "<lod",
    "<loq",
    "<dl",
    "ovrflw",
    "overflow",
    "over",
    "undetermined",
    "out of range",
    "too low",
    "too high",
    "inf",
    "-inf",
    "+inf",
    "infinity",
    "-infinity",
    "\\n",
];

/// Tells whether `text` is a spreadsheet's error, such as `#DIV/0!`, `#SPILL!`, `#NAME?` or a translation of one.
fn is_spreadsheet_error(text: &str) -> bool {
    let is_marked = |name: &str| name.len() > 3 && name.ends_with(['!', '?']) && !name.contains(' ');
    let is_unmarked = |name: &str| ["N/A", "NV", "GETTING_DATA"].iter().any(|known| name.eq_ignore_ascii_case(known));
    text.strip_prefix('#').is_some_and(|name| is_marked(name) || is_unmarked(name))
}

/// Tells whether `text` is one of the markers that count as missing without `--missing`.
fn is_usual_marker(text: &str) -> bool {
    // No marker ends in a digit, which quickly rules out the numbers. `nA` is the nanoampere, and not "not available".
    if text.ends_with(|c: char| c.is_ascii_digit()) || text == "nA" {
        return false;
    }
    text == "MM" || WORDS.iter().any(|word| text.eq_ignore_ascii_case(word)) || is_spreadsheet_error(text)
}

/// Tells whether a line of a script stands for a missing value. Only a few words do, since any other may be a variable.
pub fn is_not_available(text: &str) -> bool {
    text == "NA" || ["N/A", "NaN", "#N/A"].iter().any(|marker| text.eq_ignore_ascii_case(marker))
}

/// The markers of a missing value: the usual words, and those that `--missing` adds.
#[derive(Clone, Default)]
pub struct Missing {
    words: Vec<String>,
    numbers: Vec<f64>,
    /// If this is set, numbers such as -9999 are not suspected of marking a missing value.
    pub trusts_numbers: bool,
}

impl Missing {
    /// Reads the values of `--missing`. Each of `lists` has markers with commas between them.
    pub fn new(lists: &[String]) -> Self {
        let mut missing = Self::default();
        for marker in lists.iter().flat_map(|list| list.split(',')).map(str::trim) {
            match marker.parse::<f64>() {
                _ if marker == "none" => missing.trusts_numbers = true,
                Ok(number) if number.is_finite() => missing.numbers.push(number),
                _ => missing.words.push(marker.to_owned()),
            }
        }
        missing
    }

    /// Tells whether `text` stands for a missing value.
    pub fn covers(&self, text: &str) -> bool {
        if is_usual_marker(text) || self.words.iter().any(|word| word == text) {
            return true;
        }
        self.has_own() && text.replace(',', ".").parse().is_ok_and(|number: f64| self.numbers.contains(&number))
    }

    #[inline(always)]
    pub fn has_own(&self) -> bool {
        !self.numbers.is_empty() || !self.words.is_empty()
    }

    /// Tells whether a cell that starts with about this `number` might be a marker, and so needs the slower check of
    /// [`Self::covers`].
    #[inline(always)]
    pub fn may_cover(&self, number: f64, is_alone: bool) -> bool {
        !is_alone && !self.words.is_empty()
            || self.numbers.iter().any(|marker| (marker - number).abs() <= 1e-12 * marker.abs())
    }
}
