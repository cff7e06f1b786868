//! Shows results to a person at a terminal. They fit its width, and the digits that few people need are dimmed. Only
//! `cli` can make a [`Screen`], since it alone knows where the output goes. Without one, text is written as it is.

use colored::Colorize;

use super::columns::Table;
use super::wrap::{self, GAP, width_of};
use super::{Printed, picture};

/// This many significant digits of a number stay bright.
const BRIGHT_DIGITS: usize = 6;

/// The terminal that some output goes to.
#[derive(Clone, Copy)]
pub struct Screen {
    pub width: usize,
    pub has_colour: bool,
}

impl Screen {
    pub fn dimmed(self, text: &str) -> String {
        if self.has_colour { text.dimmed().to_string() } else { text.to_owned() }
    }

    /// Writes `result` with its remarks. A value is never broken, so that it can be copied, but a remark that does not
    /// fit beside it goes on the next line.
    pub fn show(self, result: &Printed) -> String {
        if let Some(picture) = &result.picture {
            return picture::as_text_within(picture, self.width);
        }
        let mut text = match &result.rows[..] {
            [] => result.text.clone(),
            rows => Table::Plain(rows).within(self.width),
        };
        for remark in &result.remarks {
            let last_line = text.rsplit('\n').next().unwrap_or_default();
            if width_of(last_line) + GAP.len() + width_of(remark) > self.width {
                text.push('\n');
            }
            text += &self.dimmed(&wrap::hanging(GAP, remark, self.width));
        }
        text
    }

    /// Dims the significant digits after the sixth, in each number of `text`.
    pub fn with_dim_digits(self, text: &str) -> String {
        let is_in_word = |c: char| c.is_alphanumeric() || c == '.' || c == '_';
        let mut shown = String::with_capacity(text.len());
        for word in text.split_inclusive(|c: char| !is_in_word(c)) {
            let end = word.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(word.len());
            let (number, rest) = word.split_at(end);
            match first_minor_digit(number) {
                Some(start) => shown.extend([&number[..start], &self.dimmed(&number[start..]), rest]),
                None => shown.push_str(word),
            }
        }
        shown
    }
}

/// Returns where the seventh significant digit of `number` is, if it has one.
fn first_minor_digit(number: &str) -> Option<usize> {
    // The last zeros of a whole number only give its size, and 1000000 must not look like 100000.
    let significant = if number.contains('.') { number } else { number.trim_end_matches('0') };
    let digits = significant.char_indices().filter(|(_, digit)| *digit != '.');
    digits.skip_while(|(_, digit)| *digit == '0').nth(BRIGHT_DIGITS).map(|(start, _)| start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_significant_digits_after_the_sixth_are_dimmed() {
        colored::control::set_override(true);
        let marked = |text: &str| {
            let shown = Screen { width: 80, has_colour: true }.with_dim_digits(text);
            shown.replace("\x1b[2m", "<").replace("\x1b[0m", ">")
        };
        assert_eq!(marked("-18.92705892 L"), "-18.9270<5892> L");
        assert_eq!(marked("[0.000123456789, 6.62607015e-34]"), "[0.000123456<789>, 6.62607<015>e-34]");
        assert_eq!(marked("299792458 + 123456.78i"), "299792<458> + 123456.<78>i");
        for plain in ["123456", "1000000000 B", "0x12345678", "0b10110111", "x12345678", "2026-12-25", "0.000123456"] {
            assert_eq!(marked(plain), plain);
        }
    }
}
