mod detached;
mod fields;
mod keys;
mod long_recording;
mod rotations;
mod spelling;
mod timeline;
mod warnings;

use super::{Concern, Document, Field, FieldKind, Subject, concerns};
use crate::DPose;
use crate::format::ReadSettings;
use glam::DVec3;
use std::fs::{read_dir, read_to_string, write};
use std::path::Path;

fn open(name: &str, text: Option<&str>) -> (tempfile::TempDir, Document) {
    let folder = tempfile::tempdir().unwrap();
    text.into_iter().for_each(|text| write(folder.path().join(name), text).unwrap());
    let document = Document::open(&folder.path().join(name), ReadSettings::default()).unwrap();
    (folder, document)
}

fn saved(document: &mut Document) -> String {
    document.save().unwrap();
    read_to_string(document.path().unwrap()).unwrap()
}

fn at(x: f64) -> DPose {
    DPose { position: DVec3::X * x, ..DPose::default() }
}

fn of_text(text: &str) -> (tempfile::TempDir, Document) {
    let (folder, document) = open("a.track.ron", Some(text));
    assert_eq!(document.problem(), None, "{text}");
    (folder, document)
}

fn reopened(document: &Document) -> Document {
    Document::open(document.path().unwrap(), ReadSettings::default()).unwrap()
}

fn field(document: &Document, subject: Subject, label: &str) -> Field {
    document.fields(subject).into_iter().find(|field| field.label == label).unwrap()
}

/// The name and text of each track file that the project ships or has frozen.
fn track_files() -> Vec<(String, String)> {
    let folders = ["assets", "tests/frozen", "tests/frozen/0.1.0"];
    let entries =
        folders.iter().flat_map(|folder| read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap());
    let named = entries.map(Result::unwrap).map(|entry| (entry.file_name().into_string().unwrap(), entry.path()));
    let tracks = named.filter(|(name, _)| name.ends_with(".track.ron") || name.ends_with(".track.json"));
    let mut files: Vec<_> = tracks.map(|(name, path)| (name, read_to_string(path).unwrap())).collect();
    files.sort();
    assert!(files.len() > 20);
    files
}
