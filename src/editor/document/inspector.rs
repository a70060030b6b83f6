//! Shows and sets a subject's fields as text.

use super::Document;
use super::field::{Field, Subject, number};
use crate::Marker;

impl Document {
    /// Empty if there is no such subject.
    pub fn fields(&self, subject: Subject) -> Vec<Field> {
        match subject {
            Subject::Track => self.track_fields(),
            Subject::Key(index) => self.key_fields(index),
            Subject::Marker(index) => self.source().markers.get(index).map(marker_fields).unwrap_or_default(),
        }
    }

    /// Sets a field as one step to undo. Empty text clears one that is optional.
    pub fn set(&mut self, subject: Subject, label: &str, text: &str) -> Result<(), String> {
        let fields = self.fields(subject);
        let Some(field) = fields.iter().find(|field| field.label == label) else {
            let labels: Vec<&str> = fields.iter().map(|field| field.label.as_str()).collect();
            return Err(match subject {
                Subject::Key(_) if fields.is_empty() => "There is no such key.".into(),
                Subject::Marker(_) if fields.is_empty() => "There is no such marker.".into(),
                _ => format!("`{label}`: there is no such field; set one of {}", labels.join(", ")),
            });
        };
        if field.text == text || field.text == text.trim() {
            return Ok(());
        }
        let text = text.trim();
        let changed = self.amend(|document, source| match subject {
            Subject::Track => document.set_track_field(source, label, text),
            Subject::Key(index) => document.set_key_field(&mut source.keys[index], index, label, text),
            Subject::Marker(index) => set_marker_field(&mut source.markers[index], label, text),
        });
        changed.map_err(|cause| format!("`{label}`: {cause}"))
    }
}

/// The time of a marker that names a key is such as `key 3`.
fn marker_fields(marker: &Marker) -> Vec<Field> {
    let time = match marker.key {
        Some(key) => Field::text("time", format!("key {key}")),
        None => Field::number("time", Some(marker.time)),
    };
    vec![Field::text("name", &marker.name), time]
}

fn set_marker_field(marker: &mut Marker, label: &str, text: &str) -> Result<(), String> {
    if label == "name" {
        marker.name = text.into();
    } else if let Some(key) = text.strip_prefix("key") {
        let key = key.trim_start_matches([' ', ':']).parse().map_err(|_| "type seconds, or a key such as `key 0`")?;
        *marker = Marker::at_key(key, &marker.name);
    } else {
        *marker = Marker::new(number(text)?, &marker.name);
    }
    Ok(())
}
