//! Reads `manual.md`, which holds the prose and the examples of both `--help` and the manual page.
//!
//! The file uses a small part of Markdown. `# name` starts a section, and each subcommand has a section of its name.
//! Blank lines separate blocks. A block is a paragraph, a list of `- term: meaning` lines, or an indented example, in
//! which `$ ` starts a command and the other lines are its output. `tests/manual.rs` runs the examples.

const MANUAL: &str = include_str!("manual.md");
const EXAMPLE_INDENT: &str = "    ";

pub struct Definition {
    pub term: &'static str,
    pub meaning: &'static str,
}

pub enum Block {
    Paragraph(String),
    Definitions(Vec<Definition>),
    /// The lines of a session in a shell.
    Example(Vec<&'static str>),
}

/// Returns the blocks of the section `name`. There are none if the manual has no such section.
pub fn section(name: &str) -> Vec<Block> {
    let is_title = |line: &str| line.starts_with("# ");
    let from_title = MANUAL.lines().skip_while(|line| line.strip_prefix("# ") != Some(name));
    let lines: Vec<&str> = from_title.skip(1).take_while(|line| !is_title(line)).collect();
    lines.split(|line| line.is_empty()).filter_map(block).collect()
}

fn block(lines: &[&'static str]) -> Option<Block> {
    let first = lines.first()?;
    if first.starts_with(EXAMPLE_INDENT) {
        return Some(Block::Example(lines.iter().filter_map(|line| line.strip_prefix(EXAMPLE_INDENT)).collect()));
    }
    if first.starts_with("- ") {
        return Some(Block::Definitions(lines.iter().copied().filter_map(definition).collect()));
    }
    Some(Block::Paragraph(lines.join(" ")))
}

fn definition(line: &'static str) -> Option<Definition> {
    let (term, meaning) = line.strip_prefix("- ")?.split_once(": ")?;
    Some(Definition { term, meaning })
}
