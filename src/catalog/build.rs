//! The build script. It packs `data/*.units` into one string and sorted tables of offsets into it. Offsets need no
//! relocation, so the size of the catalog costs nothing at start-up. It also sets how the binary is linked.
//!
//! A data line is `unit …`, `const …` or `dimension …`, then `# description`. `# source: …` credits the lines after it.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[allow(dead_code, reason = "looking names up uses the rest")]
mod spelling;

const DATA: &str = "src/catalog/data";
/// In the order of `index::Namespace`.
const KEYWORDS: [&str; 3] = ["unit", "const", "dimension"];

type Range = [usize; 2];
/// Entry numbers by namespace and name.
type Table = BTreeMap<(usize, String), usize>;

#[derive(Default)]
struct Index {
    text: String,
    /// The namespace, then the names, definition, description, source and field.
    entries: Vec<(usize, [Range; 5])>,
    names: Table,
    words: Table,
}

impl Index {
    fn store(&mut self, text: &str) -> Range {
        self.text.push_str(text);
        [self.text.len() - text.len(), self.text.len()]
    }

    fn add_line(&mut self, line: &str, source: Range, field: Range) -> Result<(), String> {
        let (definition, description) = line.split_once(" # ").ok_or("a description is missing")?;
        let (keyword, _) = definition.split_once(' ').ok_or("a name is missing")?;
        let namespace = KEYWORDS.iter().position(|known| *known == keyword).ok_or("unknown keyword")?;
        let head = spelling::listed_names(definition);
        let aliases: Vec<&str> = head.split(", ").collect();
        let number = self.entries.len();
        for name in &aliases {
            if self.names.insert((namespace, (*name).to_owned()), number).is_some() {
                return Err(format!("`{name}` is defined twice"));
            }
            let is_long = spelling::is_long(name, &aliases);
            if is_long
                && self.words.insert((namespace, spelling::word_key(name)), number).is_some_and(|other| other != number)
            {
                return Err(format!("`{name}` differs from another long name only in case"));
            }
        }
        let definition = self.store(definition.trim());
        let names = [definition[0] + keyword.len() + 1, definition[0] + keyword.len() + 1 + head.len()];
        let description = self.store(description.trim());
        self.entries.push((namespace, [names, definition, description, source, field]));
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
                    .ok_or("a source is missing".to_owned())
                    .and_then(|source| self.add_line(line, source, field));
                added.map_err(|cause| format!("{}:{}: {cause}", path.display(), index + 1))?;
            }
        }
        Ok(())
    }

    /// Rust source for a table whose rows are the namespace, the range of the key, and the entry.
    fn table(&mut self, name: &str, table: &Table) -> String {
        let row = |((namespace, key), entry): (&(usize, String), &usize)| {
            let [start, end] = self.store(key);
            [*namespace, start, end, *entry]
        };
        let rows: Vec<[usize; 4]> = table.iter().map(row).collect();
        format!("static {name}: [[u32; 4]; {}] = {rows:?};\n", rows.len())
    }
}

/// Loading the shared unwinder and relocating the binary's tables would be a seventh of a short run. Only a native,
/// dynamic build is sure to take these options.
fn link_for_a_quick_start() {
    let setting = |name| env::var(name).unwrap_or_default();
    let is_static = setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static");
    if setting("HOST") == setting("TARGET") && setting("TARGET").ends_with("-linux-gnu") && !is_static {
        println!("cargo::rustc-link-arg-bins=-Wl,--push-state,--whole-archive,-lgcc_eh,--pop-state");
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={DATA}");
    link_for_a_quick_start();
    let mut files: Vec<PathBuf> =
        fs::read_dir(DATA)?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<_, _>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "units"));
    files.sort();
    let mut index = Index::default();
    for file in &files {
        index.add_file(file)?;
    }
    let (names, words) = (std::mem::take(&mut index.names), std::mem::take(&mut index.words));
    let tables = index.table("NAMES", &names) + &index.table("WORDS", &words);
    let (text, entries) = (&index.text, &index.entries);
    let count = entries.len();
    let code = format!(
        "static TEXT: &str = {text:?};\nstatic ENTRIES: [(u32, [[u32; 2]; 5]); {count}] = {entries:?};\n{tables}"
    );
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("index.rs"), code)?)
}
