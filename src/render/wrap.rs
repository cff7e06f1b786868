//! Breaks sentences and pages into lines that fit a terminal. A line breaks only at a space, and if possible not inside
//! a value such as `(2.0 ± 0.1) m`, or inside a quotation in backticks, since people copy those.

use textwrap::core::Word;
pub use textwrap::core::display_width as width_of;
use textwrap::wrap_algorithms::wrap_first_fit;

/// This gap stands between two columns.
pub const GAP: &str = "  ";
/// Text that has moved under its label is indented by this many columns.
pub const INDENT: usize = 4;
/// A second column that is narrower than this moves under the first.
const LEAST_ROOM: usize = 24;

/// Tells whether `word` is a number that a unit may follow.
fn is_number(word: &str) -> bool {
    let starts_with_digit = word.trim_start_matches(['(', '[', '-']).starts_with(|c: char| c.is_ascii_digit());
    starts_with_digit && !word.ends_with([',', ';', ':', '.'])
}

/// Cuts `text` into the phrases that should each stay on one line. A phrase keeps the spaces that follow it.
fn phrases(text: &str) -> Vec<&str> {
    let mut phrases = Vec::new();
    let mut start = 0;
    let mut end = 0;
    let mut is_in_quotation = false;
    for word in text.split_inclusive(' ') {
        end += word.len();
        is_in_quotation ^= word.matches('`').count() % 2 == 1;
        let goes_on = is_number(word.trim_end()) || word == "± " || text[end..].starts_with([' ', '±']);
        if !is_in_quotation && !goes_on {
            phrases.push(&text[start..end]);
            start = end;
        }
    }
    phrases.extend((start < text.len()).then(|| &text[start..]));
    phrases
}

/// Returns the least width at which no phrase of `text` is broken.
pub fn longest_phrase(text: &str) -> usize {
    phrases(text).iter().map(|phrase| width_of(phrase.trim_end())).max().unwrap_or(0)
}

/// Fills lines with `pieces`, each of which ends in its spaces. The first line has the first of the `widths`, and all
/// others have the second. A piece that fits on no line is cut into phrases, and such a phrase into words.
pub fn filled(pieces: &[&str], widths: [usize; 2]) -> Vec<String> {
    let mut words = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let room = widths[index.min(1)];
        if width_of(piece.trim_end()) <= room {
            words.push(Word::from(piece));
            continue;
        }
        for phrase in phrases(piece) {
            if width_of(phrase.trim_end()) <= widths[1] {
                words.push(Word::from(phrase));
            } else {
                words.extend(phrase.split_inclusive(' ').map(Word::from));
            }
        }
    }
    let joined = |line: &[Word]| {
        let text: String = line.iter().flat_map(|word| [word.word, word.whitespace]).collect();
        text.trim_end().to_owned()
    };
    wrap_first_fit(&words, &widths.map(|width| width as f64)).into_iter().map(joined).collect()
}

/// Breaks `text` into lines of at most `width` columns. Only a single word can be longer.
pub fn lines(text: &str, width: usize) -> Vec<String> {
    filled(&phrases(text), [width; 2])
}

/// Writes `text` after `lead`, and indents its further lines so that they start under its first word.
pub fn hanging(lead: &str, text: &str, width: usize) -> String {
    let indent = width_of(lead);
    let line_break = format!("\n{:indent$}", "");
    format!("{lead}{}", lines(text, width.saturating_sub(indent)).join(&line_break))
}

/// A line of a page, cut where its last column starts. A line of prose has only its indent as its `lead`.
struct PageLine<'a> {
    lead: &'a str,
    text: &'a str,
}

impl<'a> PageLine<'a> {
    fn new(line: &'a str) -> Self {
        let start = line.trim_end().rfind(GAP).map_or(0, |gap| gap + GAP.len());
        let (lead, text) = line.split_at(start);
        Self { lead, text }
    }

    fn is_cramped(&self, width: usize) -> bool {
        let room = width.saturating_sub(width_of(self.lead));
        room < LEAST_ROOM && room < width_of(self.text)
    }

    /// Writes the last column under the others.
    fn stacked(&self, width: usize) -> String {
        if width_of(self.lead) <= INDENT {
            return hanging(self.lead, self.text, width);
        }
        let label = self.lead.trim();
        if label.is_empty() {
            return hanging(&" ".repeat(INDENT), self.text, width);
        }
        let margin = &self.lead[..self.lead.len() - self.lead.trim_start().len()];
        let indent = format!("{margin}{:INDENT$}", "");
        format!("{}\n{}", hanging(margin, label, width), hanging(&indent, self.text, width))
    }
}

/// Fits a page to `width`. Where two spaces set off a last column, its text wraps within that column. If that leaves
/// too little room, the column moves under its labels in the whole paragraph.
pub fn page(text: &str, width: usize) -> String {
    let paragraph = |paragraph: &str| {
        let lines = Vec::from_iter(paragraph.split('\n').map(PageLine::new));
        let is_cramped = lines.iter().any(|line| line.is_cramped(width));
        let fitted =
            |line: &PageLine| if is_cramped { line.stacked(width) } else { hanging(line.lead, line.text, width) };
        Vec::from_iter(lines.iter().map(fitted)).join("\n")
    };
    Vec::from_iter(text.split("\n\n").map(paragraph)).join("\n\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_and_quotations_stay_whole_if_they_can() {
        assert_eq!(lines("it gives (2.0 ± 0.1) m here", 16), ["it gives", "(2.0 ± 0.1) m", "here"]);
        assert_eq!(lines("write `5 min + 3 s` there", 16), ["write", "`5 min + 3 s`", "there"]);
        assert_eq!(lines("write `5 min + 3 s`", 11), ["write `5", "min + 3 s`"]);
        assert_eq!(lines("a pound_per_square_inch", 10), ["a", "pound_per_square_inch"]);
        assert_eq!(lines("温度 温度 温度", 9), ["温度 温度", "温度"]);
    }

    #[test]
    fn a_page_wraps_in_its_last_column_or_under_its_labels() {
        let text = "Commands:\n  save FILE   write your work as a script, to load\n  quit        leave\n";
        assert_eq!(page(text, 80), text);
        let wrapped =
            "Commands:\n  save FILE   write your work as a\n              script, to load\n  quit        leave\n";
        assert_eq!(page(text, 38), wrapped);
        let stacked =
            "Commands:\n  save FILE\n      write your work as a\n      script, to load\n  quit\n      leave\n";
        assert_eq!(page(text, 30), stacked);
    }
}
