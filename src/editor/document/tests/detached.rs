//! Tracks that have no file of their own yet.

use super::{Document, Subject, at, of_text, open, reopened, saved};
use crate::{Marker, Track, TrackSource};
use std::fs::{read_to_string, write};

fn path_of_three() -> Track {
    let mut source = TrackSource::waypoints([[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 0.0, 3.0]], 2.0);
    source.markers.push(Marker::at_key(1, "bend"));
    Track::new(source).unwrap()
}

#[test]
fn a_track_from_elsewhere_is_saved_beside_its_file_and_follows_the_new_one() {
    let theirs = "[(time: 0, position: (9, 9, 9))]";
    let (folder, _) = of_text(theirs);
    let beside = folder.path().join("a.track.ron");
    let track = path_of_three();
    let mut document = Document::of_track(&track, Some(&beside));
    assert!(!document.poll() && !document.reload() && document.problem().is_none() && !document.has_unsaved_edits());
    assert_eq!(document.track().unwrap().0.revision, track.0.revision);
    assert_eq!(document.path(), Some(&*beside));

    document.set(Subject::Key(2), "z", "5").unwrap();
    let text = saved(&mut document);
    assert!(document.path().unwrap().ends_with("a-2.track.ron"));
    assert_eq!(read_to_string(&beside).unwrap(), theirs);
    assert_eq!(reopened(&document).source(), document.source());
    write(document.path().unwrap(), text.replace("5.0", "6.0")).unwrap();
    assert!(document.poll() && document.source().keys[2].position.unwrap().z == 6.0);
    assert!(document.save().is_ok() && document.path().unwrap().ends_with("a-2.track.ron"));
}

#[test]
fn a_track_made_in_code_is_edited_but_has_no_file_to_write() {
    let mut document = Document::of_track(&path_of_three(), None);
    document.set(Subject::Track, "speed", "4").unwrap();
    assert!(document.save().unwrap_err().contains("no file to write"));
    assert!(document.save_copy().unwrap_err().contains("no file to write"));
    assert!(!document.poll() && !document.reload() && document.has_unsaved_edits() && document.path().is_none());
}

#[test]
fn a_copy_keeps_the_comments_and_leaves_the_document_as_it_is() {
    let text = "// mine\n(keys: [(time: 0, position: (1, 2, 3))])";
    let (folder, mut document) = of_text(text);
    document.set(Subject::Key(0), "y", "2.5").unwrap();
    assert!(document.save_copy().unwrap().contains("a-2.track.ron"));
    assert!(document.save_copy().unwrap().contains("a-3.track.ron") && document.has_unsaved_edits());
    assert_eq!(read_to_string(folder.path().join("a-2.track.ron")).unwrap(), text.replace("2,", "2.5,"));
    assert_eq!(read_to_string(document.path().unwrap()).unwrap(), text);
}

#[test]
fn new_tracks_never_share_a_file() {
    let (folder, _) = open("new.track.ron", Some("taken"));
    let [mut one, mut other] = [(); 2].map(|()| Document::new_in(folder.path()));
    assert!(one.path().unwrap().ends_with("new-2.track.ron") && one.track().is_none() && one.save_copy().is_err());
    one.record(0.0, at(1.0)).unwrap();
    other.record(0.0, at(2.0)).unwrap();
    assert_ne!(saved(&mut one), saved(&mut other));
    assert_eq!(reopened(&one).source(), one.source());
}

#[test]
fn a_new_track_makes_its_folder() {
    let root = tempfile::tempdir().unwrap();
    let mut document = Document::new_in(&root.path().join("assets"));
    document.record(0.0, at(1.0)).unwrap();
    assert_eq!(saved(&mut document), read_to_string(root.path().join("assets/new.track.ron")).unwrap());
}

#[test]
fn a_clone_is_edited_on_another_thread() {
    let document = Document::of_track(&path_of_three(), None);
    let mut clone = document.clone();
    assert!(std::ptr::eq(clone.source(), document.source()));
    let edited = std::thread::spawn(move || clone.delete_key(2).map(|()| clone)).join().unwrap().unwrap();
    assert_eq!([document, edited].map(|each| each.source().keys.len()), [3, 2]);
}
