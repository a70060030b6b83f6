//! Generates the JSON Schema that the package ships. Only tests derive it, so users do not build its crate.

use super::track_source::TrackSource;
use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::Value;

/// Editors show descriptions as plain text, and offer defaults as completions.
fn tidy(schema: &mut Schema) {
    if let Some(Value::String(text)) = schema.get_mut("description") {
        *text = text.replace("[`", "`").replace("`]", "`").replace("\n\n", " ").replace('\n', " ");
    }
    if schema.get("default") == Some(&Value::Null) {
        schema.remove("default");
    }
    // Rust's number types mean nothing to a validator.
    schema.remove("format");
}

#[test]
fn the_shipped_schema_is_that_of_the_types() {
    let settings = SchemaSettings::draft07().with_transform(RecursiveTransform(tidy));
    let schema = settings.into_generator().into_root_schema_for::<TrackSource>();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/track.schema.json");
    if std::env::var_os("MANIFOLD_TRACK_WRITE_SCHEMA").is_some() {
        std::fs::write(path, serde_json::to_string_pretty(&schema).unwrap() + "\n").unwrap();
    }
    let shipped: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert!(shipped == schema.to_value(), "the schema is out of date; run this with MANIFOLD_TRACK_WRITE_SCHEMA=1");
}
