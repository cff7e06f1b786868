//! A writer that either packs its output with gzip or passes it through, so that the code which writes a table need not
//! know which.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Plain,
    Gzip,
}

pub enum Packer<W: Write> {
    Plain(W),
    Gzip(Box<GzEncoder<W>>),
}

impl<W: Write> Packer<W> {
    pub fn new(output: W, packing: Packing) -> Self {
        match packing {
            Packing::Plain => Self::Plain(output),
            Packing::Gzip => Self::Gzip(Box::new(GzEncoder::new(output, Compression::default()))),
        }
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(output) => output,
            Self::Gzip(encoder) => encoder,
        }
    }

    /// Writes the end, without which packed output is truncated.
    pub fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(output) => Ok(output),
            Self::Gzip(encoder) => encoder.finish(),
        }
    }
}
