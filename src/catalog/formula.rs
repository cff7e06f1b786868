//! Chemical formulas: which atoms they have, and their molar masses.
//!
//! A formula has parts with a dot between them, as a hydrate does. A part has elements and brackets, each with a count
//! that may be a fraction. A charge is no part of a formula here; `ions` takes it off first.

use std::collections::BTreeMap;

use super::abbreviations::looks_like_abbreviation;
use super::hydrates::{Hydrate, split_hydrate};
use crate::error::{Error, Result, excerpt};
use crate::limits;
use crate::number::{Literal, Math, Real};

const ELEMENTS: &str = include_str!("data/elements.tsv");
/// Any of these characters may stand between the parts of a formula.
pub const PART_SEPARATORS: [char; 6] = ['·', '⋅', '•', '∙', '*', '.'];
const OXIDATION_STATES: [&str; 7] = ["(I)", "(II)", "(III)", "(IV)", "(V)", "(VI)", "(VII)"];
/// These molecules, beside water, commonly follow the dot in a formula.
const ADDUCTS: [&str; 3] = ["NH3", "HCl", "D2O"];

/// How many atoms of each element there are, by its symbol.
pub type Atoms = BTreeMap<&'static str, Real>;

pub struct MolarMass {
    /// The value is in g/mol.
    pub value: Real,
    /// These elements of the formula have no standard atomic weight. Each comes with the mass number that was used
    /// instead.
    pub unstable: Vec<(&'static str, &'static str)>,
}

struct Element {
    symbol: &'static str,
    /// The weight is in square brackets if it is only a mass number.
    weight: &'static str,
    name: &'static str,
}

fn element(symbol: &str) -> Option<Element> {
    let row = ELEMENTS[ELEMENTS.find(&format!("\n{symbol}\t"))? + 1..].lines().next()?;
    let mut cells = row.split('\t');
    Some(Element { symbol: cells.next()?, weight: cells.next()?, name: cells.next()? })
}

/// Returns the symbol and the name of each element.
pub fn elements() -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = ELEMENTS.lines().filter(|row| !row.starts_with('#'));
    rows.filter_map(|row| row.split('\t').next().zip(row.rsplit('\t').next()))
}

pub fn element_name(symbol: &str) -> Option<&'static str> {
    element(symbol).map(|element| element.name)
}

/// Tells whether `word`, which may be any text, is a formula of elements that occur in nature.
pub fn is_formula(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase())
        && !matches!(word, "D" | "T")
        && !looks_like_abbreviation(word)
        && molar_mass(word, &Math::default()).is_ok_and(|mass| mass.unstable.is_empty())
}

/// Removes the oxidation state from an element, so that `Fe(III)` becomes `Fe`. Any other formula stays as it is.
pub fn without_oxidation_state(formula: &str) -> &str {
    let symbol = OXIDATION_STATES.iter().find_map(|state| formula.strip_suffix(state));
    symbol.filter(|symbol| element(symbol).is_some()).unwrap_or(formula)
}

/// Returns `text` with plain digits in place of subscripts.
pub fn with_plain_digits(text: &str) -> String {
    let plain = |c: char| match c {
        '₀'..='₉' => char::from_digit(u32::from(c) - u32::from('₀'), 10).unwrap_or(c),
        _ => c,
    };
    text.chars().map(plain).collect()
}

pub fn molar_mass(formula: &str, math: &Math) -> Result<MolarMass> {
    let mut mass = MolarMass { value: Real::ZERO, unstable: Vec::new() };
    for (symbol, count) in atoms(formula, math)? {
        let weight = element(symbol).map_or("0", |element| element.weight);
        let number = weight.trim_matches(['[', ']']);
        if number != weight {
            mass.unstable.push((symbol, number));
        }
        let share = math.mul(&count, &Literal::new(number).value(math)?)?;
        mass.value = math.add(&mass.value, &share)?;
    }
    Ok(mass)
}

/// Reads `C6H12O6`, `Ca(OH)2`, `K4[Fe(CN)6]`, `CuSO4·5H2O`, `CaSO4·0.5H2O` or `LiNi0.5Mn1.5O4`.
pub fn atoms(formula: &str, math: &Math) -> Result<Atoms> {
    let text = with_plain_digits(formula.trim());
    match split_hydrate(&text)? {
        Some(hydrate) => atoms_of_hydrate(&hydrate, math),
        None => atoms_of_parts(&text, math),
    }
}

