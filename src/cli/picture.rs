//! Writes the SVG file of `--plot`. The file may only ever replace another picture, so that a mistyped name cannot
//! destroy data.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use quick_xml::events::Event;

use super::context::Failure;
use super::replace::{Replacement, is_descriptor};
use crate::quantity::Picture;
use crate::render::picture::as_svg;

pub const NOT_A_PICTURE: &str = "it already holds something that is not an SVG picture";

/// Tells whether `text` is one `svg` element with nothing around it but what XML allows there. A web page with a
/// picture in it does not count.
fn is_svg(text: impl BufRead) -> bool {
    let mut reader = quick_xml::Reader::from_reader(text);
    let mut buffer = Vec::new();
    let mut depth = 0_usize;
    let mut pictures = 0;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) if depth > 0 || tag.local_name().as_ref() == "svg" => {
                pictures += usize::from(depth == 0);
                depth += 1;
            }
            Ok(Event::Empty(tag)) if depth == 0 && tag.local_name().as_ref() == "svg" => pictures += 1,
            Ok(Event::End(_)) if depth > 0 => depth -= 1,
            Ok(Event::Eof) => return pictures == 1 && depth == 0,
            Ok(Event::Decl(_) | Event::DocType(_) | Event::Comment(_) | Event::PI(_)) => {}
            Ok(Event::Text(text)) if text.trim().is_empty() => {}
            Ok(_) if depth > 0 => {}
            _ => return false,
        }
    }
}

/// Tells whether a picture at `path` would replace something that is not a picture. A descriptor is only written to, so
/// it is safe.
pub fn would_destroy(path: &Path) -> bool {
    let has_content = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    has_content && !is_descriptor(path) && !File::open(path).is_ok_and(|file| is_svg(BufReader::new(file)))
}

/// A picture that has been written, and is waiting to be put in its place.
pub struct StagedPicture {
    replacement: Replacement,
    name: String,
}

impl StagedPicture {
    pub fn new(picture: &Picture, path: &Path) -> Result<Self, Failure> {
        let name = path.display().to_string();
        let unwritable = |error| Failure::writing_to(&name, error);
        let mut replacement = Replacement::new(path).map_err(unwritable)?;
        // The file may have changed since the start, which in the REPL can be hours ago.
        if would_destroy(path) {
            return Err(unwritable(io::Error::other(NOT_A_PICTURE)));
        }
        replacement.writer().write_all(as_svg(picture).as_bytes()).map_err(unwritable)?;
        Ok(Self { replacement, name })
    }

    pub fn finish(self) -> Result<(), Failure> {
        self.replacement.finish().map(drop).map_err(|error| Failure::writing_to(&self.name, error))
    }
}

#[cfg(test)]
mod tests {
    use super::is_svg;

    #[test]
    fn only_a_whole_picture_is_one() {
        let prolog = "\u{FEFF}<?xml version=\"1.0\"?>\n<!DOCTYPE svg>\n<!-- by hand -->\n";
        for picture in ["<svg/>", "<svg><g><svg/></g><text>a &lt; b</text></svg>\n", "<s:svg></s:svg>"] {
            assert!(is_svg(picture.as_bytes()), "{picture}");
            assert!(is_svg(format!("{prolog}{picture}").as_bytes()), "{picture}");
        }
        let pages = ["<html><svg></svg></html>", "# Report\n<svg/>", "<svg></svg>\nmy notes", "<svg/><p>mine</p>"];
        for other in pages.into_iter().chain(["<svg/><svg/>", "<svg><g>", "<svgs/>", "<!-- <svg/> -->", "x,y\n"]) {
            assert!(!is_svg(other.as_bytes()), "{other}");
        }
    }
}
