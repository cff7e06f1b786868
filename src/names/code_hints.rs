//! Finds the valid spelling of an invalid UCUM code, for the help of its error: `ug/mL` for `µg/mL`.
//!
//! The signs are repaired first, and then each symbol. No repair may change the size of the unit.

use super::Lookup;
use crate::catalog::ucum::Atom;
use crate::syntax::parse_code;

/// Each pair has something that people write outside ASCII or by habit, and UCUM's spelling of it.
const RESPELLINGS: [(&str, &str); 12] = [
    ("µ", "u"),
    ("μ", "u"),
    ("°C", "Cel"),
    ("°F", "[degF]"),
    ("°", "deg"),
    ("Ω", "Ohm"),
    ("⁻", "-"),
    ("¹", "1"),
    ("²", "2"),
    ("³", "3"),
    ("H20", "H2O"),
    ("x10", "10"),
];

/// Returns `code` with UCUM's signs for products and powers.
fn with_ucum_signs(code: &str) -> String {
    let code = RESPELLINGS.iter().fold(code.replace(" / ", "/"), |code, (habit, valid)| code.replace(habit, valid));
    let mut text = String::new();
    for c in code.replace("10E", "10*").replace("**", "^").chars() {
        match c {
            '*' | '^' if text.ends_with("10") => text.push('*'),
            '^' => {}
            // The space of `mg/24 h` is dropped here, and a dot is put in with the symbol.
            ' ' if text.ends_with(|c: char| c.is_ascii_digit()) && text.contains('/') => {}
            // After a slash, it is not known whether the next unit is meant to be below the line.
            '*' | '·' | ' ' if text.rfind('/') <= text.rfind('(') => text.push('.'),
            _ => text.push(c),
        }
    }
    text
}

impl Lookup<'_> {
    /// Returns the valid code that `invalid` is likely meant to be.
    pub(super) fn repaired_code(&self, invalid: &str) -> Option<String> {
        let mut code = with_ucum_signs(invalid);
        let components = parse_code(&code).ok()?;
        for component in components.iter().rev().filter(|component| !component.is_number) {
            let place = component.span.range();
            let valid = self.repaired_symbol(&code[place.clone()])?;
            let is_product = parse_code(&valid).is_ok_and(|parts| parts.len() > 1) && place.len() < code.len();
            code.replace_range(place, &if is_product { format!("({valid})") } else { valid });
        }
        self.valid_code(&code).is_ok().then_some(code)
    }

    fn repaired_symbol(&self, symbol: &str) -> Option<String> {
        if Atom::in_symbol(symbol).is_some() {
            return Some(symbol.to_owned());
        }
        let (count, rest) = symbol.split_at(symbol.bytes().take_while(u8::is_ascii_digit).count());
        if !count.is_empty() {
            return Some(format!("{count}.{}", self.repaired_symbol(rest)?));
        }
        // Pharmacists write `mcg` for the microgram.
        let our_unit = self.built_in().find_unit(&symbol.replace("mc", "µ")).ok().flatten();
        if let Some(code) = our_unit.as_ref().and_then(|unit| self.code_of(unit)) {
            return Some(code);
        }
        if let Some(prefix) = symbol.strip_suffix('M').filter(|prefix| prefix.len() < 2) {
            return Some(format!("{prefix}mol/L"));
        }
        if let Some(code) = with_missing_brackets(symbol).or_else(|| with_other_case(symbol)) {
            return Some(code);
        }
        // A word that is no unit in any letter case, such as `cells`, becomes an annotation.
        let is_word = our_unit.is_none() && symbol.len() > 3 && symbol.bytes().all(|byte| byte.is_ascii_alphabetic());
        (is_word && self.recased_units(symbol).is_empty()).then(|| format!("{{{symbol}}}"))
    }
}

/// Returns `symbol` with square brackets around its end, if that makes it valid: `mm[Hg]` for `mmHg`.
fn with_missing_brackets(symbol: &str) -> Option<String> {
    let mut candidates = (0..symbol.len()).map(|at| format!("{}[{}]", &symbol[..at], &symbol[at..]));
    candidates.find(|candidate| Atom::in_symbol(candidate).is_some())
}

/// Returns the symbol in square brackets that differs from `symbol` only in letter case.
fn with_other_case(symbol: &str) -> Option<String> {
    if !symbol.starts_with('[') {
        return None;
    }
    Atom::all().find(|atom| atom.code.eq_ignore_ascii_case(symbol)).map(|atom| atom.code.to_owned())
}
