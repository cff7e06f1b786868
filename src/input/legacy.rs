//! Guesses the encoding of text that is not UTF-8, and decodes it. Data files often have only a few bytes beyond ASCII,
//! such as `°` and `µ`, which mislead a general detector. So Windows-1252 is assumed until the text has enough letters
//! to show something else.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// The detector is slow, and has made up its mind after this many bytes.
const MOST_EXAMINED: usize = 1 << 16;
/// With fewer bytes of letters than this, several encodings would make sense of them.
const ENOUGH_LETTERS: usize = 16;

/// Western files have these signs beside numbers. The detector looks for words, and would take them for letters.
const SIGNS: &str = "°º˚µ²³¹±×÷·Å‰–—‘’“”…•¼½¾©®™§€£\u{A0}";

/// These signs have the same bytes in all the usual code pages.
const COMMON_SIGNS: &str = "°µ±·‰–—‘’“”…•©®™§\u{A0}";

pub struct Guess {
    detector: EncodingDetector,
    pub encoding: &'static Encoding,
    examined: usize,
    /// This counts the bytes seen so far that are neither ASCII nor signs.
    letters: usize,
    is_odd_as_western: bool,
    /// This is true if another code page would have given other text.
    pub matters: bool,
    /// This is true if encoding all the text again would give the bytes that were read.
    pub is_reversible: bool,
    has_decoded: bool,
}

fn western(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

/// Tells whether most of the bytes beyond ASCII in `line` are invalid as UTF-8.
fn is_legacy(line: &[u8]) -> bool {
    let stray: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    2 * stray > line.iter().filter(|byte| !byte.is_ascii()).count()
}

/// Tells whether `text` has a word that no Western language would have: a run of accented letters, or a symbol among
/// letters.
fn is_odd(text: &str) -> bool {
    let chars: Vec<char> = text.chars().collect();
    let is_accented = |c: &char| !c.is_ascii() && !SIGNS.contains(*c);
    let is_symbol = |c: char| !c.is_ascii() && !c.is_alphabetic() && !"°·×–—‘’“”…²³´\u{A0}\u{AD}".contains(c);
    chars.windows(3).any(|three| {
        three.iter().all(is_accented) || is_symbol(three[1]) && three[2].is_alphabetic() && !"«¿¡".contains(three[1])
    })
}

impl Guess {
    pub fn new() -> Self {
        Self {
            detector: EncodingDetector::new(Iso2022JpDetection::Deny),
            encoding: WINDOWS_1252,
            examined: 0,
            letters: 0,
            is_odd_as_western: false,
            matters: false,
            is_reversible: true,
            has_decoded: false,
        }
    }

    fn examine(&mut self, block: &[u8]) {
        let is_stray = |line: &&[u8]| std::str::from_utf8(line).is_err();
        let (legacy, foreign) =
            (lines(block).filter(is_stray).count(), lines(block).filter(|line| !line.is_ascii()).count());
        for line in lines(block).filter(is_stray).filter(|line| is_legacy(line) || legacy > 2 && 2 * legacy > foreign) {
            if self.examined > MOST_EXAMINED {
                break;
            }
            let line = &line[..line.len().min(MOST_EXAMINED)];
            let text = western(line);
            let (letters, is_odd) =
                (text.chars().filter(|c| !c.is_ascii() && !SIGNS.contains(*c)).count(), is_odd(&text));
            if letters > 0 || is_odd {
                self.detector.feed(line, false);
                (self.examined, self.letters) = (self.examined + line.len(), self.letters + letters.max(1));
                self.is_odd_as_western |= is_odd;
            }
        }
        // A few accents in plain words are Western far more often than the detector thinks.
        if self.is_odd_as_western || self.letters >= ENOUGH_LETTERS {
            let guess = self.detector.guess(None, Utf8Detection::Deny);
            self.is_reversible &= !self.has_decoded || guess == self.encoding;
            self.encoding = guess;
        }
    }

    /// Decodes the lines of `block` into `text`, which is cleared first.
    pub fn decode(&mut self, block: &[u8], text: &mut String) {
        self.examine(block);
        text.clear();
        self.decode_lines(block, text);
        let is_unusual = |c: char| !c.is_ascii() && !COMMON_SIGNS.contains(c);
        self.matters = self.matters || block.utf8_chunks().any(|chunk| western(chunk.invalid()).contains(is_unusual));
        self.is_reversible = self.is_reversible && self.encoding.encode(text).0 == block;
        self.has_decoded = true;
    }

    /// Appends the decoded lines of `block` to `text`. A line that is UTF-8, apart from a few stray bytes, is still
    /// read as UTF-8.
    fn decode_lines(&self, block: &[u8], text: &mut String) {
        if self.encoding != WINDOWS_1252 && self.letters >= ENOUGH_LETTERS && !self.encoding.is_single_byte() {
            // In a multi-byte encoding, short lines are often valid UTF-8 by chance, so the block is decoded whole.
            let (decoded, is_damaged) = self.encoding.decode_without_bom_handling(block);
            if !is_damaged {
                return text.push_str(&decoded);
            }
        }
        for line in lines(block) {
            if is_legacy(line) || self.encoding != WINDOWS_1252 && std::str::from_utf8(line).is_err() {
                text.push_str(&self.encoding.decode_without_bom_handling(line).0);
                continue;
            }
            for chunk in line.utf8_chunks() {
                text.push_str(chunk.valid());
                text.push_str(&western(chunk.invalid()));
            }
        }
    }
}
