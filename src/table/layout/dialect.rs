//! Finds the separator and the header row at the start of a table.

use super::header::{Likeness, folded, likeness};
use crate::input::{Missing, line_end};
use crate::table::TableSettings;
use crate::table::text::cell::{Look, is_datum};
use crate::table::text::records::{Record, Row, Separator, records};

/// In the order in which they win a tie. A table of one column gets the first, which leaves commas in its cells.
pub const SEPARATORS: [Separator; 5] =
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

/// A row that may start the table, with the rows under it.
struct Start<'a> {
    row: Row<'a>,
    has_header: bool,
    is_aligned: bool,
    /// Whether its line starts with a comment mark, which `row` may have lost.
    is_comment: bool,
    /// The rows down to the first with data, and those from there on.
    gap: &'a [Record<'a>],
    rest: &'a [Record<'a>],
    /// The first few of the rest.
    data: Vec<Row<'a>>,
    /// The cells in the first row of data.
    width: usize,
    wanted: &'a [String],
    named: usize,
}

impl Start<'_> {
    fn fits(&self, other: Row) -> bool {
        other.is_as_wide(self.row.cells.len()) || self.row.is_as_wide(other.cells.len())
    }

    /// Whether its spaces do not separate columns: in `7 m`, `len (km)` or `3 + 4i`, or in a line with other delimiters.
    fn is_falsely_aligned(&self) -> bool {
        let has_measures =
            self.data.first().is_none_or(|row| row.cells.len() == 2 && Look::of(&row.get(1)) == Look::Word);
        let is_one_title = self.named == 0 || self.row.raw(1).starts_with(['(', '[']);
        let has_delimiters = self.row.raw(0).matches([',', ';']).count() > 2;
        let is_split_at =
            |row: &Row, at: usize| matches!(&*row.get(at - 1), "+" | "-") && row.get(at).ends_with(['i', 'j']);
        let has_complex = self.data.first().is_some_and(|row| (1..row.cells.len()).any(|at| is_split_at(row, at)));
        self.is_aligned
            && (has_complex || has_measures && is_one_title || self.width != self.row.cells.len() || has_delimiters)
    }

    /// Whether it is a comment that speaks of a column, and the real header follows.
    fn is_outdone(&self) -> bool {
        let is_real = |other: Row| !other.is_marked_as_comment() && named(other, self.wanted, Likeness::Name) > 0;
        self.row.is_marked_as_comment() && self.gap.iter().map(Record::row).any(is_real)
    }

    /// Whether it is a comment that sets something, as `#VAR = 13` does.
    fn is_setting(&self) -> bool {
        self.has_header && self.named == 0 && self.is_comment && self.row.all().any(|cell| cell == "=")
    }

    /// Whether it has the width of a table's first row.
    fn is_shaped(&self) -> bool {
        let is_without_data = self.data.is_empty() && !self.is_aligned && self.gap.len() < MOST_HEAD_ROWS;
        let is_as_wide_as_data = self.data.iter().any(|row| self.fits(*row));
        self.row.cells.len() > 1
            && (is_without_data || is_as_wide_as_data)
            && (self.has_header || self.gap.is_empty())
            && !(self.is_falsely_aligned() || self.is_outdone() || self.is_setting())
    }

    /// Whether it has something over most of the numbers.
    fn names_numbers(&self) -> bool {
        self.data.first().is_none_or(|first| {
            let numeric = (0..first.cells.len()).filter(|index| Look::of(&first.get(*index)) == Look::Number);
            let (named, unnamed): (Vec<_>, Vec<_>) = numeric.partition(|index| !self.row.get(*index).is_empty());
            named.len() >= unnamed.len()
        })
    }

    fn shape(&self) -> Shape {
        let has_data = self.row.all().any(|cell| is_datum(&cell));
        let is_grid = || self.data.first().is_some_and(|first| is_grid_head(self.row, *first));
        let has_names = !has_data && (self.named > 0 || self.names_numbers());
        match () {
            () if !self.is_shaped() => Shape::Unlike,
            () if self.has_header && (has_names || is_grid()) => Shape::Header,
            () => Shape::Data,
        }
    }

    fn depth(&self, separator: Separator) -> usize {
        let is_name_and_unit =
            |cell: &str, name: &String| likeness(cell, name) == Likeness::Name && cell.len() > name.len();
        let has_unit = self.row.all().any(|cell| self.wanted.iter().any(|name| is_name_and_unit(&cell, name)));
        let is_apart = self.gap.iter().chain(self.rest.first()).skip(1).any(|record| record.follows_blank);
        match self.data.iter().take_while(|row| self.fits(**row) && is_data(**row, separator)).count() {
            _ if is_apart => 0,
            1.. if has_unit => 2,
            depth => depth.min(2),
        }
    }
}

