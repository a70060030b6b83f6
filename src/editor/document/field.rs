//! One line of the inspector, and numbers as they are shown and typed there.

use super::precision::rounded;

/// What is inspected. The indices are those of the source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Track,
    Key(usize),
    Marker(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// At most [`LONGEST_LABEL`] characters, and unlike the subject's others.
    pub label: String,
    /// Empty if the field is not set.
    pub text: String,
    pub kind: FieldKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FieldKind {
    Text,
    /// It is set with `true` or `false`.
    Toggle(bool),
    /// It can be typed too. `next` is the text that a click on its arrow sets.
    Choice {
        next: String,
    },
}

pub(super) const LONGEST_LABEL: usize = 10;

impl Field {
    pub(super) fn text(label: &str, text: impl Into<String>) -> Self {
        Self { label: label.into(), text: text.into(), kind: FieldKind::Text }
    }

    pub(super) fn number(label: &str, number: Option<f64>) -> Self {
        Self::text(label, number.map(shown).unwrap_or_default())
    }

    pub(super) fn toggle(label: &str, is_on: bool) -> Self {
        Self { kind: FieldKind::Toggle(is_on), ..Self::text(label, is_on.to_string()) }
    }
}

/// All the digits of a number that somebody typed, and enough of one that was measured.
fn shown(number: f64) -> String {
    let full = (number + 0.0).to_string();
    match number.abs() {
        _ if full.len() <= 12 => full,
        1e-3..1e15 => rounded(number, 6).to_string(),
        _ => format!("{:e}", format!("{number:.5e}").parse().unwrap_or(number)),
    }
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| match text {
        "" => "it cannot be empty; type a number, such as 1.5".into(),
        _ => format!("{text:?} is not a number; type one such as 1.5"),
    })
}

pub(super) fn optional_number(text: &str) -> Result<Option<f64>, String> {
    (!text.is_empty()).then(|| number(text)).transpose()
}

pub(super) fn truth(text: &str) -> Result<bool, String> {
    text.parse().map_err(|_| format!("{text:?} is neither on nor off; type true or false"))
}
