//! The build script. It packs `data/*.units` into one string and sorted tables of offsets into it. Offsets need no
//! relocation, so the size of the catalog costs nothing at start-up.
//!
//! A data line is `unit …`, `const …` or `dimension …`, then `# description`. It may open with `yielding` and
//! `rounded`, which `CatalogEntry` explains. `# source: …` credits the lines after it.
//!
//! The names of substances get a table too, and so does each file in `data/words/`.

use std::collections::{BTreeMap, btree_map};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[allow(dead_code, reason = "looking names up uses the rest")]
mod spelling;

const DATA: &str = "src/catalog/data";
/// Each pair is a keyword and its variant of `Namespace`. They must be in the order of that enum.
const NAMESPACES: [(&str, &str); 3] = [("unit", "Unit"), ("const", "Constant"), ("dimension", "Dimension")];

/// A map from a namespace and a name to the number of a line.
type Table = BTreeMap<(usize, String), usize>;

#[derive(Default)]
struct Index {
    text: String,
    /// This holds the Rust source for each `Line`.
    lines: Vec<String>,
    names: Table,
    words: Table,
}

/// Returns whether `line` opens with `word`, and the line without that word.
fn take_word<'a>(line: &'a str, word: &str) -> (bool, &'a str) {
    line.strip_prefix(word).map_or((false, line), |rest| (true, rest))
}

/// The parts of `unit names: base = body prefixes(…)`. They are slices of that text.
struct Parts<'a> {
    /// This is everything before the `=`.
    head: &'a str,
    base: Option<&'a str>,
    body: Option<&'a str>,
    prefixes: Option<&'a str>,
}

impl<'a> Parts<'a> {
    fn of(definition: &'a str) -> Self {
        let with_prefixes = definition.strip_suffix(')').and_then(|rest| rest.split_once(" prefixes("));
        let (rest, prefixes) = with_prefixes.map_or((definition, None), |(rest, prefixes)| (rest, Some(prefixes)));
        let (head, body) = rest.split_once(" = ").map_or((rest, None), |(head, body)| (head, Some(body)));
        Self { head, base: head.split_once(": ").map(|(_, base)| base), body, prefixes }
    }

    /// Tells whether the definition has either a base or a size, and neither a parameter nor an offset.
    fn are_plain(&self) -> bool {
        let has_offset = self.body.is_some_and(|body| body.contains(" offset "));
        self.base.is_some() != self.body.is_some() && !self.head.contains('(') && !has_offset
    }
}

impl Index {
    /// Appends `text` to the packed string, and returns the Rust source for the `Text` that refers to it.
    fn store(&mut self, text: &str) -> String {
        self.text.push_str(text);
        format!("Text({}, {})", self.text.len() - text.len(), self.text.len())
    }

    fn add_names(&mut self, namespace: usize, aliases: &[&str]) -> Result<(), String> {
        let number = self.lines.len();
        for name in aliases {
            if self.names.insert((namespace, (*name).to_owned()), number).is_some() {
                return Err(format!("`{name}` is defined twice"));
            }
            if spelling::is_long(name, aliases)
                && self.words.insert((namespace, spelling::word_key(name)), number).is_some_and(|other| other != number)
            {
                return Err(format!("`{name}` differs from another long name only in case"));
            }
        }
        Ok(())
    }

