//! Writes an error for a person, with the line of input that caused it and a mark under the place. A very long line is
//! cut down to the part around that place.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};

use super::escaped;
use crate::error::Error;

/// This many bytes of a long line are shown on each side of the place.
const CONTEXT: usize = 48;
/// A longer stretch of input is cut short.
const WIDEST: usize = 160;

/// Where some input came from.
#[derive(Clone, Copy, Default)]
pub struct Origin<'a> {
    pub file: Option<&'a str>,
    /// This is the number of the input's first line, if the input is part of a file or a stream.
    pub line: Option<u64>,
    /// This replaces the line number in the message, if there is a better description such as a row and a column.
    pub detail: Option<&'a str>,
}

/// Returns the stretch of `input` to show for a fault at `place`: its line, or the part of a long line around it.
fn window(input: &str, place: &Range<usize>) -> Range<usize> {
    let line_start = input[..place.start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let line_end = input[place.start..].find(['\n', '\r']).map_or(input.len(), |at| place.start + at);
    if line_end - line_start <= WIDEST {
        return line_start..line_end;
    }
    let end = place.end.min(line_end);
    // Of a long place the end is shown, since a long chain of operations fails at its last operand.
    let start = place.start.max(end.saturating_sub(WIDEST - 2 * CONTEXT));
    input.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start))
        ..input.floor_char_boundary((end + CONTEXT).min(line_end))
}

/// The part of the input that is shown, as printable text with `…` where its line is cut.
struct Excerpt<'a> {
    input: &'a str,
    shown: Range<usize>,
}

impl Excerpt<'_> {
    fn leading_mark(&self) -> &'static str {
        let before = &self.input[..self.shown.start];
        if before.is_empty() || before.ends_with(['\n', '\r']) { "" } else { "…" }
    }

    fn trailing_mark(&self) -> &'static str {
        let after = &self.input[self.shown.end..];
        if after.is_empty() || after.starts_with(['\n', '\r']) { "" } else { "…" }
    }

    /// Returns the text from the start of the excerpt up to the offset `end` of the input.
    fn text_up_to(&self, end: usize) -> String {
        let text = self.input[self.shown.start..end].replace('\t', " ");
        format!("{}{}", self.leading_mark(), escaped(&text))
    }

    fn text(&self) -> String {
        self.text_up_to(self.shown.end) + self.trailing_mark()
    }

    /// Returns where a `range` of the input lies in [`Self::text`]. Escapes make that text longer than the input.
    fn locate(&self, range: Range<usize>) -> Range<usize> {
        let offset = |at: usize| {
            let inside = at.clamp(self.shown.start, self.shown.end);
            self.text_up_to(self.input.floor_char_boundary(inside)).len()
        };
        offset(range.start)..offset(range.end)
    }

    /// Returns a mark for each label of `error` that is in sight, and one for its `place` if no label starts there.
    fn marks<'e>(&self, error: &'e Error, place: Range<usize>) -> Vec<Annotation<'e>> {
        let mut marks = Vec::new();
        let mut is_place_labelled = false;
        for (span, label) in error.labels() {
            let is_in_sight = span.start() <= self.shown.end && span.end() > self.shown.start;
            if is_in_sight {
                is_place_labelled |= place.contains(&span.start());
                marks.push(AnnotationKind::Primary.span(self.locate(span.range())).label(escaped(label)));
            }
        }
        if !is_place_labelled {
            marks.push(AnnotationKind::Primary.span(self.locate(place)));
        }
        marks
    }
}

/// Returns the message of `error`, after the file and the `line` that it is in.
fn title(error: &Error, origin: Origin, line: Option<u64>) -> String {
    let mut whereabouts = Vec::from_iter(origin.file.map(str::to_owned));
    match origin.detail {
        Some(detail) => whereabouts.push(detail.to_owned()),
        None => whereabouts.extend(line.map(|line| format!("line {line}"))),
    }
    if whereabouts.is_empty() {
        return error.to_string();
    }
    format!("{}: {error}", whereabouts.join(", "))
}

/// Writes the message, the input with the place marked, and the suggested fixes. The text does not end in a newline.
pub fn diagnostic(error: &Error, input: &str, origin: Origin, coloured: bool) -> String {
    let place = error.span().filter(|place| input.get(place.clone()).is_some());
    let start = place.as_ref().map_or(0, |place| place.start);
    let lines_before = input[..start].matches('\n').count() as u64;
    let line = origin.line.map(|line| line + lines_before);

    let title = title(error, origin, line);
    let mut group = annotate_snippets::Group::with_title(Level::ERROR.primary_title(escaped(&title)));
    if let Some(place) = place {
        let excerpt = Excerpt { input, shown: window(input, &place) };
        let first_line = line.unwrap_or(1 + lines_before) as usize;
        let snippet = Snippet::source(excerpt.text()).line_start(first_line);
        group = group.element(snippet.annotations(excerpt.marks(error, place)));
    }
    let helps = error.help().iter().map(|help| Level::HELP.message(escaped(help)));
    let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(8 * WIDEST).render(&[group.elements(helps)])
}