fn atoms_of_hydrate(hydrate: &Hydrate, math: &Math) -> Result<Atoms> {
    let mut total = atoms_of_parts(hydrate.salt, math)?;
    let water = atoms_of_parts(&format!("{}H2O", hydrate.count), math)?;
    if hydrate.has_hyphen
        && let Some(hydrogen) = total.get("H")
        && total.contains_key("O")
        && math.compare(hydrogen, &water["H"])?.is_ge()
    {
        return Err(Error::ambiguous("the hyphen could mean that the water is added, or that it is taken away")
            .with_help("write `·` or `*` before the water of a hydrate, as in `MgSO4·7H2O`"));
    }
    add_atoms(&mut total, &water, &Real::ONE, math)?;
    Ok(total)
}

fn atoms_of_parts(text: &str, math: &Math) -> Result<Atoms> {
    let mut reader = Reader { rest: text, math, has_fractions: has_sure_fraction(text) };
    let mut total = Atoms::new();
    loop {
        let count = reader.leading_count()?;
        add_atoms(&mut total, &reader.part()?, &count, math)?;
        let Some(rest) = reader.rest.trim_start().strip_prefix(PART_SEPARATORS) else { break };
        reader.rest = rest.trim_start();
    }
    match reader.rest.trim_start().chars().next() {
        None => Ok(total),
        Some(found) => Err(unexpected(found)),
    }
}

/// Adds `count` times the atoms of `group` to `total`.
pub fn add_atoms(total: &mut Atoms, group: &Atoms, count: &Real, math: &Math) -> Result<()> {
    for (symbol, in_group) in group {
        let sum = total.entry(symbol).or_insert(Real::ZERO);
        *sum = math.add(sum, &math.mul(in_group, count)?)?;
    }
    Ok(())
}

fn unexpected(found: char) -> Error {
    let help = match found {
        '+' | '-' | '⁺' | '⁻' | '^' => "write the charge at the end, as in `Ca2+` or `SO4^2-`",
        _ => "write element symbols with a capital first letter, as in `NaCl`, `Ca(OH)2` or `CuSO4·5H2O`",
    };
    Error::syntax(format!("unexpected `{}` in the formula", found.escape_debug())).with_help(help)
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_ascii_digit())
}

/// Splits `text` into its leading digits, the digits after a dot that follows them, and the rest.
fn split_number(text: &str) -> (&str, &str, &str) {
    let (whole, rest) = text.split_at(text.len() - after_digits(text).len());
    match rest.strip_prefix('.') {
        Some(tail) if !whole.is_empty() && tail.starts_with(|c: char| c.is_ascii_digit()) => {
            let (decimals, rest) = tail.split_at(tail.len() - after_digits(tail).len());
            (whole, decimals, rest)
        }
        _ => (whole, "", rest),
    }
}

/// Tells whether the dot after the digits `whole` can only be a decimal point. `rest` is what follows the decimals.
/// Nobody writes a count of 0 or 1, and a new part must start with an element.
fn is_sure_point(whole: &str, rest: &str) -> bool {
    let rest = rest.trim_start();
    // A second dot could be that of a count, as in `X2.1.5HCl`.
    let starts_part = rest.starts_with(|c: char| c.is_ascii_uppercase() || "([{.".contains(c));
    whole == "0" || !starts_part || whole == "1" && !rest.starts_with("H2O")
}

/// Tells whether the count of some element in `formula` is surely a fraction.
fn has_sure_fraction(formula: &str) -> bool {
    formula.match_indices(|c: char| c.is_ascii_alphabetic()).any(|(at, _)| {
        let (whole, decimals, rest) = split_number(&formula[at + 1..]);
        !decimals.is_empty() && is_sure_point(whole, rest)
    })
}

fn closer_of(opener: char) -> Option<char> {
    match opener {
        '(' => Some(')'),
        '[' => Some(']'),
        '{' => Some('}'),
        _ => None,
    }
}

struct Reader<'a> {
    rest: &'a str,
    math: &'a Math,
    /// This is true if some count is surely a fraction. A dot in another count is then a decimal point too.
    has_fractions: bool,
}

