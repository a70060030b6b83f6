//! Where warnings are shown.

use super::{Concern, concerns};
use crate::{Key, Method, Track, TrackSource};

fn built(text: &str) -> Track {
    Track::new(TrackSource::from_ron(text).unwrap()).unwrap()
}

/// Each dash of a tenth of a second is followed by a crawl.
fn dashes(count: u32) -> TrackSource {
    let key = |time: f64, x: f64| Key::at(time).with_position([x, 0.0, 0.0]);
    let dash = |n: f64| [key(10.0 * n, 11.0 * n), key(10.0 * n + 0.1, 11.0 * n + 10.0)];
    TrackSource::new(Method::Natural, (0..count).map(f64::from).flat_map(dash))
}

#[test]
fn every_overshooting_segment_is_shown_in_the_time_of_playback() {
    for source in [dashes(4), dashes(4).with_ease(crate::Easing::InOut)] {
        let track = Track::new(source).unwrap();
        assert!(track.warnings().len() == 1 && track.warnings()[0].ends_with("(and 2 more like it)"));
        let found = concerns(&track);
        assert_eq!(found.len(), 3);
        for (crawl, Concern { text, times }) in found.into_iter().enumerate() {
            let [from, to] = [1, 2].map(|step| track.playback_time(track.source().keys[2 * crawl + step].time));
            assert_eq!(times, Some(from..to));
            assert!(text.contains(&format!("between keys[{}]", 2 * crawl + 1)) && !text.contains("more like"));
            assert!(track.exact(from + 0.2 * (to - from)).position.x > track.exact(to).position.x + 10.0);
        }
    }
}

#[test]
fn a_segment_across_the_seam_of_a_loop_is_shown_at_both_ends() {
    let track = built(
        "(period: 10, keys: [(time: 4, position: (0,0,0)), (time: 4.1, position: (5,1,0)), (time: 4.2, position: (10,0,0))])",
    );
    let times: Vec<_> = concerns(&track).into_iter().map(|concern| concern.times).collect();
    assert_eq!(times, [Some(4.2..10.0), Some(0.0..4.0)]);
}

#[test]
fn thousands_of_places_are_summed_up() {
    let track = Track::new(dashes(600)).unwrap();
    let found = concerns(&track);
    assert!((200..500).contains(&found.len()));
    assert_eq!(found[0], Concern { text: track.warnings()[0].clone(), times: None });
}

#[test]
fn each_kind_of_warning_has_its_place() {
    for (settings, third, word, times) in [
        ("", "values: {\"fov\": 0.8}", "radians", Some(1.0..3.0)),
        ("", "rotation: Euler(yaw: 270)", "short way", Some(0.0..2.0)),
        ("pace: ConstantSpeed,", "stop: true", "jolt", Some(0.8..3.2)),
        ("limits: (speed: 1.5),", "", "`speed`", Some(1.0..3.0)),
        ("aim: Along(),", "", "not used", None),
    ] {
        let track = built(&format!(
            "({settings} method: Linear, keys: [(time: 0, position: (0,0,0), rotation: Euler()), (time: 1, position: (1,0,0)),
              (time: 2, position: (2,0,0), {third}), (time: 3, position: (4,0,0)), (time: 4, position: (5,0,0))])"
        ));
        let found = concerns(&track).into_iter().find(|concern| concern.text.contains(word)).expect(word);
        let rounded = found.times.map(|times| (times.start * 1e3).round() / 1e3..(times.end * 1e3).round() / 1e3);
        assert_eq!(rounded, times, "{word}");
    }
}

#[test]
fn a_warning_at_a_waypoint_is_where_that_is_reached() {
    let track = built(
        "(speed: 2, method: Linear, keys: [(position: (0,0,0)), (position: (2,0,0)),
          (position: (8,0,0), wait: 1, values: {\"fov\": 1}), (position: (9,0,0)), (position: (20,0,0))])",
    );
    let keys = &track.source().keys;
    assert_eq!(concerns(&track)[0].times, Some(keys[1].time..keys[3].time));
}
