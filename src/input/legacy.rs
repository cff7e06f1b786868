//! Guesses the encoding of text that is not UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// The detector is slow, and has made up its mind after this much.
const MOST_EXAMINED: usize = 1 << 16;
/// With fewer bytes of letters, several encodings make sense of them.
const ENOUGH_LETTERS: usize = 16;

/// What Western files have beside numbers. The detector knows words, and would take these for letters.
const SIGNS: &str = "°º˚µ²³¹±×÷·Å‰–—‘’“”…•¼½¾©®™§€£\u{A0}";

/// The signs that have the same bytes in all the usual code pages.
const COMMON_SIGNS: &str = "°µ±·‰–—‘’“”…•©®™§\u{A0}";

pub struct Guess {
    detector: EncodingDetector,
    pub encoding: &'static Encoding,
    examined: usize,
    /// The bytes seen so far that are neither ASCII nor signs.
    letters: usize,
    is_odd_as_western: bool,
    /// Whether another code page would have given other text.
    pub matters: bool,
    /// Whether encoding all the text again would give the bytes that were read.
    pub is_reversible: bool,
    has_decoded: bool,
}

fn western(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

/// Whether most of what is not ASCII in `line` is not UTF-8 either.
fn is_legacy(line: &[u8]) -> bool {
    let stray: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    2 * stray > line.iter().filter(|byte| !byte.is_ascii()).count()
}

/// Whether no Western language has such a word: a run of accents, or a symbol among letters.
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

    /// Puts the lines of `block` into `text`.
    pub fn decode(&mut self, block: &[u8], text: &mut String) {
        self.examine(block);
        text.clear();
        self.decode_lines(block, text);
        let is_unusual = |c: char| !c.is_ascii() && !COMMON_SIGNS.contains(c);
        self.matters = self.matters || block.utf8_chunks().any(|chunk| western(chunk.invalid()).contains(is_unusual));
        self.is_reversible = self.is_reversible && self.encoding.encode(text).0 == block;
        self.has_decoded = true;
    }

    /// Lines that are UTF-8, or that with some stray bytes, stay so.
    fn decode_lines(&self, block: &[u8], text: &mut String) {
        if self.encoding != WINDOWS_1252 && self.letters >= ENOUGH_LETTERS && !self.encoding.is_single_byte() {
            // Short lines in these are often valid UTF-8 by chance.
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
