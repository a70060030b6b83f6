//! The right spelling of a value, in the language of the file.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Ron,
    Json,
}

impl Dialect {
    pub(super) fn tuple(self, items: &[&str]) -> String {
        match self {
            Self::Ron => format!("({})", items.join(", ")),
            Self::Json => format!("[{}]", items.join(", ")),
        }
    }

    pub(super) fn field(self, name: &str, value: &str) -> String {
        match self {
            Self::Ron => format!("{name}: {value}"),
            Self::Json => format!("\"{name}\": {value}"),
        }
    }

    /// Each name with its value, while there are both.
    pub(super) fn record(self, names: &[&str], values: &[&str]) -> String {
        let fields: Vec<String> = names.iter().zip(values).map(|(name, value)| self.field(name, value)).collect();
        match self {
            Self::Ron => format!("({})", fields.join(", ")),
            Self::Json => format!("{{{}}}", fields.join(", ")),
        }
    }

    /// `content` is a tuple, a record or one number.
    pub(super) fn variant(self, name: &str, content: &str) -> String {
        match self {
            Self::Ron if content.starts_with('(') => format!("{name}{content}"),
            Self::Ron => format!("{name}({content})"),
            Self::Json => self.record(&[name], &[content]),
        }
    }

    pub(super) fn euler(self, names: &[&str], angles: &[&str]) -> String {
        self.variant("Euler", &self.record(names, angles))
    }
}
