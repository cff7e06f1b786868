//! Finds the separator and the header row at the start of a table.

use super::header::{Likeness, likeness};
use crate::input::line_end;
use crate::table::TableSettings;
use crate::table::text::cell::{Look, is_datum};
use crate::table::text::records::{Record, Row, Separator, records};

/// In the order in which they win a tie. A table of one column gets the first, which leaves commas in its cells.
const SEPARATORS: [Separator; 5] =
    [Separator::Byte(b'\t'), Separator::Byte(b','), Separator::Byte(b';'), Separator::Byte(b'|'), Separator::Spaces];
/// The header is looked for in so many records, and in the rest of the sample only if it is not there.
const FIRST_RECORDS: usize = 200;
/// Rows between the header and the data: units, kinds of sampling, rules.
pub const MOST_HEAD_ROWS: usize = 8;

#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: Separator,
    /// Of the header, or of the data if there is none.
    pub start: usize,
    pub has_header: bool,
    pub is_first_block: bool,
}

impl Dialect {
    pub fn for_later_block(self) -> Self {
        Self { start: 0, has_header: true, is_first_block: false, ..self }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    #[default]
    Unlike,
    /// As wide as the data below, but with numbers of its own.
    Data,
    Header,
}

/// How much a row looks like the start of the table. Earlier fields weigh more.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// The wanted names in it.
    named: usize,
    shape: Shape,
    /// The rows of data below, counted only as far as it tells a table from a title.
    depth: usize,
    /// Its cells with something in them. Of rows that are evidently a header, the first wins instead.
    filled: usize,
    is_plain: bool,
}

struct Candidate {
    score: Score,
    /// In the first rows of data that are as wide.
    numbers: usize,
    dialect: Dialect,
}

fn count(row: Row, test: impl Fn(Look) -> bool) -> usize {
    row.all().filter(|cell| test(Look::of(cell))).count()
}

/// Whether `row` has a value, and is no comment.
pub fn is_data(row: Row, separator: Separator) -> bool {
    let is_comment = row.is_marked_as_comment() && (separator == Separator::Spaces || row.raw(0).contains(' '));
    !is_comment && row.all().any(|cell| Look::of(&cell).is_value())
}

fn named(row: Row, wanted: &[String], least: Likeness) -> usize {
    wanted.iter().filter(|name| row.all().any(|cell| likeness(&cell, name) >= least)).count()
}

/// `rows[0]` as the first row of the table.
fn judge(rows: &[Record], separator: Separator, wanted: &[String], has_header: bool) -> Candidate {
    let below = &rows[usize::from(has_header)..rows.len().min(MOST_HEAD_ROWS + 4)];
    let gap = below.iter().take_while(|record| !is_data(record.row(), separator)).count();
    let data: Vec<Row> = below[gap..].iter().take(3).map(Record::row).collect();
    let width = data.first().map_or(rows[0].cells.len(), |row| row.cells.len());
    let own = if has_header { rows[0].as_head(separator, width) } else { rows[0].clone() };
    let (row, is_aligned) = (own.row(), separator == Separator::Spaces);

    let fits = |other: &&Row| other.is_as_wide(row.cells.len()) || row.is_as_wide(other.cells.len());
    let is_measure = data.first().is_none_or(|row| row.cells.len() == 2 && Look::of(&row.get(1)) == Look::Word);
    let named_here = named(row, wanted, Likeness::Start);
    // A comment that speaks of a column is no header if the real one follows.
    let is_outdone = below[..gap].iter().map(Record::row).any(|other| {
        row.is_marked_as_comment() && !other.is_marked_as_comment() && named(other, wanted, Likeness::Name) > 0
    });
    let is_shaped = row.cells.len() > 1
        && (data.is_empty() && !is_aligned && below.len() < MOST_HEAD_ROWS || data.iter().any(|row| fits(&row)))
        && !(is_aligned
            && (is_measure && (named_here == 0 || row.raw(1).starts_with(['(', '[']))
                || width != row.cells.len()
                || row.raw(0).matches([',', ';']).count() > 2))
        && (has_header || gap == 0)
        && !is_outdone;
    let names_numbers = data.first().is_none_or(|first| {
        let numeric = (0..first.cells.len()).filter(|index| Look::of(&first.get(*index)) == Look::Number);
        let (named, unnamed): (Vec<_>, Vec<_>) = numeric.partition(|index| !row.get(*index).is_empty());
        named.len() >= unnamed.len()
    });
    let shape = match row.all().filter(|cell| is_datum(cell)).count() {
        _ if !is_shaped => Shape::Unlike,
        0 if has_header && (named_here > 0 || names_numbers) => Shape::Header,
        _ => Shape::Data,
    };
    let has_unit = row
        .all()
        .any(|cell| wanted.iter().any(|name| likeness(&cell, name) == Likeness::Name && cell.len() > name.len()));
    let is_apart = below[..below.len().min(gap + 1)].iter().skip(1).any(|record| record.follows_blank);
    let depth = match data.iter().take_while(|row| fits(row) && is_data(**row, separator)).count() {
        _ if is_apart => 0,
        1.. if has_unit => 2,
        depth => depth.min(2),
    };
    let is_found = !has_header || named_here > 0 && shape == Shape::Header;
    let is_evident = row.filled() + 1 >= width.max(4)
        && data.first().is_some_and(|first| count(*first, |look| look == Look::Number) > 1);
    let score = Score {
        named: named_here,
        shape,
        depth,
        filled: if is_found || is_evident { usize::MAX } else { row.filled() },
        is_plain: is_found || !row.is_marked_as_comment() && !row.get(0).ends_with(':'),
    };
    let numbers = below[gap..]
        .iter()
        .map(Record::row)
        .filter(|row| is_shaped && fits(&row))
        .take(MOST_HEAD_ROWS)
        .map(|row| count(row, |look| look == Look::Number))
        .sum();
    Candidate {
        score,
        numbers,
        dialect: Dialect { separator, start: own.span.start, has_header, is_first_block: true },
    }
}