/// `rows[0]` as the first row of the table.
fn judge(rows: &[Record], separator: Separator, wanted: &[String], has_header: bool) -> Candidate {
    let below = &rows[usize::from(has_header)..rows.len().min(MOST_HEAD_ROWS + 4)];
    let (gap, rest) = below.split_at(below.iter().take_while(|record| !is_data(record.row(), separator)).count());
    let data: Vec<Row> = rest.iter().take(3).map(Record::row).collect();
    let width = data.first().map_or(rows[0].cells.len(), |row| row.cells.len());
    let own = if has_header { rows[0].as_head(separator, width) } else { rows[0].clone() };
    let (row, is_aligned) = (own.row(), separator == Separator::Spaces);
    let named = named(row, wanted, Likeness::Start);
    let is_comment = rows[0].row().is_marked_as_comment();
    let start = Start { row, has_header, is_aligned, is_comment, gap, rest, data, width, wanted, named };

    let shape = start.shape();
    let numbers_in = |row: Row| count(row, |look| look == Look::Number);
    let is_found = !has_header || named > 0 && shape == Shape::Header;
    let is_evident = row.filled() + 1 >= width.max(4) && start.data.first().is_some_and(|first| numbers_in(*first) > 1);
    let score = Score {
        named,
        shape,
        depth: start.depth(separator),
        filled: if is_found || is_evident { usize::MAX } else { row.filled() },
        is_plain: is_found || !row.is_marked_as_comment() && !row.get(0).ends_with(':'),
    };
    let fitting = rest.iter().map(Record::row).filter(|row| shape != Shape::Unlike && start.fits(*row));
    let numbers = fitting.take(MOST_HEAD_ROWS).map(numbers_in).sum();
    Candidate {
        score,
        numbers,
        dialect: Dialect { separator, start: own.span.start, has_header, is_first_block: true },
    }
}

/// Whether the numbers in `row` only count the columns, as those of a plate or a spectrum do, and those in `next` do not.
fn is_grid_head(row: Row, next: Row) -> bool {
    let counts = |row: Row| {
        let numbers: Vec<i32> =
            row.all().skip(1).filter(|cell| !cell.is_empty()).map_while(|cell| cell.parse().ok()).collect();
        let step = |pair: &[i32]| i64::from(pair[1]) - i64::from(pair[0]);
        let is_even = numbers.windows(2).all(|pair| step(pair) > 0 && step(pair) == step(&numbers));
        if is_even && numbers.len() + 2 >= row.filled() { numbers } else { Vec::new() }
    };
    let (own, has_corner) = (counts(row), !Look::of(&row.get(0)).is_value());
    let is_plate = own.starts_with(&[1, 2]) && next.get(0) == "A";
    has_corner
        && (is_plate
            || own.len() > 2 && counts(next).len() < own.len() && next.all().any(|cell| cell.contains(['.', ','])))
}

/// Whether the row that was taken for a header has numbers where the `next` one does.
fn is_row_of_data(row: Row, next: Option<Row>) -> bool {
    let numbers = count(row, |look| look == Look::Number);
    let is_mostly_data = 2 * row.all().filter(|cell| is_datum(cell)).count() >= row.filled();
    let Some(next) = next else { return numbers > 0 && is_mostly_data };
    let is_title = |cell: &str| Look::of(cell) == Look::Word && !Missing::default().covers(cell);
    let has_title = row.all().zip(next.all()).any(|(own, below)| is_title(&own) && is_datum(&below));
    numbers > 0 && !has_title && !is_grid_head(row, next)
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
            // A directive such as `@TYPE xy` is no header.
            true if rows[*index].row().raw(0).starts_with('@') && tried > 1 => {
                named(rows[*index].row(), wanted, Likeness::Start) > 0
            }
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

fn header_of<'a>(sample: &'a str, found: &Candidate) -> Option<Record<'a>> {
    records(sample, found.dialect.start, found.dialect.separator).next()
}

/// Whether `row` may be a key and its value, of which only the value is one of the `wanted` names.
fn is_pair(row: Row, wanted: &[String]) -> bool {
    let is_name = |index: usize| wanted.iter().any(|name| folded(&row.get(index)) == folded(name));
    row.filled() == 2 && is_name(1) && !is_name(0)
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
    let is_setting = |found: &Candidate| header_of(sample, found).is_some_and(|header| is_pair(header.row(), &names));
    // `Mode,ABS` above the table only speaks of the column `ABS`. The header that is found without names is the real one.
    let real_header = |setting: Candidate| {
        let has_names = |found: &Candidate| {
            header_of(sample, found).is_some_and(|header| {
                header.row().filled() > 2 && named(header.row(), &names, Likeness::Start) >= setting.score.named
            })
        };
        find(&[], true).filter(has_names).unwrap_or(setting)
    };
    let with_header = if settings.has_no_header { None } else { find(&names, true) };
    let with_header = with_header.map(|found| if is_setting(&found) { real_header(found) } else { found });
    let is_all_data = |found: &Candidate| {
        let mut rows = records(sample, found.dialect.start, found.dialect.separator);
        let (first, next) = (rows.next(), rows.next());
        let is_data = first.is_some_and(|first| is_row_of_data(first.row(), next.as_ref().map(Record::row)));
        // Beside a column that goes by its number, a name that is found in a row of numbers is a unit.
        let has_numbered_column = names.len() < wanted.len();
        is_data && (names.is_empty() || has_numbered_column) && settings.title_lines.is_none()
    };
    let found = with_header.filter(|found| !is_all_data(found)).or_else(|| find(&[], false));
    let separator = settings.separator.unwrap_or(SEPARATORS[0]);
    found.map_or(Dialect { separator, start: sample.len(), has_header: false, is_first_block: true }, |found| {
        found.dialect
    })
}
