//! Recognises files that are not rows of text by their first bytes, so that they are refused with the name of their
//! format, and not misread.

use serde::de::IgnoredAny;

use super::gzip::GZIP_MARK;

/// Each pair has the first bytes of a format, and what to say after "the input is". A mark that a header could start
/// with, such as `PAR1`, includes the byte after it.
const MARKS: [(&[u8], &str); 18] = [
    (b"PK\x03\x04", "a spreadsheet, which `unitcalc table` reads, or a ZIP archive"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet, which `unitcalc table` reads"),
    (GZIP_MARK, "packed with gzip twice; pipe it through `gzip -d`"),
    (b"\xFD7zXZ\0", "packed with xz; pipe it through `xz -d`"),
    (b"\x28\xB5\x2F\xFD", "packed with zstd; pipe it through `zstd -d`"),
    (b"BZh91AY&SY", "packed with bzip2; pipe it through `bzip2 -d`"),
    (b"\xFF\xFE\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "in UTF-32; save it as UTF-8"),
    (b"PAR1\x15", "a Parquet file; export it as CSV"),
    (b"ARROW1\0\0", "an Arrow (Feather) file; export it as CSV"),
    (b"FEA1\0\0\0\0", "an Arrow (Feather) file; export it as CSV"),
    (b"\xFF\xFF\xFF\xFF", "an Arrow stream or other binary data; export it as CSV"),
    (b"\x0E\x03\x13\x01", "an HDF4 file; export it as CSV"),
    (b"CDF\x01", "a NetCDF file; export it as CSV"),
    (b"CDF\x02", "a NetCDF file; export it as CSV"),
    (b"CDF\x05", "a NetCDF file; export it as CSV"),
    (b"SQLite format 3\0", "an SQLite database; export it as CSV"),
    (b"%PDF-", "a PDF document; export its table as CSV"),
];

/// Tells whether `start` is that of an HDF5 file. Its mark may follow a block of other data, as it does in MATLAB's
/// files.
fn is_hdf5(start: &[u8]) -> bool {
    let has_mark_at = |offset| start.get(offset..).is_some_and(|rest: &[u8]| rest.starts_with(b"\x89HDF\r\n\x1A\n"));
    [0, 512, 1024, 2048].into_iter().any(has_mark_at)
}

/// If input with this `start` cannot be read as text, says what it is and what to do about it.
pub fn unreadable_format(start: &[u8]) -> Option<&'static str> {
    if is_hdf5(start) {
        return Some("an HDF5 or NetCDF-4 file; export it as CSV");
    }
    MARKS.iter().find(|(mark, _)| start.starts_with(mark)).map(|(_, format)| *format)
}

/// Tells whether all of `start` is JSON objects and arrays, of which the last may be cut off. A table with one line of
/// JSON above it does not count.
pub fn is_json(start: &[u8]) -> bool {
    let opens_value = |text: &str| text.trim_start().starts_with(['{', '[']);
    // A byte-order mark overrules the encoding here.
    let (text, ..) = encoding_rs::UTF_8.decode(start);
    if !opens_value(&text) {
        return false;
    }
    // Python writes these two words, although JSON does not have them.
    let text = text.replace("NaN", "0").replace("Infinity", "0");
    // The cut may have split a character or a word.
    let text = text.trim_end_matches(|c: char| !"{}[],\n".contains(c));
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    loop {
        let is_object_or_array = opens_value(&text[values.byte_offset()..]);
        match values.next() {
            None => return true,
            Some(_) if !is_object_or_array => return false,
            Some(Err(error)) => return error.is_eof(),
            Some(Ok(_)) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_is_known_wherever_it_is_cut() {
        let array = "[\n  {\"a\": -1.5e3, \"b, µ\": [true, null, NaN]},\n  {\"a\": -Infinity}\n]\n";
        for text in [array, "{\"a\":1}\n{\"a\":2}\n", "[[1,2],[3,4]]"] {
            assert!((1..=text.len()).all(|length| is_json(&text.as_bytes()[..length])), "{text}");
        }
    }

    #[test]
    fn a_table_with_brackets_is_no_json() {
        for text in
            ["[mm],[s]\n1,2\n", "[Header]\nx,y\n", "{\"rate\": 5}\nx\n1\n", "{}\n1\n2\n", "[1],[2]\n", "1\n", ""]
        {
            assert!(!is_json(text.as_bytes()), "{text}");
        }
    }
}