/// The first of the best.
fn best<T, K: Ord>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Option<T> {
    items.min_by_key(|item| std::cmp::Reverse(key(item)))
}

fn search(
    sample: &str,
    settings: &TableSettings,
    wanted: &[String],
    has_header: bool,
    most: usize,
) -> Option<Candidate> {
    let skip_line = |start: usize, _| line_end(sample.as_bytes(), start).1;
    let start = (0..settings.title_lines.unwrap_or(0).min(sample.len())).fold(0, skip_line);
    let separators = settings.separator.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
    let candidates = separators.iter().filter_map(|&separator| {
        let rows: Vec<Record> = records(sample, start, separator).take(most.saturating_add(MOST_HEAD_ROWS)).collect();
        let tried = rows.len().min(if settings.title_lines.is_some() { 1 } else { most });
        let may_start = |index: &usize| match has_header {
            true => {
                *index < FIRST_RECORDS || wanted.is_empty() || named(rows[*index].row(), wanted, Likeness::Start) > 0
            }
            false => tried == 1 || is_data(rows[*index].row(), separator),
        };
        let judged = (0..tried).filter(may_start).map(|index| judge(&rows[index..], separator, wanted, has_header));
        let is_eligible = |found: &Candidate| {
            separator != Separator::Spaces || settings.separator.is_some() || found.score.shape > Shape::Unlike
        };
        best(judged.filter(is_eligible), |found| found.score)
    });
    best(candidates, |found| {
        let Candidate { score, numbers, dialect } = found;
        let is_delimited = score.shape > Shape::Unlike && dialect.separator != Separator::Spaces;
        // Any prose splits at its spaces, so a delimiter that gives a table of numbers comes first.
        let is_table = is_delimited && score.depth > 1 && *numbers > 2;
        (
            score.named,
            is_table,
            is_delimited && score.named > 0,
            score.shape,
            score.depth,
            is_delimited && *numbers > 0,
            *numbers,
            is_delimited,
            score.filled,
        )
    })
}

pub fn detect(sample: &str, settings: &TableSettings, wanted: &[String]) -> Dialect {
    let names: Vec<String> = wanted.iter().filter(|name| !name.starts_with('$')).cloned().collect();
    let find = |names: &[String], has_header| {
        let is_sure =
            |found: &Candidate| found.score.shape > Shape::Unlike && (found.score.named > 0 || names.is_empty());
        let early = search(sample, settings, names, has_header, FIRST_RECORDS);
        if early.as_ref().is_some_and(is_sure) {
            early
        } else {
            search(sample, settings, names, has_header, usize::MAX)
        }
    };
    let with_header = if settings.has_no_header { None } else { find(&names, true) };
    let is_all_data = |found: &Candidate| {
        let first = records(sample, found.dialect.start, found.dialect.separator).next();
        let has_numbers = first.is_some_and(|first| {
            2 * first.row().all().filter(|cell| is_datum(cell)).count() >= first.row().filled()
                && count(first.row(), |look| look == Look::Number) > 0
        });
        has_numbers && names.is_empty() && settings.title_lines.is_none()
    };
    let found = with_header.filter(|found| !is_all_data(found)).or_else(|| find(&[], false));
    let separator = settings.separator.unwrap_or(SEPARATORS[0]);
    found.map_or(Dialect { separator, start: sample.len(), has_header: false, is_first_block: true }, |found| {
        found.dialect
    })
}
