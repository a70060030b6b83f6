//! Dragging keys and markers in the time of playback.

use super::{of_text, open, track_files};

const KEYS: &str =
    "keys: [(time: 0, position: (0,0,0)), (time: 2, position: (6,0,0)), (time: 3, values: {\"fov\": 40}),
    (time: 8, position: (8,0,0))]";

#[test]
fn a_key_lands_where_it_is_dropped_and_keeps_its_index() {
    for settings in ["", "ease: InOut,", "period: 12,", "period: 12, ease: In,"] {
        for (index, time) in [(1, 5.4321), (3, 10.0), (3, 6.0), (0, 1.0), (0, -1.0), (2, 9.0)] {
            let (_folder, mut document) = of_text(&format!("({settings} {KEYS})"));
            let position = document.source().keys[index].position;
            document.move_key_to(index, time).unwrap();
            assert!((document.key_time_at(index).unwrap() - time).abs() < 2e-3, "{settings} {index} {time}");
            assert_eq!(document.source().keys[index].position, position);
            assert!(document.undo() && !document.undo());
        }
    }
}

#[test]
fn a_pace_decides_when_the_path_is_passed_but_not_its_ends_or_a_zoom() {
    let (_folder, mut document) = of_text(&format!("(pace: ConstantSpeed, method: Linear, {KEYS})"));
    assert!(document.move_key_to(1, 3.0).unwrap_err().contains("`pace`"));
    for (index, time) in [(2, 3.0), (3, 16.0)] {
        document.move_key_to(index, time).unwrap();
        assert!((document.key_time_at(index).unwrap() - time).abs() < 2e-3);
    }
    assert!((document.key_time_at(1).unwrap() - 12.0).abs() < 1e-6);
}

#[test]
fn a_cut_moves_with_the_key_that_ends_its_shot() {
    let cut = KEYS.replace("time: 3, values: {\"fov\": 40}", "time: 2, position: (0,9,0), cut: true");
    let (_folder, mut document) = of_text(&format!("({cut})"));
    document.move_key_to(2, 1.0).unwrap();
    assert_eq!([1, 2].map(|index| document.key_time_at(index)), [Some(1.0); 2]);
}

#[test]
fn what_cannot_be_dragged_is_refused() {
    let (_folder, mut document) = of_text(&format!("(period: 10, {KEYS})"));
    assert!(document.move_key_to(3, 11.0).unwrap_err().contains("period"));
    assert!(document.move_key_to(1, f64::NAN).is_err() && document.add_marker(f64::INFINITY).is_err());
    assert!(document.move_key_to(4, 1.0).is_err() && document.move_marker_to(0, 1.0).is_err());
    assert!(document.delete_marker(0).is_err() && document.marker_time(0).is_none());
    assert!(document.move_key_to(1, 2.0).is_ok() && !document.has_unsaved_edits());
    let (_folder, mut path) = of_text("(speed: 1, keys: [(position: (0,0,0)), (position: (1,0,0))])");
    assert!(path.move_key_to(1, 2.0).unwrap_err().contains("no time of its own"));
}

#[test]
fn a_marker_plays_where_it_is_put_in_every_file() {
    for (name, text) in track_files() {
        let (_folder, mut document) = open(&name, Some(&text));
        let track = document.track().unwrap().clone();
        let inside = track.start() + 0.37 * track.duration();
        let index = document.add_marker(inside).unwrap();
        let plays_at = |document: &super::Document, time: f64| {
            let own = &document.source().markers[index].name;
            let played = document.track().unwrap().markers().iter().find(|marker| marker.name == *own).unwrap().time;
            assert_eq!(document.marker_time(index), Some(played));
            assert!((played - time).abs() < 0.01, "{name}: {played} for {time}");
        };
        plays_at(&document, inside);
        document.move_marker_to(index, track.end() + 2.0).unwrap();
        plays_at(&document, track.end() + if track.period().is_some() { 0.0 } else { 2.0 });
        assert!(document.undo() && document.undo() && !document.has_unsaved_edits());
    }
}
