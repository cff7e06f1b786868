//! The pages of `help`, which are in `help.txt`. A line such as `== units, unit` opens a page and gives its topics.
//! A paragraph is one line, so that it can be wrapped to any width. An example follows `> `, and a test runs each.

const PAGES: &str = include_str!("help.txt");

/// Returns the topics and the text of each page. The first page has the empty topic, which is `help` alone.
pub(super) fn pages() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES.split("\n== ").filter_map(|page| page.split_once('\n'))
}

/// Returns the first topic of each page.
pub fn topics() -> impl Iterator<Item = &'static str> {
    pages().skip(1).filter_map(|(topics, _)| topics.split(", ").next())
}

pub fn help_page(topic: &str) -> Option<&'static str> {
    let topic = topic.to_lowercase();
    pages().find(|(topics, _)| topics.split(", ").any(|known| known == topic)).map(|(_, text)| text)
}
