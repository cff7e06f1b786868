//! Chemical formulas and their molar masses.

use crate::error::{Error, Result, excerpt};
use crate::limits;
use crate::number::{Literal, Math, Real};

const ELEMENTS: &str = include_str!("data/elements.tsv");

pub struct MolarMass {
    /// In g/mol.
    pub value: Real,
    /// The elements in the formula that have no standard atomic weight, with the mass number used.
    pub unstable: Vec<(&'static str, &'static str)>,
}

/// Formulas that look like abbreviations.
const USUAL_FORMULAS: [&str; 24] = [
    "CO", "NO", "OH", "CN", "HF", "HI", "KF", "KI", "KOH", "HCN", "KCN", "SCN", "HCHO", "HCOOH", "H2", "D2", "N2",
    "O2", "O3", "F2", "I2", "S8", "C60", "IF7",
];

struct Element {
    symbol: &'static str,
    /// In brackets if it is a mass number.
    weight: &'static str,
    name: &'static str,
}

fn element(symbol: &str) -> Option<Element> {
    let row = ELEMENTS[ELEMENTS.find(&format!("\n{symbol}\t"))? + 1..].lines().next()?;
    let mut cells = row.split('\t');
    Some(Element { symbol: cells.next()?, weight: cells.next()?, name: cells.next()? })
}

/// The symbol and the name of each.
pub fn elements() -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = ELEMENTS.lines().filter(|row| !row.starts_with('#'));
    rows.filter_map(|row| row.split('\t').next().zip(row.rsplit('\t').next()))
}

pub fn element_name(symbol: &str) -> Option<&'static str> {
    element(symbol).map(|element| element.name)
}

/// Whether `word` is likelier an abbreviation than the formula that it spells: `PBS`, `B12`, `FK506`, `AcOH`.
pub fn looks_like_abbreviation(word: &str) -> bool {
    let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_in_capitals = !letters.is_empty() && letters.bytes().all(|byte| byte.is_ascii_uppercase());
    match &word[letters.len()..] {
        _ if USUAL_FORMULAS.contains(&word) => false,
        _ if ["VOCs", "TCO2", "UCr", "PCr"].contains(&word) => true,
        // Chemists write acetyl and tosyl so, and hardly ever mean the elements.
        _ if !is_in_capitals => word.len() > 2 && (word.contains("Ac") || word.contains("Ts")),
        "" => letters.len() > 1,
        // Compounds end in a few atoms of these.
        count => {
            letters.len() == 1
                || !letters.ends_with(['O', 'H', 'F', 'I', 'S', 'N'])
                || !("2"..="6").contains(&count)
                || count.len() > 1
        }
    }
}

/// Whether `word`, which may be anything, is a formula of elements that occur in nature.
pub fn is_formula(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase())
        && !matches!(word, "D" | "T")
        && !looks_like_abbreviation(word)
        && molar_mass(word, &Math::default()).is_ok_and(|mass| mass.unstable.is_empty())
}

/// Reads `C6H12O6`, `Ca(OH)2`, `K4[Fe(CN)6]`, `CuSO4·5H2O` or `CaSO4·0.5H2O`.
pub fn molar_mass(formula: &str, math: &Math) -> Result<MolarMass> {
    let ascii_digit = |c: char| {
        "₀₁₂₃₄₅₆₇₈₉".chars().position(|subscript| subscript == c).map_or(c, |digit| char::from(b'0' + digit as u8))
    };
    let text: String = formula.trim().chars().map(ascii_digit).collect();
    let mut reader = Reader { rest: &text, math, unstable: Vec::new() };
    let mut value = Real::ZERO;
    loop {
        let count = reader.count(true)?;
        value = math.add(&value, &math.mul(&count, &reader.groups()?)?)?;
        let Some(rest) = reader.rest.trim_start().strip_prefix(['·', '⋅', '•', '∙', '*', '.']) else { break };
        reader.rest = rest.trim_start();
    }
    match reader.rest.trim_start().chars().next() {
        None => Ok(MolarMass { value, unstable: reader.unstable }),
        Some(found) => Err(unexpected(found)),
    }
}

