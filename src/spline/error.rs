//! Why keys make no spline.

/// Why keys make no spline, and which of them are at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", self.place())]
pub struct SplineError {
    keys: Vec<usize>,
    cause: String,
}

impl SplineError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self::at([], cause)
    }

    pub(crate) fn at<const N: usize>(keys: [usize; N], cause: impl Into<String>) -> Self {
        Self { keys: keys.into(), cause: cause.into() }
    }

    /// The keys at fault, counted from 0 in the order they were given.
    pub fn keys(&self) -> &[usize] {
        &self.keys
    }

    /// What is wrong, and the cure.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    fn place(&self) -> String {
        let names: Vec<String> = self.keys.iter().map(|key| format!("keys[{key}]")).collect();
        if names.is_empty() { String::new() } else { names.join(" and ") + ": " }
    }
}
