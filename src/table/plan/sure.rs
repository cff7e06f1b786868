//! Whether a column's unit is sure. `--to` converts only those, since nobody has looked at the columns that it picks.

use super::route::{absolute_zero, doubt_on_header, doubt_on_reading, needs_note};
use crate::catalog::Chemical;
use crate::catalog::is_formula;
use crate::error::Result;
use crate::session::{Session, Syntax};
use crate::table::layout::Layout;
use crate::table::layout::column::{Column, UnitLocation};
use crate::table::layout::header::{bracket_groups, words};
use crate::table::layout::unit_text::{has_index, is_customary, leading_number};
use crate::table::text::cell::{Look, Reader, split_bound};
use crate::table::text::records::Row;
use crate::unit::{Dimension, Term};

/// Words that say what a column measures, after a unit of that.
const QUANTITIES: [(&str, &str); 16] = [
    ("m", "length height width depth diameter radius distance thickness wavelength altitude elevation extension"),
    ("kg", "mass weight"),
    ("s", "time duration age period"),
    ("K", "temp temperature"),
    ("Pa", "pressure pres press stress strength modulus"),
    ("L", "volume vol"),
    ("m^2", "area"),
    ("m/s", "speed velocity"),
    ("m/s^2", "acc accel acceleration vib vibration rcf"),
    ("N", "force load thrust tension"),
    ("N*m", "torque moment"),
    ("A*s", "charge"),
    ("A*s/V", "capacitance"),
    ("Pa*s", "viscosity"),
    ("tesla", "field"),
    ("mol/mol", "population price cost revenue sales count reads"),
];
/// Units that are as often something else.
const HOMONYMS: &str =
    "C F c e k r R B b D G H P kb Mb Gb mb pt oz mil mils kt Mt Ma ka Gal Ha fps ph pH IU Ft Fr NM cp";
/// Units that the name of a column may contradict: `Temp (deg)`, `Speed (ms)`. So it may a weight: `Load (kg)`.
const LOOSELY_USED: &str = "min in ms deg degree degrees ° mg";
/// Letters that are a code after these names.
const CODES: (&str, &str) = ("M F L R", "sex gender eye ear side hand foot arm leg knee");
const ACCELERATIONS: &str = "a ax ay az a_x a_y a_z aX aY aZ Ax Ay Az";
/// Symbols in lower case that are no word or abbreviation at the end of a name.
const PLAIN_SYMBOLS: &str = "psi psia psig rpm ppm ppb atm mph kph gpm cfm cfs lbs lb ft";
const DATE_PARTS: &str = "yy yyyy year yr mm mo month dd dy day doy date hh hr hour mn min minute ss sec second";
/// The cells that are shown to the evaluator.
const MOST_TRIED: usize = 200;

/// Why a column or a row is left as it is.
pub type Doubt = &'static str;

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// What a conversion is to reach.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub text: &'a str,
    /// Whether it takes any dimension, as `SI` does. Any other says which one is meant.
    pub picks_unit: bool,
}

impl<'a> Target<'a> {
    pub fn new(text: &'a str, session: &Session) -> Result<Self> {
        Ok(Self { text, picks_unit: session.prepare_target(text)?.goal().picks_unit() })
    }

    /// `unit` as it counts for the choice of columns: `C` or `F` may be a temperature on its way here.
    fn reading<'u>(self, unit: &'u str, session: &Session) -> &'u str {
        // The name in `mg/dL as glucose` has no bearing on which columns `--to g/L` takes.
        let unit =
            unit.split_once(" as ").filter(|(_, name)| Chemical::named(name).is_some()).map_or(unit, |(own, _)| own);
        match unit {
            "C" | "F" if !self.picks_unit && absolute_zero(self.text, session).is_some() => "degC",
            _ => unit,
        }
    }

    /// Whether `unit` is not plainly of another kind.
    pub fn may_take(self, unit: &str, session: &Session) -> bool {
        let dimensions =
            dimension(self.reading(unit, session), session).zip(dimension(self.reading(self.text, session), session));
        self.picks_unit || dimensions.is_none_or(|(own, wanted)| own == wanted)
    }
}

fn dimension(unit: &str, session: &Session) -> Option<Dimension> {
    session.unit_of(unit).ok().map(|unit| unit.dimension().clone())
}

