//! What is wrong with a text, and where.

use std::fmt::Display;

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub(super) struct Slip {
    pub cause: String,
    /// In bytes. Serde's own errors come without one.
    pub offset: Option<usize>,
}

impl Slip {
    /// Gives it a place if it has none.
    pub fn or_at(self, offset: usize) -> Self {
        Self { offset: self.offset.or(Some(offset)), ..self }
    }
}

impl serde::de::Error for Slip {
    fn custom<T: Display>(cause: T) -> Self {
        Self { cause: cause.to_string().chars().take(200).collect(), offset: None }
    }

    fn missing_field(field: &'static str) -> Self {
        Self::custom(format!("`{field}` is missing; add it"))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::custom(format!("`{field}` is given twice; remove one"))
    }
}
