//! The valid spelling of an invalid UCUM code. No hint leads to another size.

use super::Lookup;
use crate::catalog::ucum::Atom;
use crate::syntax::parse_code;

/// What people write outside ASCII, or by habit, and UCUM's way.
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

/// `code` with UCUM's signs for products and powers.
fn with_own_signs(code: &str) -> String {
    let code = RESPELLINGS.iter().fold(code.replace(" / ", "/"), |code, (habit, own)| code.replace(habit, own));
    let mut text = String::new();
    for c in code.replace("10E", "10*").replace("**", "^").chars() {
        match c {
            '*' | '^' if text.ends_with("10") => text.push('*'),
            '^' => {}
            ' ' if text.ends_with(|c: char| c.is_ascii_digit()) && text.contains('/') => {}
            // After a slash, it is not known whether the next unit is meant to be below the line.
            '*' | '·' | ' ' if text.rfind('/') <= text.rfind('(') => text.push('.'),
            _ => text.push(c),
        }
    }
    text
}

impl Lookup<'_> {
    pub(super) fn repaired_code(&self, invalid: &str) -> Option<String> {
        let mut code = with_own_signs(invalid);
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
        let own = self.built_in().find_unit(&symbol.replace("mc", "µ")).ok().flatten();
        let molar = || Some(format!("{}mol/L", symbol.strip_suffix('M').filter(|prefix| prefix.len() < 2)?));
        let is_valid = |symbol: &String| Atom::in_symbol(symbol).is_some();
        let bracketed = || (0..symbol.len()).map(|at| format!("{}[{}]", &symbol[..at], &symbol[at..])).find(is_valid);
        let recased = || Atom::all().find(|atom| symbol.starts_with('[') && atom.code.eq_ignore_ascii_case(symbol));
        let is_word = own.is_none() && symbol.len() > 3 && symbol.bytes().all(|byte| byte.is_ascii_alphabetic());
        own.and_then(|unit| self.code_of(&unit))
            .or_else(molar)
            .or_else(bracketed)
            .or_else(|| recased().map(|atom| atom.code.to_owned()))
            .or_else(|| (is_word && self.recased_units(symbol).is_empty()).then(|| format!("{{{symbol}}}")))
    }
}