/// What follows the power of ten in `10*9/L` or `x10E3/uL`.
fn after_power_of_ten(unit: &str) -> Option<&str> {
    let exponent = unit.trim_start_matches(['x', 'X', '×']).strip_prefix("10")?.strip_prefix(['*', 'E', 'e'])?;
    let rest = exponent.trim_start_matches(|c: char| c.is_ascii_digit());
    Some(rest).filter(|rest| rest.len() < exponent.len() && rest.starts_with('/'))
}

/// Whether `unit`, read as it is spelled, measures something that hardly anybody does.
fn is_far_fetched(unit: &str, session: &Session) -> bool {
    let Some(own) = dimension(unit, session) else { return false };
    let is_like = |other: &str| dimension(other, session).is_some_and(|other| other == own);
    let has_word = |list: &str| unit.split(|c: char| !c.is_alphabetic()).any(|word| is_among(word, list));
    let (above, below) = unit.split_once('/').unwrap_or((unit, ""));
    // `Nm3` and `bar g`, where `V^2/Hz` says that it means a power.
    let mass = dimension("kg", session).unwrap_or_default();
    let of_mass = own.keeping(|base| mass.powers().iter().any(|(own, _)| std::ptr::eq(&**own, base)));
    let has_power_of_mass = !of_mass.is_none() && of_mass != mass && of_mass != mass.inverse();
    // A torque or a pressure, with a weight for the force.
    let has_weight_as_force =
        has_word("lb lbs kg oz") && (is_like("kg*m") || is_like("kg/m^2") && has_word("cm mm in ft"));
    // Counts: tera per litre, and 10⁹ without its superscript.
    let is_count = is_among(above, "T M K") && dimension(below, session) == dimension("L", session)
        || above.strip_prefix("10").is_some_and(|power| power.parse::<u8>().is_ok_and(|power| power > 0));
    let is_conductivity = is_like("s/m") && is_among(above, "us µs μs ms ds") && is_among(below, "cm m");
    has_power_of_mass && (has_word("Nm") || !unit.contains(['^', '²']))
        || has_weight_as_force
        || is_count
        || is_conductivity
}

/// The doubt on the text of a unit, wherever it stands. `is_confirmed` if something else says its dimension.
fn doubt_on_text(unit: &str, is_confirmed: bool, target: Target, session: &Session) -> Option<Doubt> {
    if let Some(rest) = after_power_of_ten(unit) {
        return doubt_on_text(&format!("1{rest}"), is_confirmed, target, session);
    }
    let Ok(read) = session.unit_of(unit) else { return Some("no unit as it is spelled") };
    let has_term = |list: &str| read.terms().iter().any(|term| is_among(&term.unit.spelling, list));
    let has_rival = || {
        has_term("ton tons")
            || !is_confirmed && (has_term(HOMONYMS) || is_far_fetched(unit, session))
            || needs_note(unit, target.reading(target.text, session), session)
    };
    match () {
        () if session.syntax == Syntax::Ucum || unit.contains(['[', '{']) => None,
        () if !is_customary(unit, session) => Some("an unusual prefix"),
        () if !unit.contains(" as ") && has_index(unit) => Some("perhaps an index"),
        () if leading_number(unit).is_some() || has_rival() => Some("two readings"),
        () => None,
    }
}

/// The doubt on the unit that one row has for itself.
pub fn doubt_on_unit(unit: &str, target: Target, session: &Session) -> Option<Doubt> {
    doubt_on_text(target.reading(unit, session), !target.picks_unit, target, session)
}

/// A column with one unit for all its rows.
struct Labelled<'a> {
    name: &'a str,
    unit: &'a str,
    dimension: Option<Dimension>,
    /// Whether the name says what the column measures, and the unit is one of that.
    agrees: Option<bool>,
    session: &'a Session,
}

impl<'a> Labelled<'a> {
    fn new(name: &'a str, unit: &'a str, session: &'a Session) -> Self {
        let (words, own) = (words(name), dimension(unit, session));
        let named = QUANTITIES.iter().filter(|(_, names)| words.iter().any(|word| is_among(word, names)));
        let agrees = named.map(|(usual, _)| dimension(usual, session) == own).reduce(|a, b| a || b);
        Self { name, unit, dimension: own, agrees, session }
    }

