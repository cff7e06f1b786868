//! Finds what a mistyped name was meant to be, for the "did you mean" of an error. Candidates are ranked by edit
//! distance, and a short name must match more closely than a long one.

const MOST_SUGGESTIONS: usize = 4;
/// A longer name than this gets no suggestions.
const LONGEST_NAME: usize = 64;

/// Returns the candidates that differ from `name` only in letter case, or else those that are the fewest edits away.
pub fn nearest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Vec<String> {
    if name.len() > LONGEST_NAME {
        return Vec::new();
    }
    let lower = name.to_lowercase();
    let length = lower.chars().count();
    let reach = match length {
        0..=2 => 0,
        3..=5 => 1,
        _ => 2,
    };
    let mut found: Vec<(usize, bool, String)> = Vec::new();
    for candidate in candidates {
        let candidate = candidate.as_ref();
        if candidate == name || candidate.chars().count().abs_diff(length) > reach {
            continue;
        }
        // Each letter that the name lacks is an edit, and counting those is far quicker than the distance.
        if candidate.chars().filter(|c| c.is_ascii() && !lower.contains(c.to_ascii_lowercase())).count() > reach {
            continue;
        }
        let other = candidate.to_lowercase();
        let distance = strsim::osa_distance(&lower, &other);
        if distance <= reach && found.iter().all(|(.., known)| known != candidate) {
            found.push((distance, other.chars().next() != lower.chars().next(), candidate.to_owned()));
        }
    }
    // People seldom mistype the first letter.
    let best = found.iter().map(|(distance, other_initial, _)| (*distance, *other_initial)).min();
    let is_best = |(distance, other_initial, _): &(usize, bool, String)| Some((*distance, *other_initial)) == best;
    found.into_iter().filter(is_best).map(|(.., candidate)| candidate).take(MOST_SUGGESTIONS).collect()
}
