//! Remarks that go with a result.

/// A remark on how the input was read. It does not stop a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    /// Notes with one topic say the same, perhaps of other values. A run prints the first only.
    pub topic: String,
    pub text: String,
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        Self { topic: text.clone(), text }
    }
}
