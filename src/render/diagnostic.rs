//! Writes an error for a person, with the line of input that caused it and a mark under the place. A very long line is
//! cut down to the part around that place. In a terminal, the message and the help wrap, and a label that has no room
//! under the input moves below it.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};

#[cfg(feature = "cli")]
use super::Screen;
use super::escaped;
use super::wrap::{self, width_of};
use crate::error::{Error, Span, excerpt};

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

/// Cuts the stretch `shown` of `input` down to `room` columns, and keeps as much of `place` as it can.
fn narrowed(input: &str, shown: Range<usize>, place: &Range<usize>, room: usize) -> Range<usize> {
    let mut excerpt = Excerpt { input, shown };
    while width_of(&excerpt.text()) > room && !excerpt.shown.is_empty() {
        let Range { start, end } = excerpt.shown;
        let before = place.start.saturating_sub(start);
        let after = end.saturating_sub(place.end);
        if after > before {
            excerpt.shown.end = input.floor_char_boundary(end - 1);
        } else {
            excerpt.shown.start = input.ceil_char_boundary(start + 1);
        }
    }
    excerpt.shown
}

/// Where the labels of an error stand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Labels {
    UnderInput,
    /// Each label is a line of its own, which quotes its part of the input.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command knows the width of a terminal"))]
    AsFootnotes,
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

    fn shows(&self, span: Span) -> bool {
        span.start() <= self.shown.end && span.end() > self.shown.start
    }

    /// Returns a mark for each label of `error` that is in sight, and one for its `place` if no label starts there.
    fn marks<'e>(&self, error: &'e Error, place: Range<usize>, labels: Labels) -> Vec<Annotation<'e>> {
        let mut marks = Vec::new();
        let mut is_place_labelled = false;
        for (span, label) in error.labels() {
            if self.shows(*span) {
                is_place_labelled |= place.contains(&span.start());
                let mark = AnnotationKind::Primary.span(self.locate(span.range()));
                marks.push(if labels == Labels::UnderInput { mark.label(escaped(label)) } else { mark });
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

/// An error with its input, and the way to write it.
struct Diagnostic<'a> {
    error: &'a Error,
    input: &'a str,
    origin: Origin<'a>,
    has_colour: bool,
    /// This is the width of the terminal, if the text goes to one.
    width: Option<usize>,
}

impl Diagnostic<'_> {
    /// Returns `text` in lines that fit after a lead of `indent` columns.
    fn wrapped(&self, text: &str, indent: usize) -> String {
        let text = escaped(text);
        match self.width {
            Some(width) => wrap::lines(&text, width.saturating_sub(indent)).join("\n"),
            None => text.into_owned(),
        }
    }

    fn written(&self, labels: Labels) -> String {
        let Self { error, input, origin, .. } = *self;
        let place = error.span().filter(|place| input.get(place.clone()).is_some());
        let start = place.as_ref().map_or(0, |place| place.start);
        let lines_before = input[..start].matches('\n').count() as u64;
        let line = origin.line.map(|line| line + lines_before);
        let line_number = line.unwrap_or(1 + lines_before);
        let margin = format!("{line_number} | ").len();

        let title = self.wrapped(&title(error, origin, line), "error: ".len());
        let mut group = annotate_snippets::Group::with_title(Level::ERROR.primary_title(title));
        if let Some(place) = place {
            let usual = Excerpt { input, shown: window(input, &place) };
            // A mark may stand just after the end of the input, so it needs one more column.
            let narrow = |width: usize| narrowed(input, usual.shown.clone(), &place, width.saturating_sub(margin + 1));
            let visible = Excerpt { input, shown: self.width.map_or(usual.shown.clone(), narrow) };
            let snippet = Snippet::source(visible.text()).line_start(line_number as usize);
            group = group.element(snippet.annotations(visible.marks(error, place, labels)));

            let is_footnote = |span: Span| usual.shows(span) && (labels == Labels::AsFootnotes || !visible.shows(span));
            for (span, label) in error.labels().iter().filter(|(span, _)| is_footnote(*span)) {
                let footnote = format!("`{}`: {label}", excerpt(input.get(span.range()).unwrap_or_default()));
                group = group.element(Level::NOTE.no_name().message(self.wrapped(&footnote, margin)));
            }
        }
        let helps = error.help().iter().map(|help| Level::HELP.message(self.wrapped(help, margin + "help: ".len())));
        let renderer = if self.has_colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(8 * WIDEST).render(&[group.elements(helps)])
    }
}

/// Writes the message, the input with the place marked, and the suggested fixes. The text does not end in a newline.
pub fn diagnostic(error: &Error, input: &str, origin: Origin, has_colour: bool) -> String {
    Diagnostic { error, input, origin, has_colour, width: None }.written(Labels::UnderInput)
}

/// Writes the same as [`diagnostic`], in lines that fit `screen`.
#[cfg(feature = "cli")]
pub fn diagnostic_on(screen: Screen, error: &Error, input: &str, origin: Origin) -> String {
    let diagnostic = Diagnostic { error, input, origin, has_colour: screen.has_colour, width: Some(screen.width) };
    let text = diagnostic.written(Labels::UnderInput);
    let fits = text.lines().all(|line| width_of(line) <= screen.width);
    if fits { text } else { diagnostic.written(Labels::AsFootnotes) }
}
