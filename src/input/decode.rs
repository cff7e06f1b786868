//! Turns bytes in any common encoding into blocks of whole lines in UTF-8. All input is decoded here. A block is handed
//! on as soon as it has arrived, so that a slow pipe gets each answer at once.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::formats::unreadable_format;
use super::gzip::Unpacked;
use super::legacy::Guess;
use crate::error::Note;
use crate::limits;

const READ_BYTES: usize = 1 << 16;

pub enum Block<'a> {
    /// These are whole lines with their ends. Only the last line of the input may lack an end, and only a CRLF may be
    /// split between blocks.
    Lines(&'a str),
    /// One line was dropped, with its end, for being longer than the limit.
    TooLong,
}

#[derive(Clone, Copy)]
pub struct Guessed {
    pub encoding: &'static Encoding,
    /// This is true if encoding the text again gives the bytes that were read.
    pub is_reversible: bool,
}

pub struct Decoder<R> {
    input: R,
    /// This is the encoding that the user named, or that a byte-order mark or the zeros in the first bytes show.
    encoding: Option<&'static Encoding>,
    /// This is set for any known encoding but UTF-8.
    transcoder: Option<encoding_rs::Decoder>,
    is_started: bool,
    is_ended: bool,
    raw: Vec<u8>,
    /// These bytes are UTF-8, unless the encoding is not known. The first `given` of them have been handed out.
    pending: Vec<u8>,
    given: usize,
    repaired: String,
    pub has_mark: bool,
    /// This is true if some block was valid UTF-8 and more than ASCII.
    has_utf8: bool,
    guess: Option<Box<Guess>>,
    note: Option<Note>,
    /// This is the guessed encoding that the last note named.
    noted: Option<&'static Encoding>,
}

fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

/// Returns the encoding that the first bytes show, if any. It is an error if they show a format that is not text.
fn sniff(start: &[u8]) -> io::Result<Option<&'static Encoding>> {
    if let Some(format) = unreadable_format(start) {
        return Err(invalid(format!("the input is {format}")));
    }
    let pairs = || start.chunks_exact(2).take(64);
    let is_mostly_zero =
        |side: usize| 2 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().count();
    let by_zeros = [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| is_mostly_zero(*side));
    Ok(Encoding::for_bom(start).map(|(encoding, _)| encoding).or(by_zeros.map(|(_, encoding)| encoding)))
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R, encoding: Option<&'static Encoding>) -> Self {
        Self {
            input,
            encoding,
            transcoder: None,
            is_started: false,
            is_ended: false,
            raw: vec![0; READ_BYTES],
            pending: Vec::new(),
            given: 0,
            repaired: String::new(),
            has_mark: false,
            has_utf8: false,
            guess: None,
            note: None,
            noted: None,
        }
    }

    /// Starts over with `input`, which must be the same text once more, and so gets no second note on its encoding.
    pub fn start_again(&mut self, input: R) {
        let named = self.encoding.filter(|_| !self.has_mark);
        *self = Self { noted: self.noted, ..Self::new(input, named) };
    }

    /// Returns the note that the encoding was guessed. Each note is returned only once.
    pub fn take_note(&mut self) -> Option<Note> {
        self.note.take()
    }

    /// Returns the encoding that was guessed, if another guess would have given other text.
    pub fn guessed(&self) -> Option<Guessed> {
        let guess = self.guess.as_ref().filter(|guess| guess.matters)?;
        let is_reversible = guess.is_reversible && !self.has_utf8 && !self.has_mark;
        Some(Guessed { encoding: guess.encoding, is_reversible })
    }

    fn read_raw(&mut self, from: usize) -> io::Result<usize> {
        loop {
            match self.input.read(&mut self.raw[from..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => return read.inspect(|count| self.is_ended = *count == 0),
            }
        }
    }

    /// Reads more bytes into `pending`. This may block.
    fn fill(&mut self) -> io::Result<()> {
        let (mut start, mut end) = (0, self.read_raw(0)?);
        if !self.is_started {
            while !self.is_ended && end < 4 && !matches!(self.raw[..end], [1..=127, .., b'\n']) {
                end += self.read_raw(end)?;
            }
            self.is_started = true;
            let mark = Encoding::for_bom(&self.raw[..end]);
            (self.has_mark, start) = (mark.is_some(), mark.map_or(0, |(_, length)| length));
            let sniffed = sniff(&self.raw[..end])?;
            self.encoding = if self.has_mark { sniffed } else { self.encoding.or(sniffed) };
            self.transcoder =
                self.encoding.filter(|encoding| *encoding != UTF_8).map(Encoding::new_decoder_without_bom_handling);
        }
        let bytes = &self.raw[start..end];
        match &mut self.transcoder {
            None => self.pending.extend_from_slice(bytes),
            Some(transcoder) => {
                let mut text =
                    String::with_capacity(transcoder.max_utf8_buffer_length(bytes.len()).unwrap_or(4 * READ_BYTES));
                let (_, _, is_damaged) = transcoder.decode_to_string(bytes, &mut text, self.is_ended);
                if is_damaged {
                    return Err(invalid(format!(
                        "the input is not valid {}; name its encoding with `--encoding`",
                        transcoder.encoding().name()
                    )));
                }
                self.pending.extend_from_slice(text.as_bytes());
            }
        }
        Ok(())
    }

    /// Returns the lines that have arrived. It blocks only if there are none.
    pub fn next_block(&mut self) -> io::Result<Option<Block<'_>>> {
        self.pending.drain(..std::mem::take(&mut self.given));
        let (mut searched, mut is_dropping) = (0, false);
        self.given = loop {
            let fresh = &self.pending[searched..];
            let end =
                if is_dropping { memchr::memchr2(b'\n', b'\r', fresh) } else { memchr::memrchr2(b'\n', b'\r', fresh) };
            match end {
                Some(at) if is_dropping && fresh[at..].starts_with(b"\r\n") => break searched + at + 2,
                Some(at) => break searched + at + 1,
                None if self.is_ended => break self.pending.len(),
                None if self.pending.len() > limits::LINE_BYTES || is_dropping => {
                    self.pending.clear();
                    is_dropping = true;
                }
                None => {}
            }
            searched = self.pending.len();
            self.fill()?;
        };
        if is_dropping {
            return Ok(Some(Block::TooLong));
        }
        let bytes = &self.pending[..self.given];
        if let Ok(text) = std::str::from_utf8(bytes) {
            self.has_utf8 = self.has_utf8 || !text.is_ascii();
            return Ok((!text.is_empty()).then_some(Block::Lines(text)));
        }
        if self.encoding.is_some() && !self.has_mark {
            return Err(invalid("the input is not valid UTF-8; name its encoding with `--encoding`"));
        }
        let guess = self.guess.get_or_insert_with(|| Box::new(Guess::new()));
        guess.decode(bytes, &mut self.repaired);
        if self.noted.replace(guess.encoding) != Some(guess.encoding) {
            let name = guess.encoding.name().replace("windows", "Windows");
            self.note = Some(
                format!("the input is not UTF-8, so it is read as {name}; if that is wrong, pass `--encoding`").into(),
            );
        }
        Ok(Some(Block::Lines(&self.repaired)))
    }
}

