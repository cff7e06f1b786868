//! Writes an error for a person, with the line of input that caused it and a mark under the place. A very long line is
//! cut down to the part around that place.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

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

/// Writes the message, the input with the place marked, and the suggested fixes. The text does not end in a newline.
pub fn diagnostic(error: &Error, input: &str, origin: Origin, coloured: bool) -> String {
    let place = error.span().filter(|place| input.get(place.clone()).is_some());
    let lines_before = input[..place.as_ref().map_or(0, |place| place.start)].matches('\n').count() as u64;
    let line = origin.line.map(|line| line + lines_before);
    let whereabouts: Vec<String> = [
        origin.file.map(str::to_owned),
        line.filter(|_| origin.detail.is_none()).map(|line| format!("line {line}")),
        origin.detail.map(str::to_owned),
    ]
    .into_iter()
    .flatten()
    .collect();
    let title = if whereabouts.is_empty() { error.to_string() } else { format!("{}: {error}", whereabouts.join(", ")) };
    let title = escaped(&title);

    let shown = place.as_ref().map_or(0..0, |place| window(input, place));
    let is_cut = |side: &str, at_line_end: bool| if side.is_empty() || at_line_end { "" } else { "…" };
    let (before, after) = (&input[..shown.start], &input[shown.end..]);
    let (lead, trail) =
        (is_cut(before, before.ends_with(['\n', '\r'])), is_cut(after, after.starts_with(['\n', '\r'])));
    let visible = |text: &str| escaped(&text.replace('\t', " ")).into_owned();
    let source = format!("{lead}{}{trail}", visible(&input[shown.clone()]));
    let offset = |at: usize| {
        lead.len() + visible(&input[shown.start..input.floor_char_boundary(at.clamp(shown.start, shown.end))]).len()
    };
    let mapped = |range: Range<usize>| offset(range.start)..offset(range.end);

    let mut group = annotate_snippets::Group::with_title(Level::ERROR.primary_title(&*title));
    if let Some(place) = place {
        let labels: Vec<_> =
            error.labels().iter().filter(|(span, _)| span.start() <= shown.end && span.end() > shown.start).collect();
        let is_labelled = labels.iter().any(|(span, _)| place.contains(&span.start()));
        let marks =
            labels.iter().map(|(span, label)| AnnotationKind::Primary.span(mapped(span.range())).label(escaped(label)));
        let plain_mark = (!is_labelled).then(|| AnnotationKind::Primary.span(mapped(place)));
        let first_line = line.unwrap_or(1 + lines_before) as usize;
        group = group.element(Snippet::source(&source).line_start(first_line).annotations(marks.chain(plain_mark)));
    }
    let report = [group.elements(error.help().iter().map(|help| Level::HELP.message(escaped(help))))];
    (if coloured { Renderer::styled() } else { Renderer::plain() }).term_width(8 * WIDEST).render(&report)
}
