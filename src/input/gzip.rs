//! Unpacks input that is packed with gzip, and passes any other through.
//!
//! The first bytes decide, never the name, so a pipe is unpacked too. Everything that follows, each limit included, sees
//! only the unpacked bytes.

use std::io::{self, Chain, Cursor, Read};

use flate2::read::MultiGzDecoder;

pub const GZIP_MARK: &[u8] = b"\x1F\x8B";

/// Bytes that have been looked at, and then the rest of the input.
type Rejoined<R> = Chain<Cursor<Vec<u8>>, R>;

enum State<R> {
    Unread(R),
    Plain(Rejoined<R>),
    Packed(Box<MultiGzDecoder<Rejoined<R>>>),
    /// The first read has failed.
    Failed,
}

pub struct Unpacked<R>(State<R>);

impl<R: Read> Unpacked<R> {
    /// Wraps `input` without reading from it yet, since a read may block.
    pub fn new(input: R) -> Self {
        Self(State::Unread(input))
    }

    fn read_first(&mut self, mut input: R, buffer: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            match input.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => break read?,
            }
        };
        if buffer[..count].first() != GZIP_MARK.first() {
            self.0 = State::Plain(Cursor::default().chain(input));
            return Ok(count);
        }
        let mut start = buffer[..count].to_vec();
        let lacking = GZIP_MARK.len().saturating_sub(count);
        input.by_ref().take(lacking as u64).read_to_end(&mut start)?;
        let is_packed = start.starts_with(GZIP_MARK);
        let whole = Cursor::new(start).chain(input);
        self.0 = if is_packed { State::Packed(Box::new(MultiGzDecoder::new(whole))) } else { State::Plain(whole) };
        self.read(buffer)
    }
}

fn in_plain_words(error: io::Error) -> io::Error {
    let message = match error.kind() {
        io::ErrorKind::UnexpectedEof => "the gzip file is truncated".to_owned(),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => format!("the gzip file is damaged ({error})"),
        _ => return error,
    };
    io::Error::new(io::ErrorKind::InvalidData, message)
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            State::Plain(input) => input.read(buffer),
            State::Packed(input) => input.read(buffer).map_err(in_plain_words),
            _ if buffer.is_empty() => Ok(0),
            state => match std::mem::replace(state, State::Failed) {
                State::Unread(input) => self.read_first(input, buffer),
                _ => Err(io::Error::other("an earlier read has failed")),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::write::GzEncoder;

    use super::*;

    fn packed(text: &str) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    }

    /// Unpacks `bytes`, of which the first arrives alone, as it may through a pipe.
    fn unpacked(bytes: &[u8]) -> io::Result<String> {
        io::read_to_string(Unpacked::new(bytes[..1].chain(&bytes[1..])))
    }

    #[test]
    fn joined_members_are_one_text() {
        assert_eq!(unpacked(&[packed("1\n"), packed(""), packed("2\n")].concat()).unwrap(), "1\n2\n");
    }

    #[test]
    fn other_input_passes_through() {
        for text in ["1", "1\n2\n", "\x1F", "\x1Fa\x1Fb\n"] {
            assert_eq!(unpacked(text.as_bytes()).unwrap(), text);
        }
    }

    #[test]
    fn a_file_that_is_cut_anywhere_is_an_error() {
        let bytes = packed(&String::from_iter((0..200).map(|number| format!("{number}\n"))));
        for length in GZIP_MARK.len()..bytes.len() {
            assert_eq!(unpacked(&bytes[..length]).unwrap_err().to_string(), "the gzip file is truncated", "{length}");
        }
    }

    #[test]
    fn a_wrong_checksum_is_an_error() {
        let mut bytes = packed("1\n");
        let checksum = bytes.len() - 8;
        bytes[checksum] ^= 1;
        assert!(unpacked(&bytes).unwrap_err().to_string().contains("damaged"));
    }
}