    fn is_like(&self, units: &[&str]) -> bool {
        units.iter().any(|unit| dimension(unit, self.session) == self.dimension)
    }

    fn is_letter(&self) -> bool {
        self.unit.len() == 1 && self.unit.starts_with(char::is_alphabetic)
    }

    /// `G(h)` may be a function, and `t(h)` is none.
    fn may_be_argument(&self) -> bool {
        let is_time = self.name.starts_with(['t', 'T']) && self.is_like(&["s"]);
        self.name.chars().count() <= 3 && self.is_letter() && !is_time && !matches!(self.unit, "g" | "L" | "M")
    }

    /// `Colonies/mL` is so many for each, `N/P` a ratio and `S/cm` one unit, where `V/mL` is a volume.
    fn may_be_divisor(&self) -> bool {
        let last = self.name.rsplit(' ').next().unwrap_or_default();
        let is_symbol = last.chars().count() <= 2;
        let is_ratio = is_formula(last) && is_formula(self.unit) && self.unit != "Pa";
        let is_one_unit = is_among(last, "S V A K M C F H") && self.is_like(&["m", "s"])
            || last == "A" && self.is_like(&["m^2"])
            || last == "t" && !self.is_like(&["s", "K"]);
        // `control/V/mA` is in one or the other.
        is_ratio
            || is_one_unit
            || self.unit.contains('/')
            || !is_symbol && self.is_like(&["m", "m^2", "m^3", "s", "kg", "mol"])
    }

    /// `Mixing cycles` and `Total Ba` are names, where `Pressure kPa` has a symbol.
    fn may_be_word(&self) -> bool {
        let is_prefixed = |term: &Term| {
            (self.unit.len() == 2 || self.unit.ends_with(&*term.unit.symbol)) && !term.unit.prefix.is_one()
        };
        let is_symbol = is_among(self.unit, PLAIN_SYMBOLS)
            || self.session.unit_of(self.unit).is_ok_and(|unit| unit.terms().iter().all(is_prefixed));
        let is_spelled_out =
            self.unit.chars().skip(usize::from(self.unit.len() > 3)).all(|c| c.is_ascii_lowercase()) && !is_symbol;
        is_spelled_out || is_formula(self.unit) && self.unit != "Pa"
    }

    /// The doubt on a unit that starts at `start` of `title`, if nothing confirms it.
    fn doubt_on_place(&self, title: &str, start: usize) -> Option<Doubt> {
        let group = bracket_groups(title).into_iter().find(|group| group.contains(&start));
        let before = &title[..group.as_ref().map_or(start, |group| group.start)];
        let is_in_doubt = match before.trim_end() {
            _ if group.is_some() => {
                title[before.len()..].starts_with('(') && !before.ends_with(' ') && self.may_be_argument()
            }
            "" => false,
            lead if lead.ends_with('/') => self.may_be_divisor(),
            lead => !lead.ends_with(',') && !lead.ends_with(" in") && self.may_be_word(),
        };
        is_in_doubt.then_some("perhaps part of the name")
    }

    /// `yr` beside `mo` is no duration, and `(min)` beside `(max)` no minute.
    fn doubt_by_neighbours(&self, layout: &Layout) -> Option<Doubt> {
        let titles = || (0..layout.width).map(|index| words(&layout.title(index)));
        let is_date_part = |words: &[String]| words.first().is_some_and(|word| is_among(word, DATE_PARTS));
        let own = words(self.name);
        let is_of_calendar = || {
            is_among(&own[0], "year yy yyyy month doy date") || titles().filter(|words| is_date_part(words)).count() > 1
        };
        if own.len() == 1 && is_date_part(&own) && self.is_like(&["s"]) && is_of_calendar() {
            return Some("part of a date");
        }
        let opposite = [("min", "max"), ("in", "out")].into_iter().find(|(unit, _)| *unit == self.unit)?.1;
        let has_opposite =
            |words: Vec<String>| words.split_last().is_some_and(|(last, name)| last == opposite && name == own);
        titles().any(has_opposite).then_some("perhaps part of the name")
    }
}

