//! The shape that `docs/architecture.md` describes.

use std::fs;
use std::path::Path;

/// From the bottom up. A module may use only those before it.
const LAYERS: [&str; 23] = [
    "limits",
    "stack",
    "options",
    "number",
    "error",
    "unit",
    "catalog",
    "syntax",
    "quantity",
    "functions",
    "names",
    "render",
    "reading",
    "eval",
    "session",
    "reference",
    "api",
    "input",
    "repl",
    "output",
    "kernel",
    "list",
    "table",
];

/// The source of each file of a module, without its tests.
fn sources(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let is_code = path.extension().is_none_or(|extension| extension == "rs") && !path.ends_with("tests.rs");
    let text = fs::read_to_string(path.with_extension("rs")).ok().filter(|_| is_code);
    text.map(|text| text.split("mod tests {").next().unwrap().to_owned()).into_iter().collect()
}

fn module(name: &str) -> Vec<String> {
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name))
}

fn uses(source: &str, other: &str) -> bool {
    let paths = source.split("crate::").skip(1);
    paths.flat_map(first_segments).any(|segment| segment == other)
}

/// `a` of `a::b`, or `a` and `c` of `{a, c}`.
fn first_segments(path: &str) -> Vec<&str> {
    match path.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(str::trim).collect(),
        None => path.split(|c: char| !c.is_alphanumeric() && c != '_').take(1).collect(),
    }
}

#[test]
fn no_module_uses_one_above_it() {
    assert!(module("eval").iter().any(|source| uses(source, "quantity")));
    for (index, name) in LAYERS.iter().enumerate() {
        for above in LAYERS[index + 1..].iter().chain(&["cli"]) {
            assert!(!module(name).iter().any(|source| uses(source, above)), "{name} uses {above}");
        }
    }
}

#[test]
fn rules_of_arithmetic_see_no_tree() {
    for name in ["quantity", "functions"] {
        assert!(!module(name).is_empty() && !module(name).iter().any(|source| uses(source, "syntax")), "{name}");
    }
}

/// A rule that read a number there would not log its digits, and the kernel would reuse its verdict for other numbers.
#[test]
fn rules_of_reading_see_the_input_only_through_their_site() {
    let rules = module("reading/rules");
    assert!(!rules.is_empty());
    for source in rules {
        assert!(!source.contains(".source") && !source.contains("Source::"), "{}", source.lines().next().unwrap());
    }
}