fn unexpected(found: char) -> Error {
    let help = match found {
        '+' | '-' | '⁺' | '⁻' | '^' => "leave out the charge",
        _ => "write element symbols with a capital first letter, as in `NaCl`, `Ca(OH)2` or `CuSO4·5H2O`",
    };
    Error::syntax(format!("unexpected `{}` in the formula", found.escape_debug())).with_help(help)
}

struct Reader<'a> {
    rest: &'a str,
    math: &'a Math,
    unstable: Vec<(&'static str, &'static str)>,
}

impl Reader<'_> {
    /// A count, or one. After an element a dot starts a hydrate (`CuSO4.5H2O`), unless the count is below one.
    fn count(&mut self, leads: bool) -> Result<Real> {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let mut end = digits(self.rest);
        let decimals = self.rest[end..].strip_prefix('.').map_or(0, digits);
        if end > 0 && decimals > 0 && (leads || &self.rest[..end] == "0") {
            end += 1 + decimals;
        } else if end > 0 && decimals > 0 && !self.rest[end + 1 + decimals..].starts_with("H2O") {
            let written = excerpt(&self.rest[..end + 1 + decimals]);
            return Err(Error::ambiguous(format!("`{written}` could be one count, or a dot between two parts"))
                .with_help("write `·` or `*` between parts, and whole counts after elements"));
        }
        let (count, rest) = self.rest.split_at(end);
        self.rest = rest;
        if count.starts_with('0') && !count.contains('.') {
            return Err(Error::syntax("a count in the formula starts with zero").with_help("oxygen is the letter `O`"));
        }
        Ok(if count.is_empty() { Real::ONE } else { Literal::new(count).value(self.math)? })
    }

    /// Elements and brackets, each with its count.
    fn groups(&mut self) -> Result<Real> {
        // For each open bracket, what closes it and the mass before it.
        let mut open: Vec<(char, Real)> = Vec::new();
        let mut total = Real::ZERO;
        while let Some(next) = self.rest.chars().next() {
            let mass = if let Some(closer) =
                [('(', ')'), ('[', ']'), ('{', '}')].iter().find(|pair| pair.0 == next).map(|pair| pair.1)
            {
                if open.len() == limits::NESTING {
                    return Err(Error::limit(
                        "the formula is nested too deep",
                        format_args!("{} levels", limits::NESTING),
                    ));
                }
                open.push((closer, std::mem::replace(&mut total, Real::ZERO)));
                self.rest = &self.rest[1..];
                continue;
            } else if let Some((_, before)) = open.pop_if(|(closer, _)| *closer == next && !total.is_zero()) {
                self.rest = &self.rest[1..];
                std::mem::replace(&mut total, before)
            } else if next.is_ascii_uppercase() {
                self.element()?
            } else if open.is_empty() && !total.is_zero() {
                break;
            } else {
                return Err(unexpected(next));
            };
            total = self.math.add(&total, &self.math.mul(&mass, &self.count(false)?)?)?;
        }
        match open.last() {
            Some((closer, _)) => Err(Error::syntax(format!("the formula lacks a `{closer}`"))),
            None if total.is_zero() => Err(Error::syntax("expected an element in the formula")),
            None => Ok(total),
        }
    }

    fn element(&mut self) -> Result<Real> {
        let (symbol, rest) =
            self.rest.split_at(1 + self.rest.bytes().skip(1).take_while(u8::is_ascii_lowercase).count());
        self.rest = rest;
        self.math.charge(10)?;
        let Some(Element { symbol, weight, .. }) = element(symbol) else {
            return Err(Error::name(format!("unknown element `{}`", excerpt(symbol)))
                .with_help("each symbol starts with a capital, as in `NaCl`"));
        };
        let number = weight.trim_matches(['[', ']']);
        if number != weight && !self.unstable.contains(&(symbol, number)) {
            self.unstable.push((symbol, number));
        }
        Ok(Literal::new(number).value(self.math)?)
    }
}