impl Reader<'_> {
    /// Takes the next `length` bytes as a count. If `length` is zero, the count is one.
    fn take_count(&mut self, length: usize) -> Result<Real> {
        let (count, rest) = self.rest.split_at(length);
        self.rest = rest;
        if count.is_empty() {
            return Ok(Real::ONE);
        }
        if count.starts_with('0') && !count.contains('.') {
            return Err(
                Error::syntax("a count in the formula starts with zero").with_help("for oxygen, write the letter `O`")
            );
        }
        let value = Literal::new(count).value(self.math)?;
        if value.is_zero() {
            return Err(Error::syntax("a count in the formula is zero"));
        }
        Ok(value)
    }

    /// Reads the count before a part, such as the 5 of `5H2O` or the half of `1/2H2O`.
    fn leading_count(&mut self) -> Result<Real> {
        if let Some(rest) = self.rest.strip_prefix('½') {
            self.rest = rest.trim_start();
            return Ok(Real::ratio(1, 2));
        }
        let (_, _, rest) = split_number(self.rest);
        let is_written = rest.len() < self.rest.len();
        let mut count = self.take_count(self.rest.len() - rest.len())?;
        if is_written && let Some(divisor) = self.rest.strip_prefix('/').filter(|rest| after_digits(rest) != *rest) {
            self.rest = divisor;
            count = self.math.div(&count, &self.take_count(divisor.len() - after_digits(divisor).len())?)?;
        }
        self.rest = self.rest.trim_start();
        Ok(count)
    }

    /// Reads the count after an element or a bracket. A dot in it is either a decimal point, or starts a new part as in
    /// `CuSO4.5H2O`.
    fn subscript(&mut self) -> Result<Real> {
        let (whole, decimals, rest) = split_number(self.rest);
        let length = self.rest.len() - rest.len();
        // The first dot of `X2.0.5HCl` starts a part, since no count ends in `.0`.
        if decimals == "0" && rest.starts_with('.') {
            return self.take_count(whole.len());
        }
        let rest = rest.trim_start();
        if decimals.is_empty() || is_sure_point(whole, rest) {
            return self.take_count(length);
        }
        if rest.starts_with("H2O") {
            return self.take_count(whole.len());
        }
        if self.has_fractions && !ADDUCTS.iter().any(|adduct| rest.starts_with(adduct)) {
            return self.take_count(length);
        }
        let written = excerpt(&self.rest[..length]);
        Err(Error::ambiguous(format!(
            "`{written}` could be one decimal count, or a dot between two parts of the formula"
        ))
        .with_help("write `·` between two parts, or brackets around an element and its count, as in `(Mg2.5)Si`"))
    }

    /// Reads one part of a formula, which consists of elements and brackets, each with its count.
    fn part(&mut self) -> Result<Atoms> {
        // Each open bracket has an entry here, with the character that closes it and the atoms before it.
        let mut open: Vec<(char, Atoms)> = Vec::new();
        let mut total = Atoms::new();
        while let Some(next) = self.rest.chars().next() {
            if let Some(closer) = closer_of(next) {
                if open.len() == limits::NESTING {
                    let levels = format_args!("{} levels", limits::NESTING);
                    return Err(Error::limit("the formula is nested too deep", levels));
                }
                open.push((closer, std::mem::take(&mut total)));
                self.rest = &self.rest[1..];
                continue;
            }
            let group = if let Some((_, before)) = open.pop_if(|(closer, _)| *closer == next && !total.is_empty()) {
                self.rest = &self.rest[1..];
                std::mem::replace(&mut total, before)
            } else if next.is_ascii_uppercase() {
                Atoms::from([(self.element()?, Real::ONE)])
            } else if open.is_empty() && !total.is_empty() {
                break;
            } else {
                return Err(unexpected(next));
            };
            add_atoms(&mut total, &group, &self.subscript()?, self.math)?;
        }
        match open.last() {
            Some((closer, _)) => Err(Error::syntax(format!("the formula lacks a `{closer}`"))),
            None if total.is_empty() => Err(Error::syntax("expected an element in the formula")),
            None => Ok(total),
        }
    }

    /// Reads the symbol of an element. It skips any oxidation state after it, so that the `(III)` of `Fe(III)` is not
    /// read as iodine.
    fn element(&mut self) -> Result<&'static str> {
        let small_letters = self.rest.bytes().skip(1).take_while(u8::is_ascii_lowercase).count();
        let (symbol, rest) = self.rest.split_at(1 + small_letters);
        self.rest = OXIDATION_STATES.iter().find_map(|state| rest.strip_prefix(state)).unwrap_or(rest);
        self.math.charge(10)?;
        element(symbol).map(|element| element.symbol).ok_or_else(|| {
            Error::name(format!("unknown element `{}`", excerpt(symbol)))
                .with_help("each symbol starts with a capital, as in `NaCl`")
        })
    }
}

/// Returns `formula` as version 0.3.0 read it, if it has an oxidation state: `Fe[III]`, with three atoms of iodine, for
/// `Fe(III)`.
pub fn with_numerals_as_atoms(formula: &str) -> Option<String> {
    let as_atoms = |text: String, state: &&str| text.replace(state, &state.replace('(', "[").replace(')', "]"));
    let respelled = OXIDATION_STATES.iter().fold(formula.to_owned(), as_atoms);
    let was_formula = || atoms(&respelled, &Math::default()).is_ok();
    (respelled != formula && was_formula()).then_some(respelled)
}
