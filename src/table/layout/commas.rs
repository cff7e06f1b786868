//! Finds out from the sample of a table whether a comma in a number is a decimal mark or groups thousands.
//!
//! A cell such as `2,5` or `1,234.5` can be read in only one way, and settles the matter for cells such as `1,234`.
//! The columns that are worked on are asked first, because other columns may hold versions, lists or dates.
//! If an option says what a comma means, the same evidence shows whether the file contradicts the option.

use super::header::{Likeness, likeness};
use super::{Layout, dialect};
use crate::error::{Error, excerpt};
use crate::input::{Commas, readings, token_length};
use crate::session::Session;
use crate::table::TableSettings;
use crate::table::text::cell::{Reader, is_money_sign};
use crate::table::text::records::Separator;

const DECIMAL_COMMA_NOTE: &str =
    "commas in numbers are read as decimal marks; if they group thousands, pass `--thousands-comma`";
const DECIMAL_POINT_NOTE: &str =
    "points in numbers are read as decimal marks; if they group thousands, pass `--decimal-comma`";
const SPLIT_AT_COMMAS: &str = "commas separate the cells and no number has one";

/// What the numbers in some columns show of their decimal mark.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    /// Some number can be read only with a decimal point, as `2.5` can.
    has_decimal_point: bool,
    /// Some number can be read only with a decimal comma, as `2,5` can.
    has_decimal_comma: bool,
    /// Some number has a comma that can be read in both ways, as in `1,234`.
    has_unclear_comma: bool,
    /// Some number has a point that can be read in both ways, as in `1.234`.
    has_unclear_point: bool,
}

impl Evidence {
    fn of(layout: &Layout, columns: impl Iterator<Item = usize>) -> Self {
        let mut evidence = Self::default();
        for cell in columns.flat_map(|index| layout.cells(index)) {
            evidence.add(&cell);
        }
        evidence
    }

    fn add(&mut self, cell: &str) {
        // Once a decimal point has been seen, only a cell with a comma can say more.
        let may_say_more = cell.contains(',') || !self.has_decimal_point && cell.contains('.');
        if !may_say_more {
            return;
        }
        let unsigned = cell.trim_start_matches(|c| "-+−<>( ".contains(c) || is_money_sign(c));
        let number = &unsigned[..token_length(unsigned)];
        match readings(number) {
            (None, None) => {}
            (Some(_), None) => self.has_decimal_point = true,
            (None, Some(_)) => self.has_decimal_comma = true,
            (Some(with_point), Some(with_comma)) if with_point == with_comma => {}
            _ if number.contains(',') => self.has_unclear_comma = true,
            _ => self.has_unclear_point = true,
        }
    }

    fn is_clear(self) -> bool {
        self.has_decimal_point || self.has_decimal_comma
    }

    /// Tells whether some number can be read only as `commas` says.
    fn confirms(self, commas: Commas) -> bool {
        if commas == Commas::Decimal { self.has_decimal_comma } else { self.has_decimal_point }
    }

    /// Tells whether `commas` makes some mark group thousands, though it may as well be a decimal mark.
    fn has_unclear_group(self, commas: Commas) -> bool {
        if commas == Commas::Decimal { self.has_unclear_point } else { self.has_unclear_comma }
    }
}

/// Returns what shows that `commas` is wrong for the column at `index`, in words that follow "but".
fn contradiction(commas: Commas, index: usize, layout: &Layout, settings: &TableSettings) -> Option<&'static str> {
    let column = Evidence::of(layout, std::iter::once(index));
    if !column.has_unclear_group(commas) || column.confirms(commas) {
        return None;
    }
    let numeric_columns = (0..layout.width).filter(|index| layout.is_numeric[*index]);
    let table = *layout.decimal_marks.get_or_init(|| Evidence::of(layout, numeric_columns));
    // The column's own cells outweigh those of other columns.
    let evidence = if column.is_clear() { column } else { table };
    if evidence.confirms(commas) {
        return None;
    }
    if evidence.has_decimal_comma {
        return Some("other cells have a decimal comma");
    }
    if evidence.has_decimal_point {
        return Some("other cells have a decimal point");
    }
    let is_split_at_commas = layout.dialect.separator == Separator::Byte(b',') && settings.separator.is_none();
    let lacks_decimal_commas = commas == Commas::Decimal && is_split_at_commas && !table.has_unclear_comma;
    lacks_decimal_commas.then_some(SPLIT_AT_COMMAS)
}