fn doubt_on_label(column: &Column, target: Target, layout: &Layout, session: &Session) -> Option<Doubt> {
    let (unit, place) = column.own_unit(layout)?;
    let labelled = Labelled::new(&column.name, target.reading(unit, session), session);
    let is_confirmed = !target.picks_unit || labelled.agrees == Some(true);
    let above = unit.split('/').next().unwrap_or(unit);
    let has_weight = above.split(|c: char| !c.is_alphabetic()).any(|word| is_among(word, "lb lbs kg oz"));
    let is_loose = labelled.is_letter() || has_weight || is_among(unit, LOOSELY_USED) || is_among(unit, HOMONYMS);
    // In `Strain x1e6 (mm/m)`, it may be the values that were multiplied.
    let title = layout.title(column.index);
    let has_factor_beside =
        matches!(place, UnitLocation::Header(_)) && unit.starts_with(char::is_numeric) && !title.contains(unit);
    let is_code = is_among(unit, CODES.0)
        && words(&column.name).iter().all(|word| is_among(word, CODES.1))
        && column.name.contains(char::is_alphabetic);
    let is_gravity = unit == "g" && is_among(&column.name, ACCELERATIONS);
    let is_contradicted = labelled.agrees == Some(false) && is_loose || !is_confirmed && (is_code || is_gravity);
    let on_place = || match place {
        // A target tells a length from a time, and not `V/mL` from `Colonies/mL`.
        UnitLocation::Header(spot) if labelled.agrees != Some(true) => {
            let is_slashed = title[..spot.range.start].trim_end().ends_with('/');
            labelled.doubt_on_place(&title, spot.range.start).filter(|_| target.picks_unit || is_slashed)
        }
        _ => None,
    };
    doubt_on_text(labelled.unit, is_confirmed, target, session)
        .or((is_contradicted || has_factor_beside).then_some("two readings"))
        .or_else(on_place)
        .or_else(|| labelled.doubt_by_neighbours(layout))
        .or_else(|| doubt_on_header(&column.name, unit).map(|_| "more than a plain value"))
        .or_else(|| doubt_on_reading(&title, labelled.unit, session).map(|_| "perhaps a difference"))
}

/// The doubt on a cell that is no plain number.
fn doubt_on_cell(cell: &str, target: Target, reader: &Reader) -> Option<Doubt> {
    let is_in_number = |c: char| c.is_numeric() || "+-−±/.,'() \u{A0}\u{202F}".contains(c);
    let unit = cell.trim_start_matches(is_in_number);
    let is_measurement = || {
        let spelled = reader.spelled(cell, None);
        spelled.is_ok_and(|text| reader.session.is_measurement(&text, &Default::default()))
    };
    // `4W` and `3d` may be codes.
    let is_code = unit.len() == 1 && unit != "%" && !cell.contains(' ');
    match () {
        () if Look::of(cell) == Look::Word || cell.contains(':') || is_code || !is_measurement() => {
            Some("not all numbers")
        }
        () if unit.is_empty() => None,
        () => doubt_on_unit(unit, target, reader.session),
    }
}

fn doubt_on_cells(column: &Column, target: Target, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<Doubt> {
    let cells = rows.iter().map(|row| row.get(column.index)).filter(|cell| !reader.is_missing(cell));
    let has_label = column.unit(layout).is_some() || column.unit_column().is_some();
    let is_plain = |cell: &str| Look::of(cell) == Look::Number;
    cells.filter(|cell| !has_label || !is_plain(cell)).take(MOST_TRIED).find_map(|cell| match split_bound(&cell).1 {
        value if is_plain(value) => (!has_label).then_some("not all with a unit"),
        value => doubt_on_cell(value, target, reader),
    })
}

/// `None` if `column` may be converted unseen, as far as the `rows` of the sample show.
pub fn doubt(column: &Column, target: Target, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<Doubt> {
    if column.given.is_some() {
        return None;
    }
    // A row that keeps its own unit stays true whatever it holds.
    let has_unit_column = column.unit_column().is_some() && column.own_unit(layout).is_none();
    doubt_on_label(column, target, layout, reader.session)
        .or_else(|| if has_unit_column { None } else { doubt_on_cells(column, target, rows, layout, reader) })
}
