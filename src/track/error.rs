//! Why there is no track, and what is odd about one.

use crate::spline::SplineError;

/// Why a track could not be read, built or written: the place, the cause and the cure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", .places.iter().map(|place| format!("{place}: ")).collect::<String>())]
pub struct TrackError {
    /// From the widest, such as a file, to the narrowest.
    places: Vec<String>,
    cause: String,
}

impl TrackError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { places: Vec::new(), cause: cause.into() }
    }

    pub(crate) fn at_line(line: usize, cause: impl Into<String>) -> Self {
        Self::new(cause).within(format!("line {line}"))
    }

    pub(crate) fn at_key(index: usize, time: f64, cause: impl Into<String>) -> Self {
        Self::new(cause).within(key_name(index, time))
    }

    /// Says which file, or other whole, the error lies in.
    #[must_use]
    pub fn within(mut self, place: impl std::fmt::Display) -> Self {
        self.places.insert(0, place.to_string());
        self
    }

    /// What is wrong and the cure, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl From<SplineError> for TrackError {
    fn from(error: SplineError) -> Self {
        Self::new(error.to_string())
    }
}

pub(super) fn key_name(index: usize, time: f64) -> String {
    format!("keys[{index}] (time {time})")
}

/// Collects warnings of one kind, so that a recording cannot produce thousands.
#[derive(Default)]
pub(crate) struct Repeated {
    first: Option<String>,
    more: usize,
}

impl Repeated {
    pub fn note(&mut self, warning: impl FnOnce() -> String) {
        match self.first {
            Some(_) => self.more += 1,
            None => self.first = Some(warning()),
        }
    }

    pub fn report(self, warnings: &mut Vec<String>) {
        let more = if self.more > 0 { format!(" (and {} more like it)", self.more) } else { String::new() };
        warnings.extend(self.first.map(|first| first + &more));
    }
}