/// Refuses the column at `index` if the user's choice of decimal mark makes its numbers a thousand times as large, and
/// the file contradicts that choice.
pub fn check_option(index: usize, layout: &Layout, settings: &TableSettings) -> Result<(), Error> {
    let (option, mark) = match settings.commas {
        // The stored numbers of a workbook are written with the chosen mark, so they are no evidence.
        _ if settings.has_settled_commas => return Ok(()),
        Commas::Unknown => return Ok(()),
        Commas::Decimal => ("decimal-comma", "points"),
        Commas::Thousands => ("thousands-comma", "commas"),
    };
    let Some(reason) = contradiction(settings.commas, index, layout, settings) else { return Ok(()) };
    let title = excerpt(&layout.title(index));
    let message = format!("with `--{option}`, the {mark} in `{title}` would group thousands, but {reason}");
    let other_option = if settings.commas == Commas::Decimal { "thousands-comma" } else { "decimal-comma" };
    let help = format!("if they are decimal marks, pass `--{other_option}` instead");
    let if_groups = (reason == SPLIT_AT_COMMAS).then(|| "if they do group thousands, add `--delimiter ,`".to_owned());
    Err(Error::ambiguous(message).with_help(help).with_any_help(if_groups))
}

/// Returns the indices of the columns whose numbers the options ask to be read.
fn used_columns(layout: &Layout, settings: &TableSettings) -> impl Iterator<Item = usize> {
    let wanted = settings.names_of_numbers();
    // Rows are copied for the grid of a plate, whose text does not have the names that the options use.
    let uses_all = wanted.is_empty() || settings.target.is_some() || settings.copies_rows;
    (0..layout.width).filter(move |&index| {
        let names_column = |name: &String| {
            likeness(&layout.title(index), name) >= Likeness::Start || *name == format!("${}", index + 1)
        };
        wanted.iter().any(names_column) || uses_all && layout.is_numeric[index]
    })
}

/// Returns what a comma means in the numbers of `layout`, and the note that tells the user of a guess.
fn judge(layout: &Layout, settings: &TableSettings) -> (Commas, Option<&'static str>) {
    let separator = layout.dialect.separator;
    let used = Evidence::of(layout, used_columns(layout, settings));
    let needs_other_columns = !used.is_clear() && separator != Separator::Byte(b',');
    let overall = if needs_other_columns { Evidence::of(layout, 0..layout.width) } else { used };

    if overall.has_decimal_point {
        let groups_thousands = used.has_decimal_point && !overall.has_decimal_comma;
        return (if groups_thousands { Commas::Thousands } else { Commas::Unknown }, None);
    }
    // Spreadsheets separate cells with semicolons in the countries that write a decimal comma.
    let has_semicolons = separator == Separator::Byte(b';');
    if overall.has_decimal_comma || has_semicolons && used.has_unclear_comma {
        return (Commas::Decimal, Some(DECIMAL_COMMA_NOTE));
    }
    let points_may_group = has_semicolons && used.has_unclear_point;
    (Commas::Unknown, points_may_group.then_some(DECIMAL_POINT_NOTE))
}

/// Settles `reader.commas` if it is still unknown.
pub fn detect(layout: &Layout, reader: &mut Reader) {
    if reader.commas != Commas::Unknown || reader.settings.has_settled_commas {
        return;
    }
    let (commas, note) = judge(layout, reader.settings);
    reader.commas = commas;
    if let Some(note) = note {
        reader.report.say(note);
    }
}

/// Returns what a comma means in the table that `text` starts with, and the note that tells the user of a guess.
pub fn of_text(text: &str, settings: &TableSettings, session: &Session) -> (Commas, Option<&'static str>) {
    let dialect = dialect::detect(text, settings, &settings.names_in_header());
    let layout = Layout::new(text, dialect, &Reader::new(session, settings));
    judge(&layout, settings)
}
