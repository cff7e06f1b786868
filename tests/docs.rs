//! Runs the examples of the README and of `docs/`.
//!
//! In a `unitcalc` block, a line after `> ` is input, and a page is one session. In a `console` block, a line after
//! `$ ` is a bash command, and a page has one folder. A block marked `file=NAME` is written into that folder.

mod support;

use std::fs;
use std::path::Path;

use unitcalc::Calculator;

/// Each input of a block, with the lines that follow it.
fn examples(block: &str, prompt: &str) -> Vec<(String, String)> {
    let mut examples: Vec<(String, String)> = Vec::new();
    for line in block.lines() {
        match line.strip_prefix(prompt) {
            Some(input) => examples.push((input.to_owned(), String::new())),
            None => examples.last_mut().expect("a block starts with input").1 += &format!("{line}\n"),
        }
    }
    examples
}

/// The notes and results, or the first line of the error.
fn calculated(calculator: &mut Calculator, input: &str) -> String {
    match calculator.eval(input) {
        Ok(answers) => {
            let notes = answers.iter().flat_map(|answer| answer.notes()).map(|note| format!("note: {note}\n"));
            notes.chain(answers.iter().map(|answer| format!("{answer}\n"))).collect()
        }
        Err(error) => format!("error: {error}\n"),
    }
}

fn printed(command: &str, folder: &Path) -> String {
    let output = support::command_in("bash", folder).args(["-c", &format!("exec 2>&1; {command}")]).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_example_prints_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages =
        fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    let (mut count, mut failures) = (0, Vec::new());
    for page in pages {
        let (mut calculator, folder) = (Calculator::new(), tempfile::tempdir().unwrap());
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        for (kind, block) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            let prompt = match kind {
                "unitcalc" => "> ",
                "console" if cfg!(unix) => "$ ",
                _ => {
                    if let Some((_, name)) = kind.split_once("file=") {
                        let path = folder.path().join(name);
                        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, block)).unwrap();
                    }
                    continue;
                }
            };
            for (input, shown) in examples(block, prompt) {
                let got = if kind == "console" {
                    printed(&input, folder.path())
                } else {
                    calculated(&mut calculator, &input)
                };
                count += 1;
                if got != shown {
                    failures.push(format!("{}: {input}\n{got}", page.display()));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(count > 100, "only {count} examples were found");
}