/// Returns where the line that starts at `start` ends, and where the next line starts.
#[inline]
pub fn line_end(bytes: &[u8], start: usize) -> (usize, usize) {
    let end = memchr::memchr2(b'\n', b'\r', &bytes[start..]).map_or(bytes.len(), |length| start + length);
    (end, after_line_end(bytes, end))
}

/// Returns the position of the next delimiter or line end from `at` on. It looks at eight bytes at a time, for speed.
#[inline(always)]
pub fn plain_end(bytes: &[u8], mut at: usize, delimiter: u8) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    while let Some(word) = bytes[at..].first_chunk::<8>().map(|word| u64::from_le_bytes(*word)) {
        let zeros = |sought: u8| {
            let differences = word ^ (ONES * u64::from(sought));
            differences.wrapping_sub(ONES) & !differences & (ONES << 7)
        };
        let found = zeros(delimiter) | zeros(b'\n') | zeros(b'\r');
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|byte| ![delimiter, b'\n', b'\r'].contains(byte)).count()
}

#[inline]
pub fn after_line_end(bytes: &[u8], end: usize) -> usize {
    if matches!(bytes[end..], [b'\r', b'\n', ..]) { end + 2 } else { bytes.len().min(end + 1) }
}

/// Reads a whole file into text with LF line ends. Also returns a note if the encoding was guessed.
pub fn read_all(input: impl Read) -> io::Result<(String, Option<Note>)> {
    // UTF-16 takes two bytes for each ASCII character, and may have a byte-order mark.
    let most_bytes = 2 * limits::LINE_BYTES as u64 + 4;
    let mut decoder = Decoder::new(Unpacked::new(input).take(most_bytes), None);
    let mut text = String::new();
    while let Some(block) = decoder.next_block()? {
        match block {
            Block::Lines(lines) if text.len() + lines.len() <= limits::LINE_BYTES => text.push_str(lines),
            _ => return Err(invalid(format!("the file is too large: the limit is {} MiB", limits::LINE_BYTES >> 20))),
        }
    }
    Ok((text.replace("\r\n", "\n").replace('\r', "\n"), decoder.take_note()))
}