    fn add_line(&mut self, line: &str, source: &str, field: &str) -> Result<(), String> {
        let (is_yielding, line) = take_word(line, "yielding ");
        let (is_rounded, line) = take_word(line, "rounded ");
        let (definition, description) = line.split_once(" # ").ok_or("a description is missing")?;
        let definition = definition.trim();
        let (keyword, _) = definition.split_once(' ').ok_or("a name is missing")?;
        let namespace = NAMESPACES.iter().position(|(known, _)| *known == keyword).ok_or("unknown keyword")?;
        let names = spelling::listed_names(definition);
        self.add_names(namespace, &names.split(", ").collect::<Vec<_>>())?;

        let parts = Parts::of(definition);
        let is_plain = keyword == "unit" && parts.are_plain();
        let start = self.text.len();
        let inside = |part: Option<&str>| {
            let offset = part.map_or(0, |part| part.as_ptr().addr() - definition.as_ptr().addr());
            format!("Text({}, {})", start + offset, start + offset + part.map_or(0, str::len))
        };
        let [names, base, body, prefixes] = [Some(names), parts.base, parts.body, parts.prefixes].map(inside);
        let description = format!("{}{}", description.trim(), if is_rounded { ", rounded" } else { "" });
        let [definition, description] = [definition, &description].map(|text| self.store(text));
        let variant = NAMESPACES[namespace].1;
        self.lines.push(format!(
            "Line {{ namespace: Namespace::{variant}, is_rounded: {is_rounded}, is_yielding: {is_yielding}, \
             is_plain: {is_plain}, definition: {definition}, names: {names}, base: {base}, body: {body}, \
             prefixes: {prefixes}, description: {description}, source: {source}, field: {field} }}"
        ));
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> Result<(), Box<dyn Error>> {
        let field = self.store(&path.file_stem().unwrap_or_default().to_string_lossy());
        let mut source = None;
        for (index, line) in fs::read_to_string(path)?.lines().enumerate() {
            if let Some(credit) = line.strip_prefix("# source: ") {
                source = Some(self.store(credit));
            } else if !line.is_empty() && !line.starts_with('#') {
                let added = source
                    .as_ref()
                    .ok_or("a source is missing".to_owned())
                    .and_then(|source| self.add_line(line, source, &field));
                added.map_err(|cause| format!("{}:{}: {cause}", path.display(), index + 1))?;
            }
        }
        Ok(())
    }

    /// Returns the Rust source for a table of `Key`s.
    fn table(&mut self, name: &str, table: &Table) -> String {
        let row = |((namespace, key), entry): (&(usize, String), &usize)| {
            let (variant, name) = (NAMESPACES[*namespace].1, self.store(key));
            format!("Key {{ namespace: Namespace::{variant}, name: {name}, entry: CatalogEntry({entry}) }}")
        };
        let rows: Vec<String> = table.iter().map(row).collect();
        format!("static {name}: [Key; {}] = [{}];\n", rows.len(), rows.join(",\n"))
    }
}

/// Returns the Rust source for the rows of substances and elements, and for their keys.
fn substances() -> Result<String, Box<dyn Error>> {
    let read = |file| fs::read_to_string(Path::new(DATA).join(file));
    let (named, elements) = (read("substances.tsv")?, read("elements.tsv")?);
    let is_row = |line: &&str| !line.starts_with('#');
    let (mut rows, mut starts) = (String::new(), BTreeMap::new());
    for line in named.lines().filter(is_row) {
        let mut cells = line.split('\t');
        let (names, formulas) = cells.next().zip(cells.next()).ok_or_else(|| format!("`{line}` lacks a formula"))?;
        for key in names.split("; ").map(spelling::substance_key).chain(formulas.split(' ').skip(1).map(String::from)) {
            if starts.insert(key.clone(), rows.len()).is_some() {
                return Err(format!("the substance `{key}` is defined twice").into());
            }
        }
        rows += &format!("{line}\n");
    }
    for line in elements.lines().filter(is_row) {
        let [symbol, _, name] = line.split('\t').collect::<Vec<_>>()[..] else { return Err(line.into()) };
        if let btree_map::Entry::Vacant(start) = starts.entry(spelling::substance_key(name)) {
            start.insert(rows.len());
            rows += &format!("{name}\t{symbol}\n");
        }
    }
    let (mut text, mut keys) = (String::new(), Vec::new());
    for (key, row) in starts {
        keys.push(format!("Key {{ start: {}, end: {}, row: {row} }}", text.len(), text.len() + key.len()));
        text += &key;
    }
    let (count, keys) = (keys.len(), keys.join(",\n"));
    Ok(format!(
        "static ROWS: &str = {rows:?};\nstatic TEXT: &str = {text:?};\nstatic KEYS: [Key; {count}] = [{keys}];\n"
    ))
}

/// Returns the Rust source for the `WordTable` of the file at `path`.
fn word_table(path: &Path) -> Result<String, Box<dyn Error>> {
    let mut text = String::new();
    let mut keys = Vec::new();
    let file = fs::read_to_string(path)?;
    for line in file.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let row = (text.len(), text.len() + line.len());
        let mut start = text.len();
        for word in line.split('\t').next().unwrap_or_default().split(' ') {
            keys.push((word, (start, start + word.len()), row));
            start += word.len() + 1;
        }
        text += line;
        text += "\n";
    }
    keys.sort();
    let keys: Vec<String> =
        keys.iter().map(|(_, word, row)| format!("Key {{ word: {word:?}, row: {row:?} }}")).collect();
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_uppercase();
    // Some of the tables serve only the command's reading of headers.
    let attribute = r#"#[cfg_attr(not(feature = "cli"), allow(dead_code))]"#;
    let keys = keys.join(",\n");
    Ok(format!("{attribute}\npub static {name}: WordTable = WordTable {{ text: {text:?}, keys: &[{keys}] }};\n"))
}

/// Returns the files in `folder` with this `extension`, sorted by name.
fn files_in(folder: &Path, extension: &str) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={DATA}");
    let mut index = Index::default();
    for file in files_in(Path::new(DATA), "units")? {
        index.add_file(&file)?;
    }
    let (names, words) = (std::mem::take(&mut index.names), std::mem::take(&mut index.words));
    let tables = index.table("NAMES", &names) + &index.table("WORDS", &words);
    let (text, count, lines) = (&index.text, index.lines.len(), index.lines.join(",\n"));
    let code = format!("static TEXT: &str = {text:?};\nstatic LINES: [Line; {count}] = [{lines}];\n{tables}");
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("substances.rs"), substances()?)?;
    let word_files = files_in(&Path::new(DATA).join("words"), "tsv")?;
    let word_tables = word_files.iter().map(|file| word_table(file)).collect::<Result<String, _>>()?;
    fs::write(folder.join("words.rs"), word_tables)?;
    Ok(fs::write(folder.join("index.rs"), code)?)
}
